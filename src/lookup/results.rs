//! A set of result strings that keeps their order and reuses its memory.

use std::fmt;
use std::ops::Range;

use hashbrown::HashTable;

use super::padded::{Buffer, Padded};
use crate::automaton::weighted::Weight;
use crate::automaton::{limits, mix};

/// A hash table that grew past this for one word is not kept, since clearing it would be slow.
pub(super) const KEPT_CAPACITY: usize = 1 << 11;

/// The most results that are given for one word, and the most bytes that they may fill.
const MAX_RESULTS: usize = 1_000_000;
const MAX_BYTES: usize = 64 << 20;

/// Enough bits that few of a usual word's results share one.
const FILTER_WORDS: usize = 32;

/// Up to this many results are quicker to scan than to index. Tests have a low bound, so that they
/// pass it.
const SCANNED_RESULTS: usize = if cfg!(test) { 4 } else { 256 };

/// How many of infinitely many results are given.
pub(super) const INFINITE_SAMPLE: usize = 100;

/// Why only some of a word's results are given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cut {
    /// There are infinitely many.
    Infinite,
    /// There are infinitely many, and they have weights.
    InfiniteRanked,
    /// There are too many to hold.
    TooMany,
    /// They get lighter without end, so none comes first.
    NegativeCycle,
}

impl Cut {
    /// Tells the user, quoting no more than the start of a long word.
    pub fn notice(self, word: &str) -> String {
        const SHOWN: usize = 60;
        let more = if word.chars().nth(SHOWN).is_some() {
            "..."
        } else {
            ""
        };
        format!("`{word:.SHOWN$}{more}` has {self}")
    }
}

impl fmt::Display for Cut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cut::Infinite => {
                write!(
                    f,
                    "infinitely many results; cut after the {INFINITE_SAMPLE} shortest"
                )
            }
            Cut::InfiniteRanked => {
                write!(
                    f,
                    "infinitely many results; cut after the {INFINITE_SAMPLE} lightest"
                )
            }
            Cut::NegativeCycle => f.write_str(
                "no lightest result, because of a cycle of negative weight; none is given",
            ),
            Cut::TooMany => {
                write!(
                    f,
                    "too many results; cut at {MAX_RESULTS} results or {} MB",
                    MAX_BYTES >> 20
                )
            }
        }
    }
}

/// The hash of a string, from which that of a concatenation follows at once (Karp & Rabin 1987).
#[derive(Clone, Copy, Debug)]
pub(super) struct Fingerprint {
    /// The bytes as the digits of a number.
    value: u32,
    /// The base to the power of their count.
    scale: u32,
}

impl Fingerprint {
    /// Any large odd number will do.
    const BASE: u32 = 0x9E37_79B5;

    #[inline]
    pub fn of(text: &[u8]) -> Fingerprint {
        let digit = |&byte: &u8| Fingerprint {
            value: u32::from(byte) + 1,
            scale: Fingerprint::BASE,
        };
        let empty = Fingerprint { value: 0, scale: 1 };
        text.iter().map(digit).fold(empty, Fingerprint::then)
    }

    /// That of this string followed by another.
    #[inline]
    pub fn then(self, next: Fingerprint) -> Fingerprint {
        Fingerprint {
            value: self.value.wrapping_mul(next.scale).wrapping_add(next.value),
            scale: self.scale.wrapping_mul(next.scale),
        }
    }
}

#[derive(Debug)]
struct Found {
    text: Range<usize>,
    hash: u64,
    weight: Weight,
}

/// Distinct strings, in the order in which they were found.
#[derive(Debug, Default)]
pub struct Results {
    text: Buffer,
    found: Vec<Found>,
    /// A bit for the hash of each string, which shows at once that most others are new.
    filter: [u64; FILTER_WORDS],
    /// The numbers of the strings. It is filled only when it is needed.
    index: HashTable<u32>,
    cut: Option<Cut>,
}

impl Results {
    /// The strings.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        // Results are joined from whole symbols, so none is left out here.
        self.bytes()
            .filter_map(|result| std::str::from_utf8(result).ok())
    }

    /// The strings as UTF-8, which saves checking them.
    pub fn bytes(&self) -> impl Iterator<Item = &[u8]> {
        self.weighted().map(|(_, text)| text)
    }

    /// As [`Results::bytes`], each with its weight.
    #[inline]
    pub fn weighted(&self) -> impl Iterator<Item = (Weight, &[u8])> {
        (self.found.iter()).map(|found| (found.weight, &self.text[found.text.clone()]))
    }

    /// The weight of the string with this number.
    pub fn weight(&self, number: usize) -> Weight {
        self.found
            .get(number)
            .map_or(Weight::ZERO, |found| found.weight)
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    /// Set if there were more.
    pub fn cut(&self) -> Option<Cut> {
        self.cut
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.found.len()
    }

    /// Forgets them, and keeps the memory.
    pub fn clear(&mut self) {
        self.text.truncate(0);
        self.found.clear();
        self.filter.fill(0);
        if self.index.capacity() > KEPT_CAPACITY {
            self.index = HashTable::new();
        }
        self.index.clear();
        self.cut = None;
    }

    pub(super) fn truncate(&mut self, count: usize) {
        self.found.truncate(count);
        let end = self.found.iter().map(|found| found.text.end).max();
        self.text.truncate(end.unwrap_or(0));
        self.index.clear();
    }

    pub(super) fn mark_cut(&mut self, cut: Option<Cut>) {
        self.cut = self.cut.or(cut);
    }

    /// Adds a string if it is new; `None` if the set is full.
    pub(super) fn insert(&mut self, result: &[u8]) -> Option<()> {
        self.insert_weighted(result, Weight::ZERO)
    }

    /// Adds a string with a weight, or lowers the weight that it has; `None` if the set is full.
    pub(super) fn insert_weighted(&mut self, result: &[u8], weight: Weight) -> Option<()> {
        limits::spend(result.len());
        self.insert_joined(
            [result.into(), Padded::default()],
            Fingerprint::of(result),
            weight,
        )
    }

    /// As [`Results::insert_weighted`], for a string in two parts whose fingerprint is known.
    #[inline(always)]
    pub(super) fn insert_joined(
        &mut self,
        parts: [Padded; 2],
        fingerprint: Fingerprint,
        weight: Weight,
    ) -> Option<()> {
        let (start, hash) = (self.text.len(), mix(fingerprint.value.into(), 0));
        if self.found.len() >= MAX_RESULTS || start >= MAX_BYTES {
            return None;
        }
        self.text.push(parts[0]);
        self.text.push_short(parts[1]);
        let (word, bit) = ((hash / 64) as usize % FILTER_WORDS, 1 << (hash % 64));
        if self.filter[word] & bit != 0
            && let Some(known) = self.find(start, hash)
        {
            known.weight = known.weight.min(weight);
            self.text.truncate(start);
        } else {
            self.filter[word] |= bit;
            let text = start..self.text.len();
            self.found.push(Found { text, hash, weight });
        }
        Some(())
    }

    /// The string that equals the text from `start` on.
    #[inline(never)]
    fn find(&mut self, start: usize, hash: u64) -> Option<&mut Found> {
        let (text, found) = (&self.text, &mut self.found);
        limits::spend(text.len() - start);
        let is_same = |other: &Found| {
            other.hash == hash && text[other.text.clone()] == text[start..text.len()]
        };
        if found.len() <= SCANNED_RESULTS {
            return found.iter_mut().find(|other| is_same(other));
        }
        let hash_of = |&number: &u32| found[number as usize].hash;
        for number in self.index.len() as u32..found.len() as u32 {
            self.index.insert_unique(hash_of(&number), number, hash_of);
        }
        let number = self
            .index
            .find(hash, |&number| is_same(&found[number as usize]))?;
        Some(&mut found[*number as usize])
    }

    /// Puts the strings in order of weight, length and spelling, and keeps the first `most`.
    pub(super) fn rank(&mut self, most: Option<usize>) {
        let key = |found: &Found| {
            (
                found.weight,
                found.text.len(),
                &self.text[found.text.clone()],
            )
        };
        self.found.sort_unstable_by_key(key);
        self.truncate(most.unwrap_or(usize::MAX));
    }
}
