//! Splits a word into the symbols of a network, longest match first.

use std::borrow::Cow;
use std::iter::once;

use fixedbitset::FixedBitSet;
use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick, is_nfd_quick};

use super::Direction;
use super::labels::count_inputs;
use crate::automaton::{Network, Symbol, SymbolTrie, Symbols, flags};

/// Splits words for one side of one network.
#[derive(Debug)]
pub struct Tokenizer {
    trie: SymbolTrie,
    /// By character, its symbol if no longer one starts with it; otherwise epsilon.
    plain: Vec<Symbol>,
    /// Every character that occurs in a symbol.
    letters: FixedBitSet,
    /// Those of them that no normal form changes, whatever stands beside them.
    stable: FixedBitSet,
}

impl Tokenizer {
    /// A symbol that no arc reads is left out, so that it cannot hide a word spelled with its
    /// letters. In an open network it stays, because there it differs from an unknown symbol.
    pub fn new(network: &Network, symbols: &Symbols, direction: Direction) -> Self {
        Self::of_inputs(network, symbols, &count_inputs(network, direction))
    }

    /// As [`Tokenizer::new`], given what [`count_inputs`] does.
    pub(super) fn of_inputs(network: &Network, symbols: &Symbols, uses: &[usize]) -> Self {
        let is_read = |symbol: Symbol| uses[symbol.index()] > 0;
        let open = is_read(Symbol::UNKNOWN) || is_read(Symbol::IDENTITY);
        let inputs = network
            .sigma()
            .iter()
            .filter(|&&symbol| open || is_read(symbol));
        Self::of(inputs.copied(), symbols)
    }

    /// A tokenizer for these symbols, flags apart.
    pub fn of(alphabet: impl IntoIterator<Item = Symbol>, symbols: &Symbols) -> Self {
        let mut tokenizer = Tokenizer {
            trie: SymbolTrie::default(),
            plain: Vec::new(),
            letters: FixedBitSet::new(),
            stable: FixedBitSet::new(),
        };
        let mut firsts = Vec::new();
        for symbol in alphabet {
            let name = symbols.name(symbol);
            if !flags::is_flag(&name) {
                tokenizer
                    .letters
                    .extend(name.chars().map(|letter| letter as usize));
                let stable = name.chars().filter(|&letter| is_stable(letter));
                tokenizer
                    .stable
                    .extend(stable.map(|letter| letter as usize));
                tokenizer.trie.insert(&name, symbol);
                let mut letters = name.chars();
                let first = letters.next().map(|first| first as usize);
                let plain = letters.next().map_or(symbol, |_| Symbol::EPSILON);
                firsts.extend(first.map(|first| (first, plain)));
            }
        }
        // Epsilon sorts first, so it is what remains for a character that starts a longer symbol.
        firsts.sort_unstable();
        tokenizer.plain = vec![Symbol::EPSILON; firsts.last().map_or(0, |last| last.0 + 1)];
        for (first, symbol) in firsts.into_iter().rev() {
            tokenizer.plain[first] = symbol;
        }
        tokenizer
    }

    /// The symbols of a word with their spellings; [`Symbol::UNKNOWN`] for one outside the alphabet.
    pub fn split<'w>(&self, word: &'w str) -> Vec<(Symbol, &'w str)> {
        self.tokens(word).collect()
    }

    /// As in foma, a letter with a combining mark that the alphabet lacks is one unknown symbol.
    #[inline]
    pub(super) fn tokens<'w>(&self, mut word: &'w str) -> impl Iterator<Item = (Symbol, &'w str)> {
        std::iter::from_fn(move || {
            let (mut symbol, mut rest) = match self.split_known(word) {
                Some(found) => found,
                None => (Symbol::UNKNOWN, word.strip_prefix(|_| true)?),
            };
            if rest.bytes().next().is_some_and(may_start_mark) {
                (symbol, rest) = self.with_marks(symbol, rest);
            }
            let spelling = &word[..word.len() - rest.len()];
            word = rest;
            Some((symbol, spelling))
        })
    }

    /// A symbol and the text after it, once the unknown marks that start `rest` have joined it.
    #[cold]
    fn with_marks<'w>(&self, mut symbol: Symbol, mut rest: &'w str) -> (Symbol, &'w str) {
        while let Some(after) = rest.strip_prefix(is_mark)
            && self.split_known(rest).is_none()
        {
            (symbol, rest) = (Symbol::UNKNOWN, after);
        }
        (symbol, rest)
    }

    /// The longest symbol at the start of `text`, and the text after it.
    #[inline(always)]
    fn split_known<'w>(&self, text: &'w str) -> Option<(Symbol, &'w str)> {
        let mut letters = text.chars();
        match self.plain.get(letters.next()? as usize) {
            Some(&symbol) if symbol != Symbol::EPSILON => Some((symbol, letters.as_str())),
            _ => self.trie.longest(text),
        }
    }

    /// The spellings that lookup tries for a word, in order, until one has results.
    pub fn spellings<'w>(&self, word: &'w str) -> impl Iterator<Item = Cow<'w, str>> {
        let is_stable = word
            .chars()
            .all(|letter| self.stable.contains(letter as usize));
        let unstable = Some(word).filter(|_| !is_stable);
        let respelled = unstable.and_then(|word| self.respell(word)).map(Cow::Owned);
        let others = unstable.into_iter().flat_map(normal_forms).map(Cow::Owned);
        respelled
            .into_iter()
            .chain([Cow::Borrowed(word)])
            .chain(others)
    }

    /// The word with each accented letter that the alphabet cannot spell put in the normal form
    /// that it can, or `None` if that changes nothing.
    pub fn respell(&self, word: &str) -> Option<String> {
        let spellable = |text: &str| {
            text.chars()
                .all(|letter| self.letters.contains(letter as usize))
        };
        if word.is_ascii() || spellable(word) {
            return None;
        }
        let mut respelled = String::with_capacity(word.len());
        let mut rest = word;
        while !rest.is_empty() {
            let next = rest
                .char_indices()
                .skip(1)
                .find(|&(_, letter)| !is_mark(letter));
            let (cluster, after) = rest.split_at(next.map_or(rest.len(), |(index, _)| index));
            let other = (!spellable(cluster))
                .then(|| normal_forms(cluster).find(|form| spellable(form)))
                .flatten();
            respelled.push_str(other.as_deref().unwrap_or(cluster));
            rest = after;
        }
        (respelled != word).then_some(respelled)
    }
}

/// The composed and the decomposed form of `text`, where they differ from it.
pub(super) fn normal_forms(text: &str) -> impl Iterator<Item = String> {
    let may_differ = |check| check != IsNormalized::Yes;
    let forms = [
        may_differ(is_nfc_quick(text.chars())).then(|| text.nfc().collect()),
        may_differ(is_nfd_quick(text.chars())).then(|| text.nfd().collect()),
    ];
    forms
        .into_iter()
        .flatten()
        .filter(move |form: &String| form != text)
}

fn is_stable(letter: char) -> bool {
    let checks = [is_nfc_quick(once(letter)), is_nfd_quick(once(letter))];
    checks.iter().all(|check| *check == IsNormalized::Yes) && canonical_combining_class(letter) == 0
}

/// Whether the UTF-8 of some character for which [`is_mark`] holds starts with this byte.
#[inline]
fn may_start_mark(byte: u8) -> bool {
    matches!(byte, 0xCC | 0xCD | 0xE1 | 0xE2 | 0xEF)
}

/// The blocks of combining marks that belong to no one script.
fn is_mark(letter: char) -> bool {
    matches!(letter, '\u{300}'..='\u{36F}' | '\u{1AB0}'..='\u{1AFF}' | '\u{1DC0}'..='\u{1DFF}'
        | '\u{20D0}'..='\u{20FF}' | '\u{FE20}'..='\u{FE2F}')
}
