//! Draws paths by walking at random.

use rustc_hash::{FxHashMap, FxHashSet};

use super::spelling::Spelling;
use super::{Order, Paths, Place, START, Style};
use crate::automaton::analysis::distances;
use crate::automaton::{Network, Symbols, Transition, limits};

/// A walk heads for a final state once it is this long.
const LONGEST_WANDERING: usize = 100;

/// What is known of places is kept from draw to draw until there are this many.
const KEPT_PLACES: usize = 1 << 18;

/// How a path can end from a place.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    Never,
    Here,
    By(Transition),
}

/// Lines drawn at random, without end unless the network has none. At each state, stopping and
/// each arc after which the path can still end are equally likely.
pub struct Sampler {
    paths: Paths,
    symbols: Symbols,
    spelling: Spelling,
    /// By state, without regard to flags.
    distances: Vec<usize>,
    exits: FxHashMap<Place, Exit>,
    random: fastrand::Rng,
}

impl Sampler {
    /// Prepares to draw from a network.
    pub fn new(
        network: &Network,
        symbols: &Symbols,
        style: Style,
        random: fastrand::Rng,
    ) -> Sampler {
        let network = network.trim();
        Sampler {
            spelling: Spelling::new(&network, symbols, style),
            distances: distances(&network, |_| true),
            paths: Paths::new(network, symbols, style, Order::Natural),
            symbols: symbols.clone(),
            exits: FxHashMap::default(),
            random,
        }
    }

    /// Searches depth first, and tries the arcs that lead nearer to a final state before others.
    fn exit(&mut self, start: Place) -> Exit {
        if let Some(&known) = self.exits.get(&start) {
            return known;
        }
        let network = self.paths.network.clone();
        let mut seen = FxHashSet::from_iter([start]);
        let mut path: Vec<(Place, Transition)> = Vec::new();
        let mut pending = Vec::new();
        let mut place = start;
        while !network.is_final(place.0) && !self.exits.contains_key(&place) {
            limits::checkpoint();
            let first = pending.len();
            pending.extend(
                network
                    .arcs(place.0)
                    .iter()
                    .map(|&arc| (path.len(), place, arc)),
            );
            pending[first..]
                .sort_by_key(|(.., arc)| std::cmp::Reverse(self.distances[arc.target.index()]));
            place = loop {
                let Some((depth, source, arc)) = pending.pop() else {
                    self.exits
                        .extend(seen.into_iter().map(|dead| (dead, Exit::Never)));
                    return Exit::Never;
                };
                let next = self.paths.follow(source, &arc);
                let is_open =
                    |next: &Place| self.exits.get(next) != Some(&Exit::Never) && seen.insert(*next);
                if let Some(next) = next.filter(is_open) {
                    path.truncate(depth);
                    path.push((source, arc));
                    break next;
                }
            };
        }
        self.exits.entry(place).or_insert(Exit::Here);
        self.exits.extend(
            path.into_iter()
                .map(|(source, arc)| (source, Exit::By(arc))),
        );
        self.exits[&start]
    }

    /// An arc after which the path can still end, or `None` to stop.
    fn choose(&mut self, place: Place) -> Option<Transition> {
        let network = &self.paths.network;
        let arcs = network.arcs(place.0).iter().copied().map(Some);
        let mut choices: Vec<_> = arcs
            .chain(network.is_final(place.0).then_some(None))
            .collect();
        loop {
            let arc = choices.swap_remove(self.random.choice(0..choices.len())?)?;
            let next = self.paths.follow(place, &arc);
            if next.is_some_and(|next| self.paths.flags.is_none() || self.exit(next) != Exit::Never)
            {
                return Some(arc);
            }
        }
    }
}

impl Iterator for Sampler {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        if self.exits.len() > KEPT_PLACES {
            self.exits.clear();
            self.paths.forget_settings(&self.symbols);
        }
        if self.exit(START) == Exit::Never {
            return None;
        }
        let (mut place, mut tapes) = (START, <[Vec<u8>; 2]>::default());
        for step in 0.. {
            limits::checkpoint();
            let arc = match step {
                0..LONGEST_WANDERING => self.choose(place),
                _ => match self.exit(place) {
                    Exit::By(arc) => Some(arc),
                    Exit::Here | Exit::Never => None,
                },
            };
            let Some(arc) = arc else { break };
            place = self.paths.follow(place, &arc)?;
            let texts = self.spelling.texts(self.spelling.key(&arc));
            for (text, tape) in texts.into_iter().zip(&mut tapes) {
                self.spelling.write(text, tape);
            }
        }
        let mut line = Vec::new();
        self.spelling.join(&tapes, &mut line);
        Some(String::from_utf8_lossy(&line).into_owned())
    }
}
