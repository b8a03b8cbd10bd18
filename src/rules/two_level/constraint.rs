//! Compiled rules, as transition tables.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};

use super::Pair;
use crate::automaton::{Network, StateId, Symbol, explore, explore_within, threads};

/// Two constraints stay apart if their product has more states than this.
const LARGEST_PRODUCT: usize = 2000;

/// One condition on strings of feasible pairs, as a table over classes of pairs.
pub struct Constraint {
    pub(super) rules: Vec<Arc<str>>,
    class_of_pair: Arc<[usize]>,
    class_count: usize,
    /// By state, then class.
    next: Vec<Option<StateId>>,
    finals: Vec<bool>,
}

impl Constraint {
    /// The condition of the named `rules`, from a deterministic network that spells each pair as
    /// the label of its class.
    pub fn new(
        rules: Vec<Arc<str>>,
        network: &Network,
        labels: &[Pair],
        class_of_pair: Arc<[usize]>,
    ) -> Constraint {
        let row = |state| {
            labels
                .iter()
                .map(move |&(upper, lower)| network.step(state, upper, lower))
        };
        let next = network.states().flat_map(row).collect();
        let finals = network
            .states()
            .map(|state| network.is_final(state))
            .collect();
        Constraint {
            rules,
            class_of_pair,
            class_count: labels.len(),
            next,
            finals,
        }
    }

    #[inline]
    pub(super) fn step(&self, state: StateId, pair: usize) -> Option<StateId> {
        self.row(state)[self.class_of_pair[pair]]
    }

    pub(super) fn is_final(&self, state: StateId) -> bool {
        self.finals[state.index()]
    }

    /// The strings of `pairs` that meet the condition.
    pub(super) fn network(&self, pairs: &[Pair]) -> Network {
        let mut members = vec![Vec::new(); self.class_count];
        for (&class, &pair) in self.class_of_pair.iter().zip(pairs) {
            members[class].push(pair);
        }
        let by_class = explore(&[], StateId::START, |&state, out| {
            for (class, &next) in self.row(state).iter().enumerate() {
                if let Some(next) = next {
                    out.arc(Symbol::marker(class), Symbol::marker(class), next);
                }
            }
            self.is_final(state)
        });
        let sigma: Vec<Symbol> = pairs
            .iter()
            .flat_map(|&pair| <[_; 2]>::from(pair))
            .collect();
        by_class.expand_labels(&sigma, |class, _| {
            class.marker_number().map_or(&[], |class| &members[class])
        })
    }

    /// Intersects the constraints that come from the same rules, while they stay small. Apart, the
    /// cases of a `where` rule would each remember the same context, and the combinations that
    /// can no longer succeed would be followed to the end of every word.
    pub fn consolidate(constraints: impl IntoIterator<Item = Constraint>) -> Vec<Constraint> {
        let mut by_rules: IndexMap<Vec<Arc<str>>, Vec<Constraint>> = IndexMap::new();
        for constraint in constraints {
            by_rules
                .entry(constraint.rules.clone())
                .or_default()
                .push(constraint);
        }
        let join = |parts: Vec<Constraint>| {
            let mut joined: Vec<Constraint> = Vec::new();
            for part in parts {
                let both = joined.last().and_then(|last| last.intersect(&part));
                joined.truncate(joined.len() - usize::from(both.is_some()));
                joined.push(both.unwrap_or(part));
            }
            joined
        };
        let joined = threads::map(by_rules.into_values(), join);
        joined.into_iter().flatten().collect()
    }

    /// Both conditions as one, unless that is too large.
    fn intersect(&self, other: &Constraint) -> Option<Constraint> {
        let mut classes: IndexSet<(usize, usize)> = IndexSet::new();
        let joint = self.class_of_pair.iter().zip(other.class_of_pair.iter());
        let class_of_pair = joint
            .map(|(&mine, &theirs)| classes.insert_full((mine, theirs)).0)
            .collect();
        let labels: Vec<Pair> = (0..classes.len())
            .map(|class| (Symbol::marker(class), Symbol::marker(class)))
            .collect();
        let start = (StateId::START, StateId::START);
        let product = explore_within(&[], start, LARGEST_PRODUCT, |&(here, there), out| {
            for (&(mine, theirs), &(upper, lower)) in classes.iter().zip(&labels) {
                if let Some(next) = self.row(here)[mine].zip(other.row(there)[theirs]) {
                    out.arc(upper, lower, next);
                }
            }
            self.is_final(here) && other.is_final(there)
        })?;
        let rules = self.rules.clone();
        Some(Constraint::new(
            rules,
            &product.into_minimal(),
            &labels,
            class_of_pair,
        ))
    }

    #[inline]
    fn row(&self, state: StateId) -> &[Option<StateId>] {
        &self.next[state.index() * self.class_count..][..self.class_count]
    }
}
