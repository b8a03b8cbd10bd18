//! Reachability: removing useless states, and numbering the rest.

use super::{Network, Rows, StateId, limits};

/// For each state, the sources of the arcs that lead to it.
pub(super) struct Predecessors {
    offsets: Vec<u32>,
    sources: Vec<StateId>,
}

impl Predecessors {
    /// Considers only the arcs that leave `sources`.
    pub(super) fn new(network: &Network, sources: impl Iterator<Item = StateId> + Clone) -> Self {
        let mut offsets = limits::table(0u32, network.state_count() + 1);
        for_each_link(network, sources.clone(), |_, target| {
            offsets[target.index()] += 1
        });
        let mut total = 0;
        for offset in &mut offsets {
            total += *offset;
            *offset = total;
        }
        let mut linked = limits::table(StateId::START, total as usize);
        for_each_link(network, sources, |source, target| {
            offsets[target.index()] -= 1;
            linked[offsets[target.index()] as usize] = source;
        });
        Predecessors {
            offsets,
            sources: linked,
        }
    }

    #[inline]
    pub(super) fn of(&self, state: StateId) -> &[StateId] {
        &self.sources
            [self.offsets[state.index()] as usize..self.offsets[state.index() + 1] as usize]
    }
}

/// Visits each arc's ends, except that neighbouring arcs with one target count once.
#[inline]
fn for_each_link(
    network: &Network,
    sources: impl Iterator<Item = StateId>,
    mut visit: impl FnMut(StateId, StateId),
) {
    for source in sources {
        limits::checkpoint();
        let mut previous = source;
        for arc in network.arcs(source) {
            if std::mem::replace(&mut previous, arc.target) != arc.target {
                visit(source, arc.target);
            }
        }
    }
}

impl Network {
    /// For each state, whether a final state can be reached from it.
    pub fn live_states(&self) -> Vec<bool> {
        if self.is_trim() && !self.is_empty() {
            return vec![true; self.state_count()];
        }
        let (mut live, doubtful) = self.sweep_for_finals();
        let leads_on =
            |state: &StateId| self.arcs(*state).iter().any(|arc| live[arc.target.index()]);
        let mut pending: Vec<StateId> = doubtful.iter().copied().filter(leads_on).collect();
        if !pending.is_empty() {
            let predecessors = Predecessors::new(self, doubtful.iter().copied());
            while let Some(state) = pending.pop() {
                if !std::mem::replace(&mut live[state.index()], true) {
                    pending.extend(predecessors.of(state));
                }
            }
        }
        live
    }

    /// Finds live states in sweeps that read the arcs in order and need no reversed copy. Once they
    /// settle few states, it gives those found, and the others that are not known to be dead.
    fn sweep_for_finals(&self) -> (Vec<bool>, Vec<StateId>) {
        /// Sweeping goes on while it settles at least one doubtful state in this many.
        const USEFUL_SHARE: usize = 8;
        // A state is as promising as the best of its targets.
        const DEAD: u8 = 0;
        const DOUBTFUL: u8 = 1;
        const LIVE: u8 = 2;
        let at_first = |state| if self.is_final(state) { LIVE } else { DOUBTFUL };
        let mut status: Vec<u8> = self.states().map(at_first).collect();
        // Most arcs lead to later states.
        let states = self.states().rev();
        let mut doubtful: Vec<StateId> = states.filter(|&state| !self.is_final(state)).collect();
        let mut is_first = true;
        loop {
            let (before, mut kept) = (doubtful.len(), 0);
            for position in 0..before {
                limits::checkpoint();
                let state = doubtful[position];
                // A loop does not make its own state doubtful.
                status[state.index()] = DEAD;
                let mut best = DEAD;
                for arcs in self.arcs(state).chunks(4) {
                    best = (arcs.iter().map(|arc| status[arc.target.index()])).fold(best, u8::max);
                    if best == LIVE {
                        break;
                    }
                }
                (status[state.index()], doubtful[kept]) = (best, state);
                kept += usize::from(best == DOUBTFUL);
            }
            doubtful.truncate(kept);
            // The first sweep may only prepare the way for the second.
            if !std::mem::take(&mut is_first) && (before - kept) * USEFUL_SHARE <= before {
                return (status.into_iter().map(|it| it == LIVE).collect(), doubtful);
            }
        }
    }

    /// Whether there is no path at all.
    pub fn is_empty(&self) -> bool {
        if self.is_trim() {
            return !self.is_final(StateId::START) && self.arc_count() == 0;
        }
        !self.live_states()[StateId::START.index()]
    }

    /// Keeps only the states that are on some path from the start to a final state.
    pub fn trim(&self) -> Network {
        if self.is_trim() {
            return self.clone();
        }
        let live = self.live_states();
        let rows = breadth_first(self.rows(), StateId::START, |state| {
            live[state.index()].then_some(state)
        });
        Network::from_rows(rows, self.shared_sigma()).known_trim()
    }

    /// Gives a network that is minimal but for the order of its states the canonical order.
    pub(super) fn renumber_minimal(&self) -> Network {
        Network::from_rows(
            breadth_first(self.rows(), StateId::START, Some),
            self.shared_sigma(),
        )
        .known_minimal(true)
    }
}

/// Copies what `start` reaches, numbering states as they are met. Each state is first replaced by
/// its `stand_in`; arcs to a state that has none are dropped.
pub(super) fn breadth_first(
    source: &Rows,
    start: StateId,
    stand_in: impl Fn(StateId) -> Option<StateId>,
) -> Rows {
    let mut rows = Rows::with_capacity(source.state_count(), source.all_arcs().len());
    let Some(start) = stand_in(start) else {
        return rows;
    };
    let mut numbers = limits::table(StateId::NONE, source.state_count());
    numbers[start.index()] = StateId::START;
    let mut queue = vec![start];
    while let Some(&state) = queue.get(rows.state_count()) {
        for arc in source.arcs(state) {
            let Some(target) = stand_in(arc.target) else {
                continue;
            };
            let number = &mut numbers[target.index()];
            if *number == StateId::NONE {
                *number = StateId::new(queue.len());
                queue.push(target);
            }
            rows.push(arc.to(*number));
        }
        rows.end_state(source.is_final(state));
    }
    rows
}
