//! lexc, twolc, and the commands that only xfst has.

mod xfst;

use crate::eval::{Arguments, Command, Help, Result, Session};
use crate::plan::Plan;
use crate::rules::Side;
use crate::syntax::Word;
use crate::xerox::{compile_replace, lexc, twolc};

/// lexc, twolc, and the commands that only xfst has.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["rea[d] lexc"],
        help: Help {
            usage: "read lexc FILE...",
            summary: "Compiles a lexc lexicon and pushes it. Several files are read as one.",
            example: "read lexc plurals.lexc\nassert down fox+Pl -> fox>s",
        },
        run: read_lexc,
    },
    Command {
        spellings: &["rea[d] twol[c]"],
        help: Help {
            usage: "read twolc FILE",
            summary: "Pushes a two-level grammar. Its rules stay apart, so `Lexicon .o. Rules` is intersecting composition.",
            example: "read twolc plurals.twol\nassert down fox>s -> foxes",
        },
        run: read_twolc,
    },
    Command {
        spellings: &["compile-replace lower"],
        help: Help {
            usage: "compile-replace lower",
            summary: "Compiles each expression between `^[` and `^]` on the lower side of the top network, and puts its language there.",
            example: "regex {buku}:[\"^[\" {{buku} %} %^ 2 \"^]\"] ;\ncompile-replace lower\nassert down buku -> bukubuku",
        },
        run: |session, arguments| compile_side(session, arguments, Side::Output),
    },
    Command {
        spellings: &["compile-replace upper"],
        help: Help {
            usage: "compile-replace upper",
            summary: "As `compile-replace lower`, for the upper side.",
            example: "regex [\"^[\" a %| b \"^]\"]:x ;\ncompile-replace upper\nassert up x -> a b",
        },
        run: |session, arguments| compile_side(session, arguments, Side::Input),
    },
    Command {
        spellings: &["list"],
        help: Help {
            usage: "list NAME SYMBOL... ;",
            summary: "Makes the symbol NAME a slot that `.m>.` and `.<m.` fill with any of these symbols.",
            example: "list C k t b ;\nassert {ktb} .m>. {CaCaC} == {katab} ;",
        },
        run: xfst::list,
    },
    Command {
        spellings: &["minus (net)"],
        help: Help {
            usage: "minus net",
            summary: "Replaces the stack by the paths of the top network that none of the others has.",
            example: "regex b ;\nregex a | b ;\nminus net\nassert down b -> ???",
        },
        run: xfst::minus,
    },
    Command {
        spellings: &["epsilon-remove (net)"],
        help: Help {
            usage: "epsilon-remove net",
            summary: "Removes the `0:0` arcs of the top network, without determinizing it.",
            example: "regex 0 a:b 0 ;\nepsilon-remove net",
        },
        run: xfst::remove_epsilons,
    },
    Command {
        spellings: &["sub[stitute] label"],
        help: Help {
            usage: "substitute label LABEL... for LABEL",
            summary: "Replaces each arc with the last label by one for each of the others; `NOTHING` removes it.",
            example: "regex a:b a ;\nsubstitute label x:y for a:b\nassert down xa -> ya",
        },
        run: xfst::substitute_label,
    },
    Command {
        spellings: &["test sublanguage"],
        help: Help {
            usage: "test sublanguage",
            summary: "Tells whether each network on the stack has only paths that the one below it has.",
            example: "regex a | b ;\nregex a ;\ntest sublanguage",
        },
        run: xfst::test_sublanguage,
    },
    Command {
        spellings: &["test overlap"],
        help: Help {
            usage: "test overlap",
            summary: "Tells whether some path is in every network on the stack.",
            example: "regex a | b ;\nregex b | c ;\ntest overlap",
        },
        run: xfst::test_overlap,
    },
];

fn read_lexc(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let texts = files(session, arguments)?
        .iter()
        .map(|file| session.read_source(file))
        .collect::<Result<Vec<_>>>()?;
    let options = lexc::Options {
        aligns: session.variables.lexc_align,
        ..lexc::Options::default()
    };
    let network = lexc::compile(session, &texts, options)?;
    session.push(network)
}

/// One file, whose name may hold spaces, or else several.
fn files(session: &Session, arguments: &mut Arguments) -> Result<Vec<Word>> {
    arguments.accept("<");
    let first = arguments.expect_word("the name of a file")?;
    let mut span = first.span;
    let mut files = vec![first];
    while !arguments.is_empty()
        && let Some(file) = arguments.word()
    {
        span = span.to(file.span);
        files.push(file);
    }
    let whole = Word {
        text: session.sources.slice(span).to_owned(),
        span,
    };
    Ok(if session.resolve(&whole).exists() {
        vec![whole]
    } else {
        files
    })
}

fn read_twolc(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let source = session.read_source(&arguments.file()?)?;
    let resolves = session.variables.twolc_resolve;
    let grammar = twolc::compile(session, source, resolves)?;
    session.push(Plan::custom(grammar))
}

fn compile_side(session: &mut Session, arguments: &mut Arguments, side: Side) -> Result<()> {
    arguments.finish()?;
    let network = session.stack.network()?;
    match compile_replace::compile(session, &network, side)? {
        Some(compiled) => session.replace(1, compiled),
        None => Ok(()),
    }
}
