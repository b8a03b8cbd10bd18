//! Lists the paths of a network: all of them in order, or the shortest.

use std::cell::OnceCell;
use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::ambiguity::input_of;
use super::walk::{Order, Unfolding, Walk};
use super::{Pair, Path, StandIns, Word};
use crate::automaton::{Network, StateId, Symbol, Symbols, Transition};

/// For each state, the least `cost` of the way to a final state; `usize::MAX` if there is none.
pub(in crate::automaton) fn distances(
    network: &Network,
    costs_one: impl Fn(&Transition) -> bool,
) -> Vec<usize> {
    let mut entering: Vec<(StateId, StateId, bool)> = Vec::with_capacity(network.arc_count());
    for source in network.states() {
        entering.extend(
            network
                .arcs(source)
                .iter()
                .map(|arc| (arc.target, source, costs_one(arc))),
        );
    }
    entering.sort_unstable_by_key(|&(target, ..)| target);
    let mut distance = vec![usize::MAX; network.state_count()];
    let finals = network.states().filter(|&state| network.is_final(state));
    let mut queue: VecDeque<(StateId, usize)> = finals.map(|state| (state, 0)).collect();
    while let Some((state, cost)) = queue.pop_front() {
        if distance[state.index()] != usize::MAX {
            continue;
        }
        distance[state.index()] = cost;
        let first = entering.partition_point(|&(target, ..)| target < state);
        for &(_, source, costs) in entering[first..].iter().take_while(|arc| arc.0 == state) {
            if costs {
                queue.push_back((source, cost + 1));
            } else {
                queue.push_front((source, cost));
            }
        }
    }
    distance
}

/// Each symbol's place in alphabetical order, by [`Symbol::index`]: epsilon first, open ones last.
fn ranks(network: &Network, symbols: &Symbols) -> Vec<usize> {
    let mut sorted = network.sigma().to_vec();
    sorted.sort_by_cached_key(|&symbol| symbols.name(symbol));
    sorted.extend([Symbol::IDENTITY, Symbol::UNKNOWN]);
    let mut ranks = vec![
        0;
        sorted
            .iter()
            .map(|symbol| symbol.index() + 1)
            .max()
            .unwrap_or(0)
    ];
    for (rank, symbol) in sorted.into_iter().enumerate() {
        ranks[symbol.index()] = rank + 1;
    }
    ranks
}

/// The strings of labels of a minimal network.
struct Labels {
    network: Network,
    ranks: Vec<usize>,
    /// Left until it is needed, which in alphabetical order it never is.
    distance: OnceCell<Vec<usize>>,
}

impl Labels {
    fn new(network: &Network, symbols: &Symbols) -> Labels {
        Labels {
            network: network.minimize(),
            ranks: ranks(network, symbols),
            distance: OnceCell::new(),
        }
    }
}

impl Unfolding for Labels {
    type Node = StateId;
    type Label = (Symbol, Symbol);

    fn start(&self) -> StateId {
        StateId::START
    }

    fn is_final(&self, state: &StateId) -> bool {
        self.network.is_final(*state)
    }

    fn distance(&self, state: &StateId) -> usize {
        self.distance
            .get_or_init(|| distances(&self.network, |_| true))[state.index()]
    }

    fn successors(&self, state: &StateId) -> Vec<(Self::Label, StateId)> {
        let arcs = self.network.arcs(*state).iter();
        let mut arcs: Vec<_> = arcs
            .map(|arc| ((arc.upper, arc.lower), arc.target))
            .collect();
        arcs.sort_unstable_by_key(|((upper, lower), _)| {
            (self.ranks[upper.index()], self.ranks[lower.index()])
        });
        arcs
    }
}

/// The strings of the upper side, by sets of states that are closed under arcs without input.
struct Inputs {
    network: Network,
    ranks: Vec<usize>,
    distance: Vec<usize>,
}

impl Inputs {
    fn new(network: &Network, symbols: &Symbols) -> Inputs {
        let network = network.trim();
        let distance = distances(&network, |arc| arc.upper != Symbol::EPSILON);
        Inputs {
            ranks: ranks(&network, symbols),
            network,
            distance,
        }
    }

    fn closure(&self, seeds: &[StateId]) -> IndexSet<StateId, FxBuildHasher> {
        let mut states: IndexSet<StateId, FxBuildHasher> = seeds.iter().copied().collect();
        let mut next = 0;
        while let Some(&state) = states.get_index(next) {
            states.extend(
                self.network
                    .arcs_reading(state, Symbol::EPSILON)
                    .iter()
                    .map(|arc| arc.target),
            );
            next += 1;
        }
        states
    }
}

impl Unfolding for Inputs {
    /// The set before it is closed, since most sets are never visited.
    type Node = Vec<StateId>;
    type Label = Symbol;

    fn start(&self) -> Self::Node {
        vec![StateId::START]
    }

    fn is_final(&self, seeds: &Self::Node) -> bool {
        self.distance(seeds) == 0
    }

    fn distance(&self, seeds: &Self::Node) -> usize {
        seeds
            .iter()
            .map(|state| self.distance[state.index()])
            .fold(usize::MAX, usize::min)
    }

    fn successors(&self, seeds: &Self::Node) -> Vec<(Symbol, Self::Node)> {
        let arcs = self
            .closure(seeds)
            .into_iter()
            .flat_map(|state| self.network.arcs(state));
        let mut steps: Vec<(Symbol, StateId)> = arcs
            .filter(|arc| arc.upper != Symbol::EPSILON)
            .map(|arc| (input_of(arc), arc.target))
            .collect();
        steps.sort_unstable_by_key(|(input, _)| self.ranks[input.index()]);
        let group =
            |steps: &[(Symbol, StateId)]| (steps[0].0, steps.iter().map(|step| step.1).collect());
        steps
            .chunk_by(|one, other| one.0 == other.0)
            .map(group)
            .collect()
    }
}

fn fitting_order(network: &Network) -> Order {
    if network.is_acyclic() {
        Order::Alphabetical
    } else {
        Order::ShortestFirst
    }
}

/// Every string of labels once: in alphabetical order if there are finitely many, and otherwise
/// the shortest first, so that each is reached.
pub fn paths(network: &Network, symbols: &Symbols) -> impl Iterator<Item = Path> + use<> {
    let labels = Labels::new(network, symbols);
    let order = fitting_order(&labels.network);
    Walk::new(labels, order)
}

/// Every string of labels once, the shortest first.
pub(super) fn shortest_paths(
    network: &Network,
    symbols: &Symbols,
) -> impl Iterator<Item = Path> + use<> {
    Walk::new(Labels::new(network, symbols), Order::ShortestFirst)
}

/// Every upper string once, with `IDENTITY` for an unknown symbol: in alphabetical order if the
/// network is acyclic, and otherwise the shortest first. The network is not determinized.
pub fn upper_words(network: &Network, symbols: &Symbols) -> impl Iterator<Item = Word> + use<> {
    let inputs = Inputs::new(network, symbols);
    let order = fitting_order(&inputs.network);
    Walk::new(inputs, order)
}

/// The pair on a shortest path, with letters from outside sigma for the unknown symbols.
pub fn shortest_pair(network: &Network, symbols: &Symbols) -> Option<Pair> {
    let closed = StandIns::new(&[network], StandIns::USUAL, symbols).close(network);
    shortest_paths(&closed, symbols)
        .next()
        .map(|path| Pair::of_path(&path))
}

/// The alphabetically first of the shortest upper strings, as [`upper_words`] would give it.
pub fn shortest_word(network: &Network, symbols: &Symbols) -> Option<Word> {
    Walk::new(Inputs::new(network, symbols), Order::ShortestFirst).next()
}
