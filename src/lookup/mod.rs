//! Applies words to a network.
//!
//! A [`Machine`] is a network indexed for one direction. A word is split into symbols, which lead
//! through the [`subsets`] of its states, and [`walk`] reads the results off those steps. It leaves
//! the rare words with cycles or with far more paths than results to [`shortest`] or, with weights,
//! to [`ranked`]. They work on the word's [`lattice`], in a time that depends on the number of
//! distinct results and not on the number of paths.

mod cascade;
mod closure;
mod edges;
mod index;
mod labels;
mod lattice;
mod machine;
mod med;
mod padded;
mod ranked;
mod results;
mod shortest;
mod splits;
mod subsets;
#[cfg(test)]
mod tests;
mod tokenizer;
mod walk;

use crate::automaton::weighted::Weight;
use crate::automaton::{Symbol, Transition};

pub use cascade::{Cascade, Combination, Workspace};
pub use machine::{Answers, Machine, Scratch};
pub use med::{Search, Speller};
pub use results::{Cut, Results};
pub use tokenizer::Tokenizer;

/// Which side of a network reads the word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From the lower side to the upper: analysis.
    Up,
    /// From the upper side to the lower: generation.
    Down,
}

impl Direction {
    /// What an arc reads and what it writes.
    #[inline]
    fn sides(self, arc: &Transition) -> (Symbol, Symbol) {
        match self {
            Direction::Up => (arc.lower, arc.upper),
            Direction::Down => (arc.upper, arc.lower),
        }
    }
}

/// How flags are treated and results are spelled. The fields are foma's variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Style {
    /// Flags on the reading side are tested; otherwise they all pass.
    pub obey_flags: bool,
    /// Flags are written out.
    pub show_flags: bool,
    /// Both sides of each arc are written, as in `<a:b>`.
    pub print_pairs: bool,
    /// A space follows each symbol.
    pub print_space: bool,
}

impl Default for Style {
    fn default() -> Self {
        Style {
            obey_flags: true,
            show_flags: false,
            print_pairs: false,
            print_space: false,
        }
    }
}

/// How a result is written with its weight. The fields are `print-weight` and `precision`.
#[derive(Clone, Copy, Debug)]
pub struct ResultFormat {
    /// A tab and the weight follow the result.
    pub shows_weight: bool,
    /// The decimal places of a weight, unless it is to be exact.
    pub places: Option<usize>,
}

impl ResultFormat {
    /// The line of a result.
    pub fn line(self, result: &str, weight: Weight) -> String {
        match self.shows_weight {
            true => format!("{result}\t{}\n", weight.spelled(self.places)),
            false => format!("{result}\n"),
        }
    }
}
