//! Graphviz drawings of networks.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::process::{Child, Command};
use std::sync::Arc;

use super::Error;
use super::listing::{Entry, Listing};
use crate::automaton::weighted::{AnyNetwork, Weight};
use crate::automaton::{Symbol, Symbols, limits};

/// The extensions of the pictures that [`render`] can make.
pub const PICTURES: [&str; 3] = ["svg", "png", "pdf"];

/// How often a running `dot` is looked at: soon enough not to be noticed.
const POLLING_INTERVAL: std::time::Duration = std::time::Duration::from_millis(20);

/// Labels wrap at about this many characters.
const LABEL_WIDTH: usize = 24;

/// How to draw a symbol of one type.
#[derive(Clone, Copy, Debug)]
pub struct Look {
    pub before: &'static str,
    pub after: &'static str,
    pub colour: &'static str,
}

/// Writes a network in the dot language. A lower symbol that has a look is a type: it is not
/// shown, but decides how the upper one is.
pub fn write(
    out: &mut dyn Write,
    network: &AnyNetwork,
    symbols: &Symbols,
    look_of: &dyn Fn(Symbol) -> Option<Look>,
) -> io::Result<()> {
    let listing = Listing::new(network.shape(), symbols);
    write_preamble(out)?;
    writeln!(out, "  start -> 0;")?;
    for state in listing.states() {
        let shape = match network.final_weight(listing.state(state)) {
            None => String::new(),
            Some(Weight::ZERO) => " [shape=doublecircle]".to_owned(),
            Some(weight) => format!(" [shape=doublecircle, label=\"{state}/{weight}\"]"),
        };
        writeln!(out, "  {state}{shape};")?;
    }
    let mut buffer = Vec::new();
    for state in listing.states() {
        let mut merged = BTreeMap::<_, Vec<String>>::new();
        let arcs = listing.weighted_arcs(network, state, &mut buffer);
        for &(arc, weight) in arcs {
            let (upper, lower) = (&listing.alphabet[arc.upper], &listing.alphabet[arc.lower]);
            // Types are in the alphabet, so they would be listed beside every `?`.
            if look_of(upper.0).is_some()
                && arcs.contains(&(
                    Entry {
                        upper: Symbol::UNKNOWN.index(),
                        ..arc
                    },
                    weight,
                ))
            {
                continue;
            }
            let look = look_of(lower.0);
            let label = match look {
                Some(Look { before, after, .. }) => format!("{before}{}{after}", side(upper)),
                None if upper == lower && upper.0 != Symbol::UNKNOWN => side(upper),
                None => format!("{}:{}", side(upper), side(lower)),
            };
            merged
                .entry((arc.target, look.map(|look| look.colour)))
                .or_default()
                .push(label + &weight_suffix(weight));
        }
        for ((target, colour), labels) in merged {
            write!(out, "  {state} -> {target} [label=\"{}\"", wrap(&labels))?;
            if let Some(colour) = colour {
                write!(out, ", color=\"{colour}\", fontcolor=\"{colour}\"")?;
            }
            writeln!(out, "];")?;
        }
    }
    writeln!(out, "}}")
}

/// Opens a graph, which has an invisible node `start`.
pub(super) fn write_preamble(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "digraph network {{")?;
    writeln!(out, "  rankdir=LR;")?;
    writeln!(
        out,
        "  node [shape=circle, style=filled, fillcolor=gray94, fontname=Helvetica];"
    )?;
    writeln!(out, "  edge [fontname=Helvetica, arrowsize=0.8];")?;
    writeln!(out, "  start [shape=point, style=invis];")
}

/// What follows a label or a final state to show its weight: nothing for zero.
pub fn weight_suffix(weight: Weight) -> String {
    match weight {
        Weight::ZERO => String::new(),
        _ => format!("/{weight}"),
    }
}

/// A name is quoted if it could be taken for notation, or for two labels.
pub(super) fn side((symbol, name): &(Symbol, Arc<str>)) -> String {
    let is_confusing = |letter: char| letter.is_whitespace() || letter == ':';
    let is_barred_from_xml =
        |letter: char| letter.is_control() || matches!(letter, '\u{FFFE}' | '\u{FFFF}');
    match *symbol {
        Symbol::EPSILON => "0".to_owned(),
        Symbol::UNKNOWN | Symbol::IDENTITY => "?".to_owned(),
        _ if &**name == "\"" => "%\"".to_owned(),
        _ if name.contains(is_barred_from_xml) => format!("{name:?}"),
        _ if matches!(&**name, "0" | "?") || name.contains(is_confusing) => format!("\"{name}\""),
        _ => name.to_string(),
    }
}

/// Joins labels in short lines, escaping what Graphviz would read as markup.
pub(super) fn wrap(labels: &[String]) -> String {
    let mut text = String::new();
    let mut width = 0;
    for label in labels {
        let length = label.chars().count();
        if width + length > LABEL_WIDTH && width > 0 {
            text.push_str("\\n");
            width = 0;
        } else if width > 0 {
            text.push(' ');
        }
        text.push_str(
            &label
                .replace('\\', "\\\\")
                .replace('"', "\\\"")
                .replace('&', "&amp;"),
        );
        width += length + 1;
    }
    text
}

/// Has `dot`, from Graphviz, draw `graph` in one of the [`PICTURES`] formats. No shell is involved.
pub fn render(mut dot: Command, graph: &[u8], format: &str) -> Result<Vec<u8>, Error> {
    let mut input = tempfile::tempfile()?;
    input.write_all(graph)?;
    io::Seek::rewind(&mut input)?;
    let (mut picture, mut complaints) = (tempfile::tempfile()?, tempfile::tempfile()?);
    dot.arg(format!("-T{format}")).stdin(input);
    dot.stdout(picture.try_clone()?)
        .stderr(complaints.try_clone()?);
    let mut dot = Running(dot.spawn().map_err(|error| {
        Error::File(format!(
            "pictures need `dot`, from Graphviz, which could not be run: {error}"
        ))
    })?);
    let status = loop {
        let status = dot.0.try_wait()?;
        // On Ctrl-C, dot writes what it has and reports success, so the last look comes after it.
        std::thread::sleep(POLLING_INTERVAL);
        limits::check_budget();
        if let Some(status) = status {
            break status;
        }
    };
    let (output, mut bytes) = (
        if status.success() {
            &mut picture
        } else {
            &mut complaints
        },
        Vec::new(),
    );
    io::Seek::rewind(output)?;
    io::Read::read_to_end(output, &mut bytes)?;
    if !status.success() {
        return Err(Error::File(format!(
            "Graphviz failed: {}",
            String::from_utf8_lossy(&bytes).trim()
        )));
    }
    Ok(bytes)
}

/// A program that is ended if the drawing is given up.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        // Both fail only if it has already ended.
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}
