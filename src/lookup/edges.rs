//! The storage of edges. It is compact, so that many fit in the processor's cache.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::padded::{Buffer, SMALL_BLOCK};
use super::results::Fingerprint;
use crate::automaton::limits::{self, Halt};
use crate::automaton::weighted::Weight;

/// Part of an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Span {
    pub start: u32,
    end: u32,
}

impl Span {
    #[inline]
    pub fn new(start: usize, end: usize) -> Span {
        Span {
            start: start as u32,
            end: u32::try_from(end).unwrap_or_else(|_| limits::halt(Halt::TooLarge)),
        }
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A stretch of a path. The nodes of one symbol are its sources and then its junctions, and the
/// numbers go on with the sources of the next symbol. At the end of a word there is just one such.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub from: u32,
    pub to: u32,
    /// The number of what it writes.
    pub output: u32,
}

/// What an edge writes and weighs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Output {
    pub text: Span,
    pub fingerprint: Fingerprint,
    pub weight: Weight,
}

/// Edges, with one copy of each output.
#[derive(Debug, Default)]
pub(super) struct Edges {
    /// Those of one node stand in the order in which they are tried, and after all that lead to it.
    pub all: Vec<Edge>,
    pub outputs: Vec<Output>,
    pub text: Buffer,
    numbers: HashTable<u32>,
}

impl Edges {
    #[inline]
    pub fn push(&mut self, from: u32, to: u32, text: &[u8], weight: Weight) {
        limits::spend(1 + text.len());
        let contents = |&number: &u32| {
            let output = &self.outputs[number as usize];
            (&self.text[output.text.range()], output.weight)
        };
        let hash = FxBuildHasher.hash_one((text, weight));
        let is_same = |number: &u32| contents(number) == (text, weight);
        let output = self.numbers.find(hash, is_same).copied();
        let output = output.unwrap_or_else(|| {
            let hash_of = |number: &u32| FxBuildHasher.hash_one(contents(number));
            let number = self.outputs.len() as u32;
            *self.numbers.insert_unique(hash, number, hash_of).get()
        });
        if output as usize == self.outputs.len() {
            self.outputs.push(Output {
                text: Span::new(self.text.len(), self.text.len() + text.len()),
                fingerprint: Fingerprint::of(text),
                weight,
            });
            self.text.push_exact(text);
        }
        self.all.push(Edge { from, to, output });
    }

    /// Adds an output that is one followed by another, unless it would be long.
    pub fn join(&mut self, first: u32, second: u32) -> Option<u32> {
        let [first, second] = [first, second].map(|number| self.outputs[number as usize]);
        let (start, texts) = (self.text.len(), [first.text.range(), second.text.range()]);
        let mut joined = [0; SMALL_BLOCK];
        let joined = joined.get_mut(..texts[0].len() + texts[1].len())?;
        let (left, right) = joined.split_at_mut(texts[0].len());
        left.copy_from_slice(&self.text[first.text.range()]);
        right.copy_from_slice(&self.text[second.text.range()]);
        self.text.push_exact(joined);
        self.outputs.push(Output {
            text: Span::new(start, self.text.len()),
            fingerprint: first.fingerprint.then(second.fingerprint),
            weight: first.weight + second.weight,
        });
        Some(self.outputs.len() as u32 - 1)
    }

    /// Forgets the outputs that [`Edges::join`] has added.
    pub fn forget_joined(&mut self) {
        if let Some(first) = self.outputs.get(self.numbers.len()) {
            self.text.truncate(first.text.range().start);
            self.outputs.truncate(self.numbers.len());
        }
    }

    /// The memory in use.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.all) + size_of_val(&*self.outputs) + self.text.len()
    }

    /// Forgets them, and keeps the memory.
    pub fn clear(&mut self) {
        self.all.clear();
        self.outputs.clear();
        self.text.truncate(0);
        self.numbers.clear();
    }
}
