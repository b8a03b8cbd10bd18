//! Reads the optimized-lookup format.

use std::hint::black_box;

use super::{
    FINAL, HEADER_BYTES, NO_SYMBOL, NO_TARGET, SLOT_BYTES, TRANSITION_TABLE, record_bytes,
};
use crate::automaton::flags::is_flag;
use crate::automaton::weighted::{AnyNetwork, Weight, WeightedRows};
use crate::automaton::{StateId, Symbol, Symbols, Transition, limits};
use crate::formats::Error;
use crate::formats::draft::check_label;

/// Marks an address that no arc has led to yet, and the end of a list of slots.
const NONE: u32 = u32::MAX;

/// How many states are fetched into the processor's cache together.
const BATCH: usize = 64;

fn damaged(what: impl std::fmt::Display) -> Error {
    Error::File(format!("the optimized-lookup network is damaged: {what}"))
}

fn take<'a>(bytes: &mut &'a [u8], count: usize, size: usize) -> Result<&'a [u8], Error> {
    bytes
        .split_off(..count.saturating_mul(size))
        .ok_or_else(|| damaged("it is cut short"))
}

#[inline(always)]
fn u16_at(bytes: &[u8], at: usize) -> u16 {
    let bytes = &bytes[at..at + 2];
    u16::from_le_bytes([bytes[0], bytes[1]])
}

#[inline(always)]
fn u32_at(bytes: &[u8], at: usize) -> u32 {
    let bytes = &bytes[at..at + 4];
    u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]])
}

#[inline]
fn weight(bits: u32) -> Result<Weight, Error> {
    Weight::from_f32(f32::from_bits(bits)).map_err(damaged)
}

struct Tables<'a> {
    /// Each symbol, and whether it reads nothing, by its number.
    alphabet: Vec<(Symbol, bool)>,
    index: &'a [u8],
    transitions: &'a [u8],
    weighted: bool,
}

/// An entry of the transition table.
struct Record {
    input: u16,
    output: u16,
    target: u32,
    weight_bits: u32,
}

impl<'a> Tables<'a> {
    fn take(bytes: &mut &'a [u8], symbols: &Symbols) -> Result<Tables<'a>, Error> {
        let header = take(bytes, 1, HEADER_BYTES)?;
        let (input_count, symbol_count) = (u16_at(header, 0), u16_at(header, 2));
        let (slot_count, record_count) = (u32_at(header, 4), u32_at(header, 8));
        let is_truth_value = |at| u32_at(header, at) <= 1;
        if input_count > symbol_count || !(20..HEADER_BYTES).step_by(4).all(is_truth_value) {
            return Err(damaged("its header makes no sense"));
        }
        let weighted = u32_at(header, 20) == 1;
        let mut alphabet = Vec::with_capacity(symbol_count.into());
        for number in 0..symbol_count {
            let length = memchr::memchr(0, bytes).unwrap_or(bytes.len());
            let name = std::str::from_utf8(&take(bytes, length + 1, 1)?[..length])
                .map_err(|_| damaged("the name of a symbol is not UTF-8"))?;
            alphabet.push(if number == 0 || name.is_empty() {
                (Symbol::EPSILON, true)
            } else {
                (symbols.intern(name), is_flag(name))
            });
        }
        Ok(Tables {
            alphabet,
            index: take(bytes, slot_count as usize, SLOT_BYTES)?,
            transitions: take(bytes, record_count as usize, record_bytes(weighted))?,
            weighted,
        })
    }

    fn slot_count(&self) -> usize {
        self.index.len() / SLOT_BYTES
    }

    fn record_count(&self) -> usize {
        self.transitions.len() / record_bytes(self.weighted)
    }

    #[inline(always)]
    fn slot(&self, place: usize) -> (u16, u32) {
        let at = place * SLOT_BYTES;
        (u16_at(self.index, at), u32_at(self.index, at + 2))
    }

    /// The place of a state: those of the index table come first.
    #[inline]
    fn place(&self, address: u32) -> usize {
        let (table, place) = (address / TRANSITION_TABLE, address % TRANSITION_TABLE);
        table as usize * self.slot_count() + place as usize
    }

    #[inline(always)]
    fn record(&self, place: usize) -> Option<Record> {
        let size = record_bytes(self.weighted);
        let bytes = self
            .transitions
            .get(place.checked_mul(size)?..)?
            .get(..size)?;
        Some(Record {
            input: u16_at(bytes, 0),
            output: u16_at(bytes, 2),
            target: u32_at(bytes, 4),
            weight_bits: if self.weighted { u32_at(bytes, 8) } else { 0 },
        })
    }

    #[inline]
    fn symbol(&self, number: u16) -> Result<Symbol, Error> {
        match self.alphabet.get(usize::from(number)) {
            Some(&(symbol, _)) => Ok(symbol),
            None => Err(damaged(format!("there is no symbol {number}"))),
        }
    }

    fn is_in_group(&self, input: u16, group: u16) -> bool {
        let reads_nothing = || self.alphabet.get(usize::from(input)).is_some_and(|s| s.1);
        input == group || (group == 0 && reads_nothing())
    }
}

/// Follows the arcs from the start, and numbers the states as they are met.
struct Reader<'a> {
    tables: Tables<'a>,
    /// For each place of the index table, the first slot of the state there.
    first_slot: Vec<u32>,
    /// For each slot, the next one of its state.
    next_slot: Vec<u32>,
    /// By place: those of the index table, and then those of the transition table.
    numbers: Vec<u32>,
    /// The place of each state.
    places: Vec<usize>,
    rows: WeightedRows,
}

impl<'a> Reader<'a> {
    fn new(tables: Tables<'a>) -> Result<Reader<'a>, Error> {
        let (slots, records) = (tables.slot_count(), tables.record_count());
        limits::reserve((3 * slots + records) * size_of::<u32>());
        let (mut first_slot, mut next_slot) = (vec![NONE; slots], vec![NONE; slots]);
        for slot in (0..slots).rev() {
            let (symbol, _) = tables.slot(slot);
            if symbol != NO_SYMBOL {
                let owner = slot
                    .checked_sub(1 + usize::from(symbol))
                    .ok_or_else(|| damaged("a slot belongs to no state"))?;
                next_slot[slot] = std::mem::replace(&mut first_slot[owner], slot as u32);
            }
        }
        Ok(Reader {
            tables,
            first_slot,
            next_slot,
            numbers: vec![NONE; slots + records],
            places: Vec::new(),
            rows: WeightedRows::with_capacity(0, records),
        })
    }

    #[inline]
    fn state(&mut self, address: u32) -> Result<StateId, Error> {
        let place = self.tables.place(address);
        let end = match address < TRANSITION_TABLE {
            true => self.tables.slot_count(),
            false => self.numbers.len(),
        };
        if place >= end {
            return Err(damaged("an arc leads out of its tables"));
        }
        if self.numbers[place] == NONE {
            self.numbers[place] = self.places.len() as u32;
            self.places.push(place);
        }
        Ok(StateId::new(self.numbers[place] as usize))
    }

    /// Touches what reading a batch of states will need. States lie all over the tables, and here
    /// nothing waits for a load, so the processor fetches them side by side.
    fn fetch(&self, first: usize) {
        /// Most states have no more records than this.
        const FETCHED_RECORDS: usize = 3;
        let (tables, slots) = (&self.tables, self.tables.slot_count());
        let first_record = |&place: &usize| {
            place.checked_sub(slots).unwrap_or_else(|| {
                let slot = (self.first_slot[place] as usize).min(slots - 1);
                black_box((self.next_slot[slot], tables.slot(place)));
                tables.slot(slot).1 as usize % TRANSITION_TABLE as usize
            })
        };
        let places = self.places[first..].iter().take(BATCH);
        let records: Vec<usize> = places.map(first_record).collect();
        let target = |record| tables.record(record).map_or(0, |record| record.target);
        let targets = |&first: &usize| std::array::from_fn(|offset| target(first + offset));
        let targets: Vec<[u32; FETCHED_RECORDS]> = records.iter().map(targets).collect();
        for &target in targets.as_flattened() {
            black_box(self.numbers[tables.place(target).min(self.numbers.len() - 1)]);
        }
    }

    /// Adds the arcs from the record at `place` on: those of one group, or all of the state's.
    /// Says whether there were any.
    fn add_arcs(&mut self, place: usize, group: Option<u16>) -> Result<bool, Error> {
        let mut next = place;
        while let Some(record) = self.tables.record(next)
            && record.input != NO_SYMBOL
            && group.is_none_or(|group| self.tables.is_in_group(record.input, group))
        {
            limits::checkpoint();
            let upper = self.tables.symbol(record.input)?;
            let lower = self.tables.symbol(record.output)?;
            check_label(upper, lower).map_err(damaged)?;
            let arc = Transition::new(upper, lower, self.state(record.target)?);
            self.rows.push(arc, weight(record.weight_bits)?);
            next += 1;
        }
        Ok(next > place)
    }

    /// Adds the arcs of a state of the index table, and gives its final weight.
    fn indexed_state(&mut self, place: usize) -> Result<Option<Weight>, Error> {
        let mut slot = self.first_slot[place];
        while slot != NONE {
            let (group, address) = self.tables.slot(slot as usize);
            let record = address.wrapping_sub(TRANSITION_TABLE) as usize;
            if !self.add_arcs(record, Some(group))? {
                return Err(damaged("a slot points to no arc"));
            }
            slot = self.next_slot[slot as usize];
        }
        match self.tables.slot(place) {
            (NO_SYMBOL, NO_TARGET) => Ok(None),
            (NO_SYMBOL, bits) if self.tables.weighted => weight(bits).map(Some),
            (NO_SYMBOL, _) => Ok(Some(Weight::ZERO)),
            _ => Ok(None),
        }
    }

    /// Likewise for a state of the transition table.
    fn listed_state(&mut self, place: usize) -> Result<Option<Weight>, Error> {
        self.add_arcs(place + 1, None)?;
        let finality = self.tables.record(place);
        match finality.filter(|record| (record.input, record.output) == (NO_SYMBOL, NO_SYMBOL)) {
            Some(record) if record.target == FINAL => weight(record.weight_bits).map(Some),
            Some(_) => Ok(None),
            None => Err(damaged("an arc leads into the middle of a state")),
        }
    }
}

/// Reads the network that `bytes` starts with, and leaves what follows it.
pub fn read(bytes: &mut &[u8], symbols: &Symbols) -> Result<AnyNetwork, Error> {
    let mut reader = Reader::new(Tables::take(bytes, symbols)?)?;
    reader.state(0)?;
    while let Some(&place) = reader.places.get(reader.rows.state_count()) {
        if reader.rows.state_count() % BATCH == 0 {
            reader.fetch(reader.rows.state_count());
        }
        let final_weight = match place.checked_sub(reader.tables.slot_count()) {
            Some(record) => reader.listed_state(record)?,
            None => reader.indexed_state(place)?,
        };
        reader.rows.end_state(final_weight);
    }
    let sigma = reader.tables.alphabet.iter().map(|&(symbol, _)| symbol);
    Ok(reader.rows.finish(sigma).into())
}
