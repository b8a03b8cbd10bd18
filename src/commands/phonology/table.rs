//! `read features`.

use super::declare::{declare, segment_symbol};
use crate::automaton::Symbol;
use crate::eval::phonology::{inventory, inventory_mut};
use crate::eval::reading::parse;
use crate::eval::{Result, Session};
use crate::formats::Error;
use crate::formats::table::{Table, plain_sign};
use crate::phonology::table::{FeatureTable, Row};
use crate::phonology::{Inventory, Origin, Value};
use crate::syntax::statement::Arguments;
use crate::syntax::{Code, Diagnostic, counted};

pub(super) fn read(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let file = arguments.input();
    let known = inventory(session);
    let table = parse(session, file, |text, _| feature_table(text, &known))?;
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

fn feature_table(text: &str, known: &Inventory) -> std::result::Result<FeatureTable, Error> {
    let table = Table::parse(text)?;
    let rows = table.rows().enumerate().map(|(number, row)| {
        // A dash in a heading is a name, and stays as it is.
        let cell = |(column, cell)| {
            if number > 0 && column > 0 {
                plain_sign(cell)
            } else {
                cell
            }
        };
        Row {
            line: row.line,
            cells: row.cells().enumerate().map(cell).collect(),
        }
    });
    let mut features = FeatureTable::read(&rows.collect::<Vec<_>>(), known).map_err(|fault| {
        let message = fault.message;
        match fault.line {
            Some(line) => Error::Line { line, message },
            None => Error::File(message),
        }
    })?;
    features.notices.splice(..0, table.notice.iter().cloned());
    Ok(features)
}
