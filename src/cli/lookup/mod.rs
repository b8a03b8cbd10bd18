//! `sandhi lookup`: words in, results out, in the formats of flookup and cgflookup.

mod responder;
mod server;
pub mod stream;

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use responder::Responder;

use super::{complain, fail};
use crate::automaton::{Symbols, limits};
use crate::formats;
use crate::lookup::{Cascade, Combination, Direction};
use crate::syntax::{Diagnostic, Dialect, Sources};

/// The flags of flookup.
#[derive(Debug, clap::Args)]
#[command(args_override_self = true)]
pub struct Options {
    /// Apply down (generate) instead of up (analyze)
    #[arg(short = 'i')]
    inverse: bool,
    /// Try the file's networks in turn, instead of passing each word through all of them
    #[arg(short = 'a')]
    alternatives: bool,
    /// Leave the word out of each line
    #[arg(short = 'x')]
    no_echo: bool,
    /// What comes between a word and its result [default: a tab]
    #[arg(short = 's', value_name = "TEXT", allow_hyphen_values = true)]
    separator: Option<String>,
    /// What follows the results of each word [default: an empty line]
    #[arg(short = 'w', value_name = "TEXT", allow_hyphen_values = true)]
    word_separator: Option<String>,
    /// Give at most N results for each word: with weights, the N best
    #[arg(short = 'n', value_name = "N")]
    max_results: Option<NonZeroUsize>,
    /// Put the weight after each result
    #[arg(long)]
    weights: bool,
    /// Give up on a word after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Write cohorts for Constraint Grammar, as cgflookup does
    #[arg(long)]
    pub cg: bool,
    /// With --cg, add <*> to the readings of a capitalized word
    #[arg(short = 'u')]
    mark_capitals: bool,
    /// Answer UDP datagrams instead of standard input
    #[arg(short = 'S')]
    serve: bool,
    /// The address to serve on
    #[arg(short = 'A', default_value = "127.0.0.1")]
    address: String,
    /// The port to serve on
    #[arg(short = 'P', default_value_t = 6062)]
    port: u16,
    /// No effect: an answer is never held back
    #[arg(short = 'b')]
    _unbuffered: bool,
    /// No effect: arcs are always sorted
    #[arg(short = 'q')]
    _unsorted: bool,
    /// No effect: arcs are always indexed
    #[arg(short = 'I', value_name = "INDEX")]
    _index: Option<String>,
    /// Print the version
    #[arg(short = 'v')]
    show_version: bool,
    /// A file written by `save stack`
    #[arg(required_unless_present = "show_version")]
    file: Option<PathBuf>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or("expected a number of seconds above 0, such as 2 or 0.5")
}

/// Answers words until the input ends.
pub fn run(options: Options, dialect: Dialect) -> ExitCode {
    match within_limits(|| answer(options, dialect)) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => fail(error),
        _ => ExitCode::SUCCESS,
    }
}

fn answer(options: Options, dialect: Dialect) -> io::Result<()> {
    let Some(file) = options.file.as_ref().filter(|_| !options.show_version) else {
        return writeln!(io::stdout(), "sandhi lookup {}", env!("CARGO_PKG_VERSION"));
    };
    let cascade = load(file, &options)
        .map_err(|error| io::Error::other(format!("cannot read `{}`: {error}", file.display())))?;
    let responder = Responder::new(cascade, options, dialect);
    if responder.options.serve {
        server::serve(&responder)
    } else {
        let words = stream::Words::new("standard input", Box::new(io::stdin()));
        stream::answer(responder, words)
    }
}

fn load(file: &std::path::Path, options: &Options) -> Result<Cascade, formats::Error> {
    let symbols = Symbols::new();
    let saved = formats::open_for_lookup(std::fs::File::open(file)?, &symbols)?;
    if saved.is_empty() {
        return Err(formats::Error::File("the file holds no network".into()));
    }
    let direction = if options.inverse {
        Direction::Down
    } else {
        Direction::Up
    };
    let combination = if options.alternatives {
        Combination::Alternatives
    } else {
        Combination::Chain
    };
    let networks: Vec<_> = saved.into_iter().map(|saved| saved.network).collect();
    // Without weights the first results will do, and they are quicker to find.
    let has_weights = networks.iter().any(|network| network.is_weighted());
    let most = options
        .max_results
        .filter(|_| has_weights)
        .map(NonZeroUsize::get);
    Ok(Cascade::of(
        networks,
        &symbols,
        direction,
        combination,
        most,
    ))
}

fn within_limits(work: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    limits::guard(work).unwrap_or_else(|halt| Err(io::Error::other(format!("lookup {halt}"))))
}

pub fn notice(message: impl Into<String>) {
    complain(&Diagnostic::notice(message), &Sources::default());
}
