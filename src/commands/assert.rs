//! Assertions. One that fails is reported, and the script goes on.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use smallvec::SmallVec;
use unicode_normalization::UnicodeNormalization;

use crate::automaton::analysis::{self, Comparison, Operand};
use crate::automaton::limits;
use crate::automaton::weighted::{self, AnyNetwork, Weight};
use crate::commands::phonology;
use crate::eval::{Command, Help, Result, Session, reading};
use crate::formats::table::Pairs;
use crate::lookup::{Answers, Direction};
use crate::plan::Plan;
use crate::syntax::script::{Claim, Expr};
use crate::syntax::statement::Parameter::{Body, Input, Keyword, One, Results};
use crate::syntax::statement::{Arguments, Content, Form, Kind};
use crate::syntax::{Code, Diagnostic, Word, cannot_read, counted};

/// How many results, and how many wrong rows, a failure lists.
const SHOWN: usize = 10;
const NO_RESULT: &str = "???";

/// The assertions.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["assert"],
        parameters: &[Body(Form::Claim)],
        help: Help {
            usage: "assert EXPRESSION [== EXPRESSION] ;",
            summary: "Checks that an expression is true, or that two are the same language or relation.",
            example: "assert a a* == a+ ;\nassert isfunctional(a -> b) ;",
        },
        run: claim,
    },
    Command {
        spellings: &["assert down"],
        parameters: &[One(Kind::Word), Keyword("->"), Results],
        help: Help {
            usage: "assert down WORD -> RESULT...",
            summary: "Checks that the top network maps a word down to exactly these results; `???` stands for none. `RESULT::2.5` checks a weight too.",
            example: "regex a (->) b ;\nassert down ca -> ca cb",
        },
        run: |session, arguments| lookup(session, arguments, Direction::Down),
    },
    Command {
        spellings: &["assert up"],
        parameters: &[One(Kind::Word), Keyword("->"), Results],
        help: Help {
            usage: "assert up WORD -> RESULT...",
            summary: "Checks that the top network maps a word up to exactly these results; `???` stands for none. `RESULT::2.5` checks a weight too.",
            example: "regex a -> b ;\nassert up b -> a b\nassert up a -> ???",
        },
        run: |session, arguments| lookup(session, arguments, Direction::Up),
    },
    Command {
        spellings: &["assert parse"],
        parameters: &[One(Kind::Word), Keyword("->"), Results],
        help: Help {
            usage: "assert parse WORD -> RESULT...",
            summary: "Checks that `parse` gives exactly these results; `???` stands for none.",
            example: "rule Devoice: d -> t / _ .#. ;\nregex {bad} .o. Devoice ;\nassert parse bat -> bad",
        },
        run: parse,
    },
    Command {
        spellings: &["assert pairs"],
        parameters: &[Input(Content::Data)],
        help: Help {
            usage: "assert pairs FILE",
            summary: "Checks the (upper, lower) rows of a CSV or TSV file: each upper word must map down to exactly its lower ones.",
            example: "regex {cats}:{cat} ;\nprint pairs > pairs.tsv\nassert pairs pairs.tsv",
        },
        run: pairs,
    },
];

fn failure(what: &str) -> Diagnostic {
    Diagnostic::error(Code::Assertion, format!("assertion failed: {what}"))
}

/// `assert EXPR ;` and `assert EXPR == EXPR ;`
fn claim(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let outcome = match arguments.claim() {
        Claim::True(expr) => truth(session, expr)?,
        Claim::Equal(left, right) => equality(session, left, right)?,
    };
    session.conclude(arguments.span, outcome);
    Ok(())
}

fn truth(session: &mut Session, expr: &Expr) -> Result<Option<Diagnostic>> {
    let value = session.evaluate_with_reason(expr)?;
    Ok(match value.as_truth() {
        Some(true) => None,
        Some(false) => Some(value.reason.into_iter().fold(failure("expected true, found false"), Diagnostic::note)),
        None => Some(
            failure("expected true, found a network that is no truth value")
                .note("true is the language of the empty string; compare networks with `==`, or test one with `not(empty(...))`"),
        ),
    })
}

fn equality(session: &mut Session, left: &Expr, right: &Expr) -> Result<Option<Diagnostic>> {
    let sides = Plan::build_all_any(&[session.evaluate(left)?, session.evaluate(right)?]);
    Ok(match analysis::equal(&sides[0].unweighted(), &sides[1].unweighted(), &session.symbols) {
        Comparison::Holds => different_weights(session, &sides[0], &sides[1]),
        Comparison::Fails(example) => {
            let (has, lacks) = if example.only_in == Operand::First { ("left", "right") } else { ("right", "left") };
            let pair = example.pair.describe(&session.symbols);
            Some(failure("the two sides differ").note(format!("the {has} side has {pair}, and the {lacks} side does not")))
        }
        Comparison::Undecided => Some(failure("it is undecided whether the two sides are equal").note(
            "their paths differ, but no counterexample was found; `==` is exact for languages, functions and same-length relations",
        )),
    })
}

/// The failure of `==` between sides that have the same pairs, if it fails.
fn different_weights(
    session: &Session,
    left: &AnyNetwork,
    right: &AnyNetwork,
) -> Option<Diagnostic> {
    if !left.is_weighted() && !right.is_weighted() {
        return None;
    }
    match left.to_weighted().compare_relations(&right.to_weighted()) {
        weighted::Comparison::Same => None,
        weighted::Comparison::Different(witness) => Some(
            failure("the weights of the two sides differ")
                .note(witness.describe(["the left side", "the right"], &session.symbols)),
        ),
        weighted::Comparison::Undecided => Some(failure("it is undecided whether the two sides have equal weights").note(
            "no difference was found; `==` is exact for finite relations, and for networks that are aligned alike and can be determinized",
        )),
    }
}

/// `assert down` and `assert up`
fn lookup(session: &mut Session, arguments: &Arguments, direction: Direction) -> Result<()> {
    let (word, expected) = expectation(arguments);
    let answers = session.answers(direction, &word.text)?;
    let (expected, weights): (Vec<_>, Vec<_>) = expected
        .iter()
        .map(|result| split_weight(result, &answers))
        .unzip();
    let wrong_weight = |(result, written): (&&str, Option<&str>)| {
        let composed = |word: &str| word.nfc().collect::<String>();
        let number = answers
            .results
            .iter()
            .position(|found| composed(found) == composed(result))?;
        let (written, actual) = (written?, answers.weights[number]);
        // A weight is compared to as many decimal places as are written.
        let places = written.split_once('.').map(|(_, fraction)| fraction.len());
        let agrees = actual.spelled(places).parse::<Weight>() == written.parse();
        (!agrees).then(|| {
            let failure = failure(&format!(
                "wrong weight for {} -> {}",
                quoted(&word.text),
                quoted(result)
            ));
            failure
                .note(format!("expected: {written}"))
                .note(format!("actual:   {actual}"))
        })
    };
    let outcome = wrong_results(word, &expected, &answers)
        .or_else(|| expected.iter().zip(weights).find_map(wrong_weight));
    session.conclude(arguments.span, outcome);
    Ok(())
}

/// The result and the weight of `result::weight`, unless that whole text is itself a result.
fn split_weight<'a>(expected: &'a str, answers: &Answers) -> (&'a str, Option<&'a str>) {
    let is_result = || answers.results.iter().any(|result| result == expected);
    match expected.rsplit_once("::") {
        Some((result, weight)) if weight.parse::<Weight>().is_ok() && !is_result() => {
            (result, Some(weight))
        }
        _ => (expected, None),
    }
}

/// `assert parse`
fn parse(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let (word, expected) = expectation(arguments);
    let answers = Answers {
        results: phonology::analyses(session, &word.text)?,
        weights: Vec::new(),
        cut: None,
    };
    session.conclude(arguments.span, wrong_results(word, &expected, &answers));
    Ok(())
}

/// The two sides of `WORD -> RESULT...`.
fn expectation(arguments: &Arguments) -> (&Word, Vec<&str>) {
    let results = arguments
        .all(Kind::Result)
        .filter(|result| result.is_quoted || result.word.text != NO_RESULT);
    (
        arguments.one(Kind::Word),
        results.map(|result| &*result.word.text).collect(),
    )
}

fn wrong_results(word: &Word, expected: &[&str], answers: &Answers) -> Option<Diagnostic> {
    let (expected, actual) = mismatch(expected, answers)?;
    let failure = failure(&format!("wrong results for {}", quoted(&word.text)));
    Some(
        failure
            .note(format!("expected: {expected}"))
            .note(format!("actual:   {actual}")),
    )
}

/// The expected and the actual results as text, unless they are the same set.
fn mismatch(expected: &[impl AsRef<str>], answers: &Answers) -> Option<(String, String)> {
    let expected: BTreeSet<&str> = expected.iter().map(AsRef::as_ref).collect();
    let actual: BTreeSet<&str> = answers.results.iter().map(String::as_str).collect();
    // Lookup takes a word in either normal form, so a table may be in either too.
    let composed = |words: &BTreeSet<&str>| {
        words
            .iter()
            .map(|word| word.nfc().collect())
            .collect::<BTreeSet<String>>()
    };
    if answers.cut.is_none() && (expected == actual || composed(&expected) == composed(&actual)) {
        return None;
    }
    let more = answers
        .cut
        .map(|cut| format!(" ({cut})"))
        .unwrap_or_default();
    Some((
        listed(&expected, &actual),
        listed(&actual, &expected) + &more,
    ))
}

/// Lists `words`; if they are many, those that `others` lacks come first.
fn listed(words: &BTreeSet<&str>, others: &BTreeSet<&str>) -> String {
    if words.is_empty() {
        return NO_RESULT.to_owned();
    }
    let mut shown: Vec<&str> = words.iter().copied().collect();
    if shown.len() <= SHOWN {
        return shown.into_iter().map(quoted).collect::<Vec<_>>().join(" ");
    }
    shown.sort_by_key(|word| (others.contains(word), word.len()));
    let first: Vec<String> = shown[..SHOWN].iter().copied().map(quoted).collect();
    format!("{} and {} more", first.join(" "), shown.len() - SHOWN)
}

/// A word as an assertion would have to write it.
fn quoted(word: &str) -> String {
    if word.is_empty() || word == NO_RESULT || word.contains([' ', '\t', '"']) {
        format!("\"{}\"", word.replace('\\', "\\\\").replace('"', "\\\""))
    } else {
        word.to_owned()
    }
}

/// `assert pairs`
fn pairs(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let file = arguments.input();
    let table = reading::parse(session, file, |text, _| Pairs::parse(text))?;
    // `in,out` could be a header or a pair. It is a pair if the lexicon has its first word.
    let mut first = table.doubtful_header();
    if let Some(pair) = first
        && (session.stack.any_network()?.shape().is_open()
            || session
                .answers(Direction::Down, pair.upper)?
                .results
                .is_empty())
    {
        first = None;
    }
    if let Some(notice) = table.notice().filter(|_| first.is_none()) {
        session.notice(format!("{}: {notice}", file.text));
    }
    limits::reserve(table.iter().len() * size_of::<(&str, usize)>());
    let mut words: IndexMap<&str, (usize, SmallVec<[&str; 1]>)> =
        IndexMap::with_capacity(table.iter().len());
    for pair in first.into_iter().chain(table.iter()) {
        limits::checkpoint();
        let (_, lowers) = words
            .entry(pair.upper)
            .or_insert((pair.line, SmallVec::new()));
        lowers.push(pair.lower);
    }
    if words.is_empty() {
        return Err(cannot_read(&file.text, "it holds no pairs").at(file.span));
    }
    let (mut wrong, mut wrong_count) = (Vec::new(), 0);
    for (upper, (line, lowers)) in &words {
        limits::checkpoint();
        if let Some((expected, actual)) =
            mismatch(lowers, &session.answers(Direction::Down, upper)?)
        {
            wrong.push(format!(
                "{}:{line}: {}: expected {expected}, actual {actual}",
                file.text,
                quoted(upper)
            ));
            wrong.truncate(SHOWN);
            wrong_count += 1;
        }
    }
    let outcome = (!wrong.is_empty()).then(|| {
        let summary = failure(&format!(
            "wrong results for {} of {}",
            wrong_count,
            counted(words.len(), "word")
        ));
        wrong.into_iter().fold(summary, Diagnostic::note)
    });
    session.conclude(arguments.span, outcome);
    Ok(())
}
