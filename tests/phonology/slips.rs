//! Notation that would be misread gets a message, and notation that is right gets none.

use crate::commands::{SEGMENTS, assert_fails, run};

const CLASSES: &str =
    "define V [+syl] ;\ndefine C [-syl] ;\ngroup both syl voice ;\nboundary \"+\" ;\n";

#[test]
fn likely_slips_are_pointed_out() {
    for (rule, message) in [
        ("t -> d / VC _ CV", "for a sequence, write `V C`"),
        ("t -> d / _ C0 a", "write `C₀`"),
        ("t -> d / _ [-syl]0 a", "not a subscript"),
        (
            "t -> d / _ [+syl +voice]",
            "no declared segment has these values",
        ),
        ("t -> d / _ {a t}", "braces without a comma hold a string"),
        ("t -> d / _ [voice]", "every feature has `+`"),
        ("t -> d / _ C² a", "the subscript first"),
        ("t -> d / _ [-syl]² a", "not a subscript"),
        ("t -> d / _ a + a", "the boundary is written"),
        ("V₁ C₂ -> C₂ V₁", "not an index"),
        ("C₁ -> 0 / _ C₁", "not an index"),
        ("V C -> 2 1", "written as symbols"),
        ("t -> Ø", "the empty string is `0` or `∅`"),
        ("[+syl] [-syl] -> [-syl] [+syl]", "use numbered terms"),
        ("C -> C C", "writes any member of the class"),
        ("t | a -> d | t", "write lists"),
    ] {
        let run = run(&format!("{SEGMENTS}{CLASSES}rule R: {rule} ;"));
        assert!(
            run.status == Some(0) && run.stderr.contains(message),
            "{rule}: {run:?}"
        );
    }
}

#[test]
fn right_notation_draws_no_message() {
    for rule in [
        "t -> d / V C _ {C, .#.}",
        "[-syl 0voice] -> [+voice]",
        "{t, d} -> {d, t} / _ {ta}",
        "[-syl] [-syl] -> [-syl] [+voice]",
        "1:C -> 1 1",
        "N -> n / _ \"VC\"",
    ] {
        let run = run(&format!("{SEGMENTS}{CLASSES}rule R: {rule} ;"));
        assert_eq!((run.status, run.stderr.as_str()), (Some(0), ""), "{rule}");
    }
}

#[test]
fn what_has_no_meaning_is_refused() {
    for (statement, message) in [
        ("rule R: {t, d} -> {a, t, d} ;", "this list has 3 members"),
        ("rule R: t, -> d ;", "unexpected `,`"),
        ("rule R: t -> d , a -> t ;", "already has an arrow"),
        ("rule R: t -> d / _ a , t ;", "alternatives go in braces"),
        ("rule R: t -> d / _ C₂¹ ;", "less than the subscript"),
        ("rule R: 1:C+ -> 1 1 ;", "its strings must be listed"),
        ("rule R: 1:? -> 0 / _ 1 ;", "its strings must be listed"),
        (
            "rule R: 1:[C - 2] 2:C -> 2 ;",
            "inside itself or an earlier term",
        ),
        ("rule R: 1:C 2:V t -> 2 [+voice] 1 ;", "number every part"),
        (
            "rule R: 1:C -> 2:[+voice] ;",
            "must be numbered in the target",
        ),
        ("rule R: 1:C -> 1 | a ;", "for alternatives"),
        ("rule R: 1:C -> 0 / _ $1 ;", "this operator cannot take"),
        ("rule R: t -> [αboth] ;", "nothing says which values"),
        ("rule R: t -> [αboth] / _ [αsyl] ;", "cannot stand for both"),
        ("rule R: t -> [+both] ;", "is not `+` or `-`"),
        ("rule R: t -> [ζvoiced] ;", "did you mean `voice`?"),
        ("rule R unless Loan: t -> d ;", "not an exception feature"),
        ("rule R longest shortest: t -> d ;", "already prefers"),
        ("group syl voice ;", "`syl` is a feature"),
        (
            "segment p [place=a place=b] ;",
            "`place` is given two values",
        ),
        ("search S inr C V out INR[3] ;", "has 2 positions"),
        ("search S inr C V out INR ⊔ {+voice} ;", "takes one segment"),
        ("search S inr C out TRM ;", "no `trm` clause"),
        (
            "search S inr .#. C trm V dir left out 0 ;",
            "nothing beyond it",
        ),
        ("search S inr x out 0 ;", "`x` is not a declared segment"),
        (
            "define W C V ;\nsearch S inr W out 0 ;",
            "not a list of single symbols",
        ),
        (
            "search S inr C out 0 ;\nprint search S",
            "has no compressed transducer",
        ),
    ] {
        assert_fails(run(&format!("{SEGMENTS}{CLASSES}{statement}")), message);
    }
}

#[test]
fn check_knows_tables_groups_and_named_values() {
    let folder = tempfile::tempdir().expect("a folder can be made");
    let script = "read features t.csv\ninventory p a ;\ngroup both syl place ;\ndefine V [+syl] ;\n\
                  rule R: [place=lips] -> [αboth] / VV _ [αboth] [θ r] ;\nrule S: [+syllabic] -> 0 ;\nregex R .o. S ;";
    for (name, text) in [
        ("t.csv", "ipa,syl,place\np,-,lips\na,+,\n"),
        ("s.fom", script),
    ] {
        std::fs::write(folder.path().join(name), text).expect("the file can be written");
    }
    let run = crate::common::sandhi(folder.path(), &["check", "s.fom"], "");
    let report = format!("{}{}", run.stdout, run.stderr);
    assert!(
        report.contains("write `V V`") && report.contains("did you mean `syl`?"),
        "{report}"
    );
    assert_eq!(report.matches("is not declared").count(), 1, "{report}");
}
