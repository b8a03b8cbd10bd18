//! Pairs of strings to learn from.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::automaton::analysis::Word;
use crate::automaton::{Symbol, Symbols};

/// How many missing inputs are named.
const MOST_MISSING: usize = 8;

/// Pairs of an input and an output. It holds fewer than 2³² symbols.
#[derive(Debug)]
pub struct Sample {
    /// Each input and then its output, end to end.
    text: Vec<Symbol>,
    /// Where each of those strings begins, and where the last one ends.
    bounds: Vec<u32>,
}

impl Default for Sample {
    fn default() -> Self {
        Sample {
            text: Vec::new(),
            bounds: vec![0],
        }
    }
}

impl Sample {
    /// Adds a pair.
    pub fn push(&mut self, input: &[Symbol], output: &[Symbol]) {
        for string in [input, output] {
            self.text.extend_from_slice(string);
            self.bounds
                .push(u32::try_from(self.text.len()).expect("a sample is within its limit"));
        }
    }

    /// The number of pairs.
    pub fn count(&self) -> usize {
        self.bounds.len() / 2
    }

    /// The input of a pair.
    pub fn input(&self, pair: usize) -> &[Symbol] {
        self.slice(self.bounds[2 * pair]..self.bounds[2 * pair + 1])
    }

    /// The output of a pair.
    pub fn output(&self, pair: usize) -> &[Symbol] {
        self.slice(self.output_range(pair))
    }

    /// The symbols of the inputs, in alphabetical order.
    pub fn input_alphabet(&self, symbols: &Symbols) -> Vec<Symbol> {
        let mut seen = vec![false; self.text.iter().max().map_or(0, |last| last.index() + 1)];
        let inputs = (0..self.count()).flat_map(|pair| self.input(pair)).copied();
        let mut alphabet: Vec<Symbol> = inputs
            .filter(|symbol| !std::mem::replace(&mut seen[symbol.index()], true))
            .collect();
        alphabet.sort_by_cached_key(|&symbol| symbols.name(symbol));
        alphabet
    }

    /// The first few of `needed` that are not inputs.
    pub(super) fn missing(&self, needed: impl Iterator<Item = Word>) -> Vec<Word> {
        let inputs: FxHashSet<&[Symbol]> = (0..self.count()).map(|pair| self.input(pair)).collect();
        let missing = needed.filter(|input| !inputs.contains(&input[..]));
        missing.take(MOST_MISSING).collect()
    }

    /// The first few strings of up to `longest` input symbols that are not inputs. The empty one,
    /// which few functions need, comes last.
    pub fn missing_short_inputs(&self, longest: usize, symbols: &Symbols) -> Vec<Word> {
        let alphabet = self.input_alphabet(symbols);
        // Counts in the base of the alphabet, with one more digit after each overflow.
        let next = |digits: &Vec<usize>| {
            let mut digits = digits.clone();
            match digits.iter().rposition(|&digit| digit + 1 < alphabet.len()) {
                Some(place) => {
                    digits[place] += 1;
                    digits[place + 1..].fill(0);
                }
                None => digits = vec![0; digits.len() + 1],
            }
            (digits.len() <= longest && !alphabet.is_empty()).then_some(digits)
        };
        let strings = std::iter::successors(next(&Vec::new()), next);
        let words = strings.map(|digits| digits.iter().map(|&digit| alphabet[digit]).collect());
        self.missing(words.chain([Word::new()]))
    }

    pub(super) fn output_range(&self, pair: usize) -> Range<u32> {
        self.bounds[2 * pair + 1]..self.bounds[2 * pair + 2]
    }

    pub(super) fn slice(&self, range: Range<u32>) -> &[Symbol] {
        &self.text[range.start as usize..range.end as usize]
    }
}
