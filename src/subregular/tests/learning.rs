//! The learners identify random targets, and never contradict their data.

use fastrand::Rng;

use super::{canonical, random_output};
use crate::automaton::analysis::Word;
use crate::automaton::tests::{Universe, for_seeds, words_over};
use crate::subregular::machine::{Edge, State};
use crate::subregular::{Diagram, Failure, Locality, Machine, Sample, Tape};
use crate::subregular::{characteristic_sample, learn_isl, learn_osl, learn_ostia};

/// What a random function may lack.
#[derive(Clone, Copy, PartialEq)]
enum Gaps {
    None,
    Edges,
    EdgesAndEnds,
}

/// A machine as in Theorem 3, whose states are the strings of fewer than k symbols. In half of them
/// most edges write nothing and most final outputs are alike, so that output waits for long.
fn random_isl(random: &mut Rng, universe: &Universe, k: usize, gaps: Gaps) -> Machine {
    let suffixes = words_over(&universe.known, k - 1);
    let waits = random.bool();
    let output = |random: &mut Rng, usual: &str| match waits && random.u8(..4) > 0 {
        true => universe.word(usual),
        false => random_output(random, universe),
    };
    let mut states = Vec::new();
    for suffix in &suffixes {
        let mut state = State::default();
        for &input in &universe.known {
            let longer = [&suffix[..], &[input]].concat();
            let next = &longer[longer.len().saturating_sub(k - 1)..];
            let target = suffixes.iter().position(|other| other == next).unwrap();
            let edge = Edge {
                input,
                output: output(random, ""),
                target,
            };
            state
                .edges
                .extend((gaps == Gaps::None || random.u8(..6) > 0).then_some(edge));
        }
        let may_end = gaps != Gaps::EdgesAndEnds || random.bool();
        state.final_output = may_end.then(|| output(random, "a"));
        states.push(state);
    }
    Machine {
        initial_output: random_output(random, universe),
        states,
    }
}

fn sample_of(machine: &Machine, inputs: &[Word]) -> Sample {
    let mut sample = Sample::default();
    for input in inputs {
        if let Some(output) = machine.apply(input) {
            sample.push(input, &output);
        }
    }
    sample
}

fn inputs_of(sample: &Sample) -> Vec<Word> {
    (0..sample.count())
        .map(|pair| sample.input(pair).to_vec())
        .collect()
}

fn random_inputs(random: &mut Rng, universe: &Universe, count: usize) -> Vec<Word> {
    let mut word = |_| {
        (0..random.usize(..10))
            .map(|_| universe.known[random.usize(..2)])
            .collect()
    };
    (0..count).map(&mut word).collect()
}

#[test]
fn the_sample_of_a_total_function_is_the_seed_of_definition_8() {
    let universe = Universe::default();
    for_seeds(100, |random| {
        let k = random.usize(1..=4);
        let target = canonical(&random_isl(random, &universe, k, Gaps::None), &universe);
        let owes =
            |input: &[_]| target.apply(input) != target.read(input).map(|(_, written)| written);
        let mut seed = words_over(&universe.known, k + 1);
        seed.retain(|input| input.len() <= k || owes(&input[..k]));
        assert_eq!(
            inputs_of(&characteristic_sample(
                &target,
                Tape::Input,
                k,
                &universe.symbols
            )),
            seed
        );
    });
}

/// Checks that a k-local target is learned from its seed and from supersets of that. False if the
/// target is empty, and so has no seed.
fn learn_back(
    random: &mut Rng,
    target: &Machine,
    tape: Tape,
    k: usize,
    universe: &Universe,
) -> bool {
    let mut inputs = inputs_of(&characteristic_sample(target, tape, k, &universe.symbols));
    if inputs.is_empty() {
        assert!(target.to_network().is_empty());
        return false;
    }
    let learn = match tape {
        Tape::Input => learn_isl,
        Tape::Output => learn_osl,
    };
    for extra in [0, 3, 30] {
        inputs.extend(random_inputs(random, universe, extra));
        random.shuffle(&mut inputs);
        let learned = learn(&sample_of(target, &inputs), k, &universe.symbols).unwrap();
        assert_eq!(&canonical(&learned, universe), target);
    }
    true
}

#[test]
fn isl_functions_are_learned_from_their_seed_and_its_supersets() {
    let universe = Universe::default();
    for (k, gaps) in
        (1..=4).flat_map(|k| [Gaps::None, Gaps::Edges, Gaps::EdgesAndEnds].map(|gaps| (k, gaps)))
    {
        for_seeds(40, |random| {
            let target = canonical(&random_isl(random, &universe, k, gaps), &universe);
            assert!(
                Locality::new(&target, Tape::Input)
                    .least_k()
                    .is_some_and(|least| least <= k)
            );
            learn_back(random, &target, Tape::Input, k, &universe);
        });
    }
}

#[test]
fn what_is_learned_from_too_little_fits_the_sample() {
    let universe = Universe::default();
    let (mut learned, mut refused) = (0, 0);
    for_seeds(1500, |random| {
        let k = random.usize(1..=3);
        let target = random_isl(random, &universe, k, Gaps::None);
        let count = random.usize(1..12);
        let inputs = random_inputs(random, &universe, count);
        let sample = sample_of(&target, &inputs);
        let by_isl = learn_isl(&sample, k, &universe.symbols);
        match &by_isl {
            Ok(_) => learned += 1,
            Err(failure) => refused += usize::from(matches!(failure, Failure::Insufficient { .. })),
        }
        for machine in by_isl
            .into_iter()
            .chain([learn_ostia(&sample, &universe.symbols).unwrap()])
        {
            assert!(
                inputs
                    .iter()
                    .all(|input| machine.apply(input) == target.apply(input))
            );
        }
    });
    assert!(learned > 100 && refused > 100 && learned + refused == 1500);
}

#[test]
fn ostia_identifies_total_functions_in_the_limit() {
    let universe = Universe::default();
    let inputs = words_over(&universe.known, 8);
    for_seeds(60, |random| {
        let k = random.usize(1..=3);
        let target = canonical(&random_isl(random, &universe, k, Gaps::None), &universe);
        let learned = learn_ostia(&sample_of(&target, &inputs), &universe.symbols).unwrap();
        assert_eq!(canonical(&learned, &universe), target);
    });
}

fn written_sample(universe: &Universe, pairs: &[(&str, &str)]) -> Sample {
    let mut sample = Sample::default();
    for (input, output) in pairs {
        sample.push(&universe.word(input), &universe.word(output));
    }
    sample
}

#[test]
fn the_five_pairs_of_the_paper_are_insufficient() {
    let universe = Universe::default();
    let pairs = [
        ("D", "T"),
        ("DD", "DT"),
        ("DNT", "DNT"),
        ("NND", "NNT"),
        ("TDN", "TDN"),
    ];
    let failure = learn_isl(&written_sample(&universe, &pairs), 2, &universe.symbols).unwrap_err();
    assert_eq!(
        failure,
        Failure::Insufficient {
            pairs: [0, 1],
            suffix: universe.word("D")
        }
    );
}

#[test]
fn two_outputs_for_one_input_are_named() {
    let universe = Universe::default();
    let sample = written_sample(
        &universe,
        &[("b", "b"), ("ab", "a"), ("ab", "a"), ("ab", "b")],
    );
    assert_eq!(
        learn_ostia(&sample, &universe.symbols),
        Err(Failure::Contradiction([1, 3]))
    );
}

/// A machine whose states are the last k − 1 symbols written. Not every such machine is onward, so
/// its function need not be k-OSL.
fn random_osl(random: &mut Rng, universe: &Universe, k: usize, gaps: Gaps) -> Machine {
    let initial_output = random_output(random, universe);
    let last = |tape: &[_]| tape[tape.len().saturating_sub(k - 1)..].to_vec();
    let (mut suffixes, mut states) = (vec![last(&initial_output)], Vec::new());
    while let Some(suffix) = suffixes.get(states.len()).cloned() {
        let mut state = State::default();
        for &input in &universe.known {
            let output = random_output(random, universe);
            let next = last(&[&suffix[..], &output].concat());
            if !suffixes.contains(&next) {
                suffixes.push(next.clone());
            }
            let target = suffixes.iter().position(|other| *other == next).unwrap();
            let edge = Edge {
                input,
                output,
                target,
            };
            state
                .edges
                .extend((gaps == Gaps::None || random.u8(..6) > 0).then_some(edge));
        }
        let may_end = gaps != Gaps::EdgesAndEnds || random.bool();
        state.final_output = may_end.then(|| random_output(random, universe));
        states.push(state);
    }
    Machine {
        initial_output,
        states,
    }
}

#[test]
fn osl_functions_are_learned_from_their_sample_and_its_supersets() {
    let universe = Universe::default();
    let (mut learned, mut not_isl) = (0, 0);
    for gaps in [Gaps::None, Gaps::Edges, Gaps::EdgesAndEnds] {
        for_seeds(150, |random| {
            let k = random.usize(1..=3);
            let target = canonical(&random_osl(random, &universe, k, gaps), &universe);
            let Some(k) = Locality::new(&target, Tape::Output).least_k() else {
                return;
            };
            let k = k + random.usize(..2);
            if !learn_back(random, &target, Tape::Output, k, &universe) {
                return;
            }
            learned += 1;
            not_isl += usize::from(Locality::new(&target, Tape::Input).least_k().is_none());
        });
    }
    assert!(learned > 200 && not_isl > 50, "{learned}, {not_isl}");
}

#[test]
fn osl_learning_from_too_little_fits_the_sample_or_names_what_it_lacks() {
    let universe = Universe::default();
    let (mut learned, mut refused) = (0, 0);
    for_seeds(500, |random| {
        let target = random_osl(random, &universe, 2, Gaps::None);
        let count = random.usize(1..8);
        let inputs = random_inputs(random, &universe, count);
        match learn_osl(&sample_of(&target, &inputs), 2, &universe.symbols) {
            Ok(machine) => {
                assert!(
                    inputs
                        .iter()
                        .all(|input| machine.apply(input) == target.apply(input))
                );
                learned += 1;
            }
            Err(Failure::Misfit { missing, .. }) => {
                assert!(missing.iter().all(|input| !inputs.contains(input)));
                refused += usize::from(!missing.is_empty());
            }
            Err(other) => panic!("{other:?}"),
        }
    });
    assert!(learned > 10 && refused > 100, "{learned}, {refused}");
}

#[test]
fn the_short_inputs_that_a_sample_lacks_are_named() {
    let universe = Universe::default();
    let sample = written_sample(
        &universe,
        &["pa", "apa", "ap", "pap", "papa"].map(|word| (word, word)),
    );
    assert_eq!(
        sample.missing_short_inputs(2, &universe.symbols),
        ["a", "p", "aa", "pp", ""].map(|word| universe.word(word))
    );
}

/// The name of the state that a diagram reaches on `input`, all that it has written by then, and
/// its final output.
fn follow(diagram: &Diagram, input: &[crate::automaton::Symbol]) -> (Word, Word, Option<Word>) {
    let (mut state, mut written) = (0, diagram.initial_output.clone());
    for &symbol in input {
        let edges = &diagram.states[state].1.edges;
        let edge = edges.iter().find(|edge| edge.input == symbol).unwrap();
        written.extend(&edge.output);
        state = edge.target;
    }
    let (name, state) = diagram.states[state].clone();
    (name, written, state.final_output)
}

#[test]
fn diagrams_compute_the_function_and_name_states_by_their_tape() {
    let universe = Universe::default();
    for_seeds(100, |random| {
        let (tape, k) = (
            [Tape::Input, Tape::Output][random.usize(..2)],
            random.usize(1..=3),
        );
        let make = if tape == Tape::Input {
            random_isl
        } else {
            random_osl
        };
        let target = canonical(&make(random, &universe, k, Gaps::None), &universe);
        let inputs = random_inputs(random, &universe, 10);
        for is_onward in [false, true] {
            let sample = sample_of(&target, &inputs);
            let tree = Diagram::of_prefixes(&sample, is_onward, &universe.symbols).unwrap();
            for input in &inputs {
                let (name, written, rest) = follow(&tree, input);
                assert!(name == *input && (is_onward || written.is_empty()));
                assert_eq!(Some([written, rest.unwrap()].concat()), target.apply(input));
            }
        }
        if let Some(k) = Locality::new(&target, tape).least_k() {
            let diagram = Diagram::of_suffixes(&target, tape, k, &[]);
            for input in &inputs {
                let (name, written, rest) = follow(&diagram, input);
                let whole = if tape == Tape::Input { input } else { &written };
                assert_eq!(name, whole[whole.len().saturating_sub(k - 1)..]);
                assert_eq!(Some([written, rest.unwrap()].concat()), target.apply(input));
            }
        }
    });
}
