//! Directed rules whose context ahead is on the output side, as HFST reads them.
//!
//! Such a context depends on rewrites that are still to be chosen. By our definition a match
//! competes if the output that was chosen has its context, which can leave a word without a result.
//! In HFST it competes only if it is itself a rewrite in some derivation, and the best derivation
//! wins (Drobac, Lindén, Silfverberg & Yli-Jyrä 2012).

use super::weights::Brackets;
use super::{Flow, Length, RuleGroup, Scan, ScanOrder};
use crate::automaton::weighted::{AnyNetwork, Weighted};
use crate::automaton::{Network, StateId, Symbol};
use crate::rules::Side;

impl Scan {
    /// The way in which these rules scan, if [`Scan::replace_by_preference`] applies to them.
    pub fn towards_output(groups: &[RuleGroup]) -> Option<Scan> {
        let mut replacements = groups.iter().flat_map(|group| &group.replacements);
        let arrow = replacements.clone().next()?.arrow;
        let scan = arrow
            .scan
            .filter(|_| arrow.flow == Flow::Down && !arrow.optional)?;
        let looks_at_output = |group: &RuleGroup| match scan.direction {
            _ if group.contexts.is_empty() => false,
            ScanOrder::LeftToRight => group.sides.right == Side::Output,
            ScanOrder::RightToLeft => group.sides.left == Side::Output,
        };
        let applies = groups.iter().any(looks_at_output)
            && replacements.all(|rule| {
                rule.arrow == arrow && !rule.centre.target(Flow::Down).is_final(StateId::START)
            });
        applies.then_some(scan)
    }

    /// Of all the ways to rewrite some of the matches in a word, those that this scan prefers. `weights`
    /// is as for [`replace_weighted`](super::replace_weighted).
    pub fn replace_by_preference(
        self,
        groups: &[RuleGroup],
        weights: &[Option<Weighted>],
    ) -> AnyNetwork {
        let (mut free, mut weights) = (groups.to_vec(), weights.to_vec());
        let replacements = free.iter_mut().flat_map(|group| &mut group.replacements);
        for (replacement, weights) in replacements.zip(&mut weights) {
            (replacement.arrow.optional, replacement.arrow.scan) = (true, None);
            weights.get_or_insert_with(|| Weighted::from(&replacement.centre.relation()));
        }
        let brackets = Brackets::after(&free);
        let (edge, is_bracket) = (brackets.symbol(0), |symbol| {
            brackets.number_of(symbol).is_some()
        });
        // On the upper side, the brackets of all the replacements are alike.
        let candidates = brackets
            .rule(&free, &weights)
            .relabel(|upper, lower| Some((if is_bracket(upper) { edge } else { upper }, lower)));
        let beaten = candidates.upper().compose(&worsening(edge, self)).lower();
        let winners = beaten.complement().compose(&candidates);
        let winners = winners
            .relabel(|upper, lower| Some((if upper == edge { lower } else { upper }, lower)));
        brackets.weigh(&winners, &weights)
    }
}

/// Maps a word with `edge` round each rewrite to the same word with worse rewrites: where they first
/// differ, the worse one starts later or has the wrong length.
fn worsening(edge: Symbol, scan: Scan) -> Network {
    let sequence = |parts: &[&Network]| {
        Network::concat_all(&parts.iter().copied().cloned().collect::<Vec<_>>())
    };
    let (letter, kept) = (
        Network::any().excluding_symbols(&[edge]),
        Network::symbol(edge),
    );
    let (removed, added) = (
        Network::pair(edge, Symbol::EPSILON),
        Network::pair(Symbol::EPSILON, edge),
    );
    let opened = kept.concat(&letter.plus());
    let same = letter.union(&opened.concat(&kept)).star();
    let wrong_length = match scan.length {
        Length::Longest => opened.concat(&added.plus()),
        Length::Shortest => opened.concat(&removed.plus()),
        Length::Any => Network::empty(),
    };
    let rest = Network::union_all(&[letter.clone(), removed.clone(), added]).star();
    let from_left = sequence(&[&same, &removed.union(&wrong_length), &letter, &rest]);
    match scan.direction {
        ScanOrder::LeftToRight => from_left,
        ScanOrder::RightToLeft => from_left.reverse(),
    }
}
