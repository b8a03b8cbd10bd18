//! Two ways to make a network: state after state, or arc by arc in any order.

use super::alphabet::{sorted_sigma, symbols_on};
use super::{Network, StateId, Symbol, Transition, limits};

/// What making a state costs beside its arcs, in the steps of [`limits::spend`].
const STEPS_OF_STATE: usize = 8;
/// The memory for this many states or keys is fetched in one go. With many more, the processor
/// would forget the addresses of the first pages before they are used.
pub(super) const PREFETCHED: usize = 128;

/// States written in order, each with all its arcs: the storage of a [`Network`], and the
/// cheapest way to make one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rows {
    /// State `s` owns `arcs[offsets[s]..offsets[s + 1]]`.
    offsets: Vec<u32>,
    arcs: Vec<Transition>,
    finals: Vec<bool>,
}

impl Default for Rows {
    fn default() -> Self {
        Rows::with_capacity(0, 0)
    }
}

impl Rows {
    /// No states yet, and room for this many.
    pub fn with_capacity(states: usize, arcs: usize) -> Rows {
        limits::reserve(
            arcs.saturating_mul(size_of::<Transition>())
                .saturating_add(states),
        );
        let mut offsets = Vec::with_capacity(states + 1);
        offsets.push(0);
        Rows {
            offsets,
            arcs: Vec::with_capacity(arcs),
            finals: Vec::with_capacity(states),
        }
    }

    /// Adds an arc to the state being written.
    #[inline]
    pub fn push(&mut self, arc: Transition) {
        self.arcs.push(arc);
    }

    /// Adds arcs to the state being written.
    #[inline]
    pub fn extend(&mut self, arcs: impl IntoIterator<Item = Transition>) {
        self.arcs.extend(arcs);
    }

    /// Adds arcs to the state being written.
    #[inline]
    pub fn extend_from_slice(&mut self, arcs: &[Transition]) {
        self.arcs.extend_from_slice(arcs);
    }

    /// Ends the state being written, sorting its arcs and dropping repeats.
    #[inline]
    pub fn end_state(&mut self, is_final: bool) {
        let start = self.pending_start();
        if !self.arcs[start..].is_sorted_by(|a, b| a.label() < b.label()) {
            self.sort_pending(start);
        }
        self.end_sorted_state(is_final);
    }

    fn sort_pending(&mut self, start: usize) {
        self.arcs[start..].sort_unstable_by_key(|arc| (arc.label(), arc.target));
        let mut kept = start + 1;
        for index in start + 1..self.arcs.len() {
            if self.arcs[index] != self.arcs[kept - 1] {
                self.arcs[kept] = self.arcs[index];
                kept += 1;
            }
        }
        self.arcs.truncate(kept);
    }

    /// Ends a state whose arcs were pushed in order.
    #[inline]
    pub(super) fn end_sorted_state(&mut self, is_final: bool) {
        limits::spend(STEPS_OF_STATE + self.arcs.len() - self.pending_start());
        self.offsets.push(limits::fit_u32(self.arcs.len()));
        self.finals.push(is_final);
        limits::fit_u32(self.finals.len());
    }

    /// Adds whole states whose arcs are in order. Each is given by where its arcs end among `arcs`,
    /// and by whether it is final.
    #[inline]
    pub(super) fn append_sorted(
        &mut self,
        arcs: &[Transition],
        states: impl ExactSizeIterator<Item = (u32, bool)> + Clone,
    ) {
        limits::spend(STEPS_OF_STATE * states.len() + arcs.len());
        let base = self.arcs.len() as u32;
        self.arcs.extend_from_slice(arcs);
        limits::fit_u32(self.arcs.len().max(self.finals.len() + states.len()));
        (self.offsets).extend(states.clone().map(|(end, _)| base + end));
        self.finals.extend(states.map(|(_, is_final)| is_final));
    }

    /// The network of these states, whose sigma is `declared` and the symbols on the arcs.
    /// Every target must be a state that was ended.
    pub fn finish(self, declared: impl IntoIterator<Item = Symbol>) -> Network {
        let sigma = sorted_sigma(symbols_on(&self.arcs).into_iter().chain(declared));
        Network::from_rows(self, sigma)
    }

    /// As [`Rows::finish`], for a caller that knows `sigma` to hold every symbol on the arcs.
    pub fn finish_within(self, sigma: impl IntoIterator<Item = Symbol>) -> Network {
        Network::from_rows(self, sorted_sigma(sigma))
    }

    /// The number of states ended so far.
    #[inline]
    pub fn state_count(&self) -> usize {
        self.finals.len()
    }

    #[inline]
    fn pending_start(&self) -> usize {
        self.offsets[self.finals.len()] as usize
    }

    /// The arcs of a state that has been ended.
    #[inline]
    pub fn arcs(&self, state: StateId) -> &[Transition] {
        &self.arcs[self.arc_range(state)]
    }

    /// Brings into the cache the first arc of each state, and what `read` reads about its target.
    /// The loop has no branch to mispredict, so the processor waits for many fetches at once.
    #[inline]
    pub(super) fn prefetch(
        &self,
        states: impl Iterator<Item = StateId>,
        read: impl Fn(StateId) -> usize,
    ) {
        let first_arc = |state: StateId| self.arcs.get(self.offsets[state.index()] as usize);
        let words = states.filter_map(first_arc).map(|arc| read(arc.target));
        std::hint::black_box(words.fold(0, |any, word| any ^ word));
    }

    /// Where a state's arcs are among all arcs.
    #[inline]
    pub(super) fn arc_range(&self, state: StateId) -> std::ops::Range<usize> {
        self.offsets[state.index()] as usize..self.offsets[state.index() + 1] as usize
    }

    #[inline]
    pub(super) fn all_arcs(&self) -> &[Transition] {
        &self.arcs
    }

    /// Whether a state that has been ended is final.
    #[inline]
    pub fn is_final(&self, state: StateId) -> bool {
        self.finals[state.index()]
    }

    /// Merges the states of a deterministic network, in place. `classes` gives each state its new
    /// number, or `NONE` to drop it; classes must be numbered in the order of their first members.
    pub(super) fn merge_states(&mut self, classes: &[StateId]) {
        let (mut states, mut arcs, mut start) = (0, 0, 0);
        for (state, class) in classes.iter().enumerate() {
            let end = self.offsets[state + 1] as usize;
            if class.index() == states {
                limits::spend(end - start);
                for index in start..end {
                    let arc = self.arcs[index];
                    let target = classes[arc.target.index()];
                    self.arcs[arcs] = arc.to(target);
                    arcs += usize::from(target != StateId::NONE);
                }
                self.finals[states] = self.finals[state];
                states += 1;
                self.offsets[states] = arcs as u32;
            }
            start = end;
        }
        self.offsets.truncate(states + 1);
        self.finals.truncate(states);
        self.arcs.truncate(arcs);
    }

    /// Whether a breadth-first search from the start would meet every state, in this order.
    pub(super) fn is_breadth_first(&self) -> bool {
        let mut met = 1;
        (0..self.state_count()).all(|state| {
            let mut is_in_order = state < met;
            for arc in self.arcs(StateId::new(state)) {
                is_in_order &= arc.target.index() <= met;
                met = met.max(arc.target.index() + 1);
            }
            is_in_order
        })
    }

    /// The memory that the states take.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.offsets) + size_of_val(&*self.arcs) + size_of_val(&*self.finals)
    }

    /// Makes sure that there is a start state, and gives back spare memory.
    pub(super) fn seal(&mut self) {
        if self.finals.is_empty() {
            self.end_state(false);
        }
        self.offsets.shrink_to_fit();
        self.arcs.shrink_to_fit();
        self.finals.shrink_to_fit();
    }
}

/// Collects states and arcs in any order. It begins with the start state.
#[derive(Debug)]
pub struct Builder {
    arcs: Vec<(StateId, Transition)>,
    finals: Vec<bool>,
    declared: Vec<Symbol>,
}

impl Default for Builder {
    fn default() -> Self {
        Builder {
            arcs: Vec::new(),
            finals: vec![false],
            declared: Vec::new(),
        }
    }
}

impl Builder {
    /// A builder that holds just [`StateId::START`].
    pub fn new() -> Self {
        Self::default()
    }

    /// A new state, not final.
    pub fn add_state(&mut self) -> StateId {
        limits::checkpoint();
        self.finals.push(false);
        StateId::new(limits::fit_u32(self.finals.len()) as usize - 1)
    }

    /// The number of states so far.
    #[inline]
    pub fn state_count(&self) -> usize {
        self.finals.len()
    }

    /// Adds an arc between two existing states.
    pub fn add_arc(&mut self, source: StateId, upper: Symbol, lower: Symbol, target: StateId) {
        limits::checkpoint();
        self.arcs
            .push((source, Transition::new(upper, lower, target)));
    }

    /// Adds a `0:0` arc.
    pub fn add_epsilon(&mut self, source: StateId, target: StateId) {
        self.add_arc(source, Symbol::EPSILON, Symbol::EPSILON, target);
    }

    /// Makes a state final.
    pub fn set_final(&mut self, state: StateId) {
        self.finals[state.index()] = true;
    }

    /// Puts a symbol in sigma, so that the open arcs do not cover it.
    pub fn declare(&mut self, symbol: Symbol) {
        self.declared.push(symbol);
    }

    /// Adds a copy of `network` whose paths lead from `source` to `target`. An open network must
    /// already know every symbol of the result: see [`Network::with_symbols`].
    pub fn splice(&mut self, source: StateId, network: &Network, target: StateId) {
        let base = self.state_count();
        let moved = |state: StateId| StateId::new(base + state.index());
        self.declared.extend(network.sigma());
        self.add_epsilon(source, moved(StateId::START));
        for state in network.states() {
            let copy = self.add_state();
            self.arcs.extend(
                network
                    .arcs(state)
                    .iter()
                    .map(|arc| (copy, arc.to(moved(arc.target)))),
            );
            if network.is_final(state) {
                self.add_epsilon(copy, target);
            }
        }
    }

    /// The network exactly as it was given, neither trimmed nor determinized.
    pub fn finish(mut self) -> Network {
        // The stable sort needs room for half of the arcs.
        limits::reserve(size_of_val(&*self.arcs) / 2);
        self.arcs.sort_by_key(|&(source, _)| source);
        let mut rows = Rows::with_capacity(self.finals.len(), self.arcs.len());
        let mut arcs = self.arcs.into_iter().peekable();
        for (index, &is_final) in self.finals.iter().enumerate() {
            while let Some((_, arc)) = arcs.next_if(|(source, _)| source.index() == index) {
                rows.push(arc);
            }
            rows.end_state(is_final);
        }
        rows.finish(self.declared)
    }
}
