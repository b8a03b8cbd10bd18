//! What `read lexc`, `read twolc` and their kin say about faulty input; and HFST's programs.

pub mod common;
#[cfg(unix)]
#[path = "xerox/hfst.rs"]
mod hfst;

use common::{Run, sandhi};
use insta::assert_snapshot;

/// Runs `script` in a folder that holds `text` as the file `input`.
fn run(script: &str, text: &str, flags: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("input"), text).unwrap();
    std::fs::write(folder.path().join("script.fom"), script).unwrap();
    sandhi(
        folder.path(),
        &[flags, &["-q", "-f", "script.fom"]].concat(),
        "",
    )
}

/// The first line of the error that ends a script, and the place that it names.
fn error(script: &str, text: &str) -> String {
    let run = run(script, text, &[]);
    assert_eq!(run.status, Some(1), "{script}\n{text}\n{}", run.stderr);
    let lines: Vec<&str> = run.stderr.lines().take(2).collect();
    format!(
        "{} {}\n",
        lines[1].trim_start_matches([' ', '┌', '─']),
        lines[0]
    )
}

const SLOPPY: &str = "Multichar_Symbols +N
# the tags
LEXICON Root
cat Noun
dog Noun ;
# some verbs
walk Verbs ;
ice cream Noun ;
#fish Noun ;
hen #
Noun ;
no\u{a0}one # ;
@P.Neg.On@un # \"weight: 1.5\" ;

LEXICON Noun
+N+Pl:s # ;
+Noun:0 # ;
LEXICON Verb
LEXICON Noun
";

#[test]
fn sloppy_lexc_is_read_as_foma_reads_it_with_warnings() {
    let script = "read lexc input\nassert up dogs -> dog+N+Pl\nassert up cats -> ???\nassert up walk -> walk\n\
                  assert up creams -> cream+N+Pl\nassert up \"#s\" -> \"#+N+Pl\"\n";
    let lenient = run(script, SLOPPY, &[]);
    assert_snapshot!(lenient.stderr);
    lenient.success();
    assert_eq!(run(script, SLOPPY, &["--strict"]).status, Some(1));
}

#[test]
fn tidy_lexc_gets_no_warning() {
    let text = "Multichar_Symbols +N # %<n%>\nLEXICON Root\nc++ # ;\n1+1:two\n  # ;\n#:# # ;\n%<3 # ;\na@b.c@ # ;\n\
                a+N:a+b # \"weight: 0\" ;\nEND\n";
    assert_eq!(run("read lexc input", text, &["--strict"]).stderr, "");
}

#[test]
fn many_faults_of_one_kind_make_one_warning() {
    let entries: String = (1..=25)
        .map(|number| format!("two words{number} # ;\n"))
        .collect();
    let warnings = run("read lexc input", &format!("LEXICON Root\n{entries}"), &[]).stderr;
    assert_eq!(warnings.matches("warning").count(), 1, "{warnings}");
    assert!(warnings.contains("and 15 more"), "{warnings}");
}

#[test]
fn conflicts_are_reported_with_names_and_examples() {
    let grammar = include_str!("cases/xerox/conflicts.twol").to_owned()
        + "\"before y\" a:0 <= y _ z: ;\n\"z\" z:y => x: _ q: ;\n";
    assert_snapshot!(
        run(
            "set verbose ON\nread twolc input\nset twolc-resolve ON\nread twolc input",
            &grammar,
            &[]
        )
        .stderr
    );
}

#[test]
fn errors_name_their_place() {
    let lexc = ["", "LEXICON Root\na # ;;", "LEXICON Root\n< a | > # ;"]
        .map(|text| error("read lexc input", text));
    let twolc = [
        "Alphabet a b\nRules",
        "Alphabet a: ;\nRules",
        "Rules\na:b => _ ;",
        "Rules\n\"r\" a:b => [ a _ ;",
        "Rules\n\"r\" a:b => a ;",
        "Rules\n\"r\" a:b => a _\n\"s\" a:c => _ ;",
        "Rules\n\"r\" a:b c => _ ;",
        "Definitions D = a ;\nRules\n\"r\" a:b => D: _ ;",
        "Rules\n\"r\" X:Y => _ ; where X in (a b) Y in (c) matched ;",
    ]
    .map(|text| error("read twolc input", text));
    let scripts = [
        "regex Restrict(a | a:0, a:0, a, 0) ;",
        "regex Coerce(a b, a, 0, 0) ;",
        "regex Prohibit(a | b, a:b, 0, 0) ;",
        "regex Restrict(a | a:b, a:b, a, 0, a) ;",
        "regex TwoLevel(0:a) ;",
        "regex \"^[\" a ;\ncompile-replace lower",
        "regex \"^[\" a+ \"^]\" ;\ncompile-replace lower",
        "regex \"^[\" a %| \"^]\" ;\ncompile-replace lower",
        "regex a ;\nsubstitute label a: for a",
    ]
    .map(|script| error(script, ""));
    assert_snapshot!([lexc.concat(), twolc.concat(), scripts.concat()].join("\n"));
}

#[test]
fn stack_tests_look_at_every_network() {
    let script = "regex a | b | c ;\nregex a | b ;\nregex a ;\ntest sublanguage\ntest overlap\nregex b ;\ntest sublanguage\ntest overlap";
    let answers: String = run(script, "", &[])
        .success()
        .lines()
        .map(|line| &line[..1])
        .collect();
    assert_eq!(answers, "1100");
}
