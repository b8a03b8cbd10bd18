//! Weights written as auxiliary symbols, so that they can pass through an unweighted construction
//! that keeps the symbols it does not care about: the lexc compiler, or flag elimination.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Weight, Weighted, WeightedRows};
use crate::automaton::{Builder, Network, StateId, Symbol, Transition};

/// Gives each distinct weight a marker symbol, its *mark*.
#[derive(Clone, Debug)]
pub struct WeightMarks {
    first_marker: usize,
    weights: IndexSet<Weight, FxBuildHasher>,
}

impl WeightMarks {
    /// Marks that are numbered from `Symbol::marker(first_marker)` on.
    pub fn starting_at(first_marker: usize) -> WeightMarks {
        WeightMarks {
            first_marker,
            weights: IndexSet::default(),
        }
    }

    /// The mark of a weight. An arc with it on both sides stands for that weight.
    pub fn mark(&mut self, weight: Weight) -> Symbol {
        Symbol::marker(self.first_marker + self.weights.insert_full(weight).0)
    }

    /// Whether no weight has been given a mark.
    pub fn is_empty(&self) -> bool {
        self.weights.is_empty()
    }

    /// The weight that a symbol stands for, if it is one of these marks.
    pub fn weight_of(&self, symbol: Symbol) -> Option<Weight> {
        let number = symbol.marker_number()?.checked_sub(self.first_marker)?;
        self.weights.get_index(number).copied()
    }

    /// `network` with a mark after each arc and final state whose weight is not zero.
    pub fn encode(&mut self, network: &Weighted) -> Network {
        let shape = network.shape();
        let mut builder = Builder::new();
        for _ in 1..shape.state_count() {
            builder.add_state();
        }
        let end = builder.add_state();
        builder.set_final(end);
        for state in shape.states() {
            for (arc, weight) in network.arcs(state) {
                let mut target = arc.target;
                if weight != Weight::ZERO {
                    let mark = self.mark(weight);
                    target = builder.add_state();
                    builder.add_arc(target, mark, mark, arc.target);
                }
                builder.add_arc(state, arc.upper, arc.lower, target);
            }
            match network.final_weight(state) {
                Some(Weight::ZERO) => builder.set_final(state),
                Some(weight) => builder.add_arc(state, self.mark(weight), self.mark(weight), end),
                None => {}
            }
        }
        builder.finish().excluding_symbols(shape.sigma())
    }

    /// `network` with a weighted `0:0` arc for each mark. An arc that pairs a mark with something
    /// else is a copy of an open arc, and is dropped.
    pub fn decode(&self, network: &Network) -> Weighted {
        let mut rows = WeightedRows::with_capacity(network.state_count(), network.arc_count());
        let silent = Transition::new(Symbol::EPSILON, Symbol::EPSILON, StateId::START);
        for state in network.states() {
            for &arc in network.arcs(state) {
                match (self.weight_of(arc.upper), self.weight_of(arc.lower)) {
                    (None, None) => rows.push(arc, Weight::ZERO),
                    (Some(weight), _) if arc.upper == arc.lower => {
                        rows.push(silent.to(arc.target), weight)
                    }
                    _ => {}
                }
            }
            rows.end_state(network.is_final(state).then_some(Weight::ZERO));
        }
        let sigma = network.sigma().iter().copied();
        rows.finish_under(sigma.filter(|&one| self.weight_of(one).is_none()).collect())
    }
}

impl Weighted {
    /// Runs an unweighted construction on this network with its weights as marks. It must keep
    /// the marks of each path that it keeps, and must not let an open arc cover them.
    pub(super) fn with_weights_as_marks(
        &self,
        build: impl FnOnce(&Network) -> Network,
    ) -> Weighted {
        let markers = self.shape().sigma().iter();
        let last = markers.filter_map(|symbol| symbol.marker_number()).max();
        let mut marks = WeightMarks::starting_at(last.map_or(0, |last| last + 1));
        let encoded = marks.encode(self);
        marks.decode(&build(&encoded))
    }
}
