//! The full rounds of partition refinement (Moore 1956), shared among threads.
//!
//! States are known here by their positions in the list that is refined, and a class by the
//! position of its first state. Those that differ from that state are dealt out by their hashes
//! into shards, each small enough to be grouped within the processor's cache.

use std::collections::hash_map::Entry;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rustc_hash::FxHashMap;

use super::partition::{fan_out, in_tasks, signature, task_size};
use crate::automaton::builder::PREFETCHED;
use crate::automaton::register::mix;
use crate::automaton::{Network, StateId, limits};

/// A shard is for about this many unsettled states. Tests have a low bound, so that they pass it.
const STATES_OF_SHARD: usize = if cfg!(test) { 1 << 3 } else { 1 << 15 };
/// Every task has a part in every shard, and too many parts would be too short.
const MOST_SHARDS: usize = 1 << 10;
const MOST_TASKS: usize = 1 << 7;

/// A state that leaves its class.
#[derive(Clone, Copy, Default)]
struct Mover {
    hash: u64,
    position: u32,
    new_class: u32,
}

/// The work on a range of positions.
struct Task {
    start: usize,
    /// Those that share their class.
    unsettled: Vec<u32>,
    /// Shard after shard, each in the order of the positions.
    movers: Vec<Mover>,
    shard_ends: Vec<usize>,
}

pub(super) struct Rounds<'a> {
    network: &'a Network,
    states: &'a [StateId],
    task_size: usize,
    tasks: Vec<Task>,
    /// Of each state's class and signature.
    hashes: Vec<u64>,
    /// For each class, whether the last round left more than one state in it.
    is_shared: Vec<AtomicBool>,
}

impl<'a> Rounds<'a> {
    pub(super) fn new(network: &'a Network, states: &'a [StateId]) -> Self {
        let count = states.len();
        limits::reserve(count * (size_of::<Mover>() + size_of::<u32>()));
        let task_size = task_size(network).max(count.div_ceil(MOST_TASKS));
        let task = |start: usize| Task {
            start,
            unsettled: (start as u32..count.min(start + task_size) as u32).collect(),
            movers: Vec::new(),
            shard_ends: Vec::new(),
        };
        Rounds {
            network,
            states,
            task_size,
            tasks: (0..count).step_by(task_size).map(task).collect(),
            hashes: limits::table(0, count),
            is_shared: states.iter().map(|_| AtomicBool::new(true)).collect(),
        }
    }

    /// How many states the last round looked at.
    pub(super) fn unsettled_count(&self) -> usize {
        self.tasks.iter().map(|task| task.unsettled.len()).sum()
    }

    /// Splits each class by the signatures of its states, and says how many states have moved.
    pub(super) fn split(&mut self, classes: &mut [StateId], seed: u64) -> usize {
        self.hash_shared(classes, seed);
        let shards = (self.unsettled_count() / STATES_OF_SHARD).clamp(1, MOST_SHARDS);
        self.deal_out(classes, shards);
        self.group(shards);
        for task in &self.tasks {
            limits::spend(task.movers.len());
            for mover in &task.movers {
                let state = self.states[mover.position as usize];
                classes[state.index()] = StateId::new(mover.new_class as usize);
            }
        }
        self.tasks.iter().map(|task| task.movers.len()).sum()
    }

    /// The states that share their class, and those that the last round moved.
    pub(super) fn into_unsettled_and_moved(self, classes: &[StateId]) -> [Vec<StateId>; 2] {
        let state = |position: u32| self.states[position as usize];
        let is_shared =
            |state: &StateId| self.is_shared[classes[state.index()].index()].load(Relaxed);
        let unsettled = self.tasks.iter().flat_map(|task| &task.unsettled);
        let movers = self.tasks.iter().flat_map(|task| &task.movers);
        [
            unsettled.copied().map(state).filter(is_shared).collect(),
            movers.map(|mover| state(mover.position)).collect(),
        ]
    }

    /// Drops the states that are alone in their classes, and hashes the others.
    fn hash_shared(&mut self, classes: &[StateId], seed: u64) {
        let (network, count) = (self.network, self.unsettled_count());
        let fan_out = fan_out(network);
        let parts =
            (self.hashes.chunks_mut(self.task_size)).zip(self.is_shared.chunks_mut(self.task_size));
        let tasks = self.tasks.iter_mut().zip(parts);
        in_tasks(network, tasks, count, |(task, (hashes, is_shared))| {
            let (start, states) = (task.start, self.states);
            keep(&mut task.unsettled, |position| {
                let class = classes[states[position].index()];
                std::mem::take(is_shared[position - start].get_mut()) | (class.index() != position)
            });
            for batch in task.unsettled.chunks(PREFETCHED) {
                limits::spend(batch.len() * fan_out);
                for &position in batch {
                    let state = states[position as usize];
                    let class = classes[state.index()].index() as u64;
                    hashes[position as usize - start] =
                        mix(signature(network, classes, state, seed), class);
                }
            }
        });
    }

    /// Lists the states that differ from the first of their class.
    fn deal_out(&mut self, classes: &[StateId], shards: usize) {
        let shard_of = |hash: u64| (((hash >> u32::BITS) * shards as u64) >> u32::BITS) as usize;
        let count = self.unsettled_count();
        in_tasks(self.network, self.tasks.iter_mut(), count, |task| {
            limits::spend(task.unsettled.len());
            let mut moving = task.unsettled.clone();
            keep(&mut moving, |position| {
                let class = classes[self.states[position].index()].index();
                let stays = self.hashes[position] == self.hashes[class];
                mark(&self.is_shared[class], stays & (class != position));
                !stays
            });
            let ends = &mut task.shard_ends;
            ends.clear();
            ends.resize(shards, 0);
            for &position in &moving {
                ends[shard_of(self.hashes[position as usize])] += 1;
            }
            let mut total = 0;
            for end in ends.iter_mut() {
                total += std::mem::replace(end, total);
            }
            task.movers.resize(total, Mover::default());
            for position in moving {
                let hash = self.hashes[position as usize];
                let end = &mut ends[shard_of(hash)];
                task.movers[*end] = Mover {
                    hash,
                    position,
                    new_class: position,
                };
                *end += 1;
            }
        });
    }

    /// Puts each mover in the class of the first one with its hash.
    fn group(&mut self, shards: usize) {
        let count = self.tasks.iter().map(|task| task.movers.len()).sum();
        let mut parts: Vec<Vec<&mut [Mover]>> = (0..shards).map(|_| Vec::new()).collect();
        for task in &mut self.tasks {
            let (mut rest, mut start) = (&mut task.movers[..], 0);
            for (parts, &end) in parts.iter_mut().zip(&task.shard_ends) {
                parts.extend(rest.split_off_mut(..end - std::mem::replace(&mut start, end)));
            }
        }
        in_tasks(self.network, parts.into_iter(), count, |parts| {
            let count: usize = parts.iter().map(|part| part.len()).sum();
            limits::spend(count);
            let mut firsts = FxHashMap::default();
            firsts.reserve(count.min(STATES_OF_SHARD));
            for mover in parts.into_iter().flatten() {
                match firsts.entry(mover.hash) {
                    Entry::Vacant(slot) => _ = slot.insert(mover.position),
                    Entry::Occupied(first) => {
                        mover.new_class = *first.get();
                        mark(&self.is_shared[mover.new_class as usize], true);
                    }
                }
            }
        });
    }
}

/// As `Vec::retain`, but with no branch to mispredict, so that its cache misses overlap.
#[inline]
fn keep(positions: &mut Vec<u32>, mut is_kept: impl FnMut(usize) -> bool) {
    let (slice, mut kept) = (&mut positions[..], 0);
    for index in 0..slice.len() {
        slice[kept] = slice[index];
        kept += usize::from(is_kept(slice[kept] as usize));
    }
    positions.truncate(kept);
}

/// Sets a flag if `is_due`. Writing only once spares threads from passing its cache line around.
#[inline]
fn mark(flag: &AtomicBool, is_due: bool) {
    if is_due & !flag.load(Relaxed) {
        flag.store(true, Relaxed);
    }
}
