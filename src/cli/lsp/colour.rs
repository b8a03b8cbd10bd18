//! Semantic colouring: the lexer's tokens, with each name coloured by what it stands for.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::workspace::View;
use super::{Answer, protocol};
use crate::check::{Meaning, Notation};
use crate::commands::LANGUAGE;
use crate::syntax::statement::Script;
use crate::syntax::{Role, Span, lexc, script, twolc};

/// The kinds of token, all of which the protocol predefines.
pub(super) const LEGEND: [&str; 10] = [
    "keyword",
    "string",
    "operator",
    "comment",
    "variable",
    "function",
    "parameter",
    "namespace",
    "enumMember",
    "property",
];

/// The tokens and comments of a document, in order.
pub(super) fn roles(view: &View) -> Vec<(Role, Span)> {
    let (text, source, vocabulary) = (view.text(), view.source, &LANGUAGE.vocabulary);
    match view.notation {
        Notation::Script => {
            Script::parse(text, source, vocabulary, view.dialect()).pieces(text, vocabulary)
        }
        Notation::Expressions => script::roles(text, Span::new(source, 0..text.len())),
        Notation::Lexc => lexc::roles(text, source, view.dialect()),
        Notation::Twolc => twolc::roles(text, source),
    }
}

fn kind_of_role(role: Role) -> Option<&'static str> {
    match role {
        Role::Keyword => Some("keyword"),
        Role::Literal => Some("string"),
        Role::Operator => Some("operator"),
        Role::Comment => Some("comment"),
        Role::Word => None,
    }
}

fn kind_of_meaning(meaning: Meaning) -> Option<&'static str> {
    match meaning {
        Meaning::Network | Meaning::Set => Some("variable"),
        Meaning::Function => Some("function"),
        Meaning::Parameter => Some("parameter"),
        Meaning::Lexicon => Some("namespace"),
        Meaning::Tag | Meaning::Segment => Some("enumMember"),
        Meaning::Feature => Some("property"),
        Meaning::Rule => None,
    }
}

pub(super) fn tokens(view: &View, _: &Value) -> Answer {
    let index = &view.report.index;
    let names: FxHashMap<Span, Meaning> = index
        .occurrences()
        .filter(|(span, _)| span.source == view.source)
        .map(|(span, item)| (span, index[item].meaning))
        .collect();
    let roles = roles(view)
        .into_iter()
        .filter_map(|(role, span)| Some((span, kind_of_role(role)?)));
    let mut pieces: Vec<(Span, &str)> = roles
        .chain(
            names
                .into_iter()
                .filter_map(|(span, meaning)| Some((span, kind_of_meaning(meaning)?))),
        )
        .collect();
    // The sort is stable, so of two that start together the lexer's token stays.
    pieces.sort_by_key(|(span, _)| span.range().start);

    // Each token is placed relative to the start of the one before, and stays on one line.
    let text = view.text();
    let mut data: Vec<usize> = Vec::new();
    let (mut last_start, mut last_end) = (0, 0);
    for (span, kind) in pieces {
        let mut start = span.range().start;
        if start < last_end {
            continue;
        }
        let kind = LEGEND
            .iter()
            .position(|&name| name == kind)
            .unwrap_or_default();
        for line in text[span.range()].split('\n') {
            if !line.is_empty() {
                let gap = &text[last_start..start];
                let on_this_line = gap.rsplit('\n').next().unwrap_or(gap);
                data.extend([
                    gap.matches('\n').count(),
                    protocol::width(on_this_line),
                    protocol::width(line),
                    kind,
                    0,
                ]);
                last_start = start;
            }
            start += line.len() + 1;
        }
        last_end = span.range().end;
    }
    Ok(json!({ "data": data }))
}
