//! The modules of the standard library against brute force.

use std::collections::BTreeSet;
use std::io::{self, Write};

use fastrand::Rng;

use crate::automaton::{Network, StateId};
use crate::commands::LANGUAGE;
use crate::eval::{Assertion, Session, Sink};
use crate::rules::tests::by_blocks::{self, Change};
use crate::rules::tests::by_scanning::Rule;
use crate::rules::tests::patterns::{Path, Pattern, outputs, paths_reading, tape, word};
use crate::rules::{Arrow, ContextSides, Flow};
use crate::syntax::{Diagnostic, Sources};

/// Fails the test at any message or failed assertion.
struct Silent(io::Sink);

impl Sink for Silent {
    fn results(&mut self) -> &mut dyn Write {
        &mut self.0
    }

    fn status(&mut self, _: &str) -> io::Result<()> {
        Ok(())
    }

    fn diagnostic(&mut self, diagnostic: &Diagnostic, _: &Sources) {
        panic!("{diagnostic:?}");
    }

    fn assertion(&mut self, assertion: &Assertion, _: &Sources) {
        assert!(assertion.failure.is_none(), "{assertion:?}");
    }
}

fn using(module: &str) -> Session {
    let mut session = Session::new(&LANGUAGE, Box::new(Silent(io::sink())));
    session.run("test", &format!("use {module}\n"));
    session
}

fn build(session: &mut Session, expression: &str) -> Network {
    session
        .evaluate_text("test", expression)
        .expect(expression)
        .build()
}

/// Outputs up to this much longer than their input are compared.
const GROWTH: usize = 2;

fn short_outputs(paths: BTreeSet<Path>, word: &str) -> BTreeSet<String> {
    let outputs = paths.iter().map(|path| tape(path, |label| label.1));
    outputs
        .filter(|output| output.len() <= word.len() + GROWTH)
        .collect()
}

fn check_cascade(name: &str, expected: impl Fn(&Rule, &str) -> BTreeSet<String>) {
    let mut session = using("kaplan-kay");
    for seed in 0..30 {
        let rng = &mut Rng::with_seed(seed);
        let mut rule = Rule::random(rng);
        if seed % 4 == 0 {
            rule.target = Pattern(String::new());
        }
        let arguments =
            [&rule.target, &rule.replacement, &rule.left, &rule.right].map(Pattern::source);
        let call = format!("{name}({})", arguments.join(", "));
        let network = build(&mut session, &call);
        for word in (0..6).map(|_| word(rng, 4)) {
            let paths = paths_reading(&network, &session.symbols, &word, 2 * word.len() + GROWTH);
            assert_eq!(
                short_outputs(paths, &word),
                expected(&rule, &word),
                "{word:?} by {call}"
            );
        }
    }
}

fn check_directional(forwards: &str, backwards: &str, optional: bool) {
    let walk = |rule: &Rule, word: &str| rule.iterated(word, optional, word.len() + GROWTH);
    check_cascade(forwards, walk);
    check_cascade(backwards, |rule, word| rule.mirrored(word, walk));
}

fn check_simultaneous(name: &str, optional: bool) {
    check_cascade(name, |rule, word| {
        let rule = by_blocks::Rule {
            target: rule.target.clone(),
            change: Change::To(rule.replacement.clone()),
            arrow: Arrow {
                flow: Flow::Down,
                optional,
                scan: None,
            },
            dotted: true,
            rank: 0,
            sides: ContextSides::INPUT,
            contexts: vec![(rule.left.clone(), rule.right.clone())],
        };
        short_outputs(
            by_blocks::paths(&[rule], word, 2 * word.len() + GROWTH),
            word,
        )
    });
}

#[test]
fn obligatory_cascades_walk_through_the_word() {
    check_directional("RewriteLR", "RewriteRL", false);
}

#[test]
fn optional_cascades_walk_through_the_word() {
    check_directional("OptionalLR", "OptionalRL", true);
}

#[test]
fn simultaneous_cascades_find_their_places_on_the_input() {
    check_simultaneous("RewriteSim", false);
    check_simultaneous("OptionalSim", true);
}

/// The number of places in `text` where an occurrence of `pattern` ends.
fn violations(pattern: &Pattern, text: &str) -> usize {
    (1..=text.len())
        .filter(|&end| pattern.ends(&text[..end]))
        .count()
}

/// Checks that every level of evaluation keeps the best candidates, and only those if it says
/// that it is exact. `evaluation` gives the expressions for the winners and for that claim.
fn check_evaluation(module: &str, evaluation: impl Fn(&Rule, &Pattern, usize) -> [String; 2]) {
    let mut session = using(module);
    let mut claims = BTreeSet::new();
    for seed in 0..24 {
        let rng = &mut Rng::with_seed(seed);
        let anywhere = || Pattern(String::new());
        let target = Pattern::random(rng, "ab", &[1, 2], None);
        let generator = Rule {
            target,
            replacement: Pattern::random(rng, "ab", &[1, 2], None),
            left: anywhere(),
            right: anywhere(),
        };
        let banned = Pattern::random(rng, "ab", &[1, 2, 2], None);
        let [winners, is_exact] = evaluation(&generator, &banned, seed as usize % 3);
        let network = build(&mut session, &winners);
        let is_exact = build(&mut session, &is_exact).is_final(StateId::START);
        claims.insert(is_exact);
        for word in (0..8).map(|_| word(rng, 5)) {
            let mut best = generator.iterated(&word, true, 2 * word.len());
            let fewest = best
                .iter()
                .map(|candidate| violations(&banned, candidate))
                .min();
            best.retain(|candidate| Some(violations(&banned, candidate)) == fewest);
            let kept = outputs(&network, &session.symbols, &word);
            assert!(
                kept.is_superset(&best) && (!is_exact || kept == best),
                "{word:?} by {winners}: {kept:?}"
            );
        }
    }
    assert_eq!(
        claims.len(),
        2,
        "both exact and inexact evaluations are tried"
    );
}

#[test]
fn matching_keeps_the_candidates_with_fewest_violations() {
    check_evaluation("ot", |generator, banned, level| {
        let candidates = format!(
            "Replace({}, {})",
            generator.target.source(),
            generator.replacement.source()
        );
        let constraint = format!("violations({})", banned.source());
        let winners = format!("optimal{level}({candidates}, {constraint})");
        [winners.clone(), format!("isExact({winners}, {constraint})")]
    });
}

#[test]
fn optimizing_stars_keeps_the_candidates_with_fewest_violations() {
    check_evaluation("mixmatch", |generator, banned, level| {
        let candidates = format!(
            "replaceGen(flattenCross({}, {}))",
            generator.target.source(),
            generator.replacement.source()
        );
        let pattern = format!(
            "[[extractOutput .o. {}].u & [out xsig*] & [xsig* out]]",
            banned.source()
        );
        let starred = format!("optimizeStars{level}(markViolation({candidates}, {pattern}))");
        [
            format!("unflatten({starred})"),
            format!("isOptimized({starred})"),
        ]
    });
}

#[test]
fn an_error_points_at_the_wrong_argument() {
    let mut session = using("boolean");
    for (expression, culprit) in [
        ("Intro(a:b)", "a:b"),
        ("IfPThenS(a, b:c)", "b:c"),
        ("Replace(a, b, c)", "c"),
        ("Replace(a, b, c:d, e)", "c:d"),
        ("SameLength(a:0 | b)", "a:0 | b"),
        ("unflatten(a b)", "a b"),
        ("optimize(a:b, c:d)", "a:b"),
    ] {
        let error = session
            .evaluate_text("test", expression)
            .expect_err(expression);
        assert_eq!(
            error.span().map(|span| session.sources.slice(span)),
            Some(culprit)
        );
    }
}
