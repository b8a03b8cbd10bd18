//! A table indexed by label.

use rustc_hash::FxHashMap;

use super::{Symbol, Transition};

/// A value for each label, found without hashing if the label has one symbol on both sides.
#[derive(Debug, Default)]
pub struct LabelMap<T> {
    copies: Vec<T>,
    others: FxHashMap<(Symbol, Symbol), T>,
}

impl<T: Copy + Default> LabelMap<T> {
    /// The value for the label of an arc; the default if it was never set.
    #[inline]
    pub fn get(&self, arc: &Transition) -> T {
        let value = if arc.upper == arc.lower {
            self.copies.get(arc.upper.index())
        } else {
            self.others.get(&(arc.upper, arc.lower))
        };
        value.copied().unwrap_or_default()
    }

    /// The same, to be changed.
    #[inline]
    pub fn entry(&mut self, arc: &Transition) -> &mut T {
        if arc.upper != arc.lower {
            return self.others.entry((arc.upper, arc.lower)).or_default();
        }
        if arc.upper.index() >= self.copies.len() {
            self.copies.resize(arc.upper.index() + 1, T::default());
        }
        &mut self.copies[arc.upper.index()]
    }

    /// The labels that were set, among others with the default value, in no order.
    pub fn iter(&self) -> impl Iterator<Item = ((Symbol, Symbol), T)> {
        let copy = |index| (Symbol::from_index(index), Symbol::from_index(index));
        let copies = (0..).map(copy).zip(self.copies.iter().copied());
        copies.chain(self.others.iter().map(|(&label, &value)| (label, value)))
    }
}
