//! What the lexer alone can tell about text that may be wrong anywhere.

use logos::Logos;

use super::token::Token;
use super::tree::{Binary, Unary};
use crate::syntax::Span;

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

/// The tokens and comments of the expression under `span`, in order.
pub fn roles(text: &str, span: Span) -> Vec<(Role, Span)> {
    let mut lexer = Token::lexer(&text[..span.range().end]);
    lexer.bump(span.range().start);
    let mut roles = Vec::new();
    let mut gap_start = span.range().start;
    loop {
        let token = lexer.next();
        let gap = Span::new(
            span.source,
            gap_start..token.map_or(span.range().end, |_| lexer.span().start),
        );
        roles.extend(comments(text, gap).map(|comment| (Role::Comment, comment)));
        let role = match token {
            None => return roles,
            Some(Ok(Token::Unclosed)) => {
                lexer.bump(lexer.remainder().len());
                Role::Literal
            }
            Some(Ok(Token::Word)) => Role::Word,
            Some(Ok(Token::Quoted | Token::String | Token::File)) => Role::Literal,
            Some(_) => Role::Operator,
        };
        roles.push((role, Span::new(span.source, lexer.span())));
        gap_start = lexer.span().end;
    }
}

/// The comments in a stretch that holds no token.
pub fn comments(text: &str, gap: Span) -> impl Iterator<Item = Span> {
    let mut unread = gap.range();
    std::iter::from_fn(move || {
        let start = unread.start + text[unread.clone()].find(['#', '!'])?;
        unread.start = text[start..unread.end]
            .find('\n')
            .map_or(unread.end, |at| start + at);
        Some(Span::new(gap.source, start..unread.start))
    })
}

/// The offset of the `;` that ends the expression at the start of `text`.
pub fn end_of_statement(text: &str) -> Option<usize> {
    let mut tokens = Token::lexer(text).spanned();
    let (token, range) =
        tokens.find(|(token, _)| matches!(token, Ok(Token::End | Token::Unclosed)))?;
    (token == Ok(Token::End)).then_some(range.start)
}

/// Whether `text` starts with an operator that needs an operand before it, and that no argument
/// of a command is likely to start with, as a tag does with `+`.
pub fn continues_expression(text: &str) -> bool {
    matches!(
        Token::lexer(text).next(),
        Some(Ok(Token::Boolean(Binary::Union | Binary::Intersect)
            | Token::Colon
            | Token::Postfix(Unary::Star)
            | Token::Arrow(_)
            | Token::Composing(_)))
    )
}
