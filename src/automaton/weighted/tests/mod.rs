//! Property tests of the weighted operators against maps from strings to least weights, and the
//! means to write more of them.

mod cases;
mod operators;
mod reference;

pub use reference::{WeightedPaths, WeightedRelation, least};
