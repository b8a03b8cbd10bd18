//! The declared features, segments, boundaries and exception features.

mod features;
mod naming;
mod natural_class;
mod segmenter;

use std::sync::{Arc, RwLock};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

pub use segmenter::Segmenter;

use super::{Bundle, Matrix};
use crate::automaton::{Symbol, Symbols};

/// One position of a word. A bundle without a name becomes a symbol only when a network needs it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Sound {
    /// A declared segment, or a symbol that is not a segment.
    Named(Symbol),
    /// A bundle that no segment has.
    Unnamed(Arc<Bundle>),
}

/// Where a segment was declared, which decides whether a changed sound takes its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// By `segment`: the first such name of a bundle is taken.
    Statement,
    /// In a table: the plainest name of a bundle is taken.
    Table,
}

/// What has been declared so far. A rule keeps the copy that it was defined with; all copies share
/// the feature names, so that any rule can read any bundle.
#[derive(Clone, Debug)]
pub struct Inventory {
    symbols: Symbols,
    features: Arc<RwLock<IndexSet<String>>>,
    groups: FxHashMap<String, Vec<usize>>,
    segments: IndexMap<Symbol, (Bundle, Origin), FxBuildHasher>,
    names: IndexMap<Bundle, naming::Names, FxBuildHasher>,
    segmenter: Segmenter,
    /// Morpheme boundaries and exception features: the symbols that contexts skip.
    boundaries: Vec<Symbol>,
    exceptions: Vec<Symbol>,
    /// Whether a changed sound whose bundle has no name becomes the nearest segment.
    pub takes_nearest: bool,
}

impl Inventory {
    /// An inventory in which nothing is declared.
    pub fn new(symbols: &Symbols) -> Inventory {
        Inventory {
            symbols: symbols.clone(),
            features: Arc::default(),
            groups: FxHashMap::default(),
            segments: IndexMap::default(),
            names: IndexMap::default(),
            segmenter: Segmenter::default(),
            boundaries: Vec::new(),
            exceptions: Vec::new(),
            takes_nearest: false,
        }
    }

    /// The table in which the segments are named.
    pub fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    /// What splits text into the declared segments and exception features.
    pub fn segmenter(&self) -> &Segmenter {
        &self.segmenter
    }

    /// Declares segments, and returns those that had another bundle before.
    pub fn declare_segments(
        &mut self,
        segments: impl IntoIterator<Item = (Symbol, Bundle)>,
        origin: Origin,
    ) -> Vec<Symbol> {
        let (mut changed, mut any_was_known) = (Vec::new(), false);
        for (symbol, bundle) in segments {
            match self.segments.get_mut(&symbol) {
                Some(known) => {
                    any_was_known = true;
                    if known.0 != bundle {
                        changed.push(symbol);
                        *known = (bundle, origin);
                    } else if origin == Origin::Statement {
                        known.1 = origin;
                    }
                }
                None => {
                    self.segments.insert(symbol, (bundle, origin));
                    self.index(symbol);
                }
            }
        }
        if any_was_known {
            self.index_afresh();
        }
        changed
    }

    /// Forgets all segments but these.
    pub fn keep_only(&mut self, kept: &[Symbol]) {
        let kept: FxHashSet<&Symbol> = kept.iter().collect();
        self.segments.retain(|symbol, _| kept.contains(symbol));
        self.index_afresh();
    }

    fn index(&mut self, segment: Symbol) {
        self.offer_name(segment);
        self.segmenter.declare(&self.symbols.name(segment), segment);
    }

    fn index_afresh(&mut self) {
        self.names.clear();
        self.segmenter = Segmenter::default();
        for index in 0..self.segments.len() {
            self.index(self.segments.keys()[index]);
        }
        for symbol in std::mem::take(&mut self.exceptions) {
            self.declare_exception(symbol);
        }
    }

    /// Declares an exception feature (Maxwell §3.8): a symbol that marks the word it stands in.
    pub fn declare_exception(&mut self, symbol: Symbol) {
        self.declare_boundary(symbol);
        self.segmenter.declare(&self.symbols.name(symbol), symbol);
        self.exceptions.push(symbol);
    }

    /// Whether the symbol is a declared exception feature.
    pub fn is_exception(&self, symbol: Symbol) -> bool {
        self.exceptions.contains(&symbol)
    }

    /// Declares a morpheme boundary.
    pub fn declare_boundary(&mut self, symbol: Symbol) {
        if !self.boundaries.contains(&symbol) {
            self.boundaries.push(symbol);
        }
    }

    /// The declared boundaries and exception features.
    pub fn boundaries(&self) -> &[Symbol] {
        &self.boundaries
    }

    /// Whether the symbol is a declared segment.
    pub fn is_segment(&self, symbol: Symbol) -> bool {
        self.segments.contains_key(&symbol)
    }

    /// The segments, in order of declaration.
    pub fn segments(&self) -> impl Iterator<Item = Symbol> {
        self.segments.keys().copied()
    }

    /// The segments in order of declaration, then the boundaries.
    pub fn declared(&self) -> impl Iterator<Item = Symbol> {
        self.segments.keys().chain(&self.boundaries).copied()
    }

    /// The declared segments that a matrix stands for.
    pub fn members(&self, matrix: &Matrix) -> impl Iterator<Item = Symbol> {
        let segments = self.segments.iter();
        segments.filter_map(|(&symbol, (bundle, _))| matrix.matches(bundle).then_some(symbol))
    }

    /// The features of a sound, if it is a segment.
    pub fn bundle<'a>(&'a self, sound: &'a Sound) -> Option<&'a Bundle> {
        match sound {
            Sound::Named(symbol) => self.segments.get(symbol).map(|(bundle, _)| bundle),
            Sound::Unnamed(bundle) => Some(bundle),
        }
    }

    /// The sound that a symbol of a network stands for.
    pub fn sound(&self, symbol: Symbol) -> Sound {
        if self.is_segment(symbol) {
            return Sound::Named(symbol);
        }
        self.read_unnamed(&self.symbols.name(symbol))
            .unwrap_or(Sound::Named(symbol))
    }

    /// The symbol that stands for a sound in a network.
    pub fn symbol(&self, sound: &Sound) -> Symbol {
        match sound {
            Sound::Named(symbol) => *symbol,
            Sound::Unnamed(bundle) => self.symbols.intern(&self.spell_bundle(bundle)),
        }
    }

    /// How a sound is written.
    pub fn spell(&self, sound: &Sound) -> String {
        match sound {
            Sound::Named(Symbol::UNKNOWN) => "?".to_owned(),
            Sound::Named(symbol) => self.symbols.name(*symbol).to_string(),
            Sound::Unnamed(bundle) => self.spell_bundle(bundle),
        }
    }

    fn spell_bundle(&self, bundle: &Bundle) -> String {
        format!("{{{}}}", self.spell_values(bundle))
    }

    /// The bundle that `text` names, if it is spelled exactly as [`Inventory::spell`] would.
    pub fn read_unnamed(&self, text: &str) -> Option<Sound> {
        let inside = text.strip_prefix('{')?.strip_suffix('}')?;
        let bundle = self.read_values(inside)?;
        (self.spell_bundle(&bundle) == text).then(|| Sound::Unnamed(Arc::new(bundle)))
    }
}
