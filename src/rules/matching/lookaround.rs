//! Contexts in a left-to-right scan: a left one is known by the time it is needed, and a right
//! one is assumed to hold or fail, and checked as the scan goes on.

use smallvec::SmallVec;

use super::{Letter, Matcher, PatternId, Threads};

/// Finds the left contexts that end at each place. Every context starts afresh at every place,
/// so the sets that the scan carries leave those threads out.
#[derive(Clone, Copy)]
pub struct Lookbehind {
    fresh: Threads,
}

impl Lookbehind {
    /// A search for these left contexts.
    pub fn new(matcher: &mut Matcher, contexts: impl IntoIterator<Item = PatternId>) -> Self {
        Lookbehind {
            fresh: matcher.start(contexts),
        }
    }

    /// The threads at the start of a word.
    pub fn start(self, matcher: &mut Matcher) -> Threads {
        self.step(matcher, Threads::NONE, Letter::BOUNDARY)
    }

    /// The threads after one more letter.
    pub fn step(self, matcher: &mut Matcher, behind: Threads, letter: Letter) -> Threads {
        let [old, new] = [behind, self.fresh].map(|threads| {
            let moved = matcher.step(threads, letter);
            matcher.advanced(moved)
        });
        matcher.union(old, new)
    }

    /// The contexts that hold here, sorted.
    pub fn holding(self, matcher: &Matcher, behind: Threads) -> Vec<PatternId> {
        let mut contexts: Vec<PatternId> = matcher
            .matches(behind)
            .chain(matcher.matches(self.fresh))
            .collect();
        contexts.sort_unstable();
        contexts.dedup();
        contexts
    }
}

/// What has been assumed about the rest of the path. Each method gives `None` once an assumption
/// has turned out wrong.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Lookahead {
    /// None of these may match.
    forbidden: Threads,
    /// One thread of each set must match. Sorted.
    required: SmallVec<[Threads; 4]>,
}

impl Lookahead {
    /// Assumes that none of these right contexts starts here.
    pub fn forbid(&mut self, matcher: &mut Matcher, contexts: Threads) -> Option<()> {
        if matcher.has_match(contexts) {
            return None;
        }
        let forbidden = matcher.union(self.forbidden, contexts);
        if std::mem::replace(&mut self.forbidden, forbidden) != forbidden {
            for contexts in std::mem::take(&mut self.required) {
                self.require(matcher, contexts)?;
            }
        }
        Some(())
    }

    /// Assumes that one of these right contexts starts here.
    pub fn require(&mut self, matcher: &mut Matcher, contexts: Threads) -> Option<()> {
        if matcher.has_match(contexts) {
            return Some(());
        }
        // Seeing a contradiction now saves exploring all that follows from it.
        let contexts = matcher.minus(contexts, self.forbidden);
        if let Err(place) = self.required.binary_search(&contexts) {
            self.required.insert(place, contexts);
        }
        (contexts != Threads::NONE).then_some(())
    }

    /// What remains to be seen if no context on the lower tape can match the next letter.
    pub fn without_lower(&self, matcher: &mut Matcher) -> Option<Lookahead> {
        let mut rest = Lookahead {
            forbidden: matcher.without_lower(self.forbidden),
            ..Lookahead::default()
        };
        for &contexts in &self.required {
            let contexts = matcher.without_lower(contexts);
            rest.require(matcher, contexts)?;
        }
        Some(rest)
    }

    /// What remains to be seen after one more letter.
    pub fn step(&self, matcher: &mut Matcher, letter: Letter) -> Option<Lookahead> {
        let mut next = Lookahead::default();
        let moved = matcher.step(self.forbidden, letter);
        next.forbid(matcher, moved)?;
        for &contexts in &self.required {
            let moved = matcher.step(contexts, letter);
            next.require(matcher, moved)?;
        }
        Some(next)
    }

    /// Whether every assumption is right if the word ends here.
    pub fn allows_end(&self, matcher: &mut Matcher) -> bool {
        self.step(matcher, Letter::BOUNDARY)
            .is_some_and(|rest| rest.required.is_empty())
    }
}
