//! Puts mistakes of notation into words, with the likely cure.

use lalrpop_util::ParseError;

use super::nodes::Nodes;
use super::token::Token;
use super::tokens::Lexeme;
use super::tree::{Binary, MAX_NESTING, Unary};
use crate::syntax::lexc::invisible_name;
use crate::syntax::{Code, Diagnostic, Span};

const COMMENTS: &str = "`#` and `!` start a comment; as symbols, write `%#` and `%!`, and `.#.` for the edge of a word";
const COUNTS: &str = "counts are written `^2`, `^<2`, `^>2` and `^{2,3}`";

/// The error for `lexemes`, of which the last ends the expression.
pub(super) fn explain(
    nodes: &Nodes,
    lexemes: &[Lexeme],
    error: ParseError<usize, Token, Diagnostic>,
) -> Diagnostic {
    let index = match error {
        ParseError::User { error } => return error,
        ParseError::UnrecognizedToken {
            token: (start, ..), ..
        }
        | ParseError::ExtraToken { token: (start, ..) }
        | ParseError::InvalidToken { location: start } => {
            lexemes.partition_point(|lexeme| lexeme.start < start)
        }
        ParseError::UnrecognizedEof { .. } => lexemes.len() - 1,
    };
    let (found, before) = (lexemes[index], &lexemes[..index]);
    let text = nodes.slice(found);
    let is_last = index == lexemes.len() - 1;
    let error = |message: String| Diagnostic::error(Code::Syntax, message).at(nodes.span_of(found));
    let previous = before.last().copied();
    let error = match (found.token, previous) {
        (Token::Place, _) if !is_last => {
            error("`_` is reserved: it marks the place in a rule's context, once".to_owned())
                .note("a name cannot hold one; in a symbol, write `%_` or use quotes")
        }
        (Token::Colon, Some(previous))
            if previous.token == Token::Colon && previous.end == found.start =>
        {
            error("expected a weight straight after `::`".to_owned())
                .note("a weight is a number, as in `a::1.5`; a colon as a symbol is `%:`")
        }
        (Token::Invalid, _) if text == "{}" => {
            error("there is nothing between these braces".to_owned())
                .note("the empty string is `0`")
        }
        (Token::Sides(_), Some(previous)) if ends_operand(previous.token) => error(format!(
            "`{text}` starts the context of a replace rule, but no arrow comes before it"
        )),
        (_, Some(previous)) if previous.token == Token::CloseDotted => {
            error("expected an arrow: `[. .]` encloses what a rule replaces".to_owned())
        }
        (token, _)
            if (is_last || token.closes())
                && previous.is_some_and(|previous| ends_operand(previous.token)) =>
        {
            match innermost_open(before) {
                Some(open) if is_last => Diagnostic::error(
                    Code::Syntax,
                    format!("this `{}` is never closed", nodes.slice(open)),
                )
                .at(nodes.span_of(open)),
                Some(open) => error(format!("unexpected `{text}`")).also(
                    format!("inside the `{}`", nodes.slice(open)),
                    nodes.span_of(open),
                ),
                None if is_last => error("the expression is incomplete here".to_owned()),
                None => error(format!("this `{text}` closes nothing")),
            }
        }
        (_, Some(previous)) if ends_operand(previous.token) => {
            with_escape_hint(error(format!("unexpected `{text}`")), found.token, text)
        }
        (_, Some(previous)) if is_last => {
            let operator = nodes.slice(previous);
            with_escape_hint(
                error(format!("expected an expression after `{operator}`")),
                previous.token,
                operator,
            )
        }
        (_, None) if text.is_empty() => error("expected an expression".to_owned()),
        _ => with_escape_hint(
            error(format!("expected an expression, found `{text}`")),
            found.token,
            text,
        ),
    };
    with_semicolon_hint(error, nodes, before)
}

fn ends_operand(token: Token) -> bool {
    use Token::{Constant, File, Matrix, Place, Postfix, Power, Quoted, String, Variable, Word};
    token.closes()
        || matches!(
            token,
            Word | Quoted
                | String
                | Matrix
                | Constant(_)
                | File
                | Variable
                | Postfix(_)
                | Power
                | Token::Weight
                | Place
        )
}

fn innermost_open(lexemes: &[Lexeme]) -> Option<Lexeme> {
    let mut open = Vec::new();
    for &lexeme in lexemes {
        if lexeme.token.opens() {
            open.push(lexeme);
        } else if lexeme.token.closes() {
            open.pop();
        }
    }
    open.pop()
}

fn with_escape_hint(error: Diagnostic, token: Token, text: &str) -> Diagnostic {
    match token {
        Token::Arrow(_) => error.note("rules in parallel are separated by `,`, and rules in sequence by `.o.`"),
        Token::DoubleComma => error.note("`,,` stands between replace rules"),
        Token::Restrict => error.note("`=>` is written `A => LEFT _ RIGHT`; two-level arrows such as `<=>` belong in a twolc file"),
        Token::Postfix(Unary::Plus | Unary::Star) | Token::Boolean(Binary::Minus) | Token::Ordering(_) | Token::Comma | Token::Colon | Token::Invalid
            if text.len() == 1 =>
        {
            error.note(format!("`{text}` is an operator; as a symbol, write `%{text}` or put the symbol in quotes"))
        }
        _ => error,
    }
}

fn with_semicolon_hint(error: Diagnostic, nodes: &Nodes, before: &[Lexeme]) -> Diagnostic {
    match before
        .iter()
        .find(|lexeme| starts_statement(nodes, **lexeme))
    {
        Some(&keyword) => error.also(
            format!("is a `;` missing before the `{}`", nodes.slice(keyword)),
            nodes.span_of(keyword),
        ),
        None => error,
    }
}

/// Whether this is `define` or the like, at the start of a line.
fn starts_statement(nodes: &Nodes, lexeme: Lexeme) -> bool {
    lexeme.token == Token::Word
        && matches!(nodes.slice(lexeme), "define" | "regex" | "assert")
        && nodes.text[..lexeme.start]
            .trim_end_matches([' ', '\t'])
            .ends_with('\n')
}

pub(super) fn late_rule(comma: Span) -> Diagnostic {
    Diagnostic::warning(
        Code::SharedContext,
        "after a single comma, this rule and the one before it share all their contexts",
    )
    .at(comma)
    .note("to give each rule its own, write `,,`")
}

pub(super) fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::Nesting,
        format!("this expression nests deeper than the limit of {MAX_NESTING} levels"),
    )
    .at(span)
}

pub(super) fn unclosed(nodes: &Nodes, opener: Lexeme) -> Diagnostic {
    let text = nodes.slice(opener);
    let message = if text == "%" {
        "nothing follows this `%`".to_owned()
    } else {
        format!("this `{text}` is never closed")
    };
    Diagnostic::error(Code::Syntax, message)
        .at(nodes.span_of(opener))
        .note(format!("as a symbol, write `%{text}`"))
}

pub(super) fn no_semicolon(nodes: &Nodes, lexemes: &[Lexeme], end: usize) -> Diagnostic {
    let first_line_end = lexemes
        .windows(2)
        .find(|pair| nodes.text[pair[0].end..pair[1].start].contains('\n'));
    let end = first_line_end.map_or(end, |pair| pair[0].end);
    let error = Diagnostic::error(Code::Syntax, "this statement has no `;` to end it")
        .at(nodes.span(end, end));
    match nodes.text[end..]
        .lines()
        .next()
        .filter(|rest| rest.contains(';'))
    {
        Some(_) => error.note(COMMENTS),
        None => error,
    }
}

/// A character that foma skips: a warning, or an error if it is half of an operator.
pub(super) fn stray(nodes: &Nodes, lexeme: Lexeme) -> Result<Diagnostic, Diagnostic> {
    let text = nodes.slice(lexeme);
    let (before, after) = (&nodes.text[..lexeme.start], &nodes.text[lexeme.end..]);
    let stands_alone = |rest: &str| !rest.starts_with(char::is_alphanumeric);
    for letter in ["o", "O", "x", "P", "p"]
        .into_iter()
        .filter(|_| text == ".")
    {
        let is_head = after.strip_prefix(letter).is_some_and(stands_alone)
            && (letter == "o" || !before.ends_with(char::is_alphanumeric));
        let is_tail = before
            .strip_suffix(letter)
            .is_some_and(|rest| rest.ends_with(char::is_whitespace))
            && stands_alone(after);
        let advice = format!("did you mean `.{letter}.`?");
        if is_head {
            return Err(
                Diagnostic::error(Code::Syntax, format!("`.{letter}` is not an operator"))
                    .at(nodes.span(lexeme.start, lexeme.end + 1))
                    .note(advice),
            );
        }
        if is_tail {
            let warning = Diagnostic::warning(
                Code::StrayCharacter,
                format!("`{letter}.` is read as the symbol `{letter}`, and the dot is skipped"),
            );
            return Ok(warning
                .at(nodes.span(lexeme.start - 1, lexeme.end))
                .note(advice));
        }
    }
    if let Some(count) = after
        .strip_prefix('{')
        .and_then(|rest| rest.split_once('}'))
        .map(|(count, _)| count)
        .filter(|count| text == "^" && count.len() < 10)
    {
        let warning = Diagnostic::warning(
            Code::StrayCharacter,
            "this is no count: the `^` is skipped, and the braces hold a string",
        );
        return Ok(warning
            .at(nodes.span(lexeme.start, lexeme.end + count.len() + 2))
            .note(COUNTS));
    }
    let advice = match text {
        "@" => "a flag diacritic goes in quotes, as in `\"@U.Case.nom@\"`; the symbol is `%@`"
            .to_owned(),
        ".#" => "the edge of a word is `.#.`".to_owned(),
        "^" => format!("{COUNTS}; the symbol is `%^`"),
        _ => format!("as a symbol, write `%{text}`"),
    };
    Ok(Diagnostic::warning(
        Code::StrayCharacter,
        format!("`{text}` means nothing here, and is skipped"),
    )
    .at(nodes.span_of(lexeme))
    .note(advice))
}

/// A warning about a token that is well formed, but unlikely to be what was meant.
pub(super) fn suspect(
    nodes: &Nodes,
    lexeme: Lexeme,
    previous: Option<&Lexeme>,
) -> Option<Diagnostic> {
    let text = nodes.slice(lexeme);
    let warning = |message: String| {
        Diagnostic::warning(Code::SuspectSymbol, message).at(nodes.span_of(lexeme))
    };
    match lexeme.token {
        Token::Word if starts_statement(nodes, lexeme) => Some(
            warning(format!(
                "`{text}` is read as a symbol, because the statement before it has not ended"
            ))
            .note(
                if previous
                    .is_some_and(|previous| nodes.text[previous.end..lexeme.start].contains(';'))
                {
                    COMMENTS
                } else {
                    "is a `;` missing?"
                },
            ),
        ),
        Token::Word if text == "=" && previous.is_none() && is_after_definition(nodes, lexeme) => {
            Some(
                warning("`=` is read as a symbol".to_owned())
                    .note("`define NAME EXPRESSION ;` takes no `=`; for the symbol, write `%=`"),
            )
        }
        Token::Word | Token::Call if has_bare_question_mark(text) => Some(
            warning(
                "as in foma, a `?` that touches a letter or another `?` is part of one symbol"
                    .to_owned(),
            )
            .note("for any symbol, put spaces around it; for a question mark, write `%?`"),
        ),
        Token::Quoted if matches!(text, r#""\n""# | r#""\t""#) => Some(
            warning(format!("{text} is a symbol of two characters, as in foma"))
                .note(r#"a line break is "\u000A" and a tab "\u0009""#),
        ),
        Token::Quoted if is_numeric_escape(&text[1..text.len() - 1]) => Some(
            warning(format!(
                "{text} is no escape, but a symbol of four characters, as in foma"
            ))
            .note(r#"a character is written by its number as in "\u006B""#),
        ),
        Token::Quoted | Token::String if text.len() > 3 && text.contains('\n') => Some(
            warning(format!(
                "this `{}` is closed only on a later line",
                &text[..1]
            ))
            .note(format!("as a symbol, write `%{}`", &text[..1])),
        ),
        Token::Word | Token::Call | Token::Quoted | Token::String if !text.is_ascii() => {
            lookalike(nodes, lexeme)
        }
        _ => None,
    }
}

/// `\x6b` or `\153`, which xfst reads as a character.
fn is_numeric_escape(text: &str) -> bool {
    match text.as_bytes() {
        [b'\\', b'x', digits @ ..] => digits.len() == 2 && digits.iter().all(u8::is_ascii_hexdigit),
        bytes => matches!(bytes, [b'\\', b'0'..=b'3', b'0'..=b'7', b'0'..=b'7']),
    }
}

/// The warning for `(A)+`, whose parentheses are under `span`.
pub(super) fn optional_repeated(span: Span) -> Diagnostic {
    Diagnostic::warning(
        Code::OptionalRepeated,
        "parentheses mean optional, so this also matches the empty string",
    )
    .at(span)
    .note("to group, write `[A]+`; for any number, `[A]*`")
}

/// Every word is asked, so nothing is copied unless it has a `?` at all.
fn has_bare_question_mark(word: &str) -> bool {
    word.contains('?') && word.replace("%%", "").replace("%?", "").contains('?')
}

/// Whether only one name stands between `define` and this token, and no `|` shows it to be one of a list.
fn is_after_definition(nodes: &Nodes, lexeme: Lexeme) -> bool {
    let keyword = nodes.text[..lexeme.start]
        .split_whitespace()
        .nth_back(1)
        .unwrap_or_default();
    keyword.starts_with("de")
        && !nodes.text[lexeme.end..]
            .trim_start()
            .starts_with([';', '|', ':', '-', '*', '+', '('])
}

/// A character that cannot be seen, or a word processor's quotation marks.
fn lookalike(nodes: &Nodes, lexeme: Lexeme) -> Option<Diagnostic> {
    let text = nodes.slice(lexeme);
    // An operator between the marks, as in `“+Pl”`, ends the word before the closing one.
    let quoted = nodes.text[lexeme.start..]
        .strip_prefix('“')
        .and_then(|rest| {
            let end = rest.find(|letter: char| letter.is_whitespace() || "”|".contains(letter))?;
            rest[end..].starts_with('”').then(|| &rest[..end])
        });
    let is_whole = text.len() > "“”".len() && text.ends_with('”');
    if lexeme.token == Token::Word
        && quoted.is_some_and(|inner| is_whole || inner.contains(char::is_alphanumeric))
    {
        let warning = Diagnostic::warning(
            Code::CurvedQuotes,
            "these curved quotation marks are part of the symbol",
        )
        .at(nodes.span_of(lexeme));
        return Some(warning.note("symbols are quoted with the straight `\"`"));
    }
    // Alone between quotes or braces, or after `%`, it is there on purpose.
    if lexeme.token != Token::Word && text.chars().count() == 3 {
        return None;
    }
    let (at, character, name) = text
        .char_indices()
        .find_map(|(at, character)| Some((at, character, invisible_name(character)?)))?;
    let code = format!("{:04X}", u32::from(character));
    let start = lexeme.start + at;
    (!text[..at].ends_with('%')).then(|| {
        Diagnostic::warning(
            Code::InvisibleCharacter,
            format!("this symbol holds an invisible character: U+{code} {name}"),
        )
        .at(nodes.span(start, start + character.len_utf8()))
        .note(format!("delete it, or write \"\\u{code}\" if it is meant"))
    })
}
