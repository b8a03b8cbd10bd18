//! `set` and `show`.

use crate::eval::{Command, Help, Result, Session, Variables};
use crate::syntax::statement::Parameter::{One, Optional};
use crate::syntax::statement::{Arguments, Kind};
use crate::syntax::{Code, Diagnostic, Word, closest};

/// foma reads no further into the name of a variable, and scripts have come to depend on that.
const SIGNIFICANT_LETTERS: usize = 8;

/// xfst's variables that start as one of ours does, and mean something else.
const LOOKALIKES: [&str; 2] = ["compose-flag-as-special", "recursive-apply"];

/// `set` and `show`.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["set"],
        parameters: &[One(Kind::Variable), One(Kind::Value)],
        help: Help {
            usage: "set VARIABLE VALUE",
            summary: "Changes a variable. A switch is ON or OFF.",
            example: "set print-space ON\nregex a b ;\ndown ab",
        },
        run: set,
    },
    Command {
        spellings: &["set warning"],
        parameters: &[One(Kind::Warning), One(Kind::Value)],
        help: Help {
            usage: "set warning CODE ON|OFF",
            summary: "Shows or silences the warnings and notes that end in this code. `--strict` ignores those that are off.",
            example: "set warning optional-repeated OFF\nassert (a)+ == a* ;",
        },
        run: set_warning,
    },
    Command {
        spellings: &["show (var[iables])"],
        parameters: &[Optional(Kind::Variable)],
        help: Help {
            usage: "show [VARIABLE]",
            summary: "Shows the value of a variable, or of them all.",
            example: "show med-limit\nshow variables",
        },
        run: show,
    },
];

fn set(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let (written, value) = (arguments.one(Kind::Variable), arguments.one(Kind::Value));
    let Some(name) = variable(session, written)? else {
        return Ok(());
    };
    session.variables.set(&name, value)?;
    session.status(&format!(
        "variable {} = {}",
        name.text,
        session.variables.get(&name)?
    ))
}

fn set_warning(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let (code, is_on) = arguments.warning_switch()?;
    session.show_warnings(code, is_on);
    Ok(())
}

fn show(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let Some(written) = arguments.get(Kind::Variable) else {
        for (name, value) in session.variables.list() {
            writeln!(session.out(), "{name:<17}: {value}")?;
        }
        return Ok(());
    };
    if let Some(name) = variable(session, written)? {
        let value = session.variables.get(&name)?;
        writeln!(session.out(), "{} = {value}", name.text)?;
    }
    Ok(())
}

/// What `set` or `show` would say about these arguments.
pub(super) fn review(arguments: &Arguments) -> Option<Diagnostic> {
    let (name, warning) = find_variable(arguments.get(Kind::Variable)?);
    warning.or_else(|| {
        Variables::default()
            .set(&name?, arguments.get(Kind::Value)?)
            .err()
    })
}

/// Whether the weights of lexc files count after `set` with these arguments, given whether they did.
pub(super) fn weighs_entries_after(arguments: &Arguments, lexc_weights: bool) -> bool {
    let mut variables = Variables {
        lexc_weights,
        ..Variables::default()
    };
    let name = (arguments.get(Kind::Variable)).and_then(|written| find_variable(written).0);
    if let Some((name, value)) = name.zip(arguments.get(Kind::Value)) {
        // A wrong value changes nothing, and `review` reports it.
        _ = variables.set(&name, value);
    }
    variables.lexc_weights
}

fn variable(session: &mut Session, written: &Word) -> Result<Option<Word>> {
    let (name, warning) = find_variable(written);
    warning.map_or(Ok(()), |warning| session.warn(warning))?;
    Ok(name)
}

/// The full name of a variable. An unknown one is only a warning, as xfst has many more.
fn find_variable(written: &Word) -> (Option<Word>, Option<Diagnostic>) {
    let warning = |message| Diagnostic::warning(Code::UnknownVariable, message).at(written.span);
    let names = || Variables::HELP.iter().map(|(name, _)| *name);
    let text = &*written.text;
    let alike = |name: &&str| {
        let [name, text] = [name, text].map(|word| word.bytes().take(SIGNIFICANT_LETTERS));
        name.eq(text)
    };
    let found = names()
        .find(|name| *name == text)
        .or_else(|| names().find(alike));
    if let Some(name) = found.filter(|_| !LOOKALIKES.contains(&text)) {
        let is_doubtful = !name.starts_with(text) && closest(text, [name]).is_none();
        let message = format!(
            "`{text}` is taken for `{name}`, since foma reads only the first {SIGNIFICANT_LETTERS} letters"
        );
        return (
            Some(Word {
                text: name.to_owned(),
                span: written.span,
            }),
            is_doubtful.then(|| warning(message)),
        );
    }
    let unknown = warning(format!(
        "there is no variable `{text}`, so nothing was done"
    ));
    let advised = match closest(text, names()) {
        Some(meant) => unknown.suggest(meant),
        None => unknown.note("`show variables` lists them"),
    };
    (None, Some(advised))
}
