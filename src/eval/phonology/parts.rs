//! Evaluates the target, the change and the contexts of a subrule.

use std::cell::RefCell;
use std::sync::Arc;

use indexmap::IndexSet;

use super::features::{Variables, template};
use crate::automaton::Network;
use crate::eval::{Result, Session};
use crate::phonology::rule::Change;
use crate::phonology::schema::{ChangeFactor, Draft, Factor, Shape};
use crate::phonology::template::Template;
use crate::phonology::{Classes, Inventory, Matrix, Pattern};
use crate::syntax::script::phonology as tree;
use crate::syntax::script::{Binary, Expr, ExprKind, Unary};
use crate::syntax::{Code, Diagnostic};

type Meaning<'a> = dyn Fn(&Session, &tree::Matrix) -> Result<Network> + 'a;

pub(super) struct PartReader<'a> {
    pub session: &'a mut Session,
    pub inventory: &'a Inventory,
    pub variables: Variables<'a>,
    /// The numbers of the terms, as they are written.
    pub terms: &'a [&'a str],
}

fn refusal(message: &str, expr: &Expr) -> Diagnostic {
    Diagnostic::error(Code::Rule, message).at(expr.span)
}

impl PartReader<'_> {
    pub fn draft(&mut self, subrule: &tree::Subrule) -> Result<Draft> {
        let by_position = !subrule.change.matrices().is_empty();
        let matrices = RefCell::default();
        let draft = Draft {
            target: self.part(Some(&subrule.target), by_position)?,
            change: self.change(&subrule.change, by_position, &matrices)?,
            left: self.part(subrule.left.as_ref(), false)?,
            right: self.part(subrule.right.as_ref(), false)?,
            matrices: matrices.take(),
            variable_count: match self.variables {
                Variables::Open(letters) => letters.len(),
                Variables::Assigned(_) => 0,
            },
            term_count: self.terms.len(),
        };
        match draft.edges() {
            [false, false] => Ok(draft),
            [in_target, _] => {
                let expr = if in_target {
                    &subrule.target
                } else {
                    &subrule.change
                };
                Err(refusal("`.#.` can be only in the context of a rule", expr))
            }
        }
    }

    fn term(&self, number: &str) -> Option<usize> {
        self.terms.iter().position(|term| *term == number)
    }

    /// Whether an expression holds a term, or a variable that is not assigned yet.
    fn is_open(&self, expr: &Expr) -> bool {
        let Variables::Open(_) = self.variables else {
            return false;
        };
        match &expr.kind {
            ExprKind::Name(name) => self.term(name).is_some(),
            ExprKind::Matrix(matrix) => matrix
                .features
                .iter()
                .any(|entry| entry.value.letter().is_some()),
            _ => expr.children().into_iter().any(|child| self.is_open(child)),
        }
    }

    /// `by_position` makes each `0` among the factors take up a position.
    fn part(&mut self, expr: Option<&Expr>, by_position: bool) -> Result<Vec<Factor>> {
        let Some(expr) = expr else {
            return Ok(vec![self.plain(Network::epsilon()).into()]);
        };
        if !self.is_open(expr) {
            return Ok(vec![self.pattern(expr, by_position)?.into()]);
        }
        let factor = |factor: &Expr| match factor.as_term() {
            Some((number, term)) => Ok(Factor {
                term: self.term(number),
                shape: self.shape(term)?,
            }),
            None if by_position && matches!(factor.kind, ExprKind::Epsilon) => {
                Ok(self.plain(self.zero()).into())
            }
            None => Ok(self.shape(factor)?.into()),
        };
        expr.factors().iter().map(factor).collect()
    }

    fn plain(&self, network: Network) -> Shape {
        Shape::Fixed(Arc::new(Pattern::plain(network, self.inventory)))
    }

    fn zero(&self) -> Network {
        Network::symbol(Change::zero_symbol(&self.session.symbols))
    }

    fn shape(&mut self, expr: &Expr) -> Result<Shape> {
        if !self.is_open(expr) {
            return self.pattern(expr, false);
        }
        let unsupported = || {
            refusal("this operator cannot take a numbered term, a group or a fifth variable", expr).note(
                "they can be under `|`, `&`, `-`, `\\`, `~` and repetition; a number is given only to a whole factor",
            )
        };
        let (any, all) = (self.plain(Network::any()), self.plain(Network::universal()));
        Ok(match &expr.kind {
            ExprKind::Name(number) => Shape::Term(self.term(number).ok_or_else(unsupported)?),
            ExprKind::Matrix(matrix) => {
                Shape::Matrix(template(self.inventory, matrix, self.variables)?)
            }
            ExprKind::Concat(parts) => Shape::Sequence(
                parts
                    .iter()
                    .map(|part| self.shape(part))
                    .collect::<Result<_>>()?,
            ),
            ExprKind::Repeat(operand, least, most) => Shape::Repeated(
                self.shape(operand)?.into(),
                *least as usize,
                most.map(|most| most as usize),
            ),
            ExprKind::Unary(operator, operand) => {
                match (operator, Box::new(self.shape(operand)?)) {
                    (Unary::Optional, operand) => Shape::Repeated(operand, 0, Some(1)),
                    (Unary::Star, operand) => Shape::Repeated(operand, 0, None),
                    (Unary::Plus, operand) => Shape::Repeated(operand, 1, None),
                    (Unary::TermComplement, operand) => Shape::Difference(any.into(), operand),
                    (Unary::Complement, operand) => Shape::Difference(all.into(), operand),
                    _ => return Err(unsupported()),
                }
            }
            ExprKind::Chain(first, rest) => {
                rest.iter()
                    .try_fold(self.shape(first)?, |first, (operator, next)| {
                        let join = match operator {
                            Binary::Union => Shape::Union,
                            Binary::Intersect => Shape::Intersection,
                            Binary::Minus => Shape::Difference,
                            _ => return Err(unsupported()),
                        };
                        Ok(join(first.into(), self.shape(next)?.into()))
                    })?
            }
            _ => return Err(unsupported()),
        })
    }

    /// The first evaluation finds the matrices, also those in the functions that are called.
    fn pattern(&mut self, expr: &Expr, by_position: bool) -> Result<Shape> {
        let inventory = self.inventory;
        let variables = match self.variables {
            Variables::Open(_) => Variables::Open(&[]),
            assigned => assigned,
        };
        let resolve = |matrix: &tree::Matrix| {
            template(inventory, matrix, variables).map(|template| template.fixed())
        };
        let found: RefCell<IndexSet<Matrix>> = RefCell::default();
        let mut network = self.language(expr, by_position, &|_, matrix| {
            found.borrow_mut().insert(resolve(matrix)?);
            Ok(Network::any())
        })?;
        let matrices: Vec<Matrix> = found.take().into_iter().collect();
        let has_matrices = !matrices.is_empty();
        let classes = Classes::new(matrices, network.sigma(), inventory);
        if has_matrices {
            let meaning = |_: &Session, matrix: &tree::Matrix| {
                Ok(classes.network(&resolve(matrix)?, inventory))
            };
            network = self.language(expr, by_position, &meaning)?;
        }
        Ok(Shape::Fixed(Arc::new(Pattern { network, classes })))
    }

    fn change(
        &mut self,
        expr: &Expr,
        by_position: bool,
        matrices: &RefCell<Vec<Template>>,
    ) -> Result<Vec<ChangeFactor>> {
        let (inventory, variables, terms) = (self.inventory, self.variables, self.terms);
        let consistent = |matrix: &tree::Matrix| {
            matrix
                .check_consistent()
                .and_then(|()| template(inventory, matrix, variables))
        };
        let meaning = |session: &Session, matrix: &tree::Matrix| {
            let number = matrices.borrow().len();
            matrices.borrow_mut().push(consistent(matrix)?);
            Ok(Network::symbol(Change::matrix_symbol(
                number,
                &session.symbols,
            )))
        };
        let has_term = |expr: &Expr| expr.as_term().is_some() || expr.mentions(terms);
        let is_split = has_term(expr) || expr.factors().iter().any(has_term);
        let factor = |factor: &Expr| {
            let term = match (&factor.kind, factor.as_term()) {
                (
                    _,
                    Some((
                        number,
                        Expr {
                            kind: ExprKind::Matrix(matrix),
                            ..
                        },
                    )),
                ) => self.term(number).zip(Some(consistent(matrix)?)),
                (ExprKind::Name(number), _) => self.term(number).zip(Some(Template::default())),
                _ => None,
            };
            if let Some((term, template)) = term {
                return Ok(ChangeFactor::Term(term, template));
            } else if has_term(factor) {
                return Err(refusal("in a change, a term is written `1`, or `1:[-voice]` to set features", factor)
                    .note("it must be numbered in the target or a context; for alternatives, join subrules by `,,`"));
            } else if is_split && by_position && matches!(factor.kind, ExprKind::Epsilon) {
                return Ok(ChangeFactor::Written(self.zero()));
            }
            match self.language(factor, by_position, &meaning)? {
                open if open.is_open() => Err(refusal(
                    "a change must say what it writes, but this one allows any symbol",
                    factor,
                )
                .note("a matrix keeps a segment and sets some of its features")),
                empty if empty.is_empty() => Err(refusal(
                    "this change is the empty language, so it has nothing to write",
                    factor,
                )
                .note("`0` deletes")),
                network => Ok(ChangeFactor::Written(network)),
            }
        };
        let factors = if is_split {
            expr.factors()
        } else {
            std::slice::from_ref(expr)
        };
        factors.iter().map(factor).collect()
    }

    /// An expression as an acceptor. `by_position` makes each `0` among its factors take up a position.
    fn language(&mut self, expr: &Expr, by_position: bool, meaning: &Meaning) -> Result<Network> {
        let is_zero = |factor: &Expr| matches!(factor.kind, ExprKind::Epsilon);
        if !by_position || expr.factors().len() == 1 || !expr.factors().iter().any(is_zero) {
            return self.acceptor(expr, meaning);
        }
        let zero = self.zero();
        let networks = expr.factors().iter().map(|factor| match is_zero(factor) {
            true => Ok(zero.clone()),
            false => Ok(self
                .acceptor(factor, meaning)?
                .excluding_symbols(zero.sigma())),
        });
        Ok(Network::concat_all(&networks.collect::<Result<Vec<_>>>()?))
    }

    fn acceptor(&mut self, expr: &Expr, meaning: &Meaning) -> Result<Network> {
        let network = self.session.evaluate_with(expr, meaning)?.build();
        if !network.is_acceptor() {
            return Err(refusal(
                "each part of a rule must be a language, but this is a relation",
                expr,
            )
            .note(
                "`.u` and `.l` give the sides of a relation; `1:X` numbers only a whole factor",
            ));
        }
        Ok(network)
    }
}
