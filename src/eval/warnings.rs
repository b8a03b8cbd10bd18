//! Reports warnings, each once: its repeats are summed up at the end of the run.

use super::{Result, Session};
use crate::syntax::script::Parsed;
use crate::syntax::{Code, Diagnostic, Severity};

impl Session {
    /// Reports a warning or a hint. Under `--strict` it fails with a warning.
    pub fn warn(&mut self, warning: Diagnostic) -> Result<()> {
        if self.lints.silenced.contains(&warning.code()) {
            return Ok(());
        }
        if self.strict && warning.severity() == Severity::Warning {
            return Err(warning.into_error());
        }
        let warning = self.statement.into_iter().fold(warning, Diagnostic::or_at);
        if self.warnings.record(&warning) {
            self.report(warning);
        }
        Ok(())
    }

    /// Turns the warnings and hints of one kind on or off.
    pub fn show_warnings(&mut self, code: Code, is_on: bool) {
        self.lints.silenced.retain(|&other| other != code);
        self.lints.silenced.extend((!is_on).then_some(code));
    }

    /// The tree of an expression, after its warnings.
    pub fn accept<T>(&mut self, parsed: Parsed<T>) -> Result<T> {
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
        for summary in std::mem::take(&mut self.warnings).into_summaries() {
            self.sink.diagnostic(&summary, &self.sources);
        }
    }
}
