//! Subsequential string functions: deciding, building, classifying and learning them.
//!
//! The classes and the learner are those of Chandlee, Eyraud & Heinz, *Learning Strictly Local
//! Subsequential Functions*. A partial function is judged on the prefixes of its domain, and a
//! function over the open alphabet on every finite alphabet at once.

mod canonical;
mod diagram;
mod function;
mod learn;
mod locality;
mod machine;
#[cfg(test)]
mod tests;
mod twins;

pub use diagram::Diagram;
pub use function::{Direction, NotSubsequential, StringFunction};
pub use learn::{Failure, Sample, characteristic_sample, learn_isl, learn_osl, learn_ostia};
pub use locality::{Locality, Tape};
pub use machine::Machine;
