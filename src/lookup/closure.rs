//! Works out where a set of sites leads on one symbol, and what is written on the way.
//!
//! Each chain of arcs that read nothing, with the arc that ends it by reading, becomes one edge.
//! Its flags are resolved here, and the chains that lead nowhere are left out.

use std::collections::hash_map::Entry;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::edges::{Edge, Edges};
use super::index::{Index, Move, Site};
use super::labels::Input;
use super::results::KEPT_CAPACITY;
use crate::automaton::flags::Settings;
use crate::automaton::limits;
use crate::automaton::weighted::Weight;

/// A junction with more edges than this becomes a node of its own. Copying them for each way into
/// it could multiply them without bound. Tests have a low bound, so that they pass it.
const COPIED_EDGES: usize = if cfg!(test) { 1 } else { 64 };

/// Marks the number of a junction's node until all nodes have been counted.
const INNER: u32 = 1 << 31;

/// A path from a node, as far as it has been followed.
#[derive(Clone, Copy, Debug, Default)]
struct Path {
    /// The length of its output.
    written: usize,
    weight: Weight,
}

/// The first visit to a site where paths can meet.
#[derive(Clone, Copy, Debug)]
struct Junction {
    site: Site,
    path: Path,
    /// The edges that went through it are `first..end`. There is no end while it is being visited.
    first: usize,
    end: Option<usize>,
    /// Set once it is a node.
    node: Option<u32>,
}

/// What is left to do after the moves that are pending above some height.
#[derive(Clone, Copy, Debug)]
struct Fork {
    height: usize,
    path: Path,
    junction: Option<u32>,
}

/// One symbol to be read.
pub(super) struct Task<'a> {
    pub index: &'a Index,
    pub input: Input,
    pub spelling: &'a str,
    pub settings: &'a mut Settings,
    pub edges: &'a mut Edges,
}

/// The memory of a closure.
#[derive(Debug, Default)]
pub(super) struct Closure {
    /// The sites after the symbol.
    pub targets: IndexSet<Site, FxBuildHasher>,
    moves: Vec<Move>,
    forks: Vec<Fork>,
    output: Vec<u8>,
    junctions: Vec<Junction>,
    numbers: FxHashMap<Site, u32>,
    /// Each junction after all that it leads to.
    finished: Vec<u32>,
    inner_nodes: u32,
}

impl Closure {
    /// Adds the edges from `sources`, and gives the number of nodes; `None` if it meets a cycle.
    pub fn of(&mut self, sources: &[Site], task: &mut Task) -> Option<u32> {
        self.reset();
        task.index.fetch(sources);
        let (first, count) = (task.edges.all.len(), sources.len() as u32);
        for (node, &site) in (0..).zip(sources) {
            if task.index.may_read(site.state, task.input) {
                self.follow(node, site, task)?;
            }
        }
        while let Some(number) = self.finished.pop().filter(|_| self.inner_nodes > 0) {
            let Junction { site, node, .. } = self.junctions[number as usize];
            if let Some(node) = node {
                self.follow(count + node, site, task)?;
            }
        }
        for edge in &mut task.edges.all[first..] {
            let inner = edge.to.checked_sub(INNER);
            edge.to = count + inner.unwrap_or(self.inner_nodes + edge.to);
        }
        Some(count + self.inner_nodes)
    }

    fn reset(&mut self) {
        if self.numbers.capacity().max(self.targets.capacity()) > KEPT_CAPACITY {
            *self = Closure::default();
        }
        self.targets.clear();
        self.moves.clear();
        self.forks.clear();
        self.junctions.clear();
        self.numbers.clear();
        self.finished.clear();
        self.inner_nodes = 0;
    }

    /// Adds the edges of one node, depth first.
    fn follow(&mut self, node: u32, site: Site, task: &mut Task) -> Option<()> {
        self.output.clear();
        self.leave(node, site, Weight::ZERO, None, task);
        while let Some(&fork) = self.forks.last() {
            let is_own = self.moves.len() > fork.height;
            let Some(way) = self.moves.pop_if(|_| is_own) else {
                if let Some(number) = fork.junction {
                    self.junctions[number as usize].end = Some(task.edges.all.len());
                    self.finished.push(number);
                }
                self.forks.pop();
                continue;
            };
            self.output.truncate(fork.path.written);
            (task.index.labels).write(&way.arc, task.spelling, &mut self.output);
            let (site, weight) = (way.target(), fork.path.weight + way.weight);
            if way.reads {
                let (target, _) = self.targets.insert_full(site);
                task.edges.push(node, target as u32, &self.output, weight);
            } else if !task.index.is_junction(site.state) {
                self.leave(node, site, weight, None, task);
            } else {
                match self.numbers.entry(site) {
                    Entry::Occupied(known) => {
                        let number = *known.get();
                        self.revisit(node, number, weight, task.edges)?;
                    }
                    Entry::Vacant(slot) => {
                        let number = *slot.insert(self.junctions.len() as u32);
                        let written = self.output.len();
                        self.junctions.push(Junction {
                            site,
                            path: Path { written, weight },
                            first: task.edges.all.len(),
                            end: None,
                            node: None,
                        });
                        self.leave(node, site, weight, Some(number), task);
                    }
                }
            }
        }
        Some(())
    }

    /// Ends the word at a site if it can end there, and notes the moves from it.
    #[inline(always)]
    fn leave(
        &mut self,
        node: u32,
        site: Site,
        weight: Weight,
        junction: Option<u32>,
        task: &mut Task,
    ) {
        limits::checkpoint();
        if task.input == Input::END
            && let Some(ending) = task.index.network.final_weight(site.state)
        {
            task.edges.push(node, 0, &self.output, weight + ending);
        }
        let written = self.output.len();
        self.forks.push(Fork {
            height: self.moves.len(),
            path: Path { written, weight },
            junction,
        });
        (task.index).moves(site, task.input, task.settings, &mut self.moves);
    }

    /// Goes on from a junction as the first path to it did; `None` if that is the present path.
    fn revisit(&mut self, node: u32, number: u32, weight: Weight, edges: &mut Edges) -> Option<()> {
        let junction = &mut self.junctions[number as usize];
        let (models, first) = (junction.first..junction.end?, junction.path);
        if models.len() > COPIED_EDGES {
            let inner = *junction.node.get_or_insert(self.inner_nodes);
            self.inner_nodes = self.inner_nodes.max(inner + 1);
            edges.push(node, INNER + inner, &self.output, weight);
            return Some(());
        }
        let written = self.output.len();
        for model in models {
            let Edge { to, output, .. } = edges.all[model];
            let model = edges.outputs[output as usize];
            self.output.truncate(written);
            (self.output).extend_from_slice(&edges.text[model.text.range()][first.written..]);
            edges.push(node, to, &self.output, model.weight - first.weight + weight);
        }
        Some(())
    }
}
