//! The twolc compiler: from the syntax of a two-level grammar to a value that keeps its rules apart.

mod cases;
mod classes;
mod family;
mod report;
mod variables;

use crate::automaton::threads;
use crate::rules::two_level::{Constraint, Grammar, RuleSet};
use crate::syntax::{SourceId, twolc};
use crate::xerox::{Environment, Result};

/// Compiles a grammar. `resolves` lets specific `<=` rules override general ones.
pub fn compile(
    environment: &mut dyn Environment,
    source: SourceId,
    resolves: bool,
) -> Result<Grammar> {
    let (text, symbols) = (
        environment.sources().text(source),
        environment.symbols().clone(),
    );
    let syntax = twolc::parse(&text).map_err(|error| error.in_source(source))?;
    let grammar = cases::resolve(&syntax, &symbols).map_err(|error| error.in_source(source))?;

    let families = family::families(&grammar);
    let (constraints, conflicts): (Vec<_>, Vec<_>) =
        threads::map(&families, |family| family.compile(&grammar, resolves))
            .into_iter()
            .unzip();
    let mut conflicts: Vec<_> = conflicts.into_iter().flatten().collect();
    conflicts.sort_by_key(|conflict| conflict.parties[1].0.rule.title.start);
    report::report(environment, source, &grammar, &conflicts, resolves)?;

    let rules = RuleSet::new(
        grammar.pairs.iter().copied().collect(),
        Constraint::consolidate(constraints.into_iter().flatten()).into(),
    );
    Ok(Grammar::new(rules, syntax.rules.len(), symbols.clone()))
}
