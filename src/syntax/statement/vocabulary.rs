//! The commands that a parser knows, and how a line finds its command.

use super::Signature;
use crate::syntax::{Code, Diagnostic, Dialect, Difference, Span, closest};

/// The signature of every command. A command is known by its index here.
pub struct Vocabulary {
    signatures: Vec<Signature>,
    /// For each byte, the spellings that can start with it, each with its command.
    by_initial: Vec<Vec<(usize, &'static str)>>,
}

impl FromIterator<Signature> for Vocabulary {
    fn from_iter<I: IntoIterator<Item = Signature>>(signatures: I) -> Vocabulary {
        let signatures: Vec<Signature> = signatures.into_iter().collect();
        let mut by_initial = vec![Vec::new(); 1 << u8::BITS];
        for (command, signature) in signatures.iter().enumerate() {
            for &spelling in signature.spellings {
                for word in spelling.split(' ') {
                    let initial = word.trim_start_matches('(').as_bytes()[0];
                    by_initial[usize::from(initial)].push((command, spelling));
                    if !word.starts_with('(') {
                        break;
                    }
                }
            }
        }
        Vocabulary {
            signatures,
            by_initial,
        }
    }
}

impl std::ops::Index<usize> for Vocabulary {
    type Output = Signature;

    fn index(&self, command: usize) -> &Signature {
        &self.signatures[command]
    }
}

impl Vocabulary {
    /// The usual name of each command.
    pub fn names(&self) -> impl Iterator<Item = String> {
        self.signatures.iter().map(Signature::name)
    }

    /// The command that `line` starts with, and the length of its keywords. The longest match
    /// wins, and among those the earliest.
    pub fn find(&self, line: &str) -> Option<(usize, usize)> {
        let mut best = None;
        let initial = line.trim_start_matches([' ', '\t']).bytes().next()?;
        for &(command, spelling) in &self.by_initial[usize::from(initial)] {
            if let Some(length) = match_spelling(spelling, line)
                && best.is_none_or(|(_, longest)| length > longest)
            {
                best = Some((command, length));
            }
        }
        best
    }

    /// As [`Vocabulary::find`], with the further names that a dialect has for commands.
    pub(super) fn find_in(&self, line: &str, dialect: Dialect) -> Option<(usize, usize)> {
        const SYNONYMS: [(&str, &str); 5] = [
            ("save", "save stack"),
            ("lexc", "read lexc"),
            ("att", "read att"),
            ("determinise (net)", "determinize net"),
            ("stop", "quit"),
        ];
        let synonym =
            |(spelling, meant)| Some((self.find(meant)?.0, match_spelling(spelling, line)?));
        let synonyms = SYNONYMS
            .into_iter()
            .filter(|_| dialect.has(Difference::CommandSynonyms));
        self.find(line)
            .or_else(|| synonyms.filter_map(synonym).next())
    }

    /// The name of the command that `line` may be a misspelling of. It serves only messages.
    pub fn nearest(&self, line: &str) -> Option<String> {
        let words: Vec<&str> = line.split_whitespace().take(2).collect();
        closest(&words.join(" "), self.names()).or_else(|| closest(words.first()?, self.names()))
    }

    /// The error for a line that starts with no command.
    pub(super) fn unknown_command(&self, line: &str, span: Span) -> Diagnostic {
        let mut words = line.split_whitespace();
        let first = words.next().unwrap_or_default();
        let family: Vec<String> = self
            .signatures
            .iter()
            .filter_map(|command| {
                Some(
                    command
                        .name()
                        .strip_prefix(first)?
                        .strip_prefix(' ')?
                        .to_owned(),
                )
            })
            .collect();
        let second = words.next().filter(|_| !family.is_empty());
        let length = second.map_or(first.len(), |second| {
            second.as_ptr().addr() - line.as_ptr().addr() + second.len()
        });
        let start = span.range().start;
        let error = Diagnostic::error(
            Code::UnknownCommand,
            format!("unknown command `{}`", &line[..length]),
        )
        .at(Span::new(span.source, start..start + length));
        let is_lexc = matches!(first, "LEXICON" | "Multichar_Symbols");
        if let Some(meant) = self.nearest(line).filter(|_| !is_lexc) {
            // The words that the name replaces may be more or fewer than those that are marked.
            let words = line
                .split_inclusive([' ', '\t'])
                .take(meant.split(' ').count());
            let replaced = words.collect::<String>().trim_end().len();
            return error
                .note(format!("did you mean `{meant}`?"))
                .fix(Span::new(span.source, start..start + replaced), meant);
        }
        error.note(if is_lexc {
            "this is lexc, which a script loads with `read lexc FILE`".to_owned()
        } else if !family.is_empty() {
            format!("`{first}` is followed by one of: {}", family.join(", "))
        } else if line.trim_end().ends_with(';') || first.starts_with(".o.") {
            "an expression needs `regex` or `define NAME` before it, and ends at its first `;`"
                .to_owned()
        } else {
            "`help` lists the commands".to_owned()
        })
    }
}

/// The length of the start of `line` that `spelling` matches.
pub(super) fn match_spelling(spelling: &str, line: &str) -> Option<usize> {
    if spelling.is_empty() {
        return Some(0);
    }
    let (pattern, later) = split_at_byte(spelling, b' ');
    let (pattern, optional) = match pattern.strip_prefix('(') {
        Some(inner) => (inner.trim_end_matches(')'), true),
        None => (pattern, false),
    };
    let with_word = match_word(pattern, line)
        .and_then(|length| Some(length + match_spelling(later, &line[length..])?));
    with_word.or_else(|| optional.then(|| match_spelling(later, line)).flatten())
}

fn match_word(pattern: &str, line: &str) -> Option<usize> {
    let (required, optional) = split_at_byte(pattern, b'[');
    let rest = line
        .trim_start_matches([' ', '\t'])
        .strip_prefix(required)?;
    let extra = rest
        .find(|c: char| !(c.is_alphanumeric() || matches!(c, '-' | '_')))
        .unwrap_or(rest.len());
    optional
        .starts_with(&rest[..extra])
        .then(|| line.len() - rest.len() + extra)
}

/// As `split_once`, which is slow to start on texts as short as these.
fn split_at_byte(text: &str, separator: u8) -> (&str, &str) {
    text.bytes()
        .position(|byte| byte == separator)
        .map_or((text, ""), |at| (&text[..at], &text[at + 1..]))
}

#[cfg(test)]
mod tests {
    use super::match_spelling;

    #[test]
    fn spellings_allow_abbreviations_and_optional_words() {
        let spelling = "(pr[int]) lower[-words]";
        assert_eq!(match_spelling(spelling, "print  lower-words > f"), Some(18));
        assert_eq!(match_spelling(spelling, "pri lower-w"), Some(11));
        assert_eq!(match_spelling(spelling, "lower;"), Some(5));
        assert_eq!(match_spelling(spelling, "p lower"), None);
        assert_eq!(match_spelling(spelling, "lower-side"), None);
        assert_eq!(match_spelling("clear (st[ack])", "clear stock"), Some(5));
    }
}
