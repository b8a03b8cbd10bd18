//! The stack of networks.

use super::Result;
use crate::automaton::Network;
use crate::automaton::weighted::AnyNetwork;
use crate::formats::costs::Costs;
use crate::plan::Plan;
use crate::syntax::{Code, Diagnostic, counted};

/// A network on the stack.
#[derive(Clone)]
pub struct Entry {
    /// The value, which remembers the cascade that it came from.
    pub plan: Plan,
    /// What `name net` or a file called it.
    pub name: Option<String>,
    /// The confusion matrix of `apply med`.
    pub costs: Option<Costs>,
}

impl From<Plan> for Entry {
    fn from(plan: Plan) -> Entry {
        Entry {
            plan,
            name: None,
            costs: None,
        }
    }
}

impl From<AnyNetwork> for Entry {
    fn from(network: AnyNetwork) -> Entry {
        Plan::from(network).into()
    }
}

impl From<Network> for Entry {
    fn from(network: Network) -> Entry {
        Plan::from(network).into()
    }
}

/// The stack. So that a failure loses nothing, commands build their result before they pop.
#[derive(Default)]
pub struct Stack {
    /// The networks, with the top one last.
    pub entries: Vec<Entry>,
}

impl Stack {
    /// The top `count` entries, with the top one last.
    pub fn require(&self, count: usize) -> Result<&[Entry]> {
        let Some(start) = self.entries.len().checked_sub(count) else {
            let found = match self.entries.len() {
                0 => "is empty".to_owned(),
                length => format!("has only {length}"),
            };
            let message = format!(
                "this needs {}, but the stack {found}",
                counted(count, "network")
            );
            return Err(Diagnostic::error(Code::Stack, message)
                .note("`regex EXPRESSION ;` and `push NAME` put a network on the stack"));
        };
        Ok(&self.entries[start..])
    }

    /// The top entry.
    pub fn top(&self) -> Result<&Entry> {
        Ok(&self.require(1)?[0])
    }

    /// The top entry, to change.
    pub fn top_mut(&mut self) -> Result<&mut Entry> {
        self.require(1)?;
        let top = self.entries.len() - 1;
        Ok(&mut self.entries[top])
    }

    /// The top network, built, with any weights.
    pub fn any_network(&self) -> Result<AnyNetwork> {
        Ok(self.top()?.plan.build_any())
    }

    /// The top network, built. Weights are an error.
    pub fn network(&self) -> Result<Network> {
        Ok(self.top()?.plan.build())
    }

    /// Removes the top entry.
    pub fn pop(&mut self) -> Result<Entry> {
        self.require(1)?;
        Ok(self.entries.remove(self.entries.len() - 1))
    }
}
