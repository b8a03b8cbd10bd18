//! Machines whose states are named by strings, as in the figures of Chandlee, Eyraud & Heinz.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::learn::{PrefixTree, last_symbols};
use super::machine::{Edge, Machine, State};
use super::{Failure, Sample, Tape};
use crate::automaton::analysis::Word;
use crate::automaton::{Symbol, Symbols, limits};

/// A subsequential transducer that starts in state 0.
#[derive(Debug)]
pub struct Diagram {
    /// What is written before anything is read.
    pub initial_output: Word,
    /// Each state with its name.
    pub states: Vec<(Word, State)>,
}

impl Machine {
    /// The last k − 1 symbols of a tape before anything is read.
    pub(super) fn first_suffix(&self, tape: Tape, k: usize) -> Word {
        match tape {
            Tape::Input => Word::new(),
            Tape::Output => last_symbols(&self.initial_output, k),
        }
    }
}

impl Edge {
    /// The last k − 1 symbols of a tape after this edge, given those before it.
    pub(super) fn next_suffix(&self, suffix: &[Symbol], tape: Tape, k: usize) -> Word {
        let added = match tape {
            Tape::Input => std::slice::from_ref(&self.input),
            Tape::Output => &self.output,
        };
        last_symbols(&[suffix, added].concat(), k)
    }
}

impl Diagram {
    /// The machine of Theorem 3, whose states are the last k − 1 symbols of a tape, for a canonical
    /// machine that is k-local on it. Of the `stand_ins` for unknown symbols the first is shown, as `?`.
    pub fn of_suffixes(machine: &Machine, tape: Tape, k: usize, stand_ins: &[Symbol]) -> Diagram {
        let shown = |word: &[Symbol]| -> Word {
            let show = |symbol| {
                if stand_ins.contains(symbol) {
                    Symbol::UNKNOWN
                } else {
                    *symbol
                }
            };
            word.iter().map(show).collect()
        };
        let mut suffixes: IndexMap<Word, usize, FxBuildHasher> = IndexMap::default();
        suffixes.insert(machine.first_suffix(tape, k), 0);
        let mut states = Vec::new();
        while let Some((suffix, &state)) = suffixes.get_index(states.len()) {
            limits::checkpoint();
            let (suffix, state) = (suffix.clone(), &machine.states[state]);
            let is_shown = |edge: &&Edge| !stand_ins.iter().skip(1).any(|&s| s == edge.input);
            let edges = state.edges.iter().filter(is_shown).map(|edge| Edge {
                input: shown(&[edge.input])[0],
                output: shown(&edge.output),
                target: (suffixes.insert_full(edge.next_suffix(&suffix, tape, k), edge.target)).0,
            });
            let state = State {
                edges: edges.collect(),
                final_output: state.final_output.as_deref().map(shown),
            };
            states.push((shown(&suffix), state));
        }
        Diagram {
            initial_output: machine.initial_output.clone(),
            states,
        }
    }

    /// The prefix tree of Definition 4, which writes each output when its input has ended; or the
    /// onward one, which writes as early as the sample allows.
    pub fn of_prefixes(
        sample: &Sample,
        is_onward: bool,
        symbols: &Symbols,
    ) -> Result<Diagram, Failure> {
        let mut tree = PrefixTree::onward(sample, symbols)?;
        if !is_onward {
            tree.prefixes
                .iter_mut()
                .for_each(|prefix| prefix.written = 0);
        }
        let state = |(prefix, children): (usize, std::ops::Range<usize>)| {
            limits::checkpoint();
            let state = State {
                edges: children.map(|child| tree.edge_to(child)).collect(),
                final_output: tree.final_output(prefix),
            };
            (tree.input(prefix), state)
        };
        Ok(Diagram {
            initial_output: tree.written(0).to_vec(),
            states: tree.children().into_iter().enumerate().map(state).collect(),
        })
    }
}
