//! Algorithm 2, compressed as in §6.2 and restricted to the sounds that can occur.
//!
//! A state is "no licenser", or the projection of a licenser on the features that OUT reads from
//! it. The machine scans against the direction of the search, so a rightward one is reversed.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Direction, Search};
use crate::automaton::{Network, Rows, StateId, Symbol, Transition, limits};
use crate::phonology::process::{Alphabet, label};
use crate::phonology::{Bundle, Sound, Value};

/// A rule's own results are added to what it reads only while it stays this small, or within
/// [`CLOSURE_GROWTH`] times its first size: under `INR \ TRM`, results of results are exponentially many.
const CLOSURE_ARCS: usize = 1 << 17;
const CLOSURE_GROWTH: usize = 4;

type Licensers = IndexSet<Bundle, FxBuildHasher>;

impl Search {
    /// The features of the terminator on which OUT depends, each with a value.
    fn read_from_terminator(&self) -> Bundle {
        let table = self.value_table();
        let matters = |&feature: &usize| {
            let varies = |row: &[Bundle; 3]| {
                row.iter()
                    .any(|new| new.value(feature) != row[0].value(feature))
            };
            table.iter().any(varies)
        };
        let features = (0..self.inventory.features().len()).filter(matters);
        let read: Bundle = features.map(|feature| (feature, Value::Plus)).collect();
        let many_valued = self.many_valued.iter();
        let partly_read =
            many_valued.filter(|positions| read.project(positions) != Bundle::default());
        partly_read.fold(read.clone(), |read, positions| read.unify(positions))
    }

    /// The distinct licensers, and for each sound the state that it leads to, if it is a terminator.
    fn states<'a>(
        &self,
        sounds: impl IntoIterator<Item = &'a Sound>,
    ) -> (Licensers, Vec<Option<usize>>) {
        let read = self.read_from_terminator();
        let mut licensers = Licensers::default();
        let mut state_after = |terminator: &Bundle| match self.condition.matches(terminator) {
            true => 1 + licensers.insert_full(terminator.project(&read)).0,
            false => 0,
        };
        let targets = (sounds.into_iter())
            .map(|sound| self.terminator(sound).map(&mut state_after))
            .collect();
        (licensers, targets)
    }

    /// An upper bound on the arcs of the machine over the declared segments.
    pub fn declared_size(&self) -> usize {
        let alphabet: Alphabet = self.inventory.declared().map(Sound::Named).collect();
        self.size(&alphabet)
    }

    fn size(&self, alphabet: &Alphabet) -> usize {
        (1 + self.states(alphabet).0.len()) * alphabet.len()
    }

    /// Adds the sounds that the rule makes of those in `alphabet`.
    pub(in crate::phonology) fn add_results(&self, alphabet: &mut Alphabet) {
        let known = alphabet.len();
        for licenser in self.states(&*alphabet).0 {
            limits::checkpoint();
            for index in 0..known {
                alphabet.insert(self.change(&alphabet[index], &licenser));
            }
        }
    }

    /// Adds the rule's results to `alphabet`, then their results, and so on.
    pub(in crate::phonology) fn close(&self, alphabet: &mut Alphabet) {
        let budget = CLOSURE_ARCS.max(CLOSURE_GROWTH * self.size(alphabet));
        loop {
            let known = alphabet.len();
            self.add_results(alphabet);
            if self.size(alphabet) > budget {
                alphabet.truncate(known);
            }
            if alphabet.len() == known {
                return;
            }
        }
    }

    pub(in crate::phonology) fn compile(&self, alphabet: &Alphabet) -> Network {
        let (licensers, targets) = self.states(alphabet);
        let symbols: Vec<Symbol> = alphabet
            .iter()
            .map(|sound| self.inventory.symbol(sound))
            .collect();
        let symbol = |sound: &Sound| match alphabet.get_index_of(sound) {
            Some(index) => symbols[index],
            None => self.inventory.symbol(sound),
        };
        let state_count = 1 + licensers.len();
        limits::reserve(state_count * alphabet.len() * size_of::<Transition>());
        let mut rows = Rows::with_capacity(state_count, state_count * alphabet.len());
        for (state, licenser) in [None]
            .into_iter()
            .chain(licensers.iter().map(Some))
            .enumerate()
        {
            limits::checkpoint();
            for ((sound, &read), target) in alphabet.iter().zip(&symbols).zip(&targets) {
                let written =
                    licenser.map_or(read, |licenser| symbol(&self.change(sound, licenser)));
                let (upper, lower) = label(read, written);
                rows.push(Transition::new(
                    upper,
                    lower,
                    StateId::new(target.unwrap_or(state)),
                ));
            }
            rows.end_state(true);
        }
        let machine = rows.finish([]).into_minimal();
        match self.direction {
            Direction::Left => machine,
            Direction::Right => machine.reverse(),
        }
    }
}
