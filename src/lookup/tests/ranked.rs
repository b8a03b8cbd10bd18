//! Weighted lookup, against the weighted relation spelled out.

use crate::automaton::tests::{Shape, Universe, for_seeds, words_over};
use crate::automaton::weighted::tests::least;
use crate::automaton::weighted::{AnyNetwork, Weight};
use crate::automaton::{Network, Symbol};
use crate::lookup::{Cascade, Combination, Cut, Direction, Results, Search, Speller, Workspace};

/// The reference lists results of up to this many symbols.
const LONGEST: usize = 4;

fn listed(results: &Results) -> Vec<(String, Weight)> {
    let numbered = results.iter().enumerate();
    numbered
        .map(|(number, text)| (text.into(), results.weight(number)))
        .collect()
}

fn look_up(
    universe: &Universe,
    chain: &[AnyNetwork],
    word: &str,
    most: Option<usize>,
) -> (Vec<(String, Weight)>, Option<Cut>) {
    let cascade = Cascade::of(
        chain.to_vec(),
        &universe.symbols,
        Direction::Down,
        Combination::Chain,
        most,
    );
    let mut workspace = Workspace::default();
    let results = cascade.search(word, &mut workspace);
    (listed(results), results.cut())
}

fn path(universe: &Universe, labels: &str, weight: i32) -> AnyNetwork {
    AnyNetwork::from(universe.path(labels)).plus_weight(Weight::whole(weight))
}

#[test]
fn results_come_lightest_first_with_their_least_weights() {
    let universe = Universe::default();
    let spelled = |word: &[Symbol]| {
        word.iter()
            .map(|&s| universe.symbols.name(s).to_string())
            .collect::<String>()
    };
    let (mut answered, mut infinite) = (0, 0);
    for_seeds(200, |random| {
        let shape = Shape {
            cycles: random.bool(),
            ..Shape::TRANSDUCER.closed()
        };
        let network = [universe
            .weighted(random, shape)
            .plus_weight(Weight::whole(9))];
        let relation = universe.weighted_relation(&network[0], LONGEST);
        for word in words_over(&universe.known, 2) {
            let pairs = relation.iter().filter(|([upper, _], _)| *upper == word);
            let expected = least(pairs.map(|([_, lower], &weight)| (spelled(lower), weight)));
            let (found, cut) = look_up(&universe, &network, &spelled(&word), None);
            assert!(found.is_sorted_by(|a, b| a.1 <= b.1 && a.0 != b.0));
            for (text, weight) in found.iter().filter(|(text, _)| text.len() <= LONGEST) {
                assert_eq!(expected.get(text), Some(weight));
            }
            for result in expected {
                assert!(found.contains(&result) || (cut.is_some() && found[99].1 <= result.1));
            }
            let (best, _) = look_up(&universe, &network, &spelled(&word), Some(2));
            assert!(
                best.iter()
                    .map(|one| one.1)
                    .eq(found.iter().take(2).map(|one| one.1))
            );
            answered += usize::from(!found.is_empty());
            infinite += usize::from(cut == Some(Cut::InfiniteRanked));
        }
    });
    assert!(
        answered > 200 && infinite > 20,
        "{answered} answered, {infinite} infinite"
    );
}

#[test]
fn the_best_of_astronomically_many_results_are_found() {
    let universe = Universe::default();
    let choice = path(&universe, "a", 0)
        .union(&path(&universe, "a:b", 2))
        .star();
    let network = path(&universe, "x", 0)
        .union(&path(&universe, "x:y", 1))
        .concat(&choice);
    let tail = "a".repeat(200);
    let (best, cut) = look_up(&universe, &[network], &format!("x{tail}"), Some(2));
    let expected =
        [("x", 0), ("y", 1)].map(|(head, cost)| (format!("{head}{tail}"), Weight::whole(cost)));
    assert_eq!((best, cut), (expected.into(), None));
}

#[test]
fn a_chain_adds_the_weights_of_its_links() {
    let universe = Universe::default();
    let first = path(&universe, "a:x", 1).union(&path(&universe, "a:y", 2));
    let second = path(&universe, "x:b", 5)
        .union(&path(&universe, "y:b", 3))
        .union(&path(&universe, "x:z", 7));
    let chain = [first, second, Network::universal().into()];
    assert_eq!(
        look_up(&universe, &chain, "a", Some(1)).0,
        [("b".into(), Weight::whole(5))]
    );
}

#[test]
fn a_negative_cycle_is_reported_for_the_words_that_meet_it() {
    let universe = Universe::default();
    let endless = path(&universe, "a", 0).concat(&path(&universe, "0:x", -1).star());
    let network = [endless.union(&path(&universe, "b", 1))];
    assert_eq!(
        look_up(&universe, &network, "a", None),
        (vec![], Some(Cut::NegativeCycle))
    );
    assert_eq!(
        look_up(&universe, &network, "b", None),
        (vec![("b".into(), Weight::whole(1))], None)
    );
}

#[test]
fn nearest_words_add_their_weights_to_their_edits() {
    let universe = Universe::default();
    for_seeds(100, |random| {
        let shape = Shape {
            states: 6,
            ..Shape::ACCEPTOR.acyclic().closed()
        };
        let lexicon = universe.weighted(random, shape).repeat(1, Some(2));
        let typed: String = (0..random.usize(..5))
            .map(|_| ['a', 'b', 'z'][random.usize(..3)])
            .collect();
        let (limit, cutoff) = (random.usize(1..4), random.u64(..4));
        let mut expected = Vec::new();
        for ([word, _], weight) in universe.weighted_relation(&lexicon, 12) {
            let word: String = word
                .iter()
                .map(|&one| universe.symbols.name(one).to_string())
                .collect();
            let edits = strsim::levenshtein(&word, &typed) as u64;
            expected.extend((edits <= cutoff).then(|| weight + Weight::of_count(edits)));
        }
        expected.sort();
        expected.truncate(limit);
        let cost = &|intended, typed| u32::from(intended != typed);
        let search = Search {
            cost,
            obey_flags: true,
            limit,
            cutoff,
        };
        let matches = Speller::new(&lexicon, &universe.symbols).nearest(&typed, &search);
        assert_eq!(
            Vec::from_iter(matches.iter().map(|found| found.total)),
            expected
        );
    });
}
