//! Partition refinement for partial deterministic automata.
//!
//! [Full rounds](super::rounds) split classes by a hash of each state's arcs, which reads the arcs
//! in order and needs no reversed copy. Once few states still move, a [work list](super::worklist)
//! takes over. The result is checked exactly, so a hash collision costs time but is never wrong.

use super::layers::are_equal;
use super::rounds::Rounds;
use super::{PARALLEL_ARCS, worklist};
use crate::automaton::register::mix;
use crate::automaton::{Network, StateId, limits, threads};

/// A thread takes states with about this many arcs at a time.
const ARCS_OF_TASK: usize = 1 << 14;
/// The first rounds split few classes however much is still to come, so they prove nothing.
const FULL_ROUNDS: u32 = 2;
/// Following one moved state back to its predecessors costs as much as hashing this many in order.
const COST_OF_MOVE: usize = 32;
/// The work list must first reverse the arcs, which costs as much as this many full rounds. So it
/// takes over only after that many in which it would have been cheaper.
const COST_OF_REVERSING: usize = 3;
/// It is the first state of a class that stays, so a long chain can keep moving most of its states.
/// The work list, in which the largest part stays, takes over after this many rounds in any case.
const MOST_FULL_ROUNDS: u32 = 24;

/// Gives each of `states` a representative of those that are equivalent to it, in `classes`, and
/// returns them all. Every other state must be dead or out of their reach, and have `NONE`.
pub(super) fn equivalence_classes(
    network: &Network,
    states: &[StateId],
    classes: &mut [StateId],
) -> Vec<StateId> {
    for state in states {
        classes[state.index()] = StateId::new(0);
    }
    let mut seed = 0;
    loop {
        let bound = refine(network, states, classes, seed);
        let mut firsts = limits::table(StateId::NONE, bound);
        let mut representatives = Vec::new();
        for (position, &state) in states.iter().enumerate() {
            let class = &mut classes[state.index()];
            if firsts[class.index()] == StateId::NONE {
                firsts[class.index()] = StateId::new(position);
                representatives.push(state);
            }
            *class = firsts[class.index()];
        }
        let is_like_its_class = |&state: &StateId| {
            let first = states[classes[state.index()].index()];
            first == state || are_equal(network, classes, first, state)
        };
        let tasks = states.chunks(task_size(network));
        let checked = in_tasks(network, tasks, states.len(), |states| {
            limits::spend(ARCS_OF_TASK);
            states.iter().all(is_like_its_class)
        });
        if !checked.contains(&false) {
            for state in states {
                classes[state.index()] = states[classes[state.index()].index()];
            }
            return representatives;
        }
        seed = mix(seed, 1);
    }
}

/// A hash of a state's finality and arcs, with each target taken for its class.
#[inline]
pub(super) fn signature(network: &Network, classes: &[StateId], state: StateId, seed: u64) -> u64 {
    let is_final = u64::from(network.is_final(state));
    network.arcs(state).iter().fold(is_final, |sum, arc| {
        let class = classes[arc.target.index()];
        let term = mix(arc.label(), seed ^ class.index() as u64);
        sum.wrapping_add(if class == StateId::NONE { 0 } else { term })
    })
}

pub(super) fn fan_out(network: &Network) -> usize {
    network.arc_count() / network.state_count() + 1
}

pub(super) fn task_size(network: &Network) -> usize {
    ARCS_OF_TASK.div_ceil(fan_out(network))
}

/// The results of `work` on tasks that have this many states in all.
pub(super) fn in_tasks<T: Send, R: Send>(
    network: &Network,
    tasks: impl Iterator<Item = T>,
    states: usize,
    work: impl Fn(T) -> R + Send + Sync,
) -> Vec<R> {
    if states * fan_out(network) < PARALLEL_ARCS {
        tasks.map(work).collect()
    } else {
        threads::map(tasks, work)
    }
}

/// Splits classes until hashes tell no more apart, and gives a bound on their numbers. At first
/// each must have the number of its first state's position in `states`.
fn refine(network: &Network, states: &[StateId], classes: &mut [StateId], seed: u64) -> usize {
    let (mut rounds, mut quiet_rounds) = (Rounds::new(network, states), 0);
    for round in 1..=MOST_FULL_ROUNDS {
        let moved = rounds.split(classes, seed);
        if moved == 0 {
            return states.len();
        }
        let is_quiet = moved * COST_OF_MOVE < rounds.unsettled_count();
        quiet_rounds += usize::from(round > FULL_ROUNDS && is_quiet);
        if quiet_rounds >= COST_OF_REVERSING {
            break;
        }
    }
    let [unsettled, moved] = rounds.into_unsettled_and_moved(classes);
    worklist::settle(network, (classes, states.len()), &unsettled, moved, seed)
}
