//! What `read twolc` has to say about a grammar that it accepts.

use super::cases::{Case, Cases, Side};
use super::classes::{EDGE, OTHER, ZERO, label};
use super::family::{Conflict, ConflictKind};
use crate::automaton::{Symbol, Symbols, analysis};
use crate::rules::two_level::{HOLE, Pair};
use crate::syntax::lexc::invisible_name;
use crate::syntax::{Code, Diagnostic, Findings, SourceId, Span, closest};
use crate::xerox::{Environment, Result};

/// Warns of patterns that match nothing and of unresolved conflicts, and lists the resolved ones.
pub(super) fn report(
    environment: &mut dyn Environment,
    source: SourceId,
    grammar: &Cases,
    conflicts: &[Conflict],
    resolves: bool,
) -> Result<()> {
    let mut findings = Findings::default();
    for (pattern, written) in &grammar.patterns {
        let is_spelled_out = matches!(pattern.sides, [Side::Symbol(_), Side::Symbol(_)]);
        if !pattern.at_edge
            && !is_spelled_out
            && !grammar.pairs.iter().any(|&pair| pattern.covers(pair))
        {
            let span = Span::new(source, written.range.clone());
            let message = format!(
                "`{}` matches no pair of the Alphabet or of the rules",
                environment.sources().slice(span)
            );
            findings.add(Code::UnmatchedPair, span, message);
        }
    }
    for name in grammar.undeclared.values() {
        if let Some(warning) = slip(name.text, Span::new(source, name.range()), &grammar.names) {
            findings.push(warning);
        }
    }
    for conflict in conflicts {
        let span = Span::new(source, conflict.parties[1].0.rule.title.range());
        let (message, is_resolved) = describe(conflict, resolves, environment.symbols());
        if is_resolved {
            let place = environment.sources().locate(span);
            environment.diagnose(Diagnostic::notice(format!("{place}: {message}")))?;
        } else {
            findings.add(Code::RuleConflict, span, message);
        }
    }
    environment.report_findings(findings)
}

/// A warning if a symbol that the Alphabet lacks has an invisible character, or is nearly a name.
fn slip(symbol: &str, span: Span, names: &[String]) -> Option<Diagnostic> {
    /// Shorter names are often a letter apart, as `Vx` and `Vy` are.
    const TELLING_LENGTH: usize = 3;
    if let Some(name) = symbol.chars().find_map(invisible_name) {
        let message = format!("a {name} was read as a symbol or as part of one");
        return Some(Diagnostic::warning(Code::InvisibleCharacter, message).at(span));
    }
    let is_telling = symbol.chars().count() >= TELLING_LENGTH && !symbol.contains('%');
    let meant = closest(symbol, names).filter(|_| is_telling)?;
    let message = format!(
        "`{symbol}` is no set, definition or symbol of the Alphabet, so it is a new symbol"
    );
    let warning = Diagnostic::warning(Code::MisspeltName, message).at(span);
    Some(if meant == symbol {
        warning.note("it is defined only later")
    } else {
        warning.suggest(meant)
    })
}

/// The message for a conflict, and whether it was resolved.
fn describe(conflict: &Conflict, resolves: bool, symbols: &Symbols) -> (String, bool) {
    let names = conflict.parties.map(|(case, _)| name(case));
    let [first, second] = conflict
        .parties
        .map(|(_, pair)| spell(label(pair), symbols));
    let path = analysis::paths(&conflict.places, symbols)
        .next()
        .unwrap_or_default();
    let example = path
        .into_iter()
        .map(|pair| spell(pair, symbols))
        .collect::<Vec<_>>()
        .join(" ");
    let between = format!("conflict between {} and {}", names[0], names[1]);
    let ConflictKind::LeftArrow { specific } = conflict.kind else {
        let message = format!(
            "right-arrow {between}: only one allows {first} in `{example}`; resolved by allowing it in the contexts of either"
        );
        return (message, true);
    };
    let outcome = match specific.map(|party| &names[party]) {
        Some(winner) if resolves => format!("resolved in favour of {winner}, the more specific"),
        Some(winner) => {
            format!("such words have no result (`set twolc-resolve ON` lets {winner} win)")
        }
        None => "neither is the more specific, so such words have no result".to_owned(),
    };
    (
        format!(
            "left-arrow {between}: they force both {first} and {second} in `{example}`; {outcome}"
        ),
        resolves && specific.is_some(),
    )
}

fn name(case: &Case) -> String {
    let values: Vec<String> = case
        .binding
        .iter()
        .map(|(variable, value)| format!("{}={}", variable.text, value.text))
        .collect();
    let title = case.rule.title.text;
    if values.is_empty() {
        format!("\"{title}\"")
    } else {
        format!("\"{title}\" ({})", values.join(" "))
    }
}

fn spell((upper, lower): Pair, symbols: &Symbols) -> String {
    let side = |symbol: Symbol| match symbol {
        HOLE => "_".to_owned(),
        ZERO => "0".to_owned(),
        OTHER => "?".to_owned(),
        EDGE => "#".to_owned(),
        _ => match &*symbols.name(symbol) {
            special @ ("_" | "0" | "?" | ":" | " ") => format!("%{special}"),
            name => name.to_owned(),
        },
    };
    if upper == lower {
        side(upper)
    } else {
        format!("{}:{}", side(upper), side(lower))
    }
}
