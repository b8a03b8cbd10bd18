//! Rule compilers: replacement, restriction, two-level rules and the operators of the calculus.

pub mod calculus;
mod context;
mod flat;
mod matching;
mod replace;
mod restriction;
#[cfg(test)]
pub mod tests;
pub mod two_level;

pub use context::{Context, ContextSides, Side};
pub use flat::{Flat, SymbolType};
pub use replace::{
    Arrow, Centre, Flow, Length, Replacement, RuleGroup, Scan, ScanOrder, foma_may_differ, replace,
    replace_as_foma, replace_if_small, replace_ranked, replace_weighted, weigh_occurrences,
};
pub use restriction::restrict;
