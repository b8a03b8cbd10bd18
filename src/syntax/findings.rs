//! Warnings about a file, grouped so that a thousand faults of one kind make one message.

use indexmap::IndexMap;

use super::{Code, Diagnostic, Sources, Span};

/// How many faults of one kind are listed.
const MOST_LISTED: usize = 10;

#[derive(Default)]
struct Kind {
    listed: Vec<(Span, String)>,
    count: usize,
}

/// The faults found so far, by kind.
#[derive(Default)]
pub struct Findings(IndexMap<Code, Kind>);

impl Findings {
    /// Records a fault. Those with the same code are reported together.
    pub fn add(&mut self, code: Code, span: Span, message: String) {
        let kind = self.0.entry(code).or_default();
        kind.count += 1;
        if kind.listed.len() < MOST_LISTED {
            kind.listed.push((span, message));
        }
    }

    /// One warning for each kind, in the order of their first places.
    pub fn into_warnings(mut self, sources: &Sources) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        self.0
            .sort_by_cached_key(|_, kind| kind.listed.first().map(|(span, _)| *span));
        for (code, Kind { listed, count }) in self.0 {
            let unlisted = count - listed.len();
            let mut listed = listed.into_iter();
            let Some((span, message)) = listed.next() else {
                continue;
            };
            let mut warning = Diagnostic::warning(code, message).at(span);
            for (span, message) in listed {
                warning = warning.note(format!("{}: {message}", sources.locate(span)));
            }
            if unlisted > 0 {
                warning = warning.note(format!("and {unlisted} more like these"));
            }
            warnings.push(warning);
        }
        warnings
    }
}
