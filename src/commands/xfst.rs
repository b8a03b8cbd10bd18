//! The stack commands that xfst has and foma lacks.

use crate::automaton::weighted::AnyNetwork;
use crate::automaton::{Network, Symbol};
use crate::commands::decisions::answer;
use crate::eval::{Command, Help, Result, Session};
use crate::plan::Plan;
use crate::rules::Side;
use crate::syntax::Difference;
use crate::syntax::lexc::{sides, unescape};
use crate::syntax::statement::Parameter::{Keyword, Many, One};
use crate::syntax::statement::{Arguments, Kind};
use crate::syntax::{Code, Diagnostic, Word};
use crate::xerox::compile_replace;

/// The commands that change networks as only xfst can.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["compile-replace lower"],
        parameters: &[],
        help: Help {
            usage: "compile-replace lower",
            summary: "Compiles each expression between `^[` and `^]` on the lower side of the top network, and puts its language there.",
            example: "regex {buku}:[\"^[\" {{buku} %} %^ 2 \"^]\"] ;\ncompile-replace lower\nassert down buku -> bukubuku",
        },
        run: |session, _| compile_side(session, Side::Output),
    },
    Command {
        spellings: &["compile-replace upper"],
        parameters: &[],
        help: Help {
            usage: "compile-replace upper",
            summary: "As `compile-replace lower`, for the upper side.",
            example: "regex [\"^[\" a %| b \"^]\"]:x ;\ncompile-replace upper\nassert up x -> a b",
        },
        run: |session, _| compile_side(session, Side::Input),
    },
    Command {
        spellings: &["list"],
        parameters: &[One(Kind::Symbol), Many(Kind::Symbol)],
        help: Help {
            usage: "list NAME SYMBOL... ;",
            summary: "Makes the symbol NAME a slot that `.m>.` and `.<m.` fill with any of these symbols.",
            example: "list C k t b ;\nassert {ktb} .m>. {CaCaC} == {katab} ;",
        },
        run: list,
    },
    Command {
        spellings: &["minus (net)"],
        parameters: &[],
        help: Help {
            usage: "minus net",
            summary: "Replaces the stack by the paths of the top network that none of the others has.",
            example: "regex b ;\nregex a | b ;\nminus net\nassert down b -> ???",
        },
        run: minus,
    },
    Command {
        spellings: &["epsilon-remove (net)"],
        parameters: &[],
        help: Help {
            usage: "epsilon-remove net",
            summary: "Removes the `0:0` arcs of the top network, without determinizing it.",
            example: "regex 0 a:b 0 ;\nepsilon-remove net",
        },
        run: remove_epsilons,
    },
    Command {
        spellings: &["sub[stitute] label"],
        parameters: &[Many(Kind::Label), Keyword("for"), One(Kind::Label)],
        help: Help {
            usage: "substitute label LABEL... for LABEL",
            summary: "Replaces each arc with the last label by one for each of the others; `NOTHING` removes it.",
            example: "regex a:b a ;\nsubstitute label x:y for a:b\nassert down xa -> ya",
        },
        run: substitute_label,
    },
];

fn compile_side(session: &mut Session, side: Side) -> Result<()> {
    let network = session.stack.network()?;
    let retokenizes = session.variables.retokenize;
    match compile_replace::compile(session, &network, side, retokenizes)? {
        Some(compiled) => session.replace(1, compiled),
        None => Ok(()),
    }
}

/// The symbol that a command's argument names: `0` is epsilon, and `%` escapes a character.
pub(super) fn symbol_named(session: &Session, name: &str) -> Symbol {
    if name == "0" {
        Symbol::EPSILON
    } else {
        session.symbols.intern(&unescape(name))
    }
}

/// All the networks on the stack, of which there must be two or more, with the top one last.
fn whole_stack(session: &Session) -> Result<Vec<AnyNetwork>> {
    session.stack.require(2)?;
    Ok(Plan::build_all_any(
        &session
            .stack
            .entries
            .iter()
            .map(|entry| entry.plan.clone())
            .collect::<Vec<_>>(),
    ))
}

pub(super) fn minus(session: &mut Session, _: &Arguments) -> Result<()> {
    let mut networks = whole_stack(session)?;
    if session.variables.dialect.has(Difference::MinusTopTwo) {
        networks.drain(..networks.len().saturating_sub(2));
    }
    let (others, top) = networks.split_at(networks.len() - 1);
    let others = AnyNetwork::union_all(others);
    let others = match session
        .variables
        .dialect
        .has(Difference::ConditionsDropWeights)
    {
        true => others.unweighted(),
        false => others.require_unweighted(),
    };
    session.replace(networks.len(), top[0].minus(&others))
}

pub(super) fn remove_epsilons(session: &mut Session, _: &Arguments) -> Result<()> {
    session.replace(1, session.stack.any_network()?.remove_epsilons())
}

pub(super) fn test_sublanguage(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let networks = whole_stack(session)?;
    let holds = networks
        .windows(2)
        .all(|pair| pair[1].shape().minus(pair[0].shape()).is_empty());
    let reason = "a network has a path that the one below it lacks";
    answer(
        session,
        arguments,
        holds.then_some(()).ok_or(reason.to_owned()),
    )
}

pub(super) fn test_overlap(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let shared = whole_stack(session)?
        .iter()
        .map(AnyNetwork::unweighted)
        .reduce(|all, network| all.intersect(&network));
    let holds = shared.is_some_and(|shared| !shared.is_empty());
    answer(
        session,
        arguments,
        holds
            .then_some(())
            .ok_or("no path is in all the networks".to_owned()),
    )
}

pub(super) fn substitute_label(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let (replacements, old) = arguments.split_last(Kind::Label);
    let labels = replacements
        .iter()
        .filter(|new| new.word.text != "NOTHING")
        .map(|new| label(session, &new.word));
    let replacement = Network::any_pair_of(labels.collect::<Result<Vec<_>>>()?);
    let (upper, lower) = label(session, &old.word)?;
    let host = session.stack.any_network()?;
    let network = host.shape();
    if !network
        .all_arcs()
        .iter()
        .any(|arc| (arc.upper, arc.lower) == (upper, lower))
    {
        return session.warn(Diagnostic::warning(
            Code::NoEffect,
            format!(
                "no arc has the label `{}`, so nothing was changed",
                old.word.text
            ),
        ));
    }
    // A `?` among the new labels is an arc for unknown symbols only, as in `print net`.
    let result = host.substitute_label(
        upper,
        lower,
        &replacement.excluding_symbols(network.sigma()).into(),
    );
    let used = result.shape().used_symbols();
    let is_spare = |symbol: &Symbol| !network.is_open() && used.binary_search(symbol).is_err();
    session.replace(
        1,
        result.without_symbols(
            &[upper, lower]
                .into_iter()
                .filter(is_spare)
                .collect::<Vec<_>>(),
        ),
    )
}

/// The arc label `a:b` or `a`.
fn label(session: &Session, written: &Word) -> Result<(Symbol, Symbol)> {
    let word = &*written.text;
    let side = |name: &str| match name
        .strip_prefix('"')
        .and_then(|name| name.strip_suffix('"'))
    {
        Some(quoted) if !quoted.is_empty() => Ok(session.symbols.intern(quoted)),
        _ if name.is_empty() => Err(Diagnostic::error(
            Code::Syntax,
            format!("`{word}` is not a label such as `a` or `a:b`"),
        )
        .at(written.span)),
        _ if name == "?" => Ok(Symbol::UNKNOWN),
        _ => Ok(symbol_named(session, name)).map(|symbol| {
            if symbol.is_open() {
                Symbol::UNKNOWN
            } else {
                symbol
            }
        }),
    };
    match sides(word) {
        ("?", None) => Ok((Symbol::IDENTITY, Symbol::IDENTITY)),
        (upper, lower) => Ok((side(upper)?, side(lower.unwrap_or(upper))?)),
    }
}

pub(super) fn list(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let name = symbol_named(session, arguments.text(Kind::Symbol));
    let mut members = Vec::new();
    for member in arguments.all(Kind::Symbol).skip(1) {
        let symbol = symbol_named(session, &member.word.text);
        members.extend_from_slice(session.lists.get(&symbol).map_or(&[symbol], Vec::as_slice));
    }
    members.sort_unstable();
    members.dedup();
    session.lists.insert(name, members);
    Ok(())
}
