//! Shares work among the threads of the current [`Budget`].
//!
//! Use these functions and not rayon's own, whose global pool belongs to no budget and hangs after
//! a `fork`. With one thread, or where none can start, the work is done on the calling thread.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;
use rayon::{ScopeFifo, ThreadPool, ThreadPoolBuilder};

use super::limits::Budget;

/// The worker threads of a budget, which start when they are first needed.
#[derive(Default)]
pub(super) struct Pool(Mutex<PoolState>);

#[derive(Default)]
struct PoolState {
    /// Zero until it is set or first asked for.
    size: usize,
    /// The workers, and the process that they run in.
    started: Option<(Arc<ThreadPool>, u32)>,
}

impl Pool {
    pub(super) fn resize(&self, size: usize) {
        let mut state = self.state();
        (state.size, state.started) = (size, None);
    }

    pub(super) fn stop(&self) {
        self.state().started = None;
    }

    fn state(&self) -> MutexGuard<'_, PoolState> {
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        // A forked child has none of the workers, and dropping their pool could wait on their locks.
        let is_inherited = |(_, process): &mut (_, u32)| *process != std::process::id();
        std::mem::forget(state.started.take_if(is_inherited));
        state
    }
}

impl PoolState {
    fn size(&mut self) -> usize {
        if self.size == 0 {
            self.size = std::thread::available_parallelism().map_or(1, usize::from);
        }
        self.size
    }
}

/// The workers of the current budget, unless the work must stay on this thread.
fn workers() -> Option<Arc<ThreadPool>> {
    let budget = Budget::current();
    let mut state = budget.pool().state();
    if state.started.is_none() && state.size() > 1 {
        let setup = budget.worker_setup();
        let builder = ThreadPoolBuilder::new().num_threads(state.size);
        match builder.start_handler(move |_| setup()).build() {
            Ok(pool) => state.started = Some((Arc::new(pool), std::process::id())),
            Err(_) => state.size = 1,
        }
    }
    state.started.as_ref().map(|(pool, _)| pool.clone())
}

/// How many threads the current budget allows.
pub fn count() -> usize {
    Budget::current().pool().state().size()
}

/// Runs `work` on one of the workers. If it forks and joins often, none of them then has to wake
/// the calling thread each time.
pub fn on_worker<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    match workers() {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

/// The results of both, worked out side by side.
pub fn join<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    match workers() {
        Some(pool) => pool.join(first, second),
        None => (first(), second()),
    }
}

/// The result of `work` on each item, in order. Each item should be worth some microseconds.
pub fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Send + Sync,
) -> Vec<R> {
    let items: Vec<T> = items.into_iter().collect();
    match (items.len() > 1).then(workers).flatten() {
        Some(pool) => pool.install(|| items.into_par_iter().with_max_len(1).map(work).collect()),
        None => items.into_iter().map(work).collect(),
    }
}

/// Calls `work` on each of `tasks`, and on each task that those calls return.
pub fn work_off<T: Send>(mut tasks: Vec<T>, work: impl Fn(T) -> Vec<T> + Sync) {
    fn spawn<'a, T: Send + 'a>(
        tasks: Vec<T>,
        work: &'a (impl Fn(T) -> Vec<T> + Sync),
        scope: &ScopeFifo<'a>,
    ) {
        for task in tasks {
            scope.spawn_fifo(move |scope| spawn(work(task), work, scope));
        }
    }
    loop {
        if let Some(pool) = (tasks.len() > 1).then(workers).flatten() {
            return pool.in_place_scope_fifo(|scope| spawn(tasks, &work, scope));
        }
        let Some(task) = tasks.pop() else { return };
        tasks.extend(work(task));
    }
}
