//! foma's saved files: gzipped text that holds any number of networks.
//!
//! ```text
//! ##foma-net 1.0##
//! ##props##
//! ARITY ARCS STATES LINES FINALS PATHS DETERMINISTIC PRUNED MINIMAL EPSILON-FREE ACYCLIC OTHER NAME
//! ##sigma##
//! NUMBER NAME
//! ##states##
//! STATE UPPER [LOWER] TARGET FINAL     a state's first arc; STATE -1 -1 FINAL if it has none
//! UPPER [LOWER] TARGET                 its other arcs
//! -1 -1 -1 -1 -1
//! ##cmatrix##                          optional: a square table, one cost on each line
//! ##end##
//! ```

mod gzip;
mod lines;
mod read;
mod states;
mod write;

pub use read::read;
pub(super) use read::{is_compressed, read_from};
pub use write::{to_plain_bytes, write};

const NETWORK: &str = "##foma-net 1.0##";
const PROPERTIES: &str = "##props##";
const SIGMA: &str = "##sigma##";
const STATES: &str = "##states##";
const COSTS: &str = "##cmatrix##";
const END: &str = "##end##";

/// foma numbers symbols in 16 bits with a sign, and misreads a network that has more.
pub const FOMA_MAX_SYMBOLS: usize = (1 << 15) - super::listing::SPECIAL.len();

/// The numbers that come before the name in the line of properties.
const PROPERTY_COUNT: usize = 12;
