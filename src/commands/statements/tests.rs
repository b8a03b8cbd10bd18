//! Formulas of first-order logic, against their truth in each short word.

use std::io::{self, Write};
use std::ops::Range;

use fastrand::Rng;

use crate::automaton::{Network, Symbol};
use crate::commands::LANGUAGE;
use crate::eval::{Assertion, Session, Sink};
use crate::syntax::{Diagnostic, Sources};

struct Silence(io::Sink);

impl Sink for Silence {
    fn results(&mut self) -> &mut dyn Write {
        &mut self.0
    }

    fn status(&mut self, _: &str) -> io::Result<()> {
        Ok(())
    }

    fn diagnostic(&mut self, _: &Diagnostic, _: &Sources) {}

    fn assertion(&mut self, _: &Assertion, _: &Sources) {}
}

/// Whether a formula holds in a word, given the substring of each variable in scope.
type Truth = Box<dyn Fn(&str, &[Range<usize>]) -> bool>;

const VARIABLES: [&str; 2] = ["x", "y"];
const LANGUAGES: [(&str, &[&str]); 4] = [
    ("a", &["a"]),
    ("[b | 0]", &["b", ""]),
    ("a b", &["ab"]),
    ("[a | b a]", &["a", "ba"]),
];

fn predicate(rng: &mut Rng, bound: usize) -> (String, Truth) {
    let (i, j) = (rng.usize(..bound), rng.usize(..bound));
    let (x, y) = (VARIABLES[i], VARIABLES[j]);
    let (language, words) = LANGUAGES[rng.usize(..LANGUAGES.len())];
    match rng.u8(..9) {
        0 => (format!("{x} = {y}"), Box::new(move |_, at| at[i] == at[j])),
        1 => (
            format!("{x} ≺ {y}"),
            Box::new(move |_, at| at[i].start < at[j].start),
        ),
        2 => (
            format!("{x} ≥ {y}"),
            Box::new(move |_, at| at[i].start >= at[j].start),
        ),
        3 => (
            format!("S({x}, {y})"),
            Box::new(move |_, at| at[i].end == at[j].start),
        ),
        4 => (
            format!("S({language}, {x})"),
            Box::new(move |word, at| words.iter().any(|end| word[..at[i].start].ends_with(end))),
        ),
        5 => (
            format!("S({x}, {language}, {y})"),
            Box::new(move |word, at| {
                word.get(at[i].end..at[j].start)
                    .is_some_and(|gap| words.contains(&gap))
            }),
        ),
        6 => (
            format!("S({x}, {language} .#.)"),
            Box::new(move |word, at| words.contains(&&word[at[i].end..])),
        ),
        _ => (
            format!("{x} ∈ {language}"),
            Box::new(move |word, at| words.contains(&&word[at[i].clone()])),
        ),
    }
}

fn quantified(rng: &mut Rng, bound: usize, depth: usize) -> (String, Truth) {
    let (body, holds) = formula(rng, bound + 1, depth);
    let for_all = rng.bool();
    let truth = move |word: &str, at: &[Range<usize>]| {
        let substrings = (0..=word.len()).flat_map(|end| (0..=end).map(move |start| start..end));
        let mut outcomes = substrings.map(|substring| holds(word, &[at, &[substring]].concat()));
        if for_all {
            outcomes.all(|holds| holds)
        } else {
            outcomes.any(|holds| holds)
        }
    };
    (
        format!(
            "({}{})({body})",
            if for_all { '∀' } else { '∃' },
            VARIABLES[bound]
        ),
        Box::new(truth),
    )
}

fn formula(rng: &mut Rng, bound: usize, depth: usize) -> (String, Truth) {
    if depth == 0 {
        return predicate(rng, bound);
    }
    if bound < VARIABLES.len() && rng.bool() {
        return quantified(rng, bound, depth);
    }
    let ((left, first), (right, second)) = (
        formula(rng, bound, depth - 1),
        formula(rng, bound, depth - 1),
    );
    let (connective, combine): (&str, fn(bool, bool) -> bool) = match rng.u8(..4) {
        0 => ("∧", |p, q| p && q),
        1 => ("∧ ¬", |p, q| p && !q),
        2 => ("→", |p, q| !p || q),
        _ => ("↔", |p, q| p == q),
    };
    (
        format!("({left}) {connective}({right})"),
        Box::new(move |word, at| combine(first(word, at), second(word, at))),
    )
}

#[test]
fn a_formula_is_the_language_of_the_words_in_which_it_is_true() {
    let words = [
        "", "a", "b", "c", "aa", "ab", "ba", "bb", "ac", "cb", "aba", "bab", "abc", "baa",
    ];
    let mut session = Session::new(&LANGUAGE, Box::new(Silence(io::sink())));
    for seed in 0..80 {
        let (text, holds) = quantified(&mut Rng::with_seed(seed), 0, 1 + seed as usize % 2);
        let network = session.evaluate_text("formula", &text).unwrap().build();
        for word in words {
            let symbols: Vec<Symbol> = word
                .chars()
                .map(|letter| session.symbols.intern(&letter.to_string()))
                .collect();
            let is_accepted = !network.intersect(&Network::string(symbols)).is_empty();
            assert_eq!(is_accepted, holds(word, &[]), "{text} in {word:?}");
        }
    }
}
