//! The compiled networks and the interpreters against the naive model, on random grammars.
//!
//! `parse` keeps an entry only if the interpreters (Algorithm 1, for a search) derive the word from
//! it, so its assertions test them too. `SANDHI_PHONOLOGY_SCALE=N` runs N times as many cases.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::common::sandhi;
use crate::generate::{Extras, Generator};
use crate::model::{Mode, Process, Word};
use crate::notation::{declarations, definition, quoted};

const WORDS: usize = 14;

fn check(seed: u64, cases: u64, cascade: impl Fn(&mut Generator) -> Vec<Process>) {
    let scale =
        std::env::var("SANDHI_PHONOLOGY_SCALE").map_or(1, |scale| scale.parse().expect("a number"));
    let mut changed = 0;
    for case in 0..cases * scale {
        let mut generator = Generator(
            fastrand::Rng::with_seed(seed << 32 | case),
            Extras::default(),
        );
        let cascade = cascade(&mut generator);
        let script = script(&mut generator, &cascade, &mut changed);
        let run = sandhi(Path::new("."), &["-q"], &script);
        assert!(
            run.status == Some(0),
            "case {case}:\n{script}\n{}",
            run.stderr
        );
    }
    assert!(changed >= cases, "only {changed} words were changed at all");
}

fn assertion(kind: &str, word: &Word, results: &BTreeSet<Word>) -> String {
    let results: Vec<String> = results.iter().map(quoted).collect();
    let results = if results.is_empty() {
        "???".to_owned()
    } else {
        results.join(" ")
    };
    format!("assert {kind} {} -> {results}\n", quoted(word))
}

/// The declarations with 60 more names for each segment. A changed segment never takes one.
fn with_synonyms(declarations: &str) -> String {
    let synonyms = |letter: char| {
        (0..60).map(move |number| format!("{}{number} ", letter.to_ascii_uppercase()))
    };
    let mut script = declarations.to_owned();
    for letter in "abcde".chars() {
        script += &format!(
            "segment {}= {letter} [] ;\n",
            synonyms(letter).collect::<String>()
        );
    }
    script
}

/// A script that asserts what the model says of a cascade, by itself and after a lexicon.
fn script(generator: &mut Generator, cascade: &[Process], changed: &mut u64) -> String {
    let inventory = generator.inventory();
    let mut script = declarations(&inventory, if generator.0.bool() { 0 } else { 63 });
    if generator.1.large_alphabet {
        script = with_synonyms(&script);
    }
    if generator.0.bool() {
        script += "set defer OFF\n";
    }
    let names: Vec<String> = (0..cascade.len())
        .map(|number| format!("R{number}"))
        .collect();
    let mut definitions: Vec<String> = names
        .iter()
        .zip(cascade)
        .map(|(name, process)| definition(name, process))
        .collect();
    generator.0.shuffle(&mut definitions);
    script += &format!(
        "{}define Rules {} ;\nregex Rules ;\n",
        definitions.concat(),
        names.join(" .o. ")
    );

    if generator.1.large_alphabet {
        // After a lexicon the rules are composed one by one, for every sound.
        script += "define Known [[+f] | [-f] | [0f] | x | z | \"+\"]* ;\n\
                   assert Known .o. [Rules | ~[?*]] == Known .o. Rules ;\n";
    }

    let words = (0..WORDS).map(|_| generator.word());
    let derived: BTreeMap<Word, BTreeSet<Word>> = words
        .filter_map(|word| Some((word.clone(), inventory.derive(cascade, &word)?)))
        .collect();
    let mut analyses: BTreeMap<&Word, BTreeSet<Word>> =
        derived.keys().map(|word| (word, BTreeSet::new())).collect();
    for (word, results) in &derived {
        script += &assertion("down", word, results);
        *changed += u64::from(results.iter().any(|result| result != word));
        for result in results {
            analyses.entry(result).or_default().insert(word.clone());
        }
    }

    let entry = |word: &Word| match quoted(word).trim_matches('"') {
        "" => " | 0".to_owned(),
        letters => format!(" | {{{letters}}}"),
    };
    let entries: String = derived.keys().map(entry).collect();
    script += &format!("regex [~[?*]{entries}] .o. Rules ;\nset unapply-depth 3\n");
    for (word, entries) in &analyses {
        script += &(assertion("up", word, entries) + &assertion("parse", word, entries));
    }
    for word in analyses.keys().filter(|word| !word.is_empty()).take(3) {
        script += &format!(
            "trace up {0}\ntrace parse {0}\n",
            quoted(word).trim_matches('"')
        );
    }
    script
}

#[test]
fn searches_agree_with_equation_6() {
    check(1, 30, |generator| vec![generator.search()]);
}

#[test]
fn left_to_right_rules_agree_with_the_rewriter() {
    check(2, 25, |generator| {
        vec![generator.rule(Mode::LeftToRight, false)]
    });
}

#[test]
fn right_to_left_rules_agree_with_the_rewriter() {
    check(3, 25, |generator| {
        vec![generator.rule(Mode::RightToLeft, false)]
    });
}

#[test]
fn simultaneous_rules_agree_with_the_rewriter() {
    check(4, 25, |generator| {
        vec![generator.rule(Mode::Simultaneous, false)]
    });
}

#[test]
fn optional_rules_agree_with_the_rewriter() {
    for (seed, mode) in (5..).zip([Mode::LeftToRight, Mode::RightToLeft, Mode::Simultaneous]) {
        check(seed, 8, |generator| vec![generator.rule(mode, true)]);
    }
}

#[test]
fn cascades_parse_as_they_apply_up() {
    check(8, 15, |generator| {
        (0..generator.0.usize(2..=4))
            .map(|_| generator.process())
            .collect()
    });
}

#[test]
fn braces_subscripts_lists_and_several_contexts_agree_with_the_rewriter() {
    check(9, 20, |generator| {
        generator.1.textbook = true;
        vec![generator.listed_rule()]
    });
}

#[test]
fn longest_and_shortest_agree_with_the_rewriter() {
    check(10, 25, |generator| vec![generator.preferring_rule()]);
}

#[test]
fn numbered_terms_agree_with_the_rewriter() {
    check(11, 30, |generator| vec![generator.numbered_rule()]);
}

#[test]
fn groups_and_named_values_agree_with_the_rewriter() {
    check(12, 20, |generator| {
        generator.1.many_valued = true;
        vec![generator.copying_rule()]
    });
}

#[test]
fn searches_take_a_named_value_as_a_whole() {
    check(13, 20, |generator| {
        generator.1.many_valued = true;
        vec![generator.search()]
    });
}

#[test]
fn exception_features_agree_with_the_rewriter() {
    check(14, 15, |generator| vec![generator.exceptional_rule()]);
}

#[test]
fn the_nearest_segment_agrees_with_the_rewriter() {
    check(15, 15, |generator| {
        generator.1.nearest = true;
        generator.1.many_valued = generator.0.bool();
        [(); 2].map(|()| generator.exceptional_rule()).into()
    });
}

#[test]
fn searches_on_windows_agree_with_the_definition() {
    check(16, 30, |generator| {
        generator.1.plain_words = true;
        vec![generator.window_search()]
    });
}

#[test]
fn terms_and_groups_see_the_unnamed_bundles_of_earlier_rules() {
    check(17, 15, |generator| {
        generator.1.many_valued = true;
        let later = if generator.0.bool() {
            generator.numbered_rule()
        } else {
            generator.copying_rule()
        };
        vec![generator.process(), later]
    });
}

#[test]
fn cascades_over_a_large_alphabet_agree_with_the_rewriter() {
    check(18, 8, |generator| {
        generator.1.large_alphabet = true;
        let rule = |generator: &mut Generator| match generator.0.usize(..4) {
            0 => generator.exceptional_rule(),
            _ => {
                let mode = generator.mode();
                generator.rule(mode, false)
            }
        };
        (0..generator.0.usize(1..=3))
            .map(|_| rule(generator))
            .collect()
    });
}
