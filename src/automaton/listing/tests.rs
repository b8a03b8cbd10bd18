//! Listings against the plain way: eliminate the flags, spell every path, and drop repeated lines.

use fastrand::Rng;
use indexmap::IndexSet;

use super::{Lister, Order, Sampler, Style, View};
use crate::automaton::analysis::{self, Path};
use crate::automaton::tests::{Shape, Universe, for_seeds};
use crate::automaton::{Builder, Network, StateId, Symbol, Symbols, flags};

const VIEWS: [View; 4] = [View::Labels, View::Upper, View::Lower, View::Pairs];

/// Lines compared for an infinite list.
const COMPARED: usize = 40;

fn style(view: View) -> Style {
    Style {
        view,
        obey_flags: true,
        show_flags: false,
        print_space: false,
    }
}

/// Its symbols begin one another, so that different paths often look alike.
fn random_network(rng: &mut Rng, symbols: &Symbols, is_cyclic: bool) -> Network {
    const STATES: usize = 6;
    let names = ["a", "b", "ab", "aa", "@P.F.x@", "@R.F.x@", "@D.F@", "@C.F@"];
    let names = &names[..if rng.bool() { 4 } else { 8 }];
    let mut builder = Builder::new();
    for _ in 1..STATES {
        let state = builder.add_state();
        if state.index() == STATES - 1 || rng.usize(..3) == 0 {
            builder.set_final(state);
        }
    }
    for _ in 0..rng.usize(..18) {
        let mut side = || {
            names
                .get(rng.usize(..=names.len()))
                .map_or(Symbol::EPSILON, |name| symbols.intern(name))
        };
        let (upper, lower) = (side(), side());
        let source = rng.usize(..STATES - 1);
        let may_go_back = is_cyclic && rng.usize(..4) == 0;
        let target = rng.usize(if may_go_back { 0 } else { source + 1 }..STATES);
        let lower = if rng.bool() { upper } else { lower };
        builder.add_arc(StateId::new(source), upper, lower, StateId::new(target));
    }
    builder.finish().minimize()
}

fn spell(path: &Path, view: View, symbols: &Symbols) -> String {
    let name = |symbol, epsilon: &str| match symbol {
        Symbol::EPSILON => epsilon.to_owned(),
        _ => symbols.name(symbol).to_string(),
    };
    let upper: String = path.iter().map(|label| name(label.0, "")).collect();
    let lower: String = path.iter().map(|label| name(label.1, "")).collect();
    let label = |&(upper, lower): &(Symbol, Symbol)| match upper == lower {
        true => name(upper, ""),
        false => format!("{}:{}", name(upper, "0"), name(lower, "0")),
    };
    match view {
        View::Labels => path.iter().map(label).collect(),
        View::Upper => upper,
        View::Lower => lower,
        View::Pairs => format!("{upper}\t{lower}"),
    }
}

/// The paths that a view lists, without flags.
fn shown(network: &Network, view: View, symbols: &Symbols) -> Network {
    let plain = flags::eliminate(network, symbols, None);
    match view {
        View::Upper => plain.upper(),
        View::Lower => plain.lower(),
        View::Labels | View::Pairs => plain,
    }
}

#[test]
fn each_distinct_line_comes_once_and_in_order() {
    let symbols = Symbols::new();
    for seed in 0..600 {
        let network = random_network(&mut Rng::with_seed(seed), &symbols, seed % 2 == 0);
        for view in VIEWS {
            let shown = shown(&network, view, &symbols);
            let limit = if shown.is_acyclic() {
                usize::MAX
            } else {
                COMPARED
            };
            let mut seen = IndexSet::new();
            let lines = analysis::paths(&shown, &symbols).map(|path| spell(&path, view, &symbols));
            let expected: Vec<String> = lines
                .filter(|line| seen.insert(line.clone()))
                .take(limit)
                .collect();
            let lister = Lister::new(&network, &symbols, style(view), Order::Alphabetical);
            assert_eq!(lister.is_finite(), shown.is_acyclic(), "{seed} {view:?}");
            assert_eq!(
                lister.take(limit).collect::<Vec<_>>(),
                expected,
                "{seed} {view:?}"
            );
        }
    }
}

#[test]
fn path_by_path_the_sides_line_up() {
    let symbols = Symbols::new();
    for seed in 0..300 {
        let network = random_network(&mut Rng::with_seed(seed), &symbols, seed % 4 == 0);
        let list = |view| -> Vec<String> {
            Lister::new(&network, &symbols, style(view), Order::EachPath)
                .take(2000)
                .collect()
        };
        let pasted = list(View::Upper).into_iter().zip(list(View::Lower));
        let pairs = list(View::Pairs);
        assert_eq!(
            pasted
                .map(|(upper, lower)| format!("{upper}\t{lower}"))
                .collect::<Vec<_>>(),
            pairs
        );
        if network.is_acyclic() && flags::flags_of(&network, &symbols).is_empty() {
            let paths = analysis::paths(&network, &symbols);
            assert_eq!(
                paths
                    .map(|path| spell(&path, View::Pairs, &symbols))
                    .collect::<Vec<_>>(),
                pairs
            );
        }
    }
}

#[test]
fn random_lines_are_lines_of_the_list() {
    let symbols = Symbols::new();
    for seed in 0..200 {
        let network = random_network(&mut Rng::with_seed(seed), &symbols, false);
        let all: IndexSet<String> =
            Lister::new(&network, &symbols, style(View::Pairs), Order::Natural).collect();
        let drawn: Vec<String> =
            Sampler::new(&network, &symbols, style(View::Pairs), Rng::with_seed(seed))
                .take(20)
                .collect();
        assert_eq!(drawn.is_empty(), all.is_empty(), "{seed}");
        assert!(drawn.iter().all(|line| all.contains(line)), "{seed}");
    }
}

#[test]
fn random_paths_are_paths() {
    let universe = Universe::default();
    let spaced = Style {
        print_space: true,
        ..style(View::Labels)
    };
    for_seeds(100, |random| {
        let network = universe.network(random, Shape::TRANSDUCER.closed());
        match Sampler::new(&network, &universe.symbols, spaced, random.fork()).next() {
            Some(line) => assert!(!universe.path(&line).intersect(&network).is_empty()),
            None => assert!(network.is_empty()),
        }
    });
}
