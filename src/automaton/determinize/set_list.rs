//! Sets of states as sorted lists, numbered in the order in which they were added.

use crate::automaton::numbering::Numbering;
use crate::automaton::{StateId, limits, mix};

pub(super) struct SetList {
    members: Vec<StateId>,
    offsets: Vec<u32>,
    /// The sets that can be searched for, under their [`Digest`].
    numbers: Numbering,
}

/// A word that stands for a set. That of two states is the two in ascending order, so that it
/// proves the set. Any other is a hash, with the halves in descending order.
#[derive(Clone, Copy)]
pub(super) struct Digest(u64);

impl Digest {
    #[inline]
    pub(super) fn of(set: &[StateId]) -> Digest {
        if let [one, other] = set {
            return Digest((one.index() as u64) << u32::BITS | other.index() as u64);
        }
        // A sum has no chain of multiplications to wait for.
        let terms = set.iter().map(|state| mix(state.index() as u64, 0));
        Digest::of_hash(terms.fold(0, u64::wrapping_add))
    }

    #[inline]
    fn of_hash(hash: u64) -> Digest {
        Digest(hash.max(hash.rotate_left(u32::BITS)))
    }

    #[inline]
    fn is_exact(self) -> bool {
        self.0 < self.0.rotate_left(u32::BITS)
    }

    /// What a set takes if another has its digest.
    fn next(self) -> Digest {
        Digest::of_hash(mix(self.0, 1))
    }
}

impl SetList {
    pub(super) fn new() -> SetList {
        SetList {
            members: Vec::new(),
            offsets: vec![0],
            numbers: Numbering::up_to(u64::MAX),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// How many sets can be searched for.
    pub(super) fn searchable(&self) -> usize {
        self.numbers.len()
    }

    /// The members of a run of sets, one set after another.
    #[inline]
    pub(super) fn members_of_all(&self, sets: std::ops::Range<usize>) -> &[StateId] {
        &self.members[self.offsets[sets.start] as usize..self.offsets[sets.end] as usize]
    }

    #[inline]
    pub(super) fn members(&self, set: StateId) -> &[StateId] {
        self.members_of_all(set.index()..set.index() + 1)
    }

    /// Reads what [`SetList::find`] is likely to read.
    #[inline]
    pub(super) fn touch(&self, digest: Digest) -> u32 {
        let stored = self.numbers.touch(digest.0);
        let compared = stored.saturating_sub(1) * u32::from(!digest.is_exact());
        let member = self.members.get(self.offsets[compared as usize] as usize);
        stored ^ member.map_or(0, |member| member.index() as u32)
    }

    #[inline]
    pub(super) fn find(&self, mut digest: Digest, set: &[StateId]) -> Option<StateId> {
        loop {
            let number = self.numbers.find(digest.0)?;
            if digest.is_exact() || self.members(number) == set {
                return Some(number);
            }
            digest = digest.next();
        }
    }

    /// Adds a set that will not be searched for.
    #[inline]
    pub(super) fn push(&mut self, set: &[StateId]) -> StateId {
        self.members.extend(set.iter().copied());
        self.offsets.push(limits::fit_u32(self.members.len()));
        StateId::new(self.len() - 1)
    }

    /// The number of a set, which gets the next one if it is new.
    #[inline]
    pub(super) fn enter(&mut self, mut digest: Digest, set: &[StateId]) -> StateId {
        let fresh = StateId::new(self.len());
        loop {
            let number = self.numbers.enter(digest.0, fresh);
            if number == fresh {
                return self.push(set);
            }
            if digest.is_exact() || self.members(number) == set {
                return number;
            }
            digest = digest.next();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_that_hash_alike_stay_apart() {
        let sets = [[1, 2, 3], [1, 2, 4], [5, 6, 7]].map(|set| set.map(StateId::new));
        let (mut list, digest) = (SetList::new(), Digest::of(&sets[0]));
        for (number, set) in sets.iter().enumerate() {
            assert_eq!(list.find(digest, set), None);
            assert_eq!(list.enter(digest, set), StateId::new(number));
        }
        for (number, set) in sets.iter().enumerate() {
            assert_eq!(list.find(digest, set), Some(StateId::new(number)));
            assert_eq!(list.enter(digest, set), StateId::new(number));
        }
    }
}
