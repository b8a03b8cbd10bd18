//! The compressed transducer of §6.2, whose symbols are all the bundles of the visible features.

use super::Search;
use crate::automaton::{Network, Rows, StateId, Symbol, Transition, limits};
use crate::phonology::{Bundle, Matrix, Sound, Value};

/// The size of the compressed transducer.
#[derive(Debug, PartialEq, Eq)]
pub struct Report {
    /// The visible features, each with how many values it has. No value counts as one.
    pub visible: Vec<(String, usize)>,
    /// For each of them, how many of its values a licenser can have.
    pub licensing: Vec<usize>,
}

/// A visible feature, and the bundles of it alone.
type Visible = (String, Vec<Bundle>);

impl Search {
    /// The features that the rule mentions, reads or writes.
    fn visible(&self) -> Vec<Visible> {
        let table = self.value_table();
        let is_visible = |&position: &usize| {
            let classes = [&self.initiators, &self.terminators, &self.condition];
            let mut rows = table.iter().zip(Value::ALL);
            classes.iter().any(|class| class.mentions(position))
                || self.output.mentions(position)
                || rows.any(|(row, old)| row.iter().any(|new| new.value(position) != old))
        };
        let mut visible = Vec::new();
        for name in self.inventory.feature_names() {
            let positions = self.inventory.positions(&name);
            if positions.iter().any(is_visible) {
                let binary = self.inventory.features().get_index_of(&name);
                let plus = positions.iter().map(|&position| (position, Value::Plus));
                let values = plus.chain(binary.map(|position| (position, Value::Minus)));
                let bundles = values.map(|value| Bundle::from_iter([value]));
                visible.push((name, bundles.chain([Bundle::default()]).collect()));
            }
        }
        visible
    }

    /// The compressed transducer, counted without being built.
    pub fn report(&self) -> Report {
        let visible = self.visible();
        let licensing = |(name, values): &Visible| {
            let positions = self.inventory.positions(name);
            let allows = |class: &Matrix, bundle: &Bundle| {
                (positions.iter()).all(|&at| class.allows(at, bundle.value(at)))
            };
            let licenses = |bundle: &&Bundle| {
                allows(&self.terminators, bundle) && allows(&self.condition, bundle)
            };
            values.iter().filter(licenses).count()
        };
        Report {
            licensing: visible.iter().map(licensing).collect(),
            visible: (visible.into_iter())
                .map(|(name, values)| (name, values.len()))
                .collect(),
        }
    }

    /// The compressed transducer, as Algorithm 2 builds it: it is not minimized, and it reads
    /// against the direction of the search. State 0 has no licenser.
    pub fn compressed(&self) -> Network {
        let mut classes = vec![Bundle::default()];
        for (_, values) in self.visible() {
            limits::reserve(
                classes
                    .len()
                    .saturating_mul(values.len() * size_of::<Bundle>()),
            );
            let extended = |class: &Bundle| {
                values
                    .iter()
                    .map(|value| class.unify(value))
                    .collect::<Vec<_>>()
            };
            classes = classes.iter().flat_map(extended).collect();
        }
        let symbol = |bundle: Bundle| self.inventory.symbol(&Sound::Unnamed(bundle.into()));
        let mut licensers = vec![None];
        // For each class its symbol, and the state that it leads to if it is a terminator.
        let mut readings: Vec<(Symbol, Option<usize>)> = Vec::new();
        for class in &classes {
            limits::checkpoint();
            let target = self.terminators.matches(class).then(|| {
                let licenses = self.condition.matches(class);
                licensers.extend(licenses.then_some(Some(class)));
                if licenses { licensers.len() - 1 } else { 0 }
            });
            readings.push((symbol(class.clone()), target));
        }
        let arc_count = licensers.len().saturating_mul(classes.len());
        limits::reserve(arc_count.saturating_mul(size_of::<Transition>()));
        let mut rows = Rows::with_capacity(licensers.len(), arc_count);
        for (state, licenser) in licensers.iter().enumerate() {
            limits::checkpoint();
            for (class, &(read, target)) in classes.iter().zip(&readings) {
                let written = match licenser {
                    Some(licenser) if self.initiators.matches(class) => symbol(
                        self.output
                            .evaluate(&[class], &[licenser], &self.many_valued),
                    ),
                    _ => read,
                };
                rows.push(Transition::new(
                    read,
                    written,
                    StateId::new(target.unwrap_or(state)),
                ));
            }
            rows.end_state(true);
        }
        rows.finish([])
    }
}
