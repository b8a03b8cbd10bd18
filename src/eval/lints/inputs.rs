//! Rules that look for a symbol which no input contains, as when `sz` is written for `s z`.
//!
//! A bare word is a suspect from its first use until something is seen to produce it. The verdict
//! waits until the rule is used, because lexicons are often read after the rules.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::automaton::Symbol;
use crate::eval::{Result, Session};
use crate::plan::Plan;
use crate::syntax::{Code, Diagnostic, Span};

/// A use of a suspect.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Mention {
    /// Whether a rule only matches it.
    is_read: bool,
    symbol: Symbol,
}

#[derive(Clone, Copy)]
struct Suspect {
    first_use: Span,
    /// Whether that use is in a rule, and not in a definition that a rule may come to use.
    is_in_rule: bool,
    /// Whether it must be judged by the end of the script.
    is_due: bool,
}

#[derive(Default)]
pub(super) struct Inputs {
    suspects: IndexMap<Symbol, Suspect, FxBuildHasher>,
    /// Those of the current statement, through definitions too.
    pub(super) mentions: Vec<Mention>,
    /// Those of each definition that has any.
    mentions_of: FxHashMap<String, Vec<Mention>>,
}

impl Inputs {
    pub(super) fn suspect(&mut self, symbol: Symbol, first_use: Span, is_read: bool) {
        self.suspects.insert(
            symbol,
            Suspect {
                first_use,
                is_in_rule: is_read,
                is_due: is_read,
            },
        );
        self.meet_word(symbol, is_read);
    }

    pub(super) fn supply(&mut self, symbol: Symbol) {
        self.suspects.shift_remove(&symbol);
    }

    pub(super) fn meet_word(&mut self, symbol: Symbol, is_read: bool) {
        if self.suspects.contains_key(&symbol) {
            self.mentions.push(Mention { is_read, symbol });
        }
    }

    pub(super) fn meet_definition(&mut self, name: &str, is_read: bool) {
        let inherited = self.mentions_of.get(name).into_iter().flatten();
        self.mentions.extend(inherited.map(|mention| Mention {
            is_read: is_read || mention.is_read,
            ..*mention
        }));
    }

    pub(super) fn define(&mut self, name: &str, plan: &Plan) {
        let mentions = self.take_mentions();
        if !mentions.is_empty() && starts_with_lexicon(plan) {
            for mention in &mentions {
                if mention.is_read {
                    self.suspects
                        .entry(mention.symbol)
                        .and_modify(|suspect| suspect.is_due = true);
                } else {
                    self.supply(mention.symbol);
                }
            }
        }
        if mentions.is_empty() {
            self.mentions_of.remove(name);
        } else {
            self.mentions_of.insert(name.to_owned(), mentions);
        }
    }

    /// Each mention once; those that produce a symbol come first.
    fn take_mentions(&mut self) -> Vec<Mention> {
        let mut mentions = std::mem::take(&mut self.mentions);
        mentions.retain(|mention| self.suspects.contains_key(&mention.symbol));
        mentions.sort_unstable();
        mentions.dedup();
        mentions
    }

    /// Whether a definition has the symbol only because one of its rules matches it, or else as a
    /// member of a class, which says nothing about the input.
    fn is_explained(&self, name: &str, suspect: Suspect, symbol: Symbol) -> bool {
        let mut mentions = self
            .mentions_of
            .get(name)
            .into_iter()
            .flatten()
            .filter(|mention| mention.symbol == symbol)
            .peekable();
        mentions.peek().is_some() && mentions.all(|mention| mention.is_read || !suspect.is_in_rule)
    }
}

impl Session {
    /// Judges the suspects that `plan`, the value of the current statement, depends on.
    pub fn check_inputs(&mut self, plan: &Plan) -> Result<()> {
        for Mention { is_read, symbol } in self.lints.inputs.take_mentions() {
            let is_in_rule = self
                .lints
                .inputs
                .suspects
                .get(&symbol)
                .is_some_and(|suspect| suspect.is_in_rule);
            if !is_read {
                self.lints.inputs.supply(symbol);
            } else if is_in_rule || starts_with_lexicon(plan) {
                self.judge(symbol)?;
            }
        }
        Ok(())
    }

    /// Judges the suspects of rules that no `regex` has used.
    pub(in crate::eval) fn check_remaining_inputs(&mut self) -> Result<()> {
        let suspects = self
            .lints
            .inputs
            .suspects
            .iter()
            .filter(|(_, suspect)| suspect.is_due);
        let symbols: Vec<Symbol> = suspects.map(|(&symbol, _)| symbol).collect();
        symbols
            .into_iter()
            .try_for_each(|symbol| self.judge(symbol))
    }

    fn judge(&mut self, symbol: Symbol) -> Result<()> {
        let Some(suspect) = self.lints.inputs.suspects.shift_remove(&symbol) else {
            return Ok(());
        };
        let inputs = &self.lints.inputs;
        let others = self
            .definitions
            .networks
            .iter()
            .filter(|(name, _)| !inputs.is_explained(name, suspect, symbol));
        let mut networks = others
            .map(|(_, plan)| plan)
            .chain(self.stack.entries.iter().map(|entry| &entry.plan))
            .filter_map(Plan::built);
        if networks.any(|network| network.sigma().contains(&symbol)) {
            return Ok(());
        }
        let name = self.symbols.name(symbol);
        let advice = if self.definitions.networks.contains_key(&*name) {
            format!("`{name}` is defined only later; move its definition up")
        } else {
            let letters: Vec<String> = name.chars().map(String::from).collect();
            format!(
                "for a sequence, write `{}` or `{{{name}}}`; if the symbol is meant, write \"{name}\"",
                letters.join(" ")
            )
        };
        let warning = Diagnostic::warning(
            Code::UnmatchedSymbol,
            format!("a rule looks for `{name}` as one symbol, which no input contains"),
        );
        self.warn(warning.at(suspect.first_use).note(advice))
    }
}

/// Whether a plan is a cascade whose inputs are all known.
fn starts_with_lexicon(plan: &Plan) -> bool {
    let first_member = |plan: &Plan| plan.members().map(|(members, _)| members[0].clone());
    let head = std::iter::successors(first_member(plan), first_member).last();
    head.and_then(|head| head.built())
        .is_some_and(|network| !network.all_arcs().iter().any(|arc| arc.lower.is_open()))
}
