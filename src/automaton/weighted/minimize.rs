//! Weighted minimization (Mohri 1997): determinize, push the weights to the start, and then merge
//! states as if each label and its weight were one symbol.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::register::AcyclicRegister;
use super::{Weight, Weighted, WeightedRows};
use crate::automaton::{Network, Rows, StateId, Symbol, Transition, limits};

/// The label that stands for ending in a state. No arc has it once epsilons are removed.
const ENDING: (Symbol, Symbol) = (Symbol::EPSILON, Symbol::EPSILON);
/// Codes are symbols from here on, past the reserved ones.
const FIRST_CODE: usize = Symbol::BOUNDARY.index() + 1;

impl Weighted {
    /// The minimal deterministic network with the same weighted paths. One that cannot be
    /// determinized, or has a negative cycle, is made as small as its weights allow where they lie.
    pub fn minimize(&self) -> Weighted {
        if self.is_minimized() {
            return self.clone();
        }
        if self.shape().is_deterministic() {
            return self
                .minimize_acyclic()
                .unwrap_or_else(|| self.minimize_encoded());
        }
        match self.try_determinize() {
            Some(deterministic) => deterministic.minimize(),
            None => self.minimize_encoded(),
        }
    }

    /// Minimizes a deterministic network in one backward pass, unless it has a cycle.
    fn minimize_acyclic(&self) -> Option<Weighted> {
        let order = self.shape().acyclic_prefix();
        if order.len() < self.shape().state_count() {
            return None;
        }
        let mut register = AcyclicRegister::default();
        // A state that leads to no final one keeps the class `NONE`.
        let mut classes = limits::table((StateId::NONE, Weight::ZERO), order.len());
        let mut arcs = Vec::new();
        for state in order.into_iter().rev() {
            arcs.clear();
            arcs.extend(self.arcs(state).filter_map(|(arc, weight)| {
                let (class, onward) = classes[arc.target.index()];
                (class != StateId::NONE).then(|| (arc.to(class), weight + onward))
            }));
            if self.shape().is_final(state) || !arcs.is_empty() {
                classes[state.index()] = register.intern(self.final_weight(state), &mut arcs);
            }
        }
        let start = std::mem::take(&mut classes)[StateId::START.index()];
        Some(match start {
            (StateId::NONE, _) => Weighted::from(&Network::empty()),
            _ => register.finish(start, self.shape().sigma()),
        })
    }

    /// Pushes the weights if it can, and minimizes with a code for each label and weight.
    pub(super) fn minimize_encoded(&self) -> Weighted {
        let network = self.remove_epsilons();
        if network.shape().is_empty() {
            return Weighted::from(&Network::empty());
        }
        let (network, least) = (network.normalized()).unwrap_or((network, Weight::ZERO));
        let mut codes: IndexSet<((Symbol, Symbol), Weight), FxBuildHasher> = IndexSet::default();
        let mut encode = |label, weight, target| {
            let code = Symbol::from_index(FIRST_CODE + codes.insert_full((label, weight)).0);
            Transition::new(code, code, target)
        };
        let shape = network.shape();
        let end = StateId::new(shape.state_count());
        let mut rows = Rows::with_capacity(end.index() + 1, shape.arc_count());
        for state in shape.states() {
            let arcs = network.arcs(state);
            rows.extend(
                arcs.map(|(arc, weight)| encode((arc.upper, arc.lower), weight, arc.target)),
            );
            let ending = network.final_weight(state);
            rows.extend(ending.map(|weight| encode(ENDING, weight, end)));
            rows.end_state(false);
        }
        rows.end_state(true);
        let sigma = shape.shared_sigma();
        drop(network);
        let encoded = rows.finish([]).into_minimal();

        let mut rows = WeightedRows::with_capacity(encoded.state_count(), encoded.arc_count());
        for state in encoded.states() {
            let mut final_weight = Weight::NONE;
            for arc in encoded.arcs(state) {
                match codes[arc.upper.index() - FIRST_CODE] {
                    (ENDING, weight) => final_weight = final_weight.min(weight),
                    ((upper, lower), weight) => {
                        rows.push(Transition::new(upper, lower, arc.target), weight)
                    }
                }
            }
            rows.end_state(final_weight.if_some());
        }
        rows.finish_under(sigma)
            .in_canonical_form(StateId::START, least)
    }

    /// Numbers a pushed and merged network from `start`, and gives back what pushing took.
    pub(super) fn in_canonical_form(&self, start: StateId, least: Weight) -> Weighted {
        let network = self.breadth_first(start, |_| true).known_minimized(true);
        match least {
            Weight::ZERO => network,
            _ => network.plus_weight(least),
        }
    }
}
