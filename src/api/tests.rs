//! What the doctests and the Python tests leave out.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;

use super::*;

/// Determinizing this takes 2³¹ states, so it runs until something stops it.
const ENDLESS: &str = "[a | b]* a [a | b]^30";

fn words(network: &Network) -> Vec<String> {
    network.upper_words().unwrap().map(Result::unwrap).collect()
}

#[test]
fn values_can_cross_threads_and_unwinding() {
    fn is_shareable<T: Send + Sync + UnwindSafe + RefUnwindSafe>() {}
    fn is_send<T: Send>() {}
    is_shareable::<(Transducer, Answers, Error, Network, Lookup, Canceller)>();
    is_send::<(Engine, Listing<String>)>();
}

#[test]
fn cancelling_one_engine_leaves_another_running() {
    std::thread::scope(|scope| {
        let running = [Engine::new(), Engine::new()].map(|mut engine| {
            let canceller = engine.canceller();
            let work = move || (engine.regex(ENDLESS).unwrap_err(), engine);
            (canceller, scope.spawn(work))
        });
        for (canceller, worker) in running {
            assert!(!worker.is_finished());
            while !canceller.cancel() {
                std::thread::yield_now();
            }
            let (error, mut engine) = worker.join().unwrap();
            assert_eq!(error.code(), "interrupted");
            assert_eq!(words(&engine.regex("a | b").unwrap()), ["a", "b"]);
        }
    });
}

#[test]
fn a_limit_stops_one_engine_and_the_operators_of_its_networks() {
    let memory = Options::new().max_memory(8 << 20);
    let time = Options::new().time_limit(Duration::from_millis(500));
    for options in [memory, time] {
        let (mut limited, mut other) = (Engine::with_options(options), Engine::new());
        assert_eq!(limited.regex(ENDLESS).unwrap_err().code(), "limit");
        let prefix = limited.regex("[a | b]*").unwrap();
        let error = prefix
            .concat(&other.regex("a [a | b]^30").unwrap())
            .unwrap_err();
        assert_eq!((error.code(), error.place()), ("limit", None));
        assert_eq!(words(&limited.regex("a").unwrap()), ["a"]);
        let large = other.regex("[a | b]* a [a | b]^12").unwrap();
        assert_eq!(large.state_count().unwrap(), 1 << 13);
    }
}

#[test]
fn networks_of_two_engines_combine_by_the_names_of_their_symbols() {
    let (mut one, mut other) = (Engine::new(), Engine::new());
    let lexicon = one.regex(r#"a "+Pl" z | [b]::2"#).unwrap();
    let rule = other.regex(r#""+Pl" -> s || \b _"#).unwrap();
    let grammar = lexicon.compose(&rule).unwrap();
    assert!(
        grammar
            .equivalent(&other.regex(r#"a "+Pl":s z | [b]::2"#).unwrap())
            .unwrap()
    );
    other.define("Lexicon", &lexicon).unwrap();
    assert_eq!(words(&other.regex("Lexicon c").unwrap()), ["a+Plzc", "bc"]);
}

#[test]
fn a_limit_in_a_value_of_another_session_points_at_no_text_of_that_one() {
    let mut first = Engine::with_options(Options::new().max_memory(8 << 20));
    first.run(r"define Count(X) [X^50]* / \X ;").unwrap();
    first
        .run("define Late [Count(a) .o. Count(b) .o. Count(c) .o. Count(d)].l ;")
        .unwrap();
    let late = first.definition("Late").unwrap();
    assert!(!late.is_built());
    let error = first.fresh().define("Imported", &late).unwrap_err();
    assert_eq!((error.code(), error.place()), ("limit", None));
}

#[test]
fn a_failed_script_gives_every_error_and_what_it_printed() {
    let script = "regex a ;\nup a\nassert down a -> b\nassert down b -> b";
    let error = Engine::new().run(script).unwrap_err();
    let lines = error
        .diagnostics()
        .iter()
        .map(|one| one.place.as_ref().unwrap().line);
    assert_eq!(lines.collect::<Vec<_>>(), [3, 4]);
    assert_eq!(
        (error.code(), &*error.report().output),
        ("assertion", "a\n")
    );
}

#[test]
fn a_very_long_cascade_stays_right() {
    let mut engine = Engine::new();
    let script = format!(
        "define Swap a -> b, b -> a ;\n{}",
        "define Swap Swap .o. Swap ;\n".repeat(11)
    );
    engine.run(&script).unwrap();
    let swap = engine.definition("Swap").unwrap();
    let grammar = engine.words(["abc"]).unwrap().compose(&swap).unwrap();
    assert_eq!(grammar.down("abc").unwrap().results, ["abc"]);
}
