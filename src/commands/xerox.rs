//! Commands that compile lexc and twolc.

use crate::check::lexicon_files;
use crate::eval::{Command, Help, Result, Session};
use crate::phonology::Segmenter;
use crate::plan::Plan;
use crate::syntax::statement::Parameter::{Input, Many};
use crate::syntax::statement::{Arguments, Content, Kind};
use crate::syntax::{Difference, Word};
use crate::xerox::{lexc, twolc};

/// Commands that compile lexc and twolc.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["rea[d] lexc"],
        parameters: &[Many(Kind::Input(Content::Lexc))],
        help: Help {
            usage: "read lexc FILE...",
            summary: "Compiles a lexc lexicon and pushes it. Several files are read as one.",
            example: "read lexc plurals.lexc\nassert down fox+Pl -> fox>s",
        },
        run: read_lexc,
    },
    Command {
        spellings: &["rea[d] twol[c]"],
        parameters: &[Input(Content::Twolc)],
        help: Help {
            usage: "read twolc FILE",
            summary: "Pushes a two-level grammar. Its rules stay apart, so `Lexicon .o. Rules` is intersecting composition.",
            example: "read twolc plurals.twol\nassert down fox>s -> foxes",
        },
        run: read_twolc,
    },
];

fn read_lexc(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let files: Vec<&Word> = arguments.inputs().collect();
    let exists = |file: &Word| session.host.exists(&session.resolve(file));
    let texts = lexicon_files(&files, &session.sources, exists)
        .iter()
        .map(|file| session.read_source(file))
        .collect::<Result<Vec<_>>>()?;
    let options = lexc::Options {
        spellings: session
            .phonology
            .segmenter()
            .into_iter()
            .flat_map(Segmenter::spellings)
            .collect(),
        aligns: session.variables.lexc_align,
        weights: session.variables.lexc_weights
            || session.variables.dialect.has(Difference::LexcHasWeights),
        ..lexc::Options::default()
    };
    let network = lexc::compile(session, &texts, options)?;
    session.push(network)
}

fn read_twolc(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let source = session.read_source(arguments.input())?;
    let resolves = session.variables.twolc_resolve;
    let grammar = twolc::compile(session, source, resolves)?;
    session.push(Plan::custom(grammar))
}
