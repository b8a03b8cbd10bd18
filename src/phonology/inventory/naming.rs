//! Which segment a bundle is written as.

use std::sync::Arc;

use smallvec::SmallVec;
use unicode_normalization::UnicodeNormalization;

use super::{Inventory, Origin, Sound};
use crate::automaton::Symbol;
use crate::phonology::{Bundle, Matrix};

/// The best names of one bundle, in order of declaration.
#[derive(Clone, Debug)]
pub(super) struct Names {
    /// 0 for a name from a `segment` statement, and otherwise the number of code points.
    rank: usize,
    symbols: SmallVec<[Symbol; 1]>,
}

impl Inventory {
    /// Makes a segment a name of its bundle, unless that has a better one.
    pub(super) fn offer_name(&mut self, symbol: Symbol) {
        let (bundle, origin) = &self.segments[&symbol];
        let rank = match origin {
            Origin::Statement => 0,
            Origin::Table => self.symbols.name(symbol).nfd().count(),
        };
        let offered = Names {
            rank,
            symbols: SmallVec::from_slice(&[symbol]),
        };
        match self.names.get_mut(bundle) {
            None => _ = self.names.insert(bundle.clone(), offered),
            Some(names) if rank < names.rank => *names = offered,
            Some(names) if rank == names.rank && rank > 0 => names.symbols.push(symbol),
            Some(_) => {}
        }
    }

    /// Whether a change can give this segment, and not only others with its bundle.
    pub fn is_preferred(&self, symbol: Symbol) -> bool {
        let names = (self.segments.get(&symbol)).and_then(|(bundle, _)| self.names.get(bundle));
        names.is_some_and(|names| names.symbols.contains(&symbol))
    }

    /// The first of the best names of a bundle, or else the bundle itself.
    pub fn name(&self, bundle: Bundle) -> Sound {
        match self.names.get(&bundle) {
            Some(names) => Sound::Named(names.symbols[0]),
            None => Sound::Unnamed(Arc::new(bundle)),
        }
    }

    /// The best name of a bundle that is spelled most like `original`.
    fn name_like(&self, bundle: &Bundle, original: &Sound) -> Option<Symbol> {
        let names = &self.names.get(bundle)?.symbols;
        let (&Sound::Named(original), [_, _, ..]) = (original, names.as_slice()) else {
            return Some(names[0]);
        };
        let decomposed = |symbol| self.symbols.name(symbol).nfd().collect::<String>();
        let original = decomposed(original);
        let distance = |&name: &Symbol| strsim::levenshtein(&original, &decomposed(name));
        names.iter().copied().min_by_key(distance)
    }

    /// What `change` makes of a sound. One that is not a segment, or stays as it is, keeps its name.
    pub fn alter(&self, sound: &Sound, change: impl FnOnce(&Bundle) -> Bundle) -> Sound {
        self.changed(sound, change, Matrix::of_changes)
    }

    /// A sound with the values that a matrix gives.
    pub fn impose(&self, sound: &Sound, matrix: &Matrix) -> Sound {
        self.changed(sound, |bundle| matrix.impose(bundle), |_, _| matrix.clone())
    }

    /// `required` gives the values that the nearest segment must have, from the old and new bundle.
    fn changed(
        &self,
        sound: &Sound,
        change: impl FnOnce(&Bundle) -> Bundle,
        required: impl FnOnce(&Bundle, &Bundle) -> Matrix,
    ) -> Sound {
        let Some(old) = self.bundle(sound) else {
            return sound.clone();
        };
        let new = change(old);
        if new == *old {
            return sound.clone();
        }
        let nearest = || self.nearest(&new, &required(old, &new), sound);
        let name = (self.name_like(&new, sound)).or_else(|| self.takes_nearest.then(nearest)?);
        name.map_or_else(|| Sound::Unnamed(Arc::new(new)), Sound::Named)
    }

    /// The segment in `required` that is nearer to a bundle than any other is, provided that the two
    /// differ in no more than one feature, or a quarter of those that the bundle has, up to three.
    pub fn nearest(&self, bundle: &Bundle, required: &Matrix, original: &Sound) -> Option<Symbol> {
        /// The distance between `+` and `-`.
        const ONE_FEATURE: u32 = 2;
        /// In a published table, four features can turn a nasal into a glottal stop.
        const FURTHEST: u32 = 3 * ONE_FEATURE;
        let feature_count = bundle.distance(&Bundle::default());
        let mut best = (
            (ONE_FEATURE * feature_count / 4).clamp(ONE_FEATURE, FURTHEST),
            None,
        );
        let mut is_tied = false;
        for candidate in self.names.keys().filter(|other| required.matches(other)) {
            let distance = candidate.distance(bundle);
            if distance < best.0 || (distance == best.0 && best.1.is_none()) {
                (best, is_tied) = ((distance, Some(candidate)), false);
            } else if distance == best.0 {
                is_tied = true;
            }
        }
        self.name_like(best.1.filter(|_| !is_tied)?, original)
    }

    /// The segment that a matrix picks out, if all that it matches have one bundle.
    pub fn sole_member(&self, matrix: &Matrix) -> Option<Symbol> {
        let mut matching = self.names.iter().filter(|(other, _)| matrix.matches(other));
        let (_, names) = matching.next()?;
        matching.next().is_none().then(|| names.symbols[0])
    }

    /// What inserting a matrix writes: the segment with just those values, or else the only one
    /// that has them, or else a bundle without a name.
    pub fn inserted(&self, matrix: &Matrix) -> Sound {
        match self.name(matrix.impose(&Bundle::default())) {
            unnamed @ Sound::Unnamed(_) => self.sole_member(matrix).map_or(unnamed, Sound::Named),
            named => named,
        }
    }
}
