//! The operations behind foma's underscore functions and its commands that reshape a network.

mod arcs;
mod copies;
mod parts;
mod spelling;
#[cfg(test)]
mod tests;

pub use arcs::{
    Loops, add_loops, add_sink, all_final, close, close_unknown, complete, distinct_lower,
    labels_on_arcs, mark_tails, rewrite_after, symbols_on_arcs,
};
pub use copies::{UnboundedCopies, equal_substrings};
pub use parts::{ambiguous_domain, ambiguous_part, changed_inputs, unambiguous_part};
pub use spelling::{flatten_pairs, letter_machine};
