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
pub(super) struct Warnings(IndexMap<String, (Diagnostic, FxHashSet<Span>), FxBuildHasher>);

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

    /// The tree of an expression, after its warnings.
    pub(super) fn accept<T>(&mut self, parsed: Parsed<T>) -> Result<T> {
        self.accept_warnings(parsed.warnings, parsed.tree.as_ref().err())?;
        parsed.tree
    }

    /// Reports the parser's warnings, unless the text ran out: they are then about what a missing
    /// `;` or quotation mark swallowed.
    pub(super) fn accept_warnings(
        &mut self,
        warnings: Vec<Diagnostic>,
        error: Option<&Diagnostic>,
    ) -> Result<()> {
        if error.is_some_and(Diagnostic::is_unfinished) {
            return Ok(());
        }
        warnings
            .into_iter()
            .try_for_each(|warning| self.warn(warning))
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
