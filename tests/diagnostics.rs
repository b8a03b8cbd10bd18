//! What a user is told about a faulty script. `cargo insta review` updates the snapshots.

pub mod common;
#[path = "diagnostics/warnings.rs"]
mod warnings;

use std::fmt::Write;
use std::fs;

use common::{Run, sandhi};

/// Runs `script` as `main.fom`, beside some other files.
fn run(options: &[&str], script: &str, files: &[(&str, &str)]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files.iter().chain(&[("main.fom", script)]) {
        fs::write(folder.path().join(name), text).unwrap();
    }
    sandhi(folder.path(), &[options, &["main.fom"]].concat(), "")
}

/// The messages of several scripts, each of which must say something and end with `status`.
fn messages(status: i32, scripts: &[&str]) -> String {
    let mut all = String::new();
    for script in scripts {
        let run = run(&[], script, &[]);
        assert_eq!(run.status, Some(status), "{script}\n{}", run.stderr);
        assert!(!run.stderr.is_empty(), "{script}");
        writeln!(all, "{}", run.stderr.trim_end()).unwrap();
        all.push_str("----\n");
    }
    all
}

const SLIPS: &[&str] = &[
    "define Vowel a | o ;\nregex k -> g || Vowl _ Vowl ;",
    "regex {sz} .o. sz -> s ;",
    "define Rule sz -> s ;",
    "define Sibilant s | sz ;\nregex {asz} .o. a -> o || _ Sibilant ;",
    "define Sibilant s | sz ;\ndefine Grammar {asz} .o. a -> o || _ Sibilant ;",
    "define Rule a -> b || Cons _ ;\ndefine Cons k ;\nregex Rule ;",
    "regex [m \"@P.K.x@\" o] .o. o -> u ;",
    "regex a\u{a0}b ;",
    "regex {a\u{200b}b} ;",
    "regex “N” ;",
    "regex {cat} +Noun ;",
    "define Digit 0|1|2|3|4|5|6|7|8|9 ;",
    "define A a\ndefine B b ;",
    "define V = a | e ;",
    "define front-vowel e ;",
    "regex a^{2} ;\nregex b^{3} | c^{4} ;",
    "regex a o. b ;",
    "regex a -> b || _ .# ;",
    "regex a?* ;",
    "regex a -> b || c ;",
    "regex a -> ;",
    "regex ~[a:b] ;",
    "regex a:b -> c || d _ ;",
    "regex a -> b || c _ , d -> e ;",
    "define R a -> b || _ # ;\nregex R ;",
    "regex \"\\n\" ;",
    "undefine Nothing",
];

#[test]
fn likely_slips_compile_with_a_warning() {
    insta::assert_snapshot!(messages(0, SLIPS));
}

#[test]
fn strict_makes_each_warning_an_error() {
    for script in SLIPS {
        let run = run(&["--strict"], script, &[]);
        assert_eq!(run.status, Some(1), "{script}");
        assert!(
            run.stderr.starts_with("error: "),
            "{script}\n{}",
            run.stderr
        );
    }
}

#[test]
fn sound_scripts_get_no_warning() {
    let lexicon = (
        "words.lexc",
        "Multichar_Symbols sz\nLEXICON Root\nasz # ;\n",
    );
    for script in [
        "define Rule sz -> s ;\nread lexc words.lexc\ndefine Words ;\nregex Words .o. Rule ;",
        "define Rule sz -> s ;\nregex a ;\nread lexc words.lexc",
        "regex \"sz\" -> s ;",
        "define Adj {big} ;\nregex Adj {ly} 0:Adv ;",
        "regex s z -> sz .o. sz -> s ;",
        "define Rule sz -> s ;\nregex a sz .o. Rule ;",
        "define Sibilant s | sz ;\nregex a -> o || _ Sibilant ;",
        "define V a ;\ndefine C k ;\nregex V1 | CV ;",
        "set flag-is-epsilon ON\nregex [m \"@P.K.x@\" o] .o. o -> u ;",
        "regex [m \"@P.K.x@\" o] .o. o -> u || m (\"@P.K.x@\") _ ;",
        "regex [m \"@P.K.x@\" o .o. ?* \"@P.K.x@\" ?*].f .o. o -> u ;",
        "regex \"\u{a0}\" | a%\u{a0}b ;",
        "define Digit %0|1|2|3|4|5|6|7|8|9|0 ;",
        "define Equals = | %< ;",
        "define Gap (\"@P.K.x@\") ;\ndefine R a -> b || c Gap _ ;\nregex R .o. b -> c .o. c -> d || Gap _ ;",
        "regex a+b | [a b]+ cd ;",
    ] {
        let run = run(&["--strict"], script, &[lexicon]);
        assert_eq!((run.status, run.stderr.as_str()), (Some(0), ""), "{script}");
    }
}

#[test]
fn syntax_errors_say_what_is_wrong() {
    insta::assert_snapshot!(messages(
        1,
        &[
            "regex a (->) b::high ;",
            "define R a -> b ;\nregex R ,, b -> a ;",
            "define soft_k k -> c ;",
            "regex soft_k ;",
            "regex A .o B ;",
            "regex [a | b ;",
            "regex [a | b) ;",
            "regex a | b] ;",
            "regex a | ;",
            "regex +Noun | +Verb ;",
            "regex a || b _ c ;",
            "regex a -> b || _ # ;\nprint net",
            "regex \"a ;",
            "define A a -> b\ndefine B b -> c ;",
            "define V(a | e) ;",
            "regex {} ;",
            "rule R: a -> b / c ;",
            "rule R leftward: a -> b ;",
            "segment a [+ syl] ;",
            "search S inr [] trm [] out INR ;",
        ]
    ));
}

#[test]
fn wrong_names_and_arguments_get_advice() {
    insta::assert_snapshot!(messages(
        1,
        &[
            "defin3 V a ;",
            "read lexx words.lexc",
            "regex a ; .o. b ;",
            "LEXICON Root",
            "define V",
            "define Twice(X) X X ;\nregex Twise(a) ;",
            "define Twice(X) X X ;\nregex Twice(a, b) ;",
            "regex a(b) ;",
            "regex RewriteLR(a, b, 0, 0) ;",
            "use bolean",
            "use kaplan-kay\nregex RewriteLR(a, b:c, 0, 0) ;",
        ]
    ));
}

#[test]
fn failed_assertions_show_the_evidence_and_do_not_stop_the_script() {
    let script = "regex a (->) b ;\nassert down a -> b c\nassert up c -> ???\nassert a+ == a a* a ;\nassert a -> b == a -> c ;\n\
                  assert subset(a*, a+) ;\nassert a ;\nassert pairs pairs.tsv\necho the end";
    let run = run(&[], script, &[("pairs.tsv", "c\tc\na\tb\n")]);
    assert_eq!(run.status, Some(1));
    assert!(run.stdout.ends_with("the end\n"));
    insta::assert_snapshot!(run.stderr);
}

#[test]
fn an_error_shows_the_calls_that_led_to_it() {
    let rules = (
        "rules.fom",
        "define Inner(X) Undefined(X) ;\ndefine Outer(X) Inner(X b) ;\nregex Outer(a) ;\n",
    );
    let run = run(&[], "source rules.fom\necho not reached", &[rules]);
    assert_eq!(run.status, Some(1));
    assert!(!run.stdout.contains("not reached"));
    insta::assert_snapshot!(run.stderr);
}

#[test]
fn limits_end_in_an_error() {
    let nested = format!("regex {}a{} ;", "(".repeat(50_000), ")".repeat(50_000));
    let calls: String = (0..1100)
        .map(|level| format!("define F{level}(X) F{}(X) ;\n", level + 1))
        .collect();
    insta::assert_snapshot!(messages(
        1,
        &[
            &nested,
            "regex a^99999999999999999999 ;",
            "define F(X) G(X) ;\ndefine G(X) a F(X) ;\nregex F(a) ;",
            &format!("{calls}regex F0(a) ;"),
            "source main.fom",
        ]
    ));
}

#[test]
fn nesting_up_to_the_limit_works() {
    let script = format!("assert {}a{} == (a) ;", "(".repeat(2000), ")".repeat(2000));
    run(&[], &script, &[]).success();
}

#[test]
fn memory_that_runs_out_is_blamed_on_its_expression() {
    let script = "define Small a ;\nregex Small |\n  [?* a ?^40] ;";
    let run = run(&["--max-memory", "40MB"], script, &[]);
    assert_eq!(run.status, Some(1));
    assert!(
        run.stderr.contains("--max-memory") && run.stderr.contains("main.fom:3:3"),
        "{}",
        run.stderr
    );
}

#[test]
fn a_script_stops_at_its_first_error_and_saves_nothing() {
    for fault in ["regex a | ;", "source missing.fom", "frobnicate"] {
        let folder = tempfile::tempdir().unwrap();
        fs::write(
            folder.path().join("main.fom"),
            format!("regex a ;\n{fault}\nsave stack out.bin\n"),
        )
        .unwrap();
        fs::write(folder.path().join("out.bin"), "earlier").unwrap();
        assert_eq!(sandhi(folder.path(), &["main.fom"], "").status, Some(1));
        assert_eq!(
            fs::read_to_string(folder.path().join("out.bin")).unwrap(),
            "earlier"
        );
    }
}

#[test]
fn with_quit_on_fail_off_a_script_resumes_after_the_semicolon() {
    let run = run(
        &[],
        "set quit-on-fail OFF\nregex a | |\n b ;\necho resumed",
        &[],
    );
    assert_eq!(run.status, Some(1));
    assert_eq!(run.stderr.matches("error").count(), 1, "{}", run.stderr);
    assert!(run.stdout.ends_with("resumed\n"));
}

#[test]
fn checks_leave_a_cascade_deferred_however_it_is_defined() {
    let cascade = ["a", "b", "c", "d"]
        .map(|letter| format!("[{letter} -> x || {letter} ?^4 _]"))
        .join(" .o. ");
    let script = format!(
        "define A {cascade} ;\ndefine B A .o. A ;\nregex {cascade} ;\n# the idiom of xfst\ndefine C ;"
    );
    assert_eq!(
        run(&[], &script, &[]).success().matches("deferred").count(),
        4
    );
}
