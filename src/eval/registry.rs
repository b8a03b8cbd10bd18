//! The tables of commands and built-in functions, and how a line finds its command.

use std::ops::RangeInclusive;

use super::{Arguments, Call, Result, Session, Value};
use crate::commands::{self, functions, phonology, statements, subregular, xerox};
use crate::syntax::closest;

/// What `help` says about a command or a function.
#[derive(Debug)]
pub struct Help {
    /// How it is written, as `print words [> FILE]`.
    pub usage: &'static str,
    /// What it does, in a sentence or two.
    pub summary: &'static str,
    /// A script that shows it, and runs by itself.
    pub example: &'static str,
}

/// A statement that starts with a keyword.
pub struct Command {
    /// The ways to write it; the first is the usual one. In `(pr[int]) lower[-words]`, a word in
    /// parentheses may be left out, and a word may stop anywhere in its square brackets.
    pub spellings: &'static [&'static str],
    /// Its entry in `help`.
    pub help: Help,
    /// Runs it, given the rest of its line.
    pub run: fn(&mut Session, &mut Arguments) -> Result<()>,
}

/// A function that expressions can call.
pub struct Function {
    /// Its name, without the parenthesis.
    pub name: &'static str,
    /// How many arguments it takes; checked before it runs. End with `usize::MAX` for no limit.
    pub arity: RangeInclusive<usize>,
    /// Its entry in `help`.
    pub help: Help,
    /// Computes it.
    pub run: fn(&mut Call) -> Result<Value>,
}

/// Every command.
pub fn commands() -> impl Iterator<Item = &'static Command> {
    let areas = [xerox::COMMANDS, phonology::COMMANDS, subregular::COMMANDS];
    std::iter::once(statements::COMMANDS)
        .chain(commands::TABLES.iter().copied())
        .chain(areas)
        .flatten()
}

/// Every built-in function.
pub fn functions() -> impl Iterator<Item = &'static Function> {
    [
        functions::foma::FUNCTIONS,
        functions::foma::select::FUNCTIONS,
        functions::foma::reshape::FUNCTIONS,
        functions::calculus::FUNCTIONS,
        functions::two_level::FUNCTIONS,
        subregular::FUNCTIONS,
    ]
    .into_iter()
    .flatten()
}

/// The command that `line` starts with, and the length of its keywords. The longest match wins,
/// and among those the earliest.
pub fn find_command(line: &str) -> Option<(&'static Command, usize)> {
    let mut best = None;
    for command in commands() {
        for length in command
            .spellings
            .iter()
            .filter_map(|spelling| match_spelling(spelling, line))
        {
            if best.is_none_or(|(_, longest)| length > longest) {
                best = Some((command, length));
            }
        }
    }
    best
}

/// The name of the command that `line` may be a misspelling of.
pub fn nearest_command(line: &str) -> Option<String> {
    let words: Vec<&str> = line.split_whitespace().take(2).collect();
    let names: Vec<String> = commands().map(Command::name).collect();
    closest(&words.join(" "), &names)
        .or_else(|| closest(words.first()?, &names))
        .cloned()
}

impl Command {
    /// The usual spelling, written in full.
    pub fn name(&self) -> String {
        self.spellings[0].replace(['(', ')', '[', ']'], "")
    }
}

/// The length of the start of `line` that `spelling` matches.
fn match_spelling(spelling: &str, line: &str) -> Option<usize> {
    match spelling.bytes().next() {
        None => return Some(0),
        // Most spellings fail here, and every statement tries them all.
        Some(first) if first != b'(' && line.trim_ascii_start().bytes().next() != Some(first) => {
            return None;
        }
        Some(_) => {}
    }
    let (pattern, later) = split_at_byte(spelling, b' ');
    let (pattern, optional) = match pattern.strip_prefix('(') {
        Some(inner) => (inner.trim_end_matches(')'), true),
        None => (pattern, false),
    };
    let with_word = match_word(pattern, line)
        .and_then(|length| Some(length + match_spelling(later, &line[length..])?));
    with_word.or_else(|| optional.then(|| match_spelling(later, line)).flatten())
}

fn match_word(pattern: &str, line: &str) -> Option<usize> {
    let (required, optional) = split_at_byte(pattern, b'[');
    let rest = line
        .trim_start_matches([' ', '\t'])
        .strip_prefix(required)?;
    let extra = rest
        .find(|c: char| !(c.is_alphanumeric() || matches!(c, '-' | '_')))
        .unwrap_or(rest.len());
    optional
        .starts_with(&rest[..extra])
        .then(|| line.len() - rest.len() + extra)
}

/// As `split_once`, which is slow to start on texts as short as these.
fn split_at_byte(text: &str, separator: u8) -> (&str, &str) {
    text.bytes()
        .position(|byte| byte == separator)
        .map_or((text, ""), |at| (&text[..at], &text[at + 1..]))
}

#[cfg(test)]
mod tests {
    use super::match_spelling;

    #[test]
    fn spellings_allow_abbreviations_and_optional_words() {
        let spelling = "(pr[int]) lower[-words]";
        assert_eq!(match_spelling(spelling, "print  lower-words > f"), Some(18));
        assert_eq!(match_spelling(spelling, "pri lower-w"), Some(11));
        assert_eq!(match_spelling(spelling, "lower;"), Some(5));
        assert_eq!(match_spelling(spelling, "p lower"), None);
        assert_eq!(match_spelling(spelling, "lower-side"), None);
        assert_eq!(match_spelling("clear (st[ack])", "clear stock"), Some(5));
    }
}
