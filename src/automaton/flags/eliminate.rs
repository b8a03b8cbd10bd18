//! Flag elimination, as one product of the network with the settings that are still live.

use super::{FlagTable, FlagWalker, NEUTRAL, Operation};
use crate::automaton::{Network, StateId, Symbols, explore};

/// The same relation without the flags of `feature`, or without any flags. Features that an
/// `@E.F.G@` flag ties to `feature` go with it.
pub fn eliminate(network: &Network, symbols: &Symbols, feature: Option<&str>) -> Network {
    let table = FlagTable::new(network.sigma(), symbols);
    let chosen = match feature {
        None => vec![true; table.feature_count()],
        Some(name) => tied_features(&table, table.feature(name)),
    };
    let network = network.minimize();
    let Some(mut walker) = FlagWalker::of_features(&network, &table, &chosen) else {
        return network;
    };
    let sigma = Vec::from_iter(network.sigma().iter().map(|&symbol| walker.erase(symbol)));
    explore(
        &sigma,
        (StateId::START, NEUTRAL),
        |&(state, settings), out| {
            for arc in network.arcs(state) {
                if let Some(next) = walker.follow(settings, state, arc) {
                    let (upper, lower) = (walker.erase(arc.upper), walker.erase(arc.lower));
                    out.arc(upper, lower, (arc.target, next));
                }
            }
            network.is_final(state)
        },
    )
    .into_minimal()
}

/// Marks `feature` and all that equality flags connect with it.
fn tied_features(table: &FlagTable, feature: Option<usize>) -> Vec<bool> {
    let mut chosen: Vec<bool> = (0..table.feature_count())
        .map(|other| Some(other) == feature)
        .collect();
    let ties = table
        .actions
        .values()
        .filter(|action| action.operation == Operation::Equal);
    while let Some(tie) = ties
        .clone()
        .find(|tie| chosen[tie.feature] != chosen[tie.value as usize])
    {
        chosen[tie.feature] = true;
        chosen[tie.value as usize] = true;
    }
    chosen
}
