//! Search & Change rules (Azadegan): each initiator looks for the nearest terminator on one side,
//! and is changed if that terminator meets the condition.

mod compile;
mod compressed;

use std::sync::{Arc, OnceLock};

use super::{Bundle, Cause, Inventory, Matrix, Miss, Sound, Value};
use crate::automaton::Symbol;

/// The side on which an initiator looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Towards the start of the word.
    Left,
    /// Towards the end of the word.
    Right,
}

/// One segment of OUT: a function of the initiator and the terminator.
#[derive(Clone, Debug)]
pub enum Output {
    /// The segment of `INR` with this index.
    Initiator(usize),
    /// The segment of `TRM` with this index.
    Terminator(usize),
    /// `{+f -g}`.
    Constant(Bundle),
    /// A symbol by its name, with its features.
    Segment(Symbol, Bundle),
    /// `A ⊔ B`.
    Unify(Box<Output>, Box<Output>),
    /// `A \ B`.
    Subtract(Box<Output>, Box<Output>),
    /// `project(A, f g)`, with the features as a bundle that gives each of them a value.
    Project(Box<Output>, Bundle),
}

impl Output {
    /// The bundle that it stands for. `many_valued` holds the positions of each feature that has
    /// several, which `unify` takes from one operand or the other as a whole.
    pub fn evaluate(
        &self,
        initiator: &[&Bundle],
        terminator: &[&Bundle],
        many_valued: &[Bundle],
    ) -> Bundle {
        let value = |output: &Output| output.evaluate(initiator, terminator, many_valued);
        match self {
            Output::Initiator(index) => initiator[*index].clone(),
            Output::Terminator(index) => terminator[*index].clone(),
            Output::Constant(bundle) | Output::Segment(_, bundle) => bundle.clone(),
            Output::Unify(first, second) => {
                let (first, mut second) = (value(first), value(second));
                for positions in many_valued {
                    if first.project(positions) != Bundle::default() {
                        second = second.subtract(&second.project(positions));
                    }
                }
                first.unify(&second)
            }
            Output::Subtract(first, second) => value(first).subtract(&value(second)),
            Output::Project(output, features) => value(output).project(features),
        }
    }

    /// The operands that have none of their own, from left to right.
    pub(super) fn leaves(&self) -> Vec<&Output> {
        match self {
            Output::Unify(first, second) | Output::Subtract(first, second) => {
                [first.leaves(), second.leaves()].concat()
            }
            Output::Project(output, _) => output.leaves(),
            _ => vec![self],
        }
    }

    fn mentions(&self, feature: usize) -> bool {
        let has_value = |bundle: &Bundle| bundle.value(feature) != Value::Unset;
        match self {
            Output::Initiator(_) | Output::Terminator(_) => false,
            Output::Constant(bundle) | Output::Segment(_, bundle) => has_value(bundle),
            Output::Unify(first, second) | Output::Subtract(first, second) => {
                first.mentions(feature) || second.mentions(feature)
            }
            Output::Project(output, features) => has_value(features) || output.mentions(feature),
        }
    }
}

/// The quintuple ⟨INR, TRM, DIR, OUT, CND⟩.
#[derive(Debug)]
pub struct Search {
    /// What was declared when the rule was defined.
    pub inventory: Arc<Inventory>,
    /// INR.
    pub initiators: Matrix,
    /// TRM.
    pub terminators: Matrix,
    /// DIR.
    pub direction: Direction,
    /// OUT.
    pub output: Output,
    /// CND.
    pub condition: Matrix,
    /// As [`Output::evaluate`] takes them.
    pub(super) many_valued: Vec<Bundle>,
    /// [`Search::declared_size`], once it has been asked for.
    pub(super) size: OnceLock<usize>,
}

/// The features that have several positions, as [`Output::evaluate`] takes them.
pub(super) fn many_valued(inventory: &Inventory) -> Vec<Bundle> {
    let as_bundle =
        |positions: Vec<usize>| positions.into_iter().map(|at| (at, Value::Plus)).collect();
    inventory.many_valued().into_iter().map(as_bundle).collect()
}

impl Search {
    /// Algorithm 1: one scan against the direction of the search, which remembers the licenser.
    pub fn apply(&self, word: &[Sound]) -> Vec<Sound> {
        let mut result = word.to_vec();
        let mut licenser: Option<&Bundle> = None;
        for step in 0..word.len() {
            let position = match self.direction {
                Direction::Left => step,
                Direction::Right => word.len() - 1 - step,
            };
            let sound = &word[position];
            if let Some(licenser) = licenser {
                result[position] = self.change(sound, licenser);
            }
            if let Some(terminator) = self.terminator(sound) {
                licenser = self.condition.matches(terminator).then_some(terminator);
            }
        }
        result
    }

    /// Each initiator of a word with why it is not licensed; `None` if one is licensed.
    pub(super) fn misses(&self, word: &[Sound]) -> Option<Vec<Miss>> {
        let is_initiator = |&position: &usize| {
            let bundle = self.inventory.bundle(&word[position]);
            bundle.is_some_and(|bundle| self.initiators.matches(bundle))
        };
        let miss = |position: usize| {
            let terminator = |sound| self.terminator(sound);
            let nearest = match self.direction {
                Direction::Left => word[..position].iter().rev().find_map(terminator),
                Direction::Right => word[position + 1..].iter().find_map(terminator),
            };
            let cause = match nearest {
                None => Cause::NoTerminator,
                Some(nearest) if self.condition.matches(nearest) => return None,
                Some(_) => Cause::Condition,
            };
            let target = position..position + 1;
            Some(Miss { target, cause })
        };
        (0..word.len()).filter(is_initiator).map(miss).collect()
    }

    /// The features of a sound, if it ends a search.
    fn terminator<'a>(&'a self, sound: &'a Sound) -> Option<&'a Bundle> {
        let bundle = self.inventory.bundle(sound);
        bundle.filter(|bundle| self.terminators.matches(bundle))
    }

    /// What a sound becomes in the scope of a licenser.
    fn change(&self, sound: &Sound, licenser: &Bundle) -> Sound {
        self.inventory.alter(sound, |bundle| {
            if self.initiators.matches(bundle) {
                self.output
                    .evaluate(&[bundle], &[licenser], &self.many_valued)
            } else {
                bundle.clone()
            }
        })
    }

    /// OUT for every position at once: by the initiator's value, then by the terminator's.
    pub(super) fn value_table(&self) -> [[Bundle; 3]; 3] {
        let count = self.inventory.features().len();
        let uniform = Value::ALL.map(|value| Bundle::uniform(value, count));
        [0, 1, 2].map(|own| {
            [0, 1, 2].map(|other| {
                self.output
                    .evaluate(&[&uniform[own]], &[&uniform[other]], &[])
            })
        })
    }
}
