//! The session as the lexc and twolc compilers see it.

use super::{Result, Session};
use crate::automaton::Symbols;
use crate::plan::Plan;
use crate::syntax::{Code, Diagnostic, Dialect, Difference, Severity, Sources, Span, Word};
use crate::xerox::{Environment, lexc};

impl Environment for Session {
    fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    fn sources(&self) -> &Sources {
        &self.sources
    }

    fn dialect(&self) -> Dialect {
        self.variables.dialect
    }

    fn expression(&mut self, span: Span) -> Result<Plan> {
        self.evaluate_span(span)
    }

    fn expression_text(&mut self, name: &str, text: &str) -> Result<Plan> {
        self.evaluate_text(name, text)
    }

    fn bind(&mut self, name: Word, plan: Plan) {
        self.definitions.networks.insert(name.text, plan);
    }

    fn count_entries(&mut self, counts: &[(String, usize)]) -> Result<()> {
        if self.variables.dialect.has(Difference::LexcCounts) {
            writeln!(self.out(), "{}", lexc::spell_counts(counts))?;
        }
        Ok(())
    }

    fn diagnose(&mut self, diagnostic: Diagnostic) -> Result<()> {
        if diagnostic.code() == Code::Notice {
            if self.variables.verbose {
                self.notice(diagnostic.message());
            }
            return Ok(());
        }
        if diagnostic.severity() == Severity::Error {
            self.report(diagnostic);
            return Ok(());
        }
        self.warn(diagnostic)
    }
}
