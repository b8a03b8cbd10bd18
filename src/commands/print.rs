//! Commands that describe networks.

use std::io::{self, Write};

use super::files::write_to;
use crate::automaton::weighted::AnyNetwork;
use crate::automaton::{Network, Symbol, Symbols};
use crate::eval::{Command, Help, Result, Session, summary};
use crate::formats::dot::weight_suffix;
use crate::formats::listing::Listing;
use crate::plan::Settled;
use crate::syntax::statement::Parameter::{Optional, Redirection};
use crate::syntax::statement::{Arguments, Kind};

/// Commands that describe networks.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["(pr[int]) net"],
        parameters: &[Optional(Kind::Name), Redirection],
        help: Help {
            usage: "print net [NAME] [> FILE]",
            summary: "Lists the states and arcs of the top network, or of a definition.",
            example: "regex a:b c* ;\nprint net",
        },
        run: net,
    },
    Command {
        spellings: &["(pr[int]) sig[ma]"],
        parameters: &[],
        help: Help {
            usage: "print sigma",
            summary: "Lists the alphabet of the top network. `?` and `@` mean that it has arcs for other symbols too.",
            example: "regex a -> b ;\nprint sigma",
        },
        run: |session, _| {
            let sigma = alphabet(session.stack.any_network()?.shape(), &session.symbols);
            Ok(writeln!(session.out(), "{sigma}")?)
        },
    },
    Command {
        spellings: &["(pr[int]) siz[e]"],
        parameters: &[],
        help: Help {
            usage: "print size",
            summary: "Gives the memory, states, arcs and paths of the top network.",
            example: "regex {cat} | {cart} ;\nprint size",
        },
        run: |session, _| {
            let size = summary(session.stack.any_network()?.shape());
            Ok(writeln!(session.out(), "{size}")?)
        },
    },
    Command {
        spellings: &["pr[int] na[me]"],
        parameters: &[],
        help: Help {
            usage: "print name",
            summary: "Gives the name of the top network.",
            example: "regex a ;\nname net First\nprint name",
        },
        run: |session, _| name(session),
    },
    Command {
        spellings: &["pr[int] def[ined]", "defined"],
        parameters: &[],
        help: Help {
            usage: "print defined",
            summary: "Lists the definitions and the functions. It leaves deferred cascades unbuilt.",
            example: "define V a | e ;\ndefine Twice(X) X X ;\nprint defined",
        },
        run: definitions,
    },
];

/// Prints the name of the top network.
pub(super) fn name(session: &mut Session) -> Result<()> {
    let name = top_name(session)?;
    Ok(writeln!(session.out(), "{name}")?)
}

fn top_name(session: &Session) -> Result<String> {
    let entry = session.stack.top()?;
    Ok(entry
        .name
        .as_deref()
        .or(entry.plan.name())
        .unwrap_or("net")
        .to_owned())
}

fn definitions(session: &mut Session, _: &Arguments) -> Result<()> {
    let mut lines = Vec::new();
    for (name, plan) in &session.definitions.networks {
        lines.push(match plan.settle() {
            Settled::Built(network) => format!("{name}\t{}", summary(network.shape())),
            Settled::Deferred(length) => format!("{name}\tdeferred (cascade of {length})."),
        });
    }
    for function in session.definitions.functions.values().flatten() {
        let parameters: Vec<&str> = function
            .parameters
            .iter()
            .map(|(parameter, _)| &*parameter.text)
            .collect();
        let body: Vec<&str> = session
            .sources
            .slice(function.body.span)
            .lines()
            .map(str::trim)
            .collect();
        lines.push(format!(
            "{}({})\t{};",
            function.name.text,
            parameters.join(", "),
            body.join(" ")
        ));
    }
    Ok(lines
        .iter()
        .try_for_each(|line| writeln!(session.out(), "{line}"))?)
}

fn net(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let file = arguments.output();
    let (name, weighted) = match arguments.get(Kind::Name) {
        Some(name) => (name.text.clone(), session.definition(name)?.build_any()),
        None => (top_name(session)?, session.stack.any_network()?),
    };
    let network = weighted.shape();
    write_to(
        session,
        file,
        ["Writing network to file ", "."],
        |out, symbols| {
            writeln!(out, "{}\nNet: {name}", alphabet(network, symbols))?;
            writeln!(out, "Flags: {}", properties(network))?;
            writeln!(out, "Arity: {}", if network.is_acceptor() { 1 } else { 2 })?;
            Ok(write_states(
                out,
                &weighted,
                &Listing::new(network, symbols),
            )?)
        },
    )
}

fn alphabet(network: &Network, symbols: &Symbols) -> String {
    let mut names: Vec<_> = network
        .sigma()
        .iter()
        .map(|&symbol| symbols.name(symbol))
        .collect();
    names.sort();
    let open = [(network.has_unknown(), "?"), (network.has_identity(), "@")];
    let open = open
        .into_iter()
        .filter_map(|(present, name)| present.then_some(name));
    let listed: String = open
        .chain(names.iter().map(|name| &**name))
        .flat_map(|name| [" ", name])
        .collect();
    format!("Sigma:{listed}\nSize: {}.", names.len())
}

fn properties(network: &Network) -> String {
    let has_epsilon = network
        .all_arcs()
        .iter()
        .any(|arc| (arc.upper, arc.lower) == (Symbol::EPSILON, Symbol::EPSILON));
    [
        (network.is_deterministic(), "deterministic "),
        (
            network.trim().state_count() == network.state_count(),
            "pruned ",
        ),
        (network.is_minimal(), "minimized "),
        (!has_epsilon, "epsilon_free "),
        (network.is_acyclic(), "loop_free "),
    ]
    .into_iter()
    .filter_map(|(holds, name)| holds.then_some(name))
    .collect()
}

fn write_states(out: &mut dyn Write, network: &AnyNetwork, listing: &Listing) -> io::Result<()> {
    let spell = |number: usize| match &listing.alphabet[number] {
        (Symbol::EPSILON, _) => "0",
        (Symbol::UNKNOWN, _) => "?",
        (Symbol::IDENTITY, _) => "@",
        (_, name) => match &**name {
            "0" => "\"0\"",
            "?" => "\"?\"",
            "@" => "\"@\"",
            name => name,
        },
    };
    let kind = |state| if listing.is_final(state) { "fs" } else { "s" };
    let mut buffer = Vec::new();
    for state in listing.states() {
        write!(
            out,
            "{}{}{state}{}:\t",
            if state == 0 { "S" } else { "" },
            kind(state),
            weight_suffix(
                network
                    .final_weight(listing.state(state))
                    .unwrap_or_default()
            )
        )?;
        let arcs = listing.weighted_arcs(network, state, &mut buffer);
        for (index, &(arc, weight)) in arcs.iter().enumerate() {
            let (upper, lower) = (spell(arc.upper), spell(arc.lower));
            let separator = if index == 0 { "" } else { ", " };
            if upper == lower && upper != "?" {
                write!(out, "{separator}{upper}")?;
            } else {
                write!(out, "{separator}<{upper}:{lower}>")?;
            }
            write!(
                out,
                "{} -> {}{}",
                weight_suffix(weight),
                kind(arc.target),
                arc.target
            )?;
        }
        writeln!(out, "{}.", if arcs.is_empty() { "(no arcs)" } else { "" })?;
    }
    Ok(())
}
