//! A deterministic automaton over what a machine reads, which is built as words ask for its steps
//! and forgotten when it grows too large, as in matchers of regular expressions (Cox 2007).
//!
//! A state is the set of sites that a beginning leads to. Words share their beginnings, and after
//! their stems they share the sets too, so nearly every symbol costs one look-up in a table.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::Machine;
use super::closure::{Closure, Task};
use super::edges::{Edges, Span};
use super::index::Site;
use super::labels::Input;
use crate::automaton::Symbol;
use crate::automaton::flags::Settings;

/// All is forgotten when it fills this many bytes, which hold the steps that most words take.
/// Tests have less, so that they fill it.
const LEAST_ROOM: usize = if cfg!(test) { 1 << 12 } else { 1 << 19 };

/// The room is doubled up to this many times, while each word needs more than this many new steps.
const DOUBLINGS: u32 = 3;
const NEW_STEPS_OF_WORD: usize = 2;

/// Keeps the key of an unknown character apart from those of symbols.
const UNKNOWN_CHARACTER: u32 = 1 << 31;

/// The start of a set's members, and a symbol.
type Key = (u32, u32);

/// What reading one symbol does to a set.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    key: Key,
    pub edges: Span,
    /// The number of nodes that its edges can leave; zero if it meets a cycle.
    pub nodes: u32,
    target: Span,
    /// The number of the step that followed it last, which is likely to follow again.
    next: u32,
}

/// The sets and steps that have been met, in any number of machines.
#[derive(Debug, Default)]
pub(super) struct Subsets {
    pub edges: Edges,
    /// The members of all sets.
    sites: Vec<Site>,
    /// Each set, with the [identity](Machine::identity) of its machine.
    sets: HashTable<(u64, Span)>,
    /// In the order in which they were made, so that those of one word lie together.
    steps: Vec<Step>,
    /// The number of each step, by its key.
    numbers: HashTable<u32>,
    /// The entry of `sets` with which the last word began.
    last_start: Option<(u64, Span)>,
    settings: Settings,
    closure: Closure,
    /// The words since all was last forgotten.
    words: usize,
    doublings: u32,
}

impl Subsets {
    /// Lists the steps of a word and of its end, and says whether it has a path. Gives `None` if it
    /// meets a cycle of arcs that read nothing.
    pub fn read(&mut self, machine: &Machine, word: &str, steps: &mut Vec<Step>) -> Option<bool> {
        self.make_room(machine.index.labels.features);
        steps.clear();
        let mut set = self.start(machine);
        let mut last = None;
        for (input, spelling) in machine.tokens(word) {
            // What is written for an unknown symbol depends on its spelling.
            let symbol = match input.symbol {
                Symbol::UNKNOWN => (spelling.parse().ok())
                    .map(|character: char| UNKNOWN_CHARACTER + u32::from(character)),
                known => Some(known.index() as u32),
            };
            let key = symbol.map(|symbol| (set.start, symbol));
            let number = match key.and_then(|key| self.find(key, last)) {
                Some(known) => known,
                None => self.work_out(machine, set, key, input, spelling),
            };
            if let Some(last) = last.replace(number) {
                self.steps[last as usize].next = number;
            }
            let step = self.steps[number as usize];
            if step.nodes == 0 {
                return None;
            } else if step.edges.range().is_empty() {
                return Some(false);
            }
            steps.push(step);
            set = step.target;
        }
        Some(true)
    }

    #[inline]
    fn find(&self, key: Key, last: Option<u32>) -> Option<u32> {
        let is_same = |&number: &u32| self.steps[number as usize].key == key;
        let likely = last.map(|last| self.steps[last as usize].next);
        let search = || {
            self.numbers
                .find(FxBuildHasher.hash_one(key), is_same)
                .copied()
        };
        likely.filter(is_same).or_else(search)
    }

    fn start(&mut self, machine: &Machine) -> Span {
        if let Some((_, set)) = self.last_start.filter(|start| start.0 == machine.identity) {
            return set;
        }
        self.sites.push(Site::START);
        let set = self.keep_if_new(machine, self.sites.len() - 1);
        self.last_start = Some((machine.identity, set));
        set
    }

    /// Counts a word. Starts again if the memory is full, or if the flag settings have too few features.
    fn make_room(&mut self, features: usize) {
        let bytes = self.edges.bytes()
            + size_of_val(&*self.sites)
            + self.sets.len() * size_of::<(u64, Span)>()
            + size_of_val(&*self.steps)
            + self.settings.bytes();
        let is_full = |doublings| bytes > LEAST_ROOM << doublings;
        if is_full(self.doublings) && self.steps.len() > NEW_STEPS_OF_WORD * self.words {
            self.doublings = DOUBLINGS.min(self.doublings + 1);
        }
        if is_full(self.doublings) || self.settings.features() < features {
            let settings = Settings::new(features.max(self.settings.features()));
            if is_full(DOUBLINGS + 1) {
                *self = Subsets::default();
            }
            (self.settings, self.words, self.last_start) = (settings, 0, None);
            self.edges.clear();
            self.sites.clear();
            self.sets.clear();
            self.steps.clear();
            self.numbers.clear();
        }
        self.words += 1;
    }

    /// Adds a step, and gives its number. Without a key it cannot be found again.
    #[inline(never)]
    fn work_out(
        &mut self,
        machine: &Machine,
        set: Span,
        key: Option<Key>,
        input: Input,
        spelling: &str,
    ) -> u32 {
        let (first_edge, first_site) = (self.edges.all.len(), self.sites.len());
        let mut task = Task {
            index: &machine.index,
            input,
            spelling,
            settings: &mut self.settings,
            edges: &mut self.edges,
        };
        let nodes = self.closure.of(&self.sites[set.range()], &mut task);
        self.sites.extend(&self.closure.targets);
        let (number, target) = (
            self.steps.len() as u32,
            self.keep_if_new(machine, first_site),
        );
        self.steps.push(Step {
            key: key.unwrap_or((u32::MAX, u32::MAX)),
            edges: Span::new(first_edge, self.edges.all.len()),
            nodes: nodes.unwrap_or(0),
            target,
            next: number,
        });
        let hash = |&number: &u32| FxBuildHasher.hash_one(self.steps[number as usize].key);
        if key.is_some() {
            self.numbers.insert_unique(hash(&number), number, hash);
        }
        number
    }

    /// The set whose members have been appended to `sites` from `start` on.
    fn keep_if_new(&mut self, machine: &Machine, start: usize) -> Span {
        let (sites, new) = (&self.sites, Span::new(start, self.sites.len()));
        let members = |&(machine, set): &(u64, Span)| (machine, &sites[set.range()]);
        let hash = |entry: &(u64, Span)| FxBuildHasher.hash_one(members(entry));
        let entry = (machine.identity, new);
        let is_same = |other: &(u64, Span)| members(other) == members(&entry);
        let known = self.sets.entry(hash(&entry), is_same, hash);
        let (_, set) = *known.or_insert(entry).get();
        if set != new {
            self.sites.truncate(start);
        }
        set
    }
}
