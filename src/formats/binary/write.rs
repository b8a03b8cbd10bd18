//! Writes a saved file that foma and flookup can read.

use std::io::{self, Write};
use std::ops::Range;

use super::gzip::{Gzip, Piece};
use super::{COSTS, END, NETWORK, PROPERTIES, SIGMA, STATES};
use crate::automaton::{Network, PathCount, Symbol, Symbols, Transition, limits, threads};
use crate::formats::listing::{Entry, Listing};
use crate::formats::{Error, Saved};

/// One thread spells and compresses this many states at a time.
const PIECE_STATES: usize = 1 << 12;

/// The pieces that are in memory together, and likewise the listings.
const BATCH: usize = 32;

/// Writes networks in order.
pub fn write<'n>(
    out: &mut dyn Write,
    networks: &'n [Saved],
    symbols: &Symbols,
) -> Result<(), Error> {
    let mut gzip = Gzip::begin(out)?;
    for networks in networks.chunks(BATCH) {
        let list = |saved: &'n Saved| {
            let listing = Listing::new(&saved.network, symbols);
            Ok((saved, head(saved, &listing)?, listing))
        };
        let listed = threads::map(networks, list).into_iter();
        let listed: Vec<_> = listed.collect::<Result<_, Error>>()?;
        let pieces: Vec<_> = (listed.iter())
            .flat_map(|one| std::iter::repeat(one).zip(one.2.states().step_by(PIECE_STATES)))
            .collect();
        for batch in pieces.chunks(BATCH) {
            let compressed = threads::map(batch, |&((saved, head, listing), first)| {
                let mut text = if first == 0 { head.clone() } else { Vec::new() };
                let count = listing.states().len();
                push_states(&mut text, listing, first..count.min(first + PIECE_STATES));
                if first + PIECE_STATES >= count {
                    write_ending(&mut text, saved, listing)?;
                }
                Piece::of(&text)
            });
            (compressed.into_iter()).try_for_each(|piece| gzip.append(&piece?))?;
        }
    }
    Ok(gzip.finish()?)
}

/// One network without compression, as HFST's container holds it.
pub fn to_plain_bytes(saved: &Saved, symbols: &Symbols) -> Result<Vec<u8>, Error> {
    let listing = Listing::new(&saved.network, symbols);
    let mut text = head(saved, &listing)?;
    push_states(&mut text, &listing, listing.states());
    write_ending(&mut text, saved, &listing)?;
    Ok(text)
}

/// All that comes before the first state.
fn head(saved: &Saved, listing: &Listing) -> Result<Vec<u8>, Error> {
    let mut head = format!("{NETWORK}\n{PROPERTIES}\n").into_bytes();
    write_properties(&mut head, saved)?;
    write_sigma(&mut head, &saved.network, listing)?;
    writeln!(head, "{STATES}")?;
    Ok(head)
}

fn write_properties(out: &mut impl Write, saved: &Saved) -> io::Result<()> {
    /// Not known to be complete, and arcs not sorted.
    const OTHER: u8 = 2;
    let network = &saved.network;
    let arity = if network.is_acceptor() { 1 } else { 2 };
    let (arcs, states) = (network.arc_count(), network.state_count());
    let lines = arcs
        + network
            .states()
            .filter(|&state| network.arcs(state).is_empty())
            .count()
        + 1;
    let finals = network
        .states()
        .filter(|&state| network.is_final(state))
        .count();
    let paths = match network.path_count() {
        PathCount::Finite(count) => count as i64,
        PathCount::Cyclic => -1,
        PathCount::Overflow => -2,
    };
    let deterministic = u8::from(network.is_deterministic());
    let minimal = u8::from(network.is_minimal());
    let epsilon_free = u8::from(!network.all_arcs().iter().any(Transition::is_epsilon));
    let acyclic = u8::from(paths != -1 && (network.is_minimal() || network.is_acyclic()));
    let name = saved.name.replace(char::is_whitespace, "_");
    writeln!(
        out,
        "{arity} {arcs} {states} {lines} {finals} {paths} \
         {deterministic} {minimal} {minimal} {epsilon_free} {acyclic} {OTHER} {name}"
    )
}

fn write_sigma(out: &mut impl Write, network: &Network, listing: &Listing) -> Result<(), Error> {
    writeln!(out, "{SIGMA}")?;
    for (number, (symbol, name)) in listing.alphabet.iter().enumerate() {
        if name.len() > 1 && name.contains('\n') {
            return Err(Error::File(format!(
                "the symbol {name:?} has a line break, which this format cannot hold"
            )));
        }
        let listed = match *symbol {
            Symbol::UNKNOWN => network.has_unknown(),
            Symbol::IDENTITY => network.is_open(),
            _ => true,
        };
        if listed {
            writeln!(out, "{number} {name}")?;
        }
    }
    Ok(())
}

fn write_ending(out: &mut impl Write, saved: &Saved, listing: &Listing) -> io::Result<()> {
    writeln!(out, "-1 -1 -1 -1 -1")?;
    if let Some(costs) = &saved.costs {
        writeln!(out, "{COSTS}")?;
        for &(intended, _) in &listing.alphabet {
            for &(typed, _) in &listing.alphabet {
                writeln!(out, "{}", costs.of(intended, typed))?;
            }
        }
    }
    writeln!(out, "{END}")
}

fn push_states(text: &mut Vec<u8>, listing: &Listing, states: Range<usize>) {
    let mut buffer = Vec::new();
    for state in states {
        limits::checkpoint();
        push_number(text, state);
        text.push(b' ');
        let mut arcs = listing.arcs(state, &mut buffer).iter();
        match arcs.next() {
            Some(arc) => push_arc(text, arc),
            None => text.extend_from_slice(b"-1 -1"),
        }
        text.extend_from_slice(if listing.is_final(state) {
            b" 1\n"
        } else {
            b" 0\n"
        });
        for arc in arcs {
            push_arc(text, arc);
            text.push(b'\n');
        }
    }
}

#[inline]
fn push_arc(text: &mut Vec<u8>, arc: &Entry) {
    push_number(text, arc.upper);
    text.push(b' ');
    if arc.lower != arc.upper {
        push_number(text, arc.lower);
        text.push(b' ');
    }
    push_number(text, arc.target);
}

#[inline]
fn push_number(text: &mut Vec<u8>, number: usize) {
    text.extend_from_slice(itoa::Buffer::new().format(number as u32).as_bytes());
}
