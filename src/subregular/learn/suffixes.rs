//! The states of a k-ISL machine: the last k − 1 symbols of the input.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::automaton::Symbol;
use crate::automaton::analysis::Word;

/// The last k − 1 symbols of a tape, or all of them if it is shorter.
pub fn last_symbols(tape: &[Symbol], k: usize) -> Word {
    tape[tape.len().saturating_sub(k.saturating_sub(1))..].to_vec()
}

/// Numbers suffixes in the order in which they are met. The empty one is 0.
pub struct Suffixes {
    k: usize,
    known: IndexSet<Word, FxBuildHasher>,
    steps: FxHashMap<(usize, Symbol), usize>,
}

impl Suffixes {
    pub fn new(k: usize) -> Suffixes {
        Suffixes {
            k,
            known: [Word::new()].into_iter().collect(),
            steps: FxHashMap::default(),
        }
    }

    pub fn count(&self) -> usize {
        self.known.len()
    }

    pub fn get(&self, suffix: usize) -> &[Symbol] {
        &self.known[suffix]
    }

    /// The suffix once `input` has been read too.
    pub fn after(&mut self, suffix: usize, input: Symbol) -> usize {
        *self.steps.entry((suffix, input)).or_insert_with(|| {
            let longer = [&self.known[suffix][..], &[input]].concat();
            self.known.insert_full(last_symbols(&longer, self.k)).0
        })
    }
}
