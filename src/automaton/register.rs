//! A store of distinct states (the *register* of Daciuk, Mihov, Watson & Watson 2000). A network
//! that is entered from its final states backwards comes out minimal.

use super::numbering::Numbering;
use super::{Rows, StateId, Transition};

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

/// Set in the tag of a state that is told by more than its tag and its one target.
const HASHED: u32 = 1 << 31;

/// States with their arcs, no two alike.
///
/// Each has a *tag*. For the commonest kind, with one arc that copies a symbol, that is the symbol
/// and the finality, so that such states are compared without reading their arcs. Else it is a hash.
pub(super) struct Register {
    rows: Rows,
    /// For each state, the first state that had it as its latest target, after that one's tag. Most
    /// states have just one parent, stored close by, so most searches end here without a cache miss.
    first_parents: Vec<(u32, StateId)>,
    /// The other states, under their tag and latest target.
    numbers: Numbering,
}

impl Default for Register {
    fn default() -> Self {
        Register {
            rows: Rows::default(),
            first_parents: Vec::new(),
            numbers: Numbering::up_to(u64::MAX),
        }
    }
}

#[inline]
fn tag_of(is_final: bool, arcs: &[Transition]) -> u32 {
    match arcs {
        [arc] if arc.upper == arc.lower && arc.upper.index() < HASHED as usize / 2 => {
            (arc.upper.index() as u32) << 1 | u32::from(is_final)
        }
        _ => {
            let term = |arc: &Transition| mix(arc.label(), arc.target.index() as u64);
            let sum = (arcs.iter().map(term)).fold(u64::from(is_final), u64::wrapping_add);
            HASHED | (sum ^ sum >> u32::BITS) as u32
        }
    }
}

impl Register {
    /// The state with these sorted arcs, added if there is none.
    #[inline]
    pub(super) fn intern(&mut self, is_final: bool, arcs: &[Transition]) -> StateId {
        let (rows, mut tag) = (&self.rows, tag_of(is_final, arcs));
        let is_exact = tag & HASHED == 0;
        let matches =
            |state| is_exact || (rows.arcs(state), rows.is_final(state)) == (arcs, is_final);
        let fresh = StateId::new(rows.state_count());
        let latest = arcs.iter().map(|arc| arc.target.index() + 1).max();
        let latest = latest.unwrap_or(0);
        while latest >= self.first_parents.len() {
            self.first_parents.push((0, StateId::NONE));
        }
        let state = match self.first_parents[latest] {
            (_, StateId::NONE) => {
                self.first_parents[latest] = (tag, fresh);
                fresh
            }
            (known, parent) if known == tag && matches(parent) => parent,
            _ => loop {
                let key = u64::from(tag) << u32::BITS | latest as u64;
                let state = self.numbers.enter(key, fresh);
                if state == fresh || matches(state) {
                    break state;
                }
                tag = HASHED | tag.wrapping_add(1);
            },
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
