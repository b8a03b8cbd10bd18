//! Which stratum each step of a cascade belongs to.

use crate::plan::Plan;
use crate::syntax::Span;

/// A definition that `stratum` has marked. Its place tells it from a later one of the same name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stratum {
    name: String,
    span: Option<Span>,
}

impl Stratum {
    /// The mark for a definition.
    pub fn of(definition: &Plan) -> Option<Stratum> {
        Some(Stratum {
            name: definition.name()?.to_owned(),
            span: definition.span(),
        })
    }
}

/// For each of `steps`, which are the last of `top` and cut no stratum in two, its outermost stratum.
pub(super) fn of_steps(top: &Plan, steps: &[Plan], strata: &[Stratum]) -> Vec<Option<String>> {
    if strata.is_empty() {
        return vec![None; steps.len()];
    }
    // From the last leaf to the first.
    let mut of_leaves: Vec<Option<String>> = Vec::new();
    let mut pending = vec![top.clone()];
    while let Some(plan) = pending.pop() {
        match (
            Stratum::of(&plan).filter(|own| strata.contains(own)),
            plan.members(),
        ) {
            (Some(stratum), _) => of_leaves.extend(vec![Some(stratum.name); plan.leaves().len()]),
            (None, Some((members, _))) => pending.extend_from_slice(&members),
            (None, None) => of_leaves.push(None),
        }
    }
    let mut of_leaves = of_leaves.into_iter();
    let stratum = |step: &Plan| of_leaves.nth(step.leaves().len() - 1).flatten();
    let mut found: Vec<Option<String>> = steps.iter().rev().map(stratum).collect();
    found.reverse();
    found
}
