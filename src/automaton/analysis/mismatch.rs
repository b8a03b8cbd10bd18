//! Finds the shortest input on which a machine with two output tapes writes different strings.
//!
//! The search is breadth first over states and delays, where a delay is what one output has that
//! the other still lacks. A continuation evens out at most one delay, so if two different delays
//! reach a state, every continuation shows a mismatch for one of them. Each state is therefore
//! visited at most twice, and the machine need be neither built nor trimmed.

use std::collections::hash_map::Entry;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::witness::word_of;
use super::{Delay, Word};
use crate::automaton::{Symbol, limits};

/// One move: what it reads, and what it writes on each tape. Any of them may be epsilon.
pub(super) type Move = [Symbol; 3];

/// What must agree between the two tapes.
#[derive(Clone, Copy)]
pub(super) enum Compared {
    Strings,
    Lengths,
}

impl Compared {
    fn view(self, symbol: Symbol) -> Symbol {
        match self {
            Compared::Lengths if symbol != Symbol::EPSILON => Symbol::UNKNOWN,
            _ => symbol,
        }
    }
}

struct Visit<S> {
    state: S,
    /// `None` once the tapes differ for good.
    delay: Option<Delay>,
    /// The visit before this one, and the move from it.
    origin: Option<(usize, Move)>,
}

struct Search<S> {
    compared: Compared,
    visits: Vec<Visit<S>>,
    /// The only visit to each state so far; `None` after the second.
    seen: FxHashMap<S, Option<usize>>,
}

impl<S: Copy + Eq + Hash> Search<S> {
    fn admit(&mut self, state: S, origin: Option<(usize, Move)>) {
        let seen = self.seen.entry(state);
        if matches!(&seen, Entry::Occupied(first) if first.get().is_none()) {
            return;
        }
        let delay = match origin {
            None => Some(Delay::default()),
            Some((from, [_, left, right])) => {
                let (left, right) = (self.compared.view(left), self.compared.view(right));
                let before = self.visits[from].delay.as_ref();
                before.and_then(|delay| delay.while_reconcilable(left, right))
            }
        };
        match seen {
            Entry::Vacant(entry) => {
                entry.insert(Some(self.visits.len()));
            }
            Entry::Occupied(mut first) => {
                if first
                    .get()
                    .is_some_and(|visit| self.visits[visit].delay == delay)
                {
                    return;
                }
                first.insert(None);
            }
        }
        self.visits.push(Visit {
            state,
            delay,
            origin,
        });
    }

    fn tapes(&self, visit: usize) -> [Word; 3] {
        let origins = std::iter::successors(self.visits[visit].origin, |(from, _)| {
            self.visits[*from].origin
        });
        let moves: Vec<Move> = origins.map(|(_, step)| step).collect();
        [0, 1, 2].map(|tape| word_of(moves.iter().rev().map(|step| step[tape])))
    }
}

/// The input and both outputs. `expand` lists the moves of a state and says whether it is final.
pub(super) fn shortest_mismatch<S: Copy + Eq + Hash>(
    start: S,
    compared: Compared,
    expand: impl Fn(S, &mut dyn FnMut(Move, S)) -> bool,
) -> Option<[Word; 3]> {
    let mut search = Search {
        compared,
        visits: Vec::new(),
        seen: FxHashMap::default(),
    };
    search.admit(start, None);
    // Moves that read a symbol wait until every shorter input has been dealt with.
    let mut waiting = Vec::new();
    let mut current = 0;
    while let Some(visit) = search.visits.get(current) {
        limits::checkpoint();
        let agree = visit.delay.as_ref().is_some_and(Delay::is_empty);
        let is_final = expand(visit.state, &mut |step, target| match step[0] {
            Symbol::EPSILON => search.admit(target, Some((current, step))),
            _ => waiting.push((target, current, step)),
        });
        if is_final && !agree {
            return Some(search.tapes(current));
        }
        current += 1;
        if current == search.visits.len() {
            for (target, from, step) in waiting.drain(..) {
                search.admit(target, Some((from, step)));
            }
        }
    }
    None
}
