//! Partition refinement for partial deterministic automata.
//!
//! Classes are split by a hash of each state's arcs (Moore 1956), which reads the arcs in order and
//! needs no reversed copy. Once few states still move, a [work list](super::worklist) takes over.
//! The result is checked exactly, so a hash collision costs time but is never wrong.

use std::hint::black_box;

use hashbrown::HashTable;

use super::layers::are_equal;
use super::{PARALLEL_ARCS, worklist};
use crate::automaton::builder::PREFETCHED;
use crate::automaton::register::{mix, spread};
use crate::automaton::{Network, StateId, limits, threads};

/// A thread takes states with about this many arcs at a time.
const ARCS_OF_TASK: usize = 1 << 14;
/// The tasks that are hashed while the classes of the ones before are split.
const TASKS_OF_BATCH: usize = 16;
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
    let (mut count, mut seed) = (usize::from(!states.is_empty()), 0);
    loop {
        count = refine(network, states, (classes, count), seed);
        let mut representatives = limits::table(StateId::NONE, count);
        for &state in states.iter().rev() {
            representatives[classes[state.index()].index()] = state;
        }
        let is_like_its_class = |&state: &StateId| {
            let first = representatives[classes[state.index()].index()];
            first == state || are_equal(network, classes, first, state)
        };
        let tasks = states.chunks(task_size(network));
        let checked = in_tasks(network, tasks, states.len(), |states| {
            limits::spend(ARCS_OF_TASK);
            states.iter().all(is_like_its_class)
        });
        if !checked.contains(&false) {
            for state in states {
                classes[state.index()] = representatives[classes[state.index()].index()];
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

fn fan_out(network: &Network) -> usize {
    network.arc_count() / network.state_count() + 1
}

fn task_size(network: &Network) -> usize {
    ARCS_OF_TASK.div_ceil(fan_out(network))
}

/// The results of `work` on tasks that have this many states in all.
fn in_tasks<T: Send, R: Send>(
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

/// What a round has found out about a class.
#[derive(Clone, Copy)]
struct Class {
    /// That of its first state.
    signature: u64,
    /// The last round that met it.
    round: u32,
}

/// A state whose class may still split, with what the present round read and worked out.
#[derive(Clone, Copy)]
struct Member {
    state: StateId,
    class: StateId,
    signature: u64,
}

/// Splits the `count` classes until hashes tell no more apart, and gives their new count.
fn refine(
    network: &Network,
    states: &[StateId],
    (classes, count): (&mut [StateId], usize),
    seed: u64,
) -> usize {
    let member = |&state: &StateId| Member {
        state,
        class: classes[state.index()],
        signature: 0,
    };
    limits::reserve(states.len() * size_of::<Member>());
    let tasks = states.chunks(task_size(network));
    let mut tasks: Vec<Vec<Member>> = tasks
        .map(|states| states.iter().map(member).collect())
        .collect();
    let mut splitter = Splitter::new(count);
    let (mut unsettled, mut quiet_rounds) = (states.len(), 0);
    loop {
        let was_shared = splitter.begin_round();
        let hash = |members: &mut Vec<Member>| {
            limits::spend(members.len() * fan_out(network));
            members.retain(|member| was_shared[member.class.index()]);
            for member in members {
                member.signature = signature(network, classes, member.state, seed);
            }
        };
        if unsettled * fan_out(network) < PARALLEL_ARCS || threads::count() == 1 {
            for members in &mut tasks {
                hash(members);
                splitter.split(members);
            }
        } else {
            // One thread splits the classes of a batch while the others hash the next batch.
            threads::on_worker(|| {
                let mut hashed: &mut [Vec<Member>] = &mut [];
                for batch in tasks.chunks_mut(TASKS_OF_BATCH).chain([&mut [][..]]) {
                    threads::join(
                        || {
                            hashed
                                .iter_mut()
                                .for_each(|members| splitter.split(members))
                        },
                        || threads::map(batch.iter_mut(), hash),
                    );
                    hashed = batch;
                }
            });
        }
        tasks.retain(|members| !members.is_empty());
        unsettled = tasks.iter().map(Vec::len).sum();
        for &(state, class) in &splitter.moved {
            classes[state.index()] = class;
        }
        if splitter.moved.is_empty() {
            return splitter.known.len();
        }
        let is_quiet = splitter.moved.len() * COST_OF_MOVE < unsettled;
        quiet_rounds += usize::from(splitter.round > FULL_ROUNDS && is_quiet);
        if quiet_rounds >= COST_OF_REVERSING || splitter.round >= MOST_FULL_ROUNDS {
            break;
        }
    }
    let is_shared = |member: &Member| splitter.is_shared[member.class.index()];
    let members = tasks.into_iter().flatten().filter(is_shared);
    let unsettled: Vec<StateId> = members.map(|member| member.state).collect();
    let moved = splitter.moved.iter().map(|&(state, _)| state).collect();
    let count = splitter.known.len();
    drop(splitter);
    worklist::settle(network, (classes, count), &unsettled, moved, seed)
}

/// Gives a new class to the states whose signature differs from that of the first in their class.
struct Splitter {
    round: u32,
    known: Vec<Class>,
    /// For each class, whether this round has met more than one of its states.
    is_shared: Vec<bool>,
    /// The classes made in this round: half of a hash, the class that it came from, and its own.
    parts: HashTable<(u32, StateId, StateId)>,
    /// The states that changed their class in this round, each with the new one.
    moved: Vec<(StateId, StateId)>,
}

impl Splitter {
    fn new(count: usize) -> Splitter {
        let unmet = Class {
            signature: 0,
            round: 0,
        };
        Splitter {
            round: 0,
            known: vec![unmet; count],
            is_shared: vec![true; count],
            parts: HashTable::new(),
            moved: Vec::new(),
        }
    }

    /// Says for each class whether it has several states.
    fn begin_round(&mut self) -> Vec<bool> {
        self.round += 1;
        self.parts.clear();
        self.moved.clear();
        std::mem::replace(&mut self.is_shared, vec![false; self.known.len()])
    }

    fn split(&mut self, members: &mut [Member]) {
        limits::spend(members.len());
        for members in members.chunks_mut(PREFETCHED) {
            let touch = |member: &Member| self.known[member.class.index()].round;
            black_box(members.iter().map(touch).fold(0, |any, word| any ^ word));
            for member in members {
                let first = Class {
                    signature: member.signature,
                    round: self.round,
                };
                let class = &mut self.known[member.class.index()];
                if class.round != self.round {
                    *class = first;
                } else if class.signature == member.signature {
                    self.is_shared[member.class.index()] = true;
                } else {
                    member.class = self.part_for(member, first);
                    self.moved.push((member.state, member.class));
                }
            }
        }
    }

    /// The new class of a state that differs from the first of its class. It begins as `first`.
    #[inline]
    fn part_for(&mut self, member: &Member, first: Class) -> StateId {
        let half = (mix(member.signature, member.class.index() as u64) >> u32::BITS) as u32;
        let fresh = StateId::new(self.known.len());
        let is_same = |&(other, whole, part): &(u32, StateId, StateId)| {
            (other, whole) == (half, member.class)
                && self.known[part.index()].signature == member.signature
        };
        limits::reserve_entry(&self.parts);
        let entry = (self.parts).entry(spread(half), is_same, |&(other, ..)| spread(other));
        let part = entry.or_insert((half, member.class, fresh)).get().2;
        if part == fresh {
            self.known.push(first);
            self.is_shared.push(false);
        } else {
            self.is_shared[part.index()] = true;
        }
        part
    }
}
