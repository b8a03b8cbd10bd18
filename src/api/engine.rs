//! The interpreter as a value.

use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::context::Context;
use super::sessions::{Places, Recorded};
use super::{Canceller, Dialect, Error, Network, Report, Result};
use crate::eval::{Entry, Flow, Session};
use crate::plan::Plan;
use crate::syntax::script::parse_expression;
use crate::syntax::statement::check_name;
use crate::syntax::{Code, Diagnostic, Span, Word};
use crate::trace::step_label;

/// What an [`Engine`] may use and do.
///
/// ```
/// let options = sandhi::Options::new().max_memory(500 << 20).sandbox(true);
/// let mut engine = sandhi::Engine::with_options(options);
/// assert_eq!(engine.run("system date").unwrap_err().code(), "process");
/// ```
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(super) max_memory: Option<usize>,
    pub(super) time_limit: Option<Duration>,
    pub(super) threads: Option<usize>,
    pub(super) sandbox: bool,
    pub(super) strict: bool,
    pub(super) dialect: Dialect,
}

impl Options {
    /// The defaults.
    pub fn new() -> Options {
        Options::default()
    }

    /// The most bytes that the engine's networks and its running work may take. By default, work
    /// stops when the whole process holds 80% of the machine's memory.
    pub fn max_memory(mut self, bytes: usize) -> Options {
        self.max_memory = Some(bytes);
        self
    }

    /// The longest that any one call may compute. By default there is no limit.
    pub fn time_limit(mut self, limit: Duration) -> Options {
        self.time_limit = Some(limit);
        self
    }

    /// The most threads that one call may use. The default is one for each core.
    pub fn threads(mut self, count: usize) -> Options {
        self.threads = Some(count);
        self
    }

    /// Forbids scripts to write files and to run programs. They can still read files.
    pub fn sandbox(mut self, is_on: bool) -> Options {
        self.sandbox = is_on;
        self
    }

    /// Makes every warning an error.
    pub fn strict(mut self, is_on: bool) -> Options {
        self.strict = is_on;
        self
    }

    /// Whose behaviour scripts get where sandhi, foma and HFST differ.
    pub fn dialect(mut self, dialect: Dialect) -> Options {
        self.dialect = dialect;
        self
    }
}

/// An interpreter, with its definitions, stack and limits. Engines do not affect each other.
///
/// A call that fails leaves the engine usable, with what the statements before the error did.
///
/// ```
/// let mut engine = sandhi::Engine::new();
/// engine.run("define Vowel a | e | i | o | u ;")?;
/// let voicing = engine.regex("s -> z || Vowel _ Vowel")?;
/// assert_eq!(voicing.down("roses")?.results, ["rozes"]);
/// # Ok::<(), sandhi::Error>(())
/// ```
pub struct Engine {
    pub(super) context: Arc<Context>,
    pub(super) recorded: Recorded,
}

impl Default for Engine {
    fn default() -> Engine {
        Engine::new()
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (formatter.debug_struct("Engine"))
            .field("options", &self.context.options)
            .finish_non_exhaustive()
    }
}

impl Engine {
    /// An engine with the default [`Options`].
    pub fn new() -> Engine {
        Engine::with_options(Options::new())
    }

    /// An engine with nothing defined.
    pub fn with_options(options: Options) -> Engine {
        Engine::in_context(Context::new(options))
    }

    /// An engine with nothing defined, which shares this one's limits, canceller and symbols.
    /// Networks pass between the two without being copied.
    pub fn fresh(&self) -> Engine {
        Engine::in_context(Arc::clone(&self.context))
    }

    fn in_context(context: Arc<Context>) -> Engine {
        let mut recorded = Recorded::new(&context, Places::Shown);
        recorded.session.variables.dialect = context.options.dialect;
        Engine { context, recorded }
    }

    /// A handle with which another thread can stop this engine's work.
    pub fn canceller(&self) -> Canceller {
        Canceller(Arc::clone(&self.context))
    }

    /// Runs a script. It fails if the script has an error or fails an assertion.
    pub fn run(&mut self, script: &str) -> Result<Report> {
        self.report_of(|session| session.run("<script>", script))
    }

    /// As [`Engine::run`], for a script in a file. The files that it names may be beside it.
    pub fn run_file(&mut self, path: impl AsRef<Path>) -> Result<Report> {
        self.report_of(|session| session.run_file(path.as_ref()))
    }

    fn report_of(&mut self, run: impl FnOnce(&mut Session) -> Flow) -> Result<Report> {
        let (_, report) = self
            .recorded
            .call(&self.context, |session| Some(run(session)))?;
        Ok(report)
    }

    /// The value of an expression, which may use the definitions. The stack stays as it is.
    pub fn regex(&mut self, expression: &str) -> Result<Network> {
        let (plan, report) = self.recorded.attempt(&self.context, |session| {
            let source = session.sources.add("<regex>", expression);
            let whole = session.sources.whole(source);
            let parsed = parse_expression(expression, whole, session.variables.dialect);
            let end = parsed.end;
            let tree = session.accept(parsed)?;
            let is_code = |line: &str| !line.is_empty() && !line.starts_with(['#', '!']);
            if expression[end..].lines().map(str::trim).any(is_code) {
                let error = Diagnostic::error(
                    Code::Syntax,
                    "text follows the `;` that ends the expression",
                );
                return Err(error
                    .at(Span::new(source, end..expression.len()))
                    .note("the symbol is `%;`"));
            }
            let plan = session.evaluate(&tree)?;
            plan.settle();
            Ok(plan)
        })?;
        Ok(self.export(&plan.into()).warning_of(report.warnings))
    }

    /// The network on top of the stack, which stays there.
    pub fn top(&self) -> Result<Network> {
        let top = self.recorded.session.stack.top().map_err(Error::plain)?;
        Ok(self.export(top))
    }

    /// The networks on the stack, with the top one last.
    pub fn stack(&self) -> Vec<Network> {
        let entries = self.recorded.session.stack.entries.iter();
        entries.map(|entry| self.export(entry)).collect()
    }

    /// Puts a network of any engine on the stack.
    pub fn push(&mut self, network: &Network) -> Result<()> {
        let entry = self.import(network)?;
        self.recorded.session.stack.entries.push(entry);
        Ok(())
    }

    /// Gives a network of any engine a name that scripts and expressions can use.
    pub fn define(&mut self, name: &str, network: &Network) -> Result<()> {
        let word = Word {
            text: name.to_owned(),
            span: Span::default(),
        };
        check_name("", &word, &mut Vec::new())
            .map_err(|error| Error::plain(error.without_places()))?;
        let plan = self.import(network)?.plan;
        let define = |session: &mut Session| session.define(name, plan);
        self.recorded.attempt(&self.context, define).map(drop)
    }

    /// The network that a name stands for.
    pub fn definition(&self, name: &str) -> Option<Network> {
        let plan = self.recorded.session.definitions.network(name)?;
        Some(self.export(&plan.clone().into()).named(name))
    }

    /// Forgets a defined network, and says whether there was one.
    pub fn undefine(&mut self, name: &str) -> bool {
        let networks = &mut self.recorded.session.definitions.networks;
        networks.shift_remove(name).is_some()
    }

    /// The names of the defined networks, oldest first.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let networks = &self.recorded.session.definitions.networks;
        networks.keys().map(String::as_str)
    }

    /// This runs outside the session, which could not place a limit that is reached in another's text.
    fn import(&self, network: &Network) -> Result<Entry> {
        self.context
            .guard("the network", || Ok(network.entry_for(&self.context)))
    }

    pub(super) fn export(&self, entry: &Entry) -> Network {
        let sources = &self.recorded.session.sources;
        let label = |step: &Plan| Some(step_label(sources, step, 0));
        let entry = Entry {
            plan: entry.plan.detached(&label),
            ..entry.clone()
        };
        Network::new(&self.context, entry)
    }
}
