//! What each state of an operand can put on the shared tape next.
//!
//! A pair of states whose sets do not meet is dead, and is never made. That is where most of a
//! rule's wrong guesses about its right context end.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::index::{Column, Columns};
use smallvec::SmallVec;

use crate::automaton::{Network, StateId, Symbol, Transition, limits};

/// A set of columns, folded into a word; the lowest bit stands for the end of the tape.
pub(super) type Next = u64;

const END: Next = 1;
const ANYTHING: Next = Next::MAX;

#[inline]
fn bit(column: Column) -> Next {
    2 << (column.index() % (Next::BITS as usize - 1))
}

/// The sets of one operand, worked out as they are asked for. The shared tape is the operand's
/// lower side if `LOWER`, and its upper side otherwise.
pub(super) struct Lookahead<'a, const LOWER: bool> {
    network: &'a Network,
    columns: &'a Columns,
    /// Zero until known. Threads that work out the same set at once store the same value.
    sets: Vec<AtomicU64>,
}

impl<'a, const LOWER: bool> Lookahead<'a, LOWER> {
    pub(super) fn new(network: &'a Network, columns: &'a Columns) -> Self {
        limits::reserve(network.state_count() * size_of::<Next>());
        Lookahead {
            network,
            columns,
            sets: network.states().map(|_| AtomicU64::new(0)).collect(),
        }
    }

    #[inline]
    fn column(&self, arc: &Transition) -> Column {
        let shared: Symbol = if LOWER { arc.lower } else { arc.upper };
        self.columns.of(shared)
    }

    #[inline]
    fn end(&self, state: StateId) -> Next {
        if self.network.is_final(state) { END } else { 0 }
    }

    /// What can come next without a silent move, and whether the state has such a move.
    pub(super) fn at_once(&self, state: StateId) -> (Next, bool) {
        self.network
            .arcs(state)
            .iter()
            .fold((self.end(state), false), |(next, silent), arc| {
                match self.column(arc) {
                    Column::SILENT => (next, true),
                    column => (next | bit(column), silent),
                }
            })
    }

    /// Reads what is known about a state, which brings it into the cache.
    #[inline]
    pub(super) fn touch(&self, state: StateId) -> usize {
        self.sets[state.index()].load(Relaxed) as usize
    }

    /// What can come next, after any silent moves.
    #[inline]
    pub(super) fn eventually(&self, state: StateId) -> Next {
        match self.sets[state.index()].load(Relaxed) {
            0 => self.work_out(state),
            next => next,
        }
    }

    /// Follows silent arcs depth first. A cycle of them, loops apart, rules nothing out.
    fn work_out(&self, root: StateId) -> Next {
        // The states on the way, each with what is left of its arcs and its set so far.
        let mut path: SmallVec<[(StateId, &[Transition], Next); 8]> = SmallVec::new();
        let enter = |state| (state, self.network.arcs(state), self.end(state));
        let (mut state, mut arcs, mut next) = enter(root);
        loop {
            while let ([arc, rest @ ..], false) = (arcs, next == ANYTHING) {
                arcs = rest;
                match self.column(arc) {
                    Column::SILENT if arc.target == state => {}
                    Column::SILENT => match self.sets[arc.target.index()].load(Relaxed) {
                        // The search goes round a cycle the same way each time, so it comes to a
                        // state that is half way back along its path (Floyd's method).
                        0 if path
                            .get(path.len() / 2)
                            .is_some_and(|back| back.0 == arc.target) =>
                        {
                            next = ANYTHING;
                        }
                        0 => {
                            path.push((state, arcs, next));
                            (state, arcs, next) = enter(arc.target);
                        }
                        known => next |= known,
                    },
                    column => next |= bit(column),
                }
            }
            // Too large a set is always safe, and an empty one would read as unknown.
            let found = if next == 0 { END } else { next };
            self.sets[state.index()].store(found, Relaxed);
            let Some(caller) = path.pop() else {
                return found;
            };
            (state, arcs, next) = (caller.0, caller.1, caller.2 | found);
        }
    }
}
