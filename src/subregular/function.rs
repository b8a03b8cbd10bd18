//! A network that is known to be a subsequential function.

use super::machine::{Edge, Machine, labels};
use super::twins::{Drift, find_drift};
use crate::automaton::analysis::{
    Pair, StandIns, TwoOutputs, Word, check_functional, shortest_pair, spell,
};
use crate::automaton::{Network, Symbol, Symbols};

/// How often a witness goes round its cycle.
const ROUNDS_SHOWN: usize = 3;

/// The order in which the input is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From its beginning.
    LeftToRight,
    /// From its end.
    RightToLeft,
}

/// Why a relation is not a subsequential function.
#[derive(Debug)]
pub enum NotSubsequential {
    /// It is no function.
    Relation(TwoOutputs),
    /// Its output depends on input that can be any distance ahead.
    Lookahead {
        /// What can be repeated to lengthen the wait.
        cycle: Word,
        /// Two pairs whose inputs begin alike, with a few rounds of the cycle.
        examples: [Pair; 2],
    },
}

impl NotSubsequential {
    /// The evidence, as a clause.
    pub fn describe(&self, symbols: &Symbols) -> String {
        match self {
            Self::Relation(witness) => witness.describe(symbols),
            Self::Lookahead { cycle, examples } => {
                let [one, other] = examples
                    .each_ref()
                    .map(|pair| mapping(&pair.upper, Some(&pair.lower), symbols));
                format!(
                    "the output must wait across any number of {}: {one}, but {other}",
                    spell(cycle, symbols)
                )
            }
        }
    }
}

/// `"ab" -> "c"`, or `"ab" has no output`.
pub(super) fn mapping(input: &[Symbol], output: Option<&Word>, symbols: &Symbols) -> String {
    match output {
        Some(output) => format!("{} -> {}", spell(input, symbols), spell(output, symbols)),
        None => format!("{} has no output", spell(input, symbols)),
    }
}

/// The canonical machine reads an unknown symbol and writes it later, which no network can do.
#[derive(Debug)]
pub struct DelayedUnknown {
    /// The symbol that stands for all unknown ones.
    pub symbol: Symbol,
    /// A shortest input after which it is owed.
    pub input: Word,
}

/// A network that is known to be a function.
pub struct StringFunction {
    /// The function over its sigma and the stand-ins.
    closed: Network,
    stand_ins: StandIns,
    sigma: Vec<Symbol>,
    symbols: Symbols,
}

impl StringFunction {
    /// Checks that no input has two outputs.
    pub fn new(network: &Network, symbols: &Symbols) -> Result<StringFunction, NotSubsequential> {
        check_functional(network, symbols).map_err(NotSubsequential::Relation)?;
        let stand_ins = StandIns::new(&[network], StandIns::USUAL, symbols);
        Ok(StringFunction {
            closed: stand_ins.close(network),
            stand_ins,
            sigma: network.sigma().to_vec(),
            symbols: symbols.clone(),
        })
    }

    /// Decides whether the function is subsequential, without building its canonical machine.
    pub fn check_subsequential(&self, direction: Direction) -> Result<(), NotSubsequential> {
        self.twinned_machine(direction).map(drop)
    }

    /// The canonical machine that reads from left to right, over sigma and the stand-ins.
    pub fn canonical(&self) -> Result<Machine, NotSubsequential> {
        Ok(self.twinned_machine(Direction::LeftToRight)?.canonical())
    }

    /// The symbols that stand for `?` in the canonical machine.
    pub fn stand_ins(&self) -> &[Symbol] {
        self.stand_ins.symbols()
    }

    fn twinned_machine(&self, direction: Direction) -> Result<Machine, NotSubsequential> {
        let machine = match direction {
            Direction::LeftToRight => Machine::of_function(&self.closed),
            Direction::RightToLeft => Machine::of_function(&self.closed.reverse()),
        };
        let Some(Drift {
            prefix,
            cycle,
            endings,
        }) = find_drift(&machine)
        else {
            return Ok(machine);
        };
        let as_written = |mut word: Word| {
            if direction == Direction::RightToLeft {
                word.reverse();
            }
            word
        };
        let examples = endings.map(|ending| {
            let input = as_written([&prefix[..], &cycle.repeat(ROUNDS_SHOWN), &ending].concat());
            shortest_pair(&Network::string(input).compose(&self.closed), &self.symbols)
                .expect("the runs of a drift end in final states")
        });
        Err(NotSubsequential::Lookahead {
            cycle: as_written(cycle),
            examples,
        })
    }

    /// The result of [`StringFunction::canonical`] as a network over the open alphabet.
    pub fn reopen(&self, canonical: &Machine) -> Result<Network, DelayedUnknown> {
        let stand_ins = self.stand_ins.symbols();
        if let Some(delayed) = self.delayed_unknown(canonical) {
            return Err(delayed);
        }
        let network = canonical.network_from(0, &canonical.initial_output, |edge| match stand_ins
            .iter()
            .position(|&symbol| symbol == edge.input)
        {
            None => Some(labels(edge.input, &edge.output)),
            Some(0) => Some(open_labels(edge)),
            Some(_) => None,
        });
        Ok(network.excluding_symbols(&self.sigma))
    }

    /// A stand-in is owed if what follows its edge depends on which stand-in it was.
    fn delayed_unknown(&self, canonical: &Machine) -> Option<DelayedUnknown> {
        let &[symbol, other, ..] = self.stand_ins.symbols() else {
            return None;
        };
        let mut inputs: Vec<Option<Word>> = vec![None; canonical.states.len()];
        inputs[0] = Some(Word::new());
        // States are numbered breadth first, so each is reached before its turn.
        for (number, state) in canonical.states.iter().enumerate() {
            let before = inputs[number].take().unwrap_or_default();
            let after = |input| [&before[..], &[input]].concat();
            let target = |input| state.reading(input).first().map(|edge| edge.target);
            if target(symbol) != target(other) {
                return Some(DelayedUnknown {
                    symbol,
                    input: after(symbol),
                });
            }
            for edge in state.edges.iter().filter(|edge| edge.target > number) {
                inputs[edge.target].get_or_insert_with(|| after(edge.input));
            }
        }
        None
    }
}

/// The path for an edge that reads a stand-in, which it either copies or drops.
fn open_labels(edge: &Edge) -> Vec<(Symbol, Symbol)> {
    if !edge.output.contains(&edge.input) {
        return labels(Symbol::UNKNOWN, &edge.output);
    }
    let label = |&symbol: &Symbol| match symbol == edge.input {
        true => (Symbol::IDENTITY, Symbol::IDENTITY),
        false => (Symbol::EPSILON, symbol),
    };
    edge.output.iter().map(label).collect()
}
