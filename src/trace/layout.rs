//! Derivation tables as text, Markdown and LaTeX.

use std::fmt::{self, Display};

use unicode_width::UnicodeWidthStr;

use super::rows::{Derivation, Effect, Loss, Row, Traced};
use crate::automaton::weighted::Weight;

/// What stands for the form after a step that did nothing.
const UNCHANGED: &str = "—";
const VACUOUS: &str = "— (vacuous)";

/// How a table is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    /// Columns aligned with spaces.
    #[default]
    Text,
    /// A table of GitHub's Markdown.
    Markdown,
    /// A `tabular`.
    Latex,
}

impl Format {
    /// Each format with its name.
    pub const NAMES: [(&str, Format); 3] = [
        ("text", Format::Text),
        ("markdown", Format::Markdown),
        ("latex", Format::Latex),
    ];

    fn escape(self, text: &str) -> String {
        let escaped = |letter: char| match (self, letter) {
            (
                Format::Markdown,
                '\\' | '|' | '*' | '_' | '`' | '~' | '[' | ']' | '<' | '>' | '&' | '$' | '#',
            ) => {
                format!("\\{letter}")
            }
            (Format::Latex, '{' | '}' | '_' | '#' | '%' | '&' | '$') => format!("\\{letter}"),
            (Format::Latex, '\\') => "\\textbackslash{}".to_owned(),
            (Format::Latex, '^') => "\\textasciicircum{}".to_owned(),
            (Format::Latex, '~') => "\\textasciitilde{}".to_owned(),
            (Format::Latex, '<') => "\\textless{}".to_owned(),
            (Format::Latex, '>') => "\\textgreater{}".to_owned(),
            (Format::Latex, '|') => "\\textbar{}".to_owned(),
            // After `\\`, these would be read as its options.
            (Format::Latex, '[' | '*') => format!("{{{letter}}}"),
            (Format::Latex, '—') => "---".to_owned(),
            _ => letter.to_string(),
        };
        text.chars().map(escaped).collect()
    }

    /// Lines of prose that stand beside a table.
    pub(super) fn prose(self, lines: &str) -> String {
        match self {
            Format::Text => lines.to_owned(),
            _ => lines
                .lines()
                .map(|line| format!("\n{}\n", self.escape(line)))
                .collect(),
        }
    }
}

/// A row of a table: a label, and a cell for each word.
struct Line {
    label: String,
    /// Whether it is a step inside a stratum.
    is_nested: bool,
    cells: Vec<String>,
}

/// Rows of a label and one or more forms.
#[derive(Default)]
pub(super) struct Table(Vec<Line>);

fn shown(form: &str) -> String {
    if form.is_empty() { "\"\"" } else { form }.to_owned()
}

impl Table {
    /// Adds a row that shows its form.
    pub fn row(&mut self, label: &str, form: &str) {
        self.push(label, false, shown(form));
    }

    fn push(&mut self, label: &str, is_nested: bool, cell: String) {
        let (label, cells) = (label.to_owned(), vec![cell]);
        self.0.push(Line {
            label,
            is_nested,
            cells,
        });
    }

    /// Adds the rows of steps that start from `form`. Each stratum is headed by the form that enters it.
    pub fn steps<'a>(&mut self, mut form: &'a str, rows: &'a [Row]) {
        let mut current = None;
        for row in rows {
            if let Some(stratum) = row
                .stratum
                .as_ref()
                .filter(|&stratum| current != Some(stratum))
            {
                self.row(&format!("stratum {stratum}"), form);
            }
            let cell = match row.effect {
                Effect::Changed => shown(&row.form),
                Effect::Vacuous => VACUOUS.to_owned(),
                Effect::Unchanged => UNCHANGED.to_owned(),
            };
            let cell = match row.weight {
                Weight::ZERO => cell,
                weight if weight > Weight::ZERO => format!("{cell} (+{weight})"),
                weight => format!("{cell} ({weight})"),
            };
            self.push(&row.label, row.stratum.is_some(), cell);
            (current, form) = (row.stratum.as_ref(), &row.form);
        }
    }

    /// The table with the forms of `other`, which has the same steps as far as both go, beside its own.
    fn beside(mut self, other: Table) -> Table {
        let width = self.0.first().map_or(0, |line| line.cells.len());
        for (index, mut line) in other.0.into_iter().enumerate() {
            let cells = std::mem::take(&mut line.cells);
            self.0.extend((index == self.0.len()).then_some(line));
            self.0[index].cells.resize(width, String::new());
            self.0[index].cells.extend(cells);
        }
        self
    }

    /// The table. As text, each line starts with `indent`.
    pub fn render(&self, format: Format, indent: &str) -> String {
        let nesting = match format {
            Format::Text => "  ",
            Format::Markdown => "&emsp;",
            Format::Latex => "\\quad ",
        };
        let count = 1 + self.0.first().map_or(0, |line| line.cells.len());
        let cells = |line: &Line| -> Vec<String> {
            let label = [
                if line.is_nested { nesting } else { "" },
                &format.escape(&line.label),
            ]
            .concat();
            let mut cells: Vec<String> = [label]
                .into_iter()
                .chain(line.cells.iter().map(|cell| format.escape(cell)))
                .collect();
            cells.resize(count, String::new());
            cells
        };
        let rows: Vec<Vec<String>> = self.0.iter().map(cells).collect();
        let widest = |column: usize| {
            rows.iter()
                .map(|row| row[column].width())
                .max()
                .unwrap_or(0)
        };
        let widths: Vec<usize> = (0..count).map(widest).collect();
        let line = |row: &Vec<String>| match format {
            Format::Text => {
                let filled = row.iter().rposition(|cell| !cell.is_empty()).unwrap_or(0);
                let padded = |(cell, width): (&String, &usize)| {
                    format!("{cell}{}  ", " ".repeat(width - cell.width()))
                };
                let start: String = row[..filled].iter().zip(&widths).map(padded).collect();
                format!("{indent}{start}{}\n", row[filled])
            }
            Format::Markdown => format!("| {} |\n", row.join(" | ")),
            Format::Latex => format!("{} \\\\\n", row.join(" & ")),
        };
        let mut lines: Vec<String> = rows.iter().map(line).collect();
        let below_first = lines.len().min(1);
        match format {
            Format::Text => {}
            Format::Markdown => lines.insert(below_first, format!("|{}\n", "---|".repeat(count))),
            Format::Latex => {
                lines.insert(below_first, "\\hline\n".to_owned());
                lines.insert(0, format!("\\begin{{tabular}}{{{}}}\n", "l".repeat(count)));
                lines.push("\\end{tabular}\n".to_owned());
            }
        }
        lines.concat()
    }
}

impl Derivation {
    fn table(&self) -> Table {
        let mut table = Table::default();
        table.row("upper", &self.upper);
        table.steps(&self.upper, &self.rows);
        let weights = || self.rows.iter().map(|row| row.weight);
        let mut lower = shown(&self.lower);
        if weights().any(|weight| weight != Weight::ZERO) {
            lower += &format!(
                " ({})",
                weights().fold(Weight::ZERO, |sum, weight| sum + weight)
            );
        }
        table.row("lower", &lower);
        table
    }
}

impl Loss {
    fn table(&self) -> Table {
        let mut table = Table::default();
        table.row(self.side, &self.word);
        table.steps(&self.word, &self.rows);
        table
    }
}

impl Traced {
    fn tables(&self) -> Vec<Table> {
        match self {
            Traced::Derivations(derivations) => derivations.iter().map(Derivation::table).collect(),
            Traced::Lost(loss) => vec![loss.table()],
        }
    }

    /// A table for each derivation, or the table of a loss and its reason.
    pub fn render(&self, format: Format) -> String {
        let tables: Vec<String> = self
            .tables()
            .iter()
            .map(|table| table.render(format, ""))
            .collect();
        match self {
            Traced::Derivations(_) => tables.join("\n"),
            Traced::Lost(loss) => tables.concat() + &format.prose(&loss.explanation),
        }
    }
}

/// One table with a column for each derivation of some words that were traced down one cascade.
pub fn side_by_side(words: &[Traced], format: Format) -> String {
    let table = words
        .iter()
        .flat_map(Traced::tables)
        .fold(Table::default(), Table::beside);
    let losses = words.iter().filter_map(|traced| match traced {
        Traced::Lost(loss) => Some(format.prose(&format!("{}: {}", loss.word, loss.explanation))),
        Traced::Derivations(_) => None,
    });
    table.render(format, "") + &losses.collect::<String>()
}

impl Display for Derivation {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.table().render(Format::Text, ""))
    }
}

impl Display for Traced {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.render(Format::Text))
    }
}
