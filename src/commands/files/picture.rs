//! Drawing the top network.
//!
//! A flat network is drawn as Gerdemann (2009) wishes: a symbol and the indicator of its type are
//! one arc, coloured by type.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use super::write::{Written, write_to};
use crate::automaton::Symbols;
use crate::automaton::weighted::AnyNetwork;

use crate::eval::{Host, Result, Session};
use crate::formats::dot;
use crate::rules::{Flat, SymbolType};
use crate::syntax::statement::Arguments;
use crate::syntax::{Code, Diagnostic, Word};

pub(super) fn print_dot(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let (network, mut graph) = (session.stack.any_network()?, Vec::new());
    write_dot(&mut graph, &network, &session.symbols)?;
    write_picture(session, arguments.output(), graph)
}

/// Prints or writes a graph in the dot language, or a picture of it if the file is named as one.
pub fn write_picture(session: &mut Session, file: Option<&Word>, graph: Vec<u8>) -> Result<()> {
    let host = Arc::clone(&session.host);
    let format = file.and_then(|file| picture_format(Path::new(&file.text)));
    write_to(session, file, ["Writing dot file to ", "."], |out, _| {
        render(out, graph, format, &*host)
    })
}

/// Draws the top network in a file, as SVG unless its name ends in .png or .pdf.
pub fn draw(session: &mut Session, path: &Path) -> Result<()> {
    let network = session.stack.any_network()?;
    let format = picture_format(path).or(Some("svg"));
    session
        .host
        .save(
            path,
            Box::new(|out| write_graph(out, &network, &session.symbols, format, &*session.host)),
        )
        .map_err(|error| {
            Diagnostic::error(Code::Write, format!("cannot draw the network: {error}"))
        })
}

fn picture_format(path: &Path) -> Option<&'static str> {
    dot::PICTURES.into_iter().find(|format| {
        path.extension()
            .is_some_and(|end| end.eq_ignore_ascii_case(format))
    })
}

/// Writes a network in the dot language, or as a `picture` that Graphviz makes of that.
pub fn write_graph(
    out: &mut dyn Write,
    network: &AnyNetwork,
    symbols: &Symbols,
    picture: Option<&str>,
    host: &dyn Host,
) -> Written {
    let mut graph = Vec::new();
    write_dot(&mut graph, network, symbols)?;
    render(out, graph, picture, host)
}

fn write_dot(out: &mut dyn Write, network: &AnyNetwork, symbols: &Symbols) -> std::io::Result<()> {
    let flat = Flat::new(symbols);
    match network
        .as_unweighted()
        .and_then(|network| flat.merge(&network.without_redundant_symbols(|_| false)))
        .filter(|merged| merged.arc_count() > 0)
    {
        Some(merged) => dot::write(out, &merged.into(), symbols, &|symbol| {
            flat.type_of(symbol).map(look)
        }),
        None => dot::write(out, network, symbols, &|_| None),
    }
}

fn render(
    out: &mut dyn Write,
    mut graph: Vec<u8>,
    picture: Option<&str>,
    host: &dyn Host,
) -> Written {
    if let Some(format) = picture {
        graph = dot::render(host.command("dot")?, &graph, format)?;
    }
    Ok(out.write_all(&graph)?)
}

/// Gerdemann's spellings, in colours that colour-blind readers can tell apart.
fn look(kind: SymbolType) -> dot::Look {
    let (before, after, colour) = match kind {
        SymbolType::Input => ("", ":", "#0072B2"),
        SymbolType::Output => (":", "", "#D55E00"),
        SymbolType::Marker => ("", "", "#009E73"),
        SymbolType::Identity => ("", "", "black"),
    };
    dot::Look {
        before,
        after,
        colour,
    }
}
