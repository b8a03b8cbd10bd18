//! The syntax of twolc, the notation of two-level grammars.
//!
//! Expressions are kept in postfix order, so that nothing recurses however deeply they nest.

mod lexer;
mod recovery;

use std::ops::Range;

use lalrpop_util::{ParseError, lalrpop_mod};
use logos::Logos;

use super::lexc::{ReadError, Text, sides};
use super::roles::{Role, with_comments};
use super::{SourceId, Span};
use lexer::Token;
pub use recovery::parse;

lalrpop_mod!(parser, "/twolc.rs");

/// A whole file.
#[derive(Debug, Default)]
pub struct Grammar<'a> {
    /// The declared pairs.
    pub alphabet: Vec<Pair<'a>>,
    /// Symbols that are realized as zero and that a rule ignores unless it names them.
    pub diacritics: Vec<Text<'a>>,
    /// Each set's name and members.
    pub sets: Vec<(Text<'a>, Vec<Text<'a>>)>,
    /// Each definition's name and expression.
    pub definitions: Vec<(Text<'a>, Expression<Pair<'a>>)>,
    /// The rules, in order.
    pub rules: Vec<Rule<'a>>,
}

/// `upper:lower`, or a name that stands alone. `None` is any symbol.
#[derive(Clone, Debug)]
pub struct Pair<'a> {
    /// The lexical side.
    pub upper: Option<Text<'a>>,
    /// The surface side.
    pub lower: Option<Text<'a>>,
    /// Whether it was written without a colon.
    pub is_bare: bool,
    /// Where it was written.
    pub range: Range<usize>,
}

impl<'a> Pair<'a> {
    fn bare(name: Text<'a>) -> Pair<'a> {
        let side = (name.text != "?").then_some(name);
        Pair {
            upper: side,
            lower: side,
            is_bare: true,
            range: name.range(),
        }
    }

    fn with_colon(pair: Text<'a>) -> Pair<'a> {
        let (upper, lower) = sides(pair.text);
        let side = |text, start| (!matches!(text, "" | "?")).then_some(Text { text, start });
        let lower = side(lower.unwrap_or_default(), pair.start + upper.len() + 1);
        Pair {
            upper: side(upper, pair.start),
            lower,
            is_bare: false,
            range: pair.range(),
        }
    }
}

/// The terms of an expression, in postfix order.
pub type Expression<Leaf> = Vec<Term<Leaf>>;

/// An operand, or an operator on the values before it.
#[derive(Clone, Copy, Debug)]
pub enum Term<Leaf> {
    /// A set of pairs, or a defined name.
    Leaf(Leaf),
    /// The empty string.
    Nothing,
    /// An operator with one operand.
    Unary(Unary),
    /// An operator with two.
    Binary(Binary),
}

/// `~ \ $ $.` and the forms of repetition.
#[derive(Clone, Copy, Debug)]
pub enum Unary {
    /// `~A`
    Complement,
    /// `\A`
    OtherPair,
    /// `$A`
    Contains,
    /// `$.A`
    ContainsOne,
    /// `A*`, `A+`, `(A)` or `A^n,m`: the least and the most copies.
    Repeat(usize, Option<usize>),
}

/// `| & - /` and concatenation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    /// `A | B`
    Union,
    /// `A & B`
    Intersect,
    /// `A - B`
    Minus,
    /// `A B`
    Concat,
    /// `A/B`
    Ignore,
}

/// The operator of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrow {
    /// `=>`
    Restrict,
    /// `<=`
    Coerce,
    /// `<=>`
    Both,
    /// `/<=`
    Prohibit,
}

/// `left _ right ;`
pub type Context<Leaf> = [Expression<Leaf>; 2];

/// A rule as written, with its variables.
#[derive(Debug)]
pub struct Rule<'a> {
    /// The name, without its quotes.
    pub title: Text<'a>,
    /// What the rule is about.
    pub centre: Expression<Pair<'a>>,
    /// Where the centre was written.
    pub centre_range: Range<usize>,
    /// Whether the centre is `<[ expression ]>` rather than a list of pairs.
    pub has_string_centre: bool,
    /// The operator.
    pub arrow: Arrow,
    /// Where it holds.
    pub contexts: Vec<Context<Pair<'a>>>,
    /// Where it does not hold after all.
    pub exceptions: Vec<Context<Pair<'a>>>,
    /// The parts of the `where` clause that `and` separates.
    pub blocks: Vec<Block<'a>>,
}

/// Variables that take their values together.
#[derive(Debug)]
pub struct Block<'a> {
    /// Each variable with its symbols or sets.
    pub variables: Vec<(Text<'a>, Vec<Text<'a>>)>,
    /// How the values combine.
    pub matching: Matching,
}

/// Which positions in their lists the variables of a block take together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Matching {
    /// The same.
    Matched,
    /// All different.
    Mixed,
    /// Any.
    Freely,
}

fn unary<Leaf>(mut operand: Expression<Leaf>, operator: Unary) -> Expression<Leaf> {
    operand.push(Term::Unary(operator));
    operand
}

fn binary<Leaf>(
    mut left: Expression<Leaf>,
    right: Expression<Leaf>,
    operator: Binary,
) -> Expression<Leaf> {
    left.extend(right);
    left.push(Term::Binary(operator));
    left
}

/// A token between its offsets, or text that is no token.
type Spanned<'a> = Result<(usize, Token<'a>, usize), ReadError>;

fn tokens(text: &str) -> impl Iterator<Item = Spanned<'_>> {
    Token::lexer(text)
        .spanned()
        .map(|(token, range)| match token {
            Ok(token) => Ok((range.start, token, range.end)),
            Err(()) => Err(stray(text, range)),
        })
}

/// The keywords, names, signs and comments of a file, in order.
pub fn roles(text: &str, source: SourceId) -> Vec<(Role, Span)> {
    let tokens = tokens(text).flatten().map(|(start, token, end)| {
        let role = match token {
            Token::Name(_) | Token::Pair(_) => Role::Word,
            Token::Title(_) => Role::Literal,
            Token::Sign(_)
            | Token::Arrow(_)
            | Token::Power(_)
            | Token::OpenCentre
            | Token::CloseCentre
            | Token::ContainsOne => Role::Operator,
            _ => Role::Keyword,
        };
        (role, start..end)
    });
    with_comments(text, Span::new(source, 0..text.len()), &['!'], tokens)
}

fn parse_tokens<'a>(
    text: &'a str,
    tokens: impl IntoIterator<Item = Spanned<'a>>,
) -> Result<Grammar<'a>, ReadError> {
    parser::GrammarParser::new()
        .parse(tokens)
        .map_err(|error| match error {
            ParseError::User { error } => error,
            ParseError::UnrecognizedToken {
                token: (start, _, end),
                expected,
            } => ReadError::new(
                format!("unexpected `{}`{}", &text[start..end], hint(&expected)),
                start..end,
            ),
            ParseError::UnrecognizedEof { location, expected } => ReadError::new(
                format!("the grammar ends too early{}", hint(&expected)),
                location..location,
            ),
            ParseError::InvalidToken { location }
            | ParseError::ExtraToken {
                token: (location, ..),
            } => ReadError::new("unexpected text", location..location),
        })
}

fn stray(text: &str, range: Range<usize>) -> ReadError {
    let message = match text.as_bytes()[range.start] {
        b'"' => "this rule name has no closing `\"` on its line",
        b'^' => "expected a count, as in `^2` or `^2,3`; write `%^` for the character",
        _ => "nothing follows this `%` on its line",
    };
    ReadError::new(message, range.start..range.start + 1)
}

/// The most telling of the tokens that the parser would have taken.
fn hint(expected: &[String]) -> &'static str {
    let hints = [
        ("\"]\"", ": expected `]`"),
        ("\")\"", ": expected `)`"),
        ("\";\"", ": expected `;`"),
        ("Arrow", ": expected `=>`, `<=`, `<=>` or `/<=`"),
        (
            "\"Rules\"",
            ": expected a section such as `Sets` or `Rules`",
        ),
        ("\"_\"", ": expected a context, `left _ right ;`"),
        (
            "Title",
            ": expected a rule, which starts with its name in double quotes",
        ),
        ("\"=\"", ": expected `=`"),
        ("\"in\"", ": expected `in`"),
    ];
    hints
        .into_iter()
        .find(|(token, _)| expected.iter().any(|name| name == token))
        .map_or("", |(_, hint)| hint)
}
