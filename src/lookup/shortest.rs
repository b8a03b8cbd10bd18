//! Reads the results off any lattice, shortest first: the slow path, for cycles and heavy ambiguity.
//!
//! The lattice is determinized lazily on the characters that it writes, so every result is met
//! once. Prefixes are taken in order of their shortest completion, so none is explored in vain.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use petgraph::Direction::Incoming;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::lattice::{Lattice, Place};
use super::results::INFINITE_SAMPLE;
use super::{Cut, Results};
use crate::automaton::{components, limits};

/// The lattice with at most one character on an edge.
struct Outputs {
    graph: DiGraph<(), Option<char>>,
    /// How many characters each node must still write, if it leads anywhere.
    remaining: Vec<Option<usize>>,
}

/// A prefix of some result.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Prefix {
    /// The length of its shortest completion.
    estimate: Reverse<usize>,
    /// Among equals the longest goes first, which reaches a result without detours.
    length: usize,
    last: Reverse<Option<char>>,
    /// The nodes that it leads to.
    nodes: Vec<NodeIndex>,
    /// Where the prefix without its last character is in the trail.
    parent: usize,
}

/// Adds as many results as are allowed to `results`, and says whether the word has any.
pub(super) fn collect(lattice: &mut Lattice, results: &mut Results) -> bool {
    let outputs = Outputs::new(lattice);
    let infinite = outputs.is_infinite();
    let mut trail: Vec<(usize, Option<char>)> = Vec::new();
    let (last, nodes) = (Reverse(None), vec![NodeIndex::new(0)]);
    let mut queue = BinaryHeap::from([Prefix {
        estimate: Reverse(0),
        length: 0,
        last,
        nodes,
        parent: 0,
    }]);
    let mut found = 0;
    while let Some(prefix) = queue.pop() {
        limits::checkpoint();
        let here = trail.len();
        trail.push((prefix.parent, prefix.last.0));
        let (complete, steps) = outputs.steps_from(prefix.nodes);
        if complete {
            let back = std::iter::successors(Some(trail[here]), |&(parent, _)| Some(trail[parent]));
            let reversed: Vec<char> = back.map_while(|(_, letter)| letter).collect();
            let result: String = reversed.iter().rev().collect();
            if (infinite && found == INFINITE_SAMPLE) || results.insert(result.as_bytes()).is_none()
            {
                results.mark_cut(Some(if infinite {
                    Cut::Infinite
                } else {
                    Cut::TooMany
                }));
                break;
            }
            found += 1;
        }
        for group in steps.chunk_by(|a, b| a.0 == b.0) {
            let nodes: Vec<NodeIndex> = group.iter().map(|&(_, node)| node).collect();
            let remaining = nodes
                .iter()
                .filter_map(|node| outputs.remaining[node.index()])
                .min();
            let (length, last) = (prefix.length + 1, Reverse(Some(group[0].0)));
            let estimate = Reverse(length + remaining.unwrap_or_default());
            queue.push(Prefix {
                estimate,
                length,
                last,
                nodes,
                parent: here,
            });
        }
    }
    outputs.is_live(NodeIndex::new(0))
}

impl Outputs {
    fn new(lattice: &mut Lattice) -> Self {
        let mut graph = DiGraph::new();
        let mut nodes = FxHashMap::from_iter([(Place::START, graph.add_node(()))]);
        let mut unexplored = vec![(Place::START, NodeIndex::new(0))];
        let mut queue = VecDeque::new();
        while let Some((place, source)) = unexplored.pop() {
            limits::checkpoint();
            if lattice.ending(place).is_some() {
                queue.push_back((source, 0));
            }
            lattice.edges(place, |text, _, place, _| {
                let target = *nodes.entry(place).or_insert_with(|| {
                    let node = graph.add_node(());
                    unexplored.push((place, node));
                    node
                });
                let text = String::from_utf8_lossy(text);
                let mut letters = text.chars();
                let (mut from, mut letter) = (source, letters.next());
                for next in letters {
                    let middle = graph.add_node(());
                    graph.add_edge(from, middle, letter);
                    (from, letter) = (middle, Some(next));
                }
                graph.add_edge(from, target, letter);
            });
        }
        let mut remaining = vec![None; graph.node_count()];
        while let Some((node, distance)) = queue.pop_front() {
            if remaining[node.index()].is_some() {
                continue;
            }
            remaining[node.index()] = Some(distance);
            for edge in graph.edges_directed(node, Incoming) {
                match edge.weight() {
                    None => queue.push_front((edge.source(), distance)),
                    Some(_) => queue.push_back((edge.source(), distance + 1)),
                }
            }
        }
        Outputs { graph, remaining }
    }

    fn is_live(&self, node: NodeIndex) -> bool {
        self.remaining[node.index()].is_some()
    }

    /// Whether a cycle on the way to a result writes something.
    fn is_infinite(&self) -> bool {
        let links = self
            .graph
            .edge_references()
            .map(|edge| (edge.source().index(), edge.target().index()));
        let component = components(self.graph.node_count(), links);
        self.graph.edge_references().any(|edge| {
            let on_cycle = component[edge.source().index()] == component[edge.target().index()];
            on_cycle && edge.weight().is_some() && self.is_live(edge.target())
        })
    }

    /// Whether these nodes can stop without writing more, and what they can write next, sorted.
    fn steps_from(&self, mut nodes: Vec<NodeIndex>) -> (bool, Vec<(char, NodeIndex)>) {
        let complete = nodes
            .iter()
            .any(|node| self.remaining[node.index()] == Some(0));
        let mut seen = FxHashSet::default();
        let mut steps = Vec::new();
        while let Some(node) = nodes.pop() {
            for edge in self
                .graph
                .edges(node)
                .filter(|edge| self.is_live(edge.target()))
            {
                match *edge.weight() {
                    Some(letter) => steps.push((letter, edge.target())),
                    None if seen.insert(edge.target()) => nodes.push(edge.target()),
                    None => {}
                }
            }
        }
        steps.sort_unstable();
        steps.dedup();
        (complete, steps)
    }
}
