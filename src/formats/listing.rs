//! A network renumbered for writing, so that a file depends on names and not on symbol numbers.

use std::sync::Arc;

use crate::automaton::weighted::{AnyNetwork, Weight};
use crate::automaton::{Network, StateId, Symbol, Symbols, Transition};

/// The symbol numbers of foma: these three, and then sigma in the order of its names.
pub(super) const SPECIAL: [Symbol; 3] = [Symbol::EPSILON, Symbol::UNKNOWN, Symbol::IDENTITY];

/// An arc under the numbers of a [`Listing`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    pub upper: usize,
    pub lower: usize,
    pub target: usize,
}

/// Symbols numbered by name, and states numbered breadth first.
#[derive(Debug)]
pub struct Listing<'n> {
    network: &'n Network,
    /// Each symbol and its name, by number.
    pub alphabet: Vec<(Symbol, Arc<str>)>,
    symbol_numbers: Vec<u32>,
    order: Vec<StateId>,
    state_numbers: Vec<u32>,
}

impl<'n> Listing<'n> {
    /// Numbers a network. States that cannot be reached come last.
    pub fn new(network: &'n Network, symbols: &Symbols) -> Self {
        const UNSEEN: u32 = u32::MAX;
        let named = SPECIAL
            .iter()
            .chain(network.sigma())
            .map(|&symbol| (symbol, symbols.name(symbol)));
        let mut alphabet: Vec<_> = named.collect();
        let mut symbol_numbers = vec![0; alphabet.last().map_or(0, |(last, _)| last.index() + 1)];
        alphabet[SPECIAL.len()..].sort_unstable_by(|a, b| a.1.cmp(&b.1));
        for (number, (symbol, _)) in (0..).zip(&alphabet) {
            symbol_numbers[symbol.index()] = number;
        }

        let mut order = Vec::with_capacity(network.state_count());
        let mut state_numbers = vec![UNSEEN; network.state_count()];
        let mut fresh = Vec::new();
        let mut expanded = 0;
        for root in network.states() {
            fresh.push((0, 0, root));
            loop {
                fresh.sort_unstable();
                for (_, _, state) in fresh.drain(..) {
                    if state_numbers[state.index()] == UNSEEN {
                        state_numbers[state.index()] = order.len() as u32;
                        order.push(state);
                    }
                }
                let Some(&state) = order.get(expanded) else {
                    break;
                };
                expanded += 1;
                let number = |symbol: Symbol| symbol_numbers[symbol.index()];
                let arcs = network
                    .arcs(state)
                    .iter()
                    .filter(|arc| state_numbers[arc.target.index()] == UNSEEN);
                fresh.extend(arcs.map(|arc| (number(arc.upper), number(arc.lower), arc.target)));
            }
        }
        Listing {
            network,
            alphabet,
            symbol_numbers,
            order,
            state_numbers,
        }
    }

    /// The numbers of the states.
    pub fn states(&self) -> std::ops::Range<usize> {
        0..self.order.len()
    }

    /// Whether a state is final.
    pub fn is_final(&self, state: usize) -> bool {
        self.network.is_final(self.order[state])
    }

    /// A state's arcs, sorted, in the memory of `buffer`.
    pub fn arcs<'b>(&self, state: usize, buffer: &'b mut Vec<Entry>) -> &'b [Entry] {
        buffer.clear();
        let arcs = self.network.arcs(self.order[state]);
        buffer.extend(arcs.iter().map(|arc| self.entry(arc)));
        // One wide comparison has no branch to mispredict.
        buffer.sort_unstable_by_key(|arc| {
            (arc.upper as u128) << 64 | (arc.lower as u128) << 32 | arc.target as u128
        });
        buffer
    }

    /// As [`Listing::arcs`], with the weights of `network`, whose shape was listed.
    pub fn weighted_arcs<'b>(
        &self,
        network: &AnyNetwork,
        state: usize,
        buffer: &'b mut Vec<(Entry, Weight)>,
    ) -> &'b [(Entry, Weight)] {
        buffer.clear();
        let arcs = network.arcs(self.order[state]);
        buffer.extend(arcs.map(|(arc, weight)| (self.entry(&arc), weight)));
        buffer.sort_unstable();
        buffer
    }

    /// The state of the network that has this number.
    pub fn state(&self, number: usize) -> StateId {
        self.order[number]
    }

    #[inline]
    fn entry(&self, arc: &Transition) -> Entry {
        Entry {
            upper: self.symbol_numbers[arc.upper.index()] as usize,
            lower: self.symbol_numbers[arc.lower.index()] as usize,
            target: self.state_numbers[arc.target.index()] as usize,
        }
    }

    /// The names of the symbols of sigma that are on no arc.
    pub fn unused(&self) -> impl Iterator<Item = &str> {
        let mut used = vec![false; self.symbol_numbers.len()];
        for arc in self.network.all_arcs() {
            used[arc.upper.index()] = true;
            used[arc.lower.index()] = true;
        }
        let sigma = self.alphabet[SPECIAL.len()..].iter();
        sigma
            .filter(move |(symbol, _)| !used[symbol.index()])
            .map(|(_, name)| &**name)
    }
}
