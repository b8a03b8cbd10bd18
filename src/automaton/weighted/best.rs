//! The lightest paths of a network (Mohri & Riley 2002), and pruning.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::distance::Cost;
use super::{Weight, Weighted, WeightedRows, WeightedWords};
use crate::automaton::{StateId, Symbol, Transition, limits};

/// One step of a search takes about as long as working out exact estimates does for this many arcs.
const ARCS_PER_STEP: usize = 8;

/// A path from the start to a final state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WeightedPath {
    /// The labels of its arcs, without `0:0`.
    pub labels: Vec<(Symbol, Symbol)>,
    /// What it weighs in all.
    pub weight: Weight,
}

impl WeightedPath {
    /// Its upper and its lower string.
    pub fn sides(&self) -> [Vec<Symbol>; 2] {
        sides(&self.labels)
    }
}

/// The upper and the lower string of some labels.
pub(super) fn sides(labels: &[(Symbol, Symbol)]) -> [Vec<Symbol>; 2] {
    let (upper, lower) = labels.iter().copied().unzip();
    [upper, lower].map(|mut side: Vec<Symbol>| {
        side.retain(|&symbol| symbol != Symbol::EPSILON);
        side
    })
}

/// Numbers strings, each as a shorter one and its last symbol. The empty string is 0.
#[derive(Default)]
struct Strings(IndexSet<(usize, Symbol), FxBuildHasher>);

impl Strings {
    fn append(&mut self, string: usize, symbol: Symbol) -> usize {
        match symbol {
            Symbol::EPSILON => string,
            _ => self.0.insert_full((string, symbol)).0 + 1,
        }
    }
}

/// The beginning of a path.
struct Prefix {
    /// The prefix that is one arc shorter.
    parent: usize,
    last: Transition,
    /// Its upper and lower strings.
    strings: [usize; 2],
}

impl Weighted {
    /// The lightest path of each of the `count` lightest pairs of strings, lightest first. Of
    /// equally light ones the shorter come first. Halts on a negative cycle.
    ///
    /// This is A*. A state is left at most `count` times, since any later way there is beaten by
    /// that many pairs with the same ending.
    pub fn best_paths(&self, count: usize) -> Vec<WeightedPath> {
        let shape = self.shape();
        // Zero is a safe estimate if no weight is negative, and an exact one once they are pushed.
        let ends = || shape.states().filter_map(|state| self.final_weight(state));
        let is_safe = || {
            self.all_weights()
                .iter()
                .copied()
                .chain(ends())
                .all(|weight| weight >= Weight::ZERO)
        };
        let most_steps = shape.arc_count() / ARCS_PER_STEP;
        if count < most_steps
            && is_safe()
            && let Some(paths) = self.search(count, most_steps, |_| Some(Cost::default()))
        {
            return paths;
        }
        match self.costs_to_end() {
            Ok(onward) => self
                .search(count, usize::MAX, |state| onward[state.index()])
                .unwrap_or_default(),
            // The cycle may be where no path goes.
            Err(_) if !shape.is_trim() => self.trim().best_paths(count),
            Err(cycle) => cycle.halt(),
        }
    }

    /// The best paths, unless finding them takes more than `most_steps`. `estimate` gives no more
    /// than the cost of the rest of a path, or `None` for a state that is on none.
    pub(super) fn search(
        &self,
        count: usize,
        mut most_steps: usize,
        estimate: impl Fn(StateId) -> Option<Cost>,
    ) -> Option<Vec<WeightedPath>> {
        let end = StateId::new(self.shape().state_count());
        let silent_arc = |target| Transition::new(Symbol::EPSILON, Symbol::EPSILON, target);
        let mut prefixes: Vec<Prefix> = Vec::new();
        let mut strings = Strings::default();
        let mut seen = FxHashSet::default();
        let mut visits = vec![0; end.index() + 1];
        let mut paths = Vec::new();
        // Among equals the latest prefix goes on first, which reaches an end without detours.
        let first = |cost| {
            Reverse((
                cost,
                Reverse(0),
                silent_arc(StateId::START),
                Cost::default(),
            ))
        };
        let mut queue = BinaryHeap::from_iter(estimate(StateId::START).map(first));
        while let Some(Reverse((_, Reverse(parent), last, cost))) = queue.pop() {
            limits::checkpoint();
            most_steps = most_steps.checked_sub(1)?;
            let state = last.target;
            if visits[end.index()] == count {
                break;
            } else if visits[state.index()] == count {
                continue;
            }
            let [upper, lower] = prefixes.get(parent).map_or([0; 2], |known| known.strings);
            let read = [
                strings.append(upper, last.upper),
                strings.append(lower, last.lower),
            ];
            if !seen.insert((state, read)) {
                continue;
            }
            visits[state.index()] += 1;
            if state == end {
                let (labels, weight) = (labels_to(&prefixes, parent), cost.weight);
                paths.push(WeightedPath { labels, weight });
                continue;
            }
            let here = Reverse(prefixes.len());
            prefixes.push(Prefix {
                parent,
                last,
                strings: read,
            });
            if let Some(weight) = self.final_weight(state) {
                let total = cost + Cost::of(weight);
                queue.push(Reverse((total, here, silent_arc(end), total)));
            }
            for (arc, weight) in self.arcs(state) {
                let cost = cost + Cost::step(weight);
                let rest = estimate(arc.target);
                queue.extend(rest.map(|rest| Reverse((cost + rest, here, arc, cost))));
            }
        }
        Some(paths)
    }

    /// The network of [`Weighted::best_paths`], over the same sigma.
    pub fn best(&self, count: usize) -> Weighted {
        let mut words = WeightedWords::default();
        for path in self.best_paths(count) {
            words.add_path(path.labels, path.weight);
        }
        words.finish().excluding_symbols(self.shape().sigma())
    }

    /// Keeps the arcs and final weights that are on some path no more than `beam` heavier than the
    /// lightest. Heavier paths stay where they are made of those. Halts on a negative cycle.
    pub fn prune(&self, beam: Weight) -> Weighted {
        let network = self.trim();
        let [before, after] = [network.costs_from_start(), network.costs_to_end()]
            .map(|costs| costs.unwrap_or_else(|cycle| cycle.halt()));
        let least = |costs: &[Option<Cost>], state: StateId| {
            costs[state.index()].unwrap_or_default().weight
        };
        let bound = least(&after, StateId::START) + beam;
        let mut rows = WeightedRows::default();
        for state in network.shape().states() {
            let is_within = |rest: Weight| least(&before, state) + rest <= bound;
            for (arc, weight) in network.arcs(state) {
                if is_within(weight + least(&after, arc.target)) {
                    rows.push(arc, weight);
                }
            }
            rows.end_state(network.final_weight(state).filter(|&end| is_within(end)));
        }
        rows.finish_under(network.shape().shared_sigma()).trim()
    }
}

/// The labels of a prefix. Prefix 0 is the empty one.
fn labels_to(prefixes: &[Prefix], mut number: usize) -> Vec<(Symbol, Symbol)> {
    let mut labels = Vec::new();
    while number != 0 {
        let Prefix { parent, last, .. } = prefixes[number];
        labels.extend((!last.is_epsilon()).then_some((last.upper, last.lower)));
        number = parent;
    }
    labels.reverse();
    labels
}
