//! Runs scripts, whole or as their lines arrive.

use std::path::Path;

use super::{Result, Session};
use crate::automaton::limits::Halt;
use crate::plan::{self, Stopped};
use crate::syntax::statement::{Action, More, Next, Parser, Statement, statements};
use crate::syntax::{Code, Diagnostic, SourceId, Span};

/// How many further syntax errors are reported after the one that stops a script.
const LATER_ERRORS_SHOWN: usize = 20;

/// How Unix and Windows alike end the message for a file that does not exist.
const NOT_FOUND: &str = "(os error 2)";

/// How a run ended. Errors have already gone to the sink.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    /// The text ran to its end.
    Continue,
    /// An error or an interruption stopped it.
    Stopped,
    /// It said `quit`.
    Quit,
}

/// What the next line of input will be taken as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Awaiting {
    /// A new statement.
    Statement,
    /// More of an unfinished statement.
    Continuation,
    /// A word for the command with this index in the vocabulary, until `END;`.
    Words(usize),
}

/// What the session remembers between one line of a stream and the next.
#[derive(Default)]
pub(super) struct Input {
    /// The start of a statement that is not yet complete.
    unfinished: String,
    /// Whether only a `;` can complete it.
    needs_semicolon: bool,
    /// The line of the stream on which `unfinished` starts, from 0.
    line: usize,
    reader: Option<Reader>,
    /// Set by a statement that ends the run.
    pub(super) ending: Option<Flow>,
}

/// The state of one text that is being run.
#[derive(Clone, Copy)]
struct Reader {
    parser: Parser,
    /// Whether the command that opened the current list of words failed, so that they are skipped.
    skips_words: bool,
}

impl Session {
    /// Runs a script file.
    pub fn run_file(&mut self, path: &Path) -> Flow {
        match self.load(path) {
            Ok(source) => {
                self.open_files.push(self.host.identity(path));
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

    pub(super) fn run_source(&mut self, source: SourceId) -> Flow {
        self.run_statements(source, &mut self.new_reader(), More::No)
            .0
    }

    fn new_reader(&self) -> Reader {
        Reader {
            parser: Parser::new(&self.language.vocabulary),
            skips_words: false,
        }
    }

    /// Runs the next line or lines of a stream. An unfinished statement waits for more.
    pub fn feed(&mut self, name: &str, lines: &str) -> Flow {
        self.feed_with(name, lines, More::Perhaps)
    }

    /// As [`Session::feed`], for what was typed at a prompt.
    pub fn feed_typed(&mut self, name: &str, lines: &str) -> Flow {
        let flow = self.feed_with(name, lines, More::Typed);
        // Whoever has just seen `apply up` fail will type a command next.
        self.input.reader.take_if(|reader| reader.skips_words);
        flow
    }

    fn feed_with(&mut self, name: &str, lines: &str, more: More) -> Flow {
        self.input.unfinished.push_str(lines);
        if !lines.ends_with('\n') {
            self.input.unfinished.push('\n');
        }
        if self.input.needs_semicolon && !lines.contains(';') {
            return Flow::Continue;
        }
        self.run_fed(name, more)
    }

    /// Ends a stream: an unfinished statement is now an error, and a list of words is over.
    pub fn end_input(&mut self, name: &str) -> Flow {
        let flow = self.run_fed(name, More::No);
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
        match self
            .input
            .reader
            .and_then(|reader| reader.parser.listener())
        {
            Some(command) => Awaiting::Words(command),
            None if self.input.unfinished.is_empty() => Awaiting::Statement,
            None => Awaiting::Continuation,
        }
    }

    /// Ends the run after this statement.
    pub fn quit(&mut self) {
        self.input.ending = Some(Flow::Quit);
    }

    fn run_fed(&mut self, name: &str, more: More) -> Flow {
        let text = std::mem::take(&mut self.input.unfinished);
        let source = self.sources.add_part(name, text, self.input.line + 1);
        let mut reader = self.input.reader.unwrap_or_else(|| self.new_reader());
        self.input.needs_semicolon = false;
        let (flow, consumed) = self.run_statements(source, &mut reader, more);
        self.report_repeated_warnings();
        let text = self.sources.text(source);
        // Blanks stand for what has been run of the line, so that later messages give the right columns.
        let line_start = text[..consumed].rfind('\n').map_or(0, |at| at + 1);
        let indent = if consumed < text.len() {
            text[line_start..consumed].chars().count()
        } else {
            0
        };
        self.input.reader = Some(reader);
        self.input.line += text[..consumed].matches('\n').count();
        self.input.unfinished = " ".repeat(indent) + &text[consumed..];
        flow
    }

    /// Runs the statements of a text, and says how many of its bytes are dealt with.
    fn run_statements(
        &mut self,
        source: SourceId,
        reader: &mut Reader,
        more: More,
    ) -> (Flow, usize) {
        let text = self.sources.text(source);
        let mut rest = self.sources.whole(source);
        loop {
            let statement = match reader
                .parser
                .next(&text, rest, self.variables.dialect, more)
            {
                Next::Statement(statement) => statement,
                Next::NeedsSemicolon(start) => {
                    self.input.needs_semicolon = true;
                    return (Flow::Continue, start);
                }
                Next::NeedsLine(start) => return (Flow::Continue, start),
                Next::End => return (Flow::Continue, text.len()),
            };
            rest = Span::new(source, statement.end(&text)..text.len());
            let (action, is_misread) = (statement.action, statement.error.is_some());
            match action {
                Action::EndOfWords => reader.skips_words = false,
                Action::Word(_) if reader.skips_words => {}
                Action::Word(_) => _ = self.run_statement(*statement),
                _ => {
                    reader.skips_words =
                        !self.run_statement(*statement) && reader.parser.listener().is_some()
                }
            }
            if let Some(flow) = self.input.ending.take() {
                if is_misread && more == More::No {
                    self.report_syntax_errors(&text, rest);
                }
                return (flow, text.len());
            }
        }
    }

    /// Runs a statement, reports its error, and says whether it succeeded.
    fn run_statement(&mut self, statement: Statement) -> bool {
        let outer = self.statement.replace(statement.span);
        let (depth, open_files) = (self.calls.len(), self.open_files.len());
        self.data_sources.clear();
        let is_word = matches!(statement.action, Action::Word(_));
        if !is_word {
            self.lints.begin_statement();
            self.sink
                .begin_statement(self.sources.first_line(statement.span), &self.sources);
        }
        let outcome = self
            .budget
            .clone()
            .enter(|| plan::guard(|| self.execute(statement)));
        if !is_word {
            self.sink.end_statement();
        }
        let outcome = outcome.unwrap_or_else(|stopped| Err(self.explain_halt(stopped)));
        let succeeded = outcome.is_ok();
        match outcome {
            Ok(()) => {}
            // The rest of the script may still have files to write.
            Err(error) if error.is_output_closed() => {}
            Err(mut error) => {
                let is_missing_file =
                    error.code() == Code::Read && error.message().ends_with(NOT_FOUND);
                if is_missing_file && self.variables.quit_on_fail {
                    error =
                        error.note("to go on after an error, as foma does, `set quit-on-fail OFF`");
                }
                self.fail(error);
                self.release_data_sources();
                if self.variables.quit_on_fail {
                    self.input.ending = Some(Flow::Stopped);
                }
            }
        }
        // A failed statement leaves these as they were at its error, for the message.
        self.calls.truncate(depth);
        self.open_files.truncate(open_files);
        self.statement = outer;
        succeeded
    }

    /// Does `work` as if it were an outermost statement: within the budget, and with its error reported.
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Session) -> Result<T>) -> Option<T> {
        self.data_sources.clear();
        self.lints.begin_statement();
        let outcome = self.budget.clone().enter(|| plan::guard(|| work(self)));
        let outcome = outcome.unwrap_or_else(|stopped| Err(self.explain_halt(stopped)));
        let value = outcome.map_err(|error| self.fail(error)).ok();
        self.report_repeated_warnings();
        self.calls.clear();
        self.open_files.clear();
        self.input.ending = None;
        value
    }

    fn execute(&mut self, statement: Statement) -> Result<()> {
        self.accept_warnings(statement.warnings, statement.error.as_ref())?;
        if let Action::Command(command) = statement.action
            && self.language.vocabulary[command].form().is_some()
        {
            self.check_escapes(statement.span)?;
        }
        match (statement.error, statement.action) {
            (Some(error), _) => Err(error),
            (None, Action::Command(command) | Action::Word(command)) => {
                (self.language.commands[command].run)(self, &statement.arguments)
            }
            (None, Action::EndOfWords | Action::Unknown) => Ok(()),
        }
    }

    /// Saves whoever mends a script from finding its syntax errors one run at a time.
    fn report_syntax_errors(&mut self, text: &str, rest: Span) {
        let later = statements(
            text,
            rest,
            &self.language.vocabulary,
            self.variables.dialect,
        );
        for error in later
            .filter_map(|statement| statement.error)
            .take(LATER_ERRORS_SHOWN)
        {
            self.report(error);
        }
    }

    /// Frees the files that a failed statement read, once no message is waiting to quote them.
    fn release_data_sources(&mut self) {
        for source in std::mem::take(&mut self.data_sources) {
            self.report_repeated_warnings();
            self.sources.release(source);
        }
    }

    /// The error for a computation that reached a limit.
    pub fn explain_halt(&mut self, stopped: Stopped) -> Diagnostic {
        if stopped.halt == Halt::Interrupted {
            self.input.ending = Some(Flow::Stopped);
            return Diagnostic::error(Code::Interrupted, "interrupted");
        }
        let is_about_weights = matches!(stopped.halt, Halt::Weighted | Halt::NegativeCycle);
        let code = if is_about_weights {
            Code::Unsuitable
        } else {
            Code::Limit
        };
        let subject = match (stopped.name, stopped.span) {
            (Some(name), _) => format!("`{name}`"),
            (None, None) if is_about_weights => "this command".to_owned(),
            (None, _) => "this expression".to_owned(),
        };
        let error = Diagnostic::error(code, format!("{subject} {}", stopped.halt));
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
