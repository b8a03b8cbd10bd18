//! What lexc and twolc share: text in which `%` escapes the next character.

use std::ops::Range;

use crate::syntax::{Code, Diagnostic, SourceId, Span};

/// A stretch of the file, with its escapes as written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Text<'a> {
    /// The characters.
    pub text: &'a str,
    /// The byte offset of the first.
    pub start: usize,
}

impl Text<'_> {
    /// The bytes of the file that this covers.
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

/// Text that is not lexc, or not twolc.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct ReadError {
    /// What is wrong.
    pub message: String,
    /// Where.
    pub range: Range<usize>,
}

impl ReadError {
    /// An error at some bytes of the file.
    pub fn new(message: impl Into<String>, range: Range<usize>) -> ReadError {
        ReadError {
            message: message.into(),
            range,
        }
    }

    /// The error, for the file that was being read.
    pub fn in_source(self, source: SourceId) -> Diagnostic {
        Diagnostic::error(Code::Syntax, self.message).at(Span::new(source, self.range))
    }
}

/// The first character of `text` with its escape removed, and the text after it.
#[inline]
pub fn first_character(text: &str) -> Option<(char, &str)> {
    let mut characters = text.chars();
    let first = characters.next()?;
    let character = if first == '%' {
        characters.next().unwrap_or(first)
    } else {
        first
    };
    Some((character, characters.as_str()))
}

/// `text` without its escapes.
pub fn unescape(mut text: &str) -> String {
    std::iter::from_fn(|| {
        first_character(text)
            .inspect(|&(_, rest)| text = rest)
            .map(|(character, _)| character)
    })
    .collect()
}

/// The two sides of `upper:lower`, split at the first colon that is not escaped.
pub fn sides(text: &str) -> (&str, Option<&str>) {
    let mut escaped = false;
    let colon = text.bytes().position(|byte| {
        !std::mem::replace(&mut escaped, false) && {
            escaped = byte == b'%';
            byte == b':'
        }
    });
    colon.map_or((text, None), |at| (&text[..at], Some(&text[at + 1..])))
}

/// The name of a character that looks like a space or like nothing, but does not separate words.
/// The joiners are not among them, since some scripts are spelled with them.
pub fn invisible_name(character: char) -> Option<&'static str> {
    Some(match character {
        '\u{A0}' => "no-break space",
        '\u{202F}' => "narrow no-break space",
        '\u{200B}' => "zero-width space",
        '\u{2060}' => "word joiner",
        '\u{FEFF}' => "zero-width no-break space",
        '\u{2000}'..='\u{200A}' | '\u{205F}' | '\u{3000}' => "typographic space",
        _ => return None,
    })
}
