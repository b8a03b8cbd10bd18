//! Learning functions from pairs of strings, by way of their onward prefix tree.

mod characteristic;
mod merge;
mod osl;
mod sample;
mod suffixes;
mod tree;

pub use characteristic::characteristic_sample;
pub use osl::learn_osl;
pub use sample::Sample;
pub(super) use suffixes::last_symbols;
pub(super) use tree::PrefixTree;

use super::Machine;
use crate::automaton::Symbols;
use crate::automaton::analysis::Word;
use merge::Merger;
use suffixes::Suffixes;

/// Why nothing was learned. Pairs are named by their places in the sample.
#[derive(Debug, PartialEq, Eq)]
pub enum Failure {
    /// These pairs give one input two outputs.
    Contradiction([usize; 2]),
    /// Merging the prefixes that end alike made these pairs disagree on what a state writes.
    Insufficient {
        /// The pairs.
        pairs: [usize; 2],
        /// What the prefixes end in.
        suffix: Word,
    },
    /// The machine that the shortest inputs give is wrong about a pair.
    Misfit {
        /// One of the shortest such pairs.
        pair: usize,
        /// The first few inputs that the machine should have been built from.
        missing: Vec<Word>,
    },
}

/// ISLFLA: merges the prefixes that end in the same k − 1 symbols. The result fits the sample.
///
/// The paper's seed does not suffice for the paper's algorithm when an output waits for two or more
/// symbols, as in `a -> b || _ c d`: the tree then writes it too early. So a failed attempt is
/// followed by one on a tree that holds such outputs back.
pub fn learn_isl(sample: &Sample, k: usize, symbols: &Symbols) -> Result<Machine, Failure> {
    let mut tree = PrefixTree::onward(sample, symbols)?;
    merge_by_suffix(&tree, k).or_else(|failure| {
        tree.hold_back(k);
        merge_by_suffix(&tree, k).map_err(|_| failure)
    })
}

fn merge_by_suffix(tree: &PrefixTree, k: usize) -> Result<Machine, Failure> {
    let mut merger = Merger::new(tree);
    // A state is kept just when its suffix is new, so both have the same number.
    let mut suffixes = Suffixes::new(k);
    while let Some(candidate) = merger.next_candidate() {
        let state = suffixes.after(candidate.source, candidate.input);
        if state == merger.state_count() {
            merger.keep(&candidate);
        } else if let Err(pairs) = merger.merge(&candidate, state) {
            return Err(Failure::Insufficient {
                pairs,
                suffix: suffixes.get(state).to_vec(),
            });
        }
    }
    Ok(merger.into_machine())
}

/// OSTIA (Oncina, García & Vidal): merges each prefix with the first state that the sample allows.
pub fn learn_ostia(sample: &Sample, symbols: &Symbols) -> Result<Machine, Failure> {
    let tree = PrefixTree::onward(sample, symbols)?;
    let mut merger = Merger::new(&tree);
    while let Some(candidate) = merger.next_candidate() {
        if !(0..merger.state_count()).any(|state| merger.try_merge(&candidate, state)) {
            merger.keep(&candidate);
            merger.pin(merger.state_count() - 1);
        }
    }
    Ok(merger.into_machine())
}
