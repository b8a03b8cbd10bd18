//! Runs work without the GIL, obeys Ctrl-C, and turns diagnostics into exceptions and warnings.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use pyo3::prelude::*;
use pyo3::types::PyString;
use sandhi::{Canceller, Diagnostic, Error};

/// How long Ctrl-C may go unnoticed.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);
/// As much as a main thread has, for which the limits on nesting are set.
const STACK_SIZE: usize = 8 << 20;

/// Something of the Python package, such as an exception class.
pub fn package_item<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    py.import("sandhi_fst")?.getattr(name)
}

/// Runs `work` on another thread, since Python handles signals only when this one asks it to.
/// If a handler raises, as that of Ctrl-C does, the work is cancelled and the exception passed on.
pub fn interruptibly<T: Send>(
    py: Python<'_>,
    canceller: &Canceller,
    work: impl FnOnce() -> T + Send,
) -> PyResult<T> {
    py.detach(|| {
        thread::scope(|scope| {
            let (alive, ended) = mpsc::channel::<()>();
            let worker =
                thread::Builder::new()
                    .stack_size(STACK_SIZE)
                    .spawn_scoped(scope, || {
                        let _alive = alive;
                        work()
                    })?;
            let mut raised = None;
            while ended.recv_timeout(SIGNAL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                if raised.is_none() {
                    raised = Python::try_attach(|py| py.check_signals().err()).flatten();
                }
                // The worker may have been between two calls, so it is cancelled until it ends.
                if raised.is_some() {
                    canceller.cancel_on(worker.thread().id());
                }
            }
            let value = worker
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            raised.map_or(Ok(value), Err)
        })
    })
}

/// As [`interruptibly`], raising the work's error.
pub fn call<T: Send>(
    py: Python<'_>,
    canceller: &Canceller,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    interruptibly(py, canceller, work)?.map_err(|error| raise(py, &error))
}

/// The exception for an error, after the warnings that came before it.
pub fn raise(py: Python<'_>, error: &Error) -> PyErr {
    let exception = || {
        warn_of(py, &error.report().warnings)?;
        let exception = instance(py, "Error", error.to_string(), &error.diagnostics()[0])?;
        exception.setattr("output", &error.report().output)?;
        Ok(exception)
    };
    exception().map_or_else(|other| other, PyErr::from_value)
}

pub fn warn_of(py: Python<'_>, diagnostics: &[Diagnostic]) -> PyResult<()> {
    diagnostics.iter().try_for_each(|diagnostic| {
        let class = if diagnostic.is_notice() {
            "Notice"
        } else {
            "GrammarWarning"
        };
        warn(instance(py, class, diagnostic.to_string(), diagnostic)?)
    })
}

/// Says that only some of the results for a word are given.
pub fn warn_of_cut(py: Python<'_>, word: &str, count: usize) -> PyResult<()> {
    const SHOWN: usize = 60;
    let word = PyString::new(py, &format!("{word:.SHOWN$}")).repr()?;
    let text = format!(
        "{word} has too many results, perhaps infinitely many; these are the first {count}"
    );
    warn(package_item(py, "TruncatedWarning")?.call1((text, "truncated"))?)
}

fn warn(warning: Bound<'_, PyAny>) -> PyResult<()> {
    let errors = warning.py().import("sandhi_fst._errors")?;
    errors.call_method1("warn", (warning,)).map(drop)
}

fn instance<'py>(
    py: Python<'py>,
    class: &str,
    text: String,
    diagnostic: &Diagnostic,
) -> PyResult<Bound<'py, PyAny>> {
    let place = diagnostic.place.as_ref();
    package_item(py, class)?.call1((
        text,
        diagnostic.code,
        &diagnostic.message,
        place.map(|place| &place.file),
        place.map(|place| place.line),
        place.map(|place| place.column),
        &diagnostic.notes,
    ))
}
