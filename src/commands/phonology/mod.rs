//! Commands for features, searches, traces and parsing.

mod derivations;
mod search;
mod table;

pub use derivations::analyses;

use super::apply::apply;
use crate::eval::{Command, Help, phonology};
use crate::lookup::Direction;
use crate::syntax::statement::Parameter::{Body, Input, One, Words};
use crate::syntax::statement::{Content, Form, Kind};

/// Features, rewrite rules, searches, traces and parsing.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["read features"],
        parameters: &[Input(Content::Features)],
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
        parameters: &[One(Kind::Name)],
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
        parameters: &[Words],
        help: Help {
            usage: "trace down [WORD | < FILE [> FILE]]",
            summary: "Prints a word's form after each step of the cascade that the top network was \
                      composed from, or the step that loses it.",
            example: "define Nasal N -> m || _ p ;\ndefine Merge p -> m || m _ ;\n\
                      regex Nasal .o. Merge ;\ntrace down kaNpat",
        },
        run: |session, arguments| {
            apply(session, arguments, |session, word| {
                derivations::trace(session, word, Direction::Down)
            })
        },
    },
    Command {
        spellings: &["trace up"],
        parameters: &[Words],
        help: Help {
            usage: "trace up [WORD | < FILE [> FILE]]",
            summary: "Prints the derivation of each analysis of a word. With none, it follows the \
                      word up the cascade to the step that loses it.",
            example: "define Stems {kaNpat} ;\ndefine Nasal N -> m || _ p ;\n\
                      regex Stems .o. Nasal ;\ntrace up kampat",
        },
        run: |session, arguments| {
            apply(session, arguments, |session, word| {
                derivations::trace(session, word, Direction::Up)
            })
        },
    },
    Command {
        spellings: &["parse"],
        parameters: &[Words],
        help: Help {
            usage: "parse [WORD | < FILE [> FILE]]",
            summary: "Prints what `apply up` would for a lexicon composed with `rule` and `search` \
                      steps, by undoing the rules one at a time. `unapply-depth` bounds the undoing \
                      of deletions.",
            example: "rule Devoice: d -> t / _ .#. ;\nregex [{rad} | {rat}] .o. Devoice ;\nparse rat",
        },
        run: |session, arguments| apply(session, arguments, derivations::parse),
    },
    Command {
        spellings: &["trace parse"],
        parameters: &[Words],
        help: Help {
            usage: "trace parse [WORD | < FILE [> FILE]]",
            summary: "Prints each unapplication that `parse` makes, the entries that it looks up, \
                      and why it keeps or rejects each.",
            example: "rule Devoice: d -> t / _ .#. ;\nregex [{rad} | {rat}] .o. Devoice ;\ntrace parse rat",
        },
        run: |session, arguments| apply(session, arguments, derivations::trace_parse),
    },
    Command {
        spellings: &["segment"],
        parameters: &[Body(Form::Segment)],
        help: Help {
            usage: "segment NAME... [FEATURES] ;",
            summary: "Declares symbols as segments with a bundle of features.",
            example: "segment a [+syl -high] ;\nsegment p t k [-syl] ;\nassert [-syl] == p | t | k ;",
        },
        run: |session, arguments| phonology::declare_segment(session, arguments.segment()),
    },
    Command {
        spellings: &["boundary"],
        parameters: &[Body(Form::Boundaries)],
        help: Help {
            usage: "boundary SYMBOL... ;",
            summary: "Declares morpheme boundaries, which the contexts of a `rule` skip unless they name them.",
            example: "boundary \"+\" ;\nrule Nasal: n -> m / _ p ;\nregex Nasal ;\nassert down in+put -> im+put",
        },
        run: |session, arguments| phonology::declare_boundaries(session, arguments.boundaries()),
    },
    Command {
        spellings: &["rule"],
        parameters: &[Body(Form::Rule)],
        help: Help {
            usage: "rule NAME [optional] [left-to-right|right-to-left|simultaneous] : TARGET -> CHANGE [/ LEFT _ RIGHT] ;",
            summary: "Defines a rewrite rule over symbols and feature matrices. `,,` joins subrules into a batch, and `else` orders them.",
            example: "rule Nasal: N -> m / _ p else N -> n ;\nregex Nasal ;\nassert down iNput -> imput",
        },
        run: |session, arguments| {
            let plan = phonology::rule(session, arguments.rule())?;
            session.define(&arguments.rule().name.text, plan.at(arguments.span))
        },
    },
    Command {
        spellings: &["search"],
        parameters: &[Body(Form::Search)],
        help: Help {
            usage: "search NAME inr CLASS trm CLASS dir left|right out OUT [cnd CLASS] ;",
            summary: "Defines a Search & Change rule: each initiator looks for the nearest terminator, and becomes OUT.",
            example: "segment d [-son +voice] ;\nsegment t [-son -voice] ;\nsegment D [-son] ;\nsearch Fill inr [-son] trm [] dir right out unify(INR, project(TRM, voice)) ;\nregex Fill ;\nassert down Dt -> tt",
        },
        run: |session, arguments| {
            let plan = phonology::search(session, arguments.search())?;
            session.define(&arguments.search().name.text, plan.at(arguments.span))
        },
    },
];
