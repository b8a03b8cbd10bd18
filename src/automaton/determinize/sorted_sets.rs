//! The subset construction for networks of any size, with sets as sorted lists.
//!
//! Networks that come out of a composition or a union are nondeterministic in few places, so most
//! sets have one member. Those are numbered through a plain table and their arcs are just copied.

use hashbrown::HashTable;
use rustc_hash::FxHashMap;

use crate::automaton::epsilon::{Closure, labelled_arcs};
use crate::automaton::register::{mix, spread};
use crate::automaton::{Network, Rows, StateId, Transition, limits};

/// With more arcs than this, dealing them out by label beats sorting them.
const SORT_LIMIT: usize = 48;
/// Stands for a set from which no final state can be reached.
const DEAD: StateId = StateId::new(StateId::NONE.index() - 1);

pub(super) fn determinize(network: &Network, most_arcs: usize) -> Option<Network> {
    let mut sets = Sets::new(network);
    sets.number_of_state(StateId::START);
    let mut rows = Rows::with_capacity(network.state_count(), network.arc_count());
    let mut gathered: Vec<Transition> = Vec::new();
    let mut buckets = Buckets::default();
    while rows.state_count() < sets.len() {
        let members = sets.members(StateId::new(rows.state_count()));
        let is_final = members.iter().any(|&member| network.is_final(member));
        let arcs = if let &[only] = members {
            labelled_arcs(network, only)
        } else {
            gathered.clear();
            for &member in members {
                gathered.extend_from_slice(labelled_arcs(network, member));
            }
            limits::spend(gathered.len());
            if gathered.len() <= SORT_LIMIT || members.len() <= 4 {
                // The stable sort merges the members' sorted runs.
                gathered.sort_by_key(Transition::label);
            } else {
                buckets.group_by_label(&mut gathered);
            }
            &gathered
        };
        for group in arcs.chunk_by(|a, b| a.label() == b.label()) {
            let target = sets.number_of_targets(group);
            if target != DEAD {
                rows.push(group[0].to(target));
            }
        }
        rows.end_sorted_state(is_final);
        if rows.all_arcs().len() > most_arcs {
            return None;
        }
    }
    Some(Network::from_rows(rows, network.shared_sigma()).known_trim())
}

/// A counting sort by label, which sorts only the distinct labels.
#[derive(Default)]
struct Buckets {
    slots: FxHashMap<u64, u32>,
    /// Each distinct label with its slot.
    labels: Vec<(u64, u32)>,
    positions: Vec<u32>,
    slot_of_arc: Vec<u32>,
    unsorted: Vec<Transition>,
}

impl Buckets {
    fn group_by_label(&mut self, arcs: &mut [Transition]) {
        self.slot_of_arc.clear();
        self.labels.clear();
        for arc in arcs.iter() {
            let fresh = self.slots.len() as u32;
            let slot = *self.slots.entry(arc.label()).or_insert(fresh);
            if slot == fresh {
                self.positions.push(0);
            }
            if self.positions[slot as usize] == 0 {
                self.labels.push((arc.label(), slot));
            }
            self.positions[slot as usize] += 1;
            self.slot_of_arc.push(slot);
        }
        self.labels.sort_unstable();
        let mut start = 0;
        for &(_, slot) in &self.labels {
            start += std::mem::replace(&mut self.positions[slot as usize], start);
        }
        arcs.clone_into(&mut self.unsorted);
        for (arc, &slot) in self.unsorted.iter().zip(&self.slot_of_arc) {
            arcs[self.positions[slot as usize] as usize] = *arc;
            self.positions[slot as usize] += 1;
        }
        for &(_, slot) in &self.labels {
            self.positions[slot as usize] = 0;
        }
    }
}

/// The sets met so far, numbered in that order.
struct Sets<'a> {
    network: &'a Network,
    members: Vec<StateId>,
    offsets: Vec<u32>,
    /// The number of the closure of each single state.
    singles: Vec<StateId>,
    /// The sets of several states, with half of their hash so that growing reads no members.
    several: HashTable<(u32, StateId)>,
    closure: Closure,
    candidate: Vec<StateId>,
    /// The last group of several targets, and its number: neighbouring labels often share them.
    recent: (Vec<StateId>, StateId),
}

impl<'a> Sets<'a> {
    fn new(network: &'a Network) -> Self {
        Sets {
            network,
            members: Vec::new(),
            offsets: vec![0],
            singles: network
                .live_states()
                .into_iter()
                .map(|live| if live { StateId::NONE } else { DEAD })
                .collect(),
            several: HashTable::new(),
            closure: Closure::new(network),
            candidate: Vec::new(),
            recent: (Vec::new(), StateId::NONE),
        }
    }

    fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    #[inline]
    fn members(&self, set: StateId) -> &[StateId] {
        &self.members[self.offsets[set.index()] as usize..self.offsets[set.index() + 1] as usize]
    }

    #[inline]
    fn number_of_targets(&mut self, arcs: &[Transition]) -> StateId {
        if let [only] = arcs {
            return self.number_of_state(only.target);
        }
        let targets = arcs.iter().map(|arc| arc.target);
        if !targets.clone().eq(self.recent.0.iter().copied()) {
            self.recent.0.clear();
            self.recent.0.extend(targets);
            self.candidate.clone_from(&self.recent.0);
            self.candidate.sort_unstable();
            self.candidate.dedup();
            self.recent.1 = self.number_of_candidate();
        }
        self.recent.1
    }

    #[inline]
    fn number_of_state(&mut self, state: StateId) -> StateId {
        if self.singles[state.index()] == StateId::NONE {
            self.candidate.clear();
            self.candidate.push(state);
            let is_closed = !self
                .network
                .arcs(state)
                .first()
                .is_some_and(Transition::is_epsilon);
            self.singles[state.index()] = if is_closed {
                self.add_candidate()
            } else {
                self.number_of_candidate()
            };
        }
        self.singles[state.index()]
    }

    fn number_of_candidate(&mut self) -> StateId {
        let network = self.network;
        if self.candidate.iter().any(|&state| {
            network
                .arcs(state)
                .first()
                .is_some_and(Transition::is_epsilon)
        }) {
            self.closure.close(network, &mut self.candidate);
        }
        self.candidate
            .retain(|state| self.singles[state.index()] != DEAD);
        if self.candidate.is_empty() {
            return DEAD;
        }
        if let [only] = self.candidate[..] {
            if self.singles[only.index()] == StateId::NONE {
                self.singles[only.index()] = self.add_candidate();
            }
            return self.singles[only.index()];
        }
        let half = self
            .candidate
            .iter()
            .fold(0, |hash, state| mix(hash, state.index() as u64)) as u32;
        let same =
            |&(other, set): &(u32, StateId)| other == half && self.members(set) == self.candidate;
        if let Some(&(_, set)) = self.several.find(spread(half), same) {
            return set;
        }
        let set = self.add_candidate();
        limits::reserve_entry(&self.several);
        self.several
            .insert_unique(spread(half), (half, set), |&(other, _)| spread(other));
        set
    }

    fn add_candidate(&mut self) -> StateId {
        self.members.extend(self.candidate.iter().copied());
        self.offsets.push(limits::fit_u32(self.members.len()));
        StateId::new(self.len() - 1)
    }
}
