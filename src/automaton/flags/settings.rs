//! Flag settings packed into one number each, so that a path carries and compares a single word.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Action, Setting};
use crate::automaton::limits;

/// Stands for the values of all features, in one [`Settings`].
pub type SettingsId = u32;

/// No feature is set.
pub const NEUTRAL: SettingsId = 0;

/// The settings met so far: what a search that obeys the flags of one side needs.
#[derive(Debug)]
pub struct Settings {
    known: IndexSet<Box<[Setting]>, FxBuildHasher>,
    draft: Vec<Setting>,
}

impl Default for Settings {
    fn default() -> Self {
        Settings::new(0)
    }
}

impl Settings {
    /// A table for this many features, which holds just [`NEUTRAL`].
    pub fn new(features: usize) -> Settings {
        Settings {
            known: IndexSet::from_iter([vec![0; features].into()]),
            draft: Vec::new(),
        }
    }

    /// The number of features that it has room for.
    pub fn features(&self) -> usize {
        self.known[NEUTRAL as usize].len()
    }

    /// Roughly the memory that it takes.
    pub fn bytes(&self) -> usize {
        self.known.len() * (size_of::<Box<[Setting]>>() + self.features() * size_of::<Setting>())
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
