//! The ambiguous form: one string of sets that covers everything a word may have come from.
//!
//! It keeps the length of the word however many rules are undone, because all that may have been
//! deleted between two sounds shares one gap.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::sounds::{Sounds, Universe};
use crate::phonology::{Inventory, Sound};

/// A sound of the word, or the gap beside one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell {
    pub sounds: Sounds,
    /// Whether it may hold nothing: a gap, or a sound that may have been inserted.
    pub is_optional: bool,
    /// The most sounds that it holds: one, or for a gap any number.
    pub room: usize,
    /// Whether it is only the bound on undoing deletions that limits its room.
    pub is_capped: bool,
}

/// Gaps at the even positions, and the sounds of the word between them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Form {
    pub cells: Vec<Cell>,
}

/// The cells that the next sound of a string may go in, each with how many it holds
/// already. One past the last cell means that the string may end.
pub type Cursor = SmallVec<[(u32, u32); 4]>;

impl Form {
    /// The form of just these sets.
    pub fn new(word: impl Iterator<Item = Sounds>) -> Form {
        let gap = || Cell {
            sounds: Sounds::default(),
            is_optional: true,
            room: 0,
            is_capped: false,
        };
        let mut cells = vec![gap()];
        for sounds in word {
            cells.extend([
                Cell {
                    sounds,
                    is_optional: false,
                    room: 1,
                    is_capped: false,
                },
                gap(),
            ]);
        }
        Form { cells }
    }

    /// The form read from its end.
    pub fn reversed(&self) -> Form {
        Form {
            cells: self.cells.iter().rev().cloned().collect(),
        }
    }

    /// The cursor before any sound.
    pub fn start(&self) -> Cursor {
        let mut cursor = Cursor::new();
        self.enter(0, &mut cursor);
        cursor
    }

    /// Adds the cell `first`, and those after it that are reached by leaving cells empty.
    fn enter(&self, first: usize, cursor: &mut Cursor) {
        for position in first..=self.cells.len() {
            let cell = self.cells.get(position);
            if cell.is_none_or(|cell| cell.room > 0) {
                Form::offer(position as u32, 0, cursor);
            }
            if cell.is_some_and(|cell| !cell.is_optional) {
                break;
            }
        }
    }

    fn offer(position: u32, held: u32, cursor: &mut Cursor) {
        match cursor.iter_mut().find(|(other, _)| *other == position) {
            Some((_, least)) => *least = held.min(*least),
            None => cursor.push((position, held)),
        }
    }

    /// The cursor after one more sound; empty if the form has no place for it.
    #[inline]
    pub fn advance(&self, cursor: &Cursor, sound: &Sound, universe: &Universe) -> Cursor {
        let mut next = Cursor::new();
        for &(position, held) in cursor {
            let cell = self.cells.get(position as usize);
            if let Some(cell) = cell.filter(|cell| universe.contains(&cell.sounds, sound)) {
                if (held as usize) + 1 < cell.room {
                    Form::offer(position, held + 1, &mut next);
                }
                self.enter(position as usize + 1, &mut next);
            }
        }
        next
    }

    /// Whether one more sound can fill a gap up to the bound on undoing deletions.
    pub fn reaches_cap(&self, cursor: &Cursor, sound: &Sound, universe: &Universe) -> bool {
        cursor.iter().any(|&(position, held)| {
            self.cells.get(position as usize).is_some_and(|cell| {
                cell.is_capped
                    && held as usize + 1 == cell.room
                    && universe.contains(&cell.sounds, sound)
            })
        })
    }

    /// The sounds that may come next.
    pub fn expected(&self, cursor: &Cursor) -> Cow<'_, Sounds> {
        let cells = cursor
            .iter()
            .filter_map(|&(position, _)| self.cells.get(position as usize));
        let sets = cells.map(|cell| Cow::Borrowed(&cell.sounds));
        let union = sets.reduce(|mut union, sounds| {
            union.to_mut().widen(&sounds);
            union
        });
        union.unwrap_or_default()
    }

    /// Whether a string may end at the cursor.
    pub fn may_end(&self, cursor: &Cursor) -> bool {
        cursor
            .iter()
            .any(|&(position, _)| position as usize == self.cells.len())
    }

    /// The cursor after the audible sounds of a string.
    pub fn read(&self, sounds: &[Sound], universe: &Universe) -> Cursor {
        let audible = sounds.iter().filter(|sound| !universe.is_silent(sound));
        audible.fold(self.start(), |cursor, sound| {
            self.advance(&cursor, sound, universe)
        })
    }

    /// Maxwell's notation, as in `n([r y])eta`, for the form of `word`. Unnamed bundles are left out.
    pub fn spell(&self, word: &[Sound], universe: &Universe, inventory: &Inventory) -> String {
        let mut text = String::new();
        for (position, cell) in self
            .cells
            .iter()
            .enumerate()
            .filter(|(_, cell)| cell.room > 0)
        {
            let heard = word.get(position / 2).filter(|_| position % 2 == 1);
            let is_unlisted = |sound: &&Sound| match sound {
                Sound::Named(symbol) => universe.number(*symbol) == Some(0),
                Sound::Unnamed(_) => true,
            };
            let members = cell.sounds.numbers().filter(|&number| number > 0);
            let mut names: Vec<String> = (heard.filter(is_unlisted).cloned().into_iter())
                .chain(members.map(|number| Sound::Named(universe.names[number])))
                .map(|sound| inventory.spell(&sound))
                .collect();
            if names.is_empty() {
                names.push("?".to_owned());
            }
            let set = match names.as_slice() {
                [only] => only.clone(),
                _ => format!("[{}]", names.join(" ")),
            };
            text += &if cell.is_optional {
                format!("({set})")
            } else {
                set
            };
        }
        text
    }
}
