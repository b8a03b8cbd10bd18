//! The last rounds of partition refinement, in which few states still change their class.
//!
//! Only the predecessors of states that moved are hashed again. The largest part of a block keeps
//! its number, so a state moves at most log n times (Hopcroft 1971).

use super::partition::signature;
use crate::automaton::trim::Predecessors;
use crate::automaton::{Network, StateId, limits};

/// Refines `classes`, which are numbered below `count`, until they are stable, and gives their new
/// count. `unsettled` are the states that share their class, and `moved` have just changed theirs.
pub(super) fn settle(
    network: &Network,
    (classes, count): (&mut [StateId], usize),
    unsettled: &[StateId],
    moved: Vec<StateId>,
    seed: u64,
) -> usize {
    let predecessors = Predecessors::new(network, unsettled.iter().copied());
    let mut partition = Partition::new(classes, count, unsettled, moved);
    let (mut touched, mut touched_blocks) = (Vec::new(), Vec::new());
    while !partition.moved.is_empty() {
        while let Some(state) = partition.moved.pop() {
            limits::checkpoint();
            for &source in predecessors.of(state) {
                partition.touch(source, &mut touched, &mut touched_blocks);
            }
            // The predecessors leave out loops.
            if network.arcs(state).iter().any(|arc| arc.target == state) {
                partition.touch(state, &mut touched, &mut touched_blocks);
            }
        }
        for state in touched.drain(..) {
            limits::checkpoint();
            partition.signatures[state.index()] =
                signature(network, partition.classes, state, seed);
        }
        for index in touched_blocks.drain(..) {
            partition.split(index);
        }
    }
    partition.blocks.len()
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
    classes: &'a mut [StateId],
    /// The unsettled states, block by block. The block of a class with one state may be empty.
    elements: Vec<StateId>,
    positions: Vec<u32>,
    blocks: Vec<Block>,
    signatures: Vec<u64>,
    /// The states whose block number changed in this round.
    moved: Vec<StateId>,
    sorted: Vec<(u64, StateId)>,
}

impl<'a> Partition<'a> {
    fn new(
        classes: &'a mut [StateId],
        count: usize,
        unsettled: &[StateId],
        moved: Vec<StateId>,
    ) -> Self {
        let empty = Block {
            start: 0,
            end: 0,
            touched: 0,
        };
        let mut blocks = limits::table(empty, count);
        for state in unsettled {
            blocks[classes[state.index()].index()].end += 1;
        }
        let mut total = 0;
        for block in &mut blocks {
            block.start = total;
            total += std::mem::replace(&mut block.end, total);
        }
        let mut elements = limits::table(StateId::NONE, unsettled.len());
        let mut positions = limits::table(0, classes.len());
        for &state in unsettled {
            let end = &mut blocks[classes[state.index()].index()].end;
            (elements[*end as usize], positions[state.index()]) = (state, *end);
            *end += 1;
        }
        Partition {
            signatures: limits::table(0, classes.len()),
            classes,
            elements,
            positions,
            blocks,
            moved,
            sorted: Vec::new(),
        }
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
        if block.len() <= 1 || position >= block.end - block.touched {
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
}
