//! The flat, immutable network.

use std::sync::{Arc, OnceLock};

use super::limits::{self, Charge};
use super::{PathCount, Rows, Symbol};

/// A state of one network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(u32);

impl StateId {
    /// Every network starts in this state.
    pub const START: StateId = StateId(0);
    /// Marks a table entry that names no state.
    pub(super) const NONE: StateId = StateId(u32::MAX);

    /// The state with this number. [`Rows`] refuses a network whose numbers would not fit.
    #[inline]
    pub const fn new(index: usize) -> StateId {
        StateId(index as u32)
    }

    /// The state's number.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// An arc. The derived order is the one in which a state's arcs are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Transition {
    /// The upper (input) symbol.
    pub upper: Symbol,
    /// The lower (output) symbol.
    pub lower: Symbol,
    /// Where the arc leads.
    pub target: StateId,
}

impl Transition {
    /// An arc `upper:lower` to `target`.
    #[inline]
    pub const fn new(upper: Symbol, lower: Symbol, target: StateId) -> Self {
        Transition {
            upper,
            lower,
            target,
        }
    }

    /// Both symbols as one number that sorts as the pair does; zero for `0:0`.
    #[inline]
    pub const fn label(&self) -> u64 {
        (self.upper.index() as u64) << 32 | self.lower.index() as u64
    }

    /// Whether both sides are epsilon.
    #[inline]
    pub const fn is_epsilon(&self) -> bool {
        self.label() == 0
    }

    /// The same label with another target.
    #[inline]
    pub const fn to(&self, target: StateId) -> Self {
        Transition::new(self.upper, self.lower, target)
    }
}

/// What one scan of the arcs tells.
#[derive(Clone, Copy, Debug)]
struct Labels {
    acceptor: bool,
    identity: bool,
    unknown: bool,
}

#[derive(Debug)]
struct Graph {
    rows: Rows,
    labels: OnceLock<Labels>,
    deterministic: OnceLock<bool>,
    paths: OnceLock<PathCount>,
    _charge: Charge,
}

/// An automaton over pairs of symbols. Cloning shares the arcs.
#[derive(Clone, Debug)]
pub struct Network {
    graph: Arc<Graph>,
    sigma: Arc<[Symbol]>,
    known: Known,
}

/// What the algorithm that made a network established.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Known {
    Nothing,
    /// Every state is on a path.
    Trim,
    /// Trim, deterministic, minimal and numbered breadth first.
    Minimal,
}

impl Network {
    /// `sigma` must be sorted and hold every concrete symbol on the arcs.
    pub(super) fn from_rows(mut rows: Rows, sigma: Arc<[Symbol]>) -> Network {
        rows.seal();
        debug_assert!(sigma.is_sorted_by(|a, b| a < b));
        debug_assert!((rows.all_arcs().iter()).all(|arc| arc.target.index() < rows.state_count()));
        let graph = Arc::new(Graph {
            _charge: Charge::new(rows.bytes()),
            rows,
            labels: OnceLock::new(),
            deterministic: OnceLock::new(),
            paths: OnceLock::new(),
        });
        Network {
            graph,
            sigma,
            known: Known::Nothing,
        }
    }

    pub(super) fn known_minimal(mut self, minimal: bool) -> Network {
        if minimal {
            debug_assert!(self.is_deterministic() && self.rows().is_breadth_first());
            self.known = Known::Minimal;
        }
        self
    }

    pub(super) fn known_trim(mut self) -> Network {
        self.known = self.known.max(Known::Trim);
        self
    }

    pub(super) fn is_trim(&self) -> bool {
        self.known >= Known::Trim
    }

    /// The states, which are copied only if another network shares them.
    pub fn into_rows(self) -> Rows {
        Arc::try_unwrap(self.graph).map_or_else(
            |shared| {
                limits::reserve(shared.rows.bytes());
                shared.rows.clone()
            },
            |graph| graph.rows,
        )
    }

    /// The same arcs under another sigma.
    pub(super) fn under_sigma(&self, sigma: Arc<[Symbol]>) -> Network {
        Network {
            graph: self.graph.clone(),
            sigma,
            known: self.known,
        }
    }

    pub(super) fn cached_path_count(&self) -> &OnceLock<PathCount> {
        &self.graph.paths
    }

    pub(super) fn shared_sigma(&self) -> Arc<[Symbol]> {
        self.sigma.clone()
    }

    #[inline]
    pub(super) fn rows(&self) -> &Rows {
        &self.graph.rows
    }

    /// The number of states, at least one.
    #[inline]
    pub fn state_count(&self) -> usize {
        self.rows().state_count()
    }

    /// The number of arcs.
    #[inline]
    pub fn arc_count(&self) -> usize {
        self.all_arcs().len()
    }

    /// Every state, in order.
    pub fn states(
        &self,
    ) -> impl DoubleEndedIterator<Item = StateId> + ExactSizeIterator + Clone + use<> {
        (0..self.state_count()).map(StateId::new)
    }

    /// The arcs that leave a state, sorted and without repeats.
    #[inline]
    pub fn arcs(&self, state: StateId) -> &[Transition] {
        self.rows().arcs(state)
    }

    /// The arcs of all states, one state after another.
    #[inline]
    pub fn all_arcs(&self) -> &[Transition] {
        self.rows().all_arcs()
    }

    /// The arcs that leave a state with exactly this upper symbol.
    pub fn arcs_reading(&self, state: StateId, upper: Symbol) -> &[Transition] {
        let arcs = self.arcs(state);
        let rest = &arcs[arcs.partition_point(|arc| arc.upper < upper)..];
        &rest[..rest.iter().take_while(|arc| arc.upper == upper).count()]
    }

    /// Where the first arc with exactly this label leads.
    pub fn step(&self, state: StateId, upper: Symbol, lower: Symbol) -> Option<StateId> {
        let label = Transition::new(upper, lower, state).label();
        let arcs = self.arcs(state);
        let arc = arcs.get(arcs.partition_point(|arc| arc.label() < label))?;
        (arc.label() == label).then_some(arc.target)
    }

    /// Whether a path may end in this state.
    #[inline]
    pub fn is_final(&self, state: StateId) -> bool {
        self.rows().is_final(state)
    }

    /// The concrete symbols that the network knows, sorted. The open symbols cover all others.
    pub fn sigma(&self) -> &[Symbol] {
        &self.sigma
    }

    /// Whether a symbol is in sigma.
    pub fn knows(&self, symbol: Symbol) -> bool {
        self.sigma.binary_search(&symbol).is_ok()
    }

    /// Whether every arc maps a symbol to itself.
    pub fn is_acceptor(&self) -> bool {
        self.labels().acceptor
    }

    /// Whether some arc carries `IDENTITY`.
    pub fn has_identity(&self) -> bool {
        self.labels().identity
    }

    /// Whether some arc carries `UNKNOWN`.
    pub fn has_unknown(&self) -> bool {
        self.labels().unknown
    }

    /// Whether some arc stands for symbols outside sigma.
    pub fn is_open(&self) -> bool {
        self.has_identity() || self.has_unknown()
    }

    /// Whether there is no `0:0` arc and no state has two arcs with one label.
    pub fn is_deterministic(&self) -> bool {
        self.is_minimal()
            || *self.graph.deterministic.get_or_init(|| {
                self.states()
                    .all(|state| is_deterministic(self.arcs(state)))
            })
    }

    /// Whether the network is known to be minimal.
    pub fn is_minimal(&self) -> bool {
        self.known == Known::Minimal
    }

    fn labels(&self) -> Labels {
        *self.graph.labels.get_or_init(|| {
            let mut labels = Labels {
                acceptor: true,
                identity: false,
                unknown: false,
            };
            for arc in self.all_arcs() {
                labels.acceptor &= arc.upper == arc.lower;
                labels.identity |= arc.upper == Symbol::IDENTITY;
                labels.unknown |= (arc.upper == Symbol::UNKNOWN) | (arc.lower == Symbol::UNKNOWN);
            }
            labels.acceptor &= !labels.unknown;
            labels
        })
    }
}

/// Whether one state's sorted arcs have distinct labels, none of them `0:0`.
#[inline]
fn is_deterministic(arcs: &[Transition]) -> bool {
    let mut previous = 0;
    arcs.iter()
        .all(|arc| std::mem::replace(&mut previous, arc.label()) != arc.label())
}
