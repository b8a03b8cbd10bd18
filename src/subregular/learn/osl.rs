//! OSLFIA (Chandlee, Eyraud & Heinz 2015), the learner for output strictly local functions.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::suffixes::last_symbols;
use super::{Failure, PrefixTree, Sample};
use crate::automaton::analysis::Word;
use crate::automaton::{Symbols, limits};
use crate::subregular::machine::{Edge, Machine, State};

/// A state is the last k − 1 symbols written. It gets its edges from the first prefix of the sample
/// that reaches it: each writes what one more symbol of input adds to the output that is certain.
///
/// The published algorithm reads no other pair. This one fails if the result does not fit them all.
pub fn learn_osl(sample: &Sample, k: usize, symbols: &Symbols) -> Result<Machine, Failure> {
    let tree = PrefixTree::fully_onward(sample, symbols)?;
    let children = tree.children();
    let mut first_prefixes: IndexMap<Word, usize, FxBuildHasher> = IndexMap::default();
    first_prefixes.insert(last_symbols(tree.written(0), k), 0);
    let mut states = Vec::new();
    while let Some((_, &prefix)) = first_prefixes.get_index(states.len()) {
        limits::checkpoint();
        let edge = |child: usize| {
            let entry = first_prefixes.entry(last_symbols(tree.written(child), k));
            let target = entry.index();
            entry.or_insert(child);
            Edge {
                target,
                ..tree.edge_to(child)
            }
        };
        let mut edges: Vec<Edge> = children[prefix].clone().map(edge).collect();
        edges.sort_unstable();
        states.push(State {
            edges,
            final_output: tree.final_output(prefix),
        });
    }
    let machine = Machine {
        initial_output: tree.written(0).to_vec(),
        states,
    };
    let misfits = (0..sample.count()).filter(|&pair| {
        limits::checkpoint();
        machine.apply(sample.input(pair)).as_deref() != Some(sample.output(pair))
    });
    let Some(pair) = misfits.min_by_key(|&pair| sample.input(pair).len()) else {
        return Ok(machine);
    };
    // The learner relies on each of those prefixes, and on each with one more symbol.
    let inputs = first_prefixes.values().map(|&prefix| tree.input(prefix));
    let needed = inputs.flat_map(|input| {
        let longer = tree.alphabet.iter();
        longer.map(move |&symbol| [&input[..], &[symbol]].concat())
    });
    Err(Failure::Misfit {
        pair,
        missing: sample.missing(needed),
    })
}
