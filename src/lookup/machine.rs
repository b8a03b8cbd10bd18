//! A network compiled for lookup in one direction.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::labels::{END, JUNCTION, Labels, Lookahead};
use super::lattice::{self, Lattice};
use super::ranked::{Ranker, Ranking};
use super::walk::Walk;
use super::{Cut, Direction, Results, Style, Tokenizer, shortest};
use crate::automaton::weighted::{AnyNetwork, Weight};
use crate::automaton::{LabelMap, Network, StateId, Symbols, limits};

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
    /// The symbols that its own arcs read, with [`END`] if it is final and perhaps [`JUNCTION`].
    pub reads: Lookahead,
    /// Arcs that read nothing are `first..reading`. The others go on to the next state's first.
    first: u32,
    reading: u32,
}

impl State {
    #[inline]
    pub fn is_final(self) -> bool {
        self.reads & END != 0
    }

    /// Whether there is more than one way in. Only at such a state can two paths meet.
    #[inline]
    pub fn is_junction(self) -> bool {
        self.reads & JUNCTION != 0
    }
}

/// An immutable lookup machine, which threads can share.
#[derive(Debug)]
pub struct Machine {
    /// A number that no other machine has, by which a [`Scratch`] tells what it remembers apart.
    pub(super) identity: u64,
    /// One more than there are, to end the arcs of the last.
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
        Machine::taking(network.clone(), symbols, direction, style)
    }

    /// As [`Machine::new`]. If nothing else shares the network, its memory is used again.
    pub fn taking(network: Network, symbols: &Symbols, direction: Direction, style: Style) -> Self {
        let (labels, numbers) = Labels::new(&network, symbols, direction, style);
        let tokenizer = Tokenizer::new(&network, symbols, direction);
        Machine::assemble(network, labels, &numbers, tokenizer)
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
        let mut machine = Machine::assemble(shape.clone(), labels, &numbers, tokenizer);
        machine.ranking = Some(Ranking::new(&machine, network, &numbers, most));
        machine
    }

    fn assemble(
        network: Network,
        labels: Labels,
        numbers: &LabelMap<u32>,
        tokenizer: Tokenizer,
    ) -> Self {
        static MACHINES: AtomicU64 = AtomicU64::new(1);
        let (offsets, arcs, finals) = network.into_rows().into_parts();
        let mut ways_in = vec![0u8; finals.len()];
        ways_in[StateId::START.index()] = 1;
        // Both kinds of arc have one size, so this happens in place.
        let mut arcs: Vec<Arc> = (arcs.into_iter())
            .map(|arc| {
                let ways = &mut ways_in[arc.target.index()];
                *ways = ways.saturating_add(1);
                Arc {
                    ahead: 0,
                    label: numbers.get(&arc),
                    target: arc.target.index() as u32,
                }
            })
            .collect();
        let reads: Vec<Lookahead> = labels.all.iter().map(|label| label.reads).collect();
        limits::reserve(offsets.len() * size_of::<State>());
        let compile = |(state, &first): (usize, &u32)| {
            let end = offsets.get(state + 1).copied().unwrap_or(first);
            let own = &mut arcs[first as usize..end as usize];
            limits::spend(own.len());
            own.sort_unstable_by_key(|arc| {
                u64::from(arc.label) << u32::BITS | u64::from(arc.target)
            });
            let mut compiled = State {
                reads: if finals.get(state) == Some(&true) {
                    END
                } else {
                    0
                },
                first,
                reading: first,
            };
            if ways_in.get(state).is_some_and(|&ways| ways > 1) {
                compiled.reads |= JUNCTION;
            }
            for arc in own {
                compiled.reads |= reads[arc.label as usize];
                compiled.reading += u32::from(arc.label < labels.free);
            }
            compiled
        };
        let states = offsets.iter().enumerate().map(compile).collect();
        drop((offsets, finals, ways_in));
        let mut machine = Machine {
            identity: MACHINES.fetch_add(1, Relaxed),
            states,
            arcs,
            labels,
            tokenizer,
            ranking: None,
        };
        let ahead = machine.lookaheads();
        for arc in &mut machine.arcs {
            arc.ahead = ahead[arc.target as usize];
        }
        machine
    }

    /// What each state can read next: its own symbols, spread backwards over the free arcs.
    fn lookaheads(&self) -> Vec<Lookahead> {
        /// Free arcs seldom form long chains, so a few passes over them all nearly always suffice.
        const PASSES: usize = 12;
        let own = |state: &State| state.reads & !JUNCTION;
        let mut ahead: Vec<Lookahead> = self.states.iter().map(own).collect();
        let mut free: Vec<(u32, u32)> = Vec::new();
        for (source, state) in (0..).zip(&self.states) {
            free.extend(self.free_arcs(state).iter().map(|arc| (arc.target, source)));
        }
        let mut spread = |&(target, source): &(u32, u32)| {
            let merged = ahead[source as usize] | ahead[target as usize];
            std::mem::replace(&mut ahead[source as usize], merged) != merged
        };
        // Most arcs lead to later states.
        if (0..PASSES).all(|_| free.iter().rev().filter(|arc| spread(arc)).count() > 0) {
            free.sort_unstable();
            let mut changed: Vec<u32> = free.iter().map(|&(target, _)| target).collect();
            changed.dedup();
            while let Some(state) = changed.pop() {
                limits::checkpoint();
                let into = &free[free.partition_point(|&(target, _)| target < state)..];
                let into = into.iter().take_while(|&&(target, _)| target == state);
                changed.extend(into.filter(|arc| spread(arc)).map(|&(_, source)| source));
            }
        }
        ahead
    }

    #[inline]
    pub(super) fn free_arcs(&self, state: &State) -> &[Arc] {
        &self.arcs[state.first as usize..state.reading as usize]
    }

    #[inline]
    pub(super) fn reading_arcs(&self, state: usize) -> &[Arc] {
        &self.arcs[self.states[state].reading as usize..self.states[state + 1].first as usize]
    }

    /// Where an arc of a state is among all arcs.
    #[inline]
    pub(super) fn arc_number(&self, state: usize, label: u32, target: usize) -> usize {
        let (first, end) = (self.states[state].first, self.states[state + 1].first);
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
