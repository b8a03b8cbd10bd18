//! Finds the rules that forbid an upper string to be realized as a lower one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Pair, RuleSet};
use crate::automaton::{Network, StateId, Symbol, limits};

/// The search gives up beyond this many partial alignments.
const MOST_ALIGNMENTS: usize = 100_000;

/// The string of feasible pairs that comes nearest to being accepted.
#[derive(Debug, PartialEq, Eq)]
pub struct Rejection {
    /// The pairs, with epsilon for a zero.
    pub pairs: Vec<Pair>,
    /// The rules that it breaks, each with the number of pairs read before that became certain;
    /// none if it is accepted after all.
    pub rules: Vec<(Arc<str>, usize)>,
}

/// How far both sides have been read, and where each constraint is, unless it has been broken.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Position {
    upper: StateId,
    lower: StateId,
    constraints: Box<[Option<StateId>]>,
}

/// Each position found, with the number of the one before and the pair in between.
type Found = IndexMap<Position, Option<(usize, Pair)>, FxBuildHasher>;

impl RuleSet {
    /// Among the alignments of a string of the language `upper` with one of `lower`, one that
    /// breaks the fewest rules; `None` if no string of feasible pairs was found to align them.
    /// The sorted `flags` are passed over as in [`RuleSet::compose_after`].
    pub fn rejection(
        &self,
        upper: &Network,
        lower: &Network,
        flags: &[Symbol],
    ) -> Option<Rejection> {
        let (upper, lower) = upper
            .with_symbols(self.sigma())
            .minimize()
            .reconcile_with(&lower.minimize());
        let constraints = vec![Some(StateId::START); self.constraints.len()].into();
        let mut found = Found::default();
        found.insert(
            Position {
                upper: StateId::START,
                lower: StateId::START,
                constraints,
            },
            None,
        );
        // A constraint stays broken, so the cheapest complete entry to come out is the best.
        let mut queue = BinaryHeap::from([Reverse((0, false, 0))]);
        while let Some(Reverse((_, is_complete, number))) = queue.pop() {
            limits::checkpoint();
            let here = found.get_index(number)?.0.clone();
            if is_complete {
                return Some(self.explain(number, &found));
            }
            if upper.is_final(here.upper) && lower.is_final(here.lower) {
                queue.push(Reverse((self.unsatisfied(&here).count(), true, number)));
            }
            for (pair, next) in self.moves(&here, &upper, &lower, flags) {
                if found.len() < MOST_ALIGNMENTS && !found.contains_key(&next) {
                    queue.push(Reverse((
                        next.constraints
                            .iter()
                            .filter(|state| state.is_none())
                            .count(),
                        false,
                        found.len(),
                    )));
                    found.insert(next, Some((number, pair)));
                }
            }
        }
        None
    }

    fn moves(
        &self,
        here: &Position,
        upper: &Network,
        lower: &Network,
        flags: &[Symbol],
    ) -> Vec<(Pair, Position)> {
        let mut moves = Vec::new();
        let read = upper
            .arcs(here.upper)
            .iter()
            .map(|arc| (arc.upper, arc.target));
        for (above, upper) in read.chain([(Symbol::EPSILON, here.upper)]) {
            if self.passes_over(above, flags) {
                let lower = lower.step(here.lower, above, above).unwrap_or(here.lower);
                moves.push((
                    (above, above),
                    Position {
                        upper,
                        lower,
                        constraints: here.constraints.clone(),
                    },
                ));
                continue;
            }
            for (pair, below) in self.realizations(above) {
                let lower = if below == Symbol::EPSILON {
                    Some(here.lower)
                } else {
                    lower.step(here.lower, below, below)
                };
                let stepped = self
                    .constraints
                    .iter()
                    .zip(&here.constraints)
                    .map(|(constraint, &state)| constraint.step(state?, pair));
                moves.extend(lower.map(|lower| {
                    (
                        (above, below),
                        Position {
                            upper,
                            lower,
                            constraints: stepped.collect(),
                        },
                    )
                }));
            }
        }
        moves
    }

    /// The numbers of the constraints that would fail if the strings ended here.
    fn unsatisfied(&self, here: &Position) -> impl Iterator<Item = usize> {
        (0..self.constraints.len()).filter(|&number| {
            !here.constraints[number].is_some_and(|state| self.constraints[number].is_final(state))
        })
    }

    fn explain(&self, last: usize, found: &Found) -> Rejection {
        let mut trail: Vec<usize> =
            std::iter::successors(Some(last), |&number| Some(found[number]?.0)).collect();
        trail.reverse();
        let positions = found.keys();
        let mut rules: IndexMap<Arc<str>, usize> = IndexMap::new();
        for broken in self.unsatisfied(&positions[last]) {
            let survived = trail[1..]
                .iter()
                .take_while(|&&number| positions[number].constraints[broken].is_some())
                .count();
            for name in &self.constraints[broken].rules {
                rules.entry(name.clone()).or_insert(survived);
            }
        }
        Rejection {
            pairs: trail
                .iter()
                .filter_map(|&number| Some(found[number]?.1))
                .collect(),
            rules: rules.into_iter().collect(),
        }
    }
}
