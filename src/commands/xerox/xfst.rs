//! The stack commands that xfst has and foma lacks.

use crate::automaton::{Network, Symbol};
use crate::eval::{Arguments, Result, Session};
use crate::plan::Plan;
use crate::syntax::lexc::{sides, unescape};
use crate::syntax::{Code, Diagnostic, Word};

/// The symbol that a command's argument names: `0` is epsilon, and `%` escapes a character.
pub(super) fn symbol_named(session: &Session, name: &str) -> Symbol {
    if name == "0" {
        Symbol::EPSILON
    } else {
        session.symbols.intern(&unescape(name))
    }
}

/// All the networks on the stack, of which there must be two or more, with the top one last.
fn whole_stack(session: &Session, arguments: &mut Arguments) -> Result<Vec<Network>> {
    arguments.finish()?;
    session.stack.require(2)?;
    Ok(Plan::build_all(
        &session
            .stack
            .entries
            .iter()
            .map(|entry| entry.plan.clone())
            .collect::<Vec<_>>(),
    ))
}

pub(super) fn minus(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let networks = whole_stack(session, arguments)?;
    let (others, top) = networks.split_at(networks.len() - 1);
    session.replace(networks.len(), top[0].minus(&Network::union_all(others)))
}

pub(super) fn remove_epsilons(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    arguments.finish()?;
    session.replace(1, session.stack.network()?.remove_epsilons())
}

pub(super) fn test_sublanguage(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let networks = whole_stack(session, arguments)?;
    answer(
        session,
        networks
            .windows(2)
            .all(|pair| pair[1].minus(&pair[0]).is_empty()),
    )
}

pub(super) fn test_overlap(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let shared = whole_stack(session, arguments)?
        .into_iter()
        .reduce(|all, network| all.intersect(&network));
    answer(session, shared.is_some_and(|shared| !shared.is_empty()))
}

fn answer(session: &mut Session, holds: bool) -> Result<()> {
    Ok(writeln!(
        session.out(),
        "{} (1 = TRUE, 0 = FALSE)",
        u8::from(holds)
    )?)
}

pub(super) fn substitute_label(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let line = arguments.raw();
    let words: Vec<&str> = line
        .text
        .trim_end_matches(';')
        .split_ascii_whitespace()
        .collect();
    let [replacements @ .., _, "for", old] = &words[..] else {
        return Err(Diagnostic::error(
            Code::Syntax,
            "expected `substitute label LABEL... for LABEL`",
        ));
    };
    let replacements = &words[..=replacements.len()];
    let labels = replacements
        .iter()
        .filter(|&&word| word != "NOTHING")
        .map(|word| label(session, word, &line));
    let replacement = Network::any_pair_of(labels.collect::<Result<Vec<_>>>()?);
    let (upper, lower) = label(session, old, &line)?;
    let network = session.stack.network()?;
    if !network
        .all_arcs()
        .iter()
        .any(|arc| (arc.upper, arc.lower) == (upper, lower))
    {
        return session.warn(Diagnostic::warning(
            Code::NoEffect,
            format!("no arc has the label `{old}`, so nothing was changed"),
        ));
    }
    // A `?` among the new labels is an arc for unknown symbols only, as in `print net`.
    let result = network.substitute_label(
        upper,
        lower,
        &replacement.excluding_symbols(network.sigma()),
    );
    let used = result.used_symbols();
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
fn label(session: &Session, word: &str, line: &Word) -> Result<(Symbol, Symbol)> {
    let side = |name: &str| match name
        .strip_prefix('"')
        .and_then(|name| name.strip_suffix('"'))
    {
        Some(quoted) if !quoted.is_empty() => Ok(session.symbols.intern(quoted)),
        _ if name.is_empty() => Err(Diagnostic::error(
            Code::Syntax,
            format!("`{word}` is not a label such as `a` or `a:b`"),
        )
        .at(line.span)),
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

pub(super) fn list(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let name = symbol_named(session, &arguments.expect_word("the name of a list")?.text);
    let mut members = Vec::new();
    while !arguments.is_empty()
        && let Some(word) = arguments.word()
    {
        let symbol = symbol_named(session, &word.text);
        members.extend_from_slice(session.lists.get(&symbol).map_or(&[symbol], Vec::as_slice));
    }
    if members.is_empty() {
        return Err(Diagnostic::error(
            Code::Syntax,
            "a list needs at least one symbol, on the same line as its name",
        ));
    }
    members.sort_unstable();
    members.dedup();
    session.lists.insert(name, members);
    Ok(())
}
