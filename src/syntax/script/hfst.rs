//! Where HFST cuts an expression into other tokens than foma does.

use super::token::Token;
use super::tree::Constant;

/// What ends a word, besides white space. `#` and all that is not ASCII are letters.
const OPERATORS: &str = r#"!"$&()*+,-./:;<>?@[\]^_`{|}~"#;

/// The word, `0` or `?` that `text` starts with, and its length.
pub(super) fn word(text: &str) -> Option<(Token, usize)> {
    if text.starts_with('?') {
        return Some((Token::Constant(Constant::Any), 1));
    }
    if text.starts_with("=>") {
        return None;
    }
    if let Some(length) = escaped_flag_length(text) {
        return Some((Token::Word, length));
    }
    let mut characters = text.chars();
    let mut length = 0;
    while let Some(character) = characters.next() {
        let ends = character.is_ascii_whitespace() || OPERATORS.contains(character);
        if ends || (character == '%' && characters.next().is_none()) {
            break;
        }
        length = text.len() - characters.as_str().len();
    }
    match &text[..length] {
        "" => None,
        "0" => Some((Token::Constant(Constant::Epsilon), length)),
        _ => Some((Token::Word, length)),
    }
}

/// The length of the `%@P.F.V%@` that `text` starts with, whose dots need no escape.
fn escaped_flag_length(text: &str) -> Option<usize> {
    const AT: &str = "%@";
    let rest = text.strip_prefix(AT)?;
    let inner = &rest[..rest.find(|letter: char| !letter.is_alphanumeric() && letter != '.')?];
    let is_flag = matches!(
        inner.as_bytes(),
        [b'P' | b'N' | b'R' | b'D' | b'C' | b'U' | b'E', b'.', _, ..]
    );
    (is_flag && rest[inner.len()..].starts_with(AT)).then_some(inner.len() + 2 * AT.len())
}

/// The text of a quoted symbol with C's escapes decoded. `\u` is left to the caller.
pub(super) fn unescape(text: &str) -> String {
    let mut decoded = String::new();
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        if character != '\\' || characters.as_str().starts_with('u') {
            decoded.push(character);
            continue;
        }
        decoded.push(match characters.next().unwrap_or(character) {
            'a' => '\x07',
            'b' => '\x08',
            'f' => '\x0C',
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'v' => '\x0B',
            other => other,
        });
    }
    decoded
}
