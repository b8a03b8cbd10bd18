//! Values as plans.
//!
//! The value of an expression is a node in a graph, built when something needs its states and then
//! cached. This lets a cascade of rules wait for the lexicon that it will be composed with, and
//! lets independent nodes build in parallel. Making a plan cannot fail: whatever can be wrong is
//! checked, and every file and option read, before the plan is made.
//!
//! A value may have weights. The methods whose names end in `any` keep them. The others take and
//! give unweighted networks, and stop with [`Halt::Weighted`] sooner than drop a weight.

mod cascade;
mod detach;
mod node;
mod schedule;
mod step;

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;

pub use cascade::Composition;
use node::{Node, Recipe};
use schedule::Goal;
pub use step::Step;

use crate::automaton::Network;
use crate::automaton::limits::{self, Halt};
use crate::automaton::weighted::AnyNetwork;
use crate::syntax::Span;

/// A network, or a way to build one. Clones share the result.
#[derive(Clone)]
pub struct Plan {
    node: Arc<Node>,
    name: Option<Arc<str>>,
    span: Option<Span>,
}

/// What [`Plan::settle`] decided.
pub enum Settled {
    /// The plan was worth building now.
    Built(AnyNetwork),
    /// The plan is, or waits for, a cascade of this many members.
    Deferred(usize),
}

/// A limit that was reached, and the plan that was being built then.
#[derive(Debug)]
pub struct Stopped {
    /// The limit.
    pub halt: Halt,
    /// What [`Plan::named`] gave that plan.
    pub name: Option<Arc<str>>,
    /// What [`Plan::at`] gave that plan.
    pub span: Option<Span>,
}

/// As [`limits::guard`], but also says which plan reached the limit. Plans must be built under it.
pub fn guard<T>(work: impl FnOnce() -> T) -> Result<T, Stopped> {
    match catch_unwind(AssertUnwindSafe(|| limits::guard(work))) {
        Ok(outcome) => outcome.map_err(|halt| Stopped {
            halt,
            name: None,
            span: None,
        }),
        Err(payload) => Err(*payload
            .downcast::<Stopped>()
            .unwrap_or_else(|other| resume_unwind(other))),
    }
}

impl From<Network> for Plan {
    fn from(network: Network) -> Plan {
        AnyNetwork::from(network).into()
    }
}

impl From<AnyNetwork> for Plan {
    fn from(network: AnyNetwork) -> Plan {
        Plan::of(Node::built(network))
    }
}

/// The networks, which must have no weights.
fn without_weights(networks: &[AnyNetwork]) -> Vec<Network> {
    networks
        .iter()
        .map(AnyNetwork::require_unweighted)
        .collect()
}

impl std::fmt::Debug for Plan {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Plan")
            .field("name", &self.name)
            .finish_non_exhaustive()
    }
}

impl Plan {
    fn of(node: Node) -> Plan {
        Plan {
            node: Arc::new(node),
            name: None,
            span: None,
        }
    }

    /// The composition of one or more plans, uppermost first.
    pub fn compose(members: Vec<Plan>, composition: Composition) -> Plan {
        match <[Plan; 1]>::try_from(members) {
            Ok([only]) => only,
            Err(members) => Plan::of(Node::pending(Recipe::Cascade(members.into(), composition))),
        }
    }

    /// The union of any number of plans.
    pub fn union(parts: Vec<Plan>) -> Plan {
        Plan::derived_any(parts, AnyNetwork::union_all)
    }

    /// The concatenation of any number of plans.
    pub fn concat(parts: Vec<Plan>) -> Plan {
        Plan::derived_any(parts, AnyNetwork::concat_all)
    }

    /// `operation` on the networks of `inputs`: at once if they are built, or else when needed.
    pub fn derived(
        inputs: Vec<Plan>,
        operation: impl Fn(&[Network]) -> Network + Send + Sync + 'static,
    ) -> Plan {
        Plan::derived_any(inputs, move |networks| {
            operation(&without_weights(networks)).into()
        })
    }

    /// As [`Plan::derived`], for an operation that knows weights.
    pub fn derived_any(
        inputs: Vec<Plan>,
        operation: impl Fn(&[AnyNetwork]) -> AnyNetwork + Send + Sync + 'static,
    ) -> Plan {
        match inputs
            .iter()
            .map(Plan::built_any)
            .collect::<Option<Vec<_>>>()
        {
            Some(networks) => operation(&networks).into(),
            None => Plan::deferred(inputs, operation),
        }
    }

    /// As [`Plan::derived_any`], but never at once, so that costly neighbours, such as the replace
    /// rules of one cascade, build in parallel.
    pub fn deferred<N: Into<AnyNetwork>>(
        inputs: Vec<Plan>,
        operation: impl Fn(&[AnyNetwork]) -> N + Send + Sync + 'static,
    ) -> Plan {
        Plan::of(Node::pending(Recipe::Operation(
            inputs.into(),
            Arc::new(move |networks| operation(networks).into()),
        )))
    }

    /// [`Plan::derived`] of this plan alone.
    pub fn map(self, operation: impl Fn(&Network) -> Network + Send + Sync + 'static) -> Plan {
        Plan::derived(vec![self], move |networks| operation(&networks[0]))
    }

    /// [`Plan::derived_any`] of this plan alone.
    pub fn map_any(
        self,
        operation: impl Fn(&AnyNetwork) -> AnyNetwork + Send + Sync + 'static,
    ) -> Plan {
        Plan::derived_any(vec![self], move |networks| operation(&networks[0]))
    }

    /// The same paths without their weights.
    pub fn unweighted(self) -> Plan {
        self.map_any(|network| network.unweighted().into())
    }

    /// A step as a value.
    pub fn custom(step: impl Into<Step>) -> Plan {
        Plan::of(Node::pending(Recipe::Step(step.into())))
    }

    /// The same value under the name of a definition.
    pub fn named(mut self, name: impl Into<Arc<str>>) -> Plan {
        self.name = Some(name.into());
        self
    }

    /// The same value, remembering the expression that it came from.
    pub fn at(mut self, span: Span) -> Plan {
        self.span = Some(span);
        self
    }

    /// What [`Plan::named`] gave.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// What [`Plan::at`] gave.
    pub fn span(&self) -> Option<Span> {
        self.span
    }

    /// The network, if it has been built and has no weights.
    pub fn built(&self) -> Option<Network> {
        self.node.network()?.as_unweighted().cloned()
    }

    /// The network, if it has been built.
    pub fn built_any(&self) -> Option<AnyNetwork> {
        self.node.network().cloned()
    }

    /// The network, built now if need be. It must have no weights.
    pub fn build(&self) -> Network {
        Plan::build_all(std::slice::from_ref(self)).swap_remove(0)
    }

    /// The network, built now if need be.
    pub fn build_any(&self) -> AnyNetwork {
        Plan::build_all_any(std::slice::from_ref(self)).swap_remove(0)
    }

    /// As [`Plan::build_all_any`], for plans that must have no weights.
    pub fn build_all(plans: &[Plan]) -> Vec<Network> {
        without_weights(&Plan::build_all_any(plans))
    }

    /// The networks of several plans, built together so that they share work and threads.
    pub fn build_all_any(plans: &[Plan]) -> Vec<AnyNetwork> {
        schedule::run(plans, Goal::Build);
        plans
            .iter()
            .map(|plan| plan.built_any().expect("the schedule builds every root"))
            .collect()
    }

    /// What `define` does: builds the plan, unless that means composing a large cascade.
    pub fn settle(&self) -> Settled {
        schedule::run(std::slice::from_ref(self), Goal::Settle);
        self.built_any().map_or_else(
            || Settled::Deferred(self.node.awaited_length()),
            Settled::Built,
        )
    }

    /// Whether this value came from [`Plan::custom`].
    pub fn is_step(&self) -> bool {
        matches!(self.node.recipe(), Recipe::Step(_))
    }

    /// The step that this value is, if it is one.
    pub fn step(&self) -> Option<Step> {
        match self.node.recipe() {
            Recipe::Step(step) => Some(step),
            _ => None,
        }
    }

    /// If this value is a composition, its members as they were written, and its settings.
    pub fn members(&self) -> Option<(Arc<[Plan]>, Composition)> {
        let Recipe::Cascade(members, composition) = self.node.recipe() else {
            return None;
        };
        Some((members, composition))
    }

    /// The cascade that this value was composed from, through names and brackets down to the
    /// values that are not compositions. Any other value is its own only step.
    pub fn leaves(&self) -> Vec<Plan> {
        cascade::flatten(std::slice::from_ref(self), |plan, _, _| {
            plan.can_be_listed()
        })
    }

    /// False for a cascade that was doubled so often that its leaves cannot be listed one by one.
    fn can_be_listed(&self) -> bool {
        /// Far more rules than anyone writes, and still few enough to list in a moment.
        const MOST_LEAVES: usize = 1 << 16;
        self.node.length <= MOST_LEAVES
    }

    /// Whether any part of this cascade was composed under `flag-is-epsilon`.
    pub fn takes_flags_for_epsilon(&self) -> bool {
        self.node.skips_flags
    }

    /// As [`Plan::leaves`], but a named composition of unnamed members stays one step.
    pub fn steps(&self) -> Vec<Plan> {
        let has_named_part = |plan: &Plan| {
            let Some((members, _)) = plan.members() else {
                return false;
            };
            cascade::flatten(&members, |part, _, _| part.name.is_none())
                .iter()
                .any(|part| part.name.is_some())
        };
        let whole = self
            .members()
            .map_or_else(|| vec![self.clone()], |(members, _)| members.to_vec());
        cascade::flatten(&whole, |plan, _, _| {
            plan.can_be_listed() && (plan.name.is_none() || has_named_part(plan))
        })
    }
}
