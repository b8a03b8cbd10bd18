//! HFST's files: any number of networks, each a header and then a payload in some other format.
//!
//! A header is `HFST\0`, a little-endian 16-bit length, `\0`, and that many bytes of keys and
//! values, each ended by `\0`.

mod optimized_lookup;

use std::io::Write;

use flate2::Crc;

use super::openfst::{self, Flavour, damaged};
use super::{Error, Saved, binary};
use crate::automaton::Symbols;
use crate::automaton::weighted::AnyNetwork;

/// What a header begins with.
pub const MAGIC: &[u8] = b"HFST\0";
const VERSION: &str = "3.3";
/// Says that the network is minimal, so that the next program of a pipe need not minimize it. The
/// value is the payload's checksum, because HFST copies properties to networks that it has changed.
const MINIMAL: &str = "sandhi-minimal";

/// The format of what follows a header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Payload {
    /// foma's text, not compressed. It has no place for weights.
    Foma,
    /// OpenFst's vector format with tropical weights.
    Tropical,
    /// The optimized-lookup format, without weights.
    Lookup,
    /// The optimized-lookup format, with weights.
    WeightedLookup,
}

impl Payload {
    const ALL: [Payload; 4] = [
        Payload::Foma,
        Payload::Tropical,
        Payload::Lookup,
        Payload::WeightedLookup,
    ];

    /// What the options of HFST's programs call it.
    pub fn spellings(self) -> &'static [&'static str] {
        match self {
            Payload::Foma => &["foma"],
            Payload::Tropical => &["openfst-tropical", "openfst", "ofst-tropical", "ofst"],
            Payload::Lookup => &["optimized-lookup-unweighted", "olu"],
            Payload::WeightedLookup => {
                &["optimized-lookup-weighted", "optimized-lookup", "olw", "ol"]
            }
        }
    }

    /// The format that has this among its [`Payload::spellings`].
    pub fn spelled(text: &str) -> Option<Payload> {
        Payload::ALL
            .into_iter()
            .find(|payload| payload.spellings().contains(&text))
    }

    /// The value of `type` in a header.
    pub fn name(self) -> &'static str {
        match self {
            Payload::Foma => "FOMA",
            Payload::Tropical => "TROPICAL_OPENFST",
            Payload::Lookup => "HFST_OL",
            Payload::WeightedLookup => "HFST_OLW",
        }
    }

    /// Whether the format has a place for weights.
    pub fn has_weights(self) -> bool {
        matches!(self, Payload::Tropical | Payload::WeightedLookup)
    }

    fn named(name: &str) -> Result<Payload, Error> {
        let payload = Payload::ALL
            .into_iter()
            .find(|payload| payload.name() == name);
        payload.ok_or_else(|| {
            Error::File(format!(
                "this HFST transducer has the type {name:.40?}, which sandhi cannot read; \
                 convert it with HFST's `hfst-fst2fst -t`"
            ))
        })
    }
}

/// One network of a file.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The network and its name.
    pub saved: Saved<AnyNetwork>,
    /// The format that it is stored in.
    pub payload: Payload,
    /// The other keys and values of its header.
    pub properties: Vec<(String, String)>,
}

impl Entry {
    /// An entry with no further properties.
    pub fn new(name: impl Into<String>, network: AnyNetwork, payload: Payload) -> Entry {
        Entry {
            saved: Saved {
                name: name.into(),
                network,
                costs: None,
            },
            payload,
            properties: Vec::new(),
        }
    }

    /// The entry without the weights that its format has no place for, as HFST would save it.
    pub fn fitted(mut self) -> Entry {
        if !self.payload.has_weights() {
            self.saved.network = self.saved.network.unweighted().into();
        }
        self
    }
}

/// What the networks of a file are read for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Any,
    /// Lookup gains nothing from knowing a network to be minimal, so its states are not put in order.
    Lookup,
}

/// Reads every network of a file. As HFST does, it also takes foma's and OpenFst's own files.
pub fn read(mut bytes: &[u8], symbols: &Symbols, purpose: Purpose) -> Result<Vec<Entry>, Error> {
    if !bytes.starts_with(MAGIC) && !bytes.starts_with(&openfst::MAGIC) {
        let entry = |saved: Saved| Entry {
            saved: saved.into(),
            payload: Payload::Foma,
            properties: Vec::new(),
        };
        return Ok(binary::read(bytes, symbols)?
            .into_iter()
            .map(entry)
            .collect());
    }
    let mut entries = Vec::new();
    while !bytes.is_empty() {
        entries.push(if bytes.starts_with(&openfst::MAGIC) {
            let network = openfst::read(&mut bytes, Flavour::Plain, symbols)?;
            Entry::new("", network, Payload::Tropical)
        } else {
            read_entry(&mut bytes, symbols, purpose)?
        });
    }
    Ok(entries)
}

fn read_entry(bytes: &mut &[u8], symbols: &Symbols, purpose: Purpose) -> Result<Entry, Error> {
    let bad_header = || damaged("a header is bad");
    let mut properties = read_header(bytes).ok_or_else(bad_header)?;
    let mut take = |key: &str| {
        let same = properties.extract_if(.., |(other, _)| other == key);
        same.last().map(|(_, value)| value)
    };
    let payload = Payload::named(&take("type").ok_or_else(bad_header)?)?;
    let (name, minimal, _) = (take("name"), take(MINIMAL), take("version"));
    let before = *bytes;
    let mut saved = match payload {
        Payload::Foma => read_foma(bytes, symbols)?.into(),
        Payload::Tropical => {
            Entry::new("", openfst::read(bytes, Flavour::Hfst, symbols)?, payload).saved
        }
        Payload::Lookup | Payload::WeightedLookup => {
            Entry::new("", optimized_lookup::read(bytes, symbols)?, payload).saved
        }
    };
    saved.name = name.unwrap_or_default();
    let minimal = minimal.filter(|_| purpose == Purpose::Any);
    if minimal.is_some_and(|sum| sum == checksum(&before[..before.len() - bytes.len()])) {
        saved.network = saved.network.assume_minimal();
    }
    Ok(Entry {
        saved,
        payload,
        properties,
    })
}

/// Reads one network of foma's text from the front of `bytes`, and leaves the rest there.
fn read_foma(bytes: &mut &[u8], symbols: &Symbols) -> Result<Saved, Error> {
    const LAST_LINE: &[u8] = b"\n##end##\n";
    let length = memchr::memmem::find(bytes, LAST_LINE).map(|at| at + LAST_LINE.len());
    let text = length.and_then(|length| bytes.split_off(..length));
    let text = text.filter(|text| text.starts_with(b"##"));
    let networks = text.map(|text| binary::read(text, symbols)).transpose()?;
    let network = networks.and_then(|mut networks| networks.pop());
    network.ok_or_else(|| damaged("foma's text is incomplete"))
}

fn read_header(bytes: &mut &[u8]) -> Option<Vec<(String, String)>> {
    let (&[low, high, 0], rest) = bytes.strip_prefix(MAGIC)?.split_first_chunk()? else {
        return None;
    };
    let (text, rest) = rest.split_at_checked(u16::from_le_bytes([low, high]).into())?;
    *bytes = rest;
    // HFST shortens a long name wherever the byte falls, even within a character.
    let text = String::from_utf8_lossy(text.strip_suffix(b"\0")?);
    let fields: Vec<&str> = text.split('\0').collect();
    let (pairs, []) = fields.as_chunks() else {
        return None;
    };
    Some(
        pairs
            .iter()
            .map(|&[key, value]| (key.into(), value.into()))
            .collect(),
    )
}

fn checksum(payload: &[u8]) -> String {
    let mut crc = Crc::new();
    crc.update(payload);
    format!("{:08x}", crc.sum())
}

/// Writes one network. A stream is any number of them, one after another.
pub fn write(out: &mut dyn Write, entry: &Entry, symbols: &Symbols) -> Result<(), Error> {
    let Saved {
        name,
        network,
        costs,
    } = &entry.saved;
    let payload = match (entry.payload, network) {
        (Payload::Tropical, _) => openfst::to_bytes(network, Flavour::Hfst, symbols),
        (Payload::WeightedLookup, _) | (Payload::Lookup, AnyNetwork::Unweighted(_)) => {
            let mut bytes = Vec::new();
            optimized_lookup::write(&mut bytes, network, entry.payload.has_weights(), symbols)?;
            bytes
        }
        (Payload::Foma, AnyNetwork::Unweighted(network)) => {
            let saved = Saved {
                name: String::new(),
                network: network.clone(),
                costs: costs.clone(),
            };
            binary::to_plain_bytes(&saved, symbols)?
        }
        (Payload::Foma | Payload::Lookup, AnyNetwork::Weighted(_)) => {
            let name = entry.payload.name();
            return Err(Error::File(format!(
                "the format {name} has no place for weights"
            )));
        }
    };
    let minimal = network.is_minimal().then(|| checksum(&payload));
    let mut properties = vec![
        ("version", VERSION),
        ("type", entry.payload.name()),
        ("name", name),
    ];
    properties.extend(
        entry
            .properties
            .iter()
            .map(|(key, value)| (&**key, &**value)),
    );
    properties.extend(minimal.as_deref().map(|sum| (MINIMAL, sum)));
    write_header(out, &properties)?;
    Ok(out.write_all(&payload)?)
}

fn write_header(out: &mut dyn Write, properties: &[(&str, &str)]) -> Result<(), Error> {
    let fields = properties.iter().flat_map(|&(key, value)| [key, value]);
    let text: String = fields
        .map(|field| field.replace('\0', " ") + "\0")
        .collect();
    let length = u16::try_from(text.len()).map_err(|_| {
        Error::File(
            "the network's name and properties do not fit the 64 KB of HFST's header".into(),
        )
    })?;
    Ok(out.write_all(&[MAGIC, &length.to_le_bytes(), b"\0", text.as_bytes()].concat())?)
}
