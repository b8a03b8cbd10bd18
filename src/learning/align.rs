//! How far a form is from its goal, and where they differ. To align by fewest edits is Gildea &
//! Jurafsky's (1996) faithfulness bias: most sounds are copied. A swap is one edit (Damerau 1964).

use std::ops::Range;

use super::alphabet::Sound;

// Distances are in proportion to the bits needed to describe the edits. A run of edits pays for its
// place once (Gotoh 1982), so that half a mending, such as `g y` to `y` for `ɟ`, earns little.
const PLACE: u32 = 3;
const WRITTEN: u32 = 3;
const DELETED: u32 = 1;
const SWAPPED: u32 = 3;
/// The distance of one substitution.
pub const EDIT: usize = (PLACE + WRITTEN + DELETED) as usize;

/// The distance of one run of edits.
pub fn run_distance(deleted: usize, written: usize) -> usize {
    let length = deleted * DELETED as usize + written * WRITTEN as usize;
    length + PLACE as usize * usize::from(length > 0)
}

/// A stretch of a form that differs from the corresponding stretch of the goal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    pub form: Range<usize>,
    pub goal: Range<usize>,
}

/// Keeps its table from one pair of words to the next.
#[derive(Default)]
pub struct Aligner {
    table: Vec<u32>,
    in_run: Vec<u32>,
}

/// The length of the common prefix, and both words without it and their common suffix.
fn trim<'a>(form: &'a [Sound], goal: &'a [Sound]) -> (usize, &'a [Sound], &'a [Sound]) {
    let is_equal = |(one, other): &(&Sound, &Sound)| one == other;
    let prefix = form.iter().zip(goal).take_while(is_equal).count();
    let (form, goal) = (&form[prefix..], &goal[prefix..]);
    let ends = form.iter().rev().zip(goal.iter().rev());
    let suffix = ends.take_while(is_equal).count();
    let (form_end, goal_end) = (form.len() - suffix, goal.len() - suffix);
    (prefix, &form[..form_end], &goal[..goal_end])
}

/// Whether the first `i` sounds of `form` and the first `j` of `goal` end in two swapped sounds.
#[inline]
fn end_swapped(form: &[Sound], goal: &[Sound], i: usize, j: usize) -> bool {
    i > 1 && j > 1 && form[i - 1] == goal[j - 2] && form[i - 2] == goal[j - 1]
}

impl Aligner {
    pub fn distance(&mut self, form: &[Sound], goal: &[Sound]) -> usize {
        let (_, form, goal) = trim(form, goal);
        if form.is_empty() || goal.is_empty() {
            return run_distance(form.len(), goal.len());
        }
        // `table` has the distances between prefixes. `in_run` has those of one row, given that a
        // run is open.
        let (table, in_run, columns) = (&mut self.table, &mut self.in_run, goal.len() + 1);
        in_run.clear();
        in_run.extend((0..columns as u32).map(|written| PLACE + written * WRITTEN));
        table.clone_from(in_run);
        table.resize(columns * (form.len() + 1), 0);
        table[0] = 0;
        for i in 1..=form.len() {
            let (above, row) = table.split_at_mut(i * columns);
            let previous = &above[(i - 1) * columns..];
            in_run[0] += DELETED;
            row[0] = in_run[0];
            for j in 1..columns {
                let mut least = (in_run[j] + DELETED).min(in_run[j - 1] + WRITTEN);
                in_run[j] = least;
                if form[i - 1] == goal[j - 1] {
                    least = least.min(previous[j - 1]);
                } else if end_swapped(form, goal, i, j) {
                    least = least.min(above[(i - 2) * columns + j - 2] + PLACE + SWAPPED);
                }
                (row[j], in_run[j]) = (least, in_run[j].min(least + PLACE));
            }
        }
        table[table.len() - 1] as usize
    }

    /// The longest runs of edits in an alignment with the fewest, from the last to the first.
    pub fn differences(&mut self, form: &[Sound], goal: &[Sound]) -> Vec<Difference> {
        let (prefix, form, goal) = trim(form, goal);
        self.count_edits(form, goal);
        let at = |i: usize, j: usize| self.table[i * (goal.len() + 1) + j];
        let mut differences: Vec<Difference> = Vec::new();
        let (mut i, mut j) = (form.len(), goal.len());
        while i + j > 0 {
            if i > 0 && j > 0 && form[i - 1] == goal[j - 1] && at(i, j) == at(i - 1, j - 1) {
                (i, j) = (i - 1, j - 1);
                continue;
            }
            let is_cheapest = |&(read, written): &(usize, usize)| {
                (read < 2 || end_swapped(form, goal, i, j))
                    && i >= read
                    && j >= written
                    && at(i - read, j - written) + 1 == at(i, j)
            };
            let mut edits = [(2, 2), (1, 1), (1, 0)].into_iter();
            let (read, written) = edits.find(is_cheapest).unwrap_or((0, 1));
            let mut ends = (prefix + i, prefix + j);
            if let Some(next) = differences.pop_if(|d| (d.form.start, d.goal.start) == ends) {
                ends = (next.form.end, next.goal.end);
            }
            (i, j) = (i - read, j - written);
            differences.push(Difference {
                form: prefix + i..ends.0,
                goal: prefix + j..ends.1,
            });
        }
        differences
    }

    /// Fills in the fewest edits between all prefixes.
    fn count_edits(&mut self, form: &[Sound], goal: &[Sound]) {
        let (table, columns) = (&mut self.table, goal.len() + 1);
        table.clear();
        table.extend(0..columns as u32);
        table.resize(columns * (form.len() + 1), 0);
        for i in 1..=form.len() {
            let (above, row) = table.split_at_mut(i * columns);
            let previous = &above[(i - 1) * columns..];
            row[0] = i as u32;
            for j in 1..columns {
                let replaced = previous[j - 1] + u32::from(form[i - 1] != goal[j - 1]);
                row[j] = replaced.min(previous[j] + 1).min(row[j - 1] + 1);
                if end_swapped(form, goal, i, j) {
                    row[j] = row[j].min(above[(i - 2) * columns + j - 2] + 1);
                }
            }
        }
    }
}
