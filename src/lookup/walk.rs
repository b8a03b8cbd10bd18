//! Reads the results off a lattice depth first: the fast path, which serves almost every word.
//!
//! Each place is walked once. What the paths from it wrote is already in the results, so on
//! reaching it again the walk copies the ends of those results after its own beginning.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::Results;
use super::lattice::{Lattice, Place};
use super::results::KEPT_CAPACITY;
use crate::automaton::limits;

/// The walk gives up once paths outnumber results by this factor, plus this allowance.
const REPEAT_FACTOR: usize = 8;
const REPEAT_ALLOWANCE: usize = 1024;

/// An edge still to be followed.
#[derive(Clone, Copy, Debug)]
struct Pending {
    label: u32,
    target: Place,
    /// The length of the output before it.
    written: u32,
}

/// The first visit to a place where paths can meet.
#[derive(Clone, Copy, Debug)]
struct Junction {
    /// The paths from it are `paths[first..end]`, less the bytes that were written before it.
    first: u32,
    end: Option<u32>,
    written: u32,
}

/// The memory of a walk.
#[derive(Debug, Default)]
pub(super) struct Walk {
    pending: Vec<Pending>,
    output: Vec<u8>,
    /// For each path found, the number of its result.
    paths: Vec<u32>,
    junctions: Vec<Junction>,
    numbers: FxHashMap<Place, u32>,
    /// The junctions on the current path, each with the number of edges pending before it.
    open: Vec<(u32, u32)>,
}

impl Walk {
    /// Adds the output of every path to `results`, and says whether there is one. Gives up, with
    /// only some added, at a cycle, or far more paths than results, or more than can be held.
    pub fn collect(&mut self, lattice: &mut Lattice, results: &mut Results) -> Option<bool> {
        self.reset();
        let machine = lattice.machine;
        let mut place = Place::START;
        let mut is_only_way = true;
        loop {
            if is_only_way
                || !machine.states[place.state()].is_junction
                || self.is_first_visit(place, results)?
            {
                if lattice.accepts(place) {
                    self.paths.push(results.insert(&self.output)?);
                }
                let written = self.output.len() as u32;
                lattice.edges(place, |label, target| {
                    self.pending.push(Pending {
                        label,
                        target,
                        written,
                    })
                });
            }
            while let Some((junction, _)) = self
                .open
                .pop_if(|(_, before)| *before as usize == self.pending.len())
            {
                self.junctions[junction as usize].end = Some(self.paths.len() as u32);
            }
            let Some(Pending {
                label,
                target,
                written,
            }) = self.pending.pop()
            else {
                return Some(!self.paths.is_empty());
            };
            let label = &machine.labels.all[label as usize];
            self.output.truncate(written as usize);
            if label.echoes {
                self.output
                    .extend_from_slice(lattice.last_read(target).as_bytes());
            }
            label.write(&mut self.output);
            place = target;
            // With nothing pending no other path can come here, and a cycle would read nothing.
            is_only_way = self.pending.is_empty() && label.reads != 0;
        }
    }

    fn reset(&mut self) {
        self.pending.clear();
        self.output.clear();
        self.paths.clear();
        self.junctions.clear();
        self.open.clear();
        if self.numbers.capacity() > KEPT_CAPACITY {
            self.numbers = FxHashMap::default();
        }
        self.numbers.clear();
    }

    /// Opens a junction, or else adds the paths that go on from it as they did the first time.
    #[inline]
    fn is_first_visit(&mut self, place: Place, results: &mut Results) -> Option<bool> {
        let Junction {
            first,
            end,
            written,
        } = match self.numbers.entry(place) {
            Entry::Occupied(known) => self.junctions[*known.get() as usize],
            Entry::Vacant(slot) => {
                let number = *slot.insert(self.junctions.len() as u32);
                let (first, written) = (self.paths.len() as u32, self.output.len() as u32);
                self.junctions.push(Junction {
                    first,
                    end: None,
                    written,
                });
                self.open.push((number, self.pending.len() as u32));
                if number % 256 == 255 {
                    limits::checkpoint();
                }
                return Some(true);
            }
        };
        for path in first..end? {
            let model = self.paths[path as usize];
            self.paths
                .push(results.insert_with_end(&self.output, model, written as usize)?);
        }
        (self.paths.len() <= REPEAT_FACTOR * results.len() + REPEAT_ALLOWANCE).then_some(false)
    }
}
