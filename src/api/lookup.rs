//! Looking words up.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::context::Context;
use super::{Direction, Network, Result};
use crate::automaton::weighted::Weight;
use crate::automaton::{limits, threads};
use crate::lookup::{Machine, Style};

/// A thread takes this many words at a time: about a millisecond of work, which pays for starting it.
const WORDS_OF_TASK: usize = 256;

/// What one word gave.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answers {
    /// Each distinct result once, in an order that depends only on the network and the word. With
    /// weights, the lightest comes first.
    pub results: Vec<String>,
    /// Whether there were too many results, perhaps infinitely many, to give them all.
    pub is_cut: bool,
    /// Empty if the network has no weights.
    weights: Vec<Weight>,
}

impl Answers {
    /// Each result with its least weight, which is zero in an unweighted network.
    pub fn weighted(&self) -> impl Iterator<Item = (&str, f64)> {
        let weights = self.weights.iter().map(|weight| weight.to_f64());
        (self.results.iter().map(String::as_str)).zip(weights.chain(std::iter::repeat(0.0)))
    }
}

/// A network prepared for lookup in one direction. Threads can share it.
#[derive(Clone, Debug)]
pub struct Lookup {
    context: Arc<Context>,
    machine: Arc<Machine>,
    is_weighted: bool,
}

/// What a network has been prepared for, by direction.
#[derive(Default)]
pub(super) struct Machines {
    all: [OnceLock<Lookup>; 2],
    /// For the number of best results that was asked for last.
    best: [Mutex<Option<(usize, Lookup)>>; 2],
}

impl Machines {
    fn best(&self, direction: Direction) -> MutexGuard<'_, Option<(usize, Lookup)>> {
        let slot = self.best[direction as usize].lock();
        slot.unwrap_or_else(PoisonError::into_inner)
    }
}

impl Lookup {
    /// The results for a word. Flag diacritics are obeyed and hidden. An unknown word has no
    /// results, and is no error.
    pub fn apply(&self, word: &str) -> Result<Answers> {
        self.context.guard("lookup", || Ok(self.search(word)))
    }

    /// The results for each word, in order, found on all the engine's threads.
    pub fn apply_all<W: AsRef<str> + Sync>(&self, words: &[W]) -> Result<Vec<Answers>> {
        let search_all = |words: &[W]| -> Vec<Answers> {
            words
                .iter()
                .map(|word| self.search(word.as_ref()))
                .collect()
        };
        self.context.guard("lookup", || {
            let answers = threads::map(words.chunks(WORDS_OF_TASK), search_all);
            Ok(answers.into_iter().flatten().collect())
        })
    }

    fn search(&self, word: &str) -> Answers {
        limits::checkpoint();
        let found = self.machine.apply(word);
        limits::spend(found.results.len());
        Answers {
            results: found.results,
            is_cut: found.cut.is_some(),
            weights: if self.is_weighted {
                found.weights
            } else {
                Vec::new()
            },
        }
    }
}

impl Network {
    /// Analyzes a word: from the lower side to the upper. See [`Lookup::apply`].
    pub fn up(&self, word: &str) -> Result<Answers> {
        self.lookup(Direction::Up, None)?.apply(word)
    }

    /// Generates from a word: from the upper side to the lower. See [`Lookup::apply`].
    pub fn down(&self, word: &str) -> Result<Answers> {
        self.lookup(Direction::Down, None)?.apply(word)
    }

    /// Prepares the network for one direction, unless that has been done. With `best`, the search
    /// for a word ends with that many results: the lightest, and among equals the shortest.
    pub fn lookup(&self, direction: Direction, best: Option<usize>) -> Result<Lookup> {
        if let Some(lookup) = self.prepared(direction, best) {
            return Ok(lookup);
        }
        // Preparing outside any lock lets each caller be cancelled, and survives a fork.
        let lookup = self.prepare(direction, best)?;
        match best {
            None => _ = self.machines.all[direction as usize].set(lookup.clone()),
            Some(count) => *self.machines.best(direction) = Some((count, lookup.clone())),
        }
        Ok(lookup)
    }

    /// What [`Network::lookup`] gives, if that takes no work.
    pub fn prepared(&self, direction: Direction, best: Option<usize>) -> Option<Lookup> {
        match (best, &self.machines) {
            (None, machines) => machines.all[direction as usize].get().cloned(),
            (Some(count), machines) => {
                let last = machines.best(direction).clone()?;
                (last.0 == count).then_some(last.1)
            }
        }
    }

    fn prepare(&self, direction: Direction, most: Option<usize>) -> Result<Lookup> {
        let (symbols, style) = (&self.context.symbols, Style::default());
        self.with_states(|network| {
            let machine = match most {
                None => Machine::of(&network, symbols, direction, style),
                Some(_) => Machine::ranked(&network, symbols, direction, style, most),
            };
            Ok(Lookup {
                context: Arc::clone(&self.context),
                machine: Arc::new(machine),
                is_weighted: network.is_weighted(),
            })
        })
    }
}
