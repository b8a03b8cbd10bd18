//! Builds the plans that some roots need, each once, independent ones in parallel.
//!
//! What a cascade needs is known only once its members are built, so the graph of who waits for
//! whom grows as the work goes on. No thread ever blocks on another.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use petgraph::Direction::Outgoing;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::node::Recipe;
use super::{Plan, Stopped, cascade};
use crate::automaton::threads;
use crate::automaton::weighted::AnyNetwork;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    Build,
    /// Build all but large cascades and what waits for them.
    Settle,
}

/// The outcome of working on one plan.
pub(super) enum Progress {
    Built(AnyNetwork),
    /// These plans must be built first.
    Needs(Vec<Plan>),
    /// Not worth building while settling.
    Postponed,
}

impl Progress {
    /// Goes on with the networks of `plans`, or asks for those that are not built.
    pub(super) fn with(plans: &[Plan], then: impl FnOnce(Vec<AnyNetwork>) -> Progress) -> Progress {
        match plans.iter().map(Plan::built_any).collect() {
            Some(networks) => then(networks),
            None => Progress::Needs(
                plans
                    .iter()
                    .filter(|plan| plan.node.network().is_none())
                    .cloned()
                    .collect(),
            ),
        }
    }
}

fn address(plan: &Plan) -> usize {
    Arc::as_ptr(&plan.node).addr()
}

/// A plan, and how many of those that it needs are still unbuilt.
struct Task {
    plan: Plan,
    waiting: usize,
}

/// An edge leads from a plan to one that waits for it. A finished task is `None`, which lets go of
/// networks that only served as inputs.
#[derive(Default)]
struct Tasks {
    graph: DiGraph<Option<Task>, ()>,
    indices: FxHashMap<usize, NodeIndex>,
}

impl Tasks {
    /// The task for `plan`. A new one is also put in `ready`.
    fn add(&mut self, plan: &Plan, ready: &mut Vec<Plan>) -> NodeIndex {
        *self.indices.entry(address(plan)).or_insert_with(|| {
            ready.push(plan.clone());
            self.graph.add_node(Some(Task {
                plan: plan.clone(),
                waiting: 0,
            }))
        })
    }

    /// Makes `plan` wait for `needed`, and returns the plans that can be worked on.
    fn wait(&mut self, plan: &Plan, needed: &[Plan]) -> Vec<Plan> {
        let mut ready = Vec::new();
        let waiter = self.indices[&address(plan)];
        let mut waiting = 0;
        for input in needed.iter().filter(|input| input.node.network().is_none()) {
            let task = self.add(input, &mut ready);
            self.graph.add_edge(task, waiter, ());
            waiting += 1;
        }
        self.graph[waiter] = Some(Task {
            plan: plan.clone(),
            waiting,
        });
        if waiting == 0 {
            ready.push(plan.clone());
        }
        ready
    }

    /// Keeps the result of `plan`, and returns the plans that waited only for it.
    fn finish(&mut self, plan: &Plan, network: AnyNetwork) -> Vec<Plan> {
        plan.node.finish(network);
        let mut ready = Vec::new();
        let Some(finished) = self.indices.remove(&address(plan)) else {
            return ready;
        };
        self.graph[finished] = None;
        let mut waiters = self.graph.neighbors_directed(finished, Outgoing).detach();
        while let Some(waiter) = waiters.next_node(&self.graph) {
            if let Some(task) = &mut self.graph[waiter] {
                task.waiting -= 1;
                ready.extend((task.waiting == 0).then(|| task.plan.clone()));
            }
        }
        ready
    }
}

struct Schedule {
    goal: Goal,
    roots: FxHashSet<usize>,
    tasks: Mutex<Tasks>,
    stopped: AtomicBool,
}

pub(super) fn run(roots: &[Plan], goal: Goal) {
    let mut tasks = Tasks::default();
    let mut ready = Vec::new();
    for root in roots.iter().filter(|root| root.node.network().is_none()) {
        tasks.add(root, &mut ready);
    }
    // Steps may name new symbols, whose order must not depend on the threads.
    let in_order = ready.iter().any(|root| root.node.runs_steps);
    let roots = ready.iter().map(address).collect();
    let schedule = Schedule {
        goal,
        roots,
        tasks: Mutex::new(tasks),
        stopped: AtomicBool::new(false),
    };
    if !in_order {
        return threads::work_off(ready, |plan| schedule.advance(&plan));
    }
    while let Some(plan) = ready.pop() {
        ready.extend(schedule.advance(&plan));
    }
}

impl Schedule {
    /// Works on one plan, and returns those to work on next.
    fn advance(&self, plan: &Plan) -> Vec<Plan> {
        if self.stopped.load(Relaxed) {
            return Vec::new();
        }
        let progress = super::guard(|| self.attempt(plan)).unwrap_or_else(|stopped| {
            self.stopped.store(true, Relaxed);
            let Stopped { halt, name, span } = stopped;
            resume_unwind(Box::new(Stopped {
                halt,
                name: name.or(plan.name.clone()),
                span: span.or(plan.span),
            }))
        });
        let mut tasks = self.tasks.lock().unwrap_or_else(PoisonError::into_inner);
        match progress {
            Progress::Built(network) => tasks.finish(plan, network),
            // What an earlier definition left unbuilt is not looked through again.
            Progress::Needs(_) if self.goal == Goal::Settle && plan.node.mark_settled() => {
                Vec::new()
            }
            Progress::Needs(needed) => tasks.wait(plan, &needed),
            Progress::Postponed => Vec::new(),
        }
    }

    fn attempt(&self, plan: &Plan) -> Progress {
        match (plan.node.recipe(), self.goal) {
            (Recipe::Spent, _) => plan
                .built_any()
                .map_or(Progress::Postponed, Progress::Built),
            (Recipe::Operation(inputs, operation), _) => {
                Progress::with(&inputs, |networks| Progress::Built(operation(&networks)))
            }
            (Recipe::Step(step), Goal::Settle) if step.rule_count() > 1 => Progress::Postponed,
            (Recipe::Step(step), _) => Progress::Built(step.network().into()),
            (Recipe::Cascade(members, composition), Goal::Settle) => {
                cascade::settle(&members, &composition)
            }
            (Recipe::Cascade(members, composition), Goal::Build) => {
                cascade::build(&members, &composition, &|member| {
                    self.roots.contains(&address(member))
                })
            }
        }
    }
}
