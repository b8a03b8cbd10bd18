//! The commands and built-in functions: a table of rows for each topic, with their handlers.

mod apply;
mod assert;
mod decisions;
mod files;
mod functions;
mod help;
mod inspect;
mod operations;
mod phonology;
mod print;
mod settings;
mod stack;
mod statements;
mod subregular;
mod substitute;
mod system;
mod weights;
mod words;
mod xerox;
mod xfst;

use std::sync::LazyLock;

pub use files::write_graph;
pub use help::{help_for, topics};
pub use subregular::learn::{Learner, Rows, learn_function, learn_rules};

use crate::automaton::weighted::AnyNetwork;
use crate::check::Knowledge;
use crate::eval::{Command, Entry, Language, Result, Session};

/// The commands for one task.
struct Group {
    /// What follows `help`.
    name: &'static str,
    /// What the commands are for.
    task: &'static str,
    /// The commands that `help` by itself names.
    highlights: &'static [&'static str],
    tables: &'static [&'static [Command]],
}

const GROUPS: &[Group] = &[
    Group {
        name: "scripts",
        task: "Write a grammar",
        highlights: &["regex", "define", "source", "use", "set", "echo", "quit"],
        tables: &[
            statements::COMMANDS,
            settings::COMMANDS,
            system::COMMANDS,
            help::COMMANDS,
        ],
    },
    Group {
        name: "lookup",
        task: "Look words up in the top network",
        highlights: &["apply down", "apply up", "apply med"],
        tables: &[apply::COMMANDS],
    },
    Group {
        name: "printing",
        task: "See what a network holds",
        highlights: &[
            "print words",
            "print pairs",
            "print size",
            "print sigma",
            "print net",
        ],
        tables: &[print::COMMANDS, words::COMMANDS, inspect::COMMANDS],
    },
    Group {
        name: "files",
        task: "Read and write networks",
        highlights: &[
            "read lexc",
            "read twolc",
            "save stack",
            "load stack",
            "print dot",
        ],
        tables: &[files::COMMANDS, weights::COMMANDS, xerox::COMMANDS],
    },
    Group {
        name: "testing",
        task: "Test a grammar",
        highlights: &["assert", "assert down", "assert pairs", "test functional"],
        tables: &[assert::COMMANDS, decisions::COMMANDS],
    },
    Group {
        name: "stack",
        task: "Arrange and combine the networks on the stack",
        highlights: &[
            "push",
            "pop stack",
            "clear stack",
            "compose net",
            "union net",
        ],
        tables: &[stack::COMMANDS],
    },
    Group {
        name: "networks",
        task: "Change the top network",
        highlights: &["invert net", "eliminate flags", "substitute symbol"],
        tables: &[operations::COMMANDS, substitute::COMMANDS, xfst::COMMANDS],
    },
    Group {
        name: "phonology",
        task: "Write rules with features, and follow derivations",
        highlights: &[
            "read features",
            "segment",
            "rule",
            "search",
            "trace down",
            "parse",
        ],
        tables: &[phonology::COMMANDS],
    },
    Group {
        name: "learning",
        task: "Classify functions, and learn them from pairs",
        highlights: &["classify net", "learn isl", "learn ostia"],
        tables: &[subregular::COMMANDS],
    },
];

impl Group {
    fn commands(&self) -> impl Iterator<Item = &'static Command> + use<> {
        self.tables.iter().copied().flatten()
    }
}

/// Every command and built-in function.
pub static LANGUAGE: LazyLock<Language> = LazyLock::new(|| {
    let functions = [
        functions::foma::FUNCTIONS,
        functions::foma::select::FUNCTIONS,
        functions::foma::reshape::FUNCTIONS,
        functions::calculus::FUNCTIONS,
        functions::two_level::FUNCTIONS,
        subregular::FUNCTIONS,
        weights::FUNCTIONS,
    ];
    let commands = GROUPS.iter().flat_map(Group::commands);
    Language::new(
        commands.collect(),
        functions.into_iter().flatten().collect(),
    )
});

/// What `sandhi check` must know about the commands and functions.
pub fn knowledge() -> Knowledge {
    let functions = LANGUAGE
        .functions
        .iter()
        .map(|function| (function.name, function.arity.clone()));
    Knowledge {
        vocabulary: &LANGUAGE.vocabulary,
        functions: functions.collect(),
        review_setting: settings::review,
        weighs_entries_after: settings::weighs_entries_after,
    }
}

/// Puts `network` in the place of the top one, which passes on its name, and reports its size.
fn replace_top(session: &mut Session, network: impl Into<AnyNetwork>) -> Result<()> {
    let name = session.stack.top()?.name.clone();
    session.replace(
        1,
        Entry {
            name,
            ..network.into().into()
        },
    )
}
