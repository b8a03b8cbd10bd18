//! The names of features.
//!
//! A bundle has only two-valued positions. A feature with named values takes one position for each,
//! called `place=labial`, which is `+` in the segments that have that value and unset in the others.

use std::sync::{PoisonError, RwLockReadGuard};

use indexmap::IndexSet;

use super::Inventory;
use crate::phonology::{Bundle, Value};

/// The feature that a position belongs to: `place` for `place=labial`.
pub fn feature_of(position: &str) -> &str {
    position.split_once('=').map_or(position, |(name, _)| name)
}

impl Inventory {
    /// The names of the positions of a bundle, in order of declaration: `voice`, `place=labial`.
    pub fn features(&self) -> RwLockReadGuard<'_, IndexSet<String>> {
        self.features.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// The number of a position, which is declared if it is new.
    pub fn declare_feature(&mut self, name: &str) -> usize {
        let mut features = self
            .features
            .write()
            .unwrap_or_else(PoisonError::into_inner);
        features.insert_full(name.to_owned()).0
    }

    /// Gives a name to several positions.
    pub fn declare_group(&mut self, name: &str, positions: Vec<usize>) {
        self.groups.insert(name.to_owned(), positions);
    }

    /// The names of the groups.
    pub fn group_names(&self) -> impl Iterator<Item = &String> {
        self.groups.keys()
    }

    /// Whether `name` was declared by [`Inventory::declare_group`].
    pub fn is_group(&self, name: &str) -> bool {
        self.groups.contains_key(name)
    }

    /// The positions of a feature or a group; none if there is no such name.
    pub fn positions(&self, name: &str) -> Vec<usize> {
        if let Some(positions) = self.groups.get(name) {
            return positions.clone();
        }
        let features = self.features();
        (0..features.len())
            .filter(|&position| feature_of(&features[position]) == name)
            .collect()
    }

    /// What [`Inventory::positions`] are called.
    pub fn position_names(&self, name: &str) -> Vec<String> {
        let positions = self.positions(name).into_iter();
        positions.map(|at| self.features()[at].clone()).collect()
    }

    /// Each feature once, without its values.
    pub fn feature_names(&self) -> IndexSet<String> {
        let features = self.features();
        let names = features.iter().map(|position| feature_of(position));
        names.map(str::to_owned).collect()
    }

    /// The positions of each feature that has several.
    pub fn many_valued(&self) -> Vec<Vec<usize>> {
        let names = self.feature_names();
        let positions = names.iter().map(|name| self.positions(name));
        positions.filter(|positions| positions.len() > 1).collect()
    }

    /// The values of a bundle as a matrix writes them, as in `+voice place=labial`.
    pub fn spell_values(&self, bundle: &Bundle) -> String {
        let mut text = String::new();
        for (position, name) in self.features().iter().enumerate() {
            let value = bundle.value(position);
            if value != Value::Unset {
                let is_signed = value == Value::Minus || !name.contains('=');
                let sign = if is_signed { value.sign() } else { "" };
                text.extend([if text.is_empty() { "" } else { " " }, sign, name]);
            }
        }
        text
    }

    /// The entries of a matrix that would change `old` into `new`.
    pub fn spell_differences(&self, old: &Bundle, new: &Bundle) -> String {
        let features = self.features();
        let changed = (0..features.len()).filter(|&at| old.value(at) != new.value(at));
        let entries = changed.filter_map(|at| match (new.value(at), features[at].contains('=')) {
            (Value::Plus, true) => Some(features[at].clone()),
            (_, true) => None,
            (value, false) => Some(format!("{}{}", value.sign(), features[at])),
        });
        entries.collect::<Vec<_>>().join(" ")
    }

    /// The inverse of [`Inventory::spell_values`].
    pub(super) fn read_values(&self, text: &str) -> Option<Bundle> {
        let features = self.features();
        let values = text.split_whitespace().map(|item| {
            let (value, name) = match item.strip_prefix('-') {
                Some(name) => (Value::Minus, name),
                None => (Value::Plus, item.strip_prefix('+').unwrap_or(item)),
            };
            Some((features.get_index_of(name)?, value))
        });
        values.collect()
    }
}
