//! Explains a word that has no result only because of how it is split into symbols.

use rustc_hash::FxHashSet;

use super::{Direction, Machine};
use crate::automaton::flags::{FlagTable, NEUTRAL, Settings};
use crate::automaton::{Network, StateId, Symbol, Symbols, limits};

impl Machine {
    /// For a word without results: a long symbol that lookup found in it, if `network` would accept
    /// the word with that symbol read letter by letter.
    pub fn hiding_symbol<'w>(
        &self,
        word: &'w str,
        network: &Network,
        symbols: &Symbols,
        direction: Direction,
    ) -> Option<&'w str> {
        let tokens = self.tokenizer.split(word);
        let letters = |name: &str| -> Option<Vec<Symbol>> {
            name.chars()
                .map(|letter| symbols.get(letter.encode_utf8(&mut [0; 4])))
                .collect()
        };
        let is_long = |&&(symbol, name): &&(Symbol, &str)| {
            symbol.is_concrete() && name.chars().nth(1).is_some()
        };
        let is_culprit = |&&(long, name): &&(Symbol, &str)| {
            letters(name).is_some_and(|letters| {
                let respell = |&(symbol, _): &(Symbol, &str)| {
                    if symbol == long {
                        letters.clone()
                    } else {
                        vec![symbol]
                    }
                };
                let input: Vec<Symbol> = tokens.iter().flat_map(respell).collect();
                reads(network, symbols, direction, &input)
            })
        };
        tokens
            .iter()
            .filter(is_long)
            .find(is_culprit)
            .map(|&(_, name)| name)
    }
}

/// Whether a path that its flags allow reads exactly these symbols.
fn reads(network: &Network, symbols: &Symbols, direction: Direction, input: &[Symbol]) -> bool {
    let flags = FlagTable::new(network.sigma(), symbols);
    let mut settings = Settings::new(flags.feature_count());
    let (mut pending, mut seen) = (vec![(StateId::START, 0, NEUTRAL)], FxHashSet::default());
    while let Some((state, position, held)) = pending.pop() {
        limits::checkpoint();
        if position == input.len() && network.is_final(state) {
            return true;
        }
        for arc in network.arcs(state) {
            let (read, _) = direction.sides(arc);
            let next = match flags.action(read) {
                Some(action) => settings
                    .after(held, &action)
                    .map(|held| (arc.target, position, held)),
                None if read == Symbol::EPSILON => Some((arc.target, position, held)),
                None => {
                    (input.get(position) == Some(&read)).then_some((arc.target, position + 1, held))
                }
            };
            pending.extend(next.filter(|&next| seen.insert(next)));
        }
    }
    false
}
