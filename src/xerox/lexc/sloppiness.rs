//! Warnings for what foma's lexc reads in silence, though it is rarely what was meant.

use std::ops::Range;

use super::lexicons::{END, Lexicons};
use crate::syntax::lexc::{Entry, Form, Item, Text};
use crate::syntax::{Code, Diagnostic, Findings, SourceId, Sources, Span, closest, counted};

const NOT_A_COMMENT: &str = "a lexc comment starts with `!`, not `#`";

#[derive(Default)]
pub(super) struct Sloppiness {
    /// The words dropped from the latest line that lost any, not yet reported.
    dropped: Option<Span>,
    /// Forms that are on an earlier line than their continuation.
    lone_forms: Vec<Span>,
}

fn same_line(text: &str, between: Range<usize>) -> bool {
    !text.as_bytes()[between].contains(&b'\n')
}

/// Whether the text at `start` is a `#` that begins its line.
fn looks_like_comment(text: &str, start: usize) -> bool {
    text.as_bytes()[start] == b'#'
        && text[..start]
            .bytes()
            .rev()
            .find(|byte| !matches!(byte, b' ' | b'\t'))
            .is_none_or(|byte| byte == b'\n')
}

/// The words under `range`, cut short if there are many.
fn quote(text: &str, range: Range<usize>) -> String {
    let words = text[range]
        .split_ascii_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    match words.char_indices().nth(50) {
        Some((cut, _)) => format!("`{}…`", &words[..cut]),
        None => format!("`{words}`"),
    }
}

/// A warning, with the edit that makes a comment of its words or ends them as an entry.
fn with_fix(code: Code, span: Span, message: String) -> Diagnostic {
    let (warning, range) = (Diagnostic::warning(code, message).at(span), span.range());
    match code {
        Code::LexcComment => warning.fix(Span::new(span.source, range.start..range.start + 1), "!"),
        Code::MissingSemicolon => warning.fix(Span::new(span.source, range.end..range.end), " ;"),
        _ => warning,
    }
}

impl Sloppiness {
    /// Looks at the next item of the file `text`.
    pub(super) fn inspect(
        &mut self,
        item: &Item,
        source: SourceId,
        text: &str,
        findings: &mut Findings,
    ) {
        match item {
            Item::Dropped(range) => {
                let span = Span::new(source, range.clone());
                let earlier = self.dropped_before(range.start, text, findings);
                self.dropped = Some(earlier.map_or(span, |earlier| earlier.to(span)));
            }
            Item::Entry(entry) => self.inspect_entry(entry, source, text, findings),
            Item::Multichar(Text { text: "#", start }) if looks_like_comment(text, *start) => {
                let rest = text[start + 1..]
                    .split(['\n', '!'])
                    .next()
                    .unwrap_or_default();
                if rest
                    .split_whitespace()
                    .any(|word| word.chars().all(char::is_alphabetic))
                {
                    let range = *start..start + 1 + rest.trim_end().len();
                    let message = format!(
                        "{NOT_A_COMMENT}: the words of {} were declared as symbols",
                        quote(text, range.clone())
                    );
                    findings.add(Code::LexcComment, Span::new(source, range), message);
                }
            }
            _ => {}
        }
    }

    /// The words dropped from the line of `start`; any from an earlier line are reported.
    fn dropped_before(
        &mut self,
        start: usize,
        text: &str,
        findings: &mut Findings,
    ) -> Option<Span> {
        if !same_line(text, self.dropped?.range().end..start) {
            self.end_file(text, findings);
        }
        self.dropped.take()
    }

    /// Reports the words last dropped, as all that their line had left.
    pub(super) fn end_file(&mut self, text: &str, findings: &mut Findings) {
        let Some(span) = self.dropped.take() else {
            return;
        };
        let words = quote(text, span.range());
        if looks_like_comment(text, span.range().start) && span.range().len() > 1 {
            let message = format!("{NOT_A_COMMENT}: {words} was dropped");
            findings.push(with_fix(Code::LexcComment, span, message));
        } else if &text[span.range()] == "END" {
            findings.add(
                Code::TextAfterEnd,
                span,
                "`END` was dropped, and the text after it was read".to_owned(),
            );
        } else {
            let message = format!("{words} has no `;` after it, so it was dropped");
            findings.push(with_fix(Code::MissingSemicolon, span, message));
        }
    }

    fn inspect_entry(
        &mut self,
        entry: &Entry,
        source: SourceId,
        text: &str,
        findings: &mut Findings,
    ) {
        let Some(form) = entry.form else { return };
        let (range, next) = (form.range(), entry.continuation);
        let span = Span::new(source, range.clone());
        let is_split = !same_line(text, range.end..next.start);
        let Some(dropped) = self.dropped_before(range.start, text, findings) else {
            let is_word = || matches!(form, Form::Strings(form) if form.text.get(1..).is_some_and(|rest| rest.starts_with(char::is_alphabetic)));
            if looks_like_comment(text, range.start) && is_word() {
                let message = format!(
                    "{NOT_A_COMMENT}: {} was read as an entry; write `%#` if it is one",
                    quote(text, range)
                );
                findings.add(Code::LexcComment, span, message);
            } else if is_split {
                self.lone_forms.push(span);
            }
            return;
        };
        let (lost, kept) = (
            quote(text, dropped.range()),
            quote(text, range.start..next.range().end),
        );
        let outcome = if is_split {
            format!(
                "{lost} was dropped, and {} was joined to the next entry to give {kept}",
                quote(text, range)
            )
        } else {
            format!("{lost} was dropped, and {kept} was read as an entry")
        };
        let (kind, cause) = match (looks_like_comment(text, dropped.range().start), is_split) {
            (true, _) => (Code::LexcComment, NOT_A_COMMENT),
            (false, true) => (Code::MissingSemicolon, "this entry has no `;`"),
            (false, false)
                if text[dropped.range()].ends_with(':') || text[span.range()].starts_with(':') =>
            {
                (Code::SplitEntry, "a space beside the colon splits an entry")
            }
            (false, false) => (
                Code::ExtraWord,
                "an entry has one form and one continuation (a space is written `% `)",
            ),
        };
        findings.push(with_fix(
            kind,
            dropped.to(span),
            format!("{cause}: {outcome}"),
        ));
    }

    /// Reports what can be told only once every lexicon is known.
    pub(super) fn finish(self, lexicons: &Lexicons, sources: &Sources, findings: &mut Findings) {
        for span in self.lone_forms {
            let name = sources.slice(span);
            if name == END || lexicons.is_defined(name) {
                let message = format!(
                    "`{name}` has no `;` after it, so it was joined to the next entry as its form"
                );
                findings.add(Code::MissingSemicolon, span, message);
            }
        }
        let root = lexicons.root();
        let unused = lexicons
            .iter()
            .filter(|&(name, lexicon)| lexicon.uses == 0 && Some(name) != root)
            .map(|(name, _)| name);
        let unused: Vec<&str> = unused.collect();
        for (name, lexicon) in lexicons.iter() {
            match (lexicon.defined, lexicon.first_use) {
                (None, Some(span)) if name != END => {
                    let fate = if lexicons.undefined_ends_words() {
                        "read as `#`"
                    } else {
                        "dropped"
                    };
                    let nearest = closest(name, &unused);
                    let meant = nearest
                        .map(|meant| format!("; did you mean `{meant}`?"))
                        .unwrap_or_default();
                    let uses = counted(lexicon.uses, "use");
                    let message = format!(
                        "there is no `LEXICON {name}`, so this continuation was {fate} ({uses}){meant}"
                    );
                    let warning = Diagnostic::warning(Code::UndefinedLexicon, message).at(span);
                    findings.push(
                        nearest
                            .into_iter()
                            .fold(warning, |warning, meant| warning.fix(span, *meant)),
                    );
                }
                (Some(span), _) if Some(name) == root && name != "Root" => {
                    findings.add(
                        Code::NoRoot,
                        span,
                        format!("there is no `LEXICON Root`, so words start in `{name}`"),
                    );
                }
                _ => {}
            }
        }
    }
}
