//! The regular expressions of a rule, in a form that also applies to bundles without a name.
//!
//! There are too many such bundles to list, but an expression tells them apart only by which of its
//! matrices they match. So the expression is evaluated with one extra symbol, a stand-in, for each
//! consistent conjunction of its matrices, and a bundle later behaves as its stand-in does.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Bundle, Inventory, Matrix, Sound};
use crate::automaton::{Network, StateId, Symbol, limits};

/// The classes into which the matrices of one expression divide the unnamed bundles.
#[derive(Clone, Debug)]
pub struct Classes {
    matrices: Vec<Matrix>,
    stand_ins: IndexMap<Matrix, Symbol, FxBuildHasher>,
    /// Unnamed bundles that the expression spells out, as in `"{-son}"`.
    spelled: IndexMap<Arc<Bundle>, Symbol, FxBuildHasher>,
}

impl Classes {
    /// The classes for an expression with these matrices and these symbols.
    pub fn new(matrices: Vec<Matrix>, sigma: &[Symbol], inventory: &Inventory) -> Classes {
        let mut conjunctions: IndexSet<Matrix, FxBuildHasher> = IndexSet::default();
        conjunctions.insert(Matrix::default());
        for matrix in &matrices {
            for index in 0..conjunctions.len() {
                limits::checkpoint();
                conjunctions.extend(conjunctions[index].meet(matrix));
            }
        }
        let stand_in = |number| inventory.symbols().intern(&format!("@_CLASS_{number}_@"));
        let sounds = sigma
            .iter()
            .map(|&symbol| (inventory.sound(symbol), symbol));
        Classes {
            matrices,
            stand_ins: conjunctions.into_iter().zip((0..).map(stand_in)).collect(),
            spelled: sounds
                .filter_map(|(sound, symbol)| match sound {
                    Sound::Unnamed(bundle) => Some((bundle, symbol)),
                    Sound::Named(_) => None,
                })
                .collect(),
        }
    }

    /// What one of the matrices stands for while the expression is evaluated.
    pub fn network(&self, matrix: &Matrix, inventory: &Inventory) -> Network {
        let stand_ins = self.stand_ins.iter();
        let stand_ins =
            stand_ins.filter_map(|(class, &symbol)| class.implies(matrix).then_some(symbol));
        let spelled = (self.spelled.iter())
            .filter_map(|(bundle, &symbol)| matrix.matches(bundle).then_some(symbol));
        Network::any_of(inventory.members(matrix).chain(stand_ins).chain(spelled))
    }

    fn symbol(&self, bundle: &Bundle) -> Symbol {
        if let Some(symbol) = self.spelled.get(bundle) {
            return *symbol;
        }
        let matched = self.matrices.iter().filter(|matrix| matrix.matches(bundle));
        let class = matched.fold(Matrix::default(), |class, matrix| {
            class.meet(matrix).unwrap_or(class)
        });
        self.stand_ins[&class]
    }
}

/// An expression of a rule: an acceptor in which each matrix is [`Classes::network`].
#[derive(Clone, Debug)]
pub struct Pattern {
    /// The acceptor.
    pub network: Network,
    /// The classes that it was evaluated with.
    pub classes: Classes,
}

impl Pattern {
    /// A pattern without matrices: it knows the unnamed bundles that its network spells out.
    pub fn plain(network: Network, inventory: &Inventory) -> Pattern {
        let classes = Classes::new(Vec::new(), network.sigma(), inventory);
        Pattern { network, classes }
    }
}

/// The number of a set of sounds that a [`Matcher`] cannot tell apart.
pub type Column = usize;

/// The column of the sounds that a pattern does not mention.
const OTHER: Column = 0;

/// A pattern as a deterministic table, with [`Matcher::START`] first.
#[derive(Clone, Debug)]
pub struct Matcher {
    classes: Classes,
    /// For the symbols that are not in the column [`OTHER`].
    columns: FxHashMap<Symbol, Column>,
    /// By column, then by state.
    next: Vec<Vec<Option<usize>>>,
    finals: Vec<bool>,
    named: Vec<Symbol>,
}

impl Matcher {
    /// The first state.
    pub const START: usize = 0;

    /// The table of `network`, an acceptor evaluated with `classes`.
    pub fn new(network: &Network, classes: &Classes) -> Matcher {
        let network = network.minimize();
        let target = |state, symbol| network.step(state, symbol, symbol).map(StateId::index);
        let mut next: IndexSet<Vec<Option<usize>>, FxBuildHasher> = IndexSet::default();
        next.insert(
            (network
                .states()
                .map(|state| target(state, Symbol::IDENTITY)))
            .collect(),
        );
        let mut columns = FxHashMap::default();
        let mut latest = OTHER;
        for &symbol in network.sigma().iter().chain([&Symbol::BOUNDARY]) {
            // Neighbours in a table are mostly alike, and comparing is cheaper than hashing.
            let targets = network.states().map(|state| target(state, symbol));
            if !targets.clone().eq(next[latest].iter().copied()) {
                latest = next.insert_full(targets.collect()).0;
            }
            columns.extend((latest != OTHER).then_some((symbol, latest)));
        }
        let mut named = network.sigma().to_vec();
        let stand_ins: IndexSet<_, FxBuildHasher> = classes.stand_ins.values().collect();
        named.retain(|symbol| *symbol != Symbol::BOUNDARY && !stand_ins.contains(symbol));
        Matcher {
            classes: classes.clone(),
            columns,
            next: next.into_iter().collect(),
            finals: network
                .states()
                .map(|state| network.is_final(state))
                .collect(),
            named,
        }
    }

    /// The symbols that the pattern names, itself or through a matrix.
    pub fn named(&self) -> &[Symbol] {
        &self.named
    }

    /// The column of a symbol that is not an unnamed bundle.
    #[inline]
    pub fn symbol_column(&self, symbol: Symbol) -> Column {
        self.columns.get(&symbol).copied().unwrap_or(OTHER)
    }

    /// The column of a sound.
    #[inline]
    pub fn column(&self, sound: &Sound) -> Column {
        match sound {
            Sound::Named(symbol) => self.symbol_column(*symbol),
            Sound::Unnamed(bundle) => self.symbol_column(self.classes.symbol(bundle)),
        }
    }

    /// A matrix that holds every unnamed bundle of a column, if it can have any.
    pub fn unnamed_in(&self, column: Column) -> Option<Matrix> {
        let anything = Matrix::default();
        let spelled = self
            .classes
            .spelled
            .iter()
            .map(|(_, symbol)| (&anything, symbol));
        (self.classes.stand_ins.iter().chain(spelled))
            .filter(|(_, symbol)| self.symbol_column(**symbol) == column)
            .map(|(class, _)| class.clone())
            .reduce(|hull, class| hull.join(&class))
    }

    /// The number of columns.
    pub fn column_count(&self) -> usize {
        self.next.len()
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.finals.len()
    }

    /// Where a column leads from a state.
    #[inline]
    pub fn next(&self, state: usize, column: Column) -> Option<usize> {
        self.next[column][state]
    }

    /// Whether a match may end in the state.
    #[inline]
    pub fn is_final(&self, state: usize) -> bool {
        self.finals[state]
    }
}
