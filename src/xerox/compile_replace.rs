//! `compile-replace`: paths that spell regular expressions become their languages
//! (Beesley & Karttunen 2000).

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::automaton::{Builder, Network, StateId, Symbol, Transition, flags, limits};
use crate::rules::Side;
use crate::syntax::{Code, Diagnostic};
use crate::xerox::{Environment, Result};

const OPEN: &str = "^[";
const CLOSE: &str = "^]";

/// A path from a `^[` to its `^]`.
struct Stretch {
    /// What the chosen side spells between the two.
    expression: String,
    /// The arcs that have a flag on the chosen side, with nothing else on the other.
    flags: Vec<(Symbol, Symbol)>,
    /// All else that the other side has along it.
    opposite: Vec<Symbol>,
    target: StateId,
}

/// The network with the expressions on one side compiled; with a warning, `None` if it has none.
pub fn compile(
    environment: &mut dyn Environment,
    network: &Network,
    side: Side,
    retokenizes: bool,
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
                flags,
                opposite,
                target,
            } in stretches(environment, &network, arc, retokenizes)?
            {
                if !languages.contains_key(&expression) {
                    let value = environment
                        .expression_text("compile-replace", &expression)?
                        .build();
                    languages.insert(expression.clone(), turn(value).lower());
                }
                compiled.push((
                    state,
                    Network::path(flags)
                        .concat(&Network::string(opposite).cross(&languages[&expression])),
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

/// The text of an expression. Unless it is to be retokenized, its symbols are kept apart.
fn join(names: impl Iterator<Item = Arc<str>>, retokenizes: bool) -> String {
    let (mut text, mut in_braces) = (String::new(), false);
    for name in names {
        let is_word = name.contains(char::is_alphanumeric) && !name.starts_with('.');
        let is_count = text.ends_with('^') && name.parse::<u32>().is_ok();
        match &*name {
            _ if retokenizes || in_braces || is_count || !is_word => text.push_str(&name),
            _ if name.chars().all(char::is_alphanumeric) => text.extend([" ", &name, " "]),
            _ => text.extend([" \"", &name, "\" "]),
        }
        in_braces = (in_braces || &*name == "{") && &*name != "}";
    }
    text
}

/// Every path from the arc `first`, which writes `^[`, through the next `^]`.
fn stretches(
    environment: &dyn Environment,
    network: &Network,
    first: &Transition,
    retokenizes: bool,
) -> Result<Vec<Stretch>> {
    let [open, close] = [OPEN, CLOSE].map(|name| environment.symbols().intern(name));
    let is_flag = |symbol| flags::is_flag(&environment.symbols().name(symbol));
    let spell = |path: &[Transition]| -> String {
        let is_text = |&symbol: &Symbol| {
            symbol.is_concrete() && ![open, close].contains(&symbol) && !is_flag(symbol)
        };
        let symbols = path.iter().map(|arc| arc.lower).filter(is_text);
        join(
            symbols.map(|symbol| environment.symbols().name(symbol)),
            retokenizes,
        )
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
            let is_paired_flag = |arc: &Transition| is_flag(arc.lower) && is_flag(arc.upper);
            let flags = path.iter().filter(|arc| is_flag(arc.lower));
            let flags = flags.map(|arc| {
                (
                    if is_paired_flag(arc) {
                        arc.upper
                    } else {
                        Symbol::EPSILON
                    },
                    arc.lower,
                )
            });
            let opposite = path
                .iter()
                .filter(|arc| !is_paired_flag(arc))
                .map(|arc| arc.upper)
                .collect();
            found.push(Stretch {
                expression: spell(&path),
                flags: flags.collect(),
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
