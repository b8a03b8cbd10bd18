//! `hfst-lookup` and its kin, which differ in how they print.

use std::io::{self, Read, Write};
use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use super::options::{Inputs, PIPE_MODE, Switch, flag, misuse, valued};
use super::{Job, Program};
use crate::automaton::limits::{Budget, Halt};
use crate::automaton::weighted::Weight;
use crate::cli::lookup::notice;
use crate::cli::lookup::stream::{self, Respond, Words};
use crate::eval::Result;
use crate::formats::hfst::Purpose;
use crate::lookup::{Direction, Machine, Results, Scratch, Style};
use crate::syntax::{Code, Diagnostic, cannot_read};

const BEAM: Switch = valued(
    'b',
    "beam",
    "WEIGHT",
    "Only results at most this much heavier than the best",
);
const TIME_CUTOFF: Switch = valued(
    't',
    "time-cutoff",
    "SECONDS",
    "Give up on a word after this long",
);
const LOOKUP: &[Switch] = &[
    valued(
        'I',
        "input-strings",
        "FILE",
        "Read the words from FILE, not from standard input",
    ),
    valued('O', "output-format", "FORMAT", "xerox, the only one"),
    valued('X', "xfst", "VARIABLE", "Toggle show-flags or obey-flags"),
    valued(
        'c',
        "cycles",
        "N",
        "Of infinitely many results, print N + 1 [default: 5]",
    ),
    valued('n', "max-number", "N", "Only the N best results"),
    valued(
        'C',
        "cascade",
        "WAY",
        "How several networks answer: union (the default), priority-union or composition",
    ),
    flag('P', "progress", "No effect"),
    BEAM,
    TIME_CUTOFF,
    PIPE_MODE,
];

pub const PROGRAMS: &[Program] = &[
    Program {
        names: &["hfst-lookup"],
        about: "Looks up the words on standard input, on the upper side",
        inputs: Inputs::One,
        switches: LOOKUP,
        run: |job| look_up(job, Direction::Down, Layout::Lookup),
    },
    Program {
        names: &["hfst-flookup"],
        about: "Looks up the words on standard input, on the lower side",
        inputs: Inputs::One,
        switches: LOOKUP,
        run: |job| look_up(job, Direction::Up, Layout::Lookup),
    },
    Program {
        names: &["hfst-optimized-lookup", "hfst-optimised-lookup"],
        about: "Looks up the words on standard input, on the upper side",
        inputs: Inputs::One,
        switches: &[
            flag('e', "echo", "Print each word before its results"),
            flag(
                'w',
                "show-weights",
                "Print the weights, if the format has them",
            ),
            valued('n', "analyses", "N", "Only the N best results"),
            flag('u', "unique", "No effect: each result comes once"),
            flag('x', "xerox", "No effect"),
            flag('f', "fast", "No effect"),
            BEAM,
            TIME_CUTOFF,
            PIPE_MODE,
        ],
        run: |job| {
            look_up(
                job,
                Direction::Down,
                Layout::Optimized {
                    weights: job.given.has("show-weights"),
                },
            )
        },
    },
];

/// How often HFST follows a cycle that reads nothing.
const DEFAULT_CYCLES: usize = 5;

#[derive(Clone, Copy)]
enum Layout {
    Lookup,
    Optimized { weights: bool },
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Cascade {
    Union,
    PriorityUnion,
    Composition,
}

struct Responder {
    machines: Vec<Machine>,
    cascade: Cascade,
    layout: Layout,
    echoes: bool,
    most: usize,
    most_of_endless: usize,
    beam: Option<Weight>,
    time_limit: Option<Duration>,
}

#[derive(Default)]
struct Workspace {
    scratch: Scratch,
    results: Results,
}

/// The results of a word in several machines.
#[derive(Default)]
struct Answer {
    results: Vec<(Weight, String)>,
    is_cut: bool,
}

impl Workspace {
    fn search(&mut self, machine: &Machine, word: &str) -> &Results {
        self.results.clear();
        machine.search(word, &mut self.scratch, &mut self.results);
        &self.results
    }
}

impl Answer {
    /// Adds the results for a word that already weighs `before`.
    fn add(&mut self, results: &Results, before: Weight) {
        let weighted =
            |(place, result): (usize, &str)| (before + results.weight(place), result.into());
        self.results
            .extend(results.iter().enumerate().map(weighted));
        self.is_cut |= results.cut().is_some();
    }
}

impl Responder {
    fn new(job: &Job, direction: Direction, mut layout: Layout) -> Result<Responder> {
        let given = &job.given;
        given.choice("output-format", &[("xerox", ())])?;
        let toggled = given.choices("xfst", &[("show-flags", true), ("obey-flags", false)])?;
        let style = Style {
            show_flags: toggled.contains(&true),
            obey_flags: !toggled.contains(&false),
            ..Style::default()
        };
        let cascades = [
            ("union", Cascade::Union),
            ("priority-union", Cascade::PriorityUnion),
            ("composition", Cascade::Composition),
        ];
        let most: Option<NonZeroUsize> = given.number("max-number")?.or(given.number("analyses")?);
        let seconds = given
            .number("time-cutoff")?
            .filter(|&seconds| seconds != 0.0);
        let time_limit = seconds.map(Duration::try_from_secs_f64).transpose();
        let entries = job.read_for(Purpose::Lookup, &job.input()?)?;
        if let Layout::Optimized { weights } = &mut layout {
            *weights &= entries[0].payload.has_weights();
        }
        let machines = entries
            .into_iter()
            .map(|entry| Machine::of(&entry.saved.network, job.symbols(), direction, style));
        Ok(Responder {
            machines: machines.collect(),
            cascade: given
                .choice("cascade", &cascades)?
                .unwrap_or(Cascade::Union),
            layout,
            echoes: given.has("echo"),
            most: most.map_or(usize::MAX, NonZeroUsize::get),
            most_of_endless: given
                .number("cycles")?
                .unwrap_or(DEFAULT_CYCLES)
                .saturating_add(1),
            beam: given.number("beam")?,
            time_limit: time_limit.map_err(|error| misuse(format!("--time-cutoff: {error}")))?,
        })
    }

    /// What several machines make of a word, lightest first.
    fn combine(&self, word: &str, workspace: &mut Workspace) -> Answer {
        let mut answer = Answer::default();
        for (number, machine) in self.machines.iter().enumerate() {
            if number > 0 && self.cascade == Cascade::Composition {
                for (weight, form) in std::mem::take(&mut answer.results) {
                    answer.add(workspace.search(machine, &form), weight);
                }
            } else if self.cascade == Cascade::Union || answer.results.is_empty() {
                answer.add(workspace.search(machine, word), Weight::ZERO);
            }
            answer.results.sort_by(|a, b| (&a.1, a.0).cmp(&(&b.1, b.0)));
            answer.results.dedup_by(|a, b| a.1 == b.1);
        }
        answer.results.sort_by_key(|&(weight, _)| weight);
        answer
    }

    /// Writes those that are wanted of some results, which come lightest first.
    fn write<'a>(
        &self,
        word: &str,
        results: impl Iterator<Item = (Weight, &'a [u8])>,
        is_cut: bool,
        out: &mut impl Write,
    ) -> io::Result<()> {
        if self.echoes {
            writeln!(out, "{word}")?;
        }
        let most = match is_cut {
            true => self.most.min(self.most_of_endless),
            false => self.most,
        };
        let (mut best, mut is_known) = (None, false);
        for (weight, result) in results.take(most) {
            let best = *best.get_or_insert(weight);
            if self.beam.is_some_and(|beam| weight - best > beam) {
                break;
            }
            is_known = true;
            for part in [word.as_bytes(), b"\t", result] {
                out.write_all(part)?;
            }
            match self.layout {
                Layout::Lookup => writeln!(out, "\t{weight:.6}")?,
                Layout::Optimized { weights: true } => writeln!(out, "\t{}", brief(weight))?,
                Layout::Optimized { weights: false } => out.write_all(b"\n")?,
            }
        }
        match self.layout {
            _ if is_cut => writeln!(out, "{word}\t[...cyclic...]\n"),
            _ if is_known => out.write_all(b"\n"),
            Layout::Lookup => writeln!(out, "{word}\t{word}+?\tinf\n"),
            Layout::Optimized { .. } => writeln!(out, "{word}\t{word}\t+?\n"),
        }
    }
}

impl Respond for Responder {
    type Workspace = Workspace;

    fn respond(
        &self,
        word: &str,
        workspace: &mut Workspace,
        out: &mut impl Write,
    ) -> io::Result<()> {
        if let Some(limit) = self.time_limit {
            Budget::current().set_deadline(Instant::now().checked_add(limit));
        }
        if let [machine] = &self.machines[..] {
            let results = workspace.search(machine, word);
            return self.write(word, results.weighted(), results.cut().is_some(), out);
        }
        let Answer { results, is_cut } = self.combine(word, workspace);
        let results = results
            .iter()
            .map(|(weight, text)| (*weight, text.as_bytes()));
        self.write(word, results, is_cut, out)
    }

    fn give_up(&self, word: &str, halt: Halt, out: &mut impl Write) -> io::Result<()> {
        notice(format!("the lookup of `{word:.40}` {halt}"));
        self.write(word, std::iter::empty(), false, out)
    }
}

/// A weight to six significant digits, as C++ prints numbers.
pub fn brief(weight: Weight) -> f64 {
    format!("{:.5e}", weight.to_f64())
        .parse()
        .unwrap_or(weight.to_f64())
}

fn look_up(job: &mut Job, direction: Direction, layout: Layout) -> Result<()> {
    let words = job.given.file("input-strings").unwrap_or_default();
    let source: Box<dyn Read + Send> = match words.path() {
        Some(path) => {
            Box::new(std::fs::File::open(path).map_err(|error| cannot_read(&words, error))?)
        }
        None if job.input()?.path().is_none() => {
            return Err(misuse("name the file of the network"));
        }
        None => Box::new(io::stdin()),
    };
    let responder = Responder::new(job, direction, layout)?;
    let words = Words::new(words.to_string(), source);
    if job
        .given
        .file("output")
        .unwrap_or_default()
        .path()
        .is_some()
    {
        return job.print(|out| Ok(stream::answer_into(responder, words, out)?));
    }
    stream::answer(responder, words).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => error.into(),
        _ => Diagnostic::error(Code::Usage, error.to_string()),
    })
}
