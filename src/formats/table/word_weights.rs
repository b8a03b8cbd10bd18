//! Word lists with a number beside each word: its weight, or how often it occurs.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{SAMPLE_ROWS, Table};
use crate::automaton::limits;
use crate::automaton::weighted::{BadWeight, Weight};
use crate::formats::Error;

/// No more rows than this are taken for a title. Later ones without a number are faults.
const MOST_TITLES: usize = 3;

/// A line's number, and its two fields.
type Fields<'a> = (usize, [&'a str; 2]);

/// What the numbers of a list are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numbers {
    /// Weights. A word that is listed twice has the lesser.
    Weights,
    /// Counts, which add up. A word weighs -ln(count / total).
    Counts,
}

/// Gives `add` each word of a list with its weight, and returns what the user should be told. The
/// number may come before or after the word, with a tab, a comma, a semicolon or spaces between.
pub fn read_word_weights(
    text: &str,
    numbers: Numbers,
    mut add: impl FnMut(&str, Weight),
) -> Result<Vec<String>, Error> {
    let table;
    let mut rows = match split_at_spaces(text) {
        Some(rows) => rows,
        None => {
            table = Table::split(text, Some(2))?;
            table.rows().map(two_cells).collect::<Result<_, _>>()?
        }
    };
    let numbered = |column: usize| {
        let sample = rows.iter().take(SAMPLE_ROWS);
        sample
            .filter(|(_, fields)| is_number(fields[column]))
            .count()
    };
    if numbered(0) > numbered(1) {
        rows.iter_mut().for_each(|(_, fields)| fields.reverse());
    }
    let headings = count_headings(&rows);
    let (headings, rows) = rows.split_at(if headings < rows.len() { headings } else { 0 });
    let mut notices = Vec::from_iter(headings.iter().map(|(line, fields)| {
        format!(
            "line {line} (`{}`) was skipped as a heading",
            fields.join(" ").trim()
        )
    }));
    if let Some(&(line, _)) = rows.iter().find(|(_, [word, _])| word.is_empty()) {
        return Err(Error::at(line, "expected a word and a number"));
    }
    notices.extend(likely_total(rows).map(|(line, [word, _])| {
        format!("line {line} looks like a total, but `{word}` was read as a word")
    }));
    match numbers {
        Numbers::Weights => rows.iter().try_for_each(|&(line, [word, number])| {
            let weight = number.replace('\u{2212}', "-").parse();
            add(
                word,
                weight.map_err(|fault: BadWeight| Error::at(line, fault.to_string()))?,
            );
            Ok::<_, Error>(())
        })?,
        Numbers::Counts => notices.extend(weigh_counts(rows, add)?),
    }
    Ok(notices)
}

/// How many of the first rows are titles, which have no second field, and a header after them.
fn count_headings(rows: &[Fields]) -> usize {
    let is_title = |(_, [_, number]): &&Fields| number.is_empty();
    let titles = rows.iter().take(MOST_TITLES).take_while(is_title).count();
    let is_header = |(_, [_, name]): &Fields| {
        let is_missing = ["n/a", "#n/a", "na", "null"].contains(&&*name.to_lowercase());
        name.contains(char::is_alphabetic) && !is_missing && name.parse::<f64>().is_err()
    };
    titles + usize::from(rows.get(titles).is_some_and(is_header))
}

/// The last row, if its number is the sum of several others: a spreadsheet's total.
fn likely_total<'a>(rows: &[Fields<'a>]) -> Option<Fields<'a>> {
    /// Sums of fractions in floating point are off by less than this share.
    const TOLERANCE: f64 = 1e-9;
    let number = |(_, [_, number]): &Fields| number.parse::<f64>().ok();
    let (last, others) = rows.split_last().filter(|(_, others)| others.len() > 2)?;
    let sum: f64 = others.iter().map(number).sum::<Option<f64>>()?;
    ((number(last)? - sum).abs() < TOLERANCE * sum.abs()).then_some(*last)
}

fn is_number(field: &str) -> bool {
    let is_part = |c: char| c.is_ascii_digit() || "+-\u{2212}.,eE".contains(c);
    field.chars().all(is_part) && field.contains(|c: char| c.is_ascii_digit())
}

fn two_cells(row: super::Row<'_>) -> Result<Fields<'_>, Error> {
    match row.extent() {
        ..=2 => Ok((row.line, [row.cell(0), row.cell(1)])),
        _ => Err(Error::at(
            row.line,
            "expected two columns, a word and a number",
        )),
    }
}

/// The rows of a list such as `uniq -c` writes, unless it looks like a table.
fn split_at_spaces(text: &str) -> Option<Vec<Fields<'_>>> {
    let lines = || {
        (1..)
            .zip(text.lines().map(str::trim))
            .filter(|(_, line)| !line.is_empty())
    };
    let number_last =
        |line| str::rsplit_once(line, ' ').map(|(word, number)| [word.trim_end(), number]);
    let number_first =
        |line| str::split_once(line, ' ').map(|(number, word)| [word.trim_start(), number]);
    let sample: Vec<&str> = lines().take(SAMPLE_ROWS).map(|(_, line)| line).collect();
    let is_row = |[word, number]: [&str; 2]| {
        let ends_cell = |field: &str| field.ends_with([',', ';']);
        is_number(number) && !ends_cell(word) && !ends_cell(number) && !word.contains('\t')
    };
    let splits: [&dyn Fn(_) -> _; 2] = [&number_last, &number_first];
    let split = splits.into_iter().find(|split| {
        2 * sample
            .iter()
            .filter(|&&line| split(line).is_some_and(is_row))
            .count()
            > sample.len()
    })?;
    Some(
        lines()
            .map(|(number, line)| (number, split(line).unwrap_or([line, ""])))
            .collect(),
    )
}

fn weigh_counts(rows: &[Fields], mut add: impl FnMut(&str, Weight)) -> Result<Vec<String>, Error> {
    let mut counts = IndexMap::with_capacity_and_hasher(rows.len(), FxBuildHasher);
    let (mut total, mut unseen, mut doubtful) = (0.0, None, None);
    for &(line, [word, number]) in rows {
        limits::checkpoint();
        let count = number
            .parse::<f64>()
            .ok()
            .filter(|count| *count >= 0.0 && (total + count).is_finite());
        let count = count.ok_or_else(|| {
            let message = format!("expected a count, such as 1250 or 0.5, found `{number}`");
            Error::at(
                line,
                message + "; write it with no mark between the thousands",
            )
        })?;
        if number
            .split_once('.')
            .is_some_and(|(whole, rest)| whole != "0" && rest.len() == 3)
        {
            doubtful.get_or_insert((line, number));
        }
        if count == 0.0 {
            unseen.get_or_insert(line);
            continue;
        }
        *counts.entry(word).or_insert(0.0) += count;
        total += count;
    }
    for (word, count) in counts {
        let weight = Weight::from_f64(f64::ln(total) - f64::ln(count));
        add(
            word,
            weight.map_err(|fault| Error::File(fault.to_string()))?,
        );
    }
    let unseen =
        unseen.map(|line| format!("words whose count is 0, as on line {line}, were left out"));
    let doubtful = doubtful.map(|(line, number)| {
        format!("the dot in `{number}` on line {line} was read as a decimal point")
    });
    Ok(unseen.into_iter().chain(doubtful).collect())
}
