//! Flag settings packed into one number each, so that a path carries and compares a single word.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Action, Setting};
use crate::automaton::limits;

/// Stands for the values of all features, in one [`Settings`].
pub type SettingsId = u32;

/// No feature is set.
pub const NEUTRAL: SettingsId = 0;

/// The table is kept from word to word until it holds this many settings.
const KEPT: usize = 1 << 14;

/// The settings met so far: what a search that obeys the flags of one side needs.
#[derive(Debug, Default)]
pub struct Settings {
    known: IndexSet<Box<[Setting]>, FxBuildHasher>,
    draft: Vec<Setting>,
    generation: u32,
}

impl Settings {
    /// A table for this many features, which holds just [`NEUTRAL`].
    pub fn new(features: usize) -> Settings {
        let mut settings = Settings::default();
        settings.prepare(features);
        settings
    }

    /// Readies the table for another search, with this many features.
    pub fn prepare(&mut self, features: usize) {
        if self.known.len() > KEPT || self.known.first().is_none_or(|one| one.len() != features) {
            self.generation = self.generation.wrapping_add(1);
            self.known.clear();
            self.known.insert(vec![0; features].into());
        }
    }

    /// Changes whenever the numbers start again.
    pub fn generation(&self) -> u32 {
        self.generation
    }

    /// The settings after a flag, or `None` if it blocks the path.
    #[inline]
    pub fn after(&mut self, before: SettingsId, action: &Action) -> Option<SettingsId> {
        let held = &self.known[before as usize];
        let value = action.outcome(held)?;
        if value == held[action.feature] {
            return Some(before);
        }
        self.changed(before, |settings| {
            settings[action.feature] = value;
            Some(())
        })
    }

    /// The settings that `change` makes of `before`, unless it gives `None`.
    pub(super) fn changed(
        &mut self,
        before: SettingsId,
        change: impl FnOnce(&mut [Setting]) -> Option<()>,
    ) -> Option<SettingsId> {
        self.draft.clear();
        self.draft.extend_from_slice(&self.known[before as usize]);
        change(&mut self.draft)?;
        let known = self.known.get_index_of(self.draft.as_slice());
        let add = || {
            limits::reserve_member(&self.known);
            self.known.insert_full(self.draft[..].into()).0
        };
        Some(known.unwrap_or_else(add) as SettingsId)
    }
}
