//! `draw isl`, `draw osl` and the drawings of a sample's prefix tree.

use super::classify::{require_local, require_subsequential};
use super::learn::{self, explain};
use crate::commands::files::write_picture;
use crate::eval::{Result, Session};
use crate::formats::diagram::{self, Node};
use crate::subregular::{Diagram, Tape};
use crate::syntax::statement::Arguments;

pub fn suffixes(session: &mut Session, arguments: &Arguments, tape: Tape) -> Result<()> {
    let (k, network) = (arguments.window(), session.stack.network()?);
    let (function, machine) = require_subsequential(&network, &session.symbols)?;
    require_local(&machine, tape, k, &session.symbols)?;
    let diagram = Diagram::of_suffixes(&machine, tape, k, function.stand_ins());
    write(session, arguments, &diagram)
}

pub fn prefixes(session: &mut Session, arguments: &Arguments, is_onward: bool) -> Result<()> {
    let table = learn::read_table(session, arguments.input())?;
    let rows = learn::Rows::of_table(&table, arguments.input());
    let sample = rows.sample(&session.symbols);
    let diagram = Diagram::of_prefixes(&sample, is_onward, &session.symbols)
        .map_err(|failure| explain(&failure, 0, &sample, &rows, &session.symbols))?;
    write(session, arguments, &diagram)
}

fn write(session: &mut Session, arguments: &Arguments, diagram: &Diagram) -> Result<()> {
    let nodes = diagram.states.iter().map(|(name, state)| Node {
        name,
        final_output: state.final_output.as_deref(),
        edges: (state.edges.iter())
            .map(|edge| (edge.input, &edge.output[..], edge.target))
            .collect(),
    });
    let mut graph = Vec::new();
    diagram::write(&mut graph, &diagram.initial_output, nodes, &session.symbols)?;
    write_picture(session, arguments.output(), graph)
}
