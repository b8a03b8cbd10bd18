//! Weights as text, and the networks on which algorithms could hang.

use crate::automaton::Network;
use crate::automaton::limits::{Halt, guard};
use crate::automaton::tests::Universe;
use crate::automaton::weighted::{AnyNetwork, BadWeight, Comparison, Weight};

fn weight(text: &str) -> Weight {
    text.parse().unwrap()
}

fn path(universe: &Universe, labels: &str, extra: &str) -> AnyNetwork {
    AnyNetwork::from(universe.path(labels)).plus_weight(weight(extra))
}

#[test]
fn weights_are_read_and_written_as_decimals() {
    assert_eq!(weight("0.1") + weight("0,2"), weight("3e-1"));
    assert_eq!(
        ["2", "-0.50", "1.0000014"].map(|text| weight(text).to_string()),
        ["2", "-0.5", "1.000001"]
    );
    let (one, other) = (weight("-1.25"), weight("-0.004"));
    assert_eq!(
        format!("{one:.0} {one:.1} {one:.8} {other:.2}"),
        "-1 -1.3 -1.25000000 0.00"
    );
    assert_eq!(Weight::from_f32(1000.1), Ok(weight("1000.1")));
    for text in ["NaN", "", "1.2.3", "two"] {
        assert_eq!(
            text.parse::<Weight>(),
            Err(BadWeight::NotANumber(text.into()))
        );
    }
    for text in ["inf", "-2e12"] {
        assert_eq!(
            text.parse::<Weight>(),
            Err(BadWeight::OutOfRange(text.into()))
        );
    }
}

#[test]
fn a_sum_that_is_too_large_halts() {
    let heavy = path(&Universe::default(), "a", "9e11");
    assert_eq!(
        guard(|| heavy.concat(&heavy)).err(),
        Some(Halt::WeightOverflow)
    );
}

#[test]
fn a_negative_cycle_halts_only_what_needs_a_least_weight() {
    let universe = Universe::default();
    let rewarded = path(&universe, "a", "-1").star();
    let paths = universe.weighted_paths(&rewarded, 2);
    assert_eq!(
        Vec::from_iter(paths.into_values()),
        ["0", "-1", "-2"].map(weight)
    );
    assert_eq!(guard(|| rewarded.best(1)).err(), Some(Halt::NegativeCycle));
    let silent = AnyNetwork::from(Network::epsilon()).plus_weight(weight("-1"));
    assert_eq!(guard(|| silent.star()).err(), Some(Halt::NegativeCycle));
}

#[test]
fn a_network_without_a_deterministic_form_stays_nondeterministic() {
    let universe = Universe::default();
    let branch = |cost, last| {
        path(&universe, "a", cost)
            .star()
            .concat(&path(&universe, last, "0"))
    };
    let network = branch("1", "b").union(&branch("2", "x"));
    assert!(network.to_weighted().try_determinize().is_none());
    assert!(network.shape().state_count() <= 4);
    let weights = universe.weighted_paths(&network, 3).into_values();
    assert_eq!(
        Vec::from_iter(weights),
        ["2", "4", "1", "2", "0", "0"].map(weight)
    );
    assert_eq!(
        network.compare(&network.reverse().reverse()),
        Comparison::Same
    );
    let other = branch("1", "b").union(&branch("3", "x"));
    assert!(matches!(network.compare(&other), Comparison::Different(_)));
}
