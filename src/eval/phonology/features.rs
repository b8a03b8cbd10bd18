//! The meaning of a written matrix.

use super::inventory;
use crate::automaton::Network;
use crate::check::slips::undeclared_feature;
use crate::eval::{Result, Session};
use crate::phonology::template::{EntryError, Template};
use crate::phonology::{Inventory, Matrix, Value};
use crate::syntax::script::phonology::{self as tree, Feature, FeatureValue};
use crate::syntax::{Code, Diagnostic, Word};

/// The variables of a subrule.
#[derive(Clone, Copy)]
pub enum Variables<'a> {
    /// Each letter, and whether it is `+`.
    Assigned(&'a [(char, bool)]),
    /// The letters in order of their numbers, to be assigned once the alphabet is known.
    Open(&'a [char]),
}

/// The value of a matrix in an ordinary expression.
pub fn matrix(session: &Session, matrix: &tree::Matrix) -> Result<Network> {
    let inventory = inventory(session);
    Ok(Network::any_of(
        inventory.members(&resolve(&inventory, matrix)?),
    ))
}

/// A written matrix that has no variables.
pub fn resolve(inventory: &Inventory, matrix: &tree::Matrix) -> Result<Matrix> {
    Ok(template(inventory, matrix, Variables::Open(&[]))?.fixed())
}

/// A written matrix, with the values of those variables that are assigned.
pub fn template(
    inventory: &Inventory,
    matrix: &tree::Matrix,
    variables: Variables,
) -> Result<Template> {
    let mut template = Template::default();
    for Feature { value, name } in &matrix.features {
        let mut add = |value| template.add_value(inventory, &name.text, value);
        let outcome = match *value {
            FeatureValue::Plus => Some(add(Value::Plus)),
            FeatureValue::Minus => Some(add(Value::Minus)),
            FeatureValue::Unspecified => Some(add(Value::Unset)),
            FeatureValue::Variable { letter, negated } => match variables {
                Variables::Assigned(signs) => (signs.iter().find(|(other, _)| *other == letter))
                    .map(|&(_, sign)| {
                        add(if sign != negated {
                            Value::Plus
                        } else {
                            Value::Minus
                        })
                    }),
                Variables::Open(letters) => (letters.iter().position(|&other| other == letter))
                    .map(|number| template.add_variable(inventory, &name.text, number, negated)),
            },
        };
        let outcome = outcome.ok_or_else(|| unassigned(*value, name))?;
        outcome.map_err(|error| explain(inventory, name, error))?;
    }
    Ok(template)
}

fn unassigned(value: FeatureValue, name: &Word) -> Diagnostic {
    let letter = value.letter().unwrap_or_default();
    Diagnostic::error(Code::Feature, format!("`{letter}` has no value here")).at(name.span).note(
        "variables belong in the parts of a `rule`; a `search` copies a value with `project(TRM, f)`",
    )
}

/// The positions of a feature or a group.
pub fn positions(inventory: &Inventory, name: &Word) -> Result<Vec<usize>> {
    Some(inventory.positions(&name.text))
        .filter(|positions| !positions.is_empty())
        .ok_or_else(|| explain(inventory, name, EntryError::Undeclared))
}

fn explain(inventory: &Inventory, name: &Word, error: EntryError) -> Diagnostic {
    let text = &name.text;
    let own = inventory.position_names(text.split('=').next().unwrap_or(text));
    let message = match error {
        _ if own.is_empty() => return undeclared_feature(name, inventory.feature_names().iter()),
        EntryError::NotBinary => format!("`{text}` is not `+` or `-`"),
        EntryError::Undeclared => format!("no segment was declared with `{text}`"),
    };
    let error = Diagnostic::error(Code::Feature, message).at(name.span);
    error.note(format!("it has: {}", own.join(" ")))
}
