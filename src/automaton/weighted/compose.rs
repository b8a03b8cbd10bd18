//! Weighted composition (Mohri, Pereira & Riley 1996). It interleaves epsilons as unweighted
//! composition does, so the result has the same paths as the composition of the shapes.

use super::{Weight, Weighted, WeightedSuccessors, explore_weighted};
use crate::automaton::{ComposeOptions, EpsilonFilter, StateId, Symbol, Transition};

/// Which operand has moved alone since both last moved.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mode {
    Free,
    /// The right operand has, so the left one may not.
    Inserted,
    /// The left operand has, so the right one may not. Only the pairing filter uses this.
    Deleted,
}

type Key = (StateId, StateId, Mode);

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
        let after_deletion = if pairing { Mode::Deleted } else { Mode::Free };

        let start = (StateId::START, StateId::START, Mode::Free);
        explore_weighted(left.shape().sigma(), start, |&(p, q, mode), out| {
            let deletions = silent(&left, p);
            // A state without deletions needs no restraint, and so no second copy.
            let after_insertion = match deletions.clone().next() {
                Some(_) => Mode::Inserted,
                None => Mode::Free,
            };
            for (arc, &weight) in deletions.filter(|_| mode != Mode::Inserted) {
                out.arc(
                    arc.lower,
                    arc.upper,
                    weight,
                    (arc.target, q, after_deletion),
                );
            }
            for (arc, &weight) in silent(&right, q).filter(|_| mode != Mode::Deleted) {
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
                    let pairs_epsilons = pairing && mode == Mode::Free && one == Symbol::EPSILON;
                    if pairs_epsilons || !is_silent(one) {
                        join(met.0, met.1, out);
                    }
                    continue;
                }
                let behind = if one < other { &mut above } else { &mut below };
                match one.max(other) {
                    Symbol::IDENTITY => _ = behind.take_through(Symbol::EPSILON),
                    ahead => behind.skip_to(ahead),
                }
            }
            left.joint_final_weight(p, &right, q)
        })
    }
}

/// Both operands move, on arcs that meet. Those `above` are inverted.
#[inline]
fn join(above: Arcs, below: Arcs, out: &mut WeightedSuccessors<Key>) {
    for (arc, &weight) in above.iter() {
        for (met, &more) in below.iter() {
            let next = (arc.target, met.target, Mode::Free);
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
