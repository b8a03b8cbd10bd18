//! Replace rules and restrictions: from their trees to what the rule compilers take.

use super::Evaluator;
use crate::automaton::weighted::{AnyNetwork, Weighted};
use crate::automaton::{Network, Symbol};
use crate::check::slips;
use crate::eval::Result;
use crate::plan::Plan;
use crate::rules::{self, Centre, ContextSides, Flow, Length, Replacement, Scan, ScanOrder};
use crate::syntax::script::{Arrow, Change, Context, Expr, Heads, Mapping, RuleGroup, Sides};
use crate::syntax::{Code, Diagnostic, Difference, Span};

impl Evaluator<'_> {
    pub(super) fn replacement(&mut self, groups: &[RuleGroup], span: Span) -> Result<Plan> {
        let mut weights = Vec::new();
        let groups = groups
            .iter()
            .map(|group| self.group(group, &mut weights))
            .collect::<Result<Vec<_>>>()?;
        if self
            .session
            .variables
            .dialect
            .has(Difference::PrefersDerivations)
            && let Some(scan) = Scan::towards_output(&groups)
        {
            return Ok(Plan::deferred(Vec::new(), move |_| {
                scan.replace_by_preference(&groups, &weights)
            }));
        }
        if weights.iter().any(Option::is_some) {
            return Ok(Plan::deferred(Vec::new(), move |_| {
                rules::replace_weighted(&groups, &weights)
            }));
        }
        if !self.session.variables.dialect.has(Difference::ReplaceRules)
            || !rules::foma_may_differ(&groups)
        {
            return Ok(Plan::deferred(Vec::new(), move |_| rules::replace(&groups)));
        }
        let network = rules::replace_as_foma(&groups);
        // The other reading can be far larger, and is then taken to differ.
        let defined = rules::replace_if_small(&groups);
        if defined.is_none_or(|defined| network.all_arcs() != defined.all_arcs()) {
            let hint = Diagnostic::hint(Code::FomaRule, "this rule is read as foma reads it, which is not as xfst does")
                .at(span)
                .note("in foma, parallel directed rules do not compete with each other, `->@` works from the left, `<-` has its contexts on the upper side, and a context on the lower side cannot match text that `...` marks up")
                .note("`set dialect sandhi` follows the definition");
            self.session.warn(hint)?;
        }
        Ok(network.into())
    }

    pub(super) fn restriction(&mut self, centre: &Expr, contexts: &[Context]) -> Result<Plan> {
        let centre = self.condition(Some(centre))?;
        let contexts = self.contexts(contexts)?;
        Ok(Plan::deferred(Vec::new(), move |_| {
            rules::restrict(&centre, &contexts)
        }))
    }

    /// Adds the weights of each replacement to `weights`.
    fn group(
        &mut self,
        group: &RuleGroup,
        weights: &mut Vec<Option<Weighted>>,
    ) -> Result<rules::RuleGroup> {
        Ok(rules::RuleGroup {
            replacements: group
                .mappings
                .iter()
                .map(|mapping| self.mapping(mapping, weights))
                .collect::<Result<_>>()?,
            sides: match group.sides {
                Sides::Upper => ContextSides::INPUT,
                Sides::LeftLower => ContextSides::LEFT_OUTPUT,
                Sides::RightLower => ContextSides::RIGHT_OUTPUT,
                Sides::Lower => ContextSides::OUTPUT,
            },
            contexts: self.contexts(&group.contexts)?,
        })
    }

    fn mapping(
        &mut self,
        mapping: &Mapping,
        weights: &mut Vec<Option<Weighted>>,
    ) -> Result<Replacement> {
        let points_right = mapping.arrow.heads == Heads::Right;
        let is_language = !matches!(mapping.right, Change::Unwritten);
        let mut left = self.part(Some(&mapping.left), is_language && points_right)?;
        if is_language && !left.shape().is_acceptor() {
            let warning = Diagnostic::warning(
                Code::RelationAsLanguage,
                "a rule replaces a language, so only the lower side of this transducer counts",
            );
            self.session.warn(
                warning
                    .at(mapping.left.span)
                    .note("to use a transducer as the replacement, write nothing after the arrow"),
            )?;
            left = left.lower();
        }
        if left.shape().knows(Symbol::BOUNDARY)
            && left.shape().used_symbols().contains(&Symbol::BOUNDARY)
        {
            let message =
                "`.#.` matches only in a context, so this rule never applies where it has one";
            let warning =
                Diagnostic::warning(Code::BoundaryInTarget, message).at(mapping.left.span);
            self.session
                .warn(warning.note("for the start of a word, write `a -> x || .#. _`"))?;
        }
        let centre = match &mapping.right {
            Change::Unwritten => {
                if left.shape().is_acceptor() {
                    let warning = Diagnostic::warning(
                        Code::EmptyChange,
                        "nothing follows the arrow, so this rule changes nothing",
                    );
                    self.session.warn(
                        warning
                            .at(mapping.left.span)
                            .note("to delete, write `-> 0`"),
                    )?;
                }
                Centre::Transducer(left)
            }
            Change::To(right) => Centre::Pair {
                upper: left,
                lower: self.part(Some(right), false)?,
            },
            Change::Markup(before, after) => Centre::Markup {
                target: left,
                before: self.part(before.as_ref(), false)?,
                after: self.part(after.as_ref(), false)?,
            },
        };
        let (centre, its_weights) = centre.split_weights();
        weights.push(its_weights);
        Ok(Replacement {
            centre,
            arrow: arrow(mapping.arrow),
            dotted: mapping.dotted,
        })
    }

    fn contexts(&mut self, contexts: &[Context]) -> Result<Vec<rules::Context>> {
        let mut evaluated = Vec::new();
        for context in contexts {
            match &context.left {
                Some(left) if !context.placed => {
                    self.session.warn(slips::context_without_place(left.span))?;
                }
                _ => evaluated.push(rules::Context {
                    left: self.condition(context.left.as_ref())?,
                    right: self.condition(context.right.as_ref())?,
                }),
            }
        }
        Ok(evaluated)
    }

    /// A part that only says where a rule applies, so that weights mean nothing in it.
    fn condition(&mut self, expr: Option<&Expr>) -> Result<Network> {
        let part = self.part(expr, true)?;
        Ok(self.as_condition(part.into()).build())
    }

    /// One part of a rule, built; the empty string if it is left out.
    fn part(&mut self, expr: Option<&Expr>, is_read: bool) -> Result<AnyNetwork> {
        let Some(expr) = expr else {
            return Ok(Network::epsilon().into());
        };
        let outer = std::mem::replace(&mut self.is_read, is_read);
        let plan = self.plan(expr);
        self.is_read = outer;
        Ok(plan?.build_any())
    }
}

fn arrow(arrow: Arrow) -> rules::Arrow {
    rules::Arrow {
        flow: match arrow.heads {
            Heads::Right => Flow::Down,
            Heads::Left => Flow::Up,
            Heads::Both => Flow::Both,
        },
        optional: arrow.optional,
        scan: arrow.matching.map(|matching| Scan {
            direction: if matching.leftmost {
                ScanOrder::LeftToRight
            } else {
                ScanOrder::RightToLeft
            },
            length: if matching.longest {
                Length::Longest
            } else {
                Length::Shortest
            },
        }),
    }
}
