//! Composes a chain of networks in an order that keeps the work small.
//!
//! The result grows outward from an anchor, usually the lexicon. Each step costs a pass over all
//! that has grown so far, however little the rule changes, so neighbouring rules are first merged
//! for as long as that is cheaper than the pass that it saves. Every choice depends on sizes
//! alone, and every order gives the same paths.

use std::collections::VecDeque;

use super::{ComposeOptions, EpsilonFilter};
use crate::automaton::alphabet::joint_sigma;
use crate::automaton::{Network, threads};

/// Two rules are merged if their product has at most this share of the arcs of what has grown.
const MERGE_SHARE: usize = 3;
/// What has grown is minimized again once it is larger by this share.
const SLACK_SHARE: usize = 4;
/// Below this many arcs, merging is not worth a thread.
const PARALLEL_BUDGET: usize = 1 << 11;

/// The side of the anchor on which some members lie.
#[derive(Clone, Copy)]
enum Side {
    Above,
    Below,
}

impl Side {
    /// The operands of a composition, from the one nearer to the anchor and the one farther out.
    fn order<'a>(self, near: &'a Network, far: &'a Network) -> (&'a Network, &'a Network) {
        match self {
            Side::Above => (far, near),
            Side::Below => (near, far),
        }
    }
}

/// A member that has yet to be applied, or several merged.
struct Group {
    network: Network,
    /// Merging with the next group is known to cost more than this many arcs.
    merge_exceeds: usize,
}

/// The composition so far.
struct Growth {
    network: Network,
    /// Its arcs when it was last minimal.
    settled_arcs: usize,
}

impl Network {
    /// The member that a chain grows from: the first that, like a lexicon, allows few of the
    /// chain's symbols at each state. A chain of rules alone has none.
    pub fn cascade_anchor(chain: &[Network]) -> Option<usize> {
        let symbols = joint_sigma(chain).len();
        chain.iter().position(|network| {
            let open = network
                .all_arcs()
                .iter()
                .filter(|arc| arc.upper.is_open())
                .count();
            let choices = network.arc_count() + open * (symbols - network.sigma().len() + 64);
            choices <= network.state_count() * (symbols / 8).max(4)
        })
    }

    /// The composition of a chain, uppermost first.
    pub fn compose_all(mut chain: Vec<Network>, options: &ComposeOptions) -> Network {
        if chain.len() <= 2 || options.filter != EpsilonFilter::Sequence {
            let composed = chain
                .into_iter()
                .reduce(|above, below| above.compose_with(&below, options));
            return composed.unwrap_or_else(Network::universal);
        }
        let anchor = Network::cascade_anchor(&chain).unwrap_or(0);
        let below = chain.split_off(anchor + 1);
        let network = chain.swap_remove(anchor);
        chain.reverse();
        let growth = Growth {
            settled_arcs: network.arc_count(),
            network,
        };
        growth
            .through(chain, Side::Above, options)
            .through(below, Side::Below, options)
            .network
            .into_minimal()
    }
}

impl Growth {
    /// Applies `members`, nearest first.
    fn through(mut self, members: Vec<Network>, side: Side, options: &ComposeOptions) -> Growth {
        let mut groups: VecDeque<Group> = members
            .into_iter()
            .map(|network| Group {
                network,
                merge_exceeds: 0,
            })
            .collect();
        let mut merged_within = 0;
        while !groups.is_empty() {
            if self.network.arc_count() > self.settled_arcs + self.settled_arcs / SLACK_SHARE {
                self.network = self.network.into_minimal();
                self.settled_arcs = self.network.arc_count();
            }
            let budget = self.settled_arcs / MERGE_SHARE;
            if budget > 2 * merged_within {
                merge_neighbours(&mut groups, budget, side, options);
                merged_within = budget;
            }
            if let Some(group) = groups.pop_front() {
                let (above, below) = side.order(&self.network, &group.network);
                self.network = above.product(below, options);
            }
        }
        self
    }
}

/// Merges neighbours, the smallest first, until no product of two would stay within `budget` arcs.
fn merge_neighbours(
    groups: &mut VecDeque<Group>,
    budget: usize,
    side: Side,
    options: &ComposeOptions,
) {
    loop {
        let chosen = cheapest_disjoint_pairs(groups, budget);
        if chosen.is_empty() {
            return;
        }
        let merge = |&first: &usize| {
            let (above, below) = side.order(&groups[first].network, &groups[first + 1].network);
            above
                .product_within(below, options, budget)?
                .into_minimal_within(budget)
        };
        let merged: Vec<Option<Network>> = if budget < PARALLEL_BUDGET {
            chosen.iter().map(merge).collect()
        } else {
            threads::map(&chosen, merge)
        };
        for (first, merged) in chosen.into_iter().zip(merged).rev() {
            match merged {
                Some(network) => {
                    groups[first + 1].network = network;
                    groups.remove(first);
                }
                None => groups[first].merge_exceeds = budget,
            }
        }
    }
}

/// The first members of the pairs to merge next, in order.
fn cheapest_disjoint_pairs(groups: &VecDeque<Group>, budget: usize) -> Vec<usize> {
    let mut candidates: Vec<(usize, usize)> = (1..groups.len())
        .filter(|&second| groups[second - 1].merge_exceeds < budget)
        .map(|second| {
            (
                likely_arcs(&groups[second - 1].network, &groups[second].network),
                second - 1,
            )
        })
        .filter(|&(arcs, _)| arcs <= budget)
        .collect();
    candidates.sort_unstable();
    let mut taken = vec![false; groups.len()];
    // Much costlier pairs wait, since their members may find cheaper partners in the next round.
    let most = candidates
        .first()
        .map_or(0, |&(arcs, _)| (4 * arcs).max(budget / 16));
    let mut chosen = Vec::new();
    for (_, first) in candidates.into_iter().take_while(|&(arcs, _)| arcs <= most) {
        if !taken[first] && !taken[first + 1] {
            taken[first..=first + 1].fill(true);
            chosen.push(first);
        }
    }
    chosen.sort_unstable();
    chosen
}

/// The size of the product of two rules that seldom apply at the same place.
fn likely_arcs(one: &Network, other: &Network) -> usize {
    let new_symbols = |network: &Network, from: &Network| {
        from.sigma()
            .iter()
            .filter(|&&symbol| !network.knows(symbol))
            .count()
    };
    let widened = |network: &Network, from: &Network| {
        network.arc_count()
            + if network.is_open() {
                network.state_count() * new_symbols(network, from) / 2
            } else {
                0
            }
    };
    widened(one, other) + widened(other, one)
}
