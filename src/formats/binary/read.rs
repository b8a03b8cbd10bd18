//! Reads a saved file, trusting nothing in it.

use std::borrow::Cow;
use std::io::BufRead;

use super::lines::Lines;
use super::states::States;
use super::{COSTS, END, NETWORK, PROPERTIES, PROPERTY_COUNT, SIGMA, STATES};
use crate::automaton::{Network, Symbol, Symbols, threads};
use crate::formats::costs::Costs;
use crate::formats::listing::SPECIAL;
use crate::formats::{Error, Saved, text};

/// Symbol numbers may have gaps, but none is this large in a file with few symbols.
const SYMBOL_GAPS: usize = 1 << 16;

/// Reads every network of a file, compressed or not.
pub fn read(bytes: &[u8], symbols: &Symbols) -> Result<Vec<Saved>, Error> {
    read_from(bytes, symbols)
}

/// Whether a file that starts with these bytes is gzipped.
pub fn is_compressed(start: &[u8]) -> bool {
    start.starts_with(&[0x1F, 0x8B])
}

/// As [`read`], for a file that is still to be read.
pub fn read_from(mut file: impl BufRead + Send, symbols: &Symbols) -> Result<Vec<Saved>, Error> {
    let is_compressed = is_compressed(file.fill_buf()?);
    let mut parser = Parser {
        lines: Lines::new(file, is_compressed),
        symbols,
    };
    let networks = parser.networks(is_compressed);
    // Text that fails its checksum may also fail to parse, and the first is the reason.
    parser
        .lines
        .into_error()
        .map_or(networks, |error| Err(damaged(error)))
}

fn damaged(reason: impl std::fmt::Display) -> Error {
    Error::File(format!("the file is damaged or cut short ({reason})"))
}

fn check_kind(bytes: &[u8]) -> Result<(), Error> {
    let reason = match bytes {
        _ if bytes.starts_with(NETWORK.as_bytes()) => return Ok(()),
        [] => "the file is empty",
        [b'H', b'F', b'S', b'T', 0, ..] => {
            "this is an HFST transducer; convert it with `hfst-fst2txt`, and use `read att`"
        }
        _ if text::decode(bytes[..bytes.len().min(256)].to_vec()).is_ok() => {
            "this is a script or other text, not a compiled network; compile it first: \
             sandhi -l SCRIPT -e \"save stack NAME.bin\" -s"
        }
        _ => "this is not a network saved by sandhi or foma",
    };
    Err(Error::File(reason.into()))
}

/// foma cuts a name after 40 bytes, even inside a letter.
fn decode_name(name: &[u8]) -> String {
    let whole_letters = match str::from_utf8(name) {
        Err(error) if error.error_len().is_none() => &name[..error.valid_up_to()],
        _ => name,
    };
    text::decode_line(whole_letters).into_owned()
}

/// What was wrong.
pub(super) type Parsed<T> = Result<T, &'static str>;

pub(super) const TRUNCATED: &str = "it ends in the middle of a network";

struct Parser<'a> {
    lines: Lines<'a>,
    symbols: &'a Symbols,
}

impl Parser<'_> {
    fn networks(&mut self, is_compressed: bool) -> Result<Vec<Saved>, Error> {
        // An empty stack is saved as an empty text.
        if !(is_compressed && self.lines.rest().is_empty()) {
            check_kind(self.lines.rest())?;
        }
        let mut networks = Vec::new();
        while !self.lines.rest().is_empty() {
            networks.push(self.saved().map_err(damaged)?);
        }
        Ok(networks)
    }

    fn saved(&mut self) -> Parsed<Saved> {
        self.expect(NETWORK)?;
        self.expect(PROPERTIES)?;
        let mut fields = self
            .bytes_of_line()?
            .splitn(PROPERTY_COUNT + 1, |&byte| byte == b' ');
        let name = decode_name(fields.nth(PROPERTY_COUNT).unwrap_or_default());
        self.expect(SIGMA)?;
        let alphabet = self.alphabet()?;
        let network = self.network(&alphabet)?;
        let costs = if self.accept(COSTS) {
            Some(self.costs(&alphabet)?)
        } else {
            None
        };
        self.expect(END)?;
        Ok(Saved {
            name,
            network,
            costs,
        })
    }

    fn bytes_of_line(&mut self) -> Parsed<&[u8]> {
        let end = memchr::memchr(b'\n', self.lines.rest()).ok_or(TRUNCATED)?;
        Ok(&self.lines.take(end + 1)[..end])
    }

    /// foma keeps the bytes of a grammar in Latin-1 as they are.
    fn line(&mut self) -> Parsed<Cow<'_, str>> {
        self.bytes_of_line().map(text::decode_line)
    }

    fn accept(&mut self, heading: &str) -> bool {
        let after = self.lines.rest().strip_prefix(heading.as_bytes());
        let is_there = after.is_some_and(|rest| rest.starts_with(b"\n"));
        if is_there {
            self.lines.take(heading.len() + 1);
        }
        is_there
    }

    fn expect(&mut self, heading: &str) -> Parsed<()> {
        if self.accept(heading) {
            Ok(())
        } else {
            Err("a section is missing")
        }
    }

    /// The symbols by their numbers in the file.
    fn alphabet(&mut self) -> Parsed<Vec<Option<Symbol>>> {
        let mut alphabet = SPECIAL.map(Some).to_vec();
        let mut count = 0;
        while !self.accept(STATES) {
            let line = self.line()?.into_owned();
            let (number, name) = line.split_once(' ').ok_or("a symbol has no number")?;
            let name = if name.is_empty() && self.accept("") {
                "\n"
            } else {
                name
            };
            count += 1;
            let number = number
                .parse()
                .ok()
                .filter(|&number| number < count + SYMBOL_GAPS);
            let number: usize = number.ok_or("a symbol has a bad number")?;
            if number >= SPECIAL.len() {
                alphabet.resize(alphabet.len().max(number + 1), None);
                // foma can hold a symbol with an empty name, which spells nothing.
                alphabet[number] = Some(if name.is_empty() {
                    Symbol::EPSILON
                } else {
                    self.symbols.intern(name)
                });
            }
        }
        Ok(alphabet)
    }

    fn network(&mut self, alphabet: &[Option<Symbol>]) -> Parsed<Network> {
        let (mut states, lines) = (States::new(alphabet), &mut self.lines);
        let is_long = lines.is_long();
        let mut parse_all = || -> Parsed<()> {
            while !lines.parse_with(|text| states.parse(text))? {}
            Ok(())
        };
        if is_long {
            threads::on_worker(parse_all)?;
        } else {
            parse_all()?;
        }
        states.finish(self.lines.bytes_seen())
    }

    fn costs(&mut self, alphabet: &[Option<Symbol>]) -> Parsed<Costs> {
        let mut table = Vec::new();
        while !self.lines.rest().starts_with(b"#") {
            table.push(
                self.line()?
                    .parse()
                    .map_err(|_| "a cost is not a whole number")?,
            );
        }
        if table.len() != alphabet.len() * alphabet.len() {
            return Err("the confusion matrix does not fit the alphabet");
        }
        Ok(Costs::from_table(&table, alphabet))
    }
}
