//! Runs scripts, whole or as their lines arrive.

use std::path::Path;
use std::sync::Arc;

use super::{Arguments, Result, Session, registry};
use crate::automaton::limits::Halt;
use crate::plan::{self, Stopped};
use crate::syntax::{Code, Diagnostic, SourceId, Span, Word};

/// How a run ended. Errors have already gone to the sink.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    /// The text ran to its end.
    Continue,
    /// An error or an interruption stopped it.
    Stopped,
    /// It said `quit`, or the reader of its output went away.
    Quit,
}

/// What the next line of input will be taken as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Awaiting {
    /// A new statement.
    Statement,
    /// More of an unfinished statement.
    Continuation,
    /// A word for the command of this name, until `END;`.
    Words(&'static str),
}

type WordHandler = Box<dyn FnMut(&mut Session, &Word) -> Result<()>>;

/// What the session remembers between one line and the next.
#[derive(Default)]
pub struct Input {
    /// The start of a statement whose `;` has not been fed yet.
    unfinished: String,
    /// The line of the stream on which `unfinished` starts, from 0.
    line: usize,
    words: Option<(&'static str, WordHandler)>,
    /// Set by a statement that ends the run.
    pub ending: Option<Flow>,
}

impl Session {
    /// Runs a script file.
    pub fn run_file(&mut self, path: &Path) -> Flow {
        match self.load(path) {
            Ok(source) => {
                self.open_files.extend(path.canonicalize());
                let flow = self.run_script(source);
                self.open_files.clear();
                flow
            }
            Err(error) => {
                self.fail(error);
                Flow::Stopped
            }
        }
    }

    /// Runs a whole script. Messages call it `name`.
    pub fn run(&mut self, name: &str, text: &str) -> Flow {
        let source = self.sources.add(name, text);
        self.run_script(source)
    }

    /// Runs an outermost script, then gives the warnings that had to wait for its end.
    fn run_script(&mut self, source: SourceId) -> Flow {
        let mut flow = self.run_source(source);
        if flow != Flow::Stopped
            && let Err(error) = self.check_remaining_inputs()
        {
            self.fail(error);
            flow = Flow::Stopped;
        }
        self.report_repeated_warnings();
        flow
    }

    pub fn run_source(&mut self, source: SourceId) -> Flow {
        let (flow, _) = self.run_statements(source, false);
        self.input.words = None;
        flow
    }

    /// Runs the next line or lines of a stream. An unfinished statement waits for more.
    pub fn feed(&mut self, name: &str, lines: &str) -> Flow {
        let continues = !self.input.unfinished.is_empty();
        self.input.unfinished.push_str(lines);
        if !lines.ends_with('\n') {
            self.input.unfinished.push('\n');
        }
        if continues && !lines.contains(';') {
            return Flow::Continue;
        }
        self.run_fed(name, true)
    }

    /// Ends a stream: an unfinished statement is now an error, and a list of words is over.
    pub fn end_input(&mut self, name: &str) -> Flow {
        let flow = self.run_fed(name, false);
        self.input = Input::default();
        flow
    }

    /// Forgets an unfinished statement, and ends a list of words.
    pub fn cancel_input(&mut self) {
        self.input = Input {
            line: self.input.line,
            ..Input::default()
        };
    }

    /// What the next line that is fed will be taken as.
    pub fn awaiting(&self) -> Awaiting {
        match &self.input.words {
            Some((name, _)) => Awaiting::Words(name),
            None if self.input.unfinished.is_empty() => Awaiting::Statement,
            None => Awaiting::Continuation,
        }
    }

    /// Gives each following line to `handler`, up to `END;` or the end of the script.
    pub fn read_words(
        &mut self,
        name: &'static str,
        handler: impl FnMut(&mut Session, &Word) -> Result<()> + 'static,
    ) {
        self.input.words = Some((name, Box::new(handler)));
    }

    /// Ends the run after this statement.
    pub fn quit(&mut self) {
        self.input.ending = Some(Flow::Quit);
    }

    fn run_fed(&mut self, name: &str, more_may_come: bool) -> Flow {
        let text = std::mem::take(&mut self.input.unfinished);
        let source = self.sources.add_part(name, text, self.input.line + 1);
        let (flow, consumed) = self.run_statements(source, more_may_come);
        self.report_repeated_warnings();
        let text = self.sources.text(source);
        self.input.line += text[..consumed].matches('\n').count();
        self.input.unfinished = text[consumed..].to_owned();
        flow
    }

    /// Runs the statements of a text, and says how many of its bytes are dealt with.
    fn run_statements(&mut self, source: SourceId, more_may_come: bool) -> (Flow, usize) {
        let text = self.sources.text(source);
        let mut position = 0;
        while position < text.len() {
            let line = &text[position..];
            let line = &line[..memchr::memchr(b'\n', line.as_bytes()).unwrap_or(line.len())];
            let mut statement = Span::new(source, position..position + line.len());
            let outer = self.statement;
            let (depth, open_files) = (self.calls.len(), self.open_files.len());
            let outcome = plan::guard(|| self.run_line(&text, &mut statement));
            match outcome.unwrap_or_else(|stopped| Err(self.explain_halt(stopped))) {
                Ok(()) => {}
                Err(error)
                    if more_may_come && error.is_unfinished() && self.calls.len() == depth =>
                {
                    self.statement = outer;
                    return (Flow::Continue, position);
                }
                Err(error) if error.is_output_closed() => self.quit(),
                Err(error) => {
                    self.fail(error);
                    if self.variables.quit_on_fail {
                        self.input.ending = Some(Flow::Stopped);
                    }
                }
            }
            // A failed statement leaves these as they were at its error, for the message.
            self.calls.truncate(depth);
            self.open_files.truncate(open_files);
            self.statement = outer;
            if let Some(flow) = self.input.ending.take() {
                return (flow, text.len());
            }
            position = statement.range().end;
            position += usize::from(text[position..].starts_with('\n'));
        }
        (Flow::Continue, text.len())
    }

    /// Runs what starts on `line`, and changes it to what was really read.
    fn run_line(&mut self, text: &Arc<String>, line: &mut Span) -> Result<()> {
        let written = &text[line.range()];
        if let Some((name, mut handler)) = self.input.words.take() {
            if written.trim() == "END;" {
                return Ok(());
            }
            self.statement = Some(*line);
            let outcome = handler(
                self,
                &Word {
                    text: written.trim_end_matches('\r').to_owned(),
                    span: *line,
                },
            );
            self.input.words = Some((name, handler));
            return outcome;
        }
        let written = written.trim_start_matches(|c: char| c.is_whitespace() || c == ';');
        if written.is_empty() || written.starts_with(['#', '!']) {
            return Ok(());
        }
        let span = Span::new(
            line.source,
            line.range().end - written.len()..line.range().end,
        );
        self.statement = Some(span);
        let (command, keywords) =
            registry::find_command(written).ok_or_else(|| unknown_command(written, span))?;
        let mut arguments = Arguments::new(Arc::clone(text), span, keywords);
        self.lints.begin_statement();
        self.sink.begin_statement(span, &self.sources);
        let outcome = plan::guard(|| (command.run)(self, &mut arguments));
        self.sink.end_statement();
        *line = arguments.span();
        outcome.unwrap_or_else(|stopped| Err(self.explain_halt(stopped)))
    }

    fn explain_halt(&mut self, stopped: Stopped) -> Diagnostic {
        if stopped.halt == Halt::Interrupted {
            self.input.ending = Some(Flow::Stopped);
            return Diagnostic::error(Code::Interrupted, "interrupted");
        }
        let subject = stopped
            .name
            .map_or("this expression".to_owned(), |name| format!("`{name}`"));
        let error = Diagnostic::error(Code::Limit, format!("{subject} {}", stopped.halt));
        match (stopped.span, self.statement) {
            (Some(span), Some(statement))
                if span < statement || span.source != statement.source =>
            {
                error.at(span).also("built for the statement", statement)
            }
            (Some(span), _) => error.at(span),
            (None, _) => error,
        }
    }

    fn fail(&mut self, error: Diagnostic) {
        self.failed = true;
        self.report(error);
    }
}

fn unknown_command(line: &str, span: Span) -> Diagnostic {
    let mut words = line.split_whitespace();
    let first = words.next().unwrap_or_default();
    let family: Vec<String> = registry::commands()
        .filter_map(|command| {
            Some(
                command
                    .name()
                    .strip_prefix(first)?
                    .strip_prefix(' ')?
                    .to_owned(),
            )
        })
        .collect();
    let second = words.next().filter(|_| !family.is_empty());
    let length = second.map_or(first.len(), |second| {
        second.as_ptr().addr() - line.as_ptr().addr() + second.len()
    });
    let start = span.range().start;
    let error = Diagnostic::error(
        Code::UnknownCommand,
        format!("unknown command `{}`", &line[..length]),
    )
    .at(Span::new(span.source, start..start + length));
    error.note(if matches!(first, "LEXICON" | "Multichar_Symbols") {
        "this is lexc, which a script loads with `read lexc FILE`".to_owned()
    } else if let Some(meant) = registry::nearest_command(line) {
        format!("did you mean `{meant}`?")
    } else if !family.is_empty() {
        format!("`{first}` is followed by one of: {}", family.join(", "))
    } else if line.trim_end().ends_with(';') || first.starts_with(".o.") {
        "an expression needs `regex` or `define NAME` before it, and ends at its first `;`"
            .to_owned()
    } else {
        "`help` lists the commands".to_owned()
    })
}
