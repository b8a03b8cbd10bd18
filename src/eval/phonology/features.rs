//! The meaning of a written matrix.

use super::inventory;
use crate::automaton::Network;
use crate::eval::{Result, Session};
use crate::phonology::template::{EntryError, Template};
use crate::phonology::{Inventory, Matrix, Value};
use crate::syntax::script::phonology::{self as tree, Feature, FeatureValue};
use crate::syntax::{Code, Diagnostic, Word, closest};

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
    /// More features than this are too many to list in a note.
    const LISTED: usize = 40;
    let (text, features) = (&name.text, inventory.feature_names());
    let own = inventory.positions(text.split('=').next().unwrap_or(text));
    let own: Vec<String> = own
        .iter()
        .map(|&at| inventory.features()[at].clone())
        .collect();
    let begun = || {
        features.iter().find(|feature| {
            let (feature, text) = (feature.to_lowercase(), text.to_lowercase());
            text.len().min(feature.len()) > 1
                && (feature.starts_with(&text) || text.starts_with(&feature))
        })
    };
    let note = match closest(text, features.iter()).or_else(begun) {
        _ if !own.is_empty() => format!("it has: {}", own.join(" ")),
        Some(meant) => format!("did you mean `{meant}`?"),
        None if (1..=LISTED).contains(&features.len()) => {
            format!("the features are: {}", Vec::from_iter(features).join(" "))
        }
        None => "`segment` and `read features` declare features".to_owned(),
    };
    let message = match error {
        EntryError::NotBinary => format!("`{text}` is not `+` or `-`"),
        EntryError::Undeclared if own.is_empty() => format!("the feature `{text}` is not declared"),
        EntryError::Undeclared => format!("no segment was declared with `{text}`"),
    };
    Diagnostic::error(Code::Feature, message)
        .at(name.span)
        .note(note)
}

/// Fails if a matrix that is to describe one bundle gives a feature two values.
pub fn check_consistent(matrix: &tree::Matrix) -> Result<()> {
    match matrix.contradiction() {
        Some((feature, span)) => Err(Diagnostic::error(
            Code::Feature,
            format!("`{feature}` is given two values"),
        )
        .at(span)),
        None => Ok(()),
    }
}
