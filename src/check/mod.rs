//! Finds mistakes without running anything.

pub mod slips;
