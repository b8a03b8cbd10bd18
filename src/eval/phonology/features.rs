//! `segment` and `boundary`, and the meaning of a written matrix.

use super::{inventory, inventory_mut};
use crate::automaton::{Network, Symbol};
use crate::eval::{Result, Session};
use crate::phonology::{Bundle, Inventory, Matrix, Value};
use crate::syntax::script::phonology::{self as tree, Feature, FeatureValue};
use crate::syntax::{Code, Diagnostic, Span, Word, closest, counted};

/// For each variable of a rule, whether it is `+`.
pub(super) type Assignment = [(char, bool)];

/// Runs a `segment` statement.
pub fn declare_segment(session: &mut Session, segment: &tree::Segment) -> Result<()> {
    check_consistent(&segment.bundle)?;
    let features = &segment.bundle.features;
    let values = features.iter().map(|feature| value(feature, &[]));
    let values: Vec<Value> = values.collect::<Result<_>>()?;
    let names = segment
        .names
        .iter()
        .map(|name| segment_symbol(session, &name.text).map_err(|error| error.at(name.span)));
    let names: Vec<Symbol> = names.collect::<Result<_>>()?;
    let inventory = inventory_mut(session);
    let numbers = features
        .iter()
        .map(|feature| inventory.declare_feature(&feature.name.text));
    let bundle: Bundle = numbers.zip(values).collect();
    declare(
        session,
        names.into_iter().map(|name| (name, bundle.clone())),
        segment.bundle.span,
    )
}

/// The symbol that a new segment or boundary would be.
fn declarable_symbol(session: &Session, name: &str) -> Result<Symbol> {
    let symbol = session.symbols.intern(name);
    if name.is_empty() || !symbol.is_concrete() || symbol == Symbol::BOUNDARY {
        return Err(Diagnostic::error(
            Code::Feature,
            format!("`{name}` is not an ordinary symbol, so it cannot be declared"),
        ));
    }
    Ok(symbol)
}

pub fn segment_symbol(session: &Session, name: &str) -> Result<Symbol> {
    let symbol = declarable_symbol(session, name)?;
    if inventory(session).boundaries().contains(&symbol) {
        return Err(Diagnostic::error(
            Code::Feature,
            format!("`{name}` is a boundary, so it cannot be a segment"),
        ));
    }
    Ok(symbol)
}

/// Declares segments, and warns if that gives some of them new features.
pub fn declare(
    session: &mut Session,
    segments: impl Iterator<Item = (Symbol, Bundle)>,
    span: Span,
) -> Result<()> {
    let changed = inventory_mut(session).declare_segments(segments);
    let Some((&first, others)) = changed.split_first() else {
        return Ok(());
    };
    let name = session.symbols.name(first);
    let message = match others.len() {
        0 => format!("the segment `{name}` had other features before"),
        count => format!(
            "`{name}` and {} had other features before",
            counted(count, "more segment")
        ),
    };
    let warning = Diagnostic::warning(Code::RedeclaredSegment, message).at(span);
    session.warn(warning.note("what is already defined keeps the old ones"))
}

/// Runs a `boundary` statement.
pub fn declare_boundaries(session: &mut Session, names: &[Word]) -> Result<()> {
    for name in names {
        let symbol = declarable_symbol(session, &name.text).map_err(|error| error.at(name.span))?;
        if inventory(session).is_segment(symbol) {
            let message = format!("`{}` is a segment, so it cannot be a boundary", name.text);
            return Err(Diagnostic::error(Code::Feature, message).at(name.span));
        }
        inventory_mut(session).declare_boundary(symbol);
    }
    Ok(())
}

/// The value of a matrix in an ordinary expression.
pub fn matrix(session: &Session, matrix: &tree::Matrix) -> Result<Network> {
    let inventory = inventory(session);
    let matrix: Matrix = resolve(&inventory, matrix, &[])?;
    Ok(Network::any_of(inventory.members(&matrix)))
}

/// A written matrix as a [`Matrix`] or a [`Bundle`].
pub(super) fn resolve<T: FromIterator<(usize, Value)>>(
    inventory: &Inventory,
    matrix: &tree::Matrix,
    assignment: &Assignment,
) -> Result<T> {
    let entry = |feature: &Feature| {
        Ok((
            feature_number(inventory, &feature.name)?,
            value(feature, assignment)?,
        ))
    };
    matrix.features.iter().map(entry).collect()
}

fn value(feature: &Feature, assignment: &Assignment) -> Result<Value> {
    match feature.value {
        FeatureValue::Plus => Ok(Value::Plus),
        FeatureValue::Minus => Ok(Value::Minus),
        FeatureValue::Unspecified => Ok(Value::Unset),
        FeatureValue::Variable { letter, negated } => {
            match assignment.iter().find(|(variable, _)| *variable == letter) {
                Some(&(_, is_plus)) if is_plus != negated => Ok(Value::Plus),
                Some(_) => Ok(Value::Minus),
                None => Err(Diagnostic::error(Code::Feature, format!("`{letter}` has no value here"))
                    .at(feature.name.span)
                    .note("variables belong in the parts of a `rule`; a `search` copies a value with `project(TRM, f)`")),
            }
        }
    }
}

pub(super) fn feature_number(inventory: &Inventory, name: &Word) -> Result<usize> {
    let features = inventory.features();
    features.get_index_of(&name.text).ok_or_else(|| {
        const LISTED: usize = 40;
        let note = match closest(&name.text, features.iter()) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None if (1..=LISTED).contains(&features.len()) => {
                let names: Vec<&str> = features.iter().map(String::as_str).collect();
                format!("the features are: {}", names.join(" "))
            }
            None => "`segment` and `read features` declare features".to_owned(),
        };
        let message = format!("the feature `{}` is not declared", name.text);
        Diagnostic::error(Code::Feature, message)
            .at(name.span)
            .note(note)
    })
}

/// Fails if a matrix that is to describe one bundle gives a feature two values.
pub(super) fn check_consistent(matrix: &tree::Matrix) -> Result<()> {
    for (index, feature) in matrix.features.iter().enumerate() {
        let contradicts = |earlier: &Feature| {
            earlier.name.text == feature.name.text && earlier.value != feature.value
        };
        if matrix.features[..index].iter().any(contradicts) {
            let message = format!("`{}` is given two values", feature.name.text);
            return Err(Diagnostic::error(Code::Feature, message).at(feature.name.span));
        }
    }
    Ok(())
}
