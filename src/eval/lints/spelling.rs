//! Words and digits that do not mean what they look like.

use crate::automaton::Symbol;
use crate::eval::{Result, Session};
use crate::syntax::script::{Expr, ExprKind};
use crate::syntax::{Code, Diagnostic, Span, closest};

/// How many new bare words are examined. More than this are a lexicon, not slips of the pen.
const MAX_BARE_WORDS: usize = 500;
/// A union with this many of the digits 1 to 9 is a list of digits.
const DIGITS_IN_A_LIST: usize = 7;

impl Session {
    /// The symbol for a word of several letters that is neither quoted nor defined.
    /// `is_read` says that a rule only matches it.
    pub(in crate::eval) fn bare_symbol(
        &mut self,
        name: &str,
        span: Span,
        is_read: bool,
    ) -> Result<Symbol> {
        if let Some(symbol) = self.symbols.get(name) {
            self.lints.inputs.meet_word(symbol, is_read);
            return Ok(symbol);
        }
        self.lints.bare_words += 1;
        if self.lints.bare_words > MAX_BARE_WORDS {
            return Ok(self.symbols.intern(name));
        }
        if let Some(warning) = self
            .unescaped_tag(name, span)
            .or_else(|| self.misspelt_definition(name, span))
        {
            self.warn(warning)?;
            return Ok(self.symbols.intern(name));
        }
        let symbol = self.symbols.intern(name);
        if name.chars().all(char::is_alphanumeric) {
            self.lints.inputs.suspect(symbol, span, is_read);
        }
        Ok(symbol)
    }

    fn misspelt_definition(&self, name: &str, span: Span) -> Option<Diagnostic> {
        // Short tags differ by a letter all the time, as `Adj` and `Adv` do.
        let is_telling = |meant: &&String| match name.chars().count() {
            ..=2 => false,
            3 => meant.chars().count() != 3 || meant.eq_ignore_ascii_case(name),
            _ => true,
        };
        let meant = closest(name, self.definitions.networks.keys()).filter(is_telling)?;
        let warning = Diagnostic::warning(
            Code::MisspeltName,
            format!("`{name}` is not defined, so it is one symbol; did you mean `{meant}`?"),
        );
        Some(
            warning
                .at(span)
                .note(format!("if the symbol is meant, write \"{name}\"")),
        )
    }

    /// `+Noun`, which is a Kleene plus and the symbol `Noun`.
    fn unescaped_tag(&self, name: &str, span: Span) -> Option<Diagnostic> {
        let start = span.range().start;
        let before = self
            .sources
            .slice(Span::new(span.source, 0..start))
            .strip_suffix('+')?;
        let is_tag = before.ends_with(char::is_whitespace)
            || self.symbols.get(&format!("+{name}")).is_some();
        is_tag.then(|| {
            Diagnostic::warning(
                Code::UnescapedTag,
                format!(
                    "`+{name}` repeats what comes before it, and then adds the symbol `{name}`"
                ),
            )
            .at(Span::new(span.source, start - 1..span.range().end))
            .note(format!("for the tag, write `%+{name}` or \"+{name}\""))
        })
    }

    /// Warns of the `0` in `0 | 1 | 2 ...`.
    pub(in crate::eval) fn check_digits<'e>(
        &mut self,
        alternatives: impl Iterator<Item = &'e Expr> + Clone,
    ) -> Result<()> {
        let is_zero = |expr: &&Expr| {
            matches!(expr.kind, ExprKind::Epsilon) && self.sources.slice(expr.span) == "0"
        };
        let Some(zero) = alternatives.clone().find(is_zero) else {
            return Ok(());
        };
        let digits: Vec<&str> = alternatives
            .filter_map(|expr| match &expr.kind {
                ExprKind::Name(text) | ExprKind::Symbol(text) | ExprKind::String(text) => {
                    Some(&**text)
                }
                _ => None,
            })
            .filter(|text| matches!(text.as_bytes(), [b'0'..=b'9']))
            .collect();
        if digits.len() < DIGITS_IN_A_LIST || digits.contains(&"0") {
            return Ok(());
        }
        self.warn(
            Diagnostic::warning(Code::ZeroAsDigit, "`0` is the empty string, not a digit")
                .at(zero.span)
                .note("the digit is `%0`; for the empty string, `[]` is clearer"),
        )
    }
}
