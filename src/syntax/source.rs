//! The texts that have been read, and places in them.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

/// One text in [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SourceId(u32);

/// A range of bytes in one text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The text.
    pub source: SourceId,
    start: u32,
    end: u32,
}

impl Span {
    /// The most bytes that a text may have.
    pub const MAX_OFFSET: usize = u32::MAX as usize;

    /// The bytes `range` of `source`.
    pub fn new(source: SourceId, range: Range<usize>) -> Span {
        let offset = |at: usize| at.min(Self::MAX_OFFSET) as u32;
        Span {
            source,
            start: offset(range.start),
            end: offset(range.end),
        }
    }

    /// The bytes, for indexing the text.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of a later one.
    pub fn to(self, last: Span) -> Span {
        Span {
            end: last.end,
            ..self
        }
    }
}

/// A piece of text, with quotes and escapes resolved, and where it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Word {
    /// What it says.
    pub text: String,
    /// Where it was written.
    pub span: Span,
}

/// A place as people name it. Displays as `file:line:column`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    /// The name of the text.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}:{}", self.file, self.line, self.column)
    }
}

#[derive(Debug)]
struct Source {
    name: String,
    text: Arc<String>,
    path: Option<PathBuf>,
    first_line: usize,
    /// Found on demand: most texts are never the subject of a message.
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let after_breaks = memchr::memchr_iter(b'\n', self.text.as_bytes()).map(|at| at + 1);
            std::iter::once(0).chain(after_breaks).collect()
        })
    }

    fn line_index(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset) - 1
    }
}

/// Every text that a [`Span`] may point into.
#[derive(Debug, Default)]
pub struct Sources(Vec<Source>);

impl Sources {
    /// Adds a text that is not a file.
    pub fn add(&mut self, name: impl Into<String>, text: impl Into<String>) -> SourceId {
        self.add_part(name, text, 1)
    }

    /// Adds the part of a stream that begins at its line `first_line`.
    pub fn add_part(
        &mut self,
        name: impl Into<String>,
        text: impl Into<String>,
        first_line: usize,
    ) -> SourceId {
        self.push(name.into(), text.into(), None, first_line)
    }

    /// Adds the text of a file.
    pub fn add_file(&mut self, path: &Path, text: String) -> SourceId {
        self.push(path.display().to_string(), text, Some(path.to_owned()), 1)
    }

    fn push(
        &mut self,
        name: String,
        text: String,
        path: Option<PathBuf>,
        first_line: usize,
    ) -> SourceId {
        self.0.push(Source {
            name,
            text: Arc::new(text),
            path,
            first_line,
            line_starts: OnceLock::new(),
        });
        SourceId(self.0.len() as u32 - 1)
    }

    /// Frees a text. What still points into it keeps the name of its file, and loses its line.
    pub fn release(&mut self, source: SourceId) {
        let source = &mut self.0[source.0 as usize];
        (source.text, source.line_starts) = Default::default();
    }

    fn get(&self, source: SourceId) -> &Source {
        &self.0[source.0 as usize]
    }

    /// A whole text, shared so that it can be read while the session changes.
    pub fn text(&self, source: SourceId) -> Arc<String> {
        Arc::clone(&self.get(source).text)
    }

    /// The file that a text came from.
    pub fn path(&self, source: SourceId) -> Option<&Path> {
        self.get(source).path.as_deref()
    }

    /// The span of a whole text.
    pub fn whole(&self, source: SourceId) -> Span {
        Span::new(source, 0..self.get(source).text.len())
    }

    /// The text under a span.
    pub fn slice(&self, span: Span) -> &str {
        self.get(span.source)
            .text
            .get(span.range())
            .unwrap_or_default()
    }

    /// The part of a span that is on its first line.
    pub fn first_line(&self, span: Span) -> Span {
        let start = span.range().start;
        Span::new(
            span.source,
            start..start + self.slice(span).lines().next().map_or(0, str::len),
        )
    }

    /// Where a span starts.
    pub fn locate(&self, span: Span) -> Location {
        let source = self.get(span.source);
        let start = span.range().start;
        let index = source.line_index(start);
        let before = source
            .text
            .get(source.line_starts()[index]..start)
            .unwrap_or_default();
        Location {
            file: source.name.clone(),
            line: source.first_line + index,
            column: before.chars().count() + 1,
        }
    }

    /// The line that an offset is on, from 0, and the offset at which that line starts.
    pub fn line_at(&self, source: SourceId, offset: usize) -> (usize, usize) {
        let source = self.get(source);
        let line = source.line_index(offset);
        (line, source.line_starts()[line])
    }

    /// The line on which a span starts, without its line break.
    pub fn line_around(&self, span: Span) -> Span {
        let source = self.get(span.source);
        let start = source.line_starts()[source.line_index(span.range().start)];
        let length = source.text[start..].lines().next().map_or(0, str::len);
        Span::new(span.source, start..start + length)
    }
}
