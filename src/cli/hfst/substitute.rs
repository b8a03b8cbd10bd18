//! `hfst-substitute`.

use rustc_hash::FxHashMap;

use super::job::{bad_line, rows};
use super::options::{Inputs, flag, misuse, valued};
use super::{Job, Program};
use crate::automaton::Symbol;
use crate::automaton::weighted::AnyNetwork;
use crate::eval::Result;

pub const PROGRAMS: &[Program] = &[Program {
    names: &["hfst-substitute"],
    about: "Replaces symbols or pairs in each network",
    inputs: Inputs::One,
    switches: &[
        valued(
            'f',
            "from-label",
            "LABEL",
            "The symbol, or the pair a:b, to replace",
        ),
        valued(
            't',
            "to-label",
            "LABEL",
            "The symbol or pair to put in its place",
        ),
        valued(
            'T',
            "to-transducer",
            "FILE",
            "The network to put in the place of its arcs",
        ),
        valued(
            'F',
            "from-file",
            "FILE",
            "A table with the old and the new label on each line",
        ),
        flag(
            'R',
            "in-order",
            "Apply the lines of the table one after another, not all at once",
        ),
        flag('9', "compose", "No effect"),
    ],
    run: substitute,
}];

type Pair = (Symbol, Symbol);

#[derive(Clone, Copy)]
enum Label {
    /// A symbol, on either side of an arc.
    Symbol(Symbol),
    Pair(Pair),
}

/// A colon makes a pair, unless it is at either end or after a backslash.
fn label(job: &Job, text: &str) -> Label {
    let symbol = |name: &str| job.symbol(&name.replace("\\:", ":"));
    let divides =
        |&(at, _): &(usize, &str)| at > 0 && at + 1 < text.len() && !text[..at].ends_with('\\');
    match text.match_indices(':').find(divides) {
        Some((at, _)) => Label::Pair((symbol(&text[..at]), symbol(&text[at + 1..]))),
        None => Label::Symbol(symbol(text)),
    }
}

/// Replacements that apply all at once.
#[derive(Default)]
struct Table {
    symbols: FxHashMap<Symbol, Symbol>,
    pairs: FxHashMap<Pair, Pair>,
}

impl Table {
    fn add(&mut self, old: Label, new: Label) -> std::result::Result<(), &'static str> {
        let is_whole =
            |(upper, lower): Pair| (upper == Symbol::IDENTITY) == (lower == Symbol::IDENTITY);
        match (old, new) {
            (Label::Symbol(old), Label::Symbol(new))
                if old != Symbol::IDENTITY && new != Symbol::IDENTITY =>
            {
                self.symbols.insert(old, new);
            }
            (Label::Pair(old), Label::Pair(new)) if is_whole(new) => {
                _ = self.pairs.insert(old, new)
            }
            (Label::Symbol(_), Label::Symbol(_)) | (Label::Pair(_), Label::Pair(_)) => {
                return Err(
                    "@_IDENTITY_SYMBOL_@ can only be replaced or written on both sides of a pair",
                );
            }
            _ => return Err("a symbol must be replaced by a symbol, and a pair by a pair"),
        }
        Ok(())
    }

    fn apply(&self, network: &AnyNetwork) -> AnyNetwork {
        let replaced = |symbol| self.symbols.get(&symbol).copied().unwrap_or(symbol);
        let changed = network.relabel(|upper, lower| {
            let pair = (replaced(upper), replaced(lower));
            Some(self.pairs.get(&pair).copied().unwrap_or(pair))
        });
        // As in HFST, a symbol that was replaced leaves the alphabet.
        let used = changed.shape().used_symbols();
        let old = self.symbols.keys().copied();
        let gone: Vec<Symbol> = old
            .filter(|symbol| used.binary_search(symbol).is_err())
            .collect();
        changed.without_symbols(&gone)
    }
}

fn read_tables(job: &mut Job) -> Result<Vec<Table>> {
    let mut tables = vec![Table::default()];
    let Some(file) = job.given.file("from-file") else {
        let (Some(old), Some(new)) = (job.given.text("from-label")?, job.given.text("to-label")?)
        else {
            return Err(misuse("give -f with -t or -T, or a table with -F"));
        };
        tables[0]
            .add(label(job, old), label(job, new))
            .map_err(misuse)?;
        return Ok(tables);
    };
    let text = job.read_text(&file)?;
    for (place, row) in rows(&file, &text).enumerate() {
        let (line, old, new) = row?;
        if place > 0 && job.given.has("in-order") {
            tables.push(Table::default());
        }
        let latest = tables.len() - 1;
        let added = tables[latest].add(label(job, old), label(job, new));
        added.map_err(|message| bad_line(&file, line, message))?;
    }
    Ok(tables)
}

fn substitute(job: &mut Job) -> Result<()> {
    let ways = ["to-label", "to-transducer", "from-file"];
    if ways.iter().filter(|long| job.given.has(long)).count() > 1 {
        return Err(misuse("give only one of -t, -T and -F"));
    }
    if let (Some(old), Some(file)) = (
        job.given.text("from-label")?,
        job.given.file("to-transducer"),
    ) {
        let (upper, lower) = match label(job, old) {
            Label::Symbol(symbol) => (symbol, symbol),
            Label::Pair(pair) => pair,
        };
        let replacement = job.read(&file)?.swap_remove(0).saved.network;
        return job.map(|network| network.substitute_label(upper, lower, &replacement));
    }
    let tables = read_tables(job)?;
    job.map(|network| {
        tables
            .iter()
            .fold(network, |network, table| table.apply(&network))
    })
}
