//! What foma's projects and wrappers rely on. Each expected text is that of foma 0.10.0.

use std::fs;

use super::common::{Run, sandhi};
use super::folder_with;

fn foma(files: &[(&str, &str)], arguments: &[&str], input: &str) -> Run {
    sandhi(
        folder_with(files).path(),
        &[&["--dialect=foma"], arguments].concat(),
        input,
    )
}

/// What a script prints under `-q`.
fn prints(script: &str) -> String {
    foma(&[("s", script)], &["-q", "-f", "s"], "").success()
}

#[test]
fn the_files_of_the_two_sides_can_be_pasted_together() {
    let folder = folder_with(&[]);
    let grammar = "regex {ant}:{zed} | {bee}:{yak} | {cow}:{yak} ;";
    let lists = [
        "-e",
        "print upper-words > U",
        "-e",
        "print lower-words > L",
        "-stop",
    ];
    sandhi(
        folder.path(),
        &[&["--dialect=foma", "-e", grammar], &lists[..]].concat(),
        "",
    )
    .success();
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(
        [read("U"), read("L")],
        ["ant\nbee\ncow\n", "zed\nyak\nyak\n"]
    );
}

#[test]
fn lists_take_no_loop_twice_and_obey_only_upper_flags() {
    assert_eq!(prints("regex a* b* ;\nwords"), "\na\nab\nabb\nb\nbb\n");
    assert_eq!(prints("regex a* ;\nwords > all\necho on"), "on\n");
    assert_eq!(
        prints("regex a:\"@R.F.x@\" | \"@R.F.x@\" b ;\nupper-words"),
        "a\n"
    );
    assert_eq!(prints("regex a:b ;\nrandom-pairs"), "a\tb\n".repeat(100));
}

#[test]
fn a_pipe_gets_prompts_and_an_echo_and_outlives_errors() {
    let input = "regex a:b;\nNone\npairs\napply up\nb\n\nzz";
    let run = foma(&[], &["-e", "set verbose OFF"], input);
    let (greeting, rest) = run.stdout.split_once("foma[0]: ").unwrap();
    assert_eq!(greeting.lines().count(), 8);
    assert_eq!(
        rest,
        "regex a:b;\nfoma[1]: None\nfoma[1]: pairs\na\tb\nfoma[1]: apply up\n\
         apply up> b\na\napply up> \napply up> zz\n???\napply up> \nfoma[1]: \n"
    );
    assert_eq!(run.status, Some(1));
    let input = "regex a:b;\npairs\n";
    assert_eq!(
        foma(&[], &["-q"], input).success(),
        "regex a:b;\npairs\na\tb\n\n"
    );
    assert_eq!(foma(&[], &["-q", "-r"], input).success(), "a\tb\n\n");
}

#[test]
fn lexc_counts_its_entries_even_when_quiet() {
    let many: String = (0..10_001)
        .map(|number| format!("a{number} # ;\n"))
        .collect();
    let lexicon = format!("LEXICON Root\nN ; V ;\nLEXICON N\n{many}LEXICON V\n");
    let arguments = ["-q", "-e", "read lexc l", "-s"];
    assert_eq!(
        foma(&[("l", &lexicon)], &arguments, "").success(),
        "Root...2, N...10000...10001, V...0\n"
    );
}

#[test]
fn of_two_expressions_in_a_file_foma_takes_the_last() {
    for (dialect, word) in [("--dialect=foma", "cd\n"), ("--dialect=sandhi", "ab\n")] {
        let arguments = [
            dialect,
            "-q",
            "-e",
            "regex @re\"two\" ;",
            "-e",
            "words",
            "-s",
        ];
        let run = foma(&[("two", "a b ;\nc d ; # end\n")], &arguments, "");
        assert!(run.stderr.contains("holds 2 expressions"), "{}", run.stderr);
        assert_eq!(run.success(), word);
    }
}

#[test]
fn the_stack_turns_and_flags_are_eliminated_as_in_foma() {
    let four = "regex a ;\nregex b ;\nregex c ;\nregex d ;\n";
    assert_eq!(
        prints(&format!("{four}turn stack\nconcatenate net\nwords")),
        "acbd\n"
    );
    assert_eq!(
        prints("regex \"@P.C.1@\" \"@E.C.1@\" a ;\neliminate flags\nwords"),
        "a\n"
    );
}

#[test]
fn a_note_says_where_a_rule_is_read_as_in_foma() {
    let notes = |rule: &str| foma(&[], &["--strict", "-e", rule, "-s"], "").stderr;
    assert!(notes("regex k @-> x ,, k o @-> y ;").starts_with("note: this rule is read as foma"));
    assert_eq!(notes("regex k k @-> x ,, o @-> y ;"), "");
}
