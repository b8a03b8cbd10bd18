//! Errors, warnings and notices, and how they are shown.

use std::io;
use std::ops::Range;

use codespan_reporting::diagnostic as report;
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::{self, termcolor::Buffer};

use super::{Code, Location, Sources, Span};

/// How much of a long line is shown on either side of the start of a span, in characters.
const EXCERPT_REACH: usize = 100;
/// How many calls are shown at either end of a long chain.
const CALLS_SHOWN: usize = 4;

/// How serious a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// Something worth knowing, and no fault of the grammar.
    Notice,
    /// Probably a mistake.
    Warning,
    /// The statement failed.
    Error,
}

/// What the interpreter needs to know about an error, beyond its message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cause {
    Ordinary,
    Unfinished,
    OutputClosed,
}

#[derive(Clone, Debug)]
struct Details {
    severity: Severity,
    code: Code,
    cause: Cause,
    message: String,
    span: Option<Span>,
    notes: Vec<String>,
    /// Other places that matter, the chain of calls among them, innermost first.
    places: Vec<(String, Span)>,
    fixes: Vec<Fix>,
}

/// An edit that would settle a diagnostic.
#[derive(Clone, Debug)]
pub struct Fix {
    /// The text to replace.
    pub span: Span,
    /// What replaces it.
    pub text: String,
}

/// A message about a place in a text.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", .0.message)]
pub struct Diagnostic(Box<Details>);

impl Diagnostic {
    fn new(severity: Severity, code: Code, message: String) -> Diagnostic {
        Diagnostic(Box::new(Details {
            severity,
            code,
            cause: Cause::Ordinary,
            message,
            span: None,
            notes: Vec::new(),
            places: Vec::new(),
            fixes: Vec::new(),
        }))
    }

    /// An error. Unless it gets a place from [`Diagnostic::at`], it is blamed on the statement.
    pub fn error(code: Code, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Error, code, message.into())
    }

    /// A warning.
    pub fn warning(code: Code, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Warning, code, message.into())
    }

    /// A remark about code that may well be right. `--strict` ignores it.
    pub fn hint(code: Code, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Notice, code, message.into())
    }

    /// A notice.
    pub fn notice(message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Notice, Code::Notice, message.into())
    }

    /// Points at a place.
    pub fn at(mut self, span: Span) -> Diagnostic {
        self.0.span = Some(span);
        self
    }

    /// Points at a place, unless it already does.
    pub fn or_at(mut self, span: Span) -> Diagnostic {
        self.0.span.get_or_insert(span);
        self
    }

    /// Adds a line of explanation or advice.
    pub fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.0.notes.push(note.into());
        self
    }

    /// Offers an editor to write `text` in the place of `span`.
    pub fn fix(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        self.0.fixes.push(Fix {
            span,
            text: text.into(),
        });
        self
    }

    /// Asks whether `meant` was meant, and offers it in the place that the diagnostic points at.
    pub fn suggest(self, meant: impl std::fmt::Display) -> Diagnostic {
        let asking = self.note(format!("did you mean `{meant}`?"));
        asking
            .span()
            .into_iter()
            .fold(asking, |asking, span| asking.fix(span, meant.to_string()))
    }

    /// Adds a line that names another place: `what` followed by `at file:line:column`.
    pub fn also(mut self, what: impl Into<String>, span: Span) -> Diagnostic {
        self.0.places.push((what.into(), span));
        self
    }

    /// A diagnostic of the same severity and code that says only `message`.
    pub fn reworded(&self, message: String) -> Diagnostic {
        Diagnostic::new(self.0.severity, self.0.code, message)
    }

    /// The same message, as a less serious kind.
    pub fn demoted(mut self, severity: Severity, code: Code) -> Diagnostic {
        (self.0.severity, self.0.code) = (severity, code);
        self
    }

    /// The same message about no place, for a text that the user did not write.
    pub fn without_places(&self) -> Diagnostic {
        let mut diagnostic = self.clone();
        diagnostic.0.span = None;
        diagnostic.0.places.clear();
        diagnostic.0.fixes.clear();
        diagnostic
    }

    /// The same message as an error.
    pub fn into_error(mut self) -> Diagnostic {
        self.0.severity = Severity::Error;
        self
    }

    /// Marks an error that more text might cure.
    pub fn unfinished(mut self) -> Diagnostic {
        self.0.cause = Cause::Unfinished;
        self
    }

    /// Whether the text ended in the middle of a statement.
    pub fn is_unfinished(&self) -> bool {
        self.0.cause == Cause::Unfinished
    }

    /// Whether the reader of the output has gone away.
    pub fn is_output_closed(&self) -> bool {
        self.0.cause == Cause::OutputClosed
    }

    /// How serious it is.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// Its kind.
    pub fn code(&self) -> Code {
        self.0.code
    }

    /// The lines of explanation and advice.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// The edits that would settle it, of which the user may choose one.
    pub fn fixes(&self) -> &[Fix] {
        &self.0.fixes
    }

    /// The first line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The place.
    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    /// The message, `file:line:column`, the source line underlined, and the notes.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let severity = match self.0.severity {
            Severity::Notice => report::Severity::Note,
            Severity::Warning => report::Severity::Warning,
            Severity::Error => report::Severity::Error,
        };
        let excerpt = Excerpt(self.0.span.map(|span| Line::around(span, sources)));
        let shown = |text: &String| super::visible_controls(text).into_owned();
        let report = report::Diagnostic::new(severity)
            .with_message(shown(&self.heading()))
            .with_labels_iter(
                excerpt
                    .0
                    .iter()
                    .map(|line| report::Label::primary((), line.marked.clone())),
            )
            .with_notes(self.0.notes.iter().map(shown).collect())
            .with_notes(self.describe_places(sources).iter().map(shown).collect());
        let mut buffer = if colour {
            Buffer::ansi()
        } else {
            Buffer::no_color()
        };
        match term::emit_to_write_style(&mut buffer, &term::Config::default(), &excerpt, &report) {
            Ok(()) => format!(
                "{}\n",
                String::from_utf8_lossy(buffer.as_slice()).trim_end()
            ),
            Err(_) => format!("{self}\n"),
        }
    }

    /// The message, with the code of a warning or a hint, by which it can be silenced.
    fn heading(&self) -> String {
        let Details {
            severity,
            code,
            message,
            ..
        } = &*self.0;
        if *severity == Severity::Error || *code == Code::Notice {
            return message.clone();
        }
        format!("{message} [{}]", code.name())
    }

    fn describe_places(&self, sources: &Sources) -> Vec<String> {
        let describe =
            |(what, span): &(String, Span)| format!("{what} at {}", sources.locate(*span));
        let places = &self.0.places;
        let hidden = places.len().saturating_sub(2 * CALLS_SHOWN);
        if hidden < 2 {
            return places.iter().map(describe).collect();
        }
        let inner = places[..CALLS_SHOWN].iter().map(describe);
        let outer = places[CALLS_SHOWN + hidden..].iter().map(describe);
        inner
            .chain([format!("... {hidden} more ...")])
            .chain(outer)
            .collect()
    }
}

/// A failure to write results.
impl From<io::Error> for Diagnostic {
    fn from(error: io::Error) -> Diagnostic {
        let mut diagnostic =
            Diagnostic::error(Code::Write, format!("cannot write the output: {error}"));
        if error.kind() == io::ErrorKind::BrokenPipe {
            diagnostic.0.cause = Cause::OutputClosed;
        }
        diagnostic
    }
}

/// The line on which a span starts, shortened if need be: a word list may be one line of a megabyte.
struct Line {
    location: Location,
    text: String,
    marked: Range<usize>,
}

impl Line {
    fn around(span: Span, sources: &Sources) -> Line {
        let line = sources.line_around(span);
        let text = sources.slice(line);
        let (before, after) = text
            .split_at_checked(span.range().start - line.range().start)
            .unwrap_or((text, ""));
        let mut shown = match before.char_indices().nth_back(EXCERPT_REACH) {
            Some((cut, _)) => format!("…{}", &before[cut..]),
            None => before.to_owned(),
        };
        let start = shown.len();
        let cut = after
            .char_indices()
            .nth(EXCERPT_REACH)
            .map_or(after.len(), |(cut, _)| cut);
        shown.push_str(&after[..cut]);
        if cut < after.len() {
            shown.push('…');
        }
        Line {
            location: sources.locate(span),
            // Each is one byte, so the offsets hold; a terminal would obey them.
            text: shown.replace(|c: char| c.is_ascii_control() && c != '\t', "?"),
            marked: start..start + span.range().len().min(cut),
        }
    }
}

/// A [`Line`] as the one-line file that the renderer reads.
struct Excerpt(Option<Line>);

impl Excerpt {
    fn line(&self) -> Result<&Line, files::Error> {
        self.0.as_ref().ok_or(files::Error::FileMissing)
    }
}

impl<'a> Files<'a> for Excerpt {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'a str, files::Error> {
        Ok(&self.line()?.location.file)
    }

    fn source(&'a self, (): ()) -> Result<&'a str, files::Error> {
        Ok(&self.line()?.text)
    }

    fn line_index(&'a self, (): (), _: usize) -> Result<usize, files::Error> {
        Ok(0)
    }

    fn line_number(&'a self, (): (), _: usize) -> Result<usize, files::Error> {
        Ok(self.line()?.location.line)
    }

    fn column_number(&'a self, (): (), _: usize, _: usize) -> Result<usize, files::Error> {
        Ok(self.line()?.location.column)
    }

    fn line_range(&'a self, (): (), _: usize) -> Result<Range<usize>, files::Error> {
        Ok(0..self.line()?.text.len())
    }
}
