//! Determinizes on the way to a minimal network, where any equivalent one will do.
//!
//! When the subsets far outnumber the states, most of them usually differ only in members that add
//! nothing, because another member [simulates](crate::automaton::simulation) them. Leaving those
//! out (van Glabbeek & Ploeger 2008) can shrink the result a hundredfold. But finding them may
//! cost more than it saves, so the plain and the pruned construction take turns until one ends.

use super::bit_sets;
use super::sorted_sets::{Pruning, Subsets};
use crate::automaton::Network;
use crate::automaton::frontier::Frontier;
use crate::automaton::label_classes::LabelClasses;

/// The subsets explode if the work is this many times the size of the input that they have covered.
/// Copying a deterministic network is twice its size.
const BLOW_UP: usize = 5;
/// Giving up on a false alarm can cost ten times as much as going on, so it takes this much more work.
const PATIENCE: usize = 3;
/// The work on the first states, which have most arcs and the largest sets, proves nothing. So this
/// share of the input always counts as covered.
const COVERED_SHARE: usize = 8;
/// Less work than this takes about a millisecond, and is not worth a second construction.
const LEAST_WORK: usize = 1 << 16;
/// The construction that looks better gets this many times the work of the other.
const FAVOUR: usize = 8;
/// Pruning looks better if it shrinks at least one new set in this many.
const USEFUL_SHARE: usize = 8;
/// The simulation takes one step for this many arcs of the favoured construction. Its steps are hash
/// look-ups, so that is about half of the time.
const ARCS_OF_SIMULATION_STEP: usize = 3;

/// When to give up determinizing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::automaton) enum Bound {
    None,
    /// When the result has more arcs than this.
    Arcs(usize),
    /// When the subsets explode.
    NoExplosion,
}

/// A deterministic and trim network, perhaps over classes of labels.
pub(in crate::automaton) struct Determinized {
    pub(in crate::automaton) network: Network,
    pub(in crate::automaton) classes: Option<LabelClasses>,
}

impl Determinized {
    /// Determinizes `network`, unless that passes `bound`.
    pub(in crate::automaton) fn of(network: Network, bound: Bound) -> Option<Determinized> {
        let whole = |network| Determinized {
            network,
            classes: None,
        };
        if let Bound::Arcs(most_arcs) = bound {
            return network.subsets_within(most_arcs).map(whole);
        }
        if network.state_count() <= bit_sets::MAX_STATES {
            return Some(whole(network.determinize()));
        }
        let mut plain = Frontier::new(Subsets::new(&network, None));
        let patience = if bound == Bound::NoExplosion {
            PATIENCE
        } else {
            1
        };
        plain.run_while(|plain| {
            let covered = plain.construction.covered(plain.expanded());
            plain.work() <= patience * allowance(covered.max(size(&network) / COVERED_SHARE))
        });
        if plain.is_finished() {
            return Some(whole(finish(plain, &network)));
        }
        if bound == Bound::NoExplosion {
            return None;
        }
        let Some((classes, reduced)) = LabelClasses::reduce(&network, network.arc_count() / 4 * 3)
        else {
            return Some(whole(race(plain, &network)));
        };
        drop(plain);
        drop(network);
        Some(Determinized {
            network: race(Frontier::new(Subsets::new(&reduced, None)), &reduced),
            classes: Some(classes),
        })
    }
}

fn size(network: &Network) -> usize {
    network.state_count() + network.arc_count()
}

fn allowance(size: usize) -> usize {
    LEAST_WORK + BLOW_UP * size
}

fn finish(subsets: Frontier<Subsets>, network: &Network) -> Network {
    Network::from_rows(subsets.into_rows(), network.shared_sigma()).known_trim()
}

fn race(mut plain: Frontier<Subsets>, network: &Network) -> Network {
    let mut work = allowance(size(network));
    let without_epsilons = loop {
        // Without epsilons a network may be much larger, which must not cost more than the sets do.
        if let Some(without_epsilons) = network.remove_epsilons_within(work / 2) {
            break without_epsilons;
        }
        work = work.saturating_mul(FAVOUR);
        plain.run_while(|plain| plain.work() <= work);
        if plain.is_finished() {
            return finish(plain, network);
        }
    };
    let mut pruning = Pruning::new(&without_epsilons);
    let mut is_useful = true;
    loop {
        // Once the simulation has been stuck the sets are begun again, but what it knows is kept.
        pruning.forget_sets();
        let mut pruned = Frontier::new(Subsets::new(&without_epsilons, Some(&mut pruning)));
        while !pruned.construction.is_stuck() {
            let most_work = if is_useful { work } else { work / FAVOUR };
            pruned.construction.allow(work / ARCS_OF_SIMULATION_STEP);
            pruned.run_while(|sets| sets.work() <= most_work && !sets.construction.is_stuck());
            if pruned.is_finished() {
                return finish(pruned, network);
            }
            is_useful = pruned.construction.shrinks_one_set_in(USEFUL_SHARE);
            work = work.saturating_mul(2);
            let most_work = if is_useful { work / FAVOUR } else { work / 2 };
            plain.run_while(|plain| plain.work() <= most_work);
            if plain.is_finished() {
                return finish(plain, network);
            }
        }
    }
}
