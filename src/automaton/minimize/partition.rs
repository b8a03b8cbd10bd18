//! Partition refinement for partial deterministic automata.
//!
//! Blocks are split by a hash of each state's arcs (Moore 1956), which reads the arcs in order and
//! needs no reversed copy. Once few states still move, only their predecessors are hashed again;
//! the largest part of a block keeps its number, so a state moves at most log n times (Hopcroft
//! 1971). The result is checked exactly, so a hash collision costs time but is never wrong.

use crate::automaton::register::mix;
use crate::automaton::trim::Predecessors;
use crate::automaton::{Network, StateId, limits, threads};

/// Hashing this many arcs is worth sharing among threads.
const PARALLEL_ARCS: usize = 1 << 18;
/// A thread hashes this many states at a time.
const STATES_OF_TASK: usize = 1 << 11;

/// Numbers the classes of equivalent `states` in `classes`, and returns one state of each class.
/// Every other state must be dead or out of their reach, and have the class `NONE`.
pub(super) fn equivalence_classes(
    network: &Network,
    states: Vec<StateId>,
    classes: &mut [StateId],
) -> Vec<StateId> {
    if states.is_empty() {
        return Vec::new();
    }
    let mut partition = Partition::new(network, states, classes);
    loop {
        partition.refine();
        if partition.is_stable() {
            return partition
                .blocks
                .iter()
                .map(|block| partition.elements[block.start as usize])
                .collect();
        }
        partition.seed = mix(partition.seed, 1);
    }
}

/// A range of `Partition::elements`, whose last `touched` states are to be hashed again.
#[derive(Clone, Copy)]
struct Block {
    start: u32,
    end: u32,
    touched: u32,
}

impl Block {
    fn len(self) -> u32 {
        self.end - self.start
    }
}

struct Partition<'a> {
    network: &'a Network,
    classes: &'a mut [StateId],
    elements: Vec<StateId>,
    positions: Vec<u32>,
    blocks: Vec<Block>,
    signatures: Vec<u64>,
    seed: u64,
    /// The states whose block number changed in this round.
    moved: Vec<StateId>,
    sorted: Vec<(u64, StateId)>,
}

impl<'a> Partition<'a> {
    fn new(network: &'a Network, elements: Vec<StateId>, classes: &'a mut [StateId]) -> Self {
        let mut positions = limits::table(0, network.state_count());
        for (position, state) in elements.iter().enumerate() {
            classes[state.index()] = StateId::new(0);
            positions[state.index()] = position as u32;
        }
        let blocks = vec![Block {
            start: 0,
            end: elements.len() as u32,
            touched: 0,
        }];
        let signatures = limits::table(0, network.state_count());
        Partition {
            network,
            classes,
            elements,
            positions,
            blocks,
            signatures,
            seed: 0,
            moved: Vec::new(),
            sorted: Vec::new(),
        }
    }

    fn refine(&mut self) {
        let network = self.network;
        let mut unsettled: Vec<StateId> = network
            .states()
            .filter(|&state| self.can_split(state))
            .collect();
        let mut touched_blocks: Vec<usize> = Vec::new();
        for round in 0.. {
            self.hash(&unsettled);
            self.moved.clear();
            for index in 0..self.blocks.len() {
                if self.blocks[index].len() > 1 {
                    self.blocks[index].touched = self.blocks[index].len();
                    self.split(index);
                }
            }
            if self.moved.is_empty() {
                return;
            }
            unsettled.retain(|&state| self.can_split(state));
            if round >= 2 && self.moved.len() * 16 < unsettled.len().max(self.blocks.len() / 4) {
                break;
            }
        }
        let predecessors = Predecessors::new(network, unsettled.iter().copied());
        let mut touched = unsettled;
        while !self.moved.is_empty() {
            touched.clear();
            while let Some(state) = self.moved.pop() {
                for &source in predecessors.of(state) {
                    self.touch(source, &mut touched, &mut touched_blocks);
                }
                // The predecessors leave out loops.
                if network.arcs(state).iter().any(|arc| arc.target == state) {
                    self.touch(state, &mut touched, &mut touched_blocks);
                }
            }
            self.hash(&touched);
            for index in touched_blocks.drain(..) {
                self.split(index);
            }
        }
    }

    fn can_split(&self, state: StateId) -> bool {
        self.blocks
            .get(self.classes[state.index()].index())
            .is_some_and(|block| block.len() > 1)
    }

    /// Moves `state` to the touched end of its block.
    #[inline]
    fn touch(
        &mut self,
        state: StateId,
        touched: &mut Vec<StateId>,
        touched_blocks: &mut Vec<usize>,
    ) {
        let index = self.classes[state.index()].index();
        let block = &mut self.blocks[index];
        let position = self.positions[state.index()];
        if block.len() == 1 || position >= block.end - block.touched {
            return;
        }
        if block.touched == 0 {
            touched_blocks.push(index);
        }
        block.touched += 1;
        let slot = block.end - block.touched;
        self.elements.swap(position as usize, slot as usize);
        self.positions[self.elements[position as usize].index()] = position;
        self.positions[state.index()] = slot;
        touched.push(state);
    }

    fn hash(&mut self, states: &[StateId]) {
        let (network, classes, seed) = (self.network, &*self.classes, self.seed);
        let signature = |state: StateId| {
            network
                .arcs(state)
                .iter()
                .fold(u64::from(network.is_final(state)), |sum, arc| {
                    let class = classes[arc.target.index()];
                    let term = mix(arc.label(), seed ^ class.index() as u64);
                    sum.wrapping_add(if class == StateId::NONE { 0 } else { term })
                })
        };
        if states.len() * (network.arc_count() / network.state_count()).max(1) < PARALLEL_ARCS {
            for &state in states {
                self.signatures[state.index()] = signature(state);
            }
        } else {
            let signatures = threads::map(states.chunks(STATES_OF_TASK), |states| {
                limits::spend(states.len());
                Vec::from_iter(states.iter().map(|&state| signature(state)))
            });
            for (state, signature) in states.iter().zip(signatures.into_iter().flatten()) {
                self.signatures[state.index()] = signature;
            }
        }
    }

    /// Splits a block into its untouched states and the groups of touched ones that hash alike.
    /// A touched state has an arc into a new block, so it differs from every untouched one.
    fn split(&mut self, index: usize) {
        limits::checkpoint();
        let Block {
            start,
            end,
            touched,
        } = self.blocks[index];
        self.blocks[index].touched = 0;
        let first_touched = end - touched;
        let mut sorted = std::mem::take(&mut self.sorted);
        sorted.clear();
        let states = &self.elements[first_touched as usize..end as usize];
        limits::reserve(states.len() * size_of::<(u64, StateId)>());
        sorted.extend(
            states
                .iter()
                .map(|&state| (self.signatures[state.index()], state)),
        );
        if first_touched > start || sorted.iter().any(|entry| entry.0 != sorted[0].0) {
            sorted.sort_unstable_by_key(|entry| entry.0);
            for (position, &(_, state)) in (first_touched..).zip(&sorted) {
                self.elements[position as usize] = state;
                self.positions[state.index()] = position;
            }
            let mut largest = Block {
                start,
                end: first_touched,
                touched: 0,
            };
            let mut position = first_touched;
            for group in sorted.chunk_by(|a, b| a.0 == b.0) {
                let mut part = Block {
                    start: position,
                    end: position + group.len() as u32,
                    touched: 0,
                };
                position = part.end;
                if part.len() > largest.len() {
                    std::mem::swap(&mut part, &mut largest);
                }
                self.add_block(part);
            }
            self.blocks[index] = largest;
        }
        self.sorted = sorted;
    }

    fn add_block(&mut self, block: Block) {
        if block.len() > 0 {
            for &state in &self.elements[block.start as usize..block.end as usize] {
                self.classes[state.index()] = StateId::new(self.blocks.len());
                self.moved.push(state);
            }
            self.blocks.push(block);
        }
    }

    /// Whether the states of each block really have the same arcs.
    fn is_stable(&self) -> bool {
        let network = self.network;
        let arcs = |state: StateId| {
            let classed = network
                .arcs(state)
                .iter()
                .map(|arc| arc.to(self.classes[arc.target.index()]));
            classed.filter(|arc| arc.target != StateId::NONE)
        };
        self.blocks.iter().all(|block| {
            let states = &self.elements[block.start as usize..block.end as usize];
            let first = states[0];
            states[1..].iter().all(|&state| {
                network.is_final(state) == network.is_final(first) && arcs(state).eq(arcs(first))
            })
        })
    }
}
