//! `0:0` arcs: following them, and removing them.

use super::{Network, Rows, StateId, Transition, limits};

/// Scratch memory for closing sets of states under `0:0` arcs.
pub(super) struct Closure {
    seen: Vec<bool>,
}

impl Closure {
    pub(super) fn new(network: &Network) -> Self {
        Closure {
            seen: vec![false; network.state_count()],
        }
    }

    /// Closes `states`, which must be distinct, and sorts them. A state that is not final and has
    /// only `0:0` arcs is left out: it adds nothing, and would make equal sets look different.
    pub(super) fn close(&mut self, network: &Network, states: &mut Vec<StateId>) {
        for state in states.iter() {
            self.seen[state.index()] = true;
        }
        let mut next = 0;
        while let Some(&state) = states.get(next) {
            next += 1;
            for arc in network
                .arcs(state)
                .iter()
                .take_while(|arc| arc.is_epsilon())
            {
                if !std::mem::replace(&mut self.seen[arc.target.index()], true) {
                    states.push(arc.target);
                }
            }
        }
        limits::spend(states.len());
        states.retain(|&state| {
            self.seen[state.index()] = false;
            network.is_final(state)
                || network
                    .arcs(state)
                    .last()
                    .is_some_and(|arc| !arc.is_epsilon())
        });
        states.sort_unstable();
    }
}

/// The arcs of a state other than its `0:0` ones.
#[inline]
pub(super) fn labelled_arcs(network: &Network, state: StateId) -> &[Transition] {
    let arcs = network.arcs(state);
    &arcs[arcs.iter().take_while(|arc| arc.is_epsilon()).count()..]
}

impl Network {
    /// The same paths without `0:0` arcs; trimmed, but not determinized.
    pub fn remove_epsilons(&self) -> Network {
        self.remove_epsilons_within(usize::MAX)
            .expect("no network has more than `usize::MAX` arcs")
    }

    /// As [`Network::remove_epsilons`], giving up once it has read or made `most_work` arcs.
    pub(super) fn remove_epsilons_within(&self, most_work: usize) -> Option<Network> {
        if !self.all_arcs().iter().any(Transition::is_epsilon) {
            return Some(self.trim());
        }
        let mut closure = Closure::new(self);
        let mut rows = Rows::default();
        let mut members = Vec::new();
        let mut work = 0;
        for state in self.states() {
            members.clear();
            members.push(state);
            closure.close(self, &mut members);
            for &member in &members {
                rows.extend_from_slice(labelled_arcs(self, member));
                work += self.arcs(member).len();
            }
            if work > most_work {
                return None;
            }
            rows.end_state(members.iter().any(|&member| self.is_final(member)));
        }
        Some(Network::from_rows(rows, self.shared_sigma()).trim())
    }
}
