//! The line that describes a network, in foma's form.

use crate::automaton::{Network, PathCount, Transition};
use crate::syntax::counted;

/// `48 bytes. 3 states, 3 arcs, 2 paths.`
pub fn summary(network: &Network) -> String {
    let paths = match network.path_count() {
        PathCount::Finite(1) => "1 path".to_owned(),
        PathCount::Finite(count) => format!("{count} paths"),
        PathCount::Overflow => format!("more than {} paths", i64::MAX),
        PathCount::Cyclic => "Cyclic".to_owned(),
    };
    let (states, arcs) = (network.state_count(), network.arc_count());
    let bytes =
        arcs * size_of::<Transition>() + (states + network.sigma().len()) * size_of::<u32>();
    format!(
        "{}. {}, {}, {paths}.",
        memory(bytes),
        counted(states, "state"),
        counted(arcs, "arc")
    )
}

fn memory(bytes: usize) -> String {
    let unit = [(30, "GB"), (20, "MB"), (10, "kB")]
        .into_iter()
        .find(|(shift, _)| bytes >> shift > 0);
    match unit {
        Some((shift, name)) => format!("{:.1} {name}", bytes as f64 / f64::from(1 << shift)),
        None => format!("{bytes} bytes"),
    }
}
