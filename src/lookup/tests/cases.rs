//! Ambiguity, long words, spelling and styles.

use crate::automaton::Symbols;
use crate::formats::att;
use crate::lookup::{Answers, Cut, Direction, Machine, Style};

/// Applies a word down a network given in AT&T text, with `|` for a line end.
fn apply(network: &str, style: Style, word: &str) -> Answers {
    let symbols = Symbols::new();
    let network =
        &att::read(&network.replace('|', "\n"), "-", &symbols).unwrap()[0].require_unweighted();
    Machine::new(network, &symbols, Direction::Down, style).apply(word)
}

fn down(network: &str, word: &str) -> Vec<String> {
    let answers = apply(network, Style::default(), word);
    assert_eq!(answers.cut, None);
    answers.results
}

#[test]
fn exponentially_many_paths_give_their_one_result() {
    let two_ways = "0 0 a x|0 1 a -|1 0 - x|0";
    assert_eq!(down(two_ways, &"a".repeat(200)), ["x".repeat(200)]);
}

#[test]
fn exponentially_many_dead_ends_are_not_followed() {
    let late_failure = "0 1 - -|1 1 a x|1 1 a y|1 2 b b|2 3 b b|0 4 - -|4 4 a a|4 3 b b|3";
    let word = "a".repeat(200) + "b";
    assert_eq!(down(late_failure, &word), [word]);
}

#[test]
fn exponentially_many_outputs_before_a_dead_end_change_nothing() {
    let choices = (1..60).map(|state| format!("{state} {0} - x|{state} {0} - y|", state + 1));
    let rest = "60 61 a a|61 63 c c|0 62 a long|0 62 a z|62 63 b b|63";
    assert_eq!(
        down(
            &(String::from("0 1 - -|") + &String::from_iter(choices) + rest),
            "ab"
        ),
        ["longb", "zb"]
    );
}

#[test]
fn results_of_any_length_are_whole() {
    for length in [1, 31, 32, 33, 127, 128, 129, 600] {
        let long = "é".repeat(length / 2) + &"x".repeat(length % 2);
        let network = format!("0 0 a {long}|0 1 b 1|0 1 b {long}|1");
        let expected = [long.repeat(2) + "1", long.repeat(3)];
        assert_eq!(down(&network, "aab"), expected);
    }
}

#[test]
fn a_long_word_needs_no_deep_stack() {
    assert_eq!(
        down("0 0 a b|0", &"a".repeat(200_000)),
        ["b".repeat(200_000)]
    );
}

#[test]
fn one_string_spelled_with_different_symbols_is_one_result() {
    assert_eq!(down("0 2 a xy|0 1 a x|1 2 - y|2", "a"), ["xy"]);
}

#[test]
fn cycles_that_write_nothing_or_lead_nowhere_cut_nothing() {
    assert_eq!(down("0 0 @P.F.x@ @P.F.x@|0 0 - -|0 1 a b|1", "a"), ["b"]);
    assert_eq!(
        down("0 1 - x|1 1 - x|1 2 a a|2 3 a a|0 3 a b|3", "a"),
        ["b"]
    );
}

#[test]
fn too_many_results_are_cut() {
    let tail = "x".repeat(1 << 20);
    let mut results = crate::lookup::Results::default();
    for number in 0..64 {
        assert!(
            results
                .insert(format!("{number}{tail}").as_bytes())
                .is_some()
        );
    }
    let symbols = Symbols::new();
    let network = &att::read("0 1 a x\n0 1 a y\n1", "-", &symbols).unwrap()[0].require_unweighted();
    let machine = Machine::new(network, &symbols, Direction::Down, Style::default());
    assert!(machine.search("a", &mut Default::default(), &mut results));
    assert_eq!((results.len(), results.cut()), (64, Some(Cut::TooMany)));
}

#[test]
fn the_longest_symbol_that_is_read_wins() {
    assert_eq!(down("0 2 ab 1|0 1 a 2|1 2 b 3|2", "ab"), ["1"]);
    assert_eq!(down("0 2 x ab|0 1 a 2|1 2 b 3|2", "ab"), ["23"]);
    assert_eq!(down("0 0 abc 1|0 0 a 2|0 0 b 3|0", "ababc"), ["231"]);
}

#[test]
fn a_mark_outside_the_alphabet_stays_with_its_letter() {
    let a_to_b = "0 0 a b|0 0 @_IDENTITY_SYMBOL_@ @_IDENTITY_SYMBOL_@|0";
    assert_eq!(down(a_to_b, "aa\u{301}q"), ["ba\u{301}q"]);
    for mark in "\u{300}\u{36F}\u{1AB0}\u{1DFF}\u{20D0}\u{FE2F}".chars() {
        assert_eq!(down(a_to_b, &format!("a{mark}")), [format!("a{mark}")]);
    }
    assert_eq!(down("0 1 q q|1 2 \u{301} H|2", "q\u{301}"), ["qH"]);
}

#[test]
fn either_normal_form_is_found() {
    let mixed = "0 1 \u{E9} 1|1 2 o 2|2 3 \u{308} 3|3";
    for word in [
        "\u{E9}\u{F6}",
        "e\u{301}o\u{308}",
        "\u{E9}o\u{308}",
        "e\u{301}\u{F6}",
    ] {
        assert_eq!(down(mixed, word), ["123"]);
    }
    let rule = "0 0 \u{E9} E|0 0 @_IDENTITY_SYMBOL_@ @_IDENTITY_SYMBOL_@|0";
    assert_eq!(down(rule, "the\u{301}"), ["thE"]);
    assert_eq!(
        down("0 1 \u{D55C} han|1", "\u{1112}\u{1161}\u{11AB}"),
        ["han"]
    );
}

#[test]
fn a_grammar_that_tells_normal_forms_apart_is_obeyed() {
    let both = "0 2 \u{E9} composed|0 1 e -|1 2 \u{301} decomposed|2";
    assert_eq!(down(both, "\u{E9}"), ["composed"]);
    assert_eq!(down(both, "e\u{301}"), ["decomposed"]);
}

#[test]
fn styles_are_spelled_as_in_foma() {
    let network = "0 1 a b|1 2 c c|2 3 - d|3 4 e -|4 5 @P.K.x@ @P.K.x@|5";
    let spelled = |show_flags, print_pairs, print_space| {
        apply(
            network,
            Style {
                obey_flags: true,
                show_flags,
                print_pairs,
                print_space,
            },
            "ace",
        )
        .results
        .concat()
    };
    assert_eq!(spelled(false, true, false), "<a:b>c<0:d><e:0>");
    assert_eq!(spelled(true, true, true), "<a:b> c <0:d> <e:0> @P.K.x@ ");
    assert_eq!(spelled(true, false, true), "b c d @P.K.x@ ");
    assert_eq!(spelled(false, false, true), "b c d ");
}

#[test]
fn flags_can_be_ignored() {
    let network = "0 1 @R.K.x@ @R.K.x@|1 2 a a|2";
    assert!(down(network, "a").is_empty());
    assert_eq!(
        apply(
            network,
            Style {
                obey_flags: false,
                ..Style::default()
            },
            "a"
        )
        .results,
        ["a"]
    );
}
