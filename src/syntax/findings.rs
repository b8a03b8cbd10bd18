//! Groups warnings, so that a thousand faults of one kind make one message.

use std::hash::Hash;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Code, Diagnostic, Sources, Span, counted};

/// How many faults of one kind are kept. The rest are only counted.
const MOST_KEPT: usize = 1000;
/// How many faults of one kind a warning about a file lists.
const MOST_LISTED: usize = 10;
/// How many places of a repeated warning are named.
const PLACES_SHOWN: usize = 5;

/// Diagnostics by key, each place once.
pub struct Groups<Key>(IndexMap<Key, Group, FxBuildHasher>);

/// The faults of a file, by their code.
pub type Findings = Groups<Code>;
/// The warnings of a run, by their message.
pub type Repeats = Groups<String>;

#[derive(Default)]
struct Group {
    kept: IndexMap<Option<Span>, Diagnostic, FxBuildHasher>,
    count: usize,
}

impl<Key> Default for Groups<Key> {
    fn default() -> Self {
        Groups(IndexMap::default())
    }
}

impl<Key: Hash + Eq> Groups<Key> {
    /// Says whether the diagnostic is the first of its group.
    fn insert(&mut self, key: Key, diagnostic: Diagnostic) -> bool {
        let group = self.0.entry(key).or_default();
        if group.kept.contains_key(&diagnostic.span()) {
            return false;
        }
        group.count += 1;
        if group.kept.len() < MOST_KEPT {
            group.kept.insert(diagnostic.span(), diagnostic);
        }
        group.count == 1
    }
}

impl Findings {
    /// Records a warning.
    pub fn add(&mut self, code: Code, span: Span, message: String) {
        self.push(Diagnostic::warning(code, message).at(span));
    }

    /// Records a diagnostic. Those with the same code are reported together.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.insert(diagnostic.code(), diagnostic);
    }

    /// One warning for each kind, in the order of their first places.
    pub fn into_warnings(mut self, sources: &Sources) -> Vec<Diagnostic> {
        self.0
            .sort_by_cached_key(|_, group| group.kept.keys().next().copied());
        let summary = |Group { kept, count }| {
            let mut listed = kept.into_values().take(MOST_LISTED);
            let first = listed.next()?;
            let warning = listed.try_fold(first, |warning: Diagnostic, other| {
                Some(warning.note(format!(
                    "{}: {}",
                    sources.locate(other.span()?),
                    other.message()
                )))
            })?;
            Some(with_remainder(warning, count.saturating_sub(MOST_LISTED)))
        };
        self.0.into_values().filter_map(summary).collect()
    }

    /// Each fault by itself. The last of its kind says how many more were not kept.
    pub fn into_each(self) -> impl Iterator<Item = Diagnostic> {
        self.0.into_values().flat_map(|Group { mut kept, count }| {
            let remainder = count - kept.len();
            let last = kept.pop().map(|(_, last)| with_remainder(last, remainder));
            kept.into_values().chain(last)
        })
    }
}

fn with_remainder(warning: Diagnostic, remainder: usize) -> Diagnostic {
    match remainder {
        0 => warning,
        _ => warning.note(format!("and {remainder} more like these")),
    }
}

impl Repeats {
    /// Records a warning, and says whether its message is new, so that it should be shown now.
    pub fn record(&mut self, warning: &Diagnostic) -> bool {
        self.insert(warning.message().to_owned(), warning.clone())
    }

    /// For each warning that came again, how often and where.
    pub fn into_summaries(self) -> impl Iterator<Item = Diagnostic> {
        let repeated = self.0.into_iter().filter(|(_, group)| group.count > 1);
        repeated.map(|(message, Group { kept, count })| {
            let mut places: Vec<Span> = kept.keys().skip(1).flatten().copied().collect();
            places.sort_unstable();
            let summary =
                kept[0].reworded(format!("{}: {message}", counted(count - 1, "more time")));
            places
                .into_iter()
                .take(PLACES_SHOWN)
                .fold(summary, |summary, place| summary.also("also", place))
        })
    }
}
