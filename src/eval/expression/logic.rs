//! First-order logic over substrings.
//!
//! A variable stands for a substring, and is written into the string as two markers around it. A
//! formula is the language of the marked strings that satisfy it, so the connectives are the
//! boolean operators. `∃x` demands that the markers of `x` are in order, then erases them. Markers
//! in one gap may come in any order, and no predicate depends on that order.

use super::Evaluator;
use crate::automaton::{Network, Symbol};
use crate::check::nesting::with_stack;
use crate::eval::Result;
use crate::syntax::script::{Binary, Expr, ExprKind, Formula, Quantifier, Relation, Unary};
use crate::syntax::{Code, Diagnostic, Span};

/// The markers before and after the substring of a variable.
#[derive(Clone, Copy)]
struct Brackets {
    open: Symbol,
    close: Symbol,
}

/// The variables in scope, outermost first.
#[derive(Default)]
struct Scope<'e>(Vec<&'e str>);

impl Evaluator<'_> {
    /// The strings of which a formula without free variables is true.
    pub(super) fn sentence(&mut self, expr: &Expr) -> Result<Network> {
        self.formula(expr, &mut Scope::default())
    }

    fn formula<'e>(&mut self, expr: &'e Expr, scope: &mut Scope<'e>) -> Result<Network> {
        with_stack(|| match &expr.kind {
            ExprKind::Logic(formula) => self.atom(formula, scope),
            ExprKind::Unary(Unary::Complement, operand) => {
                Ok(self.formula(operand, scope)?.complement())
            }
            ExprKind::Chain(first, rest)
                if rest.iter().all(|(operator, _)| is_connective(*operator)) =>
            {
                rest.iter()
                    .try_fold(self.formula(first, scope)?, |left, (operator, operand)| {
                        let right = self.formula(operand, scope)?;
                        Ok(self.binary(*operator, left.into(), right.into()).build())
                    })
            }
            ExprKind::Call(name, terms)
                if matches!(&*name.text, "S" | "_S")
                    && terms.iter().any(|term| scope.term(term).is_some()) =>
            {
                self.successors(terms, scope)
            }
            _ => Ok(scope.skipping_markers([self.language(expr)?], &[])),
        })
    }

    fn atom<'e>(&mut self, formula: &'e Formula, scope: &mut Scope<'e>) -> Result<Network> {
        match formula {
            Formula::Quantified(quantifier, variable, body) => {
                scope.0.push(&variable.text);
                let (body, brackets) = (
                    self.formula(body, scope)?,
                    scope.variable(&variable.text, variable.span)?,
                );
                let exists = |body: &Network| {
                    let marked = body.intersect(&scope.between(
                        brackets.open,
                        &Network::universal(),
                        brackets.close,
                    ));
                    marked
                        .substitute_symbol(brackets.open, Symbol::EPSILON)
                        .substitute_symbol(brackets.close, Symbol::EPSILON)
                };
                let network = match quantifier {
                    Quantifier::Exists => exists(&body),
                    Quantifier::ForAll => exists(&body.complement()).complement(),
                };
                scope.0.pop();
                Ok(network)
            }
            Formula::In(variable, language) => {
                let brackets = scope.variable(&variable.text, variable.span)?;
                Ok(scope.between(brackets.open, &self.language(language)?, brackets.close))
            }
            Formula::Compare(left, relation, right) => Ok(scope.compare(
                scope.variable(&left.text, left.span)?,
                *relation,
                scope.variable(&right.text, right.span)?,
            )),
        }
    }

    /// `S(t1, t2, ...)`: each term, a variable or a language, comes right after the one before.
    fn successors(&mut self, terms: &[Expr], scope: &Scope) -> Result<Network> {
        let edge = Network::symbol(Symbol::BOUNDARY);
        let anything = Network::any().union(&edge).star();
        let (mut holds, mut previous, mut gap) =
            (Network::universal(), None::<Brackets>, Network::epsilon());
        for term in terms {
            let Some(brackets) = scope.term(term) else {
                gap = gap.concat(&self.language(term)?);
                continue;
            };
            let gap = std::mem::replace(&mut gap, Network::epsilon());
            holds = holds.intersect(&match previous.replace(brackets) {
                Some(previous) => scope
                    .between(previous.close, &gap, brackets.open)
                    .union(&scope.meeting(brackets.open, &gap, previous.close)),
                None => {
                    let before = edge
                        .left_quotient(&anything.concat(&gap))
                        .without_symbols(&[Symbol::BOUNDARY]);
                    scope.skipping_markers([before, Network::universal()], &[brackets.open])
                }
            });
        }
        let after = gap
            .concat(&anything)
            .right_quotient(&edge)
            .without_symbols(&[Symbol::BOUNDARY]);
        Ok(previous.iter().fold(holds, |holds, last| {
            holds.intersect(
                &scope.skipping_markers([Network::universal(), after.clone()], &[last.close]),
            )
        }))
    }

    fn language(&mut self, expr: &Expr) -> Result<Network> {
        let network = self.plan(expr)?.build();
        if !network.is_acceptor() {
            return Err(Diagnostic::error(
                Code::Argument,
                "a formula speaks of languages, and this is a transducer",
            )
            .at(expr.span));
        }
        Ok(network)
    }
}

fn is_connective(operator: Binary) -> bool {
    matches!(
        operator,
        Binary::Union | Binary::Intersect | Binary::Minus | Binary::Implies | Binary::Iff
    )
}

impl Scope<'_> {
    fn find(&self, name: &str) -> Option<Brackets> {
        let depth = self.0.iter().rposition(|bound| *bound == name)?;
        Some(Brackets {
            open: Symbol::marker(2 * depth),
            close: Symbol::marker(2 * depth + 1),
        })
    }

    fn variable(&self, name: &str, span: Span) -> Result<Brackets> {
        self.find(name).ok_or_else(|| {
            Diagnostic::error(
                Code::Argument,
                format!("`{name}` is out of the reach of its quantifier"),
            )
            .at(span)
            .note("only `¬ ∧ ∨ → ↔` can join formulas")
        })
    }

    fn term(&self, expr: &Expr) -> Option<Brackets> {
        let ExprKind::Name(name) = &expr.kind else {
            return None;
        };
        self.find(name)
    }

    /// The `stretches` of ordinary symbols with one of `marks` after each but the last, and with
    /// every other marker allowed anywhere.
    fn skipping_markers<const N: usize>(
        &self,
        stretches: [Network; N],
        marks: &[Symbol],
    ) -> Network {
        let markers: Vec<Symbol> = (0..2 * self.0.len()).map(Symbol::marker).collect();
        let mut parts = Vec::new();
        for (index, stretch) in stretches.iter().enumerate() {
            parts.push(stretch.excluding_symbols(&markers));
            parts.extend(marks.get(index).map(|&mark| Network::symbol(mark)));
        }
        Network::concat_all(&parts).ignore(&Network::any_of(
            markers
                .iter()
                .copied()
                .filter(|marker| !marks.contains(marker)),
        ))
    }

    /// `?* first gap second ?*`
    fn between(&self, first: Symbol, gap: &Network, second: Symbol) -> Network {
        self.skipping_markers(
            [Network::universal(), gap.clone(), Network::universal()],
            &[first, second],
        )
    }

    /// As [`Scope::between`], for an empty `gap` only.
    fn meeting(&self, first: Symbol, gap: &Network, second: Symbol) -> Network {
        self.between(first, &gap.intersect(&Network::epsilon()), second)
    }

    fn compare(&self, left: Brackets, relation: Relation, right: Brackets) -> Network {
        let before = |first, second| self.between(first, &Network::any().plus(), second);
        let apart = |first, second| before(first, second).union(&before(second, first));
        let different = || apart(left.open, right.open).union(&apart(left.close, right.close));
        match relation {
            Relation::Before => before(left.open, right.open),
            Relation::After => before(right.open, left.open),
            Relation::NotAfter => before(right.open, left.open).complement(),
            Relation::NotBefore => before(left.open, right.open).complement(),
            Relation::Different => different(),
            Relation::Same => different().complement(),
        }
    }
}
