//! Whether two networks give every path the same weight.
//!
//! That is undecidable in general (Krob 1994). Minimal deterministic networks are equal exactly
//! when their arrays are. Others are determinized side by side, for as long as a budget allows.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::determinize::take_least;
use super::epsilon::Reached;
use super::{Weight, Weighted};
use crate::automaton::{StateId, Symbol, Transition, limits};

/// The outcome of [`Weighted::compare`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// They have the same paths with the same weights.
    Same,
    /// They differ on this path, which is a shortest one.
    Different {
        /// The labels of the path.
        labels: Vec<(Symbol, Symbol)>,
        /// Its weight in each network, or `None` in one that lacks it.
        weights: [Option<Weight>; 2],
    },
    /// No difference was found, but the search did not end.
    Undecided,
}

/// How a set of states was first reached.
struct Origin {
    parent: usize,
    label: (Symbol, Symbol),
    /// What was taken out of the residuals on the way.
    weight: Weight,
}

impl Weighted {
    /// Compares the weighted paths. Relations whose epsilons are aligned differently differ.
    pub fn compare(&self, other: &Weighted) -> Comparison {
        let (left, right) = self.minimize().reconcile_with(&other.minimize());
        if left.is_identical(&right) {
            return Comparison::Same;
        }
        let mut budget = left.work_budget() + right.work_budget();
        // A set holds states of both: those of `right` are numbered after those of `left`.
        let offset = left.shape().state_count();
        let shifted = |state: StateId| StateId::new(state.index() + offset);
        let start = [StateId::START, shifted(StateId::START)].map(|state| (state, Weight::ZERO));
        let mut sets: IndexMap<Vec<Reached>, Option<Origin>, FxBuildHasher> =
            IndexMap::from_iter([(start.to_vec(), None)]);
        let mut next = 0;
        while let Some((set, origin)) = sets.get_index(next) {
            limits::checkpoint();
            let before = origin.as_ref().map_or(Weight::ZERO, |origin| origin.weight);
            let (ours, theirs) = set.split_at(set.partition_point(|one| one.0.index() < offset));
            let unshifted =
                |&(state, weight): &Reached| (StateId::new(state.index() - offset), weight);
            let theirs: Vec<Reached> = theirs.iter().map(unshifted).collect();
            let weights = [
                left.least_final_weight(ours),
                right.least_final_weight(&theirs),
            ];
            if weights[0] != weights[1] {
                let origins =
                    std::iter::successors(origin.as_ref(), |last| sets[last.parent].as_ref());
                let mut labels: Vec<_> = origins.map(|origin| origin.label).collect();
                labels.reverse();
                let weights = weights.map(|weight| Some(before + weight?));
                return Comparison::Different { labels, weights };
            }
            let moved = |(arc, weight): (Transition, Weight)| (arc.to(shifted(arc.target)), weight);
            let mut arcs: Vec<_> = left.labelled_arcs(ours).collect();
            arcs.extend(right.labelled_arcs(&theirs).map(moved));
            let Some(left_over) = budget.checked_sub(arcs.len()) else {
                return Comparison::Undecided;
            };
            budget = left_over;
            arcs.sort_unstable();
            arcs.dedup_by_key(|&mut (arc, _)| arc);
            for group in arcs.chunk_by(|a, b| a.0.label() == b.0.label()) {
                let mut set: Vec<Reached> = group.iter().map(|&(arc, w)| (arc.target, w)).collect();
                let origin = Origin {
                    parent: next,
                    label: (group[0].0.upper, group[0].0.lower),
                    weight: before + take_least(&mut set),
                };
                sets.entry(set).or_insert(Some(origin));
            }
            next += 1;
        }
        Comparison::Same
    }
}
