//! What each piece of a text is, for colour. Comments are what stands between tokens.

use std::ops::Range;

use super::Span;

/// What a piece of text is, for colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The keywords of a command, or a heading.
    Keyword,
    /// A bare word, which is a name if something defines it.
    Word,
    /// A quoted symbol, a string or a file.
    Literal,
    /// An operator, a bracket or a separator.
    Operator,
    /// A comment.
    Comment,
}

/// The `tokens` of the text under `span`, and the comments between them, which start with `signs`.
pub(super) fn with_comments(
    text: &str,
    span: Span,
    signs: &'static [char],
    tokens: impl Iterator<Item = (Role, Range<usize>)>,
) -> Vec<(Role, Span)> {
    let between = |gap| {
        comments(text, Span::new(span.source, gap), signs).map(|comment| (Role::Comment, comment))
    };
    let mut roles = Vec::new();
    let mut position = span.range().start;
    for (role, range) in tokens {
        roles.extend(between(position..range.start));
        position = range.end;
        roles.push((role, Span::new(span.source, range)));
    }
    roles.extend(between(position..span.range().end));
    roles
}

/// The comments in a stretch that holds no token.
pub(super) fn comments(
    text: &str,
    gap: Span,
    signs: &'static [char],
) -> impl Iterator<Item = Span> {
    let mut unread = gap.range();
    std::iter::from_fn(move || {
        let start = unread.start + text[unread.clone()].find(signs)?;
        unread.start = text[start..unread.end]
            .find('\n')
            .map_or(unread.end, |at| start + at);
        Some(Span::new(gap.source, start..unread.start))
    })
}
