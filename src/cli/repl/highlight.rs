//! Syntax colour for a line that is still being typed, and so may be wrong anywhere.

use anstyle::{AnsiColor, Style};

use crate::cli::complete::Scope;
use crate::commands::LANGUAGE;
use crate::eval::Awaiting;
use crate::syntax::statement::Script;
use crate::syntax::{Dialect, Role, SourceId, Span, script};

/// Cuts a line into pieces that together spell it.
pub fn pieces<'l>(line: &'l str, scope: &Scope) -> Vec<(Style, &'l str)> {
    let (source, vocabulary) = (SourceId::default(), &LANGUAGE.vocabulary);
    let roles = match scope.awaiting {
        Awaiting::Words(_) => Vec::new(),
        Awaiting::Continuation => script::roles(line, Span::new(source, 0..line.len())),
        Awaiting::Statement => {
            Script::parse(line, source, vocabulary, Dialect::Sandhi).pieces(line, vocabulary)
        }
    };
    let mut pieces = Vec::new();
    let mut position = 0;
    for (role, span) in roles {
        let text = &line[span.range()];
        let style = match role {
            Role::Keyword => AnsiColor::Blue.on_default().bold(),
            Role::Word if scope.knows(text) => AnsiColor::Cyan.on_default(),
            Role::Word => continue,
            Role::Literal => AnsiColor::Green.on_default(),
            Role::Operator => AnsiColor::Magenta.on_default(),
            Role::Comment => Style::new().dimmed(),
        };
        pieces.extend([
            (Style::new(), &line[position..span.range().start]),
            (style, text),
        ]);
        position = span.range().end;
    }
    pieces.push((Style::new(), &line[position..]));
    pieces
}
