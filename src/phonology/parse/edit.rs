//! One position of a rewrite, as the parser undoes it.

use super::sounds::{Alteration, Sounds, Universe};
use crate::phonology::rule::{Move, Rule, Subrule, Write};
use crate::phonology::{Bundle, Matrix, Outcomes, Sound, Value};

/// A move of a centre, with silent symbols taken for nothing.
#[derive(Debug)]
pub enum Edit {
    Silent,
    Delete(Sounds),
    Insert(Sounds),
    Replace {
        read: Sounds,
        written: Sounds,
    },
    Alter {
        alteration: Box<Alteration>,
        results: Sounds,
        kept: Sounds,
    },
}

/// What undoing one move does to its cell.
pub enum Effect<'a> {
    Nothing,
    Widen(&'a Sounds),
    Uninstantiate(&'a Alteration),
    MakeOptional,
    Restore(&'a Sounds),
}

impl Edit {
    /// What a move does to audible sounds, and what it does to silent ones or to nothing.
    pub fn of(
        step: &Move,
        rule: &Rule,
        subrule: &Subrule,
        universe: &Universe,
        unnamed: Option<&Matrix>,
    ) -> impl Iterator<Item = Edit> + use<> {
        let (mut read, may_read_nothing) = match step.reads {
            Some(column) => universe.column(&subrule.target, column),
            None => (Sounds::default(), true),
        };
        read.limit_unnamed(unnamed);
        let written = match &step.write {
            Write::Sound(sound) => universe.only(sound, &rule.inventory),
            Write::Nothing | Write::Features(_) => Sounds::default(),
        };
        let silently = may_read_nothing.then(|| match written.is_empty() {
            true => Edit::Silent,
            false => Edit::Insert(written.clone()),
        });
        let audibly = (!read.is_empty()).then(|| match &step.write {
            Write::Features(matrix) => Edit::alter(&read, matrix, rule, universe),
            _ if written.is_empty() => Edit::Delete(read),
            _ => Edit::Replace { read, written },
        });
        silently.into_iter().chain(audibly)
    }

    fn alter(read: &Sounds, matrix: &Matrix, rule: &Rule, universe: &Universe) -> Edit {
        let inventory = &rule.inventory;
        let count = inventory.features().len();
        let outcome = |old| Matrix::of(&matrix.impose(&Bundle::uniform(old, count)), count);
        let is_kept = |sound: &Sound| {
            inventory
                .bundle(sound)
                .is_none_or(|bundle| matrix.matches(bundle))
        };
        let select = |kept: bool, unnamed| {
            universe.select(
                |sound| universe.contains(read, sound) && is_kept(sound) == kept,
                unnamed,
            )
        };
        let changeable = select(false, read.unnamed.clone());
        let named = changeable
            .numbers()
            .map(|number| Sound::Named(universe.names[number]));
        let images = named
            .filter_map(|sound| Some(Matrix::of(&matrix.impose(inventory.bundle(&sound)?), count)));
        let hull = images
            .chain(
                read.unnamed
                    .as_ref()
                    .map(|unnamed| unnamed.imposing(matrix)),
            )
            .reduce(|hull, image| hull.join(&image));
        let is_result = |sound: &Sound| {
            hull.as_ref()
                .zip(inventory.bundle(sound))
                .is_some_and(|(hull, bundle)| {
                    hull.matches(bundle) || inventory.takes_nearest && matrix.matches(bundle)
                })
        };
        let outcomes = Outcomes(Value::ALL.map(outcome));
        Edit::Alter {
            alteration: Box::new(Alteration::new(changeable, outcomes, inventory, universe)),
            results: universe.select(is_result, hull.clone()),
            kept: select(
                true,
                read.unnamed
                    .as_ref()
                    .and_then(|unnamed| unnamed.meet(matrix)),
            ),
        }
    }

    /// Sets that together hold what the edit can write; none if it writes nothing.
    pub fn written(&self) -> impl Iterator<Item = &Sounds> {
        let sets = match self {
            Edit::Silent | Edit::Delete(_) => [None, None],
            Edit::Insert(written) | Edit::Replace { written, .. } => [Some(written), None],
            Edit::Alter { results, kept, .. } => [Some(results), Some(kept)],
        };
        sets.into_iter().flatten()
    }

    /// What follows if this edit wrote one of `sounds`; `None` if it cannot have.
    pub fn undo(&self, sounds: &Sounds) -> Option<Effect<'_>> {
        match self {
            Edit::Silent | Edit::Delete(_) => None,
            Edit::Insert(written) => written.overlaps(sounds).then_some(Effect::MakeOptional),
            Edit::Replace { read, written } => {
                written.overlaps(sounds).then_some(Effect::Widen(read))
            }
            Edit::Alter {
                alteration,
                results,
                ..
            } if results.overlaps(sounds) => Some(Effect::Uninstantiate(alteration)),
            Edit::Alter { kept, .. } => kept.overlaps(sounds).then_some(Effect::Nothing),
        }
    }
}
