//! Minimal acyclic networks straight from lists of strings.
//!
//! The trie is never stored: a radix sort walks it depth first, and each finished node is merged
//! with its equal at once (Daciuk, Mihov, Watson & Watson 2000).

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::order::count_backwards;
use super::register::Register;
use super::trim::breadth_first;
use super::{Network, StateId, Symbol, Transition, limits, threads};

/// Ends a word. It is the code of `0:0`, which no word contains.
const END: u32 = 0;
/// Set in the code of a label whose sides differ; the other bits index `WordSet::pairs`.
const PAIR: u32 = 1 << 31;
/// Fewer words than this are not worth sharing among threads.
const PARALLEL_WORDS: usize = 50_000;

/// Collects strings of labels, in any order and with repeats.
#[derive(Default)]
pub struct WordSet {
    /// The words one after another, each followed by `END`.
    codes: Vec<u32>,
    starts: Vec<u32>,
    pairs: IndexSet<(Symbol, Symbol), FxBuildHasher>,
}

/// A word, as the code of its next label and where the label after that stands.
#[derive(Clone, Copy)]
struct Cursor {
    code: u32,
    rest: u32,
}

/// A trie node whose children are being built.
struct Node {
    /// The words that have yet to be followed.
    words: std::ops::Range<usize>,
    first_arc: usize,
    is_final: bool,
    /// The code of the arc that leads here.
    entered_by: u32,
}

impl WordSet {
    /// An empty set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a string of symbols.
    #[inline]
    pub fn add_word(&mut self, symbols: impl IntoIterator<Item = Symbol>) {
        self.add_path(symbols.into_iter().map(|symbol| (symbol, symbol)));
    }

    /// Adds a string of `(upper, lower)` labels; `0:0` is skipped.
    #[inline]
    pub fn add_path(&mut self, labels: impl IntoIterator<Item = (Symbol, Symbol)>) {
        limits::checkpoint();
        self.starts.push(limits::fit_u32(self.codes.len()));
        for (upper, lower) in labels {
            if upper != lower {
                self.codes
                    .push(PAIR | self.pairs.insert_full((upper, lower)).0 as u32);
            } else if upper != Symbol::EPSILON {
                self.codes.push(upper.index() as u32);
            }
        }
        self.codes.push(END);
    }

    /// Whether nothing was added.
    pub fn is_empty(&self) -> bool {
        self.starts.is_empty()
    }

    /// The minimal network of the strings.
    pub fn finish(mut self) -> Network {
        limits::fit_u32(self.codes.len());
        let first_label = |rest: u32| Cursor {
            code: self.codes[rest as usize],
            rest,
        };
        let mut words: Vec<Cursor> = std::mem::take(&mut self.starts)
            .into_iter()
            .map(first_label)
            .collect();
        let threads = if words.len() < PARALLEL_WORDS {
            1
        } else {
            threads::count()
        };
        words.sort_unstable_by_key(|word| word.code);
        let (register, start) = self.build_in_parts(&mut words, threads);
        drop((self, words));
        let rows = register.into_rows();
        let network = breadth_first(&rows, start, Some)
            .finish([])
            .known_minimal(true);
        // The register's order gives the count almost for free.
        network.cached_path_count().get_or_init(|| {
            count_backwards(&rows, (0..rows.state_count()).map(StateId::new), start)
        });
        network
    }

    /// Shares out `words`, which are sorted by their first label, keeping each label's together.
    fn build_in_parts(&self, words: &mut [Cursor], threads: usize) -> (Register, StateId) {
        if threads == 1 {
            return self.build(words);
        }
        let middle = words.get(words.len() / 2).map_or(END, |word| word.code);
        let (before, after) = words.split_at_mut(words.partition_point(|word| word.code < middle));
        let ((mut register, first), (other, second)) = threads::join(
            || self.build_in_parts(before, threads / 2),
            || self.build_in_parts(after, threads - threads / 2),
        );
        let second = register.absorb(other, second);
        let start = register.intern_union(first, second);
        (register, start)
    }

    /// The states for `words`, and the one that accepts them all.
    fn build(&self, words: &mut [Cursor]) -> (Register, StateId) {
        let mut register = Register::default();
        let mut arcs: Vec<Transition> = Vec::new();
        let all = 0..words.len();
        let mut path = vec![self.enter(words, all, 0, END)];
        let mut start = StateId::START;
        while let Some(node) = path.last_mut() {
            if let Some(&Cursor { code, rest }) = words[node.words.clone()].first() {
                let count = words[node.words.clone()]
                    .iter()
                    .take_while(|word| word.code == code)
                    .count();
                let group = node.words.start..node.words.start + count;
                node.words.start = group.end;
                if count == 1 {
                    arcs.push(self.arc(code, self.register_tail(rest as usize, &mut register)));
                } else {
                    path.push(self.enter(words, group, arcs.len(), code));
                }
            } else {
                arcs[node.first_arc..].sort_unstable_by_key(Transition::label);
                start = register.intern(node.is_final, &arcs[node.first_arc..]);
                arcs.truncate(node.first_arc);
                arcs.push(self.arc(node.entered_by, start));
                path.pop();
                limits::checkpoint();
            }
        }
        (register, start)
    }

    /// Reads the next label of each word in `range`, and groups the words by it.
    fn enter(
        &self,
        words: &mut [Cursor],
        range: std::ops::Range<usize>,
        first_arc: usize,
        entered_by: u32,
    ) -> Node {
        let group = &mut words[range.clone()];
        for word in group.iter_mut() {
            *word = Cursor {
                code: self.codes[word.rest as usize],
                rest: word.rest + 1,
            };
        }
        group.sort_unstable_by_key(|word| word.code);
        let ended = group.iter().take_while(|word| word.code == END).count();
        Node {
            words: range.start + ended..range.end,
            first_arc,
            is_final: ended > 0,
            entered_by,
        }
    }

    /// The state that accepts just the rest of one word.
    fn register_tail(&self, from: usize, register: &mut Register) -> StateId {
        let tail = &self.codes[from..];
        let tail = &tail[..tail.iter().take_while(|&&code| code != END).count()];
        let end = register.intern(true, &[]);
        tail.iter().rev().fold(end, |target, &code| {
            register.intern(false, &[self.arc(code, target)])
        })
    }

    #[inline]
    fn arc(&self, code: u32, target: StateId) -> Transition {
        let symbol = Symbol::from_index(code as usize);
        let (upper, lower) = if code & PAIR == 0 {
            (symbol, symbol)
        } else {
            self.pairs[(code ^ PAIR) as usize]
        };
        Transition::new(upper, lower, target)
    }
}
