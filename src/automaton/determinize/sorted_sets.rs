//! The subset construction for networks of any size, with sets as sorted lists.
//!
//! Networks that come out of a composition or a union are nondeterministic in few places, so most
//! sets have one member. Those are numbered through a plain table and their arcs are just copied.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use super::buckets::Buckets;
use super::set_list::{Digest, SetList};
use crate::automaton::epsilon::{Closure, labelled_arcs};
use crate::automaton::frontier::{Construction, Draft};
use crate::automaton::simulation::Simulation;
use crate::automaton::{Network, StateId, Transition, limits};

/// The arcs of up to this many members are merged one member at a time.
const MERGED_MEMBERS: usize = 6;
/// With more arcs than this, dealing them out by label beats sorting them.
const SORT_LIMIT: usize = 24;
/// This many sets are a fair sample of those at one depth.
const RECENT_SETS: usize = 256;
/// Stands for a set from which no final state can be reached.
const DEAD: StateId = StateId::new(StateId::NONE.index() - 1);

/// Leaves out of each set the members that others simulate.
pub(super) struct Pruning {
    simulation: Simulation,
    most_work: usize,
    /// Set when a set had to be left as it was, for lack of allowed work.
    is_stuck: bool,
    /// The sets that lost members, as they were, and the state that each became.
    aliases: (SetList, Vec<StateId>),
}

impl Pruning {
    /// `network` must have no `0:0` arcs.
    pub(super) fn new(network: &Network) -> Pruning {
        Pruning {
            simulation: Simulation::new(network),
            most_work: 0,
            is_stuck: false,
            aliases: (SetList::new(), Vec::new()),
        }
    }

    /// Readies this for a new construction.
    pub(super) fn forget_sets(&mut self) {
        self.is_stuck = false;
        self.aliases = (SetList::new(), Vec::new());
    }
}

/// The sets met so far, numbered in that order.
pub(super) struct Subsets<'a> {
    network: &'a Network,
    sets: SetList,
    /// The number of the closure of each single state.
    singles: Vec<StateId>,
    /// The states that have a `0:0` arc.
    has_epsilon: FixedBitSet,
    closure: Closure,
    candidate: Vec<StateId>,
    pruning: Option<&'a mut Pruning>,
}

/// A set whose number is still to be found.
#[derive(Clone, Copy)]
pub(super) enum Key {
    ClosureOf(StateId),
    /// A closed set of several live states, in [`Scratch::new_sets`].
    Set {
        start: u32,
        end: u32,
        digest: Digest,
    },
}

pub(super) struct Scratch {
    gathered: Vec<Transition>,
    merged: Vec<Transition>,
    buckets: Buckets,
    closure: Closure,
    candidate: Vec<StateId>,
    new_sets: Vec<StateId>,
}

impl<'a> Subsets<'a> {
    pub(super) fn new(network: &'a Network, pruning: Option<&'a mut Pruning>) -> Self {
        let has_epsilon = |&state: &usize| {
            network
                .arcs(StateId::new(state))
                .first()
                .is_some_and(Transition::is_epsilon)
        };
        let has_epsilon = (0..network.state_count()).filter(has_epsilon).collect();
        let mark = |live| if live { StateId::NONE } else { DEAD };
        limits::reserve(network.state_count() * size_of::<StateId>());
        let mut subsets = Subsets {
            network,
            sets: SetList::new(),
            singles: network.live_states().into_iter().map(mark).collect(),
            has_epsilon,
            closure: Closure::new(network),
            candidate: Vec::new(),
            pruning,
        };
        subsets.number_of_closure(StateId::START);
        subsets
    }

    /// How many of the network's states and arcs come no later than a member of the sets just before
    /// the one numbered `next`. In a breadth-first network, that tells how far the sets have got.
    pub(super) fn covered(&self, next: usize) -> usize {
        let recent = (self.sets).members_of_all(next.saturating_sub(RECENT_SETS)..next);
        let size_up_to = |&last: &StateId| last.index() + self.network.rows().arc_range(last).end;
        recent.iter().max().map_or(0, size_up_to)
    }

    /// Whether pruning has run out of allowed work.
    pub(super) fn is_stuck(&self) -> bool {
        self.pruning
            .as_ref()
            .is_some_and(|pruning| pruning.is_stuck)
    }

    /// Raises the work that the simulation may reach.
    pub(super) fn allow(&mut self, most_work: usize) {
        if let Some(pruning) = &mut self.pruning {
            pruning.most_work = most_work;
        }
    }

    /// Whether pruning has shrunk at least one set for every `share` sets of several members.
    pub(super) fn shrinks_one_set_in(&self, share: usize) -> bool {
        let shrunk = self
            .pruning
            .as_ref()
            .map_or(0, |pruning| pruning.aliases.0.len());
        shrunk * share >= self.sets.searchable()
    }

    #[inline]
    fn needs_closing(&self, state: StateId) -> bool {
        self.has_epsilon.contains(state.index())
    }

    /// The state for the closure of one state, perhaps provisional.
    #[inline]
    fn single_target(&self, state: StateId, out: &mut Draft<Key>) -> StateId {
        match self.singles[state.index()] {
            StateId::NONE => out.new_target(Key::ClosureOf(state)),
            known => known,
        }
    }

    /// The state for the targets of several arcs, perhaps provisional.
    fn joint_target(
        &self,
        arcs: &[Transition],
        scratch: &mut Scratch,
        out: &mut Draft<Key>,
    ) -> StateId {
        let is_live = |state: &StateId| self.singles[state.index()] != DEAD;
        let set = &mut scratch.candidate;
        set.clear();
        set.extend(arcs.iter().map(|arc| arc.target).filter(is_live));
        set.sort_unstable();
        set.dedup();
        if set.len() > 1 && set.iter().any(|&state| self.needs_closing(state)) {
            scratch.closure.close(self.network, set);
            set.retain(is_live);
            out.spend(set.len());
        }
        match set[..] {
            [] => return DEAD,
            [only] => return self.single_target(only, out),
            _ => {}
        }
        let start = scratch.new_sets.len() as u32;
        scratch.new_sets.extend(set.iter().copied());
        let (end, digest) = (limits::fit_u32(scratch.new_sets.len()), Digest::of(set));
        out.new_target(Key::Set { start, end, digest })
    }

    #[inline]
    fn find_set(&self, digest: Digest, set: &[StateId]) -> Option<StateId> {
        self.sets.find(digest, set).or_else(|| {
            let (aliases, states) = &self.pruning.as_ref()?.aliases;
            Some(states[aliases.find(digest, set)?.index()])
        })
    }

    #[inline]
    fn number_of_closure(&mut self, state: StateId) -> StateId {
        if self.singles[state.index()] == StateId::NONE {
            self.singles[state.index()] = if self.needs_closing(state) {
                let mut set = std::mem::take(&mut self.candidate);
                set.clear();
                set.push(state);
                self.closure.close(self.network, &mut set);
                set.retain(|state| self.singles[state.index()] != DEAD);
                let number = self.number_of_set(Digest::of(&set), &set);
                self.candidate = set;
                number
            } else {
                self.sets.push(&[state])
            };
        }
        self.singles[state.index()]
    }

    /// The number of a closed set of live states, as it is.
    fn number_of_set(&mut self, digest: Digest, set: &[StateId]) -> StateId {
        if let &[only] = set {
            if self.singles[only.index()] == StateId::NONE {
                self.singles[only.index()] = self.sets.push(set);
            }
            return self.singles[only.index()];
        }
        self.sets.enter(digest, set)
    }

    fn number_of_pruned(
        &mut self,
        digest: Digest,
        set: &[StateId],
        pruning: &mut Pruning,
    ) -> StateId {
        let mut kept = std::mem::take(&mut self.candidate);
        set.clone_into(&mut kept);
        pruning.is_stuck = pruning.is_stuck
            || (pruning
                .simulation
                .keep_maximal(&mut kept, pruning.most_work))
            .is_none()
            || pruning.simulation.work() > pruning.most_work;
        let number = self.number_of_set(Digest::of(&kept), &kept);
        if kept.len() < set.len() {
            pruning.aliases.0.enter(digest, set);
            pruning.aliases.1.push(number);
        }
        self.candidate = kept;
        number
    }

    /// Puts the arcs of several states in `scratch.gathered`, in the order of their labels.
    fn gather(&self, members: &[StateId], scratch: &mut Scratch) {
        let Scratch {
            gathered, merged, ..
        } = scratch;
        gathered.clear();
        for &member in members {
            let arcs = labelled_arcs(self.network, member);
            if members.len() <= MERGED_MEMBERS && !gathered.is_empty() {
                merge(gathered, arcs, merged);
                std::mem::swap(gathered, merged);
            } else {
                gathered.extend_from_slice(arcs);
            }
        }
        if members.len() <= MERGED_MEMBERS {
            return;
        }
        if gathered.len() <= SORT_LIMIT {
            gathered.sort_by_key(Transition::label);
        } else {
            scratch.buckets.group_by_label(gathered);
        }
    }
}

/// Replaces `merged` by two lists of arcs that are in the order of their labels.
#[inline]
fn merge(left: &[Transition], right: &[Transition], merged: &mut Vec<Transition>) {
    merged.clear();
    let (mut i, mut j) = (0, 0);
    while i < left.len() && j < right.len() {
        let takes_left = left[i].label() <= right[j].label();
        merged.push(*if takes_left { &left[i] } else { &right[j] });
        i += usize::from(takes_left);
        j += usize::from(!takes_left);
    }
    merged.extend_from_slice(&left[i..]);
    merged.extend_from_slice(&right[j..]);
}

impl Construction for Subsets<'_> {
    type Key = Key;
    type Scratch = Scratch;

    fn scratch(&self) -> Scratch {
        Scratch {
            gathered: Vec::new(),
            merged: Vec::new(),
            buckets: Buckets::default(),
            closure: Closure::new(self.network),
            candidate: Vec::new(),
            new_sets: Vec::new(),
        }
    }

    fn reset(scratch: &mut Scratch) {
        scratch.new_sets.clear();
    }

    fn state_count(&self) -> usize {
        self.sets.len()
    }

    #[inline]
    fn expand(&self, state: StateId, scratch: &mut Scratch, out: &mut Draft<Key>) -> bool {
        let members = self.sets.members(state);
        if members.len() > 1 {
            self.gather(members, scratch);
        }
        let gathered = std::mem::take(&mut scratch.gathered);
        let arcs = match *members {
            [only] => labelled_arcs(self.network, only),
            _ => &gathered,
        };
        out.spend(arcs.len());
        // The last group of several arcs and its state: neighbouring labels often share their targets.
        let mut recent: (&[Transition], StateId) = (&[], DEAD);
        for group in arcs.chunk_by(|a, b| a.label() == b.label()) {
            let target = if let [only] = group {
                self.single_target(only.target, out)
            } else {
                let same = |(a, b): (&Transition, &Transition)| a.target == b.target;
                if group.len() != recent.0.len() || !group.iter().zip(recent.0).all(same) {
                    recent = (group, self.joint_target(group, scratch, out));
                }
                recent.1
            };
            if target != DEAD {
                out.push(group[0].to(target));
            }
        }
        scratch.gathered = gathered;
        members.iter().any(|&member| self.network.is_final(member))
    }

    #[inline]
    fn prefetch(&self, states: Range<usize>) {
        let members = self.sets.members_of_all(states).iter().copied();
        (self.network.rows()).prefetch(members, |target| self.singles[target.index()].index());
    }

    #[inline]
    fn touch(&self, key: Key) -> u32 {
        match key {
            Key::ClosureOf(state) => self.singles[state.index()].index() as u32,
            Key::Set { digest, .. } => self.sets.touch(digest),
        }
    }

    #[inline]
    fn find(&self, key: Key, scratch: &Scratch) -> Option<StateId> {
        match key {
            Key::ClosureOf(_) => None,
            Key::Set { start, end, digest } => {
                self.find_set(digest, &scratch.new_sets[start as usize..end as usize])
            }
        }
    }

    #[inline]
    fn number(&mut self, key: Key, scratch: &Scratch) -> StateId {
        let (set, digest) = match key {
            Key::ClosureOf(state) => return self.number_of_closure(state),
            Key::Set { start, end, digest } => {
                (&scratch.new_sets[start as usize..end as usize], digest)
            }
        };
        if self.pruning.is_some()
            && let Some(known) = self.find_set(digest, set)
        {
            return known;
        }
        let Some(pruning) = self.pruning.take() else {
            return self.sets.enter(digest, set);
        };
        let number = self.number_of_pruned(digest, set, pruning);
        self.pruning = Some(pruning);
        number
    }
}
