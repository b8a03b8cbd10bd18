//! `print segment` and `print class`.

use super::declare::declared_segment;
use crate::automaton::Symbol;
use crate::eval::phonology::inventory;
use crate::eval::{Result, Session};
use crate::phonology::{Inventory, Sound};
use crate::syntax::statement::{Arguments, Kind};

/// A list of segments in a message stops after this many.
const MOST_LISTED: usize = 12;

fn segments(inventory: &Inventory, arguments: &Arguments) -> Result<Vec<Symbol>> {
    let names = arguments.all(Kind::Symbol);
    names
        .map(|name| declared_segment(inventory, &name.word))
        .collect()
}

/// Some segments, for a message.
pub(super) fn list(inventory: &Inventory, segments: &[Symbol]) -> String {
    let mut names: Vec<String> = (segments
        .iter()
        .map(|&symbol| inventory.spell(&Sound::Named(symbol))))
    .collect();
    if names.len() > MOST_LISTED {
        names.sort_by_key(|name| name.chars().count());
        names.truncate(MOST_LISTED);
        names.push(format!("and {} more", segments.len() - MOST_LISTED));
    }
    names.join(" ")
}

pub(super) fn print_segment(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let inventory = inventory(session);
    for sound in segments(&inventory, arguments)?
        .into_iter()
        .map(Sound::Named)
    {
        let values = inventory
            .bundle(&sound)
            .map(|bundle| inventory.spell_values(bundle));
        writeln!(
            session.out(),
            "{} [{}]",
            inventory.spell(&sound),
            values.unwrap_or_default()
        )?;
    }
    Ok(())
}

pub(super) fn print_class(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let inventory = inventory(session);
    let class = inventory.natural_class(&segments(&inventory, arguments)?);
    let matrix = format!("[{}]", class.entries.join(" "));
    if class.intruders.is_empty() {
        return Ok(writeln!(session.out(), "{matrix}")?);
    }
    let intruders = list(&inventory, &class.intruders);
    Ok(writeln!(
        session.out(),
        "Not a natural class: the smallest that holds them is {matrix}, which also has {intruders}."
    )?)
}
