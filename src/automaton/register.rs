//! A store of distinct states (the *register* of Daciuk, Mihov, Watson & Watson 2000). A network
//! that is entered from its final states backwards comes out minimal.

use hashbrown::HashTable;

use super::{Rows, StateId, Transition, limits};

/// Combines two words into a well-spread hash.
#[inline]
pub fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x9E37_79B9_7F4A_7C15) * u128::from(b ^ 0xD1B5_4A32_D192_ED03);
    (product >> 64) as u64 ^ product as u64
}

/// A full hash again from the half that a table entry keeps.
#[inline]
pub(super) fn spread(half: u32) -> u64 {
    u64::from(half) << 32 | u64::from(half)
}

/// States with their arcs, no two alike.
#[derive(Default)]
pub(super) struct Register {
    rows: Rows,
    /// For each state, the first state that had it as its latest target. Most states have just one
    /// parent, stored close by, so most searches end here without a cache miss.
    first_parents: Vec<StateId>,
    /// The other states, with half of their hash so that growing and most misses read no arcs.
    table: HashTable<(u32, StateId)>,
}

impl Register {
    /// The state with these sorted arcs, added if there is none.
    #[inline]
    pub(super) fn intern(&mut self, is_final: bool, arcs: &[Transition]) -> StateId {
        let rows = &self.rows;
        let matches = |state: StateId| rows.arcs(state) == arcs && rows.is_final(state) == is_final;
        let fresh = StateId::new(rows.state_count());
        let latest = arcs
            .iter()
            .map(|arc| arc.target.index() + 1)
            .max()
            .unwrap_or(0);
        if latest >= self.first_parents.len() {
            limits::reserve(latest * size_of::<StateId>());
            self.first_parents.resize(2 * latest + 1, StateId::NONE);
        }
        let state = match self.first_parents[latest] {
            StateId::NONE => {
                self.first_parents[latest] = fresh;
                fresh
            }
            parent if matches(parent) => parent,
            _ => {
                let sum = arcs.iter().fold(u64::from(is_final), |sum, arc| {
                    sum.wrapping_add(mix(arc.label(), arc.target.index() as u64))
                });
                let half = (sum ^ sum >> 32) as u32;
                limits::reserve_entry(&self.table);
                let entry = self.table.entry(
                    spread(half),
                    |&(other, state)| other == half && matches(state),
                    |&(other, _)| spread(other),
                );
                entry.or_insert((half, fresh)).get().1
            }
        };
        if state == fresh {
            self.rows.extend(arcs.iter().copied());
            self.rows.end_sorted_state(is_final);
        }
        state
    }

    /// Takes in the states of an acyclic register, and says which one its `state` became.
    pub(super) fn absorb(&mut self, other: Register, state: StateId) -> StateId {
        let rows = other.into_rows();
        let mut renamed: Vec<StateId> = Vec::with_capacity(rows.state_count());
        let mut arcs = Vec::new();
        for old in (0..rows.state_count()).map(StateId::new) {
            arcs.clear();
            arcs.extend(
                rows.arcs(old)
                    .iter()
                    .map(|arc| arc.to(renamed[arc.target.index()])),
            );
            renamed.push(self.intern(rows.is_final(old), &arcs));
        }
        renamed[state.index()]
    }

    /// The state with the arcs of two others, which must share no label.
    pub(super) fn intern_union(&mut self, one: StateId, other: StateId) -> StateId {
        let mut arcs = [self.rows.arcs(one), self.rows.arcs(other)].concat();
        arcs.sort_unstable();
        self.intern(self.rows.is_final(one) || self.rows.is_final(other), &arcs)
    }

    pub(super) fn into_rows(self) -> Rows {
        self.rows
    }
}
