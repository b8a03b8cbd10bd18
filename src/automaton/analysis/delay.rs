//! The delay between two outputs: what one has written that the other has not (Choffrut 1977).

use smallvec::SmallVec;

use crate::automaton::Symbol;

/// What remains of two strings when their common prefix is taken away.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Delay {
    left: SmallVec<[Symbol; 4]>,
    right: SmallVec<[Symbol; 4]>,
}

impl Delay {
    /// The delay once each string has grown by these symbols, less any epsilons.
    pub fn after(&self, left: &[Symbol], right: &[Symbol]) -> Delay {
        let written = |symbol: &&Symbol| **symbol != Symbol::EPSILON;
        let mut left = self
            .left
            .iter()
            .chain(left)
            .filter(written)
            .copied()
            .peekable();
        let mut right = self
            .right
            .iter()
            .chain(right)
            .filter(written)
            .copied()
            .peekable();
        while left.peek().is_some() && left.peek() == right.peek() {
            left.next();
            right.next();
        }
        Delay {
            left: left.collect(),
            right: right.collect(),
        }
    }

    /// As [`Delay::after`], but `None` if the strings can no longer become equal.
    pub fn while_reconcilable(&self, left: Symbol, right: Symbol) -> Option<Delay> {
        let delay = self.after(&[left], &[right]);
        (delay.left.is_empty() || delay.right.is_empty()).then_some(delay)
    }

    /// The number of symbols that are not matched.
    pub fn len(&self) -> usize {
        self.left.len() + self.right.len()
    }

    /// Whether the strings are equal.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}
