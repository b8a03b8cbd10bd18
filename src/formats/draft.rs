//! What the AT&T and Prolog readers share: states under any numbers, and weights that must be zero.

use rustc_hash::FxHashMap;

use crate::automaton::{Builder, Network, StateId, Symbol, explore};

/// A network being read. Its errors are messages, to which the reader adds the line.
#[derive(Debug, Default)]
pub(super) struct Draft {
    builder: Builder,
    states: FxHashMap<u64, StateId>,
    first: Option<StateId>,
}

impl Draft {
    /// A draft that starts in state 0 even if no line mentions it.
    pub fn starting_at_zero() -> Self {
        Draft {
            states: FxHashMap::from_iter([(0, StateId::START)]),
            first: Some(StateId::START),
            ..Draft::default()
        }
    }

    fn state(&mut self, field: &str) -> Result<StateId, String> {
        let field = field.trim();
        let number = field
            .parse()
            .map_err(|_| format!("expected a state number, found `{field}`"))?;
        let add = || {
            if number == 0 {
                StateId::START
            } else {
                self.builder.add_state()
            }
        };
        let state = *self.states.entry(number).or_insert_with(add);
        self.first.get_or_insert(state);
        Ok(state)
    }

    pub fn add_arc(
        &mut self,
        source: &str,
        target: &str,
        upper: Symbol,
        lower: Symbol,
    ) -> Result<(), String> {
        let (source, target) = (self.state(source)?, self.state(target)?);
        check_label(upper, lower)?;
        self.builder.add_arc(source, upper, lower, target);
        Ok(())
    }

    pub fn mention(&mut self, state: &str) -> Result<(), String> {
        self.state(state).map(drop)
    }

    pub fn set_final(&mut self, state: &str) -> Result<(), String> {
        let state = self.state(state)?;
        self.builder.set_final(state);
        Ok(())
    }

    pub fn declare(&mut self, symbol: Symbol) {
        if symbol.is_concrete() {
            self.builder.declare(symbol);
        }
    }

    /// The start is state 0, as in foma. It is the first state mentioned, as in OpenFst, if there
    /// is no state 0 or if only that one leads to all the others.
    pub fn finish(mut self) -> Network {
        let Some(first) = self.first.filter(|&first| first != StateId::START) else {
            return self.builder.finish();
        };
        if !self.states.contains_key(&0) {
            self.builder.add_epsilon(StateId::START, first);
            return self.builder.finish().remove_epsilons().trim();
        }
        let network = self.builder.finish();
        let from = |start| {
            explore(network.sigma(), start, |&state, out| {
                for arc in network.arcs(state) {
                    out.arc(arc.upper, arc.lower, arc.target);
                }
                network.is_final(state)
            })
        };
        let is_whole = |part: &Network| part.state_count() == network.state_count();
        let rerooted = from(first);
        if is_whole(&rerooted) && !is_whole(&from(StateId::START)) {
            rerooted
        } else {
            network
        }
    }
}

pub(super) fn check_label(upper: Symbol, lower: Symbol) -> Result<(), &'static str> {
    if (upper == Symbol::IDENTITY) != (lower == Symbol::IDENTITY) {
        return Err("@_IDENTITY_SYMBOL_@ must be on both sides of an arc");
    }
    Ok(())
}

pub(super) fn check_weight(field: &str) -> Result<(), String> {
    // HFST writes a decimal comma in some locales.
    match field.trim().replace(',', ".").parse::<f64>() {
        Ok(0.0) => Ok(()),
        Ok(_) => Err(format!(
            "weights are not supported, and this one is {}; remove them or set them to 0",
            field.trim()
        )),
        Err(_) => Err(format!(
            "expected a weight of 0 or the end of the line, found `{field}`"
        )),
    }
}
