//! The interpreter: a [`Session`] runs statements, which turn expressions into plans.
//!
//! Every statement is a row in a table of [`Command`]s, and every built-in function a row in a
//! table of [`Function`]s. Each area keeps its own tables, and [`registry`] lists them.

mod arguments;
mod call;
pub mod definitions;
mod environment;
mod expression;
mod files;
mod lints;
mod lookups;
pub mod phonology;
pub mod reading;
pub mod registry;
mod run;
mod session;
mod sink;
mod stack;
mod summary;
mod variables;
mod warnings;

pub use arguments::Arguments;
pub use call::{Call, Value};
pub use files::cannot_read;
pub use registry::{Command, Function, Help};
pub use run::{Awaiting, Flow};
pub use session::Session;
pub use sink::{Assertion, Sink};
pub use stack::{Entry, Stack};
pub use summary::summary;
pub use variables::Variables;

/// The outcome of anything that a script can get wrong.
pub type Result<T> = std::result::Result<T, crate::syntax::Diagnostic>;
