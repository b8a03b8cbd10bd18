//! The command lines of HFST's programs, which follow the rules of `getopt_long`.

use std::ffi::OsString;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::builder::ValueParser;
use clap::error::{ContextKind, ErrorKind};
use clap::{Arg, ArgAction, ArgMatches, Command};

use super::{Program, version};
use crate::eval::Result;
use crate::formats::hfst::Payload;
use crate::syntax::{Code, Diagnostic};

/// The id of the files that are named without an option.
const OPERANDS: &str = "FILE";

/// How a program is told what to read.
#[derive(Clone, Copy)]
pub enum Inputs {
    /// By its own options alone.
    None,
    /// By `-i` or an operand.
    One,
    /// By `-1` and `-2`, or operands.
    Two,
    /// By any number of operands.
    Many,
}

/// An option. It is asked for by its long name.
#[derive(Clone, Copy)]
pub struct Switch {
    short: Option<char>,
    long: &'static str,
    value: Option<&'static str>,
    help: &'static str,
}

/// An option without a value. A blank stands for no short form.
pub const fn flag(short: char, long: &'static str, help: &'static str) -> Switch {
    Switch {
        short: if short == ' ' { None } else { Some(short) },
        long,
        value: None,
        help,
    }
}

/// An option with a value, which may be left out if its name is in brackets.
pub const fn valued(
    short: char,
    long: &'static str,
    value: &'static str,
    help: &'static str,
) -> Switch {
    Switch {
        value: Some(value),
        ..flag(short, long, help)
    }
}

pub const FORMAT: Switch = valued(
    'f',
    "format",
    "FORMAT",
    "Write openfst-tropical, foma, optimized-lookup-weighted or optimized-lookup-unweighted",
);
pub const ENCODE_WEIGHTS: Switch = flag(
    'E',
    "encode-weights",
    "No effect: weights are encoded where determinizing needs it",
);
pub const PIPE_MODE: Switch = valued('p', "pipe-mode", "[STREAM]", "Show no prompt");

const COMMON: [Switch; 5] = [
    valued(
        'o',
        "output",
        "FILE",
        "Write to FILE, not to standard output",
    ),
    flag(
        'v',
        "verbose",
        "Also report the conflicts that were resolved, and in hfst-summarize the alphabet",
    ),
    flag('q', "quiet", "Show only results and errors"),
    flag('s', "silent", "As --quiet"),
    flag('d', "debug", "No effect"),
];
const ONE_INPUT: [Switch; 1] = [valued(
    'i',
    "input",
    "FILE",
    "Read FILE, not standard input",
)];
const TWO_INPUTS: [Switch; 3] = [
    valued('1', "input1", "FILE", "Read the first operand from FILE"),
    valued('2', "input2", "FILE", "Read the second operand from FILE"),
    flag(
        'C',
        "do-not-convert",
        "Refuse operands of different formats",
    ),
];

impl Switch {
    fn argument(&self) -> Arg {
        let argument = Arg::new(self.long)
            .long(self.long)
            .short(self.short)
            .help(self.help);
        let Some(value) = self.value else {
            return argument.action(ArgAction::SetTrue);
        };
        let argument = argument
            .action(ArgAction::Append)
            .value_parser(ValueParser::os_string());
        match value
            .strip_prefix('[')
            .and_then(|rest| rest.strip_suffix(']'))
        {
            Some(value) => argument
                .value_name(value)
                .num_args(0..=1)
                .require_equals(true),
            None => argument.value_name(value).allow_hyphen_values(true),
        }
    }
}

fn command(program: &Program, name: &'static str) -> Command {
    let (inputs, most_operands): (&[Switch], _) = match program.inputs {
        Inputs::None => (&[], 0),
        Inputs::One => (&ONE_INPUT, 1),
        Inputs::Two => (&TWO_INPUTS, 2),
        Inputs::Many => (&[], usize::MAX),
    };
    let operands = Arg::new(OPERANDS)
        .action(ArgAction::Append)
        .value_parser(ValueParser::os_string())
        .help("What to read; - or nothing is standard input");
    let switches = program.switches.iter().chain(inputs).chain(&COMMON);
    Command::new(name)
        .about(program.about)
        .version(version::LINE)
        .infer_long_args(true)
        .args_override_self(true)
        .args(switches.map(Switch::argument))
        .args((most_operands > 0).then_some(operands))
}

/// Reads a command line. The error may also be the text of `--help` or `--version`.
pub fn parse(
    program: &Program,
    name: &'static str,
    arguments: &[OsString],
) -> std::result::Result<Given, clap::Error> {
    // `-W` alone is a flag, but `-Wall` has a value.
    let has_warnings = program
        .switches
        .iter()
        .any(|switch| switch.long == "warning");
    let respelled = arguments.iter().map(|argument| {
        match argument.to_str().and_then(|text| text.strip_prefix("-W")) {
            Some(kind) if has_warnings && !kind.is_empty() => format!("--warning={kind}").into(),
            _ => argument.clone(),
        }
    });
    let mut command = command(program, name);
    match command.try_get_matches_from_mut(respelled) {
        Ok(matches) => Ok(Given(matches)),
        Err(error) => Err(match error.get(ContextKind::InvalidArg) {
            Some(option) if error.kind() == ErrorKind::UnknownArgument => {
                let message = format!("sandhi's {name} has no option `{option}`");
                command.error(ErrorKind::UnknownArgument, message)
            }
            _ => error,
        }),
    }
}

/// The error for a command line that makes no sense.
pub fn misuse(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Code::Usage, message)
}

/// What a command line says.
pub struct Given(ArgMatches);

impl Given {
    /// Whether an option was given. One that the program lacks was not.
    pub fn has(&self, long: &str) -> bool {
        let is_known = self.0.try_contains_id(long).unwrap_or(false);
        is_known && self.0.value_source(long) == Some(clap::parser::ValueSource::CommandLine)
    }

    /// Whether only results and errors are wanted.
    pub fn is_quiet(&self) -> bool {
        self.has("quiet") || self.has("silent")
    }

    fn all(&self, long: &str) -> impl Iterator<Item = &OsString> {
        self.0
            .try_get_many(long)
            .ok()
            .flatten()
            .into_iter()
            .flatten()
    }

    /// Every value of an option, in order.
    pub fn texts(&self, long: &str) -> Result<Vec<&str>> {
        let not_text = || misuse(format!("the value of --{long} is not UTF-8"));
        self.all(long)
            .map(|value| value.to_str().ok_or_else(not_text))
            .collect()
    }

    /// The last value of an option.
    pub fn text(&self, long: &str) -> Result<Option<&str>> {
        Ok(self.texts(long)?.pop())
    }

    /// The last value of an option, as a number.
    pub fn number<T: FromStr<Err: Display>>(&self, long: &str) -> Result<Option<T>> {
        let parse = |text: &str| {
            let wrong = |error| misuse(format!("--{long} cannot be `{text}`: {error}"));
            text.parse().map_err(wrong)
        };
        self.text(long)?.map(parse).transpose()
    }

    /// What the last value of an option means. Each choice has its spellings, with spaces between.
    pub fn choice<T: Copy>(&self, long: &str, choices: &[(&str, T)]) -> Result<Option<T>> {
        Ok(self.choices(long, choices)?.pop())
    }

    /// As [`Given::choice`], for every value.
    pub fn choices<T: Copy>(&self, long: &str, choices: &[(&str, T)]) -> Result<Vec<T>> {
        let meaning = |text: &str| {
            let is_it = |spellings: &str| {
                spellings
                    .split(' ')
                    .any(|one| one.eq_ignore_ascii_case(text))
            };
            let found = choices.iter().find(|(spellings, _)| is_it(spellings));
            found.map(|&(_, meaning)| meaning).ok_or_else(|| {
                let known = choices
                    .iter()
                    .filter_map(|(spellings, _)| spellings.split(' ').next());
                let known = known.collect::<Vec<_>>().join(", ");
                misuse(format!("sandhi has no --{long}={text}")).note(format!("it has {known}"))
            })
        };
        self.texts(long)?.into_iter().map(meaning).collect()
    }

    /// The value of an option that is on or off.
    pub fn truth(&self, long: &str) -> Result<Option<bool>> {
        self.choice(long, &[("true yes on", true), ("false no off", false)])
    }

    /// What `--format` asks for.
    pub fn format(&self) -> Result<Payload> {
        let Some(text) = self.text("format")? else {
            return Ok(Payload::Tropical);
        };
        Payload::spelled(text)
            .ok_or_else(|| misuse(format!("sandhi has no --format={text}")).note(FORMAT.help))
    }

    /// The file that an option names.
    pub fn file(&self, long: &str) -> Option<File> {
        self.all(long).last().map(File::named)
    }

    /// The files that are named without an option.
    pub fn operands(&self) -> Vec<File> {
        self.all(OPERANDS).map(File::named).collect()
    }

    /// The inputs that these options name. The operands, and then standard input, fill the gaps.
    pub fn inputs<const N: usize>(&self, options: [&str; N]) -> Result<[File; N]> {
        let mut operands = self.operands();
        let mut files = options.map(|long| self.file(long));
        // As in HFST, one operand for two gaps is the second input.
        for file in files.iter_mut().rev().filter(|file| file.is_none()) {
            *file = operands.pop();
        }
        if let Some(extra) = operands.first() {
            return Err(misuse(format!("`{extra}` is one input too many")));
        }
        let files = files.map(Option::unwrap_or_default);
        if files.iter().filter(|file| file.path().is_none()).count() > 1 {
            return Err(misuse("only one of the inputs can be standard input"));
        }
        Ok(files)
    }
}

/// A file, or by default a standard stream.
#[derive(Clone, Default)]
pub struct File(Option<PathBuf>);

impl File {
    pub fn named(name: &OsString) -> File {
        File((name != "-").then(|| name.into()))
    }

    pub fn path(&self) -> Option<&Path> {
        self.0.as_deref()
    }
}

impl Display for File {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.path()
            .unwrap_or(Path::new("<stdin>"))
            .display()
            .fmt(out)
    }
}
