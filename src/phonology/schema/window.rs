//! Search & Change on windows of several segments, as in Azadegan's snc2fst.
//!
//! Such a search is a rewrite rule with an instance for each initiator and each kind of terminator.
//! Its context is that terminator, with no other between it and the initiator.

use std::sync::{Arc, OnceLock};

use indexmap::{IndexMap, IndexSet};

use super::{Body, Schema};
use crate::automaton::{Network, StateId, Symbol, limits};
use crate::phonology::process::Alphabet;
use crate::phonology::rule::{Length, Manner, Mode, Parts, Piece};
use crate::phonology::search::{Direction, Output, many_valued};
use crate::phonology::{Bundle, Cause, Inventory, Matrix, Pattern, Process, Search, Sound};

/// What one position of a window matches.
#[derive(Clone, Debug, Default)]
pub struct Class {
    /// The members of any of these.
    pub matrices: Vec<Matrix>,
    /// These symbols, among which [`Symbol::BOUNDARY`] is the edge of the word.
    pub symbols: IndexSet<Symbol>,
}

/// ⟨INR, TRM, DIR, OUT, CND⟩, where each class is a sequence.
#[derive(Debug)]
pub struct WindowSearch {
    /// INR, without the edges of the word.
    pub initiator: Vec<Class>,
    /// Whether INR starts, and whether it ends, at the edge of the word.
    pub at_edges: [bool; 2],
    /// TRM; empty if every initiator is changed.
    pub terminator: Vec<Class>,
    /// CND; empty, or as long as TRM.
    pub condition: Vec<Class>,
    /// DIR.
    pub direction: Direction,
    /// OUT, segment by segment.
    pub output: Vec<Output>,
}

/// For each position of a window, its sound if OUT reads it.
type Filling = Vec<Option<Sound>>;

impl Class {
    /// Adds the strings of a language, and says whether they are all single, known symbols.
    pub fn add_language(&mut self, language: &Network) -> bool {
        let language = language.minimize();
        let arcs = language.arcs(StateId::START);
        self.symbols.extend(arcs.iter().map(|arc| arc.upper));
        language.is_acceptor()
            && !language.is_open()
            && !language.is_final(StateId::START)
            && arcs.len() == language.arc_count()
    }

    fn members(&self, alphabet: &Alphabet, inventory: &Inventory) -> Vec<Sound> {
        let is_member = |sound: &&Sound| {
            matches!(sound, Sound::Named(symbol) if self.symbols.contains(symbol))
                || (inventory.bundle(sound))
                    .is_some_and(|bundle| self.matrices.iter().any(|matrix| matrix.matches(bundle)))
        };
        let edge = Sound::Named(Symbol::BOUNDARY);
        let sounds = alphabet
            .iter()
            .filter(|&sound| *sound != edge)
            .chain([&edge]);
        sounds.filter(is_member).cloned().collect()
    }

    fn as_matrix(window: &[Class]) -> Option<Matrix> {
        match window {
            [Class { matrices, symbols }] if matrices.len() == 1 && symbols.is_empty() => {
                Some(matrices[0].clone())
            }
            _ => None,
        }
    }
}

/// A window over one alphabet.
struct Window<'a> {
    inventory: &'a Inventory,
    members: Vec<Vec<Sound>>,
}

impl<'a> Window<'a> {
    fn new(classes: &[Class], alphabet: &Alphabet, inventory: &'a Inventory) -> Window<'a> {
        let members = classes
            .iter()
            .map(|class| class.members(alphabet, inventory));
        Window {
            inventory,
            members: members.collect(),
        }
    }

    /// Every way to fill the positions that are `read`.
    fn fillings(&self, read: &IndexSet<usize>) -> Vec<Filling> {
        let mut fillings = vec![vec![None; self.members.len()]];
        for &position in read {
            for filling in std::mem::take(&mut fillings) {
                limits::checkpoint();
                fillings.extend(self.members[position].iter().map(|sound| {
                    let mut filling: Filling = filling.clone();
                    filling[position] = Some(sound.clone());
                    filling
                }));
            }
        }
        fillings
    }

    fn position(&self, position: usize, filling: &[Option<Sound>]) -> Network {
        let chosen = filling.get(position).and_then(Option::as_ref);
        let sounds = chosen.map_or(self.members[position].as_slice(), std::slice::from_ref);
        Network::any_of(sounds.iter().map(|sound| self.inventory.symbol(sound)))
    }

    fn language(&self, filling: &[Option<Sound>]) -> Network {
        let positions = (0..self.members.len()).map(|position| self.position(position, filling));
        Network::concat_all(&positions.collect::<Vec<_>>())
    }
}

impl WindowSearch {
    /// The search, which is a schema only if Algorithm 2 does not cover it.
    pub fn into_process(self, inventory: Arc<Inventory>) -> Process {
        let condition = match self.condition.is_empty() {
            true => Some(Matrix::default()),
            false => Class::as_matrix(&self.condition),
        };
        if let (Some(initiators), Some(terminators), Some(condition), [false, false], [output]) = (
            Class::as_matrix(&self.initiator),
            Class::as_matrix(&self.terminator),
            condition,
            self.at_edges,
            self.output.as_slice(),
        ) && !matches!(output, Output::Segment(..))
        {
            return Process::Search(Arc::new(Search {
                many_valued: many_valued(&inventory),
                inventory,
                initiators,
                terminators,
                condition,
                direction: self.direction,
                output: output.clone(),
                size: OnceLock::new(),
            }));
        }
        // All initiators are equally long, so `Longest` only makes the first of two that overlap win.
        let manner = Manner {
            mode: match self.direction {
                Direction::Left => Mode::Simultaneous,
                Direction::Right => Mode::SimultaneousFromRight,
            },
            optional: false,
            length: Length::Longest,
            exceptions: Vec::new(),
        };
        let body = Body::Search(self);
        Process::Schema(Arc::new(Schema {
            inventory,
            manner,
            body,
            size: OnceLock::new(),
        }))
    }

    pub(super) fn named(&self) -> Vec<Symbol> {
        let classes = self
            .initiator
            .iter()
            .chain(&self.terminator)
            .chain(&self.condition);
        let written = self.output.iter().filter_map(|output| match output {
            Output::Segment(symbol, _) => Some(symbol),
            _ => None,
        });
        classes
            .flat_map(|class| &class.symbols)
            .chain(written)
            .copied()
            .collect()
    }

    /// For each segment of OUT, the position of INR that it is written at, and whether it is the
    /// sound at that position itself. A segment that comes from no later position joins the one before.
    fn places(&self) -> Vec<(usize, bool)> {
        let mut next_free = 0;
        let place = |output: &Output| match source(output) {
            Some(position) if position >= next_free => {
                next_free = position + 1;
                (position, matches!(output, Output::Initiator(_)))
            }
            _ => (next_free.saturating_sub(1), false),
        };
        self.output.iter().map(place).collect()
    }

    /// The positions of INR, and those of TRM, whose sounds OUT must know.
    fn read_positions(&self) -> [IndexSet<usize>; 2] {
        let mut read = [IndexSet::new(), IndexSet::new()];
        let outputs = self.output.iter().zip(self.places());
        for leaf in outputs
            .filter(|(_, (_, stays))| !stays)
            .flat_map(|(output, _)| output.leaves())
        {
            match *leaf {
                Output::Initiator(position) => _ = read[0].insert(position),
                Output::Terminator(position) => _ = read[1].insert(position),
                _ => {}
            }
        }
        read
    }

    pub(super) fn declared_instances(&self, inventory: &Inventory) -> usize {
        let alphabet: Alphabet = inventory.declared().map(Sound::Named).collect();
        let windows = [&self.initiator, &self.terminator]
            .into_iter()
            .zip(self.read_positions());
        let classes = windows.flat_map(|(window, read)| read.into_iter().map(|at| &window[at]));
        classes.fold(1, |count, class| {
            count.saturating_mul(class.members(&alphabet, inventory).len())
        })
    }

    pub(super) fn instances(&self, alphabet: &Alphabet, inventory: &Inventory) -> Vec<Parts> {
        let [initiator, terminator, condition] =
            [&self.initiator, &self.terminator, &self.condition]
                .map(|classes| Window::new(classes, alphabet, inventory));
        let [own, other] = self.read_positions();
        let initiators = initiator.fillings(&own);
        let (places, many_valued) = (self.places(), many_valued(inventory));
        // Terminators that have the same effect on every initiator share a context.
        let mut effects: IndexMap<Vec<Vec<Option<Symbol>>>, Vec<Network>> = IndexMap::new();
        for found in terminator.fillings(&other) {
            let written = |own: &Filling| {
                limits::checkpoint();
                let outputs = self.output.iter();
                outputs
                    .map(|output| write(output, own, &found, inventory, &many_valued))
                    .collect()
            };
            let effect = initiators.iter().map(written).collect();
            effects
                .entry(effect)
                .or_default()
                .push(terminator.language(&found));
        }
        let mut instances = Vec::new();
        for (effect, found) in effects {
            let mut licensers = Network::union_all(&found);
            if !self.condition.is_empty() {
                licensers = licensers.intersect(&condition.language(&[]));
            }
            let [left, right] = self.contexts(&licensers, &terminator);
            for (own, written) in initiators.iter().zip(effect) {
                let (target, pieces) = centre(&initiator, own, &places, &written);
                let (left, right) = (left.clone(), right.clone());
                instances.push(Parts {
                    target,
                    pieces,
                    left,
                    right,
                });
            }
        }
        instances
    }

    /// LEFT and RIGHT, where the nearest terminator is to be one of `licensers`.
    fn contexts(&self, licensers: &Network, terminator: &Window) -> [Pattern; 2] {
        let edge = Network::symbol(Symbol::BOUNDARY);
        let mut contexts = self.at_edges.map(|at_edge| {
            if at_edge {
                edge.clone()
            } else {
                Network::epsilon()
            }
        });
        if !self.terminator.is_empty() {
            let anything = Network::any().union(&edge);
            let (some, any) = (anything.plus(), anything.star());
            let all = terminator.language(&[]);
            let (side, reached, passed) = match self.direction {
                Direction::Left => (0, licensers.concat(&any), [some, all, any]),
                Direction::Right => (1, any.concat(licensers), [any, all, some]),
            };
            contexts[side] = reached.minus(&Network::concat_all(&passed));
        }
        contexts.map(|network| Pattern::plain(network, terminator.inventory))
    }

    /// A subrule that matches each initiator that has a terminator, whatever CND says.
    pub(super) fn loosely(&self, alphabet: &Alphabet, inventory: &Inventory) -> Parts {
        let [initiator, terminator] = [&self.initiator, &self.terminator]
            .map(|classes| Window::new(classes, alphabet, inventory));
        let (target, pieces) = centre(&initiator, &[], &[], &[]);
        let [left, right] = self.contexts(&terminator.language(&[]), &terminator);
        Parts {
            target,
            pieces,
            left,
            right,
        }
    }

    /// What a miss of [`WindowSearch::loosely`] means; `None` if INR is not at its edge of the word.
    pub(super) fn cause(&self, cause: Cause) -> Option<Cause> {
        let fails = |side| cause == side || cause == Cause::BothContexts;
        match cause {
            Cause::Disagreement => Some(Cause::Condition),
            _ if self.at_edges[0] && fails(Cause::LeftContext) => None,
            _ if self.at_edges[1] && fails(Cause::RightContext) => None,
            _ => Some(Cause::NoTerminator),
        }
    }
}

/// The position of INR that a segment of OUT is a changed form of.
fn source(output: &Output) -> Option<usize> {
    output.leaves().into_iter().find_map(|leaf| match leaf {
        Output::Initiator(position) => Some(*position),
        _ => None,
    })
}

/// One segment of OUT; `None` for the edge of the word, or for a sound that stays and is not read.
fn write(
    output: &Output,
    initiator: &Filling,
    terminator: &Filling,
    inventory: &Inventory,
    many_valued: &[Bundle],
) -> Option<Symbol> {
    let sound = match output {
        Output::Initiator(position) => initiator[*position].clone()?,
        Output::Terminator(position) => terminator[*position].clone()?,
        Output::Segment(symbol, _) => Sound::Named(*symbol),
        _ => {
            let nothing = Bundle::default();
            let [own, other] = [initiator, terminator].map(|filling| {
                let bundles = filling
                    .iter()
                    .map(|sound| inventory.bundle(sound.as_ref()?));
                bundles
                    .map(|bundle| bundle.unwrap_or(&nothing))
                    .collect::<Vec<_>>()
            });
            let bundle = output.evaluate(&own, &other, many_valued);
            match source(output).and_then(|position| initiator[position].as_ref()) {
                Some(original) => inventory.alter(original, |_| bundle),
                None => inventory.name(bundle),
            }
        }
    };
    Some(inventory.symbol(&sound)).filter(|&symbol| symbol != Symbol::BOUNDARY)
}

/// The target of an instance and its pieces. Boundaries inside the window stay where they are.
fn centre(
    window: &Window,
    filling: &[Option<Sound>],
    places: &[(usize, bool)],
    written: &[Option<Symbol>],
) -> (Pattern, Vec<Piece>) {
    let inventory = window.inventory;
    let mut stretches: Vec<(Network, Piece)> = Vec::new();
    let kept = || Piece::Kept(Matrix::default());
    for position in 0..window.members.len() {
        let read = window.position(position, filling);
        if position > 0 {
            let boundaries = Network::any_of(inventory.boundaries().iter().copied());
            stretches.push((boundaries.star(), kept()));
        }
        let here: Vec<usize> = (0..places.len())
            .filter(|&index| places[index].0 == position)
            .collect();
        let writing =
            |indices: &[usize]| Piece::writing(indices.iter().filter_map(|&index| written[index]));
        let Some(stays) = here.iter().position(|&index| places[index].1) else {
            stretches.push((read, writing(&here)));
            continue;
        };
        let inserted = |indices: &[usize]| {
            (!indices.is_empty()).then(|| (Network::epsilon(), writing(indices)))
        };
        stretches.extend(inserted(&here[..stays]));
        stretches.push((read, kept()));
        stretches.extend(inserted(&here[stays + 1..]));
    }
    let separator = Network::symbol(Piece::separator(inventory.symbols()));
    let (read, pieces): (Vec<Network>, Vec<Piece>) = stretches.into_iter().unzip();
    let separated = read
        .into_iter()
        .flat_map(|network| [separator.clone(), network]);
    let target = Network::concat_all(&separated.skip(1).collect::<Vec<_>>());
    (Pattern::plain(target, inventory), pieces)
}
