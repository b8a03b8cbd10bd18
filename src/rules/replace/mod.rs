//! Replace rules: the operators of Karttunen (1995), in parallel (Kempe & Karttunen 1996) and
//! directed (Karttunen 1996). Their meaning is stated over blocks, as in Hulden (2009).
//!
//! A path of a rule is a sequence of *blocks*: a copied symbol, or a *rewrite*, which is a path
//! of some rule's centre. A *match* is a non-empty stretch of the input that is in a rule's
//! target and stands in one of its contexts. The rule has the paths in which
//!
//! 1. every rewrite stands in a context of its rule;
//! 2. no match of an obligatory rule is made of copied symbols alone;
//! 3. between two other blocks there is at most one insertion by `[..]`, and there is one
//!    wherever the context of an obligatory `[..]` holds;
//! 4. no rewrite of a directed rule is beaten by a match that comes earlier in its direction,
//!    or has a better length: see [`competition`].
//!
//! [`cases`] reduces the rules to a table of networks, and [`scanner`] walks all such paths at
//! once, so nothing is complemented and no auxiliary symbol is needed.

mod cases;
mod centre;
mod competition;
mod foma;
mod openings;
mod preference;
mod scanner;
mod stages;
mod weights;

use std::collections::BTreeSet;

use super::{Context, ContextSides};
use crate::automaton::{Network, Symbol};

use cases::Rivalry;
pub use centre::Centre;
pub use foma::{foma_may_differ, replace_as_foma};
pub use weights::{replace_weighted, weigh_occurrences};

/// Which side of the relation a rule takes as its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Flow {
    /// `->`: the upper side.
    Down,
    /// `<-`: the lower side.
    Up,
    /// `<->`: as `->`, and the replacement may not be left as it is either.
    Both,
}

/// The end of the word from which a directed rule works.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ScanOrder {
    /// Of two overlapping matches, the one that starts first wins.
    LeftToRight,
    /// Of two overlapping matches, the one that ends last wins.
    RightToLeft,
}

/// Which of the matches at one place a directed rule takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Length {
    /// Only the longest.
    Longest,
    /// Only the shortest.
    Shortest,
    /// Each of them, as alternatives.
    Any,
}

/// How a directed rule chooses among matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scan {
    /// Which place comes first.
    pub direction: ScanOrder,
    /// Which match at that place.
    pub length: Length,
}

/// A replace operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Arrow {
    /// Where it points.
    pub flow: Flow,
    /// Whether a match may be left as it is.
    pub optional: bool,
    /// How it chooses among overlapping matches; without a scan, every choice is taken.
    pub scan: Option<Scan>,
}

/// One `A -> B`.
#[derive(Clone, Debug)]
pub struct Replacement {
    /// What is replaced, and by what.
    pub centre: Centre,
    /// The operator.
    pub arrow: Arrow,
    /// `[. A .]`: the empty string is matched once in each gap, not any number of times.
    pub dotted: bool,
}

/// Replacements that share their contexts: `A -> B, C -> D || L1 _ R1, L2 _ R2`.
#[derive(Clone, Debug)]
pub struct RuleGroup {
    /// The replacements.
    pub replacements: Vec<Replacement>,
    /// Where the contexts are looked for.
    pub sides: ContextSides,
    /// The alternative contexts. With none, the replacements apply anywhere.
    pub contexts: Vec<Context>,
}

impl RuleGroup {
    /// The networks that it is made of.
    pub fn operands(&self) -> impl Iterator<Item = &Network> {
        let centres = self
            .replacements
            .iter()
            .flat_map(|replacement| replacement.centre.operands());
        centres.chain(
            self.contexts
                .iter()
                .flat_map(|context| [&context.left, &context.right]),
        )
    }
}

/// The relation of these rules applied in parallel.
pub fn replace(groups: &[RuleGroup]) -> Network {
    compile(&[groups], Rivalry::WithinArrow)
}

/// As [`replace`], but a rule does not apply at a place where one of an earlier rank, with the
/// same arrow, matches. Insertions by `[..]` are ranked only against each other.
pub fn replace_ranked(ranks: &[Vec<RuleGroup>]) -> Network {
    compile(
        &ranks.iter().map(Vec::as_slice).collect::<Vec<_>>(),
        Rivalry::WithinArrow,
    )
}

/// As [`replace`], unless the rules take more than some hundredths of a second to compile.
pub fn replace_if_small(groups: &[RuleGroup]) -> Option<Network> {
    let (pieces, cases) = cases::tabulate(&[groups], Rivalry::WithinArrow, &[]);
    scanner::scan_if_small(&pieces, &cases).map(|rule| without_copied_symbols(&rule))
}

/// As [`replace_ranked`], by the method that only large rules get.
#[cfg(test)]
pub(super) fn replace_in_stages(ranks: &[&[RuleGroup]]) -> Network {
    let (pieces, cases) = cases::tabulate(ranks, Rivalry::WithinArrow, &[]);
    without_copied_symbols(&scanner::scan_in_stages_after(&pieces, &cases, 0))
}

fn compile(ranks: &[&[RuleGroup]], rivalry: Rivalry) -> Network {
    let (pieces, cases) = cases::tabulate(ranks, rivalry, &[]);
    without_copied_symbols(&scanner::scan(&pieces, &cases))
}

/// As in foma, a symbol that is only ever copied, just as an unknown one is, leaves sigma.
fn without_copied_symbols(rule: &Network) -> Network {
    let changes = rule.all_arcs().iter().filter(|arc| arc.upper != arc.lower);
    let changed: BTreeSet<Symbol> = changes.flat_map(|arc| [arc.upper, arc.lower]).collect();
    rule.compact_sigma().with_symbols(&Vec::from_iter(changed))
}
