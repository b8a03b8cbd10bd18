//! The rules of one twolc file as a value. Flag diacritics pass through them unseen.

use super::{Rejection, RuleSet};
use crate::automaton::flags::flags_of;
use crate::automaton::{Network, Symbols};

/// A two-level grammar, whose rules stay apart until a lexicon needs them.
pub struct Grammar {
    rules: RuleSet,
    rule_count: usize,
    symbols: Symbols,
}

impl Grammar {
    /// The grammar of `rules`, which were written as `rule_count` rules.
    pub fn new(rules: RuleSet, rule_count: usize, symbols: Symbols) -> Grammar {
        Grammar {
            rules,
            rule_count,
            symbols,
        }
    }

    /// How many rules were written.
    pub fn rule_count(&self) -> usize {
        self.rule_count
    }

    /// The intersection of the rules.
    pub fn network(&self) -> Network {
        self.rules.network()
    }

    /// `upper .o. rules`, without building the intersection of the rules.
    pub fn compose_after(&self, upper: &Network) -> Network {
        self.rules
            .compose_after(upper, &flags_of(upper, &self.symbols))
    }

    /// `rules .o. lower`, without building the intersection of the rules.
    pub fn compose_before(&self, lower: &Network) -> Network {
        self.rules
            .compose_before(lower, &flags_of(lower, &self.symbols))
    }

    /// The alignment of a string of the language `upper` with one of `lower` that breaks the
    /// fewest rules, if feasible pairs can align any.
    pub fn rejection(&self, upper: &Network, lower: &Network) -> Option<Rejection> {
        self.rules
            .rejection(upper, lower, &flags_of(upper, &self.symbols))
    }
}
