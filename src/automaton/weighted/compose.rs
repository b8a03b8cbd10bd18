//! Weighted composition (Mohri, Pereira & Riley 1996). It interleaves epsilons as unweighted
//! composition does, so the result has the same paths as the composition of the shapes.

use super::{Weight, Weighted, WeightedRows};
use crate::automaton::pairs::{Pair, Pairs};
use crate::automaton::{ComposeOptions, EpsilonFilter, StateId, Symbol, Transition};

// A pair's mode tells which operand has moved alone since both last moved.
const FREE: u8 = 0;
/// The right operand has, so the left one may not.
const INSERTED: u8 = 1;
/// The left operand has, so the right one may not. Only the pairing filter uses this.
const DELETED: u8 = 2;

/// The part of the construction that arcs are written to.
struct Output {
    pairs: Pairs,
    rows: WeightedRows,
}

impl Output {
    #[inline]
    fn arc(&mut self, upper: Symbol, lower: Symbol, weight: Weight, next: (StateId, StateId, u8)) {
        let target = self.pairs.number(Pair::new(next.0, next.1, next.2));
        self.rows
            .push(Transition::new(upper, lower, target), weight);
    }
}

/// Some arcs of one state with their weights. The shared tape is on their upper side.
#[derive(Clone, Copy)]
struct Arcs<'a>(&'a [Transition], &'a [Weight]);

impl<'a> Arcs<'a> {
    fn of(network: &'a Weighted, state: StateId) -> Self {
        Arcs(network.shape().arcs(state), network.weights(state))
    }

    /// What the first arc reads. The two open symbols meet each other, so they count as one.
    #[inline]
    fn first_symbol(self) -> Option<Symbol> {
        self.0.first().map(|arc| match arc.upper {
            Symbol::UNKNOWN => Symbol::IDENTITY,
            symbol => symbol,
        })
    }

    /// Takes off the arcs that read no more than `symbol`.
    #[inline]
    fn take_through(&mut self, symbol: Symbol) -> Arcs<'a> {
        let count = self.0.iter().take_while(|arc| arc.upper <= symbol).count();
        let taken = Arcs(&self.0[..count], &self.1[..count]);
        *self = Arcs(&self.0[count..], &self.1[count..]);
        taken
    }

    /// Drops the arcs that read less than `symbol`, which is concrete.
    #[inline]
    fn skip_to(&mut self, symbol: Symbol) {
        let count = self.0.partition_point(|arc| arc.upper < symbol);
        *self = Arcs(&self.0[count..], &self.1[count..]);
    }

    fn iter(self) -> impl Iterator<Item = (&'a Transition, &'a Weight)> + Clone {
        self.0.iter().zip(self.1)
    }
}

impl Weighted {
    /// `A .o. B`, neither trimmed nor determinized.
    pub fn compose_with(&self, other: &Weighted, options: &ComposeOptions) -> Weighted {
        let prepare = |network: &Weighted| network.excluding_symbols(&options.transparent);
        let (left, right) = prepare(self).reconcile_with(&prepare(other));
        let left = left.invert();
        let mut transparent = options.transparent.clone();
        transparent.sort_unstable();
        let is_silent =
            |symbol| symbol == Symbol::EPSILON || transparent.binary_search(&symbol).is_ok();
        let last_silent = transparent.last().copied().unwrap_or(Symbol::EPSILON);
        let silent = |network, state| {
            let arcs = Arcs::of(network, state).take_through(last_silent);
            arcs.iter().filter(|(arc, _)| is_silent(arc.upper))
        };
        let pairing = options.filter == EpsilonFilter::Pairing;
        let after_deletion = if pairing { DELETED } else { FREE };

        let pairs = Pairs::new(left.shape(), right.shape());
        let mut out = Output {
            pairs,
            rows: WeightedRows::default(),
        };
        while out.rows.state_count() < out.pairs.len() {
            let Pair {
                driver: p,
                other: q,
                mode,
            } = out.pairs.get(StateId::new(out.rows.state_count()));
            let deletions = silent(&left, p);
            // A state without deletions needs no restraint, and so no second copy.
            let after_insertion = match deletions.clone().next() {
                Some(_) => INSERTED,
                None => FREE,
            };
            for (arc, &weight) in deletions.filter(|_| mode != INSERTED) {
                out.arc(
                    arc.lower,
                    arc.upper,
                    weight,
                    (arc.target, q, after_deletion),
                );
            }
            for (arc, &weight) in silent(&right, q).filter(|_| mode != DELETED) {
                out.arc(
                    arc.upper,
                    arc.lower,
                    weight,
                    (p, arc.target, after_insertion),
                );
            }
            let (mut above, mut below) = (Arcs::of(&left, p), Arcs::of(&right, q));
            while let (Some(one), Some(other)) = (above.first_symbol(), below.first_symbol()) {
                if one == other {
                    let met = (above.take_through(one), below.take_through(one));
                    let pairs_epsilons = pairing && mode == FREE && one == Symbol::EPSILON;
                    if pairs_epsilons || !is_silent(one) {
                        join(met.0, met.1, &mut out);
                    }
                    continue;
                }
                let behind = if one < other { &mut above } else { &mut below };
                match one.max(other) {
                    Symbol::IDENTITY => _ = behind.take_through(Symbol::EPSILON),
                    ahead => behind.skip_to(ahead),
                }
            }
            out.rows.end_state(left.joint_final_weight(p, &right, q));
        }
        out.rows.finish_under(left.shape().shared_sigma())
    }
}

/// Both operands move, on arcs that meet. Those `above` are inverted.
#[inline]
fn join(above: Arcs, below: Arcs, out: &mut Output) {
    for (arc, &weight) in above.iter() {
        for (met, &more) in below.iter() {
            let next = (arc.target, met.target, FREE);
            let mut push = |upper, lower| out.arc(upper, lower, weight + more, next);
            match (arc.lower, met.lower) {
                (outer, Symbol::IDENTITY) => push(outer, arc.upper),
                (Symbol::IDENTITY, outer) => push(met.upper, outer),
                (Symbol::UNKNOWN, Symbol::UNKNOWN) => {
                    // Nothing ties the two ends together, so they may also be the same symbol.
                    push(Symbol::UNKNOWN, Symbol::UNKNOWN);
                    push(Symbol::IDENTITY, Symbol::IDENTITY);
                }
                (upper, lower) => push(upper, lower),
            }
        }
    }
}
