//! Minimal acyclic networks straight from lists of strings.
//!
//! The trie is never stored: a radix sort walks it depth first, and each finished node is merged
//! with its equal at once (Daciuk, Mihov, Watson & Watson 2000).

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::order::PathCounts;
use super::register::Register;
use super::trim::breadth_first;
use super::{Network, StateId, Symbol, Transition, limits, mix, threads};

/// Ends a word. It is the code of `0:0`, which no word contains.
const END: u32 = 0;
/// Set in the code of a label whose sides differ; the higher bits index `WordSet::pairs`. In any
/// other code they are the symbol.
const PAIR: u32 = 1;
/// A code from this one on is stored as this unit and then its two halves.
const LONG: u16 = u16::MAX;
/// Fewer words than this are not worth sharing among threads.
const PARALLEL_WORDS: usize = 50_000;
/// More codes than this do not stay in the cache. Tests have a low bound, so that they pass it.
const CACHED_CODES: usize = if cfg!(test) { 1 << 8 } else { 1 << 23 };

/// Collects strings of labels, in any order and with repeats.
#[derive(Default)]
pub struct WordSet {
    /// The codes of the words, each word followed by `END`.
    codes: Vec<u16>,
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
            let code = if upper == lower {
                upper.index() << 1
            } else {
                self.pairs.insert_full((upper, lower)).0 << 1 | PAIR as usize
            };
            if code >= usize::from(LONG) {
                let code = limits::fit_u32(code);
                (self.codes).extend([LONG, (code >> u16::BITS) as u16, code as u16]);
            } else if code != END as usize {
                self.codes.push(code as u16);
            }
        }
        self.codes.push(END as u16);
    }

    /// Reads the code that begins at `position`.
    #[inline]
    fn cursor(&self, position: u32) -> Cursor {
        let unit = |offset: usize| u32::from(self.codes[position as usize + offset]);
        let (code, length) = match unit(0) {
            code if code < u32::from(LONG) => (code, 1),
            _ => (unit(1) << u16::BITS | unit(2), 3),
        };
        let rest = position + length;
        Cursor { code, rest }
    }

    /// Whether nothing was added.
    pub fn is_empty(&self) -> bool {
        self.starts.is_empty()
    }

    /// The minimal network of the strings.
    pub fn finish(mut self) -> Network {
        limits::fit_u32(self.codes.len());
        if self.codes.len() > CACHED_CODES {
            self.bring_beginnings_together();
        }
        let starts = std::mem::take(&mut self.starts);
        let first_label = |rest: u32| Cursor {
            rest,
            ..self.cursor(rest)
        };
        let mut words: Vec<Cursor> = starts.into_iter().map(first_label).collect();
        let threads = if words.len() < PARALLEL_WORDS {
            1
        } else {
            threads::count()
        };
        words.sort_unstable_by_key(|word| word.code);
        let (register, start) = self.build_in_parts(&mut words, threads);
        drop((self, words));
        let rows = register.into_rows();
        let count_paths = || {
            // The register's order has every state after its targets.
            let mut counts = PathCounts::of(&rows);
            (0..rows.state_count()).for_each(|state| counts.add(StateId::new(state)));
            counts.from(start)
        };
        let network = breadth_first(&rows, start, Some)
            .finish([])
            .known_minimal(true);
        network.cached_path_count().get_or_init(count_paths);
        network
    }

    /// Stores the words that begin alike close together, since they will be read together.
    fn bring_beginnings_together(&mut self) {
        /// The places that are being written must stay in the cache themselves.
        const HEAPS: usize = 1 << 10;
        let ends = self.starts[1..].iter().map(|&end| end as usize);
        let spans = self.starts.iter().zip(ends.chain([self.codes.len()]));
        let words = spans.map(|(&start, end)| &self.codes[start as usize..end]);
        let heap_of = |word: &[u16]| {
            let second = word.get(1).copied().unwrap_or_default();
            mix(word[0].into(), second.into()) as usize % HEAPS
        };
        let mut places = vec![0; HEAPS];
        (words.clone()).for_each(|word| places[heap_of(word)] += word.len());
        let mut total = 0;
        for place in &mut places {
            total += std::mem::replace(place, total);
        }
        let mut codes = limits::table(0, total);
        let store = |word: &[u16]| {
            limits::spend(word.len());
            let place = &mut places[heap_of(word)];
            codes[*place..][..word.len()].copy_from_slice(word);
            std::mem::replace(place, *place + word.len()) as u32
        };
        self.starts = words.map(store).collect();
        self.codes = codes;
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
        let mut tail = Vec::new();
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
                    let target = self.register_tail(rest, &mut tail, &mut register);
                    arcs.push(self.arc(code, target));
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
            *word = self.cursor(word.rest);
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

    /// The state that accepts just the rest of one word. `tail` is working memory.
    fn register_tail(&self, from: u32, tail: &mut Vec<u32>, register: &mut Register) -> StateId {
        tail.clear();
        let mut next = self.cursor(from);
        while next.code != END {
            tail.push(next.code);
            next = self.cursor(next.rest);
        }
        let end = register.intern(true, &[]);
        tail.iter().rev().fold(end, |target, &code| {
            register.intern(false, &[self.arc(code, target)])
        })
    }

    #[inline]
    fn arc(&self, code: u32, target: StateId) -> Transition {
        let symbol = Symbol::from_index(code as usize >> 1);
        let (upper, lower) = if code & PAIR == 0 {
            (symbol, symbol)
        } else {
            self.pairs[code as usize >> 1]
        };
        Transition::new(upper, lower, target)
    }
}
