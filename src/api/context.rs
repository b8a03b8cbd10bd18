//! What an engine shares with its networks: the symbol table and the limits.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::Instant;

use super::{Error, Options, Result};
use crate::automaton::Symbols;
use crate::automaton::limits::Budget;
use crate::plan;

#[derive(Debug)]
pub(super) struct Context {
    pub symbols: Symbols,
    pub options: Options,
    /// Counts the engine's memory. No work runs under it: each call gets a sibling, so that it can
    /// be cancelled alone and leaves no threads behind.
    memory: Budget,
    /// The calls that are under way.
    calls: Mutex<Vec<(ThreadId, Budget)>>,
}

impl Context {
    pub fn new(options: Options) -> Arc<Context> {
        let memory = Budget::new();
        if let Some(bytes) = options.max_memory {
            memory.set_max_memory(bytes);
        }
        Arc::new(Context {
            symbols: Symbols::new(),
            options,
            memory,
            calls: Mutex::default(),
        })
    }

    /// Runs one call of the API within the limits. An error names `subject` as what reached one.
    pub fn guard<T>(&self, subject: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
        struct Call<'a>(&'a Context, ThreadId);
        impl Drop for Call<'_> {
            fn drop(&mut self) {
                let mut calls = self.0.calls();
                if let Some(innermost) = calls.iter().rposition(|(thread, _)| *thread == self.1) {
                    calls.remove(innermost);
                }
            }
        }
        let budget = self.memory.sibling();
        if let Some(count) = self.options.threads {
            budget.set_threads(count.max(1));
        }
        if let Some(limit) = self.options.time_limit {
            budget.set_deadline(Instant::now().checked_add(limit));
        }
        let call = Call(self, thread::current().id());
        self.calls().push((call.1, budget.clone()));
        let outcome = budget.enter(|| plan::guard(work));
        outcome.unwrap_or_else(|stopped| Err(Error::halted(subject, stopped.halt)))
    }

    fn calls(&self) -> MutexGuard<'_, Vec<(ThreadId, Budget)>> {
        self.calls.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Stops the work of an engine and of its networks, from any thread.
///
/// A stopped call fails with the code `interrupted`. Calls that start later are not affected.
#[derive(Clone, Debug)]
pub struct Canceller(pub(super) Arc<Context>);

impl Canceller {
    /// Stops every call that is under way, and says whether there was one.
    pub fn cancel(&self) -> bool {
        self.cancel_where(|_| true)
    }

    /// As [`Canceller::cancel`], for the call that one thread is making.
    pub fn cancel_on(&self, thread: ThreadId) -> bool {
        self.cancel_where(|caller| caller == thread)
    }

    fn cancel_where(&self, is_meant: impl Fn(ThreadId) -> bool) -> bool {
        let mut is_found = false;
        for (_, budget) in self.0.calls().iter().filter(|call| is_meant(call.0)) {
            budget.interrupt();
            is_found = true;
        }
        is_found
    }
}
