//! What a weighted network means, spelled out as finite maps. Nothing here uses an operator under
//! test.

use std::collections::{BTreeMap, VecDeque};

use fastrand::Rng;

use crate::automaton::analysis::{Path, Word};
use crate::automaton::tests::{Shape, Universe};
use crate::automaton::weighted::{AnyNetwork, Weight, Weighted};
use crate::automaton::{StateId, Symbol};

/// Strings of labels, each with its least weight.
pub type WeightedPaths = BTreeMap<Path, Weight>;

/// Upper and lower strings, each pair with its least weight.
pub type WeightedRelation = BTreeMap<[Word; 2], Weight>;

/// Each key with the least of its weights.
pub fn least<K: Ord>(entries: impl IntoIterator<Item = (K, Weight)>) -> BTreeMap<K, Weight> {
    let mut map = BTreeMap::new();
    for (key, weight) in entries {
        let known = map.entry(key).or_insert(weight);
        *known = weight.min(*known);
    }
    map
}

impl Universe {
    /// A random network with random weights. Only an acyclic one has negative ones.
    pub fn weighted(&self, random: &mut Rng, shape: Shape) -> AnyNetwork {
        let lowest = if shape.cycles { 0 } else { -4 };
        let weight = |random: &mut Rng| match random.u8(..3) {
            0 => Weight::ZERO,
            _ => Weight::from_f64(f64::from(random.i32(lowest..12)) / 10.0).unwrap(),
        };
        let mut other = random.fork();
        let network = Weighted::from(&self.network(random, shape));
        (network.reweight(|_, _, _| weight(random), |_, _| weight(&mut other))).into()
    }

    /// Follows every arc from the start, carrying a value that `extend` grows or gives up on, until
    /// no weight improves, and collects the values at final states.
    fn collect_least<T: Clone + Default + Ord>(
        &self,
        network: &AnyNetwork,
        extend: impl Fn(&T, Symbol, Symbol) -> Option<T>,
    ) -> BTreeMap<T, Weight> {
        let mut pending = VecDeque::from([((StateId::START, T::default()), Weight::ZERO)]);
        let mut reached = BTreeMap::new();
        while let Some((place, weight)) = pending.pop_front() {
            if reached.get(&place).is_some_and(|&known| known <= weight) {
                continue;
            }
            for (arc, more) in network.arcs(place.0) {
                for (upper, lower) in self.labels(network.shape(), &arc) {
                    let next = extend(&place.1, upper, lower);
                    pending.extend(next.map(|value| ((arc.target, value), weight + more)));
                }
            }
            reached.insert(place, weight);
        }
        least(reached.into_iter().filter_map(|((state, value), weight)| {
            Some((value, weight + network.final_weight(state)?))
        }))
    }

    /// The paths of at most `longest` labels, not counting `0:0`.
    pub fn weighted_paths(&self, network: &AnyNetwork, longest: usize) -> WeightedPaths {
        self.collect_least(network, |path: &Path, upper, lower| match (upper, lower) {
            (Symbol::EPSILON, Symbol::EPSILON) => Some(path.clone()),
            label => (path.len() < longest).then(|| [&path[..], &[label]].concat()),
        })
    }

    /// The pairs with at most `longest` symbols on each side.
    pub fn weighted_relation(&self, network: &AnyNetwork, longest: usize) -> WeightedRelation {
        self.collect_least(network, |pair: &[Word; 2], upper, lower| {
            let mut pair = pair.clone();
            for (side, symbol) in pair.iter_mut().zip([upper, lower]) {
                side.extend((symbol != Symbol::EPSILON).then_some(symbol));
            }
            pair.iter()
                .all(|side| side.len() <= longest)
                .then_some(pair)
        })
    }
}
