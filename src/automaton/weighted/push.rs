//! Moving weights along paths, and changing them.

use super::distance::NegativeCycle;
use super::{Weight, Weighted};
use crate::automaton::{StateId, Transition};

impl Weighted {
    /// The same arcs with the weights that `arc_weight` and `final_weight` give them.
    pub fn reweight(
        &self,
        mut arc_weight: impl FnMut(StateId, Transition, Weight) -> Weight,
        mut final_weight: impl FnMut(StateId, Weight) -> Weight,
    ) -> Weighted {
        let shape = self.shape();
        let mut arcs = Vec::with_capacity(shape.arc_count());
        let mut finals = Vec::with_capacity(shape.state_count());
        for state in shape.states() {
            let own = self.arcs(state);
            arcs.extend(own.map(|(arc, weight)| arc_weight(state, arc, weight)));
            let end = self.final_weight(state);
            finals.push(end.map_or(Weight::NONE, |weight| final_weight(state, weight)));
        }
        Weighted::from_parts(shape.clone(), arcs, finals)
    }

    /// Adds `extra` to every path: on the way out of the start, unless a path can come back there.
    pub fn plus_weight(&self, extra: Weight) -> Weighted {
        let arcs = self.shape().all_arcs();
        let returns = arcs.iter().any(|arc| arc.target == StateId::START);
        let add = |wanted: bool, weight: Weight| if wanted { weight + extra } else { weight };
        self.reweight(
            |state, _, weight| add(!returns && state == StateId::START, weight),
            |state, weight| add(returns || state == StateId::START, weight),
        )
        .known_minimized(self.is_minimized())
    }

    /// A trim network in which the lightest way on from every state costs nothing, and the weight
    /// that this takes from each path (Mohri & Riley 2001).
    pub fn normalized(&self) -> Result<(Weighted, Weight), NegativeCycle> {
        let costs = self.costs_to_end()?;
        let onward = |state: StateId| costs[state.index()].unwrap_or_default().weight;
        let network = self.reweight(
            |state, arc, weight| weight + onward(arc.target) - onward(state),
            |state, weight| weight - onward(state),
        );
        Ok((network, onward(StateId::START)))
    }

    /// The same weighted paths, trim, with each weight as near to the start as it can be.
    pub fn push_to_start(&self) -> Weighted {
        let pushed = self.trim().normalized();
        let (network, least) = pushed.unwrap_or_else(|cycle| cycle.halt());
        network.plus_weight(least)
    }

    /// The same weighted paths, trim, with each weight as near to the end as it can be.
    pub fn push_to_end(&self) -> Weighted {
        let network = self.trim();
        let costs = (network.costs_from_start()).unwrap_or_else(|cycle| cycle.halt());
        let before = |state: StateId| costs[state.index()].unwrap_or_default().weight;
        network.reweight(
            |state, arc, weight| before(state) + weight - before(arc.target),
            |state, weight| before(state) + weight,
        )
    }
}
