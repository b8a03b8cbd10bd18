//! `rule`: its heading, and the variables and terms of each subrule.

use indexmap::IndexMap;

use super::features::{Variables, positions};
use super::inventory;
use super::parts::PartReader;
use crate::eval::{Result, Session};
use crate::phonology::rule::{Length, Manner, Mode};
use crate::phonology::schema::{Draft, RuleBuilder, TermError};
use crate::phonology::template::Scope;
use crate::phonology::{Inventory, Process};
use crate::syntax::script::phonology::{self as tree, Application, Preference};
use crate::syntax::{Code, Diagnostic, Word};

/// With up to this many `+` or `-` variables, a subrule is evaluated once for each assignment, so
/// they may stand under any operator. With more, only the assignments that can match are made.
const MOST_ENUMERATED: usize = 4;

/// What a `rule` statement defines.
pub fn rule(session: &mut Session, rule: &tree::Rule) -> Result<Process> {
    let inventory = inventory(session);
    let mut builder = RuleBuilder::new(inventory.clone());
    for (rank, batch) in rule.ranks.iter().enumerate() {
        for subrule in batch {
            let subrule = as_meant(session, subrule);
            for draft in drafts(session, &inventory, &subrule)? {
                builder
                    .add(rank, draft)
                    .map_err(|error| explain(&subrule, error))?;
            }
        }
    }
    let exception = |(name, is_required): &(Word, bool)| {
        let symbol = session.symbols.intern(&name.text);
        inventory
            .is_exception(symbol)
            .then_some((symbol, *is_required))
            .ok_or_else(|| {
                let message = format!("`{}` is not an exception feature", name.text);
                let note = format!("declare it first: `exception \"{}\" ;`", name.text);
                Diagnostic::error(Code::Feature, message)
                    .at(name.span)
                    .note(note)
            })
    };
    Ok(builder.finish(Manner {
        mode: match rule.application {
            Application::LeftToRight => Mode::LeftToRight,
            Application::RightToLeft => Mode::RightToLeft,
            Application::Simultaneous => Mode::Simultaneous,
        },
        optional: rule.optional,
        length: match rule.preference {
            Some(Preference::Longest) => Length::Longest,
            Some(Preference::Shortest) => Length::Shortest,
            None => Length::Any,
        },
        exceptions: rule
            .exceptions
            .iter()
            .map(exception)
            .collect::<Result<_>>()?,
    }))
}

/// A subrule in which declared segments are not taken for notation.
pub fn as_meant(session: &Session, subrule: &tree::Subrule) -> tree::Subrule {
    let inventory = inventory(session);
    let mut names = inventory.feature_names();
    names.extend(inventory.group_names().cloned());
    let text = session.sources.text(subrule.target.span.source);
    subrule.with_symbols(
        &text,
        |name| inventory.segmenter().get(name).is_some(),
        names.iter(),
    )
}

fn drafts(
    session: &mut Session,
    inventory: &Inventory,
    subrule: &tree::Subrule,
) -> Result<Vec<Draft>> {
    // For each letter its first occurrence, and what it covers unless that is one binary feature.
    let mut scopes: IndexMap<char, (&Word, Option<Scope>)> = IndexMap::new();
    for (letter, entry) in subrule.variables() {
        positions(inventory, &entry.name)?;
        let scope = Scope::of(inventory, &entry.name.text).ok();
        let scope = scope.filter(|scope| !matches!(scope, Scope::Binary(_)));
        let (first, known) = scopes.entry(letter).or_insert((&entry.name, scope.clone()));
        if *known != scope {
            let message = format!(
                "`{letter}` cannot stand for both `{}` and `{}`",
                first.text, entry.name.text
            );
            return Err(Diagnostic::error(Code::Rule, message).at(entry.name.span));
        }
    }
    let letters: Vec<char> = scopes.keys().copied().collect();
    let terms: Vec<&str> = subrule
        .terms()
        .into_iter()
        .map(|(number, _)| number)
        .collect();
    let mut read = |variables: Variables| {
        PartReader {
            session,
            inventory,
            variables,
            terms: &terms,
        }
        .draft(subrule)
    };
    if terms.is_empty()
        && letters.len() <= MOST_ENUMERATED
        && scopes.values().all(|(_, scope)| scope.is_none())
    {
        let assigned = |bits: usize| {
            let signs = letters
                .iter()
                .zip(0..)
                .map(|(&letter, bit)| (letter, bits >> bit & 1 == 0));
            read(Variables::Assigned(&signs.collect::<Vec<_>>()))
        };
        return (0..1 << letters.len()).map(assigned).collect();
    }
    let draft = read(Variables::Open(&letters))?;
    for (number, (letter, (name, scope))) in scopes.iter().enumerate() {
        if scope.is_some() && !draft.can_copy(number) {
            let message = format!("nothing says which values `{letter}` stands for");
            let note = format!(
                "`[{letter}{0}]` must match a segment in every application, and `-{letter}{0}` cannot be a change",
                name.text
            );
            return Err(Diagnostic::error(Code::Rule, message)
                .at(name.span)
                .note(note));
        }
    }
    Ok(vec![draft])
}

fn explain(subrule: &tree::Subrule, error: TermError) -> Diagnostic {
    let term = error.term().map(|term| subrule.terms()[term]);
    let (number, span) = term.unwrap_or(("", subrule.change.span));
    let (message, note) = error.describe(number);
    Diagnostic::error(Code::Rule, message).at(span).note(note)
}
