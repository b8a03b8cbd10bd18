//! Compiles rules whose single scan explodes, by one check at a time.
//!
//! The sets of partial matches that one check follows are far from minimal, and a scan that makes
//! all checks at once multiplies that waste. Here a first scan only follows the centres and their
//! contexts, and marks where rewrites start and end. Each other check then filters those paths,
//! which are minimized in between. At last the marks are erased.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::cases::{Case, Kind};
use super::scanner::{Checks, Event, Scanner, State};
use crate::automaton::{Network, StateId, Symbol, Transition, explore, limits};
use crate::rules::matching::{Letter, Pieces};

/// The paths of the rules over the scanner's letters.
pub fn scan(scanner: &mut Scanner, pieces: &Pieces, cases: &[Case]) -> Network {
    let brackets = cases.iter().filter_map(|case| case.kind.bracket);
    let used = pieces
        .sigma()
        .iter()
        .copied()
        .chain(brackets)
        .filter_map(Symbol::marker_number);
    let marks = Marks {
        first: used.max().map_or(0, |last| last + 1),
        kinds: cases.iter().map(|case| case.kind).collect(),
    };
    let start = scanner.start(Checks::Centres);
    let mut paths = explore(&[], start, |state, out| {
        scanner.visit(state, |event, next| {
            let Letter { upper, lower } = marks.letter(event);
            out.arc(upper, lower, next);
        })
    })
    .into_minimal();
    let pools = (0..scanner.pool_count()).map(Checks::Pool);
    for checks in [Checks::Copies].into_iter().chain(pools) {
        paths = filter(&paths, scanner, checks, &marks).into_minimal();
    }
    paths.relabel(|upper, lower| Some(marks.event(Letter { upper, lower }).label()))
}

/// Two markers for each kind of rewrite: for its start and for its end.
struct Marks {
    first: usize,
    kinds: IndexSet<Kind, FxBuildHasher>,
}

impl Marks {
    fn letter(&self, event: Event) -> Letter {
        let position = |kind: Kind| self.kinds.get_index_of(&kind).expect("a kind of some case");
        let number = match event {
            Event::Letter(letter) => return letter,
            Event::Open(kind) => 2 * position(kind),
            Event::Close(kind) => 2 * position(kind) + 1,
        };
        let marker = Symbol::marker(self.first + number);
        Letter {
            upper: marker,
            lower: marker,
        }
    }

    fn event(&self, letter: Letter) -> Event {
        let number = letter.upper.marker_number();
        match number.and_then(|number| number.checked_sub(self.first)) {
            None => Event::Letter(letter),
            Some(number) if number % 2 == 0 => Event::Open(self.kinds[number / 2]),
            Some(number) => Event::Close(self.kinds[number / 2]),
        }
    }
}

/// The marked `paths` that pass `checks`.
fn filter(paths: &Network, scanner: &mut Scanner, checks: Checks, marks: &Marks) -> Network {
    const UNTRIED: u32 = u32::MAX;
    const REJECTED: u32 = u32::MAX - 1;
    let letter = |arc: &Transition| Letter {
        upper: arc.upper,
        lower: arc.lower,
    };
    let mut columns: FxHashMap<Letter, usize> = FxHashMap::default();
    for arc in paths.all_arcs() {
        let fresh = columns.len();
        columns.entry(letter(arc)).or_insert(fresh);
    }
    // The check has far fewer states than the product, so its steps are worth remembering.
    let mut states: IndexSet<State, FxBuildHasher> = IndexSet::from_iter([scanner.start(checks)]);
    let mut steps = vec![UNTRIED; columns.len()];
    explore(&[], (StateId::START, 0u32), |&(state, check), out| {
        for arc in paths.arcs(state) {
            let slot = check as usize * columns.len() + columns[&letter(arc)];
            if steps[slot] == UNTRIED {
                let next = scanner.follow(&states[check as usize], marks.event(letter(arc)));
                limits::reserve_member(&states);
                steps[slot] = next.map_or(REJECTED, |next| states.insert_full(next).0 as u32);
                steps.resize(states.len() * columns.len(), UNTRIED);
            }
            if steps[slot] != REJECTED {
                out.arc(arc.upper, arc.lower, (arc.target, steps[slot]));
            }
        }
        paths.is_final(state) && scanner.may_end(&states[check as usize])
    })
}
