//! Derivations as data.

use crate::automaton::weighted::Weight;

/// What a step did to a form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// It gave another form.
    Changed,
    /// A `rule` or `search` matched, but wrote what was there already.
    Vacuous,
    /// It left the form alone.
    Unchanged,
}

/// One step of a derivation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    /// The name of the step, or else its text.
    pub label: String,
    /// The stratum that it belongs to, if any.
    pub stratum: Option<String>,
    /// The form after it. In a [`Loss`], a list of some of the forms, or `???` if there are none.
    pub form: String,
    /// What it did.
    pub effect: Effect,
    /// What it added to the weight.
    pub weight: Weight,
}

/// One way in which a cascade relates two words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derivation {
    /// The form before the first step.
    pub upper: String,
    /// The steps, uppermost first.
    pub rows: Vec<Row>,
    /// The form after the last step.
    pub lower: String,
}

/// How far a word without results gets.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loss {
    /// The side that the word is on: `upper` or `lower`.
    pub side: &'static str,
    /// The word.
    pub word: String,
    /// The steps in the order in which the word meets them, up to the one that loses it.
    pub rows: Vec<Row>,
    /// Lines that name that step, and give the reason.
    pub explanation: String,
}

/// What became of one word. `Display` gives it as plain text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Traced {
    /// One derivation for each result.
    Derivations(Vec<Derivation>),
    /// It has no result.
    Lost(Loss),
}

impl Effect {
    /// The effect of a step that led from one form to another, and that matched if `has_matched`.
    pub(super) fn between(before: &str, after: &str, has_matched: impl FnOnce() -> bool) -> Effect {
        if before != after {
            Effect::Changed
        } else if has_matched() {
            Effect::Vacuous
        } else {
            Effect::Unchanged
        }
    }
}
