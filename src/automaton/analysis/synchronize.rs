//! Pairs the two sides of a relation symbol by symbol (Kaplan & Kay 1994, §3.3).
//!
//! The *lag* of a path is how many more upper symbols it has than lower ones. Where it is bounded,
//! the side that is ahead can wait in the state, and each pair of strings is left with one path.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::functional::unlike_sides;
use super::mismatch::Compared;
use super::{Pair, StandIns};
use crate::automaton::{Network, StateId, Symbol, Symbols, Transition, explore, limits};

/// Why a relation has no network without one-sided epsilons.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NotSynchronizable {
    /// This pair's sides differ in length.
    Length(Pair),
    /// An unknown symbol is copied to another position, so a state would have to remember it.
    DelayedUnknown,
}

impl NotSynchronizable {
    /// The reason, as a clause.
    pub fn describe(&self, symbols: &Symbols) -> String {
        match self {
            Self::Length(pair) => {
                format!("the sides of {} differ in length", pair.describe(symbols))
            }
            Self::DelayedUnknown => "`?` is copied to another position, which needs a closed \
                alphabet: compose the relation with one first"
                .to_owned(),
        }
    }
}

/// The same relation without one-sided epsilons.
pub fn synchronize(network: &Network, symbols: &Symbols) -> Result<Network, NotSynchronizable> {
    let closed = StandIns::new(&[network], StandIns::USUAL, symbols).close(network);
    if let Some(pair) = unequal_lengths(&closed) {
        return Err(NotSynchronizable::Length(pair));
    }
    left_aligned(network).ok_or(NotSynchronizable::DelayedUnknown)
}

/// A pair of a closed network whose sides differ in length, with a shortest input.
pub(super) fn unequal_lengths(network: &Network) -> Option<Pair> {
    unlike_sides(network, Compared::Lengths)
}

fn lag_of(arc: &Transition) -> isize {
    isize::from(arc.upper != Symbol::EPSILON) - isize::from(arc.lower != Symbol::EPSILON)
}

/// The most by which one side of a path in a trim network gets ahead; `None` if there is no bound.
pub fn greatest_lag(network: &Network) -> Option<usize> {
    if has_lagging_cycle(network) {
        return None;
    }
    let mut pending = vec![(StateId::START, 0)];
    let mut seen = FxHashSet::from_iter(pending.iter().copied());
    while let Some((state, lag)) = pending.pop() {
        limits::checkpoint();
        let onward = network
            .arcs(state)
            .iter()
            .map(|arc| (arc.target, lag + lag_of(arc)));
        pending.extend(onward.filter(|&next| seen.insert(next)));
    }
    seen.into_iter().map(|(_, lag)| lag.unsigned_abs()).max()
}

fn has_lagging_cycle(network: &Network) -> bool {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<NodeIndex> = network.states().map(|_| graph.add_node(())).collect();
    for state in network.states() {
        for arc in network.arcs(state) {
            graph.add_edge(nodes[state.index()], nodes[arc.target.index()], ());
        }
    }
    // Within a component, every way from its first state to another must have the same lag.
    let mut component_of = vec![usize::MAX; network.state_count()];
    let mut lags = vec![None; network.state_count()];
    for (number, component) in kosaraju_scc(&graph).into_iter().enumerate() {
        for node in &component {
            component_of[node.index()] = number;
        }
        let mut pending = vec![(component[0].index(), 0)];
        while let Some((state, lag)) = pending.pop() {
            match lags[state].replace(lag) {
                Some(earlier) if earlier != lag => return true,
                Some(_) => {}
                None => pending.extend(
                    (network.arcs(StateId::new(state)).iter())
                        .map(|arc| (arc.target.index(), lag + lag_of(arc)))
                        .filter(|&(target, _)| component_of[target] == number),
                ),
            }
        }
    }
    false
}

/// The symbols of one side that have no partner yet.
type Waiting = SmallVec<[Symbol; 4]>;

/// The same relation with epsilons only at the ends of paths. The lag must be bounded. Gives `None`
/// if that would part two unknown symbols that an arc makes equal, or different.
pub(super) fn left_aligned(network: &Network) -> Option<Network> {
    let network = network.minimize();
    let mut parts_unknowns = false;
    // The state is `None` while the last waiting symbols are written out.
    let start = (Some(StateId::START), Waiting::new(), Waiting::new());
    let aligned = explore(network.sigma(), start, |(state, uppers, lowers), out| {
        let in_step = uppers.is_empty() && lowers.is_empty();
        let may_end = state.is_none_or(|state| network.is_final(state));
        if may_end && !in_step {
            let (mut uppers, mut lowers) = (uppers.clone(), lowers.clone());
            let (upper, lower) = (take_first(&mut uppers), take_first(&mut lowers));
            out.arc(upper, lower, (None, uppers, lowers));
        }
        let arcs = state.map_or(&[][..], |state| network.arcs(state));
        for arc in arcs {
            if in_step && lag_of(arc) == 0 {
                out.arc(
                    arc.upper,
                    arc.lower,
                    (Some(arc.target), Waiting::new(), Waiting::new()),
                );
                continue;
            }
            parts_unknowns |= ties_unknowns(arc, arcs);
            let (mut uppers, mut lowers) =
                (extended(uppers, arc.upper), extended(lowers, arc.lower));
            let (upper, lower) = if uppers.is_empty() || lowers.is_empty() {
                (Symbol::EPSILON, Symbol::EPSILON)
            } else {
                (take_first(&mut uppers), take_first(&mut lowers))
            };
            let target = out.state((Some(arc.target), uppers, lowers));
            out.arc_to(upper, lower, target);
            if upper.is_open() && lower.is_open() {
                out.arc_to(Symbol::IDENTITY, Symbol::IDENTITY, target);
            }
        }
        may_end && in_step
    });
    (!parts_unknowns).then(|| aligned.into_minimal())
}

/// Whether an arc relates two unknown symbols, and no arc beside it allows the other case.
fn ties_unknowns(arc: &Transition, arcs: &[Transition]) -> bool {
    let beside = |symbol| {
        arcs.binary_search(&Transition::new(symbol, symbol, arc.target))
            .is_ok()
    };
    arc.upper.is_open()
        && arc.lower.is_open()
        && !(beside(Symbol::IDENTITY) && beside(Symbol::UNKNOWN))
}

fn extended(waiting: &Waiting, symbol: Symbol) -> Waiting {
    let mut waiting = waiting.clone();
    match symbol {
        Symbol::EPSILON => {}
        Symbol::IDENTITY => waiting.push(Symbol::UNKNOWN),
        _ => waiting.push(symbol),
    }
    waiting
}

fn take_first(waiting: &mut Waiting) -> Symbol {
    if waiting.is_empty() {
        Symbol::EPSILON
    } else {
        waiting.remove(0)
    }
}
