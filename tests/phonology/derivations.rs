//! Strata, vacuous rules, reasons, and tables of several words.

use crate::commands::{SEGMENTS, assert_fails, assert_prints, run};

fn grammar(then: &str) -> String {
    format!(
        "{SEGMENTS}exception \"<L>\" ;\nrule Devoice unless <L>: [-syl] -> [-voice] / _ .#. ;\n\
         rule Erase: \"<L>\" -> 0 ;\nrule Drop: 1:[-syl] -> 0 / _ 1 ;\n\
         define Word Erase .o. Drop ;\nregex Devoice .o. Word ;\n{then}"
    )
}

#[test]
fn words_stand_side_by_side_and_strata_head_their_rules() {
    assert_prints(
        &grammar("stratum Word\ntrace table atd at ad<L>"),
        &[
            "upper         atd  at           ad<L>",
            "Devoice       att  — (vacuous)  —",
            "stratum Word  att  at           ad<L>",
            "  Erase       —    —            ad",
            "  Drop        at   —            —",
            "lower         at   at           ad",
        ],
    );
    let output = run(&grammar(
        "stratum Word\nregex [{at} | {ad<L>}] .o. Devoice .o. Word ;\ntrace parse at",
    ))
    .success();
    for line in [
        "  undo Drop",
        "  Devoice       — (vacuous)",
        "  stratum Word  at",
    ] {
        assert!(output.contains(line), "{output}");
    }
}

#[test]
fn tables_are_written_as_markdown_and_latex() {
    let script = "define Some ~$b ;\nregex Some .o. a -> \"[_|\" ;\ntrace table a b";
    assert_prints(
        &format!("set trace-format markdown\n{script}"),
        &[
            "| upper | a | b |",
            "|---|---|---|",
            "| Some | — | ??? |",
            r#"| a -\> "\[\_\|" | \[\_\| |  |"#,
            r"| lower | \[\_\| |  |",
            "",
            "b: lost at Some",
        ],
    );
    assert_prints(
        "set trace-format latex\nrule R: a -> %{ %% ;\nrule S: b -> c ;\nregex R .o. S ;\ntrace down a",
        &[
            r"\begin{tabular}{ll}",
            r"upper & a \\",
            r"\hline",
            r"R & \{\% \\",
            r"S & --- \\",
            r"lower & \{\% \\",
            r"\end{tabular}",
        ],
    );
}

#[test]
fn trace_says_why_a_rule_did_not_apply() {
    for (question, answer) in [
        ("Devoice ad", "Devoice applies to ad, and gives at.\n"),
        (
            "Devoice at",
            "Devoice applies to at vacuously: what it writes is there already.\n",
        ),
        (
            "Devoice a",
            "Devoice does not apply to a: nothing in it matches the target.\n",
        ),
        (
            "Devoice d<L>",
            "Devoice does not apply to d<L>: the word has the exception feature <L>.\n",
        ),
        (
            "Drop tda",
            "Drop does not apply to tda:\n  [t]da  each part matches, but not with the same variables, terms or subrule\n  \
             t[d]a  the right context does not match\n",
        ),
    ] {
        assert_eq!(
            run(&grammar(&format!("trace why {question}"))).success(),
            answer
        );
    }
    for class in ["[-syl]", "t | d"] {
        assert_prints(
            &format!(
                "{SEGMENTS}search S inr [+syl] trm {class} cnd [+voice] dir right out TRM ;\nregex S ;\ntrace why S ata"
            ),
            &[
                "S does not apply to ata:",
                "  [a]ta  the nearest terminator is not in cnd",
                "  at[a]  the search finds no terminator",
            ],
        );
    }
    assert_fails(
        run("define R a -> b ;\nregex R ;\ntrace why R a"),
        "not defined by `rule` or `search`",
    );
}

#[test]
fn parse_says_when_the_bound_on_deletions_loses_an_entry() {
    let parse = |lexicon: &str| {
        run(&format!(
            "rule R: b -> 0 / b _ ;\nregex [{lexicon}] .o. R ;\nparse aba"
        ))
        .stderr
    };
    assert!(
        parse("{abbbbba}")
            .contains("abbbbba, with more deletions in a row than `set unapply-depth 2`")
    );
    assert!(parse("a b+ a").contains("may have analyses"));
    assert_eq!(parse("{abba} | {abbbbbo}"), "");
}

#[test]
fn the_compressed_transducer_has_the_size_that_is_counted() {
    let script = "read features votic.csv\n\
                  search R inr [+syllabic] trm [+syllabic +high +round] dir left out INR ⊔ project(TRM, back) ;\n\
                  compile search R\nprint size\n\
                  assert down \"{+syllabic +high +back +round}{-syllabic}{+syllabic}\" -> \
                  \"{+syllabic +high +back +round}{-syllabic}{+syllabic +back}\"";
    let output = run(script).success();
    assert!(output.contains("4 states, 324 arcs"), "{output}");
}

#[test]
fn classify_takes_every_kind_of_rule() {
    for rule in [
        "rule R: 1:[-syl] -> 0 / 1 _ ;",
        "search R inr [-syl] .#. out INR a ;",
    ] {
        let output = run(&format!("{SEGMENTS}{rule}\nregex R ;\nclassify")).success();
        assert!(output.contains("ISL"), "{output}");
    }
}
