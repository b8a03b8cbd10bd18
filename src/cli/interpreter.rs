//! Runs foma's options in order, and then the commands on standard input.

use std::io::{self, IsTerminal};
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::process::ExitCode;

use super::arguments::Settings;
use super::console::Console;
use super::repl::{self, Manner};
use super::transcript::Transcript;
use super::{fail, finish};
use crate::eval::{Awaiting, Flow, Session};
use crate::formats::text::Blocks;
use crate::syntax::Difference;

const COMMAND_LINE: &str = "<-e>";
const STANDARD_INPUT: &str = "<stdin>";

/// The status that a shell gives a program which was ended by writing to a closed pipe.
const KILLED_BY_SIGPIPE: u8 = 128 + 13;

/// One thing that the command line asks of the interpreter.
#[derive(PartialEq, Eq)]
pub enum Step {
    Execute(String),
    Load(PathBuf),
    NoPrompt,
    Quiet,
    NoEditing,
    Exit,
}

/// Runs the interpreter to its end.
pub fn run(steps: &[Step], settings: Settings) -> ExitCode {
    // The system takes the memory back faster than the networks could be freed one by one.
    let mut session = ManuallyDrop::new(settings.session(Box::new(Console::new())));
    run_in(&mut session, steps)
}

/// As [`run`], in a session that the caller has set up.
pub fn run_in(session: &mut Session, steps: &[Step]) -> ExitCode {
    let reads_input = !steps.contains(&Step::Exit);
    let interactive = reads_input && io::stdin().is_terminal();
    if interactive {
        repl::catch_interrupts();
    }
    let flow = run_steps(session, steps);
    let manner = Manner {
        prompts: !steps.contains(&Step::NoPrompt) && !steps.contains(&Step::Quiet),
        edits: !steps.contains(&Step::NoEditing),
    };
    if interactive && flow != Flow::Quit {
        // Whoever typed a mistake has seen it, so it does not decide the exit status.
        return match repl::run(session, manner) {
            Ok(()) => finish(session.out().flush(), true),
            Err(error) => fail(format_args!("cannot use the terminal: {error}")),
        };
    }
    if reads_input && flow == Flow::Continue {
        let blocks = Blocks::new(io::stdin(), 1 << 16);
        let outcome = if session.variables.dialect.has(Difference::Transcript) {
            let transcript = Transcript {
                prompts: manner.prompts,
                echoes: manner.edits,
            };
            transcript.run(session, STANDARD_INPUT, blocks)
        } else {
            run_piped(session, blocks)
        };
        match outcome {
            Ok(()) => {}
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                return ExitCode::from(KILLED_BY_SIGPIPE);
            }
            // If it was the output that failed, the last flush says so.
            Err(_) if session.out().flush().is_err() => {}
            Err(error) => return fail(format_args!("cannot read the standard input: {error}")),
        }
    }
    finish(session.out().flush(), !session.has_failed())
}

/// An error skips the later steps, which might save what it left unfinished.
fn run_steps(session: &mut Session, steps: &[Step]) -> Flow {
    for (index, step) in steps.iter().enumerate() {
        let flow = match step {
            Step::Execute(command) => execute(session, command, &steps[index + 1..]),
            Step::Load(file) => session.run_file(file),
            Step::Quiet => {
                session.variables.verbose = false;
                Flow::Continue
            }
            Step::NoPrompt | Step::NoEditing => Flow::Continue,
            Step::Exit => Flow::Quit,
        };
        if flow != Flow::Continue {
            return flow;
        }
    }
    Flow::Continue
}

/// A statement may be spread over a run of `-e` options, and after a last `-e 'apply up'` the
/// words come from standard input.
fn execute(session: &mut Session, command: &str, later: &[Step]) -> Flow {
    let flow = session.feed(COMMAND_LINE, command);
    let goes_on = match later
        .iter()
        .find(|step| matches!(step, Step::Execute(_) | Step::Load(_) | Step::Exit))
    {
        Some(step) => matches!(step, Step::Execute(_)),
        None => matches!(session.awaiting(), Awaiting::Words(_)),
    };
    if flow != Flow::Continue || goes_on {
        flow
    } else {
        session.end_input(COMMAND_LINE)
    }
}

/// Runs standard input as a script, answering each line before it waits for the next.
fn run_piped(session: &mut Session, mut blocks: Blocks<io::Stdin>) -> io::Result<()> {
    loop {
        session.out().flush()?;
        let Some(block) = blocks.next_block()? else {
            session.end_input(STANDARD_INPUT);
            break;
        };
        if let Some(notice) = block.notice {
            session.notice(format!("{STANDARD_INPUT}: {notice}"));
        }
        if session.feed(STANDARD_INPUT, &block.text) != Flow::Continue {
            break;
        }
    }
    Ok(())
}
