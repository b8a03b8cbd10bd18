//! The text and the alphabetical order of labels.

use rustc_hash::FxHashMap;

use super::{Style, View};
use crate::automaton::flags::is_flag;
use crate::automaton::{Network, Symbol, Symbols, Transition};

/// Texts up to this length are copied as one machine word.
const WORD: usize = 8;

/// The places of a label's symbols in alphabetical order. Zero is epsilon, or a hidden flag.
pub(super) type Key = [u32; 2];

/// The key of a label that shows nothing.
pub(super) const SILENT: Key = [0, 0];

/// A piece of a line.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Text {
    start: u32,
    length: u32,
}

/// Writes labels in foma's way, where `@` is an unknown symbol that is copied and `?` any other.
/// A line is made on two tapes, the second of which only pairs use.
pub(super) struct Spelling {
    pub view: View,
    /// By [`Symbol::index`].
    ranks: Vec<u32>,
    /// By rank, each with the space that follows it.
    names: Vec<Text>,
    space: &'static str,
    unequal_labels: FxHashMap<Key, Text>,
    /// All texts, followed by a [`WORD`] of padding.
    bytes: Vec<u8>,
}

impl Spelling {
    pub fn new(network: &Network, symbols: &Symbols, style: Style) -> Spelling {
        let named = network
            .sigma()
            .iter()
            .map(|&symbol| (symbols.name(symbol), symbol));
        let mut sorted: Vec<_> = named
            .filter(|(name, _)| style.show_flags || !is_flag(name))
            .collect();
        sorted.sort_unstable();
        sorted.extend([
            ("@".into(), Symbol::IDENTITY),
            ("?".into(), Symbol::UNKNOWN),
        ]);
        let last = network.sigma().last().unwrap_or(&Symbol::IDENTITY);
        let mut spelling = Spelling {
            view: style.view,
            ranks: vec![0; last.index() + 1],
            names: vec![Text::default()],
            space: if style.print_space && style.view != View::Pairs {
                " "
            } else {
                ""
            },
            unequal_labels: FxHashMap::default(),
            bytes: vec![0; WORD],
        };
        for (name, symbol) in sorted {
            spelling.ranks[symbol.index()] = spelling.names.len() as u32;
            let text = spelling.add(name.as_bytes());
            spelling.names.push(text);
        }
        spelling
    }

    /// Makes a list of one side write every unknown symbol as `@`, since they are one string there.
    pub fn merge_unknowns(&mut self) {
        if matches!(self.view, View::Upper | View::Lower) {
            self.ranks[Symbol::UNKNOWN.index()] = self.ranks[Symbol::IDENTITY.index()];
        }
    }

    fn add(&mut self, name: &[u8]) -> Text {
        let start = self.bytes.len() - WORD;
        self.bytes.truncate(start);
        self.bytes
            .extend([name, self.space.as_bytes(), &[0; WORD]].concat());
        Text {
            start: start as u32,
            length: (name.len() + self.space.len()) as u32,
        }
    }

    /// The key of both sides, whatever the view.
    #[inline]
    pub fn full_key(&self, arc: &Transition) -> Key {
        [arc.upper, arc.lower].map(|symbol| self.ranks[symbol.index()])
    }

    /// The key of what the view shows.
    #[inline]
    pub fn key(&self, arc: &Transition) -> Key {
        self.shown(self.full_key(arc))
    }

    #[inline]
    fn shown(&self, [upper, lower]: Key) -> Key {
        match self.view {
            View::Upper => [upper, upper],
            View::Lower => [lower, lower],
            View::Labels | View::Pairs => [upper, lower],
        }
    }

    /// What a label adds to each tape.
    pub fn texts(&mut self, key: Key) -> [Text; 2] {
        let key @ [upper, lower] = self.shown(key);
        let name = |rank: u32| self.names[rank as usize];
        if self.view == View::Pairs {
            return key.map(name);
        }
        if upper == lower {
            return [name(upper), Text::default()];
        }
        if let Some(&known) = self.unequal_labels.get(&key) {
            return [known, Text::default()];
        }
        let sides = key.map(|rank| match self.bytes(name(rank)) {
            _ if rank == 0 => b"0",
            spaced => &spaced[..spaced.len() - self.space.len()],
        });
        let text = self.add(&sides.join(&b':'));
        self.unequal_labels.insert(key, text);
        [text, Text::default()]
    }

    #[inline]
    pub fn bytes(&self, text: Text) -> &[u8] {
        &self.bytes[text.start as usize..][..text.length as usize]
    }

    /// Adds a text to a tape. A copy of fixed size is several times as fast as a call of `memcpy`.
    #[inline]
    pub fn write(&self, text: Text, tape: &mut Vec<u8>) {
        let (start, length) = (text.start as usize, text.length as usize);
        if length <= WORD {
            let end = tape.len() + length;
            tape.extend_from_slice(&self.bytes[start..start + WORD]);
            tape.truncate(end);
        } else {
            tape.extend_from_slice(self.bytes(text));
        }
    }

    /// Adds the line on two tapes to `out`, without a line end.
    #[inline]
    pub fn join(&self, tapes: &[Vec<u8>; 2], out: &mut Vec<u8>) {
        out.extend_from_slice(&tapes[0]);
        if self.view == View::Pairs {
            out.push(b'\t');
            out.extend_from_slice(&tapes[1]);
        }
    }
}
