//! The onward prefix tree of a sample.

use std::ops::Range;

use super::{Failure, Sample, Suffixes};
use crate::automaton::analysis::Word;
use crate::automaton::{Symbol, Symbols, limits};
use crate::subregular::machine::{Edge, common_prefix};

/// A prefix of some input.
pub struct Prefix {
    pub parent: u32,
    /// Its last symbol, as a place in [`PrefixTree::alphabet`].
    pub letter: u32,
    /// A pair whose input begins with it.
    pub pair: u32,
    /// Whether it is that pair's whole input.
    pub is_whole: bool,
    /// How much of that pair's output has been written when it has been read.
    pub written: u32,
}

/// The empty prefix is first. Siblings are neighbours, in alphabetical order, after their parent.
pub struct PrefixTree<'a> {
    pub sample: &'a Sample,
    pub alphabet: Vec<Symbol>,
    pub prefixes: Vec<Prefix>,
}

impl<'a> PrefixTree<'a> {
    /// As [`PrefixTree::fully_onward`], but nothing is written before anything is read unless the
    /// empty input shows that it is.
    pub fn onward(sample: &'a Sample, symbols: &Symbols) -> Result<PrefixTree<'a>, Failure> {
        let mut tree = PrefixTree::fully_onward(sample, symbols)?;
        if !tree.prefixes[0].is_whole {
            tree.prefixes[0].written = 0;
        }
        Ok(tree)
    }

    /// The tree in which each prefix has written all that its pairs agree on. The sample must not
    /// be empty.
    pub fn fully_onward(sample: &'a Sample, symbols: &Symbols) -> Result<PrefixTree<'a>, Failure> {
        let alphabet = sample.input_alphabet(symbols);
        let mut tree = PrefixTree {
            sample,
            alphabet,
            prefixes: Vec::new(),
        };
        tree.grow()?;
        for child in (1..tree.prefixes.len()).rev() {
            let Prefix {
                parent,
                pair,
                written,
                ..
            } = tree.prefixes[child];
            let parent = &mut tree.prefixes[parent as usize];
            parent.written = parent.written.min(written);
            if parent.pair != pair {
                let so_far = &sample.output(parent.pair as usize)[..parent.written as usize];
                parent.written = common_prefix(so_far, sample.output(pair as usize)) as u32;
            }
        }
        Ok(tree)
    }

    /// For each prefix, those that are one symbol longer.
    pub fn children(&self) -> Vec<Range<usize>> {
        let mut children = vec![0..0; self.prefixes.len()];
        for (child, prefix) in self.prefixes.iter().enumerate().skip(1) {
            let range = &mut children[prefix.parent as usize];
            *range = if range.end == 0 { child } else { range.start }..child + 1;
        }
        children
    }

    /// The symbols of a prefix.
    pub fn input(&self, prefix: usize) -> Word {
        let parent = |&prefix: &usize| (prefix > 0).then(|| self.prefixes[prefix].parent as usize);
        let length = std::iter::successors(Some(prefix), parent).count() - 1;
        self.sample.input(self.prefixes[prefix].pair as usize)[..length].to_vec()
    }

    /// All that has been written when a prefix has been read.
    pub fn written(&self, prefix: usize) -> &'a [Symbol] {
        let Prefix { pair, written, .. } = self.prefixes[prefix];
        &self.sample.output(pair as usize)[..written as usize]
    }

    /// The edge from its parent to a prefix.
    pub fn edge_to(&self, prefix: usize) -> Edge {
        let Prefix { parent, letter, .. } = self.prefixes[prefix];
        Edge {
            input: self.alphabet[letter as usize],
            output: self.written(prefix)[self.written(parent as usize).len()..].to_vec(),
            target: prefix,
        }
    }

    /// What is left to write after a prefix, if it is a whole input.
    pub fn final_output(&self, prefix: usize) -> Option<Word> {
        let Prefix {
            pair,
            written,
            is_whole,
            ..
        } = self.prefixes[prefix];
        is_whole.then(|| self.sample.output(pair as usize)[written as usize..].to_vec())
    }

    /// Sorts the pairs by one letter after another, which takes time linear in the sample.
    fn grow(&mut self) -> Result<(), Failure> {
        let sample = self.sample;
        // Zero is for the end of an input.
        let mut keys = vec![
            0;
            self.alphabet
                .iter()
                .max()
                .map_or(0, |last| last.index() + 1)
        ];
        for (letter, symbol) in (1..).zip(&self.alphabet) {
            keys[symbol.index()] = letter;
        }
        let mut pairs: Vec<(u32, u32)> = (0..sample.count() as u32).map(|pair| (0, pair)).collect();
        let new = |parent, letter| Prefix {
            parent,
            letter,
            pair: 0,
            is_whole: false,
            written: 0,
        };
        self.prefixes.push(new(0, 0));
        let mut pending: Vec<(usize, usize, Range<usize>)> = vec![(0, 0, 0..pairs.len())];
        while let Some((node, depth, range)) = pending.pop() {
            limits::checkpoint();
            let below = &mut pairs[range.clone()];
            for (key, pair) in below.iter_mut() {
                *key = sample
                    .input(*pair as usize)
                    .get(depth)
                    .map_or(0, |symbol| keys[symbol.index()]);
            }
            below.sort_by_key(|&(key, _)| key);
            let (first_key, first) = below[0];
            let output = sample.output(first as usize);
            let prefix = &mut self.prefixes[node];
            (prefix.pair, prefix.is_whole, prefix.written) =
                (first, first_key == 0, output.len() as u32);
            let mut start = range.start;
            for group in below.chunk_by(|one, other| one.0 == other.0) {
                if let Some(letter) = group[0].0.checked_sub(1) {
                    pending.push((self.prefixes.len(), depth + 1, start..start + group.len()));
                    self.prefixes.push(new(node as u32, letter));
                } else if let Some(&(_, other)) = group[1..]
                    .iter()
                    .find(|&&(_, other)| sample.output(other as usize) != output)
                {
                    return Err(Failure::Contradiction([first as usize, other as usize]));
                }
                start += group.len();
            }
        }
        Ok(())
    }

    /// Takes back output that a k-ISL function cannot have written yet.
    ///
    /// Inputs with one suffix have one final output. The tree is never behind the function, so that
    /// output is at least as long as the longest that any of them has left.
    pub fn hold_back(&mut self, k: usize) {
        let mut suffixes = Suffixes::new(k);
        let mut suffix_of: Vec<u32> = vec![0];
        for prefix in &self.prefixes[1..] {
            let before = suffix_of[prefix.parent as usize] as usize;
            suffix_of.push(suffixes.after(before, self.alphabet[prefix.letter as usize]) as u32);
        }
        let sample = self.sample;
        let length = |prefix: &Prefix| sample.output(prefix.pair as usize).len() as u32;
        let mut inputs = vec![Vec::new(); suffixes.count()];
        let mut held = vec![0; suffixes.count()];
        for (node, prefix) in self
            .prefixes
            .iter()
            .enumerate()
            .filter(|(_, prefix)| prefix.is_whole)
        {
            let suffix = suffix_of[node] as usize;
            inputs[suffix].push(node);
            held[suffix] = (length(prefix) - prefix.written).max(held[suffix]);
        }
        let mut pending: Vec<usize> = (0..held.len()).collect();
        let mut is_pending = vec![true; held.len()];
        while let Some(suffix) = pending.pop() {
            limits::checkpoint();
            is_pending[suffix] = false;
            let holding = held[suffix];
            for &input in &inputs[suffix] {
                let most = length(&self.prefixes[input]).saturating_sub(holding);
                let mut node = input;
                while self.prefixes[node].written > most {
                    let (prefix, suffix) = (&mut self.prefixes[node], suffix_of[node] as usize);
                    prefix.written = most;
                    if prefix.is_whole && length(prefix) - most > held[suffix] {
                        held[suffix] = length(prefix) - most;
                        if !std::mem::replace(&mut is_pending[suffix], true) {
                            pending.push(suffix);
                        }
                    }
                    node = prefix.parent as usize;
                }
            }
        }
    }
}
