//! Scripts as trees of statements.
//!
//! What a statement means depends on its text and the dialect alone. The parser knows the commands
//! only by their [`Signature`]s, so it needs no session: the interpreter, `sandhi check`, colour and
//! completion all read the same tree.

mod arguments;
mod define;
mod line;
mod parser;
mod pieces;
mod signature;
mod switch;
mod vocabulary;

pub use arguments::{Argument, Arguments, Body, Form};
pub use define::{Definition, FunctionDefinition, Sort, check_name, unescaped_use};
pub use parser::{More, Next, Parser};
pub use signature::{Content, Kind, Parameter, Signature};
pub use vocabulary::Vocabulary;

use super::{Diagnostic, Dialect, SourceId, Span, Word, script};

/// One statement, as far as it could be read.
pub struct Statement {
    /// From its first keyword to its `;`, or to the end of its line.
    pub span: Span,
    /// Its keywords. Empty for a line in a list of words, and for an unknown command.
    pub keywords: Span,
    /// What it does.
    pub action: Action,
    /// What follows the keywords.
    pub arguments: Arguments,
    /// The name after the keyword of a statement that has a body but does not parse.
    pub defined: Option<Word>,
    /// What was read as foma reads it, though it is probably a mistake.
    pub warnings: Vec<Diagnostic>,
    /// Why it cannot run.
    pub error: Option<Diagnostic>,
}

/// What a statement does. A command is named by its index in the [`Vocabulary`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Runs a command.
    Command(usize),
    /// Gives one word to the command that opened a list of words.
    Word(usize),
    /// `END;`, which closes that list.
    EndOfWords,
    /// Nothing: the line starts with no command.
    Unknown,
}

/// A whole script.
pub struct Script {
    /// Its statements, with their errors.
    pub statements: Vec<Statement>,
    /// The comments between the statements. [`Script::pieces`] also gives those inside one.
    pub comments: Vec<Span>,
}

/// The statements of a complete text from the start of `span`, going on after each error, up to any
/// `quit`. Of a run of lines that are no commands only the first has an error, since they are usually
/// the rest of one expression that a stray `;` cut short.
pub fn statements(
    text: &str,
    span: Span,
    vocabulary: &'static Vocabulary,
    mut dialect: Dialect,
) -> impl Iterator<Item = Statement> {
    let mut parser = Parser::new(vocabulary);
    let mut position = Some(span.range().start);
    let mut follows_unknown = false;
    std::iter::from_fn(move || {
        let rest = Span::new(span.source, position?..text.len());
        let Next::Statement(mut statement) = parser.next(text, rest, dialect, More::No) else {
            return None;
        };
        statement.end_with_faulty_line(text);
        dialect = statement.dialect_set().unwrap_or(dialect);
        let is_last = statement.error.is_none()
            && matches!(statement.action, Action::Command(command) if vocabulary[command].has(Parameter::EndOfScript));
        position = (!is_last).then(|| statement.end(text));
        let is_unknown = statement.action == Action::Unknown;
        if std::mem::replace(&mut follows_unknown, is_unknown) && is_unknown {
            statement.error = None;
        }
        Some(*statement)
    })
}

impl Script {
    /// Parses the whole of a text, as [`statements`] does.
    pub fn parse(
        text: &str,
        source: SourceId,
        vocabulary: &'static Vocabulary,
        dialect: Dialect,
    ) -> Script {
        let between = |gap| script::comments(text, Span::new(source, gap));
        let mut script = Script {
            statements: Vec::new(),
            comments: Vec::new(),
        };
        let mut position = 0;
        for statement in statements(text, Span::new(source, 0..text.len()), vocabulary, dialect) {
            script
                .comments
                .extend(between(position..statement.span.range().start));
            position = statement.end(text);
            script.statements.push(statement);
        }
        script.comments.extend(between(position..text.len()));
        script
    }
}

impl Statement {
    /// Where the next statement may start.
    pub fn end(&self, text: &str) -> usize {
        let end = self.span.range().end;
        end + usize::from(text[end..].starts_with('\n'))
    }

    /// The dialect that this statement sets, if it is `set dialect`.
    pub fn dialect_set(&self) -> Option<Dialect> {
        let variable = self.arguments.get(Kind::Variable)?;
        let value = self.arguments.get(Kind::Value)?;
        Dialect::named(&value.text).filter(|_| variable.text == Dialect::VARIABLE)
    }

    /// A quotation that never closes would hide every later error, so the statement is taken to
    /// end on the line of its fault.
    fn end_with_faulty_line(&mut self, text: &str) {
        let fault = self.error.as_ref().filter(|error| error.is_unfinished());
        if let Some(fault) = fault.and_then(Diagnostic::span) {
            let end = line::end_of_line(text, fault.range().end);
            self.span = Span::new(self.span.source, self.span.range().start..end);
        }
    }
}
