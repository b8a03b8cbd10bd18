//! The weighted network.

use std::sync::Arc;

use super::{Weight, WeightedRows};
use crate::automaton::limits::Charge;
use crate::automaton::{Network, StateId, Symbol, Transition};

#[derive(Debug)]
struct Weights {
    /// In the order of [`Network::all_arcs`].
    arcs: Vec<Weight>,
    /// [`Weight::NONE`] for a state that is not final.
    finals: Vec<Weight>,
    _charge: Charge,
}

/// A network with a weight on each arc and each final state. Cloning shares the arrays.
#[derive(Clone, Debug)]
pub struct Weighted {
    shape: Network,
    weights: Arc<Weights>,
    /// Whether [`Weighted::minimize`] has nothing left to do.
    minimized: bool,
}

impl From<&Network> for Weighted {
    /// The network with zero for every weight.
    fn from(shape: &Network) -> Weighted {
        let end = |state| match shape.is_final(state) {
            true => Weight::ZERO,
            false => Weight::NONE,
        };
        let arcs = vec![Weight::ZERO; shape.arc_count()];
        Weighted::from_parts(shape.clone(), arcs, shape.states().map(end).collect())
            .known_minimized(shape.is_minimal())
    }
}

impl Weighted {
    pub(super) fn from_parts(shape: Network, arcs: Vec<Weight>, finals: Vec<Weight>) -> Weighted {
        debug_assert_eq!(arcs.len(), shape.arc_count());
        debug_assert_eq!(finals.len(), shape.state_count());
        Weighted {
            shape,
            weights: Arc::new(Weights {
                _charge: Charge::new(size_of::<Weight>() * (arcs.len() + finals.len())),
                arcs,
                finals,
            }),
            minimized: false,
        }
    }

    /// The empty string, with this weight.
    pub fn constant(weight: Weight) -> Weighted {
        Weighted::from_parts(Network::epsilon(), Vec::new(), vec![weight]).known_minimized(true)
    }

    pub(super) fn known_minimized(mut self, minimized: bool) -> Weighted {
        self.minimized = minimized;
        self
    }

    /// The same arcs and weights under another sigma.
    pub(super) fn under_sigma(&self, sigma: Arc<[Symbol]>) -> Weighted {
        Weighted {
            shape: self.shape.under_sigma(sigma),
            ..self.clone()
        }
    }

    /// The states, arcs and sigma. Paths that differ only in weight keep it from being minimal.
    #[inline]
    pub fn shape(&self) -> &Network {
        &self.shape
    }

    /// The weights of the arcs that leave a state, in the order of [`Network::arcs`].
    #[inline]
    pub fn weights(&self, state: StateId) -> &[Weight] {
        &self.weights.arcs[self.shape.rows().arc_range(state)]
    }

    /// The weights of all arcs, in the order of [`Network::all_arcs`].
    #[inline]
    pub fn all_weights(&self) -> &[Weight] {
        &self.weights.arcs
    }

    /// The arcs that leave a state, each with its weight.
    #[inline]
    pub fn arcs(
        &self,
        state: StateId,
    ) -> impl DoubleEndedIterator<Item = (Transition, Weight)> + Clone + '_ {
        let arcs = self.shape.arcs(state).iter().zip(self.weights(state));
        arcs.map(|(&arc, &weight)| (arc, weight))
    }

    /// Those of [`Weighted::arcs`] that have this [`Transition::label`].
    #[inline]
    pub fn arcs_labelled(
        &self,
        state: StateId,
        label: u64,
    ) -> impl Iterator<Item = (Transition, Weight)> + '_ {
        let arcs = self.shape.arcs(state);
        let first = arcs.partition_point(|arc| arc.label() < label);
        let from_first = arcs[first..].iter().zip(&self.weights(state)[first..]);
        from_first.map_while(move |(&arc, &weight)| (arc.label() == label).then_some((arc, weight)))
    }

    /// What it costs to end in a state, if it is final.
    #[inline]
    pub fn final_weight(&self, state: StateId) -> Option<Weight> {
        self.weights.finals[state.index()].if_some()
    }

    /// Whether the network is known to be as small as [`Weighted::minimize`] can make it.
    pub fn is_minimized(&self) -> bool {
        self.minimized
    }

    /// Whether every weight is zero.
    pub fn is_weightless(&self) -> bool {
        let Weights { arcs, finals, .. } = &*self.weights;
        let ends = finals.iter().filter_map(|weight| weight.if_some());
        ends.chain(arcs.iter().copied())
            .all(|weight| weight == Weight::ZERO)
    }

    /// Keeps only the states that are on some path, numbered breadth first.
    pub fn trim(&self) -> Weighted {
        if self.minimized {
            return self.clone();
        }
        let live = self.shape.live_states();
        self.breadth_first(StateId::START, |state| live[state.index()])
    }

    /// Copies the states that `start` reaches through those that it `keeps`, numbering them as they
    /// are met. Each that it keeps must lead to a final state.
    pub(super) fn breadth_first(
        &self,
        start: StateId,
        keeps: impl Fn(StateId) -> bool,
    ) -> Weighted {
        let shape = &self.shape;
        let mut rows = WeightedRows::with_capacity(shape.state_count(), shape.arc_count());
        let mut numbers = vec![StateId::NONE; shape.state_count()];
        numbers[start.index()] = StateId::START;
        let mut queue = Vec::from_iter(keeps(start).then_some(start));
        while let Some(&state) = queue.get(rows.state_count()) {
            for (arc, weight) in self.arcs(state).filter(|(arc, _)| keeps(arc.target)) {
                let number = &mut numbers[arc.target.index()];
                if *number == StateId::NONE {
                    *number = StateId::new(queue.len());
                    queue.push(arc.target);
                }
                rows.push(arc.to(*number), weight);
            }
            rows.end_state(self.final_weight(state));
        }
        let mut trim = rows.finish_under(shape.shared_sigma());
        trim.shape = trim.shape.known_trim();
        trim
    }

    /// Whether both have the same states under the same numbers, with the same arcs and weights.
    pub(super) fn is_identical(&self, other: &Weighted) -> bool {
        let (ours, theirs) = (&self.weights, &other.weights);
        self.shape.rows() == other.shape.rows()
            && ours.arcs == theirs.arcs
            && ours.finals == theirs.finals
    }
}
