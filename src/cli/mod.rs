//! The programs: the only code that prints or exits.

mod allocator;
mod arguments;
mod check;
mod complete;
mod console;
mod hfst;
mod interpreter;
mod links;
mod lookup;
mod lsp;
mod process;
mod progress;
mod repl;
mod test;
mod transcript;

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use arguments::{Invocation, Program, Resources};
use console::Palette;
pub use process::run_embedded_program;

use crate::automaton::limits::Budget;
use crate::syntax::{Code, Diagnostic, Sources};

/// Runs the program that the command line asks for.
pub fn run_program() -> ExitCode {
    if let Some(status) = hfst::run_if_named(&process::command_line()) {
        return status;
    }
    let Invocation {
        program,
        resources,
        settings,
    } = Invocation::of_process();
    if matches!(program, Program::Interpreter(_) | Program::Test(_)) {
        allocator::return_large_blocks();
    }
    budget_for(&resources).enter(|| match program {
        Program::Interpreter(steps) => interpreter::run(&steps, settings),
        Program::Lookup(options) => lookup::run(options, settings.dialect),
        Program::Test(options) => test::run(&options, settings),
        Program::Check(options) => check::run(&options, settings),
        Program::LanguageServer => lsp::run(settings),
        Program::Links(folder) => links::run(&folder),
        Program::Completions(shell) => {
            finish(io::stdout().write_all(&arguments::completions(shell)), true)
        }
    })
}

/// The limits that were asked for. The defaults cost nothing until they are needed.
fn budget_for(resources: &Resources) -> Budget {
    let budget = Budget::of_process();
    if let Some(bytes) = resources.max_memory {
        budget.set_max_memory(bytes);
    }
    budget.set_threads(resources.threads.map_or(0, usize::from));
    budget
}

/// The exit status after the last output was written. A reader that went away is no fault.
fn finish(written: io::Result<()>, succeeded: bool) -> ExitCode {
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => fail(Diagnostic::from(error)),
        _ if succeeded => ExitCode::SUCCESS,
        _ => ExitCode::FAILURE,
    }
}

/// Reports an error that belongs to no script.
fn fail(message: impl Display) -> ExitCode {
    complain(
        &Diagnostic::error(Code::Usage, message.to_string()),
        &Sources::default(),
    );
    ExitCode::FAILURE
}

/// Shows a diagnostic on standard error. If that is closed, there is nobody left to tell.
fn complain(diagnostic: &Diagnostic, sources: &Sources) {
    let colour = Palette::of(&io::stderr()).is_on();
    let _ = io::stderr().write_all(diagnostic.render(sources, colour).as_bytes());
}
