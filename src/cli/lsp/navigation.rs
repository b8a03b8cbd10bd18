//! Definitions, references, renaming and the outline.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::workspace::View;
use super::{Answer, protocol};
use crate::check::{Item, ItemId, Meaning, Report};
use crate::syntax::lexc::is_plain_name;
use crate::syntax::script::is_reserved;
use crate::syntax::{SourceId, Span};

/// The name that a position is in or just after, and what it stands for.
pub(super) fn name_at(view: &View, parameters: &Value) -> Option<(Span, ItemId)> {
    occurrence(
        view.report,
        view.source,
        protocol::offset(view.text(), &parameters["position"]),
    )
}

fn occurrence(report: &Report, source: SourceId, offset: usize) -> Option<(Span, ItemId)> {
    let touches = |span: Span| {
        span.source == source && (span.range().start..=span.range().end).contains(&offset)
    };
    let named = report
        .index
        .occurrences()
        .filter(|&(span, _)| touches(span));
    named.min_by_key(|(span, _)| span.range().end == offset)
}

fn location(view: &View, report: &Report, span: Span) -> Option<Value> {
    Some(json!({ "uri": view.uri(report, span)?, "range": protocol::range(&report.sources, span) }))
}

pub(super) fn definition(view: &View, parameters: &Value) -> Answer {
    let place = name_at(view, parameters).map(|(_, item)| view.report.index[item].place);
    Ok(place
        .and_then(|place| location(view, view.report, place))
        .into_iter()
        .collect())
}

/// The name at a position, in a check that covers every script that can see its definition.
fn everywhere(view: &View, parameters: &Value) -> Option<(Report, ItemId)> {
    let (span, item) = name_at(view, parameters)?;
    let home = view
        .report
        .sources
        .path(view.report.index[item].place.source);
    let report = view.widened(home.unwrap_or(&view.path));
    let (_, item) = occurrence(&report, *report.files.get(&view.path)?, span.range().start)?;
    Some((report, item))
}

pub(super) fn references(view: &View, parameters: &Value) -> Answer {
    let Some((report, item)) = everywhere(view, parameters) else {
        return Ok(json!([]));
    };
    let (items, mut places) = report.index.places_tied_to(item);
    if parameters["context"]["includeDeclaration"] == false {
        places.retain(|place| items.iter().all(|&item| report.index[item].place != *place));
    }
    Ok(places
        .into_iter()
        .filter_map(|place| location(view, &report, place))
        .collect())
}

/// Fails with the reason if an item must keep its name.
fn check_renamable(item: &Item, report: &Report) -> Result<(), String> {
    let reason = match item.meaning {
        Meaning::Tag | Meaning::Segment | Meaning::Feature | Meaning::Rule => {
            "only definitions, parameters, lexicons and sets can be renamed"
        }
        Meaning::Lexicon if item.name == "Root" => "words start in the lexicon of this name",
        _ if report.sources.path(item.place.source).is_none() => "it belongs to the library",
        _ => return Ok(()),
    };
    Err(format!("`{}` cannot be renamed: {reason}", item.name))
}

pub(super) fn prepare_rename(view: &View, parameters: &Value) -> Answer {
    let Some((span, item)) = name_at(view, parameters) else {
        return Ok(Value::Null);
    };
    check_renamable(&view.report.index[item], view.report)?;
    Ok(protocol::range(&view.report.sources, span))
}

/// Fails with the reason if giving `item` the name `new` could change what the grammar means.
fn check_new_name(new: &str, item: &Item, report: &Report) -> Result<(), String> {
    let is_valid = match item.meaning {
        Meaning::Lexicon => is_plain_name(new),
        _ => {
            !matches!(new, "" | "0")
                && !new.contains(|character| is_reserved(character) || "?=".contains(character))
        }
    };
    if !is_valid {
        return Err(format!("`{new}` cannot be a name"));
    }
    let shares_scope = |other: &Item| match (item.meaning, other.meaning) {
        (Meaning::Parameter, Meaning::Parameter) => other.extent == item.extent,
        (Meaning::Parameter, Meaning::Network | Meaning::Set)
        | (Meaning::Network | Meaning::Set, Meaning::Parameter) => true,
        (one, other) => one == other,
    };
    if new != item.name
        && report
            .index
            .items()
            .any(|other| other.name == new && shares_scope(other))
    {
        return Err(format!("`{new}` is already defined"));
    }
    if !matches!(item.meaning, Meaning::Lexicon | Meaning::Function)
        && report.index.is_bare_symbol(new)
    {
        return Err(format!("`{new}` is already used as a symbol"));
    }
    Ok(())
}

pub(super) fn rename(view: &View, parameters: &Value) -> Answer {
    let (report, item) = everywhere(view, parameters).ok_or("there is no name here")?;
    let new = parameters["newName"].as_str().unwrap_or_default();
    let (items, places) = report.index.places_tied_to(item);
    for item in items.into_iter().map(|item| &report.index[item]) {
        check_renamable(item, &report)?;
        check_new_name(new, item, &report)?;
    }
    let mut changes: BTreeMap<String, Vec<Value>> = BTreeMap::new();
    for file in places.chunk_by(|one, other| one.source == other.source) {
        let edits = file.iter().map(
            |&place| json!({ "range": protocol::range(&report.sources, place), "newText": new }),
        );
        changes.extend(view.uri(&report, file[0]).map(|uri| (uri, edits.collect())));
    }
    Ok(json!({ "changes": changes }))
}

pub(super) fn outline(view: &View, _: &Value) -> Answer {
    // The protocol's numbers for Namespace, Method, Enum, Function and Variable.
    let kind = |meaning| match meaning {
        Meaning::Lexicon => Some(3),
        Meaning::Rule => Some(6),
        Meaning::Set => Some(10),
        Meaning::Function => Some(12),
        Meaning::Network => Some(13),
        _ => None,
    };
    let mut items: Vec<&Item> = view
        .report
        .index
        .items()
        .filter(|item| item.place.source == view.source && !item.name.trim().is_empty())
        .collect();
    items.sort_by_key(|item| item.place);
    let range = |span| protocol::range(&view.report.sources, span);
    let symbol = |item: &Item| {
        Some(
            json!({ "name": item.name, "kind": kind(item.meaning)?, "range": range(item.extent), "selectionRange": range(item.place) }),
        )
    };
    Ok(items.into_iter().filter_map(symbol).collect())
}
