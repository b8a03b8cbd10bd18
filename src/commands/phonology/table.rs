//! `read features`.

use super::declare::{declare, segment_symbol};
use crate::automaton::Symbol;
use crate::eval::phonology::{inventory, inventory_mut};
use crate::eval::reading::parse;
use crate::eval::{Result, Session};
use crate::phonology::table::FeatureTable;
use crate::phonology::{Origin, Value};
use crate::syntax::statement::Arguments;
use crate::syntax::{Code, Diagnostic, counted};

pub(super) fn read(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let file = arguments.input();
    let known = inventory(session);
    let table = parse(session, file, |text, _| FeatureTable::parse(text, &known))?;
    for notice in &table.notices {
        session.notice(format!("{}: {notice}", file.text));
    }
    if table.is_guess {
        let message = format!(
            "nothing tells which way round `{}` is; its rows are taken for segments",
            file.text
        );
        let note =
            "write `segment` or `feature` in the first cell, for what the first column holds";
        session.warn(
            Diagnostic::warning(Code::TableLayout, message)
                .at(file.span)
                .note(note),
        )?;
    }
    let symbols = table
        .segments
        .keys()
        .map(|name| segment_symbol(&known, name, file.span));
    let symbols: Vec<Symbol> = symbols.collect::<Result<_>>()?;
    let inventory = inventory_mut(session);
    let positions = table
        .positions
        .iter()
        .map(|name| inventory.declare_feature(name));
    let positions: Vec<usize> = positions.collect();
    let bundle = |values: &Vec<(usize, Value)>| {
        (values
            .iter()
            .map(|&(index, value)| (positions[index], value)))
        .collect()
    };
    let segments = symbols.into_iter().zip(table.segments.values().map(bundle));
    declare(session, segments, Origin::Table, file.span)?;
    session.status(&format!(
        "{}, {}.",
        counted(table.segments.len(), "segment"),
        counted(table.feature_count, "feature")
    ))
}
