//! Two-level rules as HFST's programs pass them on: a stream with one network for each rule.
//!
//! A zero is a plain epsilon there, and the edge of the word is the pair `@#@:0`, which a rule
//! reads like any other. Intersecting composition puts one at each end of every word.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::{Constraint, Pair, RuleSet};
use crate::automaton::flags::flags_of;
use crate::automaton::weighted::AnyNetwork;
use crate::automaton::{
    ComposeOptions, Network, Rows, StateId, Symbol, Symbols, Transition, threads,
};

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
fn rule_set(networks: &[Network]) -> RuleSet {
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
fn between_edges(lexicon: &Network, edge: Symbol) -> Network {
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

/// The networks of a rule file, ready for intersecting composition.
pub struct Rules {
    form: Form,
    /// The symbols that some rule knows.
    sigma: Vec<Symbol>,
    symbols: Symbols,
}

enum Form {
    Apart(RuleSet),
    /// Rules with weights, or with pairs of unknown symbols, do not fit a [`RuleSet`].
    Intersected(AnyNetwork),
    /// The reverse of the only rule, which is deterministic though the rule is not. Builds reverse
    /// whole cascades of replace rules, and determinizing those could take minutes.
    Reversed(AnyNetwork),
}

impl Form {
    fn of(networks: Vec<AnyNetwork>) -> Form {
        if let [only] = &networks[..]
            && !only.shape().is_deterministic()
        {
            let reverse = AnyNetwork::from(only.to_weighted().reverse()).remove_epsilons();
            return match reverse.shape().is_deterministic() {
                true => Form::Reversed(reverse),
                false => Form::Intersected(only.clone()),
            };
        }
        let plain = AnyNetwork::all_unweighted(&networks);
        if let Some(plain) = plain.filter(|all| !all.iter().any(Network::has_unknown)) {
            return Form::Apart(rule_set(&plain));
        }
        let all = networks
            .into_iter()
            .reduce(|all, next| all.intersect(&next));
        Form::Intersected(all.unwrap_or(Network::universal().into()))
    }
}

impl Rules {
    /// The edge of the word may be on either side of the rules, so that inverted ones will do.
    pub fn new(networks: Vec<AnyNetwork>, symbols: &Symbols) -> Rules {
        let edge = symbols.intern(EDGE);
        let edge_upward = |network: AnyNetwork| {
            let mut arcs = network.shape().all_arcs().iter();
            if !arcs.any(|arc| (arc.upper, arc.lower) == (Symbol::EPSILON, edge)) {
                return network;
            }
            network.relabel(|upper, lower| {
                Some(if lower == edge {
                    (lower, upper)
                } else {
                    (upper, lower)
                })
            })
        };
        let networks: Vec<AnyNetwork> = networks.into_iter().map(edge_upward).collect();
        let sigma = networks
            .iter()
            .flat_map(|network| network.shape().sigma())
            .copied()
            .collect();
        Rules {
            form: Form::of(networks),
            sigma,
            symbols: symbols.clone(),
        }
    }

    /// `lexicon .o. rules`. The rules do not see the flags that they do not know.
    pub fn compose_after(&self, lexicon: AnyNetwork) -> AnyNetwork {
        let mut unseen = flags_of(lexicon.shape(), &self.symbols);
        unseen.retain(|flag| !self.sigma.contains(flag));
        let edge = Some(self.symbols.intern(EDGE)).filter(|edge| self.sigma.contains(edge));
        let compose = |lexicon: &AnyNetwork, rules: &AnyNetwork| {
            let frame = AnyNetwork::from(Network::path(edge.map(|edge| (Symbol::EPSILON, edge))));
            let options = ComposeOptions {
                transparent: unseen.clone(),
                ..ComposeOptions::default()
            };
            let lexicon = lexicon.excluding_symbols(edge.as_slice());
            AnyNetwork::concat_all(&[frame.clone(), lexicon, frame]).compose_with(rules, &options)
        };
        let composed = match &self.form {
            Form::Apart(rules) => lexicon.compose_through(|words| {
                let framed = edge.map(|edge| between_edges(words, edge));
                rules.compose_after(framed.as_ref().unwrap_or(words), &unseen)
            }),
            Form::Intersected(rules) => compose(&lexicon, rules),
            Form::Reversed(rules) => compose(&lexicon.reverse(), rules).reverse(),
        };
        match composed.shape().is_open() {
            true => composed.without_symbols(edge.as_slice()),
            false => composed.compact_sigma(),
        }
    }
}
