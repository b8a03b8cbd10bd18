//! Deferring, reordering and threads must never show in a result.

pub mod common;

use std::fmt::Write;

use common::Run;

fn run(options: &[&str], script: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("script.fom"), script).unwrap();
    common::sandhi(
        folder.path(),
        &[options, &["-f", "script.fom"]].concat(),
        "",
    )
}

/// A lexicon between named cascades, which several results share.
fn random_grammar(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut letter = || random.char('a'..='h');
    let words: Vec<String> = (0..600)
        .map(|index| {
            format!(
                "{{{}}}",
                (0..2 + index % 5).map(|_| letter()).collect::<String>()
            )
        })
        .collect();
    let mut script = format!(
        "define Lexicon [{}] (\"@P.N.pl@\" \"+Pl\":s) ;\n",
        words.join("|")
    );
    for name in ["Early", "Middle", "Late"] {
        let rules: Vec<String> = (0..6)
            .map(|kind| {
                let change = match kind % 3 {
                    0 => format!("{} -> {}", letter(), letter()),
                    1 => format!("{} (->) 0", letter()),
                    _ => format!("[..] -> {}", letter()),
                };
                format!("[{change} || {} _ {} {}]", letter(), letter(), letter())
            })
            .collect();
        writeln!(script, "define {name} {} ;", rules.join(" .o. ")).unwrap();
    }
    if seed.is_multiple_of(2) {
        script += "set flag-is-epsilon ON\n";
    }
    script
        + "define Core Early .o. Lexicon .o. Middle ;\n\
           define Plain Core .o. Late ;\n\
           define Voiced Core .o. [a -> b || _ .#.] ;\n\
           regex Plain | Voiced ;\n\
           write att\n"
}

#[test]
fn results_do_not_depend_on_deferring_or_threads() {
    for seed in 0..4 {
        let script = random_grammar(seed);
        assert!(run(&[], &script).success().contains("deferred (cascade of"));
        let eager = run(
            &["-q", "--threads", "1"],
            &format!("set defer OFF\n{script}"),
        )
        .success();
        let arcs = |output: &str| -> Vec<String> {
            output
                .lines()
                .filter(|line| line.contains('\t'))
                .map(String::from)
                .collect()
        };
        assert!(arcs(&eager).len() > 500, "seed {seed}: {eager}");
        for threads in ["1", "4"] {
            assert_eq!(
                arcs(&run(&["-q", "--threads", threads], &script).success()),
                arcs(&eager),
                "seed {seed}"
            );
        }
    }
}

/// Built alone, this must remember any subset of 28 symbols.
fn explosive_cascade() -> String {
    let filters: Vec<String> = (0..28)
        .map(|number| format!("~[?* y{number} ?* z{number} ?*]"))
        .collect();
    format!("define Filters {} ;\n", filters.join(" .o. "))
}

#[test]
fn a_cascade_is_only_built_with_its_lexicon() {
    let script = explosive_cascade()
        + "regex [{ab} | y1 z1] .o. Filters ;\nassert down ab -> ab\nassert down y1z1 -> ???\n";
    assert!(
        run(&["--max-memory", "200M"], &script)
            .success()
            .contains("defined Filters: deferred (cascade of 28).")
    );
}

#[test]
fn a_limit_in_deferred_work_names_the_definition() {
    let outcome = run(
        &["--max-memory", "40M"],
        &(explosive_cascade() + "regex Filters.i | a ;\n"),
    );
    assert_eq!(outcome.status, Some(1));
    assert!(
        outcome.stderr.contains("Filters") && outcome.stderr.contains("--max-memory"),
        "{}",
        outcome.stderr
    );
}

#[test]
fn deep_and_doubling_graphs_build() {
    let deep =
        explosive_cascade() + "define X {ab} .o. Filters ;\n" + &"define X X.i ;\n".repeat(20_000);
    run(&["-q"], &(deep + "assert X == {ab} ;\n")).success();
    let doubling = "define X ~$[a ?^7 b] ;\n".to_owned() + &"define X X .o. X ;\n".repeat(14);
    run(
        &["-q"],
        &(doubling + "regex {ab} .o. X ;\nassert down ab -> ab\n"),
    )
    .success();
}

#[test]
fn a_cascade_can_be_doubled_again_and_again() {
    let script = format!(
        "define X a -> b ;\n{}regex X ;\nassert down ca -> cb\ntrace down ca\n",
        "define X X .o. X ;\n".repeat(32)
    );
    assert!(
        run(&["--max-memory", "200M"], &script)
            .success()
            .contains("cb")
    );
}

#[test]
fn stages_that_compose_net_let_go_of_are_still_traced() {
    let step = |number| {
        format!(
            "regex x{number} -> x{} ;\nturn stack\ncompose net\n",
            number + 1
        )
    };
    let script = format!(
        "regex x0 ;\n{}trace down x0\n",
        (0..6).map(step).collect::<String>()
    );
    let trace = run(&["-q"], &script).success();
    assert!(
        (0..=6).all(|number| trace.contains(&format!("x{number}"))),
        "{trace}"
    );
}
