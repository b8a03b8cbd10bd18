//! The intersection of many constraints, built only as far as it is asked about.
//!
//! The constraints are the leaves of a tree whose nodes each run a few children in step and
//! remember the steps taken. A new state of the whole thus costs a few look-ups and one row,
//! however many rules there are.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Constraint;
use crate::automaton::{StateId, limits};

const FAN_OUT: usize = 6;
const UNTRIED: u32 = u32::MAX;
const REJECTED: u32 = u32::MAX - 1;

/// An automaton over the numbers of the feasible pairs. It starts in [`StateId::START`].
pub(super) enum Product<'a> {
    One(&'a Constraint),
    Many(Node<'a>),
}

pub(super) struct Node<'a> {
    children: Vec<Product<'a>>,
    states: IndexSet<[StateId; FAN_OUT], FxBuildHasher>,
    pair_count: usize,
    /// By state, then pair, so that the steps from one state share a few cache lines.
    steps: Vec<u32>,
}

impl<'a> Product<'a> {
    pub(super) fn new(constraints: &'a [Constraint], pair_count: usize) -> Product<'a> {
        if let [only] = constraints {
            return Product::One(only);
        }
        let children = constraints
            .chunks(constraints.len().div_ceil(FAN_OUT).max(1))
            .map(|part| Product::new(part, pair_count))
            .collect();
        Product::Many(Node {
            children,
            states: IndexSet::from_iter([[StateId::START; FAN_OUT]]),
            pair_count,
            steps: vec![UNTRIED; pair_count],
        })
    }

    #[inline]
    pub(super) fn step(&mut self, state: StateId, pair: usize) -> Option<StateId> {
        let node = match self {
            Product::One(constraint) => return constraint.step(state, pair),
            Product::Many(node) => node,
        };
        let slot = state.index() * node.pair_count + pair;
        if node.steps[slot] == UNTRIED {
            node.steps[slot] = node
                .take_step(state, pair)
                .map_or(REJECTED, |next| next as u32);
        }
        (node.steps[slot] != REJECTED).then(|| StateId::new(node.steps[slot] as usize))
    }

    pub(super) fn is_final(&self, state: StateId) -> bool {
        match self {
            Product::One(constraint) => constraint.is_final(state),
            Product::Many(node) => node
                .children
                .iter()
                .zip(node.states[state.index()])
                .all(|(child, state)| child.is_final(state)),
        }
    }
}

impl Node<'_> {
    fn take_step(&mut self, state: StateId, pair: usize) -> Option<usize> {
        let mut next = self.states[state.index()];
        for (child, state) in self.children.iter_mut().zip(&mut next) {
            *state = child.step(*state, pair)?;
        }
        limits::reserve_member(&self.states);
        let (number, is_new) = self.states.insert_full(next);
        limits::spend(if is_new { self.pair_count } else { 1 });
        self.steps
            .resize(self.states.len() * self.pair_count, UNTRIED);
        Some(number)
    }
}
