//! Derivation tables.

use unicode_width::UnicodeWidthStr;

/// What stands for the form after a step that did nothing.
const UNCHANGED: &str = "—";

/// Rows of a label and a form, with the forms aligned.
#[derive(Default)]
pub struct Table {
    rows: Vec<(String, String)>,
    last_form: Option<String>,
}

impl Table {
    /// Adds a row that shows its form.
    pub fn row(&mut self, label: &str, form: &str) {
        let shown = if form.is_empty() { "\"\"" } else { form };
        self.rows.push((label.to_owned(), shown.to_owned()));
        self.last_form = Some(form.to_owned());
    }

    /// Adds the row of a step, which shows its form only if that is new.
    pub fn step(&mut self, label: &str, form: &str) {
        if self.last_form.as_deref() == Some(form) {
            self.unchanged(label);
        } else {
            self.row(label, form);
        }
    }

    /// Adds the row of a step that did nothing.
    pub fn unchanged(&mut self, label: &str) {
        self.rows.push((label.to_owned(), UNCHANGED.to_owned()));
    }

    /// The lines, each after `indent`.
    pub fn render(&self, indent: &str) -> String {
        let widest = self
            .rows
            .iter()
            .map(|(label, _)| label.width())
            .max()
            .unwrap_or(0);
        let line = |(label, form): &(String, String)| {
            format!(
                "{indent}{label}{}  {form}\n",
                " ".repeat(widest - label.width())
            )
        };
        self.rows.iter().map(line).collect()
    }
}
