//! A network with or without weights.

use super::{Comparison, Weight, Weighted};
use crate::automaton::limits::{self, Halt};
use crate::automaton::{ComposeOptions, Network, StateId, Symbol, Symbols, Transition, flags};

/// A network of either kind. Operations on unweighted ones are exactly those of [`Network`], and
/// a result whose weights are all zero is unweighted. Unless an operation says otherwise, it
/// minimizes its result.
#[derive(Clone, Debug)]
pub enum AnyNetwork {
    /// Every weight is zero.
    Unweighted(Network),
    /// Some weight is not.
    Weighted(Weighted),
}

impl From<Network> for AnyNetwork {
    fn from(network: Network) -> AnyNetwork {
        AnyNetwork::Unweighted(network)
    }
}

impl From<Weighted> for AnyNetwork {
    /// Keeps the states and arcs as they are.
    fn from(network: Weighted) -> AnyNetwork {
        match network.is_weightless() {
            true if network.is_minimized() => network.shape().minimize().into(),
            true => network.shape().clone().into(),
            false => AnyNetwork::Weighted(network),
        }
    }
}

/// Reading a network.
impl AnyNetwork {
    /// The states, arcs and sigma.
    pub fn shape(&self) -> &Network {
        match self {
            AnyNetwork::Unweighted(network) => network,
            AnyNetwork::Weighted(network) => network.shape(),
        }
    }

    /// Whether some weight is not zero.
    pub fn is_weighted(&self) -> bool {
        matches!(self, AnyNetwork::Weighted(_))
    }

    /// The network, if it has no weights.
    pub fn as_unweighted(&self) -> Option<&Network> {
        (!self.is_weighted()).then(|| self.shape())
    }

    /// The network, for an operation that cannot keep weights. Halts if it has any.
    pub fn require_unweighted(&self) -> Network {
        let network = self.as_unweighted().cloned();
        network.unwrap_or_else(|| limits::halt(Halt::Weighted))
    }

    /// The networks, if none has weights.
    pub fn all_unweighted(networks: &[AnyNetwork]) -> Option<Vec<Network>> {
        let bare = networks.iter().map(|one| one.as_unweighted().cloned());
        bare.collect()
    }

    /// The network with its weights, which may all be zero.
    pub fn to_weighted(&self) -> Weighted {
        match self {
            AnyNetwork::Unweighted(network) => network.into(),
            AnyNetwork::Weighted(network) => network.clone(),
        }
    }

    /// The paths without their weights. A network that has none is returned as it is.
    pub fn unweighted(&self) -> Network {
        match self {
            AnyNetwork::Unweighted(network) => network.clone(),
            AnyNetwork::Weighted(network) => network.shape().minimize(),
        }
    }

    /// The weights of a state's arcs, in the order of [`Network::arcs`]; empty if there are none.
    #[inline]
    pub fn weights(&self, state: StateId) -> &[Weight] {
        match self {
            AnyNetwork::Unweighted(_) => &[],
            AnyNetwork::Weighted(network) => network.weights(state),
        }
    }

    /// The arcs that leave a state, each with its weight.
    #[inline]
    pub fn arcs(&self, state: StateId) -> impl Iterator<Item = (Transition, Weight)> + '_ {
        let weights = self.weights(state).iter().copied();
        let arcs = self.shape().arcs(state).iter().copied();
        arcs.zip(weights.chain(std::iter::repeat(Weight::ZERO)))
    }

    /// What it costs to end in a state, if it is final.
    #[inline]
    pub fn final_weight(&self, state: StateId) -> Option<Weight> {
        match self {
            AnyNetwork::Unweighted(network) => network.is_final(state).then_some(Weight::ZERO),
            AnyNetwork::Weighted(network) => network.final_weight(state),
        }
    }

    /// Whether [`AnyNetwork::minimize`] is known to have nothing to do.
    pub fn is_minimal(&self) -> bool {
        match self {
            AnyNetwork::Unweighted(network) => network.is_minimal(),
            AnyNetwork::Weighted(network) => network.is_minimized(),
        }
    }

    /// Takes the word of a file that its network was minimized, and only puts the states in order.
    /// If that is untrue, the paths are still right.
    pub fn assume_minimal(&self) -> AnyNetwork {
        match self {
            AnyNetwork::Unweighted(network) if network.is_deterministic() => {
                network.trim().known_minimal(true).into()
            }
            AnyNetwork::Weighted(network) if network.shape().is_deterministic() => {
                network.trim().known_minimized(true).into()
            }
            _ => self.clone(),
        }
    }

    /// Whether both have the same paths with the same weights.
    pub fn compare(&self, other: &AnyNetwork) -> Comparison {
        match (self.as_unweighted(), other.as_unweighted()) {
            (Some(one), Some(other)) if one.same_paths(other) => Comparison::Same,
            _ => self.to_weighted().compare(&other.to_weighted()),
        }
    }
}

/// The operations of [`Network`], under the same names.
impl AnyNetwork {
    fn unary(
        &self,
        unweighted: impl FnOnce(&Network) -> Network,
        weighted: impl FnOnce(&Weighted) -> Weighted,
    ) -> AnyNetwork {
        self.unary_as_built(unweighted, |network| weighted(network).minimize())
    }

    fn unary_as_built(
        &self,
        unweighted: impl FnOnce(&Network) -> Network,
        weighted: impl FnOnce(&Weighted) -> Weighted,
    ) -> AnyNetwork {
        match self {
            AnyNetwork::Unweighted(network) => unweighted(network).into(),
            AnyNetwork::Weighted(network) => weighted(network).into(),
        }
    }

    fn binary(
        &self,
        other: &AnyNetwork,
        unweighted: impl FnOnce(&Network, &Network) -> Network,
        weighted: impl FnOnce(&Weighted, &Weighted) -> Weighted,
    ) -> AnyNetwork {
        match (self.as_unweighted(), other.as_unweighted()) {
            (Some(one), Some(other)) => unweighted(one, other).into(),
            _ => weighted(&self.to_weighted(), &other.to_weighted())
                .minimize()
                .into(),
        }
    }

    fn of_all(
        networks: &[AnyNetwork],
        unweighted: impl FnOnce(&[Network]) -> Network,
        weighted: impl FnOnce(&[Weighted]) -> Weighted,
    ) -> AnyNetwork {
        if let Some(networks) = AnyNetwork::all_unweighted(networks) {
            return unweighted(&networks).into();
        }
        let networks: Vec<Weighted> = networks.iter().map(AnyNetwork::to_weighted).collect();
        weighted(&networks).minimize().into()
    }

    /// See [`Weighted::minimize`].
    pub fn minimize(&self) -> AnyNetwork {
        self.unary(Network::minimize, Weighted::clone)
    }

    /// See [`Weighted::determinize`]. The result is not minimized.
    pub fn determinize(&self) -> AnyNetwork {
        self.unary_as_built(Network::determinize, Weighted::determinize)
    }

    /// The same paths without `0:0` arcs; trimmed, but not determinized.
    pub fn remove_epsilons(&self) -> AnyNetwork {
        self.unary_as_built(Network::remove_epsilons, Weighted::remove_epsilons)
    }

    /// Only drops the states that are on no path.
    pub fn trim(&self) -> AnyNetwork {
        self.unary_as_built(Network::trim, Weighted::trim)
    }

    /// The union of any number of networks.
    pub fn union_all(networks: &[AnyNetwork]) -> AnyNetwork {
        AnyNetwork::of_all(networks, Network::union_all, Weighted::union_all)
    }

    /// `A | B`.
    pub fn union(&self, other: &AnyNetwork) -> AnyNetwork {
        AnyNetwork::union_all(&[self.clone(), other.clone()])
    }

    /// The concatenation of any number of networks.
    pub fn concat_all(networks: &[AnyNetwork]) -> AnyNetwork {
        AnyNetwork::of_all(networks, Network::concat_all, Weighted::concat_all)
    }

    /// `A B`.
    pub fn concat(&self, other: &AnyNetwork) -> AnyNetwork {
        AnyNetwork::concat_all(&[self.clone(), other.clone()])
    }

    /// `A*`.
    pub fn star(&self) -> AnyNetwork {
        self.unary(Network::star, Weighted::star)
    }

    /// `A+`.
    pub fn plus(&self) -> AnyNetwork {
        self.unary(Network::plus, |network| network.repeat(1, None))
    }

    /// `(A)`.
    pub fn optional(&self) -> AnyNetwork {
        self.repeat(0, Some(1))
    }

    /// From `least` to `most` copies, or any number from `least` on.
    pub fn repeat(&self, least: usize, most: Option<usize>) -> AnyNetwork {
        if most.is_some_and(|most| most < least) {
            return Network::empty().into();
        }
        self.unary(|one| one.repeat(least, most), |one| one.repeat(least, most))
    }

    /// `A.r`.
    pub fn reverse(&self) -> AnyNetwork {
        self.unary(Network::reverse, Weighted::reverse)
    }

    /// `A.i`.
    pub fn invert(&self) -> AnyNetwork {
        // Swapping the sides makes no two states equal, so only their order changes.
        self.unary(Network::invert, |network| {
            let inverse = network.minimize().invert();
            inverse.trim().known_minimized(true)
        })
    }

    /// `A.u`.
    pub fn upper(&self) -> AnyNetwork {
        self.unary(Network::upper, |one| one.upper().without_unused_symbols())
    }

    /// `A.l`.
    pub fn lower(&self) -> AnyNetwork {
        self.unary(Network::lower, |one| one.lower().without_unused_symbols())
    }

    /// `A .o. B`.
    pub fn compose_with(&self, other: &AnyNetwork, options: &ComposeOptions) -> AnyNetwork {
        self.binary(
            other,
            |above, below| above.compose_with(below, options),
            |above, below| above.compose_with(below, options),
        )
    }

    /// `A & B`.
    pub fn intersect(&self, other: &AnyNetwork) -> AnyNetwork {
        self.binary(other, Network::intersect, Weighted::intersect)
    }

    /// The intersection of any number of networks.
    pub fn intersect_all(networks: &[AnyNetwork]) -> AnyNetwork {
        match (AnyNetwork::all_unweighted(networks), networks) {
            (None, [first, rest @ ..]) => rest
                .iter()
                .fold(first.clone(), |all, next| all.intersect(next)),
            (networks, _) => Network::intersect_all(&networks.unwrap_or_default()).into(),
        }
    }

    /// `$A`: each string weighs as much as its lightest occurrence.
    pub fn contains(&self) -> AnyNetwork {
        self.unary(Network::contains, |pattern| {
            let anything = Weighted::from(&Network::universal());
            Weighted::concat_all(&[anything.clone(), pattern.clone(), anything])
        })
    }

    /// `$.A`: each string weighs as much as its one occurrence.
    pub fn contains_one(&self) -> AnyNetwork {
        self.weighing_occurrence(Network::contains_one)
    }

    /// `$?A`: as `$.A`, and a string without an occurrence weighs nothing.
    pub fn contains_at_most_one(&self) -> AnyNetwork {
        self.weighing_occurrence(Network::contains_at_most_one)
    }

    /// The paths that `select` gives for the shape, each with the weight of the occurrence in it.
    fn weighing_occurrence(&self, select: fn(&Network) -> Network) -> AnyNetwork {
        let paths = select(self.shape());
        if !self.is_weighted() {
            return paths.into();
        }
        let without = paths.minus(&self.shape().contains());
        self.contains()
            .intersect(&paths.into())
            .union(&without.into())
    }

    /// `A - B`. What is taken away has no use for weights.
    pub fn minus(&self, other: &Network) -> AnyNetwork {
        self.unary(|kept| kept.minus(other), |kept| kept.minus(other))
    }

    /// `A .x. B`.
    pub fn cross(&self, other: &AnyNetwork) -> AnyNetwork {
        self.binary(other, Network::cross, Weighted::cross)
    }

    /// `A <> B`.
    pub fn shuffle(&self, other: &AnyNetwork) -> AnyNetwork {
        self.binary(other, Network::shuffle, Weighted::shuffle)
    }

    /// `A/B`.
    pub fn ignore(&self, other: &AnyNetwork) -> AnyNetwork {
        self.binary(other, Network::ignore, Weighted::ignore)
    }

    /// `A .P. B`. Each pair keeps the weight that it has in its own operand.
    pub fn priority_union(&self, other: &AnyNetwork) -> AnyNetwork {
        self.binary(other, Network::priority_union, |first, second| {
            let rest = second.outside_domain(&first.shape().upper());
            Weighted::union_all(&[first.clone(), rest])
        })
    }

    /// `A .p. B`.
    pub fn lower_priority_union(&self, other: &AnyNetwork) -> AnyNetwork {
        self.binary(other, Network::lower_priority_union, |first, second| {
            let rest = second.invert().outside_domain(&first.shape().lower());
            Weighted::union_all(&[first.clone(), rest.invert()])
        })
    }

    /// `A .O. B`, which is `[A .o. B] .P. A`.
    pub fn lenient_compose(&self, other: &AnyNetwork, options: &ComposeOptions) -> AnyNetwork {
        match (self.as_unweighted(), other.as_unweighted()) {
            (Some(above), Some(below)) => above.lenient_compose(below, options).into(),
            _ => self.compose_with(other, options).priority_union(self),
        }
    }

    /// See [`Network::relabel`].
    pub fn relabel(
        &self,
        change: impl FnMut(Symbol, Symbol) -> Option<(Symbol, Symbol)>,
    ) -> AnyNetwork {
        match self {
            AnyNetwork::Unweighted(network) => network.relabel(change).into(),
            AnyNetwork::Weighted(network) => network.relabel(change).minimize().into(),
        }
    }

    /// See [`Network::substitute_symbol`].
    pub fn substitute_symbol(&self, old: Symbol, new: Symbol) -> AnyNetwork {
        self.unary(
            |host| host.substitute_symbol(old, new),
            |host| host.substitute_symbol(old, new),
        )
    }

    /// See [`Network::substitute_network`].
    pub fn substitute_network(&self, old: Symbol, replacement: &AnyNetwork) -> AnyNetwork {
        self.binary(
            replacement,
            |host, new| host.substitute_network(old, new),
            |host, new| host.substitute_network(old, new),
        )
    }

    /// See [`Network::substitute_label`].
    pub fn substitute_label(
        &self,
        upper: Symbol,
        lower: Symbol,
        replacement: &AnyNetwork,
    ) -> AnyNetwork {
        self.binary(
            replacement,
            |host, new| host.substitute_label(upper, lower, new),
            |host, new| host.substitute_label(upper, lower, new),
        )
    }

    /// See [`Network::excluding_symbols`]. The states stay as they are.
    pub fn excluding_symbols(&self, symbols: &[Symbol]) -> AnyNetwork {
        self.unary_as_built(
            |network| network.excluding_symbols(symbols),
            |network| network.excluding_symbols(symbols),
        )
    }

    /// See [`Network::without_symbols`].
    pub fn without_symbols(&self, symbols: &[Symbol]) -> AnyNetwork {
        self.unary(
            |one| one.without_symbols(symbols),
            |one| one.without_symbols(symbols),
        )
    }

    /// See [`Network::compact_sigma`]. A weighted network with open arcs keeps its sigma.
    pub fn compact_sigma(&self) -> AnyNetwork {
        self.unary(Network::compact_sigma, |one| {
            one.minimize().without_unused_symbols()
        })
    }

    /// See [`flags::eliminate`].
    pub fn eliminate_flags(&self, symbols: &Symbols, feature: Option<&str>) -> AnyNetwork {
        if flags::flags_of(self.shape(), symbols).is_empty() {
            return self.minimize();
        }
        let eliminate = |network: &Network| flags::eliminate(network, symbols, feature);
        self.unary(eliminate, |one| one.with_weights_as_marks(eliminate))
    }

    /// See [`flags::two_sided`].
    pub fn two_sided_flags(&self, symbols: &Symbols) -> AnyNetwork {
        let split = |network: &Network| flags::two_sided(network, symbols);
        self.unary(split, |network| network.with_weights_as_marks(split))
    }
}

/// The operations that are about weights. Others are those of [`AnyNetwork::to_weighted`].
impl AnyNetwork {
    /// `A::w`: every path weighs `extra` more.
    pub fn plus_weight(&self, extra: Weight) -> AnyNetwork {
        self.to_weighted().plus_weight(extra).minimize().into()
    }

    /// See [`Weighted::best`].
    pub fn best(&self, count: usize) -> AnyNetwork {
        self.to_weighted().best(count).into()
    }

    /// The paths that weigh least, and their weight; `None` if there is no path.
    pub fn lightest(&self) -> Option<(Network, Weight)> {
        let AnyNetwork::Weighted(network) = self else {
            return (!self.shape().is_empty()).then(|| (self.unweighted(), Weight::ZERO));
        };
        let weight = network.best_paths(1).first()?.weight;
        Some((network.prune(Weight::ZERO).shape().minimize(), weight))
    }

    /// See [`Weighted::prune`].
    pub fn prune(&self, beam: Weight) -> AnyNetwork {
        self.unary(Network::minimize, |network| network.prune(beam))
    }
}
