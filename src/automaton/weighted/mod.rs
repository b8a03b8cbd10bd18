//! Networks with tropical weights: a path weighs the sum of its arcs and its final state, and a
//! pair of strings weighs as little as its lightest path (Mohri 2009).
//!
//! A [`Weighted`] network is a [`Network`](super::Network), its *shape*, with arrays of weights
//! beside the arcs and the states. It is a type of its own, so no unweighted algorithm can lose
//! them. Its operations return what their construction gives. [`AnyNetwork`] holds a network of
//! either kind, and its operations minimize their results, as those of `Network` do.
//!
//! A sum that is too large, or a negative cycle that leaves no least weight, stops the computation
//! as a limit does: see [`limits`](super::limits).

mod any;
mod best;
mod builder;
mod cascade;
mod compare;
mod compose;
mod determinize;
pub mod distance;
mod epsilon;
mod marks;
mod minimize;
mod network;
mod product;
mod push;
mod rational;
mod register;
mod relabel;
#[cfg(test)]
pub mod tests;
mod translate;
mod weight;
mod word_list;

pub use any::AnyNetwork;
pub use best::WeightedPath;
pub use builder::{WeightedBuilder, WeightedRows, explore_weighted};
pub use compare::Comparison;
pub use marks::WeightMarks;
pub use network::Weighted;
pub use weight::{BadWeight, Weight};
pub use word_list::WeightedWords;
