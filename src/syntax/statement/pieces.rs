//! A statement as a row of tokens, for colour.

use super::{Action, Kind, Script, Statement, Vocabulary};
use crate::syntax::script::{self, comments};
use crate::syntax::{Role, Span};

impl Script {
    /// The keywords, arguments, tokens and comments of the whole text, in order.
    pub fn pieces(&self, text: &str, vocabulary: &Vocabulary) -> Vec<(Role, Span)> {
        let inside = self
            .statements
            .iter()
            .flat_map(|statement| statement.pieces(text, vocabulary));
        let mut pieces: Vec<_> = inside
            .chain(
                self.comments
                    .iter()
                    .map(|&comment| (Role::Comment, comment)),
            )
            .collect();
        pieces.sort_by_key(|&(_, span)| span);
        pieces
    }
}

impl Statement {
    /// Its keywords, arguments, tokens and comments in order, also if it has an error.
    pub fn pieces(&self, text: &str, vocabulary: &Vocabulary) -> Vec<(Role, Span)> {
        let (source, end) = (self.span.source, self.span.range().end);
        let command = match self.action {
            Action::Command(command) => command,
            Action::EndOfWords => return vec![(Role::Keyword, self.span)],
            Action::Word(_) | Action::Unknown => return Vec::new(),
        };
        let mut pieces = vec![(Role::Keyword, self.keywords)];
        pieces.extend(
            self.arguments
                .list
                .iter()
                .filter_map(|argument| Some((role(argument.kind)?, argument.word.span))),
        );
        let last = self
            .arguments
            .list
            .last()
            .map_or(self.keywords, |argument| argument.word.span);
        let rest = Span::new(source, last.range().end..end);
        if vocabulary[command].form().is_some() {
            pieces.extend(script::roles(text, rest));
        } else if self.error.is_none() {
            pieces.extend(comments(text, rest).map(|comment| (Role::Comment, comment)));
        }
        pieces
    }
}

fn role(kind: Kind) -> Option<Role> {
    match kind {
        Kind::Name | Kind::LenientName | Kind::ForgottenName => Some(Role::Word),
        Kind::Input(_) | Kind::Output => Some(Role::Literal),
        _ => None,
    }
}
