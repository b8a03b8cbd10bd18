//! The competition among the matches of the rules of one pool.
//!
//! From left to right, a rewrite is beaten by a match that
//!
//! - starts at a copied symbol before it, and reaches into it or past it;
//! - starts where it starts, and has a better length or an earlier rank.
//!
//! From right to left, the same holds in the mirror. A match that starts at the first input
//! symbol of a rewrite looks for its left context before the whole rewrite, and one that ends at
//! the last looks for its right context after it; this matters only for contexts on the output.
//!
//! Each method handles one event of the scan. It returns the right contexts of the matches that
//! would beat a rewrite, and the scan keeps the path only if none of them follows.

use super::cases::{Kind, Pool};
use super::{Length, ScanOrder};
use crate::rules::Side;
use crate::rules::matching::{Letter, Matcher, Threads};

/// The partial matches that may yet beat a rewrite.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Competition {
    pool: Pool,
    /// Those that do not overlap a rewrite of this pool so far.
    before_rewrite: Threads,
    /// Those that do.
    overlapping: Threads,
    /// Those that would give the present rewrite another length.
    other_length: Threads,
    /// Those that start at the first input symbol of the present rewrite, until it is read.
    waiting: Threads,
    /// Whether the present rewrite has read any input.
    has_read: bool,
}

impl Competition {
    /// The competition at the start of a word.
    pub fn new(pool: Pool) -> Self {
        let none = Threads::NONE;
        Competition {
            pool,
            before_rewrite: none,
            overlapping: none,
            other_length: none,
            waiting: none,
            has_read: false,
        }
    }

    /// A symbol is copied. `fresh` are the matches that could start at it.
    pub fn copy(&mut self, matcher: &mut Matcher, fresh: Threads, letter: Letter) -> Threads {
        if self.pool.arrow.scan.is_some() {
            self.before_rewrite = matcher.union(self.before_rewrite, fresh);
        }
        self.step(matcher, letter);
        matcher.right_contexts(self.overlapping)
    }

    /// A rewrite starts. `fresh` are the matches that could start with it.
    pub fn open(&mut self, matcher: &mut Matcher, fresh: Threads, kind: Kind) {
        if self.is_right_to_left() {
            self.waiting = fresh;
        }
        if kind.pool != self.pool {
            return;
        }
        self.overlapping =
            matcher.union(self.overlapping, std::mem::take(&mut self.before_rewrite));
        if kind.fills_gap {
            return;
        }
        if self.is_right_to_left() {
            if self.length() == Length::Longest {
                self.other_length = self.overlapping;
            }
        } else {
            let outranking = matcher.outranking(fresh, kind.rank);
            self.overlapping = matcher.union(self.overlapping, outranking);
            if self.length() != Length::Any {
                // A match of a later rank is no rival, whatever its length.
                self.other_length = matcher.outranking(fresh, kind.rank + 1);
            }
        }
    }

    /// A rewrite takes one more letter. `fresh` are the matches that could start at it. Unlike
    /// those of the other events, the contexts returned start before the letter.
    pub fn rewrite(
        &mut self,
        matcher: &mut Matcher,
        fresh: Threads,
        kind: Kind,
        letter: Letter,
    ) -> Threads {
        if self.pool.arrow.tape(Side::Input).read(letter).is_none() {
            return Threads::NONE;
        }
        let shortest = self.length() == Length::Shortest;
        let mut winners = Threads::NONE;
        if self.is_right_to_left() {
            let fresh = if self.has_read {
                fresh
            } else {
                std::mem::take(&mut self.waiting)
            };
            if kind.pool != self.pool {
                self.before_rewrite = matcher.union(self.before_rewrite, fresh);
            } else {
                self.overlapping = matcher.union(self.overlapping, fresh);
                if shortest && self.has_read {
                    self.other_length = matcher.union(self.other_length, fresh);
                }
            }
        } else if self.has_read {
            winners = if shortest {
                matcher.union(self.overlapping, self.other_length)
            } else {
                self.overlapping
            };
        }
        self.step(matcher, letter);
        self.has_read = true;
        matcher.right_contexts(winners)
    }

    /// A rewrite ends.
    pub fn close(&mut self, matcher: &mut Matcher, kind: Kind) -> Threads {
        let other_length = std::mem::take(&mut self.other_length);
        let ending_here = if std::mem::take(&mut self.has_read) {
            self.overlapping
        } else {
            Threads::NONE
        };
        self.waiting = Threads::NONE;
        let winners = if !self.is_right_to_left() {
            if self.length() == Length::Longest {
                self.overlapping = matcher.union(self.overlapping, other_length);
            }
            ending_here
        } else if kind.pool == self.pool {
            let outranking = matcher.outranking(ending_here, kind.rank);
            let rivals = matcher.outranking(other_length, kind.rank + 1);
            matcher.union(rivals, outranking)
        } else {
            Threads::NONE
        };
        matcher.right_contexts(winners)
    }

    fn step(&mut self, matcher: &mut Matcher, letter: Letter) {
        for threads in [
            &mut self.before_rewrite,
            &mut self.overlapping,
            &mut self.other_length,
        ] {
            *threads = matcher.step(*threads, letter);
        }
    }

    fn is_right_to_left(&self) -> bool {
        self.pool
            .arrow
            .scan
            .is_some_and(|scan| scan.direction == ScanOrder::RightToLeft)
    }

    fn length(&self) -> Length {
        self.pool.arrow.scan.map_or(Length::Any, |scan| scan.length)
    }
}
