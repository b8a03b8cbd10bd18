//! The words of a network's upper side that are nearest to a given one by edit distance.
//!
//! An A* search (Hulden 2009) over places: (state, position, flag settings).
//! A place is entered by at most as
//! many distinct prefixes as there are matches to find, since any further prefix would lose to
//! those whatever came after it. That keeps the search linear in the size of the network.
//!
//! Weights are added to the costs of edits. They are pushed to the start first, so none is negative
//! and each prefix already costs as much as its lightest word.

mod outlook;

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::Tokenizer;
use crate::automaton::flags::{FlagTable, NEUTRAL, Settings, SettingsId};
use crate::automaton::weighted::{AnyNetwork, Weight};
use crate::automaton::{StateId, Symbol, Symbols, limits};
use outlook::Outlook;

/// A word of the network, aligned with the typed word; `-` marks a gap.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Match {
    /// The cost of the edits and the weight of the word.
    pub total: Weight,
    /// The cost of the edits.
    pub cost: u64,
    pub intended: String,
    pub typed: String,
}

/// A network made ready for the search.
#[derive(Debug)]
pub struct Speller {
    network: AnyNetwork,
    /// What pushing took from every path.
    least_weight: Weight,
    symbols: Symbols,
    tokenizer: Tokenizer,
    flags: FlagTable,
    outlooks: Vec<Outlook>,
}

/// What edits cost, and how far to search.
pub struct Search<'a> {
    /// The cost of a typed symbol (second) for one of the network's. Either may be epsilon.
    pub cost: &'a dyn Fn(Symbol, Symbol) -> u32,
    pub obey_flags: bool,
    /// The most matches to give.
    pub limit: usize,
    /// The highest cost of edits to consider.
    pub cutoff: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    state: StateId,
    position: usize,
    settings: SettingsId,
}

/// The cheapest way to a place with one prefix.
#[derive(Clone, Copy)]
struct Visit {
    place: Place,
    /// Identifies the network's symbols so far.
    prefix: usize,
    cost: u64,
    weight: Weight,
    /// The visit before, and the network's symbol between the two.
    parent: usize,
    intended: Symbol,
}

impl Speller {
    /// Prepares a network, in time linear in its size.
    pub fn new(network: &AnyNetwork, symbols: &Symbols) -> Self {
        let (any_network, least_weight) = match network {
            AnyNetwork::Unweighted(_) => (network.clone(), Weight::ZERO),
            AnyNetwork::Weighted(weighted) => {
                let (pushed, least) = weighted
                    .trim()
                    .normalized()
                    .unwrap_or_else(|cycle| cycle.halt());
                (pushed.into(), least)
            }
        };
        let network = &any_network.shape().clone();
        let flags = FlagTable::new(network.sigma(), symbols);
        Speller {
            network: any_network,
            least_weight,
            symbols: symbols.clone(),
            tokenizer: Tokenizer::of(network.sigma().iter().copied(), symbols),
            outlooks: Outlook::of_states(network, &flags),
            flags,
        }
    }

    /// The nearest distinct words, cheapest first, each with its best alignment.
    pub fn nearest(&self, word: &str, search: &Search) -> Vec<Match> {
        let respelled = self.tokenizer.respell(word);
        let typed = self.tokenizer.split(respelled.as_deref().unwrap_or(word));
        let unit = self.cheapest_edit(&typed, search);
        let estimate = |place: Place| {
            unit * self.outlooks[place.state.index()].fewest_edits(&typed[place.position..])
        };
        let mut settings = Settings::new(self.flags.feature_count());

        let place = Place {
            state: StateId::START,
            position: 0,
            settings: NEUTRAL,
        };
        let mut visits = vec![Visit {
            place,
            prefix: 0,
            cost: 0,
            weight: Weight::ZERO,
            parent: 0,
            intended: Symbol::EPSILON,
        }];
        let mut prefixes =
            IndexSet::<(usize, Symbol), FxBuildHasher>::from_iter([(0, Symbol::EPSILON)]);
        let mut entered = FxHashMap::<(Place, u64), SmallVec<[usize; 3]>>::default();
        let mut words = IndexSet::<usize, FxBuildHasher>::default();
        let mut matches = Vec::new();
        // A visit waits under the estimated total of its best step not yet taken.
        let mut waiting = BTreeMap::from([(Weight::of_count(estimate(place)), vec![0])]);
        while let Some((level, mut due)) = waiting.pop_first() {
            if matches.len() >= search.limit {
                break;
            }
            while let Some(parent) = due.pop() {
                limits::checkpoint();
                let from = visits[parent];
                let mut next_level: Option<Weight> = None;
                let mut is_due = |total: Weight| {
                    if total > level {
                        next_level = Some(next_level.map_or(total, |next| next.min(total)));
                    }
                    total == level
                };
                let ending = self.network.final_weight(from.place.state);
                if let Some(ending) = ending.filter(|_| from.place.position == typed.len())
                    && is_due(Weight::of_count(from.cost) + from.weight + ending)
                    && words.insert(from.prefix)
                {
                    matches.push(self.align(&visits, parent, &typed, level));
                }
                self.steps(
                    from.place,
                    &typed,
                    search,
                    &mut settings,
                    |place, intended, price, more| {
                        let (cost, weight) = (from.cost + u64::from(price), from.weight + more);
                        let edits = cost + estimate(place);
                        if edits <= search.cutoff && is_due(Weight::of_count(edits) + weight) {
                            let prefix = match intended {
                                Symbol::EPSILON => from.prefix,
                                _ => prefixes.insert_full((from.prefix, intended)).0,
                            };
                            // With weights, a lighter prefix may have used up more of the cutoff.
                            let spent = if self.network.is_weighted() { cost } else { 0 };
                            let others = entered.entry((place, spent)).or_default();
                            if others.len() < search.limit && !others.contains(&prefix) {
                                others.push(prefix);
                                due.push(visits.len());
                                visits.push(Visit {
                                    place,
                                    prefix,
                                    cost,
                                    weight,
                                    parent,
                                    intended,
                                });
                            }
                        }
                    },
                );
                if let Some(next_level) = next_level {
                    waiting.entry(next_level).or_default().push(parent);
                }
            }
        }
        matches.sort();
        matches.truncate(search.limit);
        matches
    }

    fn cheapest_edit(&self, typed: &[(Symbol, &str)], search: &Search) -> u64 {
        let intended = self
            .network
            .shape()
            .sigma()
            .iter()
            .chain(&[Symbol::EPSILON, Symbol::UNKNOWN]);
        let typed = || {
            typed
                .iter()
                .map(|&(symbol, _)| symbol)
                .chain([Symbol::EPSILON])
        };
        let edits = intended.flat_map(|&one| {
            typed()
                .filter(move |&other| one != other)
                .map(move |other| (one, other))
        });
        edits
            .map(|(one, other)| (search.cost)(one, other))
            .min()
            .unwrap_or(0)
            .into()
    }

    /// Gives `step` each place one edit away, the network's symbol on the way, the price of the
    /// edit and the weight of the arc.
    fn steps(
        &self,
        from: Place,
        typed: &[(Symbol, &str)],
        search: &Search,
        settings: &mut Settings,
        mut step: impl FnMut(Place, Symbol, u32, Weight),
    ) {
        let next = typed.get(from.position).map(|&(symbol, _)| symbol);
        let position = from.position + 1;
        if let Some(next) = next {
            step(
                Place { position, ..from },
                Symbol::EPSILON,
                (search.cost)(Symbol::EPSILON, next),
                Weight::ZERO,
            );
        }
        for (arc, weight) in self.network.arcs(from.state) {
            let mut step = |place, intended, price| step(place, intended, price, weight);
            let there = Place {
                state: arc.target,
                ..from
            };
            let action = self.flags.action(arc.upper);
            if let Some(action) = action.filter(|_| search.obey_flags) {
                if let Some(settings) = settings.after(from.settings, &action) {
                    step(Place { settings, ..there }, Symbol::EPSILON, 0);
                }
            } else if action.is_some() || arc.upper == Symbol::EPSILON {
                step(there, Symbol::EPSILON, 0);
            } else {
                let intended = if arc.upper.is_open() {
                    Symbol::UNKNOWN
                } else {
                    arc.upper
                };
                step(there, intended, (search.cost)(intended, Symbol::EPSILON));
                if let Some(next) = next {
                    step(
                        Place { position, ..there },
                        intended,
                        (search.cost)(intended, next),
                    );
                }
            }
        }
    }

    fn align(
        &self,
        visits: &[Visit],
        last: usize,
        typed: &[(Symbol, &str)],
        level: Weight,
    ) -> Match {
        let back = std::iter::successors(Some(last), |&index| {
            (index != 0).then(|| visits[index].parent)
        });
        let path: Vec<&Visit> = back.map(|index| &visits[index]).collect();
        let mut aligned = Match {
            total: self.least_weight + level,
            cost: visits[last].cost,
            intended: String::new(),
            typed: String::new(),
        };
        for pair in path.windows(2).rev() {
            let (after, before) = (pair[0], pair[1]);
            let read = typed[before.place.position..after.place.position].first();
            match (after.intended, read) {
                (Symbol::EPSILON, None) => continue,
                (Symbol::EPSILON, _) => aligned.intended.push('-'),
                (Symbol::UNKNOWN, Some((Symbol::UNKNOWN, text))) => aligned.intended.push_str(text),
                (Symbol::UNKNOWN, _) => aligned.intended.push('?'),
                (symbol, _) => aligned.intended.push_str(&self.symbols.name(symbol)),
            }
            aligned.typed.push_str(read.map_or("-", |(_, text)| text));
        }
        aligned
    }
}
