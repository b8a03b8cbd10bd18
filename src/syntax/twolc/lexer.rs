//! The tokens of twolc. A pair such as `a:b` is one token, since spaces round its colon matter.

use logos::{Lexer, Logos};

use super::Arrow;

/// A token, which borrows its text from the file.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\x0C]+")]
#[logos(skip(r"![^\n]*", allow_greedy = true))]
#[logos(subpattern name = r#"([^ \t\r\n\x0C!"%:;=()\[\]{}|&*+/\\~$^_?-]|%[^\r\n])+"#)]
pub enum Token<'a> {
    #[token("Alphabet")]
    Alphabet,
    #[token("Diacritics")]
    Diacritics,
    #[token("Rule-variables")]
    Variables,
    #[token("Sets")]
    Sets,
    #[token("Definitions")]
    Definitions,
    #[token("Rules")]
    Rules,
    #[token("except")]
    Except,
    #[token("where")]
    Where,
    #[token("in")]
    In,
    #[token("and")]
    And,
    #[token("matched")]
    Matched,
    #[token("mixed")]
    Mixed,
    #[token("freely")]
    Freely,
    #[regex("(?&name)", priority = 1)]
    Name(&'a str),
    #[regex(r"((?&name)|\?)?:((?&name)|\?)?")]
    Pair(&'a str),
    #[regex(r#""([^"%\n]|%[^\n])*""#, |lexer| &lexer.slice()[1..lexer.slice().len() - 1])]
    Title(&'a str),
    #[regex("==?>", |_| Arrow::Restrict)]
    #[regex("<==?", |_| Arrow::Coerce)]
    #[regex("<==?>", |_| Arrow::Both)]
    #[regex("/<==?", |_| Arrow::Prohibit)]
    Arrow(Arrow),
    #[regex(r"\^[0-9]+(,[0-9]+)?", counts)]
    Power((usize, usize)),
    #[token("<[")]
    OpenCentre,
    #[token("]>")]
    CloseCentre,
    #[token("$.")]
    ContainsOne,
    #[regex(r";([ \t]*;)*", |_| ';')]
    #[regex(r"[=()\[\]{}|&*+/\\~$_?-]", |lexer| lexer.slice().chars().next())]
    Sign(char),
}

fn counts<'a>(lexer: &Lexer<'a, Token<'a>>) -> Option<(usize, usize)> {
    let digits = &lexer.slice()[1..];
    let (least, most) = digits.split_once(',').unwrap_or((digits, digits));
    Some((least.parse().ok()?, most.parse().ok()?))
}
