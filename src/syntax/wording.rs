//! Pieces of messages: counted nouns, and the name that a misspelling was meant to be.

use std::borrow::Cow;
use std::fmt::Display;

use super::{Code, Diagnostic, Word};

/// The candidate nearest to `name`, if one is near enough to be what was meant.
pub fn closest<S: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = S>) -> Option<S> {
    let length = name.chars().count();
    let allowed = (length / 3).clamp(usize::from(length > 2), 2);
    let name = name.to_lowercase();
    let letters = letter_set(&name);
    candidates
        .into_iter()
        .filter(|candidate| candidate.as_ref().chars().count().abs_diff(length) <= allowed)
        // One edit takes at most one letter away and brings one.
        .filter(|candidate| {
            (letter_set(candidate.as_ref()) ^ letters).count_ones() as usize <= 2 * allowed
        })
        .map(|candidate| {
            (
                strsim::osa_distance(&name, &candidate.as_ref().to_lowercase()),
                candidate,
            )
        })
        .filter(|(distance, _)| *distance <= allowed)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}

/// The letters of a word in lower case, as bits. Letters that share a bit only let more through.
fn letter_set(word: &str) -> u64 {
    let letters = word.chars().flat_map(char::to_lowercase);
    letters.fold(0, |set, letter| set | 1 << (letter as u32 % u64::BITS))
}

/// `1 state`, `2 states`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A text with its control characters spelled out, since a terminal would obey them. Tabs and line
/// ends stay.
pub fn visible_controls(text: &str) -> Cow<'_, str> {
    let is_obeyed = |letter: char| letter.is_control() && !matches!(letter, '\t' | '\n');
    if !text.contains(is_obeyed) {
        return text.into();
    }
    let mut shown = String::new();
    for letter in text.chars() {
        match is_obeyed(letter) {
            true => shown.extend(letter.escape_unicode()),
            false => shown.push(letter),
        }
    }
    shown.into()
}

/// The error for a file that cannot be opened, or whose contents are wrong.
pub fn cannot_read(file: impl Display, reason: impl Display) -> Diagnostic {
    Diagnostic::error(Code::Read, format!("cannot read `{file}`: {reason}"))
}

/// The error for a file that includes itself.
pub fn already_being_read(file: &Word) -> Diagnostic {
    let message = format!(
        "`{}` is already being read, so this would never end",
        file.text
    );
    Diagnostic::error(Code::Nesting, message).at(file.span)
}
