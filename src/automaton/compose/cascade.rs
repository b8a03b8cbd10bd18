//! Composes a chain of networks in an order that keeps the work small.
//!
//! The result grows outward from an anchor, usually the lexicon. Each step costs a pass over all
//! that has grown so far, however little the rule changes, so neighbouring rules are first merged
//! for as long as that is cheaper than the pass that it saves. A step is taken back if it shows that
//! this was misjudged: rules are merged further if one of them multiplies the size, and taken apart
//! if they make determinizing explode. Every order gives the same paths.

use std::collections::VecDeque;

use super::{ComposeOptions, EpsilonFilter};
use crate::automaton::alphabet::joint_sigma;
use crate::automaton::determinize::Bound;
use crate::automaton::{Network, threads};

/// Two rules are merged if their product has at most this share of the arcs of what has grown.
const MERGE_SHARE: usize = 3;
/// What has grown is minimized again once it is larger by this share.
const SLACK_SHARE: usize = 4;
/// Below this many arcs, merging is not worth a thread.
const PARALLEL_BUDGET: usize = 1 << 11;
/// A step that multiplies the arcs by this makes the next ones so costly that merging is tried again.
const LEAP: usize = 8;
/// Any step from fewer arcs than this counts as one from this many, since small steps cost nothing.
const LEAST_LEAP: usize = 1 << 10;
/// A merged rule is taken apart if the subsets of its product explode, unless the product has fewer
/// arcs than this: pruning the subsets is then the cheaper cure.
const PRUNABLE_ARCS: usize = 1 << 20;
/// An anchor has, at an average state, arcs for at most this share of the chain's symbols,
const ANCHOR_SHARE: usize = 8;
/// or at most this many arcs.
const ANCHOR_FAN_OUT: usize = 4;
/// The number of symbols outside the chain that an open arc is taken to stand for.
const UNKNOWN_SYMBOLS: usize = 64;
/// One round merges the pairs that cost at most this many times as much as the cheapest,
const ROUND_SPREAD: usize = 4;
/// and those that cost at most this share of the budget.
const CHEAP_SHARE: usize = 16;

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
    /// The members that were merged, nearest first; empty for a single one.
    members: Vec<Network>,
}

impl Group {
    fn of(network: Network, merge_exceeds: usize) -> Group {
        Group {
            network,
            merge_exceeds,
            members: Vec::new(),
        }
    }

    /// Becomes `merged`, the composition of this group and the one before it.
    fn take_in(&mut self, nearer: &mut Group, merged: Network) {
        self.members = [nearer.take_members(), self.take_members()].concat();
        self.network = merged;
    }

    fn take_members(&mut self) -> Vec<Network> {
        match std::mem::take(&mut self.members) {
            members if members.is_empty() => vec![self.network.clone()],
            members => members,
        }
    }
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
            let choices =
                network.arc_count() + open * (symbols - network.sigma().len() + UNKNOWN_SYMBOLS);
            choices <= network.state_count() * (symbols / ANCHOR_SHARE).max(ANCHOR_FAN_OUT)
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
            .map(|network| Group::of(network, 0))
            .collect();
        let mut merged_within = 0;
        loop {
            let budget = self.settled_arcs / MERGE_SHARE;
            if budget > 2 * merged_within {
                merge_neighbours(&mut groups, budget, side, options);
                merged_within = budget;
            }
            let Some(mut group) = groups.pop_front() else {
                return self;
            };
            let (above, below) = side.order(&self.network, &group.network);
            let product = above.product(below, options);
            if product.arc_count() > LEAP * self.network.arc_count().max(LEAST_LEAP)
                && let Some(next) = groups.front_mut()
                && group.merge_exceeds < product.arc_count() / MERGE_SHARE
                && let Some(network) = merge(
                    &group,
                    next,
                    product.arc_count() / MERGE_SHARE,
                    side,
                    options,
                )
            {
                next.take_in(&mut group, network);
                continue;
            }
            let has_grown =
                product.arc_count() > self.settled_arcs + self.settled_arcs / SLACK_SHARE;
            if !has_grown && !groups.is_empty() {
                self.network = product;
                continue;
            }
            let minimal = if group.members.is_empty() || product.arc_count() < PRUNABLE_ARCS {
                self.network = Network::empty();
                Some(product.into_minimal())
            } else {
                product.into_minimal_within(Bound::NoExplosion)
            };
            match minimal {
                Some(network) => (self.settled_arcs, self.network) = (network.arc_count(), network),
                None => (group.members.into_iter().rev())
                    .for_each(|member| groups.push_front(Group::of(member, usize::MAX))),
            }
        }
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
        let merge =
            |&first: &usize| merge(&groups[first], &groups[first + 1], budget, side, options);
        let merged: Vec<Option<Network>> = if budget < PARALLEL_BUDGET {
            chosen.iter().map(merge).collect()
        } else {
            threads::map(&chosen, merge)
        };
        for (first, merged) in chosen.into_iter().zip(merged).rev() {
            match merged {
                Some(network) => {
                    if let Some(mut nearer) = groups.remove(first) {
                        groups[first].take_in(&mut nearer, network);
                    }
                }
                None => groups[first].merge_exceeds = budget,
            }
        }
    }
}

/// The composition of two neighbours, if it stays within `budget` arcs on the way.
fn merge(
    near: &Group,
    far: &Group,
    budget: usize,
    side: Side,
    options: &ComposeOptions,
) -> Option<Network> {
    let (above, below) = side.order(&near.network, &far.network);
    let product = above.product_within(below, options, budget)?;
    product.into_minimal_within(Bound::Arcs(budget))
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
    let most = candidates.first().map_or(0, |&(arcs, _)| {
        (ROUND_SPREAD * arcs).max(budget / CHEAP_SHARE)
    });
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
