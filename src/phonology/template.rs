//! A matrix as it is written: values by name, and variables (Kaplan & Kay §5.6).

use super::{Bundle, Inventory, Matrix, Value};

/// What a variable stands for in one application.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Binding {
    /// `+` if true, and otherwise `-`.
    Sign(bool),
    /// The values of a group, or of a feature with named values.
    Values(Bundle),
}

/// By number, the variables of a subrule that are bound.
pub type Assignment = Vec<Option<Binding>>;

/// Why an entry cannot be part of a matrix.
#[derive(Debug, PartialEq, Eq)]
pub enum EntryError {
    /// No feature, group or value has the name.
    Undeclared,
    /// A group, or a feature with named values, was given `+` or `-`.
    NotBinary,
}

/// One occurrence of a variable.
#[derive(Clone, Debug)]
pub struct Occurrence {
    /// The number of the variable.
    pub variable: usize,
    /// `-α`: the opposite sign, or any other values.
    pub is_negated: bool,
    /// What it stands before.
    pub scope: Scope,
}

/// The positions of a bundle that a variable covers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Scope {
    /// A feature that must be `+` or `-`.
    Binary(usize),
    /// A feature that must have one of its named values.
    ManyValued(Vec<usize>),
    /// Features that may have any values, or none.
    Group(Vec<usize>),
}

/// A matrix that may hold variables.
#[derive(Clone, Debug, Default)]
pub struct Template {
    values: Vec<(usize, Value)>,
    occurrences: Vec<Occurrence>,
}

impl Scope {
    /// What a variable before `name` covers.
    pub fn of(inventory: &Inventory, name: &str) -> Result<Scope, EntryError> {
        let positions = inventory.positions(name);
        match inventory.features().get_index_of(name) {
            _ if positions.is_empty() => Err(EntryError::Undeclared),
            _ if inventory.is_group(name) => Ok(Scope::Group(positions)),
            Some(position) => Ok(Scope::Binary(position)),
            None => Ok(Scope::ManyValued(positions)),
        }
    }

    fn positions(&self) -> &[usize] {
        match self {
            Scope::Binary(position) => std::slice::from_ref(position),
            Scope::ManyValued(positions) | Scope::Group(positions) => positions,
        }
    }
}

impl Occurrence {
    /// The binding under which a bundle has this occurrence, or for a negated group lacks it.
    fn read(&self, bundle: &Bundle) -> Option<Binding> {
        if let Scope::Binary(position) = self.scope {
            let value = Some(bundle.value(position)).filter(|&value| value != Value::Unset)?;
            return Some(Binding::Sign((value == Value::Plus) != self.is_negated));
        }
        let positions = self.scope.positions().iter();
        let values: Bundle = positions.map(|&at| (at, bundle.value(at))).collect();
        let is_allowed = matches!(self.scope, Scope::Group(_)) || values != Bundle::default();
        is_allowed.then_some(Binding::Values(values))
    }

    /// Whether a segment that matches decides what the variable stands for.
    pub fn binds(&self) -> bool {
        !self.is_negated || matches!(self.scope, Scope::Binary(_))
    }
}

impl Template {
    /// Adds `+name`, `-name` or `0name`, where `name` may be `place=labial`.
    pub fn add_value(
        &mut self,
        inventory: &Inventory,
        name: &str,
        value: Value,
    ) -> Result<(), EntryError> {
        let own = inventory.features().get_index_of(name);
        let feature = name.split_once('=').map(|(feature, _)| feature);
        let all = inventory.positions(feature.unwrap_or(name));
        match own {
            None if feature.is_some() || all.is_empty() => return Err(EntryError::Undeclared),
            None if value != Value::Unset => return Err(EntryError::NotBinary),
            Some(own) if feature.is_some() && value != Value::Plus => {
                self.values.push((own, Value::Unset));
                return Ok(());
            }
            _ => {}
        }
        let given = |at: usize| (at, if Some(at) == own { value } else { Value::Unset });
        self.values.extend(all.into_iter().map(given));
        Ok(())
    }

    /// Adds `αname` or `-αname`.
    pub fn add_variable(
        &mut self,
        inventory: &Inventory,
        name: &str,
        variable: usize,
        is_negated: bool,
    ) -> Result<(), EntryError> {
        let scope = Scope::of(inventory, name)?;
        if let Scope::Binary(own) = scope {
            let others = inventory
                .positions(name)
                .into_iter()
                .filter(|&at| at != own);
            self.values.extend(others.map(|at| (at, Value::Unset)));
        }
        self.occurrences.push(Occurrence {
            variable,
            is_negated,
            scope,
        });
        Ok(())
    }

    /// Its variables.
    pub fn occurrences(&self) -> &[Occurrence] {
        &self.occurrences
    }

    /// What it says beside its variables.
    pub fn fixed(&self) -> Matrix {
        self.values.iter().copied().collect()
    }

    /// Whether a bundle matches under some assignment.
    pub fn can_match(&self, bundle: &Bundle) -> bool {
        let variables = self.occurrences.iter().map(|each| each.variable + 1);
        let mut values = self.values.iter();
        values.all(|&(position, value)| bundle.value(position) == value)
            && self
                .bindings(bundle, variables.max().unwrap_or(0))
                .is_some()
    }

    /// The bindings under which a member of [`Template::fixed`] can match.
    pub(super) fn bindings(&self, bundle: &Bundle, variable_count: usize) -> Option<Assignment> {
        let mut assignment = vec![None; variable_count];
        for occurrence in self.occurrences.iter().filter(|each| each.binds()) {
            let binding = occurrence.read(bundle)?;
            let bound = assignment[occurrence.variable].get_or_insert_with(|| binding.clone());
            if *bound != binding {
                return None;
            }
        }
        Some(assignment)
    }

    /// Whether a bundle has the values of those variables that are bound.
    pub(super) fn agrees(&self, bundle: &Bundle, assignment: &Assignment) -> bool {
        self.occurrences.iter().all(|occurrence| {
            let bound = assignment[occurrence.variable].as_ref();
            occurrence.read(bundle).is_some_and(|read| {
                bound.is_none_or(|bound| (*bound == read) == occurrence.binds())
            })
        })
    }

    /// What it sets as a change. A value that is written out overrides that of a group.
    pub(super) fn change(&self, assignment: &Assignment) -> Matrix {
        let mut copied = Matrix::default();
        for occurrence in &self.occurrences {
            let value = |position: usize| match &assignment[occurrence.variable] {
                Some(Binding::Sign(sign)) if *sign != occurrence.is_negated => Value::Plus,
                Some(Binding::Sign(_)) => Value::Minus,
                Some(Binding::Values(values)) => values.value(position),
                None => Value::Unset,
            };
            let positions = occurrence.scope.positions().iter();
            copied = copied.imposing(&positions.map(|&at| (at, value(at))).collect());
        }
        copied.imposing(&self.fixed())
    }
}
