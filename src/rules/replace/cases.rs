//! Reduces parallel rules to a short table: one row for each replacement in each context, with
//! the rows that differ in a single column merged.

use super::centre::split_insertions;
use super::{Arrow, Flow, Replacement, RuleGroup};
use crate::automaton::{Network, StateId, Symbol};
use crate::rules::matching::{PieceId, Pieces, Tape};
use crate::rules::{Context, Side};

/// Which matches compete with each other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rivalry {
    /// Those of all the rules that have the same arrow.
    WithinArrow,
    /// Only those of one rule.
    WithinRule,
}

/// The rules whose matches compete with each other.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Pool {
    pub arrow: Arrow,
    /// The number of a rule that competes alone.
    rule: Option<usize>,
}

/// All that the scan must know of a rewrite, apart from its path and its contexts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Kind {
    pub pool: Pool,
    /// Its place among the rules ordered by `else`.
    pub rank: usize,
    /// Whether it is the insertion that dotted brackets make once in a gap.
    pub fills_gap: bool,
    /// Whether contexts on the lower side cannot match the text that it marks up, as in foma.
    pub hides_text: bool,
    /// The marker that stands before and after it, if it is to be given a weight.
    pub bracket: Option<Symbol>,
}

/// One replacement in one context.
pub struct Case {
    pub kind: Kind,
    pub left: (PieceId, Tape),
    /// The non-empty strings that it looks for.
    pub target: PieceId,
    pub centre: PieceId,
    pub right: (PieceId, Tape),
}

impl Arrow {
    /// The tape that holds this side of the rule.
    pub(super) fn tape(self, side: Side) -> Tape {
        if (self.flow == Flow::Up) == (side == Side::Output) {
            Tape::Upper
        } else {
            Tape::Lower
        }
    }
}

/// The table for these ranks of rules, and the networks that it refers to. `brackets` has the
/// [`Kind::bracket`] of each replacement in order, or is empty.
pub fn tabulate(
    ranks: &[&[RuleGroup]],
    rivalry: Rivalry,
    brackets: &[Option<Symbol>],
) -> (Pieces, Vec<Case>) {
    let mut pieces = Pieces::over(
        ranks
            .iter()
            .copied()
            .flatten()
            .flat_map(RuleGroup::operands),
    );
    let anywhere = [Context::anywhere()];
    let (mut rows, mut numbers) = (Vec::new(), 0..);
    let mut brackets = brackets.iter().copied();
    for (rank, groups) in ranks.iter().enumerate() {
        for group in *groups {
            let contexts = if group.contexts.is_empty() {
                &anywhere[..]
            } else {
                &group.contexts
            };
            let halves = |Context { left, right }: &Context| {
                [left, right].map(|half| pieces.add(&half.lower()))
            };
            let contexts: Vec<[PieceId; 2]> = contexts.iter().map(halves).collect();
            let mut number = || {
                (rivalry == Rivalry::WithinRule)
                    .then(|| numbers.next())
                    .flatten()
            };
            for (kind, body) in group.replacements.iter().flat_map(|replacement| {
                bodies(replacement, rank, number(), brackets.next().flatten())
            }) {
                let [target, centre] = body.map(|network| pieces.add(&network));
                rows.extend(
                    contexts
                        .iter()
                        .map(|&[left, right]| ((kind, group.sides), [left, target, centre, right])),
                );
            }
        }
    }
    for columns in [1..3, 0..1, 3..4] {
        rows = pieces.merge(rows, columns);
    }
    let cases = rows
        .into_iter()
        .map(|((kind, sides), [left, target, centre, right])| Case {
            kind,
            left: (left, kind.pool.arrow.tape(sides.left)),
            target,
            centre,
            right: (right, kind.pool.arrow.tape(sides.right)),
        });
    (pieces, cases.collect())
}

/// The target and centre of a replacement, and those of its insertion if it is dotted.
fn bodies(
    replacement: &Replacement,
    rank: usize,
    number: Option<usize>,
    bracket: Option<Symbol>,
) -> Vec<(Kind, [Network; 2])> {
    let Replacement {
        ref centre,
        arrow,
        dotted,
    } = *replacement;
    let (target, relation) = (centre.target(arrow.flow), centre.relation());
    // Matches of one symbol never overlap, so such rules can share a pool and be merged.
    let is_one_symbol = target
        .states()
        .skip(1)
        .all(|state| target.arcs(state).is_empty())
        && target
            .all_arcs()
            .iter()
            .all(|arc| arc.target != StateId::START);
    let rule = number
        .filter(|_| arrow.scan.is_some() && (!is_one_symbol || target.is_final(StateId::START)));
    let kind = |fills_gap| Kind {
        pool: Pool { arrow, rule },
        rank,
        fills_gap,
        hides_text: number.is_some() && matches!(centre, super::Centre::Markup { .. }),
        bracket,
    };
    let input = if arrow.flow == Flow::Both {
        &centre.target(Flow::Down)
    } else {
        &target
    };
    if dotted && input.is_final(StateId::START) {
        let [insertions, others] = split_insertions(&relation, arrow.tape(Side::Input));
        vec![
            (kind(true), [Network::empty(), insertions]),
            (kind(false), [non_empty(target), others]),
        ]
    } else {
        vec![(kind(false), [non_empty(target), non_empty(relation)])]
    }
}

fn non_empty(network: Network) -> Network {
    if network.is_final(StateId::START) {
        network.minus(&Network::epsilon())
    } else {
        network
    }
}
