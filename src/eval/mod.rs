//! The interpreter: a [`Session`] runs statements, which turn expressions into plans.
//!
//! The session knows the commands and built-in functions only as the rows of a [`Language`], and
//! reaches the world only through its [`Host`] and its [`Sink`].

mod apart;
mod call;
mod definitions;
mod environment;
mod expression;
mod files;
mod host;
mod language;
mod lints;
mod lookups;
mod modules;
pub mod phonology;
pub mod reading;
mod run;
mod session;
mod sink;
mod stack;
mod summary;
mod variables;
mod warnings;

pub use call::{Call, Value};
pub use host::{Host, System, Writer};
pub use language::{Command, Function, Help, Language};
pub use run::{Awaiting, Flow};
pub use session::Session;
pub use sink::{Assertion, Sink};
pub use stack::{Entry, Stack};
pub use summary::summary;
pub use variables::Variables;

/// The outcome of anything that a script can get wrong.
pub type Result<T> = std::result::Result<T, crate::syntax::Diagnostic>;
