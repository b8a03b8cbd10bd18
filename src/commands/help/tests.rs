//! Keeps docs/commands.md equal to the help. The test of the manual then runs every example.

use std::fmt::Write;
use std::path::Path;

use super::{OPERATORS, entries_for, sorted_commands};
use crate::eval::{Command, Help, Variables, registry};

const INTRODUCTION: &str = "# Commands

This page holds what `help` prints. It is generated from the program: after changing a help entry,
run `UPDATE_DOCS=1 cargo test --lib manual`.

[Commands](#commands-by-name) · [Variables](#variables) · [Operators](#operators) · [Functions](#functions)

A command ends at the end of its line, unless its usage ends in `;`. Capitals stand for what you
supply, and square brackets for what you may leave out. Under *Spelled*, a word in parentheses may be
left out, and a word may stop anywhere inside its square brackets: `(pr[int]) lower[-words]` allows
`print lower-words`, `pr lower-w` and `lower`. Files are looked for in the working directory, and then
beside the script. The examples run in the `examples` folder.
";

fn entry(page: &mut String, help: &Help, spellings: &[&str]) -> std::fmt::Result {
    let code = |text: &str| {
        if text.contains('`') {
            format!("`` {text} ``")
        } else {
            format!("`{text}`")
        }
    };
    write!(page, "\n### {}\n\n{}", code(help.usage), help.summary)?;
    if !spellings.is_empty() {
        let spellings: Vec<String> = spellings.iter().map(|spelling| code(spelling)).collect();
        write!(page, " *Spelled* {}.", spellings.join(", "))?;
    }
    writeln!(page, "\n\n```sandhi\n{}\n```", help.example.trim_end())
}

fn manual() -> Result<String, std::fmt::Error> {
    let mut page = format!("{INTRODUCTION}\n## Commands by name\n");
    for command in sorted_commands() {
        let has_one_spelling = command.spellings == [command.name()];
        entry(
            &mut page,
            &command.help,
            if has_one_spelling {
                &[]
            } else {
                command.spellings
            },
        )?;
    }
    page.push_str("\n## Variables\n\n| Variable | Default | Effect |\n|---|---|---|\n");
    for ((name, summary), (_, default)) in Variables::HELP.iter().zip(Variables::default().list()) {
        writeln!(page, "| `{name}` | `{default}` | {summary} |")?;
    }
    page.push_str("\n## Operators\n\nFrom the tightest binding to the loosest; [the language](language.md) has the details.\n");
    OPERATORS
        .iter()
        .try_for_each(|(_, help)| entry(&mut page, help, &[]))?;
    page.push_str("\n## Functions\n");
    registry::functions().try_for_each(|function| entry(&mut page, &function.help, &[]))?;
    Ok(page)
}

#[test]
fn the_manual_lists_every_entry_of_the_help() {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/commands.md");
    let page = manual().unwrap();
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(&file, &page).unwrap();
    }
    let is_current = std::fs::read_to_string(file)
        .unwrap()
        .lines()
        .eq(page.lines());
    assert!(
        is_current,
        "docs/commands.md is out of date: run `UPDATE_DOCS=1 cargo test --lib manual`"
    );
}

/// The shortest form of a spelling, and its longest.
fn extremes(spelling: &str) -> [String; 2] {
    let required = spelling.split(' ').filter(|word| !word.starts_with('('));
    let shortest: Vec<&str> = required.filter_map(|word| word.split('[').next()).collect();
    [
        shortest.join(" "),
        spelling.replace(['(', ')', '[', ']'], ""),
    ]
}

#[test]
fn no_spelling_is_taken_by_another_command() {
    for command in registry::commands() {
        for written in command
            .spellings
            .iter()
            .flat_map(|spelling| extremes(spelling))
        {
            let found = registry::find_command(&written).map(|(found, _)| found.help.usage);
            assert_eq!(found, Some(command.help.usage), "`{written}`");
        }
    }
}

#[test]
fn every_command_function_and_operator_is_a_topic() {
    let commands = registry::commands().map(|command| (Command::name(command), &command.help));
    let functions =
        registry::functions().map(|function| (function.name.to_owned(), &function.help));
    let operators = OPERATORS
        .iter()
        .flat_map(|(signs, help)| signs.split(' ').map(move |sign| (sign.to_owned(), help)));
    for (topic, help) in commands.chain(functions).chain(operators) {
        assert!(
            entries_for(&topic)
                .iter()
                .any(|entry| entry.usage == help.usage),
            "help {topic}"
        );
        assert!(!help.example.trim().is_empty(), "`{topic}` has no example");
    }
}
