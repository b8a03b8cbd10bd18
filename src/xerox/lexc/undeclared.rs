//! Warnings for text that looks like one symbol but was split, and for invisible characters.

use indexmap::IndexMap;

use super::spelling::Observer;
use crate::automaton::flags::is_flag;
use crate::syntax::lexc::{first_character, invisible_name, unescape};
use crate::syntax::{Code, Findings, SourceId, Span, counted};

/// The longest text that is taken for a tag or a flag, in characters.
const LONGEST_TAG: usize = 64;
const BRACKETS: [(char, char); 3] = [('<', '>'), ('[', ']'), ('{', '}')];

#[derive(Default)]
pub(super) struct Undeclared {
    /// Whether the file declares tags such as `+pl`, so that others of that look are suspect.
    has_lowercase_tags: bool,
    /// Likewise for each kind of bracket.
    has_bracketed_tags: [bool; BRACKETS.len()],
    /// The first place and the number of uses of each.
    symbols: IndexMap<String, (Span, usize)>,
    invisible: IndexMap<char, (Span, usize)>,
}

/// Observes one side of an entry.
pub(super) struct Watch<'a> {
    found: &'a mut Undeclared,
    source: SourceId,
    end: usize,
    /// Whether this is the upper side of a pair, where nothing but another tag follows a tag.
    is_analysis: bool,
}

impl Undeclared {
    pub(super) fn note_declaration(&mut self, name: &str, span: Span) {
        self.has_lowercase_tags |= name
            .strip_prefix('+')
            .is_some_and(|tag| tag.starts_with(char::is_lowercase));
        for (seen, (open, close)) in self.has_bracketed_tags.iter_mut().zip(BRACKETS) {
            *seen |= name.starts_with(open) && name.ends_with(close);
        }
        name.chars()
            .for_each(|character| self.note_character(character, span));
    }

    fn note_character(&mut self, character: char, span: Span) {
        if invisible_name(character).is_some() {
            self.invisible.entry(character).or_insert((span, 0)).1 += 1;
        }
    }

    /// An observer for the side that ends at the byte `end` of `source`.
    pub(super) fn watch(&mut self, source: SourceId, end: usize, is_analysis: bool) -> Watch<'_> {
        Watch {
            found: self,
            source,
            end,
            is_analysis,
        }
    }

    pub(super) fn finish(self, findings: &mut Findings) {
        for (name, (span, uses)) in self.symbols {
            let (kind, noun) = if is_flag(&name) {
                (Code::UndeclaredFlag, "flag")
            } else {
                (Code::UndeclaredTag, "tag")
            };
            let uses = counted(uses, "use");
            findings.add(kind, span, format!("the {noun} `{name}` is not in Multichar_Symbols, so it was split into several symbols ({uses})"));
        }
        for (character, (span, uses)) in self.invisible {
            let (name, code, uses) = (
                invisible_name(character).unwrap_or_default(),
                character as u32,
                counted(uses, "use"),
            );
            findings.add(
                Code::InvisibleCharacter,
                span,
                format!("a {name} (U+{code:04X}) was read as part of a word or symbol ({uses})"),
            );
        }
    }
}

/// The length of the start of `text` up to and with the next `closer`, if that is near.
fn through(text: &str, closer: char) -> Option<usize> {
    let characters =
        std::iter::successors(first_character(text), |&(_, rest)| first_character(rest));
    characters
        .take(LONGEST_TAG)
        .skip(1)
        .find(|&(character, _)| character == closer)
        .map(|(_, rest)| text.len() - rest.len())
}

fn alphanumeric_start(text: &str) -> &str {
    &text[..text
        .find(|character: char| !character.is_alphanumeric())
        .unwrap_or(text.len())]
}

impl Watch<'_> {
    fn span(&self, rest: &str, length: usize) -> Span {
        let start = self.end - rest.len();
        Span::new(self.source, start..start + length)
    }

    fn note_symbol(&mut self, rest: &str, length: usize) {
        let span = self.span(rest, length);
        self.found
            .symbols
            .entry(unescape(&rest[..length]))
            .or_insert((span, 0))
            .1 += 1;
    }

    /// The length of the `+Tag` whose name is at the start of `after_plus`.
    fn tag_length(&self, after_plus: &str) -> Option<usize> {
        let name = alphanumeric_start(after_plus);
        let letters = name.trim_start_matches(|character: char| character.is_ascii_digit());
        let is_tag = letters.starts_with(char::is_uppercase)
            || (self.found.has_lowercase_tags && self.is_analysis && !letters.is_empty());
        is_tag.then_some(name.len())
    }
}

impl Observer for Watch<'_> {
    fn lone_character(&mut self, character: char, rest: &str) {
        let after = first_character(rest).map_or("", |(_, after)| after);
        let own_length = rest.len() - after.len();
        let length = match character {
            '@' => through(rest, '@').filter(|&length| is_flag(&unescape(&rest[..length]))),
            '+' => self.tag_length(after).map(|length| own_length + length),
            '<' | '[' | '{' => (BRACKETS.iter().zip(self.found.has_bracketed_tags))
                .find(|&(&(open, _), is_used)| {
                    open == character && is_used && after.starts_with(char::is_alphanumeric)
                })
                .and_then(|(&(_, close), _)| through(rest, close)),
            _ => {
                return self
                    .found
                    .note_character(character, self.span(rest, own_length));
            }
        };
        length.inspect(|&length| self.note_symbol(rest, length));
    }

    fn declared_symbol(&mut self, length: usize, rest: &str) {
        // `+Noun`, where only `+N` is declared.
        let (symbol, after) = rest.split_at(length);
        if self.is_analysis && symbol.starts_with('+') && symbol.ends_with(char::is_alphanumeric) {
            let more = alphanumeric_start(after);
            let ends_there = after[more.len()..]
                .chars()
                .next()
                .is_none_or(|next| next == '+');
            if ends_there && more.is_ascii() && !more.trim_matches('0').is_empty() {
                self.note_symbol(rest, length + more.len());
            }
        }
    }
}
