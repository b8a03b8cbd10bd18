//! Unions and concatenations, whose plain strings never become networks of their own.

use super::Evaluator;
use crate::automaton::{Network, Symbol, WordSet, limits, padded_pairs};
use crate::eval::Result;
use crate::plan::Plan;
use crate::syntax::script::{Binary, Expr, ExprKind};

type Path = Vec<(Symbol, Symbol)>;

/// How deep a plain string may be: enough for `[a b]:{cd} e`, and so little that looking is cheap.
const PLAIN_DEPTH: usize = 4;

impl Evaluator<'_> {
    /// The union of `first`, if there is one, and `alternatives`.
    pub(super) fn union<'e>(
        &mut self,
        first: Option<Plan>,
        alternatives: impl Iterator<Item = &'e Expr> + Clone,
    ) -> Result<Plan> {
        self.session.check_digits(alternatives.clone())?;
        let mut parts = Vec::from_iter(first);
        let mut words = WordSet::new();
        let mut path = Path::new();
        for alternative in alternatives {
            limits::checkpoint();
            if self.is_plain(alternative) {
                self.spell(alternative, &mut path)?;
                words.add_path(path.drain(..));
            } else {
                parts.push(self.plan(alternative)?);
            }
        }
        if !words.is_empty() {
            parts.push(words.finish().into());
        }
        Ok(joined(self.operands(parts), Plan::union))
    }

    pub(super) fn concatenation(&mut self, factors: &[Expr]) -> Result<Plan> {
        let mut parts = Vec::new();
        let mut path = Path::new();
        for factor in factors {
            if self.is_plain(factor) {
                self.spell(factor, &mut path)?;
                continue;
            }
            if !path.is_empty() {
                parts.push(Network::path(path.drain(..)).into());
            }
            parts.push(self.plan(factor)?);
        }
        if !path.is_empty() || parts.is_empty() {
            parts.push(Network::path(path).into());
        }
        Ok(joined(self.operands(parts), Plan::concat))
    }

    /// Whether an expression is one path of known symbols.
    pub(super) fn is_plain(&self, expr: &Expr) -> bool {
        self.is_plain_within(expr, PLAIN_DEPTH)
    }

    fn is_plain_within(&self, expr: &Expr, depth: usize) -> bool {
        let is_known = |name: &str| !name.starts_with("@_");
        match &expr.kind {
            ExprKind::String(_) | ExprKind::Epsilon => true,
            ExprKind::Symbol(name) => is_known(name),
            ExprKind::Name(name) => {
                is_known(name)
                    && !self.is_bound(name, expr.span)
                    && self.named_value(name, expr.span).is_none()
            }
            ExprKind::Concat(factors) => {
                depth > 0
                    && factors
                        .iter()
                        .all(|factor| self.is_plain_within(factor, depth - 1))
            }
            ExprKind::Chain(upper, rest) => match &rest[..] {
                [(Binary::Cross, lower)] => {
                    depth > 0
                        && self.is_plain_within(upper, depth - 1)
                        && self.is_plain_within(lower, depth - 1)
                }
                _ => false,
            },
            _ => false,
        }
    }

    /// Appends the labels of a plain expression.
    fn spell(&mut self, expr: &Expr, path: &mut Path) -> Result<()> {
        let twice = |symbol| (symbol, symbol);
        match &expr.kind {
            ExprKind::String(text) => match self.segmenter() {
                Some(segmenter) => {
                    path.extend(segmenter.split(text, &self.session.symbols).map(twice))
                }
                None => {
                    self.session
                        .lints
                        .accents
                        .meet(text, expr.span, self.is_read);
                    path.extend(text.chars().map(|letter| twice(self.letter(letter))));
                }
            },
            ExprKind::Symbol(name) => path.push(twice(self.quoted_symbol(name))),
            ExprKind::Name(name) => path.push(twice(self.unbound_symbol(name, expr.span)?)),
            ExprKind::Concat(factors) => factors
                .iter()
                .try_for_each(|factor| self.spell(factor, path))?,
            ExprKind::Chain(upper, rest) => {
                let (upper, lower) = (self.upper_string(upper)?, self.upper_string(&rest[0].1)?);
                path.extend(padded_pairs(&upper, &lower));
            }
            _ => {}
        }
        Ok(())
    }

    fn upper_string(&mut self, expr: &Expr) -> Result<Vec<Symbol>> {
        let mut path = Path::new();
        self.spell(expr, &mut path)?;
        Ok(path
            .into_iter()
            .map(|(upper, _)| upper)
            .filter(|&upper| upper != Symbol::EPSILON)
            .collect())
    }
}

fn joined(parts: Vec<Plan>, join: fn(Vec<Plan>) -> Plan) -> Plan {
    match <[Plan; 1]>::try_from(parts) {
        // Not the part itself, whose name would then stand for the whole expression.
        Ok([only]) if only.name().is_none() => only,
        Ok(only) => join(only.into()),
        Err(parts) => join(parts),
    }
}
