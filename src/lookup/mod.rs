//! Applies words to a network.
//!
//! A [`Machine`] is a network compiled for one direction. A word is split into symbols, and its
//! paths then form a lattice with one node for each (state, position, flag settings). No node is
//! explored twice, so the time depends on the number of distinct results and not on the number of
//! paths. [`walk`] reads the results off the lattice, and leaves the rare hard ones to [`shortest`].
//! The results of a weighted machine are read by [`ranked`].

mod cascade;
mod endings;
mod labels;
mod lattice;
mod machine;
mod med;
mod ranked;
mod results;
mod shortest;
mod splits;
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
