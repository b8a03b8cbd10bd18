//! The product construction of composition.
//!
//! One operand, the driver, has its arcs read in turn, and each is looked up in the other. The
//! indexed operand always has the shared tape on its upper side, so a left one arrives inverted.

use std::ops::Range;

use super::index::{Column, Columns, Index};
use super::lookahead::{Lookahead, Next};
use super::{ComposeOptions, EpsilonFilter};
use crate::automaton::frontier::{Construction, Draft, Frontier};
use crate::automaton::pairs::{Pair, Pairs};
use crate::automaton::{Network, StateId, Symbol, Transition};

// A pair's mode tells which operand has moved alone since both last moved.
const FREE: u8 = 0;
/// The right operand has, so the left one may not.
const INSERTED: u8 = 1;
/// The left operand has, so the right one may not. Only the pairing filter uses this.
const DELETED: u8 = 2;

struct Product<'a, const DRIVER_IS_LEFT: bool> {
    driver: &'a Network,
    indexed: &'a Network,
    columns: &'a Columns,
    index: Index<'a>,
    pairs: Pairs,
    driver_next: Lookahead<'a, DRIVER_IS_LEFT>,
    indexed_next: Lookahead<'a, false>,
    is_pairing: bool,
    /// Whether the indexed operand has silent arcs other than its first ones, which read epsilon.
    indexes_transparent: bool,
}

/// The bound that a product passed.
pub(super) enum Exceeded {
    Arcs,
    Work,
}

/// The composition, unless it has more than `most_arcs` arcs or reads more than `most_work`.
/// `driver` must know every symbol of `indexed`, and both must know the transparent ones.
pub(super) fn build<const DRIVER_IS_LEFT: bool>(
    driver: &Network,
    indexed: &Network,
    options: &ComposeOptions,
    (most_arcs, most_work): (usize, usize),
) -> Result<Network, Exceeded> {
    let columns = Columns::new(indexed.sigma(), &options.transparent);
    let is_transparent =
        |arc: &Transition| arc.upper != Symbol::EPSILON && columns.of(arc.upper) == Column::SILENT;
    let mut product = Product::<DRIVER_IS_LEFT> {
        driver,
        indexed,
        columns: &columns,
        index: Index::new(indexed, &columns),
        pairs: Pairs::new(driver, indexed),
        driver_next: Lookahead::new(driver, &columns),
        indexed_next: Lookahead::new(indexed, &columns),
        is_pairing: options.filter == EpsilonFilter::Pairing,
        indexes_transparent: !options.transparent.is_empty()
            && indexed.all_arcs().iter().any(is_transparent),
    };
    product.index.prepare(StateId::START);
    let mut frontier = Frontier::new(product);
    frontier.run_while(|so_far| so_far.arc_count() <= most_arcs && so_far.work() <= most_work);
    if frontier.arc_count() > most_arcs {
        Err(Exceeded::Arcs)
    } else if frontier.work() > most_work {
        Err(Exceeded::Work)
    } else {
        Ok(Network::from_rows(
            frontier.into_rows(),
            driver.shared_sigma(),
        ))
    }
}

impl<const DRIVER_IS_LEFT: bool> Product<'_, DRIVER_IS_LEFT> {
    /// Adds an arc, its label given with the driver's side first.
    #[inline]
    fn push(out: &mut Draft<Pair>, driver_side: Symbol, indexed_side: Symbol, target: StateId) {
        let (upper, lower) = if DRIVER_IS_LEFT {
            (driver_side, indexed_side)
        } else {
            (indexed_side, driver_side)
        };
        out.push(Transition::new(upper, lower, target));
    }

    /// False if the two states are plainly dead together.
    #[inline]
    fn may_go_on(&self, driver: StateId, indexed: StateId) -> bool {
        self.driver_next.eventually(driver) & self.indexed_next.eventually(indexed) != 0
    }

    /// Both operands move, on arcs that meet; `outer` is the driver's other side.
    #[inline]
    fn join(
        &self,
        (outer, shared): (Symbol, Symbol),
        driver: StateId,
        met: &Transition,
        out: &mut Draft<Pair>,
    ) {
        if !self.may_go_on(driver, met.target) {
            return;
        }
        let target = out.shared_target(Pair::new(driver, met.target, FREE));
        match (outer, met.lower) {
            (_, Symbol::IDENTITY) => Self::push(out, outer, shared, target),
            (Symbol::IDENTITY, _) => Self::push(out, met.upper, met.lower, target),
            (Symbol::UNKNOWN, Symbol::UNKNOWN) => {
                // Nothing ties the two ends together, so they may also be the same symbol.
                Self::push(out, Symbol::UNKNOWN, Symbol::UNKNOWN, target);
                Self::push(out, Symbol::IDENTITY, Symbol::IDENTITY, target);
            }
            _ => Self::push(out, outer, met.lower, target),
        }
    }

    /// The pair that the left operand reaches from `from` by moving alone, if it may.
    #[inline]
    fn after_deletion(&self, from: Pair, driver: StateId, indexed: StateId) -> Option<Pair> {
        let mode = if self.is_pairing { DELETED } else { FREE };
        (from.mode != INSERTED && self.may_go_on(driver, indexed))
            .then(|| Pair::new(driver, indexed, mode))
    }

    /// The same for the right operand. `left` caches [`Lookahead::at_once`] of the left one.
    #[inline]
    fn after_insertion(
        &self,
        from: Pair,
        (driver, indexed): (StateId, StateId),
        left: &mut Option<(Next, bool)>,
    ) -> Option<Pair> {
        let ((left_next, has_silent), right_next) = if DRIVER_IS_LEFT {
            let left = left.get_or_insert_with(|| self.driver_next.at_once(from.driver));
            (*left, self.indexed_next.eventually(indexed))
        } else {
            let left = left.get_or_insert_with(|| self.indexed_next.at_once(from.other));
            (*left, self.driver_next.eventually(driver))
        };
        // A state without silent arcs needs no restraint, and so no second copy.
        let mode = if has_silent { INSERTED } else { FREE };
        (from.mode != DELETED && left_next & right_next != 0)
            .then(|| Pair::new(driver, indexed, mode))
    }
}

impl<const DRIVER_IS_LEFT: bool> Construction for Product<'_, DRIVER_IS_LEFT> {
    type Key = Pair;
    type Scratch = ();

    fn scratch(&self) {}

    fn state_count(&self) -> usize {
        self.pairs.len()
    }

    #[inline]
    fn expand(&self, state: StateId, _: &mut (), out: &mut Draft<Pair>) -> bool {
        let pair = self.pairs.get(state);
        let mut left = None;
        let mut alone = |is_left: bool, driver: StateId, indexed: StateId| {
            if is_left {
                self.after_deletion(pair, driver, indexed)
            } else {
                self.after_insertion(pair, (driver, indexed), &mut left)
            }
        };
        for arc in self.indexed.arcs(pair.other) {
            if self.columns.of(arc.upper) == Column::SILENT {
                if let Some(next) = alone(!DRIVER_IS_LEFT, pair.driver, arc.target) {
                    let target = out.shared_target(next);
                    Self::push(out, arc.upper, arc.lower, target);
                }
            } else if !self.indexes_transparent {
                break;
            }
        }
        let (row, arcs) = (self.index.row(pair.other), self.driver.arcs(pair.driver));
        out.spend(arcs.len());
        for arc in arcs {
            let (outer, shared) = if DRIVER_IS_LEFT {
                (arc.upper, arc.lower)
            } else {
                (arc.lower, arc.upper)
            };
            let column = self.columns.of(shared);
            if column != Column::SILENT {
                for met in row.meeting(shared, column) {
                    self.join((outer, shared), arc.target, met, out);
                }
                continue;
            }
            if let Some(next) = alone(DRIVER_IS_LEFT, arc.target, pair.other) {
                let target = out.shared_target(next);
                Self::push(out, outer, shared, target);
            }
            if self.is_pairing && pair.mode == FREE && shared == Symbol::EPSILON {
                for met in self.indexed.arcs_reading(pair.other, Symbol::EPSILON) {
                    self.join((outer, shared), arc.target, met, out);
                }
            }
        }
        self.driver.is_final(pair.driver) && self.indexed.is_final(pair.other)
    }

    #[inline]
    fn prefetch(&self, states: Range<usize>) {
        let drivers = states.map(|state| self.pairs.get(StateId::new(state)).driver);
        (self.driver.rows()).prefetch(drivers, |target| self.driver_next.touch(target));
    }

    #[inline]
    fn touch(&self, pair: Pair) -> u32 {
        self.pairs.touch(pair)
    }

    #[inline]
    fn find(&self, pair: Pair, _: &()) -> Option<StateId> {
        self.pairs.find(pair)
    }

    #[inline]
    fn number(&mut self, pair: Pair, _: &()) -> StateId {
        self.index.prepare(pair.other);
        self.pairs.number(pair)
    }
}
