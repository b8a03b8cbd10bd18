//! foma's line commands, one table for each topic.

pub mod apply;
mod decisions;
pub mod files;
pub mod functions;
mod help;
mod operations;
pub mod phonology;
mod print;
mod settings;
mod stack;
pub mod statements;
pub mod subregular;
mod substitute;
mod system;
mod words;
pub mod xerox;

use crate::automaton::Network;
use crate::eval::{Command, Entry, Result, Session};
use crate::syntax::{Code, Diagnostic, Word};

/// The tables of this folder.
pub const TABLES: &[&[Command]] = &[
    stack::COMMANDS,
    operations::COMMANDS,
    substitute::COMMANDS,
    print::COMMANDS,
    words::COMMANDS,
    decisions::COMMANDS,
    settings::COMMANDS,
    help::COMMANDS,
    system::COMMANDS,
    apply::COMMANDS,
    files::COMMANDS,
];

/// Puts `network` in the place of the top one, which passes on its name, and reports its size.
fn replace_top(session: &mut Session, network: Network) -> Result<()> {
    let name = session.stack.top()?.name.clone();
    session.replace(
        1,
        Entry {
            name,
            ..network.into()
        },
    )
}

fn whole_number(word: &Word) -> Result<usize> {
    let error = |_| {
        Diagnostic::error(
            Code::Syntax,
            format!("expected a whole number, found `{}`", word.text),
        )
        .at(word.span)
    };
    word.text.parse().map_err(error)
}
