//! Sets of sounds: what the parser knows about one position of a word.
//!
//! Named sounds are listed exactly. Unnamed bundles, of which a cascade can make exponentially
//! many, are covered by one matrix with some features uninstantiated.

use std::cell::OnceCell;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::automaton::Symbol;
use crate::phonology::{Column, Inventory, Matcher, Matrix, Outcomes, Sound};

const WORD: usize = u64::BITS as usize;

/// The symbols of a grammar, numbered. Number 0 stands for all others.
#[derive(Debug)]
pub struct Universe {
    /// The symbols that can be heard, in the order in which they are shown.
    pub names: Vec<Symbol>,
    /// Flags, and the boundaries that rules erase, which analysis ignores.
    pub silent: Vec<Symbol>,
    /// By symbol index; `None` for a silent symbol.
    numbers: Vec<Option<u32>>,
}

impl Universe {
    pub fn new(symbols: impl IntoIterator<Item = Symbol>, silent: Vec<Symbol>) -> Universe {
        let mut universe = Universe {
            names: vec![Symbol::UNKNOWN],
            silent: Vec::new(),
            numbers: Vec::new(),
        };
        silent.iter().for_each(|&symbol| universe.set(symbol, None));
        universe.silent = silent;
        for symbol in symbols {
            if universe.number(symbol) == Some(0) {
                universe.set(symbol, Some(universe.names.len() as u32));
                universe.names.push(symbol);
            }
        }
        universe
    }

    fn set(&mut self, symbol: Symbol, number: Option<u32>) {
        (self.numbers).resize(self.numbers.len().max(symbol.index() + 1), Some(0));
        self.numbers[symbol.index()] = number;
    }

    /// The number of a symbol, unless it is silent.
    #[inline]
    pub fn number(&self, symbol: Symbol) -> Option<usize> {
        let number = self.numbers.get(symbol.index()).copied().unwrap_or(Some(0));
        number.map(|number| number as usize)
    }

    pub fn is_silent(&self, sound: &Sound) -> bool {
        matches!(sound, Sound::Named(symbol) if self.number(*symbol).is_none())
    }

    /// The named sounds for which `holds`, and the unnamed bundles of a matrix.
    pub fn select(&self, holds: impl Fn(&Sound) -> bool, unnamed: Option<Matrix>) -> Sounds {
        let numbered = self.names.iter().enumerate();
        let mut sounds = Sounds {
            unnamed,
            ..Sounds::default()
        };
        for (number, _) in numbered.filter(|&(_, &symbol)| holds(&Sound::Named(symbol))) {
            sounds.insert(number);
        }
        sounds
    }

    /// The set of one sound; empty if that is silent.
    pub fn only(&self, sound: &Sound, inventory: &Inventory) -> Sounds {
        let mut sounds = Sounds::default();
        match sound {
            Sound::Named(symbol) => self
                .number(*symbol)
                .into_iter()
                .for_each(|number| sounds.insert(number)),
            Sound::Unnamed(bundle) => {
                sounds.unnamed = Some(Matrix::of(bundle, inventory.features().len()))
            }
        }
        sounds
    }

    /// The set of the sounds that have the same features as this one.
    pub fn alike(&self, sound: &Sound, inventory: &Inventory) -> Sounds {
        let Some(bundle) = inventory.bundle(sound) else {
            return self.only(sound, inventory);
        };
        let unnamed = Matrix::of(bundle, inventory.features().len());
        self.select(
            |other| inventory.bundle(other) == Some(bundle),
            Some(unnamed),
        )
    }

    /// The sounds in one column of a matcher, and whether a silent symbol is in it too.
    pub fn column(&self, matcher: &Matcher, column: Column) -> (Sounds, bool) {
        (
            self.select(
                |sound| matcher.column(sound) == column,
                matcher.unnamed_in(column),
            ),
            self.silent
                .iter()
                .any(|&symbol| matcher.symbol_column(symbol) == column),
        )
    }

    #[inline]
    pub fn contains(&self, sounds: &Sounds, sound: &Sound) -> bool {
        match sound {
            Sound::Named(symbol) => self
                .number(*symbol)
                .is_some_and(|number| sounds.has(number)),
            Sound::Unnamed(bundle) => {
                (sounds.unnamed.as_ref()).is_some_and(|matrix| matrix.matches(bundle))
            }
        }
    }
}

/// A set of sounds of a [`Universe`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sounds {
    named: SmallVec<[u64; 2]>,
    pub unnamed: Option<Matrix>,
}

impl Sounds {
    fn insert(&mut self, number: usize) {
        self.named
            .resize(self.named.len().max(number / WORD + 1), 0);
        self.named[number / WORD] |= 1 << (number % WORD);
    }

    #[inline]
    pub fn has(&self, number: usize) -> bool {
        (self.named.get(number / WORD)).is_some_and(|word| word >> (number % WORD) & 1 == 1)
    }

    /// The numbers of the named members.
    pub fn numbers(&self) -> impl Iterator<Item = usize> {
        self.named.iter().enumerate().flat_map(|(index, &word)| {
            let nonzero = |word: u64| (word != 0).then_some(word);
            std::iter::successors(nonzero(word), move |&word| nonzero(word & (word - 1)))
                .map(move |word| index * WORD + word.trailing_zeros() as usize)
        })
    }

    pub fn is_empty(&self) -> bool {
        self.named.is_empty() && self.unnamed.is_none()
    }

    #[inline]
    pub fn overlaps(&self, other: &Sounds) -> bool {
        self.named
            .iter()
            .zip(&other.named)
            .any(|(own, other)| own & other != 0)
            || matches!((&self.unnamed, &other.unnamed), (Some(own), Some(other)) if own.overlaps(other))
    }

    /// Keeps only the unnamed bundles that are in `possible`.
    pub fn limit_unnamed(&mut self, possible: Option<&Matrix>) {
        self.unnamed = self
            .unnamed
            .as_ref()
            .zip(possible)
            .and_then(|(own, possible)| own.meet(possible));
    }

    /// Adds the members of `other`.
    pub fn widen(&mut self, other: &Sounds) {
        if self.named.len() < other.named.len() {
            self.named.resize(other.named.len(), 0);
        }
        for (own, other) in self.named.iter_mut().zip(&other.named) {
            *own |= other;
        }
        match (&mut self.unnamed, &other.unnamed) {
            (Some(own), Some(other)) => *own = own.join(other),
            (None, Some(_)) => self.unnamed.clone_from(&other.unnamed),
            (_, None) => {}
        }
    }
}

/// A change of features, to be undone.
#[derive(Debug)]
pub struct Alteration {
    inventory: Arc<Inventory>,
    outcomes: Outcomes,
    /// The sounds that it can change.
    changeable: Sounds,
    /// By number: the sounds that it can change into that one.
    sources: Vec<OnceCell<Sounds>>,
    feature_count: usize,
}

impl Alteration {
    pub fn new(
        changeable: Sounds,
        outcomes: Outcomes,
        inventory: &Arc<Inventory>,
        universe: &Universe,
    ) -> Alteration {
        Alteration {
            inventory: Arc::clone(inventory),
            outcomes,
            changeable,
            sources: vec![OnceCell::new(); universe.names.len()],
            feature_count: inventory.features().len(),
        }
    }

    /// The sounds that it can change into one of `results`.
    pub fn undo(&self, results: &Sounds, universe: &Universe) -> Sounds {
        if self.inventory.takes_nearest {
            // The nearest segment may differ from the changed bundle in any feature.
            return self.changeable.clone();
        }
        let unnamed = results.unnamed.as_ref();
        let mut sources =
            unnamed.map_or_else(Sounds::default, |matrix| self.sources_of(matrix, universe));
        for number in results.numbers() {
            sources.widen(self.sources[number].get_or_init(|| {
                let sound = Sound::Named(universe.names[number]);
                let bundle = self.inventory.bundle(&sound);
                let bundle = bundle.filter(|_| self.inventory.is_preferred(universe.names[number]));
                bundle.map_or_else(Sounds::default, |bundle| {
                    self.sources_of(&Matrix::of(bundle, self.feature_count), universe)
                })
            }));
        }
        sources
    }

    fn sources_of(&self, results: &Matrix, universe: &Universe) -> Sounds {
        let before = self.outcomes.undo(results);
        let mut sources = Sounds::default();
        if !before.overlaps(&before) {
            return sources;
        }
        sources.unnamed =
            (self.changeable.unnamed.as_ref()).and_then(|matrix| matrix.meet(&before));
        for number in self.changeable.numbers() {
            let sound = Sound::Named(universe.names[number]);
            if (self.inventory.bundle(&sound)).is_some_and(|bundle| before.matches(bundle)) {
                sources.insert(number);
            }
        }
        sources
    }
}
