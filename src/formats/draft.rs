//! What the AT&T and Prolog readers share: states under any numbers, and weights.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use crate::automaton::weighted::{AnyNetwork, Weight, WeightedBuilder, explore_weighted};
use crate::automaton::{Builder, StateId, Symbol, Transition};

/// A network being read. Its errors are messages, to which the reader adds the line.
#[derive(Debug, Default)]
pub(super) struct Draft {
    /// Every state, and the arcs and final states that weigh nothing.
    builder: Builder,
    weighted_arcs: Vec<(StateId, Transition, Weight)>,
    weighted_finals: Vec<(StateId, Weight)>,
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
        weight: Option<&str>,
    ) -> Result<(), String> {
        let (source, target) = (self.state(source)?, self.state(target)?);
        check_label(upper, lower)?;
        match parse_weight(weight)? {
            Weight::ZERO => self.builder.add_arc(source, upper, lower, target),
            weight => {
                self.weighted_arcs
                    .push((source, Transition::new(upper, lower, target), weight))
            }
        }
        Ok(())
    }

    pub fn mention(&mut self, state: &str) -> Result<(), String> {
        self.state(state).map(drop)
    }

    pub fn set_final(&mut self, state: &str, weight: Option<&str>) -> Result<(), String> {
        let state = self.state(state)?;
        match parse_weight(weight)? {
            Weight::ZERO => self.builder.set_final(state),
            weight => self.weighted_finals.push((state, weight)),
        }
        Ok(())
    }

    pub fn declare(&mut self, symbol: Symbol) {
        if symbol.is_concrete() {
            self.builder.declare(symbol);
        }
    }

    /// The start is state 0, as in foma. It is the first state mentioned, as in OpenFst, if there
    /// is no state 0 or if only that one leads to all the others.
    pub fn finish(mut self) -> AnyNetwork {
        let Some(first) = self.first.filter(|&first| first != StateId::START) else {
            return self.network();
        };
        if !self.states.contains_key(&0) {
            self.builder.add_epsilon(StateId::START, first);
            return self.network().remove_epsilons().trim();
        }
        let network = self.network();
        let from = |start| {
            AnyNetwork::from(explore_weighted(
                network.shape().sigma(),
                start,
                |&state, out| {
                    for (arc, weight) in network.arcs(state) {
                        out.arc(arc.upper, arc.lower, weight, arc.target);
                    }
                    network.final_weight(state)
                },
            ))
        };
        let is_whole =
            |part: &AnyNetwork| part.shape().state_count() == network.shape().state_count();
        let rerooted = from(first);
        if is_whole(&rerooted) && !is_whole(&from(StateId::START)) {
            rerooted
        } else {
            network
        }
    }

    fn network(self) -> AnyNetwork {
        let weightless = self.builder.finish();
        if self.weighted_arcs.is_empty() && self.weighted_finals.is_empty() {
            return weightless.into();
        }
        let mut builder = WeightedBuilder::from(&weightless);
        for (source, arc, weight) in self.weighted_arcs {
            builder.add_arc(source, arc, weight);
        }
        for (state, weight) in self.weighted_finals {
            builder.set_final(state, weight);
        }
        builder.finish().into()
    }
}

pub(super) fn check_label(upper: Symbol, lower: Symbol) -> Result<(), &'static str> {
    if (upper == Symbol::IDENTITY) != (lower == Symbol::IDENTITY) {
        return Err("@_IDENTITY_SYMBOL_@ must be on both sides of an arc");
    }
    Ok(())
}

fn parse_weight(field: Option<&str>) -> Result<Weight, String> {
    let weight = field.map_or(Ok(Weight::ZERO), str::parse);
    weight.map_err(|fault| fault.to_string())
}

/// How the weights of a network are written in text.
#[derive(Clone, Copy, Debug)]
pub(super) struct WeightField {
    separator: Option<&'static str>,
    places: Option<usize>,
}

impl WeightField {
    /// Each weight comes after `separator`. Without `places` it is exact, and left out of a
    /// network that has no weights.
    pub fn new(network: &AnyNetwork, separator: &'static str, places: Option<usize>) -> Self {
        let separator = (network.is_weighted() || places.is_some()).then_some(separator);
        WeightField { separator, places }
    }

    /// Writes a weight, and then `end`.
    #[inline]
    pub fn write(self, out: &mut dyn Write, weight: Weight, end: &str) -> io::Result<()> {
        match self.separator {
            Some(separator) => write!(out, "{separator}{}{end}", weight.spelled(self.places)),
            None => out.write_all(end.as_bytes()),
        }
    }
}
