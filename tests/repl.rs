//! The interpreter in a real pseudo-terminal.
#![cfg(unix)]

use std::path::Path;
use std::process::Command;

use rexpect::session::{PtySession, spawn_command};

/// Only a test that is about to fail waits this long.
const TIMEOUT_MS: u64 = 60_000;
const UP_ARROW: &str = "\x1b[A";

struct Terminal(PtySession);

impl Terminal {
    /// Starts the program in `home`, without colour.
    fn open(home: &Path, arguments: &[&str]) -> Terminal {
        Terminal::with_no_color(home, arguments, "1")
    }

    fn with_no_color(home: &Path, arguments: &[&str], no_color: &str) -> Terminal {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sandhi"));
        command
            .args(arguments)
            .current_dir(home)
            .env("HOME", home)
            .env("PATH", format!("{}:/usr/bin:/bin", home.display()))
            .env("TERM", "xterm")
            .env("NO_COLOR", no_color);
        Terminal(spawn_command(command, Some(TIMEOUT_MS)).unwrap())
    }

    /// Waits for some text, and gives what came before it.
    #[track_caller]
    fn sees(&mut self, text: &str) -> String {
        self.0.exp_string(text).unwrap()
    }

    fn types(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
    }

    /// Types a line at a prompt, and waits until the editor has let go of it.
    #[track_caller]
    fn enters(&mut self, prompt: &str, keys: &str) -> String {
        self.sees(prompt);
        self.types(&format!("{keys}\r"));
        self.sees("\n")
    }

    #[track_caller]
    fn leaves(mut self, prompt: &str) {
        self.sees(prompt);
        self.types("\x04");
        self.0.exp_eof().unwrap();
        assert!(format!("{:?}", self.0.process().wait().unwrap()).ends_with(", 0)"));
    }
}

#[test]
fn statements_span_lines_and_errors_do_not_end_the_session() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), &[]);
    terminal.enters("sandhi[0]: ", "regex a:b");
    terminal.enters("...> ", "| c ;");
    terminal.sees("2 states, 2 arcs, 2 paths.");
    terminal.enters("sandhi[1]: ", "regex [a ;");
    terminal.sees("error: ");
    terminal.enters("sandhi[1]: ", "regex never finished");
    terminal.sees("...> ");
    terminal.types("\x03");
    terminal.enters("sandhi[1]: ", "apply down");
    terminal.enters("apply down> ", "a");
    terminal.sees("b\r\n");
    terminal.sees("apply down> ");
    terminal.types("\x04");
    terminal.leaves("sandhi[1]: ");
}

#[test]
fn tab_completes_commands_names_variables_and_files() {
    let home = tempfile::tempdir().unwrap();
    std::fs::write(
        home.path().join("my grammar.fom"),
        "define Vowels a | e | i ;\n",
    )
    .unwrap();
    let mut terminal = Terminal::open(home.path(), &[]);
    terminal.enters("sandhi[0]: ", "sour\tmy\t");
    terminal.sees("defined Vowels");
    terminal.enters("sandhi[0]: ", "regex Vow\t^2 ;");
    terminal.sees("9 paths");
    terminal.enters("sandhi[1]: ", "print siz\t");
    terminal.sees("9 paths");
    terminal.enters("sandhi[1]: ", "show med-c\t");
    terminal.sees("med-cutoff = 15");
    terminal.leaves("sandhi[1]: ");
}

#[test]
fn history_outlasts_the_session() {
    let home = tempfile::tempdir().unwrap();
    for keys in ["regex a b c ;", UP_ARROW] {
        let mut terminal = Terminal::open(home.path(), &[]);
        terminal.enters("sandhi[0]: ", keys);
        terminal.sees("4 states");
        terminal.leaves("sandhi[1]: ");
    }
}

#[test]
fn long_work_shows_progress_and_ctrl_c_keeps_the_definitions() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), &["-e", "define Kept a b c ;"]);
    terminal.enters("sandhi[0]: ", "regex [a | b]* a [a | b]^40 ;");
    terminal.sees("s regex [a | b]*");
    terminal.types("\x03");
    terminal.sees("interrupted");
    terminal.enters("sandhi[0]: ", "push Kept");
    terminal.sees("4 states");
    terminal.leaves("sandhi[1]: ");
}

#[test]
fn colour_obeys_no_color() {
    let home = tempfile::tempdir().unwrap();
    for (no_color, coloured) in [("", true), ("1", false)] {
        let mut terminal = Terminal::with_no_color(home.path(), &[], no_color);
        let line = terminal.enters("sandhi[0]: ", "regex {a} ] ;");
        assert_eq!(line.contains("\x1b[32m{a}"), coloured, "{line:?}");
        let message = terminal.sees("<input>");
        assert_eq!(message.contains("\x1b[0m"), coloured, "{message:?}");
        terminal.leaves("sandhi[0]: ");
    }
}

#[test]
fn a_script_that_fails_at_the_start_leaves_a_prompt() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(
        home.path(),
        &["-r", "-e", "regex a ;", "-l", "missing.fom", "-e", "clear"],
    );
    terminal.sees("cannot read `missing.fom`");
    terminal.sees("sandhi[1]: ");
    terminal.types("regex b ;\n");
    terminal.leaves("sandhi[2]: ");
}

#[test]
fn ctrl_c_while_drawing_keeps_the_earlier_picture() {
    use std::os::unix::fs::PermissionsExt;
    let home = tempfile::tempdir().unwrap();
    let file = |name| home.path().join(name);
    // As Graphviz does, it answers Ctrl-C with half a picture and success.
    let dot = "#!/bin/sh\ntrap 'echo half; exit 0' INT\necho drawing > /dev/tty\nwhile :; do sleep 1; done\n";
    std::fs::write(file("dot"), dot).unwrap();
    std::fs::set_permissions(file("dot"), PermissionsExt::from_mode(0o755)).unwrap();
    std::fs::write(file("x.svg"), "earlier").unwrap();
    let mut terminal = Terminal::open(home.path(), &["-e", "regex a ;"]);
    terminal.enters("sandhi[1]: ", "view > x.svg");
    terminal.sees("drawing");
    terminal.types("\x03");
    terminal.sees("interrupted");
    terminal.leaves("sandhi[1]: ");
    assert_eq!(std::fs::read(file("x.svg")).unwrap(), b"earlier");
}

#[test]
fn ctrl_c_stops_a_file_of_words() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), &["-e", "regex a ;"]);
    terminal.enters("sandhi[1]: ", "apply up < /dev/urandom > answers");
    terminal.sees("is not UTF-8");
    terminal.types("\x03");
    terminal.sees("interrupted");
    terminal.leaves("sandhi[1]: ");
    assert!(!home.path().join("answers").exists());
}

#[test]
fn a_terminal_is_shown_the_escape_in_a_symbol() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(
        home.path(),
        &["-e", r#"regex "\u001B[2J" ;"#, "-e", "words"],
    );
    terminal.sees(r"\u{1b}[2J");
    terminal.leaves("sandhi[1]: ");
}
