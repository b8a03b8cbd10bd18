//! What a statement means depends on its text alone, and a failure leaves the session as it was.

pub mod common;

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Duration;

use common::Run;

/// Runs a script file, and gives the files that it left beside itself.
fn run_with(options: &[&str], script: &str) -> (Run, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("s.fom"), script).unwrap();
    fs::write(folder.path().join("l"), "LEXICON Root\nat # ;\n").unwrap();
    let run = common::sandhi(folder.path(), &[options, &["-q", "s.fom"]].concat(), "");
    let names = folder
        .path()
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut written: Vec<String> = names
        .filter(|name| name != "s.fom" && name != "l")
        .collect();
    written.sort();
    (run, written)
}

fn run(script: &str) -> Run {
    run_with(&[], script).0
}

#[test]
fn a_comment_is_never_an_argument() {
    for (line, printed, files) in [
        ("print words  # upper -> lower", "a\n", &[][..]),
        ("print words 1 ! upper -> lower", "a\n", &[]),
        ("print words;# upper -> lower", "a\n", &[]),
        ("print words>out # upper -> lower", "", &["out"]),
        ("write att ! upper -> lower", "0\t1\ta\ta\n1\n", &[]),
        ("save stack my net.bin ; ! a > b", "", &["my net.bin"]),
        (
            "print words > in\nup < in # upper -> lower",
            "\na\na\n",
            &["in"],
        ),
        ("name net Foo ; # c\nprint name", "Foo\n", &[]),
        (
            "set med-limit 2; # c\nshow med-limit",
            "med-limit = 2\n",
            &[],
        ),
        ("substitute symbol # for a # b\nprint words", "#\n", &[]),
    ] {
        let (run, written) = run_with(&[], &format!("regex a ;\n{line}\n"));
        assert_eq!(
            (&*run.success(), &written[..]),
            (
                printed,
                &files
                    .iter()
                    .map(|name| name.to_string())
                    .collect::<Vec<_>>()[..]
            ),
            "{line}"
        );
    }
}

/// Scripts that define `P`, each with the words of `P`.
const DEFINITIONS: &[(&str, &str)] = &[
    (
        "read lexc l\ndefine P\necho *** rules ***\ndefine R t -> d ;",
        "*** rules ***\nat\n",
    ),
    (
        "regex x ;\ndefine P\necho -> rules\ndefine R t -> d ;",
        "-> rules\nx\n",
    ),
    ("regex x ;\ndefine P  # comment\nre (un) ;", "re\nreun\n"),
    ("define P  # comment\nre (un) ;", "re\nreun\n"),
    ("define P \na b ;", "ab\n"),
    ("define P\n\n  a |\n  b ;", "a\nb\n"),
    ("define P \nlow tone ;", "lowtone\n"),
    ("regex x ;\ndefine P\nup |\ndown ;", "down\nup\n"),
    ("regex x ;\ndefine P  # comment\nregex y ;", "x\n"),
    ("regex x ;\ndefine P \ndef Q y ;", "x\n"),
    ("regex x ;\ndefine P \nre P y ;", "x\n"),
    ("regex x ;\ndefine P\nre y ;", "x\n"),
];

#[test]
fn the_text_alone_says_whether_define_takes_the_top_network() {
    for (script, words) in DEFINITIONS {
        assert_eq!(
            run(&format!("{script}\npush P\nprint words\n")).success(),
            *words,
            "{script}"
        );
    }
}

#[test]
fn a_slow_pipe_means_what_a_file_does() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("l"), "LEXICON Root\nat # ;\n").unwrap();
    let mut child = Command::new(env!("CARGO_BIN_EXE_sandhi"));
    let mut child = child
        .arg("-q")
        .current_dir(&folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = child.stdin.take().unwrap();
    for (script, _) in DEFINITIONS {
        for line in script.lines().chain(["push P\nprint words"]) {
            input.write_all(format!("{line}\n").as_bytes()).unwrap();
            std::thread::sleep(Duration::from_millis(15));
        }
    }
    drop(input);
    let expected: String = DEFINITIONS.iter().map(|(_, words)| *words).collect();
    assert_eq!(
        String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap(),
        expected
    );
}

#[test]
fn a_misspelt_command_after_define_does_not_pass_in_silence() {
    let unknown = run("regex x ;\ndefine P\nprnt words\nregex y ;\n");
    assert!(
        unknown.stderr.contains("unknown command `prnt`"),
        "{unknown:?}"
    );
    let swallowed = run("regex x ;\ndefine P\nregx y ;\n");
    assert!(
        swallowed
            .stderr
            .contains("did you mean the command `regex`?"),
        "{swallowed:?}"
    );
}

#[test]
fn listed_words_stay_words_after_an_error() {
    let costly = "regex [a:b | a:c]* ;\napply down\n".to_owned() + &"a".repeat(1_000_000);
    for start in ["apply down", &costly] {
        let script =
            format!("set quit-on-fail OFF\n{start}\nsave stack ran\necho ran\nEND;\necho after\n");
        let (run, written) = run_with(&["--max-memory", "40M"], &script);
        assert_eq!(run.status, Some(1), "{}", run.stderr);
        assert_eq!(run.stdout.replace("???\n", ""), "after\n");
        assert!(written.is_empty());
    }
}

#[test]
fn a_trace_that_reaches_a_limit_changes_no_variable() {
    let word = "a".repeat(1_000_000);
    let script = format!(
        "set quit-on-fail OFF\nset show-flags ON\nregex [a:b | a:c]* ;\ntrace down {word}\nshow show-flags\n"
    );
    let (run, _) = run_with(&["--max-memory", "40M"], &script);
    assert!(run.stderr.contains("--max-memory"));
    assert_eq!(run.stdout, "show-flags = ON\n");
}

#[test]
fn trace_reads_a_word_in_either_normal_form() {
    let grammar =
        "define Words {e\u{301}a} | {é} ;\ndefine Raise a -> o ;\nregex Words .o. Raise ;\n";
    let traced = |word: &str| run(&format!("{grammar}trace down {word}\n")).success();
    assert_eq!(traced("éa"), traced("e\u{301}a"));
    assert!(traced("éa").ends_with("e\u{301}o\n"));
}

#[test]
fn a_variable_of_xfst_is_not_taken_for_one_of_ours() {
    let run = run(
        "set compose-flag-as-special ON\nshow compose-tristate\nset print-spaces ON\nshow print-space\n",
    );
    assert_eq!(run.stderr.matches("warning: ").count(), 1, "{run:?}");
    assert_eq!(run.success(), "compose-tristate = OFF\nprint-space = ON\n");
}

#[test]
fn a_rule_in_place_of_a_language_is_noticed_whether_named_or_not() {
    for script in [
        "regex ~[a -> b] ;",
        "define R a -> b ;\nregex ~R ;",
        "regex [a -> b] .x. c ;",
    ] {
        let (run, _) = run_with(&["--strict"], script);
        assert!(
            run.status == Some(1) && run.stderr.contains("a language is needed"),
            "{script}"
        );
    }
}

#[test]
fn a_script_that_stops_at_a_syntax_error_reports_the_later_ones() {
    let run = run(
        "echo first\nregex [a ;\necho never\nprint words many\nregex \"a ;\nprnt\nquit\nnotes\n",
    );
    let places: Vec<&str> = run
        .stderr
        .split("s.fom:")
        .skip(1)
        .map(|place| &place[..1])
        .collect();
    assert_eq!(
        (&*run.stdout, &places[..]),
        ("first\n", &["2", "4", "5", "6"][..]),
        "{}",
        run.stderr
    );
}

#[test]
fn a_parameter_can_be_declared_a_language() {
    let function = "define Twice(X: language, Y: relation) X Y ;\n";
    run(&format!("{function}assert Twice(a, b:c) == a b:c ;")).success();
    assert!(
        run(&format!("{function}regex Twice(a:b, c) ;"))
            .stderr
            .contains("argument 1 of `Twice` must be a language")
    );
}

#[test]
fn help_fits_one_screen() {
    let help = run("help").success();
    assert!(
        help.lines().count() <= 23 && help.lines().all(|line| line.len() <= 80),
        "{help}"
    );
}
