//! The programs that convert between formats.

use std::io::Write;

use super::job::{Written, bad_line};
use super::options::{FORMAT, Inputs, flag, misuse, valued};
use super::{Job, Program};
use crate::automaton::weighted::AnyNetwork;
use crate::eval::Result;
use crate::formats::hfst::{Entry, Payload};
use crate::formats::openfst::{self, Flavour};
use crate::formats::{self, Saved, att, binary, dot, prolog};
use crate::syntax::cannot_read;

pub const PROGRAMS: &[Program] = &[
    Program {
        names: &["hfst-fst2fst"],
        about: "Converts between the binary formats",
        inputs: Inputs::One,
        switches: &[
            FORMAT,
            flag('t', "openfst-tropical", "Write that format"),
            flag('F', "foma", "Write that format"),
            flag('w', "optimized-lookup-weighted", "Write that format"),
            flag('O', "optimized-lookup-unweighted", "Write that format"),
            flag(
                'b',
                "use-backend-format",
                "Write a file for foma or OpenFst, without HFST's header",
            ),
            flag('Q', "quick", "No effect"),
        ],
        run: convert,
    },
    Program {
        names: &["hfst-fst2txt"],
        about: "Prints each network as text",
        inputs: Inputs::One,
        switches: &[
            valued('f', "format", "FORMAT", "att (the default), prolog or dot"),
            flag(
                'w',
                "print-weights",
                "Print weights, even if the format of the input has none",
            ),
            flag('D', "do-not-print-weights", "Print no weights"),
        ],
        run: print_text,
    },
    Program {
        names: &["hfst-txt2fst"],
        about: "Reads networks in AT&T or Prolog text",
        inputs: Inputs::One,
        switches: &[
            FORMAT,
            valued(
                'e',
                "epsilon",
                "TEXT",
                "How epsilon is written [default: @0@]",
            ),
            flag('p', "prolog", "Read Prolog, not AT&T text"),
            flag('j', "disjunct", "Write the union of the networks"),
        ],
        run: read_text,
    },
];

/// How many decimal places HFST prints.
const PLACES: usize = 6;

fn wanted_payload(job: &Job) -> Result<Payload> {
    let named = [
        ("openfst-tropical", Payload::Tropical),
        ("foma", Payload::Foma),
        ("optimized-lookup-weighted", Payload::WeightedLookup),
        ("optimized-lookup-unweighted", Payload::Lookup),
        ("format", job.given.format()?),
    ];
    let mut asked = named.into_iter().filter(|(long, _)| job.given.has(long));
    match (asked.next(), asked.next()) {
        (Some((_, payload)), None) => Ok(payload),
        _ => Err(misuse("give one format, with -f, -t, -F, -w or -O")),
    }
}

fn convert(job: &mut Job) -> Result<()> {
    let payload = wanted_payload(job)?;
    let entries = job.read_input()?.into_iter();
    let unweighted = |Entry { saved, .. }| Saved {
        name: "net".to_owned(),
        network: saved.network.unweighted(),
        costs: saved.costs,
    };
    match (job.given.has("use-backend-format"), payload) {
        (false, _) => job.write(entries.map(|entry| Entry { payload, ..entry })),
        (true, Payload::Foma) => job.print(|out| {
            binary::write(
                out,
                &entries.map(unweighted).collect::<Vec<_>>(),
                job.symbols(),
            )
        }),
        (true, Payload::Tropical) => job.print(|out| {
            let mut files = entries.map(|entry| {
                openfst::to_bytes(&entry.saved.network, Flavour::Plain, job.symbols())
            });
            Ok(files.try_for_each(|bytes| out.write_all(&bytes))?)
        }),
        (true, _) => Err(misuse(
            "sandhi writes optimized lookup only with HFST's header, so not with -b",
        )),
    }
}

#[derive(Clone, Copy)]
enum Text {
    Att,
    Prolog,
    Dot,
}

fn print_network(
    job: &Job,
    text: Text,
    place: usize,
    entry: Entry,
    out: &mut dyn Write,
) -> Written {
    let has_weights = job.given.has("print-weights") || entry.payload.has_weights();
    let (network, places) = match has_weights && !job.given.has("do-not-print-weights") {
        true => (entry.saved.network, Some(PLACES)),
        false => (entry.saved.network.shape().clone().into(), None),
    };
    if place > 0 {
        writeln!(out, "{}", if matches!(text, Text::Att) { "--" } else { "" })?;
    }
    match text {
        Text::Att => att::write_rounded(out, &network, "@0@", places, job.symbols()),
        Text::Prolog => prolog::write(
            out,
            &network,
            &format!("NO_NAME_{}", place + 1),
            job.symbols(),
        ),
        Text::Dot => Ok(dot::write(out, &network, job.symbols(), &|_| None)?),
    }
}

fn print_text(job: &mut Job) -> Result<()> {
    let formats = [
        ("att", Text::Att),
        ("prolog", Text::Prolog),
        ("dot", Text::Dot),
    ];
    let text = job.given.choice("format", &formats)?.unwrap_or(Text::Att);
    let mut entries = job.read_input()?.into_iter().enumerate();
    job.print(|out| {
        entries.try_for_each(|(place, entry)| print_network(job, text, place, entry, out))
    })
}

fn read_text(job: &mut Job) -> Result<()> {
    let (payload, file) = (job.given.format()?, job.input()?);
    let text = job.read_text(&file)?;
    let networks = if job.given.has("prolog") {
        prolog::read(&text, job.symbols())
            .map(|all| all.into_iter().map(|saved| saved.network).collect())
    } else {
        att::read(
            &text,
            job.given.text("epsilon")?.unwrap_or("@0@"),
            job.symbols(),
        )
    };
    let mut networks = networks.map_err(|error| match error {
        formats::Error::Line { line, message } => bad_line(&file, line, message),
        error => cannot_read(&file, error),
    })?;
    if job.given.has("disjunct") {
        networks = vec![AnyNetwork::union_all(&networks)];
    }
    job.write(
        networks
            .into_iter()
            .map(|network| Entry::new(format!("text({file})"), network, payload)),
    )
}
