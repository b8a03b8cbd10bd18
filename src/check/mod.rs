//! Finds mistakes without running anything: it resolves names over the syntax trees of a project,
//! and builds no network, writes no file and starts no program.

mod expressions;
mod files;
mod index;
mod joining;
mod lexc;
pub mod nesting;
mod phonology;
mod project;
pub mod rule_slips;
mod script;
pub mod slips;
mod twolc;

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use rustc_hash::{FxHashMap, FxHashSet};

pub use files::{Files, lexicon_files};
pub use index::{Index, Item, ItemId, Meaning};
pub use project::{Job, Notation, Project};

use crate::automaton::limits::Budget;
use crate::automaton::{Network, Symbols};
use crate::plan::Plan;
use crate::syntax::statement::{Arguments, Vocabulary};
use crate::syntax::{Code, Diagnostic, Dialect, Findings, Severity, SourceId, Sources, Span, Word};
use crate::xerox::Environment;

/// Checking is close to linear in the text, except where a grammar multiplies itself out, as a
/// twolc rule with many variables does. These limits end such a job with an error.
const TIME_FOR_A_JOB: Duration = Duration::from_secs(30);
const MEMORY_FOR_A_JOB: usize = 1 << 30;

/// What the checker must know about the commands, which it never runs.
pub struct Knowledge {
    /// How each command is written.
    pub vocabulary: &'static Vocabulary,
    /// The name of each built-in function, and how many arguments it takes.
    pub functions: Vec<(&'static str, RangeInclusive<usize>)>,
    /// What `set` or `show` would say about these arguments.
    pub review_setting: fn(&Arguments) -> Option<Diagnostic>,
    /// Whether the weights of lexc files count after `set` with these arguments, given whether they did.
    pub weighs_entries_after: fn(&Arguments, bool) -> bool,
}

/// What a check found.
pub struct Report {
    /// The files that were read.
    pub sources: Sources,
    /// The errors, warnings and notes, in the order of their places.
    pub diagnostics: Vec<Diagnostic>,
    /// Where each name is defined and used.
    pub index: Index,
    /// The language that each file was read in.
    pub notations: FxHashMap<SourceId, Notation>,
    /// Each file that was read, by its identity.
    pub files: FxHashMap<PathBuf, SourceId>,
}

impl Project<'_> {
    /// Checks the jobs, and whatever they `source` and `read`.
    pub fn check(&self, jobs: &[Job]) -> Report {
        let mut checker = Checker {
            project: self,
            report: Report {
                sources: Sources::default(),
                diagnostics: Vec::new(),
                index: Index::default(),
                notations: FxHashMap::default(),
                files: FxHashMap::default(),
            },
            run: script::Run::new(self.dialect, PathBuf::new()),
            notes: Vec::new(),
            unprocessed: FxHashSet::default(),
        };
        let budget = Budget::new();
        budget.set_max_memory(MEMORY_FOR_A_JOB);
        for job in jobs {
            budget.set_deadline(Some(Instant::now() + TIME_FOR_A_JOB));
            if let Err(halt) = budget.guard(|| checker.check_job(job)) {
                let message = format!("checking `{}` {halt}", job.paths[0].display());
                checker.add(Diagnostic::error(Code::Limit, message));
            }
        }
        checker.finish()
    }
}

struct Checker<'a> {
    project: &'a Project<'a>,
    report: Report,
    /// What the current job has defined so far.
    run: script::Run,
    /// The notes for the items that no job has needed yet.
    notes: Vec<(ItemId, Diagnostic)>,
    /// The files that are meant for the C preprocessor, whose text cannot be judged as it stands.
    unprocessed: FxHashSet<SourceId>,
}

impl Checker<'_> {
    fn check_job(&mut self, job: &Job) {
        let folder = job.paths[0].parent().map(PathBuf::from).unwrap_or_default();
        self.run = script::Run::new(self.project.dialect, folder);
        if job.is_fragment {
            self.run.lack_other_parts();
        }
        let mut sources = Vec::new();
        for path in &job.paths {
            match self.load(path) {
                Ok(source) => sources.push(source),
                Err(error) => return self.add(error),
            }
        }
        match job.notation {
            Notation::Script => self.script(sources[0]),
            Notation::Expressions => self.expression_file(sources[0]),
            Notation::Lexc => self.lexc(&sources),
            Notation::Twolc => self.twolc(sources[0]),
        }
        self.end_run();
    }

    fn add(&mut self, diagnostic: Diagnostic) {
        if diagnostic
            .span()
            .is_some_and(|span| self.unprocessed.contains(&span.source))
        {
            return;
        }
        if diagnostic.severity() == Severity::Error
            || !self.run.silenced.contains(&diagnostic.code())
        {
            self.report.diagnostics.push(diagnostic);
        }
    }

    fn add_all(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        diagnostics
            .into_iter()
            .for_each(|diagnostic| self.add(diagnostic));
    }

    /// Gives `note` at the end, unless some job turns out to need the item.
    fn note_if_needless(&mut self, item: ItemId, note: Diagnostic) {
        if !self.run.silenced.contains(&note.code()) {
            self.notes.push((item, note));
        }
    }

    fn finish(self) -> Report {
        let mut report = self.report;
        let notes = self
            .notes
            .into_iter()
            .filter(|&(item, _)| !report.index[item].is_needed);
        report.diagnostics.extend(notes.map(|(_, note)| note));
        // A function's body is read at each call, and a file by each script that names it.
        let mut seen = FxHashSet::default();
        report
            .diagnostics
            .retain(|diagnostic| seen.insert((diagnostic.span(), diagnostic.message().to_owned())));
        report.diagnostics.sort_by_key(Diagnostic::span);
        report
    }
}

/// The lexc and twolc readers report here, and every expression is the empty language to them.
impl Environment for Checker<'_> {
    fn symbols(&self) -> &Symbols {
        &self.run.symbols
    }

    fn sources(&self) -> &Sources {
        &self.report.sources
    }

    fn dialect(&self) -> Dialect {
        self.run.dialect
    }

    fn expression(&mut self, span: Span) -> Result<Plan, Diagnostic> {
        self.fragment(span);
        Ok(Network::empty().into())
    }

    fn expression_text(&mut self, _: &str, _: &str) -> Result<Plan, Diagnostic> {
        Ok(Network::empty().into())
    }

    fn bind(&mut self, name: Word, _: Plan) {
        self.define_network(&name, name.span);
    }

    fn diagnose(&mut self, diagnostic: Diagnostic) -> Result<(), Diagnostic> {
        self.add(diagnostic);
        Ok(())
    }

    fn report_errors(&mut self, errors: Vec<Diagnostic>) -> Result<(), Diagnostic> {
        self.add_all(errors);
        Ok(())
    }

    fn report_findings(&mut self, findings: Findings) -> Result<(), Diagnostic> {
        self.add_all(findings.into_each());
        Ok(())
    }
}
