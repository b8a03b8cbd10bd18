//! Commands that read and write networks.

mod picture;
mod read;
mod write;

use crate::eval::reading::{include, load, parse};
use crate::eval::{Command, Help};
use crate::formats::{att, prolog};
use crate::syntax::Difference;
use crate::syntax::script::FileKind;
use crate::syntax::statement::Content;
use crate::syntax::statement::Parameter::{AllDefinitions, Input, OptionalOutput, Output};
use picture::print_dot;
use read::{load_defined, push_all};
use write::{save_defined, save_stack, write_att, write_openfst, write_prolog};

pub use picture::{draw, write_graph, write_picture};
pub use write::{write_file_on, write_to};

/// Commands that read and write networks.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["load (st[ack])"],
        parameters: &[Input(Content::Networks)],
        help: Help {
            usage: "load stack FILE",
            summary: "Pushes the networks of a file saved by sandhi, foma, HFST or OpenFst.",
            example: "regex a:b ;\nsave stack ab.bin\nclear stack\nload stack ab.bin\nassert down a -> b",
        },
        run: |session, arguments| {
            let networks = load(session, arguments.input())?;
            push_all(session, networks)
        },
    },
    Command {
        spellings: &["load de[fined]", "loadd"],
        parameters: &[Input(Content::Definitions)],
        help: Help {
            usage: "load defined FILE",
            summary: "Defines each network of a saved file under its name.",
            example: "define V a | e ;\nsave defined v.bin\nundefine V\nload defined v.bin\nassert V == a | e ;",
        },
        run: load_defined,
    },
    Command {
        spellings: &["save st[ack]", "ss"],
        parameters: &[Output],
        help: Help {
            usage: "save stack FILE",
            summary: "Saves every network on the stack in foma's binary format, for `sandhi lookup` \
                      or `load stack`. If one has weights, the format is HFST's. An earlier file is replaced only by a complete one.",
            example: "regex a:b ;\nsave stack ab.bin",
        },
        run: save_stack,
    },
    Command {
        spellings: &["save def[ined]", "saved"],
        parameters: &[Output, AllDefinitions],
        help: Help {
            usage: "save defined FILE",
            summary: "Builds every defined network and saves them all with their names. \
                      Functions are not saved.",
            example: "define V a | e ;\nsave defined v.bin",
        },
        run: save_defined,
    },
    Command {
        spellings: &["rea[d] text", "rt"],
        parameters: &[Input(Content::Data)],
        help: Help {
            usage: "read text FILE",
            summary: "Pushes the words of a file, one on each line, with a symbol for each character.",
            example: "regex {cat} | {dog} ;\nprint words > pets.txt\nread text pets.txt\nassert up dog -> dog",
        },
        run: |session, arguments| {
            let network = include(session, FileKind::Text, arguments.input())?;
            session.push(network)
        },
    },
    Command {
        spellings: &["rea[d] spaced[-text]", "rs"],
        parameters: &[Input(Content::Data)],
        help: Help {
            usage: "read spaced-text FILE",
            summary: "Pushes the entries of a file whose symbols are separated by spaces. An entry \
                      is one line, or two for an upper and a lower side; an empty line ends it.",
            example: "regex {cat} ;\nprint words > cat.txt\nread spaced-text cat.txt\nprint sigma",
        },
        run: |session, arguments| {
            let network = include(session, FileKind::SpacedText, arguments.input())?;
            session.push(network)
        },
    },
    Command {
        spellings: &["rea[d] att", "ratt"],
        parameters: &[Input(Content::Data)],
        help: Help {
            usage: "read att FILE",
            summary: "Pushes the networks of an AT&T text file.",
            example: "regex a:b ;\nwrite att > ab.att\nread att ab.att\nassert down a -> b",
        },
        run: |session, arguments| {
            let epsilon = session.variables.att_epsilon.clone();
            let file = arguments.input();
            let (mut doubts, mut networks) = parse(session, file, |text, symbols| {
                let networks = att::read(text, &epsilon, symbols)?;
                let sigma = networks.iter().flat_map(|network| network.shape().sigma());
                let sigma: Vec<_> = sigma.copied().collect();
                Ok((att::doubts(text, &epsilon, &sigma, symbols), networks))
            })?;
            if session.variables.dialect.has(Difference::AttDropsWeights) {
                for network in networks.iter_mut().filter(|network| network.is_weighted()) {
                    *network = network.shape().clone().into();
                    doubts.push("its weights were dropped, as foma drops them; `set dialect sandhi` keeps them".into());
                }
            }
            for doubt in doubts {
                session.notice(format!("{}: {doubt}", file.text));
            }
            networks
                .into_iter()
                .try_for_each(|network| session.push(network))
        },
    },
    Command {
        spellings: &["rea[d] prol[og]", "rpl"],
        parameters: &[Input(Content::Data)],
        help: Help {
            usage: "read prolog FILE",
            summary: "Pushes the networks of a Prolog file, leaving its first on top.",
            example: "regex a:b ;\nwrite prolog > ab.pl\nread prolog ab.pl\nassert down a -> b",
        },
        run: |session, arguments| {
            let mut networks = parse(session, arguments.input(), prolog::read)?;
            networks.reverse();
            push_all(session, networks)
        },
    },
    Command {
        spellings: &["wr[ite] att", "watt"],
        parameters: &[OptionalOutput],
        help: Help {
            usage: "write att [> FILE]",
            summary: "Writes the top network as AT&T text, which HFST can read too.",
            example: "regex a:b c ;\nwrite att",
        },
        run: write_att,
    },
    Command {
        spellings: &["wr[ite] prol[og]", "wpl"],
        parameters: &[OptionalOutput],
        help: Help {
            usage: "write prolog [> FILE]",
            summary: "Writes the top network as Prolog clauses, with its whole alphabet.",
            example: "regex a:b c ;\nwrite prolog",
        },
        run: write_prolog,
    },
    Command {
        spellings: &["wr[ite] openfst"],
        parameters: &[Output],
        help: Help {
            usage: "write openfst FILE",
            summary: "Saves the top network for OpenFst's programs, with its symbol tables.",
            example: "regex a:b::1.5 ;\nwrite openfst ab.fst\nload stack ab.fst\nassert down a -> b::1.5",
        },
        run: write_openfst,
    },
    Command {
        spellings: &["(pr[int]) dot", "wr[ite] dot"],
        parameters: &[OptionalOutput],
        help: Help {
            usage: "print dot [> FILE]",
            summary: "Writes the top network as a Graphviz graph, or draws it if FILE ends in \
                      .svg, .png or .pdf.",
            example: "regex a:b c* ;\nprint dot",
        },
        run: print_dot,
    },
];
