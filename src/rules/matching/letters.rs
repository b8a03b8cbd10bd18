//! Classes of labels that a rule treats alike. A rule is built and minimized over one label of
//! each class, so its cost depends on the distinctions that it makes, not on its alphabet.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{PieceId, Pieces};
use crate::automaton::{Network, Symbol, Transition};

type Label = (Symbol, Symbol);

/// The label that stands for its class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Letter {
    /// The upper symbol.
    pub upper: Symbol,
    /// The lower symbol.
    pub lower: Symbol,
}

impl Letter {
    /// What contexts see at each end of a word.
    pub const BOUNDARY: Letter = Letter {
        upper: Symbol::BOUNDARY,
        lower: Symbol::BOUNDARY,
    };
}

/// The labels that a rule's arcs can carry, in classes.
pub struct Letters {
    sigma: Vec<Symbol>,
    members: FxHashMap<Label, Vec<Label>>,
    copies: Vec<Letter>,
}

impl Letters {
    /// Classes for a rule that matches `acceptors` on either tape, and whose paths are made of
    /// copied symbols and paths of `centres`.
    pub fn new(
        pieces: &Pieces,
        acceptors: &BTreeSet<PieceId>,
        centres: &BTreeSet<PieceId>,
    ) -> Letters {
        let copied = || {
            pieces
                .sigma()
                .iter()
                .chain(&[Symbol::IDENTITY])
                .map(|&symbol| (symbol, symbol))
        };
        let mut symbols = Partition::new(copied());
        acceptors
            .iter()
            .for_each(|&acceptor| symbols.refine(&pieces[acceptor]));
        let class_of = |symbol: Symbol| {
            let symbol = if symbol.is_open() {
                Symbol::IDENTITY
            } else {
                symbol
            };
            symbols.classes.get(&(symbol, symbol))
        };

        let rewritten = centres
            .iter()
            .flat_map(|&centre| pieces[centre].all_arcs())
            .map(|arc| (arc.upper, arc.lower));
        let mut labels = Partition::new(copied().chain(rewritten));
        centres
            .iter()
            .for_each(|&centre| labels.refine(&pieces[centre]));

        let mut classes: IndexMap<_, Vec<Label>, FxBuildHasher> = IndexMap::default();
        for (&(upper, lower), &class) in &labels.classes {
            let signature = (
                class,
                class_of(upper),
                class_of(lower),
                is_copy((upper, lower)),
            );
            classes.entry(signature).or_default().push((upper, lower));
        }
        let copies = classes
            .values()
            .map(|class| class[0])
            .filter(|&label| is_copy(label));
        Letters {
            sigma: pieces.sigma().to_vec(),
            copies: copies
                .map(|(upper, lower)| Letter { upper, lower })
                .collect(),
            members: classes
                .into_values()
                .map(|class| (class[0], class))
                .collect(),
        }
    }

    /// Lets these markers stand on the rule's arcs, each for itself.
    pub fn add_markers(&mut self, markers: impl Iterator<Item = Symbol>) {
        let classes = markers.map(|marker| ((marker, marker), vec![(marker, marker)]));
        self.members.extend(classes);
    }

    /// The number of letters.
    pub fn count(&self) -> usize {
        self.members.len()
    }

    /// The letters that leave a symbol as it is.
    pub fn copies(&self) -> &[Letter] {
        &self.copies
    }

    /// The letter on this arc, if its label is the one that stands for its class.
    pub fn on(&self, arc: &Transition) -> Option<Letter> {
        self.members
            .contains_key(&(arc.upper, arc.lower))
            .then_some(Letter {
                upper: arc.upper,
                lower: arc.lower,
            })
    }

    /// The minimal network that has, for each arc of `network`, one for every label of its class.
    pub fn spell_out(&self, network: Network) -> Network {
        network
            .into_minimal()
            .expand_labels(&self.sigma, |upper, lower| &self.members[&(upper, lower)])
    }
}

fn is_copy((upper, lower): Label) -> bool {
    upper == lower && upper != Symbol::UNKNOWN
}

/// Labels in numbered classes.
struct Partition {
    classes: IndexMap<Label, usize, FxBuildHasher>,
    numbers_used: usize,
}

impl Partition {
    fn new(labels: impl Iterator<Item = Label>) -> Partition {
        Partition {
            classes: labels.map(|label| (label, 0)).collect(),
            numbers_used: 1,
        }
    }

    /// Separates the labels that lead some state of a deterministic network to different places.
    fn refine(&mut self, network: &Network) {
        let mut renumbered = FxHashMap::default();
        for state in network.states() {
            renumbered.clear();
            for arc in network.arcs(state) {
                if let Some(class) = self.classes.get_mut(&(arc.upper, arc.lower)) {
                    let unused = self.numbers_used + renumbered.len();
                    *class = *renumbered.entry((*class, arc.target)).or_insert(unused);
                }
            }
            self.numbers_used += renumbered.len();
        }
    }
}
