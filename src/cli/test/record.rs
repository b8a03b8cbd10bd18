//! What happened when a script ran.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};

use crate::cli::arguments::Settings;
use crate::cli::complain;
use crate::eval::{Assertion, Sink};
use crate::syntax::{Diagnostic, Severity, Sources, Span, counted};

const TITLE_LENGTH: usize = 100;

/// The assertions and errors of one script.
pub struct Suite {
    pub script: String,
    pub cases: Vec<Case>,
    pub time: Duration,
}

/// One assertion, or an error.
pub struct Case {
    pub file: String,
    /// From 1; 0 if the whole file is at fault.
    pub line: usize,
    /// The assertion, or the error's message, on one line.
    pub title: String,
    pub outcome: Outcome,
    /// The whole diagnostic, if there is one.
    pub details: String,
}

/// How a case ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Passed,
    Failed,
    Error,
}

impl Suite {
    /// Runs a script. Its results are dropped; its warnings and errors go to standard error.
    pub fn run(path: &Path, settings: Settings) -> Suite {
        let started = Instant::now();
        let script = path.display().to_string();
        let (cases, recorded) = mpsc::channel();
        let mut session = settings.session(Box::new(Recorder {
            script: script.clone(),
            cases,
            results: io::sink(),
        }));
        session.variables.verbose = false;
        session.run_file(path);
        Suite {
            script,
            cases: recorded.try_iter().collect(),
            time: started.elapsed(),
        }
    }
}

impl Case {
    /// `file:line`.
    pub fn place(&self) -> String {
        format!("{}:{}", self.file, self.line)
    }
}

struct Recorder {
    script: String,
    cases: Sender<Case>,
    results: io::Sink,
}

impl Recorder {
    fn record(
        &self,
        outcome: Outcome,
        title: &str,
        span: Option<Span>,
        cause: Option<&Diagnostic>,
        sources: &Sources,
    ) {
        let place = span.map(|span| sources.locate(span));
        let (file, line) = place.map_or((self.script.clone(), 0), |place| (place.file, place.line));
        let details = cause
            .map(|cause| cause.render(sources, false))
            .unwrap_or_default();
        let case = Case {
            file,
            line,
            title: one_line(title),
            outcome,
            details,
        };
        self.cases
            .send(case)
            .expect("the receiver outlives the run");
    }
}

impl Sink for Recorder {
    fn results(&mut self) -> &mut dyn Write {
        &mut self.results
    }

    fn status(&mut self, _line: &str) -> io::Result<()> {
        Ok(())
    }

    fn diagnostic(&mut self, diagnostic: &Diagnostic, sources: &Sources) {
        complain(diagnostic, sources);
        if diagnostic.severity() == Severity::Error {
            self.record(
                Outcome::Error,
                diagnostic.message(),
                diagnostic.span(),
                Some(diagnostic),
                sources,
            );
        }
    }

    fn assertion(&mut self, Assertion { span, failure }: &Assertion, sources: &Sources) {
        let outcome = if failure.is_some() {
            Outcome::Failed
        } else {
            Outcome::Passed
        };
        self.record(
            outcome,
            sources.slice(*span),
            Some(*span),
            failure.as_ref(),
            sources,
        );
    }
}

fn one_line(text: &str) -> String {
    let mut line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    if let Some((cut, _)) = line.char_indices().nth(TITLE_LENGTH) {
        line.replace_range(cut.., "…");
    }
    line
}

/// How many cases ended in each way.
#[derive(Default)]
pub struct Tally {
    pub passed: usize,
    pub failed: usize,
    pub errors: usize,
}

impl Tally {
    /// Counts the cases of some scripts.
    pub fn of<'a>(suites: impl IntoIterator<Item = &'a Suite>) -> Tally {
        let mut tally = Tally::default();
        for case in suites.into_iter().flat_map(|suite| &suite.cases) {
            match case.outcome {
                Outcome::Passed => tally.passed += 1,
                Outcome::Failed => tally.failed += 1,
                Outcome::Error => tally.errors += 1,
            }
        }
        tally
    }

    /// The number of cases.
    pub fn total(&self) -> usize {
        self.passed + self.failed + self.errors
    }

    /// Whether nothing went wrong.
    pub fn is_clean(&self) -> bool {
        self.passed == self.total()
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.total() == 0 {
            return write!(formatter, "no assertions");
        }
        write!(formatter, "{} passed", self.passed)?;
        if self.failed > 0 {
            write!(formatter, ", {} failed", self.failed)?;
        }
        if self.errors > 0 {
            write!(formatter, ", {}", counted(self.errors, "error"))?;
        }
        Ok(())
    }
}
