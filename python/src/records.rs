//! Results as the plain classes of `_records.py`.

use pyo3::prelude::*;
use pyo3::types::PyTuple;
use sandhi::{Derivation, Step, Trace};

use crate::calls::package_item;

fn tuple<'py, T>(
    py: Python<'py>,
    items: &[T],
    record: impl Fn(&T) -> PyResult<Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyTuple>> {
    PyTuple::new(py, items.iter().map(record).collect::<PyResult<Vec<_>>>()?)
}

pub fn trace<'py>(py: Python<'py>, trace: &Trace) -> PyResult<Bound<'py, PyAny>> {
    let (step_class, derivation_class) =
        (package_item(py, "Step")?, package_item(py, "Derivation")?);
    let step =
        |step: &Step| step_class.call1((&step.name, &step.form, step.is_change, step.weight));
    let derivation = |one: &Derivation| {
        derivation_class.call1((&one.upper, tuple(py, &one.steps, step)?, &one.lower))
    };
    let derivations = tuple(py, &trace.derivations, derivation)?;
    package_item(py, "Trace")?.call1((derivations, &trace.explanation, trace.to_string()))
}
