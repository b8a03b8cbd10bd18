//! `hfst-pair-test`: tries strings of pairs on each two-level rule.

use std::io::{self, Write};

use super::job::bad_line;
use super::options::{File, Inputs, flag, misuse, valued};
use super::{Job, Program};
use crate::automaton::{Network, StateId, Symbol, SymbolTrie};
use crate::eval::Result;
use crate::rules::two_level::{Pair, rule_file};
use crate::syntax::lexc::{first_character, sides, unescape};

pub const PROGRAMS: &[Program] = &[Program {
    names: &["hfst-pair-test"],
    about: "Tests that every rule accepts each line of pairs, such as: e a r l y:i e r",
    inputs: Inputs::One,
    switches: &[
        valued(
            'I',
            "input-strings",
            "FILE",
            "Read the tests from FILE, not from standard input",
        ),
        flag('N', "negative-test", "Some rule must reject each line"),
        flag(
            'X',
            "xerox-mode",
            "Take the tests from a twolc file: two lines that start with !!€, or with !!$ if they must fail",
        ),
    ],
    run: test,
}];

/// What starts each of the two lines of a test in a twolc file, and whether that test must pass.
const MARKS: [(&str, bool); 2] = [("!!€", true), ("!!$", false)];

struct Test {
    text: String,
    pairs: Vec<Pair>,
    must_pass: bool,
}

fn pair_tests(job: &Job, text: &str) -> Vec<Test> {
    let symbol = |name| {
        if name == "0" {
            Symbol::EPSILON
        } else {
            job.symbol(&unescape(name))
        }
    };
    let pair = |word| {
        let (upper, lower) = sides(word);
        (symbol(upper), symbol(lower.unwrap_or(upper)))
    };
    let lines = text
        .lines()
        .map(str::trim_ascii)
        .filter(|line| !line.is_empty() && !line.starts_with('!'));
    let test = |line| Test {
        text: String::from(line),
        pairs: words(line).map(pair).collect(),
        must_pass: !job.given.has("negative-test"),
    };
    lines.map(test).collect()
}

/// The words of a line, between the white space that `%` does not escape.
fn words(line: &str) -> impl Iterator<Item = &str> {
    let mut escaped = false;
    let separates = move |character: char| {
        !std::mem::replace(&mut escaped, false) && {
            escaped = character == '%';
            character.is_ascii_whitespace()
        }
    };
    line.split(separates).filter(|word| !word.is_empty())
}

/// One side of a test, split into the longest symbols of the rules. A bare `0` is epsilon.
fn spell(job: &Job, known: &SymbolTrie, mut text: &str) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    while let Some((character, rest)) = first_character(text) {
        let longest = known.longest_by(text, first_character);
        let (symbol, rest) = match longest.filter(|(_, after)| after.len() < rest.len()) {
            Some(found) => found,
            None if text.starts_with('0') => (Symbol::EPSILON, rest),
            None => (job.symbol(character.encode_utf8(&mut [0; 4])), rest),
        };
        symbols.push(symbol);
        text = rest;
    }
    symbols
}

fn xerox_tests(
    job: &Job,
    rules: &[(String, Network)],
    file: &File,
    text: &str,
) -> Result<Vec<Test>> {
    let mut known = SymbolTrie::default();
    for &symbol in rules.iter().flat_map(|(_, rule)| rule.sigma()) {
        known.insert(&job.symbols().name(symbol), symbol);
    }
    let mut tests = Vec::new();
    for (mark, must_pass) in MARKS {
        let lines = (1..).zip(text.lines());
        let mut forms = lines.filter_map(|(number, line)| {
            Some((number, line.trim_ascii().strip_prefix(mark)?.trim_ascii()))
        });
        while let Some((number, upper)) = forms.next() {
            let (_, lower) = forms
                .next()
                .ok_or_else(|| bad_line(file, number, "this test has no second line"))?;
            let [above, below] = [upper, lower].map(|side| spell(job, &known, side));
            if above.len() != below.len() {
                let message = format!(
                    "`{upper}` has {} symbols, and `{lower}` has {}; pad with 0",
                    above.len(),
                    below.len()
                );
                return Err(bad_line(file, number, message));
            }
            tests.push(Test {
                text: format!("{upper} : {lower}"),
                pairs: above.into_iter().zip(below).collect(),
                must_pass,
            });
        }
    }
    Ok(tests)
}

/// How many of the pairs a deterministic rule reads before it fails, if it does.
fn failure(rule: &Network, pairs: &[Pair]) -> Option<usize> {
    let mut state = StateId::START;
    for (place, &(upper, lower)) in pairs.iter().enumerate() {
        let next = match upper == lower {
            true if upper == Symbol::EPSILON => Some(state),
            true if !rule.knows(upper) => rule.step(state, Symbol::IDENTITY, Symbol::IDENTITY),
            _ => rule.step(state, upper, lower),
        };
        let Some(next) = next else { return Some(place) };
        state = next;
    }
    (!rule.is_final(state)).then_some(pairs.len())
}

/// Says what is wrong, and whether the test had the outcome that it should.
fn run(
    job: &Job,
    rules: &[(String, Network)],
    test: &Test,
    out: &mut dyn Write,
) -> io::Result<bool> {
    let edge = job.symbol(rule_file::EDGE);
    let edges = rules
        .iter()
        .any(|(_, rule)| rule.knows(edge))
        .then_some((edge, Symbol::EPSILON));
    let pairs = [edges.as_slice(), &test.pairs, edges.as_slice()].concat();
    let failures = rules
        .iter()
        .filter_map(|(name, rule)| Some((name, failure(rule, &pairs)?)));
    let failures: Vec<_> = failures.collect();
    if failures.is_empty() == test.must_pass {
        return Ok(true);
    }
    let name = |symbol| match symbol {
        Symbol::EPSILON => "0".into(),
        _ if symbol == edge => "#".into(),
        _ => job.symbols().name(symbol),
    };
    let spell = |&(upper, lower): &Pair| match upper == lower {
        true => format!("{} ", name(upper)),
        false => format!("{}:{} ", name(upper), name(lower)),
    };
    for (rule, place) in failures {
        let [read, unread] = [&pairs[..place], &pairs[place..]]
            .map(|part| part.iter().map(spell).collect::<String>());
        writeln!(out, "Rule {rule} fails:\n{read}HERE ---> {unread}\n")?;
    }
    let outcome = if test.must_pass { "REJECTED" } else { "PASSED" };
    writeln!(out, "FAIL: {} {outcome}\n", test.text)?;
    Ok(false)
}

fn test(job: &mut Job) -> Result<()> {
    let file = job.given.file("input-strings").unwrap_or_default();
    if file.path().is_none() && job.input()?.path().is_none() {
        return Err(misuse("name the file of the rules"));
    }
    let entries = job.read_input()?.into_iter();
    let rules: Vec<_> = entries
        .map(|entry| (entry.saved.name, entry.saved.network.shape().minimize()))
        .collect();
    let text = job.read_text(&file)?;
    let tests = match job.given.has("xerox-mode") {
        true => xerox_tests(job, &rules, &file, &text)?,
        false => pair_tests(job, &text),
    };
    if tests.is_empty() {
        job.session.notice(format!("`{file}` has no tests"));
    }
    let mut report = Vec::new();
    for test in &tests {
        job.succeeded &= run(job, &rules, test, &mut report)?;
    }
    writeln!(
        report,
        "Test {}.",
        if job.succeeded { "passed" } else { "failed" }
    )?;
    if job.given.is_quiet() {
        return Ok(());
    }
    job.print(|out| Ok(out.write_all(&report)?))
}
