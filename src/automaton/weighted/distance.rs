//! The least weight from each node of a graph to an end.
//!
//! Without negative edges this is Dijkstra's algorithm (1959). With them it is that of Bellman
//! (1958) and Ford (1956), which here looks for a cycle among its best edges after each round of
//! work, and so finds a negative one early (Cherkassky & Goldberg 1999).

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::Add;

use super::{Weight, Weighted};
use crate::automaton::{StateId, limits};

/// What a path costs. Length breaks ties, which leads a search out of a cycle of weight zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost {
    /// The sum of the weights.
    pub weight: Weight,
    /// How long the path is, in whatever unit the caller counts.
    pub length: u32,
}

impl Cost {
    /// A cost of no length.
    pub const fn of(weight: Weight) -> Cost {
        Cost { weight, length: 0 }
    }

    /// The cost of one arc.
    pub const fn step(weight: Weight) -> Cost {
        Cost { weight, length: 1 }
    }
}

impl Add for Cost {
    type Output = Cost;

    #[inline]
    fn add(self, other: Cost) -> Cost {
        Cost {
            weight: self.weight + other.weight,
            length: self.length.saturating_add(other.length),
        }
    }
}

/// An edge between numbered nodes.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// The node that it leaves.
    pub source: u32,
    /// The node that it enters.
    pub target: u32,
    /// What it costs.
    pub cost: Cost,
}

/// Going round a cycle lowers the weight of a path, so no path is the lightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NegativeCycle;

impl NegativeCycle {
    /// Stops the computation, as a limit does.
    pub fn halt(self) -> ! {
        limits::halt(limits::Halt::NegativeCycle)
    }
}

/// For each node the least cost of a path to an end, or `None` if it reaches none. `ends` says what
/// it costs to stop at each node, where that is allowed.
pub fn to_ends(
    mut edges: Vec<Edge>,
    ends: Vec<Option<Cost>>,
) -> Result<Vec<Option<Cost>>, NegativeCycle> {
    edges.sort_unstable_by_key(|edge| edge.target);
    let mut first_edges = vec![0; ends.len() + 1];
    for edge in &edges {
        first_edges[edge.target as usize + 1] += 1;
    }
    for node in 0..ends.len() {
        first_edges[node + 1] += first_edges[node];
    }
    let into = |node: usize| &edges[first_edges[node]..first_edges[node + 1]];
    if edges.iter().any(|edge| edge.cost.weight < Weight::ZERO) {
        bellman_ford(into, ends)
    } else {
        Ok(dijkstra(into, ends))
    }
}

/// As [`to_ends`] in linear time, or `None` if the graph has a cycle. `leaving` gives a node's edges.
pub fn acyclic_to_ends<'a>(
    leaving: impl Fn(usize) -> &'a [Edge],
    ends: &[Option<Cost>],
) -> Option<Vec<Option<Cost>>> {
    let mut waiting = vec![0u32; ends.len()];
    for edge in (0..ends.len()).flat_map(&leaving) {
        waiting[edge.target as usize] += 1;
    }
    let mut order: Vec<usize> = (0..ends.len()).filter(|&node| waiting[node] == 0).collect();
    for next in 0..ends.len() {
        for edge in leaving(*order.get(next)?) {
            waiting[edge.target as usize] -= 1;
            order.extend((waiting[edge.target as usize] == 0).then_some(edge.target as usize));
        }
    }
    let mut costs = ends.to_vec();
    for edge in order.into_iter().rev().flat_map(&leaving) {
        if let Some(onward) = costs[edge.target as usize] {
            improves(&mut costs[edge.source as usize], onward + edge.cost);
        }
    }
    Some(costs)
}

/// Lowers `known` to `cost`, and says whether that changed it.
#[inline]
fn improves(known: &mut Option<Cost>, cost: Cost) -> bool {
    let better = known.is_none_or(|known| cost < known);
    if better {
        *known = Some(cost);
    }
    better
}

fn dijkstra<'a>(
    into: impl Fn(usize) -> &'a [Edge],
    mut costs: Vec<Option<Cost>>,
) -> Vec<Option<Cost>> {
    let ends = (0u32..).zip(&costs);
    let mut queue: BinaryHeap<_> = ends
        .filter_map(|(node, &cost)| Some(Reverse((cost?, node))))
        .collect();
    while let Some(Reverse((cost, node))) = queue.pop() {
        limits::checkpoint();
        if costs[node as usize] != Some(cost) {
            continue;
        }
        for edge in into(node as usize) {
            if improves(&mut costs[edge.source as usize], cost + edge.cost) {
                queue.push(Reverse((cost + edge.cost, edge.source)));
            }
        }
    }
    costs
}

fn bellman_ford<'a>(
    into: impl Fn(usize) -> &'a [Edge],
    mut costs: Vec<Option<Cost>>,
) -> Result<Vec<Option<Cost>>, NegativeCycle> {
    let mut queued: Vec<bool> = costs.iter().map(Option::is_some).collect();
    let mut queue: VecDeque<usize> = (0..costs.len()).filter(|&node| queued[node]).collect();
    let mut best_next = vec![None; costs.len()];
    let mut improvements = 0usize;
    while let Some(node) = queue.pop_front() {
        limits::checkpoint();
        queued[node] = false;
        for edge in into(node) {
            let source = edge.source as usize;
            let onward = costs[node].unwrap_or_default();
            if !improves(&mut costs[source], onward + edge.cost) {
                continue;
            }
            best_next[source] = Some(edge.target);
            if !std::mem::replace(&mut queued[source], true) {
                queue.push_back(source);
            }
            improvements += 1;
            if improvements.is_multiple_of(costs.len()) && has_cycle(&best_next) {
                return Err(NegativeCycle);
            }
        }
    }
    Ok(costs)
}

/// Whether following `next` from some node never ends.
fn has_cycle(next: &[Option<u32>]) -> bool {
    let mut first_reached_from = vec![None; next.len()];
    (0..next.len()).any(|root| {
        let mut at = Some(root);
        while let Some(node) = at {
            if let Some(earlier) = first_reached_from[node] {
                return earlier == root;
            }
            first_reached_from[node] = Some(root);
            at = next[node].map(|next| next as usize);
        }
        false
    })
}

impl Weighted {
    /// Every arc as an edge of length one.
    pub(super) fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        self.shape().states().flat_map(|state| {
            self.arcs(state).map(move |(arc, weight)| Edge {
                source: state.index() as u32,
                target: arc.target.index() as u32,
                cost: Cost::step(weight),
            })
        })
    }

    /// For each state the least cost of a path to a final state, with its length in arcs.
    pub fn costs_to_end(&self) -> Result<Vec<Option<Cost>>, NegativeCycle> {
        let end = |state: StateId| self.final_weight(state).map(Cost::of);
        let mut costs: Vec<Option<Cost>> = self.shape().states().map(end).collect();
        let order = self.shape().acyclic_prefix();
        if order.len() < costs.len() {
            return to_ends(self.edges().collect(), costs);
        }
        for &state in order.iter().rev() {
            for (arc, weight) in self.arcs(state) {
                if let Some(onward) = costs[arc.target.index()] {
                    improves(&mut costs[state.index()], onward + Cost::step(weight));
                }
            }
        }
        Ok(costs)
    }

    /// For each state the least cost of a path from the start.
    pub(super) fn costs_from_start(&self) -> Result<Vec<Option<Cost>>, NegativeCycle> {
        let mut ends = vec![None; self.shape().state_count()];
        ends[StateId::START.index()] = Some(Cost::default());
        let reversed = self.edges().map(|edge| Edge {
            source: edge.target,
            target: edge.source,
            ..edge
        });
        to_ends(reversed.collect(), ends)
    }
}
