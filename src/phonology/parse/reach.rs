//! The sounds that can reach each step of a cascade, whatever the contexts.

use crate::automaton::Symbol;
use crate::phonology::process::Alphabet;
use crate::phonology::{Inventory, Matrix, Process, Sound};

/// Beyond this many sounds, any segment is taken to be possible.
const MOST_FOLLOWED: usize = 1 << 12;

pub struct Reach {
    alphabet: Alphabet,
    is_exact: bool,
    feature_count: usize,
}

impl Reach {
    /// What reaches the first rule from a lexicon that writes `symbols`.
    pub fn new(symbols: &[Symbol], inventory: &Inventory) -> Reach {
        Reach {
            alphabet: symbols
                .iter()
                .map(|&symbol| inventory.sound(symbol))
                .collect(),
            is_exact: true,
            feature_count: inventory.features().len(),
        }
    }

    /// The sounds so far. They are all that can occur unless [`Reach::pass`] was let approximate.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// Moves on to the output of `process`.
    pub fn pass(&mut self, process: &Process, may_approximate: bool) {
        self.is_exact &= !may_approximate || self.alphabet.len() <= MOST_FOLLOWED;
        if self.is_exact {
            process.add_results(&mut self.alphabet);
        } else {
            let declared = process.inventory().declared();
            self.alphabet.extend(declared.map(Sound::Named));
        }
        if let Process::Rule(rule) = process {
            self.alphabet.extend(rule.literals().cloned());
        }
    }

    /// The sounds that have names.
    pub fn named(&self) -> impl Iterator<Item = Symbol> {
        self.alphabet.iter().filter_map(|sound| match sound {
            Sound::Named(symbol) => Some(*symbol),
            Sound::Unnamed(_) => None,
        })
    }

    /// A matrix that holds the others, if there are any.
    pub fn unnamed(&self) -> Option<Matrix> {
        if !self.is_exact {
            return Some(Matrix::default());
        }
        let matrices = self.alphabet.iter().filter_map(|sound| match sound {
            Sound::Named(_) => None,
            Sound::Unnamed(bundle) => Some(Matrix::of(bundle, self.feature_count)),
        });
        matrices.reduce(|hull, matrix| hull.join(&matrix))
    }
}
