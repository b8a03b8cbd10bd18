//! Networks as values.

use std::fmt;
use std::sync::Arc;

use super::context::Context;
use super::lookup::Machines;
use super::{Canceller, Diagnostic, Result};
use crate::automaton::weighted::AnyNetwork;
use crate::eval::Entry;
use crate::plan::Plan;

/// A regular language or relation, with or without weights.
///
/// It is immutable and cheap to clone, and threads can share it. It outlives its [`Engine`], whose
/// limits it keeps. A large cascade of rules is not composed until something needs its states, so
/// any method can fail by reaching a limit.
///
/// Networks of different engines can be combined. The result belongs to the engine of `self`.
///
/// ```
/// let mut engine = sandhi::Engine::new();
/// let lexicon = engine.words(["bad", "dab"])?;
/// let grammar = lexicon.compose(&engine.regex("d -> t || _ .#.")?)?;
/// assert_eq!(grammar.down("bad")?.results, ["bat"]);
/// assert_eq!(grammar.up("bat")?.results, ["bad"]);
/// # Ok::<(), sandhi::Error>(())
/// ```
///
/// [`Engine`]: super::Engine
#[derive(Clone)]
pub struct Network {
    pub(super) context: Arc<Context>,
    /// Its plan is detached from the texts of any session.
    pub(super) entry: Entry,
    pub(super) machines: Arc<Machines>,
    warnings: Arc<[Diagnostic]>,
}

impl Network {
    pub(super) fn new(context: &Arc<Context>, entry: impl Into<Entry>) -> Network {
        Network {
            context: Arc::clone(context),
            entry: entry.into(),
            machines: Arc::default(),
            warnings: Arc::default(),
        }
    }

    pub(super) fn built(context: &Arc<Context>, network: impl Into<AnyNetwork>) -> Network {
        Network::new(context, Plan::from(network.into()))
    }

    pub(super) fn warning_of(mut self, warnings: Vec<Diagnostic>) -> Network {
        self.warnings = warnings.into();
        self
    }

    /// Builds the network, and gives it to `work` within the limits.
    pub(super) fn with_states<T>(&self, work: impl FnOnce(AnyNetwork) -> Result<T>) -> Result<T> {
        (self.context).guard("the network", || work(self.entry.plan.build_any()))
    }

    /// The same value, fit for a session in `context`. Must be called under a guard.
    pub(super) fn entry_for(&self, context: &Arc<Context>) -> Entry {
        let plan = &self.entry.plan;
        if Arc::ptr_eq(context, &self.context) {
            plan.build_operations();
            return self.entry.clone();
        }
        let network = (plan.build_any()).translated(&self.context.symbols, &context.symbols);
        let plan = plan
            .name()
            .into_iter()
            .fold(Plan::from(network), Plan::named);
        Entry {
            plan,
            ..self.entry.clone()
        }
    }

    /// The warnings and notices of the call that made this value.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// What a file, `name net`, a definition or [`Network::named`] called it.
    pub fn name(&self) -> Option<&str> {
        self.entry.name.as_deref().filter(|name| !name.is_empty())
    }

    /// The same network under the name that files keep and derivations show.
    pub fn named(&self, name: &str) -> Network {
        let mut network = self.clone().warning_of(Vec::new());
        network.entry.plan = network.entry.plan.named(name);
        network.entry.name = Some(name.to_owned());
        network
    }

    /// Whether its states exist. If not, it is a cascade that waits for a lexicon.
    pub fn is_built(&self) -> bool {
        self.entry.plan.built_any().is_some()
    }

    /// The canceller of its engine.
    pub fn canceller(&self) -> Canceller {
        Canceller(Arc::clone(&self.context))
    }
}

/// Its name and size. Nothing is built for this.
impl fmt::Display for Network {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(name) = self.name() {
            write!(formatter, "{name}: ")?;
        }
        let Some(network) = self.entry.plan.built_any() else {
            return formatter.write_str("not built yet");
        };
        let states = crate::syntax::counted(network.shape().state_count(), "state");
        let arcs = crate::syntax::counted(network.shape().arc_count(), "arc");
        let weighted = if network.is_weighted() {
            ", weighted"
        } else {
            ""
        };
        write!(formatter, "{states}, {arcs}{weighted}")
    }
}

impl fmt::Debug for Network {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Network({self})")
    }
}
