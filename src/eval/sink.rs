//! Where a session sends what it has to say.

use std::io::{self, Write};

use crate::syntax::{Diagnostic, Sources, Span};

/// The outcome of one `assert`.
#[derive(Debug)]
pub struct Assertion {
    /// The statement.
    pub span: Span,
    /// If it failed, what was expected and what was found.
    pub failure: Option<Diagnostic>,
}

/// The receiver of a session's output.
pub trait Sink: Send {
    /// Where results go.
    fn results(&mut self) -> &mut dyn Write;

    /// A line that reports what a statement did, such as the size of a new network.
    /// Not called while `verbose` is off.
    fn status(&mut self, line: &str) -> io::Result<()>;

    /// A notice, a warning or an error.
    fn diagnostic(&mut self, diagnostic: &Diagnostic, sources: &Sources);

    /// An assertion that passed or failed. Its failure is not also sent as a diagnostic.
    fn assertion(&mut self, assertion: &Assertion, sources: &Sources);

    /// The statement on this line is about to run. Statements nest, under `source`.
    fn begin_statement(&mut self, _line: Span, _sources: &Sources) {}

    /// The statement that began last has ended.
    fn end_statement(&mut self) {}
}
