//! The indexed product and the order of a chain, against a plain product taken left to right.

use fastrand::Rng;

use super::ComposeOptions;
use crate::automaton::tests::for_seeds;
use crate::automaton::{Network, StateId, Symbol, WordSet, explore};

const LETTERS: usize = 6;
const FLAG: Symbol = Symbol::marker(LETTERS);

/// Composition of networks without `UNKNOWN`, deletions before insertions.
fn plain_product(above: &Network, below: &Network, transparent: &[Symbol]) -> Network {
    let (above, below) = above
        .excluding_symbols(transparent)
        .reconcile_with(&below.excluding_symbols(transparent));
    let silent = |symbol| symbol == Symbol::EPSILON || transparent.contains(&symbol);
    explore(
        above.sigma(),
        (StateId::START, StateId::START, false),
        |&(p, q, inserted), out| {
            for first in above.arcs(p) {
                if !silent(first.lower) {
                    for second in below
                        .arcs(q)
                        .iter()
                        .filter(|second| second.upper == first.lower)
                    {
                        out.arc(
                            first.upper,
                            second.lower,
                            (first.target, second.target, false),
                        );
                    }
                } else if !inserted {
                    out.arc(first.upper, first.lower, (first.target, q, false));
                }
            }
            for second in below.arcs(q).iter().filter(|second| silent(second.upper)) {
                out.arc(second.upper, second.lower, (p, second.target, true));
            }
            above.is_final(p) && below.is_final(q)
        },
    )
    .into_minimal()
}

fn label(random: &mut Rng) -> (Symbol, Symbol) {
    let [one, other] = [(); 2].map(|()| Symbol::marker(random.usize(..LETTERS)));
    [
        (one, one),
        (one, one),
        (one, other),
        (one, Symbol::EPSILON),
        (Symbol::EPSILON, one),
    ][random.usize(..5)]
}

fn lexicon(random: &mut Rng) -> Network {
    let mut words = WordSet::new();
    for _ in 0..60 {
        words.add_path((0..random.usize(1..7)).map(|_| {
            if random.u8(..9) == 0 {
                (FLAG, FLAG)
            } else {
                label(random)
            }
        }));
    }
    words.finish()
}

/// Optionally makes one change, before a letter.
fn rule(random: &mut Rng) -> Network {
    let context = Symbol::marker(random.usize(..LETTERS));
    Network::path([label(random), (context, context)])
        .union(&Network::any())
        .star()
}

#[test]
fn a_chain_has_the_paths_of_its_plain_product() {
    for_seeds(40, |random| {
        let mut chain: Vec<Network> = (0..random.usize(2..7)).map(|_| rule(random)).collect();
        if random.u8(..4) > 0 {
            chain.insert(random.usize(..=chain.len()), lexicon(random));
        }
        let transparent = if random.bool() {
            vec![FLAG]
        } else {
            Vec::new()
        };
        let plain = chain
            .iter()
            .cloned()
            .reduce(|above, below| plain_product(&above, &below, &transparent));
        let composed = Network::compose_all(
            chain,
            &ComposeOptions {
                transparent,
                ..ComposeOptions::default()
            },
        );
        assert!(!composed.is_empty());
        assert!(plain.is_some_and(|plain| plain.same_paths(&composed)));
    });
}

#[test]
fn the_anchor_is_the_lexicon() {
    let mut random = Rng::with_seed(1);
    let mut chain = vec![rule(&mut random), rule(&mut random)];
    assert_eq!(Network::cascade_anchor(&chain), None);
    chain.insert(1, lexicon(&mut random));
    assert_eq!(Network::cascade_anchor(&chain), Some(1));
}

/// Any one letter is changed, dropped or added, or none is.
fn one_edit(letters: usize) -> Network {
    let symbols = || (0..letters).map(Symbol::marker);
    let sides = || symbols().chain([Symbol::EPSILON]);
    let edits = sides().flat_map(|upper| sides().map(move |lower| (upper, lower)));
    let edits = Network::any_pair_of(edits.filter(|(upper, lower)| upper != lower));
    let copies = Network::any_pair_of(symbols().map(|letter| (letter, letter))).star();
    Network::concat_all(&[copies.clone(), edits.optional(), copies])
}

#[test]
fn rules_that_multiply_the_size_are_merged_with_the_same_result() {
    for_seeds(2, |random| {
        let mut words = WordSet::new();
        for _ in 0..120 {
            words.add_word((0..8).map(|_| Symbol::marker(random.usize(..12))));
        }
        let (edit, words) = (one_edit(12), words.finish());
        let once = edit.compose(&words);
        assert!(once.arc_count() > 8 << 10, "too small to count as a leap");
        let chain = vec![edit.clone(), edit.clone(), words];
        let composed = Network::compose_all(chain, &ComposeOptions::default());
        assert!(composed.same_paths(&edit.compose(&once)));
    });
}
