//! HFST's optimized-lookup format (Silfverberg & Lindén 2009), the payload of a `.hfstol` file.
//!
//! It has a header, the names of the symbols, an *index table* and a *transition table*. All
//! numbers are little-endian.
//!
//! The transition table holds each state as a record for its finality and then its arcs, grouped
//! by input symbol. Epsilons and flags read nothing, so together they are the group of symbol 0.
//! A state with one group is addressed by its place there. Any other state, and the start, is
//! addressed by a place `p` in the index table: slot `p` has its finality, and slot `p + 1 + s`,
//! if it is marked with `s`, points to the group of symbol `s`. The states' slots interleave.

mod packing;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub use read::read;
pub use write::write;

/// The symbol of a record that is not an arc, and of a slot that points to none.
const NO_SYMBOL: u16 = u16::MAX;
/// The target of an empty slot, and of the record of a state that is not final.
const NO_TARGET: u32 = u32::MAX;
/// The target of the record of a final state, and of its slot if there are no weights.
const FINAL: u32 = 1;
/// Addresses from here on are in the transition table.
const TRANSITION_TABLE: u32 = 1 << 31;

/// Two 16-bit counts of symbols, four 32-bit sizes and nine 32-bit truth values.
const HEADER_BYTES: usize = 56;
/// A symbol and a target.
const SLOT_BYTES: usize = 6;

/// Two symbols, a target and perhaps a weight.
const fn record_bytes(weighted: bool) -> usize {
    if weighted { 12 } else { 8 }
}
