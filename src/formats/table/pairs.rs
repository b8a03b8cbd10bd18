//! Tables of (upper, lower) pairs. A header is optional, and is known by its words.

use std::io::{self, Write};

use rustc_hash::FxHashSet;

use super::header::{self, Reading};
use super::{Error, Row, Table};

/// A table of pairs, without its title and header.
#[derive(Debug)]
pub struct Pairs {
    table: Table,
    /// Where the upper and the lower side are.
    columns: [usize; 2],
    /// The header, if it is two everyday words such as `in,out`, and so might be a pair.
    doubtful_header: Option<(usize, [String; 2])>,
}

/// One row of [`Pairs`]. A lone `ε` has been read as the empty string.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Pair<'a> {
    pub line: usize,
    pub upper: &'a str,
    pub lower: &'a str,
}

impl Pairs {
    /// Reads at least one pair. Under a header the two sides may come in any order, among other
    /// columns; without one they are the only two.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let mut table = Table::split(text, Some(2))?;
        table.skip(count_titles(&table), "a title");
        let (mut columns, mut width, mut doubtful_header) = ([0, 1], 2, None);
        let first = table.rows().next().map(|row| (row, header::read(&row)));
        if let Some((row, Reading::Ambiguous(message))) = first {
            return Err(Error::at(row.line, message));
        } else if let Some((row, Reading::Header { sides, is_certain })) = first {
            (columns, width) = (sides, row.cells.len());
            let [upper, lower] = columns.map(|column| row.cell(column));
            if !is_certain {
                doubtful_header = Some((row.line, [0, 1].map(|side| row.cell(side).to_owned())));
            }
            let told = format!(
                "line {} is a header: `{upper}` is the upper side and `{lower}` the lower",
                row.line
            );
            table.notice = Some(told);
            table.rows.remove(0);
        } else if let Some((row, Reading::HeaderLike)) = first {
            let line = row.line;
            table.tell(format!(
                "line {line} was read as a pair; if it is a header, write `upper` and `lower` in it"
            ));
        } else if table.columns.len() < 2 {
            // One side is empty throughout, so its column is no margin.
            table.columns = 0..table.columns.end.max(2);
        }
        if table.rows.is_empty() {
            return Err(Error::File("the table has no pairs".into()));
        }
        for row in table.rows() {
            if row.cells.len() <= columns[0].max(columns[1]) {
                let message = "expected two cells, separated by a tab, a comma or a semicolon \
                               (write ε for the empty string)";
                return Err(Error::at(row.line, message));
            }
            if let Some(extra) = row.cells().skip(width).find(|cell| !cell.is_empty()) {
                let message = format!(
                    "expected two cells, but `{extra}` is in another; quote a cell that contains \
                     the separator, or name the columns in a header such as `upper,lower,notes`"
                );
                return Err(Error::at(row.line, message));
            }
        }
        Ok(Pairs {
            table,
            columns,
            doubtful_header,
        })
    }

    /// The pairs, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Pair<'_>> + Clone {
        self.table.rows().map(|row| {
            let cells = self.columns.map(|column| row.cell(column));
            let [upper, lower] = cells.map(|cell| if cell == "ε" { "" } else { cell });
            Pair {
                line: row.line,
                upper,
                lower,
            }
        })
    }

    /// The header as a pair, if it might be one.
    pub fn doubtful_header(&self) -> Option<Pair<'_>> {
        let (line, [upper, lower]) = self.doubtful_header.as_ref()?;
        Some(Pair {
            line: *line,
            upper,
            lower,
        })
    }

    /// Says which rows were taken for a title or a header.
    pub fn notice(&self) -> Option<&str> {
        self.table.notice.as_deref()
    }
}

/// A spreadsheet pads a title with an empty cell, which makes it look like a pair with an empty
/// side. It is a title if a header follows, or if it reads like one and has a character that no pair uses.
fn count_titles(table: &Table) -> usize {
    let lone = table.rows().take_while(|row| row.filled() == 1).count();
    let mut body = table.rows().skip(lone).peekable();
    match body.peek() {
        None => return 0,
        Some(row)
            if lone == 0
                || matches!(
                    header::read(row),
                    Reading::Header { .. } | Reading::Ambiguous(_)
                ) =>
        {
            return lone;
        }
        Some(_) => {}
    }
    let letters: FxHashSet<char> = body
        .flat_map(|row| row.cells())
        .flat_map(str::chars)
        .collect();
    let is_prose = |cell: &str| {
        let is_capitalized =
            cell.starts_with(char::is_uppercase) && cell.chars().skip(1).any(char::is_lowercase);
        (cell.contains(' ') || is_capitalized)
            && cell
                .chars()
                .any(|letter| (letter != ' ' || is_capitalized) && !letters.contains(&letter))
    };
    let is_title = |row: &Row| row.cells.len() == 1 || is_prose(row.cell(0));
    table.rows().take(lone).take_while(is_title).count()
}

/// Writes a row that [`Pairs`] reads back, and in which a spreadsheet finds no formula.
pub fn write_pair(out: &mut dyn Write, pair: [&str; 2], separator: u8) -> io::Result<()> {
    // The blank makes the cell text, and is trimmed when the table is read.
    let cells = pair.map(|cell| match cell.chars().next() {
        None => "ε".to_owned(),
        Some('=' | '+' | '-' | '@') => format!(" {cell}"),
        Some(_) => cell.to_owned(),
    });
    let mut writer = csv::WriterBuilder::new()
        .delimiter(separator)
        .buffer_capacity(cells[0].len() + cells[1].len() + 2)
        .from_writer(Vec::new());
    writer.write_record(&cells)?;
    writer.flush()?;
    out.write_all(writer.get_ref())
}
