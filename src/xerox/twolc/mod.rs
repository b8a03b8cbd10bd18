//! The twolc compiler: from the syntax of a two-level grammar to a value that keeps its rules apart.

mod cases;
mod classes;
mod family;
mod report;
mod variables;

use std::sync::Arc;

use crate::automaton::{Network, threads};
use crate::rules::two_level::{Constraint, Grammar, Pair, RuleSet, rule_file};
use crate::syntax::lexc::ReadError;
use crate::syntax::{Diagnostic, SourceId, twolc};
use crate::xerox::{Environment, Result};

/// Which conflicts between rules are resolved.
#[derive(Clone, Copy)]
pub struct Options {
    /// Specific `<=` rules override general ones.
    pub resolves_left: bool,
    /// A pair is allowed where any of its `=>` rules allows it.
    pub resolves_right: bool,
}

/// Compiles a grammar. `resolves` lets specific `<=` rules override general ones.
pub fn compile(
    environment: &mut dyn Environment,
    source: SourceId,
    resolves: bool,
) -> Result<Grammar> {
    let options = Options {
        resolves_left: resolves,
        resolves_right: true,
    };
    let compiled = Compiled::of(environment, source, options, None)?;
    let constraints = Constraint::consolidate(compiled.constraints);
    let rules = RuleSet::new(compiled.pairs, constraints.into());
    let symbols = environment.symbols().clone();
    Ok(Grammar::new(rules, compiled.rule_count, symbols))
}

/// Compiles a grammar to the named networks of a [`rule_file`].
pub fn compile_apart(
    environment: &mut dyn Environment,
    source: SourceId,
    options: Options,
) -> Result<Vec<(Arc<str>, Network)>> {
    let compiled = Compiled::of(environment, source, options, Some(cases::EDGE_PAIR))?;
    Ok(rule_file::networks(
        &compiled.pairs,
        compiled.constraints,
        environment.symbols(),
    ))
}

/// Reports what is wrong with a grammar, as far as that shows without compiling its rules.
pub fn check(environment: &mut dyn Environment, source: SourceId) -> Result<()> {
    let (text, symbols) = (
        environment.sources().text(source),
        environment.symbols().clone(),
    );
    let (syntax, errors) = twolc::parse(&text);
    if !errors.is_empty() {
        // What did not parse may have declared whatever now seems to be missing.
        return environment.report_errors(in_source(errors, source));
    }
    let grammar = cases::resolve(&syntax, &symbols).map_err(|error| error.in_source(source))?;
    report::report(environment, source, &grammar, &[], false)
}

fn in_source(errors: Vec<ReadError>, source: SourceId) -> Vec<Diagnostic> {
    errors
        .into_iter()
        .map(|error| error.in_source(source))
        .collect()
}

struct Compiled {
    rule_count: usize,
    pairs: Vec<Pair>,
    constraints: Vec<Constraint>,
}

impl Compiled {
    /// Without an `edge` among the feasible pairs, `.#.` matches at the ends of the string.
    fn of(
        environment: &mut dyn Environment,
        source: SourceId,
        options: Options,
        edge: Option<Pair>,
    ) -> Result<Compiled> {
        let (text, symbols) = (
            environment.sources().text(source),
            environment.symbols().clone(),
        );
        let (syntax, errors) = twolc::parse(&text);
        environment.report_errors(in_source(errors, source))?;
        let mut grammar =
            cases::resolve(&syntax, &symbols).map_err(|error| error.in_source(source))?;
        grammar.pairs.extend(edge);

        let families = family::families(&grammar);
        let (constraints, conflicts): (Vec<_>, Vec<_>) =
            threads::map(&families, |family| family.compile(&grammar, options))
                .into_iter()
                .unzip();
        let mut conflicts: Vec<_> = conflicts.into_iter().flatten().collect();
        conflicts.sort_by_key(|conflict| conflict.parties[1].0.rule.title.start);
        report::report(
            environment,
            source,
            &grammar,
            &conflicts,
            options.resolves_left,
        )?;
        Ok(Compiled {
            rule_count: syntax.rules.len(),
            pairs: grammar.pairs.iter().copied().collect(),
            constraints: constraints.into_iter().flatten().collect(),
        })
    }
}
