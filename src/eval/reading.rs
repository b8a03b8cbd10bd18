//! Reading networks and tables from the files that a script names.

use super::{Result, Session};
use crate::automaton::weighted::AnyNetwork;
use crate::automaton::{Network, Symbols};
use crate::formats::{self, Saved, prolog, words};
use crate::syntax::script::FileKind;
use crate::syntax::{Code, Diagnostic, Difference, Span, Word, cannot_read};

/// The network of `@bin"file"`, `@txt"file"`, `@stxt"file"` or `@pl"file"`: the file's first.
pub fn include(session: &mut Session, kind: FileKind, file: &Word) -> Result<AnyNetwork> {
    let networks = match kind {
        FileKind::Text => return Ok(read_word_list(session, file)?.into()),
        FileKind::SpacedText => {
            let read = match session
                .variables
                .dialect
                .has(Difference::SpacedTextHasLines)
            {
                true => words::read_spaced_lines,
                false => words::read_spaced,
            };
            return Ok(read(&read_entries(session, file)?, &session.symbols).into());
        }
        FileKind::Binary => load(session, file)?,
        FileKind::Prolog => parse(session, file, prolog::read)?,
    };
    let first = networks.into_iter().next().map(|saved| saved.network);
    first.ok_or_else(|| cannot_read(&file.text, "it holds no network").at(file.span))
}

fn read_word_list(session: &mut Session, file: &Word) -> Result<Network> {
    let text = read_entries(session, file)?;
    let list = match session.phonology.segmenter() {
        Some(segmenter) => segmenter.word_list(text.lines(), &session.symbols),
        None => words::read_text(&text, &session.symbols),
    };
    // The alphabet tells at once that most lists hold nothing but words.
    let is_doubtful = |&symbol| session.symbols.name(symbol).contains(words::is_doubtful);
    if list.sigma().iter().any(is_doubtful) {
        for doubt in words::doubts(&text) {
            session.notice(format!("{}: {doubt}", file.text));
        }
    }
    Ok(list)
}

/// An empty file is valid, but more often the trace of a failed export.
fn read_entries(session: &mut Session, file: &Word) -> Result<String> {
    let text = session.read_text(file)?;
    if text.trim_start().is_empty() {
        session.notice(format!("{}: the file is empty", file.text));
    }
    Ok(text)
}

/// The networks of a saved file.
pub fn load(session: &Session, file: &Word) -> Result<Vec<Saved<AnyNetwork>>> {
    let bytes = session
        .host
        .read(&session.resolve(file))
        .map_err(formats::Error::from);
    let networks = bytes.and_then(|bytes| formats::open(&bytes, &session.symbols));
    networks.map_err(|error| cannot_read(&file.text, error).at(file.span))
}

/// Reads a text file with `read`. An error in one line points at that line.
pub fn parse<T>(
    session: &mut Session,
    file: &Word,
    read: impl FnOnce(&str, &Symbols) -> std::result::Result<T, formats::Error>,
) -> Result<T> {
    let text = read_entries(session, file)?;
    read(&text, &session.symbols).map_err(|error| match error {
        formats::Error::Line { line, message } => {
            let content = text.lines().nth(line - 1).unwrap_or_default();
            let source = session.sources.add_part(&file.text, content, line);
            Diagnostic::error(Code::Format, message)
                .at(Span::new(source, 0..content.len()))
                .also("read", file.span)
        }
        error => cannot_read(&file.text, error).at(file.span),
    })
}
