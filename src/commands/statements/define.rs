//! The statements that give and take away names.

use crate::eval::definitions::UserFunction;
use crate::eval::{Arguments, Result, Session, phonology, registry};
use crate::syntax::script::{self, is_reserved};
use crate::syntax::{Code, Diagnostic, Word};

pub(super) fn define(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let name = arguments.until(ends_name);
    if arguments.following().starts_with('(') {
        return define_function(session, arguments, name);
    }
    if !has_expression(arguments.following(), session.stack.entries.is_empty()) {
        check_name(session, &name)?;
        if arguments.accept(";") {
            arguments.stop();
        }
        let plan = session
            .stack
            .top()
            .map_err(|error| {
                error.note("without an expression on its line, `define` names the top network")
            })?
            .plan
            .clone();
        session.define(&name.text, plan)?;
        return session.stack.pop().map(drop);
    }
    let expr = arguments.statement(session, script::parse_statement);
    if !expr.as_ref().is_err_and(Diagnostic::is_unfinished) {
        check_name(session, &name)?;
    }
    let plan = session.evaluate(&expr?)?;
    session.define(&name.text, plan)
}

/// foma pops the stack only if the line ends right after the name: even a blank there makes it read
/// an expression from the next line. xfst does not mind the blank, so the next line decides.
fn has_expression(after_name: &str, stack_is_empty: bool) -> bool {
    let Some((index, line)) = first_content(after_name) else {
        return false;
    };
    let after_word = line.trim_start_matches(char::is_alphanumeric).trim_start();
    let has_operator = ["|", "&", ":", "*", "->", ".o."]
        .iter()
        .any(|operator| after_word.starts_with(operator));
    let is_command = || match after_name.starts_with([' ', '\t']) {
        true => !stack_is_empty && registry::find_command(line).is_some(),
        false => {
            registry::find_command(line).is_some() || registry::nearest_command(line).is_some()
        }
    };
    !line.starts_with(';') && (index == 0 || has_operator || !is_command())
}

/// Whether the next statement of `text` is a `define` of the top network. xfst scripts write
/// `regex CASCADE ;` and `define NAME ;` where foma's have one statement, and may wait just as well.
pub(super) fn names_top_next(text: &str) -> bool {
    let Some((_, line)) = first_content(text) else {
        return false;
    };
    let Some((_, keyword)) =
        registry::find_command(line).filter(|(command, _)| command.name() == "define")
    else {
        return false;
    };
    let name = text[line.as_ptr().addr() - text.as_ptr().addr() + keyword..].trim_start();
    !has_expression(
        name.trim_start_matches(|character: char| {
            !character.is_whitespace() && !ends_name(character)
        }),
        false,
    )
}

fn ends_name(character: char) -> bool {
    ";([{".contains(character)
}

/// The first line that is neither blank nor a comment, and its index.
fn first_content(text: &str) -> Option<(usize, &str)> {
    text.lines()
        .map(str::trim)
        .enumerate()
        .find(|(_, line)| !line.is_empty() && !line.starts_with(['#', '!']))
}

fn check_name(session: &mut Session, name: &Word) -> Result<()> {
    let text = &name.text;
    if text.is_empty() {
        return Err(Diagnostic::error(Code::Syntax, "expected a name").at(name.span));
    }
    if text.contains('_') {
        let error = Diagnostic::error(
            Code::Syntax,
            format!("`_` is reserved, so `{text}` cannot be a name"),
        )
        .at(name.span);
        return Err(error.note("`_` marks the place in a rule's context; join the words of a name with capitals instead"));
    }
    if matches!(text.as_str(), "0" | "?") {
        return Err(Diagnostic::error(
            Code::Syntax,
            format!("`{text}` is reserved, so it cannot be a name"),
        )
        .at(name.span));
    }
    let Some(reserved) = text.chars().find(|&character| is_reserved(character)) else {
        return Ok(());
    };
    let warning = Diagnostic::warning(
        Code::ReservedInName,
        format!(
            "`{reserved}` is reserved, so an expression reads this name only if it is written with `%{reserved}`"
        ),
    );
    session.warn(warning.at(name.span))
}

fn define_function(session: &mut Session, arguments: &mut Arguments, name: Word) -> Result<()> {
    let parameters = parameters(arguments);
    let body = arguments.statement(session, script::parse_statement);
    let (parameters, body) = (parameters?, body?);
    for word in std::iter::once(&name).chain(&parameters) {
        check_name(session, word)?;
    }
    let signature = format!("{}(@{})", name.text, parameters.len());
    let replaces = session.definitions.add_function(UserFunction {
        name,
        parameters,
        body,
    });
    session.status(&format!(
        "{}defined {signature}",
        if replaces { "re" } else { "" }
    ))
}

fn parameters(arguments: &mut Arguments) -> Result<Vec<Word>> {
    let mut parameters: Vec<Word> = Vec::new();
    arguments.accept("(");
    loop {
        let parameter = arguments.until(|character| character != '_' && is_reserved(character));
        if parameters
            .iter()
            .any(|earlier| earlier.text == parameter.text)
        {
            return Err(Diagnostic::error(
                Code::Syntax,
                format!("there is already a parameter `{}`", parameter.text),
            )
            .at(parameter.span));
        }
        let is_last = arguments.accept(")");
        if parameter.text.is_empty() || !(is_last || arguments.accept(",")) {
            let error = Diagnostic::error(
                Code::Syntax,
                "expected the parameters of a function, as in `define F(X, Y)`",
            )
            .at(parameter.span);
            return Err(error.note("if the expression starts with `(`, put a space before it"));
        }
        parameters.push(parameter);
        if is_last {
            return Ok(parameters);
        }
    }
}

pub(super) fn undefine(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let mut names = vec![arguments.expect_word("a name")?];
    while !arguments.is_empty() {
        names.extend(arguments.word());
    }
    for name in names {
        let text = name.text.trim_end_matches(['(', ')']);
        let definitions = &mut session.definitions;
        let had_network = definitions.networks.shift_remove(text).is_some();
        if !had_network && definitions.functions.shift_remove(text).is_none() {
            session.warn(
                Diagnostic::warning(
                    Code::NoEffect,
                    format!("`{text}` is not defined, so nothing is forgotten"),
                )
                .at(name.span),
            )?;
        }
    }
    Ok(())
}

pub(super) fn rule(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let rule = arguments.statement(session, script::parse_rule)?;
    check_name(session, &rule.name)?;
    let plan = phonology::rule(session, &rule)?;
    session.define(&rule.name.text, plan.at(arguments.span()))
}

pub(super) fn search(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let search = arguments.statement(session, script::parse_search)?;
    check_name(session, &search.name)?;
    let plan = phonology::search(session, &search)?;
    session.define(&search.name.text, plan.at(arguments.span()))
}
