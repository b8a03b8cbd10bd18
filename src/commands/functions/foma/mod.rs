//! foma's underscore functions, and the boolean ones.

mod logic;
pub mod reshape;
pub mod select;

pub use logic::FUNCTIONS;
