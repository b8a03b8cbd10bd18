//! A set of result strings that keeps their order and reuses its memory.

use std::fmt;
use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

use crate::automaton::limits;

use crate::automaton::weighted::Weight;

/// A hash table that grew past this for one word is not kept, since clearing it would be slow.
pub(super) const KEPT_CAPACITY: usize = 1 << 11;

/// The most results that are given for one word, and the most bytes that they may fill.
const MAX_RESULTS: usize = 1_000_000;
const MAX_BYTES: usize = 64 << 20;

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

/// Distinct strings, in the order in which they were found.
#[derive(Debug, Default)]
pub struct Results {
    text: Vec<u8>,
    spans: Vec<Range<usize>>,
    /// The hash and the number of each string.
    index: HashTable<(u64, u32)>,
    /// The weight of each string, if they come from a ranked machine.
    weights: Vec<Weight>,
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
        self.spans.iter().map(|span| &self.text[span.clone()])
    }

    /// The weight of the string with this number.
    pub fn weight(&self, number: usize) -> Weight {
        self.weights.get(number).copied().unwrap_or_default()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    /// Set if there were more.
    pub fn cut(&self) -> Option<Cut> {
        self.cut
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// Forgets them, and keeps the memory.
    pub fn clear(&mut self) {
        self.text.clear();
        self.spans.clear();
        self.weights.clear();
        if self.index.capacity() > KEPT_CAPACITY {
            self.index = HashTable::new();
        }
        self.index.clear();
        self.cut = None;
    }

    pub(super) fn truncate(&mut self, count: usize) {
        self.spans.truncate(count);
        self.weights.truncate(count);
        let end = self.spans.iter().map(|span| span.end).max();
        self.text.truncate(end.unwrap_or(0));
        self.index
            .retain(|&mut (_, number)| (number as usize) < count);
    }

    pub(super) fn mark_cut(&mut self, cut: Option<Cut>) {
        self.cut = self.cut.or(cut);
    }

    /// Adds a string if it is new, and gives its number; `None` if the set is full.
    #[inline]
    pub(super) fn insert(&mut self, result: &[u8]) -> Option<u32> {
        let start = self.room()?;
        self.text.extend_from_slice(result);
        Some(self.keep_if_new(start))
    }

    /// As [`Results::insert`], for a string in two parts.
    #[inline]
    pub(super) fn insert_joined(&mut self, beginning: &[u8], ending: &[u8]) -> Option<u32> {
        let start = self.room()?;
        self.text.extend_from_slice(beginning);
        self.text.extend_from_slice(ending);
        Some(self.keep_if_new(start))
    }

    /// The string with this number.
    #[inline]
    pub(super) fn get(&self, number: u32) -> &[u8] {
        &self.text[self.spans[number as usize].clone()]
    }

    /// Adds a string with a weight, or lowers the weight that it has; `None` if the set is full.
    #[inline]
    pub(super) fn insert_weighted(&mut self, result: &[u8], weight: Weight) -> Option<()> {
        self.weights.resize(self.len(), Weight::ZERO);
        let number = self.insert(result)? as usize;
        match self.weights.get_mut(number) {
            Some(known) => *known = weight.min(*known),
            None => self.weights.push(weight),
        }
        Some(())
    }

    /// Puts the strings in order of weight, length and spelling, and keeps the first `most`.
    pub(super) fn rank(&mut self, most: Option<usize>) {
        let key = |number: usize| {
            let text = &self.text[self.spans[number].clone()];
            (self.weight(number), text.len(), text)
        };
        if !(0..self.len()).is_sorted_by_key(key) {
            let mut order: Vec<usize> = (0..self.len()).collect();
            order.sort_unstable_by_key(|&number| key(number));
            let mut ranks = vec![0; order.len()];
            (0..)
                .zip(&order)
                .for_each(|(rank, &number)| ranks[number] = rank);
            for (_, number) in &mut self.index {
                *number = ranks[*number as usize];
            }
            self.weights = order.iter().map(|&number| self.weight(number)).collect();
            self.spans = order
                .iter()
                .map(|&number| self.spans[number].clone())
                .collect();
        }
        if let Some(most) = most.filter(|&most| most < self.len()) {
            self.truncate(most);
        }
    }

    /// As [`Results::insert`], for `beginning` followed by the result numbered `model`, less its first bytes.
    #[inline]
    pub(super) fn insert_with_end(
        &mut self,
        beginning: &[u8],
        model: u32,
        skipped: usize,
    ) -> Option<u32> {
        let (start, model) = (self.room()?, &self.spans[model as usize]);
        self.text.extend_from_slice(beginning);
        self.text
            .extend_from_within(model.start + skipped..model.end);
        Some(self.keep_if_new(start))
    }

    /// Where the next string goes, unless the set is full.
    fn room(&self) -> Option<usize> {
        (self.len() < MAX_RESULTS && self.text.len() < MAX_BYTES).then_some(self.text.len())
    }

    #[inline]
    fn keep_if_new(&mut self, start: usize) -> u32 {
        limits::spend(self.text.len() - start);
        let bytes = &self.text;
        let hash = FxBuildHasher.hash_one(&bytes[start..]);
        let is_same = |&(other, number): &(u64, u32)| {
            other == hash && bytes[self.spans[number as usize].clone()] == bytes[start..]
        };
        match self.index.entry(hash, is_same, |&(hash, _)| hash) {
            Entry::Occupied(known) => {
                self.text.truncate(start);
                known.get().1
            }
            Entry::Vacant(slot) => {
                self.spans.push(start..self.text.len());
                slot.insert((hash, self.spans.len() as u32 - 1)).get().1
            }
        }
    }
}
