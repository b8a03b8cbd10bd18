//! Derivations: the form of a word after each step of a cascade.
//!
//! The results are those of `apply`. Each is traced to a path of the top network, whose two sides
//! are then joined by one derivation. A word without results is followed from step to step as the
//! set of all its forms, until that set is empty.

mod cascade;
mod layout;
mod lightest;
mod loss;
mod narrowing;
pub mod parse;
mod path;
mod rows;
mod strata;
mod why;

use cascade::Cascade;
pub use layout::{Format, side_by_side};
use lightest::WordPaths;
pub use narrowing::Narrowing;
use path::PathFinder;
pub use rows::{Derivation, Effect, Loss, Row, Traced};
pub use strata::Stratum;
pub use why::why;

use crate::automaton::weighted::{AnyNetwork, Weight};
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
    let derivations = paths.iter().map(|followed| derivation(&cascade, followed));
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

/// One derivation, in symbols.
struct Followed {
    /// The upper side of its path, with all its flags.
    upper: Vec<Symbol>,
    /// The form before each step and after the last.
    forms: Vec<Vec<Symbol>>,
    /// What it weighs as far as each form.
    weights: Vec<Weight>,
}

fn followed(
    cascade: &Cascade,
    word: &str,
    results: &[String],
    direction: Direction,
) -> Result<Vec<Followed>> {
    let readings = readings(cascade, word, direction);
    let finder = PathFinder::new(&cascade.network, direction, cascade);
    let word_paths = |network| {
        readings
            .iter()
            .map(move |input| WordPaths::new(cascade, network, input, direction))
    };
    let weighted: Vec<WordPaths> = cascade.weighted.iter().flat_map(word_paths).collect();
    let follow = |result: &String| {
        let (read, written) = match cascade.weighted {
            Some(_) => weighted
                .iter()
                .find_map(|paths| paths.find(cascade, result))?,
            None => readings
                .iter()
                .find_map(|input| finder.find(input, Some(result)).ok())?,
        };
        let (upper, lower) = match direction {
            Direction::Down => (read, written),
            Direction::Up => (written, read),
        };
        forms(cascade, upper, &lower)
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

/// One of the lightest derivations from `upper` to `lower`, in which steps do as little as they can.
fn forms(cascade: &Cascade, upper: Vec<Symbol>, lower: &[Symbol]) -> Option<Followed> {
    let start = if cascade.passes_flags() {
        cascade.without_flags(&upper)
    } else {
        upper.clone()
    };
    let mut reached = AnyNetwork::from(language(&start));
    let mut links = Vec::new();
    for step in &cascade.steps {
        links.push(cascade.extend_with_weights(&reached, step));
        reached = cascade.visible_with_weights(&links.last()?.lower());
    }
    let ends = cascade.among_flags(&language(&cascade.without_flags(lower)));
    let mut form = cascade.first(&reached.intersect(&ends.into()).lightest()?.0)?;
    let (mut forms, mut weights) = (Vec::new(), Vec::new());
    for link in links.iter().rev() {
        let string = language(&form);
        let target = if cascade.passes_flags() {
            cascade.among_flags(&string)
        } else {
            string.clone()
        };
        let ways_in = link.compose_with(&target.into(), &Default::default());
        let (sources, weight) = ways_in.upper().lightest()?;
        let sources = cascade.visible(&sources);
        let unchanged = sources.intersect(&string);
        let source = cascade
            .first(&unchanged)
            .or_else(|| cascade.first(&sources))?;
        forms.push(std::mem::replace(&mut form, source));
        weights.push(weight);
    }
    forms.push(form);
    weights.push(Weight::ZERO);
    forms.reverse();
    weights.reverse();
    Some(Followed {
        upper,
        forms,
        weights,
    })
}

fn derivation(
    cascade: &Cascade,
    Followed {
        upper,
        forms,
        weights,
    }: &Followed,
) -> Derivation {
    let mut spelled = cascade.spell(upper);
    let rows = cascade
        .steps
        .iter()
        .zip(forms.windows(2).zip(weights.windows(2)))
        .map(|(step, (pair, sums))| {
            let before = std::mem::replace(&mut spelled, cascade.spell(&pair[1]));
            let explanation = || why::explain(&*step.process()?, &pair[0]);
            let effect = Effect::between(&before, &spelled, || {
                explanation() == Some(Explanation::Matches)
            });
            Row {
                weight: sums[1] - sums[0],
                ..step.row(spelled.clone(), effect)
            }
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
