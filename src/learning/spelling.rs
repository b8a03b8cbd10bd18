//! Splits the cells of a table into symbols, the way the learned network will split typed words.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::automaton::analysis::Word;
use crate::automaton::{Symbol, SymbolTrie, limits};
use crate::phonology::Inventory;
use crate::subregular::Sample;

/// A sample, and how its cells were read.
pub struct Spelled {
    pub sample: Sample,
    /// For the inputs and for the outputs, whether spaces separate the symbols.
    pub is_spaced: [bool; 2],
}

/// In a column where most cells have spaces, these separate the symbols. Elsewhere a space is a
/// symbol like any other, and a cell is split longest first: into declared segments, the symbols of
/// spaced cells, and letters, each with the combining marks that follow.
pub fn read(pairs: &[[&str; 2]], inventory: &Inventory) -> Spelled {
    let is_spaced = [0, 1].map(|side| {
        let long = pairs
            .iter()
            .filter(|pair| pair[side].chars().nth(1).is_some());
        let (spaced, unspaced): (Vec<&[&str; 2]>, Vec<_>) =
            long.partition(|pair| pair[side].contains(' '));
        spaced.len() > unspaced.len()
    });
    let mut reader = Reader {
        inventory,
        symbols: FxHashMap::default(),
        normalized: FxHashMap::default(),
        spaced: SymbolTrie::default(),
    };
    let is_split = |side: usize, cell: &str| is_spaced[side] && cell.contains(' ');
    for (side, cell) in pairs.iter().flat_map(|pair| pair.iter().enumerate()) {
        for name in spaced(cell).filter(|_| is_split(side, cell)) {
            let symbol = reader.symbol(name);
            reader.spaced.insert(name, symbol);
        }
    }
    let mut sample = Sample::default();
    for pair in pairs {
        limits::checkpoint();
        let [input, output] = [0, 1].map(|side| match pair[side] {
            cell if is_split(side, cell) => spaced(cell).map(|name| reader.symbol(name)).collect(),
            cell => reader.split(cell),
        });
        sample.push(&input, &output);
    }
    Spelled { sample, is_spaced }
}

fn spaced(cell: &str) -> impl Iterator<Item = &str> {
    cell.split(' ').filter(|name| !matches!(*name, "" | "ε"))
}

struct Reader<'a> {
    inventory: &'a Inventory,
    symbols: FxHashMap<&'a str, Symbol>,
    /// By decomposed name: spellings that differ only in their normal form are one symbol.
    normalized: FxHashMap<String, Symbol>,
    spaced: SymbolTrie,
}

impl<'a> Reader<'a> {
    fn symbol(&mut self, name: &'a str) -> Symbol {
        *self.symbols.entry(name).or_insert_with(|| {
            let declared = self.inventory.segmenter().get(name);
            declared.unwrap_or_else(|| {
                let entry = self.normalized.entry(name.nfd().collect());
                *entry.or_insert_with(|| self.inventory.symbols().intern(name))
            })
        })
    }

    fn split(&mut self, mut text: &'a str) -> Word {
        let mut word = Word::new();
        while let Some(letter) = text.chars().next() {
            let segment = self
                .inventory
                .segmenter()
                .longest(text)
                .map_or(0, |(_, length)| length);
            let known = self
                .spaced
                .longest(text)
                .map_or(0, |(_, rest)| text.len() - rest.len());
            let after = text[letter.len_utf8().max(segment).max(known)..]
                .trim_start_matches(is_combining_mark);
            word.push(self.symbol(&text[..text.len() - after.len()]));
            text = after;
        }
        word
    }
}
