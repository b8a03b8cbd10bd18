//! The protocol's ways to name files and places. Its columns count UTF-16 code units, from 0.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};

use crate::syntax::{Diagnostic, Severity, SourceId, Sources, Span};

const ESCAPED_IN_PATHS: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

/// The file that a URI names. A text that is in no file is known by its URI.
pub fn path_of(uri: &Value) -> Option<PathBuf> {
    let uri = uri.as_str()?;
    let Some(path) = uri.strip_prefix("file://") else {
        return Some(PathBuf::from(uri));
    };
    let path = percent_decode_str(path.trim_start_matches("localhost"))
        .decode_utf8()
        .ok()?;
    // A drive letter follows a slash.
    Some(PathBuf::from(if cfg!(windows) {
        path.trim_start_matches('/')
    } else {
        &path
    }))
}

/// The URI of a file.
pub fn uri_of(path: &Path) -> String {
    let path = path
        .to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/");
    format!(
        "file:///{}",
        utf8_percent_encode(path.trim_start_matches('/'), ESCAPED_IN_PATHS)
    )
}

/// The length of a text in the protocol's columns.
pub fn width(text: &str) -> usize {
    if text.is_ascii() {
        text.len()
    } else {
        text.encode_utf16().count()
    }
}

fn position(sources: &Sources, source: SourceId, offset: usize) -> Value {
    let (line, start) = sources.line_at(source, offset);
    json!({ "line": line, "character": width(sources.slice(Span::new(source, start..offset))) })
}

/// A span as a range.
pub fn range(sources: &Sources, span: Span) -> Value {
    let [start, end] =
        [span.range().start, span.range().end].map(|offset| position(sources, span.source, offset));
    json!({ "start": start, "end": end })
}

/// The byte offset of a position. One past the end of its line, or of the text, means that end.
pub fn offset(text: &str, position: &Value) -> usize {
    let number = |key: &str| position[key].as_u64().unwrap_or(0) as usize;
    let start: usize = text
        .split_inclusive('\n')
        .take(number("line"))
        .map(str::len)
        .sum();
    let line = text[start..].lines().next().unwrap_or_default();
    let mut column = 0;
    let past = line.char_indices().find(|(_, character)| {
        column += character.len_utf16();
        column > number("character")
    });
    start + past.map_or(line.len(), |(at, _)| at)
}

/// A diagnostic, placed at `span`.
pub fn diagnostic(diagnostic: &Diagnostic, span: Span, sources: &Sources) -> Value {
    let severity = match diagnostic.severity() {
        Severity::Error => 1,
        Severity::Warning => 2,
        Severity::Notice => 4,
    };
    let lines: Vec<&str> = std::iter::once(diagnostic.message())
        .chain(diagnostic.notes().iter().map(String::as_str))
        .collect();
    json!({
        "range": range(sources, span),
        "severity": severity,
        "code": diagnostic.code().name(),
        "source": "sandhi",
        "message": lines.join("\n"),
    })
}
