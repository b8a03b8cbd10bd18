//! Reads the results of a weighted machine off a lattice, lightest first.
//!
//! Most words have few paths, and those are simply followed. Otherwise the lattice is stored, each
//! node gets the least cost of going on from it, and A* with that exact estimate finds the best
//! results without meeting the others (Mohri & Riley 2002).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::lattice::{Lattice, Place};
use super::results::INFINITE_SAMPLE;
use super::{Cut, Machine, Results};
use crate::automaton::weighted::distance::{self, Cost, Edge};
use crate::automaton::weighted::{AnyNetwork, Weight};
use crate::automaton::{LabelMap, StateId, components, limits};

/// Following paths one by one is given up after this many steps, which take some microseconds.
const DIRECT_STEPS: usize = 1 << 10;

/// What a machine needs in order to rank its results.
#[derive(Debug)]
pub(super) struct Ranking {
    /// In the order of the machine's arcs.
    arcs: Vec<Weight>,
    finals: Vec<Weight>,
    /// How many results of a word are wanted, if not all.
    pub most: Option<usize>,
}

impl Ranking {
    /// `labels` gives the machine's number for each label of `network`.
    pub fn new(
        machine: &Machine,
        network: &AnyNetwork,
        labels: &LabelMap<u32>,
        most: Option<usize>,
    ) -> Ranking {
        let shape = network.shape();
        let mut arcs = vec![Weight::ZERO; shape.arc_count()];
        for state in shape.states() {
            for (arc, weight) in network.arcs(state) {
                let label = labels.get(&arc);
                arcs[machine.arc_number(state.index(), label, arc.target.index())] = weight;
            }
        }
        let end = |state: StateId| network.final_weight(state).unwrap_or_default();
        let finals = shape.states().map(end).collect();
        Ranking { arcs, finals, most }
    }

    /// Gives `edge` the label, target and weight of each way on from a place.
    #[inline]
    fn edges(&self, lattice: &mut Lattice, place: Place, mut edge: impl FnMut(u32, Place, Weight)) {
        let machine = lattice.machine;
        lattice.edges(place, |label, target| {
            let arc = machine.arc_number(place.state(), label, target.state());
            edge(label, target, self.arcs[arc])
        });
    }

    #[inline]
    fn ending(&self, lattice: &Lattice, place: Place) -> Option<Weight> {
        lattice.accepts(place).then(|| self.finals[place.state()])
    }
}

/// Appends what an edge writes on its way to `target`.
#[inline]
fn write(lattice: &Lattice, label: u32, target: Place, output: &mut Vec<u8>) {
    let label = &lattice.machine.labels.all[label as usize];
    if label.echoes {
        output.extend_from_slice(lattice.last_read(target).as_bytes());
    }
    label.write(output);
}

/// The memory of a ranked search.
#[derive(Debug, Default)]
pub(super) struct Ranker {
    /// The edges still to be followed: label, target, and the weight and output length so far.
    pending: Vec<(u32, Place, Weight, usize)>,
    output: Vec<u8>,
    graph: Graph,
}

impl Ranker {
    /// Adds at least the best results to `results`, each heavier by `before`, and says whether the
    /// word has any.
    pub fn collect(
        &mut self,
        lattice: &mut Lattice,
        ranking: &Ranking,
        before: Weight,
        results: &mut Results,
    ) -> bool {
        let earlier = results.len();
        if let Some(found) = self.follow_paths(lattice, ranking, before, results) {
            return found;
        }
        results.truncate(earlier);
        self.graph.store(lattice, ranking);
        self.graph.collect_best(ranking.most, before, results)
    }

    /// Adds the output of every path, unless that takes too many steps.
    fn follow_paths(
        &mut self,
        lattice: &mut Lattice,
        ranking: &Ranking,
        before: Weight,
        results: &mut Results,
    ) -> Option<bool> {
        self.pending.clear();
        self.output.clear();
        let (mut place, mut weight, mut found) = (Place::START, before, false);
        for _ in 0..DIRECT_STEPS {
            if let Some(ending) = ranking.ending(lattice, place) {
                results.insert_weighted(&self.output, weight + ending)?;
                found = true;
            }
            ranking.edges(lattice, place, |label, target, more| {
                self.pending
                    .push((label, target, weight + more, self.output.len()))
            });
            let Some((label, target, sum, written)) = self.pending.pop() else {
                return Some(found);
            };
            self.output.truncate(written);
            write(lattice, label, target, &mut self.output);
            (place, weight) = (target, sum);
        }
        None
    }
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
    fn store(&mut self, lattice: &mut Lattice, ranking: &Ranking) {
        self.edges.clear();
        self.text_starts.clear();
        self.text.clear();
        self.first_edges.clear();
        self.endings.clear();
        let mut places = vec![Place::START];
        let mut numbers = FxHashMap::from_iter([(Place::START, 0)]);
        let mut leaving = Vec::new();
        while let Some(&place) = places.get(self.endings.len()) {
            limits::checkpoint();
            let source = self.endings.len() as u32;
            self.first_edges.push(self.edges.len());
            self.endings
                .push(ranking.ending(lattice, place).map(Cost::of));
            ranking.edges(lattice, place, |label, next, weight| {
                leaving.push((label, next, weight))
            });
            for (label, next, weight) in leaving.drain(..) {
                let fresh = places.len() as u32;
                let target = match lattice.machine.states[next.state()].is_junction() {
                    true => *numbers.entry(next).or_insert(fresh),
                    false => fresh,
                };
                places.extend((target == fresh).then_some(next));
                let start = self.text.len();
                write(lattice, label, next, &mut self.text);
                let cost = Cost {
                    weight,
                    length: (self.text.len() - start) as u32,
                };
                self.text_starts.push(start);
                self.edges.push(Edge {
                    source,
                    target,
                    cost,
                });
            }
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
