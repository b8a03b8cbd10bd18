//! A table from machine words to state numbers, for tables far larger than the cache.
//!
//! With linear probing and the keys in place, a search reads one cache line, and entering the key
//! afterwards writes the same one. A general table keeps its tags apart, and so misses twice.

use super::{StateId, limits, mix, threads};

/// The hash table doubles when this many quarters of its slots are in use.
const FULL_QUARTERS: usize = 3;
/// The number of bits in the index of the first hash table that is allocated.
const FIRST_BITS: u32 = 4;
/// A cell for every possible key replaces the hash table once there are at most this many for each
/// key in use. That takes about as much memory, and similar keys then lie together.
const CELLS_OF_KEY: u64 = 16;
/// A thread moves this many slots at a time into a doubled table.
const SLOTS_OF_TASK: usize = 1 << 16;

/// The two halves of a key, and one more than its number; all zero if the slot is free.
type Slot = [u32; 3];

pub(super) struct Numbering {
    slots: Vec<Slot>,
    /// The number of bits in an index of `slots`.
    bits: u32,
    len: usize,
    largest_key: u64,
    /// Empty, or else one more than the number of each key, in place of `slots`.
    cells: Vec<u32>,
}

#[inline]
fn key_of([high, low, _]: Slot) -> u64 {
    u64::from(high) << u32::BITS | u64::from(low)
}

#[inline]
fn number_in(stored: u32) -> Option<StateId> {
    (stored as usize).checked_sub(1).map(StateId::new)
}

/// The top `bits` of the hash, so that keys keep their order when the table doubles.
#[inline]
fn home(key: u64, bits: u32) -> usize {
    (mix(key, 0) >> 1 >> (u64::BITS - 1 - bits)) as usize
}

impl Numbering {
    pub(super) fn up_to(largest_key: u64) -> Numbering {
        Numbering {
            slots: Vec::new(),
            bits: 0,
            len: 0,
            largest_key,
            cells: Vec::new(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// Whether every possible key has a cell.
    #[inline]
    pub(super) fn is_dense(&self) -> bool {
        !self.cells.is_empty()
    }

    /// Reads the place where a search for `key` begins, which brings it into the cache. Gives one
    /// more than the number that stands there, which is often the key's, or zero.
    #[inline]
    pub(super) fn touch(&self, key: u64) -> u32 {
        if self.is_dense() {
            return self.cells[key as usize];
        }
        (self.slots.get(home(key, self.bits))).map_or(0, |slot| slot[2])
    }

    /// The slot that holds `key`, or else the free one that it would get.
    #[inline]
    fn position(&self, key: u64) -> usize {
        let mut position = home(key, self.bits);
        while self.slots[position][2] != 0 && key_of(self.slots[position]) != key {
            position = (position + 1) & (self.slots.len() - 1);
        }
        position
    }

    #[inline]
    pub(super) fn find(&self, key: u64) -> Option<StateId> {
        number_in(if self.slots.is_empty() {
            *self.cells.get(key as usize)?
        } else {
            self.slots[self.position(key)][2]
        })
    }

    /// The number of `key`, which is `fresh` if the key is new.
    #[inline]
    pub(super) fn enter(&mut self, key: u64, fresh: StateId) -> StateId {
        if !self.is_dense() && self.len >= self.slots.len() / 4 * FULL_QUARTERS {
            self.grow();
        }
        let stored = if self.is_dense() {
            &mut self.cells[key as usize]
        } else {
            let position = self.position(key);
            let [high, low, stored] = &mut self.slots[position];
            (*high, *low) = ((key >> u32::BITS) as u32, key as u32);
            stored
        };
        if *stored == 0 {
            *stored = fresh.index() as u32 + 1;
            self.len += 1;
        }
        StateId::new(*stored as usize - 1)
    }

    #[cold]
    fn grow(&mut self) {
        let old = std::mem::take(&mut self.slots);
        if self.largest_key / CELLS_OF_KEY <= self.len as u64 {
            self.cells = limits::table(0, self.largest_key as usize + 1);
            for slot in old.into_iter().filter(|slot| slot[2] != 0) {
                limits::spend(1);
                self.cells[key_of(slot) as usize] = slot[2];
            }
            return;
        }
        self.bits = FIRST_BITS.max(self.bits + 1);
        self.slots = limits::table([0; 3], 1 << self.bits);
        let parts = old.chunks(SLOTS_OF_TASK);
        let parts = parts.zip(self.slots.chunks_mut(2 * SLOTS_OF_TASK));
        let left_over = threads::map(parts.enumerate(), |(part, (old, new))| {
            move_slots(old, new, part * 2 * SLOTS_OF_TASK, self.bits)
        });
        for slot in left_over.into_iter().flatten() {
            let position = self.position(key_of(slot));
            self.slots[position] = slot;
        }
    }
}

/// Moves slots into the part of a doubled table that begins at `start`, and gives back the few
/// that belong outside it.
fn move_slots(old: &[Slot], new: &mut [Slot], start: usize, bits: u32) -> Vec<Slot> {
    limits::spend(old.len());
    // New memory that is read before it is written takes two page faults.
    new.fill([0; 3]);
    let mut left_over = Vec::new();
    for &slot in old.iter().filter(|slot| slot[2] != 0) {
        let onward = new.get_mut(home(key_of(slot), bits).wrapping_sub(start)..);
        match onward.and_then(|slots| slots.iter_mut().find(|free| free[2] == 0)) {
            Some(free) => *free = slot,
            None => left_over.push(slot),
        }
    }
    left_over
}

#[cfg(test)]
mod tests {
    use rustc_hash::FxHashMap;

    use super::*;

    #[test]
    fn agrees_with_a_hash_map_through_every_change_of_form() {
        let mut random = fastrand::Rng::with_seed(1);
        for (largest, count) in [(0, 3), (9_000, 9_000), (u64::MAX, 3 * SLOTS_OF_TASK)] {
            let (mut numbering, mut known) = (Numbering::up_to(largest), FxHashMap::default());
            for _ in 0..count {
                let (key, fresh) = (random.u64(..=largest), StateId::new(known.len()));
                assert_eq!(numbering.find(key), known.get(&key).copied());
                let expected = *known.entry(key).or_insert(fresh);
                assert_eq!(numbering.enter(key, fresh), expected);
            }
            assert_eq!(numbering.is_dense(), largest != u64::MAX);
            assert_eq!(numbering.len(), known.len());
            assert!((known.into_iter()).all(|(key, number)| numbering.find(key) == Some(number)));
        }
    }
}
