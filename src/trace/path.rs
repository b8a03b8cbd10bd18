//! Finds one path of a network whose flags are consistent.

use std::collections::VecDeque;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Cascade;
use crate::automaton::flags::{NEUTRAL, Settings, SettingsId};
use crate::automaton::{Network, StateId, Symbol, Transition, limits};
use crate::lookup::Direction;

pub struct PathFinder<'a> {
    network: &'a Network,
    direction: Direction,
    cascade: &'a Cascade,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Position {
    state: StateId,
    /// Symbols of the input.
    read: usize,
    /// Bytes of the output.
    written: usize,
    settings: SettingsId,
}

/// What is read and what is written.
type Label = (Symbol, Symbol);

impl<'a> PathFinder<'a> {
    pub fn new(network: &'a Network, direction: Direction, cascade: &'a Cascade) -> PathFinder<'a> {
        PathFinder {
            network,
            direction,
            cascade,
        }
    }

    /// What is read and written, flags included, on a path with the fewest flags that reads `input`
    /// and writes `output` if that is given. With none, the flag that blocked a path last.
    pub fn find(
        &self,
        input: &[Symbol],
        output: Option<&str>,
    ) -> Result<(Vec<Symbol>, Vec<Symbol>), Option<Symbol>> {
        let start = Position {
            state: StateId::START,
            read: 0,
            written: 0,
            settings: NEUTRAL,
        };
        let mut found: IndexMap<Position, Option<(usize, Label)>, FxBuildHasher> =
            IndexMap::default();
        found.insert(start, None);
        let mut queue = VecDeque::from([0]);
        let mut settings = Settings::new(self.cascade.actions.feature_count());
        let mut blocker = None;
        while let Some(number) = queue.pop_front() {
            limits::checkpoint();
            let here = found.keys()[number].clone();
            let is_complete =
                here.read == input.len() && output.is_none_or(|text| here.written == text.len());
            if is_complete && self.network.is_final(here.state) {
                let trail = std::iter::successors(found[number], |&(previous, _)| found[previous]);
                let labels: Vec<Label> = trail.map(|(_, label)| label).collect();
                let side = |of: fn(&Label) -> Symbol| {
                    labels
                        .iter()
                        .rev()
                        .map(of)
                        .filter(|&symbol| symbol != Symbol::EPSILON)
                        .collect()
                };
                return Ok((side(|label| label.0), side(|label| label.1)));
            }
            for arc in self.network.arcs(here.state) {
                let Some((label, mut next)) = self.follow(&here, arc, input, output) else {
                    continue;
                };
                if let Some(action) = self.cascade.actions.action(label.0) {
                    let Some(after) = settings.after(here.settings, &action) else {
                        blocker = Some(label.0);
                        continue;
                    };
                    next.settings = after;
                }
                if !found.contains_key(&next) {
                    match self.cascade.is_flag(label.0) {
                        true => queue.push_back(found.len()),
                        false => queue.push_front(found.len()),
                    }
                    found.insert(next, Some((number, label)));
                }
            }
        }
        Err(blocker)
    }

    fn follow(
        &self,
        here: &Position,
        arc: &Transition,
        input: &[Symbol],
        output: Option<&str>,
    ) -> Option<(Label, Position)> {
        let (mut reads, mut writes) = match self.direction {
            Direction::Down => (arc.upper, arc.lower),
            Direction::Up => (arc.lower, arc.upper),
        };
        let is_silent = |symbol: Symbol| symbol == Symbol::EPSILON || self.cascade.is_flag(symbol);
        let mut read = here.read;
        if !is_silent(reads) {
            let next = *input.get(read)?;
            if reads != next && (!reads.is_open() || self.network.knows(next)) {
                return None;
            }
            if writes == Symbol::IDENTITY {
                writes = next;
            }
            (reads, read) = (next, read + 1);
        }
        let mut written = here.written;
        if let Some(text) = output.filter(|_| !is_silent(writes)) {
            written = text.len()
                - text[written..]
                    .strip_prefix(&self.cascade.name(writes))?
                    .len();
        }
        let settings = here.settings;
        Some((
            (reads, writes),
            Position {
                state: arc.target,
                read,
                written,
                settings,
            },
        ))
    }
}
