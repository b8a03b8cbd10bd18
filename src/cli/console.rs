//! A session's output on the standard streams.

use std::io::{self, BufWriter, IsTerminal, Write};

use anstyle::Style;

use super::complain;
use super::progress::Progress;
use crate::eval::{Assertion, Sink};
use crate::syntax::{Diagnostic, Severity, Sources, Span, visible_controls};

/// Whether a stream gets colour.
#[derive(Clone, Copy)]
pub struct Palette(bool);

impl Palette {
    /// Colour is for terminals, unless `NO_COLOR` is set or the terminal is dumb.
    pub fn of(stream: &impl IsTerminal) -> Palette {
        Palette(
            is_capable_terminal(stream)
                && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()),
        )
    }

    /// Whether there is colour.
    pub fn is_on(self) -> bool {
        self.0
    }

    /// `text` in a style, if there is colour.
    pub fn paint(self, style: Style, text: &str) -> String {
        if self.0 {
            format!("{style}{text}{style:#}")
        } else {
            text.to_owned()
        }
    }
}

fn is_capable_terminal(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Sends results to standard output, and everything else to standard error.
pub struct Console {
    out: BufWriter<Screen>,
    /// Whether notices and warnings are left out.
    pub only_errors: bool,
}

/// Standard output, which the progress indicator makes way for.
struct Screen {
    progress: Progress,
    is_terminal: bool,
    /// What the present statement has written since the reader went away, if it has.
    discarded: Option<usize>,
}

/// A script must still get to its `save` when nobody reads its output, so that is discarded. Past
/// this many bytes a statement is only listing things, and is stopped.
const MAX_DISCARDED: usize = 1 << 20;

impl Screen {
    fn pass_on(&mut self, length: usize, write: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
        self.progress.hide();
        if self.discarded.is_none() {
            match write() {
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
                written => return written,
            }
        }
        let discarded = self.discarded.get_or_insert(0);
        *discarded += length;
        if *discarded > MAX_DISCARDED {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        Ok(())
    }
}

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let is_terminal = self.is_terminal;
        self.pass_on(bytes.len(), || print(bytes, is_terminal))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.pass_on(0, || io::stdout().flush())
    }
}

/// Writes to standard output. A terminal is shown control characters, and does not obey them.
pub fn print(bytes: &[u8], is_terminal: bool) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    if !is_terminal {
        return stdout.write_all(bytes);
    }
    bytes.utf8_chunks().try_for_each(|chunk| {
        stdout.write_all(visible_controls(chunk.valid()).as_bytes())?;
        stdout.write_all(chunk.invalid())
    })
}

impl Console {
    /// A console that shows progress if standard error is a terminal.
    pub fn new() -> Console {
        let progress = Progress::new(is_capable_terminal(&io::stderr()));
        let screen = Screen {
            progress,
            is_terminal: io::stdout().is_terminal(),
            discarded: None,
        };
        Console {
            out: BufWriter::with_capacity(1 << 16, screen),
            only_errors: false,
        }
    }

    fn progress(&self) -> &Progress {
        &self.out.get_ref().progress
    }

    fn forget_discarded(&mut self) {
        self.out
            .get_mut()
            .discarded
            .iter_mut()
            .for_each(|bytes| *bytes = 0);
    }

    /// Output that cannot be written stays in the buffer, so a later write reports the failure.
    fn catch_up(&mut self) {
        let _ = self.out.flush();
    }
}

impl Sink for Console {
    fn results(&mut self) -> &mut dyn Write {
        &mut self.out
    }

    fn status(&mut self, line: &str) -> io::Result<()> {
        writeln!(self.out, "{line}")
    }

    fn diagnostic(&mut self, diagnostic: &Diagnostic, sources: &Sources) {
        if self.only_errors && diagnostic.severity() != Severity::Error {
            return;
        }
        self.catch_up();
        complain(diagnostic, sources);
        self.progress().resume();
    }

    fn assertion(&mut self, assertion: &Assertion, sources: &Sources) {
        if let Some(failure) = &assertion.failure {
            self.diagnostic(failure, sources);
        }
    }

    fn begin_statement(&mut self, line: Span, sources: &Sources) {
        self.forget_discarded();
        self.catch_up();
        self.progress().begin(sources.slice(line));
    }

    fn end_statement(&mut self) {
        self.forget_discarded();
        self.progress().end();
    }
}
