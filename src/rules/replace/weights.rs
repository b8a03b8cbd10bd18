//! Replace rules whose centres have weights. Each rewrite adds the weight of its pair of strings,
//! and a copied symbol adds nothing.
//!
//! The rules are compiled without weights, but with brackets round each rewrite of a weighted
//! centre. A product then follows that centre between its brackets, and erases them.

use super::cases::{self, Rivalry};
use super::{Arrow, Centre, Flow, Replacement, RuleGroup, scanner, without_copied_symbols};
use crate::automaton::weighted::{AnyNetwork, Weight, Weighted, explore_weighted};
use crate::automaton::{Network, StateId, Symbol};
use crate::rules::{Context, ContextSides};

impl Centre<AnyNetwork> {
    /// The centre without its weights and, if it has any, a network that gives its paths theirs.
    pub fn split_weights(&self) -> (Centre, Option<Weighted>) {
        let side = |network: &AnyNetwork| network.to_weighted().lower();
        let inserted = |network| Weighted::from(&Network::epsilon()).cross(&side(network));
        let has_weights = self.operands().into_iter().any(AnyNetwork::is_weighted);
        let weights = has_weights.then(|| match self {
            Centre::Pair { upper, lower } => side(upper).cross(&side(lower)),
            Centre::Markup {
                target,
                before,
                after,
            } => Weighted::concat_all(&[inserted(before), side(target), inserted(after)]),
            Centre::Transducer(relation) => relation.to_weighted(),
        });
        let centre = match self {
            Centre::Pair { upper, lower } => Centre::Pair {
                upper: upper.unweighted(),
                lower: lower.unweighted(),
            },
            Centre::Markup {
                target,
                before,
                after,
            } => Centre::Markup {
                target: target.unweighted(),
                before: before.unweighted(),
                after: after.unweighted(),
            },
            Centre::Transducer(relation) => Centre::Transducer(relation.unweighted()),
        };
        (centre, weights.map(|weights| weights.minimize()))
    }
}

/// The relation of these rules applied in parallel. `weights` has what [`Centre::split_weights`]
/// gave for each replacement, in order.
pub fn replace_weighted(groups: &[RuleGroup], weights: &[Option<Weighted>]) -> AnyNetwork {
    let brackets = Brackets::after(groups);
    brackets.weigh(&brackets.rule(groups, weights), weights)
}

/// A marker for each replacement, by its number.
#[derive(Clone, Copy)]
pub(super) struct Brackets {
    first_marker: usize,
}

impl Brackets {
    /// Markers that these rules do not use.
    pub fn after(groups: &[RuleGroup]) -> Brackets {
        let symbols = groups
            .iter()
            .flat_map(RuleGroup::operands)
            .flat_map(Network::sigma);
        let last = symbols.filter_map(|symbol| symbol.marker_number()).max();
        Brackets {
            first_marker: last.map_or(0, |last| last + 1),
        }
    }

    pub fn symbol(self, number: usize) -> Symbol {
        Symbol::marker(self.first_marker + number)
    }

    pub fn number_of(self, symbol: Symbol) -> Option<usize> {
        symbol.marker_number()?.checked_sub(self.first_marker)
    }

    /// The rules without weights, but with brackets round each rewrite that has some.
    pub fn rule(self, groups: &[RuleGroup], weights: &[Option<Weighted>]) -> Network {
        let brackets = (0..)
            .zip(weights)
            .map(|(number, one)| one.is_some().then(|| self.symbol(number)));
        let brackets: Vec<Option<Symbol>> = brackets.collect();
        let (pieces, cases) = cases::tabulate(&[groups], Rivalry::WithinArrow, &brackets);
        without_copied_symbols(&scanner::scan(&pieces, &cases))
    }

    /// `rule` with weights in the place of its brackets.
    pub fn weigh(self, rule: &Network, weights: &[Option<Weighted>]) -> AnyNetwork {
        // A symbol may be special only for its weight, so each that a weighted centre knows stays.
        let known = weights
            .iter()
            .flatten()
            .flat_map(|centre| centre.shape().sigma());
        let rule = rule.with_symbols(&known.copied().collect::<Vec<_>>());
        let mut sigma = rule.sigma().to_vec();
        sigma.retain(|&symbol| self.number_of(symbol).is_none());
        let widened = |centre: &Option<Weighted>| Some(centre.as_ref()?.with_symbols(&sigma));
        let centres: Vec<Option<Weighted>> = weights.iter().map(widened).collect();
        let centre = |number: usize| {
            centres[number]
                .as_ref()
                .expect("only weighted centres have brackets")
        };

        let silent = Symbol::EPSILON;
        let product = explore_weighted(&sigma, (StateId::START, None), |&(state, inside), out| {
            for arc in rule.arcs(state) {
                match (inside, self.number_of(arc.upper)) {
                    (None, None) => out.arc(arc.upper, arc.lower, Weight::ZERO, (arc.target, None)),
                    (None, Some(number)) => {
                        let entered = Some((number, StateId::START));
                        out.arc(silent, silent, Weight::ZERO, (arc.target, entered))
                    }
                    (Some((number, inner)), None) => {
                        for (met, weight) in centre(number).arcs_labelled(inner, arc.label()) {
                            let next = (arc.target, Some((number, met.target)));
                            out.arc(arc.upper, arc.lower, weight, next);
                        }
                    }
                    (Some((number, inner)), Some(_)) => {
                        if let Some(weight) = centre(number).final_weight(inner) {
                            out.arc(silent, silent, weight, (arc.target, None));
                        }
                    }
                }
            }
            rule.is_final(state).then_some(Weight::ZERO)
        });
        product.minimize().into()
    }
}

/// HFST's `$::w A`: as `$A`, and each place where an occurrence starts adds `weight`.
pub fn weigh_occurrences(pattern: &Network, weight: Weight) -> AnyNetwork {
    let nothing = Network::epsilon;
    let toll = Replacement {
        centre: Centre::Transducer(nothing()),
        arrow: Arrow {
            flow: Flow::Down,
            optional: false,
            scan: None,
        },
        dotted: true,
    };
    let group = RuleGroup {
        replacements: vec![toll],
        sides: ContextSides::INPUT,
        contexts: vec![Context {
            left: nothing(),
            right: pattern.upper(),
        }],
    };
    let counter = replace_weighted(&[group], &[Some(Weighted::constant(weight))]);
    counter.compose_with(&pattern.contains().into(), &Default::default())
}
