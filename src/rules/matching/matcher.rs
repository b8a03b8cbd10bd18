//! A lazy subset construction over all the patterns of a rule.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::steps::Steps;
use super::{Letter, Letters, PieceId, Pieces};
use crate::automaton::{StateId, Symbol, limits};

/// What a pattern reads of a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tape {
    /// The upper string.
    Upper,
    /// The lower string.
    Lower,
    /// The labels themselves.
    Both,
}

impl Tape {
    /// The label that a pattern on this tape sees for `letter`, or nothing for an epsilon.
    pub fn read(self, letter: Letter) -> Option<(Symbol, Symbol)> {
        let symbol = match self {
            Tape::Upper => letter.upper,
            Tape::Lower => letter.lower,
            Tape::Both => return Some((letter.upper, letter.lower)),
        };
        match symbol {
            Symbol::EPSILON => None,
            Symbol::UNKNOWN => Some((Symbol::IDENTITY, Symbol::IDENTITY)),
            _ => Some((symbol, symbol)),
        }
    }
}

/// A pattern of one [`Matcher`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PatternId(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pattern {
    piece: PieceId,
    tape: Tape,
    /// The right context that must follow a match.
    right_context: Option<PatternId>,
    /// The place of its rule among those ordered by `else`.
    rank: usize,
}

/// A partial match: a *thread*, as in Thompson (1968).
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Thread {
    pattern: PatternId,
    state: StateId,
}

/// A set of partial matches. Equal sets are equal numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Threads(pub(super) u32);

impl Threads {
    /// The empty set.
    pub const NONE: Threads = Threads(0);
}

/// Patterns, the sets of threads met so far, and what is known about each set.
pub struct Matcher<'a> {
    pieces: &'a Pieces,
    patterns: IndexSet<Pattern, FxBuildHasher>,
    sets: IndexSet<Box<[Thread]>, FxBuildHasher>,
    /// The highest rank of any pattern.
    last_rank: usize,
    has_match: Vec<bool>,
    steps: Steps,
    /// Where a set is put together.
    draft: Vec<Thread>,
    unions: FxHashMap<(Threads, Threads), Threads>,
    differences: FxHashMap<(Threads, Threads), Threads>,
    right_contexts: FxHashMap<Threads, Threads>,
    advanced: FxHashMap<Threads, Threads>,
}

impl<'a> Matcher<'a> {
    /// A matcher without patterns.
    pub fn new(pieces: &'a Pieces, letters: &Letters) -> Self {
        Matcher {
            pieces,
            patterns: IndexSet::default(),
            sets: IndexSet::from_iter([Box::default()]),
            last_rank: 0,
            has_match: vec![false],
            steps: Steps::new(letters),
            draft: Vec::new(),
            unions: FxHashMap::default(),
            differences: FxHashMap::default(),
            right_contexts: FxHashMap::default(),
            advanced: FxHashMap::default(),
        }
    }

    /// The pattern that matches `piece` on `tape`.
    pub fn pattern(&mut self, piece: PieceId, tape: Tape) -> PatternId {
        self.add(Pattern {
            piece,
            tape,
            right_context: None,
            rank: 0,
        })
    }

    /// The pattern that matches `piece` on `tape`, for a rule of this rank and right context.
    pub fn pattern_before(
        &mut self,
        piece: PieceId,
        tape: Tape,
        right_context: PatternId,
        rank: usize,
    ) -> PatternId {
        self.add(Pattern {
            piece,
            tape,
            right_context: Some(right_context),
            rank,
        })
    }

    /// A new thread for each of these patterns.
    pub fn start(&mut self, patterns: impl IntoIterator<Item = PatternId>) -> Threads {
        self.intern(
            patterns
                .into_iter()
                .map(|pattern| Thread {
                    pattern,
                    state: StateId::START,
                })
                .collect(),
        )
    }

    /// The threads that survive `letter`, moved past it.
    pub fn step(&mut self, threads: Threads, letter: Letter) -> Threads {
        if threads == Threads::NONE {
            return threads;
        }
        let known = *self.steps.entry(threads, letter);
        if known != Steps::UNTRIED {
            return known;
        }
        let next = self.map(threads, |matcher, thread| {
            let pattern = matcher.details(thread);
            let Some((upper, lower)) = pattern.tape.read(letter) else {
                return Some(thread);
            };
            let state = matcher.pieces[pattern.piece].step(thread.state, upper, lower)?;
            Some(Thread { state, ..thread })
        });
        *self.steps.entry(threads, letter) = next;
        next
    }

    /// The threads of both sets.
    pub fn union(&mut self, first: Threads, second: Threads) -> Threads {
        let (least, most) = (first.min(second), first.max(second));
        if least == Threads::NONE || least == most {
            return most;
        }
        if let Some(&known) = self.unions.get(&(least, most)) {
            return known;
        }
        let union = self.intern([self.members(least), self.members(most)].concat());
        self.unions.insert((least, most), union);
        union
    }

    /// The threads of `first` that are not in `second`.
    pub fn minus(&mut self, first: Threads, second: Threads) -> Threads {
        if second == Threads::NONE {
            return first;
        }
        if let Some(&known) = self.differences.get(&(first, second)) {
            return known;
        }
        let rest = self.map(first, |matcher, thread| {
            matcher
                .members(second)
                .binary_search(&thread)
                .is_err()
                .then_some(thread)
        });
        self.differences.insert((first, second), rest);
        rest
    }

    /// Whether some thread has reached the end of its pattern.
    pub fn has_match(&self, threads: Threads) -> bool {
        self.has_match[threads.0 as usize]
    }

    /// The patterns whose end some thread has reached.
    pub fn matches(&self, threads: Threads) -> impl Iterator<Item = PatternId> {
        self.members(threads)
            .iter()
            .filter(|&&thread| self.is_final(thread))
            .map(|thread| thread.pattern)
    }

    /// New threads for the right contexts of the patterns that have matched.
    pub fn right_contexts(&mut self, threads: Threads) -> Threads {
        if !self.has_match(threads) {
            return Threads::NONE;
        }
        if let Some(&known) = self.right_contexts.get(&threads) {
            return known;
        }
        let right_contexts = self.map(threads, |matcher, thread| {
            let pattern = matcher
                .details(thread)
                .right_context
                .filter(|_| matcher.is_final(thread))?;
            Some(Thread {
                pattern,
                state: StateId::START,
            })
        });
        self.right_contexts.insert(threads, right_contexts);
        right_contexts
    }

    /// The threads that are not in the start state of their pattern.
    pub fn advanced(&mut self, threads: Threads) -> Threads {
        if let Some(&known) = self.advanced.get(&threads) {
            return known;
        }
        let advanced = self.map(threads, |_, thread| {
            (thread.state != StateId::START).then_some(thread)
        });
        self.advanced.insert(threads, advanced);
        advanced
    }

    /// The threads whose patterns do not read the lower tape.
    pub fn without_lower(&mut self, threads: Threads) -> Threads {
        self.map(threads, |matcher, thread| {
            (matcher.details(thread).tape != Tape::Lower).then_some(thread)
        })
    }

    /// The threads of the rules that rank before `rank`.
    pub fn outranking(&mut self, threads: Threads, rank: usize) -> Threads {
        if rank == 0 {
            return Threads::NONE;
        }
        if rank > self.last_rank {
            return threads;
        }
        self.map(threads, |matcher, thread| {
            (matcher.details(thread).rank < rank).then_some(thread)
        })
    }

    /// The letters that some thread survives. Every pattern must read [`Tape::Both`].
    pub fn next_letters(&self, threads: Threads, letters: &Letters) -> Vec<Letter> {
        let arcs = |&thread: &Thread| self.pieces[self.details(thread).piece].arcs(thread.state);
        let mut next: Vec<Letter> = self
            .members(threads)
            .iter()
            .flat_map(arcs)
            .filter_map(|arc| letters.on(arc))
            .collect();
        next.sort_unstable();
        next.dedup();
        next
    }

    fn add(&mut self, pattern: Pattern) -> PatternId {
        self.last_rank = self.last_rank.max(pattern.rank);
        PatternId(self.patterns.insert_full(pattern).0 as u32)
    }

    fn details(&self, thread: Thread) -> Pattern {
        self.patterns[thread.pattern.0 as usize]
    }

    fn is_final(&self, thread: Thread) -> bool {
        self.pieces[self.details(thread).piece].is_final(thread.state)
    }

    fn members(&self, threads: Threads) -> &[Thread] {
        &self.sets[threads.0 as usize]
    }

    fn map(
        &mut self,
        threads: Threads,
        change: impl Fn(&Self, Thread) -> Option<Thread>,
    ) -> Threads {
        let mut draft = std::mem::take(&mut self.draft);
        let members = self.members(threads).iter();
        draft.clear();
        draft.extend(members.filter_map(|&thread| change(self, thread)));
        self.intern(draft)
    }

    fn intern(&mut self, mut threads: Vec<Thread>) -> Threads {
        threads.sort_unstable();
        threads.dedup();
        limits::spend(threads.len());
        let index = self.sets.get_index_of(&threads[..]).unwrap_or_else(|| {
            limits::reserve_member(&self.sets);
            self.has_match
                .push(threads.iter().any(|&thread| self.is_final(thread)));
            self.sets.insert_full(threads[..].into()).0
        });
        self.draft = threads;
        Threads(index as u32)
    }
}
