//! Composition, as a product with an epsilon filter (Mohri, Pereira & Riley 1996; the sequencing
//! and lookahead filters are those of Allauzen, Riley & Schalkwyk 2010).

mod cascade;
mod index;
mod lookahead;
mod product;
#[cfg(test)]
mod tests;

use super::alphabet::joint_sigma;
use super::{Network, Symbol};
use product::Exceeded;

/// Sorting this many arcs takes about a millisecond.
const SMALL_NETWORK: usize = 1 << 16;
/// A product reads its driver a few times over, which pays for sorting an operand this much larger.
const LARGER_LEFT: usize = 4;
/// Sorting an arc again costs as much as reading or writing this many in a product.
const COST_OF_SORTING: usize = 4;

/// Decides how one-sided epsilons of the two operands are interleaved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EpsilonFilter {
    /// The left operand's deletions come before the right one's insertions. Every association of
    /// a chain then has the same paths.
    #[default]
    Sequence,
    /// A deletion is paired with an insertion where it can be: foma's `compose-tristate`.
    Pairing,
}

/// The settings of a composition.
#[derive(Clone, Debug, Default)]
pub struct ComposeOptions {
    /// How epsilons are interleaved.
    pub filter: EpsilonFilter,
    /// Symbols that pass through unseen by the other operand: the flags under `flag-is-epsilon`.
    pub transparent: Vec<Symbol>,
}

impl Network {
    /// `A .o. B`.
    pub fn compose(&self, other: &Network) -> Network {
        self.compose_with(other, &ComposeOptions::default())
    }

    /// `A .o. B` under other settings.
    pub fn compose_with(&self, other: &Network, options: &ComposeOptions) -> Network {
        self.product(other, options).into_minimal()
    }

    /// The composition, neither trimmed nor determinized.
    fn product(&self, other: &Network, options: &ComposeOptions) -> Network {
        let product = self.product_within(other, options, usize::MAX);
        product.expect("no product has more than `usize::MAX` arcs")
    }

    /// As [`Network::product`], giving up once it has more than `most_arcs` arcs.
    fn product_within(
        &self,
        other: &Network,
        options: &ComposeOptions,
        most_arcs: usize,
    ) -> Option<Network> {
        let prepare = |network: &Network| network.excluding_symbols(&options.transparent);
        let (left, right) = (prepare(self), prepare(other));
        let sigma = joint_sigma([&left, &right]);
        let new_symbols = |network: &Network| {
            usize::from(network.is_open()) * (sigma.len() - network.sigma().len())
        };
        let fanout =
            |network: &Network| network.arc_count() / network.state_count() + new_symbols(network);
        // An indexed `IDENTITY` arc can match new symbols as it is, but `UNKNOWN` must spell them out.
        let indexable = |network: &Network| {
            if network.has_unknown() {
                network.widen(&sigma)
            } else {
                network.clone()
            }
        };
        // The operand with fewer arcs at each state should drive. But the left one must be sorted
        // again to be indexed, so if it is large it drives until that has cost as much.
        let most_work = if fanout(&left) <= fanout(&right) {
            usize::MAX
        } else if left.arc_count() <= LARGER_LEFT * right.arc_count() + SMALL_NETWORK {
            0
        } else if new_symbols(&left) * left.state_count() > left.arc_count() {
            // Widening it would cost more than sorting it.
            0
        } else {
            COST_OF_SORTING * left.arc_count()
        };
        if most_work > 0 {
            let bounds = (most_arcs, most_work);
            match product::build::<true>(&left.widen(&sigma), &indexable(&right), options, bounds) {
                Ok(product) => return Some(product),
                Err(Exceeded::Arcs) => return None,
                Err(Exceeded::Work) => {}
            }
        }
        let (driver, indexed) = (right.widen(&sigma), indexable(&left).swap_sides());
        product::build::<false>(&driver, &indexed, options, (most_arcs, usize::MAX)).ok()
    }
}
