//! The operators against a direct reading of Kaplan & Kay's prose, on every short string.

use std::sync::Arc;

use fastrand::Rng;

use super::*;
use crate::automaton::{StateId, Symbols};

type Word = Vec<Pair>;
/// A finite set of strings of pairs.
type Set = Vec<Word>;

const EDGE: Pair = (Symbol::BOUNDARY, Symbol::BOUNDARY);

struct World {
    zero: Symbol,
    pairs: Vec<Pair>,
    words: Set,
}

struct Rule {
    centre: Set,
    contexts: Vec<(Set, Set)>,
}

fn network(set: &Set) -> Network {
    Network::union_all(
        &set.iter()
            .map(|word| Network::path(word.iter().copied()))
            .collect::<Vec<_>>(),
    )
}

fn accepts(network: &Network, word: &[Pair]) -> bool {
    word.iter()
        .try_fold(StateId::START, |state, &(upper, lower)| {
            network.step(state, upper, lower)
        })
        .is_some_and(|end| network.is_final(end))
}

fn stretches(word: &[Pair]) -> impl Iterator<Item = (usize, usize)> {
    (0..=word.len()).flat_map(move |start| (start..=word.len()).map(move |end| (start, end)))
}

fn meets((left, right): &(Set, Set), word: &[Pair], (start, end): (usize, usize)) -> bool {
    let (before, after) = (
        [&[EDGE], &word[..start]].concat(),
        [&word[end..], &[EDGE]].concat(),
    );
    left.iter().any(|left| before.ends_with(left))
        && right.iter().any(|right| after.starts_with(right))
}

impl World {
    fn new() -> World {
        let symbols = Symbols::new();
        let [a, b, zero] = ["a", "b", "0"].map(|name| symbols.intern(name));
        let pairs = vec![(a, a), (a, b), (b, b), (zero, a), (zero, b)];
        let mut words = vec![Word::new()];
        for index in 0..1 + 5 + 25 + 125 {
            let longer: Set = pairs
                .iter()
                .map(|&pair| [&words[index][..], &[pair]].concat())
                .collect();
            words.extend(longer);
        }
        World { zero, pairs, words }
    }

    fn rule(&self, rng: &mut Rng) -> Rule {
        let set = |rng: &mut Rng, shortest: usize, edges: usize| -> Set {
            let pair = |rng: &mut Rng| {
                self.pairs
                    .get(rng.usize(..self.pairs.len() + edges))
                    .copied()
                    .unwrap_or(EDGE)
            };
            (0..rng.usize(1..3))
                .map(|_| {
                    (0..[shortest, 1, 1, 2][rng.usize(..4)])
                        .map(|_| pair(rng))
                        .collect()
                })
                .collect()
        };
        Rule {
            centre: set(rng, 1, 0),
            contexts: (0..rng.usize(1..3))
                .map(|_| (set(rng, 0, 1), set(rng, 0, 1)))
                .collect(),
        }
    }

    fn check(
        &self,
        compile: impl Fn(&Feasible, &Network, &[Context]) -> Network,
        holds: impl Fn(&Rule, &[Pair]) -> bool,
    ) {
        let feasible = Feasible::new(&Network::any_pair_of(self.pairs.iter().copied()), self.zero);
        for seed in 0..40 {
            let rule = self.rule(&mut Rng::with_seed(seed));
            let compiled = compile(&feasible, &network(&rule.centre), &rule.compiled_contexts());
            for word in &self.words {
                assert_eq!(
                    accepts(&compiled, word),
                    holds(&rule, word),
                    "seed {seed}, {word:?}"
                );
            }
        }
    }
}

impl Rule {
    fn compiled_contexts(&self) -> Vec<Context> {
        self.contexts
            .iter()
            .map(|(left, right)| Context {
                left: network(left),
                right: network(right),
            })
            .collect()
    }

    /// For each occurrence of the centre, whether it is in some context.
    fn occurrences(&self, word: &[Pair]) -> impl Iterator<Item = bool> {
        let is_centre = |&(start, end): &(usize, usize)| {
            self.centre
                .iter()
                .any(|centre| centre[..] == word[start..end])
        };
        stretches(word).filter(is_centre).map(|stretch| {
            self.contexts
                .iter()
                .any(|context| meets(context, word, stretch))
        })
    }
}

#[test]
fn restrict_allows_the_centre_only_in_context() {
    let compile = |pi: &Feasible, centre: &Network, contexts: &[Context]| {
        pi.restrict(centre, &pi.places(contexts))
    };
    World::new().check(compile, |rule, word| {
        rule.occurrences(word).all(|in_context| in_context)
    });
}

#[test]
fn prohibit_allows_the_centre_only_out_of_context() {
    let compile = |pi: &Feasible, centre: &Network, contexts: &[Context]| {
        pi.prohibit(centre, &pi.places(contexts))
    };
    World::new().check(compile, |rule, word| {
        rule.occurrences(word).all(|in_context| !in_context)
    });
}

#[test]
fn coerce_forces_the_realization_and_the_insertion() {
    let world = World::new();
    let is_rival = |centres: &[&Word], stretch: &[Pair]| {
        let same_upper = |centre: &&Word| {
            centre
                .iter()
                .map(|pair| pair.0)
                .eq(stretch.iter().map(|pair| pair.0))
        };
        centres.iter().any(same_upper) && !centres.iter().any(|centre| centre[..] == *stretch)
    };
    let holds = |rule: &Rule, word: &[Pair]| {
        let (inserted, ordinary): (Vec<&Word>, Vec<&Word>) = rule
            .centre
            .iter()
            .partition(|centre| centre.iter().all(|pair| pair.0 == world.zero));
        rule.contexts.iter().all(|context| {
            let (open_left, open_right) = (
                context.0.contains(&Word::new()),
                context.1.contains(&Word::new()),
            );
            stretches(word)
                .filter(|&stretch| meets(context, word, stretch))
                .all(|(start, end)| {
                    let adjoins = |centre: &&Word| {
                        (open_right && word[end..].starts_with(centre))
                            || (open_left && word[..start].ends_with(centre))
                    };
                    let insertion_is_right = match (open_left || open_right, start == end) {
                        (true, true) => inserted.iter().any(adjoins),
                        (true, false) => true,
                        (false, is_gap) => !is_gap && !is_rival(&inserted, &word[start..end]),
                    };
                    !is_rival(&ordinary, &word[start..end])
                        && (inserted.is_empty() || insertion_is_right)
                })
        })
    };
    world.check(
        |pi, centre, contexts| pi.coerce(centre, contexts, &pi.places(contexts)),
        holds,
    );
}

/// Eight random prohibitions, two of them under one name, as a rule set and as the outer relation of their intersection.
fn grammar(world: &World, rng: &mut Rng) -> (RuleSet, Network) {
    let pi = Network::any_pair_of(world.pairs.iter().copied());
    let feasible = Feasible::new(&pi, world.zero);
    let classes: Arc<[usize]> = (0..world.pairs.len()).collect();
    let mut all = pi.star();
    let mut constraints = Vec::new();
    for number in 0..8 {
        let rule = world.rule(rng);
        let compiled = feasible.prohibit(
            &network(&rule.centre),
            &feasible.places(&rule.compiled_contexts()),
        );
        constraints.push(Constraint::new(
            vec![(number % 7).to_string().into()],
            &compiled,
            &world.pairs,
            classes.clone(),
        ));
        all = all.intersect(&compiled);
    }
    let soften = |symbol| {
        if symbol == world.zero {
            Symbol::EPSILON
        } else {
            symbol
        }
    };
    let pairs = world
        .pairs
        .iter()
        .map(|&(upper, lower)| (soften(upper), lower))
        .collect();
    (
        RuleSet::new(pairs, Constraint::consolidate(constraints).into()),
        outer_relation(&all, world.zero),
    )
}

#[test]
fn intersecting_composition_equals_composing_with_the_intersection() {
    let world = World::new();
    let (a, b) = world.pairs[1];
    let lexicon =
        Network::any_pair_of([(a, a), (a, b), (b, Symbol::EPSILON), (Symbol::EPSILON, a)])
            .repeat(0, Some(3));
    for seed in 0..12 {
        let (rules, intersection) = grammar(&world, &mut Rng::with_seed(seed));
        assert!(rules.network().same_paths(&intersection), "seed {seed}");
        assert!(
            rules
                .compose_after(&lexicon, &[])
                .same_paths(&lexicon.compose(&intersection)),
            "seed {seed}"
        );
        let (flag, other) = (Symbol::marker(40), Symbol::marker(41));
        let mixed = lexicon.ignore(&Network::any_of([flag, other]));
        for lexicon in [mixed, Network::universal()] {
            let staged = rules.compose_in_stages(&lexicon.with_symbols(rules.sigma()), &[flag]);
            assert!(
                staged.same_paths(&rules.compose_after(&lexicon, &[flag])),
                "seed {seed}"
            );
        }
        for (upper, lower) in [
            (vec![a], vec![b]),
            (vec![a, b], vec![a, a, b]),
            (vec![b, a], vec![b, b]),
        ] {
            let (upper, lower) = (Network::string(upper), Network::string(lower));
            let is_related = !upper.compose(&intersection).compose(&lower).is_empty();
            assert_eq!(
                upper.compose(&rules.compose_before(&lower, &[])).is_empty(),
                !is_related,
                "seed {seed}"
            );
            let rejection = rules
                .rejection(&upper, &lower, &[])
                .expect("the strings can be aligned");
            assert_eq!(rejection.rules.is_empty(), is_related, "seed {seed}");
        }
    }
}
