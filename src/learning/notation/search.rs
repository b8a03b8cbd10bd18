//! Writes a rule as a `search`, where one means the same.

use super::Writer;
use crate::learning::change::{Change, Mapping};
use crate::learning::class::{Base, Class};
use crate::learning::feature::UNSET;
use crate::learning::rule::Rule;
use crate::phonology::rule::Mode;

impl Writer<'_> {
    /// The clauses of a `search`, if the rule changes a segment by the nearest one on a tier.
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
        let (tier, trigger) = (context.tier.as_deref()?, self.on_tier(context, 0));
        let initiator = match rule.change() {
            Change::Replace { from, .. } => &Class::list([from[0]], self.alphabet),
            _ => rule.target.first()?,
        };
        ([initiator, tier, &trigger]
            .into_iter()
            .all(|class| self.is_clause(class)))
        .then_some(())?;
        let out = self.out(rule.change(), &trigger)?;
        let [inr, trm] = [initiator, tier].map(|class| self.clause(class));
        let cnd = match (self.matrix_of(tier), self.matrix_of(&trigger)) {
            _ if trigger.members == tier.members => String::new(),
            (Some(known), Some(mut values)) => {
                values.retain(|value| !known.contains(value));
                format!(" cnd [{}]", self.values(values))
            }
            _ => format!(" cnd {}", self.clause(&trigger)),
        };
        Some(format!("inr {inr} trm {trm} dir {side} out {out}{cnd}"))
    }

    /// Whether a class is a union of matrices and segments.
    fn is_clause(&self, class: &Class) -> bool {
        let is_segment = |sound| self.alphabet.values(sound).is_some();
        matches!(
            class.base,
            Base::Nothing | Base::Matrix(_) | Base::Specified(_)
        ) && class.removed.is_empty()
            && !class.members.is_clear()
            && class.sounds().all(is_segment)
    }

    fn clause(&self, class: &Class) -> String {
        let matrices = match class.base {
            Base::Specified(lacking) => {
                let (feature, _) = self.alphabet.natural_classes[lacking].value;
                let values = self.alphabet.features[feature].all_values();
                let given = values.filter(|&value| value != UNSET);
                given.map(|value| vec![(feature, value)]).collect()
            }
            _ => Vec::from_iter(self.base_values(class)),
        };
        let matrices = (matrices.into_iter()).map(|values| format!("[{}]", self.values(values)));
        let segments = class.added.iter().map(|&sound| self.sound(sound));
        Vec::from_iter(matrices.chain(segments)).join(" | ")
    }

    /// What a change makes of the initiator.
    fn out(&self, change: &Change, trigger: &Class) -> Option<String> {
        // `unify` can neither take a value away nor replace one of many.
        let is_binary = |&feature: &usize| self.alphabet.features[feature].is_binary();
        let given = match change {
            Change::Replace { to, .. } | Change::Neutralize(to) => {
                let is_segment = to.len() == 1 && self.alphabet.values(to[0]).is_some();
                return is_segment.then(|| self.string(to));
            }
            Change::Map(Mapping::Features(values))
                if (values.iter())
                    .all(|(feature, value)| *value != UNSET && is_binary(feature)) =>
            {
                format!("{{{}}}", self.values(values.iter().copied()))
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
                format!("project(TRM, {})", Vec::from_iter(names).join(" "))
            }
            _ => return None,
        };
        Some(format!("unify({given}, INR)"))
    }
}
