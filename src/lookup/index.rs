//! Finds the arcs by which a path can go on. The network itself is neither copied nor reordered.

use std::cmp::Reverse;
use std::hint::black_box;

use rustc_hash::FxHashMap;

use super::labels::{END, Input, JUNCTION, Labels, Lookahead};
use crate::automaton::flags::{NEUTRAL, Settings, SettingsId};
use crate::automaton::weighted::{AnyNetwork, Weight};
use crate::automaton::{Network, StateId, Symbol, Transition, limits};

/// Up to this many arcs of a state are scanned, with a bit for each. More are searched.
/// Tests have a low bound, so that they pass it.
const SCANNED_ARCS: usize = if cfg!(test) { 3 } else { u64::BITS as usize };

/// Where a path can be, apart from its position in the word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Site {
    pub state: StateId,
    pub settings: SettingsId,
}

impl Site {
    pub const START: Site = Site {
        state: StateId::START,
        settings: NEUTRAL,
    };
}

/// A way on from a site.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub arc: Transition,
    /// The settings after the arc.
    settings: SettingsId,
    pub weight: Weight,
    /// Whether it takes a symbol from the word.
    pub reads: bool,
}

impl Move {
    #[inline]
    pub fn target(&self) -> Site {
        Site {
            state: self.arc.target,
            settings: self.settings,
        }
    }
}

/// A network, with what is needed to follow it from one side.
#[derive(Debug)]
pub(super) struct Index {
    pub network: AnyNetwork,
    pub labels: Labels,
    /// What each state can read next, after any number of arcs that read nothing, and perhaps
    /// [`JUNCTION`].
    ahead: Vec<Lookahead>,
    /// For each state with too many arcs to scan, what each reads and its number, sorted.
    sorted: FxHashMap<StateId, Box<[(Symbol, u32)]>>,
}

impl Index {
    /// Takes time linear in the size of the network.
    pub fn new(network: AnyNetwork, labels: Labels) -> Index {
        let shape = network.shape();
        let sort = |state| {
            let inputs = shape.arcs(state).iter().map(|arc| labels.input(arc).symbol);
            let mut arcs: Box<[_]> = inputs.zip(0..).collect();
            limits::spend(arcs.len());
            arcs.sort_unstable();
            (state, arcs)
        };
        let is_wide = |&state: &StateId| shape.arcs(state).len() > SCANNED_ARCS;
        Index {
            sorted: shape.states().filter(is_wide).map(sort).collect(),
            ahead: lookaheads(shape, &labels),
            network,
            labels,
        }
    }

    /// Whether there is more than one way into a state. Only there can two paths meet.
    #[inline]
    pub fn is_junction(&self, state: StateId) -> bool {
        self.ahead[state.index()] & JUNCTION != 0
    }

    /// Whether `input` may come next after a state. A wrong yes only wastes time.
    #[inline]
    pub fn may_read(&self, state: StateId, input: Input) -> bool {
        self.ahead[state.index()] & input.bit != 0
    }

    /// Touches the arcs of some sites. They lie all over the network, and here nothing waits for a
    /// load, so the processor fetches them side by side.
    #[inline]
    pub fn fetch(&self, sites: &[Site]) {
        for site in sites {
            black_box(self.ahead[site.state.index()]);
            black_box(self.network.weights(site.state).first().copied());
            if let Some(arc) = self.network.shape().arcs(site.state).last() {
                black_box(self.ahead[arc.target.index()]);
            }
        }
    }

    /// Appends the moves that read `input` or may lead to one that does, the last to be tried first.
    #[inline]
    pub fn moves(&self, from: Site, input: Input, table: &mut Settings, moves: &mut Vec<Move>) {
        let (labels, start) = (&self.labels, moves.len());
        let arcs = self.network.shape().arcs(from.state);
        let mut candidates = 0u64;
        if arcs.len() <= SCANNED_ARCS {
            for arc in arcs.iter().rev() {
                let read = labels.input(arc).symbol;
                let is_candidate = (read == input.symbol) | (read == Symbol::EPSILON);
                candidates = candidates << 1 | u64::from(is_candidate);
            }
        } else {
            for number in self.search(from.state, input) {
                moves.extend(self.try_arc(from, arcs, number, input, table));
            }
        }
        while candidates != 0 {
            let number = candidates.trailing_zeros() as usize;
            candidates &= candidates - 1;
            if let Some(way) = self.try_arc(from, arcs, number, input, table) {
                moves.push(way);
            }
        }
        let order = |way: &Move| Reverse((way.reads, labels.rank(&way.arc), way.arc.target));
        moves[start..].sort_unstable_by_key(order);
    }

    /// The numbers of the arcs that read `input` or nothing, in a state with too many to scan.
    fn search(&self, state: StateId, input: Input) -> impl Iterator<Item = usize> {
        let sorted = &self.sorted[&state];
        let (free, others) =
            sorted.split_at(sorted.partition_point(|arc| arc.0 == Symbol::EPSILON));
        let others = &others[others.partition_point(|arc| arc.0 < input.symbol)..];
        let reading = others.iter().take_while(move |arc| arc.0 == input.symbol);
        free.iter().chain(reading).map(|arc| arc.1 as usize)
    }

    /// The move along an arc that reads `input` or nothing, unless it is blocked or leads nowhere.
    #[inline(always)]
    fn try_arc(
        &self,
        from: Site,
        arcs: &[Transition],
        number: usize,
        input: Input,
        table: &mut Settings,
    ) -> Option<Move> {
        let arc = arcs[number];
        let reads = self.labels.input(&arc).symbol != Symbol::EPSILON;
        if !reads && !self.may_read(arc.target, input) {
            return None;
        }
        let settings = match self.labels.action(&arc) {
            Some(action) => table.after(from.settings, action)?,
            None => from.settings,
        };
        let weight = self.network.weights(from.state).get(number);
        Some(Move {
            arc,
            settings,
            weight: weight.copied().unwrap_or_default(),
            reads,
        })
    }
}

/// What each state can read next: its own symbols, spread backwards over the arcs that read nothing.
fn lookaheads(network: &Network, labels: &Labels) -> Vec<Lookahead> {
    /// Such arcs seldom form long chains, so a few passes over them all nearly always suffice.
    const PASSES: usize = 12;
    let mut ways_in = limits::table(0u8, network.state_count());
    ways_in[StateId::START.index()] = 1;
    let mut free: Vec<(StateId, StateId)> = Vec::new();
    let own = |state| {
        let mut reads = if network.is_final(state) { END } else { 0 };
        limits::spend(network.arcs(state).len());
        for arc in network.arcs(state) {
            let (ways, bit) = (&mut ways_in[arc.target.index()], labels.input(arc).bit);
            *ways = ways.saturating_add(1);
            reads |= bit;
            if bit == 0 {
                free.push((arc.target, state));
            }
        }
        reads
    };
    limits::reserve(network.state_count() * size_of::<Lookahead>());
    let mut ahead: Vec<Lookahead> = network.states().map(own).collect();
    let mut spread = |&(target, source): &(StateId, StateId)| {
        let merged = ahead[source.index()] | ahead[target.index()];
        std::mem::replace(&mut ahead[source.index()], merged) != merged
    };
    // Most arcs lead to later states.
    if (0..PASSES).all(|_| free.iter().rev().filter(|arc| spread(arc)).count() > 0) {
        free.sort_unstable();
        let mut changed: Vec<StateId> = free.iter().map(|&(target, _)| target).collect();
        changed.dedup();
        while let Some(state) = changed.pop() {
            limits::checkpoint();
            let into = &free[free.partition_point(|&(target, _)| target < state)..];
            let into = into.iter().take_while(|&&(target, _)| target == state);
            changed.extend(into.filter(|arc| spread(arc)).map(|&(_, source)| source));
        }
    }
    for (ahead, ways) in ahead.iter_mut().zip(ways_in) {
        *ahead |= if ways > 1 { JUNCTION } else { 0 };
    }
    ahead
}
