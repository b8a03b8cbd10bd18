//! Commands for features, searches, traces and parsing.

mod derivations;
mod search;
mod table;

pub use derivations::analyses;

use super::apply::apply;
use crate::eval::{Command, Help};
use crate::lookup::Direction;

/// Features, rewrite rules, searches, traces and parsing.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["read features"],
        help: Help {
            usage: "read features FILE",
            summary: "Declares the segments of a CSV or TSV table of `+`, `-` and `0`, which has \
                      them in its rows or in its columns.",
            example: "read features votic.csv\nassert [+high +round -back] == y ;",
        },
        run: table::read,
    },
    Command {
        spellings: &["print search"],
        help: Help {
            usage: "print search NAME",
            summary: "Prints the size of a search's machine over its visible features.",
            example: "read features votic.csv\n\
                      search Copy inr [+syllabic] trm [+round] dir left out INR ⊔ project(TRM, back) ;\n\
                      print search Copy",
        },
        run: search::print,
    },
    Command {
        spellings: &["trace down"],
        help: Help {
            usage: "trace down [WORD | < FILE [> FILE]]",
            summary: "Prints a word's form after each step of the cascade that the top network was \
                      composed from, or the step that loses it.",
            example: "define Nasal N -> m || _ p ;\ndefine Merge p -> m || m _ ;\n\
                      regex Nasal .o. Merge ;\ntrace down kaNpat",
        },
        run: |session, arguments| {
            apply(session, arguments, "trace down", |session, word| {
                derivations::trace(session, word, Direction::Down)
            })
        },
    },
    Command {
        spellings: &["trace up"],
        help: Help {
            usage: "trace up [WORD | < FILE [> FILE]]",
            summary: "Prints the derivation of each analysis of a word. With none, it follows the \
                      word up the cascade to the step that loses it.",
            example: "define Stems {kaNpat} ;\ndefine Nasal N -> m || _ p ;\n\
                      regex Stems .o. Nasal ;\ntrace up kampat",
        },
        run: |session, arguments| {
            apply(session, arguments, "trace up", |session, word| {
                derivations::trace(session, word, Direction::Up)
            })
        },
    },
    Command {
        spellings: &["parse"],
        help: Help {
            usage: "parse [WORD | < FILE [> FILE]]",
            summary: "Prints what `apply up` would for a lexicon composed with `rule` and `search` \
                      steps, by undoing the rules one at a time. `unapply-depth` bounds the undoing \
                      of deletions.",
            example: "rule Devoice: d -> t / _ .#. ;\nregex [{rad} | {rat}] .o. Devoice ;\nparse rat",
        },
        run: |session, arguments| apply(session, arguments, "parse", derivations::parse),
    },
    Command {
        spellings: &["trace parse"],
        help: Help {
            usage: "trace parse [WORD | < FILE [> FILE]]",
            summary: "Prints each unapplication that `parse` makes, the entries that it looks up, \
                      and why it keeps or rejects each.",
            example: "rule Devoice: d -> t / _ .#. ;\nregex [{rad} | {rat}] .o. Devoice ;\ntrace parse rat",
        },
        run: |session, arguments| {
            apply(session, arguments, "trace parse", derivations::trace_parse)
        },
    },
];
