//! Networks large enough to reach every branch of determinizing and minimizing, against the
//! textbook constructions.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use crate::automaton::determinize::Bound;
use crate::automaton::tests::for_seeds;
use crate::automaton::{Builder, Network, PathCount, Rows, StateId, Symbol, Transition, WordSet};

/// For each state, whether it is final and where each label leads.
type Table = Vec<(bool, BTreeMap<u64, usize>)>;

fn subsets(network: &Network) -> Table {
    let close = |mut set: BTreeSet<StateId>| loop {
        let silent = set
            .iter()
            .flat_map(|&state| network.arcs(state))
            .filter(|arc| arc.is_epsilon());
        let larger: BTreeSet<StateId> = silent
            .map(|arc| arc.target)
            .chain(set.iter().copied())
            .collect();
        if larger == std::mem::replace(&mut set, larger.clone()) {
            return set;
        }
    };
    let mut sets = vec![close(BTreeSet::from([StateId::START]))];
    let mut table = Table::new();
    while let Some(set) = sets.get(table.len()).cloned() {
        let mut targets: BTreeMap<u64, BTreeSet<StateId>> = BTreeMap::new();
        for arc in set
            .iter()
            .flat_map(|&state| network.arcs(state))
            .filter(|arc| !arc.is_epsilon())
        {
            targets.entry(arc.label()).or_default().insert(arc.target);
        }
        let moves = targets
            .into_iter()
            .map(|(label, targets)| (label, number(&mut sets, close(targets))))
            .collect();
        table.push((set.iter().any(|&state| network.is_final(state)), moves));
    }
    table
}

fn number<T: PartialEq>(known: &mut Vec<T>, item: T) -> usize {
    known
        .iter()
        .position(|other| *other == item)
        .unwrap_or_else(|| {
            known.push(item);
            known.len() - 1
        })
}

/// Moore's algorithm with an added dead state, then the live classes breadth first.
fn minimal(mut table: Table) -> Table {
    let dead = table.len();
    table.push((false, BTreeMap::new()));
    let mut classes = vec![0; table.len()];
    loop {
        let mut kinds = Vec::new();
        let live_moves = |moves: &BTreeMap<u64, usize>| -> Vec<(u64, usize)> {
            moves
                .iter()
                .map(|(&label, &target)| (label, classes[target]))
                .filter(|&(_, class)| class != classes[dead])
                .collect()
        };
        let refined: Vec<usize> = table
            .iter()
            .map(|(is_final, moves)| number(&mut kinds, (*is_final, live_moves(moves))))
            .collect();
        if refined == classes {
            let (mut order, mut result) = (vec![classes[0]], Table::new());
            while let Some(&class) = order.get(result.len()) {
                let moves = kinds[class]
                    .1
                    .iter()
                    .map(|&(label, target)| (label, number(&mut order, target)));
                result.push((kinds[class].0, moves.collect()));
            }
            return result;
        }
        classes = refined;
    }
}

fn table_of(network: &Network) -> Table {
    let moves = |state| {
        network
            .arcs(state)
            .iter()
            .map(|arc| (arc.label(), arc.target.index()))
            .collect()
    };
    network
        .states()
        .map(|state| (network.is_final(state), moves(state)))
        .collect()
}

/// Several long, similar chains with a few stray arcs, so that states differ only far ahead.
fn tangled_chains(random: &mut Rng) -> Network {
    let letters = random.usize(1..30);
    let word: Vec<Symbol> = (0..random.usize(1..40))
        .map(|_| Symbol::marker(random.usize(..letters)))
        .collect();
    let mut builder = Builder::new();
    let hub = builder.add_state();
    builder.add_epsilon(StateId::START, hub);
    for _ in 0..random.usize(1..12) {
        let mut state = hub;
        let first = Symbol::marker(random.usize(..3));
        for &symbol in [first]
            .iter()
            .chain(&word[random.usize(..word.len()) / 4..])
        {
            let next = builder.add_state();
            builder.add_arc(state, symbol, symbol, next);
            state = next;
        }
        match random.u8(..4) {
            0 => {}
            1 => builder.set_final(state),
            _ => builder.add_epsilon(state, StateId::START),
        }
    }
    for _ in 0..random.usize(..5) {
        let [source, target] =
            [(); 2].map(|()| StateId::new(random.usize(..builder.state_count())));
        for letter in 0..random.usize(..=letters) {
            builder.add_arc(source, Symbol::marker(letter), Symbol::EPSILON, target);
        }
        if random.bool() {
            builder.set_final(target);
        }
    }
    builder.finish()
}

#[test]
fn minimizing_matches_the_textbook() {
    for_seeds(150, |random| {
        let network = tangled_chains(random);
        assert_eq!(table_of(&network.minimize()), minimal(subsets(&network)));
    });
}

#[test]
fn wide_sets_of_states_determinize() {
    for_seeds(10, |random| {
        let mut builder = Builder::new();
        for _ in 0..80 {
            let (middle, end) = (builder.add_state(), builder.add_state());
            builder.add_epsilon(StateId::START, middle);
            for (source, target) in [(middle, end), (middle, end), (end, end)] {
                builder.add_arc(
                    source,
                    Symbol::marker(random.usize(..6)),
                    Symbol::EPSILON,
                    target,
                );
            }
            builder.set_final(end);
        }
        let network = builder.finish();
        assert_eq!(table_of(&network.minimize()), minimal(subsets(&network)));
    });
}

/// A random network over few labels, two of which behave alike, in which subsets multiply.
fn explosive(random: &mut Rng, states: usize) -> Network {
    let mut builder = Builder::new();
    let all: Vec<StateId> = (0..states).map(|_| builder.add_state()).collect();
    let add = |builder: &mut Builder, source, letter, target| {
        for letter in [letter].into_iter().chain((letter == 0).then_some(3)) {
            builder.add_arc(source, Symbol::marker(letter), Symbol::EPSILON, target);
        }
    };
    for letter in 0..3 {
        add(&mut builder, StateId::START, letter, StateId::START);
    }
    for chain in all.chunks(random.usize(7..9)) {
        add(&mut builder, StateId::START, random.usize(..3), chain[0]);
        for link in chain.windows(2) {
            let missing = random.usize(..12);
            for letter in (0..3).filter(|&letter| letter != missing) {
                add(&mut builder, link[0], letter, link[1]);
            }
            if random.u8(..20) == 0 {
                builder.add_epsilon(link[0], link[1]);
            }
        }
        let last = chain[chain.len() - 1];
        builder.set_final(last);
        if random.bool() {
            (0..3).for_each(|letter| add(&mut builder, last, letter, last));
        }
    }
    builder.finish()
}

#[test]
fn pruned_subsets_and_any_number_of_threads_give_the_same_network() {
    for_seeds(3, |random| {
        let network = explosive(random, 66);
        let on_threads = |count| {
            let budget = crate::automaton::limits::Budget::new();
            budget.set_threads(count);
            budget.enter(|| (network.determinize(), network.minimize()))
        };
        let ((plain, minimal), (shared, pruned)) = (on_threads(1), on_threads(3));
        assert_eq!(plain.rows(), shared.rows());
        assert_eq!(minimal.rows(), pruned.rows());
        assert_eq!(minimal.rows(), plain.into_minimal().rows());
    });
}

#[test]
fn only_exploding_subsets_are_given_up() {
    let mut random = Rng::with_seed(1);
    let (tame, wild) = (tangled_chains(&mut random), explosive(&mut random, 66));
    let minimal = tame.clone().into_minimal_within(Bound::NoExplosion);
    assert_eq!(
        minimal.map(|it| table_of(&it)),
        Some(self::minimal(subsets(&tame)))
    );
    assert!(wild.into_minimal_within(Bound::NoExplosion).is_none());
}

#[test]
fn classes_are_split_alike_on_any_number_of_threads() {
    // Three copies of a random cyclic network, with arcs that lead from any copy to any other.
    const STATES: usize = 12_000;
    let mut random = Rng::with_seed(1);
    let row = |_| [(); 3].map(|()| random.usize(..STATES));
    let targets: Vec<[usize; 3]> = (0..STATES).map(row).collect();
    let mut copied = |copies: usize| {
        let mut rows = Rows::default();
        for state in (0..copies).flat_map(|_| 0..STATES) {
            for (letter, target) in (0..).map(Symbol::marker).zip(targets[state]) {
                let target = StateId::new(target + STATES * random.usize(..copies));
                rows.push(Transition::new(letter, letter, target));
            }
            rows.end_state(state % 50 == 0);
        }
        rows.finish([])
    };
    let (expected, tripled) = (copied(1).minimize(), copied(3));
    assert!(expected.state_count() > STATES / 2);
    for threads in [1, 3] {
        let budget = crate::automaton::limits::Budget::new();
        budget.set_threads(threads);
        assert_eq!(budget.enter(|| tripled.minimize()).rows(), expected.rows());
    }
}

#[test]
fn simulation_is_the_greatest_fixed_point() {
    for_seeds(60, |random| {
        let mut builder = Builder::new();
        let count = random.usize(2..12);
        (1..count).for_each(|_| _ = builder.add_state());
        for _ in 0..random.usize(..5 * count) {
            let [source, target] = [(); 2].map(|()| StateId::new(random.usize(..count)));
            builder.add_arc(
                source,
                Symbol::marker(random.usize(..2)),
                Symbol::EPSILON,
                target,
            );
            if random.bool() {
                builder.set_final(target);
            }
        }
        let network = builder.finish();
        let mut pairs: Vec<(StateId, StateId)> = (network.states())
            .flat_map(|small| network.states().map(move |large| (small, large)))
            .collect();
        let mut relation: BTreeSet<_> = pairs.iter().copied().collect();
        while let Some(&wrong) = relation.iter().find(|&&(small, large)| {
            let is_answered = |arc: &crate::automaton::Transition| {
                (network.arcs(large).iter()).any(|other| {
                    other.label() == arc.label() && relation.contains(&(arc.target, other.target))
                })
            };
            network.is_final(small) && !network.is_final(large)
                || !network.arcs(small).iter().all(is_answered)
        }) {
            relation.remove(&wrong);
        }
        random.shuffle(&mut pairs);
        let mut simulation = crate::automaton::simulation::Simulation::new(&network);
        for (small, large) in pairs {
            // A question that is given up must not spoil later ones.
            let most_work = if random.bool() {
                simulation.work() + 3
            } else {
                usize::MAX
            };
            if let Some(holds) = simulation.simulates(large, small, most_work) {
                assert_eq!(holds, relation.contains(&(small, large)));
            }
        }
    });
}

#[test]
fn word_sets_are_minimal_on_any_number_of_threads() {
    let mut random = Rng::with_seed(1);
    for count in [0, 1, 300, 60_000] {
        // The last symbol is too large for a short code.
        let letters = [0, 1, 70_000].map(Symbol::marker);
        let mut label = || (letters[random.usize(..3)], letters[random.usize(1..3)]);
        let words: Vec<Vec<(Symbol, Symbol)>> = (0..count)
            .map(|index| (0..index % 7).map(|_| label()).collect())
            .collect();
        let distinct: BTreeSet<&Vec<_>> = words.iter().collect();
        let mut builder = Builder::new();
        let end = builder.add_state();
        builder.set_final(end);
        for word in &distinct {
            builder.splice(StateId::START, &Network::path(word.iter().copied()), end);
        }
        let expected = table_of(&builder.finish().minimize());
        for threads in [1, 3] {
            let mut set = WordSet::new();
            words
                .iter()
                .for_each(|word| set.add_path(word.iter().copied()));
            let budget = crate::automaton::limits::Budget::new();
            budget.set_threads(threads);
            let network = budget.enter(|| set.finish());
            assert_eq!(table_of(&network), expected);
            assert_eq!(
                network.path_count(),
                PathCount::Finite(distinct.len() as u64)
            );
        }
    }
}
