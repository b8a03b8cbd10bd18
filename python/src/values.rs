//! Python's values as arguments of the Rust API.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyMapping, PyString};
use sandhi::{Direction, Format, Transition};

/// The items of any iterable but a string, whose letters would be taken for the items.
pub fn items<'py, T>(
    iterable: &Bound<'py, PyAny>,
    what: &str,
    mut convert: impl FnMut(Bound<'py, PyAny>) -> PyResult<T>,
) -> PyResult<Vec<T>> {
    if iterable.is_instance_of::<PyString>() || iterable.is_instance_of::<PyBytes>() {
        return Err(PyTypeError::new_err(format!(
            "expected {what}, not one string"
        )));
    }
    let item = |item| {
        iterable.py().check_signals()?;
        convert(item?)
    };
    iterable.try_iter()?.map(item).collect()
}

/// A string as its symbols: the characters of a `str`, or the items of anything else.
fn symbols(string: &Bound<'_, PyAny>) -> PyResult<Vec<String>> {
    match string.cast::<PyString>() {
        Ok(text) => Ok(text.to_str()?.chars().map(String::from).collect()),
        Err(_) => items(string, "symbols", |symbol| symbol.extract()),
    }
}

/// The rows of a table, or the items of a mapping, each with its number of fields checked.
fn rows<'py, T>(
    table: &Bound<'py, PyAny>,
    shape: &str,
    lengths: std::ops::RangeInclusive<usize>,
    convert: impl Fn(&[Bound<'py, PyAny>]) -> PyResult<T>,
) -> PyResult<Vec<T>> {
    let table = match table.cast::<PyMapping>() {
        Ok(mapping) => mapping.items()?.into_any(),
        Err(_) => table.clone(),
    };
    items(&table, &format!("an iterable of {shape}"), |row| {
        let fields = items(&row, shape, Ok)?;
        if !lengths.contains(&fields.len()) {
            return Err(PyValueError::new_err(format!(
                "expected {shape}, not {}",
                row.repr()?
            )));
        }
        convert(&fields)
    })
}

fn weight(field: Option<&Bound<'_, PyAny>>) -> PyResult<f64> {
    field.map_or(Ok(0.0), |weight| weight.extract())
}

pub type WeightedPair = (Vec<String>, Vec<String>, f64);

pub fn weighted_pairs(pairs: &Bound<'_, PyAny>) -> PyResult<Vec<WeightedPair>> {
    rows(
        pairs,
        "(upper, lower) or (upper, lower, weight)",
        2..=3,
        |fields| {
            Ok((
                symbols(&fields[0])?,
                symbols(&fields[1])?,
                weight(fields.get(2))?,
            ))
        },
    )
}

pub fn sample(pairs: &Bound<'_, PyAny>) -> PyResult<Vec<(String, String)>> {
    rows(pairs, "(input, output)", 2..=2, |fields| {
        Ok((fields[0].extract()?, fields[1].extract()?))
    })
}

pub fn arcs(arcs: &Bound<'_, PyAny>) -> PyResult<Vec<Transition>> {
    rows(
        arcs,
        "(source, target, upper[, lower[, weight]])",
        3..=5,
        |fields| {
            Ok(Transition {
                source: fields[0].extract()?,
                target: fields[1].extract()?,
                upper: fields[2].extract()?,
                lower: fields.get(3).unwrap_or(&fields[2]).extract()?,
                weight: weight(fields.get(4))?,
            })
        },
    )
}

/// States, or a mapping from states to weights.
pub fn finals(finals: &Bound<'_, PyAny>) -> PyResult<Vec<(usize, f64)>> {
    match finals.cast::<PyMapping>() {
        Ok(mapping) => mapping.items()?.extract(),
        Err(_) => items(finals, "states", |state| Ok((state.extract()?, 0.0))),
    }
}

pub fn format(name: Option<&str>) -> PyResult<Option<Format>> {
    let unknown =
        |error: sandhi::Error| PyValueError::new_err(error.diagnostics()[0].message.clone());
    name.map(str::parse).transpose().map_err(unknown)
}

pub fn direction(name: &str) -> PyResult<Direction> {
    match name {
        "up" => Ok(Direction::Up),
        "down" => Ok(Direction::Down),
        _ => Err(PyValueError::new_err(format!(
            "the direction is 'up' or 'down', not '{name}'"
        ))),
    }
}
