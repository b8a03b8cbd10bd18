//! Reads the results of a weighted machine off any lattice, lightest first: the slow path, for
//! cycles and for many paths.
//!
//! The lattice is stored, each node gets the least cost of going on from it, and A* with that exact
//! estimate finds the best results without meeting the others (Mohri & Riley 2002).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::lattice::{Lattice, Place};
use super::results::INFINITE_SAMPLE;
use super::{Cut, Results};
use crate::automaton::weighted::Weight;
use crate::automaton::weighted::distance::{self, Cost, Edge};
use crate::automaton::{components, limits};

/// Adds the `most` best results to `results`, each heavier by `before`, and says whether the word
/// has any.
pub(super) fn collect(
    lattice: &mut Lattice,
    most: Option<usize>,
    before: Weight,
    results: &mut Results,
) -> bool {
    let mut graph = Graph::default();
    graph.store(lattice);
    graph.collect_best(most, before, results)
}

/// A stored lattice. Node 0 is its start, and the length of an edge is the bytes that it writes.
#[derive(Debug, Default)]
struct Graph {
    /// Sorted by source.
    edges: Vec<Edge>,
    /// Where the text of each edge begins in `text`.
    text_starts: Vec<usize>,
    text: Vec<u8>,
    /// Node `n` owns `edges[first_edges[n]..first_edges[n + 1]]`.
    first_edges: Vec<usize>,
    endings: Vec<Option<Cost>>,
}

impl Graph {
    fn store(&mut self, lattice: &mut Lattice) {
        let mut places = vec![Place::START];
        let mut numbers = FxHashMap::from_iter([(Place::START, 0)]);
        while let Some(&place) = places.get(self.endings.len()) {
            limits::checkpoint();
            let source = self.endings.len() as u32;
            self.first_edges.push(self.edges.len());
            self.endings.push(lattice.ending(place).map(Cost::of));
            lattice.edges(place, |text, weight, next, is_junction| {
                let fresh = places.len() as u32;
                let target = match is_junction {
                    true => *numbers.entry(next).or_insert(fresh),
                    false => fresh,
                };
                places.extend((target == fresh).then_some(next));
                let length = text.len() as u32;
                let cost = Cost { weight, length };
                self.text_starts.push(self.text.len());
                self.text.extend_from_slice(text);
                self.edges.push(Edge {
                    source,
                    target,
                    cost,
                });
            });
        }
        self.first_edges.push(self.edges.len());
    }

    fn leaving(&self, node: usize) -> std::ops::Range<usize> {
        self.first_edges[node]..self.first_edges[node + 1]
    }

    fn text_of(&self, edge: usize) -> &[u8] {
        &self.text[self.text_starts[edge]..][..self.edges[edge].cost.length as usize]
    }

    /// Whether a cycle on the way to a result writes something.
    fn is_infinite(&self, onward: &[Option<Cost>]) -> bool {
        let links = self
            .edges
            .iter()
            .map(|edge| (edge.source as usize, edge.target as usize));
        let component = components(onward.len(), links);
        self.edges.iter().any(|edge| {
            let [source, target] = [edge.source as usize, edge.target as usize];
            component[source] == component[target]
                && edge.cost.length > 0
                && onward[target].is_some()
        })
    }

    /// Adds the `most` best results, and says whether there is any.
    fn collect_best(&self, most: Option<usize>, before: Weight, results: &mut Results) -> bool {
        let leaving = |node| &self.edges[self.leaving(node)];
        let (onward, most) = match distance::acyclic_to_ends(leaving, &self.endings) {
            Some(onward) => (onward, most),
            None => {
                let Ok(onward) = distance::to_ends(self.edges.clone(), self.endings.clone()) else {
                    results.mark_cut(Some(Cut::NegativeCycle));
                    return false;
                };
                let is_cut = most.is_none() && self.is_infinite(&onward);
                results.mark_cut(is_cut.then_some(Cut::InfiniteRanked));
                (onward, if is_cut { Some(INFINITE_SAMPLE) } else { most })
            }
        };
        self.search(&onward, most.unwrap_or(usize::MAX), before, results);
        onward[0].is_some()
    }

    /// A* over pairs of a node and the text written so far. A node is left at most `most` times,
    /// since any later way there is beaten by that many results with the same ending.
    fn search(&self, onward: &[Option<Cost>], most: usize, before: Weight, results: &mut Results) {
        let end = onward.len();
        // Text `t + 1` is `texts[t]`: a shorter text and one more byte. Text 0 is empty.
        let mut texts: IndexSet<(usize, u8), FxBuildHasher> = IndexSet::default();
        let mut seen = FxHashSet::default();
        let mut visits = vec![0; end + 1];
        // Among equals the longest text goes on first, which reaches an end without detours.
        let first = |rest| Reverse((rest, Reverse(0), 0, 0, None, Cost::default()));
        let mut queue = BinaryHeap::from_iter(onward[0].map(first));
        while let Some(Reverse((_, _, earlier, node, edge, cost))) = queue.pop() {
            limits::checkpoint();
            if visits[end] == most {
                return;
            } else if visits[node] == most {
                continue;
            }
            let bytes = edge.map_or(&[][..], |edge| self.text_of(edge)).iter();
            let text = bytes.fold(earlier, |text, &byte| texts.insert_full((text, byte)).0 + 1);
            if !seen.insert((node, text)) {
                continue;
            }
            visits[node] += 1;
            if node == end {
                let last = |text: usize| text.checked_sub(1).map(|number| texts[number]);
                let back = std::iter::successors(last(text), |&(shorter, _)| last(shorter));
                let mut result: Vec<u8> = back.map(|(_, byte)| byte).collect();
                result.reverse();
                if results
                    .insert_weighted(&result, before + cost.weight)
                    .is_none()
                {
                    return results.mark_cut(Some(Cut::TooMany));
                }
                continue;
            }
            let mut push = |node, edge, cost: Cost, rest| {
                queue.push(Reverse((
                    cost + rest,
                    Reverse(cost.length),
                    text,
                    node,
                    edge,
                    cost,
                )))
            };
            if let Some(ending) = self.endings[node] {
                push(end, None, cost + ending, Cost::default());
            }
            for number in self.leaving(node) {
                let edge = &self.edges[number];
                if let Some(rest) = onward[edge.target as usize] {
                    push(edge.target as usize, Some(number), cost + edge.cost, rest);
                }
            }
        }
    }
}
