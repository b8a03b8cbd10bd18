//! Files: text decoding, tables, atomic saving, and the formats that hold networks.
//!
//! Readers take decoded text (or bytes, for the binary format) and writers take any
//! [`std::io::Write`], so nothing here knows the name of a file. Callers add it to an [`Error`].

pub mod atomic;
pub mod att;
pub mod binary;
pub mod costs;
pub mod diagram;
pub mod dot;
mod draft;
pub mod hfst;
pub mod listing;
pub mod openfst;
pub mod prolog;
pub mod table;
#[cfg(test)]
mod tests;
pub mod text;
pub mod words;

use std::io::{BufRead, BufReader, Read};

use crate::automaton::weighted::AnyNetwork;
use crate::automaton::{Network, Symbols};

/// A network with what a file keeps beside it.
#[derive(Clone, Debug)]
pub struct Saved<N = Network> {
    pub name: String,
    pub network: N,
    /// The confusion matrix for `apply med`.
    pub costs: Option<costs::Costs>,
}

impl From<Saved> for Saved<AnyNetwork> {
    fn from(saved: Saved) -> Self {
        Saved {
            name: saved.name,
            network: saved.network.into(),
            costs: saved.costs,
        }
    }
}

/// Reads every network of a saved file, whichever format its contents show.
pub fn open(bytes: &[u8], symbols: &Symbols) -> Result<Vec<Saved<AnyNetwork>>, Error> {
    open_for(hfst::Purpose::Any, bytes, symbols)
}

fn open_for(
    purpose: hfst::Purpose,
    bytes: &[u8],
    symbols: &Symbols,
) -> Result<Vec<Saved<AnyNetwork>>, Error> {
    let entries = hfst::read(bytes, symbols, purpose)?;
    Ok(entries.into_iter().map(|entry| entry.saved).collect())
}

/// As [`open`]. A compressed file is parsed as it is read, and is never in memory whole.
pub fn open_for_lookup(
    file: impl Read + Send,
    symbols: &Symbols,
) -> Result<Vec<Saved<AnyNetwork>>, Error> {
    /// Large enough that inflating seldom stops to read.
    const BUFFER: usize = 64 << 10;
    let (mut file, mut bytes) = (BufReader::with_capacity(BUFFER, file), Vec::new());
    if binary::is_compressed(file.fill_buf()?) {
        let networks = binary::read_from(file, symbols)?;
        return Ok(networks.into_iter().map(Saved::into).collect());
    }
    file.read_to_end(&mut bytes)?;
    open_for(hfst::Purpose::Lookup, &bytes, symbols)
}

/// Saves networks in foma's format or, if one has weights, in HFST's.
pub fn save(
    out: &mut dyn std::io::Write,
    networks: &[Saved<AnyNetwork>],
    symbols: &Symbols,
) -> Result<(), Error> {
    let without_weights = |saved: &Saved<AnyNetwork>| {
        Some(Saved {
            name: saved.name.clone(),
            network: saved.network.as_unweighted()?.clone(),
            costs: saved.costs.clone(),
        })
    };
    if let Some(networks) = networks
        .iter()
        .map(without_weights)
        .collect::<Option<Vec<_>>>()
    {
        return binary::write(out, &networks, symbols);
    }
    networks.iter().try_for_each(|Saved { name, network, .. }| {
        let entry = hfst::Entry::new(name, network.clone(), hfst::Payload::Tropical);
        hfst::write(out, &entry, symbols)
    })
}

/// Why a file could not be read or written.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The operating system refused.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// One line is at fault. Lines count from 1.
    #[error("line {line}: {message}")]
    Line { line: usize, message: String },
    /// The file as a whole is at fault.
    #[error("{0}")]
    File(String),
}

impl Error {
    fn at(line: usize, message: impl Into<String>) -> Self {
        Self::Line {
            line,
            message: message.into(),
        }
    }
}
