//! Operations that spell each arc out as a string of arcs.

use rustc_hash::FxHashMap;

use crate::automaton::{Builder, Network, StateId, Symbol, Symbols};

/// Replaces every arc by the path that `spell` gives for its label, which must not be empty.
fn spell_arcs(
    network: &Network,
    spell: impl Fn(Symbol, Symbol) -> Vec<(Symbol, Symbol)>,
) -> Network {
    let mut builder = Builder::new();
    for _ in 1..network.state_count() {
        builder.add_state();
    }
    for &symbol in network.sigma() {
        builder.declare(symbol);
    }
    for state in network.states() {
        if network.is_final(state) {
            builder.set_final(state);
        }
        for arc in network.arcs(state) {
            let (labels, mut source): (_, StateId) = (spell(arc.upper, arc.lower), state);
            for (place, &(upper, lower)) in labels.iter().enumerate() {
                let target = if place + 1 == labels.len() {
                    arc.target
                } else {
                    builder.add_state()
                };
                builder.add_arc(source, upper, lower, target);
                source = target;
            }
        }
    }
    builder.finish().into_minimal()
}

/// Splits every symbol into its characters, pairing the two sides from the left.
pub fn letter_machine(network: &Network, symbols: &Symbols) -> Network {
    let mut spellings: FxHashMap<Symbol, Vec<Symbol>> = FxHashMap::default();
    for &symbol in network
        .sigma()
        .iter()
        .filter(|&&symbol| symbol != Symbol::BOUNDARY)
    {
        let name = symbols.name(symbol);
        if name.chars().nth(1).is_some() {
            let letters = name
                .chars()
                .map(|letter| symbols.intern(letter.encode_utf8(&mut [0; 4])));
            spellings.insert(symbol, letters.collect());
        }
    }
    let letters: Vec<Symbol> = spellings.values().flatten().copied().collect();
    let spelled = spell_arcs(&network.with_symbols(&letters), |upper, lower| {
        let [upper, lower] = [&upper, &lower].map(|symbol| {
            spellings
                .get(symbol)
                .map_or(std::slice::from_ref(symbol), Vec::as_slice)
        });
        crate::automaton::padded_pairs(upper, lower).collect()
    });
    spelled.without_symbols(&Vec::from_iter(spellings.into_keys()))
}

/// The language in which each label is its upper symbol and then its lower one, with `zero` for
/// epsilon.
pub fn flatten_pairs(network: &Network, zero: Symbol) -> Network {
    let copy = |symbol| match symbol {
        Symbol::EPSILON => (zero, zero),
        Symbol::UNKNOWN => (Symbol::IDENTITY, Symbol::IDENTITY),
        _ => (symbol, symbol),
    };
    spell_arcs(&network.minimize(), |upper, lower| {
        vec![copy(upper), copy(lower)]
    })
}
