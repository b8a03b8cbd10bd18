//! A two-level grammar kept as separate rules, and intersecting composition (Karttunen 1994).

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Constraint;
use super::product::Product;
use crate::automaton::{Network, Rows, StateId, Symbol, Transition, explore_within};

/// The product with all constraints at once is given up at this many times the lexicon's states,
const EXPLOSION: usize = 32;
/// but not before it has this many, which take a fraction of a second.
const SMALL_PRODUCT: usize = 1 << 20;
/// The number of constraints that the first stage tries. Later ones double or halve it.
const FIRST_STAGE: usize = 8;
/// A stage of several constraints is given up at this many times the states that it started with,
const STAGE_GROWTH: usize = 4;
/// but not before it has this many.
const SMALL_STAGE: usize = 1 << 14;

/// The size at which the product of a lexicon with `constraints` is given up.
fn most_states(lexicon: &Network, constraints: &[Constraint]) -> usize {
    match constraints {
        [] | [_] => usize::MAX,
        _ => EXPLOSION * lexicon.state_count() + SMALL_PRODUCT,
    }
}

/// A feasible pair, with epsilon for a zero. `IDENTITY:IDENTITY` is any symbol not in the grammar.
pub type Pair = (Symbol, Symbol);

/// The feasible pairs and the constraints that all hold at once.
pub struct RuleSet {
    pub(super) pairs: Vec<Pair>,
    pub(super) constraints: Arc<[Constraint]>,
    sigma: Vec<Symbol>,
    pairs_by_upper: FxHashMap<Symbol, Vec<usize>>,
}

impl RuleSet {
    /// The constraints number the pairs by their position in `pairs`.
    pub fn new(pairs: Vec<Pair>, constraints: Arc<[Constraint]>) -> RuleSet {
        let mut pairs_by_upper: FxHashMap<Symbol, Vec<usize>> = FxHashMap::default();
        for (number, &(upper, _)) in pairs.iter().enumerate() {
            pairs_by_upper.entry(upper).or_default().push(number);
        }
        let mut sigma: Vec<Symbol> = pairs
            .iter()
            .flat_map(|&pair| <[Symbol; 2]>::from(pair))
            .filter(|symbol| symbol.is_concrete())
            .collect();
        sigma.sort_unstable();
        sigma.dedup();
        RuleSet {
            pairs,
            constraints,
            sigma,
            pairs_by_upper,
        }
    }

    /// The symbols of the feasible pairs, sorted.
    pub fn sigma(&self) -> &[Symbol] {
        &self.sigma
    }

    /// The intersection of the rules, which can be far larger than its composition with a lexicon.
    pub fn network(&self) -> Network {
        self.compose_after(&Network::universal(), &[])
    }

    /// `lexicon .o. rules`. The rules do not see the sorted `flags`, unless they mention them.
    pub fn compose_after(&self, lexicon: &Network, flags: &[Symbol]) -> Network {
        let lexicon = lexicon.with_symbols(&self.sigma);
        let whole = self.realize(&lexicon, flags, &self.constraints, |_, lower| lower);
        whole.map_or_else(
            || self.compose_in_stages(&lexicon, flags),
            Network::into_minimal,
        )
    }

    /// The product of a lexicon that knows sigma with some constraints, unless it explodes. `spell`
    /// gives the lower symbol of an arc from the number of its pair and the symbol that it writes.
    fn realize(
        &self,
        lexicon: &Network,
        flags: &[Symbol],
        constraints: &[Constraint],
        spell: impl Fn(usize, Symbol) -> Symbol,
    ) -> Option<Network> {
        let mut rules = Product::new(constraints, self.pairs.len());
        let realizations = |upper| -> Vec<(usize, Symbol)> {
            let spelled = |(pair, lower)| (pair, spell(pair, lower));
            self.realizations(upper).map(spelled).collect()
        };
        // What each symbol of the lexicon can become; `None` if the rules do not see it.
        let last = lexicon.sigma().last().copied().unwrap_or(Symbol::IDENTITY);
        let choices: Vec<Option<Vec<_>>> = (0..=last.index())
            .map(Symbol::from_index)
            .map(|symbol| (!self.passes_over(symbol, flags)).then(|| realizations(symbol)))
            .collect();
        let insertions = realizations(Symbol::EPSILON);
        // As in ordinary composition, the lexicon's deletions come before the rules' insertions.
        let start = (StateId::START, StateId::START, false);
        explore_within(
            lexicon.sigma(),
            start,
            most_states(lexicon, constraints),
            |&(state, rule_state, has_inserted), out| {
                for arc in lexicon.arcs(state) {
                    if arc.lower == Symbol::EPSILON {
                        if !has_inserted {
                            out.arc(arc.upper, arc.lower, (arc.target, rule_state, false));
                        }
                    } else if let Some(choices) = &choices[arc.lower.index()] {
                        for &(pair, lower) in choices {
                            if let Some(next) = rules.step(rule_state, pair) {
                                out.arc(arc.upper, lower, (arc.target, next, false));
                            }
                        }
                    } else {
                        out.arc(arc.upper, arc.lower, (arc.target, rule_state, false));
                    }
                }
                for &(pair, lower) in &insertions {
                    if let Some(next) = rules.step(rule_state, pair) {
                        out.arc(Symbol::EPSILON, lower, (state, next, true));
                    }
                }
                lexicon.is_final(state) && rules.is_final(rule_state)
            },
        )
    }

    /// Applies a few constraints at a time, and minimizes in between.
    ///
    /// Constraints with long contexts each keep track of their own guesses. Together they reach
    /// many combinations that are dead or equivalent, which only minimizing finds out. Between the
    /// stages, a marker on the lower side stands for each pair of the grammar's own symbols.
    pub(super) fn compose_in_stages(&self, lexicon: &Network, flags: &[Symbol]) -> Network {
        let used = lexicon
            .sigma()
            .iter()
            .filter_map(|symbol| symbol.marker_number());
        let first_marker = used.max().map_or(0, |last| last + 1);
        let marker = |pair: usize| Symbol::marker(first_marker + pair);
        let marked_pair = |lower: Symbol| lower.marker_number()?.checked_sub(first_marker);
        let other_pair = self
            .pairs_by_upper
            .get(&Symbol::IDENTITY)
            .map(|pairs| pairs[0]);
        let spell = |pair, lower| {
            if Some(pair) == other_pair {
                lower
            } else {
                marker(pair)
            }
        };
        let mut network = (self.realize(lexicon, flags, &[], spell))
            .expect("no constraints, no limit")
            .into_minimal();
        let mut rest = &self.constraints[..];
        let mut count = FIRST_STAGE;
        while !rest.is_empty() && !network.is_empty() {
            let (stage, later) = rest.split_at(count.min(rest.len()));
            let mut rules = Product::new(stage, self.pairs.len());
            let most = if stage.len() > 1 {
                STAGE_GROWTH * network.state_count() + SMALL_STAGE
            } else {
                usize::MAX
            };
            let start = (StateId::START, StateId::START);
            let product = explore_within(&[], start, most, |&(state, rule_state), out| {
                for arc in network.arcs(state) {
                    let is_seen =
                        || arc.lower != Symbol::EPSILON && !self.passes_over(arc.lower, flags);
                    let pair = marked_pair(arc.lower).or_else(|| other_pair.filter(|_| is_seen()));
                    if let Some(next) =
                        pair.map_or(Some(rule_state), |pair| rules.step(rule_state, pair))
                    {
                        out.arc(arc.upper, arc.lower, (arc.target, next));
                    }
                }
                network.is_final(state) && rules.is_final(rule_state)
            });
            let Some(product) = product else {
                count = stage.len() / 2;
                continue;
            };
            if product.state_count() <= most / 2 {
                count = 2 * stage.len();
            }
            (network, rest) = (product.into_minimal(), later);
        }
        let mut rows = Rows::with_capacity(network.state_count(), network.arc_count());
        for state in network.states() {
            rows.extend(network.arcs(state).iter().map(|arc| {
                let lower = marked_pair(arc.lower).map_or(arc.lower, |pair| self.pairs[pair].1);
                Transition::new(arc.upper, lower, arc.target)
            }));
            rows.end_state(network.is_final(state));
        }
        drop(network);
        rows.finish(lexicon.sigma().iter().copied()).into_minimal()
    }

    /// `rules .o. words`, likewise without building the intersection.
    pub fn compose_before(&self, words: &Network, flags: &[Symbol]) -> Network {
        let swapped = self
            .pairs
            .iter()
            .map(|&(upper, lower)| (lower, upper))
            .collect();
        RuleSet::new(swapped, self.constraints.clone())
            .compose_after(&words.invert(), flags)
            .invert()
    }

    pub(super) fn passes_over(&self, symbol: Symbol, flags: &[Symbol]) -> bool {
        flags.binary_search(&symbol).is_ok() && self.sigma.binary_search(&symbol).is_err()
    }

    /// The pairs that can realize `upper`, each with the symbol that it writes.
    pub(super) fn realizations(&self, upper: Symbol) -> impl Iterator<Item = (usize, Symbol)> {
        let is_other = upper != Symbol::EPSILON && self.sigma.binary_search(&upper).is_err();
        let numbers = self
            .pairs_by_upper
            .get(if is_other { &Symbol::IDENTITY } else { &upper });
        numbers
            .into_iter()
            .flatten()
            .map(move |&pair| (pair, if is_other { upper } else { self.pairs[pair].1 }))
    }
}
