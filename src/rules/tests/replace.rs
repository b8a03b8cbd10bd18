//! Every form of replace rule against its definition.

use fastrand::Rng;

use super::by_blocks::{self, Change, Rule};
use super::by_scanning::{self, Mode};
use super::patterns::{Pattern, outputs, paths_reading, word};
use crate::automaton::{Network, Symbols};
use crate::rules::{replace, *};

const SIDES: [ContextSides; 4] = [
    ContextSides::INPUT,
    ContextSides::LEFT_OUTPUT,
    ContextSides::RIGHT_OUTPUT,
    ContextSides::OUTPUT,
];
const PLAIN: Arrow = Arrow {
    flow: Flow::Down,
    optional: false,
    scan: None,
};

fn random_scan(rng: &mut Rng) -> Scan {
    Scan {
        direction: if rng.bool() {
            ScanOrder::LeftToRight
        } else {
            ScanOrder::RightToLeft
        },
        length: [Length::Longest, Length::Shortest, Length::Any][rng.usize(..3)],
    }
}

fn random_arrow(rng: &mut Rng) -> Arrow {
    Arrow {
        optional: rng.usize(..4) == 0,
        scan: rng.bool().then(|| random_scan(rng)),
        ..PLAIN
    }
}

fn random_rule(rng: &mut Rng, arrow: Arrow) -> Rule {
    let change = match rng.usize(..5) {
        0 => Change::Markup(Pattern::replacement(rng), Pattern::replacement(rng)),
        _ => Change::To(Pattern::replacement(rng)),
    };
    let contexts = (0..rng.usize(1..=2))
        .map(|_| (Pattern::context(rng), Pattern::context(rng)))
        .collect();
    let (target, dotted) = (Pattern::target(rng), rng.usize(..3) > 0);
    Rule {
        target,
        change,
        arrow,
        dotted,
        rank: 0,
        sides: SIDES[rng.usize(..4)],
        contexts,
    }
}

fn group(rule: &Rule, symbols: &Symbols) -> RuleGroup {
    let network = |pattern: &Pattern| pattern.network(symbols);
    let target = network(&rule.target);
    let centre = match &rule.change {
        Change::To(lower) => Centre::Pair {
            upper: target,
            lower: network(lower),
        },
        Change::Markup(before, after) => Centre::Markup {
            target,
            before: network(before),
            after: network(after),
        },
    };
    let context = |(left, right): &(Pattern, Pattern)| Context {
        left: network(left),
        right: network(right),
    };
    RuleGroup {
        replacements: vec![Replacement {
            centre,
            arrow: rule.arrow,
            dotted: rule.dotted,
        }],
        sides: rule.sides,
        contexts: rule.contexts.iter().map(context).collect(),
    }
}

/// Compares the paths of generated rules with those that the definition gives.
fn check_paths(seeds: u64, longest_word: usize, generate: impl Fn(&mut Rng) -> Vec<Rule>) {
    let symbols = Symbols::new();
    for seed in 0..seeds {
        let rng = &mut Rng::with_seed(seed);
        let rules = generate(rng);
        let of_rank = |rank| {
            rules
                .iter()
                .filter(|rule| rule.rank == rank)
                .map(|rule| group(rule, &symbols))
                .collect()
        };
        let network = replace_ranked(&[of_rank(0), of_rank(1)]);
        let staged = replace::replace_in_stages(&[&of_rank(0), &of_rank(1)]);
        assert!(staged.same_paths(&network), "seed {seed}");
        for word in (0..5).map(|_| word(rng, longest_word)) {
            let longest = word.len() + 2;
            let expected = by_blocks::paths(&rules, &word, longest);
            assert_eq!(
                paths_reading(&network, &symbols, &word, longest),
                expected,
                "{word:?} by {rules:?}"
            );
        }
    }
}

#[test]
fn single_rules_have_the_paths_of_the_definition() {
    check_paths(200, 5, |rng| {
        let arrow = random_arrow(rng);
        vec![random_rule(rng, arrow)]
    });
}

#[test]
fn parallel_rules_with_one_arrow_compete() {
    check_paths(100, 4, |rng| {
        let arrow = random_arrow(rng);
        vec![random_rule(rng, arrow), random_rule(rng, arrow)]
    });
}

#[test]
fn parallel_rules_may_mix_arrows() {
    check_paths(100, 4, |rng| {
        [random_arrow(rng), random_arrow(rng)]
            .map(|arrow| random_rule(rng, arrow))
            .into()
    });
}

#[test]
fn rules_that_share_their_contexts_keep_their_meaning() {
    check_paths(100, 4, |rng| {
        let arrow = random_arrow(rng);
        let first = random_rule(rng, arrow);
        vec![
            Rule {
                sides: first.sides,
                contexts: first.contexts.clone(),
                ..random_rule(rng, arrow)
            },
            first,
        ]
    });
}

#[test]
fn an_earlier_rank_overrules_a_later_one() {
    check_paths(100, 4, |rng| {
        let arrow = random_arrow(rng);
        let ranked = |rank| Rule {
            rank,
            dotted: true,
            ..random_rule(rng, arrow)
        };
        [0, 1].map(ranked).into()
    });
}

#[test]
fn directed_rules_give_what_a_walk_through_the_word_gives() {
    let symbols = Symbols::new();
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let (walk, scan) = (by_scanning::Rule::random(rng), random_scan(rng));
        let passed = if rng.bool() {
            Side::Input
        } else {
            Side::Output
        };
        let forwards = scan.direction == ScanOrder::LeftToRight;
        let (left, right) = if forwards {
            (passed, Side::Input)
        } else {
            (Side::Input, passed)
        };
        let rule = Rule {
            target: walk.target.clone(),
            change: Change::To(walk.replacement.clone()),
            arrow: Arrow {
                scan: Some(scan),
                ..PLAIN
            },
            dotted: true,
            rank: 0,
            sides: ContextSides { left, right },
            contexts: vec![(walk.left.clone(), walk.right.clone())],
        };
        let network = replace(&[group(&rule, &symbols)]);
        let mode = Mode {
            optional: false,
            length: scan.length,
            passed,
        };
        for word in (0..6).map(|_| word(rng, 6)) {
            let expected = if forwards {
                walk.left_to_right(&word, mode)
            } else {
                walk.mirrored(&word, |walk, word| walk.left_to_right(word, mode))
            };
            assert_eq!(
                outputs(&network, &symbols, &word),
                expected,
                "{word:?} by {rule:?}"
            );
        }
    }
}

/// The rule with its arrow and its centre turned round.
fn turned(mut group: RuleGroup) -> RuleGroup {
    for replacement in &mut group.replacements {
        replacement.arrow.flow = Flow::Up;
        if let Centre::Pair { upper, lower } = &mut replacement.centre {
            std::mem::swap(upper, lower);
        }
    }
    group
}

fn random_pair_rule(rng: &mut Rng, arrow: Arrow) -> Rule {
    Rule {
        change: Change::To(Pattern::replacement(rng)),
        ..random_rule(rng, arrow)
    }
}

#[test]
fn a_left_arrow_gives_the_inverse() {
    let symbols = Symbols::new();
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let arrow = random_arrow(rng);
        let rules = [(); 2].map(|()| random_pair_rule(rng, arrow));
        let groups = rules.each_ref().map(|rule| group(rule, &symbols));
        assert!(
            replace(&groups)
                .invert()
                .same_paths(&replace(&groups.map(turned))),
            "{rules:?}"
        );
    }
}

#[test]
fn a_two_way_arrow_leaves_neither_side_as_it_is() {
    let symbols = Symbols::new();
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let rule = Rule {
            dotted: false,
            ..random_pair_rule(rng, PLAIN)
        };
        let mut both_ways = group(&rule, &symbols);
        both_ways.replacements[0].arrow.flow = Flow::Both;
        let mut spelled_out = group(&rule, &symbols);
        let Change::To(lower) = &rule.change else {
            unreachable!()
        };
        let centre = Centre::Pair {
            upper: lower.network(&symbols),
            lower: Network::empty(),
        };
        spelled_out.replacements.push(Replacement {
            centre,
            arrow: PLAIN,
            dotted: false,
        });
        assert!(
            replace(&[both_ways]).same_paths(&replace(&[spelled_out])),
            "{rule:?}"
        );
    }
}

#[test]
fn a_transducer_centre_acts_as_the_markup_that_it_spells() {
    let symbols = Symbols::new();
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let (arrow, change) = (
            random_arrow(rng),
            Change::Markup(Pattern("c".into()), Pattern("b|".into())),
        );
        let rule = Rule {
            change,
            ..random_rule(rng, arrow)
        };
        let markup = group(&rule, &symbols);
        let Centre::Markup {
            target,
            before,
            after,
        } = markup.replacements[0].centre.clone()
        else {
            unreachable!()
        };
        let [before, after] = [before, after].map(|mark| Network::epsilon().cross(&mark));
        let mut spelled_out = markup.clone();
        spelled_out.replacements[0].centre =
            Centre::Transducer(Network::concat_all(&[before, target, after]));
        assert!(
            replace(&[markup]).same_paths(&replace(&[spelled_out])),
            "{rule:?}"
        );
    }
}
