//! Turns a word into its lines of output.

use std::fmt::Display;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use smallvec::SmallVec;

use super::stream::Respond;
use super::{Options, notice};
use crate::automaton::limits::{Budget, Halt};
use crate::lookup::{Cascade, Results, Workspace};
use crate::syntax::{Dialect, Difference};

/// Words whose results were cut are named until there have been this many.
const MAX_NOTICES: usize = 10;

/// A notice quotes this many letters of a word.
const QUOTED_LETTERS: usize = 60;

pub(super) struct Responder {
    cascade: Cascade,
    pub options: Options,
    /// The result of a word that has none.
    unknown: &'static str,
    /// What follows the results of each word.
    ending: String,
    notices: AtomicUsize,
}

impl Responder {
    pub fn new(cascade: Cascade, options: Options, dialect: Dialect) -> Responder {
        let usual = if options.cg { "" } else { "\n" };
        let (unknown, ending) = if options.serve && dialect.has(Difference::ServerReplies) {
            ("?+", "")
        } else {
            ("+?", options.word_separator.as_deref().unwrap_or(usual))
        };
        Responder {
            ending: ending.to_owned(),
            cascade,
            options,
            unknown,
            notices: AtomicUsize::new(0),
        }
    }

    fn write(&self, word: &str, results: &Results, out: &mut impl Write) -> io::Result<()> {
        let options = &self.options;
        let most = options.max_results.map_or(usize::MAX, NonZeroUsize::get);
        let mut shown = results.weighted().take(most);
        if options.cg {
            let mut write = |parts: &[&[u8]]| parts.iter().try_for_each(|part| out.write_all(part));
            let is_marked = options.mark_capitals && word.starts_with(char::is_uppercase);
            write(&[b"\"<", word.as_bytes(), b">\"\n"])?;
            for (weight, result) in shown {
                write(&[b"\t", result])?;
                if options.weights {
                    write(&[format!(" <W:{weight}>").as_bytes()])?;
                }
                write(&[if is_marked { b" <*>\n" } else { b"\n" }])?;
            }
        } else {
            let separator = options.separator.as_deref().unwrap_or("\t");
            let mut start = SmallVec::<[u8; 64]>::new();
            if !options.no_echo {
                start.extend_from_slice(word.as_bytes());
                start.extend_from_slice(separator.as_bytes());
            }
            let mut line = |result: &[u8], weight: &dyn Display| {
                out.write_all(&start)?;
                out.write_all(result)?;
                if options.weights {
                    write!(out, "{separator}{weight}")?;
                }
                out.write_all(b"\n")
            };
            shown.try_for_each(|(weight, result)| line(result, &weight))?;
            if results.is_empty() {
                line(self.unknown.as_bytes(), &"inf")?;
            }
        }
        out.write_all(self.ending.as_bytes())
    }
}

impl Respond for Responder {
    type Workspace = Workspace;

    fn respond(
        &self,
        word: &str,
        workspace: &mut Workspace,
        out: &mut impl Write,
    ) -> io::Result<()> {
        if let Some(limit) = self.options.time_limit {
            Budget::current().set_deadline(Instant::now().checked_add(limit));
        }
        let results = self.cascade.search(word, workspace);
        let is_enough = |wanted: NonZeroUsize| results.bytes().nth(wanted.get() - 1).is_some();
        if let Some(cut) = results
            .cut()
            .filter(|_| !self.options.max_results.is_some_and(is_enough))
        {
            match self.notices.fetch_add(1, Ordering::Relaxed) {
                0..MAX_NOTICES => notice(cut.notice(word)),
                MAX_NOTICES => notice("the results of further words are cut too"),
                _ => {}
            }
        }
        self.write(word, results, out)
    }

    fn give_up(&self, word: &str, halt: Halt, out: &mut impl Write) -> io::Result<()> {
        notice(format!(
            "`{word:.QUOTED_LETTERS$}` was given up, and is answered as unknown: it {halt}"
        ));
        self.write(word, &Results::default(), out)
    }
}
