//! Phonology with features: segments, rewrite rules, Search & Change, and Maxwell's parser.
//!
//! A [`Process`] is defined once and used in three ways: it is compiled to a network, applied to one
//! word by an interpreter, and unapplied to an ambiguous form by the [`Parser`].

mod bundle;
mod explain;
mod inventory;
mod parse;
mod pattern;
mod process;
pub mod rule;
pub mod schema;
pub mod search;
pub mod table;
pub mod template;

use bundle::Outcomes;
pub use bundle::{Bundle, Matrix, Value};
pub use explain::{Cause, Explanation, Miss};
pub use inventory::{Inventory, Origin, Segmenter, Sound};
pub use parse::{Analyses, DepthLoss, Options, Parser, Trace};
pub use pattern::{Classes, Pattern};
use pattern::{Column, Matcher};
pub use process::Process;
use rule::Rule;
use search::Search;
