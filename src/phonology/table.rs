//! Feature tables, with the segments in their rows or in their columns.

use indexmap::{IndexMap, IndexSet};

use super::{Inventory, Value};
use crate::formats::Error;
use crate::formats::table::{Row, Table, plain_sign};

/// Words in the first cell that say what the first column holds.
const SEGMENT_HEADINGS: &[&str] = &[
    "ipa", "seg", "symbol", "phon", "sound", "char", "letter", "grapheme",
];
const FEATURE_HEADING: &str = "feat";
/// Headings that mark the column of segments wherever it stands.
const SEGMENT_COLUMNS: &[&str] = &["ipa", "segment", "symbol", "phoneme"];
/// The column of segments in PHOIBLE's table of inventories, which starts with other columns.
const PHONEME_HEADING: &str = "Phoneme";
/// Columns that describe a segment without being features of it, in lower case.
const DESCRIPTIONS: &[&str] = &[
    "glyphid",
    "allophones",
    "marginal",
    "segmentclass",
    "source",
    "id",
    "unicode",
    "name",
    "description",
    "example",
    "examples",
    "note",
    "notes",
    "comment",
    "comments",
    "remarks",
];
/// With this many segments, a column in which all differ is a description too.
const FEWEST_TO_IDENTIFY: usize = 12;
/// Cells that give no value.
const BLANKS: &[&str] = &["", "0", "?", "NA", "N/A", "n/a", "N", "\u{2205}"];
/// Cells that are meant as signs, but that do not say whether `0` is a minus.
const OTHER_SIGNS: &[&str] = &["1", "+1", "-1", "yes", "no", "true", "false", "y", "n", "x"];

/// What a table declares.
#[derive(Default)]
pub struct FeatureTable {
    /// The positions of its bundles, as in [`Inventory::features`].
    pub positions: IndexSet<String>,
    /// How many features those belong to.
    pub feature_count: usize,
    /// Each segment with its values, by index into `positions`.
    pub segments: IndexMap<String, Vec<(usize, Value)>>,
    /// What was skipped or renamed.
    pub notices: Vec<String>,
    /// Whether nothing told which way round the table is.
    pub is_guess: bool,
}

/// A cell and its line.
type Cell<'a> = (&'a str, usize);

fn fault(line: usize, message: String) -> Error {
    Error::Line { line, message }
}

impl FeatureTable {
    /// Reads the text of a table. The features that are `known` help to tell which way round it is.
    pub fn parse(text: &str, known: &Inventory) -> Result<FeatureTable, Error> {
        let cells = Table::parse(text)?;
        let rows: Vec<Row> = cells.rows().collect();
        let header: Vec<&str> = rows.first().into_iter().flat_map(Row::cells).collect();
        if rows.len() < 2 || header.len() < 2 {
            let message = "it needs a row of names, a column of names, and values beside them";
            return Err(Error::File(message.to_owned()));
        }
        let columns = columns(&header);
        let row = |row: usize| -> Vec<Cell> {
            let cells = columns.iter().map(|&column| rows[row].cell(column));
            cells.map(|cell| (cell, rows[row].line)).collect()
        };
        let column = |&column: &usize| -> Vec<Cell> {
            (rows.iter().map(|row| (row.cell(column), row.line))).collect()
        };
        let (across, down) = (row(0), column(&columns[0]));
        if let Some(index) = across[1..].iter().position(|(name, _)| name.is_empty()) {
            let message = format!("column {} has no name", columns[index + 1] + 1);
            return Err(fault(rows[0].line, message));
        }
        if let Some((_, line)) = down[1..].iter().find(|(name, _)| name.is_empty()) {
            return Err(fault(*line, "this row has no name".to_owned()));
        }
        let in_rows = has_segments_in_rows(across[0].0, &across[1..], &down[1..], known);
        let mut table = FeatureTable {
            is_guess: in_rows.is_none(),
            notices: cells.notice.iter().cloned().collect(),
            ..FeatureTable::default()
        };
        if columns.len() < header.len() {
            let notice = format!("the columns before `{PHONEME_HEADING}` were skipped");
            table.notices.push(notice);
        }
        match in_rows {
            Some(false) => table.fill(&across[1..], (1..rows.len()).map(row))?,
            _ => table.fill(&down[1..], columns[1..].iter().map(column))?,
        }
        Ok(table)
    }

    /// Each of `features` is a name, and then a cell for each of `segments`.
    fn fill<'a>(
        &mut self,
        segments: &[Cell],
        features: impl Iterator<Item = Vec<Cell<'a>>>,
    ) -> Result<(), Error> {
        let mut bundles = vec![Vec::new(); segments.len()];
        let mut names = IndexSet::new();
        for mut feature in features {
            feature[1..]
                .iter_mut()
                .for_each(|(cell, _)| *cell = plain_sign(cell));
            let ((heading, line), cells) = (feature[0], &feature[1..]);
            let has_signs = cells.iter().any(|(cell, _)| matches!(*cell, "+" | "-"));
            if !has_signs && is_description(heading, cells) {
                let notice = format!("`{heading}` was skipped, as it is not a feature");
                self.notices.push(notice);
                continue;
            }
            let name = as_name(heading);
            if name != heading {
                let notice = format!("the feature `{heading}` is called `{name}`");
                self.notices.push(notice);
            }
            if !names.insert(name.clone()) {
                return Err(fault(line, format!("the feature `{name}` is there twice")));
            }
            self.add_feature(&name, cells, has_signs, &mut bundles)?;
        }
        self.feature_count = names.len();
        let is_contour =
            |position: &&String| position.ends_with(['+', '-']) && position.contains('=');
        if let Some(position) = self.positions.iter().find(is_contour) {
            self.notices.push(format!(
                "a contour such as `+,-` is a value of its own, neither `+` nor `-`: write `[{position}]`"
            ));
        }
        for (&(name, line), bundle) in segments.iter().zip(bundles) {
            match self.segments.get(name) {
                None => _ = self.segments.insert(name.to_owned(), bundle),
                Some(earlier) if *earlier == bundle => {}
                Some(_) => {
                    let message =
                        format!("the segment `{name}` is there twice, with different values");
                    return Err(fault(line, message));
                }
            }
        }
        Ok(())
    }

    fn add_feature(
        &mut self,
        name: &str,
        cells: &[Cell],
        has_signs: bool,
        bundles: &mut [Vec<(usize, Value)>],
    ) -> Result<(), Error> {
        let is_sign_like = |cell: &str| OTHER_SIGNS.contains(&cell.to_lowercase().as_str());
        let has_named_values = !has_signs
            && (cells.iter()).any(|(cell, _)| !BLANKS.contains(cell) && !is_sign_like(cell));
        let own = (!has_named_values).then(|| self.positions.insert_full(name.to_owned()).0);
        if let Some((cell, _)) = cells
            .iter()
            .find(|(cell, _)| has_named_values && !BLANKS.contains(cell))
        {
            let example = format!("[{name}={}]", as_name(cell).replace(',', ""));
            self.notices.push(format!(
                "`{name}` is read as a feature with named values, as in `{example}`"
            ));
        }
        for (&(cell, line), bundle) in cells.iter().zip(bundles) {
            let named = match (cell, own) {
                ("+" | "-", Some(own)) => {
                    bundle.extend(Value::from_sign(cell).map(|value| (own, value)));
                    continue;
                }
                _ if BLANKS.contains(&cell) => continue,
                _ if cell.split(',').all(|sign| Value::from_sign(sign).is_some()) => {
                    cell.replace(',', "")
                }
                _ if has_named_values => as_name(cell),
                _ => {
                    let message =
                        format!("expected `+`, `-` or `0` under `{name}`, but found `{cell}`");
                    return Err(fault(line, message));
                }
            };
            let position = self.positions.insert_full(format!("{name}={named}")).0;
            bundle.push((position, Value::Plus));
        }
        Ok(())
    }
}

/// The columns that are read, with the one that holds the names of the rows first.
fn columns(header: &[&str]) -> Vec<usize> {
    let holds_segments = |name: &&str| SEGMENT_COLUMNS.contains(&name.to_lowercase().as_str());
    let names = header.iter().position(holds_segments).unwrap_or(0);
    let start = if header[names] == PHONEME_HEADING {
        names
    } else {
        0
    };
    let others = (start..header.len()).filter(|&column| column != names);
    [names].into_iter().chain(others).collect()
}

/// A heading or a value as a matrix can write it.
fn as_name(text: &str) -> String {
    let words = text.split(|letter: char| letter.is_whitespace() || letter == '=');
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    words.join("_")
}

fn is_description(heading: &str, cells: &[Cell]) -> bool {
    let distinct: IndexSet<&str> = cells.iter().map(|(cell, _)| *cell).collect();
    DESCRIPTIONS.contains(&heading.to_lowercase().as_str())
        || (cells.len() >= FEWEST_TO_IDENTIFY && distinct.len() == cells.len())
}

/// Whether the first column holds the segments, by the first of these signs that is clear: features
/// that are declared already, features being words, the first cell, and the length of the names.
fn has_segments_in_rows(
    corner: &str,
    across: &[Cell],
    down: &[Cell],
    known: &Inventory,
) -> Option<bool> {
    /// The difference between the two sides' mean scores that settles the question.
    const CLEAR_LEAD: f64 = 0.5;
    let compare = |score: &dyn Fn(&str) -> usize| {
        let mean = |names: &[Cell]| {
            names.iter().map(|(name, _)| score(name)).sum::<usize>() as f64 / names.len() as f64
        };
        let lead = mean(across) - mean(down);
        (lead.abs() > CLEAR_LEAD).then_some(lead > 0.0)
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
    compare(&|name| usize::from(known.features().contains(name)))
        .or_else(|| compare(&|name| usize::from(is_word(name))))
        .or(by_corner)
        .or_else(|| {
            compare(&|name| {
                if name.is_ascii() || letters(name) > 3 {
                    letters(name)
                } else {
                    0
                }
            })
        })
        .or_else(|| compare(&|name| usize::from(name.starts_with(char::is_uppercase))))
}
