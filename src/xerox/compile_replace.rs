//! `compile-replace`: paths that spell regular expressions become their languages
//! (Beesley & Karttunen 2000).

use rustc_hash::FxHashMap;

use crate::automaton::{Builder, Network, StateId, Symbol, Transition, limits};
use crate::rules::Side;
use crate::syntax::{Code, Diagnostic};
use crate::xerox::{Environment, Result};

const OPEN: &str = "^[";
const CLOSE: &str = "^]";

/// A path from a `^[` to its `^]`.
struct Stretch {
    /// What the chosen side spells between the two.
    expression: String,
    /// All that the other side has along it.
    opposite: Vec<Symbol>,
    target: StateId,
}

/// The network with the expressions on one side compiled; with a warning, `None` if it has none.
pub fn compile(
    environment: &mut dyn Environment,
    network: &Network,
    side: Side,
) -> Result<Option<Network>> {
    let network = network.minimize();
    // From here on the expressions are on the lower side.
    let turn = |network: Network| {
        if side == Side::Input {
            network.invert()
        } else {
            network
        }
    };
    let network = turn(network);
    let open = environment.symbols().intern(OPEN);
    if !network.all_arcs().iter().any(|arc| arc.lower == open) {
        let warning = Diagnostic::warning(
            Code::NoEffect,
            format!("this side has no symbol `{OPEN}`, so nothing was compiled"),
        );
        environment.diagnose(warning.note(format!(
            "in lexc, declare `{OPEN}` and `{CLOSE}` in Multichar_Symbols"
        )))?;
        return Ok(None);
    }

    let mut languages: FxHashMap<String, Network> = FxHashMap::default();
    let mut plain: Vec<(StateId, Transition)> = Vec::new();
    let mut compiled: Vec<(StateId, Network, StateId)> = Vec::new();
    for state in network.states() {
        for arc in network.arcs(state) {
            if arc.lower != open {
                plain.push((state, *arc));
                continue;
            }
            for Stretch {
                expression,
                opposite,
                target,
            } in stretches(environment, &network, arc)?
            {
                if !languages.contains_key(&expression) {
                    let value = environment
                        .expression_text("compile-replace", &expression)?
                        .build();
                    languages.insert(expression.clone(), turn(value).lower());
                }
                compiled.push((
                    state,
                    Network::string(opposite).cross(&languages[&expression]),
                    target,
                ));
            }
        }
    }
    Ok(Some(turn(assemble(&network, &plain, &compiled))))
}

/// The network with the states of `original`, the `plain` arcs and the `compiled` stretches.
fn assemble(
    original: &Network,
    plain: &[(StateId, Transition)],
    compiled: &[(StateId, Network, StateId)],
) -> Network {
    let mut sigma: Vec<Symbol> = compiled
        .iter()
        .flat_map(|(_, part, _)| part.sigma())
        .chain(original.sigma())
        .copied()
        .collect();
    sigma.sort_unstable();
    sigma.dedup();
    let mut builder = Builder::new();
    for _ in 1..original.state_count() {
        builder.add_state();
    }
    original
        .states()
        .filter(|&state| original.is_final(state))
        .for_each(|state| builder.set_final(state));
    for &(
        source,
        Transition {
            upper,
            lower,
            target,
        },
    ) in plain
    {
        if upper.is_open() || lower.is_open() {
            // An open arc must come to cover the new symbols.
            builder.splice(
                source,
                &Network::pair(upper, lower)
                    .excluding_symbols(original.sigma())
                    .with_symbols(&sigma),
                target,
            );
        } else {
            builder.add_arc(source, upper, lower, target);
        }
    }
    for (source, part, target) in compiled {
        builder.splice(
            *source,
            &if part.is_open() {
                part.with_symbols(&sigma)
            } else {
                part.clone()
            },
            *target,
        );
    }
    builder.finish().compact_sigma()
}

/// Every path from the arc `first`, which writes `^[`, through the next `^]`.
fn stretches(
    environment: &dyn Environment,
    network: &Network,
    first: &Transition,
) -> Result<Vec<Stretch>> {
    let [open, close] = [OPEN, CLOSE].map(|name| environment.symbols().intern(name));
    let spell = |path: &[Transition]| -> String {
        path.iter()
            .filter(|arc| arc.lower.is_concrete() && ![open, close].contains(&arc.lower))
            .map(|arc| environment.symbols().name(arc.lower).to_string())
            .collect()
    };
    let mut found = Vec::new();
    let mut path: Vec<Transition> = Vec::new();
    let mut pending = vec![(0, *first)];
    while let Some((depth, arc)) = pending.pop() {
        limits::checkpoint();
        path.truncate(depth);
        let fault = if arc.upper.is_open() || arc.lower.is_open() {
            Some("has a `?` arc, which spells nothing")
        } else if arc.lower == close {
            None
        } else if arc.lower == open && depth > 0 {
            Some("has another `^[` before its `^]`")
        } else if network.is_final(arc.target) {
            Some("has no `^]`")
        } else {
            path.iter()
                .any(|earlier| earlier.target == arc.target)
                .then_some("has a loop, so it spells infinitely many expressions")
        };
        path.push(arc);
        if let Some(fault) = fault {
            return Err(Diagnostic::error(
                Code::Unsuitable,
                format!("the path that starts `{OPEN}{}` {fault}", spell(&path)),
            ));
        }
        if arc.lower == close {
            let opposite = path
                .iter()
                .map(|arc| arc.upper)
                .filter(|symbol| ![open, close].contains(symbol))
                .collect();
            found.push(Stretch {
                expression: spell(&path),
                opposite,
                target: arc.target,
            });
        } else {
            pending.extend(
                network
                    .arcs(arc.target)
                    .iter()
                    .map(|&next| (depth + 1, next)),
            );
        }
    }
    Ok(found)
}
