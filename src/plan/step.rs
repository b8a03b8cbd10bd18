//! Values that know more than their networks: feature rules and two-level grammars.

use std::sync::Arc;

use super::Plan;
use crate::automaton::{ComposeOptions, Network};
use crate::phonology::Process;
use crate::rules::two_level::Grammar;

/// A member of a cascade that composes itself with everything before it.
#[derive(Clone)]
pub enum Step {
    /// A `rule` or a `search`.
    Process(Arc<Process>),
    /// The rules of a twolc file, kept apart.
    TwoLevel(Arc<Grammar>),
}

impl From<Process> for Step {
    fn from(process: Process) -> Step {
        Step::Process(Arc::new(process))
    }
}

impl From<Grammar> for Step {
    fn from(grammar: Grammar) -> Step {
        Step::TwoLevel(Arc::new(grammar))
    }
}

impl Step {
    /// The step as an ordinary network. The plan caches it.
    pub(super) fn network(&self) -> Network {
        match self {
            Step::Process(process) => process.network_for(&[]),
            Step::TwoLevel(grammar) => grammar.network(),
        }
    }

    /// `upper .o. self`, where `upper` is everything before the step in its cascade.
    pub fn compose_after(&self, upper: &Network, options: &ComposeOptions) -> Network {
        match self {
            Step::Process(process) => process.after(upper, options),
            Step::TwoLevel(grammar) => grammar.compose_after(upper),
        }
    }

    /// How many rules the step stands for. With several, [`Plan::settle`] leaves it unbuilt.
    pub(super) fn rule_count(&self) -> usize {
        match self {
            // A large search waits for a lexicon, as a cascade does.
            Step::Process(process) => 1 + usize::from(process.is_large()),
            Step::TwoLevel(grammar) => grammar.rule_count(),
        }
    }
}

impl Plan {
    /// The `rule` or `search` that this value is, if it is one.
    pub fn process(&self) -> Option<Arc<Process>> {
        match self.step()? {
            Step::Process(process) => Some(process),
            Step::TwoLevel(_) => None,
        }
    }

    /// The two-level grammar that this value is, if it is one.
    pub fn two_level(&self) -> Option<Arc<Grammar>> {
        match self.step()? {
            Step::TwoLevel(grammar) => Some(grammar),
            Step::Process(_) => None,
        }
    }

    /// Whether this is a lexicon followed by rules, which `parse` can use without building it.
    pub fn is_parsable(&self) -> bool {
        self.leaves().last().is_some_and(is_rule)
            && matches!(self.lexicon_and_rules(), (Some(_), steps) if steps.iter().all(is_rule))
    }

    /// The rules of a cascade that has nothing else, and is unbuilt because one of them is large.
    pub fn large_rules(&self) -> Option<Vec<Arc<Process>>> {
        let leaves = self.built_any().is_none().then(|| self.leaves())?;
        let rules: Vec<Arc<Process>> = leaves.iter().map(Plan::process).collect::<Option<_>>()?;
        rules.iter().any(|rule| rule.is_large()).then_some(rules)
    }

    /// The first member of a cascade, unless that is a rule, and the steps after it. A member that is
    /// a cascade without rules is a lexicon as a whole.
    pub fn lexicon_and_rules(&self) -> (Option<Plan>, Vec<Plan>) {
        let (mut head, mut steps) = (self.clone(), Vec::new());
        while let Some((members, _)) = head
            .members()
            .filter(|_| steps.is_empty() || head.leaves().iter().any(is_rule))
        {
            let opened = |member: &Plan| match member.leaves() {
                leaves if leaves.iter().any(is_rule) => leaves,
                _ => vec![member.clone()],
            };
            steps.splice(..0, members[1..].iter().flat_map(opened));
            head = members[0].clone();
        }
        if is_rule(&head) {
            steps.insert(0, head);
            return (None, steps);
        }
        (Some(head), steps)
    }
}

fn is_rule(plan: &Plan) -> bool {
    plan.process().is_some()
}
