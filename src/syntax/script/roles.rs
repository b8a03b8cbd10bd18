//! What the lexer alone can tell about text that may be wrong anywhere.

use logos::Logos;

use super::token::Token;
use super::tree::{Binary, Unary};
use crate::syntax::Span;
use crate::syntax::roles::{self, Role, with_comments};

const COMMENT_SIGNS: &[char] = &['#', '!'];

/// The tokens and comments of the expression under `span`, in order.
pub fn roles(text: &str, span: Span) -> Vec<(Role, Span)> {
    let mut lexer = Token::lexer(&text[..span.range().end]);
    lexer.bump(span.range().start);
    let tokens = std::iter::from_fn(|| {
        let role = match lexer.next()? {
            Ok(Token::Unclosed) => {
                lexer.bump(lexer.remainder().len());
                Role::Literal
            }
            Ok(Token::Word) => Role::Word,
            Ok(Token::Quoted | Token::String | Token::File) => Role::Literal,
            _ => Role::Operator,
        };
        Some((role, lexer.span()))
    });
    with_comments(text, span, COMMENT_SIGNS, tokens)
}

/// The comments in a stretch of a script that holds no token.
pub fn comments(text: &str, gap: Span) -> impl Iterator<Item = Span> {
    roles::comments(text, gap, COMMENT_SIGNS)
}

/// If `text` ends inside a matrix, after the sign of a feature, as much of its name as is there.
pub fn unfinished_feature(text: &str) -> Option<&str> {
    let inside = &text[text.rfind('[')? + 1..];
    let is_sign = |letter: char| "+-−0".contains(letter) || ('α'..='ω').contains(&letter);
    let entry = inside.rsplit([' ', '\t', '\n', ',']).next()?;
    let is_matrix = inside.trim_start().starts_with(is_sign) && !inside.contains([']', '|', ';']);
    (is_matrix && entry.starts_with(is_sign)).then(|| entry.trim_start_matches(is_sign))
}

/// Whether a text has anything but blanks and comments.
pub fn has_token(text: &str) -> bool {
    Token::lexer(text).next().is_some()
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
