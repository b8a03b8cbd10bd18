//! The interpreter at a terminal.

mod highlight;

use std::io::{self, Write};
use std::path::PathBuf;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use super::complete::Scope;
use super::console::Palette;
use crate::automaton::limits;
use crate::eval::{Awaiting, Flow, Session};

const SOURCE_NAME: &str = "<input>";
const HISTORY_FILE: &str = ".sandhi_history";
const HISTORY_LENGTH: usize = 2000;

/// How the terminal is used.
#[derive(Clone, Copy)]
pub struct Manner {
    /// Whether there are a greeting and a prompt.
    pub prompts: bool,
    /// Whether there is line editing, with history and completion.
    pub edits: bool,
}

/// From now on Ctrl-C stops the running statement, and not the process.
pub fn catch_interrupts() {
    // Without the handler, Ctrl-C still works in its usual way.
    let budget = limits::Budget::current();
    let _ = ctrlc::set_handler(move || budget.interrupt());
}

/// Reads and runs lines until `quit` or Ctrl-D.
pub fn run(session: &mut Session, manner: Manner) -> rustyline::Result<()> {
    let mut editor = manner.edits.then(LineEditor::new).transpose()?;
    if manner.prompts {
        let version = env!("CARGO_PKG_VERSION");
        writeln!(
            session.out(),
            "sandhi {version}. Type `help` for the commands, and `quit` or Ctrl-D to leave."
        )?;
    }
    loop {
        session.out().flush()?;
        let prompt = if manner.prompts {
            prompt(session)
        } else {
            String::new()
        };
        let line = match &mut editor {
            Some(editor) => editor.read(&prompt, session),
            None => read_plainly(&prompt),
        };
        session.budget.clear_interrupt();
        match line {
            Ok(line) if session.feed_typed(SOURCE_NAME, &line) == Flow::Quit => return Ok(()),
            Ok(_) => {}
            Err(ReadlineError::Eof) if session.awaiting() == Awaiting::Statement => return Ok(()),
            Err(ReadlineError::Eof | ReadlineError::Interrupted) => session.cancel_input(),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                session.notice("that line was dropped because it is not UTF-8");
            }
            Err(error) => return Err(error),
        }
    }
}

fn prompt(session: &Session) -> String {
    match session.awaiting() {
        Awaiting::Statement => format!("sandhi[{}]: ", session.stack.entries.len()),
        Awaiting::Continuation => "      ...> ".to_owned(),
        Awaiting::Words(command) => format!("{}> ", session.language.vocabulary[command].name()),
    }
}

fn read_plainly(prompt: &str) -> rustyline::Result<String> {
    write!(io::stdout(), "{prompt}")?;
    io::stdout().flush()?;
    let mut line = String::new();
    match io::stdin().read_line(&mut line)? {
        0 => Err(ReadlineError::Eof),
        _ => Ok(line),
    }
}

/// Line editing, with a history that outlasts the session.
struct LineEditor {
    editor: Editor<Assistant, FileHistory>,
    history: Option<PathBuf>,
}

impl LineEditor {
    fn new() -> rustyline::Result<LineEditor> {
        let config = Config::builder()
            .max_history_size(HISTORY_LENGTH)?
            .completion_type(CompletionType::List)
            .auto_add_history(true)
            .build();
        let mut editor = Editor::with_config(config)?;
        let history = std::env::home_dir().map(|home| home.join(HISTORY_FILE));
        if let Some(file) = &history {
            // There is none on the first run.
            let _ = editor.load_history(file);
        }
        Ok(LineEditor { editor, history })
    }

    fn read(&mut self, prompt: &str, session: &Session) -> rustyline::Result<String> {
        let assistant = Assistant {
            scope: Scope::of(session),
            palette: Palette::of(&io::stdout()),
        };
        self.editor.set_helper(Some(assistant));
        let line = self.editor.readline(prompt)?;
        if let Some(file) = &self.history {
            // A home that cannot be written costs only the history.
            let _ = self.editor.append_history(file);
        }
        Ok(line)
    }
}

/// Completes and colours one line.
struct Assistant {
    scope: Scope,
    palette: Palette,
}

impl rustyline::Helper for Assistant {}

impl rustyline::validate::Validator for Assistant {}

impl rustyline::hint::Hinter for Assistant {
    type Hint = String;
}

impl Completer for Assistant {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &rustyline::Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.scope.complete(&line[..cursor]))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, _cursor: usize) -> std::borrow::Cow<'l, str> {
        let pieces = highlight::pieces(line, &self.scope);
        pieces
            .into_iter()
            .map(|(style, text)| self.palette.paint(style, text))
            .collect()
    }

    fn highlight_char(&self, _line: &str, _cursor: usize, kind: CmdKind) -> bool {
        self.palette.is_on() && kind != CmdKind::MoveCursor
    }
}
