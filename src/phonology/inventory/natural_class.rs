//! The shortest matrix that picks out some segments: a minimum hitting set, by iterative deepening.

use indexmap::IndexSet;

use super::Inventory;
use super::features::feature_of;
use crate::automaton::{Symbol, limits};
use crate::phonology::template::Template;
use crate::phonology::{Bundle, Matrix, Value};

/// The answer for a set of segments.
pub struct NaturalClass {
    /// The entries of a shortest matrix for the smallest class that holds the segments.
    pub entries: Vec<String>,
    /// The other segments of that class. The set is a natural class if there are none.
    pub intruders: Vec<Symbol>,
}

impl Inventory {
    /// The smallest natural class that holds `members`, which are declared segments.
    pub fn natural_class(&self, members: &[Symbol]) -> NaturalClass {
        let bundles = members.iter().map(|member| &self.segments[member].0);
        let shared = self.shared_entries(&bundles.collect::<Vec<_>>());
        let mut intruders = Vec::new();
        // For each segment that must be kept out, the shared entries that it lacks.
        let mut outsiders: IndexSet<Vec<usize>> = IndexSet::new();
        for (symbol, (bundle, _)) in &self.segments {
            let lacked = (0..shared.len()).filter(|&entry| !shared[entry].1.matches(bundle));
            match lacked.collect::<Vec<_>>() {
                lacked if !lacked.is_empty() => _ = outsiders.insert(lacked),
                _ if members.contains(symbol) => {}
                _ => intruders.push(*symbol),
            }
        }
        let mut outsiders: Vec<&[usize]> = outsiders.iter().map(Vec::as_slice).collect();
        outsiders.sort_by_key(|lacked| lacked.len());
        let mut chosen = (0..=shared.len())
            .find_map(|size| hitting_set(&outsiders, size))
            .unwrap_or_default();
        chosen.sort_unstable();
        NaturalClass {
            entries: (chosen.iter().map(|&entry| shared[entry].0.clone())).collect(),
            intruders,
        }
    }

    /// What a matrix can say of all the bundles. Values come before their absence, to be preferred.
    fn shared_entries(&self, bundles: &[&Bundle]) -> Vec<(String, Matrix)> {
        let positions = self.features().clone();
        let mut entries: IndexSet<(Value, &str)> = IndexSet::new();
        for name in &positions {
            entries.insert((Value::Plus, name));
            entries.extend((!name.contains('=')).then_some((Value::Minus, name.as_str())));
        }
        entries.extend((positions.iter()).map(|name| (Value::Unset, feature_of(name))));
        entries.extend(positions.iter().map(|name| (Value::Minus, name.as_str())));
        let shared = entries.into_iter().filter_map(|(value, name)| {
            let mut template = Template::default();
            template.add_value(self, name, value).ok()?;
            let matrix = template.fixed();
            let is_plain = value == Value::Plus && name.contains('=');
            let sign = if is_plain { "" } else { value.sign() };
            (bundles.iter().all(|bundle| matrix.matches(bundle)))
                .then(|| (format!("{sign}{name}"), matrix))
        });
        shared.collect()
    }
}

/// At most `size` numbers, of which each of `sets` has one. The smallest set comes first.
fn hitting_set(sets: &[&[usize]], size: usize) -> Option<Vec<usize>> {
    limits::checkpoint();
    let Some(first) = sets.first() else {
        return Some(Vec::new());
    };
    let smaller = size.checked_sub(1)?;
    first.iter().find_map(|number| {
        let missed = sets.iter().copied().filter(|set| !set.contains(number));
        let mut chosen = hitting_set(&missed.collect::<Vec<_>>(), smaller)?;
        chosen.push(*number);
        Some(chosen)
    })
}
