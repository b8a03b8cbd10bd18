//! `sandhi lookup`, run as a user would.

pub mod common;

use std::io::{BufRead, BufReader, Write};
use std::net::UdpSocket;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use common::sandhi;
use tempfile::TempDir;

const NOUNS: &str = r#"regex [{cat} | {Ana} | {café}] ["+Sg":0 | "+Pl":s | "+V":s] ;"#;

/// A folder with the script `grammar.fom` and its stack in `net.bin`.
fn compiled(script: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("grammar.fom"),
        format!("{script}\nsave stack net.bin\n"),
    )
    .unwrap();
    sandhi(folder.path(), &["grammar.fom"], "").success();
    folder
}

fn lookup(folder: &TempDir, flags: &[&str], words: impl AsRef<[u8]>) -> String {
    sandhi(
        folder.path(),
        &[&["lookup"], flags, &["net.bin"]].concat(),
        words,
    )
    .success()
}

/// A running program, which is ended when the test is.
struct Running(Child);

impl Running {
    fn start(folder: &Path, flags: &[&str]) -> Running {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sandhi"));
        command
            .arg("lookup")
            .args(flags)
            .arg("net.bin")
            .current_dir(folder);
        Running(
            command
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap(),
        )
    }

    fn lines(&mut self) -> impl Iterator<Item = String> + use<> {
        BufReader::new(self.0.stdout.take().unwrap())
            .lines()
            .map(Result::unwrap)
    }

    fn send(&mut self, text: &str) {
        self.0
            .stdin
            .as_mut()
            .unwrap()
            .write_all(text.as_bytes())
            .unwrap();
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[test]
fn output_has_the_formats_of_flookup_and_cgflookup() {
    let folder = compiled(NOUNS);
    let run = |flags: &[&str], words| lookup(&folder, flags, words);
    assert_eq!(
        run(&[], "cats\n\ndog"),
        "cats\tcat+Pl\ncats\tcat+V\n\n\t+?\n\ndog\t+?\n\n"
    );
    assert_eq!(
        run(&["-ix", "-b", "-q", "-I", "4k"], "cat+Pl\n"),
        "cats\n\n"
    );
    assert_eq!(
        run(&["-s", "->", "-w", ""], "cat\ndog\n"),
        "cat->cat+Sg\ndog->+?\n"
    );
    assert_eq!(
        run(&["--cg", "-u"], "Ana\ncat\ndog\n"),
        "\"<Ana>\"\n\tAna+Sg <*>\n\"<cat>\"\n\tcat+Sg\n\"<dog>\"\n"
    );
}

#[test]
fn several_networks_are_chained_or_tried_in_turn() {
    let folder = compiled("regex a:b | x:z ;\nregex b:c | x:y ;");
    let run = |flags: &[&str]| {
        lookup(
            &folder,
            &[&["-x", "-w", ""], flags].concat(),
            "a\nb\nc\nx\n",
        )
        .replace('\n', " ")
    };
    assert_eq!(run(&[]), "+? +? a +? ");
    assert_eq!(run(&["-i"]), "c +? +? +? ");
    assert_eq!(run(&["-a"]), "+? a b +? ");
    assert_eq!(run(&["-a", "-i"]), "b c +? z ");
}

#[test]
fn words_are_found_however_they_were_saved() {
    let folder = compiled(NOUNS);
    let utf_16: Vec<u8> = "\u{FEFF}café\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for words in [
        &utf_16[..],
        b"caf\xE9",
        "\u{FEFF}café\r\n".as_bytes(),
        "cafe\u{301}\n".as_bytes(),
    ] {
        assert_eq!(lookup(&folder, &["-x"], words), "café+Sg\n\n");
    }
}

#[test]
fn order_does_not_depend_on_threads() {
    let folder = compiled("regex 1 -> x ;");
    let words: String = (0..20_000).map(|number| format!("{number}\n")).collect();
    for threads in ["1", "4"] {
        assert_eq!(
            lookup(&folder, &["--threads", threads, "-ix", "-w", ""], &words),
            words.replace('1', "x")
        );
    }
}

#[cfg(unix)]
#[test]
fn hfst_lookup_keeps_the_order_of_many_words_on_a_pipe_and_in_a_file() {
    let folder = compiled("regex 1 -> x ;");
    sandhi(folder.path(), &["links", "bin"], "").success();
    let words: String = (0..20_000).map(|number| format!("{number}\n")).collect();
    std::fs::write(folder.path().join("words"), &words).unwrap();
    let answer = |word: &str| format!("{word}\t{}\t0.000000\n\n", word.replace('1', "x"));
    for script in [
        "bin/hfst-lookup net.bin < words",
        "bin/hfst-lookup net.bin -I words -o answers && cat answers",
    ] {
        let output = Command::new("sh")
            .args(["-c", script])
            .current_dir(&folder)
            .output()
            .unwrap();
        let expected: String = words.lines().map(answer).collect();
        assert!(output.stdout == expected.as_bytes(), "{script}");
    }
}

#[test]
fn each_piped_line_is_answered_at_once_and_a_closed_pipe_ends_quietly() {
    let folder = compiled(NOUNS);
    let mut running = Running::start(folder.path(), &["-w", ""]);
    let mut lines = running.lines();
    for (word, answer) in [("x\n", "x\t+?"), ("cat\n", "cat\tcat+Sg")] {
        running.send(word);
        assert_eq!(lines.next().unwrap(), answer);
    }
    drop(lines);
    // Another test's child may hold the pipe open for a moment, so words are sent until it ends.
    while running
        .0
        .stdin
        .as_mut()
        .unwrap()
        .write_all(b"cat\n")
        .is_ok()
    {}
    assert!(running.0.wait().unwrap().success());
    assert_eq!(
        std::io::read_to_string(running.0.stderr.take().unwrap()).unwrap(),
        ""
    );
}

#[test]
fn infinitely_many_results_are_cut_with_a_notice() {
    let run = sandhi(
        compiled("regex [x:0]* a ;").path(),
        &["lookup", "-x", "net.bin"],
        "a\n",
    );
    assert!(
        run.stderr.contains("`a` has infinitely many results"),
        "{}",
        run.stderr
    );
    let results = run.success();
    assert!(results.starts_with("a\nxa\nxxa\n"));
    assert_eq!(results.lines().count(), 101);
}

#[test]
fn a_number_bounds_the_results_of_each_word() {
    let folder = compiled("regex [x:0]* a | [p | q]:b ;");
    let run = sandhi(
        folder.path(),
        &["lookup", "-xn", "1", "net.bin"],
        "a\nb\nc\n",
    );
    assert_eq!(run.stderr, "");
    assert_eq!(run.success(), "a\n\np\n\n+?\n\n");
}

#[test]
fn a_script_or_a_cut_file_is_refused() {
    let folder = compiled(NOUNS);
    let bytes = std::fs::read(folder.path().join("net.bin")).unwrap();
    std::fs::write(folder.path().join("cut.bin"), &bytes[..bytes.len() - 3]).unwrap();
    for (file, reason) in [
        ("grammar.fom", "save stack"),
        ("cut.bin", "cut short"),
        ("absent", "absent"),
    ] {
        let run = sandhi(folder.path(), &["lookup", file], "cat\n");
        assert_eq!((run.status, run.stdout.as_str()), (Some(1), ""));
        assert!(run.stderr.contains(reason), "{}", run.stderr);
    }
}

#[test]
fn the_server_answers_on_loopback() {
    let padded = "cat\0\0junk\0";
    check_server(
        "sandhi",
        [
            ("cat\n", "cat\tcat+Sg\n\n"),
            ("dog", "dog\t+?\n\n"),
            (padded, "cat\tcat+Sg\n\n"),
        ],
    );
    check_server(
        "foma",
        [
            ("cat\n", "cat\tcat+Sg\n"),
            ("dog", "dog\t?+\n"),
            (padded, "cat\tcat+Sg\n"),
        ],
    );
}

fn check_server(dialect: &str, exchanges: [(&str, &str); 3]) {
    let folder = compiled(NOUNS);
    let mut server = Running::start(folder.path(), &["-S", "-P", "0", "--dialect", dialect]);
    let greeting = server.lines().next().unwrap();
    let port: u16 = greeting
        .strip_prefix("Started flookup server on 127.0.0.1 port ")
        .unwrap()
        .parse()
        .unwrap();
    let client = UdpSocket::bind("127.0.0.1:0").unwrap();
    client
        .set_read_timeout(Some(Duration::from_secs(60)))
        .unwrap();
    for (word, answer) in exchanges {
        client
            .send_to(word.as_bytes(), ("127.0.0.1", port))
            .unwrap();
        let mut reply = [0; 100];
        let length = client.recv(&mut reply).unwrap();
        assert_eq!(&reply[..length], answer.as_bytes());
    }
}

#[cfg(unix)]
#[test]
fn links_act_as_their_programs_and_replace_no_other_file() {
    let folder = compiled(NOUNS);
    for _ in 0..2 {
        sandhi(folder.path(), &["links", "bin"], "").success();
    }
    let script = "echo cat | bin/flookup net.bin; echo cat | bin/cgflookup net.bin";
    let output = Command::new("sh")
        .args(["-c", script])
        .current_dir(&folder)
        .output()
        .unwrap();
    assert_eq!(output.stdout, b"cat\tcat+Sg\n\n\"<cat>\"\n\tcat+Sg\n");

    std::fs::write(folder.path().join("flookup"), "the real one").unwrap();
    assert_eq!(sandhi(folder.path(), &["links", "."], "").status, Some(1));
    assert_eq!(
        std::fs::read(folder.path().join("flookup")).unwrap(),
        b"the real one"
    );
    assert!(!folder.path().join("foma").exists());
}

#[test]
fn a_word_that_passes_a_limit_costs_the_others_nothing() {
    // Each `a` doubles the results, and each result is long.
    let folder = compiled("regex [[{xxxxxxxx} | {yyyyyyyy}]:a]* | c:b ;");
    let words = format!("b\n{}\nb\n", "a".repeat(40));
    for (limit, reason) in [
        (["--time-limit", "0.01"], "more time"),
        (["--max-memory", "50M"], "more memory"),
    ] {
        let run = sandhi(
            folder.path(),
            &[&["lookup", "-x", "net.bin"], &limit[..]].concat(),
            &words,
        );
        assert!(
            run.stderr.contains("aaa` was given up") && run.stderr.contains(reason),
            "{}",
            run.stderr
        );
        assert_eq!(run.success(), "c\n\n+?\n\nc\n\n");
    }
}
