//! How strings of symbols are spelled in the cells of a sample.
//!
//! In a cell with spaces they separate the symbols. A cell without is one symbol if a spaced cell
//! has that symbol, and otherwise a string of letters, each with its combining marks.

use std::io::Write;

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::char::is_combining_mark;

use crate::automaton::analysis::Word;
use crate::automaton::{Symbol, Symbols, limits};
use crate::formats;
use crate::subregular::Sample;

const EMPTY: &str = "ε";

fn letters(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        let mut starts = rest.char_indices().skip(1);
        let next = starts.find(|&(_, letter)| letter.is_ascii() || !is_combining_mark(letter));
        let letter;
        (letter, rest) = rest.split_at(next.map_or(rest.len(), |(start, _)| start));
        Some(letter).filter(|letter| !letter.is_empty())
    })
}

fn spaced(cell: &str) -> impl Iterator<Item = &str> {
    cell.split(' ')
        .filter(|name| !name.is_empty() && *name != EMPTY)
}

/// The symbols of the cells that have spaces.
fn spaced_symbols<'a>(cells: impl Iterator<Item = &'a str>) -> FxHashSet<&'a str> {
    cells
        .filter(|cell| cell.contains(' '))
        .flat_map(spaced)
        .collect()
}

pub fn read(pairs: &[[&str; 2]], symbols: &Symbols) -> Sample {
    let whole = spaced_symbols(pairs.iter().flatten().copied());
    // The shared table takes a lock, which is too slow for every letter of a large file.
    let mut known: FxHashMap<&str, Symbol> = FxHashMap::default();
    let mut sample = Sample::default();
    let mut words = [Word::new(), Word::new()];
    for &pair in pairs {
        limits::checkpoint();
        for (word, cell) in words.iter_mut().zip(pair) {
            let symbol = |name| *known.entry(name).or_insert_with(|| symbols.intern(name));
            word.clear();
            if cell.contains(' ') || whole.contains(cell) {
                word.extend(
                    spaced(cell)
                        .map(symbol)
                        .filter(|symbol| symbol.is_concrete()),
                );
            } else {
                word.extend(letters(cell).map(symbol));
            }
        }
        sample.push(&words[0], &words[1]);
    }
    sample
}

/// Writes a sample so that [`read`] gives it back.
pub fn write(
    out: &mut dyn Write,
    sample: &Sample,
    separator: u8,
    symbols: &Symbols,
) -> Result<(), formats::Error> {
    let words = || (0..sample.count()).flat_map(|pair| [sample.input(pair), sample.output(pair)]);
    let used: FxHashSet<Symbol> = words().flatten().copied().collect();
    let names: FxHashMap<Symbol, _> = used
        .into_iter()
        .map(|symbol| (symbol, symbols.name(symbol)))
        .collect();
    let unspellable = |name: &&str| *name == EMPTY || name.contains(char::is_whitespace);
    if let Some(name) = names.values().map(|name| &**name).filter(unspellable).min() {
        return Err(formats::Error::File(format!(
            "a sample has no way to spell the symbol `{name}`"
        )));
    }
    let is_letter = |name: &str| letters(name).count() == 1 && !name.starts_with(is_combining_mark);
    let space = if names.values().all(|name| is_letter(name)) {
        ""
    } else {
        " "
    };
    let in_company: FxHashSet<&Symbol> = words().filter(|word| word.len() > 1).flatten().collect();
    let cell = |word: &[Symbol]| match word {
        [] => EMPTY.to_owned(),
        [only] if !is_letter(&names[only]) && !in_company.contains(only) => {
            format!("{} {EMPTY}", names[only])
        }
        _ => word
            .iter()
            .map(|symbol| &*names[symbol])
            .collect::<Vec<_>>()
            .join(space),
    };
    for pair in 0..sample.count() {
        let (upper, lower) = (cell(sample.input(pair)), cell(sample.output(pair)));
        formats::table::write_pair(out, [&upper, &lower], separator)?;
    }
    Ok(())
}
