//! xfst's commands for looking inside networks.

use std::collections::BTreeMap;

use crate::automaton::{StateId, Symbol, Symbols, Transition};
use crate::eval::{Command, Help, Result, Session, summary};
use crate::syntax::statement::Parameter::Choices;
use crate::syntax::statement::{Arguments, Kind};
use crate::syntax::{Code, Diagnostic};

const MOVES: &str = "'N' takes arc N, '-N' returns to level N, '<' goes back one, and '0' ends.";

/// xfst's commands for looking inside networks.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["pr[int] labels"],
        parameters: &[],
        help: Help {
            usage: "print labels",
            summary: "Lists the labels on the arcs of the top network.",
            example: "regex a:b c* a:0 ;\nprint labels",
        },
        run: |session, _| {
            let labels: Vec<String> = tally(session)?.into_keys().collect();
            let (list, size) = (labels.join(", "), labels.len());
            Ok(writeln!(session.out(), "Labels: {list}\nSize: {size}")?)
        },
    },
    Command {
        spellings: &["pr[int] label-tally"],
        parameters: &[],
        help: Help {
            usage: "print label-tally",
            summary: "Numbers the labels of the top network, and says how many arcs have each.",
            example: "regex a b:c a ;\nprint label-tally",
        },
        run: |session, _| {
            let counts = (1..).zip(tally(session)?);
            let entries: Vec<_> = counts
                .map(|(number, (label, arcs))| format!("{number}. {label} {arcs}"))
                .collect();
            Ok(writeln!(session.out(), "{}", entries.join("   "))?)
        },
    },
    Command {
        spellings: &["pr[int] stack"],
        parameters: &[],
        help: Help {
            usage: "print stack",
            summary: "Gives the size of each network on the stack, from the top down.",
            example: "regex a ;\nregex b c ;\nprint stack",
        },
        run: |session, _| {
            let plans: Vec<_> = session
                .stack
                .entries
                .iter()
                .map(|entry| entry.plan.clone())
                .collect();
            for (depth, plan) in plans.iter().rev().enumerate() {
                let size = summary(plan.build_any().shape());
                writeln!(session.out(), "{depth}: {size}")?;
            }
            Ok(())
        },
    },
    Command {
        spellings: &["inspect (net)"],
        parameters: &[Choices],
        help: Help {
            usage: "inspect net",
            summary: "Walks through the top network by hand. Each following line is the number of an arc to take, `-N` to return to level N, `<` to go back one, or `0` to end.",
            example: "regex a:b c | d ;\ninspect net\n1\n<\n0",
        },
        run: inspect,
    },
];

fn label(arc: &Transition, symbols: &Symbols) -> String {
    let side = |symbol| match symbol {
        Symbol::EPSILON => "0".to_owned(),
        Symbol::UNKNOWN | Symbol::IDENTITY => "?".to_owned(),
        _ => match &*symbols.name(symbol) {
            special @ ("0" | "?" | ":") => format!("%{special}"),
            name => name.to_owned(),
        },
    };
    if arc.upper == arc.lower && arc.upper != Symbol::UNKNOWN {
        side(arc.upper)
    } else {
        format!("{}:{}", side(arc.upper), side(arc.lower))
    }
}

/// The number of arcs with each label.
fn tally(session: &Session) -> Result<BTreeMap<String, usize>> {
    let mut counts = BTreeMap::new();
    for arc in session.stack.any_network()?.shape().all_arcs() {
        *counts.entry(arc.to(StateId::START)).or_default() += 1;
    }
    Ok(counts
        .iter()
        .map(|(arc, &count)| (label(arc, &session.symbols), count))
        .collect())
}

fn inspect(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let network = session.stack.any_network()?.unweighted();
    let symbols = session.symbols.clone();
    let arcs_of = |trail: &[Transition]| {
        let state = trail.last().map_or(StateId::START, |arc| arc.target);
        let mut arcs = network.arcs(state).to_vec();
        arcs.sort_by_cached_key(|arc| label(arc, &symbols));
        (arcs, network.is_final(state))
    };
    let trail = &mut session.lookups.trail;
    match arguments.get(Kind::Word).map(|word| word.text.trim()) {
        None => {
            trail.clear();
            writeln!(session.out(), "{MOVES}")?;
        }
        Some("<") => drop(trail.pop()),
        Some(choice) => {
            let number = choice.parse::<isize>().unwrap_or(0);
            let index = number.unsigned_abs().wrapping_sub(1);
            match arcs_of(trail).0.get(index) {
                _ if number < 0 => trail.truncate(index),
                Some(&arc) => trail.push(arc),
                None => {
                    let message = format!("there is no arc `{choice}` here");
                    return Err(Diagnostic::error(Code::Argument, message).note(MOVES));
                }
            }
        }
    }
    let trail = session.lookups.trail.clone();
    let (arcs, is_final) = arcs_of(&trail);
    let taken: String = trail
        .iter()
        .map(|arc| label(arc, &symbols) + " --> ")
        .collect();
    let choices: Vec<_> = (1..)
        .zip(&arcs)
        .map(|(number, arc)| format!(" {number}. {}", label(arc, &symbols)))
        .collect();
    let (level, finality) = (trail.len() + 1, if is_final { " (final)" } else { "" });
    Ok(writeln!(
        session.out(),
        "{taken}Level {level}{finality}\nArcs:{}",
        choices.join(", ")
    )?)
}
