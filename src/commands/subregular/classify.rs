//! `classify`, `sequentialize net`, and the decisions as functions.

use crate::automaton::analysis::spell;
use crate::automaton::{Network, Symbols};
use crate::eval::{Call, Result, Session, Value};
use crate::subregular::{Direction, Locality, Machine, NotSubsequential, StringFunction, Tape};
use crate::syntax::statement::Arguments;
use crate::syntax::{Code, Diagnostic, counted};

/// The k of the witness that is shown when there is one for every k.
const ANY_K_SHOWN: usize = 4;
/// Nor is a witness shown for a larger k than this.
const LARGEST_K_SHOWN: usize = 64;

fn class_name(tape: Tape) -> &'static str {
    match tape {
        Tape::Input => "ISL",
        Tape::Output => "OSL",
    }
}

/// `not a function: …` or `not subsequential: …`.
fn denial(obstacle: &NotSubsequential, symbols: &Symbols) -> String {
    let class = match obstacle {
        NotSubsequential::Relation(_) => "a function",
        NotSubsequential::Lookahead { .. } => "subsequential from left to right",
    };
    format!("not {class}: {}", obstacle.describe(symbols))
}

/// The function of the top network, or of part of it, and its canonical machine.
pub fn require_subsequential(
    network: &Network,
    symbols: &Symbols,
) -> Result<(StringFunction, Machine)> {
    let refuse = |obstacle| {
        Diagnostic::error(
            Code::Unsuitable,
            format!("the network is {}", denial(&obstacle, symbols)),
        )
    };
    let function = StringFunction::new(network, symbols).map_err(refuse)?;
    let machine = function.canonical().map_err(refuse)?;
    Ok((function, machine))
}

/// Fails, with a witness, unless a canonical machine is k-local on a tape.
pub fn require_local(machine: &Machine, tape: Tape, k: usize, symbols: &Symbols) -> Result<()> {
    let refuse = |reason| Diagnostic::error(Code::Unsuitable, format!("the network is {reason}"));
    least_k(machine, tape, Some(k), symbols)
        .map(drop)
        .map_err(refuse)
}

/// The least k, if it is no more than `most`; or else why it is not.
fn least_k(
    machine: &Machine,
    tape: Tape,
    most: Option<usize>,
    symbols: &Symbols,
) -> std::result::Result<usize, String> {
    let (locality, class) = (Locality::new(machine, tape), class_name(tape));
    let (verdict, shown) = match (locality.least_k(), most) {
        (Some(least), Some(most)) if least > most => {
            (format!("{class} only from k = {least}"), most)
        }
        (Some(least), _) => return Ok(least),
        (None, _) => (format!("{class} for no k"), most.unwrap_or(ANY_K_SHOWN)),
    };
    let shown = shown.min(LARGEST_K_SHOWN);
    let witness = locality
        .confusion(shown, symbols)
        .expect("every k below the least has a witness");
    Err(format!(
        "{verdict}; for k = {shown}, {}",
        witness.describe(symbols)
    ))
}

pub fn classify(session: &mut Session, _: &Arguments) -> Result<()> {
    let (network, symbols) = (session.stack.network()?, session.symbols.clone());
    let mut report = |class: &str, answer: std::result::Result<String, String>| match answer {
        Ok(detail) => writeln!(session.out(), "{class}: yes{detail}"),
        Err(witness) => writeln!(session.out(), "{class}: no\n    {witness}"),
    };
    let explain = |obstacle: NotSubsequential| obstacle.describe(&symbols);
    let function = StringFunction::new(&network, &symbols).map_err(explain);
    report(
        "functional",
        function
            .as_ref()
            .map(|_| String::new())
            .map_err(String::clone),
    )?;

    let function = function
        .as_ref()
        .map_err(|_| "it is not a function".to_owned());
    let machine = function
        .clone()
        .and_then(|function| function.canonical().map_err(explain));
    let size = |machine: &Machine| format!(" ({})", counted(machine.state_count(), "state"));
    report(
        "subsequential, left to right",
        machine.as_ref().map(size).map_err(String::clone),
    )?;
    let backward = function.and_then(|function| {
        function
            .check_subsequential(Direction::RightToLeft)
            .map_err(explain)
    });
    report(
        "subsequential, right to left",
        backward.map(|()| String::new()),
    )?;

    let machine = machine
        .as_ref()
        .map_err(|_| "it is not subsequential from left to right".to_owned());
    for tape in [Tape::Input, Tape::Output] {
        let least = machine
            .clone()
            .and_then(|machine| least_k(machine, tape, None, &symbols));
        report(class_name(tape), least.map(|k| format!(", k = {k}")))?;
    }
    Ok(())
}

pub fn sequentialize(session: &mut Session, _: &Arguments) -> Result<()> {
    let symbols = &session.symbols;
    let (function, machine) = require_subsequential(&session.stack.network()?, symbols)?;
    let network = function.reopen(&machine).map_err(|delayed| {
        Diagnostic::error(Code::Unsuitable, "the sequential transducer would have to remember an unknown symbol, which a network cannot")
            .note(format!(
                "after {} it must hold {} back, and likewise any other symbol outside the alphabet",
                spell(&delayed.input, symbols),
                spell(&[delayed.symbol], symbols),
            ))
            .note("close the alphabet first, as in `[a | b | c]* .o. Rule`")
    })?;
    session.replace(1, network)
}

pub fn is_subsequential(call: &mut Call) -> Result<Value> {
    let symbols = &call.session.symbols;
    let obstacle = StringFunction::new(&call.network(0), symbols)
        .and_then(|function| function.check_subsequential(Direction::LeftToRight))
        .err();
    Ok(Value::truth(
        obstacle.is_none(),
        obstacle.map(|obstacle| format!("it is {}", denial(&obstacle, symbols))),
    ))
}

pub fn is_local(call: &mut Call, tape: Tape) -> Result<Value> {
    let most = (call.count() > 1).then(|| call.number(1)).transpose()?;
    if most == Some(0) {
        return Err(call.wrong(1, "at least 1"));
    }
    let symbols = &call.session.symbols;
    let least = StringFunction::new(&call.network(0), symbols)
        .and_then(|function| function.canonical())
        .map_err(|obstacle| denial(&obstacle, symbols))
        .and_then(|machine| least_k(&machine, tape, most, symbols));
    Ok(match least {
        Ok(k) => Value::truth(
            true,
            Some(format!("it is {} from k = {k}", class_name(tape))),
        ),
        Err(reason) => Value::truth(false, Some(format!("it is {reason}"))),
    })
}
