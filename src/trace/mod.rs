//! Derivations: the form of a word after each step of a cascade.
//!
//! The results are those of `apply`. Each is traced to a path of the top network, whose two sides
//! are then joined by one derivation. A word without results is followed from step to step as the
//! set of all its forms, until that set is empty.

mod cascade;
mod layout;
mod loss;
pub mod parse;
mod path;

use cascade::Cascade;
use layout::Table;
use path::PathFinder;

use crate::automaton::{Network, Symbol, Symbols};
use crate::lookup::{Direction, Tokenizer};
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
    /// `obey-flags`.
    pub obeys_flags: bool,
    /// `show-flags`.
    pub shows_flags: bool,
}

/// The derivation tables of a word whose `results` are known, spelled without flags.
pub fn trace(
    subject: &Subject,
    word: &str,
    results: &[String],
    direction: Direction,
) -> Result<String> {
    let cascade = Cascade::new(subject);
    let tokenizer = Tokenizer::new(&cascade.network, subject.symbols, direction);
    let readings: Vec<Vec<Symbol>> = tokenizer
        .spellings(word)
        .map(|word| split(&tokenizer, subject.symbols, &word))
        .collect();
    if results.is_empty() {
        return Ok(loss::explain(&cascade, &readings[0], direction));
    }
    let finder = PathFinder::new(&cascade.network, direction, &cascade);
    let table = |result: &String| {
        let (read, written) = readings
            .iter()
            .find_map(|input| finder.find(input, Some(result)).ok())?;
        match direction {
            Direction::Down => derivation(&cascade, &read, &written),
            Direction::Up => derivation(&cascade, &written, &read),
        }
    };
    let tables = results.iter().map(|result| {
        table(result).ok_or_else(|| {
            Diagnostic::error(
                Code::Untraceable,
                format!("the steps, taken one by one, do not relate `{word}` to `{result}`"),
            )
            .note(
                "parts of the cascade were composed under different settings of `flag-is-epsilon`",
            )
        })
    });
    Ok(tables.collect::<Result<Vec<String>>>()?.join("\n"))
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

/// The table of one derivation from `upper` to `lower`, in which steps do as little as they can.
fn derivation(cascade: &Cascade, upper: &[Symbol], lower: &[Symbol]) -> Option<String> {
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
    let mut table = Table::default();
    table.row("upper", &cascade.spell(upper));
    for (step, form) in cascade.steps.iter().zip(results.iter().rev()) {
        table.step(&step.label, &cascade.spell(form));
    }
    table.row("lower", &cascade.spell(&cascade.without_flags(lower)));
    Some(table.render(""))
}

/// What a message or a table calls the step with this number.
fn step_label(sources: &Sources, step: &Plan, number: usize) -> String {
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
