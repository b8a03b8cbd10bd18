//! Writes the optimized-lookup format.

use std::io::Write;
use std::sync::Arc;

use super::packing::Packing;
use super::{
    FINAL, HEADER_BYTES, NO_SYMBOL, NO_TARGET, SLOT_BYTES, TRANSITION_TABLE, record_bytes,
};
use crate::automaton::flags::is_flag;
use crate::automaton::weighted::{AnyNetwork, Weight};
use crate::automaton::{Network, StateId, Symbol, Symbols, limits};
use crate::formats::Error;

/// How many bytes of records are collected for one write.
const BLOCK_BYTES: usize = 1 << 16;

/// The symbols in the order of the file: epsilon, those that arcs read, flags, and the rest.
struct Alphabet {
    names: Vec<Arc<str>>,
    /// By [`Symbol::index`].
    numbers: Vec<u16>,
    /// How many come before the flags.
    input_count: u16,
}

impl Alphabet {
    fn of(network: &Network, symbols: &Symbols) -> Result<Alphabet, Error> {
        let open = [Symbol::UNKNOWN, Symbol::IDENTITY];
        let members: Vec<Symbol> = open.iter().chain(network.sigma()).copied().collect();
        if members.len() >= usize::from(NO_SYMBOL) {
            return Err(Error::File(format!(
                "the optimized-lookup format holds at most {} symbols, and this network has {}",
                usize::from(NO_SYMBOL) - 1 - open.len(),
                network.sigma().len()
            )));
        }
        let mut is_read = vec![false; members[members.len() - 1].index() + 1];
        for arc in network.all_arcs() {
            is_read[arc.upper.index()] = true;
        }
        let rank = |symbol: Symbol| {
            let name = symbols.name(symbol);
            let is_flag = is_flag(&name);
            (is_flag || !is_read[symbol.index()], !is_flag, name, symbol)
        };
        let mut ranked: Vec<_> = members.into_iter().map(rank).collect();
        ranked.sort_unstable();
        let mut alphabet = Alphabet {
            names: vec![symbols.name(Symbol::EPSILON)],
            numbers: vec![0; is_read.len()],
            input_count: 1,
        };
        for (number, (is_silent, _, name, symbol)) in (1..=NO_SYMBOL).zip(ranked) {
            if name.contains('\0') {
                let message = "the optimized-lookup format cannot hold a symbol with a NUL in it";
                return Err(Error::File(message.to_owned()));
            }
            alphabet.names.push(name);
            alphabet.numbers[symbol.index()] = number;
            alphabet.input_count += u16::from(!is_silent);
        }
        Ok(alphabet)
    }

    #[inline]
    fn number(&self, symbol: Symbol) -> u16 {
        self.numbers[symbol.index()]
    }

    /// The group of the arcs that have `input` on their upper side.
    #[inline]
    fn group(&self, input: u16) -> u16 {
        if input < self.input_count { input } else { 0 }
    }
}

/// An entry of the transition table. The derived order is that of a state's arcs in the file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Record {
    group: u16,
    input: u16,
    output: u16,
    target: u32,
    weight: Weight,
}

impl Record {
    fn finality(final_weight: Option<Weight>) -> Record {
        Record {
            group: 0,
            input: NO_SYMBOL,
            output: NO_SYMBOL,
            target: final_weight.map_or(NO_TARGET, |_| FINAL),
            weight: final_weight.unwrap_or(Weight::ZERO),
        }
    }

    #[inline]
    fn append_to(self, bytes: &mut Vec<u8>, weighted: bool) {
        let labels = u64::from(self.input) | u64::from(self.output) << 16;
        bytes.extend_from_slice(&(labels | u64::from(self.target) << 32).to_le_bytes());
        if weighted {
            bytes.extend_from_slice(&self.weight.to_f32().to_le_bytes());
        }
    }
}

/// Where the states are, and the index table that this gives.
struct Layout {
    addresses: Vec<u32>,
    index: Vec<u8>,
}

impl Layout {
    fn of(network: &AnyNetwork, alphabet: &Alphabet, weighted: bool) -> Result<Layout, Error> {
        let shape = network.shape();
        let mut layout = Layout {
            addresses: Vec::with_capacity(shape.state_count()),
            index: Vec::new(),
        };
        let mut packing = Packing::default();
        let (mut groups, mut offsets) = (Vec::new(), Vec::new());
        // The place of the state's finality in the transition table.
        let mut record = 0;
        for state in shape.states() {
            limits::checkpoint();
            let inputs = shape.arcs(state).iter().map(|arc| arc.upper);
            groups.clear();
            groups.extend(inputs.map(|input| alphabet.group(alphabet.number(input))));
            if state != StateId::START && groups.iter().all(|&group| group == groups[0]) {
                layout.addresses.push(TRANSITION_TABLE + address(record)?);
                record += 1 + groups.len();
                continue;
            }
            groups.sort_unstable();
            let runs = || groups.chunk_by(|a, b| a == b);
            offsets.clear();
            offsets.push(0);
            offsets.extend(runs().map(|run| 1 + usize::from(run[0])));
            let place = packing.place(&offsets);
            layout.addresses.push(address(place)?);
            // Readers look up any symbol from any state without checking the table's length.
            let slots = packing.furthest() + 1 + alphabet.names.len();
            layout.index.resize(slots * SLOT_BYTES, u8::MAX);
            if let Some(weight) = network.final_weight(state) {
                let bits = weight.to_f32().to_bits();
                layout.fill(place, NO_SYMBOL, if weighted { bits } else { FINAL });
            }
            record += 1;
            for (run, offset) in runs().zip(&offsets[1..]) {
                layout.fill(place + offset, run[0], TRANSITION_TABLE + address(record)?);
                record += run.len();
            }
        }
        Ok(layout)
    }

    fn fill(&mut self, slot: usize, symbol: u16, target: u32) {
        let bytes = &mut self.index[slot * SLOT_BYTES..][..SLOT_BYTES];
        bytes[..2].copy_from_slice(&symbol.to_le_bytes());
        bytes[2..].copy_from_slice(&target.to_le_bytes());
    }
}

/// A place in either table.
fn address(place: usize) -> Result<u32, Error> {
    let fitting = u32::try_from(place).ok();
    fitting
        .filter(|&place| place < NO_TARGET - TRANSITION_TABLE)
        .ok_or_else(|| Error::File("the network is too large for optimized lookup".to_owned()))
}

/// Writes `network` to be looked up from its upper side; with its weights if `weighted`.
pub fn write(
    out: &mut dyn Write,
    network: &AnyNetwork,
    weighted: bool,
    symbols: &Symbols,
) -> Result<(), Error> {
    let shape = network.shape();
    let alphabet = Alphabet::of(shape, symbols)?;
    let layout = Layout::of(network, &alphabet, weighted)?;
    // A last record ends the arcs of the last state.
    let record_count = shape.state_count() + shape.arc_count() + 1;

    let mut bytes = Vec::with_capacity(BLOCK_BYTES + record_bytes(weighted));
    bytes.extend(alphabet.input_count.to_le_bytes());
    bytes.extend((alphabet.names.len() as u16).to_le_bytes());
    bytes.extend(address(layout.index.len() / SLOT_BYTES)?.to_le_bytes());
    bytes.extend(address(record_count)?.to_le_bytes());
    // HFST writes the same for every network: no counts of states and arcs; whether there are
    // weights; true for three kinds of determinism; false for five kinds of cycles and epsilons.
    let properties = [0, 0, u32::from(weighted), 1, 1, 1];
    bytes.extend(properties.into_iter().flat_map(u32::to_le_bytes));
    bytes.resize(HEADER_BYTES, 0);
    for name in &alphabet.names {
        bytes.extend(name.bytes().chain([0]));
    }
    out.write_all(&bytes)?;
    out.write_all(&layout.index)?;

    bytes.clear();
    let mut records = Vec::new();
    for state in shape.states() {
        records.extend(network.arcs(state).map(|(arc, weight)| Record {
            group: alphabet.group(alphabet.number(arc.upper)),
            input: alphabet.number(arc.upper),
            output: alphabet.number(arc.lower),
            target: layout.addresses[arc.target.index()],
            weight,
        }));
        records.sort_unstable();
        Record::finality(network.final_weight(state)).append_to(&mut bytes, weighted);
        for record in records.drain(..) {
            record.append_to(&mut bytes, weighted);
        }
        if bytes.len() >= BLOCK_BYTES {
            limits::checkpoint();
            out.write_all(&bytes)?;
            bytes.clear();
        }
    }
    Record::finality(None).append_to(&mut bytes, weighted);
    Ok(out.write_all(&bytes)?)
}
