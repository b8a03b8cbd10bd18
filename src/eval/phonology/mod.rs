//! Turns `segment`, `rule` and `search` statements into the values of [`crate::phonology`].

mod features;
mod parts;
mod rules;
mod searches;

use std::sync::Arc;

use indexmap::IndexSet;

pub use features::{Variables, matrix, positions, resolve, template};
pub use rules::{as_meant, rule};
pub use searches::search;

use super::Session;
use crate::phonology::{Inventory, Segmenter, Sound};
use crate::trace::Stratum;

/// What this area keeps in the session.
#[derive(Default)]
pub struct State {
    /// `None` until something is declared.
    pub inventory: Option<Arc<Inventory>>,
    /// Unnamed bundles that the rules so far make of declared segments.
    pub made: IndexSet<Sound>,
    /// The definitions that `stratum` has marked.
    pub strata: Vec<Stratum>,
}

impl State {
    /// Whether `name` is a named value, such as `place=labial`, that has been declared.
    pub fn has_value(&self, name: &str) -> bool {
        let inventory = self.inventory.as_ref();
        inventory.is_some_and(|inventory| name.contains('=') && inventory.features().contains(name))
    }

    /// What splits text into segments, unless every declared one is a plain character.
    pub fn segmenter(&self) -> Option<&Segmenter> {
        let segmenter = self.inventory.as_ref()?.segmenter();
        segmenter.is_needed().then_some(segmenter)
    }
}

/// What has been declared so far.
pub fn inventory(session: &Session) -> Arc<Inventory> {
    let declared = session.phonology.inventory.clone();
    declared.unwrap_or_else(|| Arc::new(Inventory::new(&session.symbols)))
}

/// The inventory, to add to. Rules that are already defined keep theirs.
pub fn inventory_mut(session: &mut Session) -> &mut Inventory {
    let empty = || Arc::new(Inventory::new(&session.symbols));
    Arc::make_mut(session.phonology.inventory.get_or_insert_with(empty))
}
