//! HFST's programs, which sandhi acts as when it is started under one of their names.

mod combine;
mod compile;
mod convert;
mod job;
mod lookup;
mod options;
mod pair_test;
mod paths;
mod reweight;
mod streams;
mod strings;
mod substitute;
mod summarize;
mod transform;
mod version;
mod xfst;

use std::ffi::OsString;
use std::mem::ManuallyDrop;
use std::path::Path;
use std::process::ExitCode;

use job::Job;
use options::{Inputs, Switch};

use super::{complain, finish};
use crate::automaton::limits::Budget;
use crate::eval::Result;
use crate::plan;

/// One of HFST's programs.
struct Program {
    /// Its name and its aliases.
    names: &'static [&'static str],
    about: &'static str,
    inputs: Inputs,
    /// The options that not every program has.
    switches: &'static [Switch],
    run: fn(&mut Job) -> Result<()>,
}

fn programs() -> impl Iterator<Item = &'static Program> {
    let tables = [
        compile::PROGRAMS,
        strings::PROGRAMS,
        xfst::PROGRAMS,
        convert::PROGRAMS,
        transform::PROGRAMS,
        substitute::PROGRAMS,
        reweight::PROGRAMS,
        combine::PROGRAMS,
        streams::PROGRAMS,
        lookup::PROGRAMS,
        paths::PROGRAMS,
        pair_test::PROGRAMS,
        summarize::PROGRAMS,
        version::PROGRAMS,
    ];
    tables.into_iter().flatten()
}

/// The name of every program, aliases included.
pub fn names() -> impl Iterator<Item = &'static str> {
    programs().flat_map(|program| program.names).copied()
}

/// Runs the program that the first argument names, if that is one of HFST's.
pub fn run_if_named(arguments: &[OsString]) -> Option<ExitCode> {
    let called = Path::new(arguments.first()?).file_stem()?;
    let (program, name) = programs()
        .flat_map(|program| program.names.iter().map(move |&name| (program, name)))
        .find(|&(_, name)| called == name)?;
    Some(match options::parse(program, name, arguments) {
        Ok(given) => Budget::of_process().enter(|| run(program, Job::new(given))),
        Err(error) => finish(error.print(), !error.use_stderr()),
    })
}

fn run(program: &Program, job: Job) -> ExitCode {
    // The system takes the memory back faster than the networks could be freed one by one.
    let mut job = ManuallyDrop::new(job);
    let outcome = plan::guard(|| (program.run)(&mut job));
    match outcome.unwrap_or_else(|stopped| Err(job.session.explain_halt(stopped))) {
        Err(error) if error.is_output_closed() => ExitCode::SUCCESS,
        Err(error) => {
            complain(&error, &job.session.sources);
            ExitCode::FAILURE
        }
        Ok(()) => {
            let succeeded = job.succeeded && !job.session.has_failed();
            finish(job.session.out().flush(), succeeded)
        }
    }
}
