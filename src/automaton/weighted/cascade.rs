//! Chains of compositions in which some members have weights.
//!
//! Unweighted rules need no weighted algorithm of their own. They are applied to the bare lower
//! side of the weighted network, which gives just the part of them that it uses, and that part is
//! then composed with it.

use super::{AnyNetwork, Weighted};
use crate::automaton::{ComposeOptions, EpsilonFilter, Network};

impl AnyNetwork {
    /// `self .o. rules`, for unweighted rules that have their own way to compose: `apply` must give
    /// the composition of an unweighted network with them.
    pub fn compose_through(&self, apply: impl FnOnce(&Network) -> Network) -> AnyNetwork {
        match self {
            AnyNetwork::Unweighted(network) => apply(network).into(),
            AnyNetwork::Weighted(network) => {
                let lower = network.shape().lower();
                let used = apply(&lower.with_symbols(network.shape().sigma()));
                self.compose_with(&used.into(), &ComposeOptions::default())
            }
        }
    }

    /// The composition of a chain, uppermost first.
    pub fn compose_all(mut chain: Vec<AnyNetwork>, options: &ComposeOptions) -> AnyNetwork {
        if let Some(networks) = AnyNetwork::all_unweighted(&chain) {
            drop(chain);
            return Network::compose_all(networks, options).into();
        }
        let anchor = match options.filter {
            EpsilonFilter::Sequence => anchor(&chain),
            EpsilonFilter::Pairing => 0,
        };
        let below = chain.split_off(anchor + 1);
        let mut grown = chain.swap_remove(anchor);
        for above in chain.iter().rev() {
            grown = above.compose_with(&grown, options);
        }
        // Flags of the rules' own would show in the part of them that is used, and match nothing.
        let groups_rules =
            options.filter == EpsilonFilter::Sequence && options.transparent.is_empty();
        let are_rules = |one: &AnyNetwork, other: &AnyNetwork| {
            groups_rules && !one.is_weighted() && !other.is_weighted()
        };
        for run in below.chunk_by(are_rules) {
            grown = match AnyNetwork::all_unweighted(run).filter(|rules| rules.len() > 1) {
                Some(rules) => grown.compose_through(|upper| {
                    Network::compose_all([vec![upper.clone()], rules].concat(), options)
                }),
                None => grown.compose_with(&run[0], options),
            };
        }
        grown
    }
}

/// The member that a chain grows from: the smallest of those that are like a lexicon, so that
/// `Lexicon .o. Edits .o. {word}` begins with the word.
fn anchor(chain: &[AnyNetwork]) -> usize {
    let shapes: Vec<Network> = chain.iter().map(|one| one.shape().clone()).collect();
    let is_like_lexicon =
        |&member: &usize| Network::cascade_anchor(&shapes[member..=member]).is_some();
    (0..shapes.len())
        .filter(is_like_lexicon)
        .min_by_key(|&member| shapes[member].arc_count())
        .or_else(|| Network::cascade_anchor(&shapes))
        .unwrap_or(0)
}

impl Weighted {
    /// The paths whose upper string is not in `language`.
    pub(super) fn outside_domain(&self, language: &Network) -> Weighted {
        let others = language.with_symbols(self.shape().sigma()).complement();
        Weighted::from(&others).compose_with(self, &ComposeOptions::default())
    }
}
