//! The tokens of lexc.

use logos::{Lexer, Logos};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\x0C]+")]
#[logos(skip(r"![^\n]*", allow_greedy = true))]
pub(super) enum Token {
    /// Keywords are words too: what follows decides how one is read.
    #[regex(r#"([^ \t\r\n\x0C;!<>"%]|%(.|\n))+"#)]
    Word,
    #[token(";")]
    Semicolon,
    #[regex(r#""[^"\n]*""#)]
    Gloss,
    #[token("<", close_regex)]
    Regex,
}

/// The length of the rest of a word in which `<` and `>` are letters.
pub(super) fn bracketed_word_length(text: &str) -> usize {
    let mut escaped = false;
    let ends = |byte: u8| {
        !std::mem::replace(&mut escaped, false) && {
            escaped = byte == b'%';
            byte.is_ascii_whitespace() || matches!(byte, b';' | b'!' | b'"')
        }
    };
    text.bytes().position(ends).unwrap_or(text.len())
}

fn close_regex(lexer: &mut Lexer<'_, Token>) -> bool {
    let rest = lexer.remainder();
    let end = regex_end(rest, b'>').filter(|&end| rest.as_bytes()[end] == b'>');
    end.inspect(|end| lexer.bump(end + 1)).is_some()
}

/// Where the regular expression that starts `text` ends: at `closer`, or at a `;`.
pub(super) fn regex_end(text: &str, closer: u8) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut at = 0;
    // Whether a `>` here would be the end of an operator such as `->`.
    let mut in_operator = false;
    loop {
        let byte = *bytes.get(at)?;
        let through =
            |end: u8| memchr::memchr2(end, b'\n', &bytes[at + 1..]).map_or(1, |length| length + 2);
        if byte == b';' || (byte == closer && !in_operator) {
            return Some(at);
        }
        in_operator = matches!(byte, b'-' | b'@' | b'=' | b'^') || bytes[..=at].ends_with(b".m");
        at += match byte {
            b'%' => 2,
            b'"' => through(b'"'),
            b'{' => through(b'}'),
            b'!' => through(b'\n'),
            _ => 1,
        };
    }
}
