//! Reads the results off the steps of a word: the fast path, which serves almost every word.
//!
//! A pass from the end of the word links the edges that lead to that end. They are then followed
//! depth first from its start, so no time goes into dead ends.

use super::padded::Buffer;
use super::results::Fingerprint;
use super::subsets::{Step, Subsets};
use super::{Machine, Results};
use crate::automaton::limits::{self, Halt};
use crate::automaton::weighted::Weight;

/// The walk gives up once paths outnumber results by this factor, plus this allowance.
const REPEAT_FACTOR: usize = 8;
const REPEAT_ALLOWANCE: usize = 1024;

/// Past this many paths, a search for the best results is quicker than listing them all.
const PATHS_FOR_BEST: usize = 256;

/// Chains of links are joined once the average link has been followed this many times. Tests do it
/// sooner.
const TRIPS_BEFORE_JOINING: usize = if cfg!(test) { 1 } else { 4 };

/// In place of a link: there is none, or the word has ended.
const NONE: u32 = u32::MAX;
const END: u32 = u32::MAX - 1;

/// An edge on the way to a result.
#[derive(Clone, Copy, Debug, Default)]
struct Link {
    output: u32,
    /// The next link from the same node.
    sibling: u32,
    /// The first link from its target.
    child: u32,
}

/// A path up to a link that is still to be followed.
#[derive(Clone, Copy, Debug)]
struct Path {
    link: u32,
    /// The length of its output.
    written: usize,
    fingerprint: Fingerprint,
    weight: Weight,
}

/// The memory of a walk.
#[derive(Debug, Default)]
pub(super) struct Walk {
    subsets: Subsets,
    steps: Vec<Step>,
    /// The first link from each node of each step.
    firsts: Vec<u32>,
    links: Vec<Link>,
    pending: Vec<Path>,
    output: Buffer,
}

impl Walk {
    /// Adds the output of every path to `results`, and says whether there is one. Each is heavier
    /// by `before`. Gives up, with only some added, at a cycle, or at far more
    /// paths than results, or more than are wanted or can be held.
    pub fn collect(
        &mut self,
        machine: &Machine,
        word: &str,
        before: Weight,
        results: &mut Results,
    ) -> Option<bool> {
        if !self.subsets.read(machine, word, &mut self.steps)? {
            return Some(false);
        }
        let count = self.link();
        let outcome = self.follow(machine, count, before, results);
        self.subsets.edges.forget_joined();
        outcome.map(|()| true)
    }

    /// Adds the output of every path through the first `count` links.
    fn follow(
        &mut self,
        machine: &Machine,
        count: usize,
        before: Weight,
        results: &mut Results,
    ) -> Option<()> {
        let mut path = Path {
            link: self.firsts[0],
            written: 0,
            fingerprint: Fingerprint::of(&[]),
            weight: before,
        };
        let most_paths = machine
            .most()
            .map_or(usize::MAX, |most| most.max(PATHS_FOR_BEST));
        let (mut paths, mut followed, mut join_after) = (0, 0, TRIPS_BEFORE_JOINING * count);
        self.pending.clear();
        self.output.truncate(0);
        loop {
            followed += 1;
            let edges = &self.subsets.edges;
            let link = self.links[path.link as usize];
            let edge = &edges.outputs[link.output as usize];
            let text = edges.text.get(edge.text.range());
            let fingerprint = path.fingerprint.then(edge.fingerprint);
            let weight = path.weight + edge.weight;
            path.link = link.sibling;
            if link.child != END {
                if link.sibling != NONE {
                    self.pending.push(path);
                }
                self.output.push_short(text);
                path = Path {
                    link: link.child,
                    written: self.output.len(),
                    fingerprint,
                    weight,
                };
                continue;
            }
            let beginning = self.output.get(0..path.written);
            results.insert_joined([beginning, text], fingerprint, weight)?;
            paths += 1;
            limits::spend(self.steps.len() + self.output.len() + edge.text.range().len());
            if paths > most_paths.min(REPEAT_FACTOR * results.len() + REPEAT_ALLOWANCE) {
                return None;
            }
            if link.sibling == NONE {
                let Some(next) = self.pending.pop() else {
                    return Some(());
                };
                path = next;
                self.output.truncate(path.written);
                if followed > join_after {
                    self.join_chains(count);
                    join_after = usize::MAX;
                }
            }
        }
    }

    /// Links the edges that lead to the end of the word, each after its children, and counts them.
    fn link(&mut self) -> usize {
        let steps = self.steps.iter();
        let mut base: usize = steps.clone().map(|step| step.nodes as usize).sum();
        let count = steps.clone().map(|step| step.edges.range().len()).sum();
        limits::spend(count);
        if count >= END as usize {
            limits::halt(Halt::TooLarge);
        } else if self.links.len() < count {
            self.links = limits::table(Link::default(), count);
        }
        self.firsts.clear();
        self.firsts.resize(base, NONE);
        self.firsts.push(END);
        let mut next = 0;
        for step in steps.rev() {
            base -= step.nodes as usize;
            let firsts = &mut self.firsts[base..];
            for edge in self.subsets.edges.all[step.edges.range()].iter().rev() {
                let (sibling, child) = (firsts[edge.from as usize], firsts[edge.to as usize]);
                // Which edges are live is hard to predict, so a dead one is linked and overwritten.
                self.links[next as usize] = Link {
                    output: edge.output,
                    sibling,
                    child,
                };
                firsts[edge.from as usize] =
                    std::hint::select_unpredictable(child == NONE, sibling, next);
                next += u32::from(child != NONE);
            }
        }
        next as usize
    }

    /// Lets each link pass over the links after it that leave no choice.
    fn join_chains(&mut self, count: usize) {
        for number in 0..count {
            let link = &self.links[number];
            if let Some(&child) = self.links.get(link.child as usize)
                && child.sibling == NONE
                && let Some(output) = self.subsets.edges.join(link.output, child.output)
            {
                let link = &mut self.links[number];
                (link.output, link.child) = (output, child.child);
            }
        }
    }
}
