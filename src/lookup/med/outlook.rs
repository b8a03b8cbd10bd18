//! What can still follow each state: the heuristic of the A* search for nearest words.

use crate::automaton::flags::FlagTable;
use crate::automaton::{Network, Symbol};

/// A summary of the upper strings from one state to the end.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outlook {
    /// The symbols in them. Several share each bit.
    symbols: u64,
    shortest: u32,
    longest: u32,
}

fn bit(symbol: Symbol) -> u64 {
    1 << (symbol.serial() % u64::BITS as usize)
}

impl Outlook {
    /// The outlook of every state. From a cycle on, anything is taken to be possible.
    pub fn of_states(network: &Network, flags: &FlagTable) -> Vec<Outlook> {
        let anything = Outlook {
            symbols: u64::MAX,
            shortest: 0,
            longest: u32::MAX,
        };
        let mut outlooks = vec![anything; network.state_count()];
        for state in network.acyclic_prefix().into_iter().rev() {
            let shortest = if network.is_final(state) { 0 } else { u32::MAX };
            let mut own = Outlook {
                symbols: 0,
                shortest,
                longest: 0,
            };
            for arc in network.arcs(state) {
                let next = outlooks[arc.target.index()];
                let length =
                    u32::from(arc.upper != Symbol::EPSILON && flags.action(arc.upper).is_none());
                own.symbols |= next.symbols
                    | bit(if arc.upper.is_open() {
                        Symbol::UNKNOWN
                    } else {
                        arc.upper
                    });
                own.shortest = own.shortest.min(next.shortest.saturating_add(length));
                own.longest = own.longest.max(next.longest.saturating_add(length));
            }
            outlooks[state.index()] = own;
        }
        outlooks
    }

    /// No fewer edits turn `typed` into one of the strings: each symbol of the longer side that
    /// cannot be matched needs one. A step lowers this by at most one, and a match not at all.
    pub fn fewest_edits(self, typed: &[(Symbol, &str)]) -> u64 {
        let matchable = typed
            .iter()
            .filter(|&&(symbol, _)| self.symbols & bit(symbol) != 0)
            .count();
        (typed.len().max(self.shortest as usize) - matchable.min(self.longest as usize)) as u64
    }
}
