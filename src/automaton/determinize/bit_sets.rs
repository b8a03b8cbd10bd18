//! The subset construction for small networks, where a set of states is one machine word.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::automaton::epsilon::{Closure, labelled_arcs};
use crate::automaton::frontier::{Construction, Draft, Frontier};
use crate::automaton::numbering::Numbering;
use crate::automaton::{Network, StateId, Transition};

type Set = u64;
pub(super) const MAX_STATES: usize = Set::BITS as usize;

fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        lowest
    })
}

/// `network` must be trim.
pub(super) fn determinize(network: &Network, most_arcs: usize) -> Option<Network> {
    let (kept, closures) = closures(network);
    let start = closures[StateId::START.index()];
    let final_bit = |(bit, &state)| Set::from(network.is_final(state)) << bit;
    let finals: Set = kept.iter().enumerate().map(final_bit).sum();
    let mut labels: Vec<Transition> = network
        .all_arcs()
        .iter()
        .filter(|arc| !arc.is_epsilon())
        .map(|arc| arc.to(StateId::START))
        .collect();
    labels.sort_unstable();
    labels.dedup();
    let moves: Vec<Vec<(usize, Set)>> = kept
        .iter()
        .map(|&state| {
            let groups = labelled_arcs(network, state).chunk_by(|a, b| a.label() == b.label());
            groups
                .map(|arcs| {
                    let label = labels.partition_point(|known| known.label() < arcs[0].label());
                    (
                        label,
                        arcs.iter()
                            .fold(0, |set, arc| set | closures[arc.target.index()]),
                    )
                })
                .collect()
        })
        .collect();

    // Brzozowski (1962): if the reversed network is deterministic, no two sets are equivalent.
    let minimal = finals.count_ones() == 1 && is_reverse_deterministic(&moves, labels.len());
    let mut subsets = BitSets {
        labels,
        moves,
        finals,
        sets: Vec::new(),
        numbers: Numbering::up_to(closures.iter().fold(0, |all, set| all | set)),
    };
    subsets.number(start, &Vec::new());
    let rows = Frontier::build(subsets, most_arcs)?;
    Some(
        Network::from_rows(rows, network.shared_sigma())
            .known_trim()
            .known_minimal(minimal),
    )
}

/// The sets met so far, numbered in that order.
struct BitSets {
    /// The distinct labels, sorted.
    labels: Vec<Transition>,
    /// For each bit, the closed set that each of its labels leads to.
    moves: Vec<Vec<(usize, Set)>>,
    finals: Set,
    sets: Vec<Set>,
    numbers: Numbering,
}

impl Construction for BitSets {
    type Key = Set;
    /// The set reached by each label; all empty between two states.
    type Scratch = Vec<Set>;

    fn scratch(&self) -> Vec<Set> {
        vec![0; self.labels.len()]
    }

    fn state_count(&self) -> usize {
        self.sets.len()
    }

    #[inline]
    fn expand(&self, state: StateId, reached: &mut Vec<Set>, out: &mut Draft<Set>) -> bool {
        let set = self.sets[state.index()];
        for member in members(set) {
            for &(label, targets) in &self.moves[member] {
                reached[label] |= targets;
            }
        }
        for (label, targets) in self.labels.iter().zip(reached) {
            if *targets != 0 {
                let target = out.new_target(std::mem::take(targets));
                out.push(label.to(target));
            }
        }
        set & self.finals != 0
    }

    #[inline]
    fn touch(&self, set: Set) -> u32 {
        self.numbers.touch(set)
    }

    #[inline]
    fn find(&self, set: Set, _: &Vec<Set>) -> Option<StateId> {
        self.numbers.find(set)
    }

    #[inline]
    fn number(&mut self, set: Set, _: &Vec<Set>) -> StateId {
        let fresh = StateId::new(self.sets.len());
        let number = self.numbers.enter(set, fresh);
        if number == fresh {
            self.sets.push(set);
        }
        number
    }
}

/// The state that each bit stands for, and the closure of every state. States that no closure keeps
/// get no bit, so that the sets are small numbers.
fn closures(network: &Network) -> (Vec<StateId>, Vec<Set>) {
    let mut closure = Closure::new(network);
    let (mut kept, mut states) = (IndexSet::<_, FxBuildHasher>::default(), Vec::new());
    let close = |state| {
        states.clear();
        states.push(state);
        closure.close(network, &mut states);
        let bits = states.iter().map(|&member| 1 << kept.insert_full(member).0);
        bits.sum::<Set>()
    };
    let closures = network.states().map(close).collect();
    (kept.into_iter().collect(), closures)
}

fn is_reverse_deterministic(moves: &[Vec<(usize, Set)>], label_count: usize) -> bool {
    let mut entered: Vec<Set> = vec![0; label_count];
    moves.iter().flatten().all(|&(label, targets)| {
        let fresh = entered[label] & targets == 0;
        entered[label] |= targets;
        fresh
    })
}
