//! Weighted rules, against the unweighted rule that writes each weight as a symbol.

use super::patterns::Pattern;
use crate::automaton::tests::{Universe, for_seeds};
use crate::automaton::weighted::tests::least;
use crate::automaton::weighted::{AnyNetwork, Weight};
use crate::automaton::{Network, Symbol};
use crate::rules::{
    Arrow, Centre, Context, ContextSides, Flow, Length, Replacement, RuleGroup, Scan, ScanOrder,
    replace, replace_weighted,
};

#[test]
fn each_rewrite_adds_the_weight_of_its_replacement() {
    let mut universe = Universe::default();
    universe.all = universe.word("abcz");
    let symbols = &universe.symbols;
    let tallies = ["1", "2"].map(|name| symbols.intern(name));
    let inputs = Network::any_of(universe.word("abc")).repeat(0, Some(3));
    for_seeds(60, |random| {
        let scan = random.bool().then(|| Scan {
            direction: random
                .choice([ScanOrder::LeftToRight, ScanOrder::RightToLeft])
                .unwrap(),
            length: random.choice([Length::Longest, Length::Shortest]).unwrap(),
        });
        let arrow = Arrow {
            flow: Flow::Down,
            optional: random.bool(),
            scan,
        };
        let (mut weighted, mut tallied, mut weights) = (Vec::new(), Vec::new(), Vec::new());
        for (cost, tally) in (1..).zip(tallies) {
            let [upper, lower, left, right] = [
                Pattern::target,
                Pattern::replacement,
                Pattern::context,
                Pattern::context,
            ]
            .map(|pattern| pattern(random).network(symbols));
            let group = |centre| RuleGroup {
                replacements: vec![Replacement {
                    centre,
                    arrow,
                    dotted: true,
                }],
                sides: ContextSides::INPUT,
                contexts: vec![Context {
                    left: left.clone(),
                    right: right.clone(),
                }],
            };
            let (centre, its_weights) = Centre::Pair {
                upper: AnyNetwork::from(upper.clone()),
                lower: AnyNetwork::from(lower.clone()).plus_weight(Weight::whole(cost)),
            }
            .split_weights();
            weighted.push(group(centre));
            weights.push(its_weights);
            let lower = lower.concat(&Network::symbol(tally));
            tallied.push(group(Centre::Pair { upper, lower }));
        }
        let cost = |symbol: &Symbol| tallies.iter().position(|tally| tally == symbol);
        let pairs = universe.relation(&inputs.compose(&replace(&tallied)), 40);
        let expected = least(pairs.into_iter().map(|mut pair| {
            let sum: usize = pair.lower.iter().filter_map(cost).map(|at| at + 1).sum();
            pair.lower.retain(|symbol| cost(symbol).is_none());
            ([pair.upper, pair.lower], Weight::whole(sum as i32))
        }));
        let rule = replace_weighted(&weighted, &weights);
        let applied = AnyNetwork::from(inputs.clone()).compose_with(&rule, &Default::default());
        assert_eq!(universe.weighted_relation(&applied, 40), expected);
    });
}
