//! Decisions about networks, each with a witness, and the enumeration of their paths.
//!
//! The decisions are exact over the open alphabet. An arc can only ask that two unknown symbols be
//! equal or different, so a few symbols from outside sigma stand in for all of them, and a witness
//! is an ordinary string that can be looked up. Flag diacritics count as plain symbols.

mod ambiguity;
mod compare;
mod delay;
mod functional;
mod mismatch;
mod paths;
mod stand_ins;
mod synchronize;
#[cfg(test)]
mod tests;
mod walk;
mod witness;

pub(super) use ambiguity::ambiguous_inputs;
pub use ambiguity::{check_sequential, check_unambiguous};
pub use compare::{Comparison, Operand, equal, subset};
pub use delay::Delay;
pub use functional::{TwoOutputs, check_functional, check_identity};
pub(super) use paths::distances;
pub use paths::{paths, shortest_pair, shortest_word, upper_words};
pub use stand_ins::StandIns;
pub(super) use synchronize::greatest_lag;
pub use synchronize::synchronize;
pub use witness::{Pair, Path, Word, spell};
