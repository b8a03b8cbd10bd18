//! Commands for features, searches, traces and parsing.

mod classes;
mod declare;
mod derivations;
mod rules;
mod search;
mod table;

pub use derivations::analyses;
pub use rules::check_symbols;

use super::apply::apply;
use crate::eval::{Command, Help};
use crate::lookup::Direction;
use crate::syntax::statement::Parameter::{Body, Input, Many, One, Words};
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
        spellings: &["compile search"],
        parameters: &[One(Kind::Name)],
        help: Help {
            usage: "compile search NAME",
            summary: "Pushes the machine that `print search` counts, to be drawn or written.",
            example: "read features votic.csv\n\
                      search Copy inr [+syllabic] trm [+round] dir left out INR ⊔ project(TRM, back) ;\n\
                      compile search Copy",
        },
        run: search::compile,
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
        spellings: &["trace table"],
        parameters: &[Many(Kind::Word)],
        help: Help {
            usage: "trace table WORD...",
            summary: "Prints the derivations of several words side by side. `trace-format` chooses \
                      text, Markdown or LaTeX.",
            example: "rule Devoice: d -> t / _ .#. ;\nregex Devoice ;\ntrace table rad rada",
        },
        run: derivations::table,
    },
    Command {
        spellings: &["trace why"],
        parameters: &[One(Kind::Name), One(Kind::Word)],
        help: Help {
            usage: "trace why NAME WORD",
            summary: "Says why a `rule` or `search` of the top cascade does not change a word on its way down.",
            example: "rule Devoice: d -> t / _ .#. ;\nregex Devoice ;\ntrace why Devoice rada",
        },
        run: derivations::why,
    },
    Command {
        spellings: &["stratum"],
        parameters: &[Many(Kind::Name)],
        help: Help {
            usage: "stratum NAME...",
            summary: "Marks definitions as strata, whose steps the `trace` commands show together.",
            example: "rule Nasal: n -> m / _ p ;\nrule Merge: p -> m / m _ ;\ndefine Stem Nasal .o. Merge ;\n\
                      stratum Stem\nregex {anpa} .o. Stem ;\ntrace down anpa",
        },
        run: derivations::strata,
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
            usage: "segment NAME... [= SEGMENT] [FEATURES] ;",
            summary: "Declares symbols as segments with a bundle of features, or as another segment with some features changed.",
            example: "segment a [+syl -high] ;\nsegment p t k [-syl] ;\nassert [-syl] == p | t | k ;",
        },
        run: declare::segment,
    },
    Command {
        spellings: &["boundary"],
        parameters: &[Body(Form::Boundaries)],
        help: Help {
            usage: "boundary SYMBOL... ;",
            summary: "Declares morpheme boundaries, which the contexts of a `rule` skip unless they name them.",
            example: "boundary \"+\" ;\nrule Nasal: n -> m / _ p ;\nregex Nasal ;\nassert down in+put -> im+put",
        },
        run: declare::boundaries,
    },
    Command {
        spellings: &["exception"],
        parameters: &[Body(Form::Boundaries)],
        help: Help {
            usage: "exception SYMBOL... ;",
            summary: "Declares exception features: symbols that mark a lexical entry, and that a `rule` can require with `if` or be blocked by with `unless`.",
            example: "exception \"<Loan>\" ;\nrule Devoice unless <Loan>: d -> t / _ .#. ;\nrule Erase: \"<Loan>\" -> 0 ;\nregex Devoice .o. Erase ;\nassert down rad -> rat\nassert down kod<Loan> -> kod",
        },
        run: declare::exceptions,
    },
    Command {
        spellings: &["inventory"],
        parameters: &[Body(Form::Names)],
        help: Help {
            usage: "inventory SEGMENT... ;",
            summary: "Keeps only these of the declared segments.",
            example: "read features votic.csv\ninventory i u e t ;\nassert [+high] == i | u ;",
        },
        run: declare::keep_only,
    },
    Command {
        spellings: &["group"],
        parameters: &[Body(Form::Names)],
        help: Help {
            usage: "group NAME FEATURE... ;",
            summary: "Names several features, which `[αNAME]` in a `rule` then copies or compares together.",
            example: "segment m [+nas +lab] ;\nsegment n [+nas -lab +ant] ;\nsegment p [-nas +lab] ;\ngroup place lab ant ;\nrule Assimilate: [+nas] -> [αplace] / _ [αplace] ;\nregex Assimilate ;\nassert down np -> mp",
        },
        run: declare::group,
    },
    Command {
        spellings: &["print segment"],
        parameters: &[Many(Kind::Symbol)],
        help: Help {
            usage: "print segment SEGMENT...",
            summary: "Prints the features of each segment.",
            example: "read features votic.csv\nprint segment u",
        },
        run: classes::print_segment,
    },
    Command {
        spellings: &["print class"],
        parameters: &[Many(Kind::Symbol)],
        help: Help {
            usage: "print class SEGMENT...",
            summary: "Prints the shortest matrix that picks out just these segments, or why there is none.",
            example: "read features votic.csv\nprint class y u U\nprint class i u",
        },
        run: classes::print_class,
    },
    Command {
        spellings: &["rule"],
        parameters: &[Body(Form::Rule)],
        help: Help {
            usage: "rule NAME [optional] [left-to-right|right-to-left|simultaneous] [longest|shortest] [if|unless EXCEPTION]... : TARGET -> CHANGE [/ LEFT _ RIGHT] ;",
            summary: "Defines a rewrite rule over symbols and feature matrices. `,,` joins subrules into a batch, and `else` orders them.",
            example: "rule Nasal: N -> m / _ p else N -> n ;\nregex Nasal ;\nassert down iNput -> imput",
        },
        run: rules::rule,
    },
    Command {
        spellings: &["search"],
        parameters: &[Body(Form::Search)],
        help: Help {
            usage: "search NAME inr CLASS... [trm CLASS... dir left|right] out OUT... [cnd CLASS...] ;",
            summary: "Defines a Search & Change rule: each initiator looks for the nearest terminator, and becomes OUT.",
            example: "segment d [-son +voice] ;\nsegment t [-son -voice] ;\nsegment D [-son] ;\nsearch Fill inr [-son] trm [] dir right out unify(INR, project(TRM, voice)) ;\nregex Fill ;\nassert down Dt -> tt",
        },
        run: rules::search,
    },
];
