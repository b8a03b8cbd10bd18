//! Whether two networks give every path the same weight.
//!
//! That is undecidable in general (Krob 1994). Minimal deterministic networks are equal exactly
//! when their arrays are. Others are determinized side by side, for as long as a budget allows.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::best::sides;
use super::determinize::take_least;
use super::epsilon::Reached;
use super::{Weight, Weighted, WeightedWords};
use crate::automaton::analysis::Pair;
use crate::automaton::{
    Network, PathCount, StateId, Symbol, Symbols, Transition, limits, padded_pairs,
};

/// Finite relations with up to this many paths are compared pair by pair.
const MOST_LISTED: u64 = 1 << 20;
/// Of other relations, this many of the lightest pairs are tried.
const SAMPLE: usize = 200;

/// The outcome of [`Weighted::compare`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// They have the same paths with the same weights.
    Same,
    /// They differ.
    Different(Witness),
    /// No difference was found, but the search did not end.
    Undecided,
}

/// A path on which two networks differ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    /// Its labels.
    pub labels: Vec<(Symbol, Symbol)>,
    /// Its weight in each network, or `None` in one that lacks it.
    pub weights: [Option<Weight>; 2],
}

impl Witness {
    /// The difference in words, given what to call the networks.
    pub fn describe(&self, names: [&str; 2], symbols: &Symbols) -> String {
        let [first, second] = [0, 1].map(|side| match self.weights[side] {
            Some(weight) => format!("weighs {weight} in {}", names[side]),
            None => format!("is no path of {}", names[side]),
        });
        let shown = |symbol: Symbol| {
            if symbol.is_open() {
                symbols.intern("?")
            } else {
                symbol
            }
        };
        let [upper, lower] = sides(&self.labels).map(|side| side.into_iter().map(shown).collect());
        format!(
            "{} {first}, and {second}",
            Pair { upper, lower }.describe(symbols)
        )
    }
}

/// How a set of states was first reached.
struct Origin {
    parent: usize,
    label: (Symbol, Symbol),
    /// What was taken out of the residuals on the way.
    weight: Weight,
}

impl Weighted {
    /// Compares the weights of the pairs of strings, however their epsilons are aligned. The
    /// networks must have the same pairs.
    pub fn compare_relations(&self, other: &Weighted) -> Comparison {
        let suspect = match self.compare(other) {
            Comparison::Same => return Comparison::Same,
            Comparison::Different(witness) => Some(witness.labels),
            Comparison::Undecided => None,
        };
        let (left, right) = self.minimize().reconcile_with(&other.minimize());
        let tried = |labels: Vec<(Symbol, Symbol)>| {
            let weights = [&left, &right].map(|network| network.weight_of_pair(&labels));
            (weights[0] != weights[1]).then_some(Comparison::Different(Witness { labels, weights }))
        };
        if let Some(difference) = suspect.and_then(tried) {
            return difference;
        }
        let is_listable = |network: &Weighted| {
            let count = network.shape().path_count();
            !network.shape().is_open() && matches!(count, PathCount::Finite(..=MOST_LISTED))
        };
        if is_listable(&left) && is_listable(&right) {
            return left.aligned_from_left().compare(&right.aligned_from_left());
        }
        let rankable = [&left, &right]
            .into_iter()
            .filter(|one| one.costs_to_end().is_ok());
        let mut lightest = rankable.flat_map(|network| network.best_paths(SAMPLE));
        lightest
            .find_map(|path| tried(path.labels))
            .unwrap_or(Comparison::Undecided)
    }

    /// The least weight of the paths that have the same two strings as this one.
    fn weight_of_pair(&self, labels: &[(Symbol, Symbol)]) -> Option<Weight> {
        let path = Weighted::from(&Network::path(labels.iter().copied()));
        let path = path.under_sigma(self.shape().shared_sigma());
        let paths = self.between(&path.upper(), &path.lower()).best_paths(1);
        paths.first().map(|path| path.weight)
    }

    /// A finite relation with one path for each pair.
    fn aligned_from_left(&self) -> Weighted {
        let mut words = WeightedWords::default();
        for path in self.best_paths(usize::MAX) {
            let [upper, lower] = path.sides();
            words.add_path(padded_pairs(&upper, &lower), path.weight);
        }
        words.finish()
    }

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
                return Comparison::Different(Witness { labels, weights });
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
