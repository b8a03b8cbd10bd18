//! `hfst-lookup` and its kin, which differ in how they print.

use std::io::{self, Read, Write};
use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use super::job::Written;
use super::options::{Inputs, PIPE_MODE, Switch, flag, misuse, valued};
use super::{Job, Program};
use crate::automaton::limits::{self, Budget};
use crate::automaton::weighted::Weight;
use crate::cli::complain;
use crate::eval::{Result, cannot_read};
use crate::formats::text::Blocks;
use crate::lookup::{Direction, Machine, Results, Scratch, Style};
use crate::syntax::{Diagnostic, Sources};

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

/// As much input as a pipe holds.
const BLOCK: usize = 1 << 16;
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
    scratch: Scratch,
    results: Results,
}

/// The results of a word, lightest first.
#[derive(Default)]
struct Answer {
    results: Vec<(Weight, String)>,
    is_cut: bool,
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
        let entries = job.read_input()?;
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
            scratch: Scratch::default(),
            results: Results::default(),
        })
    }

    /// Adds the results of one machine for a word that already weighs `before`.
    fn apply(&mut self, machine: usize, word: &str, before: Weight, answer: &mut Answer) {
        self.results.clear();
        self.machines[machine].search(word, &mut self.scratch, &mut self.results);
        let weighted = |(place, result): (usize, &str)| {
            (before + self.results.weight(place), result.to_owned())
        };
        answer
            .results
            .extend(self.results.iter().enumerate().map(weighted));
        answer.is_cut |= self.results.cut().is_some();
    }

    fn answer(&mut self, word: &str) -> Answer {
        let mut answer = Answer::default();
        self.apply(0, word, Weight::ZERO, &mut answer);
        for machine in 1..self.machines.len() {
            if self.cascade == Cascade::Composition {
                for (weight, form) in std::mem::take(&mut answer.results) {
                    self.apply(machine, &form, weight, &mut answer);
                }
            } else if self.cascade == Cascade::Union || answer.results.is_empty() {
                self.apply(machine, word, Weight::ZERO, &mut answer);
            }
            answer.results.sort_by(|a, b| (&a.1, a.0).cmp(&(&b.1, b.0)));
            answer.results.dedup_by(|a, b| a.1 == b.1);
        }
        let results = &mut answer.results;
        results.sort_by_key(|&(weight, _)| weight);
        if let (Some(beam), Some(&(best, _))) = (self.beam, results.first()) {
            results.retain(|&(weight, _)| weight - best <= beam);
        }
        results.truncate(self.most.min(if answer.is_cut {
            self.most_of_endless
        } else {
            usize::MAX
        }));
        answer
    }

    fn respond(&mut self, word: &str, out: &mut dyn Write) -> io::Result<()> {
        if let Some(limit) = self.time_limit {
            Budget::current().set_deadline(Instant::now().checked_add(limit));
        }
        let answer = limits::guard(|| self.answer(word)).unwrap_or_else(|halt| {
            notice(format!("the lookup of `{word:.40}` {halt}"));
            self.scratch = Scratch::default();
            Answer::default()
        });
        if self.echoes {
            writeln!(out, "{word}")?;
        }
        for (weight, result) in &answer.results {
            match self.layout {
                Layout::Lookup => writeln!(out, "{word}\t{result}\t{weight:.6}")?,
                Layout::Optimized { weights: true } => {
                    writeln!(out, "{word}\t{result}\t{}", brief(*weight))?
                }
                Layout::Optimized { weights: false } => writeln!(out, "{word}\t{result}")?,
            }
        }
        match self.layout {
            _ if answer.is_cut => writeln!(out, "{word}\t[...cyclic...]\n"),
            _ if !answer.results.is_empty() => writeln!(out),
            Layout::Lookup => writeln!(out, "{word}\t{word}+?\tinf\n"),
            Layout::Optimized { .. } => writeln!(out, "{word}\t{word}\t+?\n"),
        }
    }
}

/// A weight to six significant digits, as C++ prints numbers.
pub fn brief(weight: Weight) -> f64 {
    format!("{:.5e}", weight.to_f64())
        .parse()
        .unwrap_or(weight.to_f64())
}

fn notice(message: String) {
    complain(&Diagnostic::notice(message), &Sources::default());
}

fn look_up(job: &mut Job, direction: Direction, layout: Layout) -> Result<()> {
    let words = job.given.file("input-strings").unwrap_or_default();
    let source: Box<dyn Read> = match words.path() {
        Some(path) => {
            Box::new(std::fs::File::open(path).map_err(|error| cannot_read(&words, error))?)
        }
        None if job.input()?.path().is_none() => {
            return Err(misuse("name the file of the network"));
        }
        None => Box::new(io::stdin()),
    };
    let mut responder = Responder::new(job, direction, layout)?;
    let mut blocks = Blocks::new(source, BLOCK);
    job.print(|out| -> Written {
        while let Some(block) = blocks.next_block()? {
            if let Some(guess) = block.notice {
                notice(format!("{words}: {guess}"));
            }
            block
                .text
                .lines()
                .try_for_each(|word| responder.respond(word, out))?;
            // A program that sends one word may wait for its answer.
            out.flush()?;
        }
        Ok(())
    })
}
