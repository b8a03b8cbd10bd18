//! The operators with one operand and with two.

use std::iter::once;

use super::Evaluator;
use super::flags::without_covering_flags;
use crate::automaton::weighted::AnyNetwork;
use crate::automaton::{ComposeOptions, Network};
use crate::eval::Result;
use crate::plan::{Composition, Plan, Settled};
use crate::syntax::script::{Binary, Expr, Unary};
use crate::syntax::{Code, Diagnostic, Span};
use crate::xerox;

impl Evaluator<'_> {
    pub(super) fn unary(&mut self, operator: Unary, expr: &Expr) -> Result<Plan> {
        let outer_flag = self.session.lints.flags.met;
        let operand = self.plan(expr)?;
        if matches!(operator, Unary::Complement | Unary::TermComplement) {
            self.expect_language(&operand, expr.span)?;
        }
        let operation = match operator {
            Unary::Complement => {
                return Ok(self.complement(operand, Network::universal, Network::complement));
            }
            Unary::TermComplement => {
                return Ok(self.complement(operand, Network::any, Network::term_complement));
            }
            Unary::Contains => return Ok(self.as_condition(operand).map_any(AnyNetwork::contains)),
            Unary::ContainsOne => AnyNetwork::contains_one,
            Unary::ContainsAtMostOne => AnyNetwork::contains_at_most_one,
            Unary::Optional => AnyNetwork::optional,
            Unary::Star => AnyNetwork::star,
            Unary::Plus => AnyNetwork::plus,
            Unary::Upper => AnyNetwork::upper,
            Unary::Lower => AnyNetwork::lower,
            Unary::Invert => AnyNetwork::invert,
            Unary::Reverse => AnyNetwork::reverse,
            Unary::EliminateFlags => {
                let symbols = self.session.symbols.clone();
                self.session.lints.flags.met = outer_flag;
                return Ok(operand.map_any(move |network| network.eliminate_flags(&symbols, None)));
            }
        };
        Ok(operand.map_any(operation))
    }

    /// Applies operators from the left, but a run of `|`, of `&` or of `.o.` all at once.
    pub(super) fn chain(&mut self, first: &Expr, rest: &[(Binary, Expr)]) -> Result<Plan> {
        let is_run = |left: &(Binary, Expr), right: &(Binary, Expr)| {
            left.0 == right.0
                && matches!(left.0, Binary::Union | Binary::Intersect | Binary::Compose)
        };
        let mut runs = rest.chunk_by(is_run).peekable();
        let outer_flag = self.session.lints.flags.met.take();
        let mut span = first.span;
        let mut value = match runs.next_if(|run| run[0].0 == Binary::Union) {
            Some(run) => self.union(None, once(first).chain(operands(run)))?,
            None => self.plan(first)?,
        };
        for run in runs {
            let (operator, operand) = &run[0];
            value = match operator {
                Binary::Union => self.union(Some(value), operands(run))?,
                Binary::Compose => self.cascade(value, span, run)?,
                Binary::Intersect => {
                    let others = operands(run).map(|operand| self.plan(operand));
                    let members = once(Ok(value)).chain(others).collect::<Result<_>>()?;
                    Plan::derived_any(self.operands(members), AnyNetwork::intersect_all)
                }
                Binary::Cross => {
                    let lower = self.plan(operand)?;
                    self.expect_language(&value, span)?;
                    self.expect_language(&lower, operand.span)?;
                    self.binary(*operator, value, lower)
                }
                _ => {
                    let operand = self.plan(operand)?;
                    self.binary(*operator, value, operand)
                }
            };
            span = span.to(run[run.len() - 1].1.span);
            value = value.at(span);
        }
        self.session.lints.flags.met = outer_flag.max(self.session.lints.flags.met);
        Ok(value)
    }

    fn cascade(&mut self, first: Plan, first_span: Span, run: &[(Binary, Expr)]) -> Result<Plan> {
        let mut members = vec![first];
        let mut places = vec![(first_span, self.session.lints.flags.met.take())];
        for operand in operands(run) {
            members.push(self.plan(operand)?);
            places.push((operand.span, self.session.lints.flags.met.take()));
        }
        self.session.lints.flags.met = places.iter().filter_map(|(_, flag)| *flag).max();
        if self.module().is_none() {
            self.session.check_flags(&members, &places)?;
        }
        let composition = self.composition();
        if self.session.variables.xerox_composition || self.module().is_some() {
            return Ok(Plan::compose(members, composition));
        }
        let symbols = self.session.symbols.clone();
        Ok(Plan::derived_any(members, move |members| {
            Plan::compose(
                without_covering_flags(members, &symbols),
                composition.clone(),
            )
            .build_any()
        }))
    }

    /// Warns if an operand is a transducer, of which only the upper side will count. A large
    /// cascade is not built to find out.
    fn expect_language(&mut self, operand: &Plan, span: Span) -> Result<()> {
        let is_relation = || matches!(operand.settle(), Settled::Built(network) if !network.shape().is_acceptor());
        if self.module().is_some() || !is_relation() {
            return Ok(());
        }
        let warning = Diagnostic::warning(
            Code::RelationAsLanguage,
            "a language is needed here, so only the upper side of this transducer counts",
        );
        self.session
            .warn(warning.at(span).note("`.u` and `.l` choose a side"))
    }

    /// A library function means the same whatever the user has set.
    fn composition(&self) -> Composition {
        if self.module().is_some() {
            Composition::default()
        } else {
            self.session.composition()
        }
    }

    pub(super) fn binary(&self, operator: Binary, left: Plan, right: Plan) -> Plan {
        let right = if operator == Binary::Minus {
            self.as_condition(right)
        } else {
            right
        };
        let operands = match operator {
            Binary::Compose | Binary::LenientCompose => vec![left, right],
            _ => self.operands(vec![left, right]),
        };
        let operation: fn(&AnyNetwork, &AnyNetwork) -> AnyNetwork = match operator {
            Binary::Compose => return Plan::compose(operands, self.composition()),
            Binary::LenientCompose => {
                let composition = self.composition();
                return Plan::derived_any(operands, move |pair| {
                    let options = composition.options(pair.iter().map(AnyNetwork::shape));
                    pair[0].lenient_compose(&pair[1], &options)
                });
            }
            Binary::MergeLeft | Binary::MergeRight => {
                // The lists may change later, so a merge cannot wait.
                let pair = Plan::build_all(&operands);
                let template = usize::from(operator == Binary::MergeRight);
                return xerox::merge(&pair[template], &pair[1 - template], &self.session.lists)
                    .into();
            }
            Binary::Cross => AnyNetwork::cross,
            Binary::Shuffle => AnyNetwork::shuffle,
            Binary::Union => AnyNetwork::union,
            Binary::Intersect => AnyNetwork::intersect,
            Binary::Minus => |left, right| left.minus(&right.require_unweighted()),
            Binary::UpperPriority => AnyNetwork::priority_union,
            Binary::LowerPriority => AnyNetwork::lower_priority_union,
            Binary::UpperMinus => |left, right| {
                let others = AnyNetwork::from(right.shape().upper().complement());
                others.compose_with(left, &ComposeOptions::default())
            },
            Binary::LowerMinus => |left, right| {
                let others = right.shape().lower().complement().into();
                left.compose_with(&others, &ComposeOptions::default())
            },
            Binary::Ignore => AnyNetwork::ignore,
            Binary::Precedes => return unweighted(operands, Network::precedes),
            Binary::Follows => return unweighted(operands, |left, right| right.precedes(left)),
            Binary::Implies => return unweighted(operands, implies),
            Binary::Iff => {
                return unweighted(operands, |a, b| implies(a, b).intersect(&implies(b, a)));
            }
            Binary::IgnoreInside => return unweighted(operands, Network::ignore_internal),
            Binary::LeftQuotient => return unweighted(operands, Network::left_quotient),
            Binary::RightQuotient => return unweighted(operands, Network::right_quotient),
            Binary::InterleavedQuotient => {
                return unweighted(operands, Network::interleave_quotient);
            }
        };
        Plan::derived_any(operands, move |pair| operation(&pair[0], &pair[1]))
    }
}

/// An operator for which weights are an error.
fn unweighted(operands: Vec<Plan>, operation: fn(&Network, &Network) -> Network) -> Plan {
    Plan::derived(operands, move |pair| operation(&pair[0], &pair[1]))
}

fn operands(run: &[(Binary, Expr)]) -> impl Iterator<Item = &Expr> + Clone {
    run.iter().map(|(_, operand)| operand)
}

fn implies(premise: &Network, conclusion: &Network) -> Network {
    premise.complement().union(conclusion)
}
