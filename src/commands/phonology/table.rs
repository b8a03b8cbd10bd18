//! `read features`: a table of segments and features, either way round.

use indexmap::IndexMap;

use crate::automaton::Symbol;
use crate::eval::phonology::{declare, inventory, inventory_mut, segment_symbol};
use crate::eval::reading::parse;
use crate::eval::{Result, Session};
use crate::formats::Error;
use crate::formats::table::{Row, Table, plain_sign};
use crate::phonology::{Bundle, Inventory, Value};
use crate::syntax::statement::Arguments;
use crate::syntax::{Code, Diagnostic, counted};

/// Words in the first cell that say what the first column holds.
const SEGMENT_HEADINGS: &[&str] = &[
    "ipa", "seg", "symbol", "phon", "sound", "char", "letter", "grapheme",
];
const FEATURE_HEADING: &str = "feat";

/// The name of a row or a column, and the line that it is on.
#[derive(Clone, Copy)]
struct Heading<'a> {
    name: &'a str,
    line: usize,
}

struct Features {
    names: Vec<String>,
    segments: IndexMap<String, Vec<Value>>,
    notices: Vec<String>,
    is_guess: bool,
}

pub(super) fn read(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let file = arguments.input();
    let known = inventory(session);
    let table = parse(session, file, |text, _| Features::parse(text, &known))?;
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
        .map(|name| segment_symbol(session, name).map_err(|error| error.at(file.span)));
    let symbols: Vec<Symbol> = symbols.collect::<Result<_>>()?;
    let inventory = inventory_mut(session);
    let numbers: Vec<usize> = table
        .names
        .iter()
        .map(|name| inventory.declare_feature(name))
        .collect();
    let bundle = |values: &Vec<Value>| -> Bundle {
        numbers
            .iter()
            .copied()
            .zip(values.iter().copied())
            .collect()
    };
    declare(
        session,
        symbols.into_iter().zip(table.segments.values().map(bundle)),
        file.span,
    )?;
    session.status(&format!(
        "{}, {}.",
        counted(table.segments.len(), "segment"),
        counted(table.names.len(), "feature")
    ))
}

fn fault(line: usize, message: String) -> Error {
    Error::Line { line, message }
}

impl Features {
    fn parse(text: &str, known: &Inventory) -> std::result::Result<Features, Error> {
        let table = Table::parse(text)?;
        let rows: Vec<Row> = table.rows().collect();
        let Some((header, body)) = rows
            .split_first()
            .filter(|(header, body)| header.cells().count() > 1 && !body.is_empty())
        else {
            return Err(Error::File(
                "it needs a row of names, a column of names, and values beside them".to_owned(),
            ));
        };
        let across: Vec<Heading> = header
            .cells()
            .skip(1)
            .map(|name| Heading {
                name,
                line: header.line,
            })
            .collect();
        let down: Vec<Heading> = body
            .iter()
            .map(|row| Heading {
                name: row.cell(0),
                line: row.line,
            })
            .collect();
        let values = values(&across, body)?;
        let in_rows = has_segments_in_rows(header.cell(0), &across, &down, known);
        let is_transposed = in_rows == Some(false);
        let (segments, features) = if is_transposed {
            (&across, &down)
        } else {
            (&down, &across)
        };
        let mut result = Features {
            names: Vec::new(),
            segments: IndexMap::new(),
            notices: table.notice.iter().cloned().collect(),
            is_guess: in_rows.is_none(),
        };
        for feature in features {
            result.add_feature(feature)?;
        }
        for (index, segment) in segments.iter().enumerate() {
            let values = match is_transposed {
                true => values.iter().map(|row| row[index]).collect(),
                false => values[index].clone(),
            };
            if *result
                .segments
                .entry(segment.name.to_owned())
                .or_insert_with(|| values.clone())
                != values
            {
                let message = format!(
                    "the segment `{}` is there twice, with different values",
                    segment.name
                );
                return Err(fault(segment.line, message));
            }
        }
        Ok(result)
    }

    fn add_feature(&mut self, heading: &Heading) -> std::result::Result<(), Error> {
        let name = heading
            .name
            .split_whitespace()
            .collect::<Vec<_>>()
            .join("_");
        if name != heading.name {
            self.notices
                .push(format!("the feature `{}` is called `{name}`", heading.name));
        }
        if self.names.contains(&name) {
            return Err(fault(
                heading.line,
                format!("the feature `{name}` is there twice"),
            ));
        }
        self.names.push(name);
        Ok(())
    }
}

/// The values of each row. Every row and column must have a name.
fn values(columns: &[Heading], rows: &[Row]) -> std::result::Result<Vec<Vec<Value>>, Error> {
    if let Some(index) = columns.iter().position(|column| column.name.is_empty()) {
        return Err(fault(
            columns[index].line,
            format!("column {} has no name", index + 2),
        ));
    }
    let row_values = |row: &Row| {
        if row.cell(0).is_empty() {
            return Err(fault(row.line, "this row has no name".to_owned()));
        }
        let value = |(cell, column): (&str, &Heading)| match plain_sign(cell) {
            "" => Ok(Value::Unset),
            sign => Value::from_sign(sign).ok_or_else(|| {
                fault(
                    row.line,
                    format!(
                        "expected `+`, `-` or `0` under `{}`, but found `{cell}`",
                        column.name
                    ),
                )
            }),
        };
        row.cells().skip(1).zip(columns).map(value).collect()
    };
    rows.iter().map(row_values).collect()
}

/// Whether the first column holds the segments, by the first of these signs that is clear: features
/// that are declared already, features being words, the first cell, and the length of the names.
fn has_segments_in_rows(
    corner: &str,
    across: &[Heading],
    down: &[Heading],
    known: &Inventory,
) -> Option<bool> {
    let compare = |margin: f64, score: &dyn Fn(&str) -> usize| {
        let mean = |names: &[Heading]| {
            names
                .iter()
                .map(|heading| score(heading.name))
                .sum::<usize>() as f64
                / names.len() as f64
        };
        let lead = mean(across) - mean(down);
        (lead.abs() > margin).then_some(lead > 0.0)
    };
    let letters = |name: &str| {
        name.chars()
            .filter(|letter| letter.is_lowercase() || letter.is_uppercase())
            .count()
    };
    let is_word = |name: &str| {
        name.len() >= 3
            && name
                .chars()
                .all(|letter| letter.is_ascii_alphabetic() || " _-.".contains(letter))
    };
    let corner = corner.to_lowercase();
    let says_segments = SEGMENT_HEADINGS
        .iter()
        .filter_map(|heading| corner.find(heading))
        .min();
    let by_corner = match (says_segments, corner.find(FEATURE_HEADING)) {
        (Some(segments), Some(features)) => Some(segments < features),
        (None, None) => None,
        (segments, _) => Some(segments.is_some()),
    };
    compare(0.5, &|name| usize::from(known.features().contains(name)))
        .or_else(|| compare(0.5, &|name| usize::from(is_word(name))))
        .or(by_corner)
        .or_else(|| {
            compare(0.5, &|name| {
                if name.is_ascii() || letters(name) > 3 {
                    letters(name)
                } else {
                    0
                }
            })
        })
        .or_else(|| {
            compare(0.5, &|name| {
                usize::from(name.starts_with(char::is_uppercase))
            })
        })
}
