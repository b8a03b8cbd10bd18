//! Reports warnings, each once: its repeats are summed up at the end of the run.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Result, Session};
use crate::syntax::script::Parsed;
use crate::syntax::{Diagnostic, Severity, Span, counted};

/// How many places of a repeated warning are named.
const PLACES_SHOWN: usize = 5;

/// For each message that has been shown, its first diagnostic and its other places.
#[derive(Default)]
pub struct Warnings(IndexMap<String, (Diagnostic, FxHashSet<Span>), FxBuildHasher>);

impl Session {
    /// Reports a warning or a hint. Under `--strict` it fails with a warning.
    pub fn warn(&mut self, warning: Diagnostic) -> Result<()> {
        if self.strict && warning.severity() == Severity::Warning {
            return Err(warning.into_error());
        }
        let place = warning.span().or(self.statement);
        if let Some((first, others)) = self.warnings.0.get_mut(warning.message()) {
            others.extend(place.filter(|_| place != first.span()));
        } else {
            let first = place.into_iter().fold(warning.clone(), Diagnostic::at);
            self.warnings
                .0
                .insert(warning.message().to_owned(), (first, FxHashSet::default()));
            self.report(warning);
        }
        Ok(())
    }

    /// The tree of a statement, after its warnings.
    pub(super) fn accept<T>(&mut self, parsed: Parsed<T>) -> Result<T> {
        if !parsed.tree.as_ref().is_err_and(Diagnostic::is_unfinished) {
            for warning in parsed.warnings {
                self.warn(warning)?;
            }
        }
        parsed.tree
    }

    pub(super) fn report_repeated_warnings(&mut self) {
        for (message, (first, others)) in std::mem::take(&mut self.warnings.0) {
            let mut places: Vec<Span> = others.into_iter().collect();
            if places.is_empty() {
                continue;
            }
            places.sort_unstable();
            let summary =
                first.reworded(format!("{}: {message}", counted(places.len(), "more time")));
            let summary = places
                .iter()
                .take(PLACES_SHOWN)
                .fold(summary, |summary, &place| summary.also("also", place));
            self.sink.diagnostic(&summary, &self.sources);
        }
    }
}
