//! Networks made from data, in which no character is notation.

use rustc_hash::FxHashMap;

use super::{Engine, Error, Network, Result, Transition};
use crate::automaton::weighted::{Weight, WeightedBuilder, WeightedWords};
use crate::automaton::{self, StateId, Symbol, Symbols, WordSet, limits, padded_pairs};
use crate::syntax::Code;

pub(super) fn weight_of(number: f64) -> Result<Weight> {
    Weight::from_f64(number).map_err(|why| Error::saying(Code::Argument, why.to_string()))
}

/// The symbol of one side of an arc.
fn side(name: &str, symbols: &Symbols) -> Symbol {
    match name {
        "" => Symbol::EPSILON,
        name => symbols.intern(name),
    }
}

impl Engine {
    /// The language of these words, with one symbol for each character, as `read text` makes it.
    pub fn words(&self, words: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Network> {
        self.context.guard("the word list", || {
            let mut letters = FxHashMap::default();
            let mut set = WordSet::new();
            for word in words {
                limits::checkpoint();
                set.add_word(word.as_ref().chars().map(|letter| {
                    let intern = || self.context.symbols.intern(letter.encode_utf8(&mut [0; 4]));
                    *letters.entry(letter).or_insert_with(intern)
                }));
            }
            Ok(Network::built(&self.context, set.finish()))
        })
    }

    /// The relation of these upper and lower strings, each given as its symbols, with their weights.
    /// The two sides are paired from the left.
    ///
    /// ```
    /// let engine = sandhi::Engine::new();
    /// let past = engine.pairs([(vec!["g", "o", "+Past"], vec!["w", "e", "n", "t"], 0.0)])?;
    /// assert_eq!(past.up("went")?.results, ["go+Past"]);
    /// # Ok::<(), sandhi::Error>(())
    /// ```
    pub fn pairs<S: AsRef<str>>(
        &self,
        pairs: impl IntoIterator<Item = (Vec<S>, Vec<S>, f64)>,
    ) -> Result<Network> {
        let string = |names: Vec<S>| -> Result<Vec<Symbol>> {
            let symbols = names
                .iter()
                .map(|name| side(name.as_ref(), &self.context.symbols));
            let string: Vec<Symbol> = symbols.collect();
            if string.iter().any(|symbol| symbol.is_open()) {
                let message = "a string cannot hold the unknown or the identity symbol";
                return Err(Error::saying(Code::Argument, message));
            }
            Ok(string)
        };
        self.context.guard("the list of pairs", || {
            let mut set = WeightedWords::default();
            for (upper, lower, weight) in pairs {
                limits::checkpoint();
                let (upper, lower) = (string(upper)?, string(lower)?);
                set.add_path(padded_pairs(&upper, &lower), weight_of(weight)?);
            }
            Ok(Network::built(&self.context, set.finish()))
        })
    }

    /// The network of these arcs and final states with their weights, neither trimmed nor minimized.
    ///
    /// State 0 is the start. Other states are numbered in their order, without gaps. `alphabet` may
    /// name symbols that are on no arc, which the unknown and identity symbols then do not match.
    ///
    /// ```
    /// use sandhi::Transition;
    ///
    /// let arcs = [Transition::new(0, 1, "a", "b"), Transition::new(1, 1, "c", "")];
    /// let network = sandhi::Engine::new().from_arcs(arcs, [(1, 0.0)], &[])?;
    /// assert_eq!(network.down("acc")?.results, ["b"]);
    /// # Ok::<(), sandhi::Error>(())
    /// ```
    pub fn from_arcs(
        &self,
        arcs: impl IntoIterator<Item = Transition>,
        finals: impl IntoIterator<Item = (usize, f64)>,
        alphabet: &[String],
    ) -> Result<Network> {
        let (arcs, finals) = (Vec::from_iter(arcs), Vec::from_iter(finals));
        let symbols = &self.context.symbols;
        let mut numbers: Vec<usize> = (arcs.iter().flat_map(|arc| [arc.source, arc.target]))
            .chain(finals.iter().map(|&(state, _)| state))
            .chain([0])
            .collect();
        numbers.sort_unstable();
        numbers.dedup();
        let state = |number: usize| StateId::new(numbers.partition_point(|&other| other < number));
        self.context.guard("the network", || {
            let mut builder = WeightedBuilder::new();
            for _ in 1..numbers.len() {
                builder.add_state();
            }
            for arc in &arcs {
                limits::checkpoint();
                let (upper, lower) = (side(&arc.upper, symbols), side(&arc.lower, symbols));
                if (upper == Symbol::IDENTITY) != (lower == Symbol::IDENTITY) {
                    let message = format!(
                        "the arc from {} to {} has the identity symbol on one side only",
                        arc.source, arc.target
                    );
                    return Err(Error::saying(Code::Argument, message));
                }
                let transition = automaton::Transition::new(upper, lower, state(arc.target));
                builder.add_arc(state(arc.source), transition, weight_of(arc.weight)?);
            }
            for &(number, weight) in &finals {
                builder.set_final(state(number), weight_of(weight)?);
            }
            let declared = alphabet.iter().map(|name| side(name, symbols));
            for symbol in declared.filter(|symbol| symbol.is_concrete()) {
                builder.declare(symbol);
            }
            Ok(Network::built(&self.context, builder.finish()))
        })
    }
}
