//! Keeps docs/commands.md equal to the help, and to what its examples print.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{fs, io, process};

use super::{OPERATORS, help_for, sorted_commands};
use crate::commands::{GROUPS, LANGUAGE};
use crate::eval::{Assertion, Help, Host, Session, Sink, Variables};
use crate::syntax::{Code, Diagnostic, Sources};

const INTRODUCTION: &str = "# Commands

This page holds what `help` prints. It is generated from the program: after changing a help entry,
run `UPDATE_DOCS=1 cargo test --lib manual`.

[Commands](#commands-by-name) · [Variables](#variables) · [Operators](#operators) · [Functions](#functions) · [Codes](#codes)

A command ends at the end of its line, unless its usage ends in `;`. Capitals stand for what you
supply, and square brackets for what you may leave out. Under *Spelled*, a word in parentheses may be
left out, and a word may stop anywhere inside its square brackets: `(pr[int]) lower[-words]` allows
`print lower-words`, `pr lower-w` and `lower`. Files are looked for in the working directory, and then
beside the script. The examples run in the `examples` folder. Their output leaves out the
reports of size, unless an example prints and asserts nothing else.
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
    writeln!(page, "\n\n```sandhi\n{}\n```", help.example.trim_end())?;
    let (mut printed, assertions) = run_example(help.example, false);
    if printed.is_empty() && assertions == 0 {
        printed = run_example(help.example, true).0;
        assert!(
            !printed.is_empty(),
            "the example of `{}` shows nothing",
            help.usage
        );
    }
    if !printed.is_empty() {
        let lines: Vec<&str> = printed.trim_end().lines().map(str::trim_end).collect();
        writeln!(page, "\n```output\n{}\n```", lines.join("\n"))?;
    }
    Ok(())
}

/// A scratch folder that serves as the working directory.
struct Scratch(tempfile::TempDir);

impl Host for Scratch {
    fn path(&self, name: &Path) -> PathBuf {
        self.0.path().join(name)
    }

    fn command(&self, program: &str) -> io::Result<process::Command> {
        let mut command = process::Command::new(program);
        command.current_dir(&self.0);
        Ok(command)
    }
}

/// Keeps what a script prints, and counts its assertions.
struct Transcript {
    printed: fs::File,
    assertions: Arc<AtomicUsize>,
}

impl Sink for Transcript {
    fn results(&mut self) -> &mut dyn io::Write {
        &mut self.printed
    }

    fn status(&mut self, line: &str) -> io::Result<()> {
        writeln!(self.results(), "{line}")
    }

    fn diagnostic(&mut self, diagnostic: &Diagnostic, sources: &Sources) {
        eprint!("{}", diagnostic.render(sources, false));
    }

    fn assertion(&mut self, _: &Assertion, _: &Sources) {
        self.assertions.fetch_add(1, Ordering::Relaxed);
    }
}

/// What an example prints in a copy of the examples folder, and how many assertions it passes.
fn run_example(script: &str, verbose: bool) -> (String, usize) {
    let folder = tempfile::tempdir().unwrap();
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
    for file in examples
        .read_dir()
        .unwrap()
        .map(Result::unwrap)
        .filter(|file| file.path().is_file())
    {
        fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    let (transcript, assertions) = (folder.path().join("transcript"), Arc::default());
    let sink = Transcript {
        printed: fs::File::create(&transcript).unwrap(),
        assertions: Arc::clone(&assertions),
    };
    let mut session = Session::new(&LANGUAGE, Box::new(sink));
    (session.host, session.variables.verbose) = (Arc::new(Scratch(folder)), verbose);
    session.run("example", script);
    assert!(!session.has_failed(), "this example fails:\n{script}");
    (
        fs::read_to_string(transcript).unwrap(),
        assertions.load(Ordering::Relaxed),
    )
}

fn manual() -> Result<String, std::fmt::Error> {
    let mut page = format!("{INTRODUCTION}\n## Commands by name\n");
    for command in sorted_commands() {
        let has_one_spelling = command.spellings == [command.signature().name()];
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
    LANGUAGE
        .functions
        .iter()
        .try_for_each(|function| entry(&mut page, &function.help, &[]))?;
    page.push_str("\n## Codes\n\nEach diagnostic has a code that never changes. A warning or a note shows its own in brackets.\n\n| Code | Meaning |\n|---|---|\n");
    Code::ALL
        .iter()
        .try_for_each(|code| writeln!(page, "| `{}` | {} |", code.name(), code.meaning()))?;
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
    for command in LANGUAGE.commands.iter() {
        for written in command
            .spellings
            .iter()
            .flat_map(|spelling| extremes(spelling))
        {
            let found = LANGUAGE
                .vocabulary
                .find(&written)
                .map(|(found, _)| LANGUAGE.commands[found].help.usage);
            assert_eq!(found, Some(command.help.usage), "`{written}`");
        }
    }
}

#[test]
fn every_command_function_and_operator_is_a_topic() {
    let commands = LANGUAGE
        .commands
        .iter()
        .map(|command| (command.signature().name(), &command.help));
    let functions = LANGUAGE
        .functions
        .iter()
        .map(|function| (function.name.to_owned(), &function.help));
    let operators = OPERATORS
        .iter()
        .flat_map(|(signs, help)| signs.split(' ').map(move |sign| (sign.to_owned(), help)));
    for (topic, help) in commands.chain(functions).chain(operators) {
        assert!(
            help_for(&topic)
                .iter()
                .any(|entry| entry.usage == help.usage),
            "help {topic}"
        );
        assert!(!help.example.trim().is_empty(), "`{topic}` has no example");
    }
}

#[test]
fn groups_highlight_their_own_commands_and_hide_none() {
    for group in GROUPS {
        assert!(
            help_for(group.name).is_empty(),
            "`help {}` is taken",
            group.name
        );
        for name in group.highlights {
            assert!(
                group
                    .commands()
                    .any(|command| command.signature().name() == *name),
                "{name}"
            );
        }
    }
}
