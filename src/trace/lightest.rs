//! Finds the lightest path of a weighted network for a word and one of its results.

use super::{Cascade, language};
use crate::automaton::flags::{NEUTRAL, Settings};
use crate::automaton::weighted::{Weighted, explore_weighted};
use crate::automaton::{ComposeOptions, StateId, Symbol};
use crate::lookup::Direction;

/// The search for a result begins with this many of the word's paths, and doubles.
const FIRST_PATHS: usize = 16;
/// `apply` lists a result from among the lightest, so more paths than this are a sign that it is
/// spelled by another reading of the word.
const MOST_PATHS: usize = 1 << 20;

/// The paths that read one word and whose flags agree, with the word on their upper side.
pub struct WordPaths(Weighted);

impl WordPaths {
    pub fn new(
        cascade: &Cascade,
        network: &Weighted,
        word: &[Symbol],
        direction: Direction,
    ) -> Self {
        let word = Weighted::from(&cascade.among_flags(&language(word)));
        let options = ComposeOptions::default();
        let paths = match direction {
            Direction::Down => word.compose_with(network, &options),
            Direction::Up => network.compose_with(&word, &options).invert(),
        };
        let mut settings = Settings::new(cascade.actions.feature_count());
        let start = (StateId::START, NEUTRAL);
        WordPaths(explore_weighted(
            paths.shape().sigma(),
            start,
            |&(state, before), out| {
                for (arc, weight) in paths.arcs(state) {
                    let action = cascade.actions.action(arc.upper);
                    let after =
                        action.map_or(Some(before), |action| settings.after(before, &action));
                    if let Some(after) = after {
                        out.arc(arc.upper, arc.lower, weight, (arc.target, after));
                    }
                }
                paths.final_weight(state)
            },
        ))
    }

    /// What is read and written, flags included, on the lightest path that spells `result`.
    pub fn find(&self, cascade: &Cascade, result: &str) -> Option<(Vec<Symbol>, Vec<Symbol>)> {
        let mut count = FIRST_PATHS;
        loop {
            let paths = self.0.best_paths(count);
            let spells = |(_, written): &(_, Vec<_>)| {
                cascade.spell(&cascade.without_flags(written)) == result
            };
            let found = paths.iter().map(|path| path.sides().into()).find(spells);
            if found.is_some() || paths.len() < count || count >= MOST_PATHS {
                return found;
            }
            count *= 2;
        }
    }
}
