//! `hfst-summarize`. Builds read its lines, so their words are HFST's.

use std::io::{self, Write};

use super::options::Inputs;
use super::{Job, Program};
use crate::automaton::{Network, Symbol, Symbols, Transition};
use crate::formats::hfst::{Entry, Payload};

pub const PROGRAMS: &[Program] = &[Program {
    names: &["hfst-summarize", "hfst-summarise"],
    about: "Describes each network; with -v, also its alphabet",
    inputs: Inputs::One,
    switches: &[],
    run: |job| {
        let entries = job.read_input()?;
        job.print(|out| {
            for (number, entry) in (1..).zip(&entries) {
                if number > 1 {
                    writeln!(out, "-- \nTransducer #{number}:")?;
                }
                summarize(job, entry, out)?;
            }
            Ok(writeln!(
                out,
                "\nRead {} transducers in total.",
                entries.len()
            )?)
        })
    },
}];

const SPECIAL: [Symbol; 3] = [Symbol::EPSILON, Symbol::UNKNOWN, Symbol::IDENTITY];

fn summarize(job: &Job, entry: &Entry, out: &mut dyn Write) -> io::Result<()> {
    let network = entry.saved.network.shape();
    let (format, arc_type) = match entry.payload {
        Payload::Foma => ("foma", "foma"),
        Payload::Tropical => ("OpenFST", "tropical"),
        Payload::Lookup => ("HFST optimized lookup", "unweighted"),
        Payload::WeightedLookup => ("HFST optimized lookup", "weighted"),
    };
    writeln!(
        out,
        "name: \"{}\"\nfst type: {format}\narc type: {arc_type}",
        entry.saved.name
    )?;
    let arcs =
        |is_counted: fn(&&Transition) -> bool| network.all_arcs().iter().filter(is_counted).count();
    let counts = [
        ("states", network.state_count()),
        ("arcs", network.arc_count()),
        (
            "final states",
            network
                .states()
                .filter(|&state| network.is_final(state))
                .count(),
        ),
        ("input/output epsilons", arcs(|arc| arc.is_epsilon())),
        ("input epsilons", arcs(|arc| arc.upper == Symbol::EPSILON)),
        ("output epsilons", arcs(|arc| arc.lower == Symbol::EPSILON)),
    ];
    for (what, count) in counts {
        writeln!(out, "# of {what}: {count}")?;
    }
    let properties = [
        ("acceptor", network.is_acceptor()),
        ("weighted", entry.payload.has_weights()),
        ("cyclic", !network.is_acyclic()),
    ];
    for (what, holds) in properties {
        writeln!(out, "{what}: {}", if holds { "yes" } else { "no" })?;
    }
    if job.given.has("verbose") {
        alphabet(network, job.symbols(), out)?;
    }
    Ok(())
}

fn alphabet(network: &Network, symbols: &Symbols, out: &mut dyn Write) -> io::Result<()> {
    let is_on_arc = |&symbol: &Symbol| {
        network
            .all_arcs()
            .iter()
            .any(|arc| arc.upper == symbol || arc.lower == symbol)
    };
    let mut seen: Vec<Symbol> = SPECIAL.into_iter().filter(is_on_arc).collect();
    seen.extend(network.used_symbols());
    let sigma = [&SPECIAL, network.sigma()].concat();
    let mut missing = sigma.clone();
    missing.retain(|symbol| seen.binary_search(symbol).is_err());
    let lists = [
        ("sigma set", sigma),
        ("arc symbols actually seen in transducer", seen),
        ("sigma symbols missing from transducer", missing),
    ];
    for (heading, members) in lists {
        let mut names: Vec<_> = members
            .into_iter()
            .map(|symbol| symbols.name(symbol))
            .collect();
        names.sort_unstable();
        writeln!(out, "{heading}:\n{}", names.join(", "))?;
    }
    Ok(())
}
