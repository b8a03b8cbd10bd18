//! Random networks, against references written from the definitions.

use std::collections::{BTreeSet, HashSet};

use fastrand::Rng;

use crate::automaton::flags::FlagTable;
use crate::automaton::{Builder, Network, StateId, Symbol, Symbols};
use crate::lookup::{Cut, Direction, Machine, Search, Speller, Style};

/// The reference lists results of up to this many characters.
const LONGEST: usize = 5;

const FLAGS: [&str; 10] = [
    "@P.F.x@", "@N.F.x@", "@U.F.y@", "@R.F.x@", "@R.F@", "@D.F.y@", "@D.G@", "@C.F@", "@P.G.x@",
    "@E.F.G@",
];

/// Up to five states, with epsilons, flags, open symbols, repeats and, if allowed, cycles.
fn random_network(rng: &mut Rng, symbols: &Symbols, cyclic: bool) -> Network {
    network_within(rng, symbols, cyclic, 5, 14)
}

fn network_within(
    rng: &mut Rng,
    symbols: &Symbols,
    cyclic: bool,
    states: usize,
    arcs: usize,
) -> Network {
    let letters = ["a", "b"].map(|name| symbols.intern(name));
    let mut builder = Builder::new();
    letters.iter().for_each(|&letter| builder.declare(letter));
    let count = rng.usize(2..=states);
    for _ in 1..count {
        builder.add_state();
    }
    for _ in 0..rng.usize(2..arcs) {
        let mut side = || match rng.u8(..10) {
            0..=2 => Symbol::EPSILON,
            3 => Symbol::UNKNOWN,
            4 => symbols.intern(FLAGS[rng.usize(..FLAGS.len())]),
            _ => letters[rng.usize(..2)],
        };
        let (upper, lower) = match (side(), side(), rng.u8(..8)) {
            (_, _, 0) => (Symbol::IDENTITY, Symbol::IDENTITY),
            (_, _, 1 | 2) => [symbols.intern(FLAGS[rng.usize(..FLAGS.len())]); 2].into(),
            (upper, lower, _) => (upper, lower),
        };
        let source = rng.usize(..count - usize::from(!cyclic));
        let target = rng.usize(if cyclic { 0 } else { source + 1 }..count);
        builder.add_arc(StateId::new(source), upper, lower, StateId::new(target));
    }
    for _ in 0..2 {
        builder.set_final(StateId::new(rng.usize(..count)));
    }
    builder.finish()
}

fn random_word(rng: &mut Rng) -> String {
    (0..rng.usize(..4))
        .map(|_| ['a', 'b', 'a', 'z'][rng.usize(..4)])
        .collect()
}

/// Follows every path that reads `word`, for as long as its output is short.
fn walk_paths(
    network: &Network,
    symbols: &Symbols,
    direction: Direction,
    word: &str,
) -> BTreeSet<String> {
    let flags = FlagTable::new(network.sigma(), symbols);
    let mut results = BTreeSet::new();
    let mut seen = HashSet::new();
    let mut pending = vec![(
        StateId::START,
        word,
        String::new(),
        vec![0; flags.feature_count()],
    )];
    while let Some(path) = pending.pop() {
        if path.2.len() > LONGEST || !seen.insert(path.clone()) {
            continue;
        }
        let (state, rest, written, settings) = path;
        if rest.is_empty() && network.is_final(state) {
            results.insert(written.clone());
        }
        for arc in network.arcs(state) {
            let (input, output) = direction.sides(arc);
            let mut settings = settings.clone();
            let after = match flags.action(input) {
                Some(action) => action.outcome(&settings).map(|value| {
                    settings[action.feature] = value;
                    rest
                }),
                None if input == Symbol::EPSILON => Some(rest),
                None if input.is_open() => rest.strip_prefix('z'),
                None => rest.strip_prefix(&*symbols.name(input)),
            };
            let text = match output {
                Symbol::IDENTITY => "z".into(),
                Symbol::UNKNOWN => "?".into(),
                _ if output == Symbol::EPSILON || flags.action(output).is_some() => "".into(),
                _ => symbols.name(output),
            };
            pending
                .extend(after.map(|rest| (arc.target, rest, format!("{written}{text}"), settings)));
        }
    }
    results
}

#[test]
fn results_are_those_of_the_paths() {
    let (mut rng, symbols) = (Rng::with_seed(1), Symbols::new());
    let (mut answered, mut infinite) = (0, 0);
    for round in 0..400 {
        let network = random_network(&mut rng, &symbols, round % 2 == 0);
        for direction in [Direction::Up, Direction::Down] {
            let machine = Machine::new(&network, &symbols, direction, Style::default());
            for word in [random_word(&mut rng), random_word(&mut rng)] {
                let mut expected = walk_paths(&network, &symbols, direction, &word);
                let answers = machine.apply(&word);
                let mut found: BTreeSet<String> = answers.results.iter().cloned().collect();
                assert_eq!(found.len(), answers.results.len(), "a result is repeated");
                let mut complete_below = LONGEST + 1;
                if let Some(cut) = answers.cut {
                    assert_eq!((cut, found.len()), (Cut::Infinite, 100));
                    assert!(answers.results.is_sorted_by_key(String::len));
                    complete_below = complete_below.min(answers.results[99].len());
                    infinite += 1;
                }
                answered += usize::from(!found.is_empty());
                found.retain(|result| result.len() < complete_below);
                expected.retain(|result| result.len() < complete_below);
                assert_eq!(found, expected, "{direction:?} `{word}` in {network:?}");
            }
        }
    }
    assert!(
        answered > 300 && infinite > 30,
        "{answered} answered, {infinite} infinite"
    );
}

/// Lists what each path of an acyclic network writes, in the order that lookup promises: a path
/// ends before it goes on, and takes the arcs that read nothing first, each kind by name.
fn list_paths(
    (network, symbols, flags): (&Network, &Symbols, &FlagTable),
    (state, settings): (StateId, &[i32]),
    word: &[&str],
    written: &str,
    results: &mut Vec<String>,
) {
    if word.is_empty() && network.is_final(state) && !results.iter().any(|one| one == written) {
        results.push(written.into());
    }
    let is_silent = |symbol| symbol == Symbol::EPSILON || flags.action(symbol).is_some();
    let name = |symbol| (symbol != Symbol::EPSILON).then(|| symbols.name(symbol));
    let mut arcs = network.arcs(state).to_vec();
    arcs.sort_by_key(|arc| {
        (
            !is_silent(arc.upper),
            name(arc.lower),
            name(arc.upper),
            arc.target,
        )
    });
    for arc in arcs {
        let mut settings = settings.to_vec();
        if let Some(action) = flags.action(arc.upper) {
            let Some(value) = action.outcome(&settings) else {
                continue;
            };
            settings[action.feature] = value;
        }
        let rest = match word {
            _ if is_silent(arc.upper) => word,
            [first, rest @ ..] if arc.upper.is_open() && symbols.get(first).is_none() => rest,
            [first, rest @ ..] if *symbols.name(arc.upper) == **first => rest,
            _ => continue,
        };
        let written = match arc.lower {
            Symbol::IDENTITY => format!("{written}{}", word[0]),
            Symbol::UNKNOWN => format!("{written}?"),
            lower if is_silent(lower) => written.into(),
            lower => format!("{written}{}", symbols.name(lower)),
        };
        list_paths(
            (network, symbols, flags),
            (arc.target, &settings),
            rest,
            &written,
            results,
        );
    }
}

#[test]
fn results_come_in_the_order_of_their_first_paths() {
    let (symbols, mut ambiguous) = (Symbols::new(), 0);
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let network = network_within(rng, &symbols, false, 9, 60);
        let flags = FlagTable::new(network.sigma(), &symbols);
        let machine = Machine::new(&network, &symbols, Direction::Down, Style::default());
        for _ in 0..12 {
            let letters = ["a", "b", "a", "y", "z", "q\u{301}", "q\u{302}"];
            let word = Vec::from_iter((0..rng.usize(..4)).map(|_| letters[rng.usize(..7)]));
            let (start, mut expected) = (vec![0; flags.feature_count()], Vec::new());
            list_paths(
                (&network, &symbols, &flags),
                (StateId::START, &start),
                &word,
                "",
                &mut expected,
            );
            assert_eq!(
                machine.apply(&word.concat()).results,
                expected,
                "seed {seed}: {word:?}"
            );
            ambiguous += usize::from(expected.len() > 4);
        }
    }
    assert!(ambiguous > 200, "{ambiguous} words had many results");
}

#[test]
fn what_a_scratch_remembers_of_earlier_words_and_machines_never_shows() {
    use crate::lookup::{Results, Scratch};
    let (symbols, mut scratch) = (Symbols::new(), Scratch::default());
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let networks = [false, true].map(|cyclic| random_network(rng, &symbols, cyclic));
        let compile = |network| Machine::new(network, &symbols, Direction::Down, Style::default());
        let machines = networks.each_ref().map(compile);
        for _ in 0..6 {
            let machine = &machines[rng.usize(..2)];
            for word in (0..12).map(|_| random_word(rng)) {
                let mut results = Results::default();
                machine.search(&word, &mut scratch, &mut results);
                let found: Vec<&str> = results.iter().collect();
                let mut afresh = Results::default();
                machine.search(&word, &mut Scratch::default(), &mut afresh);
                assert_eq!(found, Vec::from_iter(afresh.iter()), "seed {seed}: {word}");
            }
        }
    }
}

#[test]
fn the_order_of_results_does_not_depend_on_symbol_numbers() {
    for seed in 0..200 {
        let results = |first: [&str; 2]| {
            let (mut rng, symbols) = (Rng::with_seed(seed), Symbols::new());
            let _ = first.map(|name| symbols.intern(name));
            let network = random_network(&mut rng, &symbols, false).minimize();
            Machine::new(&network, &symbols, Direction::Down, Style::default())
                .apply(&random_word(&mut rng))
        };
        assert_eq!(results(["a", "b"]), results(["b", "a"]));
    }
}

fn distance(intended: &[Symbol], typed: &[Symbol], cost: &dyn Fn(Symbol, Symbol) -> u32) -> u32 {
    let (one, other) = (intended.split_first(), typed.split_first());
    let delete =
        one.map(|(&first, rest)| cost(first, Symbol::EPSILON) + distance(rest, typed, cost));
    let insert =
        other.map(|(&first, rest)| cost(Symbol::EPSILON, first) + distance(intended, rest, cost));
    let substitute = one
        .zip(other)
        .map(|(one, other)| cost(*one.0, *other.0) + distance(one.1, other.1, cost));
    [delete, insert, substitute]
        .into_iter()
        .flatten()
        .min()
        .unwrap_or(0)
}

#[test]
fn nearest_words_have_the_least_edit_distances() {
    let (mut rng, symbols) = (Rng::with_seed(2), Symbols::new());
    let letters = ["a", "b", "c"].map(|name| symbols.intern(name));
    for round in 0..200 {
        let mut word = || {
            (0..rng.usize(..5))
                .map(|_| letters[rng.usize(..3)])
                .collect::<Vec<_>>()
        };
        let (typed, words) = (word(), (0..6).map(|_| word()).collect::<BTreeSet<_>>());
        let cost = |one: Symbol, other: Symbol| {
            if one == other {
                0
            } else {
                ((one.serial() * 3 + other.serial() + round) % 3 + round % 2) as u32
            }
        };
        let strings = words
            .iter()
            .map(|word| Network::string(word.iter().copied()));
        let network = strings
            .fold(Network::empty(), |all, word| all.union(&word))
            .with_symbols(&letters);
        let search = Search {
            cost: &cost,
            obey_flags: true,
            limit: 3,
            cutoff: 4,
        };
        let spell = |word: &[Symbol]| {
            word.iter()
                .map(|&letter| symbols.name(letter).to_string())
                .collect::<String>()
        };
        let matches =
            Speller::new(&network.clone().into(), &symbols).nearest(&spell(&typed), &search);

        let mut expected: Vec<u64> = words
            .iter()
            .map(|word| u64::from(distance(word, &typed, &cost)))
            .collect();
        expected.sort_unstable();
        expected.retain(|&cost| cost <= 4);
        expected.truncate(3);
        assert_eq!(
            matches.iter().map(|found| found.cost).collect::<Vec<_>>(),
            expected
        );
        for found in matches {
            let word = words
                .iter()
                .find(|word| spell(word) == found.intended.replace('-', ""))
                .unwrap();
            assert_eq!(found.cost, u64::from(distance(word, &typed, &cost)));
            assert_eq!(found.typed.replace('-', ""), spell(&typed));
        }
    }
}
