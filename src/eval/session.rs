//! The state of the interpreter, and the services that commands share.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use super::definitions::Definitions;
use super::lints::Lints;
use super::lookups::Lookups;
use super::run::Input;
use super::{
    Assertion, Entry, Host, Language, Result, Sink, Stack, System, Variables, phonology, summary,
};
use crate::automaton::limits::Budget;
use crate::automaton::{EpsilonFilter, Symbols};
use crate::plan::{Composition, Plan, Settled};
use crate::syntax::{Diagnostic, Repeats, SourceId, Sources, Span};
use crate::xerox::Lists;

/// One interpreter.
pub struct Session {
    /// The commands and built-in functions.
    pub language: &'static Language,
    /// The way to files and other programs.
    pub host: Arc<dyn Host>,
    /// The names of all symbols.
    pub symbols: Symbols,
    /// The memory, time and threads that statements may use.
    pub budget: Budget,
    /// The texts that spans point into.
    pub sources: Sources,
    /// The stack of networks.
    pub stack: Stack,
    /// What the user has defined.
    pub definitions: Definitions,
    /// What `set` changes.
    pub variables: Variables,
    /// Whether warnings are errors.
    pub strict: bool,
    /// The features and segments.
    pub phonology: phonology::State,
    /// What `list` has declared.
    pub lists: Lists,
    /// The top network prepared for lookup.
    pub lookups: Lookups,
    pub(super) sink: Box<dyn Sink>,
    pub(super) input: Input,
    pub(super) lints: Lints,
    pub(super) warnings: Repeats,
    /// The scripts and expression files that are being read, outermost first.
    pub(super) open_files: Vec<PathBuf>,
    /// The calls and `source` statements that are under way, outermost first.
    pub(super) calls: Vec<(String, Span)>,
    /// The statement that is running.
    pub(super) statement: Option<Span>,
    /// The lexicons and rule files that the running statement has read.
    pub(super) data_sources: Vec<SourceId>,
    pub(super) failed: bool,
}

impl Session {
    /// A session with nothing defined.
    pub fn new(language: &'static Language, sink: Box<dyn Sink>) -> Session {
        Session {
            language,
            host: Arc::new(System),
            data_sources: Vec::new(),
            symbols: Symbols::new(),
            budget: Budget::current(),
            sources: Sources::default(),
            stack: Stack::default(),
            definitions: Definitions::default(),
            variables: Variables::default(),
            strict: false,
            phonology: phonology::State::default(),
            lists: Lists::default(),
            lookups: Lookups::default(),
            sink,
            input: Input::default(),
            lints: Lints::default(),
            warnings: Repeats::default(),
            open_files: Vec::new(),
            calls: Vec::new(),
            statement: None,
            failed: false,
        }
    }

    /// Whether there has been an error or a failed assertion.
    pub fn has_failed(&self) -> bool {
        self.failed
    }

    /// Where results go: `writeln!(session.out(), ..)?`.
    pub fn out(&mut self) -> &mut dyn Write {
        self.sink.results()
    }

    /// Reports what a statement did, unless `verbose` is off.
    pub fn status(&mut self, line: &str) -> Result<()> {
        if self.variables.verbose {
            self.sink.status(line)?;
        }
        Ok(())
    }

    /// Tells the user something that is not a fault, such as that a list was cut short.
    pub fn notice(&mut self, message: impl Into<String>) {
        self.sink
            .diagnostic(&Diagnostic::notice(message), &self.sources);
    }

    /// Reports the outcome of the assertion under `span`. A failure does not stop the script.
    pub fn conclude(&mut self, span: Span, failure: Option<Diagnostic>) {
        self.failed |= failure.is_some();
        let failure = failure.map(|failure| self.in_context(failure));
        self.sink
            .assertion(&Assertion { span, failure }, &self.sources);
    }

    /// Sends a diagnostic to the sink, with its place and the calls that led to it.
    pub(super) fn report(&mut self, diagnostic: Diagnostic) {
        let diagnostic = self.in_context(diagnostic);
        self.sink.diagnostic(&diagnostic, &self.sources);
    }

    pub(super) fn in_context(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        if let Some(statement) = self.statement {
            diagnostic = diagnostic.or_at(statement);
        }
        self.calls
            .iter()
            .rev()
            .fold(diagnostic, |diagnostic, (what, span)| {
                diagnostic.also(what, *span)
            })
    }

    /// The settings under which a composition written now is built.
    pub fn composition(&self) -> Composition {
        Composition {
            filter: if self.variables.compose_tristate {
                EpsilonFilter::Pairing
            } else {
                EpsilonFilter::Sequence
            },
            flags_as_epsilon: (self.variables.flag_is_epsilon || self.variables.harmonize_flags)
                .then(|| self.symbols.clone()),
        }
    }

    /// Builds a network, pushes it and reports its size. See [`Session::replace`] for the exception.
    pub fn push(&mut self, entry: impl Into<Entry>) -> Result<()> {
        self.replace(0, entry)
    }

    /// Builds a network, puts it in the place of the top `count` and reports its size. A value
    /// that stands for several rules, such as a two-level grammar, is left unbuilt, and so is
    /// a large cascade that `parse` can interpret, or that is built for each word.
    pub fn replace(&mut self, count: usize, entry: impl Into<Entry>) -> Result<()> {
        let entry = entry.into();
        let may_defer =
            entry.plan.is_step() || entry.plan.is_parsable() || entry.plan.large_rules().is_some();
        self.place(count, entry, may_defer)
    }

    /// As [`Session::replace`]. With `may_defer`, a large cascade stays unbuilt.
    pub fn place(&mut self, count: usize, entry: Entry, may_defer: bool) -> Result<()> {
        self.stack.require(count)?;
        let size = self.settle(&entry.plan, may_defer);
        self.stack
            .entries
            .truncate(self.stack.entries.len() - count);
        self.stack.entries.push(entry);
        self.status(&size)
    }

    /// Gives a value a name, and reports it as `define` does.
    pub fn define(&mut self, name: &str, plan: Plan) -> Result<()> {
        let plan = plan.named(name);
        self.check_definition(name, &plan)?;
        let size = self.settle(&plan, true);
        self.remember_definition(name, &plan);
        let earlier = self.definitions.networks.insert(name.to_owned(), plan);
        self.status(&format!(
            "{}defined {name}: {size}",
            if earlier.is_some() { "re" } else { "" }
        ))
    }

    /// Builds a plan and gives its size. With `may_defer`, a large cascade stays unbuilt.
    fn settle(&self, plan: &Plan, may_defer: bool) -> String {
        let settled = if may_defer && self.variables.defer {
            plan.settle()
        } else {
            Settled::Built(plan.build_any())
        };
        match settled {
            _ if !self.variables.verbose => String::new(),
            Settled::Built(network) => summary(network.shape()),
            Settled::Deferred(length) => format!("deferred (cascade of {length})."),
        }
    }
}
