//! Completion of commands, names and files.

use std::path::{MAIN_SEPARATOR_STR, Path, is_separator};

use rustyline::completion::Pair;

use crate::commands::{LANGUAGE, topics};
use crate::eval::{Awaiting, Session, Variables};
use crate::stdlib::MODULES;
use crate::syntax::statement::{Action, Kind, Script};
use crate::syntax::{Dialect, Role, SourceId, Span, script};

/// Stands for the next letter, so that the parser says which argument that letter would be in.
const CURSOR: char = 'x';

/// What a session knows at the moment of a prompt.
pub struct Scope {
    /// What the line will be taken as.
    pub awaiting: Awaiting,
    /// Definitions, and functions with their opening parenthesis.
    names: Vec<String>,
}

impl Scope {
    /// The names that the next line may use.
    pub fn of(session: &Session) -> Scope {
        let definitions = &session.definitions;
        let built_in = LANGUAGE.functions.iter().map(|function| function.name);
        let functions = definitions
            .function_names()
            .chain(built_in.map(|name| name as &str));
        let names = definitions
            .networks
            .keys()
            .cloned()
            .chain(functions.map(|name| format!("{name}(")));
        Scope {
            awaiting: session.awaiting(),
            names: names.collect(),
        }
    }

    /// Whether a word names a definition or a function.
    pub fn knows(&self, word: &str) -> bool {
        self.names
            .iter()
            .any(|name| name.strip_suffix('(').unwrap_or(name) == word)
    }

    /// The ways to go on from `typed`, and the offset of the text that they replace.
    pub fn complete(&self, typed: &str) -> (usize, Vec<Pair>) {
        let (stem, candidates) = match self.awaiting {
            Awaiting::Words(_) => ("", Vec::new()),
            Awaiting::Continuation => self.names_after(typed),
            Awaiting::Statement => self.in_statement(typed.trim_start()),
        };
        let pair = |name: String| Pair {
            display: name.clone(),
            replacement: name,
        };
        (
            typed.len() - stem.len(),
            candidates.into_iter().map(pair).collect(),
        )
    }

    /// A longer command if there is one, and otherwise the arguments of the one that is there.
    fn in_statement<'t>(&self, typed: &'t str) -> Completions<'t> {
        let vocabulary = &LANGUAGE.vocabulary;
        let commands = matching(typed, vocabulary.names().map(|name| name + " "));
        let text = format!("{typed}{CURSOR}");
        let script = Script::parse(&text, SourceId::default(), vocabulary, Dialect::Sandhi);
        let Some(statement) = script.statements.last().filter(|_| commands.1.is_empty()) else {
            return commands;
        };
        let argument = statement
            .arguments
            .list
            .last()
            .filter(|last| last.word.span.range().end == text.len());
        let Some(argument) = argument else {
            return match statement.action {
                Action::Command(command) if vocabulary[command].form().is_some() => {
                    self.names_after(typed)
                }
                _ => commands,
            };
        };
        let stem = &typed[argument.word.span.range().start..];
        match argument.kind {
            Kind::Input(_) | Kind::Output => files(stem),
            Kind::Variable => matching(
                stem,
                Variables::HELP.iter().map(|(name, _)| (*name).to_owned()),
            ),
            Kind::Module => matching(stem, MODULES.iter().map(|module| module.name.to_owned())),
            Kind::Topic => matching(stem, topics()),
            Kind::Name | Kind::LenientName | Kind::ForgottenName => {
                matching(stem, self.names.iter().cloned())
            }
            _ => commands,
        }
    }

    /// The names that continue the last token, or all of them if a new token starts here.
    fn names_after<'t>(&self, typed: &'t str) -> Completions<'t> {
        let tokens = script::roles(typed, Span::new(SourceId::default(), 0..typed.len()));
        let start = match tokens
            .last()
            .filter(|(_, span)| span.range().end == typed.len())
        {
            // Built-in functions start with `_`, which the lexer takes for a token of its own.
            Some((Role::Word, span)) => typed[..span.range().start].trim_end_matches('_').len(),
            Some((Role::Comment | Role::Literal, _)) => return ("", Vec::new()),
            _ => typed.trim_end_matches('_').len(),
        };
        matching(&typed[start..], self.names.iter().cloned())
    }
}

/// The end of what was typed, and the texts that could replace it.
type Completions<'t> = (&'t str, Vec<String>);

/// Commands take the name of a file as it is, so nothing is escaped.
fn files(typed: &str) -> Completions<'_> {
    let path = typed.trim_start_matches('"');
    let (folder, stem) = path.split_at(path.rfind(is_separator).map_or(0, |slash| slash + 1));
    let entries = Path::new(".")
        .join(folder)
        .read_dir()
        .into_iter()
        .flatten()
        .flatten();
    let names = entries.filter_map(|entry| {
        let name = entry.file_name().into_string().ok()?;
        let ending = if entry.path().is_dir() {
            MAIN_SEPARATOR_STR
        } else {
            ""
        };
        (!stem.is_empty() || !name.starts_with('.')).then(|| name + ending)
    });
    matching(stem, names)
}

fn matching(stem: &str, candidates: impl Iterator<Item = String>) -> Completions<'_> {
    let mut found: Vec<String> = candidates
        .filter(|name| name.starts_with(stem) && name != stem)
        .collect();
    found.sort();
    found.dedup();
    (stem, found)
}
