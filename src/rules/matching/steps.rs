//! Remembers where each letter leads from each set of threads.

use rustc_hash::FxHashMap;

use super::{Letter, Letters, Threads};

/// Up to this many letters get a column. A set that meets few of many letters would waste more.
const MOST_COLUMNS: usize = 128;

/// A scan tries all letters on one set in turn, so the steps of a set lie in one row.
pub(super) struct Steps {
    width: usize,
    /// The columns go to the letters that are asked about first.
    columns: FxHashMap<Letter, usize>,
    /// The letter asked about last, with its column if it has one.
    recent: Option<(Letter, Option<usize>)>,
    /// One more than the number of each set's row; zero if it has none.
    row_of: Vec<u32>,
    rows: Vec<Threads>,
    others: FxHashMap<(Threads, Letter), Threads>,
}

impl Steps {
    /// What an entry holds at first.
    pub(super) const UNTRIED: Threads = Threads(u32::MAX);

    pub(super) fn new(letters: &Letters) -> Steps {
        Steps {
            // The word boundary is a letter too.
            width: MOST_COLUMNS.min(letters.count() + 1),
            columns: FxHashMap::default(),
            recent: None,
            row_of: Vec::new(),
            rows: Vec::new(),
            others: FxHashMap::default(),
        }
    }

    #[inline]
    pub(super) fn entry(&mut self, threads: Threads, letter: Letter) -> &mut Threads {
        let Some(column) = self.column(letter) else {
            return self
                .others
                .entry((threads, letter))
                .or_insert(Steps::UNTRIED);
        };
        let set = threads.0 as usize;
        if set >= self.row_of.len() {
            self.row_of.resize(set + 1, 0);
        }
        if self.row_of[set] == 0 {
            self.rows
                .resize(self.rows.len() + self.width, Steps::UNTRIED);
            self.row_of[set] = (self.rows.len() / self.width) as u32;
        }
        &mut self.rows[(self.row_of[set] as usize - 1) * self.width + column]
    }

    #[inline]
    fn column(&mut self, letter: Letter) -> Option<usize> {
        if let Some((_, column)) = self.recent.filter(|&(recent, _)| recent == letter) {
            return column;
        }
        let fresh = self.columns.len();
        let column = match fresh < self.width {
            true => Some(*self.columns.entry(letter).or_insert(fresh)),
            false => self.columns.get(&letter).copied(),
        };
        self.recent = Some((letter, column));
        column
    }
}
