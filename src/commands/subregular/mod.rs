//! Classifying and learning string functions.

mod classify;
mod draw;
pub mod learn;
mod pair_files;
mod samples;

use crate::eval::{Command, Function, Help};
use crate::subregular::Tape;
use crate::syntax::statement::Parameter::{Input, One, OptionalOutput, Redirection};
use crate::syntax::statement::{Content, Kind};
use learn::Learner;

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
        spellings: &["learn rules"],
        parameters: &[Input(Content::Data), Redirection],
        help: Help {
            usage: "learn rules FILE [> OUT]",
            summary: "Learns ordered rules from the (underlying, surface) rows of a CSV or TSV \
                      file, and pushes their cascade. It prints them as a script, with the pairs \
                      that they do not explain. Classes are those of the declared features, if \
                      there are any.",
            example: "regex [d | t | a]* .o. d -> t || _ .#. ;\nwrite sample 2 sample.tsv\n\
                      learn rules sample.tsv\nassert down dadad -> dadat",
        },
        run: learn::rules,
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
        run: |session, arguments| {
            learn::function(session, arguments, Learner::Isl(arguments.window()))
        },
    },
    Command {
        spellings: &["learn osl"],
        parameters: &[One(Kind::Window), Input(Content::Data)],
        help: Help {
            usage: "learn osl K FILE",
            summary: "Learns a K-output strictly local function from the (input, output) rows of a \
                      CSV or TSV file, by OSLFIA, and pushes it.",
            example: "regex [a | b | c]* .o. b -> a // a _ ;\nwrite sample osl 2 sample.tsv\n\
                      learn osl 2 sample.tsv\nassert down abbcb -> aaacb",
        },
        run: |session, arguments| {
            learn::function(session, arguments, Learner::Osl(arguments.window()))
        },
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
        run: |session, arguments| learn::function(session, arguments, Learner::Ostia),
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
        run: |session, arguments| samples::write(session, arguments, Tape::Input),
    },
    Command {
        spellings: &["write sample osl"],
        parameters: &[One(Kind::Window), OptionalOutput],
        help: Help {
            usage: "write sample osl K [FILE]",
            summary: "As `write sample`, for a K-output strictly local network and `learn osl K`.",
            example: "regex [a | b]* .o. b -> a // a _ ;\nwrite sample osl 2",
        },
        run: |session, arguments| samples::write(session, arguments, Tape::Output),
    },
    Command {
        spellings: &["draw isl"],
        parameters: &[One(Kind::Window), OptionalOutput],
        help: Help {
            usage: "draw isl K [FILE]",
            summary: "Draws the top network, which must be K-input strictly local, as the \
                      transducer whose states are the last K - 1 symbols read. FILE is as for \
                      `print dot`.",
            example: "regex d -> t || _ .#. ;\ndraw isl 2",
        },
        run: |session, arguments| draw::suffixes(session, arguments, Tape::Input),
    },
    Command {
        spellings: &["draw osl"],
        parameters: &[One(Kind::Window), OptionalOutput],
        help: Help {
            usage: "draw osl K [FILE]",
            summary: "As `draw isl`, with the last K - 1 symbols written as states.",
            example: "regex b -> a // a _ ;\ndraw osl 2",
        },
        run: |session, arguments| draw::suffixes(session, arguments, Tape::Output),
    },
    Command {
        spellings: &["draw tree"],
        parameters: &[Input(Content::Data), Redirection],
        help: Help {
            usage: "draw tree FILE [> OUT]",
            summary: "Draws the prefix tree transducer of the (input, output) rows of a CSV or TSV \
                      file. OUT is as for `print dot`.",
            example: "regex [d | t]* .o. d -> t || _ .#. ;\nwrite sample 2 sample.tsv\n\
                      draw tree sample.tsv",
        },
        run: |session, arguments| draw::prefixes(session, arguments, false),
    },
    Command {
        spellings: &["draw onward tree"],
        parameters: &[Input(Content::Data), Redirection],
        help: Help {
            usage: "draw onward tree FILE [> OUT]",
            summary: "As `draw tree`, with each output as near to the root as the rows allow.",
            example: "regex [d | t]* .o. d -> t || _ .#. ;\nwrite sample 2 sample.tsv\n\
                      draw onward tree sample.tsv",
        },
        run: |session, arguments| draw::prefixes(session, arguments, true),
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
