//! Tests of lookup: properties against naive references, and the hard cases one by one.

mod cases;
mod properties;
mod ranked;
