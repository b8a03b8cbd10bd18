//! Splits a word into the symbols of a network, longest match first.

use std::borrow::Cow;

use std::ops::Range;

use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;

use super::Direction;
use crate::automaton::{Network, Symbol, SymbolTrie, Symbols, flags};

/// Splits words for one side of one network.
#[derive(Debug)]
pub struct Tokenizer {
    trie: SymbolTrie,
    /// Every character that occurs in a symbol.
    letters: FxHashSet<char>,
}

impl Tokenizer {
    /// A symbol that no arc reads is left out, so that it cannot hide a word spelled with its
    /// letters. In an open network it stays, because there it differs from an unknown symbol.
    pub fn new(network: &Network, symbols: &Symbols, direction: Direction) -> Self {
        let mut read = vec![false; network.sigma().last().map_or(0, |last| last.index()) + 3];
        for arc in network.all_arcs() {
            read[direction.sides(arc).0.index()] = true;
        }
        let open = read[Symbol::UNKNOWN.index()] || read[Symbol::IDENTITY.index()];
        let inputs = network
            .sigma()
            .iter()
            .filter(|symbol| open || read[symbol.index()]);
        Self::of(inputs.copied(), symbols)
    }

    /// A tokenizer for these symbols, flags apart.
    pub fn of(alphabet: impl IntoIterator<Item = Symbol>, symbols: &Symbols) -> Self {
        let mut tokenizer = Tokenizer {
            trie: SymbolTrie::default(),
            letters: FxHashSet::default(),
        };
        for symbol in alphabet {
            let name = symbols.name(symbol);
            if !flags::is_flag(&name) {
                tokenizer.letters.extend(name.chars());
                tokenizer.trie.insert(&name, symbol);
            }
        }
        tokenizer
    }

    /// The symbols of a word with their spellings; [`Symbol::UNKNOWN`] for one outside the alphabet.
    pub fn split<'w>(&self, word: &'w str) -> Vec<(Symbol, &'w str)> {
        self.tokens(word)
            .map(|(symbol, range)| (symbol, &word[range]))
            .collect()
    }

    /// As in foma, a letter with a combining mark that the alphabet lacks is one unknown symbol.
    pub(super) fn tokens(&self, word: &str) -> impl Iterator<Item = (Symbol, Range<usize>)> {
        let mut end = 0;
        std::iter::from_fn(move || {
            let start = end;
            let (mut symbol, length) = match self.longest(&word[start..]) {
                Some(found) => found,
                None => (Symbol::UNKNOWN, word[start..].chars().next()?.len_utf8()),
            };
            end += length;
            while let Some(mark) = word[end..].chars().next().filter(|&next| is_mark(next)) {
                if self.longest(&word[end..]).is_some() {
                    break;
                }
                symbol = Symbol::UNKNOWN;
                end += mark.len_utf8();
            }
            Some((symbol, start..end))
        })
    }

    fn longest(&self, text: &str) -> Option<(Symbol, usize)> {
        let (symbol, rest) = self.trie.longest(text)?;
        Some((symbol, text.len() - rest.len()))
    }

    /// The spellings that lookup tries for a word, in order, until one has results.
    pub fn spellings<'w>(&self, word: &'w str) -> impl Iterator<Item = Cow<'w, str>> {
        let respelled = self.respell(word).map(Cow::Owned);
        let others = std::iter::once(word).flat_map(normal_forms).map(Cow::Owned);
        respelled
            .into_iter()
            .chain([Cow::Borrowed(word)])
            .chain(others)
    }

    /// The word with each accented letter that the alphabet cannot spell put in the normal form
    /// that it can, or `None` if that changes nothing.
    pub fn respell(&self, word: &str) -> Option<String> {
        let spellable = |text: &str| text.chars().all(|letter| self.letters.contains(&letter));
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
    let forms = (!text.is_ascii()).then(|| [text.nfc().collect(), text.nfd().collect()]);
    forms
        .into_iter()
        .flatten()
        .filter(move |form: &String| form != text)
}

/// The blocks of combining marks that belong to no one script.
fn is_mark(letter: char) -> bool {
    matches!(letter, '\u{300}'..='\u{36F}' | '\u{1AB0}'..='\u{1AFF}' | '\u{1DC0}'..='\u{1DFF}'
        | '\u{20D0}'..='\u{20FF}' | '\u{FE20}'..='\u{FE2F}')
}
