//! What one engine may use: memory, time and threads.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use super::ledger::Ledger;
use super::{Halt, system};
use crate::automaton::threads::Pool;

/// Below this the default limit cannot matter, so small jobs never ask the system for it.
const ALWAYS_AFFORDABLE: usize = 64 << 20;
/// A thread fills about a megabyte of new memory in this time.
const MEMORY_CHECK_INTERVAL: Duration = Duration::from_millis(1);
/// Smaller networks are not charged, which spares most operations a write to shared memory.
const SMALLEST_CHARGE: usize = 1 << 10;

thread_local! {
    static CURRENT: RefCell<Budget> = RefCell::new(Budget::new());
    static LAST_MEMORY_CHECK: Cell<Instant> = Cell::new(Instant::now());
}

/// The interrupt flag, memory limit, deadline and threads of one engine. Clones share them, and
/// any thread may change them at any time.
#[derive(Clone)]
pub struct Budget {
    shared: Arc<Shared>,
    /// `None` in the workers' own handles, which must not keep the workers alive.
    _owner: Option<Arc<Owner>>,
}

#[derive(Default)]
struct Shared {
    interrupted: AtomicBool,
    /// Zero stands for the default.
    max_memory: AtomicUsize,
    default_memory: Arc<OnceLock<usize>>,
    deadline: Mutex<Option<Instant>>,
    /// `None` if all the memory of the process counts.
    ledger: Option<Arc<Ledger>>,
    pool: Pool,
}

/// Ends the worker threads when the last handle outside them is dropped.
struct Owner(Arc<Shared>);

impl Drop for Owner {
    fn drop(&mut self) {
        self.0.pool.stop();
    }
}

impl Default for Budget {
    fn default() -> Self {
        Budget::new()
    }
}

impl std::fmt::Debug for Budget {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Budget").finish_non_exhaustive()
    }
}

impl Budget {
    /// The budget of an engine inside another program. Only its own memory counts: the networks
    /// that were built under it and are still alive, and what its running computation has taken.
    pub fn new() -> Budget {
        Budget::with_ledger(Some(Arc::default()))
    }

    /// The budget of a program that is one engine. All the resident memory of the process counts.
    pub fn of_process() -> Budget {
        Budget::with_ledger(None)
    }

    /// A budget for the same memory and limit, with an interrupt flag, a deadline and threads of its own.
    pub fn sibling(&self) -> Budget {
        Budget::sharing(Shared {
            interrupted: AtomicBool::new(false),
            max_memory: self.shared.max_memory.load(Relaxed).into(),
            default_memory: self.shared.default_memory.clone(),
            deadline: Mutex::new(None),
            ledger: self.shared.ledger.clone(),
            pool: Pool::default(),
        })
    }

    fn with_ledger(ledger: Option<Arc<Ledger>>) -> Budget {
        Budget::sharing(Shared {
            ledger,
            ..Shared::default()
        })
    }

    fn sharing(shared: Shared) -> Budget {
        let shared = Arc::new(shared);
        Budget {
            _owner: Some(Arc::new(Owner(shared.clone()))),
            shared,
        }
    }

    /// The budget of the innermost guard. Outside any, each thread has a default one of its own.
    pub fn current() -> Budget {
        CURRENT.with_borrow(Budget::clone)
    }

    /// Sets the limit on memory, in bytes. The default is 80% of what the process may use.
    pub fn set_max_memory(&self, bytes: usize) {
        self.shared.max_memory.store(bytes.max(1), Relaxed);
    }

    /// Sets the time after which computations stop with [`Halt::TimedOut`].
    pub fn set_deadline(&self, deadline: Option<Instant>) {
        *self.deadline() = deadline;
    }

    /// A budget with this one's memory limit and a deadline of its own, for a job on one thread.
    pub fn with_own_deadline(&self) -> Budget {
        let budget = Budget::with_ledger(self.shared.ledger.clone());
        let max_memory = self.shared.max_memory.load(Relaxed);
        budget.shared.max_memory.store(max_memory, Relaxed);
        budget
    }

    /// Sets the number of threads. The default, or zero, is one for each core.
    pub fn set_threads(&self, count: usize) {
        self.shared.pool.resize(count);
    }

    /// Stops the computations under this budget, until [`Budget::clear_interrupt`] is called.
    pub fn interrupt(&self) {
        self.shared.interrupted.store(true, Relaxed);
    }

    /// Withdraws the request of [`Budget::interrupt`], and says whether there was one.
    pub fn clear_interrupt(&self) -> bool {
        self.shared.interrupted.swap(false, Relaxed)
    }

    /// Runs `work` under this budget, and reports the limit that stopped it, if one did.
    pub fn guard<T>(&self, work: impl FnOnce() -> T) -> Result<T, Halt> {
        let outcome = self.enter(|| catch_unwind(AssertUnwindSafe(work)));
        outcome.map_err(|payload| match payload.downcast::<Halt>() {
            Ok(halt) => *halt,
            Err(other) => resume_unwind(other),
        })
    }

    /// Runs `work` with this budget current, for the guards inside it to use.
    pub fn enter<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Restore(Budget);
        impl Drop for Restore {
            fn drop(&mut self) {
                CURRENT.set(self.0.clone());
            }
        }
        let is_current = CURRENT.with_borrow(|current| Arc::ptr_eq(&current.shared, &self.shared));
        let _restore = (!is_current).then(|| Restore(CURRENT.replace(self.clone())));
        let _run = self.shared.ledger.as_deref().map(Ledger::begin_run);
        work()
    }

    pub(in crate::automaton) fn pool(&self) -> &Pool {
        &self.shared.pool
    }

    /// What a worker thread calls when it starts, to come under this budget for good.
    pub(in crate::automaton) fn worker_setup(&self) -> impl Fn() + Send + Sync + 'static {
        let shared = self.shared.clone();
        move || {
            CURRENT.set(Budget {
                shared: shared.clone(),
                _owner: None,
            });
        }
    }

    fn deadline(&self) -> MutexGuard<'_, Option<Instant>> {
        let deadline = self.shared.deadline.lock();
        deadline.unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn check(&self) -> Result<(), Halt> {
        if self.shared.interrupted.load(Relaxed) {
            return Err(Halt::Interrupted);
        }
        let now = Instant::now();
        if self.deadline().is_some_and(|deadline| now >= deadline) {
            return Err(Halt::TimedOut);
        }
        if now.saturating_duration_since(LAST_MEMORY_CHECK.get()) < MEMORY_CHECK_INTERVAL {
            return Ok(());
        }
        LAST_MEMORY_CHECK.set(now);
        self.check_memory(0)
    }

    /// Fails unless `extra` more bytes fit.
    pub(super) fn check_memory(&self, extra: usize) -> Result<(), Halt> {
        let resident = system::resident_memory();
        let ledger = self.shared.ledger.as_deref();
        let own = ledger.map_or(resident, |ledger| ledger.usage(resident));
        let (needed, limit) = match self.shared.max_memory.load(Relaxed) {
            0 if own.saturating_add(extra) <= ALWAYS_AFFORDABLE => return Ok(()),
            // The default protects the machine, so whatever else the process holds counts too.
            0 => {
                let default = &self.shared.default_memory;
                (resident, *default.get_or_init(system::default_memory_limit))
            }
            limit => (own, limit),
        };
        if needed.saturating_add(extra) > limit {
            return Err(Halt::Memory { limit });
        }
        Ok(())
    }
}

/// Counts the memory of a network against the budget that built it, for as long as it lives.
#[derive(Debug)]
pub(in crate::automaton) struct Charge(Option<(Arc<Ledger>, usize)>);

impl Charge {
    pub(in crate::automaton) fn new(bytes: usize) -> Charge {
        if bytes < SMALLEST_CHARGE {
            return Charge(None);
        }
        let ledger = CURRENT.with_borrow(|budget| budget.shared.ledger.clone());
        let ledger = ledger.inspect(|ledger| ledger.hold(bytes));
        Charge(ledger.map(|ledger| (ledger, bytes)))
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        if let Some((ledger, bytes)) = &self.0 {
            ledger.release(*bytes);
        }
    }
}
