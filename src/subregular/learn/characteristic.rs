//! A sample from which, and from every superset of which, ISLFLA or OSLFIA learns a given function.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Sample;
use crate::automaton::analysis::Word;
use crate::automaton::{Symbols, limits};
use crate::subregular::Tape;
use crate::subregular::machine::{Edge, Exits, Machine};

/// The characteristic sample of a canonical machine that is k-local on a tape, shortest input first.
///
/// For a total ISL function this is the paper's seed: every input of up to k symbols, and one symbol
/// more wherever some output is then still due. For a partial one, the first input with each suffix
/// takes the place of the suffix; and where not every prefix is an input, longer inputs are added
/// that show how much each has written. OSLFIA needs those longer inputs for every function.
pub fn characteristic_sample(machine: &Machine, tape: Tape, k: usize, symbols: &Symbols) -> Sample {
    let start = machine.first_suffix(tape, k);
    let mut suffixes: FxHashSet<Word> = [start.clone()].into_iter().collect();
    // The first prefix with each suffix and the prefixes one longer, with state and suffix.
    let mut kernel: Vec<(Word, usize, Option<Word>)> = vec![(Word::new(), 0, Some(start))];
    let mut next = 0;
    while let Some((prefix, state, first_with)) = kernel.get(next).cloned() {
        limits::checkpoint();
        next += 1;
        let Some(suffix) = first_with else { continue };
        let mut edges: Vec<&Edge> = machine.states[state].edges.iter().collect();
        edges.sort_by_cached_key(|edge| symbols.name(edge.input));
        for edge in edges {
            let suffix = Some(edge.next_suffix(&suffix, tape, k));
            let suffix = suffix.filter(|suffix| suffixes.insert(suffix.clone()));
            kernel.push(([&prefix[..], &[edge.input]].concat(), edge.target, suffix));
        }
    }

    let has_gaps = machine
        .states
        .iter()
        .any(|state| state.final_output.is_none());
    let exits = machine.exits();
    let endings: Vec<Vec<Word>> = (machine.states.iter().enumerate())
        .map(|(number, state)| match &state.final_output {
            Some(output) if output.is_empty() => vec![Word::new()],
            _ if has_gaps || tape == Tape::Output => {
                vec![exits.input(number), other_start(machine, &exits, number)]
            }
            _ => state
                .edges
                .iter()
                .map(|edge| vec![edge.input])
                .chain([Word::new()])
                .collect(),
        })
        .collect();
    let mut inputs: IndexSet<Word, FxBuildHasher> = IndexSet::default();
    for (prefix, state, _) in &kernel {
        limits::checkpoint();
        inputs.extend(
            endings[*state]
                .iter()
                .map(|ending| [&prefix[..], ending].concat()),
        );
    }
    inputs.sort_by_cached_key(|input| {
        (
            input.len(),
            input
                .iter()
                .map(|&symbol| symbols.name(symbol))
                .collect::<Vec<_>>(),
        )
    });
    let mut sample = Sample::default();
    for input in inputs {
        if let Some(output) = machine.apply(&input) {
            sample.push(&input, &output);
        }
    }
    sample
}

/// An ending from `state` whose output does not begin as that of its exit does. In an onward
/// machine there is one, unless the exit writes nothing.
fn other_start(machine: &Machine, exits: &Exits, state: usize) -> Word {
    let usual = exits.output(state).next();
    let mut silent: IndexSet<usize, FxBuildHasher> = [state].into_iter().collect();
    let mut inputs = vec![Word::new()];
    let mut next = 0;
    while let Some(&at) = silent.get_index(next) {
        let (at, before) = (&machine.states[at], inputs[next].clone());
        if at
            .final_output
            .as_ref()
            .is_some_and(|output| output.first() != usual)
        {
            return before;
        }
        for edge in &at.edges {
            let after = [&before[..], &[edge.input]].concat();
            match edge.output.first() {
                None if silent.insert(edge.target) => inputs.push(after),
                Some(first) if Some(first) != usual => {
                    return [after, exits.input(edge.target)].concat();
                }
                _ => {}
            }
        }
        next += 1;
    }
    exits.input(state)
}
