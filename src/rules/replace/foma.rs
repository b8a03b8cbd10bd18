//! Replace rules as foma 0.10 reads them, where that is not their definition.
//!
//! - Parallel directed rules do not compete: a match is longest and leftmost only among those of
//!   its own rule.
//! - `->@` and `>@` work from the left, as `@->` and `@>` do.
//! - The contexts of `<-` are where they would be for `->`: `||` means the upper side.
//! - A context on the lower side cannot match text that the same rule marks up with `...`.

use super::cases::Rivalry;
use super::{Centre, Flow, RuleGroup, ScanOrder, compile};
use crate::automaton::Network;
use crate::rules::{ContextSides, Side};

/// Whether [`replace_as_foma`] can differ from [`replace`](super::replace) for these rules.
pub fn foma_may_differ(groups: &[RuleGroup]) -> bool {
    let arrows = |group: &RuleGroup| {
        group
            .replacements
            .iter()
            .map(|rule| rule.arrow)
            .collect::<Vec<_>>()
    };
    let scans: Vec<_> = groups
        .iter()
        .flat_map(arrows)
        .filter_map(|arrow| arrow.scan)
        .collect();
    let points_up = |group: &RuleGroup| arrows(group).iter().any(|arrow| arrow.flow == Flow::Up);
    let marks_up_its_contexts = |group: &RuleGroup| {
        let mut centres = group.replacements.iter().map(|rule| &rule.centre);
        group.sides != ContextSides::INPUT
            && !group.contexts.is_empty()
            && centres.any(|centre| matches!(centre, Centre::Markup { .. }))
    };
    scans.len() > 1
        || groups.iter().any(marks_up_its_contexts)
        || scans
            .iter()
            .any(|scan| scan.direction == ScanOrder::RightToLeft)
        || groups
            .iter()
            .any(|group| points_up(group) && !group.contexts.is_empty())
}

/// The relation that foma builds for these rules.
pub fn replace_as_foma(groups: &[RuleGroup]) -> Network {
    let opposite = |side| {
        if side == Side::Input {
            Side::Output
        } else {
            Side::Input
        }
    };
    let mut rules = Vec::new();
    for group in groups {
        for mut replacement in group.replacements.iter().cloned() {
            let ContextSides { left, right } = group.sides;
            let sides = match replacement.arrow.flow {
                Flow::Up => ContextSides {
                    left: opposite(left),
                    right: opposite(right),
                },
                Flow::Down | Flow::Both => group.sides,
            };
            if let Some(scan) = &mut replacement.arrow.scan {
                scan.direction = ScanOrder::LeftToRight;
            }
            rules.push(RuleGroup {
                replacements: vec![replacement],
                sides,
                contexts: group.contexts.clone(),
            });
        }
    }
    compile(&[&rules], Rivalry::WithinRule)
}
