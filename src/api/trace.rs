//! Derivations as data.

use std::fmt;

use super::{Direction, Error, Network, Result};
use crate::syntax::Sources;
use crate::trace::{self, Effect, Subject, Traced};

/// How many results are traced when they cannot all be listed.
const TRACED_OF_ENDLESS: usize = 5;

/// A member of a cascade, and the form of a word after it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// Its name, or else its expression or its number.
    pub name: String,
    /// The form after it.
    pub form: String,
    /// Whether that differs from the form before it.
    pub is_change: bool,
    /// What it added to the weight.
    pub weight: f64,
}

/// One way from an upper string to a lower one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Derivation {
    /// The form before the first step.
    pub upper: String,
    /// The steps, uppermost first.
    pub steps: Vec<Step>,
    /// The form after the last step.
    pub lower: String,
}

/// What became of a word in a cascade. It displays as the `trace` command prints it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trace {
    /// One for each result.
    pub derivations: Vec<Derivation>,
    /// For a word without results, which step loses it and why.
    pub explanation: Option<String>,
    /// Whether there were too many results to trace them all.
    pub is_cut: bool,
    text: String,
}

impl fmt::Display for Trace {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

fn derivation(derivation: trace::Derivation) -> Derivation {
    let step = |row: trace::Row| Step {
        name: row.label,
        form: row.form,
        is_change: row.effect == Effect::Changed,
        weight: row.weight.to_f64(),
    };
    Derivation {
        upper: derivation.upper,
        steps: derivation.rows.into_iter().map(step).collect(),
        lower: derivation.lower,
    }
}

impl Network {
    /// The form of a word after each step of the cascade that this network was composed from.
    ///
    /// ```
    /// let mut engine = sandhi::Engine::new();
    /// let (apocope, devoicing) = (engine.regex("e -> 0 || _ .#.")?, engine.regex("d -> t || _ .#.")?);
    /// let grammar = apocope.named("Apocope").compose(&devoicing)?;
    /// let trace = grammar.trace("bade", sandhi::Direction::Down)?;
    /// let steps = trace.derivations[0].steps.iter().map(|step| (&*step.name, &*step.form));
    /// assert_eq!(Vec::from_iter(steps), [("Apocope", "bad"), ("d -> t || _ .#.", "bat")]);
    /// # Ok::<(), sandhi::Error>(())
    /// ```
    pub fn trace(&self, word: &str, direction: Direction) -> Result<Trace> {
        let mut answers = self.lookup(direction, None)?.apply(word)?;
        if answers.is_cut {
            answers.results.truncate(TRACED_OF_ENDLESS);
        }
        let subject = Subject {
            plan: &self.entry.plan,
            symbols: &self.context.symbols,
            sources: &Sources::default(),
            strata: &[],
            obeys_flags: true,
            shows_flags: false,
        };
        let traced = self.context.guard("the trace", || {
            trace::trace(&subject, word, &answers.results, direction).map_err(Error::plain)
        })?;
        let text = traced.to_string();
        let (derivations, explanation) = match traced {
            Traced::Derivations(all) => (all.into_iter().map(derivation).collect(), None),
            Traced::Lost(loss) => (Vec::new(), Some(loss.explanation.trim_end().to_owned())),
        };
        Ok(Trace {
            derivations,
            explanation,
            is_cut: answers.is_cut,
            text,
        })
    }
}
