//! What the commands print, and how they refuse.

use std::path::Path;

use crate::common::{Run, sandhi};

pub const SEGMENTS: &str =
    "segment t [-syl -voice] ;\nsegment d [-syl +voice] ;\nsegment a [+syl] ;\n";

fn run_in(folder: &Path, script: &str) -> Run {
    sandhi(folder, &["-q"], format!("set verbose OFF\n{script}\n"))
}

pub fn run(script: &str) -> Run {
    run_in(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("examples"),
        script,
    )
}

#[track_caller]
pub fn assert_prints(script: &str, lines: &[&str]) {
    assert_eq!(run(script).success().lines().collect::<Vec<_>>(), lines);
}

#[track_caller]
pub fn assert_fails(run: Run, message: &str) {
    assert_eq!(run.status, Some(1), "{run:?}");
    assert!(run.stderr.contains(message), "{}", run.stderr);
}

#[test]
fn trace_shows_one_derivation_for_each_result() {
    assert_prints(
        "define Vary a (->) b ;\nregex Vary .o. b -> 0 ;\ntrace down a",
        &[
            "upper   a",
            "Vary    b",
            "b -> 0  \"\"",
            "lower   \"\"",
            "",
            "upper   a",
            "Vary    —",
            "b -> 0  —",
            "lower   a",
        ],
    );
}

#[test]
fn trace_opens_named_cascades() {
    assert_prints(
        "define A a -> b ;\ndefine B b -> c .o. c -> d ;\ndefine Both A .o. B ;\nregex {ax} .o. Both ;\ntrace up dx",
        &[
            "upper  ax",
            "{ax}   —",
            "A      bx",
            "B      dx",
            "lower  dx",
        ],
    );
}

#[test]
fn trace_names_the_step_that_loses_a_word() {
    let grammar = "define Raise a -> b ;\ndefine Filter ~$[b b] ;\ndefine Last x -> y ;\nregex Raise .o. Filter .o. Last ;";
    assert_prints(
        &format!("{grammar}\ntrace down xab"),
        &[
            "upper   xab",
            "Raise   xbb",
            "Filter  ???",
            "lost at Filter, which reads no further than xb",
        ],
    );
    assert_prints(
        &format!("{grammar}\ntrace up ay"),
        &[
            "lower   ay",
            "Last    ax, ay",
            "Filter  —",
            "Raise   ???",
            "lost at Raise",
        ],
    );
}

#[test]
fn trace_is_exact_when_only_long_forms_of_very_many_survive() {
    let script = "define Top ~$z ;\ndefine Short ~[?^>30] ;\ndefine Long [a|b]^40 z ;\n\
                  define Many [[a|b]* a [a|b]^11 z] .x. c ;";
    for (cascade, culprit) in [
        ("Top .o. Long .o. Many", "Top"),
        ("Top .o. Short .o. Long .o. Many", "Short"),
    ] {
        let output = run(&format!("{script}\nregex {cascade} ;\ntrace up c")).success();
        assert!(output.contains(&format!("lost at {culprit}")), "{output}");
    }
}

#[test]
fn trace_obeys_flags() {
    for setting in ["ON", "OFF"] {
        let grammar = format!(
            "set flag-is-epsilon {setting}\n\
             define Words [\"@P.C.1@\" a | \"@P.C.2@\" b] [\"@R.C.1@\" x:y | \"@R.C.2@\" x:z] ;\n\
             define Rule y -> w || a _ ;\nregex Words .o. Rule ;"
        );
        let (word, change) = if setting == "ON" {
            ("aw", "aw")
        } else {
            ("ay", "—")
        };
        assert_prints(
            &format!("{grammar}\ntrace up {word}"),
            &[
                "upper  ax",
                "Words  ay",
                &format!("Rule   {change}"),
                &format!("lower  {word}"),
            ],
        );
        assert_prints(
            &format!("{grammar}\ntrace up az"),
            &[
                "lower  az",
                "Rule   —",
                "Words  ???",
                "lost at Words, where the flag @R.C.2@ fails",
            ],
        );
    }
}

#[test]
fn trace_names_the_two_level_rule_that_rejects_a_pair() {
    for command in [
        "trace up citys",
        "regex Lexicon .o. Rules .o. {citys} ;\ntrace down city+Pl",
    ] {
        let output = run(&format!("source plurals.fom\n{command}")).success();
        assert!(
            output.contains("the rule \"y becomes i before a suffix\" of Rules rejects"),
            "{output}"
        );
    }
}

#[test]
fn trace_parse_shows_the_forms_of_maxwells_appendix() {
    let output = run("source japanese-verbs.fom\ntrace parse neta").success();
    for line in [
        "undo GlideDeletion  n([r y])et([r y])a",
        "undo VowelDeletion  n([r y])e([a e i])t([r y])a([a e i])",
        "ne+itai (sleep.DES): rejected, as it gives netai, not neta",
        "ne+ta (sleep.PAST): kept, as it gives neta",
    ] {
        assert!(output.lines().any(|other| other == line), "{output}");
    }
}

#[test]
fn parse_names_a_step_that_it_cannot_interpret() {
    for step in ["define Odd a -> t ;", "rule Odd: a -> t+ ;"] {
        let script = format!(
            "{SEGMENTS}rule Fine: d -> t ;\n{step}\nregex {{ad}} .o. Odd .o. Fine ;\nparse tt"
        );
        assert_fails(run(&script), "cannot interpret the step `Odd`");
    }
}

#[test]
fn faulty_statements_are_explained() {
    for (statement, message) in [
        ("regex [+voiced] ;", "did you mean `voice`?"),
        ("rule R: a -> ? ;", "must say what it writes"),
        ("rule R: a -> ~[?*] ;", "nothing to write"),
        ("rule R: a:t -> d ;", "must be a language"),
        ("rule R: .#. a -> d ;", "only in the context"),
        (
            "rule R: t -> [+voice -voice] ;",
            "`voice` is given two values",
        ),
        ("boundary a ;", "`a` is a segment"),
        ("boundary x ;\nsegment x [+syl] ;", "`x` is a boundary"),
        (
            "rule R: t -> d ;\nprint search R",
            "not defined by `search`",
        ),
    ] {
        assert_fails(run(&format!("{SEGMENTS}{statement}")), message);
    }
}

#[test]
fn a_search_may_see_any_number_of_features() {
    let bundle = |sign: &str| {
        (0..90)
            .map(|number| format!("{sign}f{number} "))
            .collect::<String>()
    };
    let script = format!(
        "segment a [{}] ;\nsegment b [{}] ;\nsearch Copy inr [] trm [+f89] dir right out TRM ;\n\
         regex Copy ;\nassert down bbxab -> aaxab\nprint search Copy",
        bundle("+"),
        bundle("-")
    );
    let output = run(&script).success();
    assert!(
        output.starts_with(
            "Copy: 90 visible features, 3^90 classes, 1 + 3^89 states, 3^90 + 3^179 arcs."
        ),
        "{output}"
    );
}

pub fn read_table(table: &str, then: &str) -> Run {
    let folder = tempfile::tempdir().expect("a folder can be made");
    std::fs::write(folder.path().join("table.csv"), table).expect("the table can be written");
    run_in(folder.path(), &format!("read features table.csv\n{then}"))
}

#[test]
fn tables_are_read_either_way_round() {
    for (table, feature) in [
        ("ipa,syl,voice\na,+,+\nt,-,-\nd,-,+\n", "voice"),
        (",a,t,d\nsyl,+,-,-\nvoice,+,-,+\n", "voice"),
        (
            "\tsyl\tslack folds\na\t+\t+\nt\t\t−\nd\t0\t+\n",
            "slack_folds",
        ),
        ("feature,a,t,d\nf,+,-,-\ng,+,-,+\n", "g"),
        ("segment,f,g\na,+,+\nt,-,-\nd,-,+\n", "g"),
        (",a,t,d\nF,+,-,-\nG,+,-,+\n", "G"),
    ] {
        let run = read_table(table, &format!("assert [+{feature}] == a | d ;"));
        assert!(
            run.status == Some(0) && !run.stderr.contains("warning"),
            "{table}{run:?}"
        );
    }
    let guessed = read_table(",f,g\na,+,-\nb,-,-\n", "assert [+f] == a ;");
    assert!(
        guessed.stderr.contains("its rows are taken for segments"),
        "{guessed:?}"
    );
}

#[test]
fn faulty_tables_are_explained() {
    for (table, message) in [
        (
            "ipa,syl,voice\na,+,+\nt,-,no\n",
            "under `voice`, but found `no`",
        ),
        ("ipa,syl,syl\na,+,+\n", "the feature `syl` is there twice"),
        (
            "ipa,syl,voice\na,+,+\na,-,+\n",
            "the segment `a` is there twice",
        ),
        ("ipa,syl,voice\n,+,+\na,-,+\n", "this row has no name"),
        ("ipa,,voice\na,+,+\n", "column 2 has no name"),
        ("ipa,syl,voice\n", "it needs a row of names"),
    ] {
        assert_fails(read_table(table, ""), message);
    }
}
