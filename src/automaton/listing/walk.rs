//! The depth-first walk of a listing. For the shortest first, it is repeated for each length, as
//! in iterative deepening (Korf 1985).

use std::io::{self, Write};
use std::ops::Range;

use super::cycles::{has_visible_cycle, meets_visible_cycle};
use super::duplicates::{Rank, Rival, Rivals, Verdict};
use super::endings::Endings;
use super::spelling::{SILENT, Spelling};
use super::unfolding::{DEAD, EdgeId, NodeId, ROOT, Unfolding, widen};
use super::{Order, Paths, Style};
use crate::automaton::{Network, Symbols, Transition, limits};

/// The cache of nodes may cost this many arcs more than twice the network's: a few megabytes.
const CACHE_ALLOWANCE: usize = if cfg!(test) { 0 } else { 1 << 17 };

/// Lines are passed on in blocks of this many bytes.
const BLOCK: usize = 1 << 16;

/// foma takes each loop once, which enters its first state twice.
const MAX_VISITS: u8 = 2;

/// A node on the walk's path.
struct Frame {
    node: NodeId,
    /// The edges that are yet to be taken.
    edges: Range<EdgeId>,
    /// The lengths of the tapes at the node.
    spelled: [usize; 2],
    /// Where its rivals are in [`Rivals::kept`].
    rivals: Range<usize>,
}

/// The lines of a network, one after another.
pub struct Lister {
    unfolding: Unfolding,
    symbols: Symbols,
    is_finite: bool,
    frames: Vec<Frame>,
    tapes: [Vec<u8>; 2],
    rivals: Rivals,
    endings: Endings,
    /// How often the path has entered each state, where loops are taken once.
    visits: Option<Vec<u8>>,
    /// The number of labels that this round lists, unless one round lists all.
    length: Option<usize>,
    /// The least number of labels that is left for a later round.
    next_length: Option<usize>,
    cache_limit: usize,
}

impl Lister {
    /// Prepares to list a network.
    pub fn new(network: &Network, symbols: &Symbols, style: Style, order: Order) -> Lister {
        let network = network.minimize();
        let mut spelling = Spelling::new(&network, symbols, style);
        let mut paths = Paths::new(network.clone(), symbols, style, order);
        let mut is_finite = network.is_acyclic();
        let is_shown = |arc: &Transition| spelling.key(arc) != SILENT;
        if order != Order::EachPath && !is_finite && !meets_visible_cycle(&mut paths, is_shown) {
            // The walk would never leave a cycle from which flags bar every way out.
            paths = paths.expanded();
            is_finite = !has_visible_cycle(&paths.network, is_shown);
        }
        let is_label = |arc: &Transition| spelling.full_key(arc) != SILENT;
        let order = match order {
            Order::Natural if is_finite && !has_visible_cycle(&paths.network, is_label) => {
                Order::Alphabetical
            }
            Order::Alphabetical if is_finite => order,
            Order::EachPath => order,
            _ => Order::ShortestFirst,
        };
        if order != Order::EachPath {
            spelling.merge_unknowns();
        }
        Lister {
            cache_limit: 2 * paths.network.arc_count() + CACHE_ALLOWANCE,
            visits: (order == Order::EachPath && !is_finite)
                .then(|| vec![0; network.state_count()]),
            unfolding: Unfolding::new(paths, spelling, order),
            symbols: symbols.clone(),
            is_finite,
            frames: Vec::new(),
            tapes: Default::default(),
            rivals: Rivals::default(),
            endings: Endings::default(),
            length: (order == Order::ShortestFirst).then_some(0),
            next_length: Some(0),
        }
    }

    /// Whether the list is complete when it ends.
    pub fn is_finite(&self) -> bool {
        self.is_finite
    }

    /// The number of labels in the last line, if the shortest come first.
    pub fn length(&self) -> Option<usize> {
        self.length
    }

    /// The two strings of the next line, in the view of pairs.
    pub fn next_pair(&mut self) -> Option<(String, String)> {
        let text = |tape: &Vec<u8>| String::from_utf8_lossy(tape).into_owned();
        self.advance()
            .then(|| self.tapes.each_ref().map(text).into())
    }

    /// Writes the next lines, up to `limit` of them.
    pub fn write(&mut self, limit: usize, out: &mut dyn Write) -> io::Result<()> {
        let mut block = Vec::new();
        for _ in 0..limit {
            if !self.advance() {
                break;
            }
            self.unfolding.spelling.join(&self.tapes, &mut block);
            block.push(b'\n');
            if block.len() >= BLOCK {
                out.write_all(&block)?;
                block.clear();
            }
        }
        out.write_all(&block)
    }

    /// Puts the next line on the tapes, if there is one.
    #[inline]
    fn advance(&mut self) -> bool {
        while !(self.endings.replay_line(&mut self.tapes) || self.step()) {
            if self.frames.is_empty() && self.next_length.is_none() {
                return false;
            }
        }
        limits::spend(1);
        self.endings.record(&self.tapes);
        true
    }

    /// Takes one edge or goes back one, and says whether that makes a line.
    #[inline]
    fn step(&mut self) -> bool {
        match self.frames.last_mut().map(|frame| frame.edges.next()) {
            Some(Some(edge)) => self.take(edge),
            Some(None) => {
                self.leave();
                false
            }
            None if self.next_length.is_none() => false,
            None => {
                self.length = self.length.and(self.next_length.take());
                self.enter_root()
            }
        }
    }

    fn enter_root(&mut self) -> bool {
        self.tapes.iter_mut().for_each(Vec::clear);
        self.rivals.kept.clear();
        self.enter(ROOT, 0, true) && self.length.is_none_or(|length| length == 0)
    }

    /// Follows an edge of the last node, unless nothing is to be found there, and says whether
    /// that makes a line.
    #[inline]
    fn take(&mut self, edge: EdgeId) -> bool {
        let target = self.unfolding.edges[edge as usize].target;
        let (depth, distance) = (
            self.frames.len(),
            self.unfolding.nodes[target as usize].distance,
        );
        if distance == DEAD {
            return false;
        }
        let least = depth + distance as usize;
        if self.length.is_some_and(|length| least > length) {
            self.next_length = Some(self.next_length.map_or(least, |next| next.min(least)));
            return false;
        }
        let is_spent =
            |visits: &Vec<u8>| visits[self.unfolding.state(target).index()] == MAX_VISITS;
        !self.visits.as_ref().is_some_and(is_spent)
            && self.descend(edge)
            && self.length.is_none_or(|length| length == depth)
    }

    /// Adds an edge to the path, and says whether a new line can end there.
    #[inline]
    fn descend(&mut self, edge: EdgeId) -> bool {
        let Some(frame) = self.frames.last() else {
            return false;
        };
        let taken = &self.unfolding.edges[edge as usize];
        for (side, tape) in self.tapes.iter_mut().enumerate() {
            tape.truncate(frame.spelled[side]);
            self.unfolding.spelling.write(taken.texts[side], tape);
        }
        let (target, first_rival) = (taken.target, frame.rivals.end);
        self.rivals.kept.truncate(first_rival);
        if frame.rivals.is_empty() && taken.lookalikes.is_empty() {
            return self.enter(target, first_rival, true);
        }
        match self.consult_rivals(edge) {
            Verdict::Dominated => false,
            verdict => self.enter(target, first_rival, verdict == Verdict::New),
        }
    }

    #[inline(never)]
    fn consult_rivals(&mut self, edge: EdgeId) -> Verdict {
        let Lister {
            unfolding,
            frames,
            rivals,
            ..
        } = self;
        let (frame, taken) = (&frames[frames.len() - 1], &unfolding.edges[edge as usize]);
        let rank = |other| Rank {
            length: self.length.map(|_| frames.len()),
            is_later: other >= edge,
        };
        let branch = |&other: &EdgeId| Rival {
            edge: other,
            spelled: frame.spelled,
            rank: rank(other),
        };
        rivals.pending.extend(
            unfolding.lookalikes[widen(&taken.lookalikes)]
                .iter()
                .map(branch),
        );
        rivals
            .pending
            .extend_from_slice(&rivals.kept[frame.rivals.clone()]);
        let target = taken.target;
        rivals.advance(unfolding, &self.tapes, target, rank(edge))
    }

    /// Makes a node the last of the path, and says whether a line ends there. `is_new` is
    /// false if another path has that line.
    #[inline]
    fn enter(&mut self, node: NodeId, first_rival: usize, is_new: bool) -> bool {
        let reached = self.unfolding.expanded(node);
        let (edges, is_final) = (reached.edges.clone(), reached.is_final);
        if edges.is_empty() && is_final {
            return is_new;
        }
        let (spelled, rivals) = (
            self.tapes.each_ref().map(Vec::len),
            first_rival..self.rivals.kept.len(),
        );
        if let Some(visits) = &mut self.visits {
            visits[self.unfolding.state(node).index()] += 1;
        } else if is_new
            && rivals.is_empty()
            && self.length.is_none()
            && self.endings.enter(node, spelled)
        {
            return false;
        }
        self.frames.push(Frame {
            node,
            edges,
            spelled,
            rivals,
        });
        is_final && is_new
    }

    #[inline]
    fn leave(&mut self) {
        limits::checkpoint();
        let Some(Frame { node, .. }) = self.frames.pop() else {
            return;
        };
        if let Some(visits) = &mut self.visits {
            visits[self.unfolding.state(node).index()] -= 1;
        }
        self.endings.leave(node);
        if self.unfolding.obeys_flags() {
            self.unfolding.learn_distance(node);
        }
        if self.unfolding.cost > self.cache_limit {
            self.start_afresh();
        }
    }

    /// Empties the cache, and retraces the path in it.
    #[cold]
    fn start_afresh(&mut self) {
        let edges_left: Vec<EdgeId> = (self.frames.drain(..))
            .map(|frame| frame.edges.len() as EdgeId)
            .collect();
        self.unfolding.clear(&self.symbols);
        self.endings = Endings::default();
        self.visits.iter_mut().for_each(|visits| visits.fill(0));
        for left in edges_left {
            match self.frames.last() {
                Some(before) => self.descend(before.edges.start - 1),
                None => self.enter_root(),
            };
            if let Some(Frame { edges, .. }) = self.frames.last_mut() {
                edges.start = edges.end - left;
            }
        }
        // Retracing must stay a small part of the work.
        self.cache_limit = self.cache_limit.max(4 * self.unfolding.cost);
    }
}

impl Iterator for Lister {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        let mut line = Vec::new();
        self.advance().then(|| {
            self.unfolding.spelling.join(&self.tapes, &mut line);
            String::from_utf8_lossy(&line).into_owned()
        })
    }
}
