//! Feature tables and pair tables, as spreadsheets and people save them.
//!
//! The separator (tab, comma or semicolon) is found from the rows themselves. Cells are trimmed,
//! and blank rows, empty outer columns and a title above the table are dropped.

mod header;
mod pairs;
mod word_weights;

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Error;
use crate::automaton::limits;

pub use pairs::{Pairs, write_pair};
pub use word_weights::{Numbers, read_word_weights};

/// Rows that are looked at to find the separator.
const SAMPLE_ROWS: usize = 200;

/// Rows of equal width, none of them blank.
#[derive(Debug)]
pub struct Table {
    /// The text of all cells, end to end.
    text: String,
    cells: Vec<Range<usize>>,
    rows: Vec<Record>,
    columns: Range<usize>,
    /// Says which rows were taken for a title or a header, which the user should be told.
    pub notice: Option<String>,
}

#[derive(Debug)]
struct Record {
    line: usize,
    cells: Range<usize>,
}

/// One row of a [`Table`].
#[derive(Debug, Clone, Copy)]
pub struct Row<'a> {
    /// Where it is in the file, from 1.
    pub line: usize,
    text: &'a str,
    cells: &'a [Range<usize>],
    width: usize,
}

impl<'a> Row<'a> {
    /// The cell in `column`, from 0; empty where the row stops short.
    pub fn cell(&self, column: usize) -> &'a str {
        self.cells
            .get(column)
            .map_or("", |cell| &self.text[cell.clone()])
    }

    /// One cell for each column of the table.
    pub fn cells(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let row = *self;
        (0..row.width).map(move |column| row.cell(column))
    }

    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// The number of cells up to the last that is filled.
    fn extent(&self) -> usize {
        self.cells
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1)
    }
}

impl Table {
    /// Reads a table whose first row, after any title, is its header.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let mut table = Self::split(text, None)?;
        let widest = table.rows().map(|row| row.filled()).max().unwrap_or(0);
        // The header of a two-column table may be an empty corner and one name.
        let is_title = |row: &Row| row.filled() == 1 && (widest > 2 || !row.cell(0).is_empty());
        let titles = table.rows().take_while(is_title).count();
        if widest > 1 {
            table.skip(titles + table.split_titles(titles), "a title");
            table.skip_headings();
        }
        Ok(table)
    }

    /// The number of rows from `first` on that are titles with a separator in them. They stop
    /// short of the header, or fill the corner that it leaves empty.
    fn split_titles(&self, first: usize) -> usize {
        let is_value = |cell| matches!(plain_sign(cell), "+" | "-" | "0" | "1");
        let leading: Vec<Row> = (self.rows().skip(first))
            .take_while(|row| !row.cells().skip(1).any(is_value))
            .collect();
        let ends_in_values = first + leading.len() < self.rows.len();
        let rank = |row: &Row| (row.extent(), row.cell(0).is_empty());
        let header = leading.iter().map(rank).max().filter(|_| ends_in_values);
        header.map_or(0, |header| {
            leading.iter().take_while(|row| rank(row) < header).count()
        })
    }

    /// Drops rows such as `Stops,,`: no values, and a name unlike those of the rows that have some.
    fn skip_headings(&mut self) {
        /// No segment's name has this many plain letters.
        const WORD_LETTERS: usize = 4;
        let letters = |name: &str| name.chars().filter(char::is_ascii_alphabetic).count();
        let is_word = |name: &str| letters(name) >= WORD_LETTERS;
        let is_capitalized = |name: &str| is_word(name) && name.starts_with(char::is_uppercase);
        let is_bare = |row: &Row| row.extent() == 1;
        let names = || {
            self.rows()
                .skip(1)
                .filter(|row| !is_bare(row))
                .map(|row| row.cell(0))
        };
        let (has_words, has_capitals) = (names().any(is_word), names().any(is_capitalized));
        let stands_out =
            |name| (is_word(name) && !has_words) || (is_capitalized(name) && !has_capitals);
        let headings: Vec<Row> = (self.rows().skip(1))
            .filter(|row| is_bare(row) && stands_out(row.cell(0)))
            .collect();
        let told = match headings[..] {
            [] => return,
            [only] => format!(
                "line {} (`{}`) was skipped as a heading",
                only.line,
                only.cell(0)
            ),
            [first, ..] => format!(
                "line {} (`{}`) and {} more were skipped as headings",
                first.line,
                first.cell(0),
                headings.len() - 1
            ),
        };
        let lines: Vec<usize> = headings.iter().map(|row| row.line).collect();
        self.rows
            .retain(|row| lines.binary_search(&row.line).is_err());
        self.tell(told);
    }

    fn tell(&mut self, news: String) {
        self.notice = Some(match self.notice.take() {
            Some(earlier) => format!("{earlier}; {news}"),
            None => news,
        });
    }

    /// The rows, in order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        self.rows.iter().map(|record| {
            let cells = &self.cells[record.cells.clone()];
            let cells = cells.get(self.columns.start..).unwrap_or_default();
            Row {
                line: record.line,
                text: &self.text,
                cells,
                width: self.columns.len(),
            }
        })
    }

    fn split(text: &str, expected_width: Option<usize>) -> Result<Self, Error> {
        let dialect = Dialect::detect(text, expected_width)?;
        let mut table = Self::split_as(text, dialect, usize::MAX)?;
        if let Some(row) = table
            .rows()
            .find(|row| row.cells().any(|cell| cell.contains('\n')))
        {
            return Err(Error::at(
                row.line,
                "a quotation mark is not closed on this line",
            ));
        }
        if table
            .rows()
            .next()
            .is_some_and(|row| row.cell(0).starts_with("sep="))
        {
            table.rows.remove(0);
        }
        Ok(table)
    }

    fn split_as(text: &str, dialect: Dialect, limit: usize) -> Result<Self, Error> {
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(dialect.separator)
            .quoting(dialect.quoting)
            .from_reader(text.as_bytes());
        let (cells, rows) = (Vec::new(), Vec::new());
        let mut table = Self {
            text: String::new(),
            cells,
            rows,
            columns: 0..0,
            notice: None,
        };
        let mut record = csv::StringRecord::new();
        while table.rows.len() < limit {
            limits::checkpoint();
            let start = reader.position().clone();
            if !reader
                .read_record(&mut record)
                .map_err(std::io::Error::from)?
            {
                break;
            }
            // The reader passes over empty lines without a word.
            let rest = text
                .as_bytes()
                .get(start.byte() as usize..)
                .unwrap_or_default();
            let empty_lines = rest.iter().take_while(|&&byte| byte == b'\n').count();
            table.push(start.line() as usize + empty_lines, &record, dialect);
        }
        table.find_columns();
        Ok(table)
    }

    fn push(&mut self, line: usize, record: &csv::StringRecord, dialect: Dialect) {
        let (first_cell, first_byte) = (self.cells.len(), self.text.len());
        for cell in record {
            let start = self.text.len();
            let trimmed = cell.trim();
            // A quotation mark after padding is not recognized by the reader.
            let padded = dialect.quoting && cell.starts_with(' ');
            let inner = trimmed
                .strip_prefix('"')
                .and_then(|rest| rest.strip_suffix('"'));
            self.text
                .push_str(inner.filter(|_| padded).unwrap_or(trimmed));
            self.cells.push(start..self.text.len());
        }
        if self.text.len() == first_byte {
            self.cells.truncate(first_cell);
        } else {
            self.rows.push(Record {
                line,
                cells: first_cell..self.cells.len(),
            });
        }
    }

    fn find_columns(&mut self) {
        let (mut start, mut end) = (usize::MAX, 0);
        for record in &self.rows {
            let cells = &self.cells[record.cells.clone()];
            start = start.min(cells.iter().position(|cell| !cell.is_empty()).unwrap_or(0));
            end = end.max(cells.iter().rposition(|cell| !cell.is_empty()).unwrap_or(0) + 1);
        }
        self.columns = start.min(end)..end;
    }

    fn skip(&mut self, count: usize, reason: &str) {
        let Some(last) = self.rows.drain(..count).next_back() else {
            return;
        };
        self.notice = Some(match count {
            1 => format!("line {} was skipped as {reason}", last.line),
            _ => format!("lines up to {} were skipped as {reason}", last.line),
        });
        self.find_columns();
    }
}

/// A feature value with any typographic minus or dash replaced by `-`.
pub fn plain_sign(cell: &str) -> &str {
    match cell {
        "\u{2212}" | "\u{2010}" | "\u{2011}" | "\u{2012}" | "\u{2013}" | "\u{2014}" => "-",
        _ => cell,
    }
}

#[derive(Debug, Clone, Copy)]
struct Dialect {
    separator: u8,
    /// Off for files in which `"` is a letter, as it is in X-SAMPA.
    quoting: bool,
}

impl Dialect {
    /// Picks the dialect under which the most rows have the same, plausible, number of cells.
    fn detect(text: &str, expected_width: Option<usize>) -> Result<Self, Error> {
        let mut best = (
            Self {
                separator: b'\t',
                quoting: true,
            },
            (0, false, false),
        );
        let mut tied = false;
        for separator in [b'\t', b',', b';'] {
            for quoting in [true, false] {
                let dialect = Self { separator, quoting };
                let sample = Table::split_as(text, dialect, SAMPLE_ROWS)?;
                let mut widths = FxHashMap::<usize, usize>::default();
                for record in sample.rows.iter().filter(|record| record.cells.len() > 1) {
                    *widths.entry(record.cells.len()).or_default() += 1;
                }
                let fits = |width| expected_width == Some(width) || separator == b'\t';
                let scores = widths
                    .into_iter()
                    .map(|(width, rows)| (rows, fits(width), quoting));
                let Some(score) = scores.max() else { continue };
                if score > best.1 {
                    (best, tied) = ((dialect, score), false);
                } else if score == best.1 && best.0.separator == b',' {
                    tied = true;
                }
            }
        }
        if tied {
            return Err(Error::File(
                "both commas and semicolons could be separating the columns; \
                 quote the cells, or separate them with tabs"
                    .into(),
            ));
        }
        Ok(best.0)
    }
}
