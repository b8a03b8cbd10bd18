//! Applies rules that are too large to build, by building them for the words that are looked up.
//!
//! Over a universal table, a rule with numbered terms can need tens of millions of arcs. The words of
//! one language have a few dozen segments, so the rules are built again only a few dozen times.

use std::sync::Arc;

use indexmap::IndexSet;

use super::parse::sounds;
use crate::automaton::{Network, Symbol};
use crate::lookup::Tokenizer;
use crate::phonology::Process;
use crate::plan::{Composition, Plan};

/// A cascade of rules, restricted to the symbols of the words so far.
pub struct Narrowing {
    /// They tell whether the next word is for the same cascade.
    rules: Vec<Arc<Process>>,
    tokenizer: Tokenizer,
    letters: IndexSet<Symbol>,
    plan: Option<Plan>,
}

impl Narrowing {
    /// `top` after a first step that allows only the symbols of `word` and of earlier words, if it is
    /// a cascade of [`Plan::large_rules`].
    /// `kept` holds the work for the next word.
    pub fn plan_for(kept: &mut Option<Narrowing>, top: &Plan, word: &str) -> Option<Plan> {
        let rules = top.large_rules()?;
        let inventory = rules.last()?.inventory();
        kept.take_if(|old| {
            !old.rules
                .iter()
                .map(Arc::as_ptr)
                .eq(rules.iter().map(Arc::as_ptr))
        });
        let this = kept.get_or_insert_with(|| Narrowing {
            tokenizer: Tokenizer::of(
                rules.iter().flat_map(|rule| rule.sigma()),
                inventory.symbols(),
            ),
            rules: rules.clone(),
            letters: IndexSet::new(),
            plan: None,
        });
        for sound in sounds(&this.tokenizer, inventory, word) {
            if this.letters.insert(inventory.symbol(&sound)) {
                this.plan = None;
            }
        }
        let plan = this.plan.get_or_insert_with(|| {
            let words = Network::any_of(this.letters.iter().copied()).star();
            Plan::compose(vec![words.into(), top.clone()], Composition::default())
        });
        Some(plan.clone())
    }
}
