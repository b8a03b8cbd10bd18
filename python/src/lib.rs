//! The extension module `sandhi_fst._native`. It wraps the public Rust API and nothing else.

mod calls;
mod engine;
mod iterators;
mod network;
mod picture;
mod records;
mod values;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `sandhi` program with this command line, and returns its exit status.
#[pyfunction]
fn run_program(py: Python<'_>, command_line: Vec<OsString>) -> u8 {
    py.detach(|| sandhi::run_embedded_program(command_line))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("IDENTITY", sandhi::Transition::IDENTITY)?;
    module.add("UNKNOWN", sandhi::Transition::UNKNOWN)?;
    module.add_class::<engine::Engine>()?;
    module.add_class::<network::Network>()?;
    module.add_function(wrap_pyfunction!(picture::draw_graph, module)?)?;
    module.add_function(wrap_pyfunction!(run_program, module)?)
}
