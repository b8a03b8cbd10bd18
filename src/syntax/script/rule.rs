//! The `rule` statement.

use super::nodes::Nodes;
use super::phonology::{Application, Rule, Subrule};
use super::token::Token;
use super::tokens::{self, Lexeme, Notation, split_once};
use super::tree::{Arrow, Binary, Expr, Heads};
use super::{Parsed, expression};
use crate::syntax::{Code, Diagnostic, Span};

const FORM: &str =
    "it is written `rule NAME [optional] [DIRECTION] : TARGET -> CHANGE [/ LEFT _ RIGHT] ;`";
const ARROW: Token = Token::Arrow(Arrow {
    heads: Heads::Right,
    optional: false,
    matching: None,
});

/// What follows `rule`.
pub fn parse_rule(text: &str, span: Span) -> Parsed<Rule> {
    tokens::scan(text, span, Notation::Rule, |nodes, lexemes| {
        let (header, body) = split_once(lexemes, Token::Colon).unwrap_or((lexemes, &[]));
        let mut rule = heading(nodes, header)?;
        for rank in split_all(body, Token::Else) {
            let batch = split_all(rank, Token::DoubleComma)
                .into_iter()
                .map(|part| subrule(nodes, part));
            rule.ranks.push(batch.collect::<Result<_, _>>()?);
        }
        Ok(rule)
    })
}

fn split_all(mut lexemes: &[Lexeme], separator: Token) -> Vec<&[Lexeme]> {
    let mut parts = Vec::new();
    while let Some((first, rest)) = split_once(lexemes, separator) {
        parts.push(first);
        lexemes = rest;
    }
    parts.push(lexemes);
    parts
}

/// The name and the modes, up to the colon.
fn heading(nodes: &Nodes, lexemes: &[Lexeme]) -> Result<Rule, Diagnostic> {
    let (last, lexemes) = (lexemes[lexemes.len() - 1], &lexemes[..lexemes.len() - 1]);
    let mut words = lexemes
        .chunk_by(|left, right| left.end == right.start)
        .map(|run| nodes.word(run[0].start, run[run.len() - 1].end));
    let error = |message: &str, span| Diagnostic::error(Code::Syntax, message).at(span).note(FORM);
    let name = words
        .next()
        .ok_or_else(|| error("expected the name of the rule", nodes.span_of(last)))?;
    let (mut optional, mut application) = (false, None);
    for word in words {
        let mode = match word.text.as_str() {
            "optional" => {
                optional = true;
                continue;
            }
            "left-to-right" => Application::LeftToRight,
            "right-to-left" => Application::RightToLeft,
            "simultaneous" => Application::Simultaneous,
            _ => {
                return Err(error(
                    "expected `:`, `optional`, `left-to-right`, `right-to-left` or `simultaneous`",
                    word.span,
                ));
            }
        };
        if application.replace(mode).is_some() {
            return Err(error("this rule already has a direction", word.span));
        }
    }
    if last.token != Token::Colon {
        return Err(error("expected `:`", nodes.span_of(last)));
    }
    Ok(Rule {
        name,
        optional,
        application: application.unwrap_or_default(),
        ranks: Vec::new(),
    })
}

fn subrule(nodes: &Nodes, lexemes: &[Lexeme]) -> Result<Subrule, Diagnostic> {
    let whole = |part: &[Lexeme]| {
        nodes
            .span_of(part[0])
            .to(nodes.span_of(part[part.len() - 1]))
    };
    let (target, rest) = split_once(lexemes, ARROW)
        .or_else(|| split_once(lexemes, Token::Boolean(Binary::Implies)))
        .ok_or_else(|| {
            Diagnostic::error(Code::Syntax, "this rule has no `->`")
                .at(whole(lexemes))
                .note(FORM)
        })?;
    let target = expression(nodes, target)?;
    let Some((change, context)) = split_once(rest, Token::Environment) else {
        let change = expression(nodes, rest).map_err(|error| error.note(FORM))?;
        return Ok(Subrule {
            target,
            change,
            left: None,
            right: None,
        });
    };
    let change = expression(nodes, change)?;
    let (left, right) = split_once(context, Token::Place).ok_or_else(|| {
        Diagnostic::error(Code::Syntax, "this context has no `_`")
            .at(whole(context))
            .note(FORM)
    })?;
    Ok(Subrule {
        target,
        change,
        left: side(nodes, left)?,
        right: side(nodes, right)?,
    })
}

fn side(nodes: &Nodes, lexemes: &[Lexeme]) -> Result<Option<Expr>, Diagnostic> {
    if let Some((before, _)) = split_once(lexemes, Token::Environment) {
        let slash = nodes.span_of(before[before.len() - 1]);
        return Err(
            Diagnostic::error(Code::Syntax, "this rule already has a `/`")
                .at(slash)
                .note("to ignore symbols, use brackets: `[A/B]`"),
        );
    }
    (lexemes.len() > 1)
        .then(|| expression(nodes, lexemes))
        .transpose()
}
