//! The command line: options, exit statuses, streams, and `sandhi test`.

pub mod common;
#[path = "cli/foma.rs"]
mod foma;

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use common::{Run, sandhi};
use tempfile::TempDir;

const PROGRAM: &str = env!("CARGO_BIN_EXE_sandhi");

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let file = folder.path().join(name);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, text).unwrap();
    }
    folder
}

fn run(arguments: &[&str], input: &str) -> Run {
    let folder = folder_with(&[
        ("one.fom", "echo one\n"),
        ("two.fom", "echo two\n"),
        ("bad.fom", "regex a ;\nregex [b ;\n"),
    ]);
    sandhi(folder.path(), arguments, input)
}

#[test]
fn options_run_in_the_order_given() {
    assert_eq!(
        run(
            &["-l", "two.fom", "-e", "echo e", "-l", "one.fom"],
            "echo in\n"
        )
        .success(),
        "two\ne\none\nin\n"
    );
    assert_eq!(
        run(
            &["-f", "one.fom", "-f", "two.fom", "-e", "echo e"],
            "echo in\n"
        )
        .success(),
        "one\n"
    );
    assert_eq!(
        run(&["-e", "echo e", "-s", "-l", "one.fom"], "echo in\n").success(),
        "e\n"
    );
    assert_eq!(
        run(&["one.fom", "-e", "echo e"], "echo in\n").success(),
        "e\none\n"
    );
    assert_eq!(run(&["-pqrf", "one.fom"], "").success(), "one\n");
}

#[test]
fn quiet_silences_only_what_follows_it() {
    let printed = run(
        &[
            "-e",
            "regex a ;",
            "-q",
            "-e",
            "regex a b ;",
            "-e",
            "words",
            "-s",
        ],
        "",
    )
    .success();
    let lines: Vec<&str> = printed.lines().collect();
    assert!(
        matches!(lines[..], [size, "ab"] if size.ends_with(" bytes. 2 states, 1 arc, 1 path.")),
        "{printed}"
    );
}

#[test]
fn a_statement_may_span_options_or_piped_lines() {
    assert_eq!(
        run(
            &["-q", "-e", "regex a", "-e", "b ;", "-e", "words", "-s"],
            ""
        )
        .success(),
        "ab\n"
    );
    assert_eq!(
        run(
            &["-q"],
            "regex a:b\n| c ;\napply down\na\nx\nEND;\necho after"
        )
        .success(),
        "b\n???\nafter\n"
    );
    assert_eq!(run(&["-e", "regex a", "-s"], "").status, Some(1));
    assert_eq!(run(&[], "regex a").status, Some(1));
}

#[test]
fn an_apply_option_takes_its_words_from_the_input() {
    assert_eq!(
        run(
            &["-q", "-e", "regex a:x ;", "-e", "apply down", "-q"],
            "a\nb\n"
        )
        .success(),
        "x\n???\n"
    );
}

#[test]
fn piped_commands_are_answered_at_once() {
    let mut child = Command::new(PROGRAM)
        .arg("-q")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut stdin, mut stdout) = (
        child.stdin.take().unwrap(),
        BufReader::new(child.stdout.take().unwrap()),
    );
    for (question, expected) in [
        ("regex a -> b ;\ndown ca\n", "cb\n"),
        ("apply down\naa\n", "bb\n"),
    ] {
        stdin.write_all(question.as_bytes()).unwrap();
        let mut answer = String::new();
        stdout.read_line(&mut answer).unwrap();
        assert_eq!(answer, expected);
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn an_error_skips_a_later_save() {
    let folder = folder_with(&[
        ("bad.fom", "regex a ;\nregex [b ;\n"),
        ("old.bin", "earlier"),
    ]);
    for (arguments, input) in [
        (&["-l", "bad.fom", "-e", "save stack old.bin", "-s"][..], ""),
        (
            &[
                "-e",
                "regex a ;",
                "-l",
                "missing.fom",
                "-e",
                "save stack old.bin",
                "-s",
            ],
            "",
        ),
        (&["-l", "bad.fom"], "save stack old.bin\n"),
        (&[], "regex a ;\nnonsense\nsave stack old.bin\n"),
    ] {
        let run = sandhi(folder.path(), arguments, input);
        assert_eq!(run.status, Some(1), "{arguments:?}");
        assert!(run.stderr.starts_with("error: "), "{}", run.stderr);
        assert_eq!(
            fs::read_to_string(folder.path().join("old.bin")).unwrap(),
            "earlier"
        );
    }
}

#[test]
fn a_script_that_goes_on_after_a_failure_still_exits_1() {
    for script in [
        "set quit-on-fail OFF\nnonsense\necho end\n",
        "assert a == b ;\necho end\n",
        "assert a == b ;\necho end\nquit\n",
    ] {
        let run = run(&["-q"], script);
        assert_eq!(
            (run.status, run.stdout.as_str()),
            (Some(1), "end\n"),
            "{script}"
        );
    }
}

#[test]
fn strict_makes_a_warning_an_error() {
    let script = "pop stack\necho end\n";
    let lenient = run(&[], script);
    assert!(lenient.stderr.starts_with("warning: "));
    assert_eq!(lenient.success(), "end\n");
    let strict = run(&["--strict"], script);
    assert_eq!((strict.status, strict.stdout.as_str()), (Some(1), ""));
    assert!(strict.stderr.starts_with("error: "));
}

#[test]
fn wrong_usage_exits_2() {
    let wrong: [&[&str]; 8] = [
        &["-x"],
        &["-f"],
        &["one.fom", "two.fom"],
        &["--threads", "0"],
        &["--max-memory", "lots"],
        &["test"],
        &["lookup"],
        &["-e", "echo e", "test", "one.fom"],
    ];
    for arguments in wrong {
        let run = run(arguments, "");
        assert_eq!(
            (run.status, run.stdout.as_str()),
            (Some(2), ""),
            "{arguments:?}"
        );
    }
}

#[test]
fn version_and_completions_are_printed() {
    assert_eq!(
        run(&["-v"], "").success(),
        concat!("sandhi ", env!("CARGO_PKG_VERSION"), "\n")
    );
    for shell in ["bash", "zsh", "fish"] {
        assert!(
            run(&["completions", shell], "")
                .success()
                .contains("max-memory")
        );
    }
}

#[test]
fn the_memory_limit_ends_in_an_error_that_names_it() {
    for threads in ["1", "3"] {
        let run = run(
            &["--max-memory", "40M", "--threads", threads],
            "define Huge [a | b]* a [a | b]^30 ;\n",
        );
        assert_eq!(run.status, Some(1));
        assert!(
            run.stderr.contains("40 MB") && run.stderr.contains("<stdin>:1:"),
            "{}",
            run.stderr
        );
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut command = Command::new(PROGRAM);
    command.args([
        "-e",
        "regex [a | b]^30 ;",
        "-e",
        "print words 1000000000",
        "-s",
    ]);
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    BufReader::new(child.stdout.take().unwrap())
        .read_line(&mut String::new())
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.code(), &output.stderr[..]),
        (Some(0), &b""[..])
    );
}

#[cfg(target_os = "linux")]
#[test]
fn output_that_cannot_be_written_is_an_error() {
    let full = fs::File::options().write(true).open("/dev/full").unwrap();
    let output = Command::new(PROGRAM)
        .args(["-e", "echo lost", "-s"])
        .stdout(full)
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write the output"));
}

#[cfg(unix)]
#[test]
fn links_act_as_the_programs_of_foma() {
    let folder = folder_with(&[("make.fom", "regex {cat} \"+Pl\":s ;\nsave stack cat.bin\n")]);
    for name in ["foma", "flookup", "cgflookup"] {
        std::os::unix::fs::symlink(PROGRAM, folder.path().join(name)).unwrap();
    }
    let script =
        "./foma -q -f make.fom && echo cats | ./flookup cat.bin && echo cats | ./cgflookup cat.bin";
    let output = Command::new("sh")
        .args(["-c", script])
        .current_dir(&folder)
        .output()
        .unwrap();
    assert_eq!(
        String::from_utf8_lossy(&output.stdout),
        "cats\tcat+Pl\n\n\"<cats>\"\n\tcat+Pl\n"
    );
}

fn suite() -> TempDir {
    folder_with(&[
        (
            "suite/good.fom",
            "regex a:b ;\nprint words\nassert down a -> b\nassert a | a\n    == a ;\n",
        ),
        (
            "suite/inner/failing.fom",
            "regex a:%< ;\nassert down a -> \u{1}&\nassert up < -> a\n",
        ),
        (
            "suite/broken.fom",
            "assert a == a ;\nnonsense\nassert a == a ;\n",
        ),
        ("suite/notes.txt", "not a script"),
        ("none/notes.txt", "not a script"),
    ])
}

#[test]
fn the_test_report_shows_each_assertion_and_ends_with_the_faults() {
    let folder = suite();
    let run = sandhi(folder.path(), &["test", "suite"], "");
    assert_eq!(run.status, Some(1));
    assert!(
        run.stderr.contains("suite/broken.fom:2:1"),
        "{}",
        run.stderr
    );
    let outline: Vec<&str> = run
        .stdout
        .lines()
        .filter(|line| !line.starts_with("        "))
        .collect();
    let expected = [
        "suite/broken.fom: 1 passed, 1 error",
        "  ok       1  assert a == a ;",
        "  ERROR    2  unknown command `nonsense`",
        "suite/good.fom: 2 passed",
        "  ok       3  assert down a -> b",
        "  ok       4  assert a | a == a ;",
        "suite/inner/failing.fom: 1 passed, 1 failed",
        "  FAIL     2  assert down a -> \u{1}&",
        "  ok       3  assert up < -> a",
        "",
        "ERROR suite/broken.fom:2  unknown command `nonsense`",
        "FAIL  suite/inner/failing.fom:2  assert down a -> \u{1}&",
        "3 scripts: 4 passed, 1 failed, 1 error",
    ];
    assert_eq!(outline, expected);
    let quiet = sandhi(folder.path(), &["test", "-q", "suite/good.fom"], "").success();
    assert_eq!(quiet, "suite/good.fom: 2 passed\n\n1 script: 2 passed\n");
}

#[test]
fn testing_nothing_is_not_a_pass() {
    let folder = suite();
    for path in ["none", "missing.fom"] {
        let run = sandhi(folder.path(), &["test", path], "");
        assert_eq!(run.status, Some(1));
        assert!(run.stderr.contains(path), "{}", run.stderr);
    }
}

#[test]
fn junit_output_is_well_formed_and_counts_the_cases() {
    let folder = suite();
    assert_eq!(
        sandhi(folder.path(), &["test", "suite", "--junit", "out.xml"], "").status,
        Some(1)
    );
    let xml = fs::read_to_string(folder.path().join("out.xml")).unwrap();
    let mut reader = quick_xml::Reader::from_str(&xml);
    while reader.read_event().unwrap() != quick_xml::events::Event::Eof {}
    assert!(
        xml.contains(r#"<testsuites tests="6" failures="1" errors="1">"#),
        "{xml}"
    );
    let counts =
        ["<testsuite ", "<testcase ", "<failure ", "<error "].map(|tag| xml.matches(tag).count());
    assert_eq!(counts, [3, 6, 1, 1]);
    assert!(
        xml.contains("assert up &lt; -&gt; a") && !xml.contains('\u{1}'),
        "{xml}"
    );
}

#[cfg(unix)]
#[test]
fn saving_to_standard_output_adds_to_the_file_behind_it() {
    let folder = folder_with(&[("log", "earlier\n")]);
    std::os::unix::fs::symlink("/dev/stdout", folder.path().join("out")).unwrap();
    let log = fs::File::options()
        .append(true)
        .open(folder.path().join("log"))
        .unwrap();
    let mut command = Command::new(PROGRAM);
    command.args([
        "-q",
        "-e",
        "regex a ;",
        "-e",
        "echo 1",
        "-e",
        "words > out",
        "-e",
        "echo 2",
        "-s",
    ]);
    assert!(
        command
            .current_dir(&folder)
            .stdout(log)
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(
        fs::read_to_string(folder.path().join("log")).unwrap(),
        "earlier\n1\na\n2\n"
    );
}

#[test]
fn hidden_files_are_not_tests() {
    let folder = folder_with(&[
        ("t.fom", "assert a == a ;"),
        ("._t.fom", "\0\u{5}\u{16}\u{7}"),
    ]);
    common::sandhi(folder.path(), &["test", "."], "").success();
}

#[test]
fn a_script_gets_to_its_save_though_nobody_reads_its_output() {
    let script = "regex [a | b]^30 ;\nwords 1000000000\necho on\nregex c ;\nsave stack s.bin\n";
    let folder = folder_with(&[("build.fom", script)]);
    let mut command = Command::new(PROGRAM);
    let mut child = command
        .arg("build.fom")
        .current_dir(&folder)
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    assert!(child.wait().unwrap().success());
    assert!(folder.path().join("s.bin").exists());
}

#[test]
fn long_files_of_words_and_pairs_stay_within_the_memory_limit() {
    let long = "a".repeat(1000);
    let rows: String = (0..600_000)
        .map(|number| format!("{number},{number}\n"))
        .collect();
    let folder = folder_with(&[("words", &format!("{long}\n").repeat(60)), ("pairs", &rows)]);
    let run = |grammar: &str, command| {
        let arguments = ["--max-memory", "50M", "-e", grammar, "-e", command, "-s"];
        common::sandhi(folder.path(), &arguments, "")
    };
    run(
        &format!("regex [a:\"{long}\"]* ;"),
        "apply down < words > answers",
    )
    .success();
    assert!(fs::metadata(folder.path().join("answers")).unwrap().len() > 60_000_000);
    assert!(
        run("regex ?* ;", "assert pairs pairs")
            .stderr
            .contains("more memory than the limit")
    );
}

#[test]
fn work_goes_on_when_no_thread_can_start() {
    let folder = folder_with(&[("words", "a\n")]);
    let run = |arguments: &[&str]| {
        let mut command = Command::new(PROGRAM);
        // No system has room for such a stack.
        command
            .args(arguments)
            .current_dir(&folder)
            .env("RUST_MIN_STACK", (1u64 << 60).to_string());
        let output = command
            .stdin(fs::File::open(folder.path().join("words")).unwrap())
            .output()
            .unwrap();
        assert!(output.status.success(), "{output:?}");
        output.stdout
    };
    run(&[
        "-e",
        "regex [a | b]* a [a | b]^13 | a ;",
        "-e",
        "save stack net",
        "-s",
    ]);
    assert_eq!(run(&["lookup", "-x", "net"]), b"a\n\n");
}
