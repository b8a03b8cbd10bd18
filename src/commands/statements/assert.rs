//! Assertions. One that fails is reported, and the script goes on.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use unicode_normalization::UnicodeNormalization;

use crate::automaton::analysis::{self, Comparison, Operand};
use crate::commands::phonology;
use crate::eval::{Arguments, Assertion, Result, Session, cannot_read, reading};
use crate::formats::table::Pairs;
use crate::lookup::{Answers, Direction};
use crate::plan::Plan;
use crate::syntax::script::{self, Claim, Expr};
use crate::syntax::{Code, Diagnostic, Span, Word, counted};

/// How many results, and how many wrong rows, a failure lists.
const SHOWN: usize = 10;
const NO_RESULT: &str = "???";

fn conclude(session: &mut Session, span: Span, failure: Option<Diagnostic>) -> Result<()> {
    session.failed |= failure.is_some();
    let failure = failure.map(|failure| session.in_context(failure));
    session
        .sink
        .assertion(&Assertion { span, failure }, &session.sources);
    Ok(())
}

fn failure(what: &str) -> Diagnostic {
    Diagnostic::error(Code::Assertion, format!("assertion failed: {what}"))
}

/// `assert EXPR ;` and `assert EXPR == EXPR ;`
pub(super) fn claim(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let outcome = match arguments.statement(session, script::parse_claim)? {
        Claim::True(expr) => truth(session, &expr)?,
        Claim::Equal(left, right) => equality(session, &left, &right)?,
    };
    conclude(session, arguments.span(), outcome)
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
    let sides = Plan::build_all(&[session.evaluate(left)?, session.evaluate(right)?]);
    Ok(match analysis::equal(&sides[0], &sides[1], &session.symbols) {
        Comparison::Holds => None,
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

/// `assert down` and `assert up`
pub(super) fn lookup(
    session: &mut Session,
    arguments: &mut Arguments,
    direction: Direction,
) -> Result<()> {
    let (word, expected) = expectation(session, arguments)?;
    let answers = session.answers(direction, &word.text)?;
    conclude(
        session,
        arguments.span(),
        wrong_results(&word, &expected, &answers),
    )
}

/// `assert parse`
pub(super) fn parse(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let (word, expected) = expectation(session, arguments)?;
    let answers = Answers {
        results: phonology::analyses(session, &word.text)?,
        cut: None,
    };
    conclude(
        session,
        arguments.span(),
        wrong_results(&word, &expected, &answers),
    )
}

/// Reads `WORD -> RESULT...`.
fn expectation(session: &Session, arguments: &mut Arguments) -> Result<(Word, Vec<String>)> {
    let word = arguments.expect_word("a word")?;
    let arrow = arguments.expect_word("`->` and the results")?;
    if arrow.text != "->" {
        let error = Diagnostic::error(
            Code::Syntax,
            format!("expected `->`, found `{}`", arrow.text),
        )
        .at(arrow.span);
        return Err(error.note("a word with spaces, or the empty word, goes in quotes"));
    }
    let mut results = vec![arguments.expect_word("the results, or `???` for none")?];
    results.extend(arguments.words());
    // A result may start with `#`, so only a `#` by itself starts a comment.
    let comment = results
        .iter()
        .skip(1)
        .position(|result| session.sources.slice(result.span) == "#");
    results.truncate(comment.map_or(results.len(), |index| index + 1));
    results.retain(|result| session.sources.slice(result.span) != NO_RESULT);
    Ok((
        word,
        results.into_iter().map(|result| result.text).collect(),
    ))
}

fn wrong_results(word: &Word, expected: &[String], answers: &Answers) -> Option<Diagnostic> {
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
pub(super) fn pairs(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let file = arguments.file()?;
    let table = reading::parse(session, &file, |text, _| Pairs::parse(text))?;
    if let Some(notice) = table.notice() {
        session.notice(format!("{}: {notice}", file.text));
    }
    let mut words: IndexMap<&str, (usize, Vec<&str>)> = IndexMap::new();
    for pair in table.iter() {
        words
            .entry(pair.upper)
            .or_insert((pair.line, Vec::new()))
            .1
            .push(pair.lower);
    }
    if words.is_empty() {
        return Err(cannot_read(&file.text, "it holds no pairs").at(file.span));
    }
    let mut wrong = Vec::new();
    for (upper, (line, lowers)) in &words {
        if let Some((expected, actual)) =
            mismatch(lowers, &session.answers(Direction::Down, upper)?)
        {
            wrong.push(format!(
                "{}:{line}: {}: expected {expected}, actual {actual}",
                file.text,
                quoted(upper)
            ));
        }
    }
    let outcome = (!wrong.is_empty()).then(|| {
        let summary = failure(&format!(
            "wrong results for {} of {}",
            wrong.len(),
            counted(words.len(), "word")
        ));
        wrong
            .into_iter()
            .take(SHOWN)
            .fold(summary, Diagnostic::note)
    });
    conclude(session, arguments.span(), outcome)
}
