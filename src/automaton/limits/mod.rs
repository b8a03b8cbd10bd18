//! Stops a computation that is interrupted, or that runs out of memory or time.
//!
//! [`Budget::guard`] makes a budget current on this thread and on the [worker threads](super::threads)
//! that it uses. Long loops call [`checkpoint`], which unwinds to the nearest guard once that budget
//! is spent. Networks are immutable, so nothing is left half changed, and the algebra needs no `?`.

mod budget;
mod ledger;
mod system;
#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::panic::resume_unwind;

use hashbrown::HashTable;
use indexmap::IndexSet;

pub use budget::Budget;
pub(super) use budget::Charge;

/// Why a computation was stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Halt {
    /// [`Budget::interrupt`] was called.
    #[error("interrupted")]
    Interrupted,
    /// The deadline passed.
    #[error("needs more time than its limit")]
    TimedOut,
    /// The computation would have grown past its memory limit.
    #[error("needs more memory than the limit of {} MB (--max-memory)", limit >> 20)]
    Memory {
        /// The limit in bytes.
        limit: usize,
    },
    /// A network outgrew its 32-bit numbering.
    #[error("needs a network past the limit of {} states or arcs", u32::MAX - 1)]
    TooLarge,
    /// A sum of weights left their range.
    #[error("needs a weight past the limit of 1e12")]
    WeightOverflow,
    /// A least weight was needed where each way round a cycle gives a lesser one.
    #[error("meets a cycle of negative weight, so no path is the lightest")]
    NegativeCycle,
    /// A weighted network reached an operation that is defined only without weights.
    #[error("needs networks without weights; `unweighted(A)` drops those of A")]
    Weighted,
}

/// The budget is consulted once in this many steps of a few nanoseconds each, such as reading an arc.
const STEPS_BETWEEN_CHECKS: usize = 1 << 13;
/// What one [`checkpoint`] counts as: about the work for a state.
const STEPS_OF_CHECKPOINT: usize = 32;
/// Asking the system costs microseconds, so smaller allocations are left to the next checkpoint.
const SMALLEST_RESERVATION: usize = 1 << 19;

thread_local! {
    static STEPS: Cell<usize> = const { Cell::new(0) };
}

/// Runs `work` under the current budget, and reports the limit that stopped it, if one did.
pub fn guard<T>(work: impl FnOnce() -> T) -> Result<T, Halt> {
    Budget::current().guard(work)
}

/// Stops here if a limit is reached. Cheap enough to call once for each state.
#[inline]
pub fn checkpoint() {
    spend(STEPS_OF_CHECKPOINT);
}

/// A checkpoint after work of uneven size, given as the number of arcs or states that it read.
#[inline]
pub fn spend(steps: usize) {
    let steps = STEPS.get() + steps;
    STEPS.set(steps);
    if steps >= STEPS_BETWEEN_CHECKS {
        check_budget();
    }
}

/// Stops here if a limit is reached, however little work has been done.
#[cold]
pub fn check_budget() {
    STEPS.set(0);
    Budget::current().check().unwrap_or_else(|why| halt(why));
}

/// Stops here unless `bytes` more would fit within the memory limit. Call it before filling much
/// memory in one go, between two checkpoints.
#[inline]
pub fn reserve(bytes: usize) {
    if bytes >= SMALLEST_RESERVATION {
        Budget::current()
            .check_memory(bytes)
            .unwrap_or_else(|why| halt(why));
    }
}

/// `vec![value; length]`, if it fits within the memory limit.
#[inline]
pub fn table<T: Clone>(value: T, length: usize) -> Vec<T> {
    reserve(length.saturating_mul(size_of::<T>()));
    vec![value; length]
}

/// Stops here if one more entry would make `table` double past the limit.
#[inline]
pub fn reserve_entry<T>(table: &HashTable<T>) {
    if table.len() == table.capacity() {
        reserve(2 * table.allocation_size());
    }
}

/// As [`reserve_entry`], for a set that numbers its members.
#[inline]
pub fn reserve_member<T, S>(set: &IndexSet<T, S>) {
    /// An index and a control byte for each slot, at a load of seven eighths.
    const BYTES_OF_SLOT: usize = (size_of::<usize>() + 1) * 8 / 7 + 1;
    if set.len() == set.capacity() {
        reserve(2 * set.len() * BYTES_OF_SLOT);
    }
}

/// `count` as a state or arc number, with `u32::MAX` kept free as a mark.
#[inline]
pub(super) fn fit_u32(count: usize) -> u32 {
    if count >= u32::MAX as usize {
        halt(Halt::TooLarge);
    }
    count as u32
}

/// Stops the computation at once.
#[cold]
pub fn halt(reason: Halt) -> ! {
    // Unlike `panic!`, this does not run the panic hook, so nothing is printed.
    resume_unwind(Box::new(reason))
}
