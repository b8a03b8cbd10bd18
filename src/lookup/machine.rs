//! A network prepared for lookup in one direction.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::index::Index;
use super::labels::{Input, Labels, count_inputs};
use super::lattice::Lattice;
use super::walk::Walk;
use super::{Cut, Direction, Results, Style, Tokenizer, ranked, shortest};
use crate::automaton::Symbols;
use crate::automaton::weighted::{AnyNetwork, Weight};

thread_local! {
    /// What [`Machine::apply`] keeps from word to word. A search that is stopped does not put it back.
    static WORKSPACE: Cell<Option<Box<(Scratch, Results)>>> = const { Cell::new(None) };
}

/// An immutable lookup machine, which threads can share.
#[derive(Debug)]
pub struct Machine {
    /// A number that no other machine has, by which a [`Scratch`] tells what it remembers apart.
    pub(super) identity: u64,
    pub(super) index: Index,
    pub(super) tokenizer: Tokenizer,
    /// Set if results come lightest first, and then shortest first.
    pub(super) ranking: Option<Ranking>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Ranking {
    /// How many results of a word are wanted, if not all.
    pub most: Option<usize>,
}

/// Working memory of bounded size. Reusing it lets each word build on the work for earlier ones.
#[derive(Debug, Default)]
pub struct Scratch(Walk);

/// The results for one word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answers {
    /// Each distinct result once, in an order that depends only on the network and the word.
    pub results: Vec<String>,
    /// The weight of each result. With weights, the results come lightest first.
    pub weights: Vec<Weight>,
    /// Set if there are more.
    pub cut: Option<Cut>,
}

impl Machine {
    /// Prepares a network without weights.
    #[cfg(test)]
    pub fn new(
        network: &crate::automaton::Network,
        symbols: &Symbols,
        direction: Direction,
        style: Style,
    ) -> Self {
        Machine::of(&network.clone().into(), symbols, direction, style)
    }

    /// Prepares a network, whose arcs it shares, in time linear in its size. With weights, its
    /// results come lightest first.
    pub fn of(network: &AnyNetwork, symbols: &Symbols, direction: Direction, style: Style) -> Self {
        static MACHINES: AtomicU64 = AtomicU64::new(1);
        let shape = network.shape();
        let uses = count_inputs(shape, direction);
        let labels = Labels::new(shape, symbols, direction, style, &uses);
        Machine {
            identity: MACHINES.fetch_add(1, Relaxed),
            index: Index::new(network.clone(), labels),
            tokenizer: Tokenizer::of_inputs(shape, symbols, &uses),
            ranking: network.is_weighted().then_some(Ranking { most: None }),
        }
    }

    /// Prepares a machine that gives results lightest first, and then shortest first. With `most`,
    /// it finds just that many for each word.
    pub fn ranked(
        network: &AnyNetwork,
        symbols: &Symbols,
        direction: Direction,
        style: Style,
        most: Option<usize>,
    ) -> Self {
        Machine {
            ranking: Some(Ranking { most }),
            ..Machine::of(network, symbols, direction, style)
        }
    }

    /// How many results of a word are wanted, if not all.
    pub(super) fn most(&self) -> Option<usize> {
        self.ranking?.most
    }

    /// The symbols of a word with their spellings, and then its end.
    #[inline]
    pub(super) fn tokens<'w>(&self, word: &'w str) -> impl Iterator<Item = (Input, &'w str)> {
        let input = |(symbol, spelling)| (self.index.labels.reading(symbol), spelling);
        let symbols = self.tokenizer.tokens(word);
        symbols.map(input).chain([(Input::END, "")])
    }

    /// Looks one word up.
    pub fn apply(&self, word: &str) -> Answers {
        let mut workspace = WORKSPACE.take().unwrap_or_default();
        let (scratch, results) = &mut *workspace;
        results.clear();
        self.search(word, scratch, results);
        let mut answers = Answers {
            results: Vec::with_capacity(results.len()),
            weights: (0..results.len())
                .map(|number| results.weight(number))
                .collect(),
            cut: results.cut(),
        };
        answers.results.extend(results.iter().map(str::to_owned));
        // A huge set of results would otherwise keep its memory for as long as the thread lives.
        if answers.cut != Some(Cut::TooMany) {
            WORKSPACE.set(Some(workspace));
        }
        answers
    }

    /// Adds the results for a word to `results`, and says whether it has any. The word may be in
    /// another Unicode normal form than the network's symbols.
    pub fn search(&self, word: &str, scratch: &mut Scratch, results: &mut Results) -> bool {
        let found = self.search_after(word, Weight::ZERO, scratch, results);
        if let Some(ranking) = &self.ranking {
            results.rank(ranking.most);
        }
        found
    }

    /// As [`Machine::search`], but a ranked machine adds `before` to each weight, and leaves its
    /// results to be put in order.
    pub(super) fn search_after(
        &self,
        word: &str,
        before: Weight,
        scratch: &mut Scratch,
        results: &mut Results,
    ) -> bool {
        let mut spellings = self.tokenizer.spellings(word);
        spellings.any(|word| self.search_as_spelled(&word, before, scratch, results))
    }

    fn search_as_spelled(
        &self,
        word: &str,
        before: Weight,
        scratch: &mut Scratch,
        results: &mut Results,
    ) -> bool {
        let earlier = results.len();
        let walked = scratch.0.collect(self, word, before, results);
        walked.unwrap_or_else(|| {
            results.truncate(earlier);
            let lattice = &mut Lattice::new(self, word);
            match self.ranking {
                Some(Ranking { most }) => ranked::collect(lattice, most, before, results),
                None => shortest::collect(lattice, results),
            }
        })
    }
}
