//! Seeded comparisons of the rule compilers with naive rewriters that work on strings.

pub mod by_blocks;
pub mod by_scanning;
mod calculus;
mod flat;
pub mod patterns;
mod replace;
mod restriction;
mod weights;
