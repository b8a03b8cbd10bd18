//! Takes a plan out of its session.
//!
//! A span means something only beside the texts of the session that made it. A value that another
//! session may use must therefore carry its labels as names, and no spans.

use std::sync::Arc;

use super::{Node, Plan, Recipe, cascade};

/// A longer cascade is kept as one step, which bounds the time and the depth of copying it.
const LONGEST_COPIED: usize = 1000;

/// What to call an unnamed step that has a span.
type Label<'a> = &'a dyn Fn(&Plan) -> Option<String>;

impl Plan {
    /// The same value with the same [`Plan::steps`], which have names in the place of their spans.
    /// Whatever is built stays built.
    pub fn detached(&self, label: Label) -> Plan {
        match self.node.length > LONGEST_COPIED {
            true => match self.built_any() {
                Some(network) => network.into(),
                None => self.clone().map_any(Clone::clone),
            },
            false => self.copy(label, true),
        }
    }

    /// Builds the members of a detached plan that are operations, since their inputs still have
    /// spans. Cascades and steps keep waiting.
    pub fn build_operations(&self) {
        let mut operations = self.leaves();
        operations.retain(|leaf| !leaf.is_step() && leaf.built_any().is_none());
        Plan::build_all_any(&operations);
    }

    fn copy(&self, label: Label, is_whole: bool) -> Plan {
        let Some((members, composition)) = self.members() else {
            return Plan {
                node: Arc::clone(&self.node),
                name: self
                    .name
                    .clone()
                    .or_else(|| self.span.and_then(|_| label(self)).map(Arc::from)),
                span: None,
            };
        };
        let named = |part: &Plan| part.name.is_some();
        let members_are_steps = is_whole
            || !named(self)
            || cascade::flatten(&members, |part, _, _| !named(part))
                .iter()
                .any(named);
        let label: Label = if members_are_steps { label } else { &|_| None };
        let members = members
            .iter()
            .map(|member| member.copy(label, false))
            .collect();
        let node = Node::pending(Recipe::Cascade(members, composition));
        if let Some(network) = self.built_any() {
            node.finish(network);
        }
        Plan {
            name: self.name.clone(),
            ..Plan::of(node)
        }
    }
}
