//! Moves a network from one symbol table to another.

use super::{AnyNetwork, WeightedRows};
use crate::automaton::{Symbol, Symbols, Transition};

impl AnyNetwork {
    /// The same network over the symbols of `to` that have the names of its own in `from`.
    pub fn translated(&self, from: &Symbols, to: &Symbols) -> AnyNetwork {
        let shape = self.shape();
        let rename = |&symbol: &Symbol| match symbol.marker_number() {
            Some(_) => symbol,
            None => to.intern(&from.name(symbol)),
        };
        let sigma: Vec<Symbol> = shape.sigma().iter().map(rename).collect();
        // Epsilon and the open symbols are in no sigma, and the same in every table.
        let new = |symbol| {
            shape
                .sigma()
                .binary_search(&symbol)
                .map_or(symbol, |at| sigma[at])
        };
        let mut rows = WeightedRows::with_capacity(shape.state_count(), shape.arc_count());
        for state in shape.states() {
            for (arc, weight) in self.arcs(state) {
                rows.push(
                    Transition::new(new(arc.upper), new(arc.lower), arc.target),
                    weight,
                );
            }
            rows.end_state(self.final_weight(state));
        }
        let network = AnyNetwork::from(rows.finish(sigma.iter().copied()));
        if self.is_minimal() {
            network.assume_minimal()
        } else {
            network
        }
    }
}
