//! `rule`: evaluates each subrule once for every assignment to its variables.

use std::cell::RefCell;

use indexmap::IndexSet;

use super::features::{Assignment, check_consistent, resolve};
use super::inventory;
use crate::automaton::{Network, Symbol};
use crate::eval::{Result, Session};
use crate::phonology::rule::{Change, Mode, Parts, Rule};
use crate::phonology::{Classes, Inventory, Matrix, Pattern, Process};
use crate::plan::Plan;
use crate::syntax::script::phonology::{self as tree, Application, FeatureValue};
use crate::syntax::script::{Expr, ExprKind};
use crate::syntax::{Code, Diagnostic};

type Meaning<'a> = dyn Fn(&Session, &tree::Matrix) -> Result<Network> + 'a;

/// The value that a `rule` statement defines.
pub fn rule(session: &mut Session, rule: &tree::Rule) -> Result<Plan> {
    let inventory = inventory(session);
    let mut ranks = Vec::new();
    for batch in &rule.ranks {
        let mut instances = Vec::new();
        for subrule in batch {
            for assignment in assignments(subrule) {
                let mut instance = Instance {
                    session,
                    inventory: &inventory,
                    assignment: &assignment,
                };
                instances.push(instance.parts(subrule)?);
            }
        }
        ranks.push(instances);
    }
    let mode = match rule.application {
        Application::LeftToRight => Mode::LeftToRight,
        Application::RightToLeft => Mode::RightToLeft,
        Application::Simultaneous => Mode::Simultaneous,
    };
    Ok(Plan::custom(Process::Rule(Rule::new(
        inventory,
        mode,
        rule.optional,
        &ranks,
    ))))
}

fn assignments(subrule: &tree::Subrule) -> Vec<Vec<(char, bool)>> {
    let parts = [&subrule.target, &subrule.change]
        .into_iter()
        .chain(&subrule.left)
        .chain(&subrule.right);
    let features = parts
        .flat_map(Expr::matrices)
        .flat_map(|matrix| &matrix.features);
    let letters: IndexSet<char> = features
        .filter_map(|feature| match feature.value {
            FeatureValue::Variable { letter, .. } => Some(letter),
            _ => None,
        })
        .collect();
    let assignment = |bits: usize| {
        (0..)
            .zip(&letters)
            .map(|(bit, &letter)| (letter, bits >> bit & 1 == 0))
            .collect()
    };
    (0..1 << letters.len()).map(assignment).collect()
}

/// Evaluates the parts of a subrule under one assignment.
struct Instance<'a> {
    session: &'a mut Session,
    inventory: &'a Inventory,
    assignment: &'a Assignment,
}

impl Instance<'_> {
    fn parts(&mut self, subrule: &tree::Subrule) -> Result<Parts> {
        let by_position = !subrule.change.matrices().is_empty();
        let parts = Parts {
            target: self.pattern(Some(&subrule.target), by_position)?,
            change: self.change(&subrule.change, by_position)?,
            left: self.pattern(subrule.left.as_ref(), false)?,
            right: self.pattern(subrule.right.as_ref(), false)?,
        };
        for (network, expr) in [
            (&parts.target.network, &subrule.target),
            (&parts.change.network, &subrule.change),
        ] {
            if network.used_symbols().contains(&Symbol::BOUNDARY) {
                return Err(Diagnostic::error(
                    Code::Rule,
                    "`.#.` can be only in the context of a rule",
                )
                .at(expr.span));
            }
        }
        Ok(parts)
    }

    /// The first evaluation finds the matrices, also those in the functions that are called.
    fn pattern(&mut self, expr: Option<&Expr>, by_position: bool) -> Result<Pattern> {
        let (inventory, assignment) = (self.inventory, self.assignment);
        let Some(expr) = expr else {
            let classes = Classes::new(Vec::new(), &[], inventory);
            return Ok(Pattern {
                network: Network::epsilon(),
                classes,
            });
        };
        let found: RefCell<IndexSet<Matrix>> = RefCell::default();
        let mut network = self.language(expr, by_position, &|_, matrix| {
            let matrix: Matrix = resolve(inventory, matrix, assignment)?;
            let members = Network::any_of(inventory.members(&matrix));
            found.borrow_mut().insert(matrix);
            Ok(members)
        })?;
        let matrices: Vec<Matrix> = found.take().into_iter().collect();
        let has_matrices = !matrices.is_empty();
        let classes = Classes::new(matrices, network.sigma(), inventory);
        if has_matrices {
            network = self.language(expr, by_position, &|_, matrix| {
                Ok(classes.network(&resolve(inventory, matrix, assignment)?, inventory))
            })?;
        }
        Ok(Pattern { network, classes })
    }

    fn change(&mut self, expr: &Expr, by_position: bool) -> Result<Change> {
        let (inventory, assignment) = (self.inventory, self.assignment);
        let found: RefCell<IndexSet<Matrix>> = RefCell::default();
        let network = self.language(expr, by_position, &|session, matrix| {
            check_consistent(matrix)?;
            let (number, _) = found
                .borrow_mut()
                .insert_full(resolve(inventory, matrix, assignment)?);
            Ok(Network::symbol(Change::matrix_symbol(
                number,
                &session.symbols,
            )))
        })?;
        if network.is_open() {
            let error = Diagnostic::error(
                Code::Rule,
                "a change must say what it writes, but this one allows any symbol",
            );
            return Err(error
                .at(expr.span)
                .note("a matrix keeps a segment and sets some of its features"));
        }
        if network.is_empty() {
            return Err(Diagnostic::error(
                Code::Rule,
                "this change is the empty language, so it has nothing to write",
            )
            .at(expr.span)
            .note("`0` deletes"));
        }
        Ok(Change {
            network,
            matrices: found.take().into_iter().collect(),
        })
    }

    /// A part as an acceptor. `by_position` makes each `0` among its factors take up a position.
    fn language(&mut self, expr: &Expr, by_position: bool, meaning: &Meaning) -> Result<Network> {
        let factors = match &expr.kind {
            ExprKind::Concat(factors) if by_position => factors.as_slice(),
            _ => return self.acceptor(expr, meaning),
        };
        let zero = Change::zero_symbol(&self.session.symbols);
        let networks = factors.iter().map(|factor| match factor.kind {
            ExprKind::Epsilon => Ok(Network::symbol(zero)),
            _ => Ok(self.acceptor(factor, meaning)?.excluding_symbols(&[zero])),
        });
        Ok(Network::concat_all(&networks.collect::<Result<Vec<_>>>()?))
    }

    fn acceptor(&mut self, expr: &Expr, meaning: &Meaning) -> Result<Network> {
        let network = self.session.evaluate_with(expr, meaning)?.build();
        if !network.is_acceptor() {
            let error = Diagnostic::error(
                Code::Rule,
                "each part of a rule must be a language, but this is a relation",
            );
            return Err(error
                .at(expr.span)
                .note("`.u` and `.l` give the sides of a relation"));
        }
        Ok(network)
    }
}
