//! Each operator against its definition.

use fastrand::Rng;

use super::{WeightedPaths, WeightedRelation, least};
use crate::automaton::analysis::{Path, Word};
use crate::automaton::tests::{Shape, Universe, for_seeds};
use crate::automaton::weighted::compare::Witness;
use crate::automaton::weighted::{AnyNetwork, Comparison, Weight, WeightedPath, WeightedWords};
use crate::automaton::{ComposeOptions, EpsilonFilter, Network, Symbol, flags};

const SEEDS: u64 = 60;
/// No path of a finite random network is longer.
const LONGEST: usize = 3;
/// Longer than any path that the tests make of finite networks.
const ALL: usize = 20;
const FINITE: Shape = Shape::TRANSDUCER.acyclic();

/// One unknown symbol keeps the maps small, but shows no difference between `?` and `?:?`.
fn small_universe() -> Universe {
    let mut universe = Universe::default();
    universe.all.truncate(3);
    universe
}

fn for_networks(shape: Shape, mut check: impl FnMut(&Universe, [AnyNetwork; 2], &mut Rng)) {
    let universe = small_universe();
    for_seeds(SEEDS, |random| {
        let networks = [(); 2].map(|()| universe.weighted(random, shape));
        check(&universe, networks, random)
    });
}

fn concatenated(left: &WeightedPaths, right: &WeightedPaths, longest: usize) -> WeightedPaths {
    least(left.iter().flat_map(|(first, &one)| {
        let fits = right
            .iter()
            .filter(move |(second, _)| first.len() + second.len() <= longest);
        fits.map(move |(second, &other)| ([&first[..], second].concat(), one + other))
    }))
}

fn powers(paths: &WeightedPaths, counts: std::ops::RangeInclusive<usize>) -> WeightedPaths {
    let empty_string = least([(Path::new(), Weight::ZERO)]);
    let all = std::iter::successors(Some(empty_string), |power| {
        Some(concatenated(power, paths, LONGEST))
    });
    least(all.take(counts.end() + 1).skip(*counts.start()).flatten())
}

fn composed(above: &WeightedRelation, below: &WeightedRelation) -> WeightedRelation {
    least(above.iter().flat_map(|([upper, middle], &one)| {
        let from_middle = below.range([middle.clone(), Word::new()]..);
        let meeting = from_middle.take_while(move |([shared, _], _)| shared == middle);
        meeting.map(move |([_, lower], &other)| ([upper.clone(), lower.clone()], one + other))
    }))
}

#[test]
fn optimizing_and_pushing_keep_the_weight_of_every_path() {
    for shape in [Shape::TRANSDUCER, Shape::ACCEPTOR.closed(), FINITE] {
        for_networks(shape, |universe, [network, _], _| {
            let weighted = network.to_weighted();
            let expected = universe.weighted_paths(&network, LONGEST);
            let results = [
                weighted.remove_epsilons(),
                weighted.minimize(),
                weighted.determinize(),
                weighted.minimize_encoded(),
                weighted.push_to_start(),
                weighted.push_to_end(),
            ];
            for result in &results {
                let result = AnyNetwork::Weighted(result.clone());
                assert_eq!(universe.weighted_paths(&result, LONGEST), expected);
            }
            assert!(
                !results[0]
                    .shape()
                    .all_arcs()
                    .iter()
                    .any(|arc| arc.is_epsilon())
            );
            assert!(shape.cycles || results[2].shape().is_deterministic());
        });
    }
}

#[test]
fn the_minimal_form_does_not_depend_on_where_the_weights_lay() {
    for shape in [Shape::TRANSDUCER, FINITE] {
        for_networks(shape, |_, [network, _], _| {
            let network = network.to_weighted();
            let Some(deterministic) = network.try_determinize() else {
                return;
            };
            let minimal = network.minimize();
            assert!(minimal.is_identical(&network.push_to_end().minimize()));
            assert!(minimal.is_identical(&deterministic.minimize_encoded()));
        });
    }
}

#[test]
fn rational_operations_add_along_paths_and_take_the_least_across_them() {
    for_networks(Shape::TRANSDUCER, |universe, [a, b], _| {
        let paths = |network: &AnyNetwork| universe.weighted_paths(network, LONGEST);
        let (left, right) = (paths(&a), paths(&b));
        assert_eq!(
            paths(&a.union(&b)),
            least(left.clone().into_iter().chain(right.clone()))
        );
        assert_eq!(paths(&a.concat(&b)), concatenated(&left, &right, LONGEST));
        assert_eq!(paths(&a.star()), powers(&left, 0..=LONGEST));
        assert_eq!(paths(&a.plus()), powers(&left, 1..=LONGEST));
        assert_eq!(paths(&a.optional()), powers(&left, 0..=1));
        assert_eq!(paths(&a.repeat(2, Some(3))), powers(&left, 2..=3));
        assert_eq!(paths(&a.repeat(2, None)), powers(&left, 2..=LONGEST));
        let extra = Weight::whole(-3);
        let heavier = left
            .into_iter()
            .map(|(path, weight)| (path, weight + extra));
        assert_eq!(paths(&a.plus_weight(extra)), least(heavier));
    });
}

#[test]
fn relabelling_keeps_the_least_weight_of_what_falls_together() {
    for_networks(FINITE, |universe, [network, _], _| {
        let relation = |network: &AnyNetwork| universe.weighted_relation(network, ALL);
        let mapped = |change: &dyn Fn([Word; 2]) -> [Word; 2]| {
            least(
                relation(&network)
                    .into_iter()
                    .map(|(pair, weight)| (change(pair), weight)),
            )
        };
        let reversed = |word: Word| word.into_iter().rev().collect();
        assert_eq!(
            relation(&network.reverse()),
            mapped(&|pair| pair.map(reversed))
        );
        assert_eq!(
            relation(&network.invert()),
            mapped(&|[upper, lower]| [lower, upper])
        );
    });
    for_networks(FINITE.closed(), |universe, [network, _], _| {
        let relation = |network: &AnyNetwork| universe.weighted_relation(network, ALL);
        let mapped = |change: &dyn Fn([Word; 2]) -> [Word; 2]| {
            least(
                relation(&network)
                    .into_iter()
                    .map(|(pair, weight)| (change(pair), weight)),
            )
        };
        assert_eq!(
            relation(&network.upper()),
            mapped(&|[upper, _]| [upper.clone(), upper])
        );
        assert_eq!(
            relation(&network.lower()),
            mapped(&|[_, lower]| [lower.clone(), lower])
        );
        let [old, new] = [universe.known[0], universe.known[1]];
        let swapped = |word: Word| {
            word.into_iter()
                .map(|s| if s == old { new } else { s })
                .collect()
        };
        assert_eq!(
            relation(&network.substitute_symbol(old, new)),
            mapped(&|pair| pair.map(swapped))
        );
    });
}

#[test]
fn each_use_of_a_substitute_adds_its_weight() {
    for_networks(Shape::ACCEPTOR.acyclic(), |universe, [host, guest], _| {
        let old = universe.known[0];
        let host = AnyNetwork::from(host.to_weighted().with_symbols(&[old]));
        let paths = |network: &AnyNetwork| universe.weighted_paths(network, ALL);
        let spliced = |(path, weight): (Path, Weight)| {
            path.into_iter()
                .fold(least([(Path::new(), weight)]), |so_far, label| {
                    let next = match label.0 == old {
                        true => paths(&guest),
                        false => least([(vec![label], Weight::ZERO)]),
                    };
                    concatenated(&so_far, &next, ALL)
                })
        };
        let expected = least(paths(&host).into_iter().flat_map(spliced));
        assert_eq!(paths(&host.substitute_network(old, &guest)), expected);
        assert_eq!(paths(&host.substitute_label(old, old, &guest)), expected);
    });
}

#[test]
fn intersection_adds_weights_and_difference_keeps_them() {
    for shape in [Shape::ACCEPTOR, Shape::TRANSDUCER] {
        for_networks(shape, |universe, [a, b], _| {
            let paths = |network: &AnyNetwork| universe.weighted_paths(network, LONGEST);
            let (mut left, right) = (paths(&a), paths(&b));
            let both = left
                .iter()
                .filter_map(|(path, &one)| Some((path.clone(), one + *right.get(path)?)));
            assert_eq!(paths(&a.intersect(&b)), least(both));
            left.retain(|path, _| !right.contains_key(path));
            assert_eq!(paths(&a.minus(&b.unweighted())), left);
        });
    }
}

#[test]
fn a_cross_product_adds_the_weights_of_its_sides() {
    let universe = Universe::default();
    for_seeds(SEEDS, |random| {
        let [a, b] = [(); 2].map(|()| universe.weighted(random, Shape::ACCEPTOR));
        let relation = |network: &AnyNetwork| universe.weighted_relation(network, 2);
        let lowers = relation(&b);
        let pairs = relation(&a).into_iter().flat_map(|([upper, _], one)| {
            (lowers.iter())
                .map(move |([lower, _], &other)| ([upper.clone(), lower.clone()], one + other))
        });
        assert_eq!(relation(&a.cross(&b)), least(pairs));
    });
}

#[test]
fn shuffling_and_ignoring_add_the_weights_of_what_they_interleave() {
    for_networks(Shape::TRANSDUCER.closed(), |universe, [a, b], _| {
        let paths = |network: &AnyNetwork| universe.weighted_paths(network, LONGEST);
        let (left, right) = (paths(&a), paths(&b));
        let mut shuffled = Vec::new();
        for ((one, &first), (other, &second)) in
            left.iter().flat_map(|l| right.iter().map(move |r| (l, r)))
        {
            let length = one.len() + other.len();
            let choices =
                (0..1u32 << length).filter(|bits| bits.count_ones() as usize == one.len());
            for bits in choices.filter(|_| length <= LONGEST) {
                let mut sources = [other.iter(), one.iter()];
                let next = |at| *sources[(bits >> at & 1) as usize].next().unwrap();
                shuffled.push(((0..length).map(next).collect(), first + second));
            }
        }
        assert_eq!(paths(&a.shuffle(&b)), least(shuffled));

        let noise = powers(&right, 0..=LONGEST);
        let padded = left.into_iter().flat_map(|(path, weight)| {
            let start = concatenated(&least([(Path::new(), weight)]), &noise, LONGEST);
            path.into_iter().fold(start, |so_far, label| {
                let longer = concatenated(&so_far, &least([(vec![label], Weight::ZERO)]), LONGEST);
                concatenated(&longer, &noise, LONGEST)
            })
        });
        assert_eq!(paths(&a.ignore(&b)), least(padded));
    });
}

#[test]
fn a_priority_union_keeps_each_operands_weights() {
    for_networks(FINITE.closed(), |universe, [a, b], _| {
        let relation = |network: &AnyNetwork| universe.weighted_relation(network, ALL);
        let first = relation(&a);
        for (side, union) in [a.priority_union(&b), a.lower_priority_union(&b)]
            .iter()
            .enumerate()
        {
            let mut rest = relation(&b);
            rest.retain(|pair, _| first.keys().all(|other| other[side] != pair[side]));
            assert_eq!(
                relation(union),
                least(first.clone().into_iter().chain(rest))
            );
        }
    });
}

#[test]
fn every_order_of_composition_gives_the_least_sums() {
    let universe = Universe::default();
    let options = ComposeOptions::default();
    let shape = Shape {
        states: 3,
        ..FINITE
    };
    for_seeds(3 * SEEDS, |random| {
        let chain = [(); 4].map(|()| {
            let network = universe.weighted(random, shape).optional();
            if random.bool() {
                network
            } else {
                network.unweighted().into()
            }
        });
        let relation = |network: &AnyNetwork| universe.weighted_relation(network, ALL);
        let expected = chain
            .iter()
            .map(relation)
            .reduce(|above, below| composed(&above, &below));
        let whole = AnyNetwork::compose_all(chain.to_vec(), &options);
        assert_eq!(Some(relation(&whole)), expected);
        let o = |above: &AnyNetwork, below: &AnyNetwork| above.compose_with(below, &options);
        let [a, b, c, d] = &chain;
        for order in [
            o(&o(&o(a, b), c), d),
            o(&o(a, &o(b, c)), d),
            o(&o(a, b), &o(c, d)),
            o(a, &o(&o(b, c), d)),
            o(a, &o(b, &o(c, d))),
        ] {
            assert_eq!(order.compare(&whole), Comparison::Same);
        }
    });
}

#[test]
fn composition_has_the_paths_of_unweighted_composition_under_every_setting() {
    for_networks(Shape::TRANSDUCER, |universe, [a, b], random| {
        for filter in [EpsilonFilter::Sequence, EpsilonFilter::Pairing] {
            let transparent = universe.known[..random.usize(..2)].to_vec();
            let options = ComposeOptions {
                filter,
                transparent,
            };
            let expected = a.shape().compose_with(b.shape(), &options);
            assert!(a.compose_with(&b, &options).shape().same_paths(&expected));
        }
        let options = ComposeOptions::default();
        let through = a.compose_through(|upper| upper.compose(b.shape()));
        let direct = a.compose_with(&b.unweighted().into(), &options);
        assert_eq!(
            universe.weighted_paths(&through, LONGEST),
            universe.weighted_paths(&direct, LONGEST)
        );
    });
}

#[test]
fn the_best_pairs_are_the_first_in_order_of_weight() {
    for_networks(
        Shape {
            states: 7,
            ..FINITE.closed()
        },
        |universe, [a, b], random| {
            let network = a.union(&b);
            let count = random.usize(..6);
            let all = universe.weighted_relation(&network, ALL);
            let mut weights: Vec<Weight> = all.values().copied().collect();
            weights.sort();
            weights.truncate(count);
            let paths = network.to_weighted().best_paths(count);
            assert_eq!(
                Vec::from_iter(paths.iter().map(|path| path.weight)),
                weights
            );
            let best = universe.weighted_relation(&network.best(count), ALL);
            assert_eq!(best.len(), weights.len());
            assert!(best.iter().all(|(pair, weight)| all[pair] == *weight));
        },
    );
    for_networks(Shape::TRANSDUCER.closed(), |universe, [network, _], _| {
        let weighted = network.to_weighted();
        let costs = |paths: Vec<WeightedPath>| Vec::from_iter(paths.iter().map(|path| path.weight));
        let without_estimate = weighted.search(3, usize::MAX, |_| Some(Default::default()));
        assert_eq!(
            without_estimate.map(costs),
            Some(costs(weighted.best_paths(3)))
        );
        let best = universe.weighted_relation(&network.best(3), ALL);
        let heaviest = best.values().max().filter(|_| best.len() == 3);
        for (pair, weight) in universe.weighted_relation(&network, LONGEST) {
            match best.get(&pair) {
                Some(&found) => assert_eq!(found, weight),
                None => assert!(heaviest.is_some_and(|&heaviest| heaviest <= weight)),
            }
        }
    });
}

#[test]
fn pruning_keeps_every_path_within_the_beam_and_no_arc_outside_it() {
    for_networks(
        Shape {
            states: 7,
            ..FINITE.closed()
        },
        |universe, [network, _], random| {
            let beam = Weight::from_f64(f64::from(random.u8(..10)) / 10.0).unwrap();
            let all = universe.weighted_paths(&network, ALL);
            let pruned = universe.weighted_paths(&network.prune(beam), ALL);
            let bound = all.values().min().map_or(Weight::ZERO, |&best| best + beam);
            let within: Vec<_> = all.iter().filter(|&(_, &weight)| weight <= bound).collect();
            assert!(
                within
                    .iter()
                    .all(|&(path, weight)| pruned.get(path) == Some(weight))
            );
            let is_used = |label| within.iter().any(|(path, _)| path.contains(label));
            assert!(pruned.keys().flatten().all(is_used));
        },
    );
}

#[test]
fn a_word_list_is_the_minimal_union_of_its_words() {
    for_networks(
        Shape {
            states: 8,
            ..FINITE.closed()
        },
        |universe, networks, _| {
            let mut words = WeightedWords::default();
            for (path, weight) in networks
                .iter()
                .flat_map(|one| universe.weighted_paths(one, ALL))
            {
                words.add_path(path, weight);
            }
            assert!(
                words
                    .finish()
                    .is_identical(&AnyNetwork::union_all(&networks).to_weighted())
            );
        },
    );
}

#[test]
fn comparison_finds_a_path_whose_weights_differ() {
    for_networks(Shape::ACCEPTOR.closed(), |universe, [a, b], _| {
        let b = a.union(&b);
        let paths = [&a, &b].map(|network| universe.weighted_paths(network, 5));
        match a.compare(&b) {
            Comparison::Different(Witness { labels, weights }) => {
                let weight = |network| {
                    universe
                        .weighted_paths(network, labels.len())
                        .remove(&labels)
                };
                assert_ne!(weights[0], weights[1]);
                assert_eq!([&a, &b].map(weight), weights);
            }
            _ => assert_eq!(paths[0], paths[1]),
        }
    });
}

#[test]
fn eliminating_flags_keeps_the_weights_of_the_paths_that_they_allow() {
    let mut universe = small_universe();
    let names = ["@P.F.x@", "@R.F.x@", "@D.F@"];
    let all_flags = names.map(|name| universe.symbols.intern(name));
    universe.known.extend(all_flags);
    for_seeds(SEEDS, |random| {
        let network = universe.weighted(
            random,
            Shape {
                states: 7,
                ..Shape::ACCEPTOR.acyclic().closed()
            },
        );
        let allowed = universe
            .weighted_paths(&network, ALL)
            .into_iter()
            .filter_map(|(mut path, weight)| {
                let alone = Network::path(path.iter().copied());
                path.retain(|(symbol, _): &(Symbol, _)| !all_flags.contains(symbol));
                (!flags::eliminate(&alone, &universe.symbols, None).is_empty())
                    .then_some((path, weight))
            });
        let eliminated = network.eliminate_flags(&universe.symbols, None);
        assert_eq!(universe.weighted_paths(&eliminated, ALL), least(allowed));
    });
}
