//! Feature matrices, and the statements that declare segments and boundaries.

use logos::Logos;

use super::Parsed;
use super::nodes::{decode_code_points, unescape};
use super::phonology::{Feature, FeatureValue, Matrix, Segment};
use crate::syntax::{Code, Diagnostic, Span, Word};

const MINUSES: [char; 3] = ['-', '−', '–'];

/// Whether a character is a small Greek letter, which before a feature is a variable.
pub fn is_variable(character: char) -> bool {
    matches!(character, 'α'..='ω' | 'ϕ' | 'ϑ' | 'ϵ')
}

/// The entries of a matrix. A variable may stand apart from its feature.
fn entries(inner: &str) -> impl Iterator<Item = &str> {
    let mut rest = inner;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(is_separator);
        let unsigned = rest.strip_prefix(MINUSES).unwrap_or(rest);
        let name = unsigned
            .strip_prefix(is_variable)
            .map_or(rest, str::trim_start);
        let after = name.trim_start_matches(|character| !is_separator(character));
        let entry = &rest[..rest.len() - after.len()];
        rest = after;
        (!entry.is_empty()).then_some(entry)
    })
}

fn is_separator(character: char) -> bool {
    character.is_whitespace() || character == ','
}

/// The sign that starts `entry`, and the name after it.
fn split_sign(entry: &str) -> Option<(FeatureValue, &str)> {
    let unsigned = entry.strip_prefix(MINUSES);
    let rest = unsigned.unwrap_or(entry);
    let (value, name) = match rest.chars().next()? {
        letter if is_variable(letter) => (
            FeatureValue::Variable {
                letter,
                negated: unsigned.is_some(),
            },
            rest[letter.len_utf8()..].trim_start(),
        ),
        _ if unsigned.is_some() => (FeatureValue::Minus, rest),
        '+' => (FeatureValue::Plus, &rest[1..]),
        '0' => (FeatureValue::Unspecified, &rest[1..]),
        _ if rest.contains('=') => (FeatureValue::Plus, rest),
        _ => return None,
    };
    // A contour such as `+-` can be a named value.
    let (feature, named_value) = name.split_once('=').unwrap_or((name, "+"));
    let is_name = feature.starts_with(char::is_alphanumeric)
        && feature.chars().all(is_in_name)
        && !named_value.is_empty()
        && !named_value.contains('=');
    is_name.then_some((value, name))
}

fn is_in_name(character: char) -> bool {
    !character.is_ascii_punctuation() || "_-.'".contains(character)
}

/// If the text after a `[` makes it a matrix, its length with the `]`. In an ordinary expression a
/// matrix starts with `+` or `-`, which foma rejects.
pub(super) fn matrix_length(after: &str, in_rule: bool) -> Option<usize> {
    let is_signed = after.trim_start().starts_with(['+', '-']);
    if !is_signed && !in_rule {
        return None;
    }
    let length =
        after.find(|character: char| !(is_in_name(character) || "+,=".contains(character)))?;
    let mut entries = entries(&after[..length]).peekable();
    let is_matrix =
        is_signed || (entries.peek().is_some() && entries.all(|entry| split_sign(entry).is_some()));
    (is_matrix && after[length..].starts_with(']')).then_some(length + 1)
}

/// The matrix or bundle under `span`, which includes its brackets.
pub(super) fn matrix(text: &str, span: Span) -> Result<Matrix, Diagnostic> {
    let inner = &text[span.range().start + 1..span.range().end - 1];
    let features = entries(inner).map(|entry| {
        let start = entry.as_ptr().addr() - text.as_ptr().addr();
        let span = Span::new(span.source, start..start + entry.len());
        let (value, name) = split_sign(entry).ok_or_else(|| {
            Diagnostic::error(
                Code::Syntax,
                format!("expected a sign and a feature, found `{entry}`"),
            )
            .at(span)
            .note(match entry.starts_with(char::is_alphabetic) {
                    true => "each feature has a sign, and a blank in its name is written `_`, as in `[+delayed_release]`",
                    false => "a matrix is written `[+syl -high]`, with no space after a sign",
                })
        })?;
        Ok(Feature {
            value,
            name: Word {
                text: name.to_owned(),
                span,
            },
        })
    });
    Ok(Matrix {
        features: features.collect::<Result<_, Diagnostic>>()?,
        span,
    })
}

/// The tokens of `segment`, `boundary` and `search`, which hold no regular expressions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(skip r"\s+")]
#[logos(skip(r"[#!][^\n]*", allow_greedy = true))]
pub(super) enum Piece {
    #[regex(r#"([^\s#!"%;,()\[\]{}\\⊔]|%[^\n])+"#)]
    Word,
    #[regex(r#""[^"\n]+""#)]
    Quoted,
    #[token(".#.")]
    Edge,
    #[regex(r"\[[^\[\];]*\]")]
    Matrix,
    #[regex(r"\{[^{};]*\}")]
    Bundle,
    #[regex(r#"["%,()\[\]{}\\⊔]"#)]
    Mark,
    #[token(";")]
    End,
}

/// A cursor over the pieces of one statement, the last of which is its `;`.
#[derive(Clone)]
pub(super) struct Pieces<'a> {
    text: &'a str,
    /// In reverse, so that the next is last.
    unread: Vec<(Piece, Span)>,
}

impl<'a> Pieces<'a> {
    /// Reads up to the `;`, and gives the pieces to `parse`.
    pub(super) fn scan<T>(
        text: &'a str,
        span: Span,
        parse: impl FnOnce(&mut Pieces<'a>) -> Result<T, Diagnostic>,
    ) -> Parsed<T> {
        let mut lexer = Piece::lexer(&text[..span.range().end]);
        lexer.bump(span.range().start);
        let mut unread = Vec::new();
        while let Some(piece) = lexer.next() {
            unread.push((
                piece.unwrap_or(Piece::Mark),
                Span::new(span.source, lexer.span()),
            ));
            if piece == Ok(Piece::End) {
                unread.reverse();
                return Parsed {
                    tree: parse(&mut Pieces { text, unread }),
                    end: lexer.span().end,
                    warnings: Vec::new(),
                };
            }
        }
        let error =
            Diagnostic::error(Code::Syntax, "this statement has no `;` to end it").unfinished();
        Parsed {
            tree: Err(error),
            end: span.range().end,
            warnings: Vec::new(),
        }
    }

    /// The next piece as it is written, and its place.
    pub(super) fn peek(&self) -> (Piece, &'a str, Span) {
        let (piece, span) = self.unread[self.unread.len() - 1];
        (piece, &self.text[span.range()], span)
    }

    fn take(&mut self, wanted: Piece) -> Option<(&'a str, Span)> {
        let (piece, text, span) = self.peek();
        (piece == wanted).then(|| {
            self.unread.pop();
            (text, span)
        })
    }

    /// Takes the next piece if it is spelt so. The `;` is never taken.
    pub(super) fn accept(&mut self, spelling: &str) -> bool {
        let (piece, text, _) = self.peek();
        text == spelling && self.take(piece).is_some()
    }

    pub(super) fn expected(&self, what: &str) -> Diagnostic {
        let (_, text, span) = self.peek();
        Diagnostic::error(Code::Syntax, format!("expected {what}, found `{text}`")).at(span)
    }

    pub(super) fn word(&mut self) -> Option<Word> {
        if let Some((text, span)) = self.take(Piece::Quoted) {
            return Some(Word {
                text: decode_code_points(&text[1..text.len() - 1]),
                span,
            });
        }
        self.take(Piece::Word).map(|(text, span)| Word {
            text: unescape(text),
            span,
        })
    }

    /// One or more words, which commas may separate.
    pub(super) fn words(&mut self, what: &str) -> Result<Vec<Word>, Diagnostic> {
        let mut words = vec![self.word().ok_or_else(|| self.expected(what))?];
        loop {
            self.accept(",");
            match self.word() {
                Some(word) => words.push(word),
                None => return Ok(words),
            }
        }
    }

    /// A [`Piece::Matrix`] or a [`Piece::Bundle`].
    pub(super) fn matrix(&mut self, kind: Piece) -> Result<Matrix, Diagnostic> {
        let (_, span) = self
            .take(kind)
            .ok_or_else(|| self.expected("a matrix such as `[+syl -high]`"))?;
        matrix(self.text, span)
    }

    fn finish(&self) -> Result<(), Diagnostic> {
        if self.peek().0 == Piece::End {
            Ok(())
        } else {
            Err(self.expected("`;`"))
        }
    }
}

/// What follows `segment`.
pub fn parse_segment(text: &str, span: Span) -> Parsed<Segment> {
    Pieces::scan(text, span, |pieces| {
        let mut names = pieces.words("the name of a segment")?;
        let has_base =
            matches!(names.as_slice(), [_, .., equals, _] if &text[equals.span.range()] == "=");
        let base = has_base
            .then(|| names.drain(names.len() - 2..).next_back())
            .flatten();
        let segment = Segment {
            names,
            base,
            bundle: pieces.matrix(Piece::Matrix)?,
        };
        pieces.finish().map(|()| segment)
    })
}

/// What follows `boundary`, or another statement that lists names.
pub fn parse_boundary(text: &str, span: Span) -> Parsed<Vec<Word>> {
    Pieces::scan(text, span, |pieces| {
        let names = pieces.words("a symbol")?;
        pieces.finish().map(|()| names)
    })
}
