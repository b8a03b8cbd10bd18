//! Turns `segment`, `rule` and `search` statements into the values of [`crate::phonology`].

mod features;
mod rules;
mod searches;

use std::sync::Arc;

pub use features::{declare, declare_boundaries, declare_segment, matrix, segment_symbol};
pub use rules::rule;
pub use searches::search;

use super::Session;
use crate::phonology::Inventory;

/// What this area keeps in the session.
#[derive(Default)]
pub struct State {
    /// `None` until something is declared.
    inventory: Option<Arc<Inventory>>,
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
