//! Walks every path of a rule from left to right. A state records the partial matches and the
//! right contexts that are assumed to hold or to fail. Starting and ending a rewrite are epsilon
//! moves, and the only nondeterministic ones.

use smallvec::SmallVec;

use super::cases::{Case, Kind};
use super::competition::Competition;
use super::openings::{Opening, OpeningTable, Openings};
use super::stages;
use crate::automaton::{Network, Symbol, explore_within};
use crate::rules::matching::{Letter, Letters, Lookahead, Matcher, Pieces, Threads};

/// A scan with several pools is given up at this many states, and done in [`stages`].
const LARGE_SCAN: usize = 1 << 12;

/// The network of a table of cases.
pub fn scan(pieces: &Pieces, cases: &[Case]) -> Network {
    let mut directed = cases
        .iter()
        .map(|case| case.kind.pool)
        .filter(|pool| pool.arrow.scan.is_some());
    let has_several_pools = directed
        .next()
        .is_some_and(|first| directed.any(|pool| pool != first));
    scan_in_stages_after(
        pieces,
        cases,
        if has_several_pools {
            LARGE_SCAN
        } else {
            usize::MAX
        },
    )
}

/// As [`scan`], where a single scan is given up at `most_states`.
pub fn scan_in_stages_after(pieces: &Pieces, cases: &[Case], most_states: usize) -> Network {
    let letters = letters_of(pieces, cases);
    let mut scanner = Scanner::new(pieces, cases, &letters);
    let paths = scanner.paths_within(most_states);
    let paths = paths.unwrap_or_else(|| stages::scan(&mut scanner, pieces, cases));
    drop(scanner);
    letters.spell_out(paths)
}

/// As [`scan`], or `None` if a single scan is large.
pub fn scan_if_small(pieces: &Pieces, cases: &[Case]) -> Option<Network> {
    let letters = letters_of(pieces, cases);
    let paths = Scanner::new(pieces, cases, &letters).paths_within(LARGE_SCAN)?;
    Some(letters.spell_out(paths))
}

fn letters_of(pieces: &Pieces, cases: &[Case]) -> Letters {
    let acceptors = cases
        .iter()
        .flat_map(|case| [case.left.0, case.target, case.right.0]);
    let centres = cases.iter().map(|case| case.centre);
    let mut letters = Letters::new(pieces, &acceptors.collect(), &centres.collect());
    letters.add_markers(cases.iter().filter_map(|case| case.kind.bracket));
    letters
}

/// Which of the conditions on a path a scan checks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Checks {
    All,
    /// That rewrites follow their centres and stand in their contexts, and that gaps are filled.
    Centres,
    /// That no match of an obligatory rule is copied.
    Copies,
    /// That no rewrite is beaten within the pool that has this number.
    Pool(usize),
}

/// One move of a scan.
#[derive(Clone, Copy)]
pub enum Event {
    /// A letter is copied, or is part of a rewrite.
    Letter(Letter),
    /// A rewrite starts.
    Open(Kind),
    /// It ends.
    Close(Kind),
}

impl Event {
    /// What the rule's own arc for this event carries.
    pub fn label(self) -> (Symbol, Symbol) {
        match self {
            Event::Letter(letter) => (letter.upper, letter.lower),
            Event::Open(kind) | Event::Close(kind) => {
                let symbol = kind.bracket.unwrap_or(Symbol::EPSILON);
                (symbol, symbol)
            }
        }
    }
}

/// Where the scan is in the sequence of blocks.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Block {
    /// Between blocks; `filled` just after an insertion by `[..]`.
    Gap { filled: bool },
    /// Part of the way through some centres.
    Rewrite { kind: Kind, centres: Threads },
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    block: Block,
    /// The left contexts under way.
    behind: Threads,
    /// The matches of obligatory rules that have been copied so far.
    copied: Threads,
    /// One for each pool whose matches compete.
    competitions: SmallVec<[Competition; 1]>,
    /// What is assumed about right contexts.
    ahead: Lookahead,
}

pub struct Scanner<'a> {
    matcher: Matcher<'a>,
    table: OpeningTable,
    letters: &'a Letters,
    checks: Checks,
}

impl<'a> Scanner<'a> {
    fn new(pieces: &'a Pieces, cases: &[Case], letters: &'a Letters) -> Self {
        let mut matcher = Matcher::new(pieces, letters);
        Scanner {
            table: OpeningTable::new(&mut matcher, cases),
            matcher,
            letters,
            checks: Checks::All,
        }
    }

    /// The paths that pass all checks, unless the scan meets more than `most_states` states.
    fn paths_within(&mut self, most_states: usize) -> Option<Network> {
        explore_within(&[], self.start(Checks::All), most_states, |state, out| {
            self.visit(state, |event, next| {
                let (upper, lower) = event.label();
                out.arc(upper, lower, next);
            })
        })
    }

    pub fn pool_count(&self) -> usize {
        self.table.pools.len()
    }

    /// Begins a scan that makes these checks, and gives its first state.
    pub fn start(&mut self, checks: Checks) -> State {
        self.checks = checks;
        let pools = self.checked(&self.table.pools);
        State {
            competitions: pools.iter().map(|&pool| Competition::new(pool)).collect(),
            block: Block::Gap { filled: false },
            behind: self.table.lookbehind.start(&mut self.matcher),
            copied: Threads::NONE,
            ahead: Lookahead::default(),
        }
    }

    /// Of one item for each pool, those of the pools that this scan checks.
    fn checked<'p, T>(&self, items: &'p [T]) -> &'p [T] {
        match self.checks {
            Checks::All => items,
            Checks::Centres | Checks::Copies => &[],
            Checks::Pool(number) => &items[number..=number],
        }
    }

    /// The state after an event of a path whose centres have been checked already.
    pub fn follow(&mut self, state: &State, event: Event) -> Option<State> {
        let openings = self.table.at(&mut self.matcher, state.behind);
        let none = Threads::NONE;
        match (state.block, event) {
            (Block::Gap { .. }, Event::Letter(letter)) => self.copy(state, &openings, letter),
            (Block::Gap { .. }, Event::Open(kind)) => {
                let opening = Opening {
                    kind,
                    centres: none,
                    overruled: none,
                };
                self.open(state, &openings, &opening)
            }
            (Block::Rewrite { kind, .. }, Event::Letter(letter)) => {
                self.rewrite(state, &openings, kind, none, letter)
            }
            (Block::Rewrite { kind, .. }, Event::Close(_)) => self.close(state, kind, none),
            (Block::Gap { .. }, Event::Close(_)) | (Block::Rewrite { .. }, Event::Open(_)) => None,
        }
    }

    /// Whether what a state assumes about right contexts holds if the word ends there.
    pub fn may_end(&mut self, state: &State) -> bool {
        state.ahead.allows_end(&mut self.matcher)
    }

    /// Gives `next` each move from a state, and says whether the state is final.
    pub fn visit(&mut self, state: &State, mut next: impl FnMut(Event, State)) -> bool {
        let openings = self.table.at(&mut self.matcher, state.behind);
        let mut arc = |event: Event, target: Option<State>| {
            if let Some(target) = target {
                next(event, target);
            }
        };
        match state.block {
            Block::Rewrite { kind, centres } => {
                for letter in self.matcher.next_letters(centres, self.letters) {
                    arc(
                        Event::Letter(letter),
                        self.rewrite(state, &openings, kind, centres, letter),
                    );
                }
                arc(Event::Close(kind), self.close(state, kind, centres));
                false
            }
            Block::Gap { filled } => {
                let mut leaving = state.clone();
                if !filled {
                    for opening in openings
                        .rewrites
                        .iter()
                        .filter(|opening| opening.kind.fills_gap)
                    {
                        arc(
                            Event::Open(opening.kind),
                            self.open(state, &openings, opening),
                        );
                    }
                    if leaving
                        .ahead
                        .forbid(&mut self.matcher, openings.insertion_due)
                        .is_none()
                    {
                        return false;
                    }
                }
                for opening in openings
                    .rewrites
                    .iter()
                    .filter(|opening| !opening.kind.fills_gap)
                {
                    arc(
                        Event::Open(opening.kind),
                        self.open(&leaving, &openings, opening),
                    );
                }
                for &letter in self.letters.copies() {
                    arc(
                        Event::Letter(letter),
                        self.copy(&leaving, &openings, letter),
                    );
                }
                self.may_end(&leaving)
            }
        }
    }

    fn copy(&mut self, state: &State, openings: &Openings, letter: Letter) -> Option<State> {
        let mut next = self.advance(state, letter, Block::Gap { filled: false })?;
        let competitors = self.checked(&openings.competitors);
        let matcher = &mut self.matcher;
        if matches!(self.checks, Checks::All | Checks::Copies) {
            let [old, new] =
                [state.copied, openings.obligatory].map(|threads| matcher.step(threads, letter));
            next.copied = matcher.union(old, new);
            let missed = matcher.right_contexts(next.copied);
            next.ahead.forbid(matcher, missed)?;
        }
        for (competition, &fresh) in next.competitions.iter_mut().zip(competitors) {
            let beaten = competition.copy(matcher, fresh, letter);
            next.ahead.forbid(matcher, beaten)?;
        }
        Some(next)
    }

    fn open(&mut self, state: &State, openings: &Openings, opening: &Opening) -> Option<State> {
        let Opening {
            kind,
            centres,
            overruled,
        } = *opening;
        let mut next = State {
            block: Block::Rewrite { kind, centres },
            ..state.clone()
        };
        next.ahead.forbid(&mut self.matcher, overruled)?;
        for (competition, &fresh) in next
            .competitions
            .iter_mut()
            .zip(self.checked(&openings.competitors))
        {
            competition.open(&mut self.matcher, fresh, kind);
        }
        Some(next)
    }

    fn rewrite(
        &mut self,
        state: &State,
        openings: &Openings,
        kind: Kind,
        centres: Threads,
        letter: Letter,
    ) -> Option<State> {
        let mut before = state.clone();
        for (competition, &fresh) in before
            .competitions
            .iter_mut()
            .zip(self.checked(&openings.competitors))
        {
            let beaten = competition.rewrite(&mut self.matcher, fresh, kind, letter);
            before.ahead.forbid(&mut self.matcher, beaten)?;
        }
        let centres = self.matcher.step(centres, letter);
        self.advance(&before, letter, Block::Rewrite { kind, centres })
    }

    fn close(&mut self, state: &State, kind: Kind, centres: Threads) -> Option<State> {
        let mut next = State {
            block: Block::Gap {
                filled: kind.fills_gap,
            },
            ..state.clone()
        };
        if matches!(self.checks, Checks::All | Checks::Centres) {
            let contexts = self.matcher.right_contexts(centres);
            next.ahead.require(&mut self.matcher, contexts)?;
        }
        for competition in &mut next.competitions {
            let beaten = competition.close(&mut self.matcher, kind);
            next.ahead.forbid(&mut self.matcher, beaten)?;
        }
        Some(next)
    }

    /// Moves the contexts past one letter.
    fn advance(&mut self, state: &State, letter: Letter, block: Block) -> Option<State> {
        let matcher = &mut self.matcher;
        let behind = self.table.lookbehind.step(matcher, state.behind, letter);
        let is_hidden = letter.upper != Symbol::EPSILON
            && matches!(block, Block::Rewrite { kind, .. } if kind.hides_text);
        let (ahead, behind) = if is_hidden {
            (
                state.ahead.without_lower(matcher)?.step(matcher, letter)?,
                matcher.without_lower(behind),
            )
        } else {
            (state.ahead.step(matcher, letter)?, behind)
        };
        Some(State {
            block,
            ahead,
            behind,
            copied: Threads::NONE,
            competitions: state.competitions.clone(),
        })
    }
}
