//! Intersection and difference: one network keeps or loses paths by what another accepts.

use super::frontier::{Construction, Draft, Frontier};
use super::pairs::{Pair, Pairs};
use super::{ComposeOptions, Network, Rows, StateId, Symbol, Transition};

/// The first of `arcs` whose label is not before `label`, and those after it.
#[inline]
pub(super) fn skip_to(arcs: &[Transition], label: u64) -> &[Transition] {
    /// The label is usually among the next few, where a scan beats a binary search.
    const NEAR: usize = 4;
    match arcs.iter().take(NEAR).position(|arc| arc.label() >= label) {
        Some(index) => &arcs[index..],
        None => &arcs[arcs.partition_point(|arc| arc.label() < label)..],
    }
}

/// Pairs each of `arcs` with the target that the deterministic `others` have for its label.
#[inline]
pub(super) fn matched<'a>(
    arcs: &'a [Transition],
    mut others: &'a [Transition],
) -> impl Iterator<Item = (&'a Transition, Option<StateId>)> {
    arcs.iter().map(move |arc| {
        others = skip_to(others, arc.label());
        (
            arc,
            others
                .first()
                .filter(|other| other.label() == arc.label())
                .map(|other| other.target),
        )
    })
}

/// The pairs of states that `expand` leads to, under the sigma of `driver`.
fn product(
    driver: &Network,
    other: &Network,
    expand: impl Fn(Pair, &mut Draft<Pair>) -> bool + Send + Sync,
) -> Network {
    struct Product<F>(Pairs, F);
    impl<F: Fn(Pair, &mut Draft<Pair>) -> bool + Send + Sync> Construction for Product<F> {
        type Key = Pair;
        type Scratch = ();

        fn scratch(&self) {}

        fn state_count(&self) -> usize {
            self.0.len()
        }

        fn expand(&self, state: StateId, _: &mut (), out: &mut Draft<Pair>) -> bool {
            self.1(self.0.get(state), out)
        }

        fn touch(&self, pair: Pair) -> u32 {
            self.0.touch(pair)
        }

        fn find(&self, pair: Pair, _: &()) -> Option<StateId> {
            self.0.find(pair)
        }

        fn number(&mut self, pair: Pair, _: &()) -> StateId {
            self.0.number(pair)
        }
    }
    let mut frontier = Frontier::new(Product(Pairs::new(driver, other), expand));
    frontier.run_while(|_| true);
    Network::from_rows(frontier.into_rows(), driver.shared_sigma())
}

impl Network {
    /// Both networks, minimal and over one sigma.
    pub(super) fn deterministic_pair(&self, other: &Network) -> (Network, Network) {
        self.minimize().reconcile_with(&other.minimize())
    }

    /// `A & B`: the paths that both have.
    pub fn intersect(&self, other: &Network) -> Network {
        let (mut driver, mut other) = self.deterministic_pair(other);
        if driver.arc_count() / driver.state_count() > other.arc_count() / other.state_count() {
            std::mem::swap(&mut driver, &mut other);
        }
        let product = product(&driver, &other, |pair, out| {
            for (arc, target) in matched(driver.arcs(pair.driver), other.arcs(pair.other)) {
                if let Some(target) = target {
                    let target = out.new_target(Pair::new(arc.target, target, 0));
                    out.push(arc.to(target));
                }
            }
            driver.is_final(pair.driver) && other.is_final(pair.other)
        });
        drop((driver, other));
        product.into_minimal()
    }

    /// The intersection of any number of networks. For languages that is their composition, which
    /// knows to begin with the most restrictive one.
    pub fn intersect_all(networks: &[Network]) -> Network {
        if networks.len() > 2 && networks.iter().all(Network::is_acceptor) {
            return Network::compose_all(networks.to_vec(), &ComposeOptions::default());
        }
        networks
            .iter()
            .cloned()
            .reduce(|common, next| common.intersect(&next))
            .unwrap_or_else(Network::universal)
    }

    /// `A - B`: the paths of this network that `other` lacks.
    pub fn minus(&self, other: &Network) -> Network {
        let (kept, removed) = self.deterministic_pair(other);
        kept.unless(&removed, |state, arc| {
            removed.step(state, arc.upper, arc.lower)
        })
        .into_minimal()
    }

    /// The paths whose upper string is not in `language`; not minimized.
    pub(super) fn outside_domain(&self, language: &Network) -> Network {
        let (kept, removed) = self.deterministic_pair(language);
        kept.unless(&removed, |state, arc| match arc.upper {
            Symbol::EPSILON => Some(state),
            Symbol::UNKNOWN => removed.step(state, Symbol::IDENTITY, Symbol::IDENTITY),
            symbol => removed.step(state, symbol, symbol),
        })
    }

    /// The paths along which `follow` does not lead `removed` to a final state.
    fn unless(
        &self,
        removed: &Network,
        follow: impl Fn(StateId, &Transition) -> Option<StateId> + Send + Sync,
    ) -> Network {
        product(self, removed, |pair, out| {
            let state = (pair.other != StateId::NONE).then_some(pair.other);
            for arc in self.arcs(pair.driver) {
                let other = state.and_then(|state| follow(state, arc));
                let target =
                    out.new_target(Pair::new(arc.target, other.unwrap_or(StateId::NONE), 0));
                out.push(arc.to(target));
            }
            self.is_final(pair.driver) && !state.is_some_and(|state| removed.is_final(state))
        })
    }

    /// `~A`. Of a transducer, as in foma, the complement of its upper side.
    pub fn complement(&self) -> Network {
        let language = self.upper_side();
        let everything = Network::universal().with_symbols(language.sigma());
        let sink = StateId::new(language.state_count());
        let mut rows = Rows::with_capacity(
            sink.index() + 1,
            (sink.index() + 1) * everything.arc_count(),
        );
        for state in language.states() {
            let arcs = matched(everything.all_arcs(), language.arcs(state));
            rows.extend(arcs.map(|(arc, target)| arc.to(target.unwrap_or(sink))));
            rows.end_sorted_state(!language.is_final(state));
        }
        rows.extend(everything.all_arcs().iter().map(|arc| arc.to(sink)));
        rows.end_sorted_state(true);
        let flipped = Network::from_rows(rows, language.shared_sigma());
        // Complete automata that differ only in which states are final are minimal together.
        if language.knows(Symbol::BOUNDARY) || language.is_empty() {
            flipped.into_minimal()
        } else {
            flipped.trim().known_minimal(true)
        }
    }
}
