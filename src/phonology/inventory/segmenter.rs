//! Finds declared segments in text, longest first (Maxwell §3.2), in any Unicode normal form.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::canonical_combining_class;

use crate::automaton::{Network, Symbol, Symbols, WordSet, limits};

/// The IPA allows the tie bar of an affricate below the letters as well as above them.
const TIE_BELOW: char = '\u{35C}';
const TIE_ABOVE: char = '\u{361}';
/// In bytes. No segment has this many marks, and a longer run of them must not take quadratic time.
const LONGEST_CLUSTER: usize = 32;

/// The spellings of the declared segments.
#[derive(Clone, Debug, Default)]
pub struct Segmenter {
    /// By [`normalized`] spelling. The beginning of a longer name maps to `None`.
    spellings: FxHashMap<Box<str>, Option<Symbol>>,
    has_compound_name: bool,
}

fn normalized(text: &str) -> String {
    let above = |letter| {
        if letter == TIE_BELOW {
            TIE_ABOVE
        } else {
            letter
        }
    };
    text.chars().map(above).nfd().collect()
}

impl Segmenter {
    pub(super) fn declare(&mut self, name: &str, symbol: Symbol) {
        let key = normalized(name);
        self.has_compound_name |= key.chars().nth(1).is_some();
        for (end, _) in key.char_indices().skip(1) {
            if !self.spellings.contains_key(&key[..end]) {
                self.spellings.insert(key[..end].into(), None);
            }
        }
        let entry = self.spellings.entry(key.into()).or_default();
        entry.get_or_insert(symbol);
    }

    /// Whether splitting can give anything but one symbol for each character.
    pub fn is_needed(&self) -> bool {
        self.has_compound_name
    }

    /// Each segment in the composed and the decomposed normal form, with either tie bar.
    pub fn spellings(&self) -> impl Iterator<Item = (String, Symbol)> {
        let named = (self.spellings.iter()).filter_map(|(key, symbol)| Some((key, (*symbol)?)));
        named.flat_map(|(key, symbol)| {
            let below = key.replace(TIE_ABOVE, TIE_BELOW.encode_utf8(&mut [0; 4]));
            let forms = [
                key.nfc().collect(),
                below.nfc().collect(),
                key.to_string(),
                below,
            ];
            forms.map(|form| (form, symbol))
        })
    }

    /// The segment that `name` spells, in whichever normal form.
    pub fn get(&self, name: &str) -> Option<Symbol> {
        self.entry(name).flatten()
    }

    fn entry(&self, text: &str) -> Option<Option<Symbol>> {
        match text.is_ascii() {
            true => self.spellings.get(text).copied(),
            false => self.spellings.get(normalized(text).as_str()).copied(),
        }
    }

    /// The longest segment that starts `text`, and the number of bytes that spell it.
    pub fn longest(&self, text: &str) -> Option<(Symbol, usize)> {
        let mut found = None;
        for (start, letter) in text.char_indices() {
            let end = start + letter.len_utf8();
            // Normalization may move the next mark in front of those that have been read.
            let is_mark = |next: char| canonical_combining_class(next) != 0;
            match self.entry(&text[..end]) {
                Some(symbol) => found = symbol.map(|symbol| (symbol, end)).or(found),
                None if end < LONGEST_CLUSTER && text[end..].starts_with(is_mark) => {}
                None => break,
            }
        }
        found
    }

    /// The symbols of a word: its segments, and each other character by itself.
    pub fn split(&self, mut text: &str, symbols: &Symbols) -> impl Iterator<Item = Symbol> {
        std::iter::from_fn(move || {
            let length = text.chars().next()?.len_utf8();
            let letter = || (symbols.intern(&text[..length]), length);
            let (symbol, length) = self.longest(text).unwrap_or_else(letter);
            text = &text[length..];
            Some(symbol)
        })
    }

    /// The language of those of `words` that are not empty.
    pub fn word_list<'a>(
        &self,
        words: impl Iterator<Item = &'a str>,
        symbols: &Symbols,
    ) -> Network {
        let mut list = WordSet::new();
        for word in words.filter(|word| !word.is_empty()) {
            limits::checkpoint();
            list.add_word(self.split(word, symbols));
        }
        list.finish()
    }
}
