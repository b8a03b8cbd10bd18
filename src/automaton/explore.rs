//! Builds the reachable part of a machine that is given by its transition function.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::register::spread;
use super::{Network, Rows, StateId, Symbol, Transition, limits};

/// Receives the arcs of the state being explored.
pub struct Successors<K> {
    keys: Vec<K>,
    /// The number of each key, with half of its hash so that growing and most misses read no keys.
    numbers: HashTable<(u32, StateId)>,
    rows: Rows,
}

impl<K: Hash + Eq> Successors<K> {
    /// Adds an arc to the state that `next` stands for.
    #[inline]
    pub fn arc(&mut self, upper: Symbol, lower: Symbol, next: K) {
        let target = self.state(next);
        self.arc_to(upper, lower, target);
    }

    /// The state that `key` stands for, for many arcs that share a target.
    #[inline]
    pub fn state(&mut self, key: K) -> StateId {
        let hash = FxBuildHasher.hash_one(&key);
        let half = (hash ^ hash >> u32::BITS) as u32;
        let fresh = StateId::new(self.keys.len());
        limits::reserve_entry(&self.numbers);
        let entry = self.numbers.entry(
            spread(half),
            |&(other, state)| other == half && self.keys[state.index()] == key,
            |&(other, _)| spread(other),
        );
        let state = entry.or_insert((half, fresh)).get().1;
        if state == fresh {
            self.keys.push(key);
        }
        state
    }

    /// Adds an arc to a state that [`Successors::state`] gave.
    #[inline]
    pub fn arc_to(&mut self, upper: Symbol, lower: Symbol, target: StateId) {
        self.rows.push(Transition::new(upper, lower, target));
    }
}

/// Calls `visit` once for each key reachable from `start`; it adds that state's arcs and says
/// whether the state is final. The result is not minimized. Its sigma is `sigma` together with
/// the symbols on its arcs.
pub fn explore<K: Hash + Eq + Clone>(
    sigma: &[Symbol],
    start: K,
    visit: impl FnMut(&K, &mut Successors<K>) -> bool,
) -> Network {
    explore_within(sigma, start, usize::MAX, visit).expect("no network has `usize::MAX` states")
}

/// As [`explore`], giving up once it has met more than `most_states` states.
pub fn explore_within<K: Hash + Eq + Clone>(
    sigma: &[Symbol],
    start: K,
    most_states: usize,
    mut visit: impl FnMut(&K, &mut Successors<K>) -> bool,
) -> Option<Network> {
    let mut out = Successors {
        keys: Vec::new(),
        numbers: HashTable::new(),
        rows: Rows::default(),
    };
    out.state(start);
    while let Some(key) = out.keys.get(out.rows.state_count()).cloned() {
        if out.keys.len() > most_states {
            return None;
        }
        let is_final = visit(&key, &mut out);
        out.rows.end_state(is_final);
    }
    Some(out.rows.finish(sigma.iter().copied()))
}
