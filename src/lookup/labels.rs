//! What the labels of a network read and write, and the order in which lookup tries them.
//!
//! Labels that read nothing (epsilons and flags) come first. Otherwise the order is by name, so
//! results do not depend on symbol numbers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Direction, Style};
use crate::automaton::flags::{Action, FlagTable};
use crate::automaton::{Network, Symbol, Symbols, Transition};

/// A set of what may come next in a word. Symbols may share a bit.
pub(super) type Lookahead = u32;

/// The bit for the end of the word.
pub(super) const END: Lookahead = 1;

/// A bit that no symbol gets, which a state uses to say that it is a junction.
pub(super) const JUNCTION: Lookahead = 2;

/// What an arc takes from a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Input {
    /// [`Symbol::UNKNOWN`] stands for both open symbols, and [`Symbol::EPSILON`] for flags too.
    pub symbol: Symbol,
    /// Zero if no arc reads the symbol.
    pub bit: Lookahead,
}

impl Input {
    const NOTHING: Input = Input {
        symbol: Symbol::EPSILON,
        bit: 0,
    };

    /// What follows the last symbol of a word.
    pub const END: Input = Input {
        bit: END,
        ..Input::NOTHING
    };
}

/// What a symbol means on either side of an arc.
#[derive(Clone, Debug, Default)]
struct Meaning {
    /// Its place in the order of names, which epsilon begins.
    rank: u32,
    /// The flag to obey.
    action: Option<Action>,
    /// What is written for it, unless it is hidden.
    text: Option<Box<str>>,
}

/// The labels of one network, for one direction and style.
#[derive(Debug)]
pub(super) struct Labels {
    pub direction: Direction,
    style: Style,
    /// The number of features that flags speak of.
    pub features: usize,
    /// By symbol, as are `meanings`.
    inputs: Vec<Input>,
    meanings: Vec<Meaning>,
}

impl Labels {
    /// `uses` is what [`count_inputs`] gives.
    pub fn new(
        network: &Network,
        symbols: &Symbols,
        direction: Direction,
        style: Style,
        uses: &[usize],
    ) -> Self {
        let flags = FlagTable::new(network.sigma(), symbols);
        let all = [Symbol::UNKNOWN, Symbol::IDENTITY].iter();
        let all = all.chain(network.sigma());
        let mut named: Vec<_> = all.map(|&symbol| (symbols.name(symbol), symbol)).collect();
        named.sort_unstable();
        let mut inputs = vec![Input::NOTHING; uses.len()];
        let mut meanings = vec![Meaning::default(); uses.len()];
        let mut read = Vec::new();
        for (rank, (name, symbol)) in (1..).zip(named) {
            let action = flags.action(symbol);
            meanings[symbol.index()] = Meaning {
                rank,
                action: action.filter(|_| style.obey_flags),
                text: match symbol {
                    Symbol::IDENTITY => Some("".into()),
                    Symbol::UNKNOWN => Some("?".into()),
                    _ => (style.show_flags || action.is_none()).then(|| name[..].into()),
                },
            };
            if action.is_none() && symbol != Symbol::IDENTITY {
                inputs[symbol.index()].symbol = symbol;
                let copies = uses[Symbol::IDENTITY.index()] * usize::from(symbol.is_open());
                read.push((symbol, uses[symbol.index()] + copies));
            }
        }
        assign_bits(read, &mut inputs);
        inputs[Symbol::IDENTITY.index()] = inputs[Symbol::UNKNOWN.index()];
        Labels {
            direction,
            style,
            features: flags.feature_count(),
            inputs,
            meanings,
        }
    }

    /// What is taken from a word by the arcs that have this symbol on their reading side.
    #[inline]
    pub fn reading(&self, symbol: Symbol) -> Input {
        self.inputs[symbol.index()]
    }

    /// What an arc takes from a word.
    #[inline]
    pub fn input(&self, arc: &Transition) -> Input {
        self.reading(self.direction.sides(arc).0)
    }

    /// The flag that an arc must obey.
    #[inline]
    pub fn action(&self, arc: &Transition) -> Option<&Action> {
        let (input, _) = self.direction.sides(arc);
        self.meanings[input.index()].action.as_ref()
    }

    /// The place of an arc among those that read the same.
    #[inline]
    pub fn rank(&self, arc: &Transition) -> (u32, u32) {
        let (input, output) = self.direction.sides(arc);
        let rank = |symbol: Symbol| self.meanings[symbol.index()].rank;
        (rank(output), rank(input))
    }

    /// Appends what an arc writes. `read` is how the word spells the symbol that it may copy.
    #[inline]
    pub fn write(&self, arc: &Transition, read: &str, output: &mut Vec<u8>) {
        let text = |symbol: Symbol| self.meanings[symbol.index()].text.as_deref();
        if self.style.print_pairs && text(arc.upper) != text(arc.lower) {
            let [upper, lower] = [arc.upper, arc.lower].map(|side| text(side).unwrap_or("0"));
            output.extend(
                ["<", upper, ":", lower, ">"]
                    .into_iter()
                    .flat_map(str::bytes),
            );
        } else if arc.upper == Symbol::IDENTITY {
            output.extend_from_slice(read.as_bytes());
        } else if let Some(text) = text(self.direction.sides(arc).1) {
            output.extend_from_slice(text.as_bytes());
        } else {
            return;
        }
        if self.style.print_space {
            output.push(b' ');
        }
    }
}

/// For each symbol, by its index, the number of arcs that have it on their reading side.
pub(super) fn count_inputs(network: &Network, direction: Direction) -> Vec<usize> {
    let last = network.sigma().last().unwrap_or(&Symbol::BOUNDARY);
    let mut uses = vec![0; last.index() + 1];
    for arc in network.all_arcs() {
        uses[direction.sides(arc).0.index()] += 1;
    }
    uses
}

/// Each symbol, the commonest first, gets the bit that has been used least so far.
fn assign_bits(mut uses: Vec<(Symbol, usize)>, inputs: &mut [Input]) {
    let bits = (0..Lookahead::BITS).map(|place| 1 << place);
    let free = bits.filter(|bit| bit & (END | JUNCTION) == 0);
    let mut loads: BinaryHeap<_> = free.map(|bit| Reverse((0, bit))).collect();
    uses.retain(|&(_, count)| count > 0);
    uses.sort_by_key(|&(_, count)| Reverse(count));
    for (symbol, count) in uses {
        if let Some(mut least) = loads.peek_mut() {
            let Reverse((load, bit)) = &mut *least;
            *load += count;
            inputs[symbol.index()].bit = *bit;
        }
    }
}
