//! The rows that declare commands and built-in functions. The tables are in [`crate::commands`].

use std::ops::RangeInclusive;

use super::{Call, Result, Session, Value};
use crate::syntax::statement::{Arguments, Parameter, Signature, Vocabulary};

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
    /// The ways to write it: see [`Signature::spellings`].
    pub spellings: &'static [&'static str],
    /// What follows the keywords. The parser reads and checks it before the command runs.
    pub parameters: &'static [Parameter],
    /// Its entry in `help`.
    pub help: Help,
    /// Runs it.
    pub run: fn(&mut Session, &Arguments) -> Result<()>,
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

/// The commands and built-in functions that a session runs.
pub struct Language {
    /// The commands, in the order of the vocabulary.
    pub commands: Vec<&'static Command>,
    /// How each is written.
    pub vocabulary: Vocabulary,
    /// The built-in functions.
    pub functions: Vec<&'static Function>,
}

impl Language {
    /// The language of these rows.
    pub fn new(commands: Vec<&'static Command>, functions: Vec<&'static Function>) -> Language {
        let vocabulary = commands.iter().map(|command| command.signature()).collect();
        Language {
            commands,
            vocabulary,
            functions,
        }
    }
}

impl Command {
    /// How it is written.
    pub fn signature(&self) -> Signature {
        Signature {
            spellings: self.spellings,
            parameters: self.parameters,
        }
    }
}
