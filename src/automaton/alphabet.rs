//! Reconciles alphabets: the one place that knows what the open symbols expand to.

use std::sync::Arc;

use super::{Network, Rows, Symbol, Transition, limits};

/// The concrete symbols among these, sorted and without repeats.
pub(super) fn sorted_sigma(symbols: impl IntoIterator<Item = Symbol>) -> Arc<[Symbol]> {
    let mut sigma: Vec<Symbol> = symbols
        .into_iter()
        .filter(|symbol| symbol.is_concrete())
        .collect();
    sigma.sort();
    sigma.dedup();
    sigma.into()
}

/// The concrete symbols on these arcs, sorted.
pub(super) fn symbols_on(arcs: &[Transition]) -> Vec<Symbol> {
    let largest = arcs
        .iter()
        .map(|arc| arc.upper.max(arc.lower).index())
        .max()
        .unwrap_or(0);
    /// Beyond this many table entries for each arc, sorting the symbols costs less than the table.
    const SPARSE: usize = 16;
    if largest > SPARSE * arcs.len() {
        return sorted_sigma(arcs.iter().flat_map(|arc| [arc.upper, arc.lower])).to_vec();
    }
    let mut seen = vec![false; largest + 1];
    for arc in arcs {
        seen[arc.upper.index()] = true;
        seen[arc.lower.index()] = true;
    }
    (0..=largest)
        .filter(|&index| seen[index])
        .map(Symbol::from_index)
        .filter(|symbol| symbol.is_concrete())
        .collect()
}

/// The union of the networks' sigmas.
pub(super) fn joint_sigma<'a>(networks: impl IntoIterator<Item = &'a Network>) -> Arc<[Symbol]> {
    sorted_sigma(
        networks
            .into_iter()
            .flat_map(|network| network.sigma().iter().copied()),
    )
}

impl Network {
    /// The same relations, all over the union of their sigmas.
    pub fn reconcile(networks: &[Network]) -> Vec<Network> {
        let sigma = joint_sigma(networks);
        networks
            .iter()
            .map(|network| network.widen(&sigma))
            .collect()
    }

    /// This network and `other`, both over the union of their sigmas.
    pub fn reconcile_with(&self, other: &Network) -> (Network, Network) {
        let sigma = joint_sigma([self, other]);
        (self.widen(&sigma), other.widen(&sigma))
    }

    /// The same relation with `symbols` in sigma: open arcs get copies for each new one.
    pub fn with_symbols(&self, symbols: &[Symbol]) -> Network {
        self.widen(&self.sigma_plus(symbols))
    }

    /// Puts `symbols` in sigma and adds no arcs, so the open arcs stop covering them.
    pub fn excluding_symbols(&self, symbols: &[Symbol]) -> Network {
        self.under_sigma(self.sigma_plus(symbols))
    }

    /// Drops `symbols` from sigma, with every arc that carries one. The open arcs then cover them.
    pub fn without_symbols(&self, symbols: &[Symbol]) -> Network {
        let dropped = sorted_sigma(symbols.iter().copied());
        let keeps = |symbol: Symbol| dropped.binary_search(&symbol).is_err();
        let sigma: Arc<[Symbol]> = self
            .sigma()
            .iter()
            .copied()
            .filter(|&symbol| keeps(symbol))
            .collect();
        if sigma.len() == self.sigma().len() {
            return self.minimize();
        }
        let mut rows = Rows::default();
        for state in self.states() {
            rows.extend(
                self.arcs(state)
                    .iter()
                    .copied()
                    .filter(|arc| keeps(arc.upper) && keeps(arc.lower)),
            );
            rows.end_sorted_state(self.is_final(state));
        }
        Network::from_rows(rows, sigma).into_minimal()
    }

    /// The same relation without the symbols that behave exactly as an unknown one does. An open
    /// network keeps its long symbols all the same, because words are split by those in sigma.
    pub fn compact_sigma(&self) -> Network {
        self.without_redundant_symbols(Symbol::is_long)
    }

    /// As [`Network::compact_sigma`], keeping those redundant symbols for which `keeps` holds.
    pub fn without_redundant_symbols(&self, keeps: impl Fn(Symbol) -> bool) -> Network {
        let network = self.minimize();
        if !network.is_open() {
            return network.under_sigma(network.used_symbols().into());
        }
        /// Repeats are dropped once the list is this many times as long as sigma.
        const REPEATS_KEPT: usize = 4;
        let mut needed: Vec<Symbol> = Vec::new();
        for state in network.states() {
            network.note_distinct_symbols(network.arcs(state), &mut needed);
            if needed.len() > REPEATS_KEPT * network.sigma().len() {
                needed = sorted_sigma(needed).to_vec();
            }
        }
        needed.sort_unstable();
        let redundant: Vec<Symbol> = network
            .sigma()
            .iter()
            .copied()
            .filter(|&symbol| !keeps(symbol) && needed.binary_search(&symbol).is_err())
            .collect();
        network.without_symbols(&redundant)
    }

    /// Adds to `needed` the symbols that one state treats otherwise than an unknown symbol.
    fn note_distinct_symbols(&self, arcs: &[Transition], needed: &mut Vec<Symbol>) {
        let open = |arc: &&Transition| arc.upper.is_open() || arc.lower.is_open();
        if !arcs.iter().any(|arc| open(&arc)) {
            needed.extend(arcs.iter().flat_map(|arc| [arc.upper, arc.lower]));
            return;
        }
        let covered: Vec<Symbol> = self
            .sigma()
            .iter()
            .copied()
            .filter(|&s| s != Symbol::BOUNDARY)
            .collect();
        let mut implied = Rows::default();
        for arc in arcs.iter().filter(open) {
            needed.extend([arc.upper, arc.lower]);
            expand(arc, &covered, &mut implied);
        }
        implied.end_state(false);
        let implied = implied.all_arcs();
        let missing = implied
            .iter()
            .filter(|arc| arcs.binary_search(arc).is_err());
        let extra = arcs
            .iter()
            .filter(|arc| implied.binary_search(arc).is_err());
        needed.extend(missing.chain(extra).flat_map(|arc| [arc.upper, arc.lower]));
    }

    /// The concrete symbols that are on some arc, sorted.
    pub fn used_symbols(&self) -> Vec<Symbol> {
        symbols_on(self.all_arcs())
    }

    fn sigma_plus(&self, symbols: &[Symbol]) -> Arc<[Symbol]> {
        sorted_sigma(self.sigma().iter().chain(symbols).copied())
    }

    /// The same relation over `sigma`, which must contain the present one.
    pub(super) fn widen(&self, sigma: &Arc<[Symbol]>) -> Network {
        if sigma.len() == self.sigma().len() || !self.is_open() {
            return self.under_sigma(sigma.clone());
        }
        let new: Vec<Symbol> = sigma
            .iter()
            .copied()
            .filter(|&symbol| symbol != Symbol::BOUNDARY && !self.knows(symbol))
            .collect();
        if new.is_empty() {
            return self.under_sigma(sigma.clone());
        }
        let mut rows = Rows::default();
        for state in self.states() {
            for arc in self.arcs(state) {
                expand(arc, &new, &mut rows);
            }
            rows.end_state(self.is_final(state));
        }
        let wide = Network::from_rows(rows, sigma.clone());
        // New arcs run beside old ones, so no two states become equal; only their order changes.
        if self.is_minimal() {
            wide.renumber_minimal()
        } else {
            wide
        }
    }
}

/// Writes `arc` and the arcs that it stands for once the symbols `new` are known.
#[inline]
fn expand(arc: &Transition, new: &[Symbol], rows: &mut Rows) {
    let labelled = |upper, lower| Transition::new(upper, lower, arc.target);
    rows.push(*arc);
    match (arc.upper, arc.lower) {
        (Symbol::IDENTITY, _) => rows.extend(new.iter().map(|&symbol| labelled(symbol, symbol))),
        (Symbol::UNKNOWN, Symbol::UNKNOWN) => {
            limits::reserve(
                new.len()
                    .saturating_pow(2)
                    .saturating_mul(size_of::<Transition>()),
            );
            for &symbol in new {
                rows.extend([
                    labelled(Symbol::UNKNOWN, symbol),
                    labelled(symbol, Symbol::UNKNOWN),
                ]);
                rows.extend(
                    new.iter()
                        .filter(|&&other| other != symbol)
                        .map(|&other| labelled(symbol, other)),
                );
            }
        }
        (Symbol::UNKNOWN, lower) => rows.extend(new.iter().map(|&symbol| labelled(symbol, lower))),
        (upper, Symbol::UNKNOWN) => rows.extend(new.iter().map(|&symbol| labelled(upper, symbol))),
        _ => {}
    }
}
