//! Definitions such as `-voice`, whose names an expression must write with `%`.

use crate::eval::{Result, Session};
use crate::syntax::script::is_reserved;
use crate::syntax::statement::unescaped_use;
use crate::syntax::{Code, Diagnostic, Span};

#[derive(Default)]
pub(super) struct Escapes {
    /// Each name that holds a reserved character, and the statement that defined it.
    names: Vec<(String, Span)>,
    /// Whether one of them has been used, rightly or with a warning.
    has_been_used: bool,
}

impl Escapes {
    pub(super) fn define(&mut self, name: &str, statement: Span) {
        if name.contains(is_reserved) {
            self.names.push((name.to_owned(), statement));
        }
    }

    pub(super) fn meet_definition(&mut self, name: &str) {
        self.has_been_used =
            self.has_been_used || self.names.iter().any(|(other, _)| other == name);
    }
}

impl Session {
    /// Warns if a statement has such a name without its escapes. The parser sees that only in the
    /// text that defines the name.
    pub(in crate::eval) fn check_escapes(&mut self, statement: Span) -> Result<()> {
        let text = self.sources.text(statement.source);
        let mut names = self.lints.escapes.names.iter();
        let Some(warning) = names.find_map(|(name, _)| unescaped_use(name, &text, statement))
        else {
            return Ok(());
        };
        self.lints.escapes.has_been_used = true;
        self.warn(warning)
    }

    /// A script that uses none of these names shows no sign that its author knows how to.
    pub(super) fn check_unused_escapes(&mut self) -> Result<()> {
        let escapes = &mut self.lints.escapes;
        let Some((name, statement)) = escapes.names.first().filter(|_| !escapes.has_been_used)
        else {
            return Ok(());
        };
        let reserved = name.matches(is_reserved).next().unwrap_or_default();
        let message = format!(
            "`{reserved}` is reserved, so an expression reads this name only if it is written with `%{reserved}`"
        );
        let place = self
            .sources
            .slice(*statement)
            .find(name)
            .map_or(*statement, |at| {
                let start = statement.range().start + at;
                Span::new(statement.source, start..start + name.len())
            });
        escapes.has_been_used = true;
        self.warn(Diagnostic::warning(Code::ReservedInName, message).at(place))
    }
}
