//! Remembers, from word to word, what the paths from a place near the end of a word write.
//!
//! Words share their last symbols and the states that read them, and that is where an analyzer
//! branches most. So most of a word's results are a new beginning with endings that are known.

use std::ops::Range;

use crate::automaton::flags::SettingsId;
use crate::automaton::mix;

/// Each key has one slot, which a later key may take over. The slots fill 640 kB.
const SLOTS: usize = 1 << 14;
/// When the texts fill this many bytes, all are forgotten.
const TEXT_BYTES: usize = 1 << 20;
/// A place with more text than this would push out too many others.
const BYTES_OF_PLACE: usize = 1 << 12;
/// Nothing is remembered for the first words, so that a few look-ups allocate nothing.
const FIRST_WORDS: usize = 16;

/// A place, in terms that mean the same in every word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Key {
    /// The [identity](super::Machine::identity) of the machine.
    pub machine: u64,
    /// The symbols that are still to be read.
    pub rest: u64,
    pub state: u32,
    pub settings: SettingsId,
    /// That of the table which numbers the settings.
    pub generation: u32,
}

#[derive(Clone, Debug, Default)]
struct Slot {
    key: Key,
    text: Range<u32>,
}

#[derive(Debug, Default)]
pub(super) struct Endings {
    words: usize,
    slots: Vec<Slot>,
    /// Each ending as one byte for its length, and then its text.
    text: Vec<u8>,
}

impl Key {
    #[inline]
    fn slot(self) -> usize {
        let place = u64::from(self.state) << u32::BITS | u64::from(self.settings);
        mix(place, self.rest.wrapping_add(self.machine.reverse_bits())) as usize % SLOTS
    }
}

impl Endings {
    /// Counts a word, and says whether endings are remembered for it.
    pub fn begin_word(&mut self) -> bool {
        self.words += 1;
        if self.words == FIRST_WORDS {
            self.slots = vec![Slot::default(); SLOTS];
        }
        if self.text.len() >= TEXT_BYTES {
            self.slots.fill(Slot::default());
            self.text.clear();
        }
        !self.slots.is_empty()
    }

    /// What each path from a place writes, if that is known.
    #[inline]
    pub fn get(&self, key: Key) -> Option<impl Iterator<Item = &[u8]>> {
        let slot = Some(&self.slots[key.slot()]).filter(|slot| slot.key == key)?;
        let mut text = &self.text[slot.text.start as usize..slot.text.end as usize];
        Some(std::iter::from_fn(move || {
            let length = *text.split_off_first()?;
            text.split_off(..usize::from(length))
        }))
    }

    /// Remembers what each path from a place writes, unless that is too much.
    pub fn insert<'a>(&mut self, key: Key, endings: impl Iterator<Item = &'a [u8]>) {
        let start = self.text.len();
        for ending in endings {
            match u8::try_from(ending.len()) {
                Ok(length) if self.text.len() - start < BYTES_OF_PLACE && start < TEXT_BYTES => {
                    self.text.push(length);
                    self.text.extend_from_slice(ending);
                }
                _ => return self.text.truncate(start),
            }
        }
        let text = start as u32..self.text.len() as u32;
        self.slots[key.slot()] = Slot { key, text };
    }
}
