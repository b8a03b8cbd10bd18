//! The decisions against brute force. A witness is always checked; the lack of one is checked on
//! every string up to a bound.

use std::collections::BTreeSet;

use super::synchronize::NotSynchronizable;
use super::*;
use crate::automaton::tests::{Shape, Universe, for_seeds};
use crate::automaton::{Network, Symbol};

const SMALL: Shape = Shape {
    states: 3,
    ..Shape::TRANSDUCER
};

/// The upper strings that occur more than once.
fn repeated_inputs(pairs: impl IntoIterator<Item = Pair>) -> BTreeSet<Word> {
    let mut seen = BTreeSet::new();
    pairs
        .into_iter()
        .map(|pair| pair.upper)
        .filter(|upper| !seen.insert(upper.clone()))
        .collect()
}

#[test]
fn functional_agrees_with_brute_force() {
    let universe = Universe::default();
    let mut functions = 0;
    for_seeds(200, |random| {
        let network = universe.network(random, SMALL);
        let repeated = repeated_inputs(universe.relation(&network, 3));
        match check_functional(&network, &universe.symbols) {
            Ok(()) => {
                assert_eq!(repeated, BTreeSet::new());
                functions += 1;
            }
            Err(TwoOutputs { input, outputs }) => {
                assert_ne!(outputs[0], outputs[1]);
                assert!(repeated.iter().all(|other| other.len() >= input.len()));
                for lower in outputs {
                    assert!(universe.relates(
                        &network,
                        &Pair {
                            upper: input.clone(),
                            lower
                        }
                    ));
                }
            }
        }
    });
    assert!((30..170).contains(&functions));
}

#[test]
fn functional_ignores_where_the_output_is_written() {
    let universe = Universe::default();
    let deletions = universe.path("a:0").star();
    let network = Network::concat_all(&[deletions.clone(), universe.path("0:b 0:c"), deletions]);
    assert_eq!(check_functional(&network, &universe.symbols), Ok(()));
    assert_eq!(
        check_unambiguous(&network, &universe.symbols),
        Err(universe.word("a"))
    );
}

#[test]
fn functional_tells_unknown_symbols_apart() {
    let universe = Universe::default();
    let keeps_either = universe.path("@ ?:0").union(&universe.path("?:0 @"));
    let witness = check_functional(&keeps_either, &universe.symbols).unwrap_err();
    assert_eq!(
        witness.describe(&universe.symbols),
        r#""xy" has the outputs "x" and "y""#
    );
    assert!(check_functional(&universe.path("?:?"), &universe.symbols).is_err());
}

#[test]
fn identity_agrees_with_brute_force() {
    let universe = Universe::default();
    for_seeds(200, |random| {
        let network = universe.network(random, SMALL);
        let mut changed = universe.relation(&network, 2);
        changed.retain(|pair| pair.upper != pair.lower);
        match check_identity(&network, &universe.symbols) {
            Ok(()) => assert!(changed.is_empty()),
            Err(pair) => {
                assert!(pair.upper != pair.lower && universe.relates(&network, &pair));
                assert!(
                    changed
                        .iter()
                        .all(|other| other.upper.len() >= pair.upper.len())
                );
            }
        }
    });
    assert_eq!(
        check_identity(&universe.path("a:0 b:a 0:b"), &universe.symbols),
        Ok(())
    );
}

#[test]
fn ambiguous_inputs_are_those_with_two_paths() {
    let universe = Universe::default();
    for_seeds(300, |random| {
        let network = universe.network(random, Shape::TRANSDUCER.acyclic());
        let paths = universe.paths(&network, 3);
        let expected = repeated_inputs(paths.iter().map(|path| Pair::of_path(path)));
        assert_eq!(universe.language(&ambiguous_inputs(&network), 3), expected);
        let witness = check_unambiguous(&network, &universe.symbols).err();
        assert_eq!(
            witness.map(|word| word.len()),
            expected.iter().map(Vec::len).min()
        );
    });
}

#[test]
fn sequential_looks_at_the_choices_of_each_state() {
    let universe = Universe::default();
    let either =
        |one, other| check_sequential(&universe.path(one).union(&universe.path(other))).is_ok();
    assert!(either("a:b 0:a", "b"));
    assert!(!either("a:b", "a"));
    assert!(!either("0:a", "b"));
    assert!(!either("@", "?:?"));
}

/// The same relation with its epsilons elsewhere.
fn realigned(network: &Network, universe: &Universe) -> Network {
    let late = universe.known.iter().map(|&symbol| {
        let copy = Network::path([(symbol, Symbol::EPSILON), (Symbol::EPSILON, symbol)]);
        (copy, Network::symbol(symbol))
    });
    let (late, known): (Vec<_>, Vec<_>) = late.unzip();
    let identity = Network::union_all(&late).union(&Network::union_all(&known).term_complement());
    network.compose(&identity.star())
}

#[test]
fn comparison_is_sound_and_decides_what_it_promises() {
    let universe = Universe::default();
    let symbols = &universe.symbols;
    let mut held = 0;
    for_seeds(120, |random| {
        let shape = match random.u8(..3) {
            0 => Shape {
                insertions: false,
                deletions: false,
                ..SMALL
            },
            1 => SMALL.acyclic(),
            _ => SMALL.closed(),
        };
        let first = universe.network(random, shape);
        let mut second = realigned(&first, &universe);
        if random.bool() {
            second = second.union(&universe.network(random, shape));
        }
        let promised = !(shape.cycles && shape.insertions)
            || [&first, &second]
                .iter()
                .all(|network| check_functional(network, symbols).is_ok());
        if !promised {
            return;
        }
        match equal(&first, &second, symbols) {
            Comparison::Holds => {
                assert_eq!(universe.relation(&first, 2), universe.relation(&second, 2));
                held += 1;
            }
            Comparison::Fails(found) => {
                assert_eq!(found.only_in, Operand::Second);
                assert!(
                    universe.relates(&second, &found.pair)
                        && !universe.relates(&first, &found.pair)
                );
            }
            Comparison::Undecided => panic!("undecided"),
        }
    });
    assert!((20..100).contains(&held));
}

#[test]
fn comparison_finds_differences_that_only_long_strings_show() {
    let universe = Universe::default();
    let letter = universe.path("a").union(&universe.path("b"));
    let any_pair = letter.cross(&letter);
    for step in [letter, any_pair] {
        let (all, long) = (step.star(), step.repeat(12, Some(12)));
        let most = realigned(&all.minus(&long), &universe);
        let Comparison::Fails(found) = equal(&all, &most, &universe.symbols) else {
            panic!("no counterexample");
        };
        assert_eq!(
            (found.pair.upper.len(), found.only_in),
            (12, Operand::First)
        );
    }
}

#[test]
fn comparison_follows_unknown_symbols_that_are_copied_late() {
    let universe = Universe::default();
    let shifted = |middle: &Network| {
        Network::concat_all(&[universe.path("0:a"), middle.star(), universe.path("a:0")])
    };
    let any_pair = Network::any().cross(&Network::any());
    let extra = any_pair.repeat(2, Some(2));
    let copying = shifted(&Network::any()).union(&extra);
    assert_eq!(
        equal(&copying, &realigned(&copying, &universe), &universe.symbols),
        Comparison::Holds
    );
    assert_eq!(
        subset(&copying, &any_pair.star(), &universe.symbols),
        Comparison::Holds
    );
    assert_eq!(
        synchronize(&copying, &universe.symbols).unwrap_err(),
        NotSynchronizable::DelayedUnknown
    );
    assert!(synchronize(&shifted(&any_pair), &universe.symbols).is_ok());
}

#[test]
fn comparison_admits_what_it_cannot_decide() {
    let universe = Universe::default();
    let (deletions, insertions) = (universe.path("a:0").star(), universe.path("0:b").star());
    let (first, second) = (deletions.concat(&insertions), insertions.concat(&deletions));
    assert_eq!(
        equal(&first, &second, &universe.symbols),
        Comparison::Undecided
    );
    assert_eq!(equal(&first, &first, &universe.symbols), Comparison::Holds);
}

#[test]
fn synchronizing_keeps_the_relation() {
    let universe = Universe::default();
    let mut changed = 0;
    for_seeds(200, |random| {
        let balanced = Shape {
            insertions: false,
            deletions: false,
            ..SMALL
        };
        let network = match random.u8(..3) {
            0 => universe.network(random, SMALL),
            _ => Network::concat_all(&[
                universe.path("?:0"),
                universe.network(random, balanced),
                universe.path("0:b"),
            ]),
        };
        match synchronize(&network, &universe.symbols) {
            Ok(result) => {
                let two_sided = |arc: &crate::automaton::Transition| {
                    arc.upper.min(arc.lower) != Symbol::EPSILON
                };
                assert!(result.all_arcs().iter().all(two_sided));
                assert_eq!(
                    universe.relation(&result, 3),
                    universe.relation(&network, 3)
                );
                changed += usize::from(!result.same_paths(&network));
            }
            Err(NotSynchronizable::Length(pair)) => {
                assert!(pair.upper.len() != pair.lower.len() && universe.relates(&network, &pair));
            }
            Err(NotSynchronizable::DelayedUnknown) => assert!(network.is_open()),
        }
    });
    assert!(changed > 30);
}

#[test]
fn paths_come_once_each_and_in_order() {
    let universe = Universe::default();
    for_seeds(200, |random| {
        let network = universe.network(random, Shape::TRANSDUCER.closed());
        let mut expected = Vec::from_iter(universe.paths(&network, 3));
        if !network.minimize().is_acyclic() {
            expected.sort_by_key(Vec::len);
        }
        let listed = paths(&network, &universe.symbols).take_while(|path| path.len() <= 3);
        assert_eq!(listed.collect::<Vec<_>>(), expected);
        let shortest = universe
            .language(&network, 3)
            .into_iter()
            .min_by_key(Vec::len);
        assert_eq!(shortest_word(&network, &universe.symbols), shortest);
    });
}

#[test]
fn upper_words_come_once_each_and_in_order() {
    let universe = Universe::default();
    for_seeds(200, |random| {
        let network = universe.network(random, Shape::TRANSDUCER.closed());
        let mut expected = Vec::from_iter(universe.language(&network, 4));
        if !network.trim().is_acyclic() {
            expected.sort_by_key(Vec::len);
        }
        let listed = upper_words(&network, &universe.symbols).take_while(|word| word.len() <= 4);
        assert_eq!(listed.collect::<Vec<_>>(), expected);
    });
}

#[test]
fn order_is_by_name_and_unknown_symbols_come_last() {
    let universe = Universe::default();
    let network = Network::any_of(universe.word("xc"))
        .union(&universe.path("?:x"))
        .union(&Network::any());
    let listed =
        upper_words(&network, &universe.symbols).map(|word| spell(&word, &universe.symbols));
    assert_eq!(listed.collect::<Vec<_>>(), [r#""c""#, r#""x""#, r#""?""#]);
}
