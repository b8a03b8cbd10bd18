//! Symbols, networks and the algorithms on them.
//!
//! A [`Network`] is an automaton over pairs of symbols with an open alphabet:
//! `IDENTITY:IDENTITY` stands for any symbol outside its sigma, mapped to itself, and `UNKNOWN`
//! for any such symbol on one side of a pair. `UNKNOWN:UNKNOWN` maps one to a *different* one.
//!
//! Operations reconcile the alphabets of their operands, accept any network, and return minimal
//! ones whose states are numbered breadth first, so equal path sets give equal networks. They
//! cannot fail, except by reaching a limit: see [`limits`].

mod alphabet;
pub mod analysis;
mod basic;
mod boolean;
mod builder;
mod components;
mod compose;
mod derived;
mod determinize;
mod epsilon;
mod explore;
pub mod flags;
mod frontier;
mod label_classes;
mod label_map;
pub mod limits;
pub mod listing;
mod minimize;
mod network;
mod numbering;
mod order;
mod pairs;
mod product;
mod quotient;
mod rational;
mod register;
mod relabel;
pub mod simulation;
mod spelling;
mod substitute;
mod symbol;
#[cfg(test)]
pub mod tests;
pub mod threads;
pub mod transform;
mod trim;
pub mod weighted;
mod word_set;

pub use builder::{Builder, Rows};
pub use components::components;
pub use compose::{ComposeOptions, EpsilonFilter};
pub use explore::{explore, explore_within};
pub use label_map::LabelMap;
pub use network::{Network, StateId, Transition};
pub use order::PathCount;
pub use register::mix;
pub use spelling::{SymbolTrie, padded_pairs};
pub use symbol::{Symbol, Symbols};
pub use word_set::WordSet;
