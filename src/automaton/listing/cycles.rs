//! Whether a listing has an end.

use rustc_hash::FxHashMap;

use super::{Paths, Place, START};
use crate::automaton::{Network, StateId, Transition, components, limits};

/// A place on the path of the search.
struct Visit {
    place: Place,
    next_arc: usize,
    /// The number of visible arcs before it.
    length: usize,
    /// Whether it or a place before it is known to be on a visible cycle.
    is_after_cycle: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    OnPath { length: usize },
    Left { is_live: bool },
}

/// Searches depth first for a path through a cycle with a visible arc. It stops at the first, and
/// so spares most networks the product with their flags; but it may miss some.
pub(super) fn meets_visible_cycle(
    paths: &mut Paths,
    is_visible: impl Fn(&Transition) -> bool,
) -> bool {
    let network = paths.network.clone();
    let mut marks = FxHashMap::default();
    let mut path: Vec<Visit> = Vec::new();
    // The places of the path up to this depth are known to lead to a final state.
    let mut live_depth = 0;
    let mut entering = Some((START, 0));
    loop {
        limits::checkpoint();
        if let Some((place, length)) = entering.take() {
            marks.insert(place, Mark::OnPath { length });
            let closes_cycle = network.arcs(place.0).iter().any(|arc| {
                let mark = paths.follow(place, arc).and_then(|next| marks.get(&next));
                let length_after = length + usize::from(is_visible(arc));
                matches!(mark, Some(&Mark::OnPath { length }) if length < length_after)
            });
            let is_after_cycle =
                closes_cycle || path.last().is_some_and(|last| last.is_after_cycle);
            path.push(Visit {
                place,
                next_arc: 0,
                length,
                is_after_cycle,
            });
            if network.is_final(place.0) {
                live_depth = path.len();
            }
        }
        let depth = path.len();
        let Some(visit) = path.last_mut() else {
            return false;
        };
        if visit.is_after_cycle && live_depth == depth {
            return true;
        }
        let Some(arc) = network.arcs(visit.place.0).get(visit.next_arc) else {
            marks.insert(
                visit.place,
                Mark::Left {
                    is_live: live_depth == depth,
                },
            );
            path.pop();
            live_depth = live_depth.min(path.len());
            continue;
        };
        visit.next_arc += 1;
        if let Some(next) = paths.follow(visit.place, arc) {
            match marks.get(&next) {
                None => entering = Some((next, visit.length + usize::from(is_visible(arc)))),
                Some(Mark::Left { is_live: true }) => live_depth = depth,
                Some(_) => {}
            }
        }
    }
}

/// Whether a cycle of a trim network has a visible arc.
pub(super) fn has_visible_cycle(
    network: &Network,
    is_visible: impl Fn(&Transition) -> bool,
) -> bool {
    if network.is_acyclic() {
        return false;
    }
    let leaving = |state: StateId| {
        network
            .arcs(state)
            .iter()
            .map(move |arc| (state.index(), arc))
    };
    let mut arcs = network.states().flat_map(leaving);
    let links = arcs
        .clone()
        .map(|(source, arc)| (source, arc.target.index()));
    let component = components(network.state_count(), links);
    arcs.any(|(source, arc)| is_visible(arc) && component[source] == component[arc.target.index()])
}
