//! The operators of the calculus. The interpreter evaluates each, so that it has the same meaning,
//! warnings and order of work as in a script.

use super::construct::weight_of;
use super::sessions::{Places, Recorded};
use super::{Error, Network, Result};
use crate::automaton::analysis::{self, Comparison};
use crate::automaton::weighted;
use crate::syntax::Code;

/// Declares methods that evaluate an expression in which `N0` is `self` and `N1` the other operand.
macro_rules! operators {
    ($($(#[$doc:meta])* $name:ident($($other:ident)?) $expression:literal;)*) => {
        impl Network {$(
            $(#[$doc])*
            pub fn $name(&self $(, $other: &Network)?) -> Result<Network> {
                self.evaluate($expression, &[$($other)?], false)
            }
        )*}
    };
}

operators! {
    /// `A | B`.
    union(other) "N0 | N1";
    /// `A & B`.
    intersect(other) "N0 & N1";
    /// `A - B`.
    minus(other) "N0 - N1";
    /// `A B`.
    concat(other) "N0 N1";
    /// `A .o. B`. The result remembers its steps for [`Network::trace`].
    compose(other) "N0 .o. N1";
    /// `A .x. B`: every string of one language paired with every string of the other.
    cross(other) "N0 .x. N1";
    /// `A .P. B`: `A`, and `B` for the inputs that `A` lacks.
    priority_union(other) "N0 .P. N1";
    /// `A .O. B`: composition for the inputs that survive it, and `A` for the rest.
    lenient_compose(other) "N0 .O. N1";
    /// `A / B`: `A`, with strings of `B` anywhere in it.
    ignore(other) "N0 / N1";
    /// `A <> B`: the strings of both, interleaved.
    shuffle(other) "N0 <> N1";
    /// `~A`.
    complement() "~N0";
    /// `$A`: `A` with anything before and after it.
    containing() "$N0";
    /// `A*`.
    star() "N0*";
    /// `A+`.
    plus() "N0+";
    /// `(A)`.
    optional() "(N0)";
    /// `A.u`: the language of the upper side.
    upper() "N0.u";
    /// `A.l`: the language of the lower side.
    lower() "N0.l";
    /// `A.i`: the sides swapped.
    invert() "N0.i";
    /// `A.r`: every string backwards.
    reverse() "N0.r";
    /// `A.f`: the same relation without flag diacritics.
    eliminate_flags() "N0.f";
}

impl Network {
    /// The union of this network and many others, which is quicker than adding them one by one.
    pub fn union_all<'a>(&self, others: impl IntoIterator<Item = &'a Network>) -> Result<Network> {
        let others: Vec<&Network> = others.into_iter().collect();
        let names: Vec<String> = (0..=others.len()).map(operand_name).collect();
        self.evaluate(&names.join(" | "), &others, false)
    }

    /// [`Network::compose`] under `set flag-is-epsilon ON`: flag diacritics pass the other side unseen.
    pub fn compose_past_flags(&self, other: &Network) -> Result<Network> {
        self.evaluate("N0 .o. N1", &[other], true)
    }

    /// From `least` to `most` copies, one after another. `None` sets no upper bound.
    pub fn repeat(&self, least: usize, most: Option<usize>) -> Result<Network> {
        match most {
            Some(most) if most < least => Err(Error::saying(
                Code::Argument,
                format!("the least number of copies, {least}, is more than the most, {most}"),
            )),
            Some(most) => self.evaluate(&format!("N0^{{{least},{most}}}"), &[], false),
            None => self.evaluate(&format!("N0^{least} N0*"), &[], false),
        }
    }

    /// `[A]::WEIGHT`: every path made heavier.
    pub fn weighted(&self, weight: f64) -> Result<Network> {
        let weight = weight_of(weight)?;
        self.with_states(|network| Ok(Network::built(&self.context, network.plus_weight(weight))))
    }

    /// `best(A, N)`: the `count` lightest pairs.
    pub fn best(&self, count: usize) -> Result<Network> {
        self.with_states(|network| Ok(Network::built(&self.context, network.best(count))))
    }

    /// `unweighted(A)`: the same relation without its weights.
    pub fn unweighted(&self) -> Result<Network> {
        self.with_states(|network| Ok(Network::built(&self.context, network.unweighted())))
    }

    /// The minimal deterministic network with the same paths. The operators return such networks,
    /// so only one from [`Engine::from_arcs`](super::Engine::from_arcs) or a file can need this.
    pub fn minimize(&self) -> Result<Network> {
        self.with_states(|network| Ok(Network::built(&self.context, network.minimize())))
    }

    /// Whether both are the same language or relation, as `assert A == B` decides it.
    ///
    /// # Errors
    ///
    /// With the code `unsuitable`, if neither a proof nor a counterexample is found. That cannot
    /// happen for unweighted languages and functions.
    pub fn equivalent(&self, other: &Network) -> Result<bool> {
        self.with_states(|network| {
            let other = other.entry_for(&self.context).plan.build_any();
            let symbols = &self.context.symbols;
            let verdict = match analysis::equal(&network.unweighted(), &other.unweighted(), symbols)
            {
                Comparison::Fails(_) => Some(false),
                Comparison::Undecided => None,
                Comparison::Holds if !network.is_weighted() && !other.is_weighted() => Some(true),
                Comparison::Holds => match network
                    .to_weighted()
                    .compare_relations(&other.to_weighted())
                {
                    weighted::Comparison::Same => Some(true),
                    weighted::Comparison::Different(_) => Some(false),
                    weighted::Comparison::Undecided => None,
                },
            };
            verdict.ok_or_else(|| {
                let message = "cannot decide whether the two relations are the same";
                Error::saying(Code::Unsuitable, message)
            })
        })
    }

    fn evaluate(&self, text: &str, others: &[&Network], flag_is_epsilon: bool) -> Result<Network> {
        let context = &self.context;
        let (plan, report) =
            Recorded::new(context, Places::Hidden).attempt(context, |session| {
                session.variables.flag_is_epsilon = flag_is_epsilon;
                for (number, operand) in [self].iter().chain(others).enumerate() {
                    let plan = operand.entry_for(context).plan;
                    session
                        .definitions
                        .networks
                        .insert(operand_name(number), plan);
                }
                let plan = session.evaluate_text("<operator>", text)?;
                plan.settle();
                Ok(plan)
            })?;
        Ok(Network::new(context, plan.detached(&|_| None)).warning_of(report.warnings))
    }
}

fn operand_name(number: usize) -> String {
    format!("N{number}")
}
