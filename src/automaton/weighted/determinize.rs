//! The weighted subset construction over pair labels (Mohri 1997).
//!
//! A new state is a set of old ones, each with its *residual*: how much more than the lightest of
//! them it costs. For some networks the residuals grow without end, so the work has a budget.

use hashbrown::HashTable;

use super::epsilon::{Closure, Reached};
use super::{Weight, Weighted, WeightedRows};
use crate::automaton::register::mix;
use crate::automaton::{StateId, Transition};

/// The construction may read this many arcs for each state and arc of its input. Lexicons composed
/// with rules need a few; a construction that cannot end wastes no more than this.
const WORK_PER_ARC: usize = 32;
/// A small network may grow by more than that factor, since doing so takes about a millisecond.
const LEAST_WORK: usize = 1 << 15;

/// The sets met so far, numbered in that order.
struct Subsets {
    members: Vec<Reached>,
    /// Set `s` owns `members[offsets[s]..offsets[s + 1]]`.
    offsets: Vec<usize>,
    /// The number of the set that holds just this state. Most sets are such, and need no hashing.
    singles: Vec<StateId>,
    others: HashTable<(u64, StateId)>,
}

impl Subsets {
    fn get(&self, number: usize) -> Option<&[Reached]> {
        Some(&self.members[self.offsets[number]..*self.offsets.get(number + 1)?])
    }

    #[inline]
    fn number(&mut self, set: &[Reached]) -> StateId {
        let fresh = StateId::new(self.offsets.len() - 1);
        let number = if let [(only, Weight::ZERO)] = *set {
            let known = &mut self.singles[only.index()];
            *known = fresh.min(*known);
            *known
        } else {
            let hash = set.iter().fold(0, |hash, &(state, residual)| {
                mix(hash ^ state.index() as u64, residual.bits())
            });
            let (members, offsets) = (&self.members, &self.offsets);
            let is_same = |&(other, number): &(u64, StateId)| {
                other == hash
                    && members[offsets[number.index()]..offsets[number.index() + 1]] == *set
            };
            let entry = self.others.entry(hash, is_same, |&(hash, _)| hash);
            entry.or_insert((hash, fresh)).get().1
        };
        if number == fresh {
            self.members.extend_from_slice(set);
            self.offsets.push(self.members.len());
        }
        number
    }
}

/// Takes the least weight out of each member, and returns it.
#[inline]
pub(super) fn take_least(members: &mut [Reached]) -> Weight {
    let least = members.iter().map(|&(_, weight)| weight).min();
    let least = least.unwrap_or_default();
    for (_, weight) in members {
        *weight = *weight - least;
    }
    least
}

impl Weighted {
    /// How many arcs a construction that may never end is allowed to read.
    pub(super) fn work_budget(&self) -> usize {
        let size = self.shape().state_count() + self.shape().arc_count();
        LEAST_WORK + WORK_PER_ARC * size
    }

    /// The same weighted paths, deterministic and trim, or `None` if that takes too much work.
    pub fn try_determinize(&self) -> Option<Weighted> {
        let network = self.trim();
        if network.shape().is_deterministic() {
            return Some(network);
        }
        let mut budget = network.work_budget();
        let mut closure = Closure::new(&network);
        let mut subsets = Subsets {
            members: Vec::new(),
            offsets: vec![0],
            singles: vec![StateId::NONE; network.shape().state_count()],
            others: HashTable::new(),
        };
        let mut set = vec![(StateId::START, Weight::ZERO)];
        closure.close(&mut set);
        subsets.number(&set);
        let mut rows = WeightedRows::default();
        let mut arcs: Vec<(Transition, Weight)> = Vec::new();
        while let Some(members) = subsets.get(rows.state_count()) {
            let final_weight = network.least_final_weight(members);
            arcs.clear();
            arcs.extend(network.labelled_arcs(members));
            budget = budget.checked_sub(members.len() + arcs.len())?;
            if members.len() > 1 {
                arcs.sort_unstable_by_key(|&(arc, weight)| (arc.label(), arc.target, weight));
                arcs.dedup_by_key(|&mut (arc, _)| arc);
            }
            for group in arcs.chunk_by(|a, b| a.0.label() == b.0.label()) {
                set.clear();
                set.extend(group.iter().map(|&(arc, weight)| (arc.target, weight)));
                closure.close(&mut set);
                let weight = take_least(&mut set);
                rows.push(group[0].0.to(subsets.number(&set)), weight);
            }
            rows.end_state(final_weight);
        }
        Some(rows.finish_under(network.shape().shared_sigma()))
    }

    /// As [`Weighted::try_determinize`]. Where that gives up, arcs with one label but different
    /// weights are kept apart, which always succeeds.
    pub fn determinize(&self) -> Weighted {
        self.try_determinize()
            .unwrap_or_else(|| self.minimize_encoded())
    }
}
