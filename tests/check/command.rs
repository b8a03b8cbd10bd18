use std::path::Path;

use serde_json::Value;

use crate::{common, project};

fn findings(folder: &Path, arguments: &[&str]) -> Vec<Value> {
    let run = common::sandhi(
        folder,
        &[&["check", "--format", "json"], arguments].concat(),
        "",
    );
    let found: Vec<Value> = serde_json::from_str(&run.stdout).expect(&run.stderr);
    let has_error = found.iter().any(|finding| finding["severity"] == "error");
    assert_eq!(run.status, Some(has_error.into()));
    found
}

/// Each finding as `file:line severity code`.
fn check(files: &[(&str, &str)], arguments: &[&str]) -> Vec<String> {
    let text = |value: &Value| value.as_str().unwrap_or("-").to_owned();
    let brief = |found: &Value| {
        format!(
            "{}:{} {} {}",
            text(&found["file"]),
            found["line"],
            text(&found["severity"]),
            text(&found["code"])
        )
    };
    findings(project(files).path(), arguments)
        .iter()
        .map(brief)
        .collect()
}

#[test]
fn every_error_is_found_across_files_and_nothing_runs() {
    let folder = project(&[
        (
            "main.fom",
            "system touch ran\nsource rules.fom\nread lexc words.lexc\nread twolc rules.twol\nregex Twice(Vowel, b) ;\npush Vowle\nsave stack out\nsource main.fom\n",
        ),
        (
            "rules.fom",
            "define Vowel [a | e ;\ndefine Twice(X) X X ;\nregx a ;\nregex [?* a ?^60] Vowel Twice(a) ;\n",
        ),
        ("words.lexc", "LEXICON Root\na> # ;\n<[b> # ;\n;\nc # ;\n"),
        (
            "rules.twol",
            "Alphabet a b ;\nSets\nV a ;\nRules\n\"one\" a:b <=> b ;\n\"two\" a:b <=> _ b ;\n\"three\" a:b _ ;\n",
        ),
    ]);
    let errors: Vec<String> = findings(folder.path(), &["main.fom"])
        .iter()
        .filter(|found| found["severity"] == "error")
        .map(|found| format!("{}:{}", found["file"].as_str().unwrap(), found["line"]))
        .collect();
    let expected = "main.fom:5 main.fom:6 main.fom:8 rules.fom:1 rules.fom:3 words.lexc:2 words.lexc:3 words.lexc:4 rules.twol:3 rules.twol:5 rules.twol:7";
    assert_eq!(errors.join(" "), expected);
    assert_eq!(folder.path().read_dir().unwrap().count(), 4);
}

#[test]
fn it_says_what_a_run_says() {
    for script in [
        "define Vowel a ;\nregex Vowl Vowel ;",
        "regex a +Noun ;",
        "regex 0|1|2|3|4|5|6|7|8|9 ;",
        "regex a -> b || c ;",
        "define F(X) G(X) ;\ndefine G(X) F(X) ;\nregex F(a) ;",
        "regex Nowhere(a) ;",
        "regex isfunctional(a, b) ;",
        "undefine A",
        "use bolean",
        "set med-limt 3",
        "set med-limit many",
        "segment a [+syl] ;\nregex [+sil] ;",
        "segment a [+syl] ;\nrule R: [+syl] -> a / _ [-hi] ;\npush R",
    ] {
        let folder = project(&[("s.fom", script)]);
        let said = |arguments: &[&str]| -> Vec<String> {
            let stderr = common::sandhi(folder.path(), arguments, "").stderr;
            let headings = stderr
                .lines()
                .filter(|line| line.starts_with("error") || line.starts_with("warning"));
            headings.map(str::to_owned).collect()
        };
        let checked = said(&["check", "s.fom"]);
        assert_eq!(
            (checked.len(), &checked),
            (1, &said(&["-q", "s.fom"])),
            "{script}"
        );
    }
}

#[test]
fn the_examples_have_no_error_or_warning() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    assert_eq!(findings(root, &["-q", "examples"]), [] as [Value; 0]);
}

#[test]
fn what_nothing_needs_is_a_note() {
    let script = "define A a ;\ndefine Unused b ;\ndefine F(X) X Late ;\ndefine Late c ;\nregex F(A) ;\nread lexc l.lexc\n";
    let lexc = "LEXICON Root\na # ;\nLEXICON Island\nb Shore ;\nLEXICON Shore\nc Island ;\n";
    let notes = [
        "s.fom:2 note unused-definition",
        "l.lexc:3 note unreachable-lexicon",
        "l.lexc:5 note unreachable-lexicon",
    ];
    assert_eq!(
        check(
            &[("s.fom", script), ("l.lexc", lexc)],
            &["--strict", "s.fom"]
        ),
        notes
    );
    assert!(
        check(
            &[("s.fom", "define A a ;\nsave defined d.bin\n")],
            &["s.fom"]
        )
        .is_empty()
    );
}

#[test]
fn files_named_together_are_checked_together() {
    let files = [
        ("a/stems.lexc", "LEXICON Stems\ncat+N # ;\n"),
        ("more.txt", "dog+N # ;\n"),
        ("root.lexc", "Multichar_Symbols +N\nLEXICON Root\nStems ;\n"),
        ("other.lexc", "LEXICON Root\nx # ;\n"),
        ("a/part.fom", "regex Twice(a) ;\n"),
        ("main.fom", "define Twice(X) X X ;\nsource a/part.fom\n"),
    ];
    assert_eq!(
        check(&files, &["root.lexc"]),
        ["root.lexc:3 warning undefined-lexicon"]
    );
    assert!(
        check(
            &files,
            &["root.lexc", "a/stems.lexc", "more.txt", "other.lexc"]
        )
        .is_empty()
    );
    assert_eq!(
        check(&files, &["a/part.fom"]),
        ["a/part.fom:1 error undefined"]
    );
    assert!(
        check(
            &files[..1]
                .iter()
                .chain(&files[2..3])
                .chain(&files[4..])
                .copied()
                .collect::<Vec<_>>(),
            &["."]
        )
        .is_empty()
    );
}

#[test]
fn a_folder_is_sorted_into_its_lexicons() {
    let files = [
        ("root.lexc", "Multichar_Symbols +N\nLEXICON Root\nStems ;\n"),
        ("affixes.lexc", "LEXICON Noun\n+N: # ;\n"),
        ("stems/nouns.lexc", "LEXICON Stems\ncat Noun ;\n"),
        (
            "old/stems/nouns.lexc",
            "LEXICON Stems\ncat+Old Gone ;\n> # ;\n",
        ),
        ("clock/hours.lexc", "LEXICON Root\none # ;\n"),
        (
            "cpp.lexc",
            "#include \"options.h\"\n#if (A > 1)\nLEXICON Root\n#endif\n",
        ),
    ];
    assert_eq!(
        check(&files, &["."]),
        [
            "./cpp.lexc:1 note unbuilt-file",
            "./old/stems/nouns.lexc:3 error syntax"
        ]
    );
}

#[test]
fn a_placeholder_is_no_misspelling() {
    let script = "define Stem a ;\nregex STEM s ;\nsubstitute defined Stem for STEM\n";
    assert!(check(&[("s.fom", script)], &["s.fom"]).is_empty());
    common::sandhi(
        project(&[("s.fom", script)]).path(),
        &["--strict", "s.fom"],
        "",
    )
    .success();
}

#[test]
fn a_missing_file_is_an_error_unless_something_makes_it() {
    let script = "read lexc gone.lexc\nread lexc all.lexc\nload stack a.bin\nprint words > w\nread text w\nsource /dev/zero\n";
    let found = check(
        &[
            ("s.fom", script),
            ("Makefile", "all.lexc: a b\n\tcat $^ > $@\n"),
        ],
        &["s.fom", "nothing.fom"],
    );
    assert_eq!(
        found,
        [
            "-:null error read",
            "s.fom:1 error read",
            "s.fom:2 note unbuilt-file",
            "s.fom:3 note unbuilt-file",
            "s.fom:6 error read"
        ]
    );
}

#[test]
fn the_dialect_decides_what_is_an_error() {
    let files = [
        ("l.lexc", "LEXICON Root\npo:po>m # ;\n"),
        ("s.fom", "set dialect hfst\nread lexc l.lexc\n"),
    ];
    assert_eq!(check(&files, &["l.lexc"]), ["l.lexc:2 error syntax"]);
    assert!(check(&files, &["--dialect", "hfst", "l.lexc"]).is_empty());
    assert!(check(&files, &["s.fom"]).is_empty());
}

#[test]
fn a_run_reports_every_syntax_error_of_a_lexicon() {
    let folder = project(&[("l.lexc", "LEXICON Root\na> # ;\nb # ;\nc> # ;\n")]);
    let run = common::sandhi(folder.path(), &["-e", "read lexc l.lexc", "-s"], "");
    assert!(
        run.status == Some(1)
            && run.stderr.contains("l.lexc:2:2")
            && run.stderr.contains("l.lexc:4:2"),
        "{run:?}"
    );
}

#[test]
fn nesting_has_the_limits_of_a_run() {
    let calls = |depth: usize| {
        let define = |level: usize| format!("define F{level}(X) F{}(X) ;\n", level - 1);
        let definitions = String::from_iter((2..=depth).map(define));
        let script = format!("define F1(X) X ;\n{definitions}regex F{depth}(a) ;\n");
        vec![("1.fom".to_owned(), script)]
    };
    let sources = |depth: usize| {
        let source = |level| {
            (
                format!("{level}.fom"),
                format!("source {}.fom\n", level + 1),
            )
        };
        let last = (format!("{depth}.fom"), "regex a ;\n".to_owned());
        Vec::from_iter((1..depth).map(source).chain([last]))
    };
    for (files, error) in [
        (calls(1000), None),
        (
            calls(1001),
            Some("calls nest deeper than the limit of 1000"),
        ),
        (sources(100), None),
        (
            sources(101),
            Some("files include one another deeper than the limit of 100"),
        ),
    ] {
        let files = Vec::from_iter(files.iter().map(|(name, text)| (&name[..], &text[..])));
        let folder = project(&files);
        let found = findings(folder.path(), &["1.fom"]);
        let first = found.iter().find(|found| found["severity"] == "error");
        assert_eq!(first.and_then(|found| found["message"].as_str()), error);
        let run = common::sandhi(folder.path(), &["1.fom"], "");
        assert_eq!(run.status, Some(error.is_some().into()));
        assert!(run.stderr.contains(error.unwrap_or_default()));
    }
}
