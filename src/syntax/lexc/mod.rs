//! A streaming reader of lexc that allocates nothing for a well-formed entry.
//!
//! It is as lenient as foma, which real lexicons depend on: an entry is the last two words before
//! a `;`, whatever lines they are on, and any earlier words are dropped. In HFST's dialect the
//! words beside a colon are one form, and nothing is dropped.

mod lexer;
#[cfg(test)]
mod tests;
mod text;

use std::ops::Range;

use logos::{Lexer, Logos};

use super::roles::{Role, with_comments};
use super::{Dialect, Difference, SourceId, Span};
use lexer::{Token, bracketed_word_length, regex_end};
pub use text::{ReadError, Text, first_character, invisible_name, sides, unescape};

/// What an entry adds to a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form<'a> {
    /// `upper:lower`, or one string for both.
    Strings(Text<'a>),
    /// The upper and the lower side, written with white space beside the colon.
    Sides(Text<'a>, Text<'a>),
    /// What stands between `<` and `>`.
    Regex(Text<'a>),
}

impl<'a> Form<'a> {
    /// The upper side and, if there is a colon, the lower; `None` for an expression.
    #[inline]
    pub fn sides(self) -> Option<(Text<'a>, Option<Text<'a>>)> {
        match self {
            Form::Strings(word) => {
                let (upper, lower) = sides(word.text);
                let start = word.start + upper.len() + 1;
                let lower = lower.map(|text| Text { text, start });
                Some((
                    Text {
                        text: upper,
                        ..word
                    },
                    lower,
                ))
            }
            Form::Sides(upper, lower) => Some((upper, Some(lower))),
            Form::Regex(_) => None,
        }
    }

    /// This and the next word as one form, if a colon stands between them.
    fn joined_with(self, next: Form<'a>) -> Option<Form<'a>> {
        let is_empty = |side: Text| side.text.is_empty();
        match (self.sides()?, next.sides()?) {
            ((upper, None), (gap, Some(lower))) | ((upper, Some(gap)), (lower, None)) => {
                is_empty(gap).then_some(Form::Sides(upper, lower))
            }
            _ => None,
        }
    }

    /// The bytes of the file that this covers, brackets included.
    pub fn range(&self) -> Range<usize> {
        match self {
            Form::Strings(text) => text.range(),
            Form::Sides(upper, lower) => upper.start..lower.range().end,
            Form::Regex(text) => text.start - 1..text.range().end + 1,
        }
    }
}

/// `form continuation "gloss" ;`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry<'a> {
    /// Absent when the entry only names a continuation.
    pub form: Option<Form<'a>>,
    /// The lexicon that comes next.
    pub continuation: Text<'a>,
    /// The quoted text, with its quotes.
    pub gloss: Option<Text<'a>>,
}

/// One declaration.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Item<'a> {
    /// A member of `Multichar_Symbols`.
    Multichar(Text<'a>),
    /// `name = expression ;` under `Definitions`.
    Definition(Text<'a>, Text<'a>),
    /// `LEXICON name`.
    Lexicon(Text<'a>),
    /// An entry of the current lexicon.
    Entry(Entry<'a>),
    /// A word or expression that belongs to no entry.
    Dropped(Range<usize>),
}

/// The part of a file being read. A file may go on where the one before it stopped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Section {
    /// Before any heading.
    #[default]
    Start,
    /// After `Multichar_Symbols`.
    Multichars,
    /// After `Definitions`.
    Definitions,
    /// After `LEXICON name`.
    Lexicon,
}

/// Yields the items of one file in order.
pub struct Reader<'a> {
    lexer: Lexer<'a, Token>,
    section: Section,
    dialect: Dialect,
    /// The last two words since a `;`, which may yet become a form and a continuation.
    form: Option<Form<'a>>,
    last: Option<Form<'a>>,
}

type Step<'a> = Result<Option<Item<'a>>, ReadError>;

impl<'a> Reader<'a> {
    /// A reader that starts in `section`.
    pub fn new(text: &'a str, section: Section, dialect: Dialect) -> Self {
        Reader {
            lexer: Token::lexer(text),
            section,
            dialect,
            form: None,
            last: None,
        }
    }

    /// The section that reading has reached.
    pub fn section(&self) -> Section {
        self.section
    }

    /// The next item, or `None` at the end of the file.
    #[inline(always)]
    pub fn next_item(&mut self) -> Step<'a> {
        match self.read_item()? {
            Some(Item::Dropped(range)) if self.dialect.has(Difference::NoDroppedLexcWords) => {
                let message = "this starts no entry, which is a form, a continuation and a `;`; \
                               write `% ` for a space";
                Err(ReadError::new(message, range))
            }
            item => Ok(item),
        }
    }

    /// After an error, skips what belongs to it, so that later errors can be found.
    pub fn recover(&mut self) {
        (self.form, self.last) = (None, None);
        if self.lexer.slice() == ";" {
            return;
        }
        let mut lines = self.lexer.remainder().split_inclusive('\n');
        let mut length = lines.next().map_or(0, str::len);
        if self.section == Section::Start {
            let is_heading = |line: &str| {
                ["LEXICON", "Multichar_Symbols", "Definitions"]
                    .iter()
                    .any(|heading| line.trim_start().starts_with(heading))
            };
            length += lines
                .take_while(|line| !is_heading(line))
                .map(str::len)
                .sum::<usize>();
        }
        self.lexer.bump(length);
    }

    #[inline]
    fn next_token(&mut self) -> Option<Result<Token, ()>> {
        let token = self.lexer.next()?;
        let goes_on = match token {
            Ok(Token::Word) => self.lexer.remainder().starts_with(['<', '>']),
            Err(()) => self.lexer.slice() == ">",
            Ok(_) => false,
        };
        if goes_on && self.dialect.has(Difference::BracketsInLexcWords) {
            self.lexer
                .bump(bracketed_word_length(self.lexer.remainder()));
            return Some(Ok(Token::Word));
        }
        Some(token)
    }

    #[inline(always)]
    fn read_item(&mut self) -> Step<'a> {
        while let Some(token) = self.next_token() {
            let text = self.text();
            let item = match (token, self.section) {
                (Ok(Token::Word), _) => self.word(text)?,
                (Ok(Token::Semicolon), Section::Lexicon) => self.entry(None)?,
                (Ok(Token::Gloss), Section::Lexicon) => self.glossed_entry(text)?,
                (Ok(Token::Regex), Section::Lexicon) => self.shift(Form::Regex(Text {
                    text: &text.text[1..text.text.len() - 1],
                    start: text.start + 1,
                })),
                _ => return Err(self.stray(text)),
            };
            if item.is_some() {
                return Ok(item);
            }
        }
        self.last
            .take_if(|last| matches!(last, Form::Strings(Text { text: "END", .. })));
        Ok(self
            .form
            .take()
            .or_else(|| self.last.take())
            .map(|form| Item::Dropped(form.range())))
    }

    #[inline]
    fn text(&self) -> Text<'a> {
        Text {
            text: self.lexer.slice(),
            start: self.lexer.span().start,
        }
    }

    #[inline]
    fn word(&mut self, word: Text<'a>) -> Step<'a> {
        let in_lexicon = self.section == Section::Lexicon;
        match word.text {
            "LEXICON" | "Lexicon" if self.name_follows() => {
                self.next_token();
                self.section = Section::Lexicon;
                return Ok(Some(Item::Lexicon(self.text())));
            }
            "Multichar_Symbols" if !self.rest_of_line().starts_with(';') => {
                self.section = Section::Multichars
            }
            "MULTICHAR_SYMBOLS" | "Multichar_symbols" | "Alphabets"
                if self.section == Section::Start =>
            {
                self.section = Section::Multichars;
            }
            "Definitions" if !in_lexicon || self.definition_follows() => {
                self.section = Section::Definitions
            }
            "END" if in_lexicon && self.ends_file() => {
                self.lexer.bump(self.lexer.remainder().len());
            }
            _ if in_lexicon => return Ok(self.shift(Form::Strings(word))),
            _ if self.section == Section::Multichars => return Ok(Some(Item::Multichar(word))),
            _ if self.section == Section::Definitions => return self.definition(word),
            _ => {
                let hint = if word.text.starts_with('#') {
                    "; a lexc comment starts with `!`"
                } else {
                    ""
                };
                return Err(ReadError::new(
                    format!("expected `Multichar_Symbols`, `Definitions` or `LEXICON`{hint}"),
                    word.range(),
                ));
            }
        }
        Ok(None)
    }

    fn rest_of_line(&self) -> &'a str {
        self.lexer.remainder().trim_start_matches([' ', '\t'])
    }

    /// Whether an `END` that was just read is the last word that counts.
    fn ends_file(&self) -> bool {
        self.dialect.has(Difference::LexcEndsAtEnd)
            && self.last.is_none()
            && self.rest_of_line().starts_with(['\r', '\n', '!'])
    }

    fn name_follows(&self) -> bool {
        !self.rest_of_line().starts_with(['\r', '\n', '!'])
            && self.lexer.clone().next() == Some(Ok(Token::Word))
    }

    fn definition_follows(&self) -> bool {
        let mut ahead = self.lexer.clone();
        ahead.next() == Some(Ok(Token::Word)) && ahead.remainder().trim_start().starts_with('=')
    }

    /// Reads the rest of a definition whose first word, which may run past the `=`, is `word`.
    fn definition(&mut self, word: Text<'a>) -> Step<'a> {
        let source = self.lexer.source();
        let name = Text {
            text: word.text.split('=').next().unwrap_or_default(),
            ..word
        };
        let after_name = source[name.range().end..].trim_start();
        let Some(rest) = after_name
            .strip_prefix('=')
            .filter(|_| !name.text.is_empty())
        else {
            return Err(ReadError::new(
                "expected a definition, `Name = expression ;`",
                word.range(),
            ));
        };
        let length = regex_end(rest, b';')
            .ok_or_else(|| ReadError::new("this definition has no closing `;`", name.range()))?;
        let body = Text {
            text: &rest[..length],
            start: source.len() - rest.len(),
        };
        self.lexer = Token::lexer(source);
        self.lexer.bump(body.range().end + 1);
        Ok(Some(Item::Definition(name, body)))
    }

    #[inline]
    fn shift(&mut self, piece: Form<'a>) -> Option<Item<'a>> {
        let (dropped, last) = (self.form, self.last.replace(piece));
        let joined = dropped
            .zip(last)
            .filter(|_| self.dialect.has(Difference::SpacedLexcPairs))
            .and_then(|(first, second)| first.joined_with(second));
        self.form = joined.or(last);
        dropped
            .filter(|_| joined.is_none())
            .map(|form| Item::Dropped(form.range()))
    }

    fn glossed_entry(&mut self, gloss: Text<'a>) -> Step<'a> {
        if self.last.is_some() && self.lexer.next() == Some(Ok(Token::Semicolon)) {
            return self.entry(Some(gloss));
        }
        Err(ReadError::new(
            "quoted text must stand between a continuation and its `;`; write `%\"` for a quotation mark",
            gloss.range(),
        ))
    }

    #[inline]
    fn entry(&mut self, gloss: Option<Text<'a>>) -> Step<'a> {
        if let Some(Form::Strings(word)) = self.last
            && self.dialect.has(Difference::SpacedLexcPairs)
            && let Some((upper, Some(continuation))) = Form::Strings(word).sides()
            && !continuation.text.is_empty()
        {
            // In `po:Next ;` the lower side is empty.
            let text = &word.text[..=upper.text.len()];
            self.last = Some(Form::Strings(Text { text, ..word }));
            if let Some(dropped) = self.shift(Form::Strings(continuation)) {
                return Ok(Some(dropped));
            }
        }
        match self.last.take() {
            Some(Form::Strings(continuation)) => Ok(Some(Item::Entry(Entry {
                form: self.form.take(),
                continuation,
                gloss,
            }))),
            _ => Err(ReadError::new(
                "expected a continuation, such as `#`, before this `;`",
                self.lexer.span(),
            )),
        }
    }

    fn stray(&self, text: Text<'a>) -> ReadError {
        let first = text.text.chars().next().unwrap_or('%');
        let message = match first {
            '<' if self.section == Section::Lexicon => {
                "this `<` has no closing `>`; write `%<` for the character".to_owned()
            }
            '%' => "nothing follows this `%`".to_owned(),
            _ => format!("unexpected `{first}`; write `%{first}` for the character"),
        };
        ReadError::new(message, text.start..text.start + first.len_utf8())
    }
}

/// Whether a text is one word without escapes, and so can be the name of a lexicon.
pub fn is_plain_name(text: &str) -> bool {
    let mut lexer = Token::lexer(text);
    lexer.next() == Some(Ok(Token::Word))
        && lexer.slice() == text
        && !text.contains(['%', ':', '#'])
}

/// The keywords, words, signs and comments of a file, in order.
pub fn roles(text: &str, source: SourceId, dialect: Dialect) -> Vec<(Role, Span)> {
    let mut reader = Reader::new(text, Section::Start, dialect);
    let tokens = std::iter::from_fn(|| {
        let role = match (reader.next_token()?, reader.lexer.slice()) {
            (
                Ok(Token::Word),
                "LEXICON" | "Lexicon" | "Multichar_Symbols" | "Definitions" | "END",
            ) => Role::Keyword,
            (Ok(Token::Word), _) => Role::Word,
            (Ok(Token::Gloss | Token::Regex), _) => Role::Literal,
            (Ok(Token::Semicolon) | Err(()), _) => Role::Operator,
        };
        Some((role, reader.lexer.span()))
    });
    with_comments(text, Span::new(source, 0..text.len()), &['!'], tokens)
}
