//! One node of the plan graph: how to build a network, and the network once it is built.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::{Composition, Plan, Step};
use crate::automaton::weighted::AnyNetwork;

type Operation = dyn Fn(&[AnyNetwork]) -> AnyNetwork + Send + Sync;

#[derive(Clone)]
pub(super) enum Recipe {
    /// The network is built, and nothing else is worth remembering.
    Spent,
    Operation(Arc<[Plan]>, Arc<Operation>),
    Cascade(Arc<[Plan]>, Composition),
    Step(Step),
}

impl Recipe {
    pub(super) fn inputs(&self) -> &[Plan] {
        match self {
            Recipe::Operation(inputs, _) | Recipe::Cascade(inputs, _) => inputs,
            Recipe::Spent | Recipe::Step(_) => &[],
        }
    }
}

pub(super) struct Node {
    recipe: Mutex<Recipe>,
    network: OnceLock<AnyNetwork>,
    /// The number of leaves if this is a cascade, else one.
    pub(super) length: usize,
    /// The length of the longest cascade that was unbuilt when this node was made.
    awaited: usize,
    /// Whether this is a [`Step`], or a cascade with one among its leaves.
    pub(super) has_steps: bool,
    /// Whether building this may run a [`Step`].
    pub(super) runs_steps: bool,
    /// Whether this cascade, or one inside it, was written under `flag-is-epsilon`.
    pub(super) skips_flags: bool,
    /// How many cascades have this node as a member.
    uses: AtomicUsize,
    /// Whether settling has already been tried.
    settled: AtomicBool,
}

impl Node {
    pub(super) fn built(network: AnyNetwork) -> Node {
        let node = Node::pending(Recipe::Spent);
        node.network.get_or_init(|| network);
        node
    }

    pub(super) fn pending(recipe: Recipe) -> Node {
        let inputs = || recipe.inputs().iter().map(|input| &input.node);
        let unbuilt = || inputs().filter(|input| input.network().is_none());
        let (length, awaited, has_steps) = match &recipe {
            Recipe::Cascade(..) => {
                inputs().for_each(|member| _ = member.uses.fetch_add(1, Relaxed));
                let length = inputs().fold(0, |length: usize, member| {
                    length.saturating_add(member.length)
                });
                (length, length, inputs().any(|member| member.has_steps))
            }
            Recipe::Step(step) => (1, step.rule_count(), true),
            _ => (
                1,
                unbuilt().map(|input| input.awaited).max().unwrap_or(0),
                false,
            ),
        };
        let skips_flags = matches!(&recipe, Recipe::Cascade(_, settings)
            if settings.flags_as_epsilon.is_some() || inputs().any(|member| member.skips_flags));
        Node {
            skips_flags,
            length,
            awaited,
            has_steps,
            runs_steps: has_steps || unbuilt().any(|input| input.runs_steps),
            recipe: Mutex::new(recipe),
            network: OnceLock::new(),
            uses: AtomicUsize::new(0),
            settled: AtomicBool::new(false),
        }
    }

    pub(super) fn recipe(&self) -> Recipe {
        self.recipe
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }

    pub(super) fn network(&self) -> Option<&AnyNetwork> {
        self.network.get()
    }

    /// Keeps the result. An operation's inputs are let go; a cascade's are kept for tracing.
    pub(super) fn finish(&self, network: AnyNetwork) {
        self.network.get_or_init(|| network);
        match self.recipe() {
            Recipe::Operation(..) => {
                *self.recipe.lock().unwrap_or_else(PoisonError::into_inner) = Recipe::Spent;
            }
            Recipe::Cascade(members, _) => {
                (members.iter()).for_each(|member| member.node.forget_inner_results());
            }
            Recipe::Spent | Recipe::Step(_) => {}
        }
    }

    /// Lets go of the networks of this built cascade's members that are cascades too, if nothing
    /// else can reach them. Otherwise composing rule after rule onto a lexicon would keep every
    /// stage. Tracing needs only the leaves, and a stage can be built again from those.
    fn forget_inner_results(&self) {
        let mut recipe = self.recipe.lock().unwrap_or_else(PoisonError::into_inner);
        let is_spare = |member: &Plan| {
            let node = &member.node;
            Arc::strong_count(node) == 1 && node.length > 1 && node.network().is_some()
        };
        if let Recipe::Cascade(members, _) = &mut *recipe
            && self.network().is_some()
            && members.iter().any(is_spare)
        {
            let forget = |member: &Plan| Plan {
                node: match is_spare(member) {
                    true => Arc::new(member.node.unbuilt_copy()),
                    false => member.node.clone(),
                },
                name: member.name.clone(),
                span: member.span,
            };
            *members = members.iter().map(forget).collect();
        }
    }

    fn unbuilt_copy(&self) -> Node {
        Node {
            recipe: Mutex::new(self.recipe()),
            network: OnceLock::new(),
            uses: AtomicUsize::new(1),
            settled: AtomicBool::new(false),
            ..*self
        }
    }

    pub(super) fn awaited_length(&self) -> usize {
        self.awaited
    }

    pub(super) fn is_shared(&self) -> bool {
        self.uses.load(Relaxed) > 1
    }

    /// Notes that settling is being tried, and says whether it had been before.
    pub(super) fn mark_settled(&self) -> bool {
        self.settled.swap(true, Relaxed)
    }

    fn take_inputs(&mut self, into: &mut Vec<Plan>) {
        let recipe = std::mem::replace(
            self.recipe
                .get_mut()
                .unwrap_or_else(PoisonError::into_inner),
            Recipe::Spent,
        );
        into.extend_from_slice(recipe.inputs());
    }
}

impl Drop for Node {
    /// Unlinks the graph in a loop: a script can make it deeper than the stack.
    fn drop(&mut self) {
        let mut orphans = Vec::new();
        self.take_inputs(&mut orphans);
        while let Some(plan) = orphans.pop() {
            if let Some(mut node) = Arc::into_inner(plan.node) {
                node.take_inputs(&mut orphans);
            }
        }
    }
}
