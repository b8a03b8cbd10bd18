//! Learns ordered phonological rules from pairs of underlying and surface forms.
//!
//! The learner assumes that sounds are copied, and looks for the rules that give the shortest
//! description of the rest ([`cost`]). The words that are still wrong [`propose`] changes; for each
//! change the [`sites`] are labelled by whether it helps there, and an [`environment`], perhaps on
//! a [`tier`], is sought that tells them apart ([`fit`]). The best rule joins the [`cascade`], and
//! so on ([`induce`]). The result is written as a script ([`notation`], [`grammar`]).

mod align;
mod alphabet;
mod cascade;
mod change;
mod class;
mod cost;
mod declarations;
mod defaults;
mod environment;
mod feature;
mod fit;
mod grammar;
mod induce;
mod likeness;
mod notation;
mod propose;
mod rule;
mod sieve;
mod sites;
mod sources;
mod spelling;
#[cfg(test)]
mod tests;
mod tier;
mod vowels;

pub use grammar::Grammar;
pub use spelling::{Spelled, read};

use crate::phonology::Inventory;
use crate::subregular::Sample;
use alphabet::Alphabet;
use cascade::{Cascade, Pair};
use declarations::Declarations;

/// The most symbols in one form. Trying an edit takes time quadratic in the length, at each place.
pub const LONGEST_FORM: usize = 250;

/// The rules for a sample. They depend on its pairs, but not on their order or on repetitions.
/// `is_defined` says which names the script must neither redefine nor use for symbols.
pub fn learn_rules(
    sample: &Sample,
    inventory: &Inventory,
    is_defined: &dyn Fn(&str) -> bool,
) -> Grammar {
    let declarations = Declarations::new(sample, inventory);
    let rows: Vec<Pair> = (0..sample.count())
        .map(|row| Pair {
            input: declarations.word(sample.input(row)),
            output: declarations.word(sample.output(row)),
        })
        .collect();
    let mut pairs = rows.clone();
    pairs.sort_unstable();
    pairs.dedup();
    // The search takes the first so many pairs for a fair sample.
    fastrand::Rng::with_seed(0).shuffle(&mut pairs);
    let alter = |sound, values: &[_]| declarations.alter(sound, values);
    let words = pairs.iter().flat_map(|pair| [&pair.input, &pair.output]);
    let alphabet = Alphabet::new(
        declarations.letters(),
        declarations.features(),
        &alter,
        words,
    );
    let (cascade, is_cut_short) = induce::induce(Cascade::new(&alphabet, &pairs));
    let mut grammar = Grammar::new(&cascade, &rows, declarations.has_few_segments, is_defined);
    grammar.is_cut_short = is_cut_short;
    grammar
}
