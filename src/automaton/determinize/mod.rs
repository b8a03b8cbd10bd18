//! The subset construction (Rabin & Scott 1959) over pair labels, with `0:0` as the empty label.

mod bit_sets;
mod buckets;
mod pruning;
mod set_list;
mod sorted_sets;

use super::Network;
use super::frontier::Frontier;
pub(super) use pruning::{Bound, Determinized};
use sorted_sets::Subsets;

impl Network {
    /// The same paths, deterministic and trim.
    pub fn determinize(&self) -> Network {
        if self.is_deterministic() {
            return self.trim();
        }
        self.subsets_within(usize::MAX)
            .expect("no network has more than `usize::MAX` arcs")
    }

    /// The subset construction, which is trim, or `None` if it has more than `most_arcs` arcs.
    pub(super) fn subsets_within(&self, most_arcs: usize) -> Option<Network> {
        if self.state_count() <= bit_sets::MAX_STATES {
            return bit_sets::determinize(&self.trim(), most_arcs);
        }
        let rows = Frontier::build(Subsets::new(self, None), most_arcs)?;
        Some(Network::from_rows(rows, self.shared_sigma()).known_trim())
    }
}
