//! Reads a saved file, trusting nothing in it.

use std::borrow::Cow;
use std::io::Read;

use flate2::bufread::MultiGzDecoder;

use super::{COSTS, END, NETWORK, PROPERTIES, PROPERTY_COUNT, SIGMA, STATES};
use crate::automaton::{Builder, Network, StateId, Symbol, Symbols, limits};
use crate::formats::costs::Costs;
use crate::formats::draft::check_label;
use crate::formats::listing::SPECIAL;
use crate::formats::{Error, Saved, text};

/// How much is unpacked between looks at the memory limit.
const STEP: usize = 16 << 20;

/// Symbol numbers may have gaps, but none is this large in a file with few symbols.
const SYMBOL_GAPS: usize = 1 << 16;

/// Reads every network of a file, compressed or not.
pub fn read(bytes: &[u8], symbols: &Symbols) -> Result<Vec<Saved>, Error> {
    let content = unpack(bytes)?;
    let mut parser = Parser {
        rest: &content,
        symbols,
    };
    let mut networks = Vec::new();
    while !parser.rest.is_empty() {
        networks.push(parser.saved().map_err(damaged)?);
    }
    Ok(networks)
}

fn damaged(reason: impl std::fmt::Display) -> Error {
    Error::File(format!("the file is damaged or cut short ({reason})"))
}

fn unpack(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Error> {
    if !bytes.starts_with(&[0x1F, 0x8B]) {
        return check_kind(bytes).map(|()| bytes.into());
    }
    let mut decoder = MultiGzDecoder::new(bytes);
    let mut content = Vec::with_capacity(bytes.len().min(STEP) * 4);
    while decoder
        .by_ref()
        .take(STEP as u64)
        .read_to_end(&mut content)
        .map_err(damaged)?
        == STEP
    {
        limits::reserve(STEP);
    }
    if !content.is_empty() {
        check_kind(&content)?;
    }
    Ok(content.into())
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
type Parsed<T> = Result<T, &'static str>;

const TRUNCATED: &str = "it ends in the middle of a network";

struct Parser<'a> {
    rest: &'a [u8],
    symbols: &'a Symbols,
}

impl<'a> Parser<'a> {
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

    fn bytes_of_line(&mut self) -> Parsed<&'a [u8]> {
        let end = memchr::memchr(b'\n', self.rest).ok_or(TRUNCATED)?;
        let line = &self.rest[..end];
        self.rest = &self.rest[end + 1..];
        Ok(line)
    }

    /// foma keeps the bytes of a grammar in Latin-1 as they are.
    fn line(&mut self) -> Parsed<Cow<'a, str>> {
        self.bytes_of_line().map(text::decode_line)
    }

    fn accept(&mut self, heading: &str) -> bool {
        let after = self
            .rest
            .strip_prefix(heading.as_bytes())
            .and_then(|rest| rest.strip_prefix(b"\n"));
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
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
            let line = self.line()?;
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
        let mut builder = Builder::new();
        alphabet
            .iter()
            .flatten()
            .filter(|symbol| symbol.is_concrete())
            .for_each(|&symbol| builder.declare(symbol));
        let symbol = |number: i64| {
            let known = usize::try_from(number)
                .ok()
                .and_then(|number| *alphabet.get(number)?);
            known.ok_or("an arc has a symbol that is not in the alphabet")
        };
        // Each state takes a line, which bounds the memory that a wrong number can claim.
        let state_limit = self.rest.len();
        let state = |number: i64| {
            let index = usize::try_from(number)
                .ok()
                .filter(|&index| index < state_limit);
            index.map(StateId::new).ok_or("a state has a bad number")
        };
        let mut source = None;
        let mut last_target = StateId::START;
        let mut fields = [0; 5];
        loop {
            let (header, upper, lower, target) = match *self.numbers(&mut fields)? {
                [both, target] => (None, both, both, target),
                [upper, lower, target] => (None, upper, lower, target),
                [-1, _, _, _, _] => break,
                [number, both, target, is_final] => (Some((number, is_final)), both, both, target),
                [number, upper, lower, target, is_final] => {
                    (Some((number, is_final)), upper, lower, target)
                }
                _ => return Err("an arc is incomplete"),
            };
            if let Some((number, is_final)) = header {
                let state = *source.insert(state(number)?);
                while builder.state_count() <= state.index() {
                    builder.add_state();
                }
                if is_final == 1 {
                    builder.set_final(state);
                }
            }
            if target != -1 {
                let (upper, lower, target) = (symbol(upper)?, symbol(lower)?, state(target)?);
                check_label(upper, lower)?;
                builder.add_arc(source.ok_or("an arc has no state")?, upper, lower, target);
                last_target = last_target.max(target);
            }
        }
        if last_target.index() >= builder.state_count() {
            return Err("an arc leads to a state that is not there");
        }
        Ok(builder.finish())
    }

    /// Reads a line of integers. This is most of the work of loading.
    #[inline]
    fn numbers<'f>(&mut self, fields: &'f mut [i64; 5]) -> Parsed<&'f [i64]> {
        const BAD: &str = "a line is not made of numbers";
        const MAX_DIGITS: usize = 10;
        let mut at = 0;
        for count in 0..fields.len() {
            let negative = self.rest.get(at) == Some(&b'-');
            at += usize::from(negative);
            let (start, mut value) = (at, 0i64);
            let after = loop {
                let byte = *self.rest.get(at).ok_or(TRUNCATED)?;
                at += 1;
                if !byte.is_ascii_digit() {
                    break byte;
                }
                value = value.wrapping_mul(10).wrapping_add(i64::from(byte - b'0'));
            };
            if !(1..=MAX_DIGITS).contains(&(at - start - 1)) {
                return Err(BAD);
            }
            fields[count] = if negative { -value } else { value };
            match after {
                b' ' => {}
                b'\n' => {
                    self.rest = &self.rest[at..];
                    return Ok(&fields[..=count]);
                }
                _ => return Err(BAD),
            }
        }
        Err(BAD)
    }

    fn costs(&mut self, alphabet: &[Option<Symbol>]) -> Parsed<Costs> {
        let mut table = Vec::new();
        while !self.rest.starts_with(b"#") {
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
