//! The paths of one word through a machine, as a graph that is unfolded on demand. Only the slow
//! paths use it, because it keeps nothing from word to word.

use super::Machine;
use super::index::{Index, Move, Site};
use super::labels::Input;
use crate::automaton::flags::Settings;
use crate::automaton::weighted::Weight;

/// A node of the lattice: where a path can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Place {
    site: Site,
    position: u32,
}

impl Place {
    pub const START: Place = Place {
        site: Site::START,
        position: 0,
    };
}

/// One word in one machine.
pub(super) struct Lattice<'a> {
    index: &'a Index,
    tokens: Vec<(Input, &'a str)>,
    settings: Settings,
    moves: Vec<Move>,
    text: Vec<u8>,
}

impl<'a> Lattice<'a> {
    pub fn new(machine: &'a Machine, word: &'a str) -> Self {
        Lattice {
            index: &machine.index,
            tokens: machine.tokens(word).collect(),
            settings: Settings::new(machine.index.labels.features),
            moves: Vec::new(),
            text: Vec::new(),
        }
    }

    /// What it costs to end here, if a path may.
    pub fn ending(&self, place: Place) -> Option<Weight> {
        let weight = self.index.network.final_weight(place.site.state);
        weight.filter(|_| place.position as usize + 1 == self.tokens.len())
    }

    /// Gives `edge` the text, the weight and the target of each way on from a place, and says
    /// whether other paths may meet it there. Arcs after which the next symbol cannot be read are
    /// passed over.
    pub fn edges(&mut self, place: Place, mut edge: impl FnMut(&[u8], Weight, Place, bool)) {
        let (index, (input, spelling)) = (self.index, self.tokens[place.position as usize]);
        index.moves(place.site, input, &mut self.settings, &mut self.moves);
        for way in self.moves.drain(..) {
            let (site, position) = (way.target(), place.position + u32::from(way.reads));
            if index.may_read(site.state, self.tokens[position as usize].0) {
                self.text.clear();
                index.labels.write(&way.arc, spelling, &mut self.text);
                let target = Place { site, position };
                edge(
                    &self.text,
                    way.weight,
                    target,
                    index.is_junction(site.state),
                );
            }
        }
    }
}
