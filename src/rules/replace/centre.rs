//! The relation that a replacement applies to each match.

use super::Flow;
use crate::automaton::{Network, StateId, Symbol, explore};
use crate::rules::matching::{Letter, Tape};

/// What a replacement replaces, and by what. Where a language is needed, a transducer stands for
/// its lower side, as in foma.
#[derive(Clone, Debug)]
pub enum Centre<N = Network> {
    /// `upper -> lower`.
    Pair {
        /// The language to the left of the arrow.
        upper: N,
        /// The language to the right of the arrow.
        lower: N,
    },
    /// `target -> before ... after`.
    Markup {
        /// The language that is kept.
        target: N,
        /// What is put before it.
        before: N,
        /// What is put after it.
        after: N,
    },
    /// `T ->`.
    Transducer(N),
}

impl<N> Centre<N> {
    /// The networks that it is made of.
    pub(super) fn operands(&self) -> Vec<&N> {
        match self {
            Centre::Pair { upper, lower } => vec![upper, lower],
            Centre::Markup {
                target,
                before,
                after,
            } => vec![target, before, after],
            Centre::Transducer(relation) => vec![relation],
        }
    }
}

impl Centre {
    /// The paths that a rewrite may take.
    pub(super) fn relation(&self) -> Network {
        let inserted = |language| aligned_cross(&Network::epsilon(), language);
        within_word(match self {
            Centre::Pair { upper, lower } => aligned_cross(upper, lower),
            Centre::Markup {
                target,
                before,
                after,
            } => Network::concat_all(&[inserted(before), target.lower(), inserted(after)]),
            Centre::Transducer(relation) => relation.clone(),
        })
    }

    /// The strings that the rule looks for, even if it has nothing to replace them with.
    pub(super) fn target(&self, flow: Flow) -> Network {
        within_word(match (self, flow) {
            (_, Flow::Both) => self.target(Flow::Down).union(&self.target(Flow::Up)),
            (Centre::Pair { upper: target, .. } | Centre::Markup { target, .. }, Flow::Down)
            | (Centre::Pair { lower: target, .. }, Flow::Up) => target.lower(),
            (Centre::Transducer(relation), Flow::Down) => relation.upper(),
            (_, Flow::Up) => self.relation().lower(),
        })
    }
}

/// The boundary is not a symbol of any word, so only contexts can match it.
fn within_word(network: Network) -> Network {
    network.without_symbols(&[Symbol::BOUNDARY])
}

/// The cross product with one path for each pair of strings: symbols are paired from the left,
/// and the rest of the longer string stands against epsilons.
fn aligned_cross(upper: &Network, lower: &Network) -> Network {
    let cross = upper.lower().cross(&lower.lower());
    let paths = explore(
        cross.sigma(),
        (StateId::START, [false; 2]),
        |&(state, ended), out| {
            for arc in cross.arcs(state) {
                let empty = [arc.upper, arc.lower].map(|symbol| symbol == Symbol::EPSILON);
                if ended == [false; 2] || ended == empty {
                    out.arc(arc.upper, arc.lower, (arc.target, empty));
                }
            }
            cross.is_final(state)
        },
    );
    paths.into_minimal()
}

/// The paths of `relation` that read nothing on `tape`, and those that read something.
pub(super) fn split_insertions(relation: &Network, tape: Tape) -> [Network; 2] {
    [false, true].map(|wanted| {
        explore(
            relation.sigma(),
            (StateId::START, false),
            |&(state, has_read), out| {
                for arc in relation.arcs(state) {
                    let reads = tape
                        .read(Letter {
                            upper: arc.upper,
                            lower: arc.lower,
                        })
                        .is_some();
                    out.arc(arc.upper, arc.lower, (arc.target, has_read || reads));
                }
                relation.is_final(state) && has_read == wanted
            },
        )
    })
}
