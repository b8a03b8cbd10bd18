//! Features, rules, searches, traces and parsing, through the binary.

mod commands;
#[path = "../common/mod.rs"]
pub mod common;
mod derivations;
mod generate;
mod model;
mod notation;
mod properties;
mod slips;
mod tables;
