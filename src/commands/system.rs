//! Commands that reach outside the interpreter.

use std::path::Path;
use std::process::Stdio;

use super::files::draw;
use crate::eval::{Command, Help, Result, Session};
use crate::syntax::statement::Parameter::{EndOfScript, OptionalOutput, Verbatim};
use crate::syntax::statement::{Arguments, Kind};
use crate::syntax::{Code, Diagnostic};

const SHELL: [&str; 2] = if cfg!(windows) {
    ["cmd", "/C"]
} else {
    ["/bin/sh", "-c"]
};

/// The program that opens a file in the user's viewer.
const OPENER: &str = if cfg!(target_os = "macos") {
    "open"
} else if cfg!(windows) {
    "explorer"
} else {
    "xdg-open"
};

/// Commands that reach outside the interpreter.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["quit", "exit", "bye", "au revoir", "hyvästi"],
        parameters: &[EndOfScript],
        help: Help {
            usage: "quit",
            summary: "Leaves the program. The rest of the script is not run.",
            example: "echo one\nquit\necho two",
        },
        run: |session, _| {
            session.quit();
            Ok(())
        },
    },
    Command {
        spellings: &["sy[stem]"],
        parameters: &[Verbatim(Kind::ShellCommand)],
        help: Help {
            usage: "system COMMAND",
            summary: "Runs the rest of the line in the operating system's shell. A script can therefore do whatever its user can.",
            example: "system echo hello > greeting.txt\nread text greeting.txt\nprint words",
        },
        run: system,
    },
    Command {
        spellings: &["vi[ew] (n[et])"],
        parameters: &[OptionalOutput],
        help: Help {
            usage: "view net [> FILE]",
            summary: "Draws the top network through Graphviz and opens the picture, or writes it to a .svg, .png or .pdf file.",
            example: "regex a:b c* ;\n# view net\n# view net > picture.png",
        },
        run: view,
    },
];

fn system(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let command = arguments.one(Kind::ShellCommand);
    if command.text.trim().is_empty() {
        return Err(Diagnostic::error(
            Code::Syntax,
            "expected a command for the shell",
        ));
    }
    // The child writes to the same stream, and must come after what was printed before it.
    session.out().flush()?;
    let [shell, option] = SHELL;
    match session
        .host
        .command(shell)
        .and_then(|mut shell| shell.args([option, command.text.trim()]).status())
    {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => session.warn(
            Diagnostic::warning(
                Code::FailedCommand,
                format!("the command failed ({status})"),
            )
            .at(command.span),
        ),
        Err(error) => Err(cannot_run(shell, error)),
    }
}

fn view(session: &mut Session, arguments: &Arguments) -> Result<()> {
    if let Some(file) = arguments.output() {
        draw(session, Path::new(&file.text)).map_err(|error| error.at(file.span))?;
        return session.status(&format!("Writing picture to {}.", file.text));
    }
    let mut opener = session
        .host
        .command(OPENER)
        .map_err(|error| cannot_run(OPENER, error))?;
    let no_room = |error| {
        Diagnostic::error(
            Code::Process,
            format!("cannot make a temporary file: {error}"),
        )
    };
    let picture = tempfile::Builder::new()
        .prefix("sandhi-")
        .suffix(".svg")
        .tempfile()
        .map_err(no_room)?;
    let picture = picture.into_temp_path();
    draw(session, &picture)?;
    // The viewer may still need the file after this program has ended.
    let picture = picture.keep().map_err(|failure| no_room(failure.error))?;
    match opener
        .arg(&picture)
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
    {
        // Some openers last as long as the viewer's window.
        Ok(mut child) => drop(std::thread::spawn(move || child.wait())),
        Err(error) => session.notice(format!(
            "cannot run `{OPENER}` to show the picture: {error}"
        )),
    }
    Ok(writeln!(
        session.out(),
        "The picture is in {}.",
        picture.display()
    )?)
}

fn cannot_run(program: &str, error: std::io::Error) -> Diagnostic {
    Diagnostic::error(Code::Process, format!("cannot run `{program}`: {error}"))
}
