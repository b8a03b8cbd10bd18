//! Makes tree nodes from the text of tokens, for the actions of the grammar.

use super::tokens::Lexeme;
use super::tree::{
    Binary, Expr, ExprKind, FileKind, Formula, MAX_REPEAT, Quantifier, RuleGroup, Unary,
};
use super::{features, textbook};
use crate::syntax::{Code, Diagnostic, Dialect, Difference, SourceId, Span, Word};

/// The text that is being parsed. Its methods take the offsets at which a node starts and ends.
pub struct Nodes<'a> {
    pub(super) text: &'a str,
    pub(super) source: SourceId,
    pub(super) dialect: Dialect,
}

impl<'a> Nodes<'a> {
    pub(super) fn span(&self, start: usize, end: usize) -> Span {
        Span::new(self.source, start..end)
    }

    pub(super) fn span_of(&self, lexeme: Lexeme) -> Span {
        self.span(lexeme.start, lexeme.end)
    }

    pub(super) fn slice(&self, lexeme: Lexeme) -> &'a str {
        &self.text[lexeme.start..lexeme.end]
    }

    pub(super) fn expr(&self, start: usize, end: usize, kind: ExprKind) -> Expr {
        Expr::new(kind, self.span(start, end))
    }

    /// A rule whose last part is left out would otherwise reach to the next token.
    pub(super) fn rule(&self, start: usize, end: usize, mut kind: ExprKind) -> Expr {
        if let ExprKind::Replace(groups) = &mut kind {
            for mapping in groups.iter_mut().flat_map(|group| &mut group.mappings) {
                mapping.dotted |= self.dialect.has(Difference::InsertsOnce);
            }
        }
        self.expr(start, start + self.text[start..end].trim_end().len(), kind)
    }

    pub(super) fn bracketed(&self, start: usize, end: usize, mut inner: Expr) -> Expr {
        // A name keeps its own span, which shows whether it was written with an escape.
        if !matches!(inner.kind, ExprKind::Name(_)) {
            inner.span = self.span(start, end);
        }
        inner
    }

    /// What stands beside a `,,` without an arrow of its own.
    pub(super) fn bracketed_rules(&self, operand: Expr) -> Result<Vec<RuleGroup>, Diagnostic> {
        match operand.kind {
            ExprKind::Replace(groups) => Ok(groups),
            _ => Err(Diagnostic::error(Code::Syntax, "expected a replace rule beside the `,,`")
                .at(operand.span)
                .note(
                    "rules in parallel are compiled together, so each is written out, not named",
                )),
        }
    }

    pub(super) fn chain(&self, first: Expr, rest: Vec<(Binary, Expr)>) -> Expr {
        let Some((_, last)) = rest.last() else {
            return first;
        };
        let span = first.span.to(last.span);
        Expr::new(ExprKind::Chain(Box::new(first), rest), span)
    }

    pub(super) fn concatenation(&self, first: Expr, mut rest: Vec<Expr>) -> Expr {
        let span = first.span.to(rest.last().unwrap_or(&first).span);
        rest.insert(0, first);
        Expr::new(ExprKind::Concat(rest), span)
    }

    pub(super) fn unary(&self, start: usize, end: usize, operator: Unary, operand: Expr) -> Expr {
        self.expr(start, end, ExprKind::Unary(operator, Box::new(operand)))
    }

    /// `operand` followed by `^n`, `^<n`, `^>n`, `^{m,n}` or a subscript.
    pub(super) fn power(
        &self,
        operand: Expr,
        start: usize,
        end: usize,
    ) -> Result<Expr, Diagnostic> {
        let span = operand.span.to(self.span(start, end));
        let count =
            |digits: &str| {
                digits
                    .trim()
                    .parse::<u32>()
                    .ok()
                    .filter(|&count| count as usize <= MAX_REPEAT)
                    .ok_or_else(|| {
                        Diagnostic::error(Code::Nesting, format!(
                        "this repeats an expression more than the limit of {MAX_REPEAT} times"
                    ))
                    .at(span)
                    })
            };
        let subscript = textbook::counts(&self.text[start..end]);
        let counts = self.text[start..end].trim_matches(['^', '{', '}']);
        let (least, most) = if let Some((least, most)) = subscript {
            let (least, most) = (
                count(&least)?,
                (!most.is_empty()).then(|| count(&most)).transpose()?,
            );
            if most.is_some_and(|most| most < least) {
                let message = "the superscript, which is the most, is less than the subscript";
                return Err(Diagnostic::error(Code::Syntax, message).at(span));
            }
            (least, most)
        } else if let Some((least, most)) = counts.split_once(',') {
            // As in foma, a range that runs backwards stops at its second number.
            (count(least)?.min(count(most)?), Some(count(most)?))
        } else if let Some(bound) = counts.strip_prefix('<') {
            (0, Some(count(bound)?.saturating_sub(1)))
        } else if let Some(bound) = counts.strip_prefix('>') {
            (count(bound)? + 1, None)
        } else {
            (count(counts)?, Some(count(counts)?))
        };
        Ok(Expr::new(
            ExprKind::Repeat(Box::new(operand), least, most),
            span,
        ))
    }

    /// The number of `::w` or `$::w`, which the lexer has checked.
    pub(super) fn weight(&self, start: usize, end: usize) -> f64 {
        let number = self.text[start..end].trim_start_matches(['$', ':']);
        number.parse().unwrap_or(f64::NAN)
    }

    pub(super) fn word(&self, start: usize, end: usize) -> Word {
        Word {
            text: unescape(&self.text[start..end]),
            span: self.span(start, end),
        }
    }

    pub(super) fn name(&self, start: usize, end: usize) -> ExprKind {
        ExprKind::Name(unescape(&self.text[start..end]).into())
    }

    pub(super) fn quoted(&self, start: usize, end: usize) -> ExprKind {
        match &self.text[start + 1..end - 1] {
            "" => ExprKind::Epsilon,
            inner if self.dialect.has(Difference::BackslashEscapes) => {
                ExprKind::Symbol(decode_code_points(&super::hfst::unescape(inner)).into())
            }
            inner => ExprKind::Symbol(decode_code_points(inner).into()),
        }
    }

    pub(super) fn string(&self, start: usize, end: usize) -> ExprKind {
        ExprKind::String(self.text[start + 1..end - 1].into())
    }

    pub(super) fn file(&self, start: usize, end: usize) -> ExprKind {
        let (prefix, name) = self.text[start..end - 1]
            .split_once('"')
            .unwrap_or_default();
        let file = Box::new(Word {
            text: name.to_owned(),
            span: self.span(start, end),
        });
        match prefix {
            "@re" => ExprKind::ExpressionFile(file),
            "@txt" => ExprKind::File(FileKind::Text, file),
            "@stxt" => ExprKind::File(FileKind::SpacedText, file),
            "@pl" => ExprKind::File(FileKind::Prolog, file),
            _ => ExprKind::File(FileKind::Binary, file),
        }
    }

    pub(super) fn matrix(&self, start: usize, end: usize) -> Result<ExprKind, Diagnostic> {
        Ok(ExprKind::Matrix(Box::new(features::matrix(
            self.text,
            self.span(start, end),
        )?)))
    }

    /// A call, given the offsets of `name(`.
    pub(super) fn call(&self, start: usize, end: usize, arguments: Vec<Expr>) -> ExprKind {
        ExprKind::Call(Box::new(self.word(start, end - 1)), arguments)
    }

    /// The `x` of `(∃x)`.
    pub(super) fn bound_variable(&self, start: usize, end: usize) -> &'a str {
        self.text[start + "(∃".len()..end - 1].trim_start()
    }

    /// A formula, given the offsets of `(∃x)`.
    pub(super) fn quantified(
        &self,
        start: usize,
        end: usize,
        quantifier: Quantifier,
        body: Expr,
    ) -> ExprKind {
        let variable = self.word(end - 1 - self.bound_variable(start, end).len(), end - 1);
        ExprKind::Logic(Box::new(Formula::Quantified(quantifier, variable, body)))
    }
}

/// Drops each `%`, and keeps the character after it.
pub(super) fn unescape(word: &str) -> String {
    let mut escaped = false;
    let mut text = word.to_owned();
    text.retain(|character| {
        escaped = character == '%' && !escaped;
        !escaped
    });
    text
}

/// Replaces each `\uXXXX`, the only escape that foma has between quotes.
pub(super) fn decode_code_points(text: &str) -> String {
    let mut pieces = text.split("\\u");
    let mut decoded = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let digits = piece
            .get(..4)
            .filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()));
        match digits.and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?)) {
            Some(character) => {
                decoded.push(character);
                decoded.push_str(&piece[4..]);
            }
            None => decoded.extend(["\\u", piece]),
        }
    }
    decoded
}
