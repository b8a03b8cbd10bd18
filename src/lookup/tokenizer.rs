//! Splits a word into the symbols of a network, longest match first.

use std::borrow::Cow;

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

use super::Direction;
use crate::automaton::{Network, Symbol, Symbols, flags};

/// Splits words for one side of one network.
#[derive(Debug)]
pub struct Tokenizer {
    /// A trie over bytes. Its first level is a table, since most symbols end there.
    first: Box<[u32; 256]>,
    deeper: FxHashMap<(u32, u8), u32>,
    nodes: Vec<TrieNode>,
    /// Every character that occurs in a symbol.
    letters: FxHashSet<char>,
}

#[derive(Clone, Copy, Debug, Default)]
struct TrieNode {
    symbol: Option<Symbol>,
    continues: bool,
}

/// The trie node that nothing leads out of.
const DEAD_END: u32 = 0;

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
            first: Box::new([DEAD_END; 256]),
            deeper: FxHashMap::default(),
            nodes: vec![TrieNode::default()],
            letters: FxHashSet::default(),
        };
        for symbol in alphabet {
            let name = symbols.name(symbol);
            if !flags::is_flag(&name) {
                tokenizer.insert(&name, symbol);
            }
        }
        tokenizer
    }

    fn insert(&mut self, name: &str, symbol: Symbol) {
        self.letters.extend(name.chars());
        let mut node = DEAD_END;
        for byte in name.bytes() {
            let next = if node == DEAD_END {
                &mut self.first[usize::from(byte)]
            } else {
                self.nodes[node as usize].continues = true;
                self.deeper.entry((node, byte)).or_insert(DEAD_END)
            };
            if *next == DEAD_END {
                *next = self.nodes.len() as u32;
                self.nodes.push(TrieNode::default());
            }
            node = *next;
        }
        if node != DEAD_END {
            self.nodes[node as usize].symbol = Some(symbol);
        }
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
        let bytes = text.as_bytes();
        let mut node = self.first[usize::from(*bytes.first()?)];
        let mut found = None;
        for length in 1.. {
            let TrieNode { symbol, continues } = self.nodes[node as usize];
            found = symbol.map(|symbol| (symbol, length)).or(found);
            let byte = bytes.get(length).filter(|_| continues);
            match byte.and_then(|&byte| self.deeper.get(&(node, byte))) {
                Some(&next) => node = next,
                None => break,
            }
        }
        found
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
