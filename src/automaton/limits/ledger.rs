//! Tells the memory of one engine from that of the rest of its process.
//!
//! A counting allocator would be exact, but a library cannot choose its program's allocator. So
//! there are two parts. Networks, which are nearly all that an engine keeps between computations,
//! are counted exactly. The working memory of a running computation is sampled: when the process
//! has grown, each thread takes the share that it had of the page faults. Where the system does not
//! count faults by thread, all growth while the computation runs is taken to be its own.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::system::{self, PageFaults};

/// The memory of one engine.
#[derive(Debug, Default)]
pub(super) struct Ledger {
    /// The bytes of its live networks.
    held: AtomicUsize,
    /// The guards that are open, on all threads.
    runs: AtomicUsize,
    /// `None` until the running computation is first sampled.
    estimate: Mutex<Option<Estimate>>,
}

#[derive(Debug)]
struct Estimate {
    since: Instant,
    bytes: usize,
    /// The resident memory of the process at the last sample of any thread.
    resident: usize,
}

#[derive(Clone, Copy)]
struct Sample {
    /// The [`Estimate::since`] of the computation that it belongs to.
    since: Instant,
    resident: usize,
    faults: Option<PageFaults>,
}

thread_local! {
    static LAST_SAMPLE: Cell<Option<Sample>> = const { Cell::new(None) };
}

/// An open guard. When the last one closes, the working memory is gone and only networks count.
pub(super) struct Run<'a>(&'a Ledger);

impl Drop for Run<'_> {
    fn drop(&mut self) {
        if self.0.runs.fetch_sub(1, Relaxed) == 1 {
            *self.0.estimate() = None;
        }
    }
}

impl Ledger {
    pub(super) fn begin_run(&self) -> Run<'_> {
        self.runs.fetch_add(1, Relaxed);
        Run(self)
    }

    pub(super) fn hold(&self, bytes: usize) {
        self.held.fetch_add(bytes, Relaxed);
    }

    pub(super) fn release(&self, bytes: usize) {
        self.held.fetch_sub(bytes, Relaxed);
    }

    /// The bytes that the engine uses, given the `resident` memory of the process.
    pub(super) fn usage(&self, resident: usize) -> usize {
        let (held, faults) = (self.held.load(Relaxed), system::page_faults());
        let mut estimate = self.estimate();
        let estimate = estimate.get_or_insert_with(|| Estimate {
            since: Instant::now(),
            bytes: held,
            resident,
        });
        let sample = Sample {
            since: estimate.since,
            resident,
            faults,
        };
        let earlier = LAST_SAMPLE.replace(Some(sample));
        let earlier = earlier.filter(|earlier| earlier.since == sample.since);
        let taken = earlier.map_or(0, |earlier| sample.own_growth_after(earlier));
        // Nothing tells who gave memory back, so every engine gets the benefit of the doubt.
        let freed = std::mem::replace(&mut estimate.resident, resident).saturating_sub(resident);
        estimate.bytes = (estimate.bytes + taken).saturating_sub(freed).max(held);
        estimate.bytes
    }

    fn estimate(&self) -> MutexGuard<'_, Option<Estimate>> {
        self.estimate.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Sample {
    /// This thread's share of what the process has grown by.
    fn own_growth_after(self, earlier: Sample) -> usize {
        let growth = self.resident.saturating_sub(earlier.resident);
        let Some((now, then)) = self.faults.zip(earlier.faults) else {
            return growth;
        };
        let own = now.of_thread.saturating_sub(then.of_thread);
        let all = now.of_process.saturating_sub(then.of_process).max(own);
        (growth as u128 * u128::from(own) / u128::from(all.max(1))) as usize
    }
}
