//! Minimal weighted networks straight from lists of strings. As for an unweighted list, a radix
//! sort walks the trie without storing it (Daciuk, Mihov, Watson & Watson 2000).

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::register::AcyclicRegister;
use super::{Weight, Weighted};
use crate::automaton::{Network, StateId, Symbol, Transition, limits};

/// Ends a word. It is the code of `0:0`, which no word contains.
const END: u32 = 0;
/// Set in the code of a label whose sides differ; the other bits index `WeightedWords::pairs`.
const PAIR: u32 = 1 << 31;

/// Collects weighted strings of labels, in any order. Of repeats, the lightest counts.
#[derive(Default)]
pub struct WeightedWords {
    /// The words one after another, each followed by `END`.
    codes: Vec<u32>,
    words: Vec<Cursor>,
    pairs: IndexSet<(Symbol, Symbol), FxBuildHasher>,
}

/// A word, as the code of its next label and where the label after that stands.
#[derive(Clone, Copy)]
struct Cursor {
    code: u32,
    rest: u32,
    weight: Weight,
}

/// A trie node whose children are being built.
struct Node {
    /// The words that have yet to be followed.
    words: std::ops::Range<usize>,
    first_arc: usize,
    final_weight: Option<Weight>,
    /// The code of the arc that leads here.
    entered_by: u32,
}

impl WeightedWords {
    /// Adds a string of `(upper, lower)` labels; `0:0` is skipped.
    pub fn add_path(&mut self, labels: impl IntoIterator<Item = (Symbol, Symbol)>, weight: Weight) {
        limits::checkpoint();
        self.words.push(Cursor {
            code: END,
            rest: limits::fit_u32(self.codes.len()),
            weight,
        });
        for (upper, lower) in labels {
            if upper != lower {
                let number = self.pairs.insert_full((upper, lower)).0;
                self.codes.push(PAIR | number as u32);
            } else if upper != Symbol::EPSILON {
                self.codes.push(upper.index() as u32);
            }
        }
        self.codes.push(END);
    }

    /// The minimal network of the strings.
    pub fn finish(mut self) -> Weighted {
        if self.words.is_empty() {
            return Weighted::from(&Network::empty());
        }
        limits::fit_u32(self.codes.len());
        let mut register = AcyclicRegister::default();
        let mut arcs: Vec<(Transition, Weight)> = Vec::new();
        let mut path = vec![self.enter(0..self.words.len(), 0, END)];
        let mut start = (StateId::START, Weight::ZERO);
        while let Some(node) = path.last_mut() {
            let rest = &self.words[node.words.clone()];
            if let Some(&Cursor { code, .. }) = rest.first() {
                let count = rest.iter().take_while(|word| word.code == code).count();
                let group = node.words.start..node.words.start + count;
                node.words.start = group.end;
                path.push(self.enter(group, arcs.len(), code));
            } else {
                let own = &mut arcs[node.first_arc..];
                own.sort_unstable_by_key(|(arc, _)| arc.label());
                start = register.intern(node.final_weight, own);
                arcs.truncate(node.first_arc);
                arcs.push((self.arc(node.entered_by, start.0), start.1));
                path.pop();
            }
        }
        drop(self);
        register.finish(start, &[])
    }

    /// Reads the next label of each word in `range`, and groups the words by it.
    fn enter(&mut self, range: std::ops::Range<usize>, first_arc: usize, entered_by: u32) -> Node {
        let group = &mut self.words[range.clone()];
        for word in group.iter_mut() {
            word.code = self.codes[word.rest as usize];
            word.rest += 1;
        }
        group.sort_unstable_by_key(|word| word.code);
        let ended = &group[..group.partition_point(|word| word.code == END)];
        Node {
            words: range.start + ended.len()..range.end,
            first_arc,
            final_weight: ended.iter().map(|word| word.weight).min(),
            entered_by,
        }
    }

    fn arc(&self, code: u32, target: StateId) -> Transition {
        let symbol = Symbol::from_index(code as usize);
        let (upper, lower) = match code & PAIR {
            0 => (symbol, symbol),
            _ => self.pairs[(code ^ PAIR) as usize],
        };
        Transition::new(upper, lower, target)
    }
}
