//! The special operators of Kaplan and Kay (§3.4, §5), and Gerdemann's optimization.

use super::{
    Arrow, Centre, Context, ContextSides, Flow, Length, Replacement, RuleGroup, Scan, ScanOrder,
    replace,
};
use crate::automaton::Network;

/// `[\S | 0:S]*`: puts strings of `inserted` anywhere in a string that has none of its symbols.
pub fn intro(inserted: &Network) -> Network {
    inserted
        .term_complement()
        .union(&Network::epsilon().cross(inserted))
        .star()
}

/// `~[P ~S]`: what follows a prefix from `prefixes` is in `suffixes`.
pub fn if_prefix_then_suffix(prefixes: &Network, suffixes: &Network) -> Network {
    prefixes.concat(&suffixes.complement()).complement()
}

/// `~[~P S]`: what precedes a suffix from `suffixes` is in `prefixes`.
pub fn if_suffix_then_prefix(prefixes: &Network, suffixes: &Network) -> Network {
    prefixes.complement().concat(suffixes).complement()
}

/// Wherever a string is cut, the prefix is in `prefixes` just when the suffix is in `suffixes`.
pub fn prefix_iff_suffix(prefixes: &Network, suffixes: &Network) -> Network {
    if_prefix_then_suffix(prefixes, suffixes).intersect(&if_suffix_then_prefix(prefixes, suffixes))
}

/// `[? | A:B]*`.
pub fn replace_freely(target: &Network, replacement: &Network) -> Network {
    Network::any().union(&target.cross(replacement)).star()
}

/// Obligatory rewriting from left to right, which sees its own output as left context.
pub fn replace_in_context(target: Network, replacement: Network, context: Context) -> Network {
    let scan = Scan {
        direction: ScanOrder::LeftToRight,
        length: Length::Any,
    };
    let replacement = Replacement {
        centre: Centre::Pair {
            upper: target,
            lower: replacement,
        },
        arrow: Arrow {
            flow: Flow::Down,
            optional: false,
            scan: Some(scan),
        },
        dotted: true,
    };
    replace(&[RuleGroup {
        replacements: vec![replacement],
        sides: ContextSides::LEFT_OUTPUT,
        contexts: vec![context],
    }])
}

/// `[G .o. W].l`: all that `worsener` makes of the candidates.
pub fn worsen(candidates: &Network, worsener: &Network) -> Network {
    candidates.compose(worsener).lower()
}

/// `G - worsen(G, W)`: the candidates that are not a worse form of another.
pub fn optimize(candidates: &Network, worsener: &Network) -> Network {
    candidates.minus(&worsen(candidates, worsener))
}
