//! Two-level rules (Kaplan & Kay 1994, §7).
//!
//! A rule is a set of strings of feasible pairs. An ordinary symbol, the *hard zero*, stands where
//! one side has nothing, so every relation here is same-length and `&` and `-` are exact.
//!
//! The contexts of a rule are compiled to its *places*: the strings `u ◇ v` in which the hole `◇`
//! has a left context before it and the matching right context after it. Each kind of rule then
//! forbids what it gets by filling some holes with some centres. The paper uses a pair of brackets
//! for each context, but one hole is enough, because one bad occurrence is enough to reject a
//! string. This is the generalized restriction of Yli-Jyrä & Koskenniemi (2004).

mod constraint;
mod grammar;
mod product;
mod rejection;
pub mod rule_file;
mod rule_set;
#[cfg(test)]
mod tests;

pub use constraint::Constraint;
pub use grammar::Grammar;
pub use rejection::Rejection;
pub use rule_set::{Pair, RuleSet};

use super::Context;
use crate::automaton::{Network, Symbol};

/// Marks the centre's position in a place.
pub const HOLE: Symbol = Symbol::marker(0);

/// The feasible pairs, and the operators over them.
pub struct Feasible {
    zero: Symbol,
    /// `Pi*`
    strings: Network,
    /// `[Pi | .#.]*`
    padding: Network,
    /// `Pi* ◇ Pi*`
    everywhere: Network,
}

/// The same relation, whose `?` will not come to cover the hole.
fn holeless(network: &Network) -> Network {
    network.excluding_symbols(&[HOLE])
}

fn sequence<const N: usize>(parts: [&Network; N]) -> Network {
    Network::concat_all(&parts.map(Network::clone))
}

fn has_empty_string(network: &Network) -> bool {
    !network.intersect(&Network::epsilon()).is_empty()
}

fn fill(places: &Network, centre: &Network) -> Network {
    places.substitute_label(HOLE, HOLE, &holeless(centre))
}

impl Feasible {
    /// `pairs` is the paper's π, and `zero` its hard zero.
    pub fn new(pairs: &Network, zero: Symbol) -> Feasible {
        let pairs = holeless(pairs);
        let strings = pairs.star();
        let padding = pairs.union(&Network::symbol(Symbol::BOUNDARY)).star();
        let everywhere = sequence([&strings, &Network::symbol(HOLE), &strings]);
        Feasible {
            zero,
            strings,
            padding,
            everywhere,
        }
    }

    /// The places where any of the contexts is met. `.#.` matches at either end of the string.
    pub fn places<'a>(&self, contexts: impl IntoIterator<Item = &'a Context>) -> Network {
        let (hole, edge) = (Network::symbol(HOLE), Network::symbol(Symbol::BOUNDARY));
        let around = |context: &Context| {
            sequence([
                &self.padding.concat(&holeless(&context.left)),
                &hole,
                &holeless(&context.right).concat(&self.padding),
            ])
        };
        let met = Network::union_all(&contexts.into_iter().map(around).collect::<Vec<_>>());
        met.intersect(&sequence([&edge, &self.everywhere, &edge]))
            .substitute_symbol(Symbol::BOUNDARY, Symbol::EPSILON)
    }

    /// `centre => places`: the centre occurs nowhere else.
    pub fn restrict(&self, centre: &Network, places: &Network) -> Network {
        self.prohibit(centre, &self.everywhere.minus(places))
    }

    /// `centre /<= places`: the centre never occurs there.
    pub fn prohibit(&self, centre: &Network, places: &Network) -> Network {
        self.without(&fill(places, centre))
    }

    /// `centre <= places`: there, the centre's upper side is realized in no other way. The
    /// `places` are those of `contexts`, or some of them.
    pub fn coerce(&self, centre: &Network, contexts: &[Context], places: &Network) -> Network {
        let centre = holeless(centre);
        let epenthetic = Network::symbol(self.zero).star().compose(&centre);
        let ordinary = centre.minus(&epenthetic);
        let mut violations = vec![fill(places, &self.rivals(&ordinary.upper(), &ordinary))];
        if !epenthetic.is_empty() {
            violations.extend(self.missing_insertions(&epenthetic, contexts, places));
        }
        self.without(&Network::union_all(&violations))
    }

    /// The violations of an epenthesis rule. Where a context has an empty side, the insertion
    /// itself leaves a gap that meets the context, so the rule asks only that one adjoin the gap.
    fn missing_insertions(
        &self,
        centre: &Network,
        contexts: &[Context],
        places: &Network,
    ) -> [Network; 4] {
        let with_empty_sides = |sides: (bool, bool)| {
            let matches = |context: &&Context| {
                (
                    has_empty_string(&context.left),
                    has_empty_string(&context.right),
                ) == sides
            };
            self.places(contexts.iter().filter(matches))
                .intersect(places)
        };
        let (hole, nothing) = (Network::symbol(HOLE), Network::epsilon());
        let before_centre = sequence([&self.strings, &hole, centre, &self.strings]);
        let after_centre = sequence([&self.strings, centre, &hole, &self.strings]);
        [
            fill(
                &with_empty_sides((false, false)),
                &self.rivals(&centre.upper().optional(), centre),
            ),
            fill(
                &with_empty_sides((false, true)).minus(&before_centre),
                &nothing,
            ),
            fill(
                &with_empty_sides((true, false)).minus(&after_centre),
                &nothing,
            ),
            fill(
                &with_empty_sides((true, true))
                    .minus(&before_centre)
                    .minus(&after_centre),
                &nothing,
            ),
        ]
    }

    /// The realizations of `upper` that are not in `centre`.
    fn rivals(&self, upper: &Network, centre: &Network) -> Network {
        upper.compose(&self.strings).minus(centre)
    }

    fn without(&self, violations: &Network) -> Network {
        self.strings
            .minus(violations)
            .without_symbols(&[HOLE, Symbol::BOUNDARY])
    }
}

/// The relation that same-length `rules` define between strings without hard zeros.
pub fn outer_relation(rules: &Network, zero: Symbol) -> Network {
    let soften = |symbol| {
        if symbol == zero {
            Symbol::EPSILON
        } else {
            symbol
        }
    };
    rules
        .with_symbols(&[zero])
        .relabel(|upper, lower| Some((soften(upper), soften(lower))))
}
