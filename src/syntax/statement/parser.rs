//! Cuts a text into statements, one at a time, so that a stream can run as it arrives.

use super::define::{self, Follows, check_name};
use super::line::{Line, end_of_line};
use super::{Action, Argument, Arguments, Content, Form, Kind, Parameter, Statement, Vocabulary};
use crate::syntax::script::is_reserved;
use crate::syntax::{Diagnostic, Dialect, Difference, Span, Word};

/// The line that closes a list of words.
const END_OF_WORDS: &str = "END;";

/// Whether text may still follow what has arrived.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum More {
    /// The text is complete.
    No,
    /// It is a stream, which must mean what the same text in a file would.
    Perhaps,
    /// It is being typed, so a `define NAME` that ends its line does not wait for the next.
    Typed,
}

/// What [`Parser::next`] found.
pub enum Next {
    /// A statement, perhaps with an error.
    Statement(Box<Statement>),
    /// The statement that starts at this offset needs a `;` that has not arrived.
    NeedsSemicolon(usize),
    /// What the statement at this offset means depends on a line that has not arrived.
    NeedsLine(usize),
    /// Only blanks and comments are left.
    End,
}

/// Reads statements, and remembers whether a list of words is open.
#[derive(Clone, Copy)]
pub struct Parser {
    vocabulary: &'static Vocabulary,
    /// The command that takes each line as a word.
    listener: Option<usize>,
}

impl Parser {
    /// A parser at the start of a script.
    pub fn new(vocabulary: &'static Vocabulary) -> Parser {
        Parser {
            vocabulary,
            listener: None,
        }
    }

    /// The command whose list of words is open.
    pub fn listener(&self) -> Option<usize> {
        self.listener
    }

    /// The first statement in `rest`, which runs to the end of `text`.
    pub fn next(&mut self, text: &str, rest: Span, dialect: Dialect, more: More) -> Next {
        let line_at = |start| Span::new(rest.source, start..end_of_line(text, start));
        if let Some(command) = self.listener.filter(|_| !rest.range().is_empty()) {
            return Next::Statement(Box::new(self.listed_word(
                text,
                line_at(rest.range().start),
                command,
                dialect,
            )));
        }
        let Some(start) = start_of_statement(text, rest.range().start) else {
            return Next::End;
        };
        let line = line_at(start);
        let mut statement = Box::new(Statement::of(line, Action::Unknown));
        let Some((command, length)) = self.vocabulary.find_in(&text[line.range()], dialect) else {
            statement.error = Some(self.vocabulary.unknown_command(&text[line.range()], line));
            return Next::Statement(statement);
        };
        statement.action = Action::Command(command);
        statement.keywords = Span::new(rest.source, start..start + length);
        let signature = &self.vocabulary[command];
        let mut arguments = Line::new(
            text,
            Span::new(rest.source, start + length..line.range().end),
        );
        match signature.form() {
            Some(Form::Expression) if arguments.accept("<") => {
                statement.error = arguments
                    .read(&[Parameter::Input(Content::Expression)])
                    .err();
            }
            Some(form) => {
                let body = Span::new(rest.source, start + length..text.len());
                let context = define::Context {
                    vocabulary: self.vocabulary,
                    dialect,
                    more,
                };
                let Some(mut parsed) = form
                    .parse(text, body, dialect)
                    .or_else(|| context.parse(text, body))
                else {
                    return Next::NeedsLine(start);
                };
                if more != More::No && parsed.tree.as_ref().is_err_and(Diagnostic::is_unfinished) {
                    return Next::NeedsSemicolon(start);
                }
                if let Some(name) = parsed.tree.as_ref().ok().and_then(|body| body.name())
                    && let Err(error) = check_name(text, name, &mut parsed.warnings)
                {
                    parsed.tree = Err(error);
                }
                statement.span = Span::new(rest.source, start..parsed.end);
                statement.warnings = parsed.warnings;
                match parsed.tree {
                    Ok(body) => statement.arguments.body = Some(body),
                    Err(error) => {
                        statement.error = Some(error);
                        let names_value =
                            matches!(form, Form::Definition | Form::Rule | Form::Search);
                        statement.defined = names_value
                            .then(|| arguments.until(is_reserved))
                            .filter(|name| !name.text.is_empty());
                    }
                }
                statement.arguments.is_named_next =
                    form == Form::Expression && self.names_top(text, parsed.end, context);
            }
            None => statement.error = arguments.read(signature.parameters).err(),
        }
        statement.arguments.span = statement.span;
        statement.arguments.list = arguments.arguments;
        if (signature.has(Parameter::Words) || signature.has(Parameter::Choices))
            && statement.error.is_none()
            && statement.arguments.list.is_empty()
        {
            self.listener = Some(command);
        }
        Next::Statement(statement)
    }

    fn listed_word(
        &mut self,
        text: &str,
        line: Span,
        command: usize,
        dialect: Dialect,
    ) -> Statement {
        let written = &text[line.range()];
        let is_control_d =
            written.trim() == "<ctrl-d>" && dialect.has(Difference::ControlDEndsWords);
        let is_last_choice =
            self.vocabulary[command].has(Parameter::Choices) && written.trim() == "0";
        if is_last_choice || is_control_d || written.trim() == END_OF_WORDS {
            self.listener = None;
            return Statement::of(line, Action::EndOfWords);
        }
        let word = Word {
            text: written.trim_end_matches('\r').to_owned(),
            span: line,
        };
        let mut statement = Statement::of(line, Action::Word(command));
        statement.arguments.list.push(Argument {
            kind: Kind::Word,
            word,
            is_quoted: false,
        });
        statement
    }

    /// Whether the statement after `position` is a `define` of the top network.
    fn names_top(&self, text: &str, position: usize, context: define::Context) -> bool {
        let Some(start) = start_of_statement(text, position) else {
            return false;
        };
        let end = end_of_line(text, start);
        let Some((command, length)) = self.vocabulary.find(&text[start..end]) else {
            return false;
        };
        if self.vocabulary[command].form() != Some(Form::Definition) {
            return false;
        }
        let name = define::name(&mut Line::new(
            text,
            Span::new(Default::default(), start + length..end),
        ));
        context.what_follows(text, &name) == Follows::Nothing
    }
}

impl Statement {
    fn of(span: Span, action: Action) -> Statement {
        let start = span.range().start;
        Statement {
            span,
            keywords: Span::new(span.source, start..start),
            action,
            arguments: Arguments {
                span,
                ..Arguments::default()
            },
            defined: None,
            warnings: Vec::new(),
            error: None,
        }
    }
}

/// The offset of the first thing from `position` on that is no blank, `;` or comment.
fn start_of_statement(text: &str, mut position: usize) -> Option<usize> {
    loop {
        let rest = text[position..].trim_start_matches(|c: char| c.is_whitespace() || c == ';');
        position = text.len() - rest.len();
        match rest.bytes().next()? {
            b'#' | b'!' => position = end_of_line(text, position),
            _ => return Some(position),
        }
    }
}
