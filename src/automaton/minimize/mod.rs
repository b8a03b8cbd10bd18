//! Minimization.
//!
//! Only the states that a cycle leads to need partition refinement. The others, which are all of
//! a word list and most of a lexicon, are then merged in one backward pass (Revuz 1992).

mod layers;
mod partition;
mod rounds;
mod worklist;

use super::determinize::{Bound, Determinized};
use super::{Network, StateId, limits};
use layers::LayerMerger;
use partition::equivalence_classes;

/// Fewer arcs than this are hashed faster from one core's cache than by two cores. Tests have a low
/// bound, so that they pass it.
const PARALLEL_ARCS: usize = if cfg!(test) { 1 << 14 } else { 1 << 19 };

impl Network {
    /// The minimal deterministic network with the same paths.
    pub fn minimize(&self) -> Network {
        self.clone().into_minimal()
    }

    /// As [`Network::minimize`], giving up this handle as early as it can to lower peak memory.
    pub fn into_minimal(self) -> Network {
        self.into_minimal_within(Bound::None)
            .expect("only a bound makes it give up")
    }

    /// As [`Network::into_minimal`], giving up if determinizing passes `bound`.
    pub(super) fn into_minimal_within(self, bound: Bound) -> Option<Network> {
        let Determinized { network, classes } = if self.is_deterministic() {
            Determinized {
                network: self,
                classes: None,
            }
        } else {
            Determinized::of(self, bound)?
        };
        let mut minimal = if network.is_minimal() {
            network
        } else {
            merge_equivalent_states(network)
        };
        if let Some(classes) = classes {
            minimal = classes.expand(&minimal);
        }
        // As in foma, the empty language has an empty sigma.
        Some(if minimal.is_empty() {
            Network::empty()
        } else {
            minimal
        })
    }

    /// Whether both have the same paths. Relations whose epsilons are aligned differently do not.
    pub fn same_paths(&self, other: &Network) -> bool {
        let (left, right) = self.reconcile_with(other);
        left.into_minimal().rows() == right.into_minimal().rows()
    }
}

/// `network` must be deterministic, and may have useless states.
fn merge_equivalent_states(network: Network) -> Network {
    let mut classes = representatives(&network);
    if classes[StateId::START.index()] == StateId::NONE {
        return Network::empty();
    }
    let mut numbers = limits::table(StateId::NONE, network.state_count());
    let mut count = 0;
    for class in classes.iter_mut().filter(|class| **class != StateId::NONE) {
        let number = &mut numbers[class.index()];
        if *number == StateId::NONE {
            *number = StateId::new(count);
            count += 1;
        }
        *class = *number;
    }
    drop(numbers);
    let sigma = network.shared_sigma();
    let mut rows = network.into_rows();
    if count < classes.len() {
        rows.merge_states(&classes);
    }
    drop(classes);
    // Breadth-first order is the order of the states' least strings. Products and subsets come
    // in that order, and their classes then do too, so most networks need no renumbering.
    let is_in_order = rows.is_breadth_first();
    let merged = Network::from_rows(rows, sigma);
    if is_in_order {
        merged.known_minimal(true)
    } else {
        merged.renumber_minimal()
    }
}

/// For each state, one state that stands for all that are equivalent to it; `NONE` if it is dead.
fn representatives(network: &Network) -> Vec<StateId> {
    let (prefix, layers) = network.acyclic_layers();
    let mut classes = limits::table(StateId::NONE, network.state_count());
    let mut cyclic = Vec::new();
    if prefix.len() < network.state_count() {
        let mut refined = network.live_states();
        for state in &prefix {
            refined[state.index()] = false;
        }
        let states = network.states().filter(|state| refined[state.index()]);
        cyclic = equivalence_classes(network, &Vec::from_iter(states), &mut classes);
    }
    if !prefix.is_empty() {
        let mut merger = LayerMerger::new(network, &mut classes);
        merger.add_distinct(&cyclic, &prefix);
        let mut end = prefix.len();
        for start in layers.into_iter().rev().map(|start| start as usize) {
            merger.merge(&prefix[start..std::mem::replace(&mut end, start)]);
        }
    }
    classes
}

#[cfg(test)]
mod tests;
