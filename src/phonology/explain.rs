//! Why a process leaves a word as it is.

use std::ops::Range;

use super::{Process, Sound};
use crate::automaton::Symbol;

/// What a process finds in a word.
#[derive(Debug, PartialEq, Eq)]
pub enum Explanation {
    /// It matches somewhere. If the word stays the same, it applied vacuously.
    Matches,
    /// It matches, but it is optional.
    MayMatch,
    /// The word has this exception feature, which blocks the rule.
    BlockedBy(Symbol),
    /// The word lacks this exception feature, which the rule requires.
    Requires(Symbol),
    /// These are the targets, from left to right, and each fails.
    Misses(Vec<Miss>),
}

/// A target to which a process does not apply.
#[derive(Debug, PartialEq, Eq)]
pub struct Miss {
    /// Its place among the sounds of the word.
    pub target: Range<usize>,
    /// What fails there.
    pub cause: Cause,
}

/// Why a target is not changed. The nearer miss comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    /// Each part matches, but not with the same values of the variables or terms.
    Disagreement,
    /// The left context does not hold.
    LeftContext,
    /// The right context does not hold.
    RightContext,
    /// Neither context holds.
    BothContexts,
    /// The terminator of a search is not in CND.
    Condition,
    /// A search finds no terminator.
    NoTerminator,
}

impl Process {
    /// What the process finds in a word; `None` if it writes infinitely many strings, and so
    /// cannot be interpreted.
    pub fn explain(&self, word: &[Sound]) -> Option<Explanation> {
        if self.writes_without_end() {
            return None;
        }
        let alphabet = word.iter().cloned().collect();
        let Process::Rule(rule) = self.for_alphabet(&alphabet) else {
            let Process::Search(search) = self else {
                return None;
            };
            return Some((search.misses(word)).map_or(Explanation::Matches, Explanation::Misses));
        };
        match rule.manner.obstacle(word) {
            Some((symbol, true)) => return Some(Explanation::Requires(symbol)),
            Some((symbol, false)) => return Some(Explanation::BlockedBy(symbol)),
            None if rule.is_idle(word) => {}
            None if rule.manner.optional => return Some(Explanation::MayMatch),
            None => return Some(Explanation::Matches),
        }
        let mut misses = match self {
            Process::Schema(schema) => schema.misses(word, &alphabet),
            _ => rule.targets(word),
        };
        misses.sort_by_key(|miss| (miss.target.start, miss.target.end, miss.cause));
        // One subrule finds the left context and another the right: usually α is + in one of them.
        misses.dedup_by(|later, first| {
            let is_same = later.target == first.target;
            if is_same && (first.cause, later.cause) == (Cause::LeftContext, Cause::RightContext) {
                first.cause = Cause::Disagreement;
            }
            is_same
        });
        Some(Explanation::Misses(misses))
    }
}
