//! Compiles the rules that can conflict with each other: those about one lexical symbol.
//!
//! Conflicts are settled as hfst-twolc settles them. Rules that allow the same pair (`=>`) are
//! merged, so that each one's contexts suffice. Of two rules that force different pairs (`<=`) in
//! the same place, the more specific wins if resolution is asked for and one is more specific.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};

use super::Options;
use super::cases::{Case, Cases, EDGE_PAIR, Leaf};
use super::classes::{Classes, label};
use crate::automaton::threads;
use crate::automaton::{Network, Symbol};
use crate::rules::Context;
use crate::rules::two_level::{Constraint, Pair};
use crate::syntax::twolc::{Arrow, Term};

/// Cases that are compiled together.
pub(super) enum Family<'a> {
    /// The cases about one lexical symbol, each with its pairs that have that symbol.
    Pairs(Symbol, Vec<(&'a Case<'a>, Vec<Pair>)>),
    /// A case whose centre is an expression; it takes no part in conflicts.
    Strings(&'a Case<'a>),
}

/// Two cases that disagree.
pub(super) struct Conflict<'a> {
    /// The earlier case and the later, each with its centre.
    pub(super) parties: [(&'a Case<'a>, Pair); 2],
    /// The places where they do.
    pub(super) places: Network,
    pub(super) kind: ConflictKind,
}

#[derive(Clone, Copy)]
pub(super) enum ConflictKind {
    /// Both allow a pair, in different places.
    RightArrow,
    /// They force different pairs. `specific` is the party whose places are among the other's.
    LeftArrow { specific: Option<usize> },
}

/// What a case says about one pair.
struct Clause<'a, 'c> {
    case: &'a Case<'a>,
    pair: Pair,
    contexts: &'c [Context],
    places: Network,
}

/// The families of a grammar, in order of first appearance.
pub(super) fn families<'a>(grammar: &'a Cases<'a>) -> Vec<Family<'a>> {
    let mut by_upper: IndexMap<Symbol, Vec<(&Case, Vec<Pair>)>> = IndexMap::new();
    let mut strings = Vec::new();
    for case in &grammar.cases {
        if case.rule.has_string_centre {
            strings.push(Family::Strings(case));
            continue;
        }
        let mut centres: IndexMap<Symbol, IndexSet<Pair>> = IndexMap::new();
        for term in &case.centre {
            let Term::Leaf(Leaf::Pattern(number)) = *term else {
                continue;
            };
            for &pair in grammar
                .pairs
                .iter()
                .filter(|&&pair| pair != EDGE_PAIR && grammar.patterns.keys()[number].covers(pair))
            {
                centres.entry(pair.0).or_default().insert(pair);
            }
        }
        for (upper, pairs) in centres {
            by_upper
                .entry(upper)
                .or_default()
                .push((case, pairs.into_iter().collect()));
        }
    }
    by_upper
        .into_iter()
        .map(|(upper, members)| Family::Pairs(upper, members))
        .chain(strings)
        .collect()
}

impl<'a> Family<'a> {
    /// The constraints and the conflicts.
    pub(super) fn compile(
        &self,
        grammar: &'a Cases<'a>,
        options: Options,
    ) -> (Vec<Constraint>, Vec<Conflict<'a>>) {
        let (upper, members) = match self {
            Family::Strings(case) => return (compile_strings(grammar, case), Vec::new()),
            Family::Pairs(upper, members) => (*upper, members),
        };
        let cases: Vec<&Case> = members.iter().map(|&(case, _)| case).collect();
        let classes = Classes::new(grammar, &cases, |pair| pair.0 == upper);
        let environments: Vec<_> = threads::map(&cases, |case| environment(&classes, case));
        let clauses = |takes_part: fn(&Case) -> bool| -> Vec<Clause> {
            let members = members
                .iter()
                .zip(&environments)
                .filter(|((case, _), _)| takes_part(case));
            members
                .flat_map(|((case, pairs), (contexts, places))| {
                    pairs.iter().map(move |&pair| Clause {
                        case,
                        pair,
                        contexts,
                        places: places.clone(),
                    })
                })
                .collect()
        };

        let mut conflicts = Vec::new();
        let restrictions = if options.resolves_right {
            merge_restrictions(clauses(|case| case.restricts()), &mut conflicts)
        } else {
            let apart = clauses(|case| case.restricts()).into_iter();
            apart.map(|clause| (clause.pair, vec![clause])).collect()
        };
        let coercions = settle_coercions(
            clauses(|case| case.coerces()),
            options.resolves_left,
            &mut conflicts,
        );
        let prohibitions = clauses(|case| case.rule.arrow == Arrow::Prohibit);

        let pi = &classes.feasible;
        let centre = |pair| Network::any_pair_of([label(pair)]);
        let restricted = threads::map(&restrictions, |(pair, clauses)| {
            let places: Vec<Network> = clauses.iter().map(|clause| clause.places.clone()).collect();
            classes.constraint(
                names(clauses.iter().map(|clause| clause.case)),
                &pi.restrict(&centre(*pair), &Network::union_all(&places)),
            )
        });
        let coerced = threads::map(&coercions, |clause| {
            classes.constraint(
                names([clause.case]),
                &pi.coerce(&centre(clause.pair), clause.contexts, &clause.places),
            )
        });
        let prohibited = threads::map(&prohibitions, |clause| {
            classes.constraint(
                names([clause.case]),
                &pi.prohibit(&centre(clause.pair), &clause.places),
            )
        });
        (
            [restricted, coerced, prohibited]
                .into_iter()
                .flatten()
                .collect(),
            conflicts,
        )
    }
}

fn compile_strings(grammar: &Cases, case: &Case) -> Vec<Constraint> {
    let classes = Classes::new(grammar, &[case], |_| true);
    let (pi, centre) = (&classes.feasible, classes.centre(case));
    let (contexts, places) = environment(&classes, case);
    let networks = [
        case.restricts().then(|| pi.restrict(&centre, &places)),
        case.coerces()
            .then(|| pi.coerce(&centre, &contexts, &places)),
        (case.rule.arrow == Arrow::Prohibit).then(|| pi.prohibit(&centre, &places)),
    ];
    networks
        .iter()
        .flatten()
        .map(|network| classes.constraint(names([case]), network))
        .collect()
}

/// The contexts of a case, and its places: where they are met and no exception is.
fn environment(classes: &Classes, case: &Case) -> (Vec<Context>, Network) {
    let contexts = classes.contexts(case, &case.contexts);
    let mut places = classes.feasible.places(&contexts);
    if !case.exceptions.is_empty() {
        places = places.minus(
            &classes
                .feasible
                .places(&classes.contexts(case, &case.exceptions)),
        );
    }
    (contexts, places)
}

fn names<'a>(cases: impl IntoIterator<Item = &'a Case<'a>>) -> Vec<Arc<str>> {
    let titles: IndexSet<&str> = cases.into_iter().map(|case| case.rule.title.text).collect();
    titles.into_iter().map(Arc::from).collect()
}

fn conflict<'a>(
    earlier: &Clause<'a, '_>,
    later: &Clause<'a, '_>,
    places: Network,
    kind: ConflictKind,
) -> Conflict<'a> {
    Conflict {
        parties: [(earlier.case, earlier.pair), (later.case, later.pair)],
        places,
        kind,
    }
}

/// Groups `=>` clauses by their pair. The cases of one rule are meant to add up, and do not conflict.
fn merge_restrictions<'a, 'c>(
    clauses: Vec<Clause<'a, 'c>>,
    conflicts: &mut Vec<Conflict<'a>>,
) -> Vec<(Pair, Vec<Clause<'a, 'c>>)> {
    let mut by_pair: IndexMap<Pair, Vec<Clause>> = IndexMap::new();
    for clause in clauses {
        let group = by_pair.entry(clause.pair).or_default();
        if let Some(earlier) = group
            .last()
            .filter(|earlier| !std::ptr::eq(earlier.case.rule, clause.case.rule))
        {
            let only_in = |one: &Clause, other: &Clause| {
                Some(one.places.minus(&other.places)).filter(|places| !places.is_empty())
            };
            let places = only_in(&clause, earlier).or_else(|| only_in(earlier, &clause));
            conflicts.extend(
                places.map(|places| conflict(earlier, &clause, places, ConflictKind::RightArrow)),
            );
        }
        group.push(clause);
    }
    by_pair.into_iter().collect()
}

/// Compares each `<=` clause with those before it, as they stand by then.
fn settle_coercions<'a, 'c>(
    clauses: Vec<Clause<'a, 'c>>,
    resolves: bool,
    conflicts: &mut Vec<Conflict<'a>>,
) -> Vec<Clause<'a, 'c>> {
    let mut settled: Vec<Clause> = Vec::new();
    for mut later in clauses {
        for earlier in settled
            .iter_mut()
            .filter(|earlier| resolves || earlier.pair != later.pair)
        {
            let shared = earlier.places.intersect(&later.places);
            if shared.is_empty() {
                continue;
            }
            let specific = [1, 0]
                .into_iter()
                .find(|&party| [&earlier.places, &later.places][party].same_paths(&shared));
            if earlier.pair != later.pair {
                conflicts.push(conflict(
                    earlier,
                    &later,
                    shared.clone(),
                    ConflictKind::LeftArrow { specific },
                ));
            }
            if let Some(specific) = specific.filter(|_| resolves) {
                let general = if specific == 0 {
                    &mut later.places
                } else {
                    &mut earlier.places
                };
                *general = general.minus(&shared);
            }
        }
        settled.push(later);
    }
    settled
}
