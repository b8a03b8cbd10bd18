//! The public Rust API.

mod transducer;

pub use transducer::{Answers, Error, Transducer};
