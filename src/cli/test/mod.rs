//! `sandhi test`: runs scripts, each in a session of its own, and reports their assertions.

mod junit;
mod record;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anstyle::AnsiColor;
use record::{Outcome, Suite, Tally};

use super::console::Palette;
use super::{fail, finish};
use crate::cli::arguments::Settings;
use crate::formats::atomic;
use crate::syntax::{Code, Diagnostic, cannot_read, counted};

/// The arguments of `sandhi test`.
#[derive(clap::Args)]
pub struct Options {
    /// Scripts, or folders to search for .fom files
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Leave out the assertions that pass
    #[arg(short, long)]
    quiet: bool,

    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
}

/// Runs the tests.
pub fn run(options: &Options, settings: Settings) -> ExitCode {
    let mut scripts = Vec::new();
    for path in &options.paths {
        match scripts_in(path) {
            Ok(found) => scripts.extend(found),
            Err(error) => return fail(error),
        }
    }
    let report = Report {
        palette: Palette::of(&io::stdout()),
        quiet: options.quiet,
    };
    let mut suites = Vec::new();
    // The exit status and the XML need every script, even if nobody reads the report.
    let mut written = Ok(());
    for script in &scripts {
        let suite = Suite::run(script, settings);
        written = written.and_then(|()| report.suite(&suite));
        suites.push(suite);
    }
    written = written.and_then(|()| report.summary(&suites));
    if let Some(file) = &options.junit
        && let Err(error) = atomic::save(file, |out| junit::write(&suites, out))
    {
        return fail(format_args!("cannot write `{}`: {error}", file.display()));
    }
    finish(written, Tally::of(&suites).is_clean())
}

/// A file by itself, or the `.fom` files under a folder in the order of their names.
fn scripts_in(path: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut scripts = Vec::new();
    let mut folders = vec![path.to_owned()];
    while let Some(folder) = folders.pop() {
        let unreadable = |error| cannot_read(folder.display(), error);
        for entry in folder.read_dir().map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            // Such as `.git`, or the `._NAME.fom` that macOS leaves beside each file.
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            // Links to folders are not followed: they may lead in a circle.
            if entry.file_type().map_err(unreadable)?.is_dir() {
                folders.push(entry.path());
            } else if entry
                .path()
                .extension()
                .is_some_and(|extension| extension == "fom")
            {
                scripts.push(entry.path());
            }
        }
    }
    if scripts.is_empty() {
        return Err(Diagnostic::error(
            Code::Usage,
            format!("there is no .fom file in `{}`", path.display()),
        ));
    }
    scripts.sort();
    Ok(scripts)
}

/// The report on standard output.
struct Report {
    palette: Palette,
    quiet: bool,
}

impl Report {
    fn suite(&self, suite: &Suite) -> io::Result<()> {
        let mut out = io::BufWriter::new(io::stdout().lock());
        writeln!(
            out,
            "{}: {}",
            self.palette
                .paint(anstyle::Style::new().bold(), &suite.script),
            Tally::of([suite])
        )?;
        for case in &suite.cases {
            if self.quiet && case.outcome == Outcome::Passed {
                continue;
            }
            let place = if case.file == suite.script {
                format!("{:>4}", case.line)
            } else {
                case.place()
            };
            writeln!(out, "  {} {place}  {}", self.mark(case.outcome), case.title)?;
            if case.outcome == Outcome::Failed {
                case.details
                    .lines()
                    .try_for_each(|line| writeln!(out, "        {line}"))?;
            }
        }
        out.flush()
    }

    /// Repeats what went wrong, so that the last lines tell the whole story.
    fn summary(&self, suites: &[Suite]) -> io::Result<()> {
        let mut out = io::BufWriter::new(io::stdout().lock());
        writeln!(out)?;
        for case in suites
            .iter()
            .flat_map(|suite| &suite.cases)
            .filter(|case| case.outcome != Outcome::Passed)
        {
            writeln!(
                out,
                "{} {}  {}",
                self.mark(case.outcome),
                case.place(),
                case.title
            )?;
        }
        let tally = Tally::of(suites);
        let colour = if tally.is_clean() {
            AnsiColor::Green
        } else {
            AnsiColor::Red
        };
        let line = format!("{}: {tally}", counted(suites.len(), "script"));
        writeln!(
            out,
            "{}",
            self.palette.paint(colour.on_default().bold(), &line)
        )?;
        out.flush()
    }

    fn mark(&self, outcome: Outcome) -> String {
        match outcome {
            Outcome::Passed => self.palette.paint(AnsiColor::Green.on_default(), "ok   "),
            Outcome::Failed => self
                .palette
                .paint(AnsiColor::Red.on_default().bold(), "FAIL "),
            Outcome::Error => self
                .palette
                .paint(AnsiColor::Red.on_default().bold(), "ERROR"),
        }
    }
}
