//! OpenFst's files of type `vector` with `standard` arcs, whose weights are tropical.
//!
//! Numbers are little-endian, and a string is an i32 length and its bytes.
//!
//! ```text
//! header   i32 magic, "vector", "standard", i32 version, i32 flags, u64 properties,
//!          i64 start, i64 states, i64 arcs
//! tables   for each side that the flags name: i32 magic, a name, i64 next key, i64 count,
//!          then a string and an i64 key for each symbol
//! states   f32 final weight (infinity if not final), i64 count,
//!          then i32 input, i32 output, f32 weight, i32 target for each arc
//! ```

use rustc_hash::FxHashMap;

use super::Error;
use super::draft::check_label;
use super::listing::{Listing, SPECIAL};
use crate::automaton::weighted::{AnyNetwork, Weight, WeightedRows};
use crate::automaton::{Network, Rows, StateId, Symbol, Symbols, Transition, limits};

/// What such a file begins with.
pub const MAGIC: [u8; 4] = 0x7eb2_fdd6_i32.to_le_bytes();
const TABLE_MAGIC: [u8; 4] = 0x7eb2_fb74_i32.to_le_bytes();
const VERSION: i32 = 2;
const HAS_INPUT_TABLE: i32 = 1;
const HAS_OUTPUT_TABLE: i32 = 2;
/// "Expanded" and "mutable", which every vector file has. Its reader works out the others.
const PROPERTIES: u64 = 3;
/// In the header, no start state, or a count that the writer did not know.
const UNSET: i64 = -1;
const ARC_BYTES: usize = 16;
/// Keys below this are found in a table, and the others by hashing.
const TABULATED_KEYS: usize = 1 << 16;

/// Who is to read a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flavour {
    /// HFST, which has one symbol table for both sides.
    Hfst,
    /// OpenFst's own programs.
    Plain,
}

pub(super) fn damaged(reason: impl std::fmt::Display) -> Error {
    Error::File(format!("the file is damaged or cut short ({reason})"))
}

/// What is left of a file.
struct Input<'a>(&'a [u8]);

impl<'a> Input<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [u8], Error> {
        let taken = self.0.split_off(..count);
        taken.ok_or_else(|| damaged("it ends in the middle of a network"))
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        let bytes = self.take(N)?;
        Ok(std::array::from_fn(|at| bytes[at]))
    }

    fn i32(&mut self) -> Result<i32, Error> {
        self.array().map(i32::from_le_bytes)
    }

    fn i64(&mut self) -> Result<i64, Error> {
        self.array().map(i64::from_le_bytes)
    }

    fn string(&mut self) -> Result<&'a str, Error> {
        let length = usize::try_from(self.i32()?).unwrap_or(usize::MAX);
        std::str::from_utf8(self.take(length)?).map_err(|_| damaged("a name is not UTF-8"))
    }

    /// A state's final weight, and its arcs as they are stored.
    #[inline]
    fn state(&mut self) -> Result<(f32, &'a [[u8; ARC_BYTES]]), Error> {
        let final_weight = f32::from_le_bytes(self.array()?);
        let count = usize::try_from(self.i64()?).unwrap_or(usize::MAX);
        let arcs = self.take(count.saturating_mul(ARC_BYTES))?;
        Ok((final_weight, arcs.as_chunks().0))
    }
}

/// The input label, output label, weight and target of a stored arc.
#[inline]
fn fields(arc: &[u8; ARC_BYTES]) -> [u32; 4] {
    let words = arc.as_chunks().0;
    std::array::from_fn(|at| u32::from_le_bytes(words[at]))
}

/// The symbols of one side, by their keys.
#[derive(Clone)]
struct Table<'s> {
    low: Vec<Option<Symbol>>,
    high: FxHashMap<u32, Symbol>,
    /// Set if the file has no table, so that a label is named by its number, as `fstprint` does.
    numbered: Option<&'s Symbols>,
}

impl<'s> Table<'s> {
    fn new(numbered: Option<&'s Symbols>) -> Self {
        Table {
            low: vec![Some(Symbol::EPSILON)],
            high: FxHashMap::default(),
            numbered,
        }
    }

    fn read(input: &mut Input, symbols: &Symbols) -> Result<Self, Error> {
        if input.array()? != TABLE_MAGIC {
            return Err(damaged("a symbol table is missing"));
        }
        let (_name, _next_key) = (input.string()?, input.i64()?);
        let mut table = Table::new(None);
        for _ in 0..input.i64()? {
            let name = input.string()?;
            match u32::try_from(input.i64()?) {
                // Label 0 is epsilon, whatever it is called, and no arc has a negative one.
                Ok(0) | Err(_) => {}
                Ok(key) if name.is_empty() => table.insert(key, Symbol::EPSILON),
                Ok(key) => table.insert(key, symbols.intern(name)),
            }
        }
        Ok(table)
    }

    fn insert(&mut self, key: u32, symbol: Symbol) {
        let index = key as usize;
        if index < TABULATED_KEYS {
            self.low.resize(self.low.len().max(index + 1), None);
            self.low[index] = Some(symbol);
        } else {
            self.high.insert(key, symbol);
        }
    }

    #[inline]
    fn symbol(&mut self, key: u32) -> Result<Symbol, Error> {
        match self.low.get(key as usize) {
            Some(&Some(symbol)) => Ok(symbol),
            _ => self.rare_symbol(key),
        }
    }

    #[cold]
    fn rare_symbol(&mut self, key: u32) -> Result<Symbol, Error> {
        if let Some(&symbol) = self.high.get(&key) {
            return Ok(symbol);
        }
        let symbols = self.numbered.filter(|_| i32::try_from(key).is_ok());
        let symbols = symbols.ok_or_else(|| damaged("an arc has a label that is in no table"))?;
        let symbol = symbols.intern(&key.to_string());
        self.insert(key, symbol);
        Ok(symbol)
    }

    fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.low.iter().flatten().chain(self.high.values()).copied()
    }
}

/// Reads one network from the front of `bytes`, and leaves the rest there.
pub fn read(bytes: &mut &[u8], flavour: Flavour, symbols: &Symbols) -> Result<AnyNetwork, Error> {
    let mut input = Input(bytes);
    if input.array()? != MAGIC {
        return Err(damaged("an OpenFst network should begin here"));
    }
    check_types(input.string()?, input.string()?, input.i32()?)?;
    let (flags, _properties) = (input.i32()?, input.i64()?);
    let (start, state_count, _arc_count) = (input.i64()?, input.i64()?, input.i64()?);
    let mut table = |flag| (flags & flag != 0).then(|| Table::read(&mut input, symbols));
    let uppers = table(HAS_INPUT_TABLE).transpose()?;
    let uppers = uppers.unwrap_or_else(|| Table::new(Some(symbols)));
    let lowers = table(HAS_OUTPUT_TABLE).transpose()?;
    let mut states = Vec::new();
    while match state_count {
        UNSET => !input.0.is_empty(),
        count => (states.len() as u64) < count as u64,
    } {
        limits::checkpoint();
        states.push(input.state()?);
    }
    *bytes = input.0;

    let stored_arcs = || states.iter().flat_map(|state| state.1).map(fields);
    // An acceptor often has only an input table.
    let shares_table = || flavour == Flavour::Hfst || stored_arcs().all(|arc| arc[0] == arc[1]);
    let lowers = lowers.unwrap_or_else(|| match shares_table() {
        true => uppers.clone(),
        false => Table::new(Some(symbols)),
    });
    if start == UNSET {
        return Ok(Rows::default().finish(uppers.symbols()).into());
    }
    let start = usize::try_from(start)
        .ok()
        .filter(|&start| start < states.len());
    let start = start.ok_or_else(|| damaged("the start state is not there"))?;
    states.swap(0, start);
    build(&states, start, [uppers, lowers])
}

fn check_types(storage: &str, arcs: &str, version: i32) -> Result<(), Error> {
    let reason = match (storage, arcs, version) {
        ("vector", "standard", VERSION) => return Ok(()),
        ("vector", "standard", _) => {
            format!("is in version {version} of its format, not {VERSION}")
        }
        (_, "standard", _) => {
            format!("is stored as {storage:.20?}; convert it with `fstconvert --fst_type=vector`")
        }
        _ => format!(
            "has {arcs:.20?} arcs, whose weights are not tropical; \
             convert it with `fstmap --map_type=to_std`"
        ),
    };
    Err(Error::File(format!("this OpenFst network {reason}")))
}

/// The network of `states`, in which the one numbered `start` has changed places with the first.
fn build(
    states: &[(f32, &[[u8; ARC_BYTES]])],
    start: usize,
    [mut uppers, mut lowers]: [Table; 2],
) -> Result<AnyNetwork, Error> {
    let mut transition = |[upper, lower, _, target]: [u32; 4]| {
        let (upper, lower) = (uppers.symbol(upper)?, lowers.symbol(lower)?);
        check_label(upper, lower).map_err(damaged)?;
        let target = match target as usize {
            target if target >= states.len() => {
                return Err(damaged("an arc leads to a state that is not there"));
            }
            target if target == start => 0,
            0 => start,
            target => target,
        };
        Ok(Transition::new(upper, lower, StateId::new(target)))
    };
    let arc_count = states.iter().map(|state| state.1.len()).sum();
    let is_weightless = states.iter().all(|&(end, arcs)| {
        (end == 0.0 || end == f32::INFINITY) && arcs.iter().all(|arc| fields(arc)[2] == 0)
    });
    if is_weightless {
        let mut rows = Rows::with_capacity(states.len(), arc_count);
        for &(end, arcs) in states {
            for arc in arcs {
                rows.push(transition(fields(arc))?);
            }
            rows.end_state(end == 0.0);
        }
        return Ok(rows.finish(uppers.symbols().chain(lowers.symbols())).into());
    }
    // An infinite weight is OpenFst's way to say that there is no path.
    let weight = |stored: f32| {
        let finite = (stored != f32::INFINITY).then(|| Weight::from_f32(stored));
        finite
            .transpose()
            .map_err(|fault| Error::File(fault.to_string()))
    };
    let mut rows = WeightedRows::with_capacity(states.len(), arc_count);
    for &(end, arcs) in states {
        for arc in arcs.iter().map(fields) {
            if let Some(weight) = weight(f32::from_bits(arc[2]))? {
                rows.push(transition(arc)?, weight);
            }
        }
        rows.end_state(weight(end)?);
    }
    Ok(rows.finish(uppers.symbols().chain(lowers.symbols())).into())
}

fn push_string(out: &mut Vec<u8>, text: &str) {
    out.extend((text.len() as i32).to_le_bytes());
    out.extend(text.as_bytes());
}

/// The label of each symbol of a listing. Symbols that are all named by numbers, as those of a
/// plain file without tables are, keep those numbers.
fn keys(listing: &Listing, shape: &Network, flavour: Flavour) -> Vec<Option<i32>> {
    let own_number = |name: &str| {
        let number = name.parse::<i32>().ok();
        number.filter(|number| *number > 0 && number.to_string() == name)
    };
    let named = &listing.alphabet[SPECIAL.len()..];
    let numbers: Vec<_> = named.iter().map(|(_, name)| own_number(name)).collect();
    if flavour == Flavour::Plain && !shape.is_open() && !numbers.contains(&None) {
        return [vec![Some(0), None, None], numbers].concat();
    }
    (0..listing.alphabet.len() as i32).map(Some).collect()
}

/// The bytes of one network.
pub fn to_bytes(network: &AnyNetwork, flavour: Flavour, symbols: &Symbols) -> Vec<u8> {
    let shape = network.shape();
    let listing = Listing::new(shape, symbols);
    let keys = keys(&listing, shape, flavour);
    let size = ARC_BYTES * (shape.state_count() + shape.arc_count());
    limits::reserve(size);
    let mut out = Vec::with_capacity(size);
    out.extend(MAGIC);
    push_string(&mut out, "vector");
    push_string(&mut out, "standard");
    let (flags, tables) = match flavour {
        Flavour::Hfst => (HAS_INPUT_TABLE, 1),
        Flavour::Plain => (HAS_INPUT_TABLE | HAS_OUTPUT_TABLE, 2),
    };
    out.extend([VERSION, flags].map(i32::to_le_bytes).as_flattened());
    let counts = [PROPERTIES, 0, shape.state_count() as u64, 0];
    out.extend(counts.map(u64::to_le_bytes).as_flattened());
    for _ in 0..tables {
        out.extend(TABLE_MAGIC);
        push_string(&mut out, "");
        let next_key = keys
            .iter()
            .flatten()
            .max()
            .map_or(0, |&last| i64::from(last) + 1);
        let count = keys.iter().flatten().count() as i64;
        out.extend([next_key, count].map(i64::to_le_bytes).as_flattened());
        for ((symbol, name), key) in listing.alphabet.iter().zip(&keys) {
            let Some(key) = *key else { continue };
            let is_plain_epsilon = (flavour, *symbol) == (Flavour::Plain, Symbol::EPSILON);
            push_string(&mut out, if is_plain_epsilon { "<eps>" } else { name });
            out.extend(i64::from(key).to_le_bytes());
        }
    }
    let mut buffer = Vec::new();
    for state in listing.states() {
        limits::checkpoint();
        let end = network.final_weight(listing.state(state));
        out.extend(end.map_or(f32::INFINITY, Weight::to_f32).to_le_bytes());
        let arcs = listing.weighted_arcs(network, state, &mut buffer);
        out.extend((arcs.len() as i64).to_le_bytes());
        for (arc, weight) in arcs {
            let label = |number: usize| keys[number].unwrap_or_default() as u32;
            let weight = weight.to_f32().to_bits();
            let fields = [
                label(arc.upper),
                label(arc.lower),
                weight,
                arc.target as u32,
            ];
            out.extend_from_slice(fields.map(u32::to_le_bytes).as_flattened());
        }
    }
    out
}
