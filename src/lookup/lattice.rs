//! The paths of one word through a machine, as a graph that is unfolded on demand.

use std::ops::Range;

use super::Machine;
use super::endings::Key;
use super::labels::{END, Input};
use crate::automaton::Symbol;
use crate::automaton::flags::{NEUTRAL, Settings, SettingsId};

/// The [endings](super::endings) of places with up to this many symbols left are remembered. Longer
/// rests seldom come again.
const REMEMBERED_SYMBOLS: usize = 2;

/// A node of the lattice: where a path can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Place {
    /// The position above the state. As two fields they would be stored apart and loaded
    /// together, which stalls the processor at every step of a walk.
    position_and_state: u64,
    settings: SettingsId,
}

impl Place {
    pub const START: Place = Place::new(0, 0, NEUTRAL);

    const fn new(state: u32, position: usize, settings: SettingsId) -> Self {
        Place {
            position_and_state: (position as u64) << 32 | state as u64,
            settings,
        }
    }

    pub fn state(self) -> usize {
        self.position_and_state as u32 as usize
    }

    fn position(self) -> usize {
        (self.position_and_state >> 32) as usize
    }
}

/// The memory that a lattice borrows.
#[derive(Debug, Default)]
pub(super) struct Memory {
    /// The word's symbols and their bytes, and then its end.
    tokens: Vec<(Input, Range<usize>)>,
    settings: Settings,
    /// For the last places of the word, from its end, the symbols that are left as one number.
    rests: Vec<u64>,
}

/// One word in one machine.
pub(super) struct Lattice<'a> {
    pub machine: &'a Machine,
    word: &'a str,
    tokens: &'a [(Input, Range<usize>)],
    settings: &'a mut Settings,
    rests: &'a [u64],
}

impl<'a> Lattice<'a> {
    pub fn new(machine: &'a Machine, word: &'a str, memory: &'a mut Memory) -> Self {
        let Memory {
            tokens,
            settings,
            rests,
        } = memory;
        settings.prepare(machine.labels.features);
        tokens.clear();
        let symbols = machine.tokenizer.tokens(word);
        tokens.extend(symbols.map(|(symbol, bytes)| (machine.labels.reading(symbol), bytes)));
        rests.clear();
        rests.push(0);
        let unknown = machine.labels.reading(Symbol::UNKNOWN).labels;
        for (input, _) in tokens.iter().rev().take(REMEMBERED_SYMBOLS) {
            // What is written for an unknown symbol depends on its spelling.
            let is_known = !input.labels.is_empty() && input.labels != unknown;
            match u16::try_from(input.labels.end) {
                Ok(code) if is_known => {
                    rests.push(rests[rests.len() - 1] << u16::BITS | u64::from(code))
                }
                _ => break,
            }
        }
        tokens.push((
            Input {
                labels: 0..0,
                bit: END,
            },
            0..0,
        ));
        Lattice {
            machine,
            word,
            tokens,
            settings,
            rests,
        }
    }

    /// A place in terms that mean the same in every word, if it is near enough to the end.
    #[inline]
    pub fn key(&self, place: Place) -> Option<Key> {
        Some(Key {
            rest: *self.rests.get(self.tokens.len() - 1 - place.position())?,
            machine: self.machine.identity,
            state: place.state() as u32,
            generation: self.settings.generation(),
            settings: place.settings,
        })
    }

    /// Whether a path may end here.
    #[inline]
    pub fn accepts(&self, place: Place) -> bool {
        self.machine.states[place.state()].is_final() && place.position() + 1 == self.tokens.len()
    }

    /// Gives `edge` the label and the target of each way on from a place, the last label first.
    /// Arcs after which the next symbol cannot be read are passed over.
    #[inline]
    pub fn edges(&mut self, place: Place, mut edge: impl FnMut(u32, Place)) {
        let machine = self.machine;
        let state = &machine.states[place.state()];
        let Input { labels, bit } = &self.tokens[place.position()].0;
        if state.reads & bit & !END != 0 {
            let position = place.position() + 1;
            let next = self.tokens[position].0.bit;
            let arcs = machine.reading_arcs(place.state());
            let arcs = &arcs[..arcs.partition_point(|arc| arc.label < labels.end)];
            for arc in arcs
                .iter()
                .rev()
                .take_while(|arc| arc.label >= labels.start)
            {
                if arc.ahead & next != 0 {
                    edge(arc.label, Place::new(arc.target, position, place.settings));
                }
            }
        }
        for arc in machine
            .free_arcs(state)
            .iter()
            .rev()
            .filter(|arc| arc.ahead & bit != 0)
        {
            let settings = match &machine.labels.all[arc.label as usize].action {
                Some(action) => self.settings.after(place.settings, action),
                None => Some(place.settings),
            };
            if let Some(settings) = settings {
                edge(
                    arc.label,
                    Place::new(arc.target, place.position(), settings),
                );
            }
        }
    }

    /// The symbol of the word that was read last on the way to a place.
    #[inline]
    pub fn last_read(&self, place: Place) -> &'a str {
        &self.word[self.tokens[place.position() - 1].1.clone()]
    }
}
