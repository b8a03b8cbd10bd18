//! Derivations: the form of a word after each step of a cascade.
//!
//! The results are those of `apply`. Each is traced to a path of the top network, whose two sides
//! are then joined by one derivation. A word without results is followed from step to step as the
//! set of all its forms, until that set is empty.

mod cascade;
mod layout;
mod loss;
mod narrowing;
pub mod parse;
mod path;
mod rows;
mod strata;
mod why;

use cascade::Cascade;
pub use layout::{Format, side_by_side};
pub use narrowing::Narrowing;
use path::PathFinder;
pub use rows::{Derivation, Effect, Loss, Row, Traced};
pub use strata::Stratum;
pub use why::why;

use crate::automaton::{Network, Symbol, Symbols};
use crate::lookup::{Direction, Tokenizer};
use crate::phonology::Explanation;
use crate::plan::Plan;
use crate::syntax::{Code, Diagnostic, Sources};

type Result<T> = std::result::Result<T, Diagnostic>;

/// A cascade, and how it is to be traced.
pub struct Subject<'a> {
    /// The cascade.
    pub plan: &'a Plan,
    /// The names of its symbols.
    pub symbols: &'a Symbols,
    /// The texts that label its unnamed steps.
    pub sources: &'a Sources,
    /// The definitions that are strata.
    pub strata: &'a [Stratum],
    /// `obey-flags`.
    pub obeys_flags: bool,
    /// `show-flags`.
    pub shows_flags: bool,
}

/// The derivations of a word whose `results` are known, spelled without flags.
pub fn trace(
    subject: &Subject,
    word: &str,
    results: &[String],
    direction: Direction,
) -> Result<Traced> {
    let cascade = Cascade::new(subject);
    if results.is_empty() {
        let reading = &readings(&cascade, word, direction)[0];
        return Ok(Traced::Lost(loss::explain(&cascade, reading, direction)));
    }
    let paths = followed(&cascade, word, results, direction)?;
    let derivations = paths
        .iter()
        .map(|(upper, forms)| derivation(&cascade, upper, forms));
    Ok(Traced::Derivations(derivations.collect()))
}

/// The strings that `apply` reads a word as, one for each of its normal forms.
fn readings(cascade: &Cascade, word: &str, direction: Direction) -> Vec<Vec<Symbol>> {
    let tokenizer = Tokenizer::new(&cascade.network, &cascade.symbols, direction);
    let spellings = tokenizer.spellings(word);
    spellings
        .map(|word| split(&tokenizer, &cascade.symbols, &word))
        .collect()
}

/// The upper side of a path, with all its flags; and the form before each step and after the last.
type Followed = (Vec<Symbol>, Vec<Vec<Symbol>>);

fn followed(
    cascade: &Cascade,
    word: &str,
    results: &[String],
    direction: Direction,
) -> Result<Vec<Followed>> {
    let readings = readings(cascade, word, direction);
    let finder = PathFinder::new(&cascade.network, direction, cascade);
    let follow = |result: &String| {
        let (read, written) = readings
            .iter()
            .find_map(|input| finder.find(input, Some(result)).ok())?;
        let (upper, lower) = match direction {
            Direction::Down => (read, written),
            Direction::Up => (written, read),
        };
        forms(cascade, &upper, &lower).map(|forms| (upper, forms))
    };
    let paths = results.iter().map(|result| {
        follow(result).ok_or_else(|| {
            Diagnostic::error(
                Code::Untraceable,
                format!("the steps, taken one by one, do not relate `{word}` to `{result}`"),
            )
            .note(
                "parts of the cascade were composed under different settings of `flag-is-epsilon`",
            )
        })
    });
    paths.collect()
}

/// The symbols that `apply` reads a word as.
fn split(tokenizer: &Tokenizer, symbols: &Symbols, word: &str) -> Vec<Symbol> {
    let symbol = |(symbol, spelling)| match symbol {
        Symbol::UNKNOWN => symbols.intern(spelling),
        _ => symbol,
    };
    tokenizer.split(word).into_iter().map(symbol).collect()
}

/// A string as a language, in which an open symbol is any symbol.
fn language(string: &[Symbol]) -> Network {
    if !string.iter().any(|symbol| symbol.is_open()) {
        return Network::string(string.iter().copied());
    }
    let one = |&symbol: &Symbol| {
        if symbol.is_open() {
            Network::any()
        } else {
            Network::symbol(symbol)
        }
    };
    Network::concat_all(&string.iter().map(one).collect::<Vec<_>>())
}

/// The forms of one derivation from `upper` to `lower`, in which steps do as little as they can.
fn forms(cascade: &Cascade, upper: &[Symbol], lower: &[Symbol]) -> Option<Vec<Vec<Symbol>>> {
    let start = if cascade.passes_flags() {
        cascade.without_flags(upper)
    } else {
        upper.to_vec()
    };
    let mut forms = language(&start);
    let mut links = Vec::new();
    for step in &cascade.steps {
        links.push(cascade.extend(&forms, step, Direction::Down));
        forms = cascade.visible(&links.last()?.lower());
    }
    let mut form = cascade
        .first(&forms.intersect(&cascade.among_flags(&language(&cascade.without_flags(lower)))))?;
    let mut results = Vec::new();
    for link in links.iter().rev() {
        let string = language(&form);
        let target = if cascade.passes_flags() {
            cascade.among_flags(&string)
        } else {
            string.clone()
        };
        let sources = cascade.visible(&link.compose(&target).upper());
        let unchanged = sources.intersect(&string);
        let source = cascade
            .first(&unchanged)
            .or_else(|| cascade.first(&sources))?;
        results.push(std::mem::replace(&mut form, source));
    }
    results.push(form);
    results.reverse();
    Some(results)
}

fn derivation(cascade: &Cascade, upper: &[Symbol], forms: &[Vec<Symbol>]) -> Derivation {
    let mut spelled = cascade.spell(upper);
    let rows = cascade
        .steps
        .iter()
        .zip(forms.windows(2))
        .map(|(step, pair)| {
            let before = std::mem::replace(&mut spelled, cascade.spell(&pair[1]));
            let explanation = || why::explain(&*step.process()?, &pair[0]);
            let effect = Effect::between(&before, &spelled, || {
                explanation() == Some(Explanation::Matches)
            });
            step.row(spelled.clone(), effect)
        });
    Derivation {
        upper: cascade.spell(upper),
        rows: rows.collect(),
        lower: cascade.spell(&cascade.without_flags(&forms[forms.len() - 1])),
    }
}

/// What a message or a table calls the step with this number.
pub fn step_label(sources: &Sources, step: &Plan, number: usize) -> String {
    const WIDEST: usize = 32;
    let Some(text) = (step.name()).or_else(|| Some(sources.slice(step.span()?))) else {
        return format!("step {}", number + 1);
    };
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    match text.char_indices().nth(WIDEST) {
        Some((end, _)) if step.name().is_none() => format!("{}…", &text[..end]),
        _ => text,
    }
}
