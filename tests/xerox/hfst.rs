//! HFST's programs, run through their links by a shell. `scripts/differential_hfst.py` compares
//! them with HFST's own.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use tempfile::TempDir;

use crate::common::sandhi;

const RULES: &str = "Alphabet a b c a:b d:0 0:e ;\nRules\n\
                     \"after c\" a:b <=> .#. c _ ;\n\"between\" 0:e <=> b _ b ;\n";

/// A folder with the links and some inputs.
struct Project(TempDir);

impl Project {
    fn new() -> Project {
        let folder = TempDir::new().unwrap();
        sandhi(folder.path(), &["links", "bin"], "").success();
        fs::write(folder.path().join("rules.twol"), RULES).unwrap();
        Project(folder)
    }

    /// Runs a command, in which `re EXPRESSION` writes a network and `words` lists one, sorted.
    fn run(&self, command: &str) -> Output {
        let helpers = "set -o pipefail; export LC_ALL=C; PATH=$PWD/bin:$PATH\n\
                       re() { printf '%s\\n' \"$1\" | hfst-regexp2fst -S \"${@:2}\"; }\n\
                       words() { hfst-fst2strings \"$@\" | sort; }\n";
        let mut shell = Command::new("bash");
        shell.args(["-ec", &format!("{helpers}{command}")]);
        shell.current_dir(self.0.path()).output().unwrap()
    }

    /// Each command must succeed and print these lines, which are given with `|` between them.
    #[track_caller]
    fn prints(&self, cases: &[(&str, &str)]) {
        for (command, expected) in cases {
            let output = self.run(command);
            let (stdout, stderr) = (
                String::from_utf8_lossy(&output.stdout),
                String::from_utf8_lossy(&output.stderr),
            );
            assert!(output.status.success(), "{command}\n{stderr}");
            assert_eq!(
                stdout.lines().collect::<Vec<_>>().join("|"),
                *expected,
                "{command}\n{stderr}"
            );
        }
    }

    /// Each command must exit with 1 and say this.
    #[track_caller]
    fn refuses(&self, cases: &[(&str, &str)]) {
        for (command, expected) in cases {
            let output = self.run(command);
            let stderr = String::from_utf8_lossy(&output.stderr);
            assert_eq!(output.status.code(), Some(1), "{command}\n{stderr}");
            assert!(stderr.contains(expected), "{command}\n{stderr}");
        }
    }
}

#[test]
fn lexicons_are_read_as_hfst_reads_them() {
    let lexc = |entries: &str, options: &str| {
        let text = format!("Multichar_Symbols @P.F.v@\nLEXICON Root\n{entries}");
        format!("echo '{text}' | hfst-lexc {options} | words -w -e 0 -X print-pairs -X print-flags")
    };
    let project = Project::new();
    project.prints(&[
        (
            &lexc("po :mu # ; a: b # ; po Nowhere ;", ""),
            "a:b\t0|p:mo:u\t0",
        ),
        (
            &lexc("po:Next ;\nLEXICON Next\n>@0@@ZERO@ # ;", ""),
            "p:0o:0>0\t0",
        ),
        (&lexc("a # \"weight: 2\" ;\nEND\nb # ;", ""), "a\t2"),
        (&lexc("a # \"weight: 2\" ;", "--format=foma"), "a\t0"),
        (&lexc("0cd:ce0d # ;", "-A"), "0:c0:ec:0d\t0"),
        (
            &lexc("a B ;\nLEXICON B\n# ;", "-F"),
            "@P.LEXNAME.Root@a@P.LEXNAME.B@\t0",
        ),
        // Only sandhi warns of the undeclared tag, so that must not stop a build.
        (&lexc("a+Noun:a # ;", "--Werror -A"), "a+:0N:0o:0u:0n:0\t0"),
        (&lexc("a # ; b Nowhere ;", "-Wall"), "a\t0"),
        (
            &lexc("a # ; b Nowhere ;", "-Wall -Werror -Wno-missing-lexicons"),
            "a\t0",
        ),
        (&lexc("a@P.F.v@:@P.F.v@ # ;", "-W -A"), "a:0@P.F.v@\t0"),
    ]);
    project.refuses(&[
        (&lexc("a b # ;", ""), "<stdin>:3:1"),
        (
            &lexc("a # ; b Nowhere ;", "--Werror"),
            "no `LEXICON Nowhere`",
        ),
        (&lexc("a # ;\nLEXICON Idle\n# ;", "-W"), "`LEXICON Idle`"),
        (
            &lexc("a # ;\nLEXICON Root\n# ;", "-Wall -Werror"),
            "defined again",
        ),
        (&lexc("a B ;\nLexicon B\n# ;", "--Werror"), "`LEXICON`"),
        (&lexc("a@P.F.v@:@P.F.v@ # ;", "--Werror"), "`@P.F.v@`"),
        (&lexc("a # ;", "-Wfancy"), "`-Wfancy`"),
    ]);
}

#[test]
fn expressions_and_scripts_are_read_as_hfst_reads_them() {
    let xfst = |script: &str| format!("printf '%s\\n' {script} | hfst-xfst -p -q");
    Project::new().prints(&[
        (
            "re 'p ε Σ × a#b' | words -X print-pairs -X print-space",
            "p ε Σ × a#b",
        ),
        (r#"re '"\t" "\\"' | words"#, "\t\\"),
        ("re '[a??] & {abc}' | words", "abc"),
        (
            r#"re '[? ?] & [a %@P.F.v%@ | a b]' | words -X print-flags"#,
            "ab",
        ),
        (
            r#"re '~[a "@P.F.v@"] & ["@P.F.v@" | b]' | words -X print-flags"#,
            "b",
        ),
        ("re '[a => b _] & [a | b a]' | words", "ba"),
        ("re '{pm} .o. 0 -> u || p _ m' | words", "pm:pum"),
        ("re 'a ; ! one\nb' | words", "a|b"),
        (
            "printf 'a\\n\\n! c\\nb ! x\\n' | hfst-regexp2fst -j | hfst-head | words",
            "a|b",
        ),
        (r#"re '"@P.F.v@" .o. ?' | words -X print-flags"#, ""),
        (
            r#"re '"@P.F.v@" .o. ?' -x ON | words -X print-flags"#,
            "@P.F.v@",
        ),
        (
            &xfst("'regex b;' 'regex a;' 'regex a|b;' 'minus net' 'print words'"),
            "b",
        ),
        (
            &xfst("'regex a:b;' 'apply down' a '<ctrl-d>' 'echo end'"),
            "b|end",
        ),
        (&xfst("'regex a|?;' 'sigma net' 'print words'"), "a"),
        (
            &xfst("'define X x;' 'regex a -> b || V _;' 'substitute defined X for V' 'down xa'"),
            "xb",
        ),
        (
            &xfst("'define X x;' 'regex V:y;' 'substitute defined X for V' 'down V'"),
            "y",
        ),
        (
            "printf 'a b\\n0\\n' > f; hfst-xfst -q -e 'regex @stxt\"f\";' -E 'save out'; words out",
            "0|ab",
        ),
        (
            "hfst-xfst -q -f foma -e 'regex a::1;' -E 'save stack f'; hfst-fst2txt f",
            "0\t1\ta\ta|1",
        ),
    ]);
}

#[test]
fn two_level_rules_stay_apart_and_pass_over_flags() {
    let project = Project::new();
    let apply = "hfst-compose-intersect -2 rules";
    project.prints(&[
        ("hfst-twolc rules.twol -o rules; hfst-name -p rules", "\"\"after c\"\"|---|\"\"between\"\""),
        (&format!("re '{{ca}} | {{aca}} | {{bb}} | d z' | {apply} | words"), "aca|bb:beb|ca:cb|dz:z"),
        (&format!(r#"re 'c "@P.F.v@" a::2' | {apply} | words -w"#), "ca:cb\t2"),
        (&format!("re '{{cb}}' | {apply} -I | words -n 1"), "ca:cb"),
        (
            "hfst-split rules -p r; cat r1.hfst r2.hfst | hfst-reverse > back\n\
             re '{ca}' | hfst-reverse | hfst-compose-intersect -2 back | hfst-reverse | words",
            "ca:cb",
        ),
        ("re '[a:b::1|?]* ; [a:b::2|z]*' > w; re '{az}' | hfst-compose-intersect -2 w | words -w", "az:bz\t3"),
        // Determinizing this reverse would take 2^30 states.
        (
            "re '[a|b]^30 a:c [a|b]*' | hfst-reverse > back\n\
             re 'a b^30' | hfst-compose-intersect -2 back | words | tr -d b",
            "a:c",
        ),
        ("echo 'c a:b z' | hfst-pair-test rules", "Test passed."),
        ("printf '!!€ b0b\\n!!€ beb\\n!!$ ca\\n!!$ ca\\n' | hfst-pair-test -X rules", "Test passed."),
        (
            "echo 'c a' | hfst-pair-test rules || echo $?",
            "Rule \"after c\" fails:|#:0 c HERE ---> a #:0 ||FAIL: c a REJECTED||Test failed.|1",
        ),
        ("echo 'c a:b' | hfst-pair-test -N rules || echo $?", "FAIL: c a:b PASSED||Test failed.|1"),
    ]);
}

#[test]
fn operations_work_on_each_network_of_a_stream() {
    Project::new().prints(&[
        ("re 'a;b' > two; re x | hfst-concatenate two - | hfst-fst2strings -S", "ax|--|bx"),
        ("re 'a;b;c' > three; hfst-tail -n 2 three | hfst-head -n -1 | words", "b"),
        ("re 'a|b' | hfst-subtract -2 <(re b) | hfst-union -2 <(re c) | words", "a|c"),
        ("re 'a:b c' | hfst-invert | hfst-project -p input | hfst-repeat -f 1 -t 2 | words", "bc|bcbc"),
        (r#"re 'a "@P.F.v@" b' | hfst-compose -F -2 <(re 'b -> c || a _') | words"#, "ab:ac"),
        (r#"re 'a "@P.F.v@"' > f; hfst-compose -F f f | words -X print-flags | head -1"#, "a@P.F_1.v@@P.F_2.v@"),
        (r#"re 'a "@P.F.v@"' | hfst-compose -q -2 <(re '?*') | words"#, ""),
        ("re 'a a:b' | hfst-substitute -f a:b -T <(re 'x::1') | words -w", "ax\t1"),
        ("printf 'a\\tb\\nb\\tc\\n' > t; re '{ab}' > f; hfst-substitute -F t f | words; hfst-substitute -RF t f | words", "bc|cc"),
        ("re 'a b:c' | hfst-reweight -S c -a -2 -A | hfst-reweight -e -a 0.5 | words -w", "ab:ac\t-1.5"),
        ("printf 'a\\t+2\\n# x\\na\\t3\\n' > t; re a | hfst-reweight --arcs-only -T t | words -w", "a\t6"),
        ("re 'a::1' | hfst-push-weights -p final | hfst-fst2txt", "0\t1\ta\ta\t0.000000|1\t1.000000"),
        ("re '[a|b] - b' | hfst-prune-alphabet | hfst-summarize -v | grep -A1 '^sigma set' | tail -1", "@_EPSILON_SYMBOL_@, @_IDENTITY_SYMBOL_@, @_UNKNOWN_SYMBOL_@, a"),
        ("re 'a::1' > f; hfst-compare -q f f; re a | hfst-compare -q f - || echo $?", "1"),
        ("printf 'ab:c\\t1\\na\\\\:\\t3\\n' | hfst-strings2fst -j --norm | words -w", "a:\t0.75|ab:c\t0.25"),
        ("echo '<err>:0' | hfst-strings2fst -e 0 -S | hfst-fst2txt -D", "0\t1\t<err>\t@0@|1"),
        ("re 'a b* | [c d]+' | words -c 1", "a|ab|cd|cdcd"),
        ("re '[a|b|c]*' | words -l 2 -p a -U c", "a|aa|ab"),
        ("re 'a::2 | b::1 | c::5' > f; words -N 1 f; words -b 1 f; words -r 9 f", "b|a|b|a|b|c"),
        ("hfst-info --atleast-version=3.16.0; hfst-info | grep -c sandhi; hfst-lexc -V | grep -c 'sandhi.*3.16'", "1|1"),
    ]);
}

#[test]
fn every_format_is_looked_up_alike() {
    let project = Project::new();
    project.prints(&[
        (r#"re '[p:m u]::1.5 | p:n u | k "@R.F@"' -o f; hfst-fst2fst -w f -o w; hfst-fst2fst -O f -o u"#, ""),
        ("printf 'pu\\nk\\n' | hfst-lookup w", "pu\tnu\t0.000000|pu\tmu\t1.500000||k\tk+?\tinf|"),
        ("printf 'pu\\nk\\n' | hfst-optimized-lookup -w w", "pu\tnu\t0|pu\tmu\t1.5||k\tk\t+?|"),
        ("echo pu | hfst-optimized-lookup -w u | sort", "|pu\tmu|pu\tnu"),
        ("echo pu | hfst-lookup -b 1 f; echo mu | hfst-flookup w", "pu\tnu\t0.000000||mu\tpu\t1.500000|"),
        ("re 'q 0:a*' -o c; echo q | hfst-lookup -c 1 c", "q\tq\t0.000000|q\tqa\t0.000000|q\t[...cyclic...]|"),
    ]);
    let folder: &Path = project.0.path();
    assert_eq!(
        sandhi(folder, &["lookup", "-i", "w"], "pu\n").success(),
        "pu\tnu\npu\tmu\n\n"
    );
    assert_eq!(
        sandhi(folder, &["-q"], "load stack u\nup mu\n").success(),
        "pu\n"
    );
}

#[test]
fn what_cannot_be_done_is_named_and_leaves_the_output_alone() {
    let project = Project::new();
    project.prints(&[("re a -o f; hfst-fst2fst -w f -o w; echo earlier > out", "")]);
    project.refuses(&[
        ("hfst-fst2fst --sfst f -o out", "`--sfst`"),
        (
            "hfst-fst2fst -f openfst-log f -o out",
            "--format=openfst-log",
        ),
        ("hfst-lookup -O cg f", "--output-format=cg"),
        ("hfst-invert f w -o out", "one input too many"),
        ("hfst-union -o out", "only one of the inputs"),
        (
            "re 'a;b' | hfst-union f - -o out",
            "1 network and the second has 2",
        ),
        ("hfst-invert rules.twol -o out", "cannot read `rules.twol`"),
        ("head -c -5 w | hfst-invert -o out", "cut short"),
        (": | hfst-minimize -o out", "empty"),
        ("re '[a' -o out", "<stdin>:1:"),
        ("echo a:b:c | hfst-strings2fst -o out", "<stdin>:1: a colon"),
        (
            r"printf 'a\tb\t\n\t\na\tb\tc' > t; hfst-substitute -F t f -o out",
            "t:3: expected two columns",
        ),
        ("hfst-reweight -F log f -o out", "not usable"),
        ("re 'a*' | hfst-fst2strings -o out", "infinitely many"),
        ("hfst-info -a 3.17", "3.16.0"),
    ]);
    project.prints(&[("cat out", "earlier")]);
}
