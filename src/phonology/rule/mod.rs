//! Rewrite rules with features (Kaplan & Kay §4-5), without variables: a rule with variables is the
//! batch of its instances.
//!
//! The places of a word are its gaps and its symbols, in turn. A subrule either inserts in a gap or
//! replaces a string that starts at a symbol. Everything is stored in the order of the scan, so a
//! right-to-left rule is a left-to-right one on the reversed word.

mod apply;
mod centre;
mod compile;
mod context;
pub(super) mod joint;

use std::sync::Arc;

pub use crate::rules::Length;
pub(super) use centre::{Centre, Move, Write};
pub use centre::{Change, Piece};
pub(super) use context::Context;

use super::{Inventory, Matcher, Pattern, Sound};
use crate::automaton::{StateId, Symbol};

/// The order of the scan, and the side of the rewriting that the contexts are matched on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// The left context on the output.
    LeftToRight,
    /// The right context on the output.
    RightToLeft,
    /// Both on the input.
    Simultaneous,
    /// Both on the input, scanning from the right, as a search to the right does.
    SimultaneousFromRight,
}

impl Mode {
    /// Whether the scan starts at the end of the word.
    pub(super) fn is_reversed(self) -> bool {
        matches!(self, Mode::RightToLeft | Mode::SimultaneousFromRight)
    }

    /// Whether the context that the scan has passed is matched on the output.
    pub(super) fn reads_output(self) -> bool {
        matches!(self, Mode::LeftToRight | Mode::RightToLeft)
    }
}

/// What the heading of a rule says.
#[derive(Clone, Debug)]
pub struct Manner {
    /// Its direction.
    pub mode: Mode,
    /// Whether it may leave a target alone.
    pub optional: bool,
    /// Which of the targets that start at one place it takes.
    pub length: Length,
    /// Exception features, each with whether a word must have it or must lack it.
    pub exceptions: Vec<(Symbol, bool)>,
}

impl Manner {
    /// The exception feature, if any, whose presence or absence keeps the rule from a word.
    pub(super) fn obstacle(&self, word: &[Sound]) -> Option<(Symbol, bool)> {
        let mut exceptions = self.exceptions.iter().copied();
        exceptions
            .find(|&(symbol, is_required)| word.contains(&Sound::Named(symbol)) != is_required)
    }
}

/// `TARGET -> CHANGE / LEFT _ RIGHT`.
#[derive(Debug)]
pub struct Parts {
    /// What is replaced, with [`Piece::separator`] between its pieces.
    pub target: Pattern,
    /// What becomes of each piece.
    pub pieces: Vec<Piece>,
    /// What precedes it.
    pub left: Pattern,
    /// What follows it.
    pub right: Pattern,
}

/// Either the insertions or the replacements of one [`Parts`].
#[derive(Debug)]
pub(super) struct Subrule {
    /// It applies only where no subrule of a lower rank matches.
    pub rank: usize,
    pub inserts: bool,
    pub target: Matcher,
    /// Whether the target has infinitely many strings.
    pub target_is_endless: bool,
    pub centre: Centre,
    /// For each column of the target, whether an application may start with it.
    first_columns: Vec<bool>,
    /// The context that the scan has passed.
    pub behind: Context,
    /// The context that the scan has yet to reach.
    pub ahead: Context,
}

/// A batch of subrules with a mode of application.
#[derive(Debug)]
pub struct Rule {
    pub(super) inventory: Arc<Inventory>,
    pub(super) manner: Manner,
    /// In order of rank.
    pub(super) subrules: Vec<Subrule>,
}

impl Rule {
    /// The rule whose disjunctively ordered batches are `ranks`.
    pub fn new(inventory: Arc<Inventory>, manner: Manner, ranks: &[Vec<Parts>]) -> Rule {
        let mut subrules = Vec::new();
        for (rank, batch) in ranks.iter().enumerate() {
            for parts in batch {
                let kinds = [true, false].into_iter();
                subrules.extend(kinds.filter_map(|inserts| {
                    Subrule::new(parts, rank, inserts, manner.mode, &inventory)
                }));
            }
        }
        Rule {
            inventory,
            manner,
            subrules,
        }
    }

    /// The symbols that the rule names or writes.
    pub(super) fn named(&self) -> impl Iterator<Item = Symbol> {
        let auxiliary = Piece::auxiliary_symbols(self.inventory.symbols());
        let matchers = (self.subrules.iter()).flat_map(|subrule| {
            [
                &subrule.target,
                &subrule.behind.matcher,
                &subrule.ahead.matcher,
            ]
        });
        let matched = matchers.flat_map(Matcher::named).copied();
        let written = self.literals().map(|sound| self.inventory.symbol(sound));
        matched
            .filter(move |symbol| !auxiliary.contains(symbol))
            .chain(written)
    }

    /// The sounds that the rule writes whatever it reads.
    pub(super) fn literals(&self) -> impl Iterator<Item = &Sound> {
        let moves = self
            .subrules
            .iter()
            .flat_map(|subrule| subrule.centre.moves.iter().flatten());
        moves.filter_map(|step| match &step.write {
            Write::Sound(sound) => Some(sound),
            Write::Nothing | Write::Features(_) => None,
        })
    }

    /// The moves of every centre that read `symbol`.
    fn moves_reading(&self, symbol: Symbol) -> impl Iterator<Item = &Move> {
        self.subrules.iter().flat_map(move |subrule| {
            let column = Some(subrule.target.symbol_column(symbol));
            let moves = subrule.centre.moves.iter().flatten();
            moves.filter(move |step| step.reads == column)
        })
    }

    /// Whether some application reads a symbol and writes nothing for it.
    pub(super) fn can_delete(&self, symbol: Symbol) -> bool {
        self.moves_reading(symbol)
            .any(|step| step.write == Write::Nothing)
    }

    /// Whether some target has a place for a symbol that it does not name.
    pub(super) fn targets_unknown(&self) -> bool {
        self.moves_reading(Symbol::UNKNOWN).next().is_some()
    }

    /// Whether one application can write infinitely many strings.
    pub fn writes_without_end(&self) -> bool {
        self.subrules
            .iter()
            .any(|subrule| subrule.centre.is_endless)
    }

    /// What a move of a centre writes when it reads `read`.
    pub(super) fn written(&self, write: &Write, read: Option<&Sound>) -> Option<Sound> {
        match write {
            Write::Nothing => None,
            Write::Sound(sound) => Some(sound.clone()),
            Write::Features(matrix) => read.map(|sound| self.inventory.impose(sound, matrix)),
        }
    }
}

impl Subrule {
    fn new(
        parts: &Parts,
        rank: usize,
        inserts: bool,
        mode: Mode,
        inventory: &Inventory,
    ) -> Option<Subrule> {
        let network = &parts.target.network;
        let auxiliary = Piece::auxiliary_symbols(inventory.symbols());
        let may_be_empty = network.is_final(StateId::START)
            || (network.arcs(StateId::START).iter())
                .any(|arc| arc.upper == Symbol::EPSILON || auxiliary.contains(&arc.upper));
        if inserts && !may_be_empty {
            return None;
        }
        let target = Matcher::new(&parts.target.network, &parts.target.classes);
        let mut centre = Centre::new(&target, &parts.pieces, inserts, inventory)?;
        let leftward = Pattern {
            network: parts.left.network.reverse(),
            classes: parts.left.classes.clone(),
        };
        let (mut behind, mut ahead) = (&leftward, &parts.right);
        if mode.is_reversed() {
            std::mem::swap(&mut behind, &mut ahead);
            centre = centre.reversed();
        }
        // `a+b` has a gap on each side of the boundary. If the contexts skip it, both gaps would match,
        // so an insertion is barred from the one after the boundary.
        let mut anchors = inventory.boundaries().to_vec();
        anchors.retain(|&boundary| inserts && !ahead.network.knows(boundary));
        Some(Subrule {
            rank,
            inserts,
            first_columns: (0..target.column_count())
                .map(|column| centre.can_start_with(column))
                .collect(),
            target,
            target_is_endless: !parts.target.network.is_acyclic(),
            centre,
            behind: Context::new(behind, inventory.boundaries(), &anchors),
            ahead: Context::new(ahead, inventory.boundaries(), &[]),
        })
    }
}
