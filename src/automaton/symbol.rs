//! Symbols and the table that names them.

use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// One side of an arc's label.
///
/// After the four reserved values, three kinds take turns: names of one character, longer names,
/// and markers. So each kind is unlimited, an algorithm can tell them apart without the table of
/// names, and [`Symbol::index`] stays small enough to index a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(u32);

const RESERVED_NAMES: [&str; 4] = [
    "@_EPSILON_SYMBOL_@",
    "@_UNKNOWN_SYMBOL_@",
    "@_IDENTITY_SYMBOL_@",
    ".#.",
];
const RESERVED: usize = RESERVED_NAMES.len();

/// How the numbers after the reserved ones are dealt out.
#[derive(Clone, Copy)]
enum Kind {
    Character,
    Long,
    Marker,
}
const KINDS: usize = 3;

impl Symbol {
    /// The empty string.
    pub const EPSILON: Symbol = Symbol(0);
    /// Any symbol outside sigma, on one side of a pair.
    pub const UNKNOWN: Symbol = Symbol(1);
    /// Any symbol outside sigma, mapped to itself; always on both sides of a pair.
    pub const IDENTITY: Symbol = Symbol(2);
    /// The word boundary `.#.`: a member of sigma like any other, except that `?` never covers it.
    pub const BOUNDARY: Symbol = Symbol(3);

    /// A nameless auxiliary symbol, for use inside a construction.
    #[inline]
    pub const fn marker(number: usize) -> Symbol {
        Symbol::of_kind(Kind::Marker, number)
    }

    /// The inverse of [`Symbol::marker`].
    pub fn marker_number(self) -> Option<usize> {
        self.is_of_kind(Kind::Marker)
            .then(|| self.serial() - RESERVED)
    }

    /// Whether this has a name of several characters, as tags and flags do.
    #[inline]
    pub fn is_long(self) -> bool {
        self.is_of_kind(Kind::Long)
    }

    /// The position of a named symbol in its table: as [`Symbol::index`], but with no gaps.
    #[inline]
    pub fn serial(self) -> usize {
        match self.index().checked_sub(RESERVED) {
            Some(offset) => RESERVED + offset / KINDS,
            None => self.index(),
        }
    }

    /// A small number for indexing tables; not every number is in use.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The inverse of [`Symbol::index`].
    #[inline]
    pub const fn from_index(index: usize) -> Symbol {
        Symbol(index as u32)
    }

    /// Whether this is `UNKNOWN` or `IDENTITY`.
    #[inline]
    pub const fn is_open(self) -> bool {
        self.0 == Self::UNKNOWN.0 || self.0 == Self::IDENTITY.0
    }

    /// Whether this can be in a sigma: it is neither epsilon nor open.
    #[inline]
    pub const fn is_concrete(self) -> bool {
        self.0 > Self::IDENTITY.0
    }

    const fn of_kind(kind: Kind, number: usize) -> Symbol {
        Symbol::from_index(RESERVED + KINDS * number + kind as usize)
    }

    fn is_of_kind(self, kind: Kind) -> bool {
        self.index() >= RESERVED && (self.index() - RESERVED) % KINDS == kind as usize
    }

    fn named(slot: usize, name: &str) -> Symbol {
        match slot.checked_sub(RESERVED) {
            None => Symbol::from_index(slot),
            Some(number) if name.chars().nth(1).is_some() => Symbol::of_kind(Kind::Long, number),
            Some(number) => Symbol::of_kind(Kind::Character, number),
        }
    }

    fn slot(self) -> Option<usize> {
        (!self.is_of_kind(Kind::Marker)).then(|| self.serial())
    }
}

type Names = IndexSet<Arc<str>, FxBuildHasher>;

/// The interner. Clones share one table.
#[derive(Clone, Debug)]
pub struct Symbols(Arc<RwLock<Names>>);

impl Default for Symbols {
    fn default() -> Self {
        Symbols(Arc::new(RwLock::new(
            RESERVED_NAMES.into_iter().map(Arc::from).collect(),
        )))
    }
}

impl Symbols {
    /// A table that holds only the reserved names.
    pub fn new() -> Self {
        Self::default()
    }

    /// The symbol with this name, made if it is new.
    pub fn intern(&self, name: &str) -> Symbol {
        self.get(name).unwrap_or_else(|| {
            let mut names = self.0.write().unwrap_or_else(PoisonError::into_inner);
            Symbol::named(names.insert_full(Arc::from(name)).0, name)
        })
    }

    /// The symbol with this name, if there is one.
    pub fn get(&self, name: &str) -> Option<Symbol> {
        self.names()
            .get_index_of(name)
            .map(|slot| Symbol::named(slot, name))
    }

    /// The name of a symbol. A marker gets a made-up one.
    pub fn name(&self, symbol: Symbol) -> Arc<str> {
        let known = symbol
            .slot()
            .and_then(|slot| self.names().get_index(slot).cloned());
        known.unwrap_or_else(|| format!("@_MARKER_{}_@", symbol.index()).into())
    }

    fn names(&self) -> RwLockReadGuard<'_, Names> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }
}
