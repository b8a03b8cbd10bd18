//! Minimization.
//!
//! Only the states that a cycle leads to need partition refinement. The others, which are all of
//! a word list and most of a lexicon, are then merged in one backward pass (Revuz 1992).

mod partition;

use super::register::Register;
use super::trim::breadth_first;
use super::{Network, StateId, Transition, limits};
use partition::equivalence_classes;

impl Network {
    /// The minimal deterministic network with the same paths.
    pub fn minimize(&self) -> Network {
        self.clone().into_minimal()
    }

    /// As [`Network::minimize`], giving up this handle as early as it can to lower peak memory.
    pub fn into_minimal(self) -> Network {
        self.into_minimal_within(usize::MAX)
            .expect("no network has more than `usize::MAX` arcs")
    }

    /// As [`Network::into_minimal`], giving up if determinizing makes more than `most_arcs` arcs.
    pub(super) fn into_minimal_within(mut self, most_arcs: usize) -> Option<Network> {
        if !self.is_deterministic() {
            self = self.subsets_within(most_arcs)?;
        }
        let minimal = if self.is_minimal() {
            self
        } else {
            merge_equivalent_states(self)
        };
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
    let sigma = network.shared_sigma();
    let prefix = network.acyclic_prefix();
    // Dead states keep the class `NONE`.
    let mut classes = limits::table(StateId::NONE, network.state_count());
    let mut representatives = Vec::new();
    if prefix.len() < network.state_count() {
        let mut refined = network.live_states();
        for state in &prefix {
            refined[state.index()] = false;
        }
        let states = network
            .states()
            .filter(|state| refined[state.index()])
            .collect();
        representatives = equivalence_classes(&network, states, &mut classes);
    }
    let known = |class: StateId| (class != StateId::NONE).then_some(class);
    if prefix.len() <= 1 && classes[StateId::START.index()] != StateId::NONE {
        let stand_in = |state: StateId| {
            known(classes[state.index()]).map(|class| representatives[class.index()])
        };
        return Network::from_rows(
            breadth_first(network.rows(), StateId::START, stand_in),
            sigma,
        )
        .known_minimal(true);
    }

    let mut register = Register::default();
    let mut arcs: Vec<Transition> = Vec::new();
    // The representatives are distinct, so each is registered under the number of its class.
    for &state in representatives.iter().chain(prefix.iter().rev()) {
        arcs.clear();
        arcs.extend(
            network
                .arcs(state)
                .iter()
                .filter_map(|arc| Some(arc.to(known(classes[arc.target.index()])?))),
        );
        if network.is_final(state) || !arcs.is_empty() {
            classes[state.index()] = register.intern(network.is_final(state), &arcs);
        }
    }
    let start = classes[StateId::START.index()];
    drop((network, classes, prefix));
    Network::from_rows(breadth_first(&register.into_rows(), start, known), sigma)
        .known_minimal(true)
}

#[cfg(test)]
mod tests;
