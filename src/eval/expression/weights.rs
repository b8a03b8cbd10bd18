//! `A::w`, `$::w A`, and the operands whose weights HFST ignores.

use super::Evaluator;
use crate::automaton::weighted::Weight;
use crate::eval::Result;
use crate::plan::Plan;
use crate::rules;
use crate::syntax::script::Expr;
use crate::syntax::{Code, Diagnostic, Difference, Span};

impl Evaluator<'_> {
    pub(super) fn weighted(&mut self, operand: &Expr, number: f64, span: Span) -> Result<Plan> {
        let weight = weight(number, span)?;
        Ok(self
            .plan(operand)?
            .map_any(move |network| network.plus_weight(weight)))
    }

    pub(super) fn weighted_contains(
        &mut self,
        operand: &Expr,
        number: f64,
        span: Span,
    ) -> Result<Plan> {
        let (weight, pattern) = (weight(number, span)?, self.plan(operand)?);
        let pattern = self.as_condition(pattern);
        Ok(pattern.map_any(move |pattern| {
            rules::weigh_occurrences(&pattern.require_unweighted(), weight)
        }))
    }

    /// An operand that only says which strings match, so that weights can have no meaning in it.
    pub(super) fn as_condition(&self, operand: Plan) -> Plan {
        let is_bare = operand.built().is_some() || operand.is_step();
        match self
            .session
            .variables
            .dialect
            .has(Difference::ConditionsDropWeights)
        {
            true if !is_bare => operand.unweighted(),
            _ => operand,
        }
    }
}

fn weight(number: f64, span: Span) -> Result<Weight> {
    Weight::from_f64(number)
        .map_err(|fault| Diagnostic::error(Code::Argument, fault.to_string()).at(span))
}
