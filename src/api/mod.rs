//! The public Rust API, which the Python package wraps.
//!
//! An [`Engine`] wraps a session, and a [`Network`] wraps a plan. Both do their work through a
//! [`context::Context`], which turns a reached limit into an [`Error`].

mod construct;
mod context;
mod engine;
mod error;
mod files;
mod inspect;
mod learn;
mod lookup;
mod network;
mod operators;
mod sessions;
#[cfg(test)]
mod tests;
mod trace;
mod transducer;

pub use context::Canceller;
pub use engine::{Engine, Options};
pub use error::{Diagnostic, Error, Place, Report};
pub use files::Format;
pub use inspect::{Listing, Transition};
pub use learn::LearnedRules;
pub use lookup::{Answers, Lookup};
pub use network::Network;
pub use trace::{Derivation, Step, Trace};
pub use transducer::Transducer;

pub use crate::lookup::Direction;
pub use crate::syntax::Dialect;

type Result<T> = std::result::Result<T, Error>;
