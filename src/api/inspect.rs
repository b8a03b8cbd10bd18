//! The states, arcs and strings of a network.

use std::fmt;
use std::sync::Arc;

use super::context::Context;
use super::{Error, Network, Result};
use crate::automaton::listing::{Lister, Order, Style, View};
use crate::automaton::weighted::AnyNetwork;
use crate::automaton::{StateId, Symbol, Symbols};
use crate::syntax::Code;

/// An arc. A side is the name of a symbol, or `""` for epsilon, or one of the two constants.
#[derive(Clone, Debug, PartialEq)]
pub struct Transition {
    /// The state that it leaves.
    pub source: usize,
    /// The state that it enters.
    pub target: usize,
    /// The upper (input) symbol.
    pub upper: String,
    /// The lower (output) symbol.
    pub lower: String,
    /// Zero in an unweighted network.
    pub weight: f64,
}

impl Transition {
    /// On both sides of an arc: any symbol outside the alphabet, mapped to itself.
    pub const IDENTITY: &str = "@_IDENTITY_SYMBOL_@";
    /// Any symbol outside the alphabet. On both sides of an arc, two different ones.
    pub const UNKNOWN: &str = "@_UNKNOWN_SYMBOL_@";

    /// An arc of weight zero.
    pub fn new(source: usize, target: usize, upper: &str, lower: &str) -> Transition {
        Transition {
            source,
            target,
            upper: upper.to_owned(),
            lower: lower.to_owned(),
            weight: 0.0,
        }
    }
}

/// The words or pairs of a network, found as they are asked for. It ends after an error.
pub struct Listing<T> {
    context: Arc<Context>,
    lister: Option<Box<Lister>>,
    is_finite: bool,
    advance: fn(&mut Lister) -> Option<T>,
}

impl<T> Listing<T> {
    /// Whether it will end.
    pub fn is_finite(&self) -> bool {
        self.is_finite
    }
}

impl<T> Iterator for Listing<T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        let mut lister = self.lister.take()?;
        let item = self
            .context
            .guard("the listing", || Ok((self.advance)(&mut lister)));
        if matches!(item, Ok(Some(_))) {
            self.lister = Some(lister);
        }
        item.transpose()
    }
}

impl<T> fmt::Debug for Listing<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Listing").finish_non_exhaustive()
    }
}

fn side_name(symbol: Symbol, symbols: &Symbols) -> String {
    match symbol {
        Symbol::EPSILON => String::new(),
        symbol => symbols.name(symbol).to_string(),
    }
}

fn arcs_of(network: &AnyNetwork, state: StateId, symbols: &Symbols) -> Vec<Transition> {
    let arcs = network.arcs(state).map(|(arc, weight)| Transition {
        source: state.index(),
        target: arc.target.index(),
        upper: side_name(arc.upper, symbols),
        lower: side_name(arc.lower, symbols),
        weight: weight.to_f64(),
    });
    arcs.collect()
}

impl Network {
    fn states(&self) -> Result<AnyNetwork> {
        self.entry
            .plan
            .built_any()
            .map_or_else(|| self.with_states(Ok), Ok)
    }

    /// The number of states. They are numbered from 0, which is the start.
    pub fn state_count(&self) -> Result<usize> {
        Ok(self.states()?.shape().state_count())
    }

    /// The number of arcs.
    pub fn arc_count(&self) -> Result<usize> {
        Ok(self.states()?.shape().arc_count())
    }

    /// Whether any weight is other than zero.
    pub fn is_weighted(&self) -> Result<bool> {
        Ok(self.states()?.is_weighted())
    }

    /// Whether every arc maps a symbol to itself.
    pub fn is_language(&self) -> Result<bool> {
        Ok(self.states()?.shape().is_acceptor())
    }

    /// Whether it has no path.
    pub fn is_empty(&self) -> Result<bool> {
        self.with_states(|network| Ok(network.shape().is_empty()))
    }

    /// The symbols that it knows, sorted.
    pub fn alphabet(&self) -> Result<Vec<String>> {
        let name = |&symbol: &Symbol| side_name(symbol, &self.context.symbols);
        let mut names: Vec<String> = self.states()?.shape().sigma().iter().map(name).collect();
        names.sort_unstable();
        Ok(names)
    }

    /// The final states in order, each with its weight.
    pub fn finals(&self) -> Result<Vec<(usize, f64)>> {
        let network = self.states()?;
        let weighted =
            |state: StateId| Some((state.index(), network.final_weight(state)?.to_f64()));
        Ok(network.shape().states().filter_map(weighted).collect())
    }

    /// Every arc, state by state.
    pub fn arcs(&self) -> Result<impl Iterator<Item = Transition> + Send + Sync + use<>> {
        let (network, symbols) = (self.states()?, self.context.symbols.clone());
        let states = network.shape().states();
        Ok(states.flat_map(move |state| arcs_of(&network, state, &symbols)))
    }

    /// The arcs that leave one state.
    pub fn arcs_from(&self, state: usize) -> Result<Vec<Transition>> {
        let network = self.states()?;
        if state >= network.shape().state_count() {
            return Err(Error::saying(
                Code::Argument,
                format!("there is no state {state}"),
            ));
        }
        Ok(arcs_of(
            &network,
            StateId::new(state),
            &self.context.symbols,
        ))
    }

    /// Each string of the upper side once: alphabetically, or the shortest first if they are
    /// infinitely many. Flag diacritics are obeyed and hidden, and `?` stands for an unknown symbol.
    pub fn upper_words(&self) -> Result<Listing<String>> {
        self.listing(View::Upper, Lister::next)
    }

    /// As [`Network::upper_words`], for the lower side.
    pub fn lower_words(&self) -> Result<Listing<String>> {
        self.listing(View::Lower, Lister::next)
    }

    /// As [`Network::upper_words`], for the pairs of an upper and a lower string.
    pub fn pairs(&self) -> Result<Listing<(String, String)>> {
        self.listing(View::Pairs, Lister::next_pair)
    }

    /// The `count` lightest pairs with their weights, the lightest first.
    pub fn best_pairs(&self, count: usize) -> Result<Vec<(String, String, f64)>> {
        let symbols = &self.context.symbols;
        let spell = |symbol: Symbol| match symbol.is_open() {
            true => "?".to_owned(),
            false => side_name(symbol, symbols),
        };
        self.with_states(|network| {
            let paths = network
                .eliminate_flags(symbols, None)
                .to_weighted()
                .best_paths(count);
            let pairs = paths.into_iter().map(|path| {
                let labels = path
                    .labels
                    .iter()
                    .map(|&(upper, lower)| (spell(upper), spell(lower)));
                let (upper, lower) = labels.unzip();
                (upper, lower, path.weight.to_f64())
            });
            Ok(pairs.collect())
        })
    }

    fn listing<T>(&self, view: View, advance: fn(&mut Lister) -> Option<T>) -> Result<Listing<T>> {
        let style = Style {
            view,
            obey_flags: true,
            show_flags: false,
            print_space: false,
        };
        self.with_states(|network| {
            let symbols = &self.context.symbols;
            let lister = Lister::new(&network.unweighted(), symbols, style, Order::Alphabetical);
            Ok(Listing {
                context: Arc::clone(&self.context),
                is_finite: lister.is_finite(),
                lister: Some(Box::new(lister)),
                advance,
            })
        })
    }
}
