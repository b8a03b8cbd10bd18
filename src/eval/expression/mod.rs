//! Evaluates expressions to plans.
//!
//! Whatever can go wrong is checked here, at the line that says it, and every option is read here:
//! the plan that results can be built at any later time, and cannot fail.

mod calls;
mod flags;
mod logic;
mod operators;
mod rules;
mod strings;
mod weights;

use std::panic::resume_unwind;
use std::slice::from_ref;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::definitions::Definitions;
use super::reading::include;
use super::{Result, Session, Value, phonology};
use crate::automaton::{Network, Symbol, limits};
use crate::check::nesting::with_stack;
use crate::phonology::Segmenter;
use crate::plan;
use crate::plan::Plan;
use crate::syntax::script::phonology::Matrix;
use crate::syntax::script::{self, Expr, ExprKind};
use crate::syntax::statement::FunctionDefinition;
use crate::syntax::{Code, Diagnostic, Difference, SourceId, Span};

type MatrixMeaning<'a> = &'a dyn Fn(&Session, &Matrix) -> Result<Network>;

/// The call whose body is being evaluated.
struct Frame {
    function: Arc<FunctionDefinition>,
    arguments: Vec<Value>,
    /// The module whose names the body sees; `None` for the session's own.
    module: Option<Arc<Definitions>>,
}

struct Evaluator<'a> {
    session: &'a mut Session,
    matrix: MatrixMeaning<'a>,
    /// The calls under way, innermost last.
    frames: Vec<Frame>,
    /// Whether a rule only matches this part, and does not write it.
    is_read: bool,
    /// Saves asking the shared table for each letter of a long word list.
    letters: FxHashMap<char, Symbol>,
}

impl Session {
    /// The value of an expression.
    pub fn evaluate(&mut self, expr: &Expr) -> Result<Plan> {
        self.evaluate_with(expr, &phonology::matrix)
    }

    /// The value of an expression whose matrices mean what `matrix` says.
    pub fn evaluate_with(&mut self, expr: &Expr, matrix: MatrixMeaning) -> Result<Plan> {
        Evaluator::new(self, matrix).plan(expr)
    }

    /// The value of an expression, with the evidence if it is a truth value.
    pub fn evaluate_with_reason(&mut self, expr: &Expr) -> Result<Value> {
        Evaluator::new(self, &phonology::matrix).value(expr)
    }

    /// Parses and evaluates the one expression under `span`, which may end in `;`.
    pub fn evaluate_span(&mut self, span: Span) -> Result<Plan> {
        let parsed = script::parse_expression(
            &self.sources.text(span.source),
            span,
            self.variables.dialect,
        );
        let expr = self.accept(parsed)?;
        self.evaluate(&expr)
    }

    /// The value of a file that should hold one expression.
    pub fn evaluate_file(&mut self, source: SourceId) -> Result<Plan> {
        let spans = script::expressions_in(&self.sources.text(source), source);
        let [first, .., last] = spans[..] else {
            return self.evaluate_span(self.sources.whole(source));
        };
        let (used, ignored, which) =
            match self.variables.dialect.has(Difference::LastExpressionOfFile) {
                true => (last, first, "last"),
                false => (first, last, "first"),
            };
        let message = format!(
            "this file holds {} expressions, and only the {which} counts",
            spans.len()
        );
        let warning = Diagnostic::warning(Code::IgnoredExpression, message).at(ignored);
        self.warn(warning.note("a `;` ends an expression; join them with `|` or `.o.`"))?;
        self.evaluate_span(used)
    }

    /// Parses and evaluates an expression that is in no file. Messages call it `name`.
    pub fn evaluate_text(&mut self, name: &str, text: &str) -> Result<Plan> {
        let source = self.sources.add(name, text);
        self.evaluate_span(self.sources.whole(source))
    }
}

impl<'a> Evaluator<'a> {
    fn new(session: &'a mut Session, matrix: MatrixMeaning<'a>) -> Evaluator<'a> {
        Evaluator {
            session,
            matrix,
            frames: Vec::new(),
            is_read: false,
            letters: FxHashMap::default(),
        }
    }

    fn plan(&mut self, expr: &Expr) -> Result<Plan> {
        Ok(self.value(expr)?.plan)
    }

    fn value(&mut self, expr: &Expr) -> Result<Value> {
        limits::checkpoint();
        let outcome = plan::guard(|| with_stack(|| self.operation(expr)));
        let mut value = outcome.unwrap_or_else(|mut stopped| {
            // A limit is blamed on the innermost expression that reached it.
            stopped.span.get_or_insert(expr.span);
            resume_unwind(Box::new(stopped))
        })?;
        if value.plan.name().is_none() {
            value.plan = value.plan.at(expr.span);
        }
        Ok(value)
    }

    fn operation(&mut self, expr: &Expr) -> Result<Value> {
        let plan: Plan = match &expr.kind {
            ExprKind::Call(name, arguments) => return self.call(name, arguments, expr.span),
            ExprKind::Name(name) => return self.name(name, expr.span),
            ExprKind::String(_) | ExprKind::Epsilon => self.concatenation(from_ref(expr))?,
            ExprKind::Chain(..) if self.is_plain(expr) => self.concatenation(from_ref(expr))?,
            ExprKind::Any => Network::any().into(),
            ExprKind::Empty => Network::empty().into(),
            ExprKind::Matrix(matrix) => (self.matrix)(self.session, matrix)?.into(),
            ExprKind::Concat(factors) => self.concatenation(factors)?,
            ExprKind::Chain(first, rest) => self.chain(first, rest)?,
            ExprKind::Unary(operator, operand) => self.unary(*operator, operand)?,
            &ExprKind::Repeat(ref operand, least, most) => {
                self.plan(operand)?.map_any(move |network| {
                    network.repeat(least as usize, most.map(|most| most as usize))
                })
            }
            ExprKind::Weighted(operand, weight) => self.weighted(operand, *weight, expr.span)?,
            ExprKind::WeightedContains(operand, weight) => {
                self.weighted_contains(operand, *weight, expr.span)?
            }
            ExprKind::Substitute(parts) => self.substitution(parts)?,
            ExprKind::Replace(groups) => self.replacement(groups, expr.span)?,
            ExprKind::Restrict(centre, contexts) => self.restriction(centre, contexts)?,
            ExprKind::Logic(_) => self.sentence(expr)?.into(),
            ExprKind::File(kind, file) => {
                let network = include(self.session, *kind, file)?;
                for &symbol in network.shape().sigma() {
                    self.session.lints.meet_symbol(
                        symbol,
                        &self.session.symbols.name(symbol),
                        self.is_read,
                    );
                }
                network.into()
            }
            ExprKind::ExpressionFile(file) => self
                .session
                .within_file(file, |session, source| session.evaluate_file(source))?,
            ExprKind::Symbol(name) => single(self.quoted_symbol(name)).into(),

            ExprKind::Boundary => Network::symbol(Symbol::BOUNDARY).into(),
        };
        Ok(plan.into())
    }

    /// The definitions that names refer to here.
    fn scope(&self) -> &Definitions {
        self.module()
            .map_or(&self.session.definitions, |module| module)
    }

    fn module(&self) -> Option<&Arc<Definitions>> {
        self.frames.last()?.module.as_ref()
    }

    /// The argument that a word stands for. As in foma, an escape hides a parameter but not a definition.
    fn argument(&self, name: &str, span: Span) -> Option<&Value> {
        let frame = self.frames.last().filter(|_| is_unescaped(name, span))?;
        let index = frame
            .function
            .parameters
            .iter()
            .position(|(parameter, _)| parameter.text == name)?;
        Some(&frame.arguments[index])
    }

    fn is_bound(&self, name: &str, span: Span) -> bool {
        self.argument(name, span).is_some() || self.scope().network(name).is_some()
    }

    fn name(&mut self, name: &str, span: Span) -> Result<Value> {
        if let Some(argument) = self.argument(name, span) {
            return Ok(argument.clone());
        }
        if let Some(plan) = self.scope().network(name).cloned() {
            self.session.lints.meet_definition(name, self.is_read);
            return Ok(plan.into());
        }
        match self.named_value(name, span) {
            Some(matrix) => Ok((self.matrix)(self.session, &matrix)?.into()),
            None => Ok(single(self.unbound_symbol(name, span)?).into()),
        }
    }

    /// The matrix that a word such as `place=labial` is, if a segment was declared with it.
    fn named_value(&self, name: &str, span: Span) -> Option<Matrix> {
        let is_value = self.session.phonology.has_value(name) && is_unescaped(name, span);
        is_value.then(|| Matrix::of_value(name, span))
    }

    /// What finds declared segments in strings and names. A module knows none.
    fn segmenter(&self) -> Option<&Segmenter> {
        (self.session.phonology.segmenter()).filter(|_| self.module().is_none())
    }

    /// The declared segment that a name is, in whichever normal form.
    fn respelled(&self, name: &str) -> Option<Symbol> {
        self.segmenter().filter(|_| !name.is_ascii())?.get(name)
    }

    fn unbound_symbol(&mut self, name: &str, span: Span) -> Result<Symbol> {
        if let Some(segment) = self.respelled(name) {
            return Ok(segment);
        }
        let mut letters = name.chars();
        match (letters.next(), letters.next()) {
            (Some(letter), None) => {
                self.session.lints.accents.meet(name, span, self.is_read);
                Ok(self.letter(letter))
            }
            _ if is_unescaped(name, span) && self.module().is_none() => {
                self.session.bare_symbol(name, span, self.is_read)
            }
            _ => Ok(self.quoted_symbol(name)),
        }
    }

    fn quoted_symbol(&mut self, name: &str) -> Symbol {
        let symbol = self
            .respelled(name)
            .unwrap_or_else(|| self.session.symbols.intern(name));
        self.session.lints.meet_symbol(symbol, name, self.is_read);
        symbol
    }

    fn letter(&mut self, letter: char) -> Symbol {
        *self
            .letters
            .entry(letter)
            .or_insert_with(|| self.session.symbols.intern(letter.encode_utf8(&mut [0; 4])))
    }

    /// `` `[A, old, new] ``
    fn substitution(&mut self, [network, old, new]: &[Expr; 3]) -> Result<Plan> {
        let network = self.plan(network)?;
        let error = || {
            Diagnostic::error(
                Code::Argument,
                "only a single symbol can be substituted for",
            )
            .at(old.span)
        };
        let old = self
            .literal_symbol(old)
            .filter(|symbol| symbol.is_concrete())
            .ok_or_else(error)?;
        Ok(
            match self.literal_symbol(new).filter(|symbol| !symbol.is_open()) {
                Some(new) => network.map_any(move |network| network.substitute_symbol(old, new)),
                None => Plan::derived_any(vec![network, self.plan(new)?], move |parts| {
                    parts[0].substitute_network(old, &parts[1])
                }),
            },
        )
    }

    /// The symbol that an operand of a substitution spells: foma does not look these names up.
    fn literal_symbol(&mut self, expr: &Expr) -> Option<Symbol> {
        if let ExprKind::Name(name) = &expr.kind
            && let Some(argument) = self.argument(name, expr.span)
        {
            return sole_symbol(&argument.plan.build());
        }
        match &expr.kind {
            ExprKind::Name(name) | ExprKind::Symbol(name) => Some(self.quoted_symbol(name)),
            ExprKind::Any => Some(self.letter('?')),
            ExprKind::Epsilon => Some(Symbol::EPSILON),
            ExprKind::Boundary => Some(Symbol::BOUNDARY),
            _ => None,
        }
    }
}

fn is_unescaped(name: &str, span: Span) -> bool {
    name.len() == span.range().len()
}

/// The network of one symbol, which foma's reserved names make an open one.
fn single(symbol: Symbol) -> Network {
    if symbol.is_open() {
        Network::pair(symbol, symbol)
    } else {
        Network::symbol(symbol)
    }
}

fn sole_symbol(network: &Network) -> Option<Symbol> {
    match network.all_arcs() {
        [arc] if network.is_acceptor() && network.state_count() == 2 => Some(arc.upper),
        _ => None,
    }
}
