//! What a built-in function is given, and what it returns.

use super::{Result, Session};
use crate::automaton::{Network, StateId};
use crate::plan::Plan;
use crate::syntax::{Code, Diagnostic, Span};

/// The value of an expression.
#[derive(Clone, Debug)]
pub struct Value {
    /// Its network.
    pub plan: Plan,
    /// For a truth value, the evidence that a failed assertion shows.
    pub reason: Option<String>,
}

impl Value {
    /// True is the language of the empty string, and false the empty language.
    pub fn truth(holds: bool, reason: Option<String>) -> Value {
        let network = if holds {
            Network::epsilon()
        } else {
            Network::empty()
        };
        Value {
            plan: network.into(),
            reason,
        }
    }

    /// Which truth value this is, if it is one. Builds the network.
    pub fn as_truth(&self) -> Option<bool> {
        let network = self.plan.build().minimize();
        (network.arc_count() == 0).then(|| network.is_final(StateId::START))
    }
}

impl From<Plan> for Value {
    fn from(plan: Plan) -> Value {
        Value { plan, reason: None }
    }
}

impl From<Network> for Value {
    fn from(network: Network) -> Value {
        Plan::from(network).into()
    }
}

/// One call of a built-in function. Arguments count from 0.
pub struct Call<'a> {
    /// The session that it runs in.
    pub session: &'a mut Session,
    /// The whole call.
    pub span: Span,
    pub name: &'a str,
    pub arguments: Vec<(Value, Span)>,
}

impl Call<'_> {
    /// The number of arguments.
    pub fn count(&self) -> usize {
        self.arguments.len()
    }

    /// An argument, with its reason.
    pub fn value(&self, index: usize) -> &Value {
        &self.arguments[index].0
    }

    /// Where an argument was written.
    pub fn span_of(&self, index: usize) -> Span {
        self.arguments[index].1
    }

    /// An argument, perhaps unbuilt.
    pub fn plan(&self, index: usize) -> Plan {
        self.value(index).plan.clone()
    }

    /// An argument, built.
    pub fn network(&self, index: usize) -> Network {
        self.value(index).plan.build()
    }

    /// An argument that must not be a transducer.
    pub fn language(&self, index: usize) -> Result<Network> {
        let network = self.network(index);
        if network.is_acceptor() {
            return Ok(network);
        }
        Err(self
            .wrong(index, "a language, and this is a transducer")
            .note("`.u` and `.l` give its upper and lower language"))
    }

    /// An argument that must be true or false.
    pub fn truth(&self, index: usize) -> Result<bool> {
        self.value(index).as_truth().ok_or_else(|| {
            self.wrong(index, "true or false")
                .note("true is the language of the empty string, and false the empty language")
        })
    }

    /// An argument that must be a numeral, such as `2`.
    pub fn number(&self, index: usize) -> Result<usize> {
        let network = self.network(index);
        let number = match network.arcs(StateId::START) {
            [] if network.is_final(StateId::START) => Some(0),
            [arc] if network.arc_count() == 1 && network.is_acceptor() => {
                self.session.symbols.name(arc.upper).parse().ok()
            }
            _ => None,
        };
        number.ok_or_else(|| self.wrong(index, "a whole number"))
    }

    /// An error at an argument: "argument N of `F` must be `requirement`".
    pub fn wrong(&self, index: usize, requirement: &str) -> Diagnostic {
        Diagnostic::error(
            Code::Argument,
            format!(
                "argument {} of `{}` must be {requirement}",
                index + 1,
                self.name
            ),
        )
        .at(self.span_of(index))
    }
}
