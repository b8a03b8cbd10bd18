//! Operations that add, drop or relabel arcs of the minimal network.

use crate::automaton::{Network, Rows, StateId, Symbol, Symbols, Transition, explore};

type Label = (Symbol, Symbol);

/// Drops the arcs that stand for symbols outside sigma.
pub fn close(network: &Network) -> Network {
    network.relabel(|upper, lower| (!upper.is_open() && !lower.is_open()).then_some((upper, lower)))
}

/// As [`close`], but keeps the arcs that copy such a symbol.
pub fn close_unknown(network: &Network) -> Network {
    network.relabel(|upper, lower| {
        (upper != Symbol::UNKNOWN && lower != Symbol::UNKNOWN).then_some((upper, lower))
    })
}

/// Makes every state final, which gives the prefixes of the paths.
pub fn all_final(network: &Network) -> Network {
    let network = network.minimize();
    let mut rows = Rows::default();
    for state in network.states() {
        rows.extend(network.arcs(state).iter().copied());
        rows.end_state(true);
    }
    rows.finish(network.sigma().iter().copied()).into_minimal()
}

/// The distinct labels on a network's arcs.
fn labels_of(network: &Network) -> Vec<Label> {
    let mut labels: Vec<Label> = network
        .all_arcs()
        .iter()
        .map(|arc| (arc.upper, arc.lower))
        .collect();
    labels.sort_unstable();
    labels.dedup();
    labels
}

/// The states that get a loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loops {
    /// All of them.
    Everywhere,
    /// The final ones.
    Final,
    /// The others.
    NonFinal,
}

/// Gives states a loop for each label in `marks`. The network's `?` does not cover the marks.
pub fn add_loops(network: &Network, marks: &Network, place: Loops) -> Network {
    let (network, labels) = (network.minimize(), labels_of(marks));
    let mut rows = Rows::default();
    for state in network.states() {
        let is_final = network.is_final(state);
        rows.extend(network.arcs(state).iter().copied());
        if place == Loops::Everywhere || is_final == (place == Loops::Final) {
            rows.extend(
                labels
                    .iter()
                    .map(|&(upper, lower)| Transition::new(upper, lower, state)),
            );
        }
        rows.end_state(is_final);
    }
    rows.finish(network.sigma().iter().copied()).into_minimal()
}

/// The prefixes of the paths, with a label from `marks` after each part that is itself a path.
pub fn mark_tails(network: &Network, marks: &Network) -> Network {
    let (network, labels) = (network.minimize(), labels_of(marks));
    let marked = explore(
        network.sigma(),
        (StateId::START, false),
        |&(state, mark_due), out| {
            if mark_due {
                for &(upper, lower) in &labels {
                    out.arc(upper, lower, (state, false));
                }
            } else {
                for arc in network.arcs(state) {
                    out.arc(
                        arc.upper,
                        arc.lower,
                        (arc.target, network.is_final(arc.target)),
                    );
                }
            }
            !mark_due
        },
    );
    marked.into_minimal()
}

/// Makes every state final, and copies the rest of the input from wherever no arc reads on.
pub fn add_sink(network: &Network) -> Network {
    rewrite_after(network, &Network::empty())
}

/// As [`add_sink`], but where the input so far is in `context`, a symbol that is on the upper side
/// of a label in `changes` is rewritten as that label says.
pub fn rewrite_after(context: &Network, changes: &Network) -> Network {
    let (context, changes) = context.minimize().reconcile_with(changes);
    let copies = Network::any().with_symbols(context.sigma());
    let changes = labels_of(&changes);
    let same_input = |one: Symbol, other: Symbol| one == other || one.is_open() && other.is_open();
    let rewritten = explore(context.sigma(), Some(StateId::START), |&state, out| {
        let own = state.map_or(&[][..], |state| context.arcs(state));
        let applies = state.is_some_and(|state| context.is_final(state));
        let missing = (copies.all_arcs().iter())
            .filter(|copy| !own.iter().any(|arc| same_input(arc.upper, copy.upper)));
        let arcs = own.iter().map(|arc| (arc, Some(arc.target)));
        for (arc, target) in arcs.chain(missing.map(|copy| (copy, None))) {
            let mut matching = (changes.iter())
                .filter(|change| applies && same_input(change.0, arc.upper))
                .peekable();
            if matching.peek().is_none() {
                out.arc(arc.upper, arc.lower, target);
            }
            for &(upper, lower) in matching {
                out.arc(upper, lower, target);
            }
        }
        true
    });
    rewritten.into_minimal()
}

/// Gives the arcs of each state distinct lower symbols, so that a lower string names one path.
/// They are the symbols of sigma in alphabetical order, and then made-up ones.
pub fn distinct_lower(network: &Network, symbols: &Symbols) -> Network {
    let network = network.minimize();
    let widest = network
        .states()
        .map(|state| network.arcs(state).len())
        .max()
        .unwrap_or(0);
    let mut names = network.sigma().to_vec();
    names.sort_by_cached_key(|&symbol| symbols.name(symbol));
    let made_up = (1..).map(|number| symbols.intern(&format!("@ARC{number}@")));
    let lacking = widest.saturating_sub(names.len());
    names.extend(
        made_up
            .filter(|&symbol| !network.knows(symbol))
            .take(lacking),
    );
    let mut rows = Rows::default();
    for state in network.states() {
        let mut arcs = network.arcs(state).to_vec();
        arcs.sort_by_cached_key(|arc| (symbols.name(arc.upper), symbols.name(arc.lower)));
        rows.extend(arcs.iter().zip(&names).map(|(arc, &lower)| {
            let upper = if arc.upper.is_open() {
                Symbol::UNKNOWN
            } else {
                arc.upper
            };
            Transition::new(upper, lower, arc.target)
        }));
        rows.end_state(network.is_final(state));
    }
    rows.finish(network.sigma().iter().copied()).into_minimal()
}

/// Gives every state an arc for each symbol that it cannot read, to a new state that is not final.
pub fn complete(network: &Network) -> Network {
    let alphabet = || network.sigma().iter().copied().chain([Symbol::IDENTITY]);
    explore(network.sigma(), Some(StateId::START), |&state, out| {
        let reads =
            |symbol| state.is_some_and(|state| !network.arcs_reading(state, symbol).is_empty());
        for arc in state.map_or(&[][..], |state| network.arcs(state)) {
            out.arc(arc.upper, arc.lower, Some(arc.target));
        }
        for missing in alphabet()
            .filter(|&symbol| !(reads(symbol) || symbol.is_open() && reads(Symbol::UNKNOWN)))
        {
            out.arc(missing, missing, None);
        }
        state.is_some_and(|state| network.is_final(state))
    })
}

/// The language of the single symbols that are on some arc, without `?` if `is_closed`.
pub fn symbols_on_arcs(network: &Network, is_closed: bool) -> Network {
    let mut symbols = network.used_symbols();
    symbols.extend((network.is_open() && !is_closed).then_some(Symbol::IDENTITY));
    Network::any_of(symbols).excluding_symbols(network.sigma())
}

/// The relation of the single labels that are on some arc.
pub fn labels_on_arcs(network: &Network) -> Network {
    let labels = network.all_arcs().iter().map(|arc| (arc.upper, arc.lower));
    let labels = labels.filter(|&label| label != (Symbol::EPSILON, Symbol::EPSILON));
    Network::any_pair_of(labels).excluding_symbols(network.sigma())
}
