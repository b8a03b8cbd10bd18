//! The lexicons of a lexc grammar, and the network that links them.
//!
//! Each lexicon is first made minimal on its own, its words ending in a marker that stands for
//! their *exit*: a continuation and a weight. Linking turns each marker into a jump.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use crate::automaton::threads;
use crate::automaton::weighted::{AnyNetwork, Weight, WeightMarks};
use crate::automaton::{Network, Rows, StateId, Symbol, Transition, WordSet};
use crate::syntax::{Dialect, Difference, Span};

/// The position of a lexicon in [`Lexicons`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct LexiconId(usize);

/// Where an entry goes on, and what it weighs.
pub(super) type Exit = (LexiconId, Weight);

#[derive(Default)]
pub(super) struct Lexicon {
    words: WordSet,
    /// Each with the number of its exit.
    regexes: Vec<(AnyNetwork, usize)>,
    /// Its first heading.
    pub(super) defined: Option<Span>,
    /// The first entry that continues in it.
    pub(super) first_use: Option<Span>,
    pub(super) uses: usize,
}

/// Every lexicon that was defined or named, in order of first mention.
pub(super) struct Lexicons {
    dialect: Dialect,
    by_name: IndexMap<Box<str>, Lexicon, FxBuildHasher>,
    latest: usize,
    latest_exit: usize,
    /// The exits of the entries, each under the number of its marker.
    exits: IndexSet<Exit, FxBuildHasher>,
}

/// The continuation that ends a word.
pub(super) const END: &str = "#";

impl Lexicons {
    pub(super) fn new(dialect: Dialect) -> Lexicons {
        Lexicons {
            dialect,
            by_name: IndexMap::default(),
            latest: 0,
            latest_exit: 0,
            exits: IndexSet::default(),
        }
    }

    pub(super) fn id(&mut self, name: &str) -> LexiconId {
        // Neighbouring entries mostly share their continuation.
        if self
            .by_name
            .get_index(self.latest)
            .is_some_and(|(latest, _)| **latest == *name)
        {
            return LexiconId(self.latest);
        }
        let known = self.by_name.get_index_of(name);
        self.latest =
            known.unwrap_or_else(|| self.by_name.insert_full(name.into(), Lexicon::default()).0);
        LexiconId(self.latest)
    }

    pub(super) fn get_mut(&mut self, id: LexiconId) -> &mut Lexicon {
        &mut self.by_name[id.0]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&str, &Lexicon)> + Clone {
        self.by_name
            .iter()
            .map(|(name, lexicon)| (&**name, lexicon))
    }

    pub(super) fn is_defined(&self, name: &str) -> bool {
        self.by_name
            .get(name)
            .is_some_and(|lexicon| lexicon.defined.is_some())
    }

    /// The name of the lexicon where words start: `Root`, or else the first.
    pub(super) fn root(&self) -> Option<&str> {
        if self.is_defined("Root") {
            Some("Root")
        } else {
            self.iter().next().map(|(name, _)| name)
        }
    }

    /// As in foma, an undefined continuation ends the word, provided that `#` ends some word.
    pub(super) fn undefined_ends_words(&self) -> bool {
        !self.dialect.has(Difference::UndefinedLexiconDrops) && self.by_name.contains_key(END)
    }

    #[inline]
    pub(super) fn add_path(
        &mut self,
        to: LexiconId,
        labels: impl Iterator<Item = (Symbol, Symbol)>,
        exit: Exit,
    ) {
        // Neighbouring entries mostly share their exit too.
        if self.exits.get_index(self.latest_exit) != Some(&exit) {
            self.latest_exit = self.exits.insert_full(exit).0;
        }
        let jump = Symbol::marker(self.latest_exit);
        self.get_mut(to)
            .words
            .add_path(labels.chain([(jump, jump)]));
    }

    pub(super) fn add_regex(&mut self, to: LexiconId, network: AnyNetwork, exit: Exit) {
        let exit = self.exits.insert_full(exit).0;
        self.get_mut(to).regexes.push((network, exit));
    }

    /// The minimal network of all words. A `?` in an entry also covers the `declared` symbols.
    pub(super) fn link(self, declared: &[Symbol]) -> AnyNetwork {
        let Some(root) = self.root().and_then(|name| self.by_name.get_index_of(name)) else {
            return Network::empty().into();
        };
        let ends = |(name, lexicon): (&str, &Lexicon)| {
            name == END || (lexicon.defined.is_none() && self.undefined_ends_words())
        };
        let finals: Vec<bool> = self.iter().map(ends).collect();
        let mut lexicons: Vec<Lexicon> = self.by_name.into_values().collect();
        let mut marks = WeightMarks::starting_at(self.exits.len());
        let jump = |&(next, weight): &Exit| match weight {
            Weight::ZERO => jump_to(entrance(next)),
            _ => Transition::new(marks.mark(weight), marks.mark(weight), entrance(next)),
        };
        let jumps: Vec<Transition> = self.exits.iter().map(jump).collect();
        for (network, _) in lexicons.iter_mut().flat_map(|lexicon| &mut lexicon.regexes) {
            if let AnyNetwork::Weighted(weighted) = network {
                *network = marks.encode(weighted).into();
            }
        }
        let mut parts: Vec<Vec<Part>> = threads::map(lexicons, Lexicon::into_parts);

        let mut sigma: Vec<Symbol> = parts
            .iter()
            .flatten()
            .flat_map(|part| part.network.sigma())
            .copied()
            .collect();
        sigma.retain(|&symbol| symbol.marker_number().is_none());
        if parts.iter().flatten().any(|part| part.network.is_open()) {
            sigma.extend(declared);
            parts
                .iter_mut()
                .flatten()
                .for_each(|part| part.network = part.network.with_symbols(&sigma));
        }

        // The start, then one entrance for each lexicon, then the states of the parts.
        let size = |size: fn(&Network) -> usize| {
            parts
                .iter()
                .flatten()
                .map(|part| size(&part.network) + 1)
                .sum::<usize>()
        };
        let mut rows = Rows::with_capacity(
            1 + finals.len() + size(Network::state_count),
            1 + size(Network::arc_count),
        );
        rows.push(jump_to(entrance(LexiconId(root))));
        rows.end_state(false);
        let mut base = 1 + finals.len();
        for (parts, is_final) in parts.iter().zip(finals) {
            for part in parts {
                rows.push(jump_to(StateId::new(base)));
                base += part.network.state_count();
            }
            rows.end_state(is_final);
        }
        parts
            .into_iter()
            .flatten()
            .for_each(|part| part.append_to(&mut rows, &jumps));
        let linked = rows.finish(sigma).into_minimal();
        if marks.is_empty() {
            return linked.into();
        }
        marks.decode(&linked).minimize().into()
    }
}

impl Lexicon {
    fn into_parts(self) -> Vec<Part> {
        let words = (!self.words.is_empty()).then(|| Part {
            network: self.words.finish(),
            exit: None,
        });
        let regexes = self.regexes.into_iter().map(|(network, exit)| Part {
            network: network.require_unweighted(),
            exit: Some(exit),
        });
        words.into_iter().chain(regexes).collect()
    }
}

/// The words of a lexicon, or one of its regular expressions with the number of its exit.
struct Part {
    network: Network,
    exit: Option<usize>,
}

impl Part {
    /// `jumps` has the arc that stands for each exit.
    fn append_to(&self, rows: &mut Rows, jumps: &[Transition]) {
        let base = rows.state_count();
        for state in self.network.states() {
            if self.network.is_final(state) {
                rows.extend(self.exit.map(|exit| jumps[exit]));
            }
            rows.extend(self.network.arcs(state).iter().map(|arc| {
                match arc.upper.marker_number().and_then(|exit| jumps.get(exit)) {
                    Some(&jump) => jump,
                    None => arc.to(StateId::new(base + arc.target.index())),
                }
            }));
            rows.end_state(false);
        }
    }
}

fn entrance(lexicon: LexiconId) -> StateId {
    StateId::new(1 + lexicon.0)
}

fn jump_to(target: StateId) -> Transition {
    Transition::new(Symbol::EPSILON, Symbol::EPSILON, target)
}
