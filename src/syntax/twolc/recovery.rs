//! Reads on after a syntax error, by parsing each declaration and each rule by itself.

use super::lexer::Token;
use super::{Grammar, Spanned, parse_tokens, tokens};
use crate::syntax::lexc::ReadError;

/// Whatever parses, and every syntax error in order.
pub fn parse(text: &str) -> (Grammar<'_>, Vec<ReadError>) {
    let first = match parse_tokens(text, tokens(text)) {
        Ok(grammar) => return (grammar, Vec::new()),
        Err(error) => error,
    };
    let mut grammar = Grammar::default();
    let mut errors = Vec::new();
    for unit in units(text) {
        match parse_tokens(text, unit) {
            Ok(part) => grammar.extend(part),
            Err(error) if error.range.start > first.range.end => errors.push(error),
            Err(_) => {}
        }
    }
    errors.insert(0, first);
    (grammar, errors)
}

/// The tokens of each declaration and rule, with the headings that make it a grammar.
fn units(text: &str) -> Vec<Vec<Spanned<'_>>> {
    let mut units: Vec<Vec<Spanned>> = Vec::new();
    let mut heading = Token::Alphabet;
    let mut is_open = false;
    for spanned in tokens(text) {
        let (start, token) = match &spanned {
            Ok((start, token, _)) => (*start, Some(*token)),
            Err(error) => (error.range.start, None),
        };
        match token {
            Some(
                section @ (Token::Alphabet
                | Token::Diacritics
                | Token::Variables
                | Token::Sets
                | Token::Definitions
                | Token::Rules),
            ) => {
                (heading, is_open) = (section, false);
                continue;
            }
            Some(Token::Title(_)) => (heading, is_open) = (Token::Rules, false),
            _ => {}
        }
        match units.last_mut().filter(|_| is_open) {
            Some(unit) => unit.push(spanned),
            None => units.push(vec![Ok((start, heading, start)), spanned]),
        }
        is_open = heading == Token::Rules || token != Some(Token::Sign(';'));
    }
    for unit in &mut units {
        if let (Ok((_, heading, _)), Some(&Ok((_, Token::Sign(';'), end)))) =
            (&unit[0], unit.last())
            && *heading != Token::Rules
        {
            unit.push(Ok((end, Token::Rules, end)));
        }
    }
    units
}

impl Grammar<'_> {
    fn extend(&mut self, part: Self) {
        self.alphabet.extend(part.alphabet);
        self.diacritics.extend(part.diacritics);
        self.sets.extend(part.sets);
        self.definitions.extend(part.definitions);
        self.rules.extend(part.rules);
    }
}
