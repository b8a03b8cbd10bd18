//! A network compiled for lookup in one direction.

use super::labels::{END, Labels, Lookahead};
use super::lattice::{self, Lattice};
use super::ranked::{Ranker, Ranking};
use super::walk::Walk;
use super::{Cut, Direction, Results, Style, Tokenizer, shortest};
use crate::automaton::weighted::{AnyNetwork, Weight};
use crate::automaton::{Network, StateId, Symbols};

/// An arc, with what is needed to pass it over without looking at its target.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    /// What the target can read next, after any number of arcs that read nothing.
    pub ahead: Lookahead,
    pub label: u32,
    pub target: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct State {
    /// The symbols that its own arcs read.
    pub reads: Lookahead,
    /// Arcs that read nothing are `first..reading`, and the others `reading..end`.
    pub first: u32,
    pub reading: u32,
    pub end: u32,
    pub is_final: bool,
    /// Whether there is more than one way in. Only at such a state can two paths meet.
    pub is_junction: bool,
}

/// An immutable lookup machine, which threads can share.
#[derive(Debug)]
pub struct Machine {
    pub(super) states: Vec<State>,
    /// Sorted by label within each state.
    pub(super) arcs: Vec<Arc>,
    pub(super) labels: Labels,
    pub(super) tokenizer: Tokenizer,
    pub(super) ranking: Option<Ranking>,
}

/// Working memory. Reusing it from word to word avoids allocation.
#[derive(Debug, Default)]
pub struct Scratch {
    lattice: lattice::Memory,
    walk: Walk,
    ranker: Ranker,
}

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
    /// Compiles a network, in time linear in its size.
    pub fn new(network: &Network, symbols: &Symbols, direction: Direction, style: Style) -> Self {
        let (labels, numbers) = Labels::new(network, symbols, direction, style);
        let tokenizer = Tokenizer::new(network, symbols, direction);
        Machine::assemble(network, labels, numbers, tokenizer)
    }

    /// Compiles a network of either kind. With weights, its results come lightest first.
    pub fn of(network: &AnyNetwork, symbols: &Symbols, direction: Direction, style: Style) -> Self {
        match network.as_unweighted() {
            Some(network) => Machine::new(network, symbols, direction, style),
            None => Machine::ranked(network, symbols, direction, style, None),
        }
    }

    /// Compiles a machine that gives results lightest first, and then shortest first. With `most`,
    /// it finds just that many for each word.
    pub fn ranked(
        network: &AnyNetwork,
        symbols: &Symbols,
        direction: Direction,
        style: Style,
        most: Option<usize>,
    ) -> Self {
        let shape = network.shape();
        let (labels, numbers) = Labels::new(shape, symbols, direction, style);
        let tokenizer = Tokenizer::new(shape, symbols, direction);
        let mut machine = Machine::assemble(shape, labels, numbers.iter().copied(), tokenizer);
        machine.ranking = Some(Ranking::new(&machine, network, &numbers, most));
        machine
    }

    /// `numbers` gives the label of each arc.
    fn assemble(
        network: &Network,
        labels: Labels,
        numbers: impl IntoIterator<Item = u32>,
        tokenizer: Tokenizer,
    ) -> Self {
        let mut arcs: Vec<Arc> = (network.all_arcs().iter().zip(numbers))
            .map(|(arc, label)| Arc {
                ahead: 0,
                label,
                target: arc.target.index() as u32,
            })
            .collect();
        let mut ways_in = vec![0u8; network.state_count()];
        ways_in[StateId::START.index()] = 1;
        for arc in &arcs {
            ways_in[arc.target as usize] = ways_in[arc.target as usize].saturating_add(1);
        }
        let mut end = 0;
        let compile = |state: StateId| {
            let first = end;
            end += network.arcs(state).len();
            let own = &mut arcs[first..end];
            own.sort_unstable_by_key(|arc| (arc.label, arc.target));
            State {
                reads: own
                    .iter()
                    .fold(0, |all, arc| all | labels.all[arc.label as usize].reads),
                first: first as u32,
                reading: (first + own.partition_point(|arc| arc.label < labels.free)) as u32,
                end: end as u32,
                is_final: network.is_final(state),
                is_junction: ways_in[state.index()] > 1,
            }
        };
        let states = network.states().map(compile).collect();
        let mut machine = Machine {
            states,
            arcs,
            labels,
            tokenizer,
            ranking: None,
        };
        let ahead = machine.lookaheads();
        machine
            .arcs
            .iter_mut()
            .for_each(|arc| arc.ahead = ahead[arc.target as usize]);
        machine
    }

    /// What each state can read next: its own symbols, spread backwards over the free arcs.
    fn lookaheads(&self) -> Vec<Lookahead> {
        let mut ahead = Vec::with_capacity(self.states.len());
        let mut free: Vec<(u32, u32)> = Vec::new();
        for (source, state) in (0..).zip(&self.states) {
            ahead.push(state.reads | if state.is_final { END } else { 0 });
            free.extend(self.free_arcs(state).iter().map(|arc| (arc.target, source)));
        }
        free.sort_unstable();
        let mut changed: Vec<u32> = free.iter().map(|&(target, _)| target).collect();
        changed.dedup();
        while let Some(state) = changed.pop() {
            let into = &free[free.partition_point(|&(target, _)| target < state)..];
            for &(_, source) in into.iter().take_while(|&&(target, _)| target == state) {
                let merged = ahead[source as usize] | ahead[state as usize];
                if std::mem::replace(&mut ahead[source as usize], merged) != merged {
                    changed.push(source);
                }
            }
        }
        ahead
    }

    #[inline]
    pub(super) fn free_arcs(&self, state: &State) -> &[Arc] {
        &self.arcs[state.first as usize..state.reading as usize]
    }

    #[inline]
    pub(super) fn reading_arcs(&self, state: &State) -> &[Arc] {
        &self.arcs[state.reading as usize..state.end as usize]
    }

    /// Where an arc of a state is among all arcs.
    #[inline]
    pub(super) fn arc_number(&self, state: usize, label: u32, target: usize) -> usize {
        let State { first, end, .. } = self.states[state];
        let own = &self.arcs[first as usize..end as usize];
        first as usize + own.partition_point(|arc| (arc.label, arc.target) < (label, target as u32))
    }

    /// Looks one word up.
    pub fn apply(&self, word: &str) -> Answers {
        let mut results = Results::default();
        self.search(word, &mut Scratch::default(), &mut results);
        Answers {
            results: results.iter().map(str::to_owned).collect(),
            weights: (0..results.len())
                .map(|number| results.weight(number))
                .collect(),
            cut: results.cut(),
        }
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
        let mut lattice = Lattice::new(self, word, &mut scratch.lattice);
        if let Some(ranking) = &self.ranking {
            return scratch
                .ranker
                .collect(&mut lattice, ranking, before, results);
        }
        let earlier = results.len();
        scratch
            .walk
            .collect(&mut lattice, results)
            .unwrap_or_else(|| {
                results.truncate(earlier);
                shortest::collect(&mut lattice, results)
            })
    }
}
