//! Rules that spell `é` as one character while their lexicon has two, or the other way round.

use indexmap::IndexMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::automaton::Network;
use crate::eval::{Result, Session};
use crate::syntax::{Code, Diagnostic, Span};

/// The accented letters and the combining marks that expressions have.
#[derive(Default)]
pub(in crate::eval) struct Accents(IndexMap<char, Use>);

struct Use {
    first: Span,
    /// Whether a rule looks for it.
    is_read: bool,
}

impl Accents {
    /// Notes the letters of a string, or a symbol of one letter.
    pub(in crate::eval) fn meet(&mut self, text: &str, span: Span, is_read: bool) {
        let is_accent = |&letter: &char| {
            !letter.is_ascii() && (is_combining_mark(letter) || mark_of(letter).is_some())
        };
        for letter in text.chars().filter(is_accent) {
            self.0
                .entry(letter)
                .or_insert(Use {
                    first: span,
                    is_read,
                })
                .is_read |= is_read;
        }
    }

    fn is_read(&self, letter: char) -> bool {
        self.0.get(&letter).is_some_and(|used| used.is_read)
    }
}

/// The last combining mark of a letter that decomposes.
fn mark_of(letter: char) -> Option<char> {
    std::iter::once(letter)
        .nfd()
        .skip(1)
        .last()
        .filter(|&mark| is_combining_mark(mark))
}

impl Session {
    /// Warns if `lexicon` has a letter only in another form than expressions do. A grammar whose
    /// rules look for the lexicon's form too is taken to convert it.
    pub(super) fn check_normal_forms(&mut self, lexicon: &Network) -> Result<()> {
        let accents = &self.lints.accents;
        if accents.0.is_empty() {
            return Ok(());
        }
        let names = lexicon
            .sigma()
            .iter()
            .map(|&symbol| self.symbols.name(symbol));
        let letters: Vec<char> = names.filter_map(|name| name.parse().ok()).collect();
        let clash = |(&letter, used): (&char, &Use)| {
            let other = match mark_of(letter) {
                _ if letters.contains(&letter) => None,
                Some(mark) => std::iter::once(letter)
                    .nfd()
                    .all(|part| letters.contains(&part))
                    .then_some(mark),
                None => letters
                    .iter()
                    .copied()
                    .find(|&whole| used.is_read && mark_of(whole) == Some(letter)),
            };
            other
                .filter(|&other| !accents.is_read(other))
                .map(|other| (letter, other, used.first))
        };
        let Some((letter, other, span)) = accents.0.iter().find_map(clash) else {
            return Ok(());
        };
        self.lints.accents.0.shift_remove(&letter);
        let message = match is_combining_mark(letter) {
            true => format!(
                "this accent is a character of its own (NFD), but the lexicon has `{other}` as one (NFC)"
            ),
            false => format!(
                "`{letter}` is one character here (NFC), but a letter and an accent in the lexicon (NFD)"
            ),
        };
        let advice = "they never match; save the rules and the lexicon in one Unicode normal form";
        self.warn(
            Diagnostic::warning(Code::NormalForm, message)
                .at(span)
                .note(advice),
        )
    }
}
