//! What can start at a place, given the left contexts that hold there.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::cases::{Case, Kind, Pool};
use crate::rules::Side;
use crate::rules::matching::{Lookbehind, Matcher, PatternId, Tape, Threads};

/// New threads for the cases whose left context holds at one place.
pub struct Openings {
    /// The rewrites that may start.
    pub rewrites: Vec<Opening>,
    /// The targets of the obligatory rules.
    pub obligatory: Threads,
    /// The right contexts of the obligatory insertions.
    pub insertion_due: Threads,
    /// The targets of the rules of each of [`OpeningTable::pools`].
    pub competitors: Vec<Threads>,
}

/// The start of a rewrite of one kind.
#[derive(Clone, Copy)]
pub struct Opening {
    pub kind: Kind,
    pub centres: Threads,
    /// For an insertion, the right contexts in which one of an earlier rank is made instead.
    pub overruled: Threads,
}

/// A [`Case`] as patterns.
struct Patterns {
    kind: Kind,
    left: PatternId,
    target: PatternId,
    centre: PatternId,
    right: PatternId,
}

/// Works out [`Openings`] once for each combination of left contexts.
pub struct OpeningTable {
    pub lookbehind: Lookbehind,
    /// The pools in which matches compete.
    pub pools: Vec<Pool>,
    cases: Vec<Patterns>,
    by_threads: FxHashMap<Threads, Rc<Openings>>,
    by_contexts: FxHashMap<Vec<PatternId>, Rc<Openings>>,
}

impl OpeningTable {
    /// Gives the patterns of `cases` to `matcher`.
    pub fn new(matcher: &mut Matcher, cases: &[Case]) -> Self {
        let mut pools = Vec::new();
        let mut patterns = Vec::new();
        for &Case {
            kind,
            left,
            target,
            centre,
            right,
        } in cases
        {
            if (kind.pool.arrow.scan.is_some() || kind.rank > 0) && !pools.contains(&kind.pool) {
                pools.push(kind.pool);
            }
            let [left, right] = [left, right].map(|(piece, tape)| matcher.pattern(piece, tape));
            let target =
                matcher.pattern_before(target, kind.pool.arrow.tape(Side::Input), right, kind.rank);
            let centre = matcher.pattern_before(centre, Tape::Both, right, kind.rank);
            patterns.push(Patterns {
                kind,
                left,
                target,
                centre,
                right,
            });
        }
        OpeningTable {
            lookbehind: Lookbehind::new(matcher, patterns.iter().map(|case| case.left)),
            pools,
            cases: patterns,
            by_threads: FxHashMap::default(),
            by_contexts: FxHashMap::default(),
        }
    }

    /// The openings at a place where the left contexts have got as far as `behind`.
    pub fn at(&mut self, matcher: &mut Matcher, behind: Threads) -> Rc<Openings> {
        let Self {
            lookbehind,
            pools,
            cases,
            by_threads,
            by_contexts,
        } = self;
        let openings = by_threads.entry(behind).or_insert_with(|| {
            let openings = by_contexts
                .entry(lookbehind.holding(matcher, behind))
                .or_insert_with_key(|holding| {
                    let live: Vec<&Patterns> = cases
                        .iter()
                        .filter(|case| holding.binary_search(&case.left).is_ok())
                        .collect();
                    Rc::new(Openings::of(matcher, &live, pools))
                });
            openings.clone()
        });
        openings.clone()
    }
}

impl Openings {
    fn of(matcher: &mut Matcher, cases: &[&Patterns], pools: &[Pool]) -> Openings {
        let mut centres: IndexMap<Kind, Vec<PatternId>, FxBuildHasher> = IndexMap::default();
        for case in cases {
            centres.entry(case.kind).or_default().push(case.centre);
        }
        let insertions = || cases.iter().filter(|case| case.kind.fills_gap);
        let others = || cases.iter().filter(|case| !case.kind.fills_gap);
        let opening = |(kind, centres): (Kind, Vec<PatternId>)| {
            let earlier = insertions().filter(|case| {
                kind.fills_gap
                    && case.kind.pool.arrow == kind.pool.arrow
                    && case.kind.rank < kind.rank
            });
            Opening {
                kind,
                centres: matcher.start(centres),
                overruled: matcher.start(earlier.map(|case| case.right)),
            }
        };
        Openings {
            rewrites: centres.into_iter().map(opening).collect(),
            obligatory: matcher.start(
                others()
                    .filter(|case| !case.kind.pool.arrow.optional)
                    .map(|case| case.target),
            ),
            insertion_due: matcher.start(
                insertions()
                    .filter(|case| !case.kind.pool.arrow.optional)
                    .map(|case| case.right),
            ),
            competitors: pools
                .iter()
                .map(|&pool| {
                    matcher.start(
                        others()
                            .filter(|case| case.kind.pool == pool)
                            .map(|case| case.target),
                    )
                })
                .collect(),
        }
    }
}
