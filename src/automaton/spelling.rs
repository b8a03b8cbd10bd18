//! From text to symbols, and from two strings of symbols to one string of pairs.

use rustc_hash::FxHashMap;

use super::Symbol;

/// Pairs two strings from the left, and pads the shorter one with epsilons.
pub fn padded_pairs<'a>(
    upper: &'a [Symbol],
    lower: &'a [Symbol],
) -> impl ExactSizeIterator<Item = (Symbol, Symbol)> + 'a {
    let at = |side: &[Symbol], index: usize| side.get(index).copied().unwrap_or(Symbol::EPSILON);
    (0..upper.len().max(lower.len())).map(move |index| (at(upper, index), at(lower, index)))
}

/// Finds the longest of some symbols whose name starts a text.
#[derive(Debug)]
pub struct SymbolTrie {
    /// The first level is a table by character, since most names end there.
    first: Vec<u32>,
    deeper: FxHashMap<(u32, char), u32>,
    nodes: Vec<Node>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    symbol: Option<Symbol>,
    has_children: bool,
}

/// The node that stands for no name, and has no children.
const DEAD_END: u32 = 0;

impl Default for SymbolTrie {
    fn default() -> Self {
        SymbolTrie {
            first: Vec::new(),
            deeper: FxHashMap::default(),
            nodes: vec![Node::default()],
        }
    }
}

impl SymbolTrie {
    /// Adds a symbol under its name. A name that is empty, or is there already, is ignored.
    pub fn insert(&mut self, name: &str, symbol: Symbol) {
        let mut node = DEAD_END;
        for character in name.chars() {
            let next = if node == DEAD_END {
                let length = self.first.len().max(character as usize + 1);
                self.first.resize(length, DEAD_END);
                &mut self.first[character as usize]
            } else {
                self.nodes[node as usize].has_children = true;
                self.deeper.entry((node, character)).or_insert(DEAD_END)
            };
            if *next == DEAD_END {
                *next = self.nodes.len() as u32;
                self.nodes.push(Node::default());
            }
            node = *next;
        }
        if node != DEAD_END {
            self.nodes[node as usize].symbol.get_or_insert(symbol);
        }
    }

    /// Whether some name starts with this character.
    #[inline]
    pub fn may_start(&self, character: char) -> bool {
        let node = self.first.get(character as usize);
        node.is_some_and(|&node| node != DEAD_END)
    }

    /// The longest symbol at the start of `text`, and the text after it.
    #[inline]
    pub fn longest<'a>(&self, text: &'a str) -> Option<(Symbol, &'a str)> {
        self.longest_by(text, |text| {
            let mut characters = text.chars();
            Some((characters.next()?, characters.as_str()))
        })
    }

    /// As [`SymbolTrie::longest`], for a notation with escapes: `split` takes one character off.
    #[inline]
    pub fn longest_by<'a>(
        &self,
        text: &'a str,
        split: impl Fn(&'a str) -> Option<(char, &'a str)>,
    ) -> Option<(Symbol, &'a str)> {
        let (character, mut rest) = split(text)?;
        let mut number = *self.first.get(character as usize)?;
        let mut found = None;
        loop {
            let node = self.nodes[number as usize];
            found = node.symbol.map(|symbol| (symbol, rest)).or(found);
            if node.has_children
                && let Some((character, after)) = split(rest)
                && let Some(&child) = self.deeper.get(&(number, character))
            {
                (number, rest) = (child, after);
            } else {
                return found;
            }
        }
    }
}
