//! Completion of commands, names, features, tags and files, for the prompt and the language server.

use std::path::{MAIN_SEPARATOR_STR, Path, PathBuf, is_separator};

use crate::commands::{LANGUAGE, topics};
use crate::eval::phonology::inventory;
use crate::eval::{Awaiting, Session, Variables};
use crate::stdlib::MODULES;
use crate::syntax::script::is_reserved;
use crate::syntax::statement::{Action, Kind, Script, Statement};
use crate::syntax::{Diagnostic, Dialect, Role, SourceId, Span, script};

/// Stands for the next letter, so that the parser says which argument that letter would be in.
const CURSOR: char = 'x';

/// What is known at the place where a user types.
pub struct Scope {
    /// What the text will be taken as.
    pub awaiting: Awaiting,
    /// Definitions, and functions with their opening parenthesis.
    pub names: Vec<String>,
    /// The declared features.
    pub features: Vec<String>,
    /// Symbols of several characters.
    pub tags: Vec<String>,
    /// Where files are looked for.
    pub folder: PathBuf,
}

impl Scope {
    /// What the next line of a session may use.
    pub fn of(session: &Session) -> Scope {
        let definitions = &session.definitions;
        let functions = definitions.function_names().map(|name| format!("{name}("));
        Scope {
            awaiting: session.awaiting(),
            names: Scope::with_built_ins(
                definitions
                    .networks
                    .keys()
                    .cloned()
                    .chain(functions)
                    .collect(),
            ),
            features: inventory(session).features().iter().cloned().collect(),
            tags: Vec::new(),
            folder: PathBuf::from("."),
        }
    }

    /// `names` and the built-in functions.
    pub fn with_built_ins(mut names: Vec<String>) -> Vec<String> {
        names.extend(
            LANGUAGE
                .functions
                .iter()
                .map(|function| format!("{}(", function.name)),
        );
        names
    }

    /// Whether a word names a definition or a function.
    pub fn knows(&self, word: &str) -> bool {
        self.names
            .iter()
            .any(|name| name.strip_suffix('(').unwrap_or(name) == word)
    }

    /// The ways to go on from `typed`, and the offset of the text that they replace.
    pub fn complete(&self, typed: &str) -> (usize, Vec<String>) {
        let (stem, candidates) = match self.awaiting {
            Awaiting::Words(_) => ("", Vec::new()),
            Awaiting::Continuation => self.names_after(typed),
            Awaiting::Statement => self.in_script(typed),
        };
        (typed.len() - stem.len(), candidates)
    }

    /// A longer command if there is one, and otherwise the arguments of the one that is there.
    fn in_script<'t>(&self, typed: &'t str) -> Completions<'t> {
        let vocabulary = &LANGUAGE.vocabulary;
        let text = format!("{typed}{CURSOR}");
        let script = Script::parse(&text, SourceId::default(), vocabulary, Dialect::Sandhi);
        // A statement without its `;` is taken to end early, though the user is still in it.
        let is_open = |statement: &&Statement| {
            statement
                .error
                .as_ref()
                .is_some_and(Diagnostic::is_unfinished)
        };
        let last = script
            .statements
            .last()
            .filter(|last| last.span.range().end == text.len());
        let Some(statement) = script
            .statements
            .iter()
            .find(is_open)
            .or(last)
            .filter(|statement| !matches!(statement.action, Action::Word(_)))
        else {
            return ("", Vec::new());
        };
        let written = &typed[statement.span.range().start..];
        let commands = matching(
            written,
            vocabulary
                .names()
                .map(|name| name + " ")
                .filter(|name| name != written),
        );
        if !commands.1.is_empty() {
            return commands;
        }
        let argument = statement
            .arguments
            .list
            .last()
            .filter(|last| last.word.span.range().end == text.len());
        let Some(argument) = argument else {
            return match statement.action {
                Action::Command(command) if vocabulary[command].form().is_some() => {
                    self.names_after(written)
                }
                _ => commands,
            };
        };
        let stem = &typed[argument.word.span.range().start..];
        match argument.kind {
            Kind::Input(_) | Kind::Output => files(&self.folder, stem),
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
        let last = tokens
            .last()
            .filter(|(_, span)| span.range().end == typed.len());
        let word = last.map_or("", |(_, span)| &typed[span.range()]);
        match last.map(|(role, _)| role) {
            Some(Role::Comment) => return ("", Vec::new()),
            Some(Role::Literal) => {
                let inside = word
                    .strip_prefix('"')
                    .filter(|inside| !inside.contains('"'));
                return inside.map_or(("", Vec::new()), |stem| {
                    matching(stem, self.tags.iter().map(|tag| format!("{tag}\"")))
                });
            }
            Some(Role::Word) if word.starts_with('%') => {
                return matching(word, self.tags.iter().map(|tag| escaped(tag, is_reserved)));
            }
            _ => {}
        }
        if let Some(stem) = script::unfinished_feature(typed) {
            return matching(stem, self.features.iter().cloned());
        }
        // Built-in functions start with `_`, which the lexer takes for a token of its own.
        let start = typed.len()
            - if matches!(last, Some((Role::Word, _))) {
                word.len()
            } else {
                0
            };
        matching(
            &typed[typed[..start].trim_end_matches('_').len()..],
            self.names.iter().cloned(),
        )
    }
}

fn escaped(symbol: &str, needs_escape: fn(char) -> bool) -> String {
    let letters = symbol.chars().flat_map(|letter| {
        needs_escape(letter)
            .then_some('%')
            .into_iter()
            .chain([letter])
    });
    letters.collect()
}

/// The tags that the end of `word` is a start of, each with the length of that end.
pub fn tags_after(
    word: &str,
    tags: &[String],
    needs_escape: fn(char) -> bool,
) -> Vec<(usize, String)> {
    let continued = |tag: &String| {
        let written = escaped(tag, needs_escape);
        let mut ends = word.char_indices().map(|(at, _)| &word[at..]);
        let end = ends
            .find(|end| written.starts_with(end))
            .or(word.is_empty().then_some(""))?;
        Some((end.len(), written))
    };
    tags.iter().filter_map(continued).collect()
}

/// The end of what was typed, and the texts that could replace it.
type Completions<'t> = (&'t str, Vec<String>);

/// Commands take the name of a file as it is, so nothing is escaped.
fn files<'t>(base: &Path, typed: &'t str) -> Completions<'t> {
    let path = typed.trim_start_matches('"');
    let (folder, stem) = path.split_at(path.rfind(is_separator).map_or(0, |slash| slash + 1));
    let entries = base.join(folder).read_dir().into_iter().flatten().flatten();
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
    let mut found: Vec<String> = candidates.filter(|name| name.starts_with(stem)).collect();
    found.sort();
    found.dedup();
    (stem, found)
}
