//! The command line.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{ArgAction, ArgMatches, Args, CommandFactory, FromArgMatches, Parser, Subcommand};
use clap_complete::Shell;

use super::interpreter::Step;
use super::{check, links, lookup, test};
use crate::commands::LANGUAGE;
use crate::eval::{Session, Sink};
use crate::syntax::Dialect;

/// What the command line asks for.
pub struct Invocation {
    pub program: Program,
    pub resources: Resources,
    pub settings: Settings,
}

/// How every session of this process starts.
#[derive(Args, Clone, Copy)]
pub struct Settings {
    /// Treat warnings as errors
    #[arg(long, global = true)]
    pub strict: bool,

    /// Behave as sandhi, foma or hfst where they differ [default: from the program's name]
    #[arg(long, global = true, value_name = "NAME", value_parser = dialect, default_value = "sandhi", hide_default_value = true)]
    pub dialect: Dialect,
}

impl Settings {
    /// A session with these settings.
    pub fn session(self, sink: Box<dyn Sink>) -> Session {
        let mut session = Session::new(&LANGUAGE, sink);
        session.strict = self.strict;
        session.variables.dialect = self.dialect;
        session
    }
}

/// One of the programs in the binary.
pub enum Program {
    Interpreter(Vec<Step>),
    Lookup(lookup::Options),
    Test(test::Options),
    Check(check::Options),
    LanguageServer,
    Links(PathBuf),
    Completions(Shell),
}

/// How much of the machine may be used.
#[derive(Args)]
pub struct Resources {
    /// Use at most N threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,

    /// Stop with an error past this much memory, such as 500M or 4G [default: 80% of the machine's]
    #[arg(long, global = true, value_name = "SIZE", value_parser = memory_size)]
    pub max_memory: Option<usize>,
}

/// Compiles and runs finite-state grammars written for foma, xfst, lexc and twolc.
///
/// With no script it reads commands from the terminal or from standard input.
/// The one-letter options are foma's, and take effect in the order in which they are given.
#[derive(Parser)]
#[command(
    name = "sandhi",
    version,
    disable_version_flag = true,
    args_override_self = true
)]
#[command(disable_help_subcommand = true)]
struct Arguments {
    /// A script to run, after the options; then exit
    #[arg(value_name = "FILE")]
    script: Option<PathBuf>,

    /// Run a command
    #[arg(short = 'e', value_name = "COMMAND", allow_hyphen_values = true)]
    execute: Vec<String>,

    /// Run a script, then exit
    #[arg(short = 'f', value_name = "FILE")]
    finally: Vec<PathBuf>,

    /// Run a script, then go on
    #[arg(short = 'l', value_name = "FILE")]
    load: Vec<PathBuf>,

    /// Show no greeting and no prompt
    #[arg(short = 'p')]
    pipe: bool,

    /// As -p, and do not report the size of each new network
    #[arg(short = 'q', num_args = 0, default_missing_value = "true")]
    quiet: Vec<bool>,

    /// Read the terminal without line editing
    #[arg(short = 'r')]
    raw: bool,

    /// Exit here
    #[arg(short = 's', num_args = 0, default_missing_value = "true")]
    stop: Vec<bool>,

    /// Print the version
    #[arg(short = 'v', long, action = ArgAction::Version)]
    version: (),

    #[command(flatten)]
    settings: Settings,

    #[command(flatten)]
    resources: Resources,

    #[command(subcommand)]
    tool: Option<Tool>,
}

#[derive(Subcommand)]
enum Tool {
    /// Look up the words on standard input in a compiled file, as flookup does
    Lookup(lookup::Options),
    /// Run scripts and report each assertion
    Test(test::Options),
    /// Report the mistakes in scripts, lexc and twolc files, without running them
    Check(check::Options),
    /// Serve an editor with the Language Server Protocol, on standard input and output
    Lsp {
        /// Accepted because some editors add it
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Make links in a folder, under whose names sandhi acts as foma's and HFST's programs
    Links { folder: PathBuf },
    /// Print a completion script for a shell
    Completions { shell: Shell },
}

impl Invocation {
    /// Reads this process's arguments. Wrong usage exits with status 2.
    pub fn of_process() -> Invocation {
        let mut line: Vec<OsString> = command_line().collect();
        // These subcommands need an argument. Without one, the word is the name of a script.
        if let [_, rest @ ..] = &line[..]
            && let Some((last, options)) = rest.split_last()
            && ["check", "links"].iter().any(|name| last == name)
            && options.iter().all(|option| {
                option.as_encoded_bytes().starts_with(b"-") && option != "-f" && option != "-l"
            })
            && Path::new(last).is_file()
        {
            line.insert(line.len() - 1, "--".into());
        }
        let mut command = Arguments::command();
        if line.get(1).is_some_and(|first| first == "--dialect=foma") {
            command = command.display_name("foma").version(links::FOMA_VERSION);
        }
        let matches = command.get_matches_from(line);
        let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        let steps = arguments.steps(&matches);
        let program = match arguments.tool {
            None => Program::Interpreter(steps),
            Some(_) if !steps.is_empty() => {
                let message = "a script and foma's options cannot come before a subcommand";
                Arguments::command()
                    .error(clap::error::ErrorKind::ArgumentConflict, message)
                    .exit()
            }
            Some(Tool::Lookup(options)) => Program::Lookup(options),
            Some(Tool::Test(options)) => Program::Test(options),
            Some(Tool::Check(options)) => Program::Check(options),
            Some(Tool::Lsp { .. }) => Program::LanguageServer,
            Some(Tool::Links { folder }) => Program::Links(folder),
            Some(Tool::Completions { shell }) => Program::Completions(shell),
        };
        Invocation {
            program,
            resources: arguments.resources,
            settings: arguments.settings,
        }
    }
}

/// The process's arguments, with a subcommand put in if the program was started as one of foma's.
fn command_line() -> impl Iterator<Item = OsString> {
    let mut given = super::process::command_line().into_iter();
    let program = given.next().unwrap_or_default();
    let implied = links::implied_arguments(Path::new(&program));
    let meant = std::iter::once(&"sandhi").chain(implied);
    // xfst's spelling, which foma takes because it exits at the `s`.
    let given = given.map(|argument| {
        if argument == "-stop" {
            "-s".into()
        } else {
            argument
        }
    });
    meant.map(OsString::from).chain(given)
}

impl Arguments {
    /// foma's options in the order in which they were written, and then the script.
    fn steps(&self, matches: &ArgMatches) -> Vec<Step> {
        let places = |name| matches.indices_of(name).into_iter().flatten();
        let mut steps = Vec::new();
        steps.extend(places("execute").zip(self.execute.iter().cloned().map(Step::Execute)));
        steps.extend(places("load").zip(self.load.iter().cloned().map(Step::Load)));
        steps.extend(places("finally").zip(self.finally.iter().cloned().map(Step::Load)));
        steps.extend(places("finally").map(|place| (place, Step::Exit)));
        steps.extend(places("pipe").zip(self.pipe.then_some(Step::NoPrompt)));
        steps.extend(places("quiet").zip(self.quiet.iter().map(|_| Step::Quiet)));
        steps.extend(places("raw").zip(self.raw.then_some(Step::NoEditing)));
        steps.extend(places("stop").zip(self.stop.iter().map(|_| Step::Exit)));
        steps.sort_by_key(|(place, _)| *place);
        let script = self
            .script
            .iter()
            .flat_map(|file| [Step::Load(file.clone()), Step::Exit]);
        steps
            .into_iter()
            .map(|(_, step)| step)
            .chain(script)
            .collect()
    }
}

/// The script that teaches a shell to complete the command line.
pub fn completions(shell: Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "sandhi", &mut script);
    script
}

fn dialect(name: &str) -> Result<Dialect, &'static str> {
    Dialect::named(name).ok_or("expected sandhi, foma or hfst")
}

fn memory_size(text: &str) -> Result<usize, String> {
    match parse_size::Config::new().with_binary().parse_size(text) {
        Ok(bytes) if bytes >= 1 << 20 => Ok(usize::try_from(bytes).unwrap_or(usize::MAX)),
        _ => Err("expected a size of at least 1M, such as 500M or 4G".to_owned()),
    }
}
