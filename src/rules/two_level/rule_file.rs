//! Two-level rules as HFST's programs pass them on: a stream with one network for each rule.
//!
//! A zero is a plain epsilon there, and the edge of the word is the pair `@#@:0`, which a rule
//! reads like any other. Intersecting composition puts one at each end of every word.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::{Constraint, Pair, RuleSet};
use crate::automaton::{Network, Rows, StateId, Symbol, Symbols, Transition, threads};

/// The name of the upper side of the edge of the word.
pub const EDGE: &str = "@#@";

/// The networks of `constraints`, in the order of their names. A constraint of several rules is
/// named after the first, and a rule too large for one network gives several. Among the `pairs`,
/// the boundary symbol stands for [`EDGE`].
pub fn networks(
    pairs: &[Pair],
    mut constraints: Vec<Constraint>,
    symbols: &Symbols,
) -> Vec<(Arc<str>, Network)> {
    let edge = symbols.intern(EDGE);
    let named = |&(upper, lower): &Pair| match upper {
        Symbol::BOUNDARY => (edge, lower),
        _ => (upper, lower),
    };
    let pairs: Vec<Pair> = pairs.iter().map(named).collect();
    if constraints.is_empty() {
        return vec![(Arc::from(""), Network::any_pair_of(pairs).star())];
    }
    for constraint in &mut constraints {
        constraint.rules.truncate(1);
    }
    let mut networks = threads::map(Constraint::consolidate(constraints), |constraint| {
        (constraint.rules[0].clone(), constraint.network(&pairs))
    });
    networks.sort_by(|(one, _), (other, _)| one.cmp(other));
    networks
}

/// The rules of these networks, none of which may have `UNKNOWN` on an arc.
pub fn rule_set(networks: &[Network]) -> RuleSet {
    let networks = Network::reconcile(&threads::map(networks, Network::minimize));
    let labels = networks.iter().flat_map(Network::all_arcs);
    let mut pairs: IndexSet<Pair, FxBuildHasher> =
        labels.map(|arc| (arc.upper, arc.lower)).collect();
    // A symbol that is on no arc must still not count as unknown.
    let sigma = networks.first().map_or(&[][..], Network::sigma);
    pairs.extend(sigma.iter().map(|&symbol| (symbol, symbol)));
    let constraints = threads::map(&networks, |network| constraint(network, &pairs));
    RuleSet::new(pairs.into_iter().collect(), constraints.into())
}

/// The table of a deterministic network, over the classes of the pairs that it treats alike.
fn constraint(network: &Network, pairs: &IndexSet<Pair, FxBuildHasher>) -> Constraint {
    let mut columns = vec![Vec::new(); pairs.len()];
    for state in network.states() {
        for arc in network.arcs(state) {
            if let Some(pair) = pairs.get_index_of(&(arc.upper, arc.lower)) {
                columns[pair].push((state, arc.target));
            }
        }
    }
    let mut classes: IndexMap<_, Pair, FxBuildHasher> = IndexMap::default();
    let classify = |(column, &pair)| {
        let entry = classes.entry(column);
        let class = entry.index();
        entry.or_insert(pair);
        class
    };
    let class_of_pair = columns.iter().zip(pairs).map(classify).collect();
    let labels: Vec<Pair> = classes.into_values().collect();
    Constraint::new(Vec::new(), network, &labels, class_of_pair)
}

/// `0:edge lexicon 0:edge`, without the cost of minimizing it.
pub fn between_edges(lexicon: &Network, edge: Symbol) -> Network {
    let lexicon = lexicon.excluding_symbols(&[edge]);
    let edge_to = |state| Transition::new(Symbol::EPSILON, edge, StateId::new(state));
    let mut rows = Rows::with_capacity(lexicon.state_count() + 2, lexicon.arc_count() + 2);
    rows.push(edge_to(1));
    rows.end_state(false);
    for state in lexicon.states() {
        rows.extend(
            lexicon
                .is_final(state)
                .then(|| edge_to(lexicon.state_count() + 1)),
        );
        let arcs = lexicon.arcs(state).iter();
        rows.extend(arcs.map(|arc| arc.to(StateId::new(arc.target.index() + 1))));
        rows.end_state(false);
    }
    rows.end_state(true);
    rows.finish(lexicon.sigma().iter().copied())
}
