//! Features as the learner sees them: each has numbered values.

/// [`UNSET`], or one of a feature's values from 1 up.
pub type Value = usize;

pub const UNSET: Value = 0;
pub const PLUS: Value = 1;
pub const MINUS: Value = 2;

/// A feature, by its number, and a value of it.
pub type FeatureValue = (usize, Value);

pub struct Feature {
    pub name: String,
    /// The names of its values, as in `place=labial`. None if they are `+` and `-`.
    pub values: Vec<String>,
}

impl Feature {
    pub fn is_binary(&self) -> bool {
        self.values.is_empty()
    }

    /// Its values, with [`UNSET`] last.
    pub fn all_values(&self) -> impl Iterator<Item = Value> + use<> {
        let last = if self.is_binary() {
            MINUS
        } else {
            self.values.len()
        };
        (1..=last).chain([UNSET])
    }

    /// The other one of `+` and `-`.
    pub fn opposite(&self, value: Value) -> Option<Value> {
        (self.is_binary() && value != UNSET).then(|| PLUS + MINUS - value)
    }

    /// A value as a matrix writes it.
    pub fn spell(&self, value: Value) -> String {
        match self.is_binary() || value == UNSET {
            true => format!("{}{}", ["0", "+", "-"][value], self.name),
            false => format!("{}={}", self.name, self.values[value - 1]),
        }
    }
}
