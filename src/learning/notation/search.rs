//! Writes a rule as a `search`, where one means the same.

use super::Writer;
use crate::learning::change::{Change, Mapping};
use crate::learning::class::{Base, Class};
use crate::learning::feature::{FeatureValue, UNSET};
use crate::learning::rule::Rule;
use crate::phonology::rule::Mode;

impl Writer<'_> {
    /// The clauses of a `search`, if the rule changes features by the nearest segment on a tier.
    pub(super) fn search(&self, rule: &Rule) -> Option<String> {
        let (side, context) = match &rule.contexts {
            [context, other] if other.terms.is_empty() => ("left", context),
            [other, context] if other.terms.is_empty() => ("right", context),
            _ => return None,
        };
        if rule.mode != Mode::Simultaneous || context.terms.len() != 1 || rule.operation.width != 1
        {
            return None;
        }
        let terminator = self.exact_matrix(context.tier.as_ref()?)?;
        let trigger = self.on_tier(context, 0);
        let mut condition = self.exact_matrix(&trigger)?;
        condition.retain(|value| !terminator.contains(value));
        let initiator = match rule.change() {
            Change::Replace { from, .. } => {
                self.exact_matrix(&Class::list([from[0]], self.alphabet))
            }
            _ => self.exact_matrix(rule.target.first()?),
        }?;
        let given = self.given(rule.change(), &trigger)?;
        let (initiator, terminator) = (self.values(initiator), self.values(terminator));
        let mut clauses =
            format!("inr [{initiator}] trm [{terminator}] dir {side} out unify({given}, INR)");
        if !condition.is_empty() {
            clauses += &format!(" cnd [{}]", self.values(condition));
        }
        Some(clauses)
    }

    /// The bundle that a change lays over its target.
    fn given(&self, change: &Change, trigger: &Class) -> Option<String> {
        // `unify` can neither take a value away nor replace one of many.
        let is_binary = |&feature: &usize| self.alphabet.features[feature].is_binary();
        let bundle = |values: &[FeatureValue]| {
            let is_fit = values
                .iter()
                .all(|(feature, value)| *value != UNSET && is_binary(feature));
            is_fit.then(|| format!("{{{}}}", self.values(values.iter().copied())))
        };
        match change {
            Change::Map(Mapping::Features(values)) => bundle(values),
            Change::Replace { from, to } if to.len() == 1 => {
                let values = self.alphabet.difference(from[0], to[0])?;
                ((self.alphabet.alter)(from[0], &values) == to[0]).then(|| bundle(&values))?
            }
            Change::Agree {
                features,
                opposite: false,
                ..
            } if features.iter().all(is_binary) => {
                // A search would pass on some of the values from a segment that lacks the others.
                let is_full = |sound| self.has_values(sound, features);
                (features.len() == 1 || trigger.sounds().all(is_full)).then_some(())?;
                self.count(features.len());
                let names = features
                    .iter()
                    .map(|&f| self.alphabet.features[f].name.as_str());
                Some(format!("project(TRM, {})", Vec::from_iter(names).join(" ")))
            }
            _ => None,
        }
    }

    /// A matrix for just the members of a class. One that was learned as a list has one only if
    /// all the declared segments are in the alphabet, for otherwise the matrix could have more.
    fn exact_matrix(&self, class: &Class) -> Option<Vec<FeatureValue>> {
        self.matrix_of(class).or_else(|| {
            let natural = &self.alphabet.natural_classes;
            let has_all = |&number: &usize| class.members.is_subset(&natural[number].members);
            let mut shared: Vec<usize> = (0..natural.len()).filter(has_all).collect();
            let matrix =
                |classes: &[usize]| Class::plain(Base::Matrix(classes.to_vec()), self.alphabet);
            let is_exact = |classes: &[usize]| matrix(classes).members == class.members;
            (self.has_few_segments && is_exact(&shared)).then_some(())?;
            // The largest classes say least, so they are the first to be dropped.
            shared.sort_by_key(|&number| natural[number].members.count_ones(..));
            for place in (0..shared.len()).rev() {
                let dropped = shared.remove(place);
                if !is_exact(&shared) {
                    shared.insert(place, dropped);
                }
            }
            shared.sort_by_key(|&number| natural[number].value);
            self.matrix_of(&matrix(&shared))
        })
    }
}
