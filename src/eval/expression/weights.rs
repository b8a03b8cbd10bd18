//! `A::w`, `$::w A`, and the operands whose weights HFST ignores.

use super::Evaluator;
use crate::automaton::weighted::{AnyNetwork, Weight, WeightMarks};
use crate::automaton::{Network, Symbol};
use crate::eval::Result;
use crate::plan::Plan;
use crate::rules::{self, Arrow, Centre, Context, ContextSides, Flow, Replacement, RuleGroup};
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
        Ok(
            pattern
                .map_any(move |pattern| weigh_occurrences(&pattern.require_unweighted(), weight)),
        )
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

/// `$A`, in which each place where an occurrence starts adds `weight`.
fn weigh_occurrences(pattern: &Network, weight: Weight) -> AnyNetwork {
    let mut marks = WeightMarks::starting_at(0);
    let mark = marks.mark(weight);
    let pattern = pattern.excluding_symbols(&[mark]);
    let insertion = Replacement {
        centre: Centre::Pair {
            upper: Network::epsilon(),
            lower: Network::symbol(mark),
        },
        arrow: Arrow {
            flow: Flow::Down,
            optional: false,
            scan: None,
        },
        dotted: true,
    };
    let marking = rules::replace(&[RuleGroup {
        replacements: vec![insertion],
        sides: ContextSides::INPUT,
        contexts: vec![Context {
            left: Network::epsilon(),
            right: pattern.upper(),
        }],
    }]);
    let marked = marking.relabel(|upper, lower| match (upper, lower) {
        (Symbol::EPSILON, _) => Some((mark, mark)),
        _ => (upper != mark).then_some((upper, lower)),
    });
    let counted = AnyNetwork::from(marks.decode(&marked));
    counted.compose_with(
        &pattern.contains().without_symbols(&[mark]).into(),
        &Default::default(),
    )
}
