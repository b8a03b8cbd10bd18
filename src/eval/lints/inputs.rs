//! Rules that look for a symbol which no input contains, as when `sz` is written for `s z`.
//!
//! A bare word is a suspect from its first use until something is seen to produce it. The verdict
//! waits until the rule is used, because lexicons are often read after the rules.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::automaton::{Network, Symbol};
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
        if !mentions.is_empty() && lexicon_of(plan).is_some() {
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
        let lexicon = lexicon_of(plan);
        if let Some(lexicon) = &lexicon {
            self.check_normal_forms(lexicon)?;
        }
        for Mention { is_read, symbol } in self.lints.inputs.take_mentions() {
            let is_in_rule = self
                .lints
                .inputs
                .suspects
                .get(&symbol)
                .is_some_and(|suspect| suspect.is_in_rule);
            if !is_read {
                self.lints.inputs.supply(symbol);
            } else if is_in_rule || lexicon.is_some() {
                self.judge(symbol, lexicon.is_some())?;
            }
        }
        Ok(())
    }

    /// Judges the suspects of rules that no `regex` has used.
    pub(in crate::eval) fn check_remaining_inputs(&mut self) -> Result<()> {
        self.check_unused_escapes()?;
        let suspects = self
            .lints
            .inputs
            .suspects
            .iter()
            .filter(|(_, suspect)| suspect.is_due);
        let symbols: Vec<Symbol> = suspects.map(|(&symbol, _)| symbol).collect();
        let on_stack = self.stack.entries.iter().map(|entry| &entry.plan);
        let has_lexicon = (self.definitions.networks.values().chain(on_stack))
            .any(|plan| lexicon_of(plan).is_some());
        symbols
            .into_iter()
            .try_for_each(|symbol| self.judge(symbol, has_lexicon))
    }

    /// Checks a definition that is about to be made: its value, and earlier uses of its name.
    pub(in crate::eval) fn check_definition(&mut self, name: &str, plan: &Plan) -> Result<()> {
        if let Some(lexicon) = lexicon_of(plan) {
            self.check_normal_forms(&lexicon)?;
        }
        let (Some(symbol), Some(statement)) = (self.symbols.get(name), self.statement) else {
            return Ok(());
        };
        let Some(&Suspect {
            first_use,
            is_in_rule: false,
            ..
        }) = self.lints.inputs.suspects.get(&symbol)
        else {
            return Ok(());
        };
        // `define Pl Pl ;` names the symbol, and a placeholder is meant to come first.
        let is_own = self
            .lints
            .inputs
            .mentions
            .iter()
            .any(|mention| mention.symbol == symbol);
        let text = self.sources.text(statement.source);
        let fills_placeholder = |line: &str| {
            line.trim_start().starts_with("sub") && line.contains(&format!("for {name}"))
        };
        if is_own || text[statement.range().end..].lines().any(fills_placeholder) {
            return Ok(());
        }
        self.lints.inputs.supply(symbol);
        let message = format!("`{name}` is defined only later, so here it is one symbol");
        let warning = Diagnostic::warning(Code::UsedBeforeDefinition, message).at(first_use);
        let advice = format!("move the definition up; if the symbol is meant, write \"{name}\"");
        self.warn(warning.note(advice).also("defined", statement))
    }

    /// Without a lexicon the input is unknown, since rules are often compiled apart from theirs.
    fn judge(&mut self, symbol: Symbol, has_lexicon: bool) -> Result<()> {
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
        let is_defined = self.definitions.networks.contains_key(&*name);
        let advice = if is_defined {
            format!("`{name}` is defined only later; move its definition up")
        } else {
            let letters: Vec<String> = name.chars().map(String::from).collect();
            format!(
                "for a sequence, write `{}` or `{{{name}}}`; if the symbol is meant, write \"{name}\"",
                letters.join(" ")
            )
        };
        // `y2` and `aX` are the names that people give to symbols; `sz` and `Vowel` are slips.
        let looks_deliberate = name
            .chars()
            .skip(1)
            .any(|letter| letter.is_numeric() || letter.is_uppercase());
        if looks_deliberate && !has_lexicon && !is_defined {
            return Ok(());
        }
        let message = format!("a rule looks for `{name}` as one symbol, which no input contains");
        let warning = Diagnostic::warning(Code::UnmatchedSymbol, message);
        self.warn(warning.at(suspect.first_use).note(advice))
    }
}

/// The first member of a cascade, if it gives the others all their inputs.
fn lexicon_of(plan: &Plan) -> Option<Network> {
    let first_member = |plan: &Plan| plan.members().map(|(members, _)| members[0].clone());
    let head = std::iter::successors(first_member(plan), first_member).last();
    head.and_then(|head| head.built())
        .filter(|network| !network.all_arcs().iter().any(|arc| arc.lower.is_open()))
}
