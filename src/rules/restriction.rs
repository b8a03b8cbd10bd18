//! `A => L1 _ R1, L2 _ R2, ...`: the strings in which every occurrence of `A` is in some context
//! (Koskenniemi 1983).
//!
//! One scan starts an occurrence at every place, with the right contexts whose left halves hold
//! there. When an occurrence is complete, one of those right contexts must follow.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Context;
use super::matching::{
    Letter, Letters, Lookahead, Lookbehind, Matcher, PatternId, Pieces, Tape, Threads,
};
use crate::automaton::{Network, Symbol, explore};

/// The language of `target => contexts`.
pub fn restrict(target: &Network, contexts: &[Context]) -> Network {
    let halves = contexts
        .iter()
        .flat_map(|context| [&context.left, &context.right]);
    let mut pieces = Pieces::over(halves.chain([target]));
    let target = pieces.add(&target.lower().without_symbols(&[Symbol::BOUNDARY]));
    let rows = contexts
        .iter()
        .map(|Context { left, right }| ((), [left, right].map(|half| pieces.add(&half.lower()))));
    let rows = rows.collect();
    let rows = pieces.merge(rows, 0..1);
    let rows = pieces.merge(rows, 1..2);

    let acceptors = rows
        .iter()
        .flat_map(|&((), halves)| halves)
        .chain([target])
        .collect();
    let letters = Letters::new(&pieces, &acceptors, &BTreeSet::new());
    let mut matcher = Matcher::new(&pieces, &letters);
    let contexts: Vec<[PatternId; 2]> = rows
        .iter()
        .map(|((), halves)| halves.map(|half| matcher.pattern(half, Tape::Upper)))
        .collect();
    let target = matcher.pattern(target, Tape::Upper);
    let mut scanner = Scanner {
        target: matcher.start([target]),
        lookbehind: Lookbehind::new(&mut matcher, contexts.iter().map(|&[left, _]| left)),
        contexts,
        licences: FxHashMap::default(),
        matcher,
    };

    let Some(start) = scanner.start() else {
        return Network::empty();
    };
    letters.spell_out(explore(&[], start, |state, out| {
        for &letter in letters.copies() {
            if let Some(next) = scanner.step(state, letter) {
                out.arc(letter.upper, letter.lower, next);
            }
        }
        state.ahead.allows_end(&mut scanner.matcher)
    }))
}

/// A match of the target that is under way.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Occurrence {
    target: Threads,
    /// The right contexts that would make it legal.
    licence: Threads,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    behind: Threads,
    occurrences: Vec<Occurrence>,
    ahead: Lookahead,
}

struct Scanner<'a> {
    matcher: Matcher<'a>,
    target: Threads,
    contexts: Vec<[PatternId; 2]>,
    lookbehind: Lookbehind,
    licences: FxHashMap<Threads, Threads>,
}

impl Scanner<'_> {
    fn start(&mut self) -> Option<State> {
        let behind = self.lookbehind.start(&mut self.matcher);
        self.arrive(State {
            behind,
            occurrences: Vec::new(),
            ahead: Lookahead::default(),
        })
    }

    fn step(&mut self, state: &State, letter: Letter) -> Option<State> {
        let ahead = state.ahead.step(&mut self.matcher, letter)?;
        let behind = self
            .lookbehind
            .step(&mut self.matcher, state.behind, letter);
        let moved = |old: &Occurrence| Occurrence {
            target: self.matcher.step(old.target, letter),
            ..*old
        };
        let occurrences = state
            .occurrences
            .iter()
            .map(moved)
            .filter(|moved| moved.target != Threads::NONE)
            .collect();
        self.arrive(State {
            behind,
            occurrences,
            ahead,
        })
    }

    /// Starts an occurrence here, and demands a right context for each one that ends here.
    fn arrive(&mut self, mut state: State) -> Option<State> {
        let licence = self.licence(state.behind);
        if !self.matcher.has_match(licence) {
            state.occurrences.push(Occurrence {
                target: self.target,
                licence,
            });
        }
        state.occurrences.sort_unstable();
        state.occurrences.dedup();
        for occurrence in &state.occurrences {
            if self.matcher.has_match(occurrence.target) {
                state.ahead.require(&mut self.matcher, occurrence.licence)?;
            }
        }
        Some(state)
    }

    fn licence(&mut self, behind: Threads) -> Threads {
        *self.licences.entry(behind).or_insert_with(|| {
            let holding = self.lookbehind.holding(&self.matcher, behind);
            let open = self
                .contexts
                .iter()
                .filter(|[left, _]| holding.binary_search(left).is_ok());
            self.matcher.start(open.map(|&[_, right]| right))
        })
    }
}
