//! The text that follows the keywords of a command.

use std::sync::Arc;

use super::{Result, Session};
use crate::syntax::script::Parsed;
use crate::syntax::{Code, Diagnostic, Span, Word};

/// A cursor over the rest of a command's line.
pub struct Arguments {
    text: Arc<String>,
    /// From the first keyword to the end of the line, or to the `;` of a longer statement.
    statement: Span,
    position: usize,
    /// Where the unread part of the line ends.
    end: usize,
}

impl Arguments {
    /// The arguments on `line`, whose keywords take up its first `keywords` bytes.
    pub fn new(text: Arc<String>, line: Span, keywords: usize) -> Arguments {
        Arguments {
            text,
            statement: line,
            position: line.range().start + keywords,
            end: line.range().end,
        }
    }

    /// The whole statement.
    pub fn span(&self) -> Span {
        self.statement
    }

    /// Reads a statement that runs on, over any number of lines, to its `;`.
    pub fn statement<T>(
        &mut self,
        session: &mut Session,
        parse: impl FnOnce(&str, Span) -> Parsed<T>,
    ) -> Result<T> {
        let source = self.statement.source;
        let parsed = parse(
            &self.text,
            Span::new(source, self.position..self.text.len()),
        );
        self.statement = self.statement.to(Span::new(source, parsed.end..parsed.end));
        (self.position, self.end) = (parsed.end, parsed.end);
        session.statement = Some(self.statement);
        session.accept(parsed)
    }

    /// The rest of the text, past the end of the line too.
    pub fn following(&self) -> &str {
        &self.text[self.position..]
    }

    /// The next word, up to a blank or a character for which `ends` holds. It may be empty.
    pub fn until(&mut self, ends: impl Fn(char) -> bool) -> Word {
        self.skip_blanks();
        let rest = self.unread();
        self.take(rest.find(|c| is_blank(c) || ends(c)).unwrap_or(rest.len()))
    }

    /// Ends the statement here, so that another can follow on the line.
    pub fn stop(&mut self) {
        self.end = self.position;
        self.statement = self
            .statement
            .to(Span::new(self.statement.source, self.end..self.end));
    }

    fn unread(&self) -> &str {
        &self.text[self.position..self.end]
    }

    fn skip_blanks(&mut self) {
        self.position = self.end - self.unread().trim_start_matches(is_blank).len();
    }

    fn take(&mut self, length: usize) -> Word {
        let range = self.position..self.position + length;
        self.position = range.end;
        Word {
            text: self.text[range.clone()].to_owned(),
            span: Span::new(self.statement.source, range),
        }
    }

    /// The rest of the line exactly as written, less the blanks around it.
    pub fn raw(&mut self) -> Word {
        self.skip_blanks();
        self.take(self.unread().trim_end_matches(is_blank).len())
    }

    /// Whether nothing is left but a `;` or a comment.
    pub fn is_empty(&self) -> bool {
        let rest = self
            .unread()
            .trim_start_matches(|c| is_blank(c) || c == ';');
        rest.is_empty() || rest.starts_with(['#', '!'])
    }

    /// Fails unless [`Arguments::is_empty`].
    pub fn finish(&mut self) -> Result<()> {
        if self.is_empty() {
            return Ok(());
        }
        let extra = self.raw();
        Err(Diagnostic::error(
            Code::Syntax,
            format!("unexpected `{}` after this command", extra.text),
        )
        .at(extra.span))
    }

    /// The next word: up to a blank, or between double quotes, where `\"` and `\\` are escapes.
    /// A `;` that ends the line is not part of it.
    pub fn word(&mut self) -> Option<Word> {
        self.skip_blanks();
        if let Some((text, length)) = unquote(self.unread()) {
            return Some(Word {
                text,
                ..self.take(length)
            });
        }
        let rest = without_semicolon(self.unread());
        let length = rest.find(is_blank).unwrap_or(rest.len());
        (length > 0).then(|| self.take(length))
    }

    /// The next word, which must be there. `what` completes "expected ...".
    pub fn expect_word(&mut self, what: &str) -> Result<Word> {
        self.word().ok_or_else(|| self.missing(what))
    }

    /// All the remaining words.
    pub fn words(&mut self) -> Vec<Word> {
        std::iter::from_fn(|| self.word()).collect()
    }

    /// Takes `token` if the arguments go on with it, as for the `<` of `apply up < file`.
    pub fn accept(&mut self, token: &str) -> bool {
        self.skip_blanks();
        let found = self.unread().starts_with(token);
        if found {
            self.position += token.len();
        }
        found
    }

    /// The rest of the line as the name of a file, which may hold spaces or be quoted. A `<` or
    /// `>` before it and a `;` after it are dropped.
    pub fn file(&mut self) -> Result<Word> {
        let _ = self.accept("<") || self.accept(">");
        self.skip_blanks();
        if let Some((text, length)) = unquote(self.unread()) {
            let file = Word {
                text,
                ..self.take(length)
            };
            return self.finish().map(|()| file);
        }
        let rest = self.unread();
        let comment = rest
            .match_indices(" #")
            .chain(rest.match_indices("\t#"))
            .map(|(at, _)| at)
            .min();
        match without_semicolon(&rest[..comment.unwrap_or(rest.len())]).len() {
            0 => Err(self.missing("the name of a file")),
            length => {
                let file = self.take(length);
                self.position = self.end;
                Ok(file)
            }
        }
    }

    /// Cuts `> file` off the end of the line, and gives the file.
    pub fn redirection(&mut self) -> Result<Option<Word>> {
        let Some(offset) = self.unread().find('>') else {
            return Ok(None);
        };
        let start = self.position;
        self.position += offset;
        let file = self.file()?;
        (self.position, self.end) = (start, start + offset);
        Ok(Some(file))
    }

    fn missing(&self, what: &str) -> Diagnostic {
        Diagnostic::error(Code::Syntax, format!("expected {what}"))
            .at(Span::new(self.statement.source, self.end..self.end))
    }
}

fn is_blank(c: char) -> bool {
    c.is_ascii_whitespace()
}

fn without_semicolon(text: &str) -> &str {
    let text = text.trim_end_matches(is_blank);
    text.strip_suffix(';')
        .unwrap_or(text)
        .trim_end_matches(is_blank)
}

/// The quoted word that `text` starts with, and its length with the quotes.
fn unquote(text: &str) -> Option<(String, usize)> {
    let mut characters = text.strip_prefix('"')?.char_indices().peekable();
    let mut word = String::new();
    loop {
        match characters.next()? {
            (at, '"') => return Some((word, at + 2)),
            (_, '\\') => word.push(
                characters
                    .next_if(|&(_, c)| matches!(c, '"' | '\\'))
                    .map_or('\\', |(_, c)| c),
            ),
            (_, c) => word.push(c),
        }
    }
}
