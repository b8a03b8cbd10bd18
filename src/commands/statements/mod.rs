//! The statements of the language itself.

#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::check::slips;
use crate::eval::{Command, Help, Result, Session};
use crate::syntax::Diagnostic;
use crate::syntax::statement::Parameter::{Body, Input, Many, One, Verbatim};
use crate::syntax::statement::{Arguments, Content, Definition, Form, Kind};

/// The statements of the language itself.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["re[gex]", "rea[d] re[gex]"],
        parameters: &[Body(Form::Expression)],
        help: Help {
            usage: "regex EXPRESSION ;",
            summary: "Builds a regular expression and pushes its network. It may run over several lines.",
            example: "regex {cat} | {dog} ;",
        },
        run: regex,
    },
    Command {
        spellings: &["de[fine]"],
        parameters: &[Body(Form::Definition)],
        help: Help {
            usage: "define NAME [EXPRESSION ;]",
            summary: "Gives a name to an expression, or with none to the top network, which it pops. `define NAME(X, Y) EXPRESSION ;` defines a function.",
            example: "define Vowel a | e | i ;\ndefine Twice(X) X X ;\nregex Twice(Vowel) ;",
        },
        run: define,
    },
    Command {
        spellings: &["und[efine]"],
        parameters: &[Many(Kind::ForgottenName)],
        help: Help {
            usage: "undefine NAME...",
            summary: "Forgets the network of each name, or else its functions. Expressions that have already used them do not change.",
            example: "define V a | e ;\nundefine V\nassert V == \"V\" ;",
        },
        run: undefine,
    },
    Command {
        spellings: &["sou[rce]"],
        parameters: &[Input(Content::Script)],
        help: Help {
            usage: "source FILE",
            summary: "Runs a script, which shares the stack and the definitions.",
            example: "source english.fom",
        },
        run: |session, arguments| session.source(arguments.input()),
    },
    Command {
        spellings: &["use"],
        parameters: &[One(Kind::Module)],
        help: Help {
            usage: "use MODULE",
            summary: "Makes the definitions of a library module available: `boolean`, `kaplan-kay`, `mixmatch` or `ot`.",
            example: "use boolean\nassert and(true, not(false)) ;",
        },
        run: |session, arguments| session.use_module(arguments.one(Kind::Module)),
    },
    Command {
        spellings: &["echo"],
        parameters: &[Verbatim(Kind::Text)],
        help: Help {
            usage: "echo TEXT",
            summary: "Prints the rest of the line.",
            example: "echo Building the lexicon",
        },
        run: |session, arguments| Ok(writeln!(session.out(), "{}", arguments.text(Kind::Text))?),
    },
];

fn regex(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let plan = match arguments.inputs().next() {
        Some(file) => session.within_file(file, |session, source| session.evaluate_file(source))?,
        None => session.evaluate(arguments.expression())?,
    };
    session.check_inputs(&plan)?;
    // xfst scripts write `regex CASCADE ;` and `define NAME ;` where foma's have one statement.
    if arguments.is_named_next {
        return session.place(0, plan.into(), true);
    }
    session.push(plan)
}

fn define(session: &mut Session, arguments: &Arguments) -> Result<()> {
    match arguments.definition() {
        Definition::Top(name) => {
            let explain = |error: Diagnostic| {
                error.note("without an expression on its line, `define` names the top network")
            };
            let plan = session.stack.top().map_err(explain)?.plan.clone();
            session.define(&name.text, plan)?;
            session.stack.pop().map(drop)
        }
        Definition::Network(name, expr) => {
            let plan = session.evaluate(expr)?;
            session.define(&name.text, plan)
        }
        Definition::Function(function) => {
            let replaces = session.definitions.add_function(Arc::clone(function));
            let (again, name) = (if replaces { "re" } else { "" }, &function.name.text);
            session.status(&format!(
                "{again}defined {name}(@{})",
                function.parameters.len()
            ))
        }
    }
}

fn undefine(session: &mut Session, arguments: &Arguments) -> Result<()> {
    for name in arguments
        .all(Kind::ForgottenName)
        .map(|argument| &argument.word)
    {
        let text = name.text.trim_end_matches(['(', ')']);
        let definitions = &mut session.definitions;
        let had_network = definitions.networks.shift_remove(text).is_some();
        if !had_network && definitions.functions.shift_remove(text).is_none() {
            session.warn(slips::nothing_forgotten(text, name.span))?;
        }
    }
    Ok(())
}
