//! Text to trees: scripts, lexc and twolc, with the places and diagnostics that they share.

mod code;
mod diagnostic;
mod dialect;
mod findings;
pub mod lexc;
mod roles;
pub mod script;
mod source;
pub mod statement;
pub mod twolc;
mod wording;

pub use code::Code;
pub use diagnostic::{Diagnostic, Severity};
pub use dialect::{Dialect, Difference};
pub use findings::{Findings, Repeats};
pub use roles::Role;
pub use source::{Location, SourceId, Sources, Span, Word};
pub use wording::{already_being_read, cannot_read, closest, counted, visible_controls};
