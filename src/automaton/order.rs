//! Topological order, and what follows from it.

use super::{Network, Rows, StateId, limits};

/// Reading this many arcs takes well under a millisecond.
const ARCS_BETWEEN_CHECKS: usize = 1 << 13;

/// How many paths a network has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PathCount {
    /// Exactly this many.
    Finite(u64),
    /// Finitely many, but more than `i64::MAX`.
    Overflow,
    /// Infinitely many.
    Cyclic,
}

impl Network {
    /// The states that no cycle leads to, each before the targets of its arcs. These are all the
    /// states exactly when the network is acyclic.
    pub fn acyclic_prefix(&self) -> Vec<StateId> {
        self.acyclic_layers().0
    }

    /// The [`Network::acyclic_prefix`] by Kahn's method (1962), and where each of its layers starts.
    /// Arcs lead only from a layer to later ones, or out of the prefix.
    pub(super) fn acyclic_layers(&self) -> (Vec<StateId>, Vec<u32>) {
        let mut waiting = limits::table(0u32, self.state_count());
        for arcs in self.all_arcs().chunks(ARCS_BETWEEN_CHECKS) {
            limits::spend(arcs.len());
            arcs.iter().for_each(|arc| waiting[arc.target.index()] += 1);
        }
        let mut order: Vec<StateId> = self
            .states()
            .filter(|state| waiting[state.index()] == 0)
            .collect();
        let (mut layers, mut start) = (Vec::new(), 0);
        while start < order.len() {
            layers.push(start as u32);
            for next in std::mem::replace(&mut start, order.len())..order.len() {
                limits::checkpoint();
                for arc in self.arcs(order[next]) {
                    waiting[arc.target.index()] -= 1;
                    if waiting[arc.target.index()] == 0 {
                        order.push(arc.target);
                    }
                }
            }
        }
        (order, layers)
    }

    /// Whether no state can be reached from itself.
    pub fn is_acyclic(&self) -> bool {
        self.acyclic_prefix().len() == self.state_count()
    }

    /// The number of paths from the start to a final state.
    pub fn path_count(&self) -> PathCount {
        *self.cached_path_count().get_or_init(|| self.count_paths())
    }

    fn count_paths(&self) -> PathCount {
        let network = self.trim();
        let order = network.acyclic_prefix();
        if order.len() < network.state_count() {
            return PathCount::Cyclic;
        }
        count_backwards(network.rows(), order.into_iter().rev(), StateId::START)
    }
}

/// The number of paths from `start`, given every state after the targets of its arcs.
pub(super) fn count_backwards(
    rows: &Rows,
    order: impl Iterator<Item = StateId>,
    start: StateId,
) -> PathCount {
    let mut paths = limits::table(0u64, rows.state_count());
    for state in order {
        let onward = rows.arcs(state).iter().map(|arc| paths[arc.target.index()]);
        paths[state.index()] = onward.fold(u64::from(rows.is_final(state)), u64::saturating_add);
    }
    match paths[start.index()] {
        count if count > i64::MAX as u64 => PathCount::Overflow,
        count => PathCount::Finite(count),
    }
}
