//! An interpreter for the calculus of regular languages and relations, which runs grammars
//! written for foma, xfst, lexc and twolc.
//!
//! Most people use the `sandhi` program. This library lets another program compile a grammar, or
//! load a compiled one, and look words up in it:
//!
//! ```
//! let grammar = sandhi::Transducer::compile(
//!     r#"
//!     define Lexicon [{cat} | {fox}] ("+Pl":["^" s]) ;
//!     define Spelling [[..] -> e || x "^" _ s] .o. ["^" -> 0] ;
//!     regex Lexicon .o. Spelling ;
//!     "#,
//! )?;
//! assert_eq!(grammar.down("fox+Pl")?.results, ["foxes"]);
//! assert_eq!(grammar.up("cats")?.results, ["cat+Pl"]);
//! # Ok::<(), sandhi::Error>(())
//! ```
//!
//! An [`Engine`] does more: it keeps definitions, has limits, and gives each [`Network`] as a value.

#![deny(missing_docs)]
// Much of the lower layers is there for the programs alone.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
mod automaton;
mod check;
#[cfg(feature = "cli")]
mod cli;
mod commands;
mod eval;
mod formats;
#[cfg(any(feature = "fuzzing", test))]
#[doc(hidden)]
pub mod fuzzing;
mod learning;
mod lookup;
mod phonology;
mod plan;
mod rules;
mod stdlib;
mod subregular;
mod syntax;
mod trace;
mod xerox;

pub use api::{
    Answers, Canceller, Derivation, Diagnostic, Dialect, Direction, Engine, Error, Format,
    LearnedRules, Listing, Lookup, Network, Options, Place, Report, Step, Trace, Transducer,
    Transition,
};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{run_embedded_program, run_program};

#[cfg(doctest)]
#[doc = include_str!("../docs/library-api.md")]
struct ManualPage;
