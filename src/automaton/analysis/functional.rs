//! Whether a relation is a function, and whether it is part of the identity.
//!
//! A transducer is a function just when its square, which runs it against itself on one input,
//! writes the same on both outputs (Béal, Carton, Prieur & Sakarovitch 2003).

use super::mismatch::{Compared, shortest_mismatch};
use super::{Pair, StandIns, Word, spell};
use crate::automaton::{Network, StateId, Symbol, Symbols};

/// Shows that a relation is not a function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TwoOutputs {
    /// A shortest input with more than one output.
    pub input: Word,
    /// Two of its outputs.
    pub outputs: [Word; 2],
}

impl TwoOutputs {
    /// `"a" has the outputs "b" and "c"`.
    pub fn describe(&self, symbols: &Symbols) -> String {
        let mut outputs = self.outputs.each_ref().map(|word| spell(word, symbols));
        outputs.sort();
        let [first, second] = outputs;
        format!(
            "{} has the outputs {first} and {second}",
            spell(&self.input, symbols)
        )
    }
}

/// Whether every input has at most one output, however many paths write it.
pub fn check_functional(network: &Network, symbols: &Symbols) -> Result<(), TwoOutputs> {
    if network.is_acceptor() {
        return Ok(());
    }
    let closed = StandIns::new(&[network], StandIns::USUAL, symbols).close(network);
    two_outputs(&closed).map_or(Ok(()), Err)
}

/// Runs a closed network against itself on one input.
pub(super) fn two_outputs(network: &Network) -> Option<TwoOutputs> {
    const NONE: Symbol = Symbol::EPSILON;
    let start = (StateId::START, StateId::START);
    let [input, first, second] =
        shortest_mismatch(start, Compared::Strings, |(left, right), add| {
            for arc in network.arcs(left) {
                if arc.upper == NONE {
                    add([NONE, arc.lower, NONE], (arc.target, right));
                    continue;
                }
                for other in network.arcs_reading(right, arc.upper) {
                    add(
                        [arc.upper, arc.lower, other.lower],
                        (arc.target, other.target),
                    );
                }
            }
            for other in network.arcs_reading(right, NONE) {
                add([NONE, NONE, other.lower], (left, other.target));
            }
            network.is_final(left) && network.is_final(right)
        })?;
    Some(TwoOutputs {
        input,
        outputs: [first, second],
    })
}

/// Whether every output equals its input. If not, gives a pair with a shortest input.
pub fn check_identity(network: &Network, symbols: &Symbols) -> Result<(), Pair> {
    if network.is_acceptor() {
        return Ok(());
    }
    let closed = StandIns::new(&[network], StandIns::USUAL, symbols).close(network);
    unlike_sides(&closed, Compared::Strings).map_or(Ok(()), Err)
}

/// A pair of a closed network whose two sides do not agree, with a shortest input.
pub(super) fn unlike_sides(network: &Network, compared: Compared) -> Option<Pair> {
    let [_, upper, lower] = shortest_mismatch(StateId::START, compared, |state, add| {
        for arc in network.arcs(state) {
            add([arc.upper, arc.upper, arc.lower], arc.target);
        }
        network.is_final(state)
    })?;
    Some(Pair { upper, lower })
}
