//! Builds the reachable part of a machine that is given by its transition function.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Network, Rows, StateId, Symbol, Transition, limits};

/// Receives the arcs of the state being explored.
pub struct Successors<K> {
    keys: IndexSet<K, FxBuildHasher>,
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
        limits::reserve_member(&self.keys);
        StateId::new(self.keys.insert_full(key).0)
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
    mut visit: impl FnMut(&K, &mut Successors<K>) -> bool,
) -> Network {
    let mut out = Successors {
        keys: IndexSet::default(),
        rows: Rows::default(),
    };
    out.state(start);
    while let Some(key) = out.keys.get_index(out.rows.state_count()).cloned() {
        let is_final = visit(&key, &mut out);
        out.rows.end_state(is_final);
    }
    out.rows.finish(sigma.iter().copied())
}
