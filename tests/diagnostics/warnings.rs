//! Slips that get a warning, and their look-alikes that get none.

use super::common::{Run, sandhi};

/// Runs a script with the file `data` beside it.
fn run(script: &str, data: &str, options: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("script"), script).unwrap();
    std::fs::write(folder.path().join("data"), data).unwrap();
    sandhi(folder.path(), &[options, &["-q", "script"]].concat(), "")
}

/// The first line of each message.
fn headings(script: &str, data: &str) -> Vec<String> {
    let is_heading = |line: &&str| {
        ["warning", "note", "error"]
            .iter()
            .any(|kind| line.starts_with(kind))
    };
    run(script, data, &[])
        .stderr
        .lines()
        .filter(is_heading)
        .map(str::to_owned)
        .collect()
}

const TWOLC: &str = "read twolc data";
const LEXC: &str = "read lexc data";

#[test]
fn each_slip_gets_its_warning() {
    for (code, script, data) in [
        ("optional-repeated", "regex (a | b)+ ;", ""),
        ("boundary-in-target", "regex .#. a -> x ;", ""),
        ("suspect-symbol", r#"regex "\x6b" ;"#, ""),
        ("suspect-symbol", r#"regex "\153" ;"#, ""),
        ("curved-quotes", "regex “+Pl”:s ;", ""),
        (
            "used-before-definition",
            "define Word STEM \"+Pl\":u ;\ndefine STEM {kat} ;",
            "",
        ),
        ("unmatched-symbol", "regex {kat̪a} .o. t̪ -> d ;", ""),
        (
            "normal-form",
            "regex @txt\"data\" .o. é -> e ;",
            "cafe\u{301}",
        ),
        (
            "normal-form",
            "regex @txt\"data\" .o. {e\u{301}} -> e ;",
            "café",
        ),
        (
            "substitution-in-rule",
            "define V a | e ;\nregex \"X\" -> y ;\nsubstitute defined V for X",
            "",
        ),
        ("reserved-in-name", "define -v a | b ;\nregex c -v ;", ""),
        (
            "reserved-in-name",
            "source data\nregex c -v ;",
            "define -v a | b ;",
        ),
        (
            "equality-flag",
            "regex \"@P.C.1@\" \"@E.C.1@\" ;\neliminate flags",
            "",
        ),
        (
            "misspelt-name",
            TWOLC,
            "Alphabet a e a:e ; Sets Light = e ; Rules \"r\" a:e <=> Ligth _ ;",
        ),
        (
            "invisible-character",
            TWOLC,
            "Alphabet a e a:e ; Rules \"r\" a:e <=> e\u{A0} _ ;",
        ),
        (
            "undeclared-tag",
            LEXC,
            "Multichar_Symbols +Abbr\nLEXICON Root\n< a \"+Abrb\":0 > # ;",
        ),
        (
            "unpaired-flag",
            LEXC,
            "Multichar_Symbols @P.T.hi@\nLEXICON Root\n@P.T.hi@ko:ki # ;",
        ),
    ] {
        let found = headings(script, data);
        let is_it = |heading: &String| {
            heading.starts_with("warning") && heading.ends_with(&format!("[{code}]"))
        };
        assert!(found.iter().any(is_it), "{script} {data}: {found:?}");
        assert_eq!(run(script, data, &["--strict"]).status, Some(1), "{script}");
    }
}

#[test]
fn what_is_right_gets_no_message() {
    for (script, data) in [
        (
            "define D y2 -> 0 ;\ndefine E a1 -> a ;\nregex D .o. E ;",
            "",
        ),
        (
            "define -v a | b ; # -v is a class\nregex %-v \"-v\" ;\npush -v",
            "",
        ),
        ("regex (a | b)* [a]+ ;\ndefine F(X) X ;\nregex F(a)+ ;", ""),
        ("define Pl Pl ;\nregex [“ | ”] ;", ""),
        (
            "define Word STEM s ;\ndefine STEM {kat} ;\npush Word\nsubstitute defined STEM for STEM",
            "",
        ),
        (
            "define V a | e ;\nregex y -> \"X\" ;\nsubstitute defined V for X",
            "",
        ),
        (
            "regex @txt\"data\" .o. {e\u{301}} -> é .o. é -> e ;",
            "cafe\u{301}",
        ),
        (
            LEXC,
            "Multichar_Symbols @P.T.hi@\nLEXICON Root\nko@P.T.hi@:@P.T.hi@ki # ;",
        ),
        (
            TWOLC,
            "Alphabet a b c a:b ;; Rules \"1\" a:b => c _ ;; \"2\" a:b => b _ ;",
        ),
        ("set warning optional-repeated OFF\nregex (a)+ ;", ""),
    ] {
        let run = run(script, data, &["--strict"]);
        assert_eq!((run.status, &*run.stderr), (Some(0), ""), "{script}");
    }
}

#[test]
fn a_hint_is_a_note_that_strict_ignores() {
    let run = run("regex {mosz} | sz o ;\nup mosz", "", &["--strict"]);
    assert!(
        run.stderr
            .starts_with("note: `mosz` has no result because its `sz`"),
        "{}",
        run.stderr
    );
    run.success();
    assert!(headings("regex {mosz} | sz o ;\nup szz", "").is_empty());
}

#[test]
fn a_warning_can_be_turned_on_again_but_must_exist() {
    let script =
        "set warning optional-repeated OFF\nset warning optional-repeated ON\nregex (a)+ ;";
    assert_eq!(headings(script, "").len(), 1);
    assert!(
        run("set warning optional-repeat OFF", "", &[])
            .stderr
            .contains("did you mean `optional-repeated`")
    );
}

#[test]
fn files_get_a_message_that_names_the_cause() {
    let symbols: String = (0..32_766).map(|number| format!("s{number}\n\n")).collect();
    for (script, data, text) in [
        ("read text absent", "", "`set quit-on-fail OFF`"),
        (
            "read text data",
            "cat\u{A0}\n",
            "data: line 1 starts or ends with a no-break space",
        ),
        (
            "read att data",
            "0 1 a <eps>\n1\n",
            "`set att-epsilon <eps>`",
        ),
        (
            "read spaced-text data\nsave stack big",
            &symbols,
            "32766 symbols",
        ),
        (
            "regex \"\u{1B}[2J\" ;\nassert up a -> b\nassert ? == \"\u{1B}[2J\" ;",
            "",
            "assertion failed",
        ),
    ] {
        let messages = run(script, data, &[]).stderr;
        assert!(
            messages.contains(text) && !messages.contains('\u{1B}'),
            "{messages}"
        );
    }
}

#[test]
fn a_wrong_first_pair_fails_though_it_looks_like_a_header() {
    let script = "regex {in}:{inn} | a:b ;\nassert pairs data";
    assert_eq!(run(script, "in,out\na,b\n", &[]).status, Some(1));
    run(script, "from,to\na,b\n", &[]).success();
}
