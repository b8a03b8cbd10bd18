//! What foma's commands print. Those that only change networks are in cases/commands.

pub mod common;

use std::fs;

fn run(script: &str) -> common::Run {
    common::sandhi(tempfile::tempdir().unwrap().path(), &["-q"], script)
}

#[track_caller]
fn prints(script: &str, expected: &str) {
    assert_eq!(run(script).success(), expected, "{script}");
}

#[test]
fn words_are_listed_once_in_alphabetical_order() {
    prints(
        "regex z | m:0 0:n | m:n | ab | a b ;\nwords",
        "ab\nm:00:n\nm:n\nz\n",
    );
    prints(
        "regex z | m:0 0:n | m:n | ab | a b ;\npairs",
        "ab\tab\nm\tn\nz\tz\n",
    );
    prints(
        "regex b:x | a:x | a:y ;\nprint upper-words\npr lower",
        "a\nb\nx\ny\n",
    );
    prints(
        "regex a:b c ;\nset print-space ON\nwords\nupper-words",
        "a:b c \na c \n",
    );
    prints(
        "regex ? ;\nwords\nregex 0 ;\nwords\nregex a - a ;\nwords\nrandom-words",
        "@\n\n",
    );
}

#[test]
fn a_list_that_is_cut_says_so() {
    for (language, advice) in [("[a | b]^7", "> FILE"), ("a*", "cyclic")] {
        let run = run(&format!("regex {language} ;\nwords"));
        assert!(
            run.stderr.contains("cut after 100") && run.stderr.contains(advice),
            "{}",
            run.stderr
        );
        assert_eq!(run.success().lines().count(), 100);
    }
    assert_eq!(run("regex a^<100 ;\nwords").stderr, "");
    prints("regex a* b ;\nwords 3", "b\nab\naab\n");
}

#[test]
fn a_file_gets_every_word_or_none() {
    let folder = tempfile::tempdir().unwrap();
    let run = common::sandhi(
        folder.path(),
        &["-q"],
        "regex [a | b]^7 ;\nwords > all\nregex a* ;\nwords > all",
    );
    assert_eq!(run.status, Some(1));
    assert_eq!(
        fs::read_to_string(folder.path().join("all"))
            .unwrap()
            .lines()
            .count(),
        128
    );
}

#[test]
fn one_side_is_listed_without_determinizing_it() {
    prints(
        "regex [a | b]* c:a [a | b]^60 ;\nlower-words 1",
        &format!("{}\n", "a".repeat(61)),
    );
    prints("regex a [0:b]* ;\nupper-words", "a\n");
}

#[test]
fn lists_follow_the_flag_variables() {
    let network = r#"regex "@P.F.x@" [a a "@R.F.x@" | b "@R.F.y@"] ;"#;
    for (obey, show, expected) in [
        ("ON", "OFF", "aa\n"),
        ("OFF", "OFF", "aa\nb\n"),
        ("ON", "ON", "@P.F.x@aa@R.F.x@\n"),
        ("OFF", "ON", "@P.F.x@aa@R.F.x@\n@P.F.x@b@R.F.y@\n"),
    ] {
        prints(
            &format!("{network}\nset obey-flags {obey}\nset show-flags {show}\nwords"),
            expected,
        );
    }
    prints(&format!("{network}\nrandom-upper\npss"), "[15] aa\naa\n");
}

#[test]
fn random_strings_come_from_the_network() {
    prints(
        "regex a:b c ;\nrandom-words 3\nrandom-upper 2\nrandom-lower\nrandom-pairs",
        "[3] a:bc\n[2] ac\n[15] bc\nac\tbc\n",
    );
    let drawn = run("regex a | b ;\nrandom-words 200").success();
    let times = drawn
        .lines()
        .map(|line| line[1..line.find(']').unwrap()].parse().unwrap());
    assert!(
        matches!(times.collect::<Vec<usize>>()[..], [first, second] if first + second == 200),
        "{drawn}"
    );
}

#[test]
fn shortest_strings_are_given_for_each_side() {
    prints(
        "regex a+ b | c c c ;\npss\npsz",
        "ab\nShortest acyclic path length: 2\n",
    );
    prints("regex a:x b:0 | c:y 0:z ;\npss", "Upper: c\nLower: x\n");
}

#[test]
fn a_network_is_printed_in_the_form_of_foma() {
    let expected = "Sigma: @ 0 a b\nSize: 3.\nNet: Mine\nFlags: deterministic pruned minimized epsilon_free \nArity: 2\n\
                    Ss0:\t<a:0> -> fs1.\nfs1:\t@ -> fs2, \"0\" -> fs1.\nfs2:\t(no arcs).\n";
    prints(
        "define Mine a:0 %0* (\\[a | b | %0]) ;\nprint net Mine",
        expected,
    );
    prints(
        "regex a ;\nname net My net\nzero-plus net\nprint name\nsigma",
        "My net\nSigma: a\nSize: 1.\n",
    );
    let completed = run("regex a b ;\ncomplete net\nsize\nprune net\nsize").success();
    assert!(
        completed.contains(" 4 states, 12 arcs, ")
            && completed.ends_with(" 3 states, 2 arcs, 1 path.\n"),
        "{completed}"
    );
}

#[test]
fn definitions_are_listed_in_order() {
    let listed =
        run("define B a b ;\ndefine A a* ;\ndefine F(X,Y) X\n  Y ;\nprint defined").success();
    let lines: Vec<&str> = listed.lines().collect();
    assert!(
        lines[0].starts_with("B\t") && lines[0].ends_with("3 states, 2 arcs, 1 path."),
        "{listed}"
    );
    assert!(
        lines[1].starts_with("A\t") && lines[1].ends_with("Cyclic."),
        "{listed}"
    );
    assert_eq!(lines[2..], ["F(X, Y)\tX Y;"]);
}

#[test]
fn each_test_can_hold_and_fail() {
    for (test, holds, fails) in [
        ("functional", "a:b | a:0 0:b", "a:b | a:c"),
        ("unambiguous", "a:b | c:b", "a:b | a:0 0:b"),
        ("identity", "a:0 0:a", "a:b"),
        ("sequential", "a:b | c:d", "a:b x | a:c y"),
        ("null", "a & b", "0"),
        ("non-null", "0", "a & b"),
        ("upper-universal", "?:a*", "?+"),
        ("lower-universal", "a:?*", "?:a*"),
        (
            "equivalent",
            "a:b ;\nregex a:b | a:b",
            "a:b ;\nregex a:0 0:b",
        ),
    ] {
        let script = format!("regex {holds} ;\ntest {test}\nregex {fails} ;\ntest {test}");
        prints(
            &script,
            "1 (1 = TRUE, 0 = FALSE)\n0 (1 = TRUE, 0 = FALSE)\n",
        );
    }
    assert!(
        run("set verbose ON\nregex a:b | a:c ;\ntest functional")
            .stderr
            .contains(r#""a" has the outputs"#)
    );
}

#[test]
fn variables_are_set_and_shown() {
    prints(
        "set med-limit 5\nshow med-limit\nset print-spaces 1\nshow variable print-space",
        "med-limit = 5\nprint-space = ON\n",
    );
    assert!(
        run("show variables")
            .success()
            .contains("\nobey-flags       : ON\n")
    );
    assert_eq!(run("set med-limit many").status, Some(1));
}

#[test]
fn what_foma_passes_over_is_a_warning() {
    for (script, warning) in [
        ("set obay-flags ON", "did you mean `obey-flags`?"),
        (
            "regex STEM ;\nsubstitute symbol a for STME",
            "did you mean `STEM`?",
        ),
        (
            "define Stem a ;\nregex X ;\nsubstitute defined Stme for X",
            "did you mean `Stem`?",
        ),
        ("regex a ;\neliminate flag CASE", "`CASE`"),
        ("regex a ;\nunion net", "only one network"),
    ] {
        let run = run(script);
        assert!(
            run.stderr.starts_with("warning: ") && run.stderr.contains(warning),
            "{}",
            run.stderr
        );
        run.success();
    }
}

#[test]
fn a_command_that_fails_leaves_the_stack_alone() {
    for command in [
        "crossproduct net",
        "invert net now",
        "push Missing",
        "substitute symbol a",
        "assert-stack 2",
    ] {
        let run = run(&format!(
            "set quit-on-fail OFF\nregex a:b ;\n{command}\nwords\nassert-stack 1"
        ));
        assert_eq!(
            (run.stdout.as_str(), run.stderr.matches("error: ").count()),
            ("a:b\n", 1),
            "{command}"
        );
    }
}

#[test]
fn help_explains_each_kind_of_topic() {
    for (command, expected) in [
        ("help all", "\nunion net "),
        ("help stack", "\nunion net "),
        ("help uni", "assert up b -> b"),
        ("help .o.", "Composition"),
        ("help \"@->\"", "longest"),
        ("help isfunctional", "Example:"),
        ("help med-limit", "The default is 3."),
        ("help print", "print sigma"),
        ("help license", "MIT License"),
        ("apropos FLAG", "set obey-flags"),
    ] {
        assert!(run(command).success().contains(expected), "{command}");
    }
    assert!(
        run("help compose nte")
            .stderr
            .contains("did you mean `compose net`?")
    );
}

#[cfg(unix)]
#[test]
fn system_output_keeps_its_place() {
    prints(
        "echo one\nsystem echo two | tr t T\necho three",
        "one\nTwo\nthree\n",
    );
    assert!(run("system exit 3").stderr.contains("the command failed"));
}

/// Stand-ins for Graphviz and the viewer record what they are given.
#[cfg(target_os = "linux")]
#[test]
fn view_passes_nothing_through_a_shell() {
    use std::os::unix::fs::PermissionsExt;

    let folder = tempfile::tempdir().unwrap();
    for (name, body) in [
        ("dot", "echo \"$@\"; /bin/cat"),
        ("xdg-open", "/bin/cat \"$1\" > opened"),
    ] {
        fs::write(folder.path().join(name), format!("#!/bin/sh\n{body}\n")).unwrap();
        fs::set_permissions(folder.path().join(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    assert!(
        std::process::Command::new("mkfifo")
            .arg(folder.path().join("opened"))
            .status()
            .unwrap()
            .success()
    );
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_sandhi"));
    command.args([
        "-e",
        "regex \"$HOME\" ;",
        "-e",
        "view > $HOME & a.png",
        "-e",
        "view",
        "-s",
    ]);
    let output = command
        .current_dir(&folder)
        .env("PATH", folder.path())
        .env("TMPDIR", folder.path())
        .output()
        .unwrap();
    assert_eq!(
        (
            output.status.code(),
            String::from_utf8_lossy(&output.stderr).as_ref()
        ),
        (Some(0), "")
    );
    for (file, format) in [("$HOME & a.png", "-Tpng"), ("opened", "-Tsvg")] {
        let picture = fs::read_to_string(folder.path().join(file)).unwrap();
        assert!(
            picture.contains(format) && picture.contains("$HOME"),
            "{picture}"
        );
    }
}

#[test]
fn lists_obey_flags_and_skip_alignments_without_trying_every_path() {
    let part = |make: fn(usize) -> String| (0..20).map(make).collect::<String>();
    let sets = part(|i| format!("(\"@P.F{i}.x@\" a) "));
    let tests = part(|i| format!("[\"@R.F{i}.x@\" c | \"@D.F{i}@\" d] "));
    let printed = run(&format!("regex {sets} b {tests} ;\nrandom-lower 5\npss")).success();
    assert!(printed.ends_with(&format!("\nb{}\n", "d".repeat(20))));
    for line in printed.lines() {
        assert_eq!(
            line.matches('a').count(),
            line.matches('c').count(),
            "{line}"
        );
    }
    let pair = format!("{}\t{}\n", "a".repeat(28), "b".repeat(28));
    prints("regex [a:0 0:b | 0:b a:0]^28 ;\npairs", &pair);
}

#[test]
fn networks_can_be_inspected_as_in_xfst() {
    prints(
        "regex a b:c a ;\nprint labels\nprint label-tally",
        "Labels: a, b:c\nSize: 2\n1. a 2   2. b:c 1\n",
    );
    let stack = run("regex a ;\nregex b c ;\nprint stack").success();
    assert!(
        stack.starts_with("0: ") && stack.contains("2 arcs, 1 path.\n1: "),
        "{stack}"
    );
    let walk = run("regex a:b c | d ;\ninspect net\n1\n1\n-1\n0\necho out").success();
    let levels = "a:b --> Level 2\nArcs: 1. c\na:b --> c --> Level 3 (final)\nArcs:\nLevel 1\nArcs: 1. a:b,  2. d\nout\n";
    assert!(walk.ends_with(levels), "{walk}");
    let failed = run("regex a ;\nassert test null\necho on");
    assert_eq!(
        (failed.status, &*failed.stdout),
        (Some(1), "0 (1 = TRUE, 0 = FALSE)\non\n")
    );
}
