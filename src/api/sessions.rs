//! A session whose output, warnings and errors are handed back as values.

use std::io::{self, Write};
use std::path::Path;
use std::process::Command;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::context::Context;
use super::{Diagnostic, Error, Report, Result};
use crate::automaton::limits::{self, Budget};
use crate::commands::LANGUAGE;
use crate::eval::{self, Assertion, Host, Session, Sink, Writer};
use crate::formats;
use crate::syntax::{self, Severity, Sources};

/// Whether diagnostics point into the text that was run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Places {
    Shown,
    /// The user did not write the text.
    Hidden,
}

pub(super) struct Recorded {
    pub session: Session,
    log: Log,
}

impl Recorded {
    pub fn new(context: &Context, places: Places) -> Recorded {
        let log = Log {
            entries: Arc::default(),
            places,
        };
        let mut session = Session::new(&LANGUAGE, Box::new(log.clone()));
        session.symbols = context.symbols.clone();
        session.strict = context.options.strict;
        session.variables.verbose = false;
        if context.options.sandbox {
            session.host = Arc::new(Sandbox);
        }
        Recorded { session, log }
    }

    /// Runs `work` as one call. It gives `None` only after it has reported an error.
    pub fn call<T>(
        &mut self,
        context: &Context,
        work: impl FnOnce(&mut Session) -> Option<T>,
    ) -> Result<(T, Report)> {
        let value = context.guard("the script", || {
            let idle = std::mem::replace(&mut self.session.budget, Budget::current());
            let value = work(&mut self.session);
            self.session.budget = idle;
            Ok(value)
        });
        let (output, diagnostics) = std::mem::take(&mut *self.log.entries());
        let is_error = |diagnostic: &Diagnostic| diagnostic.severity == Severity::Error;
        let (errors, warnings): (Vec<_>, _) = diagnostics.into_iter().partition(is_error);
        let output = String::from_utf8_lossy(&output).into_owned();
        let report = Report { output, warnings };
        match value? {
            Some(value) if errors.is_empty() => Ok((value, report)),
            _ => Err(Error::new(errors, report)),
        }
    }

    /// Runs `work` as if it were a statement.
    pub fn attempt<T>(
        &mut self,
        context: &Context,
        work: impl FnOnce(&mut Session) -> eval::Result<T>,
    ) -> Result<(T, Report)> {
        self.call(context, |session| session.attempt(work))
    }
}

#[derive(Clone)]
struct Log {
    entries: Arc<Mutex<(Vec<u8>, Vec<Diagnostic>)>>,
    places: Places,
}

impl Log {
    fn entries(&self) -> MutexGuard<'_, (Vec<u8>, Vec<Diagnostic>)> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for Log {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        limits::spend(bytes.len());
        self.entries().0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Sink for Log {
    fn results(&mut self) -> &mut dyn Write {
        self
    }

    fn status(&mut self, line: &str) -> io::Result<()> {
        writeln!(self, "{line}")
    }

    fn diagnostic(&mut self, diagnostic: &syntax::Diagnostic, sources: &Sources) {
        let diagnostic = match self.places {
            Places::Shown => Diagnostic::new(diagnostic, sources),
            Places::Hidden => Diagnostic::new(&diagnostic.without_places(), sources),
        };
        self.entries().1.push(diagnostic);
    }

    fn assertion(&mut self, assertion: &Assertion, sources: &Sources) {
        if let Some(failure) = &assertion.failure {
            self.diagnostic(failure, sources);
        }
    }
}

/// A host that reads files, but neither writes them nor runs programs.
struct Sandbox;

fn forbidden() -> io::Error {
    io::Error::new(io::ErrorKind::PermissionDenied, "the sandbox forbids it")
}

impl Host for Sandbox {
    fn save(&self, _: &Path, _: Writer) -> std::result::Result<(), formats::Error> {
        Err(forbidden().into())
    }

    fn command(&self, _: &str) -> io::Result<Command> {
        Err(forbidden())
    }
}
