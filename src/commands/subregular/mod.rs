//! Classifying and learning string functions.

mod classify;
mod learn;
mod pair_files;

use crate::eval::{Command, Function, Help};
use crate::subregular::Tape;
use crate::syntax::statement::Parameter::{Input, One, OptionalOutput};
use crate::syntax::statement::{Content, Kind};

/// Classifying and learning string functions.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["classify (net)"],
        parameters: &[],
        help: Help {
            usage: "classify",
            summary: "Says whether the top network is a function, subsequential in each direction, \
                      and input or output strictly local, with the least k. Each \"no\" has a witness.",
            example: "regex d -> t || _ .#. ;\nclassify",
        },
        run: classify::classify,
    },
    Command {
        spellings: &["seq[uentialize] (net)"],
        parameters: &[],
        help: Help {
            usage: "sequentialize net",
            summary: "Replaces the top network by the canonical subsequential transducer of its \
                      function, which reads from left to right and writes each symbol as soon as \
                      it is certain.",
            example: "regex a:x b | a:y c ;\nsequentialize net\nassert down ac -> yc",
        },
        run: classify::sequentialize,
    },
    Command {
        spellings: &["learn isl"],
        parameters: &[One(Kind::Window), Input(Content::Data)],
        help: Help {
            usage: "learn isl K FILE",
            summary: "Learns a K-input strictly local function from the (input, output) rows of a \
                      CSV or TSV file, by ISLFLA, and pushes it.",
            example: "regex [d | t | a]* .o. d -> t || _ .#. ;\nwrite sample 2 sample.tsv\n\
                      learn isl 2 sample.tsv\nassert down dadad -> dadat",
        },
        run: learn::isl,
    },
    Command {
        spellings: &["learn ostia"],
        parameters: &[Input(Content::Data)],
        help: Help {
            usage: "learn ostia FILE",
            summary: "Learns a subsequential function from the (input, output) rows of a CSV or TSV \
                      file, by OSTIA, and pushes it.",
            example: "regex [d | t | a]* .o. d -> t || _ .#. ;\nwrite sample 3 sample.tsv\n\
                      learn ostia sample.tsv\nassert down dadad -> dadat",
        },
        run: learn::ostia,
    },
    Command {
        spellings: &["write sample"],
        parameters: &[One(Kind::Window), OptionalOutput],
        help: Help {
            usage: "write sample K [FILE]",
            summary: "Writes the characteristic sample of the top network, which must be K-input \
                      strictly local: `learn isl K` learns it from these pairs, and from any more. \
                      Cells are separated by tabs, or by commas if FILE ends in `.csv`.",
            example: "regex [d | t]* .o. d -> t || _ .#. ;\nwrite sample 2",
        },
        run: learn::write_sample,
    },
];

/// The decisions, as functions.
pub const FUNCTIONS: &[Function] = &[
    Function {
        name: "isSubsequential",
        arity: 1..=1,
        help: Help {
            usage: "isSubsequential(T)",
            summary: "True if T is a function that can be computed deterministically from left to \
                      right. `isSubsequential(T.r)` asks about the other direction.",
            example: "assert not(isSubsequential(a -> b || _ ?* c)) ;",
        },
        run: classify::is_subsequential,
    },
    Function {
        name: "isISL",
        arity: 1..=2,
        help: Help {
            usage: "isISL(T) or isISL(T, K)",
            summary: "True if what T writes depends only on the last K symbols of the input; \
                      without K, if that holds for some K.",
            example: "assert isISL([a -> b || a _], 2) ;",
        },
        run: |call| classify::is_local(call, Tape::Input),
    },
    Function {
        name: "isOSL",
        arity: 1..=2,
        help: Help {
            usage: "isOSL(T) or isOSL(T, K)",
            summary: "True if what T writes depends only on the symbol being read and the last \
                      K - 1 that were written; without K, if that holds for some K.",
            example: "define Spread b -> a // a _ ;\nassert isOSL(Spread, 2) ;",
        },
        run: |call| classify::is_local(call, Tape::Output),
    },
];
