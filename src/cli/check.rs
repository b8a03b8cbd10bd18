//! `sandhi check`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use serde_json::{Value, json};

use super::arguments::Settings;
use super::{complain, fail, finish};
use crate::check::{Files, Notation, Project, Report};
use crate::commands;
use crate::syntax::{Diagnostic, Severity, Sources, Span, counted};

/// The options of `sandhi check`.
#[derive(Args)]
pub struct Options {
    /// Scripts, lexc and twolc files, or folders of them. lexc files are read as one, in this order
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// How to print what is found
    #[arg(long, value_enum, default_value = "text")]
    format: Format,

    /// Leave out the notes and the summary
    #[arg(short, long)]
    quiet: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// Messages on standard error, as a run gives them
    Text,
    /// One array on standard output
    Json,
}

/// Checks the files, and fails if they have an error.
pub fn run(options: &Options, settings: Settings) -> ExitCode {
    let (files, knowledge) = (Files::default(), commands::knowledge());
    let project = Project {
        files: &files,
        knowledge: &knowledge,
        dialect: settings.dialect,
    };
    let (mut listed, mut found) = (Vec::new(), Vec::new());
    for path in &options.paths {
        if !path.is_dir() {
            listed.push(path.clone());
            continue;
        }
        let below = grammar_files(path, usize::MAX);
        if below.is_empty() {
            return fail(format_args!(
                "there is no script, lexc or twolc file in `{}`",
                path.display()
            ));
        }
        found.extend(below);
    }
    let Report {
        sources,
        mut diagnostics,
        files,
        ..
    } = project.check(&project.jobs(&listed, &found));
    diagnostics.retain(|diagnostic| !options.quiet || diagnostic.severity() != Severity::Notice);
    let count = |severity| {
        diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.severity() == severity)
            .count()
    };
    let (errors, warnings) = (count(Severity::Error), count(Severity::Warning));
    let written = match options.format {
        Format::Json => {
            let list: Value = diagnostics
                .iter()
                .map(|diagnostic| to_json(diagnostic, &sources))
                .collect();
            writeln!(io::stdout(), "{list:#}")
        }
        Format::Text => {
            diagnostics
                .iter()
                .for_each(|diagnostic| complain(diagnostic, &sources));
            let counts = [
                counted(errors, "error"),
                counted(warnings, "warning"),
                counted(count(Severity::Notice), "note"),
            ];
            if options.quiet {
                Ok(())
            } else {
                writeln!(
                    io::stdout(),
                    "{}: {}",
                    counted(files.len(), "file"),
                    counts.join(", ")
                )
            }
        }
    };
    finish(written, errors == 0 && !(settings.strict && warnings > 0))
}

/// The scripts, lexc and twolc files below a folder, in order, among the first `most` entries.
/// Hidden files and links to folders are skipped.
pub fn grammar_files(folder: &Path, most: usize) -> Vec<PathBuf> {
    let mut found = Vec::new();
    let mut folders = std::collections::VecDeque::from([folder.to_owned()]);
    let mut unvisited = most;
    while let Some(folder) = folders.pop_front() {
        for entry in folder
            .read_dir()
            .into_iter()
            .flatten()
            .flatten()
            .take(unvisited)
        {
            unvisited -= 1;
            let path = entry.path();
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push_back(path);
            } else if Notation::of_extension(&path).is_some() {
                found.push(path);
            }
        }
    }
    found.sort();
    found
}

fn to_json(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let placed = |span: Option<Span>, mut object: Value| {
        let start = span.map(|span| sources.locate(span));
        let end = span
            .map(|span| sources.locate(Span::new(span.source, span.range().end..span.range().end)));
        object["file"] = json!(start.as_ref().map(|start| &start.file));
        for (prefix, place) in [("", &start), ("end_", &end)] {
            object[format!("{prefix}line")] = json!(place.as_ref().map(|place| place.line));
            object[format!("{prefix}column")] = json!(place.as_ref().map(|place| place.column));
        }
        object
    };
    let fixes: Value = diagnostic
        .fixes()
        .iter()
        .map(|fix| placed(Some(fix.span), json!({ "text": fix.text })))
        .collect();
    let severity = match diagnostic.severity() {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Notice => "note",
    };
    let object = json!({
        "severity": severity,
        "code": diagnostic.code().name(),
        "message": diagnostic.message(),
        "notes": diagnostic.notes(),
        "fixes": fixes,
    });
    placed(diagnostic.span(), object)
}
