//! A hash table from machine words to state numbers, for tables far larger than the cache.
//!
//! With linear probing and the keys in place, a search reads one cache line, and entering the key
//! afterwards writes the same one. A general table keeps its tags apart, and so misses twice.

use super::{StateId, limits, mix};

/// The table doubles when this many quarters of its slots are in use.
const FULL_QUARTERS: usize = 3;
/// The number of bits in the index of the first table that is allocated.
const FIRST_BITS: u32 = 4;

/// The two halves of a key, and one more than its number; all zero if the slot is free.
type Slot = [u32; 3];

#[derive(Default)]
pub(super) struct Numbering {
    slots: Vec<Slot>,
    /// The number of bits in an index.
    bits: u32,
    len: usize,
}

#[inline]
fn key_of([high, low, _]: Slot) -> u64 {
    u64::from(high) << u32::BITS | u64::from(low)
}

impl Numbering {
    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// Whether the next new key makes the table grow.
    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.len >= self.slots.len() / 4 * FULL_QUARTERS
    }

    /// The top bits of the hash, so that keys keep their order when the table doubles.
    #[inline]
    fn home(&self, key: u64) -> usize {
        (mix(key, 0) >> 1 >> (u64::BITS - 1 - self.bits)) as usize
    }

    /// Reads the slot where a search for `key` begins, which brings it into the cache.
    #[inline]
    pub(super) fn touch(&self, key: u64) -> u32 {
        self.slots.get(self.home(key)).map_or(0, |slot| slot[2])
    }

    /// The slot that holds `key`, or else the free one that it would get.
    #[inline]
    fn position(&self, key: u64) -> usize {
        let mut position = self.home(key);
        while self.slots[position][2] != 0 && key_of(self.slots[position]) != key {
            position = (position + 1) & (self.slots.len() - 1);
        }
        position
    }

    #[inline]
    pub(super) fn find(&self, key: u64) -> Option<StateId> {
        if self.slots.is_empty() {
            return None;
        }
        let stored = self.slots[self.position(key)][2];
        (stored as usize).checked_sub(1).map(StateId::new)
    }

    /// The number of `key`, which is `fresh` if the key is new.
    #[inline]
    pub(super) fn enter(&mut self, key: u64, fresh: StateId) -> StateId {
        if self.is_full() {
            self.grow();
        }
        let position = self.position(key);
        let slot = &mut self.slots[position];
        if slot[2] == 0 {
            *slot = [
                (key >> u32::BITS) as u32,
                key as u32,
                fresh.index() as u32 + 1,
            ];
            self.len += 1;
        }
        StateId::new(slot[2] as usize - 1)
    }

    #[cold]
    fn grow(&mut self) {
        self.bits = FIRST_BITS.max(self.bits + 1);
        let old = std::mem::replace(&mut self.slots, limits::table([0; 3], 1 << self.bits));
        for slot in old.into_iter().filter(|slot| slot[2] != 0) {
            limits::spend(1);
            let position = self.position(key_of(slot));
            self.slots[position] = slot;
        }
    }
}
