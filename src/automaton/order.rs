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

    /// Calls `visit` on each state after all its targets, or stops at a cycle and gives false. Most
    /// arcs lead to later states, so a search from the last state back reads the arcs nearly in order.
    fn visit_backwards(&self, mut visit: impl FnMut(StateId)) -> bool {
        #[derive(Clone, Copy, PartialEq)]
        enum Mark {
            Unmet,
            OnPath,
            Visited,
        }
        let mut marks = limits::table(Mark::Unmet, self.state_count());
        let mut path = Vec::new();
        for root in self.states().rev() {
            if marks[root.index()] == Mark::Unmet {
                marks[root.index()] = Mark::OnPath;
                path.push((root, self.arcs(root).iter()));
            }
            while let Some((state, arcs)) = path.last_mut() {
                match arcs.find(|arc| marks[arc.target.index()] != Mark::Visited) {
                    Some(arc) if marks[arc.target.index()] == Mark::OnPath => return false,
                    Some(arc) => {
                        marks[arc.target.index()] = Mark::OnPath;
                        path.push((arc.target, self.arcs(arc.target).iter()));
                    }
                    None => {
                        limits::checkpoint();
                        marks[state.index()] = Mark::Visited;
                        visit(*state);
                        path.pop();
                    }
                }
            }
        }
        true
    }

    /// Whether no state can be reached from itself.
    pub fn is_acyclic(&self) -> bool {
        self.visit_backwards(|_| ())
    }

    /// The number of paths from the start to a final state.
    pub fn path_count(&self) -> PathCount {
        *self.cached_path_count().get_or_init(|| self.count_paths())
    }

    fn count_paths(&self) -> PathCount {
        let network = self.trim();
        let mut counts = PathCounts::of(network.rows());
        if !network.visit_backwards(|state| counts.add(state)) {
            return PathCount::Cyclic;
        }
        counts.from(StateId::START)
    }
}

/// The number of paths from each state.
pub(super) struct PathCounts<'a> {
    rows: &'a Rows,
    paths: Vec<u64>,
}

impl<'a> PathCounts<'a> {
    pub(super) fn of(rows: &'a Rows) -> Self {
        let paths = limits::table(0, rows.state_count());
        PathCounts { rows, paths }
    }

    /// Counts for a state whose targets have been added.
    #[inline]
    pub(super) fn add(&mut self, state: StateId) {
        let onward = (self.rows.arcs(state).iter()).map(|arc| self.paths[arc.target.index()]);
        let own = u64::from(self.rows.is_final(state));
        self.paths[state.index()] = onward.fold(own, u64::saturating_add);
    }

    pub(super) fn from(&self, start: StateId) -> PathCount {
        match self.paths[start.index()] {
            count if count > i64::MAX as u64 => PathCount::Overflow,
            count => PathCount::Finite(count),
        }
    }
}
