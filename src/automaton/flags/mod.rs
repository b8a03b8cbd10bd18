//! Flag diacritics: symbols such as `@U.Case.Gen@` that set and test features along a path
//! (Beesley & Karttunen 2003).

mod eliminate;
mod liveness;
mod settings;
#[cfg(test)]
mod tests;
mod walker;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::{Builder, Network, Symbol, Symbols};

pub use eliminate::eliminate;
pub use settings::{NEUTRAL, Settings, SettingsId};
pub use walker::FlagWalker;

/// What a flag does, named by its first letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// `@P.F.V@` sets F to V.
    Positive,
    /// `@N.F.V@` sets F to anything but V.
    Negative,
    /// `@U.F.V@` sets F to V if that agrees with what F holds.
    Unify,
    /// `@R.F.V@` needs F to be V; `@R.F@` needs F to be set.
    Require,
    /// `@D.F.V@` needs F to rule out V or be unset; `@D.F@` needs F to be unset.
    Disallow,
    /// `@C.F@` unsets F.
    Clear,
    /// `@E.F.G@` needs the features F and G to hold the same.
    Equal,
}

/// The parts of a flag's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Flag<'a> {
    /// What the flag does.
    pub operation: Operation,
    /// The feature that it does it to.
    pub feature: &'a str,
    /// The value; for [`Operation::Equal`], the other feature.
    pub value: Option<&'a str>,
}

impl<'a> Flag<'a> {
    /// The flag that a symbol's name spells, if it spells one.
    pub fn parse(name: &'a str) -> Option<Flag<'a>> {
        let (letter, body) = name.strip_prefix('@')?.strip_suffix('@')?.split_once('.')?;
        let (feature, value) = body
            .split_once('.')
            .map_or((body, None), |(feature, value)| (feature, Some(value)));
        let last = value.unwrap_or(feature);
        if feature.is_empty() || last.is_empty() || last.contains(['.', '@']) {
            return None;
        }
        let operation = match (letter, value) {
            ("P", Some(_)) => Operation::Positive,
            ("N", Some(_)) => Operation::Negative,
            ("U", Some(_)) => Operation::Unify,
            ("E", Some(_)) => Operation::Equal,
            ("R", _) => Operation::Require,
            ("D", _) => Operation::Disallow,
            ("C", None) => Operation::Clear,
            _ => return None,
        };
        Some(Flag {
            operation,
            feature,
            value,
        })
    }
}

/// Whether a symbol's name spells a flag.
pub fn is_flag(name: &str) -> bool {
    Flag::parse(name).is_some()
}

/// The flags in a network's sigma, sorted.
pub fn flags_of(network: &Network, symbols: &Symbols) -> Vec<Symbol> {
    network
        .sigma()
        .iter()
        .copied()
        .filter(|&symbol| is_flag(&symbols.name(symbol)))
        .collect()
}

/// What a feature holds: 0 when unset, `v` for the value numbered `v`, `-v` for anything but it.
pub type Setting = i32;

/// A flag with its names replaced by numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Action {
    /// What the flag does.
    pub operation: Operation,
    /// The feature, counted from 0.
    pub feature: usize,
    /// The value, counted from 1, or 0 for none; for [`Operation::Equal`], the other feature.
    pub value: Setting,
}

impl Action {
    /// What the feature holds after this flag, or `None` if the flag blocks the path.
    #[inline]
    pub fn outcome(&self, settings: &[Setting]) -> Option<Setting> {
        let (held, value) = (settings[self.feature], self.value);
        let admits_value = held == value || (held < 0 && held != -value);
        match self.operation {
            Operation::Positive => Some(value),
            Operation::Negative => Some(-value),
            Operation::Clear => Some(0),
            Operation::Unify => (held == 0 || admits_value).then_some(value),
            Operation::Require if value == 0 => (held != 0).then_some(held),
            Operation::Require => (held == value).then_some(held),
            Operation::Disallow => (held == 0 || (value != 0 && !admits_value)).then_some(held),
            Operation::Equal => (held == settings[value as usize]).then_some(held),
        }
    }
}

/// The actions of the flags among some symbols.
#[derive(Clone, Debug, Default)]
pub struct FlagTable {
    actions: FxHashMap<Symbol, Action>,
    features: IndexSet<String>,
}

impl FlagTable {
    /// Numbers the features and values of the flags in `sigma`.
    pub fn new(sigma: &[Symbol], symbols: &Symbols) -> FlagTable {
        let mut table = FlagTable::default();
        let mut values: IndexSet<String> = IndexSet::new();
        for &symbol in sigma {
            let name = symbols.name(symbol);
            let Some(Flag {
                operation,
                feature,
                value,
            }) = Flag::parse(&name)
            else {
                continue;
            };
            let feature = table.features.insert_full(feature.to_owned()).0;
            let value = match value {
                None => 0,
                Some(other) if operation == Operation::Equal => {
                    table.features.insert_full(other.to_owned()).0
                }
                Some(value) => values.insert_full(value.to_owned()).0 + 1,
            };
            table.actions.insert(
                symbol,
                Action {
                    operation,
                    feature,
                    value: value as Setting,
                },
            );
        }
        table
    }

    /// What a symbol does, if it is a flag.
    #[inline]
    pub fn action(&self, symbol: Symbol) -> Option<Action> {
        self.actions.get(&symbol).copied()
    }

    /// The number of features: the length of the settings that [`Action::outcome`] reads.
    pub fn feature_count(&self) -> usize {
        self.features.len()
    }

    /// The number of the feature with this name, if a flag mentions it.
    pub fn feature(&self, name: &str) -> Option<usize> {
        self.features.get_index_of(name)
    }
}

/// Gives each flag an arc of its own, with the flag on both sides; an upper flag comes first.
pub fn two_sided(network: &Network, symbols: &Symbols) -> Network {
    let flags = flags_of(network, symbols);
    let is_flag = |symbol: Symbol| flags.binary_search(&symbol).is_ok();
    let mut builder = Builder::new();
    for _ in 1..network.state_count() {
        builder.add_state();
    }
    network
        .sigma()
        .iter()
        .for_each(|&symbol| builder.declare(symbol));
    for state in network.states() {
        if network.is_final(state) {
            builder.set_final(state);
        }
        for arc in network.arcs(state) {
            let (upper, lower) = (arc.upper, arc.lower);
            if upper == lower || !(is_flag(upper) || is_flag(lower)) {
                builder.add_arc(state, upper, lower, arc.target);
                continue;
            }
            let mirror = |symbol| {
                if is_flag(symbol) {
                    symbol
                } else {
                    Symbol::EPSILON
                }
            };
            let middle = builder.add_state();
            builder.add_arc(state, upper, mirror(upper), middle);
            builder.add_arc(middle, mirror(lower), lower, arc.target);
        }
    }
    builder.finish().minimize()
}
