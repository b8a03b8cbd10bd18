//! Reads the arguments on a command's line, from left to right, as its parameters declare them.

use super::vocabulary::match_spelling;
use super::{Argument, Content, Kind, Parameter};
use crate::syntax::{Code, Diagnostic, Span, Word};

type Result<T> = std::result::Result<T, Diagnostic>;

/// The offset of the line break after `position`, or of the end of the text.
pub(super) fn end_of_line(text: &str, position: usize) -> usize {
    memchr::memchr(b'\n', &text.as_bytes()[position..]).map_or(text.len(), |at| position + at)
}

/// A cursor over the rest of one line.
pub(super) struct Line<'a> {
    text: &'a str,
    /// What is still unread.
    rest: Span,
    /// Whether `>` starts a redirection, and so ends a word.
    has_redirection: bool,
    /// What has been read.
    pub(super) arguments: Vec<Argument>,
}

impl<'a> Line<'a> {
    /// The part of a line under `rest`.
    pub(super) fn new(text: &'a str, rest: Span) -> Line<'a> {
        Line {
            text,
            rest,
            has_redirection: false,
            arguments: Vec::new(),
        }
    }

    /// Reads the whole line.
    pub(super) fn read(&mut self, parameters: &[Parameter]) -> Result<()> {
        self.has_redirection = parameters.contains(&Parameter::Redirection);
        for (index, &parameter) in parameters.iter().enumerate() {
            self.parameter(parameter, parameters.get(index + 1))?;
        }
        if self.is_over() {
            return Ok(());
        }
        let extra = self.rest_of_line();
        Err(Diagnostic::error(
            Code::Syntax,
            format!("unexpected `{}` after this command", extra.text),
        )
        .at(extra.span))
    }

    fn parameter(&mut self, parameter: Parameter, next: Option<&Parameter>) -> Result<()> {
        match parameter {
            Parameter::One(kind) => self.word(kind)?,
            Parameter::Optional(kind) if self.has_word() => self.word(kind)?,
            Parameter::Many(kind) => self.many(kind, next)?,
            Parameter::Keyword(keyword) => self.keyword(keyword)?,
            Parameter::Filler(spelling) => self.filler(spelling),
            Parameter::Phrase(kind) if !self.is_over() => {
                let phrase = self.phrase();
                self.add(kind, phrase, false);
            }
            Parameter::Verbatim(kind) => self.verbatim(kind),
            Parameter::Input(content) => self.file(Kind::Input(content))?,
            Parameter::Output => self.file(Kind::Output)?,
            Parameter::OptionalOutput if !self.is_over() => self.file(Kind::Output)?,
            Parameter::Redirection
                if self.unread().trim_start_matches(is_blank).starts_with('>') =>
            {
                self.has_redirection = false;
                self.file(Kind::Output)?;
            }
            Parameter::Choices => {}
            Parameter::Words => self.words()?,
            Parameter::Results => self.results()?,
            _ => {}
        }
        Ok(())
    }

    pub(super) fn unread(&self) -> &'a str {
        &self.text[self.rest.range()]
    }

    /// The offset of what is unread.
    pub(super) fn position(&self) -> usize {
        self.rest.range().start
    }

    fn take(&mut self, length: usize) -> Word {
        let (source, range) = (self.rest.source, self.rest.range());
        let taken = range.start..range.start + length;
        self.rest = Span::new(source, taken.end..range.end);
        Word {
            text: self.text[taken.clone()].to_owned(),
            span: Span::new(source, taken),
        }
    }

    fn skip(&mut self, length: usize) {
        let range = self.rest.range();
        self.rest = Span::new(self.rest.source, range.start + length..range.end);
    }

    fn skip_blanks(&mut self) {
        self.skip(self.unread().len() - self.unread().trim_start_matches(is_blank).len());
    }

    /// Takes `token` if the line goes on with it.
    pub(super) fn accept(&mut self, token: &str) -> bool {
        self.skip_blanks();
        let found = self.unread().starts_with(token);
        if found {
            self.skip(token.len());
        }
        found
    }

    /// The next word, up to a blank or a character for which `ends` holds. It may be empty.
    pub(super) fn until(&mut self, ends: impl Fn(char) -> bool) -> Word {
        self.skip_blanks();
        let rest = self.unread();
        self.take(rest.find(|c| is_blank(c) || ends(c)).unwrap_or(rest.len()))
    }

    fn add(&mut self, kind: Kind, word: Word, is_quoted: bool) {
        self.arguments.push(Argument {
            kind,
            word,
            is_quoted,
        });
    }

    /// Whether nothing is left but a `;` or a comment.
    fn is_over(&self) -> bool {
        let rest = self
            .unread()
            .trim_start_matches(|c| is_blank(c) || c == ';');
        rest.is_empty() || rest.starts_with(['#', '!'])
    }

    fn has_word(&self) -> bool {
        let is_redirection =
            self.has_redirection && self.unread().trim_start_matches(is_blank).starts_with('>');
        !self.is_over() && !is_redirection
    }

    fn rest_of_line(&mut self) -> Word {
        self.skip_blanks();
        self.take(self.unread().trim_end_matches(is_blank).len())
    }

    /// The text between the double quotes that come next, where `\"` and `\\` are escapes.
    fn quoted(&mut self) -> Option<Word> {
        self.skip_blanks();
        let (text, length) = unquote(self.unread())?;
        Some(Word {
            text,
            ..self.take(length)
        })
    }

    /// The next word as it is written. A `;` that ends the statement is not part of it.
    fn peek(&mut self) -> &'a str {
        self.skip_blanks();
        let rest = self.unread();
        let ends = |c| is_blank(c) || (c == '>' && self.has_redirection);
        let word = &rest[..rest.find(ends).unwrap_or(rest.len())];
        let is_closing = |at: &usize| {
            let after = rest[at + 1..].trim_start_matches(is_blank);
            after.is_empty() || is_plainly_comment(after)
        };
        &word[..word.rfind(';').filter(is_closing).unwrap_or(word.len())]
    }

    fn word(&mut self, kind: Kind) -> Result<()> {
        let quoted = (kind != Kind::Label).then(|| self.quoted()).flatten();
        let is_quoted = quoted.is_some();
        let word = match (quoted, self.peek().len()) {
            (Some(word), _) => word,
            (None, 0) => return Err(self.missing(kind.description())),
            (None, length) => self.take(length),
        };
        let checked = check_number(kind, &word);
        self.add(kind, word, is_quoted);
        checked
    }

    fn many(&mut self, kind: Kind, next: Option<&Parameter>) -> Result<()> {
        if matches!(kind, Kind::Input(_)) {
            self.accept("<");
        }
        self.word(kind)?;
        while match next {
            // A symbol before the keyword may well be `#`.
            Some(Parameter::Keyword(keyword)) => ![*keyword, ""].contains(&self.peek()),
            _ => self.has_word(),
        } {
            self.word(kind)?;
        }
        Ok(())
    }

    fn keyword(&mut self, keyword: &str) -> Result<()> {
        let length = self.peek().len();
        let found = self.take(length);
        if found.text == keyword {
            return Ok(());
        }
        if length == 0 {
            return Err(self.missing(&format!("`{keyword}` and what follows it")));
        }
        let error = Diagnostic::error(
            Code::Syntax,
            format!("expected `{keyword}`, found `{}`", found.text),
        )
        .at(found.span);
        Err(match self.arguments.last().map(|argument| argument.kind) {
            Some(Kind::Word) => error.note("a word with spaces, or the empty word, goes in quotes"),
            _ => error,
        })
    }

    fn filler(&mut self, spelling: &str) {
        let (before, word) = (self.rest, self.peek());
        self.skip(word.len());
        if match_spelling(spelling, word) != Some(word.len()) || self.is_over() {
            self.rest = before;
        }
    }

    /// Only one blank separates the text from the keyword, so that `echo` can indent.
    fn verbatim(&mut self, kind: Kind) {
        self.skip(usize::from(self.unread().starts_with([' ', '\t'])));
        let text = self.take(self.unread().trim_end_matches('\r').len());
        self.add(kind, text, false);
    }

    /// The rest of the line, up to a comment or a redirection, without a `;` at its end.
    fn phrase(&mut self) -> Word {
        self.skip_blanks();
        let rest = self.unread();
        let is_end = |&(at, character): &(usize, char)| match character {
            '#' | '!' if at == 0 => is_plainly_comment(rest),
            '#' | '!' => rest[..at].ends_with(|c| is_blank(c) || c == ';'),
            '>' => self.has_redirection,
            _ => false,
        };
        let end = rest
            .char_indices()
            .find(is_end)
            .map_or(rest.len(), |(at, _)| at);
        let phrase = rest[..end].trim_end_matches(is_blank);
        let phrase = phrase.strip_suffix(';').unwrap_or(phrase);
        self.take(phrase.trim_end_matches(is_blank).len())
    }

    fn file(&mut self, kind: Kind) -> Result<()> {
        let _ = self.accept("<") || self.accept(">");
        let quoted = self.quoted();
        let is_quoted = quoted.is_some();
        let file = quoted.unwrap_or_else(|| self.phrase());
        if file.span.range().is_empty() {
            return Err(self.missing(kind.description()));
        }
        self.add(kind, file, is_quoted);
        Ok(())
    }

    fn words(&mut self) -> Result<()> {
        // A word may start with `<`, as tags often do, so a file is told by the blank after it.
        if self.accept("< ") || self.accept("<\t") {
            self.has_redirection = true;
            self.file(Kind::Input(Content::Data))?;
            return self.parameter(Parameter::Redirection, None);
        }
        let word = self.rest_of_line();
        if !word.text.is_empty() {
            self.add(Kind::Word, word, false);
        }
        Ok(())
    }

    fn results(&mut self) -> Result<()> {
        self.word(Kind::Result)?;
        while !["", "#"].contains(&self.peek()) {
            self.word(Kind::Result)?;
        }
        Ok(())
    }

    fn missing(&self, what: &str) -> Diagnostic {
        let end = self.rest.range().end;
        Diagnostic::error(Code::Syntax, format!("expected {what}"))
            .at(Span::new(self.rest.source, end..end))
    }
}

fn is_blank(character: char) -> bool {
    character.is_ascii_whitespace()
}

/// Whether `text` starts with a comment sign that stands by itself, and so starts no word.
fn is_plainly_comment(text: &str) -> bool {
    text.strip_prefix(['#', '!'])
        .is_some_and(|after| after.is_empty() || after.starts_with(is_blank))
}

fn check_number(kind: Kind, word: &Word) -> Result<()> {
    let message = match (kind, word.text.parse::<usize>()) {
        (Kind::Number, Err(_)) => format!("expected a whole number, found `{}`", word.text),
        (Kind::Window, Err(_) | Ok(0)) => {
            format!("K must be a whole number from 1 up, not `{}`", word.text)
        }
        _ => return Ok(()),
    };
    Err(Diagnostic::error(Code::Syntax, message).at(word.span))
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
