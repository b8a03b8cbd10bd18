//! Weighted minimization (Mohri 1997): determinize, push the weights to the start, and then merge
//! states as if each label and its weight were one symbol.

use hashbrown::HashTable;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Weight, Weighted, WeightedRows};
use crate::automaton::register::mix;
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
        let Some(network) = self.try_determinize() else {
            return self.minimize_encoded();
        };
        if !network.shape().is_final(StateId::START) && network.shape().arc_count() == 0 {
            return Weighted::from(&Network::empty());
        }
        let order = network.shape().acyclic_prefix();
        if order.len() < network.shape().state_count() {
            return network.minimize_encoded();
        }
        let mut register = AcyclicRegister::default();
        let mut classes = vec![(StateId::NONE, Weight::ZERO); order.len()];
        let mut arcs = Vec::new();
        for &state in order.iter().rev() {
            arcs.clear();
            arcs.extend(network.arcs(state).map(|(arc, weight)| {
                let (class, onward) = classes[arc.target.index()];
                (arc.to(class), weight + onward)
            }));
            classes[state.index()] = register.intern(network.final_weight(state), &mut arcs);
        }
        let sigma = network.shape().sigma();
        register.finish(classes[StateId::START.index()], sigma)
    }

    /// Pushes the weights if it can, and minimizes with a code for each label and weight.
    pub(super) fn minimize_encoded(&self) -> Weighted {
        let network = self.remove_epsilons();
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
    fn in_canonical_form(&self, start: StateId, least: Weight) -> Weighted {
        let network = self.breadth_first(start, |_| true).known_minimized(true);
        match least {
            Weight::ZERO => network,
            _ => network.plus_weight(least),
        }
    }
}

/// The states of an acyclic network, no two alike but for a constant. Each is added after the
/// targets of its arcs, so pushing and merging take one pass (Revuz 1992).
#[derive(Default)]
pub(super) struct AcyclicRegister {
    arcs: Vec<(Transition, Weight)>,
    /// For each state, where its arcs end and its final weight.
    states: Vec<(u32, Weight)>,
    /// Each state, with half of its hash so that growing and most misses read no arcs.
    table: HashTable<(u32, StateId)>,
}

impl AcyclicRegister {
    /// The state with these sorted arcs once their least weight is taken out, and that weight.
    /// It must be final or have an arc.
    #[inline]
    pub fn intern(
        &mut self,
        final_weight: Option<Weight>,
        arcs: &mut [(Transition, Weight)],
    ) -> (StateId, Weight) {
        limits::checkpoint();
        let least = arcs.iter().map(|&(_, weight)| weight);
        let least = least.fold(final_weight.unwrap_or(Weight::NONE), Weight::min);
        let final_weight = final_weight.map_or(Weight::NONE, |weight| weight - least);
        let mut hash = final_weight.bits();
        for (arc, weight) in arcs.iter_mut() {
            *weight = *weight - least;
            hash = mix(
                hash ^ arc.label(),
                weight.bits().rotate_left(32) ^ arc.target.index() as u64,
            );
        }
        let half = (hash ^ hash >> 32) as u32;
        let spread = |half: u32| u64::from(half) << 32 | u64::from(half);
        let (known_arcs, states) = (&self.arcs, &self.states);
        let is_same = |&(other, state): &(u32, StateId)| {
            other == half
                && states[state.index()].1 == final_weight
                && known_arcs[arc_range(states, state.index())] == *arcs
        };
        let fresh = StateId::new(states.len());
        let entry = (self.table).entry(spread(half), is_same, |&(half, _)| spread(half));
        let state = entry.or_insert((half, fresh)).get().1;
        if state == fresh {
            self.arcs.extend_from_slice(arcs);
            let end = limits::fit_u32(self.arcs.len());
            self.states.push((end, final_weight));
        }
        (state, least)
    }

    /// The minimal network that begins at what [`AcyclicRegister::intern`] gave.
    pub fn finish(self, (start, least): (StateId, Weight), sigma: &[Symbol]) -> Weighted {
        let mut rows = WeightedRows::with_capacity(self.states.len(), self.arcs.len());
        for (state, &(_, final_weight)) in self.states.iter().enumerate() {
            for &(arc, weight) in &self.arcs[arc_range(&self.states, state)] {
                rows.push(arc, weight);
            }
            rows.end_state(final_weight.if_some());
        }
        drop(self);
        let merged = rows.finish(sigma.iter().copied());
        merged.in_canonical_form(start, least)
    }
}

#[inline]
fn arc_range(states: &[(u32, Weight)], state: usize) -> std::ops::Range<usize> {
    let first = state.checked_sub(1).map_or(0, |before| states[before].0);
    first as usize..states[state].0 as usize
}
