//! Words and digits that do not mean what they look like.

use unicode_normalization::char::is_combining_mark;

use crate::automaton::Symbol;
use crate::check::slips::{self, MAX_BARE_WORDS};
use crate::eval::{Result, Session};
use crate::syntax::Span;
use crate::syntax::script::Expr;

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
        let is_known = |symbol: &str| self.symbols.get(symbol).is_some();
        let defined = self.definitions.networks.keys().map(String::as_str);
        if let Some(warning) = slips::bare_word(name, span, &self.sources, is_known, defined) {
            self.warn(warning)?;
            return Ok(self.symbols.intern(name));
        }
        let symbol = self.symbols.intern(name);
        if name
            .chars()
            .all(|letter| letter.is_alphanumeric() || is_combining_mark(letter))
        {
            self.lints.inputs.suspect(symbol, span, is_read);
        }
        Ok(symbol)
    }

    /// Warns of the `0` in `0 | 1 | 2 ...`.
    pub(in crate::eval) fn check_digits<'e>(
        &mut self,
        alternatives: impl Iterator<Item = &'e Expr> + Clone,
    ) -> Result<()> {
        slips::zero_among_digits(alternatives, &self.sources)
            .map_or(Ok(()), |warning| self.warn(warning))
    }
}
