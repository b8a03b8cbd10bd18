//! Lists the strings of a weighted network, lightest first.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::cycles::has_visible_cycle;
use super::spelling::Spelling;
use super::{Paths, START, Style, View};
use crate::automaton::flags::is_flag;
use crate::automaton::weighted::{Weight, Weighted, WeightedPath, explore_weighted};
use crate::automaton::{StateId, Symbol, Symbols, Transition};

/// The lines of a weighted network.
pub struct RankedLister {
    /// Just what is shown of the paths that are listed.
    network: Weighted,
    spelling: Spelling,
}

impl RankedLister {
    /// Prepares a listing. A pair of strings gets one line, however it can be aligned.
    pub fn new(network: &Weighted, symbols: &Symbols, style: Style) -> RankedLister {
        let shape = network.shape();
        let mut hidden = shape.sigma().to_vec();
        hidden.retain(|&symbol| !style.show_flags && is_flag(&symbols.name(symbol)));
        let shown = |symbol| {
            if hidden.binary_search(&symbol).is_ok() {
                Symbol::EPSILON
            } else {
                symbol
            }
        };
        let mut paths = Paths::new(shape.clone(), symbols, style, super::Order::Natural);
        let allowed = if paths.flags.is_none() && hidden.is_empty() {
            network.clone()
        } else {
            explore_weighted(shape.sigma(), START, |&place, out| {
                for (arc, weight) in network.arcs(place.0) {
                    if let Some(next) = paths.follow(place, &arc) {
                        out.arc(shown(arc.upper), shown(arc.lower), weight, next);
                    }
                }
                network.final_weight(place.0)
            })
        };
        let network = match style.view {
            View::Upper => allowed.upper(),
            View::Lower => allowed.lower(),
            View::Labels | View::Pairs => allowed,
        };
        RankedLister {
            network,
            spelling: Spelling::new(shape, symbols, style),
        }
    }

    /// Whether the lines come to an end.
    pub fn is_finite(&self) -> bool {
        !has_visible_cycle(&self.network.shape().trim(), |arc| !arc.is_epsilon())
    }

    /// The `count` lightest lines with their weights. Those that weigh the same are in alphabetical
    /// order. Halts on a negative cycle.
    pub fn lines(&mut self, count: usize) -> Vec<(String, Weight)> {
        let mut asked = count;
        loop {
            let paths = self.network.best_paths(asked);
            let mut lines: IndexMap<String, Weight, FxBuildHasher> = IndexMap::default();
            for path in &paths {
                lines.entry(self.line(path)).or_insert(path.weight);
            }
            if lines.len() >= count || paths.len() < asked {
                let mut lines: Vec<_> = lines.into_iter().take(count).collect();
                lines.sort_unstable_by(|a, b| (a.1, &a.0).cmp(&(b.1, &b.0)));
                return lines;
            }
            // Different symbols spelled the same line.
            asked = asked.saturating_mul(2);
        }
    }

    fn line(&mut self, path: &WeightedPath) -> String {
        let mut tapes = [Vec::new(), Vec::new()];
        for &(upper, lower) in &path.labels {
            let key = self
                .spelling
                .key(&Transition::new(upper, lower, StateId::START));
            for (text, tape) in self.spelling.texts(key).into_iter().zip(&mut tapes) {
                self.spelling.write(text, tape);
            }
        }
        let mut line = Vec::new();
        self.spelling.join(&tapes, &mut line);
        String::from_utf8_lossy(&line).into_owned()
    }
}
