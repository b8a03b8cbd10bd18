//! Lists the strings of a network as lines of text, in memory that does not grow with their number.
//!
//! Flag diacritics are obeyed on the way, and not eliminated first. [`unfolding`] determinizes as
//! much as the walk visits, and [`duplicates`] finds the paths that spell a line a second time.

mod cycles;
mod duplicates;
mod endings;
mod random;
mod ranked;
mod spelling;
#[cfg(test)]
mod tests;
mod unfolding;
mod walk;

use super::flags::{FlagWalker, NEUTRAL, SettingsId};
use super::{Network, StateId, Symbols, Transition, explore};

pub use random::Sampler;
pub use ranked::RankedLister;
pub use walk::Lister;

/// What is shown of a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    /// Its labels, as in `a:bc`.
    Labels,
    /// Its upper string.
    Upper,
    /// Its lower string.
    Lower,
    /// Both strings, with a tab between them.
    Pairs,
}

/// Which paths are listed and how they are written. The switches are foma's variables.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// What is shown of a path.
    pub view: View,
    /// Paths that their flags block are left out.
    pub obey_flags: bool,
    /// Flags are written.
    pub show_flags: bool,
    /// A space follows each symbol, except in pairs.
    pub print_space: bool,
}

/// The order of a listing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// Each distinct line once: alphabetically, or the shortest first if the network is cyclic.
    Natural,
    /// Each distinct line once: alphabetically, or the shortest first if they are infinitely many.
    Alphabetical,
    /// Each distinct line once, the shortest first.
    ShortestFirst,
    /// As foma does: a line for each path that enters no state more than twice. Every view has the
    /// paths in the same order, and only the flags of the upper side are obeyed.
    EachPath,
}

/// Where a path can be: a state, and what its flags have set.
type Place = (StateId, SettingsId);

const START: Place = (StateId::START, NEUTRAL);

/// The paths of a network that its flags allow.
struct Paths {
    network: Network,
    flags: Option<FlagWalker>,
    make_walker: MakeWalker,
}

type MakeWalker = fn(&Network, &Symbols) -> Option<FlagWalker>;

impl Paths {
    fn new(network: Network, symbols: &Symbols, style: Style, order: Order) -> Paths {
        let make_walker: MakeWalker = match order {
            _ if !style.obey_flags => |_, _| None,
            Order::EachPath => FlagWalker::of_upper_side,
            _ => FlagWalker::new,
        };
        Paths {
            flags: make_walker(&network, symbols),
            network,
            make_walker,
        }
    }

    /// Frees the settings met so far. Earlier places then mean nothing.
    fn forget_settings(&mut self, symbols: &Symbols) {
        if self.flags.take().is_some() {
            self.flags = (self.make_walker)(&self.network, symbols);
        }
    }

    /// Where an arc leads from a place, unless its flags block it.
    #[inline]
    fn follow(&mut self, (state, settings): Place, arc: &Transition) -> Option<Place> {
        match &mut self.flags {
            Some(flags) => Some((arc.target, flags.follow(settings, state, arc)?)),
            None => Some((arc.target, settings)),
        }
    }

    /// The same paths with a state for each place, so that no flag is left to test.
    fn expanded(mut self) -> Paths {
        if self.flags.is_none() {
            return self;
        }
        let network = self.network.clone();
        let product = explore(network.sigma(), START, |&place, out| {
            for arc in network.arcs(place.0) {
                if let Some(next) = self.follow(place, arc) {
                    out.arc(arc.upper, arc.lower, next);
                }
            }
            network.is_final(place.0)
        });
        Paths {
            network: product.trim(),
            flags: None,
            ..self
        }
    }
}
