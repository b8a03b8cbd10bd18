//! Runs HFST's public test files, which are kept outside the project in `../shared/public-tests`.
//!
//! Each result is compared with HFST's as a relation. The tests need that folder, so they are
//! ignored: `cargo test --test public -- --ignored` runs them.

pub mod common;

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use common::sandhi;
use tempfile::TempDir;

/// A scratch copy of one folder of test files.
struct Suite(TempDir);

type Outcome = Result<(), String>;

/// Runs `check` on the name of each file in `folder` that ends in `suffix`, less that suffix.
fn for_each(folder: &str, suffix: &str, check: impl Fn(&Suite, &str) -> Outcome) {
    let original: PathBuf = [env!("CARGO_MANIFEST_DIR"), "../shared/public-tests", folder]
        .iter()
        .collect();
    assert!(original.is_dir(), "{} is absent", original.display());
    let suite = Suite(TempDir::new().unwrap());
    common::copy_folder(&original, suite.0.path());
    let files = fs::read_dir(original)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<String> = files
        .filter_map(|file| file.strip_suffix(suffix).map(str::to_owned))
        .collect();
    names.sort();
    assert!(!names.is_empty(), "{folder} has no {suffix} files");
    let failures: Vec<String> = names
        .iter()
        .filter_map(|name| Some(format!("{name}: {}", check(&suite, name).err()?)))
        .collect();
    assert!(
        failures.is_empty(),
        "{} of {} failed\n{}",
        failures.len(),
        names.len(),
        failures.join("\n")
    );
}

impl Suite {
    fn read(&self, file: &str) -> String {
        fs::read_to_string(self.0.path().join(file)).unwrap()
    }

    fn write(&self, file: &str, text: &str) {
        fs::write(self.0.path().join(file), text).unwrap();
    }

    /// The output of a script that must succeed.
    fn run(&self, script: &str) -> Result<String, String> {
        self.write("check.fom", script);
        let run = sandhi(self.0.path(), &["-q", "-f", "check.fom"], "");
        if run.status == Some(0) {
            Ok(run.stdout)
        } else {
            Err(format!("{}{}", run.stdout, run.stderr))
        }
    }

    /// Checks that two scripts leave the same relation on the stack.
    fn compare(&self, ours: &str, theirs: &str) -> Outcome {
        self.run(&format!("{ours}\ndefine OurResult ;\n{theirs}\ndefine TheirResult ;\nassert OurResult == TheirResult ;\n")).map(drop)
    }
}

#[test]
#[ignore = "needs ../shared/public-tests"]
fn book() {
    for_each("book", ".xfst.script", |suite, name| {
        let script = suite.read(&format!("{name}.xfst.script"));
        suite.run(&script)?;
        let finish = if script.contains("read lexc") {
            "eliminate flags"
        } else {
            ""
        };
        suite.compare(
            &format!("read prolog Result\n{finish}"),
            &format!("read prolog {name}.prolog\n{finish}"),
        )
    });
}

#[test]
#[ignore = "needs ../shared/public-tests"]
fn lexc() {
    for_each("lexc", ".lexc", |suite, name| {
        // foma ends a word at an undefined continuation, where HFST drops it.
        let foma_only = if name == "warn.sublexicon-mentioned-but-not-defined" {
            "regex {foo}:{bar} ;\nunion net"
        } else {
            ""
        };
        suite.compare(
            &format!("read lexc {name}.lexc"),
            &format!("read prolog {name}.lexc.result.prolog\n{foma_only}"),
        )
    });
}

#[test]
#[ignore = "needs ../shared/public-tests"]
fn twolc() {
    // HFST's networks are the separate rules, and read a boundary symbol at each end of a word.
    let framed = "define Edge \"@#@\":0 ;\nregex Edge [[?:? | ?:0 | 0:?] - Edge]* Edge ;";
    for_each("twolc", ".twolc", |suite, name| {
        let theirs =
            format!("{framed}\nread att {name}.att\nintersect net\nsubstitute symbol 0 for @#@");
        suite.compare(
            &format!("set twolc-resolve ON\nread twolc {name}.twolc"),
            &theirs,
        )
    });
}

/// The networks, counted from 0, for which foma reads the script otherwise than HFST, with what
/// foma makes of it. docs/xfst.md gives the reasons.
const READ_AS_IN_FOMA: [(&str, usize, &str); 8] = [
    ("angle_brackets", 4, r#"? "<foo>""#),
    ("angle_brackets", 5, r#"? "<foo>""#),
    (
        "at_txt_and_stxt",
        0,
        r#"[[{foo:bar} | {0: }] ([foo bar]:0)]^2"#,
    ),
    (
        "replace_test_flags_2",
        0,
        r#"a -> b || _ ["@P" FOO "FOO@" | "@D" BAR "BAR@"]* [.#. | c]"#,
    ),
    ("substitute_defined", 1, "x a:z c:0 x"),
    ("substitute_defined", 2, "x a:z c:0 x"),
    ("substitute_defined_6", 1, "?"),
    ("substitute_label_7", 1, "?"),
];

#[test]
#[ignore = "needs ../shared/public-tests"]
fn xfst() {
    for_each("xfst", ".xfst", |suite, name| {
        let printed = suite.run(&suite.read(&format!("{name}.xfst")))?;
        let expected = suite.read(&format!("{name}.att"));
        let mut printed = printed.split("--\n");
        expected
            .split("--\n")
            .enumerate()
            .try_for_each(|(number, theirs)| {
                suite.write(
                    "ours.att",
                    printed.next().ok_or("too few networks were printed")?,
                );
                suite.write("theirs.att", theirs);
                match READ_AS_IN_FOMA
                    .iter()
                    .find(|exception| (exception.0, exception.1) == (name, number))
                {
                    Some((.., expression)) => {
                        suite.compare("read att ours.att", &format!("regex {expression} ;"))
                    }
                    None => suite.compare("read att ours.att", "read att theirs.att"),
                }
            })
    });
}

#[test]
#[ignore = "needs ../shared/public-tests"]
fn weighted() {
    for_each("weighted", ".xfst", |suite, name| {
        let link = suite.0.path().join("hfst-xfst");
        if !link.exists() {
            sandhi(suite.0.path(), &["links", "."], "").success();
        }
        let run = Command::new(link)
            .args(["--pipe-mode=input", "-s"])
            .stdin(fs::File::open(suite.0.path().join(format!("{name}.xfst"))).unwrap())
            .output()
            .unwrap();
        let (printed, expected) = (
            String::from_utf8_lossy(&run.stdout),
            suite.read(&format!("{name}.output")),
        );
        if printed.lines().collect::<BTreeSet<_>>() == expected.lines().collect() {
            Ok(())
        } else {
            Err(format!("{printed}{}", String::from_utf8_lossy(&run.stderr)))
        }
    });
}
