//! Errors and warnings as data that outlives the session.

use std::fmt;

use crate::automaton::limits::Halt;
use crate::syntax::{self, Code, Severity, Sources};

/// A place in a script or a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The path, or `<script>` or `<regex>` for text that was passed in.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
}

/// An error, a warning or a notice. It displays as the program prints it, with the source line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The stable name of its kind, such as `syntax` or `limit`.
    pub code: &'static str,
    /// The first line.
    pub message: String,
    /// What it is about, if that is in some text.
    pub place: Option<Place>,
    /// Explanations and advice.
    pub notes: Vec<String>,
    pub(super) severity: Severity,
    /// Ends in a newline.
    pub(super) rendered: String,
}

impl Diagnostic {
    pub(super) fn new(diagnostic: &syntax::Diagnostic, sources: &Sources) -> Diagnostic {
        let place = diagnostic.span().map(|span| sources.locate(span));
        Diagnostic {
            code: diagnostic.code().name(),
            message: diagnostic.message().to_owned(),
            place: place.map(|syntax::Location { file, line, column }| Place {
                file,
                line,
                column,
            }),
            notes: diagnostic.notes().to_vec(),
            severity: diagnostic.severity(),
            rendered: diagnostic.render(sources, false),
        }
    }

    pub(super) fn notice(message: String) -> Diagnostic {
        Diagnostic::new(&syntax::Diagnostic::notice(message), &Sources::default())
    }

    /// Whether it only informs, and suspects no mistake.
    pub fn is_notice(&self) -> bool {
        !matches!(self.severity, Severity::Warning | Severity::Error)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.rendered.trim_end())
    }
}

/// What a script had to say.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// What it printed.
    pub output: String,
    /// Its warnings and notices.
    pub warnings: Vec<Diagnostic>,
}

/// Why a script, a file or a word could not be handled. It displays as the program would print
/// it, with the place and the source line where there is one.
#[derive(Clone, Debug)]
pub struct Error(Box<Failure>);

#[derive(Clone, Debug)]
struct Failure {
    /// Never empty.
    errors: Vec<Diagnostic>,
    report: Report,
}

impl Error {
    /// `errors` must not be empty.
    pub(super) fn new(errors: Vec<Diagnostic>, report: Report) -> Error {
        Error(Box::new(Failure { errors, report }))
    }

    pub(super) fn located(error: &syntax::Diagnostic, sources: &Sources) -> Error {
        Error::new(vec![Diagnostic::new(error, sources)], Report::default())
    }

    /// `error` must have no place.
    pub(super) fn plain(error: syntax::Diagnostic) -> Error {
        Error::located(&error, &Sources::default())
    }

    pub(super) fn saying(code: Code, message: impl Into<String>) -> Error {
        Error::plain(syntax::Diagnostic::error(code, message))
    }

    pub(super) fn halted(subject: &str, halt: Halt) -> Error {
        match halt {
            Halt::Interrupted => Error::saying(Code::Interrupted, "interrupted"),
            halt => Error::saying(Code::Limit, format!("{subject} {halt}")),
        }
    }

    /// The stable name of its kind, such as `syntax`, `assertion`, `limit` or `interrupted`.
    pub fn code(&self) -> &'static str {
        self.0.errors[0].code
    }

    /// Where it is, if it is in some text.
    pub fn place(&self) -> Option<&Place> {
        self.0.errors[0].place.as_ref()
    }

    /// This error, and then any further failed assertions and syntax errors of the same script.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0.errors
    }

    /// What the script had printed and warned of.
    pub fn report(&self) -> &Report {
        &self.0.report
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let texts: Vec<String> = self.0.errors.iter().map(Diagnostic::to_string).collect();
        formatter.write_str(&texts.join("\n"))
    }
}

impl std::error::Error for Error {}
