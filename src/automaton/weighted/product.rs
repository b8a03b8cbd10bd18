//! Constructions that run two networks side by side. The weights of both are added.

use super::{Weight, Weighted, explore_weighted};
use crate::automaton::{Network, StateId, Symbol};

const STARTS: (StateId, StateId) = (StateId::START, StateId::START);

impl Weighted {
    /// Both networks without `0:0` arcs and over one sigma.
    fn epsilon_free_pair(&self, other: &Weighted) -> (Weighted, Weighted) {
        self.remove_epsilons()
            .reconcile_with(&other.remove_epsilons())
    }

    /// What it costs to end here in `state` and in `other` in `other_state`.
    #[inline]
    pub(super) fn joint_final_weight(
        &self,
        state: StateId,
        other: &Weighted,
        other_state: StateId,
    ) -> Option<Weight> {
        Some(self.final_weight(state)? + other.final_weight(other_state)?)
    }

    /// `A & B`: the paths that both have.
    pub fn intersect(&self, other: &Weighted) -> Weighted {
        let (left, right) = self.epsilon_free_pair(other);
        explore_weighted(left.shape().sigma(), STARTS, |&(p, q), out| {
            for (arc, weight) in left.arcs(p) {
                for (met, more) in right.arcs_labelled(q, arc.label()) {
                    out.arc(
                        arc.upper,
                        arc.lower,
                        weight + more,
                        (arc.target, met.target),
                    );
                }
            }
            left.joint_final_weight(p, &right, q)
        })
    }

    /// `A - B`: the paths that `other` lacks, with their weights.
    pub fn minus(&self, other: &Network) -> Weighted {
        let kept = self.with_symbols(other.sigma());
        let removed = other.minimize().with_symbols(kept.shape().sigma());
        let start = (StateId::START, Some(StateId::START));
        explore_weighted(kept.shape().sigma(), start, |&(state, rival), out| {
            for (arc, weight) in kept.arcs(state) {
                let next = match arc.is_epsilon() {
                    true => rival,
                    false => rival.and_then(|rival| removed.step(rival, arc.upper, arc.lower)),
                };
                out.arc(arc.upper, arc.lower, weight, (arc.target, next));
            }
            let is_removed = rival.is_some_and(|rival| removed.is_final(rival));
            kept.final_weight(state).filter(|_| !is_removed)
        })
    }

    /// `A .x. B`, of the upper sides, aligned as [`Network::cross`] aligns them.
    pub fn cross(&self, other: &Weighted) -> Weighted {
        let pairs = self.shape().cross(other.shape());
        Weighted::from(&pairs).between(&self.upper(), &other.upper())
    }

    /// The paths whose upper string is in the language `upper` and whose lower string is in
    /// `lower`, with the weights that those give them added.
    pub fn between(&self, upper: &Weighted, lower: &Weighted) -> Weighted {
        let options = Default::default();
        (upper.remove_epsilons().compose_with(self, &options))
            .compose_with(&lower.remove_epsilons(), &options)
    }

    /// `A <> B`: every interleaving of a path of each.
    pub fn shuffle(&self, other: &Weighted) -> Weighted {
        let (left, right) = self.epsilon_free_pair(other);
        explore_weighted(left.shape().sigma(), STARTS, |&(p, q), out| {
            for (arc, weight) in left.arcs(p) {
                out.arc(arc.upper, arc.lower, weight, (arc.target, q));
            }
            for (arc, weight) in right.arcs(q) {
                out.arc(arc.upper, arc.lower, weight, (p, arc.target));
            }
            left.joint_final_weight(p, &right, q)
        })
    }

    /// `A/B`: paths of this network with paths of `other` put in anywhere, each adding its weight.
    pub fn ignore(&self, other: &Weighted) -> Weighted {
        let (host, guest) = self.epsilon_free_pair(other);
        let silent = Symbol::EPSILON;
        let start = (StateId::START, None);
        explore_weighted(host.shape().sigma(), start, |&(state, inner), out| {
            let Some(inner) = inner else {
                out.arc(silent, silent, Weight::ZERO, (state, Some(StateId::START)));
                for (arc, weight) in host.arcs(state) {
                    out.arc(arc.upper, arc.lower, weight, (arc.target, None));
                }
                return host.final_weight(state);
            };
            for (arc, weight) in guest.arcs(inner) {
                out.arc(arc.upper, arc.lower, weight, (state, Some(arc.target)));
            }
            if let Some(weight) = guest.final_weight(inner) {
                out.arc(silent, silent, weight, (state, None));
            }
            None
        })
    }
}
