//! Operators that change labels or alphabets, and leave each weight on its arc.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Weighted, WeightedBuilder, WeightedRows};
use crate::automaton::alphabet::{joint_sigma, sorted_sigma};
use crate::automaton::{Network, StateId, Symbol, Transition};

impl Weighted {
    /// The same relations, all over the union of their sigmas.
    pub fn reconcile(networks: &[Weighted]) -> Vec<Weighted> {
        let sigma = joint_sigma(networks.iter().map(Weighted::shape));
        networks.iter().map(|one| one.widen(&sigma)).collect()
    }

    /// This network and `other`, both over the union of their sigmas.
    pub fn reconcile_with(&self, other: &Weighted) -> (Weighted, Weighted) {
        let sigma = joint_sigma([self.shape(), other.shape()]);
        (self.widen(&sigma), other.widen(&sigma))
    }

    /// The same relation with `symbols` in sigma: open arcs get copies for each new one.
    pub fn with_symbols(&self, symbols: &[Symbol]) -> Weighted {
        let all = self.shape().sigma().iter().chain(symbols);
        self.widen(&sorted_sigma(all.copied()))
    }

    /// Puts `symbols` in sigma and adds no arcs, so the open arcs stop covering them.
    pub fn excluding_symbols(&self, symbols: &[Symbol]) -> Weighted {
        self.under_sigma(self.shape().excluding_symbols(symbols).shared_sigma())
    }

    /// Drops `symbols` from sigma, with every arc that carries one. The open arcs then cover them.
    pub fn without_symbols(&self, symbols: &[Symbol]) -> Weighted {
        let dropped = sorted_sigma(symbols.iter().copied());
        let keeps = |symbol: Symbol| dropped.binary_search(&symbol).is_err();
        let sigma = self.shape().sigma().iter().copied();
        self.relabel(|upper, lower| (keeps(upper) && keeps(lower)).then_some((upper, lower)))
            .under_sigma(sigma.filter(|&symbol| keeps(symbol)).collect())
    }

    /// The same relation over `sigma`, which must contain the present one.
    fn widen(&self, sigma: &Arc<[Symbol]>) -> Weighted {
        let shape = self.shape();
        if sigma.len() == shape.sigma().len() || !shape.is_open() {
            return self.under_sigma(sigma.clone());
        }
        // An unweighted network of one arc shows what its label stands for.
        let mut expansions: FxHashMap<u64, Network> = FxHashMap::default();
        let mut rows = WeightedRows::default();
        for state in shape.states() {
            for (arc, weight) in self.arcs(state) {
                if !arc.upper.is_open() && !arc.lower.is_open() {
                    rows.push(arc, weight);
                    continue;
                }
                let expansion = expansions.entry(arc.label()).or_insert_with(|| {
                    let alone = Network::pair(arc.upper, arc.lower);
                    alone.under_sigma(shape.shared_sigma()).widen(sigma)
                });
                for copy in expansion.all_arcs() {
                    rows.push(copy.to(arc.target), weight);
                }
            }
            rows.end_state(self.final_weight(state));
        }
        rows.finish_under(sigma.clone())
    }

    /// Gives every arc the label that `change` returns, or drops it. States keep their numbers.
    /// Sigma keeps its symbols and gains the new ones, which the open arcs then no longer cover.
    pub fn relabel(
        &self,
        mut change: impl FnMut(Symbol, Symbol) -> Option<(Symbol, Symbol)>,
    ) -> Weighted {
        let shape = self.shape();
        let mut rows = WeightedRows::with_capacity(shape.state_count(), shape.arc_count());
        for state in shape.states() {
            for (arc, weight) in self.arcs(state) {
                if let Some((upper, lower)) = change(arc.upper, arc.lower) {
                    rows.push(Transition::new(upper, lower, arc.target), weight);
                }
            }
            rows.end_state(self.final_weight(state));
        }
        rows.finish(shape.sigma().iter().copied())
    }

    /// `A.i`, with every state under its old number.
    pub fn invert(&self) -> Weighted {
        if self.shape().is_acceptor() {
            return self.clone();
        }
        self.relabel(|upper, lower| Some((lower, upper)))
    }

    /// `A.u`: each upper string with the weight of its lightest pair.
    pub fn upper(&self) -> Weighted {
        self.project(|upper, _| upper)
    }

    /// `A.l`: each lower string with the weight of its lightest pair.
    pub fn lower(&self) -> Weighted {
        self.project(|_, lower| lower)
    }

    fn project(&self, side: impl Fn(Symbol, Symbol) -> Symbol) -> Weighted {
        if self.shape().is_acceptor() {
            return self.clone();
        }
        self.relabel(|upper, lower| match side(upper, lower) {
            Symbol::UNKNOWN => Some((Symbol::IDENTITY, Symbol::IDENTITY)),
            symbol => Some((symbol, symbol)),
        })
    }

    /// If no arc is open, drops from sigma the symbols that are on no arc.
    pub fn without_unused_symbols(&self) -> Weighted {
        if self.shape().is_open() {
            return self.clone();
        }
        self.under_sigma(self.shape().used_symbols().into())
    }

    /// As [`Network::substitute_symbol`].
    pub fn substitute_symbol(&self, old: Symbol, new: Symbol) -> Weighted {
        if old == new || !self.shape().knows(old) {
            return self.clone();
        }
        let swap = |symbol| if symbol == old { new } else { symbol };
        self.relabel(|upper, lower| Some((swap(upper), swap(lower))))
            .without_symbols(&[old])
    }

    /// As [`Network::substitute_network`]. Each use of `replacement` adds its weight.
    pub fn substitute_network(&self, old: Symbol, replacement: &Weighted) -> Weighted {
        if !self.shape().knows(old) {
            return self.clone();
        }
        let (host, replacement) = self.reconcile_with(replacement);
        let side = |symbol: Symbol| {
            let symbol = if symbol.is_open() {
                Symbol::IDENTITY
            } else {
                symbol
            };
            Weighted::from(&Network::symbol(symbol)).under_sigma(host.shape().shared_sigma())
        };
        host.splice_arcs(|upper, lower| match (upper == old, lower == old) {
            (true, true) => Some(replacement.clone()),
            (true, false) => Some(replacement.cross(&side(lower))),
            (false, true) => Some(side(upper).cross(&replacement.lower())),
            (false, false) => None,
        })
    }

    /// Puts `replacement` in the place of every arc `upper:lower`, whose weight it adds to its own.
    pub fn substitute_label(
        &self,
        upper: Symbol,
        lower: Symbol,
        replacement: &Weighted,
    ) -> Weighted {
        let (host, replacement) = self.reconcile_with(replacement);
        host.splice_arcs(|above, below| {
            (above == upper && below == lower).then(|| replacement.clone())
        })
    }

    /// Replaces each arc for whose label `network_for` has a network, over this one's sigma.
    fn splice_arcs(&self, network_for: impl Fn(Symbol, Symbol) -> Option<Weighted>) -> Weighted {
        let mut builder = WeightedBuilder::new();
        for _ in 1..self.shape().state_count() {
            builder.add_state();
        }
        let mut networks: FxHashMap<u64, Option<Weighted>> = FxHashMap::default();
        // Arcs with one label and one target share a copy.
        let mut entries: FxHashMap<Transition, StateId> = FxHashMap::default();
        for state in self.shape().states() {
            if let Some(weight) = self.final_weight(state) {
                builder.set_final(state, weight);
            }
            for (arc, weight) in self.arcs(state) {
                let network = networks.entry(arc.label());
                let Some(network) = network.or_insert_with(|| network_for(arc.upper, arc.lower))
                else {
                    builder.add_arc(state, arc, weight);
                    continue;
                };
                let entry = *entries.entry(arc).or_insert_with(|| {
                    let entry = builder.add_state();
                    builder.splice(entry, network, arc.target);
                    entry
                });
                builder.add_epsilon(state, entry, weight);
            }
        }
        builder.finish().under_sigma(self.shape().shared_sigma())
    }
}
