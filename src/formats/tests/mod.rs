//! Tests of the readers and writers.

mod networks;
mod tables;
mod text;
mod weighted;
