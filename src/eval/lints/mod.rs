//! Warnings about expressions that compile, but probably do not say what was meant.
//!
//! None of them builds a deferred plan: what cannot be read off a built network is remembered, by
//! name, from the time when its expression was evaluated.

mod escapes;
mod flags;
mod inputs;
mod normal_forms;
mod spelling;

use flags::FlagUse;

use super::Session;
use crate::automaton::Symbol;
use crate::automaton::flags::is_flag;
use crate::plan::Plan;
use crate::syntax::Code;

/// What the checks remember.
#[derive(Default)]
pub(super) struct Lints {
    /// How many symbols were first met as bare words.
    bare_words: usize,
    inputs: inputs::Inputs,
    pub(super) accents: normal_forms::Accents,
    escapes: escapes::Escapes,
    /// The kinds of warning that `set warning` has turned off.
    pub(super) silenced: Vec<Code>,
    pub(super) flags: flags::Flags,
}

impl Lints {
    /// Forgets what the last statement depended on.
    pub(super) fn begin_statement(&mut self) {
        self.inputs.mentions.clear();
        self.flags.met = None;
    }

    /// Notes a symbol that was written with care, or that a file holds.
    pub(super) fn meet_symbol(&mut self, symbol: Symbol, name: &str, is_read: bool) {
        self.inputs.supply(symbol);
        if is_flag(name) {
            self.flags.meet(FlagUse {
                is_carried: !is_read,
                flag: symbol,
            });
        }
    }

    /// Notes a use of a definition. `is_read` says that a rule only matches it.
    pub(super) fn meet_definition(&mut self, name: &str, is_read: bool) {
        self.escapes.meet_definition(name);
        self.inputs.meet_definition(name, is_read);
        self.flags.meet_definition(name, is_read);
    }
}

impl Session {
    /// Keeps what the current statement depends on, for the expressions that will use `name`.
    pub(super) fn remember_definition(&mut self, name: &str, plan: &Plan) {
        if let Some(statement) = self.statement {
            self.lints.escapes.define(name, statement);
        }
        self.lints.inputs.define(name, plan);
        let flag = self.flag_of(plan, self.lints.flags.met);
        self.lints.flags.define(name, flag);
    }
}
