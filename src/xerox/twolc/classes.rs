//! Compiles twolc expressions over the classes of pairs that some rules cannot tell apart.
//!
//! Each class is spelled as its first pair. A rule thus compiles over a few dozen labels, however
//! large the alphabet is.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;

use super::cases::{Case, Cases, EDGE_PAIR, Expression, Leaf, Side};
use crate::automaton::{Network, Symbol};
use crate::rules::Context;
use crate::rules::two_level::{Constraint, Feasible, Pair};
use crate::syntax::twolc::{self, Binary, Term, Unary};

/// The hard zero.
pub(super) const ZERO: Symbol = Symbol::marker(1);
/// Any symbol that the grammar does not mention.
pub(super) const OTHER: Symbol = Symbol::marker(2);
/// The upper side of [`EDGE_PAIR`].
pub(super) const EDGE: Symbol = Symbol::marker(3);

/// How a class whose first pair is this one is spelled.
pub(super) fn label((upper, lower): Pair) -> Pair {
    let harden = |symbol| match symbol {
        Symbol::EPSILON => ZERO,
        Symbol::IDENTITY => OTHER,
        Symbol::BOUNDARY => EDGE,
        _ => symbol,
    };
    (harden(upper), harden(lower))
}

/// The patterns and the definitions that some terms use, directly or not.
struct Uses {
    patterns: FixedBitSet,
    definitions: FixedBitSet,
}

impl Uses {
    fn of<'t>(grammar: &Cases, terms: impl Iterator<Item = &'t Term<Leaf>>) -> Uses {
        let (patterns, definitions) = (grammar.patterns.len(), grammar.definitions.len());
        let mut uses = Uses {
            patterns: FixedBitSet::with_capacity(patterns),
            definitions: FixedBitSet::with_capacity(definitions),
        };
        terms.for_each(|term| uses.add(term));
        for number in (0..definitions).rev() {
            if uses.definitions[number] {
                grammar.definitions[number]
                    .iter()
                    .for_each(|term| uses.add(term));
            }
        }
        uses
    }

    fn add(&mut self, term: &Term<Leaf>) {
        match *term {
            Term::Leaf(Leaf::Pattern(number)) => self.patterns.insert(number),
            Term::Leaf(Leaf::Definition(number)) => self.definitions.insert(number),
            _ => {}
        }
    }
}

pub(super) struct Classes<'a> {
    grammar: &'a Cases<'a>,
    pub(super) feasible: Feasible,
    class_of_pair: Arc<[usize]>,
    first_pairs: Vec<Pair>,
    /// What a context matches at the edge of the word, unless the edge is a feasible pair.
    edge: Option<Pair>,
    /// `?`: any pair, or the edge of the word.
    any: Network,
    /// Empty where no case uses the definition.
    definitions: Vec<Network>,
}

impl<'a> Classes<'a> {
    /// The classes for `cases`. Pairs for which `is_alone` holds get a class each.
    pub(super) fn new(
        grammar: &'a Cases<'a>,
        cases: &[&Case],
        is_alone: impl Fn(Pair) -> bool,
    ) -> Classes<'a> {
        let uses = Uses::of(grammar, cases.iter().flat_map(|case| case.terms()));
        let patterns: Vec<_> = grammar
            .patterns
            .keys()
            .enumerate()
            .filter(|&(number, _)| uses.patterns[number])
            .collect();
        let mut classes: IndexMap<(Option<Pair>, Vec<bool>), Pair> = IndexMap::new();
        let classify = |&pair: &Pair| {
            let alone =
                (is_alone(pair) || pair == EDGE_PAIR || grammar.diacritics.contains(&pair.0))
                    .then_some(pair);
            let entry = classes.entry((
                alone,
                patterns
                    .iter()
                    .map(|(_, pattern)| pattern.covers(pair))
                    .collect(),
            ));
            let class = entry.index();
            entry.or_insert(pair);
            class
        };
        let class_of_pair = grammar.pairs.iter().map(classify).collect();
        let first_pairs: Vec<Pair> = classes.into_values().collect();
        let pairs = Network::any_pair_of(first_pairs.iter().copied().map(label));
        let edge =
            (!grammar.pairs.contains(&EDGE_PAIR)).then_some((Symbol::BOUNDARY, Symbol::BOUNDARY));
        let (feasible, any) = (
            Feasible::new(&pairs, ZERO),
            pairs.union(&Network::any_pair_of(edge)),
        );
        let mut classes = Classes {
            grammar,
            feasible,
            class_of_pair,
            first_pairs,
            edge,
            any,
            definitions: Vec::new(),
        };
        for (number, definition) in grammar.definitions.iter().enumerate() {
            let network = if uses.definitions[number] {
                classes.evaluate(definition)
            } else {
                Network::empty()
            };
            classes.definitions.push(network);
        }
        classes
    }

    /// The condition that a network over these classes states.
    pub(super) fn constraint(&self, rules: Vec<Arc<str>>, network: &Network) -> Constraint {
        let labels: Vec<Pair> = self.first_pairs.iter().copied().map(label).collect();
        Constraint::new(rules, network, &labels, self.class_of_pair.clone())
    }

    /// Some contexts of `case`, which pass over the diacritics that it does not name.
    pub(super) fn contexts(&self, case: &Case, contexts: &[twolc::Context<Leaf>]) -> Vec<Context> {
        let side = |expression| self.ignoring_diacritics(case, expression, Network::ignore);
        contexts
            .iter()
            .map(|[left, right]| Context {
                left: side(left),
                right: side(right),
            })
            .collect()
    }

    /// The centre of `case`, likewise.
    pub(super) fn centre(&self, case: &Case) -> Network {
        self.ignoring_diacritics(case, &case.centre, Network::ignore_internal)
    }

    fn ignoring_diacritics(
        &self,
        case: &Case,
        expression: &Expression,
        ignore: fn(&Network, &Network) -> Network,
    ) -> Network {
        let network = self.evaluate(expression);
        if self.grammar.diacritics.is_empty() {
            return network;
        }
        let uses = Uses::of(self.grammar, case.terms());
        let patterns = || {
            self.grammar
                .patterns
                .keys()
                .enumerate()
                .filter(|&(number, _)| uses.patterns[number])
        };
        let is_named =
            |symbol| patterns().any(|(_, pattern)| pattern.sides[0] == Side::Symbol(symbol));
        let hidden: Vec<Pair> = self
            .grammar
            .diacritics
            .iter()
            .filter(|&&symbol| !is_named(symbol))
            .map(|&symbol| (symbol, ZERO))
            .collect();
        let visible = network
            .relabel(|upper, lower| Some((upper, lower)).filter(|label| !hidden.contains(label)));
        ignore(&visible, &Network::any_pair_of(hidden))
    }

    fn evaluate(&self, expression: &Expression) -> Network {
        let mut stack: Vec<Network> = Vec::new();
        for term in expression {
            let mut operand = || {
                stack
                    .pop()
                    .expect("the parser puts operands before their operator")
            };
            let value = match *term {
                Term::Nothing => Network::epsilon(),
                Term::Leaf(Leaf::Pattern(number)) => self.pattern(number),
                Term::Leaf(Leaf::Definition(number)) => self.definitions[number].clone(),
                Term::Unary(operator) => self.unary(operator, &operand()),
                Term::Binary(operator) => {
                    let right = operand();
                    binary(operator, &operand(), &right)
                }
            };
            stack.push(value);
        }
        stack.pop().unwrap_or_else(Network::epsilon)
    }

    fn pattern(&self, number: usize) -> Network {
        let pattern = &self.grammar.patterns.keys()[number];
        let pairs = self
            .first_pairs
            .iter()
            .copied()
            .filter(|&pair| pattern.covers(pair))
            .map(label);
        Network::any_pair_of(pairs.chain(self.edge.filter(|_| pattern.at_edge)))
    }

    fn unary(&self, operator: Unary, operand: &Network) -> Network {
        let containing =
            |part: &Network| Network::concat_all(&[self.any.star(), part.clone(), self.any.star()]);
        match operator {
            Unary::Repeat(least, Some(most)) if most < least => Network::empty(),
            Unary::Repeat(least, most) => operand.repeat(least, most),
            Unary::Complement => self.any.star().minus(operand),
            Unary::OtherPair => self.any.minus(operand),
            Unary::Contains => containing(operand),
            Unary::ContainsOne => {
                // Two occurrences start at different places, or at one place with different ends.
                let and_later = operand
                    .concat(&self.any.star())
                    .intersect(&self.any.concat(&containing(operand)));
                let and_longer = operand.intersect(&operand.concat(&self.any.plus()));
                containing(operand).minus(&containing(&and_later.union(&and_longer)))
            }
        }
    }
}

fn binary(operator: Binary, left: &Network, right: &Network) -> Network {
    match operator {
        Binary::Union => left.union(right),
        Binary::Intersect => left.intersect(right),
        Binary::Minus => left.minus(right),
        Binary::Concat => left.concat(right),
        Binary::Ignore => left.ignore(right),
    }
}
