//! Graphviz drawings of transducers that write strings and whose states have names.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::dot::{side, wrap, write_preamble};
use crate::automaton::{Symbol, Symbols};

/// One state of a drawing.
pub struct Node<'a> {
    pub name: &'a [Symbol],
    /// What is written if the input ends here; `None` if it may not.
    pub final_output: Option<&'a [Symbol]>,
    /// What each edge reads and writes, and the number of the state that it leads to.
    pub edges: Vec<(Symbol, &'a [Symbol], usize)>,
}

/// Draws as Chandlee, Eyraud & Heinz do: `λ` is the empty string, an edge that copies has one
/// symbol, and `#` is the end of the input, whose output stands under the name of the state.
pub fn write<'a>(
    out: &mut dyn Write,
    initial_output: &[Symbol],
    nodes: impl Iterator<Item = Node<'a>>,
    symbols: &Symbols,
) -> io::Result<()> {
    let spell = |word: &[Symbol]| {
        let name = |&symbol: &Symbol| match side(&(symbol, symbols.name(symbol))) {
            name if name == "λ" || name == "#" => format!("\"{name}\""),
            name => name,
        };
        let names: Vec<String> = word.iter().map(name).collect();
        let is_long = names.iter().any(|name| name.chars().nth(1).is_some());
        match word {
            [] => "λ".to_owned(),
            _ => names.join(if is_long { "·" } else { "" }),
        }
    };
    write_preamble(out)?;
    match initial_output {
        [] => writeln!(out, "  start -> 0;")?,
        output => writeln!(
            out,
            "  start -> 0 [label=\"{}\"];",
            wrap(&[format!(":{}", spell(output))])
        )?,
    }
    for (state, node) in nodes.enumerate() {
        let name = wrap(&[spell(node.name)]);
        match node.final_output.map(|output| wrap(&[spell(output)])) {
            Some(output) => writeln!(
                out,
                "  {state} [shape=doublecircle, label=\"{name}\\n#:{output}\"];"
            )?,
            None => writeln!(out, "  {state} [label=\"{name}\"];")?,
        }
        let mut merged = BTreeMap::<usize, Vec<String>>::new();
        for (input, output, target) in node.edges {
            merged
                .entry(target)
                .or_default()
                .push(match output == [input] {
                    true => spell(output),
                    false => format!("{}:{}", spell(&[input]), spell(output)),
                });
        }
        for (target, labels) in merged {
            writeln!(out, "  {state} -> {target} [label=\"{}\"];", wrap(&labels))?;
        }
    }
    writeln!(out, "}}")
}
