//! Translates between the declared segments and the learner's numbered sounds and features.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::alphabet::{FIRST, Letter, Sound, UNNAMED, UNSEEN, Word};
use super::feature::{Feature, FeatureValue, MINUS, PLUS, UNSET, Value};
use crate::automaton::Symbol;
use crate::phonology::{self, Bundle, Inventory, Matrix};
use crate::subregular::Sample;

/// Up to so many segments are taken for those of one language, so that the rules must provide for
/// all of them. More are a general table, of which only those in the sample matter.
const LARGEST_INVENTORY: usize = 200;

pub struct Declarations<'a> {
    inventory: &'a Inventory,
    /// In the order of their names, which does not depend on what the session has seen.
    symbols: IndexSet<Symbol, FxBuildHasher>,
    /// For each feature, its positions in a bundle, with the name of each value if it has many.
    features: IndexMap<String, Vec<(usize, Option<String>)>>,
    pub has_few_segments: bool,
}

impl<'a> Declarations<'a> {
    pub fn new(sample: &Sample, inventory: &'a Inventory) -> Declarations<'a> {
        let words = (0..sample.count()).flat_map(|row| [sample.input(row), sample.output(row)]);
        let mut symbols: IndexSet<Symbol, FxBuildHasher> = words.flatten().copied().collect();
        let has_few_segments = inventory.segments().count() <= LARGEST_INVENTORY;
        symbols.extend(inventory.segments().filter(|_| has_few_segments));
        symbols.sort_by_cached_key(|&symbol| inventory.symbols().name(symbol));
        let mut features: IndexMap<String, Vec<_>> = IndexMap::new();
        for (position, name) in inventory.features().iter().enumerate() {
            let (name, value) = match name.split_once('=') {
                Some((name, value)) => (name, Some(value.to_owned())),
                None => (name.as_str(), None),
            };
            features
                .entry(name.to_owned())
                .or_default()
                .push((position, value));
        }
        // A table may head a column with what no matrix can spell.
        let is_in_name = |letter: char| letter.is_alphanumeric() || "_-.'".contains(letter);
        features.retain(|name, _| {
            name.starts_with(char::is_alphanumeric) && name.chars().all(is_in_name)
        });
        Declarations {
            inventory,
            symbols,
            features,
            has_few_segments,
        }
    }

    fn sound(&self, symbol: Symbol) -> Sound {
        let place = self.symbols.get_index_of(&symbol);
        place.map_or(UNSEEN, |place| FIRST + place as Sound)
    }

    pub fn word(&self, symbols: &[Symbol]) -> Word {
        symbols.iter().map(|&symbol| self.sound(symbol)).collect()
    }

    pub fn features(&self) -> Vec<Feature> {
        let feature = |(name, positions): (&String, &Vec<(usize, Option<String>)>)| Feature {
            name: name.clone(),
            values: positions
                .iter()
                .filter_map(|(_, value)| value.clone())
                .collect(),
        };
        self.features.iter().map(feature).collect()
    }

    pub fn letters(&self) -> Vec<Letter> {
        let letter = |&symbol: &Symbol| Letter {
            name: self.inventory.symbols().name(symbol).to_string(),
            values: (self.inventory.bundle(&phonology::Sound::Named(symbol)))
                .map(|b| self.values(b)),
            is_boundary: self.inventory.boundaries().contains(&symbol),
        };
        self.symbols.iter().map(letter).collect()
    }

    fn values(&self, bundle: &Bundle) -> Vec<Value> {
        let value = |positions: &Vec<(usize, Option<String>)>| {
            let values = positions
                .iter()
                .map(|&(position, _)| bundle.value(position));
            let mut given = (PLUS..)
                .zip(values)
                .filter_map(|(number, value)| match value {
                    phonology::Value::Plus => Some(number),
                    phonology::Value::Minus => positions[0].1.is_none().then_some(MINUS),
                    phonology::Value::Unset => None,
                });
            given.next().unwrap_or(UNSET)
        };
        self.features.values().map(value).collect()
    }

    /// What a rule that imposes these values makes of a sound.
    pub fn alter(&self, sound: Sound, values: &[FeatureValue]) -> Sound {
        let entries = values.iter().flat_map(|&(feature, value)| {
            let positions = (PLUS..).zip(&self.features[feature]);
            positions.map(move |(number, (position, name))| match value {
                MINUS if name.is_none() => (*position, phonology::Value::Minus),
                _ if value == number => (*position, phonology::Value::Plus),
                _ => (*position, phonology::Value::Unset),
            })
        });
        let old = phonology::Sound::Named(self.symbols[(sound - FIRST) as usize]);
        match self.inventory.impose(&old, &entries.collect::<Matrix>()) {
            phonology::Sound::Named(symbol) => self.sound(symbol),
            phonology::Sound::Unnamed(_) => UNNAMED,
        }
    }
}
