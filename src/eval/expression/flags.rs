//! Where `?` does not cover flag diacritics, as in HFST.

use super::Evaluator;
use crate::automaton::flags::flags_of;
use crate::automaton::weighted::AnyNetwork;
use crate::automaton::{Network, Symbols};
use crate::plan::Plan;
use crate::syntax::Difference;

/// The networks, in each of which `?` does not cover the flags of the others.
pub(super) fn without_covering_flags(networks: &[AnyNetwork], symbols: &Symbols) -> Vec<Plan> {
    let flags = networks
        .iter()
        .flat_map(|one| flags_of(one.shape(), symbols));
    let flags: Vec<_> = flags.collect();
    let excluding = |network: &AnyNetwork| network.excluding_symbols(&flags).into();
    networks.iter().map(excluding).collect()
}

impl Evaluator<'_> {
    fn spares_flags(&self) -> bool {
        self.module().is_none()
            && self
                .session
                .variables
                .dialect
                .has(Difference::AnySparesFlags)
    }

    /// The operands of any operator but composition, as the dialect has them meet.
    pub(super) fn operands(&self, operands: Vec<Plan>) -> Vec<Plan> {
        if operands.len() < 2 || !self.spares_flags() {
            return operands;
        }
        let networks = Plan::build_all_any(&operands);
        if !networks.iter().any(|network| network.shape().is_open()) {
            return operands;
        }
        without_covering_flags(&networks, &self.session.symbols)
    }

    /// What `all` has and `operand` lacks: `~` for `?*`, and `\` for `?`. `complement` is that
    /// operator where `?` covers flags.
    pub(super) fn complement(
        &self,
        operand: Plan,
        all: fn() -> Network,
        complement: fn(&Network) -> Network,
    ) -> Plan {
        let symbols = self.spares_flags().then(|| self.session.symbols.clone());
        self.as_condition(operand).map(move |network| {
            let flags = symbols.as_ref().map(|symbols| flags_of(network, symbols));
            match flags.filter(|flags| !flags.is_empty()) {
                Some(flags) => complement(network).intersect(&all().excluding_symbols(&flags)),
                None => complement(network),
            }
        })
    }
}
