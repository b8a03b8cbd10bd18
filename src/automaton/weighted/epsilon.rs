//! Weighted `0:0` arcs: following them, and removing them (Mohri 2002).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::distance::{self, Cost};
use super::{Weight, Weighted, WeightedRows};
use crate::automaton::{StateId, Transition};

/// A state, and what it cost to get there.
pub(super) type Reached = (StateId, Weight);

/// Closes sets of states under `0:0` arcs.
pub(super) struct Closure<'a> {
    network: &'a Weighted,
    /// For each state the least weight of `0:0` arcs that leave it in a row. Adding it to the
    /// search's priorities makes negative arcs safe for Dijkstra's algorithm (Johnson 1977).
    potentials: Vec<Weight>,
    closed: Vec<bool>,
    queue: BinaryHeap<Reverse<(Weight, Reached)>>,
}

impl<'a> Closure<'a> {
    /// `network` must be trim. Halts if it has a negative cycle of `0:0` arcs.
    pub fn new(network: &'a Weighted) -> Self {
        let shape = network.shape();
        let silent = || {
            let edges = shape.all_arcs().iter().zip(network.edges());
            edges.filter_map(|(arc, edge)| arc.is_epsilon().then_some(edge))
        };
        let mut potentials = Vec::new();
        if silent().any(|edge| edge.cost.weight < Weight::ZERO) {
            let anywhere = vec![Some(Cost::default()); shape.state_count()];
            let costs = distance::to_ends(silent().collect(), anywhere)
                .unwrap_or_else(|cycle| cycle.halt());
            potentials.extend(costs.iter().flatten().map(|cost| cost.weight));
        }
        Closure {
            network,
            potentials,
            closed: vec![false; shape.state_count()],
            queue: BinaryHeap::new(),
        }
    }

    /// Closes `states`, which must be distinct and sorted, and keeps them so. A state that is not
    /// final and has only `0:0` arcs is left out: it would make equal sets look different.
    #[inline]
    pub fn close(&mut self, states: &mut Vec<Reached>) {
        let shape = self.network.shape();
        let has_epsilon = |state| (shape.arcs(state).first()).is_some_and(Transition::is_epsilon);
        if states.iter().any(|&(state, _)| has_epsilon(state)) {
            self.follow_epsilons(states);
        }
    }

    fn follow_epsilons(&mut self, states: &mut Vec<Reached>) {
        let network = self.network;
        states.drain(..).for_each(|reached| self.enqueue(reached));
        while let Some(Reverse((_, (state, weight)))) = self.queue.pop() {
            if std::mem::replace(&mut self.closed[state.index()], true) {
                continue;
            }
            states.push((state, weight));
            for (arc, more) in network.arcs(state).take_while(|(arc, _)| arc.is_epsilon()) {
                self.enqueue((arc.target, weight + more));
            }
        }
        states.retain(|&(state, _)| {
            self.closed[state.index()] = false;
            let last = network.shape().arcs(state).last();
            network.shape().is_final(state) || last.is_some_and(|arc| !arc.is_epsilon())
        });
        states.sort_unstable();
    }

    fn enqueue(&mut self, (state, weight): Reached) {
        let potential = self.potentials.get(state.index()).copied();
        let priority = weight + potential.unwrap_or_default();
        self.queue.push(Reverse((priority, (state, weight))));
    }
}

impl Weighted {
    /// The same weighted paths without `0:0` arcs; trimmed, but not determinized.
    pub fn remove_epsilons(&self) -> Weighted {
        let network = self.trim();
        let shape = network.shape();
        if !shape.all_arcs().iter().any(Transition::is_epsilon) {
            return network;
        }
        let mut closure = Closure::new(&network);
        // A state that only `0:0` arcs lead to goes away, and its closure may be large.
        let mut stays = vec![false; shape.state_count()];
        stays[StateId::START.index()] = true;
        for arc in shape.all_arcs().iter().filter(|arc| !arc.is_epsilon()) {
            stays[arc.target.index()] = true;
        }
        let mut rows = WeightedRows::default();
        let mut members = Vec::new();
        for state in shape.states() {
            members.clear();
            members.extend(stays[state.index()].then_some((state, Weight::ZERO)));
            closure.close(&mut members);
            for (arc, weight) in network.labelled_arcs(&members) {
                rows.push(arc, weight);
            }
            rows.end_state(network.least_final_weight(&members));
        }
        rows.finish_under(shape.shared_sigma()).trim()
    }

    /// The arcs other than `0:0` that leave these states, with the cost of getting there added.
    #[inline]
    pub(super) fn labelled_arcs<'a>(
        &'a self,
        members: &'a [Reached],
    ) -> impl Iterator<Item = (Transition, Weight)> + 'a {
        members.iter().flat_map(|&(state, before)| {
            let arcs = self.arcs(state).skip_while(|(arc, _)| arc.is_epsilon());
            arcs.map(move |(arc, weight)| (arc, before + weight))
        })
    }

    /// The least that it costs to end in one of these states.
    #[inline]
    pub(super) fn least_final_weight(&self, members: &[Reached]) -> Option<Weight> {
        let ending = |&(state, before): &Reached| Some(before + self.final_weight(state)?);
        members.iter().filter_map(ending).min()
    }
}
