//! Completion, hover and quick fixes.

use serde_json::{Value, json};

use super::navigation::name_at;
use super::workspace::View;
use super::{Answer, colour, protocol};
use crate::check::{Meaning, Notation};
use crate::cli::complete::{Scope, tags_after};
use crate::commands::{self, LANGUAGE};
use crate::eval::Awaiting;
use crate::syntax::{Role, Span};

/// How many lines of a definition a hover shows.
const LINES_SHOWN: usize = 12;
const LEXC_HEADINGS: [&str; 3] = ["LEXICON", "Multichar_Symbols", "Definitions"];
const TWOLC_KEYWORDS: [&str; 10] = [
    "Alphabet",
    "Diacritics",
    "Sets",
    "Definitions",
    "Rules",
    "except",
    "where",
    "matched",
    "mixed",
    "freely",
];

pub(super) fn completion(view: &View, parameters: &Value) -> Answer {
    let offset = protocol::offset(view.text(), &parameters["position"]);
    let typed = &view.text()[..offset];
    let names = |meanings: &[Meaning]| -> Vec<String> {
        let items = view
            .report
            .index
            .items()
            .filter(|item| meanings.contains(&item.meaning));
        items
            .map(|item| {
                if item.meaning == Meaning::Function {
                    format!("{}(", item.name)
                } else {
                    item.name.clone()
                }
            })
            .collect()
    };
    let line = typed.rsplit('\n').next().unwrap_or(typed);
    let starting = |stem: &str, words: Vec<String>| {
        let fitting = words.into_iter().filter(|word| word.starts_with(stem));
        fitting.map(|word| (stem.len(), word)).collect::<Vec<_>>()
    };
    let mut candidates: Vec<(usize, String)> = match view.notation {
        Notation::Script | Notation::Expressions => {
            let scope = Scope {
                awaiting: if view.notation == Notation::Script {
                    Awaiting::Statement
                } else {
                    Awaiting::Continuation
                },
                names: Scope::with_built_ins(names(&[
                    Meaning::Network,
                    Meaning::Function,
                    Meaning::Parameter,
                ])),
                features: names(&[Meaning::Feature]),
                tags: names(&[Meaning::Tag]),
                folder: view.path.parent().map(Into::into).unwrap_or_default(),
            };
            let (start, words) = scope.complete(typed);
            words
                .into_iter()
                .map(|word| (offset - start, word))
                .collect()
        }
        _ if colour::roles(view).iter().any(|(role, span)| {
            *role == Role::Comment && (span.range().start + 1..=span.range().end).contains(&offset)
        }) =>
        {
            Vec::new()
        }
        Notation::Lexc => {
            let word = line.rsplit([' ', '\t', ';']).next().unwrap_or(line);
            let mut words = names(&[Meaning::Lexicon]);
            words.extend(
                LEXC_HEADINGS
                    .map(String::from)
                    .into_iter()
                    .filter(|_| word == line),
            );
            [
                starting(word, words),
                tags_after(word, &names(&[Meaning::Tag]), |character| {
                    " \t;!<>\"%:0{}".contains(character)
                }),
            ]
            .concat()
        }
        Notation::Twolc => {
            let word = &line[line.trim_end_matches(char::is_alphanumeric).len()..];
            let words = [
                names(&[Meaning::Set, Meaning::Parameter]),
                TWOLC_KEYWORDS.map(String::from).to_vec(),
            ]
            .concat();
            let pair = line.rsplit([' ', '\t', ':']).next().unwrap_or(line);
            [
                starting(word, words),
                tags_after(pair, &names(&[Meaning::Tag]), |character| {
                    character.is_ascii_punctuation()
                }),
            ]
            .concat()
        }
    };
    candidates.sort();
    candidates.dedup();
    let item = |(length, text): (usize, String)| {
        let range = protocol::range(
            &view.report.sources,
            Span::new(view.source, offset - length..offset),
        );
        json!({ "label": text.trim_end_matches([' ', '(']), "filterText": text, "textEdit": { "range": range, "newText": text } })
    };
    // Only what starts with the typed text is given, so the editor must ask again as that changes.
    Ok(
        json!({ "isIncomplete": true, "items": candidates.into_iter().map(item).collect::<Value>() }),
    )
}

pub(super) fn hover(view: &View, parameters: &Value) -> Answer {
    let found = describe_name(view, parameters).or_else(|| describe_notation(view, parameters));
    Ok(found.map_or(Value::Null, |(span, text)| {
        json!({ "contents": { "kind": "markdown", "value": text }, "range": protocol::range(&view.report.sources, span) })
    }))
}

/// Text in a Markdown block, whose fence is longer than any run of backquotes in it.
fn fenced(text: &str) -> String {
    let longest = text
        .split(|character| character != '`')
        .map(str::len)
        .max()
        .unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}\n{text}\n{fence}")
}

fn describe_name(view: &View, parameters: &Value) -> Option<(Span, String)> {
    let (span, item) = name_at(view, parameters)?;
    let item = &view.report.index[item];
    if !item.detail.is_empty() {
        return Some((span, fenced(&format!("{} {}", item.name, item.detail))));
    }
    let mut lines: Vec<&str> = view
        .report
        .sources
        .slice(item.extent)
        .lines()
        .take(LINES_SHOWN + 1)
        .collect();
    if lines.len() > LINES_SHOWN {
        lines[LINES_SHOWN] = "…";
    }
    Some((span, fenced(&lines.join("\n"))))
}

/// The help for the command, operator or built-in function at a position.
fn describe_notation(view: &View, parameters: &Value) -> Option<(Span, String)> {
    if matches!(view.notation, Notation::Lexc | Notation::Twolc) {
        return None;
    }
    let offset = protocol::offset(view.text(), &parameters["position"]);
    let (role, span) = colour::roles(view)
        .into_iter()
        .find(|(_, span)| span.range().contains(&offset))?;
    let (before, after) = view.text().split_at(span.range().end);
    let text = &before[span.range().start..];
    let entries = match role {
        Role::Keyword => vec![&LANGUAGE.commands[LANGUAGE.vocabulary.find(text)?.0].help],
        Role::Operator => commands::help_for(text),
        Role::Word if after.starts_with('(') => {
            let start = before[..span.range().start].trim_end_matches('_').len();
            commands::help_for(&format!("{}(", &before[start..]))
        }
        _ => return None,
    };
    let sections: Vec<String> = entries
        .iter()
        .map(|help| {
            format!(
                "{}\n\n{}\n\nExample:\n\n{}",
                fenced(help.usage),
                help.summary,
                fenced(help.example)
            )
        })
        .collect();
    (!sections.is_empty()).then(|| (span, sections.join("\n\n---\n\n")))
}

pub(super) fn fixes(view: &View, parameters: &Value) -> Answer {
    let sources = &view.report.sources;
    let [start, end] =
        ["start", "end"].map(|end| protocol::offset(view.text(), &parameters["range"][end]));
    let mut actions = Vec::new();
    for diagnostic in &view.report.diagnostics {
        let Some(span) = diagnostic.span().filter(|span| span.source == view.source) else {
            continue;
        };
        if span.range().end < start || end < span.range().start {
            continue;
        }
        for fix in diagnostic.fixes() {
            let Some(uri) = view.uri(view.report, fix.span) else {
                continue;
            };
            let title = match (sources.slice(fix.span), fix.text.trim()) {
                ("", new) => format!("Insert `{new}`"),
                (old, "") => format!("Remove `{old}`"),
                (old, _) => format!("Replace `{old}` with `{}`", fix.text),
            };
            let edit = json!({ "range": protocol::range(sources, fix.span), "newText": fix.text });
            actions.push(json!({
                "title": title,
                "kind": "quickfix",
                "diagnostics": [protocol::diagnostic(diagnostic, span, sources)],
                "edit": { "changes": { uri: [edit] } },
            }));
        }
    }
    Ok(actions.into())
}
