//! The automaton that a listing walks: a lazy subset construction over places, kept as a cache.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::spelling::{Key, SILENT, Spelling, Text};
use super::{Order, Paths, Place, START};
use crate::automaton::analysis::distances;
use crate::automaton::flags::{FlagWalker, NEUTRAL};
use crate::automaton::{StateId, Symbols, limits};

pub(super) type NodeId = u32;
pub(super) type EdgeId = u32;

/// The node of the start state.
pub(super) const ROOT: NodeId = 0;

/// The distance of a node from which no path ends.
pub(super) const DEAD: u32 = u32::MAX;

const NONE: u32 = u32::MAX;

/// The places that one string of labels leads to.
#[derive(Clone)]
pub(super) struct Node {
    /// Without those that silent arcs lead on to, since most nodes are never expanded.
    places: Range<u32>,
    /// In alphabetical order.
    pub edges: Range<EdgeId>,
    pub is_final: bool,
    is_expanded: bool,
    /// No path from here has fewer labels.
    pub distance: u32,
}

#[derive(Clone)]
pub(super) struct Edge {
    pub texts: [Text; 2],
    pub target: NodeId,
    /// The other edges of its node that could begin the same text, in [`Unfolding::lookalikes`].
    pub lookalikes: Range<u32>,
}

pub(super) struct Unfolding {
    paths: Paths,
    pub spelling: Spelling,
    order: Order,
    /// By state, without regard to flags. Empty unless the shortest come first.
    distances: Vec<usize>,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    pub lookalikes: Vec<EdgeId>,
    places: Vec<Place>,
    /// The nodes of one state without settings, which are nearly all, need no hashing.
    by_state: Vec<NodeId>,
    by_places: HashTable<NodeId>,
    /// The arcs that were followed to make the nodes, which bounds the memory that they hold.
    pub cost: usize,
    steps: Vec<(Key, Place)>,
}

impl Unfolding {
    pub fn new(paths: Paths, spelling: Spelling, order: Order) -> Unfolding {
        let distances = match order {
            Order::ShortestFirst => distances(&paths.network, |arc| spelling.key(arc) != SILENT),
            _ => Vec::new(),
        };
        let mut unfolding = Unfolding {
            by_state: limits::table(NONE, paths.network.state_count()),
            paths,
            spelling,
            order,
            distances,
            nodes: Vec::new(),
            edges: Vec::new(),
            lookalikes: Vec::new(),
            places: Vec::new(),
            by_places: HashTable::new(),
            cost: 0,
            steps: Vec::new(),
        };
        unfolding.intern(&[(SILENT, START)]);
        unfolding
    }

    /// Forgets every node but [`ROOT`], and the settings of flags.
    pub fn clear(&mut self, symbols: &Symbols) {
        self.paths.forget_settings(symbols);
        self.nodes.clear();
        self.edges.clear();
        self.lookalikes.clear();
        self.places.clear();
        self.by_state.fill(NONE);
        self.by_places.clear();
        self.cost = 0;
        self.intern(&[(SILENT, START)]);
    }

    pub fn obeys_flags(&self) -> bool {
        self.paths.flags.is_some()
    }

    /// The state of a node that has one place.
    pub fn state(&self, node: NodeId) -> StateId {
        self.places[self.nodes[node as usize].places.start as usize].0
    }

    /// A node with its edges and its finality.
    #[inline]
    pub fn expanded(&mut self, node: NodeId) -> &Node {
        if !self.nodes[node as usize].is_expanded {
            self.expand(node);
        }
        &self.nodes[node as usize]
    }

    /// Raises a node's distance to what its edges have shown: flags may bar the shorter ways.
    pub fn learn_distance(&mut self, node: NodeId) {
        let Node {
            ref edges,
            is_final,
            ..
        } = self.nodes[node as usize];
        let after = |edge: EdgeId| self.nodes[self.edges[edge as usize].target as usize].distance;
        if !is_final {
            let least = edges
                .clone()
                .map(after)
                .min()
                .unwrap_or(DEAD)
                .saturating_add(1);
            let known = &mut self.nodes[node as usize].distance;
            *known = least.max(*known);
        }
    }

    #[inline(never)]
    fn expand(&mut self, node: NodeId) {
        let mut steps = std::mem::take(&mut self.steps);
        let is_final = self.collect_steps(node, &mut steps);
        let first = self.edges.len();
        let is_each_path = self.order == Order::EachPath;
        if is_each_path {
            steps.sort_by_key(|&(key, _)| key);
        } else {
            steps.sort_unstable();
            steps.dedup();
        }
        for group in steps.chunk_by(|one, other| one.0 == other.0 && !is_each_path) {
            let (texts, target) = (self.spelling.texts(group[0].0), self.intern(group));
            self.edges.push(Edge {
                texts,
                target,
                lookalikes: 0..0,
            });
        }
        if !is_each_path {
            self.find_lookalikes(first);
        }
        let node = &mut self.nodes[node as usize];
        (node.edges, node.is_final) = (first as EdgeId..self.edges.len() as EdgeId, is_final);
        node.is_expanded = true;
        steps.clear();
        self.steps = steps;
    }

    /// Gathers the visible arcs from a node, through silent ones, and says whether it is final.
    fn collect_steps(&mut self, node: NodeId, steps: &mut Vec<(Key, Place)>) -> bool {
        let Unfolding {
            paths: Paths { network, flags, .. },
            spelling,
            ..
        } = self;
        let mut seeds = self.places[widen(&self.nodes[node as usize].places)]
            .iter()
            .copied();
        let (mut pending, mut seen) = (Vec::new(), FxHashSet::default());
        let mut is_final = false;
        while let Some((state, settings)) = pending.pop().or_else(|| seeds.next()) {
            is_final |= network.is_final(state);
            let arcs = network.arcs(state);
            limits::spend(arcs.len() + 1);
            self.cost += arcs.len();
            for arc in arcs {
                let follow = |flags: &mut FlagWalker| flags.follow(settings, state, arc);
                let Some(settings) = flags.as_mut().map_or(Some(settings), follow) else {
                    continue;
                };
                let next = (arc.target, settings);
                match spelling.key(arc) {
                    _ if self.order == Order::EachPath => {
                        steps.push((spelling.full_key(arc), next))
                    }
                    SILENT => pending.extend(seen.insert(next).then_some(next)),
                    key => steps.push((key, next)),
                }
            }
        }
        is_final
    }

    fn intern(&mut self, group: &[(Key, Place)]) -> NodeId {
        let (fresh, start) = (self.nodes.len() as NodeId, self.places.len());
        self.places.extend(group.iter().map(|&(_, place)| place));
        let new = &self.places[start..];
        let node = if let [(state, NEUTRAL)] = *new {
            let known = &mut self.by_state[state.index()];
            *known = fresh.min(*known);
            *known
        } else {
            let places = |&node: &NodeId| &self.places[widen(&self.nodes[node as usize].places)];
            let hash = |places: &[Place]| FxBuildHasher.hash_one(places);
            let entry = self.by_places.entry(
                hash(new),
                |node| places(node) == new,
                |node| hash(places(node)),
            );
            *entry.or_insert(fresh).get()
        };
        if node != fresh {
            self.places.truncate(start);
            return node;
        }
        let distances = new
            .iter()
            .filter_map(|place| self.distances.get(place.0.index()));
        self.nodes.push(Node {
            distance: distances
                .min()
                .map_or(0, |&least| u32::try_from(least).unwrap_or(DEAD)),
            places: start as u32..self.places.len() as u32,
            edges: 0..0,
            is_final: false,
            is_expanded: false,
        });
        node
    }

    /// Notes which of the edges from `first` on have texts of which one begins the other.
    fn find_lookalikes(&mut self, first: usize) {
        let text = |edge: usize, tape: usize| self.spelling.bytes(self.edges[edge].texts[tape]);
        let all = first..self.edges.len();
        let is_apart = |one: &[u8], next: &[u8]| one < next && !next.starts_with(one);
        if all
            .clone()
            .skip(1)
            .all(|edge| is_apart(text(edge - 1, 0), text(edge, 0)))
        {
            return;
        }
        let mut sorted: Vec<usize> = all.collect();
        sorted.sort_by_key(|&edge| text(edge, 0));
        let (mut prefixes, mut pairs) = (Vec::<usize>::new(), Vec::new());
        for edge in sorted {
            while prefixes
                .pop_if(|last| !text(edge, 0).starts_with(text(*last, 0)))
                .is_some()
            {}
            limits::spend(prefixes.len());
            for &other in prefixes
                .iter()
                .filter(|&&other| agree(text(other, 1), text(edge, 1)))
            {
                pairs.push((edge.max(other), edge.min(other)));
                // Alphabetically, only an earlier edge can get to a line first.
                if self.order == Order::ShortestFirst {
                    pairs.push((edge.min(other), edge.max(other)));
                }
            }
            prefixes.push(edge);
        }
        pairs.sort_unstable();
        self.cost += pairs.len();
        for group in pairs.chunk_by(|one, other| one.0 == other.0) {
            let start = self.lookalikes.len() as u32;
            self.lookalikes
                .extend(group.iter().map(|&(_, other)| other as EdgeId));
            self.edges[group[0].0].lookalikes = start..self.lookalikes.len() as u32;
        }
    }
}

/// Whether one text begins the other.
#[inline]
pub(super) fn agree(one: &[u8], other: &[u8]) -> bool {
    one.iter().zip(other).all(|(one, other)| one == other)
}

#[inline]
pub(super) fn widen(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}
