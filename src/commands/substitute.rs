//! `substitute symbol` and `substitute defined`.

use super::replace_top;
use crate::automaton::{Network, StateId, Symbol};
use crate::eval::{Command, Help, Result, Session};
use crate::syntax::statement::Parameter::{Keyword, Many, One};
use crate::syntax::statement::{Argument, Arguments, Kind};
use crate::syntax::{Code, Diagnostic, Difference, Word, closest};

/// `substitute symbol` and `substitute defined`.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["sub[stitute] sym[bol]"],
        parameters: &[Many(Kind::Symbol), Keyword("for"), One(Kind::Symbol)],
        help: Help {
            usage: "substitute symbol NEW... for OLD",
            summary: "Writes NEW for the symbol OLD on every arc of the top network. `0` deletes the symbol, and `NOTHING` the arcs; several symbols are alternatives.",
            example: "regex b a:o t ;\nsubstitute symbol i for a\nassert down bit -> bot",
        },
        run: substitute_symbols,
    },
    Command {
        spellings: &["sub[stitute] def[ined]"],
        parameters: &[One(Kind::LenientName), Keyword("for"), One(Kind::Symbol)],
        help: Help {
            usage: "substitute defined NAME for OLD",
            summary: "Puts a defined network in the place of each arc of the top network that carries the symbol OLD. A bare `?` means the arcs that copy an unknown symbol.",
            example: "define Stem {cat} | {dog} ;\nregex STEM s ;\nsubstitute defined Stem for STEM\nassert up dogs -> dogs",
        },
        run: substitute_definition,
    },
];

fn substitute_symbols(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let (new, Argument { word: old, .. }) = arguments.split_last(Kind::Symbol);
    let network = session.stack.any_network()?;
    let replacements: Vec<Symbol> = new
        .iter()
        .filter_map(|symbol| replacement(session, symbol))
        .collect();
    let result = match (target(session, network.shape(), old)?, &replacements[..]) {
        (None, _) => network,
        (Some(old), &[new]) => network.substitute_symbol(old, new),
        (Some(old), _) => {
            let result = network
                .substitute_network(old, &Network::any_of(replacements.iter().copied()).into());
            if replacements.contains(&old) {
                result
            } else {
                result.without_symbols(&[old])
            }
        }
    };
    replace_top(session, result)?;
    let new: Vec<&str> = new.iter().map(|symbol| &*symbol.word.text).collect();
    session.status(&format!(
        "Substituted '{}' for '{}'.",
        new.join(" "),
        old.text
    ))
}

fn substitute_definition(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let name = arguments.one(Kind::LenientName);
    let (
        _,
        Argument {
            word: old,
            is_quoted,
            ..
        },
    ) = arguments.split_last(Kind::Symbol);
    let network = session.stack.any_network()?;
    let Some(definition) = session.definitions.network(&name.text).cloned() else {
        let message = format!("`{}` is not defined, so nothing was substituted", name.text);
        let meant = closest(&name.text, session.definitions.networks.keys()).cloned();
        return session.warn(suggesting(
            Diagnostic::warning(Code::NoEffect, message).at(name.span),
            meant,
        ));
    };
    let has_question_mark = session
        .symbols
        .get("?")
        .is_some_and(|mark| network.shape().knows(mark));
    let result = if old.text == "?" && !is_quoted && !has_question_mark {
        let definition = definition.build_any();
        // Otherwise the definition's own symbols would get arcs of their own, and so be spared.
        let network = network.excluding_symbols(definition.shape().sigma());
        network.substitute_label(Symbol::IDENTITY, Symbol::IDENTITY, &definition)
    } else if let Some(symbol) = target(session, network.shape(), old)? {
        let definition = definition.build_any();
        if !session
            .variables
            .dialect
            .has(Difference::SubstitutesWholeArcs)
        {
            if is_sought_by_rule(network.shape(), symbol) {
                let message = format!(
                    "this rule looks for `{}`, but it can still copy the strings of `{}`, so it becomes optional",
                    old.text, name.text
                );
                let warning = Diagnostic::warning(Code::SubstitutionInRule, message).at(old.span);
                session.warn(
                    warning.note("write the rule after the definition, with the name in it"),
                )?;
            }
            network.substitute_network(symbol, &definition)
        } else if network
            .shape()
            .all_arcs()
            .iter()
            .any(|arc| (arc.upper == symbol) != (arc.lower == symbol))
        {
            let message = format!(
                "`{}` is paired with another symbol, so nothing was substituted",
                old.text
            );
            return session.warn(Diagnostic::warning(Code::NoEffect, message).at(old.span));
        } else {
            let gone = Some(symbol).filter(|&symbol| !definition.shape().knows(symbol));
            network
                .excluding_symbols(definition.shape().sigma())
                .substitute_network(symbol, &definition)
                .without_symbols(gone.as_slice())
        }
    } else {
        return Ok(());
    };
    session.status(&format!(
        "Substituted network '{}' for '{}'.",
        name.text, old.text
    ))?;
    replace_top(session, result)
}

/// Whether the network copies any symbol, as a rule does, but treats this one otherwise.
fn is_sought_by_rule(network: &Network, symbol: Symbol) -> bool {
    let copy = |state, symbol| network.step(state, symbol, symbol);
    let is_rule =
        network.is_final(StateId::START) && copy(StateId::START, Symbol::IDENTITY).is_some();
    is_rule
        && !network.is_acceptor()
        && network
            .states()
            .any(|state| copy(state, symbol) != copy(state, Symbol::IDENTITY))
}

fn replacement(session: &Session, symbol: &Argument) -> Option<Symbol> {
    match (&*symbol.word.text, symbol.is_quoted) {
        ("NOTHING", false) => None,
        ("0", false) | ("", _) => Some(Symbol::EPSILON),
        (name, _) => Some(session.symbols.intern(name)),
    }
}

/// The symbol to replace; with a warning, nothing if the network does not have it.
fn target(session: &mut Session, network: &Network, old: &Word) -> Result<Option<Symbol>> {
    let symbol = session
        .symbols
        .get(&old.text)
        .filter(|&symbol| network.knows(symbol));
    if symbol.is_none() {
        let message = format!(
            "the network has no symbol `{}`, so nothing was substituted",
            old.text
        );
        let meant = closest(
            &old.text,
            network
                .sigma()
                .iter()
                .map(|&symbol| session.symbols.name(symbol)),
        );
        session.warn(suggesting(
            Diagnostic::warning(Code::NoEffect, message).at(old.span),
            meant,
        ))?;
    }
    Ok(symbol)
}

fn suggesting(warning: Diagnostic, meant: Option<impl std::fmt::Display>) -> Diagnostic {
    meant.into_iter().fold(warning, |warning, meant| {
        warning.note(format!("did you mean `{meant}`?"))
    })
}
