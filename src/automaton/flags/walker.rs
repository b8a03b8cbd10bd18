//! Follows the paths of a network that its flags allow.
//!
//! As in foma, each side of a transducer must satisfy its own flags, so there is one copy of the
//! features for each side.

use rustc_hash::FxHashMap;

use super::liveness::Liveness;
use super::{Action, FlagTable, Operation, Setting, Settings, SettingsId};
use crate::automaton::{Network, StateId, Symbol, Symbols, Transition};

/// Steps from one (state, settings) to the next, beginning with [`NEUTRAL`](super::NEUTRAL).
///
/// Settings that no flag ahead can tell apart get the same number, so a search that remembers the
/// pairs that it has met does not try every history.
pub struct FlagWalker {
    tapes: Tapes,
    liveness: Liveness,
    settings: Settings,
    /// From settings, a flag label and what is live after it, to the next settings.
    steps: FxHashMap<(SettingsId, u64, u32), Option<SettingsId>>,
}

impl FlagWalker {
    /// A walker for the states of this network, or `None` if it has no flags.
    pub fn new(network: &Network, symbols: &Symbols) -> Option<FlagWalker> {
        let table = FlagTable::new(network.sigma(), symbols);
        FlagWalker::of_features(network, &table, &vec![true; table.feature_count()])
    }

    /// A walker that lets the flags of the lower side pass, as foma's listings do.
    pub fn of_upper_side(network: &Network, symbols: &Symbols) -> Option<FlagWalker> {
        let table = FlagTable::new(network.sigma(), symbols);
        let tapes = Tapes::new(network, &table, &vec![true; table.feature_count()])?;
        Some(FlagWalker::on(
            network,
            Tapes {
                lower_offset: None,
                ..tapes
            },
        ))
    }

    /// A walker that takes the flags of features that are not `chosen` for plain symbols.
    pub(super) fn of_features(
        network: &Network,
        table: &FlagTable,
        chosen: &[bool],
    ) -> Option<FlagWalker> {
        Some(FlagWalker::on(network, Tapes::new(network, table, chosen)?))
    }

    fn on(network: &Network, tapes: Tapes) -> FlagWalker {
        let actions = |arc: &Transition| tapes.actions(arc);
        FlagWalker {
            liveness: Liveness::new(network, tapes.features, &tapes.all_actions(), actions),
            settings: Settings::new(tapes.features),
            steps: FxHashMap::default(),
            tapes,
        }
    }

    /// Epsilon for a flag that the walker obeys, and any other symbol as it is.
    #[inline]
    pub fn erase(&self, symbol: Symbol) -> Symbol {
        self.tapes
            .action(symbol)
            .map_or(symbol, |_| Symbol::EPSILON)
    }

    /// The settings after an arc from `state`, or `None` if its flags block it.
    #[inline]
    pub fn follow(
        &mut self,
        settings: SettingsId,
        state: StateId,
        arc: &Transition,
    ) -> Option<SettingsId> {
        let actions = self.tapes.actions(arc);
        let live = self.liveness.at(arc.target);
        let is_plain = actions == [None, None];
        if is_plain && live == self.liveness.at(state) {
            return Some(settings);
        }
        let label = if is_plain { 0 } else { arc.label() };
        let change = |next: &mut [Setting]| {
            for action in actions.into_iter().flatten() {
                next[action.feature] = action.outcome(next)?;
            }
            self.liveness.forget(live, next);
            Some(())
        };
        let step = self.steps.entry((settings, label, live));
        *step.or_insert_with(|| self.settings.changed(settings, change))
    }
}

/// The flags to obey, as they act on each side.
struct Tapes {
    by_symbol: Vec<Option<Action>>,
    /// Where the lower side's copy of the features starts; `None` when the sides always agree.
    lower_offset: Option<usize>,
    features: usize,
}

impl Tapes {
    /// `None` if the network has no flag of a chosen feature.
    fn new(network: &Network, table: &FlagTable, chosen: &[bool]) -> Option<Tapes> {
        let action = |symbol| table.action(symbol).filter(|action| chosen[action.feature]);
        let last = network
            .sigma()
            .iter()
            .rfind(|&&symbol| action(symbol).is_some())?;
        let by_symbol = (0..=last.index())
            .map(Symbol::from_index)
            .map(action)
            .collect();
        let mut tapes = Tapes {
            by_symbol,
            lower_offset: None,
            features: chosen.len(),
        };
        if network
            .all_arcs()
            .iter()
            .any(|arc| tapes.action(arc.upper) != tapes.action(arc.lower))
        {
            tapes.lower_offset = Some(chosen.len());
            tapes.features *= 2;
        }
        Some(tapes)
    }

    fn action(&self, symbol: Symbol) -> Option<Action> {
        self.by_symbol.get(symbol.index()).copied().flatten()
    }

    fn on_lower_side(&self, mut action: Action) -> Option<Action> {
        let offset = self.lower_offset?;
        action.feature += offset;
        if action.operation == Operation::Equal {
            action.value += offset as Setting;
        }
        Some(action)
    }

    fn actions(&self, arc: &Transition) -> [Option<Action>; 2] {
        [
            self.action(arc.upper),
            self.action(arc.lower)
                .and_then(|action| self.on_lower_side(action)),
        ]
    }

    fn all_actions(&self) -> Vec<Action> {
        self.by_symbol
            .iter()
            .flatten()
            .flat_map(|&action| [Some(action), self.on_lower_side(action)])
            .flatten()
            .collect()
    }
}
