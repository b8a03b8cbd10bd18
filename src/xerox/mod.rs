//! The compilers for Xerox's notations: lexc, twolc, compile-replace and merge.

pub mod compile_replace;
pub mod lexc;
mod merge;
pub mod twolc;

pub use merge::{Lists, merge};

use crate::automaton::Symbols;
use crate::plan::Plan;
use crate::syntax::{Diagnostic, Dialect, Findings, Sources, Span, Word};

type Result<T> = std::result::Result<T, Diagnostic>;

/// How many syntax errors of one file a compilation reports.
const ERRORS_SHOWN: usize = 20;

/// What a compiler needs from the interpreter that calls it.
pub trait Environment {
    /// The table of symbols.
    fn symbols(&self) -> &Symbols;

    /// The texts that have been read.
    fn sources(&self) -> &Sources;

    /// Whose reading of the notations applies.
    fn dialect(&self) -> Dialect;

    /// The value of the regular expression under `span`.
    fn expression(&mut self, span: Span) -> Result<Plan>;

    /// The value of a regular expression that is in no file. Messages call it `name`.
    fn expression_text(&mut self, name: &str, text: &str) -> Result<Plan>;

    /// Gives a value a name that later expressions can use.
    fn bind(&mut self, name: Word, plan: Plan);

    /// Hears how many entries stand under each heading of a lexicon that has been read.
    fn count_entries(&mut self, _counts: &[(String, usize)]) -> Result<()> {
        Ok(())
    }

    /// Reports a diagnostic. It fails with a warning if warnings are errors.
    fn diagnose(&mut self, diagnostic: Diagnostic) -> Result<()>;

    /// Reports the syntax errors of a file. An environment that needs the network fails with the
    /// last one that it shows; one that only checks can go on.
    fn report_errors(&mut self, mut errors: Vec<Diagnostic>) -> Result<()> {
        errors.truncate(ERRORS_SHOWN);
        let Some(last) = errors.pop() else {
            return Ok(());
        };
        errors
            .into_iter()
            .try_for_each(|error| self.diagnose(error))?;
        Err(last)
    }

    /// Reports one warning for each kind of finding.
    fn report_findings(&mut self, findings: Findings) -> Result<()> {
        let warnings = findings.into_warnings(self.sources());
        warnings
            .into_iter()
            .try_for_each(|warning| self.diagnose(warning))
    }
}
