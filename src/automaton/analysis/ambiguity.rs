//! Properties of a network's paths rather than of its relation.

use super::{Word, shortest_word};
use crate::automaton::{Network, StateId, Symbol, Symbols, Transition, explore};

/// Whether two paths that read the same input have diverged.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Course {
    /// They are the same so far.
    Together,
    /// The first has taken an arc without input, where the second reads on or stops.
    Parting,
    /// They differ.
    Apart,
}

/// The symbol that an arc reads, as an acceptor would write it.
pub(super) fn input_of(arc: &Transition) -> Symbol {
    if arc.upper.is_open() {
        Symbol::IDENTITY
    } else {
        arc.upper
    }
}

fn arcs_accepting(
    network: &Network,
    state: StateId,
    input: Symbol,
) -> impl Iterator<Item = &Transition> {
    let unknown = if input.is_open() {
        network.arcs_reading(state, Symbol::UNKNOWN)
    } else {
        &[]
    };
    unknown.iter().chain(network.arcs_reading(state, input))
}

/// A nondeterministic acceptor of the inputs that have two paths in the minimal network.
pub fn ambiguous_inputs(network: &Network) -> Network {
    const NONE: Symbol = Symbol::EPSILON;
    let network = network.minimize();
    let start = (StateId::START, StateId::START, Course::Together);
    explore(network.sigma(), start, |&(left, right, course), out| {
        for arc in network.arcs(left) {
            let input = input_of(arc);
            if input == NONE {
                let alone = if course == Course::Apart {
                    course
                } else {
                    Course::Parting
                };
                out.arc(NONE, NONE, (arc.target, right, alone));
                if course != Course::Together {
                    continue;
                }
            }
            for other in arcs_accepting(&network, right, input) {
                // An arc that writes an unknown symbol stands for many.
                let same =
                    course == Course::Together && arc == other && arc.lower != Symbol::UNKNOWN;
                let course = if same {
                    Course::Together
                } else {
                    Course::Apart
                };
                out.arc(input, input, (arc.target, other.target, course));
            }
        }
        if course == Course::Apart {
            for other in network.arcs_reading(right, NONE) {
                out.arc(NONE, NONE, (left, other.target, course));
            }
        }
        course != Course::Together && network.is_final(left) && network.is_final(right)
    })
}

/// Whether every input has at most one path. If not, gives a shortest one that has more.
pub fn check_unambiguous(network: &Network, symbols: &Symbols) -> Result<(), Word> {
    shortest_word(&ambiguous_inputs(network), symbols).map_or(Ok(()), Err)
}

/// Whether the next input symbol always settles which arc to take: no state has two arcs that read
/// one symbol, and an arc that reads nothing is alone. If not, gives the first state at fault.
pub fn check_sequential(network: &Network) -> Result<(), StateId> {
    let has_choice = |state: &StateId| {
        network.arcs(*state).windows(2).any(|neighbours| {
            neighbours[0].upper == Symbol::EPSILON
                || input_of(&neighbours[0]) == input_of(&neighbours[1])
        })
    };
    network.states().find(has_choice).map_or(Ok(()), Err)
}
