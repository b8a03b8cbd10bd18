//! Which paths a list shows, and how it writes them.

use rustc_hash::FxHashMap;

use crate::automaton::analysis::Path;
use crate::automaton::flags::{self, FlagTable};
use crate::automaton::{Network, StateId, Symbol, explore};
use crate::eval::Session;

/// What is shown of a path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum View {
    Labels,
    Upper,
    Lower,
    Pairs,
}

/// The paths that `obey-flags` allows, with their flags only under `show-flags`.
pub fn visible(session: &Session, network: &Network) -> Network {
    let symbols = &session.symbols;
    let flags = flags::flags_of(network, symbols);
    let hide = |symbol| {
        if flags.binary_search(&symbol).is_ok() {
            Symbol::EPSILON
        } else {
            symbol
        }
    };
    match (session.variables.obey_flags, session.variables.show_flags) {
        _ if flags.is_empty() => network.clone(),
        (true, false) => flags::eliminate(network, symbols, None),
        (true, true) => allowed_paths(network, &FlagTable::new(network.sigma(), symbols)),
        (false, false) => network.relabel(|upper, lower| Some((hide(upper), hide(lower)))),
        (false, true) => network.clone(),
    }
}

fn allowed_paths(network: &Network, table: &FlagTable) -> Network {
    explore(
        network.sigma(),
        (StateId::START, vec![0; table.feature_count()]),
        |(state, settings), out| {
            for arc in network.arcs(*state) {
                let sides =
                    std::iter::once(arc.upper).chain((arc.lower != arc.upper).then_some(arc.lower));
                let after = sides.filter_map(|symbol| table.action(symbol)).try_fold(
                    settings.clone(),
                    |mut settings, action| {
                        settings[action.feature] = action.outcome(&settings)?;
                        Some(settings)
                    },
                );
                if let Some(settings) = after {
                    out.arc(arc.upper, arc.lower, (arc.target, settings));
                }
            }
            network.is_final(*state)
        },
    )
}

/// Writes paths in foma's way, where `@` is an unknown symbol that is copied and `?` any other.
pub struct Speller {
    view: View,
    names: FxHashMap<Symbol, String>,
    after_symbol: &'static str,
}

impl Speller {
    /// A speller for the paths of `network`.
    pub fn new(session: &Session, network: &Network, view: View) -> Speller {
        let special = [
            (Symbol::EPSILON, "0"),
            (Symbol::UNKNOWN, "?"),
            (Symbol::IDENTITY, "@"),
        ];
        let named = network
            .sigma()
            .iter()
            .map(|&symbol| (symbol, session.symbols.name(symbol).to_string()));
        let names = named
            .chain(special.map(|(symbol, name)| (symbol, name.to_owned())))
            .collect();
        let spaced = session.variables.print_space && view != View::Pairs;
        Speller {
            view,
            names,
            after_symbol: if spaced { " " } else { "" },
        }
    }

    /// One line of a list.
    pub fn spell(&self, path: &Path) -> String {
        let upper = || self.side(path.iter().map(|&(upper, _)| upper));
        let lower = || self.side(path.iter().map(|&(_, lower)| lower));
        match self.view {
            View::Upper => upper(),
            View::Lower => lower(),
            View::Pairs => format!("{}\t{}", upper(), lower()),
            View::Labels => path
                .iter()
                .flat_map(|&(upper, lower)| self.label(upper, lower))
                .collect(),
        }
    }

    fn side(&self, symbols: impl Iterator<Item = Symbol>) -> String {
        let written = symbols.filter(|&symbol| symbol != Symbol::EPSILON);
        written
            .flat_map(|symbol| [&self.names[&symbol], self.after_symbol])
            .collect()
    }

    fn label(&self, upper: Symbol, lower: Symbol) -> [&str; 4] {
        let (colon, second) = if upper == lower {
            ("", "")
        } else {
            (":", &*self.names[&lower])
        };
        [&self.names[&upper], colon, second, self.after_symbol]
    }
}
