//! Gerdemann's flat form: a transducer as an acceptor in which an indicator of its type follows
//! each symbol. Position alone tells symbols from indicators, so no alphabet is off limits.
//!
//! | Arc   | Flat form        |
//! |-------|------------------|
//! | `a`   | `a <id>`         |
//! | `a:0` | `a <in>`         |
//! | `0:b` | `b <out>`        |
//! | `a:b` | `a <in> b <out>` |
//!
//! Two markers, which belong to neither side, keep the paths exactly: `<apart> <mark>` stands
//! between `a:0` and a following `0:b`, and `<other> <mark>` between an unknown input and an
//! unknown output that must differ from it.

use crate::automaton::{Builder, Network, StateId, Symbol, Symbols, Transition, explore};

/// The side or sides that a symbol of a flat network is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolType {
    /// The upper side.
    Input,
    /// The lower side.
    Output,
    /// Both.
    Identity,
    /// Neither.
    Marker,
}

impl SymbolType {
    /// Every type.
    pub const ALL: [SymbolType; 4] = [Self::Input, Self::Output, Self::Identity, Self::Marker];

    /// The name of the symbol that indicates this type.
    pub const fn indicator(self) -> &'static str {
        match self {
            Self::Input => "<in>",
            Self::Output => "<out>",
            Self::Identity => "<id>",
            Self::Marker => "<mark>",
        }
    }
}

/// Converts to and from the flat form.
pub struct Flat {
    indicators: [Symbol; 4],
    apart: Symbol,
    other: Symbol,
}

impl Flat {
    /// The encoding, with its symbols taken from `symbols`.
    pub fn new(symbols: &Symbols) -> Flat {
        Flat {
            indicators: SymbolType::ALL.map(|kind| symbols.intern(kind.indicator())),
            apart: symbols.intern("<apart>"),
            other: symbols.intern("<other>"),
        }
    }

    /// The type that a symbol indicates.
    pub fn type_of(&self, indicator: Symbol) -> Option<SymbolType> {
        SymbolType::ALL
            .into_iter()
            .find(|&kind| self.indicator(kind) == indicator)
    }

    /// Every string of typed symbols.
    pub fn universe(&self) -> Network {
        let symbol = Network::any().union(&Network::symbol(Symbol::BOUNDARY));
        symbol.concat(&Network::any_of(self.indicators)).star()
    }

    /// The flat form of any transducer.
    pub fn flatten(&self, transducer: &Network) -> Network {
        let transducer = transducer.with_symbols(&self.own_symbols()).minimize();
        let mut builder = Builder::new();
        transducer
            .sigma()
            .iter()
            .for_each(|&symbol| builder.declare(symbol));
        // Each state has a second copy, for when it has just been reached by a deletion.
        let copies: Vec<[StateId; 2]> = transducer
            .states()
            .map(|_| [builder.add_state(), builder.add_state()])
            .collect();
        builder.add_epsilon(StateId::START, copies[0][0]);
        for (state, &[usual, after_deletion]) in transducer.states().zip(&copies) {
            for (source, has_deleted) in [(usual, false), (after_deletion, true)] {
                if transducer.is_final(state) {
                    builder.set_final(source);
                }
                for arc in transducer.arcs(state) {
                    let mut place = source;
                    for symbol in self.spell(arc, transducer.arcs(state), has_deleted) {
                        let next = builder.add_state();
                        builder.add_arc(place, symbol, symbol, next);
                        place = next;
                    }
                    builder.add_epsilon(
                        place,
                        copies[arc.target.index()][usize::from(arc.lower == Symbol::EPSILON)],
                    );
                }
            }
        }
        builder.finish().into_minimal()
    }

    /// The flat form of one of a state's `arcs`.
    fn spell(&self, arc: &Transition, arcs: &[Transition], has_deleted: bool) -> Vec<Symbol> {
        use SymbolType::*;
        let (upper, lower) = (arc.upper, arc.lower);
        let may_stay = || {
            arcs.binary_search(&Transition::new(
                Symbol::IDENTITY,
                Symbol::IDENTITY,
                arc.target,
            ))
            .is_ok()
        };
        let typed: &[(Symbol, SymbolType)] = match (upper, lower) {
            (Symbol::EPSILON, _) if has_deleted => &[(self.apart, Marker), (lower, Output)],
            (Symbol::EPSILON, _) => &[(lower, Output)],
            (_, Symbol::EPSILON) => &[(upper, Input)],
            (Symbol::UNKNOWN, Symbol::UNKNOWN) if !may_stay() => {
                &[(upper, Input), (self.other, Marker), (lower, Output)]
            }
            _ if upper == lower && upper != Symbol::UNKNOWN => &[(upper, Identity)],
            _ => &[(upper, Input), (lower, Output)],
        };
        let in_acceptor = |symbol: Symbol| {
            if symbol.is_open() {
                Symbol::IDENTITY
            } else {
                symbol
            }
        };
        typed
            .iter()
            .flat_map(|&(symbol, kind)| [in_acceptor(symbol), self.indicator(kind)])
            .collect()
    }

    /// A flat network with one arc `symbol:indicator` for each typed symbol; `None` if some
    /// string of `network` is not made of typed symbols.
    pub fn merge(&self, network: &Network) -> Option<Network> {
        let network = network.minimize();
        let mut is_flat = network.is_acceptor();
        let merged = explore(network.sigma(), StateId::START, |&state, out| {
            for arc in network.arcs(state) {
                let symbol = if arc.upper.is_open() {
                    Symbol::UNKNOWN
                } else {
                    arc.upper
                };
                is_flat &= !network.is_final(arc.target);
                for indicator in network.arcs(arc.target) {
                    is_flat &= self.type_of(indicator.upper).is_some();
                    if is_flat {
                        out.arc(symbol, indicator.upper, indicator.target);
                    }
                }
            }
            network.is_final(state)
        });
        is_flat.then_some(merged)
    }

    /// The transducer that a flat network stands for, or `None` if it is not flat. An input
    /// symbol and an output symbol right after it make one arc.
    pub fn unflatten(&self, network: &Network) -> Option<Network> {
        let typed = self.merge(&network.with_symbols(&self.own_symbols()))?;
        let is = |arc: &Transition, kind| arc.lower == self.indicator(kind);
        let is_other = |arc: &&Transition| arc.upper == self.other && is(arc, SymbolType::Marker);
        let outputs = |state| {
            typed
                .arcs(state)
                .iter()
                .filter(|arc| is(arc, SymbolType::Output))
        };
        let transducer = explore(
            typed.sigma(),
            (StateId::START, false),
            |&(state, after_input), out| {
                for arc in typed.arcs(state) {
                    let symbol = arc.upper;
                    if is(arc, SymbolType::Identity) {
                        let symbol = if symbol.is_open() {
                            Symbol::IDENTITY
                        } else {
                            symbol
                        };
                        out.arc(symbol, symbol, (arc.target, false));
                    } else if is(arc, SymbolType::Marker) {
                        out.arc(
                            Symbol::EPSILON,
                            Symbol::EPSILON,
                            (arc.target, after_input && is_other(&arc)),
                        );
                    } else if is(arc, SymbolType::Input) {
                        out.arc(symbol, Symbol::EPSILON, (arc.target, true));
                        for output in outputs(arc.target) {
                            out.arc(symbol, output.upper, (output.target, false));
                            if symbol.is_open() && output.upper.is_open() {
                                out.arc(Symbol::IDENTITY, Symbol::IDENTITY, (output.target, false));
                            }
                        }
                        let others = typed
                            .arcs(arc.target)
                            .iter()
                            .filter(is_other)
                            .flat_map(|mark| outputs(mark.target));
                        for output in
                            others.filter(|output| output.upper != symbol || symbol.is_open())
                        {
                            out.arc(symbol, output.upper, (output.target, false));
                        }
                    } else if !after_input {
                        out.arc(Symbol::EPSILON, symbol, (arc.target, false));
                    }
                }
                typed.is_final(state)
            },
        );
        let own = self.own_symbols();
        let kept: Vec<Symbol> = network
            .sigma()
            .iter()
            .copied()
            .filter(|symbol| !own.contains(symbol))
            .collect();
        Some(
            transducer
                .without_redundant_symbols(|_| false)
                .with_symbols(&kept),
        )
    }

    fn indicator(&self, kind: SymbolType) -> Symbol {
        self.indicators[kind as usize]
    }

    fn own_symbols(&self) -> Vec<Symbol> {
        [&self.indicators[..], &[self.apart, self.other]].concat()
    }
}
