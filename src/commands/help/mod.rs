//! `help` and `apropos`.

mod operators;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

use operators::OPERATORS;
use unicode_width::UnicodeWidthStr;

use super::{GROUPS, Group, LANGUAGE};
use crate::eval::{Command, Help, Result, Session, Variables};
use crate::syntax::closest;
use crate::syntax::statement::Parameter::Verbatim;
use crate::syntax::statement::{Arguments, Kind};

const LICENSE: &str = include_str!("../../../LICENSE");
const PAGE_WIDTH: usize = 80;
const GROUP_WIDTH: usize = 11;
const USAGE_WIDTH: usize = 30;

const OTHER_TOPICS: &str = "`help GROUP` lists a group, `help all` every command, and `help COMMAND` gives an \
                            example. See also `help operators`, `help functions`, `help variables` and `apropos TEXT`.";

const PRECEDENCE: &str = r"From the tightest binding to the loosest:
  \ `
  :
  * + ^ .u .l .i .r .f
  ~ $ $. $?
  / ./. \\\ /// /\/
  concatenation
  < >
  | & - .P. .p. .-u. .-l.
  => -> and the other arrows
  <>
  .x. .o. .O.
";

/// `help` and `apropos`.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["help"],
        parameters: &[Verbatim(Kind::Topic)],
        help: Help {
            usage: "help [TOPIC]",
            summary: "Names the groups of commands, lists a group, or explains a command, function, variable or operator. Other topics are `all`, `operators`, `functions`, `variables`, `precedence` and `license`.",
            example: "help\nhelp .o.",
        },
        run: help,
    },
    Command {
        spellings: &["apr[opos]"],
        parameters: &[Verbatim(Kind::Topic)],
        help: Help {
            usage: "apropos TOPIC",
            summary: "Lists every entry of the help that mentions some text.",
            example: "apropos flag",
        },
        run: |session, arguments| apropos(session, arguments.text(Kind::Topic).trim()),
    },
    Command {
        spellings: &["license", "licence", "warranty"],
        parameters: &[],
        help: Help {
            usage: "license",
            summary: "Prints the licence of this program.",
            example: "license",
        },
        run: |session, _| Ok(write!(session.out(), "{LICENSE}")?),
    },
];

/// A usage and its summary.
type Row = (String, &'static str);

fn row(help: &Help) -> Row {
    (help.usage.to_owned(), help.summary)
}

fn sorted_commands() -> Vec<&'static Command> {
    let mut commands: Vec<_> = LANGUAGE.commands.clone();
    commands.sort_by_key(|command| command.help.usage);
    commands
}

fn commands() -> impl Iterator<Item = Row> {
    sorted_commands()
        .into_iter()
        .map(|command| row(&command.help))
}

fn operators() -> impl Iterator<Item = Row> {
    OPERATORS.iter().map(|(_, help)| row(help))
}

fn functions() -> impl Iterator<Item = Row> {
    LANGUAGE
        .functions
        .iter()
        .map(|function| row(&function.help))
}

fn variables() -> impl Iterator<Item = Row> {
    Variables::HELP
        .iter()
        .map(|&(name, summary)| (format!("set {name}"), summary))
}

fn help(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let topic = arguments.text(Kind::Topic).trim();
    let out = session.out();
    match topic {
        "" => write_overview(out)?,
        "all" => GROUPS
            .iter()
            .try_for_each(|group| write_group(out, group).and_then(|()| writeln!(out)))?,
        "operators" => write_table(out, operators())?,
        "functions" => write_table(out, functions())?,
        "variables" => write_table(out, variables())?,
        "precedence" => write!(out, "{PRECEDENCE}")?,
        "license" | "licence" | "warranty" => write!(out, "{LICENSE}")?,
        topic => match GROUPS.iter().find(|group| group.name == topic) {
            Some(group) => write_group(out, group)?,
            None => explain(session, topic)?,
        },
    }
    Ok(())
}

/// Each group with its most used commands, on one screen.
fn write_overview(out: &mut dyn Write) -> io::Result<()> {
    for Group {
        name,
        task,
        highlights,
        ..
    } in GROUPS
    {
        writeln!(
            out,
            "{name:GROUP_WIDTH$}{task}:\n{:GROUP_WIDTH$}{}",
            "",
            highlights.join(", ")
        )?;
    }
    writeln!(out, "\n{}", wrap(OTHER_TOPICS, 0))
}

fn write_group(out: &mut dyn Write, group: &Group) -> io::Result<()> {
    writeln!(out, "{}:", group.task)?;
    write_table(out, group.commands().map(|command| row(&command.help)))
}

/// The words that may follow `help`, for completion.
pub fn topics() -> impl Iterator<Item = String> {
    let groups = GROUPS.iter().map(|group| group.name);
    let functions = LANGUAGE.functions.iter().map(|function| function.name);
    let variables = Variables::HELP.iter().map(|(name, _)| *name);
    let lists = ["all", "operators", "functions", "variables", "precedence"];
    let words = groups.chain(functions).chain(variables).chain(lists);
    words.map(str::to_owned).chain(LANGUAGE.vocabulary.names())
}

fn explain(session: &mut Session, topic: &str) -> Result<()> {
    let entries = help_for(topic);
    for (index, help) in entries.iter().enumerate() {
        let out = session.out();
        let gap = if index == 0 { "" } else { "\n" };
        writeln!(
            out,
            "{gap}{}\n    {}\n\n    Example:",
            help.usage,
            wrap(help.summary, 4)
        )?;
        help.example
            .lines()
            .try_for_each(|line| writeln!(out, "      {line}"))?;
    }
    let variable = topic.strip_prefix("set ").unwrap_or(topic);
    let mut variables = Variables::HELP.iter().zip(Variables::default().list());
    match variables.find(|((name, _), _)| *name == variable) {
        Some(((name, summary), (_, default))) => Ok(writeln!(
            session.out(),
            "set {name} VALUE\n    {}\n    The default is {default}.",
            wrap(summary, 4)
        )?),
        None if entries.is_empty() => apropos(session, topic),
        None => Ok(()),
    }
}

/// The operators, functions and command that a topic names.
pub fn help_for(topic: &str) -> Vec<&'static Help> {
    let unquoted = topic
        .strip_prefix('"')
        .and_then(|inner| inner.strip_suffix('"'))
        .unwrap_or(topic);
    let operators = OPERATORS.iter().filter(|(signs, _)| {
        signs
            .split(' ')
            .any(|sign| sign == topic || sign == unquoted)
    });
    let functions = LANGUAGE
        .functions
        .iter()
        .filter(|function| function.name == topic.trim_end_matches(['(', ')']));
    let command = LANGUAGE
        .vocabulary
        .find(topic)
        .filter(|&(_, length)| length == topic.len());
    (operators.map(|(_, help)| help))
        .chain(functions.map(|function| &function.help))
        .chain(command.map(|(command, _)| &LANGUAGE.commands[command].help))
        .collect()
}

fn apropos(session: &mut Session, topic: &str) -> Result<()> {
    let wanted = topic.to_lowercase();
    let everything = commands()
        .chain(operators())
        .chain(functions())
        .chain(variables());
    let found: Vec<Row> = everything
        .filter(|(usage, summary)| {
            format!("{usage}\n{summary}")
                .to_lowercase()
                .contains(&wanted)
        })
        .collect();
    if found.is_empty() {
        let meant = closest(topic, LANGUAGE.vocabulary.names());
        let advice = meant
            .map(|meant| format!("; did you mean `{meant}`?"))
            .unwrap_or_default();
        session.notice(format!("nothing in the help mentions `{topic}`{advice}"));
    }
    Ok(write_table(session.out(), found.into_iter())?)
}

/// Each usage, with the first sentence of its summary in a second column.
fn write_table(out: &mut dyn Write, rows: impl Iterator<Item = Row>) -> io::Result<()> {
    for (usage, summary) in rows {
        let sentence = summary
            .match_indices(". ")
            .find(|(at, _)| summary[at + 2..].starts_with(char::is_uppercase));
        let sentence = sentence.map_or(summary, |(at, _)| &summary[..=at]);
        let gap = match USAGE_WIDTH.checked_sub(usage.width() + 2) {
            Some(spare) => " ".repeat(spare + 2),
            None => format!("\n{:USAGE_WIDTH$}", ""),
        };
        writeln!(out, "{usage}{gap}{}", wrap(sentence, USAGE_WIDTH))?;
    }
    Ok(())
}

/// Breaks a text that starts in column `indent` into lines that fit the page.
fn wrap(text: &str, indent: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if indent + line.width() + word.width() < PAGE_WIDTH => {
                line.extend([" ", word])
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines.join(&format!("\n{:indent$}", ""))
}
