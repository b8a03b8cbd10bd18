//! Classes of labels that a network treats alike, as a lexer generator has classes of bytes.
//!
//! A rule does the same with most of its alphabet. Determinizing and minimizing over one label of
//! each class costs only as much as the distinctions that the network makes.

use rustc_hash::FxHashMap;

use super::register::mix;
use super::{LabelMap, Network, Rows, StateId, Transition, limits};

/// The labels of a network, each with the least label of its class.
pub(super) struct LabelClasses {
    /// Sorted, each as an arc whose target is the number of its class.
    labels: Vec<Transition>,
    /// For each class, where its members are in `labels`.
    members: Vec<Vec<u32>>,
    /// The class of each least label.
    classes: LabelMap<Option<u32>>,
}

impl LabelClasses {
    /// The classes of `network` and the network with only their least labels, if that leaves at
    /// most `most_arcs` arcs.
    pub(super) fn reduce(network: &Network, most_arcs: usize) -> Option<(LabelClasses, Network)> {
        // For each label, a hash of the set of its arcs' ends, and their number.
        let mut uses: LabelMap<(u64, usize)> = LabelMap::default();
        for state in network.states() {
            limits::spend(network.arcs(state).len());
            for arc in network.arcs(state) {
                let (hash, count) = uses.entry(arc);
                *hash = hash.wrapping_add(mix(state.index() as u64, arc.target.index() as u64));
                *count += 1;
            }
        }
        let mut uses: Vec<_> = uses.iter().filter(|(_, (_, count))| *count > 0).collect();
        uses.sort_unstable();
        let mut classes = LabelClasses {
            labels: Vec::new(),
            members: Vec::new(),
            classes: LabelMap::default(),
        };
        let (mut numbers, mut arcs) = (FxHashMap::default(), 0);
        for (position, ((upper, lower), (hash, count))) in (0..).zip(uses) {
            let label = Transition::new(upper, lower, StateId::START);
            let add = || {
                *classes.classes.entry(&label) = Some(classes.members.len() as u32);
                classes.members.push(Vec::new());
                arcs += count;
                classes.members.len() - 1
            };
            let class = *(numbers.entry((hash, count, label.is_epsilon()))).or_insert_with(add);
            classes.members[class].push(position);
            classes.labels.push(label.to(StateId::new(class)));
        }
        if arcs > most_arcs {
            return None;
        }
        let mut rows = Rows::with_capacity(network.state_count(), arcs);
        let mut speller = Speller::new(&classes);
        for state in network.states() {
            let all = network.arcs(state);
            rows.extend((all.iter().copied()).filter(|arc| classes.classes.get(arc).is_some()));
            rows.end_sorted_state(network.is_final(state));
            // Two labels may hash alike and still differ.
            if speller.spell_out(rows.arcs(state)) != all {
                return None;
            }
        }
        Some((classes, Network::from_rows(rows, network.shared_sigma())))
    }

    /// Gives each arc of a minimal network the other labels of its class. A state is still first
    /// reached by a least label, so the states stay in breadth-first order.
    pub(super) fn expand(&self, reduced: &Network) -> Network {
        debug_assert!(reduced.is_minimal());
        let mut speller = Speller::new(self);
        let sizes = reduced
            .all_arcs()
            .iter()
            .map(|arc| self.members_of(arc).len());
        let mut rows = Rows::with_capacity(reduced.state_count(), sizes.sum());
        for state in reduced.states() {
            rows.extend_from_slice(speller.spell_out(reduced.arcs(state)));
            rows.end_sorted_state(reduced.is_final(state));
        }
        Network::from_rows(rows, reduced.shared_sigma()).known_minimal(true)
    }

    #[inline]
    fn members_of(&self, arc: &Transition) -> &[u32] {
        let class = self.classes.get(arc);
        class.map_or(&[], |class| &self.members[class as usize])
    }
}

/// Writes the arcs of one state for all labels, in order and without sorting.
struct Speller<'a> {
    classes: &'a LabelClasses,
    /// A bit for each label that the state has.
    present: Vec<u64>,
    /// For each class, where its arcs are among the state's.
    ranges: Vec<(usize, usize)>,
    arcs: Vec<Transition>,
}

impl<'a> Speller<'a> {
    const WORD: usize = u64::BITS as usize;

    fn new(classes: &'a LabelClasses) -> Self {
        Speller {
            classes,
            present: vec![0; classes.labels.len().div_ceil(Self::WORD)],
            ranges: vec![(0, 0); classes.members.len()],
            arcs: Vec::new(),
        }
    }

    fn spell_out(&mut self, reduced: &[Transition]) -> &[Transition] {
        let mut start = 0;
        for group in reduced.chunk_by(|a, b| a.label() == b.label()) {
            if let Some(class) = self.classes.classes.get(&group[0]) {
                self.ranges[class as usize] = (start, start + group.len());
                for &member in &self.classes.members[class as usize] {
                    self.present[member as usize / Self::WORD] |=
                        1 << (member as usize % Self::WORD);
                }
            }
            start += group.len();
        }
        self.arcs.clear();
        for (labels, word) in self
            .classes
            .labels
            .chunks(Self::WORD)
            .zip(&mut self.present)
        {
            while *word != 0 {
                let label = labels[word.trailing_zeros() as usize];
                *word &= *word - 1;
                let (start, end) = self.ranges[label.target.index()];
                for arc in &reduced[start..end] {
                    self.arcs.push(label.to(arc.target));
                }
            }
        }
        &self.arcs
    }
}
