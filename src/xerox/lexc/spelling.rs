//! Splits the strings of lexc entries into symbols.

use crate::automaton::{Symbol, SymbolTrie, Symbols};
use crate::syntax::lexc::first_character;

/// Knows the declared symbols and the characters met so far.
pub(super) struct Speller {
    symbols: Symbols,
    /// The symbol of each character met so far, by code point; epsilon for the others.
    characters: Vec<Symbol>,
    spellings: SymbolTrie,
    /// By byte, the symbols for the fast path.
    letters: [Option<Symbol>; 256],
    declared: Vec<Symbol>,
}

/// Hears of each character that was read as a symbol of its own, unless it is an ASCII letter.
pub(super) trait Observer {
    /// `rest` is the remainder of the side, from that character or its `%` on.
    fn lone_character(&mut self, character: char, rest: &str);
    /// A declared symbol of `length` bytes starts `rest`.
    fn declared_symbol(&mut self, length: usize, rest: &str);
}

impl Speller {
    pub(super) fn new(symbols: Symbols) -> Speller {
        Speller {
            symbols,
            characters: Vec::new(),
            spellings: SymbolTrie::default(),
            letters: [None; 256],
            declared: Vec::new(),
        }
    }

    /// Adds a member of `Multichar_Symbols`, given without its escapes.
    pub(super) fn declare(&mut self, name: &str) {
        let symbol = self.symbols.intern(name);
        self.declared.push(symbol);
        self.add_spelling(name, symbol);
    }

    /// Makes `name`, if it has several characters, a way to write `symbol`.
    pub(super) fn add_spelling(&mut self, name: &str, symbol: Symbol) {
        if name.chars().nth(1).is_some() {
            self.add_segment(name, symbol);
        }
    }

    /// Makes `name` a way to write `symbol`. It may be one character, composed where `symbol` is not.
    pub(super) fn add_segment(&mut self, name: &str, symbol: Symbol) {
        // A bare `0` stays epsilon.
        let Some(first) = name.chars().next().filter(|_| name != "0") else {
            return;
        };
        if let Some(letter) = self.letters.get_mut(first as usize) {
            *letter = None;
        }
        self.spellings.insert(name, symbol);
    }

    pub(super) fn declared(&self) -> &[Symbol] {
        &self.declared
    }

    /// Replaces `out` by the symbols of one side, taking the longest declared symbol at each
    /// place. A bare `0` outside a declared symbol is epsilon.
    pub(super) fn spell(
        &mut self,
        mut side: &str,
        out: &mut Vec<Symbol>,
        observer: &mut impl Observer,
    ) {
        out.clear();
        while let Some((character, mut rest)) = first_character(self.spell_letters(&mut side, out))
        {
            if let Some((symbol, after)) = self.spellings.longest_by(side, first_character) {
                observer.declared_symbol(side.len() - after.len(), side);
                out.push(symbol);
                rest = after;
            } else if side.as_bytes()[0] == b'0' {
                out.push(Symbol::EPSILON);
            } else {
                if !character.is_ascii_alphabetic() {
                    observer.lone_character(character, side);
                }
                out.push(self.character(character));
            }
            side = rest;
        }
    }

    /// The fast path: moves the known ASCII letters that start no declared symbol from the start
    /// of `side` to `out`, and gives what is left.
    #[inline]
    fn spell_letters<'a>(&self, side: &mut &'a str, out: &mut Vec<Symbol>) -> &'a str {
        let before = out.len();
        out.extend(
            side.bytes()
                .map_while(|byte| self.letters[usize::from(byte)]),
        );
        *side = &side[out.len() - before..];
        side
    }

    #[inline]
    fn character(&mut self, character: char) -> Symbol {
        match self.characters.get(character as usize) {
            Some(&symbol) if symbol != Symbol::EPSILON => symbol,
            _ => self.new_character(character),
        }
    }

    #[cold]
    fn new_character(&mut self, character: char) -> Symbol {
        let symbol = self.symbols.intern(character.encode_utf8(&mut [0; 4]));
        let length = self.characters.len().max(character as usize + 1);
        self.characters.resize(length, Symbol::EPSILON);
        self.characters[character as usize] = symbol;
        if character.is_ascii_alphabetic() && !self.spellings.may_start(character) {
            self.letters[character as usize] = Some(symbol);
        }
        symbol
    }
}
