//! Three ways to make a weighted network: state after state, arc by arc in any order, or from a
//! transition function. Of arcs that differ only in weight, each keeps the lightest.

use std::hash::Hash;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Weight, Weighted};
use crate::automaton::{Network, Rows, StateId, Symbol, Transition, limits};

/// States written in order, each with all its arcs.
#[derive(Debug, Default)]
pub struct WeightedRows {
    rows: Rows,
    weights: Vec<Weight>,
    finals: Vec<Weight>,
    /// The arcs of the state being written.
    pending: Vec<(Transition, Weight)>,
}

impl WeightedRows {
    /// No states yet, and room for this many.
    pub fn with_capacity(states: usize, arcs: usize) -> WeightedRows {
        WeightedRows {
            rows: Rows::with_capacity(states, arcs),
            weights: Vec::with_capacity(arcs),
            finals: Vec::with_capacity(states),
            pending: Vec::new(),
        }
    }

    /// Adds an arc to the state being written.
    #[inline]
    pub fn push(&mut self, arc: Transition, weight: Weight) {
        self.pending.push((arc, weight));
    }

    /// Ends the state being written. It is final if it has a weight.
    #[inline]
    pub fn end_state(&mut self, final_weight: Option<Weight>) {
        let pending = &mut self.pending;
        if !pending.is_sorted_by(|a, b| a.0.label() < b.0.label()) {
            pending.sort_unstable_by_key(|&(arc, weight)| (arc.label(), arc.target, weight));
            pending.dedup_by_key(|&mut (arc, _)| arc);
        }
        self.rows.extend(pending.iter().map(|&(arc, _)| arc));
        self.weights
            .extend(pending.iter().map(|&(_, weight)| weight));
        pending.clear();
        self.rows.end_sorted_state(final_weight.is_some());
        self.finals.push(final_weight.unwrap_or(Weight::NONE));
    }

    /// The number of states ended so far.
    #[inline]
    pub fn state_count(&self) -> usize {
        self.finals.len()
    }

    /// Whether a state that was ended has just this final weight and these sorted arcs.
    #[inline]
    pub(super) fn has_state(
        &self,
        state: StateId,
        final_weight: Option<Weight>,
        arcs: &[(Transition, Weight)],
    ) -> bool {
        let own = self
            .rows
            .arcs(state)
            .iter()
            .zip(&self.weights[self.rows.arc_range(state)]);
        own.len() == arcs.len()
            && own
                .zip(arcs)
                .all(|((&arc, &weight), &other)| (arc, weight) == other)
            && self.finals[state.index()].if_some() == final_weight
    }

    /// The network of these states, whose sigma is `declared` and the symbols on the arcs.
    /// Every target must be a state that was ended.
    pub fn finish(self, declared: impl IntoIterator<Item = Symbol>) -> Weighted {
        self.finish_by(|rows| rows.finish(declared))
    }

    /// `sigma` must be sorted and hold every concrete symbol on the arcs.
    pub(super) fn finish_under(self, sigma: Arc<[Symbol]>) -> Weighted {
        self.finish_by(|rows| Network::from_rows(rows, sigma))
    }

    fn finish_by(mut self, shape: impl FnOnce(Rows) -> Network) -> Weighted {
        if self.finals.is_empty() {
            self.end_state(None);
        }
        self.weights.shrink_to_fit();
        self.finals.shrink_to_fit();
        Weighted::from_parts(shape(self.rows), self.weights, self.finals)
    }
}

/// Collects states and arcs in any order. It begins with the start state.
#[derive(Debug)]
pub struct WeightedBuilder {
    arcs: Vec<(StateId, Transition, Weight)>,
    finals: Vec<Weight>,
    declared: Vec<Symbol>,
}

impl Default for WeightedBuilder {
    fn default() -> Self {
        WeightedBuilder {
            arcs: Vec::new(),
            finals: vec![Weight::NONE],
            declared: Vec::new(),
        }
    }
}

impl From<&Network> for WeightedBuilder {
    /// Begins with the states, arcs and sigma of a network, under their numbers.
    fn from(network: &Network) -> Self {
        let leaving = |state| {
            network
                .arcs(state)
                .iter()
                .map(move |&arc| (state, arc, Weight::ZERO))
        };
        let end = |state| {
            if network.is_final(state) {
                Weight::ZERO
            } else {
                Weight::NONE
            }
        };
        WeightedBuilder {
            arcs: network.states().flat_map(leaving).collect(),
            finals: network.states().map(end).collect(),
            declared: network.sigma().to_vec(),
        }
    }
}

impl WeightedBuilder {
    /// A builder that holds just [`StateId::START`].
    pub fn new() -> Self {
        Self::default()
    }

    /// A new state, not final.
    pub fn add_state(&mut self) -> StateId {
        limits::checkpoint();
        self.finals.push(Weight::NONE);
        StateId::new(limits::fit_u32(self.finals.len()) as usize - 1)
    }

    /// The number of states so far.
    pub fn state_count(&self) -> usize {
        self.finals.len()
    }

    /// Adds an arc between two existing states.
    pub fn add_arc(&mut self, source: StateId, arc: Transition, weight: Weight) {
        limits::checkpoint();
        self.arcs.push((source, arc, weight));
    }

    /// Adds a `0:0` arc.
    pub fn add_epsilon(&mut self, source: StateId, target: StateId, weight: Weight) {
        let arc = Transition::new(Symbol::EPSILON, Symbol::EPSILON, target);
        self.add_arc(source, arc, weight);
    }

    /// Makes a state final. If it already is, the lighter weight stays.
    pub fn set_final(&mut self, state: StateId, weight: Weight) {
        let known = &mut self.finals[state.index()];
        *known = weight.min(*known);
    }

    /// Puts a symbol in sigma, so that the open arcs do not cover it.
    pub fn declare(&mut self, symbol: Symbol) {
        self.declared.push(symbol);
    }

    /// Adds a copy of `network` whose paths lead from `source` to `target`. An open network must
    /// already know every symbol of the result: see [`Weighted::with_symbols`].
    pub fn splice(&mut self, source: StateId, network: &Weighted, target: StateId) {
        let base = self.state_count();
        let moved = |state: StateId| StateId::new(base + state.index());
        self.declared.extend(network.shape().sigma());
        self.add_epsilon(source, moved(StateId::START), Weight::ZERO);
        for state in network.shape().states() {
            let copy = self.add_state();
            for (arc, weight) in network.arcs(state) {
                self.add_arc(copy, arc.to(moved(arc.target)), weight);
            }
            if let Some(weight) = network.final_weight(state) {
                self.add_epsilon(copy, target, weight);
            }
        }
    }

    /// The network exactly as it was given, neither trimmed nor determinized.
    pub fn finish(mut self) -> Weighted {
        self.arcs.sort_by_key(|&(source, _, _)| source);
        let mut rows = WeightedRows::with_capacity(self.finals.len(), self.arcs.len());
        let mut arcs = self.arcs.into_iter().peekable();
        for (index, end) in self.finals.into_iter().enumerate() {
            while let Some((_, arc, weight)) = arcs.next_if(|arc| arc.0.index() == index) {
                rows.push(arc, weight);
            }
            rows.end_state(end.if_some());
        }
        rows.finish(self.declared)
    }
}

/// Receives the arcs of the state being explored.
pub struct WeightedSuccessors<K> {
    keys: IndexSet<K, FxBuildHasher>,
    rows: WeightedRows,
}

impl<K: Hash + Eq> WeightedSuccessors<K> {
    /// Adds an arc to the state that `next` stands for.
    #[inline]
    pub fn arc(&mut self, upper: Symbol, lower: Symbol, weight: Weight, next: K) {
        limits::reserve_member(&self.keys);
        let target = StateId::new(self.keys.insert_full(next).0);
        self.rows
            .push(Transition::new(upper, lower, target), weight);
    }
}

/// Calls `visit` once for each key reachable from `start`; it adds that state's arcs and gives its
/// final weight, if it has one. Sigma is `sigma` together with the symbols on the arcs.
pub fn explore_weighted<K: Hash + Eq + Clone>(
    sigma: &[Symbol],
    start: K,
    mut visit: impl FnMut(&K, &mut WeightedSuccessors<K>) -> Option<Weight>,
) -> Weighted {
    let mut out = WeightedSuccessors {
        keys: IndexSet::from_iter([start]),
        rows: WeightedRows::default(),
    };
    while let Some(key) = out.keys.get_index(out.rows.state_count()).cloned() {
        let final_weight = visit(&key, &mut out);
        out.rows.end_state(final_weight);
    }
    out.rows.finish(sigma.iter().copied())
}
