//! The built-in functions, by area.

pub mod calculus;
pub mod foma;
pub mod two_level;
