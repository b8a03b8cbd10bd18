//! The states of an acyclic weighted network, no two alike but for a constant. Each is added after
//! the targets of its arcs, so pushing and merging take one pass (Revuz 1992).

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use super::{Weight, Weighted, WeightedRows};
use crate::automaton::register::{mix, spread};
use crate::automaton::{StateId, Symbol, Transition, limits};

#[derive(Default)]
pub(super) struct AcyclicRegister {
    rows: WeightedRows,
    /// For each state, the first state that had it as its latest target. Many states have just one
    /// parent, so many searches end here without hashing.
    first_parents: Vec<StateId>,
    /// The other states, with half of their hash so that growing and most misses read no arcs.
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
        let least = arcs
            .iter()
            .map(|&(_, weight)| weight)
            .chain(final_weight)
            .min();
        let least = least.unwrap_or_default();
        let final_weight = final_weight.map(|weight| weight - least);
        let (mut hash, mut latest) = (final_weight.unwrap_or(Weight::NONE).bits(), 0);
        for (arc, weight) in arcs.iter_mut() {
            *weight = *weight - least;
            let target = arc.target.index();
            hash = mix(
                hash ^ arc.label(),
                weight.bits().rotate_left(32) ^ target as u64,
            );
            latest = latest.max(target + 1);
        }
        let fresh = StateId::new(self.rows.state_count());
        self.first_parents.resize(fresh.index() + 1, StateId::NONE);
        let matches = |state| self.rows.has_state(state, final_weight, arcs);
        let state = match self.first_parents[latest] {
            StateId::NONE => {
                self.first_parents[latest] = fresh;
                fresh
            }
            parent if arcs.len() == 1 && matches(parent) => parent,
            parent => {
                let half = (hash ^ hash >> 32) as u32;
                limits::reserve_entry(&self.table);
                let is_same = |&(other, state): &(u32, StateId)| other == half && matches(state);
                match self
                    .table
                    .entry(spread(half), is_same, |&(half, _)| spread(half))
                {
                    Entry::Occupied(known) => known.get().1,
                    Entry::Vacant(_) if matches(parent) => parent,
                    Entry::Vacant(slot) => slot.insert((half, fresh)).get().1,
                }
            }
        };
        if state == fresh {
            arcs.iter()
                .for_each(|&(arc, weight)| self.rows.push(arc, weight));
            self.rows.end_state(final_weight);
        }
        (state, least)
    }

    /// The minimal network that begins at what [`AcyclicRegister::intern`] gave.
    pub fn finish(self, (start, least): (StateId, Weight), sigma: &[Symbol]) -> Weighted {
        drop((self.table, self.first_parents));
        let merged = self.rows.finish(sigma.iter().copied());
        merged.in_canonical_form(start, least)
    }
}
