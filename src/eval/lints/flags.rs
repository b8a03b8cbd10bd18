//! Compositions in which only one side has flag diacritics.

use rustc_hash::FxHashMap;

use crate::automaton::flags::flags_of;
use crate::automaton::{StateId, Symbol};
use crate::eval::{Result, Session};
use crate::plan::Plan;
use crate::syntax::{Code, Diagnostic, Span};

/// How an expression involves a flag. One that carries it counts for more than one that does not.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::eval) struct FlagUse {
    /// Whether its words have the flag, as in a lexicon; a rule may merely allow for it.
    pub(super) is_carried: bool,
    pub(super) flag: Symbol,
}

#[derive(Default)]
pub(in crate::eval) struct Flags {
    /// What the expression being evaluated has mentioned, through definitions too.
    pub(in crate::eval) met: Option<FlagUse>,
    by_definition: FxHashMap<String, FlagUse>,
}

impl Flags {
    pub(super) fn meet(&mut self, mention: FlagUse) {
        self.met = self.met.max(Some(mention));
    }

    pub(super) fn meet_definition(&mut self, name: &str, is_read: bool) {
        if let Some(&mention) = self.by_definition.get(name) {
            self.meet(FlagUse {
                is_carried: mention.is_carried && !is_read,
                ..mention
            });
        }
    }

    pub(super) fn define(&mut self, name: &str, flag: Option<FlagUse>) {
        match flag {
            Some(flag) => self.by_definition.insert(name.to_owned(), flag),
            None => self.by_definition.remove(name),
        };
    }
}

impl Session {
    /// A flag on the arcs of a plan; if it is not built, the one that its expression `mentioned`.
    pub(super) fn flag_of(&self, plan: &Plan, mentioned: Option<FlagUse>) -> Option<FlagUse> {
        let Some(network) = plan.built() else {
            return mentioned;
        };
        let flags = flags_of(&network, &self.symbols);
        if flags.is_empty() {
            return None;
        }
        let is_rule = network.is_final(StateId::START)
            && !network
                .arcs_reading(StateId::START, Symbol::IDENTITY)
                .is_empty();
        let uses = network.all_arcs().iter().flat_map(|arc| {
            let is_written = arc.lower != arc.upper;
            [(arc.upper, !is_rule), (arc.lower, !is_rule || is_written)]
        });
        uses.filter(|(symbol, _)| flags.binary_search(symbol).is_ok())
            .map(|(flag, is_carried)| FlagUse { is_carried, flag })
            .max()
    }

    /// Checks the members of a composition, each with its place and a flag that it mentioned.
    pub(in crate::eval) fn check_flags(
        &mut self,
        members: &[Plan],
        places: &[(Span, Option<FlagUse>)],
    ) -> Result<()> {
        if self.variables.flag_is_epsilon {
            return Ok(());
        }
        // A two-level grammar passes over flags by itself.
        let seeing = members
            .iter()
            .zip(places)
            .filter(|(plan, _)| plan.two_level().is_none());
        let flags: Vec<(Span, Option<FlagUse>)> = seeing
            .map(|(plan, &(span, mentioned))| (span, self.flag_of(plan, mentioned)))
            .collect();
        let with = flags
            .iter()
            .find_map(|&(span, flag)| Some((span, flag.filter(|flag| flag.is_carried)?.flag)));
        let (Some((with, flag)), Some(&(without, _))) =
            (with, flags.iter().find(|(_, flag)| flag.is_none()))
        else {
            return Ok(());
        };
        let warning = Diagnostic::warning(Code::OneSidedFlags, "only one side of this composition has flag diacritics, and `flag-is-epsilon` is OFF")
            .at(without)
            .note("this side takes each flag for an ordinary symbol, which can break a context or lose a word")
            .note("`set flag-is-epsilon ON` lets flags pass unseen; `eliminate flags` removes them")
            .also(format!("`{}` is in the side", self.symbols.name(flag)), with);
        self.warn(warning)
    }
}
