//! The `rule` statement.

use super::nodes::Nodes;
use super::phonology::{Application, Preference, Rule, Subrule};
use super::textbook::{Listed, split_at_commas};
use super::token::Token;
use super::tokens::{self, Lexeme, Notation, split_once};
use super::tree::{Arrow, Binary, Expr, Heads};
use super::{Parsed, expression};
use crate::syntax::{Code, Diagnostic, Dialect, Span};

const FORM: &str =
    "it is written `rule NAME [optional] [DIRECTION] : TARGET -> CHANGE [/ LEFT _ RIGHT] ;`";
/// Several pairs of lists in one rule multiply, and a slip must not exhaust the memory.
const MAX_CORRESPONDENCES: usize = 10_000;
const ARROW: Token = Token::Arrow(Arrow {
    heads: Heads::Right,
    optional: false,
    matching: None,
});

/// What follows `rule`.
pub fn parse_rule(text: &str, span: Span) -> Parsed<Rule> {
    tokens::scan(
        text,
        span,
        Notation::Rule,
        Dialect::Sandhi,
        |nodes, lexemes| {
            let (header, body) = split_once(lexemes, Token::Colon).unwrap_or((lexemes, &[]));
            let mut rule = heading(nodes, header)?;
            for rank in split_all(body, Token::Else) {
                let batch = split_all(rank, Token::DoubleComma)
                    .into_iter()
                    .map(|part| subrules(nodes, part));
                rule.ranks
                    .push(batch.collect::<Result<Vec<_>, _>>()?.concat());
            }
            Ok(rule)
        },
    )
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
    let (mut preference, mut exceptions) = (None, Vec::new());
    while let Some(word) = words.next() {
        let mode = match word.text.as_str() {
            "optional" => {
                optional = true;
                continue;
            }
            "longest" | "shortest" if preference.is_some() => {
                return Err(error("this rule already prefers a length", word.span));
            }
            "longest" | "shortest" => {
                let is_longest = word.text == "longest";
                preference = Some(if is_longest {
                    Preference::Longest
                } else {
                    Preference::Shortest
                });
                continue;
            }
            "if" | "unless" => {
                let mut feature = (words.next())
                    .ok_or_else(|| error("expected an exception feature", nodes.span_of(last)))?;
                feature.text = feature.text.trim_matches('"').to_owned();
                exceptions.push((feature, word.text == "if"));
                continue;
            }
            "left-to-right" => Application::LeftToRight,
            "right-to-left" => Application::RightToLeft,
            "simultaneous" => Application::Simultaneous,
            _ => {
                return Err(error(
                    "expected `:`, `optional`, `left-to-right`, `right-to-left`, `simultaneous`, \
                     `longest`, `shortest`, `if` or `unless`",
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
        preference,
        exceptions,
        ranks: Vec::new(),
    })
}

/// The lexemes of a part, and the one that ends it.
type Part<'a> = (&'a [Lexeme], Lexeme);

fn part(lexemes: &[Lexeme]) -> Part<'_> {
    (&lexemes[..lexemes.len() - 1], lexemes[lexemes.len() - 1])
}

/// The subrules that one arrow stands for.
fn subrules(nodes: &Nodes, lexemes: &[Lexeme]) -> Result<Vec<Subrule>, Diagnostic> {
    let fault = |message: &str, part: &[Lexeme]| {
        let whole = nodes
            .span_of(part[0])
            .to(nodes.span_of(part[part.len() - 1]));
        Diagnostic::error(Code::Syntax, message).at(whole)
    };
    let (target, rest) = split_once(lexemes, ARROW)
        .or_else(|| split_once(lexemes, Token::Boolean(Binary::Implies)))
        .ok_or_else(|| fault("this rule has no `->`", lexemes).note(FORM))?;
    if let Some((before, _)) = split_once(rest, ARROW) {
        let note = "`,,` joins subrules; corresponding lists are written `{p, t} -> {b, d}`";
        return Err(fault("this subrule already has an arrow", &[part(before).1]).note(note));
    }
    let Some((change, contexts)) = split_once(rest, Token::Environment) else {
        let nothing = (&[][..], part(rest).1);
        let found = corresponding(nodes, [part(target), part(rest), nothing, nothing]);
        return found.map_err(|error| error.note(FORM));
    };
    if let Some((before, _)) = split_once(contexts, Token::Environment) {
        return Err(
            Diagnostic::error(Code::Syntax, "this rule already has a `/`")
                .at(nodes.span_of(part(before).1))
                .note("to ignore symbols, use brackets: `[A/B]`"),
        );
    }
    let mut found = Vec::new();
    let mut unread = contexts;
    for length in split_at_commas(part(contexts).0)
        .iter()
        .map(|context| context.len())
    {
        let context;
        (context, unread) = unread.split_at(length + 1);
        let (left, right) = split_once(context, Token::Place).ok_or_else(|| {
            let is_only = context.len() == contexts.len();
            let several = "a comma separates whole contexts, as in `_ i , _ e`; alternatives go in braces: `_ {i, e}`";
            fault("this context has no `_`", context).note(if is_only { FORM } else { several })
        })?;
        found.extend(corresponding(
            nodes,
            [target, change, left, right].map(part),
        )?);
    }
    Ok(found)
}

/// The subrules for TARGET, CHANGE, LEFT and RIGHT. The lists of CHANGE correspond, in order, to
/// those of TARGET, or if that has none to those of the context.
fn corresponding(nodes: &Nodes, parts: [Part; 4]) -> Result<Vec<Subrule>, Diagnostic> {
    let listed = parts.map(|(lexemes, _)| Listed::new(nodes, lexemes));
    let lists_of = |part: usize| {
        (0..)
            .zip(listed[part].lengths())
            .map(move |(number, length)| (part, number, length))
    };
    let mut partners: Vec<_> = lists_of(0).collect();
    if partners.is_empty() {
        partners.extend(lists_of(2).chain(lists_of(3)));
    }
    // For each subrule, the member of each list that it takes.
    let mut choices = vec![
        listed
            .each_ref()
            .map(|part| vec![None; part.lengths().len()]),
    ];
    for (_, own, length) in lists_of(1)
        .filter(|_| !partners.is_empty())
        .collect::<Vec<_>>()
    {
        let partner = partners.iter().position(|partner| partner.2 == length);
        let (part, number, _) =
            partners.remove(partner.ok_or_else(|| listed[1].unmatched(nodes, own))?);
        if choices.len() * length > MAX_CORRESPONDENCES {
            let message =
                format!("these lists make more than the limit of {MAX_CORRESPONDENCES} subrules");
            return Err(Diagnostic::error(Code::Nesting, message).at(nodes.span_of(parts[1].1)));
        }
        for choice in std::mem::take(&mut choices) {
            choices.extend((0..length).map(|member| {
                let mut choice = choice.clone();
                (choice[1][own], choice[part][number]) = (Some(member), Some(member));
                choice
            }));
        }
    }
    let subrule = |choice: &[Vec<Option<usize>>; 4]| {
        let parsed = |part: usize| -> Result<Expr, Diagnostic> {
            let mut lexemes = listed[part].expand(nodes, &choice[part]);
            lexemes.push(parts[part].1);
            let mut expr = expression(nodes, &lexemes)?;
            expr.widen_terms();
            Ok(expr)
        };
        let side = |part: usize| {
            (!parts[part].0.is_empty())
                .then(|| parsed(part))
                .transpose()
        };
        Ok(Subrule {
            target: parsed(0)?,
            change: parsed(1)?,
            left: side(2)?,
            right: side(3)?,
        })
    };
    choices.iter().map(subrule).collect()
}
