//! Walks every path of a rule from left to right. A state records the partial matches and the
//! right contexts that are assumed to hold or to fail. Starting and ending a rewrite are epsilon
//! moves, and the only nondeterministic ones.

use smallvec::SmallVec;

use super::cases::{Case, Kind};
use super::competition::Competition;
use super::openings::{Opening, OpeningTable, Openings};
use crate::automaton::{Network, Successors, Symbol, explore};
use crate::rules::matching::{Letter, Letters, Lookahead, Matcher, Pieces, Threads};

/// The network of a table of cases.
pub fn scan(pieces: &Pieces, cases: &[Case]) -> Network {
    let acceptors = cases
        .iter()
        .flat_map(|case| [case.left.0, case.target, case.right.0])
        .collect();
    let mut letters = Letters::new(
        pieces,
        &acceptors,
        &cases.iter().map(|case| case.centre).collect(),
    );
    letters.add_markers(cases.iter().filter_map(|case| case.kind.bracket));
    let mut matcher = Matcher::new(pieces);
    let table = OpeningTable::new(&mut matcher, cases);
    let start = State {
        block: Block::Gap { filled: false },
        behind: table.lookbehind.start(&mut matcher),
        copied: Threads::NONE,
        competitions: table
            .pools
            .iter()
            .map(|&pool| Competition::new(pool))
            .collect(),
        ahead: Lookahead::default(),
    };
    let mut scanner = Scanner {
        matcher,
        table,
        letters: &letters,
    };
    let paths = explore(&[], start, |state, out| scanner.visit(state, out));
    drop(scanner);
    letters.spell_out(paths)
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
struct State {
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

struct Scanner<'a> {
    matcher: Matcher<'a>,
    table: OpeningTable,
    letters: &'a Letters,
}

impl Scanner<'_> {
    /// Adds the arcs of a state, and says whether it is final.
    fn visit(&mut self, state: &State, out: &mut Successors<State>) -> bool {
        let edge_of = |kind: Kind| {
            let symbol = kind.bracket.unwrap_or(Symbol::EPSILON);
            Letter {
                upper: symbol,
                lower: symbol,
            }
        };
        let openings = self.table.at(&mut self.matcher, state.behind);
        let mut arc = |letter: Letter, next: Option<State>| {
            if let Some(next) = next {
                out.arc(letter.upper, letter.lower, next);
            }
        };
        match state.block {
            Block::Rewrite { kind, centres } => {
                for letter in self.matcher.next_letters(centres, self.letters) {
                    arc(
                        letter,
                        self.rewrite(state, &openings, kind, centres, letter),
                    );
                }
                arc(edge_of(kind), self.close(state, kind, centres));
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
                        arc(edge_of(opening.kind), self.open(state, &openings, opening));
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
                        edge_of(opening.kind),
                        self.open(&leaving, &openings, opening),
                    );
                }
                for &letter in self.letters.copies() {
                    arc(letter, self.copy(&leaving, &openings, letter));
                }
                leaving.ahead.allows_end(&mut self.matcher)
            }
        }
    }

    fn copy(&mut self, state: &State, openings: &Openings, letter: Letter) -> Option<State> {
        let mut next = self.advance(state, letter, Block::Gap { filled: false })?;
        let matcher = &mut self.matcher;
        let [old, new] =
            [state.copied, openings.obligatory].map(|threads| matcher.step(threads, letter));
        next.copied = matcher.union(old, new);
        let missed = matcher.right_contexts(next.copied);
        next.ahead.forbid(matcher, missed)?;
        for (competition, &fresh) in next.competitions.iter_mut().zip(&openings.competitors) {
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
        for (competition, &fresh) in next.competitions.iter_mut().zip(&openings.competitors) {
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
        for (competition, &fresh) in before.competitions.iter_mut().zip(&openings.competitors) {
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
        let contexts = self.matcher.right_contexts(centres);
        next.ahead.require(&mut self.matcher, contexts)?;
        for competition in &mut next.competitions {
            let beaten = competition.close(&mut self.matcher, kind);
            next.ahead.forbid(&mut self.matcher, beaten)?;
        }
        Some(next)
    }

    /// Moves the contexts past one letter.
    fn advance(&mut self, state: &State, letter: Letter, block: Block) -> Option<State> {
        Some(State {
            block,
            ahead: state.ahead.step(&mut self.matcher, letter)?,
            behind: self
                .table
                .lookbehind
                .step(&mut self.matcher, state.behind, letter),
            copied: Threads::NONE,
            competitions: state.competitions.clone(),
        })
    }
}
