//! Unapplies a Search & Change rule.
//!
//! The rule reads its input, so whether a licenser can lie on one side of a cell is decided on the
//! cells of that side after they have been unapplied themselves. One scan against the direction
//! of the search does it, as in Algorithm 1.

use super::form::Form;
use super::sounds::{Alteration, Sounds, Universe};
use crate::phonology::search::{Direction, Search};
use crate::phonology::{Bundle, Matrix, Outcomes, Sound, Value};

#[derive(Debug)]
pub struct SearchUndoer {
    alteration: Alteration,
    licensers: Sounds,
    passed_over: Sounds,
    direction: Direction,
}

impl SearchUndoer {
    /// `unnamed` holds the unnamed bundles that can reach the rule. `None` if nothing can license it.
    pub fn new(
        search: &Search,
        universe: &Universe,
        unnamed: Option<&Matrix>,
    ) -> Option<SearchUndoer> {
        let inventory = &search.inventory;
        let licenser = search.terminators.meet(&search.condition)?;
        let table = search.value_table();
        let count = inventory.features().len();
        // The positions of one many-valued feature do not change independently of each other.
        let is_kept = |&feature: &usize| {
            let mut rows = table.iter().zip(Value::ALL);
            rows.all(|(row, old)| row.iter().all(|new| new.value(feature) == old))
        };
        let mut entangled = inventory.many_valued();
        entangled.retain(|positions| !positions.iter().all(is_kept));
        let entangled = entangled.concat();
        let results = |feature: usize, old: Value| {
            if entangled.contains(&feature) {
                return Value::ALL.to_vec();
            }
            let licensing = Value::ALL
                .into_iter()
                .filter(|&value| licenser.allows(feature, value));
            let results = licensing.map(|value| table[old as usize][value as usize].value(feature));
            results.collect::<Vec<Value>>()
        };
        let outcomes =
            Value::ALL.map(|old| Matrix::allowing(count, |feature| results(feature, old)));
        let can_change = |bundle: &Bundle| {
            let differs = |feature| {
                let old = bundle.value(feature);
                let mut others = Value::ALL.into_iter().filter(|&value| value != old);
                others.any(|value| outcomes[old as usize].allows(feature, value))
            };
            search.initiators.matches(bundle) && (0..count).any(differs)
        };
        let is_in = |matrix: &Matrix, sound: &Sound| {
            inventory
                .bundle(sound)
                .is_some_and(|bundle| matrix.matches(bundle))
        };
        let changeable = universe.select(
            |sound| inventory.bundle(sound).is_some_and(can_change),
            unnamed.and_then(|unnamed| unnamed.meet(&search.initiators)),
        );
        let can_pass_unnamed = search.terminators != Matrix::default();
        Some(SearchUndoer {
            alteration: Alteration::new(changeable, Outcomes(outcomes), inventory, universe),
            licensers: universe.select(|sound| is_in(&licenser, sound), Some(licenser.clone())),
            passed_over: universe.select(
                |sound| !is_in(&search.terminators, sound),
                can_pass_unnamed.then(Matrix::default),
            ),
            direction: search.direction,
        })
    }

    /// What the rule's input may have been.
    pub fn undo(&self, after: &Form, universe: &Universe) -> Form {
        let mut before = after.clone();
        let mut may_be_licensed = false;
        for step in 0..before.cells.len() {
            let cell = match self.direction {
                Direction::Left => &mut before.cells[step],
                Direction::Right => &mut before.cells[after.cells.len() - 1 - step],
            };
            if may_be_licensed || (cell.room > 1 && cell.sounds.overlaps(&self.licensers)) {
                let sources = self.alteration.undo(&cell.sounds, universe);
                cell.sounds.widen(&sources);
            }
            let may_be_passed = cell.is_optional || cell.sounds.overlaps(&self.passed_over);
            may_be_licensed =
                may_be_licensed && may_be_passed || cell.sounds.overlaps(&self.licensers);
        }
        before
    }
}
