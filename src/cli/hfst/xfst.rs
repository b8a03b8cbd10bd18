//! `hfst-xfst`: the interpreter, in HFST's dialect and with its options.

use std::process::ExitCode;

use super::options::{FORMAT, Inputs, PIPE_MODE, flag, misuse, valued};
use super::{Job, Program};
use crate::cli::interpreter::{self, Step};
use crate::eval::Result;

pub const PROGRAMS: &[Program] = &[Program {
    names: &["hfst-xfst"],
    about: "Runs xfst commands from the options, and then from standard input",
    inputs: Inputs::None,
    switches: &[
        valued('e', "execute", "COMMAND", "Run a command"),
        valued(
            'l',
            "startupfile",
            "FILE",
            "Run a script, after the commands of -e",
        ),
        valued(
            'E',
            "execute-and-quit",
            "COMMAND",
            "Run a last command, then exit",
        ),
        valued('F', "scriptfile", "FILE", "Run a last script, then exit"),
        flag('r', "no-readline", "Read the terminal without line editing"),
        flag('w', "print-weight", "Print weights with results"),
        FORMAT,
        PIPE_MODE,
    ],
    run: interpret,
}];

fn steps(job: &Job) -> Result<Vec<Step>> {
    let given = &job.given;
    let commands = |long| {
        Ok::<_, crate::syntax::Diagnostic>(
            given
                .texts(long)?
                .into_iter()
                .map(|text| Step::Execute(text.to_owned())),
        )
    };
    let script = |long| {
        given
            .file(long)
            .and_then(|file| Some(Step::Load(file.path()?.to_owned())))
    };
    let mut steps = Vec::new();
    steps.extend(given.is_quiet().then_some(Step::Quiet));
    steps.extend(given.has("pipe-mode").then_some(Step::NoPrompt));
    steps.extend(given.has("no-readline").then_some(Step::NoEditing));
    steps.extend(commands("execute")?.chain(script("startupfile")));
    let last: Vec<Step> = commands("execute-and-quit")?
        .chain(script("scriptfile"))
        .collect();
    let exit = (!last.is_empty()).then_some(Step::Exit);
    steps.extend(last.into_iter().chain(exit));
    Ok(steps)
}

fn interpret(job: &mut Job) -> Result<()> {
    if job.given.has("output") {
        return Err(misuse("hfst-xfst has no option `-o`: use `save stack`"));
    }
    let steps = steps(job)?;
    let variables = &mut job.session.variables;
    variables.verbose = true;
    variables.hfst_format = job.given.format()?;
    variables.print_weight = job.given.has("print-weight");
    job.succeeded = interpreter::run_in(&mut job.session, &steps) == ExitCode::SUCCESS;
    Ok(())
}
