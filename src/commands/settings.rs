//! `set` and `show`.

use crate::eval::{Arguments, Command, Help, Result, Session, Variables};
use crate::syntax::{Code, Diagnostic, Word, closest};

/// foma reads no further into the name of a variable, and scripts have come to depend on that.
const SIGNIFICANT_LETTERS: usize = 8;

/// `set` and `show`.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["set"],
        help: Help {
            usage: "set VARIABLE VALUE",
            summary: "Changes a variable. A switch is ON or OFF.",
            example: "set print-space ON\nregex a b ;\ndown ab",
        },
        run: set,
    },
    Command {
        spellings: &["show (var[iables])"],
        help: Help {
            usage: "show [VARIABLE]",
            summary: "Shows the value of a variable, or of them all.",
            example: "show med-limit\nshow variables",
        },
        run: show,
    },
];

fn set(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let written = arguments.expect_word("the name of a variable")?;
    let value = arguments.expect_word("a value")?;
    arguments.finish()?;
    let Some(name) = variable(session, written)? else {
        return Ok(());
    };
    session.variables.set(&name, &value)?;
    session.status(&format!(
        "variable {} = {}",
        name.text,
        session.variables.get(&name)?
    ))
}

fn show(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    if arguments.is_empty() {
        for (name, value) in session.variables.list() {
            writeln!(session.out(), "{name:<17}: {value}")?;
        }
        return Ok(());
    }
    let written = arguments.expect_word("the name of a variable")?;
    arguments.finish()?;
    if let Some(name) = variable(session, written)? {
        let value = session.variables.get(&name)?;
        writeln!(session.out(), "{} = {value}", name.text)?;
    }
    Ok(())
}

/// The full name of a variable. An unknown one is only a warning, as xfst has many more.
fn variable(session: &mut Session, written: Word) -> Result<Option<Word>> {
    let names = || Variables::HELP.iter().map(|(name, _)| *name);
    let alike = |name: &&str| {
        name.bytes()
            .take(SIGNIFICANT_LETTERS)
            .eq(written.text.bytes().take(SIGNIFICANT_LETTERS))
    };
    if let Some(name) = names()
        .find(|name| *name == written.text)
        .or_else(|| names().find(alike))
    {
        return Ok(Some(Word {
            text: name.to_owned(),
            ..written
        }));
    }
    let advice = closest(&written.text, names())
        .map_or("`show variables` lists them".to_owned(), |meant| {
            format!("did you mean `{meant}`?")
        });
    let message = format!(
        "there is no variable `{}`, so nothing was done",
        written.text
    );
    session
        .warn(
            Diagnostic::warning(Code::UnknownVariable, message)
                .at(written.span)
                .note(advice),
        )
        .map(|()| None)
}
