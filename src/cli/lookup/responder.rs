//! Turns a word into its lines of output.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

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

    /// Answers a word. If a limit stops it, nothing has been written.
    pub fn respond(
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

    /// Answers a word that a limit stopped as an unknown one, so that the output keeps in step.
    pub fn give_up(&self, word: &str, halt: Halt, out: &mut impl Write) -> io::Result<()> {
        notice(format!(
            "`{word:.QUOTED_LETTERS$}` was given up, and is answered as unknown: it {halt}"
        ));
        self.write(word, &Results::default(), out)
    }

    fn write(&self, word: &str, results: &Results, out: &mut impl Write) -> io::Result<()> {
        let options = &self.options;
        let mut write = |parts: &[&[u8]]| parts.iter().try_for_each(|part| out.write_all(part));
        let shown = results
            .bytes()
            .take(options.max_results.map_or(usize::MAX, NonZeroUsize::get));
        if options.cg {
            let is_marked = options.mark_capitals && word.starts_with(char::is_uppercase);
            write(&[b"\"<", word.as_bytes(), b">\"\n"])?;
            for (number, result) in shown.enumerate() {
                write(&[b"\t", result])?;
                if options.weights {
                    write(&[format!(" <W:{}>", results.weight(number)).as_bytes()])?;
                }
                write(&[if is_marked { b" <*>\n" } else { b"\n" }])?;
            }
        } else {
            let separator = options.separator.as_deref().unwrap_or("\t");
            let unknown = results.is_empty().then_some(self.unknown.as_bytes());
            for (number, result) in shown.chain(unknown).enumerate() {
                if !options.no_echo {
                    write(&[word.as_bytes(), separator.as_bytes()])?;
                }
                if options.weights {
                    let weight =
                        unknown.map_or(results.weight(number).to_string(), |_| "inf".into());
                    write(&[result, separator.as_bytes(), weight.as_bytes(), b"\n"])?;
                } else {
                    write(&[result, b"\n"])?;
                }
            }
        }
        write(&[self.ending.as_bytes()])
    }
}
