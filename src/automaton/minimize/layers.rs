//! Merges the states that no cycle leads to, from the last layer back to the start.
//!
//! When a layer's turn comes, the classes of all its targets are final. Two of its states are then
//! equivalent just when their arcs lead to the same classes, which a hash table finds out.

use hashbrown::HashTable;

use super::PARALLEL_ARCS;
use crate::automaton::register::{mix, spread};
use crate::automaton::{Network, StateId, Transition, limits, threads};

/// A thread takes states with about this many arcs at a time.
const ARCS_OF_TASK: usize = 1 << 13;
/// The tasks of one round. States that first meet within a round are compared on one thread.
const TASKS_OF_ROUND: usize = 16;
/// For up to this many acyclic states, the cyclic ones are sifted by their number of arcs first.
const FEW_STATES: usize = 64;

pub(super) struct LayerMerger<'a> {
    network: &'a Network,
    /// For each state that has been dealt with, its representative, or `NONE` if it is dead.
    classes: &'a mut [StateId],
    /// The representatives, with half of their hash so that growing and most misses read no arcs.
    table: HashTable<(u32, StateId)>,
    hashes: Vec<Option<u32>>,
}

impl<'a> LayerMerger<'a> {
    pub(super) fn new(network: &'a Network, classes: &'a mut [StateId]) -> Self {
        LayerMerger {
            network,
            classes,
            table: HashTable::new(),
            hashes: Vec::new(),
        }
    }

    /// Enters the representatives of the cyclic part, which the `acyclic` states may be equal to.
    pub(super) fn add_distinct(&mut self, representatives: &[StateId], acyclic: &[StateId]) {
        let network = self.network;
        // Often only the start is acyclic, and hashing all the rest for it would be a waste.
        let sifts = acyclic.len() <= FEW_STATES && network.is_trim();
        let may_be_equal = |&&state: &&StateId| {
            let arcs = network.arcs(state).len();
            !sifts
                || acyclic
                    .iter()
                    .any(|&other| network.arcs(other).len() == arcs)
        };
        let candidates: Vec<StateId> = representatives
            .iter()
            .filter(may_be_equal)
            .copied()
            .collect();
        self.merge(&candidates);
    }

    /// Finds the classes of states that have no arcs to each other, or whose classes are known.
    pub(super) fn merge(&mut self, layer: &[StateId]) {
        let fan_out = self.network.arc_count() / self.network.state_count() + 1;
        let task_size = ARCS_OF_TASK.div_ceil(fan_out);
        let is_small = layer.len() < 2 * task_size || self.network.arc_count() < PARALLEL_ARCS;
        if is_small || threads::count() == 1 {
            return layer
                .chunks(task_size)
                .for_each(|states| self.merge_serially(states));
        }
        threads::on_worker(|| {
            for round in layer.chunks(task_size * TASKS_OF_ROUND) {
                let found = threads::map(round.chunks(task_size), |states| self.search(states));
                for (&state, found) in round.iter().zip(found.into_iter().flatten()) {
                    self.classes[state.index()] =
                        found.unwrap_or_else(|hash| self.enter(state, hash));
                }
            }
        });
    }

    fn merge_serially(&mut self, states: &[StateId]) {
        // All are hashed before any is looked up, so that the cache misses overlap.
        let mut hashes = std::mem::take(&mut self.hashes);
        hashes.clear();
        hashes.extend(states.iter().map(|&state| self.hash(state)));
        for (&state, hash) in states.iter().zip(&hashes) {
            self.classes[state.index()] =
                hash.map_or(StateId::NONE, |hash| self.enter(state, hash));
        }
        self.hashes = hashes;
    }

    /// The class of each state, or its hash if it is equal to none in the table.
    fn search(&self, states: &[StateId]) -> Vec<Result<StateId, u32>> {
        let hashes: Vec<Option<u32>> = states.iter().map(|&state| self.hash(state)).collect();
        let search = |(&state, hash): (&StateId, Option<u32>)| {
            let Some(hash) = hash else {
                return Ok(StateId::NONE);
            };
            let is_equal = |&(other, known): &(u32, StateId)| {
                other == hash && are_equal(self.network, self.classes, state, known)
            };
            let found = self.table.find(spread(hash), is_equal);
            found.map(|&(_, known)| known).ok_or(hash)
        };
        states.iter().zip(hashes).map(search).collect()
    }

    /// Half of the hash of a state, or `None` if it is dead.
    #[inline]
    fn hash(&self, state: StateId) -> Option<u32> {
        let arcs = self.network.arcs(state);
        limits::spend(1 + arcs.len());
        let mut is_live = self.network.is_final(state);
        let mut sum = u64::from(is_live);
        for arc in arcs {
            let class = self.classes[arc.target.index()];
            is_live |= class != StateId::NONE;
            let term = mix(arc.label(), class.index() as u64);
            sum = sum.wrapping_add(if class == StateId::NONE { 0 } else { term });
        }
        is_live.then_some((sum ^ sum >> u32::BITS) as u32)
    }

    /// The representative of `state`, which becomes one if it is equal to none.
    #[inline]
    fn enter(&mut self, state: StateId, hash: u32) -> StateId {
        limits::reserve_entry(&self.table);
        let entry = self.table.entry(
            spread(hash),
            |&(other, known)| other == hash && are_equal(self.network, self.classes, state, known),
            |&(other, _)| spread(other),
        );
        entry.or_insert((hash, state)).get().1
    }
}

/// Whether two states have the same arcs once targets stand for their `classes`, dead ones apart.
#[inline]
pub(super) fn are_equal(
    network: &Network,
    classes: &[StateId],
    one: StateId,
    other: StateId,
) -> bool {
    let (arcs, others) = (network.arcs(one), network.arcs(other));
    let classed = |arc: &Transition| arc.to(classes[arc.target.index()]);
    let is_live = |arc: &Transition| arc.target != StateId::NONE;
    let is_same = |(a, b): (&Transition, &Transition)| classed(a) == classed(b);
    network.is_final(one) == network.is_final(other)
        && ((arcs.len() == others.len() && arcs.iter().zip(others).all(is_same))
            || (arcs.iter().map(classed).filter(is_live))
                .eq(others.iter().map(classed).filter(is_live)))
}
