//! Reads the results off a lattice depth first: the fast path, which serves almost every word.
//!
//! Each place is walked once. What the paths from it wrote is already in the results, so on
//! reaching it again the walk copies the ends of those results after its own beginning. Near
//! the end of a word, the same is done with the [endings](super::endings) of earlier words.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::Results;
use super::endings::{Endings, Key};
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

/// A junction whose paths are still being walked.
#[derive(Clone, Copy, Debug)]
struct Open {
    junction: u32,
    /// The number of edges that were pending before it.
    pending: u32,
    /// Set if its endings are to be remembered.
    key: Option<Key>,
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
    /// The junctions on the current path.
    open: Vec<Open>,
    endings: Endings,
}

impl Walk {
    /// Adds the output of every path to `results`, and says whether there is one. Gives up, with
    /// only some added, at a cycle, or far more paths than results, or more than can be held.
    pub fn collect(&mut self, lattice: &mut Lattice, results: &mut Results) -> Option<bool> {
        self.reset();
        let machine = lattice.machine;
        let mut place = Place::START;
        let mut is_only_way = true;
        let remembers = self.endings.begin_word();
        loop {
            if !machine.states[place.state()].is_junction()
                || match lattice.key(place).filter(|_| remembers) {
                    Some(key) => {
                        !self.recall(key, results)?
                            && self.is_first_visit(place, Some(key), results)?
                    }
                    None => is_only_way || self.is_first_visit(place, None, results)?,
                }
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
            while let Some(open) =
                (self.open).pop_if(|open| open.pending as usize == self.pending.len())
            {
                let junction = &mut self.junctions[open.junction as usize];
                junction.end = Some(self.paths.len() as u32);
                if let Some(key) = open.key {
                    let ending = |&path: &u32| &results.get(path)[junction.written as usize..];
                    let paths = &self.paths[junction.first as usize..];
                    self.endings.insert(key, paths.iter().map(ending));
                }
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
    fn is_first_visit(
        &mut self,
        place: Place,
        key: Option<Key>,
        results: &mut Results,
    ) -> Option<bool> {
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
                self.open.push(Open {
                    junction: number,
                    pending: self.pending.len() as u32,
                    key,
                });
                limits::checkpoint();
                return Some(true);
            }
        };
        for path in first..end? {
            let model = self.paths[path as usize];
            self.paths
                .push(results.insert_with_end(&self.output, model, written as usize)?);
        }
        self.is_worthwhile(results).then_some(false)
    }

    /// Adds the paths from a place whose endings are remembered, and says whether they are.
    #[inline]
    fn recall(&mut self, key: Key, results: &mut Results) -> Option<bool> {
        let Some(endings) = self.endings.get(key) else {
            return Some(false);
        };
        for ending in endings {
            self.paths
                .push(results.insert_joined(&self.output, ending)?);
        }
        self.is_worthwhile(results).then_some(true)
    }

    fn is_worthwhile(&self, results: &Results) -> bool {
        self.paths.len() <= REPEAT_FACTOR * results.len() + REPEAT_ALLOWANCE
    }
}
