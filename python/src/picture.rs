//! Draws a graph where Graphviz is not installed.

use layout::backends::svg::SVGWriter;
use layout::gv::{DotParser, GraphBuilder};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// A graph in the dot language as SVG. The layout is plainer than that of Graphviz.
#[pyfunction]
pub fn draw_graph(py: Python<'_>, dot: &str) -> PyResult<String> {
    py.detach(|| {
        let graph = DotParser::new(dot)
            .process()
            .map_err(PyValueError::new_err)?;
        let mut builder = GraphBuilder::new();
        builder.visit_graph(&graph);
        let mut svg = SVGWriter::new();
        builder.get().do_it(false, false, false, &mut svg);
        Ok(svg.finalize())
    })
}
