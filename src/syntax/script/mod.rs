//! The script language: regular expressions, and the statements that end in `;`.
//!
//! A statement is cut into tokens up to its `;` first, so that a syntax error never loses the
//! place where the next one starts. Each parser takes a whole text and the span to read.

mod errors;
mod features;
mod hfst;
mod nodes;
pub mod phonology;
mod roles;
mod rule;
mod search;
#[cfg(test)]
mod tests;
mod textbook;
mod token;
mod tokens;
mod tree;

lalrpop_util::lalrpop_mod!(grammar, "/script.rs");

pub use features::{is_variable, parse_boundary, parse_segment};
pub use roles::{
    comments, continues_expression, end_of_statement, has_token, roles, unfinished_feature,
};
pub use rule::parse_rule;
pub use search::parse_search;
pub use textbook::SUPERSCRIPTS;
pub use token::is_reserved;
pub use tree::*;

use crate::syntax::{Diagnostic, Dialect, SourceId, Span};
use nodes::Nodes;
use token::Token;
use tokens::{Lexeme, Notation};

/// What was read of one statement.
pub struct Parsed<T> {
    /// Its tree, or the first error.
    pub tree: Result<T, Diagnostic>,
    /// The offset after its `;`, or where the text ran out.
    pub end: usize,
    /// What was read as foma reads it, though it is probably a mistake.
    pub warnings: Vec<Diagnostic>,
}

impl<T> Parsed<T> {
    /// The same, with `change` applied to its tree.
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Parsed<U> {
        Parsed {
            tree: self.tree.map(change),
            end: self.end,
            warnings: self.warnings,
        }
    }
}

/// What `assert` claims.
pub enum Claim {
    /// The expression is true.
    True(Expr),
    /// The two are the same language or relation.
    Equal(Expr, Expr),
}

/// The expression that starts `span` and ends at a `;`.
pub fn parse_statement(text: &str, span: Span, dialect: Dialect) -> Parsed<Expr> {
    tokens::scan(text, span, Notation::Statement, dialect, expression)
}

/// The expression that starts `span` and ends at a `;` or with it.
pub fn parse_expression(text: &str, span: Span, dialect: Dialect) -> Parsed<Expr> {
    tokens::scan(text, span, Notation::Fragment, dialect, expression)
}

/// Where the expressions of a text are, each up to its `;`.
pub fn expressions_in(text: &str, source: SourceId) -> Vec<Span> {
    let (mut spans, mut start) = (Vec::new(), None);
    for (token, range) in <Token as logos::Logos>::lexer(text).spanned() {
        if token == Ok(Token::End) {
            spans.extend(
                start
                    .take()
                    .map(|start| Span::new(source, start..range.end)),
            );
        } else {
            start.get_or_insert(range.start);
        }
    }
    spans
}

/// `EXPR ;` or `EXPR == EXPR ;`
pub fn parse_claim(text: &str, span: Span, dialect: Dialect) -> Parsed<Claim> {
    tokens::scan(text, span, Notation::Claim, dialect, |nodes, lexemes| {
        let Some((left, right)) = tokens::split_once(lexemes, Token::Equals) else {
            return expression(nodes, lexemes).map(Claim::True);
        };
        Ok(Claim::Equal(
            expression(nodes, left)?,
            expression(nodes, right)?,
        ))
    })
}

/// Parses `lexemes`, of which the last is whatever ends the expression.
fn expression(nodes: &Nodes, lexemes: &[Lexeme]) -> Result<Expr, Diagnostic> {
    let body = lexemes[..lexemes.len() - 1]
        .iter()
        .map(|lexeme| Ok((lexeme.start, lexeme.token, lexeme.end)));
    let tree = grammar::ExpressionParser::new()
        .parse(nodes, body)
        .map_err(|error| errors::explain(nodes, lexemes, error))?;
    if tree.is_too_deep() {
        return Err(errors::too_deep(tree.span));
    }
    Ok(tree)
}
