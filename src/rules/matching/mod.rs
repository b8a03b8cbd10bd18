//! Follows many patterns at once along a path of a transducer.
//!
//! Replacement and restriction are compiled by one left-to-right scan, whose state is a few sets
//! of partial matches. This module has the parts that they share:
//!
//! - [`Pieces`] holds a rule's networks, each once, over one sigma;
//! - [`Letters`] groups the labels that no piece tells apart;
//! - [`Matcher`] numbers the sets of partial matches and remembers their transitions;
//! - [`Lookbehind`] and [`Lookahead`] check left and right contexts with such sets.

mod letters;
mod lookaround;
mod matcher;
mod pieces;
mod steps;

pub use letters::{Letter, Letters};
pub use lookaround::{Lookahead, Lookbehind};
pub use matcher::{Matcher, PatternId, Tape, Threads};
pub use pieces::{PieceId, Pieces};
