//! Union, concatenation and iteration.

use std::sync::Arc;

use super::alphabet::joint_sigma;
use super::{Network, Rows, StateId, Symbol, Transition, WordSet, limits};

fn epsilon_to(target: usize) -> Transition {
    Transition::new(Symbol::EPSILON, Symbol::EPSILON, StateId::new(target))
}

/// Appends a copy of `network`. Its final states get a `0:0` arc to `exit`, if there is one, and
/// stay final if `keep_finals`.
fn append(rows: &mut Rows, network: &Network, exit: Option<usize>, keep_finals: bool) {
    let base = rows.state_count();
    for state in network.states() {
        if network.is_final(state) {
            rows.extend(exit.map(epsilon_to));
        }
        rows.extend(
            network
                .arcs(state)
                .iter()
                .map(|arc| arc.to(StateId::new(base + arc.target.index()))),
        );
        rows.end_state(keep_finals && network.is_final(state));
    }
}

/// Whether every state is known to be on a path, so that it stays on one when parts are joined.
fn is_useful(part: &Network) -> bool {
    part.is_trim() && !part.is_empty()
}

/// The minimal network of some joined parts. If all were useful, it need not look for dead states.
fn minimal(rows: Rows, sigma: Arc<[Symbol]>, are_useful: bool) -> Network {
    let joined = Network::from_rows(rows, sigma);
    if are_useful {
        joined.known_trim()
    } else {
        joined
    }
    .into_minimal()
}

/// Joins `parts`, which share a sigma, end to end. A path may stop after the first `required`.
fn chain<'a>(
    parts: impl ExactSizeIterator<Item = &'a Network>,
    required: usize,
    sigma_of: &Network,
) -> Network {
    let count = parts.len();
    let (mut rows, mut are_useful) = (Rows::default(), true);
    if required == 0 {
        rows.extend((count > 0).then(|| epsilon_to(1)));
        rows.end_state(true);
    }
    for (done, part) in (1..).zip(parts) {
        let next = (done < count).then(|| rows.state_count() + part.state_count());
        append(&mut rows, part, next, done >= required);
        are_useful &= is_useful(part);
    }
    minimal(rows, sigma_of.shared_sigma(), are_useful)
}

impl Network {
    /// `A | B`.
    pub fn union(&self, other: &Network) -> Network {
        Network::union_all(&[self.clone(), other.clone()])
    }

    /// The union of any number of networks, in one pass.
    pub fn union_all(networks: &[Network]) -> Network {
        let sigma = joint_sigma(networks);
        let mut words = WordSet::new();
        let mut parts = Vec::new();
        for network in networks {
            match network.only_path() {
                Some(arcs) => words.add_path(arcs.iter().map(|arc| (arc.upper, arc.lower))),
                None => parts.push(network.widen(&sigma)),
            }
        }
        if !words.is_empty() {
            parts.push(words.finish().under_sigma(sigma.clone()));
        }
        if let [only] = &parts[..] {
            return only.minimize();
        }
        let mut rows = Rows::default();
        let mut base = 1;
        for part in &parts {
            rows.push(epsilon_to(base));
            base += part.state_count();
        }
        rows.end_state(false);
        let are_useful = parts.iter().all(is_useful);
        for part in parts {
            append(&mut rows, &part, None, true);
        }
        minimal(rows, sigma, are_useful)
    }

    /// The arcs of a closed minimal network that has exactly one path.
    fn only_path(&self) -> Option<&[Transition]> {
        let last = self.state_count() - 1;
        let is_link = |state: StateId| {
            let is_last = state.index() == last;
            self.is_final(state) == is_last && self.arcs(state).len() == usize::from(!is_last)
        };
        (self.is_minimal() && self.states().all(is_link) && !self.is_open())
            .then(|| self.all_arcs())
    }

    /// `A B`.
    pub fn concat(&self, other: &Network) -> Network {
        Network::concat_all(&[self.clone(), other.clone()])
    }

    /// The concatenation of any number of networks, in one pass.
    pub fn concat_all(networks: &[Network]) -> Network {
        if let Some(paths) = networks
            .iter()
            .map(Network::only_path)
            .collect::<Option<Vec<_>>>()
        {
            let labels = paths
                .into_iter()
                .flatten()
                .map(|arc| (arc.upper, arc.lower));
            return Network::path(labels).under_sigma(joint_sigma(networks));
        }
        let parts = Network::reconcile(networks);
        chain(parts.iter(), parts.len(), &parts[0])
    }

    /// `A*`.
    pub fn star(&self) -> Network {
        self.iterate(true)
    }

    /// `A+`.
    pub fn plus(&self) -> Network {
        self.iterate(false)
    }

    fn iterate(&self, accept_empty: bool) -> Network {
        let mut rows = Rows::default();
        rows.push(epsilon_to(1));
        rows.end_state(accept_empty);
        append(&mut rows, self, Some(0), !accept_empty);
        minimal(rows, self.shared_sigma(), is_useful(self))
    }

    /// `(A)`.
    pub fn optional(&self) -> Network {
        self.repeat(0, Some(1))
    }

    /// From `least` to `most` copies, or any number from `least` on.
    pub fn repeat(&self, least: usize, most: Option<usize>) -> Network {
        let Some(most) = most else {
            return self.repeat(least, Some(least)).concat(&self.star());
        };
        if most < least {
            return Network::empty();
        }
        let size = self.state_count() + self.arc_count();
        limits::reserve(
            most.saturating_mul(size)
                .saturating_mul(size_of::<Transition>()),
        );
        // With the empty string in it, each copy could be skipped, and every set would hold them all.
        if most > 1 && self.minimize().is_final(StateId::START) {
            let nonempty = self.minus(&Network::epsilon());
            return chain(std::iter::repeat_n(&nonempty, most), 0, self);
        }
        chain(std::iter::repeat_n(self, most), least, self)
    }
}
