//! `hfst-fst2strings`: lists the paths of a network.

use std::io::{self, Write};

use super::lookup::brief;
use super::options::{Inputs, flag, misuse, valued};
use super::{Job, Program};
use crate::automaton::flags::{FlagWalker, NEUTRAL, SettingsId, flags_of};
use crate::automaton::weighted::{AnyNetwork, Weight, WeightedPath};
use crate::automaton::{ComposeOptions, Network, StateId, Symbol, Symbols, limits};
use crate::eval::Result;

pub const PROGRAMS: &[Program] = &[Program {
    names: &["hfst-fst2strings", "hfst-expand"],
    about: "Prints the paths of each network",
    inputs: Inputs::One,
    switches: &[
        valued('n', "max-strings", "N", "At most N"),
        valued('N', "nbest", "N", "The N lightest"),
        valued('r', "random", "N", "At most N, chosen at random"),
        valued('c', "cycles", "N", "Follow a cycle at most N times"),
        valued(
            'b',
            "beam",
            "WEIGHT",
            "Only those at most this much heavier than the lightest",
        ),
        valued(
            'l',
            "max-in-length",
            "N",
            "Only those with at most N upper symbols",
        ),
        valued(
            'L',
            "max-out-length",
            "N",
            "Only those with at most N lower symbols",
        ),
        valued(
            'p',
            "in-prefix",
            "TEXT",
            "Only those whose upper side starts so",
        ),
        valued(
            'P',
            "out-prefix",
            "TEXT",
            "Only those whose lower side starts so",
        ),
        valued(
            'u',
            "in-exclude",
            "TEXT",
            "Only those whose upper side does not have this",
        ),
        valued(
            'U',
            "out-exclude",
            "TEXT",
            "Only those whose lower side does not have this",
        ),
        flag('w', "print-weights", "Print each weight after a tab"),
        flag('S', "print-separator", "Print -- between networks"),
        valued(
            'e',
            "epsilon-format",
            "TEXT",
            "Print epsilon so [default: as nothing]",
        ),
        valued(
            'X',
            "xfst",
            "VARIABLE",
            "obey-flags, print-flags, print-pairs, print-space or quote-special",
        ),
    ],
    run: list,
}];

/// How many random walks are tried for each path that is wanted, since some end at a flag or
/// repeat an earlier one.
const WALKS_PER_PATH: usize = 20;

type Label = (Symbol, Symbol);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Variable {
    ObeyFlags,
    PrintFlags,
    PrintPairs,
    PrintSpace,
    QuoteSpecial,
}

const VARIABLES: [(&str, Variable); 5] = [
    ("obey-flags", Variable::ObeyFlags),
    ("print-flags", Variable::PrintFlags),
    ("print-pairs", Variable::PrintPairs),
    ("print-space", Variable::PrintSpace),
    ("quote-special", Variable::QuoteSpecial),
];

/// How paths are printed.
struct Spelling<'a> {
    symbols: &'a Symbols,
    variables: &'a [Variable],
    epsilon: &'a str,
    /// The flags that are left out, sorted.
    hidden: Vec<Symbol>,
    has_weights: bool,
}

impl Spelling<'_> {
    fn name(&self, symbol: Symbol) -> String {
        let quotes = self.variables.contains(&Variable::QuoteSpecial);
        match &*self.symbols.name(symbol) {
            _ if symbol == Symbol::EPSILON => self.epsilon.to_owned(),
            _ if self.hidden.binary_search(&symbol).is_ok() => String::new(),
            " " if quotes => "@_SPACE_@".to_owned(),
            "\t" if quotes => "@_TAB_@".to_owned(),
            ":" if quotes => "@_COLON_@".to_owned(),
            name => name.to_owned(),
        }
    }

    fn print(&self, labels: &[Label], weight: Weight, out: &mut dyn Write) -> io::Result<()> {
        let space = if self.variables.contains(&Variable::PrintSpace) {
            " "
        } else {
            ""
        };
        let is_shown = |&&(upper, lower): &&Label| {
            upper != lower || self.hidden.binary_search(&upper).is_err()
        };
        let spelled = |spell: &dyn Fn(Label) -> String| {
            labels
                .iter()
                .filter(is_shown)
                .map(|&label| spell(label))
                .collect::<Vec<_>>()
                .join(space)
        };
        if self.variables.contains(&Variable::PrintPairs) {
            let pair = |(upper, lower)| match upper == lower {
                true => self.name(upper),
                false => format!("{}:{}", self.name(upper), self.name(lower)),
            };
            write!(out, "{}", spelled(&pair))?;
        } else {
            write!(out, "{}{space}", spelled(&|(upper, _)| self.name(upper)))?;
            if labels.iter().any(|(upper, lower)| upper != lower) {
                write!(out, ":{space}{}", spelled(&|(_, lower)| self.name(lower)))?;
            }
        }
        if self.has_weights {
            write!(out, "\t{}", brief(weight))?;
        }
        writeln!(out)
    }
}

/// The strings that the options allow on one side, as text is spelled by the network's symbols.
fn allowed_side(
    job: &Job,
    network: &Network,
    [length, prefix, exclude]: [&str; 3],
) -> Result<Option<Network>> {
    let (length, prefix, exclude) = (
        job.given.number(length)?,
        job.given.text(prefix)?,
        job.given.text(exclude)?,
    );
    if length.is_none() && prefix.is_none() && exclude.is_none() {
        return Ok(None);
    }
    let (prefix, flags) = (prefix.unwrap_or_default(), flags_of(network, job.symbols()));
    let names: Vec<_> = network
        .sigma()
        .iter()
        .map(|&symbol| (symbol, job.symbols().name(symbol)))
        .collect();
    // A state is the count of symbols, the bytes of the prefix that were read, and the longest end
    // of the text so far that starts the excluded text.
    let start = (0usize, 0usize, String::new());
    let side = crate::automaton::explore(network.sigma(), start, |state, out| {
        let (count, matched, tail) = state;
        let open = [(Symbol::IDENTITY, job.symbols().name(Symbol::IDENTITY))];
        for (symbol, name) in names.iter().chain(&open) {
            let (wanted, mut tail) = (&prefix.as_bytes()[*matched..], format!("{tail}{name}"));
            let shared = wanted.len().min(name.len());
            if flags.binary_search(symbol).is_ok() {
                out.arc(*symbol, *symbol, state.clone());
            } else if length.is_none_or(|most: usize| *count < most)
                && wanted[..shared] == name.as_bytes()[..shared]
                && exclude.is_none_or(|text| !tail.contains(text))
            {
                while !exclude.unwrap_or_default().starts_with(&tail) {
                    tail.remove(0);
                }
                out.arc(
                    *symbol,
                    *symbol,
                    (
                        count + usize::from(length.is_some()),
                        matched + shared,
                        tail,
                    ),
                );
            }
        }
        *matched == prefix.len()
    });
    Ok(Some(side.into_minimal()))
}

/// The paths that pass the filters.
fn filtered(job: &Job, mut network: AnyNetwork) -> Result<AnyNetwork> {
    let options = ComposeOptions::default();
    if let Some(upper) = allowed_side(
        job,
        network.shape(),
        ["max-in-length", "in-prefix", "in-exclude"],
    )? {
        network = AnyNetwork::from(upper).compose_with(&network, &options);
    }
    if let Some(lower) = allowed_side(
        job,
        network.shape(),
        ["max-out-length", "out-prefix", "out-exclude"],
    )? {
        network = network.compose_with(&lower.into(), &options);
    }
    Ok(network.remove_epsilons())
}

/// Where a path has got to.
#[derive(Clone, Copy)]
struct Step {
    state: StateId,
    settings: SettingsId,
    weight: Weight,
    next_arc: usize,
}

struct Walk<'a> {
    network: &'a AnyNetwork,
    flags: Option<FlagWalker>,
}

impl Walk<'_> {
    const START: Step = Step {
        state: StateId::START,
        settings: NEUTRAL,
        weight: Weight::ZERO,
        next_arc: 0,
    };

    /// The label of the step's next arc, and where it leads, unless a flag blocks it.
    fn follow(&mut self, from: Step) -> Option<(Label, Step)> {
        limits::checkpoint();
        let arc = &self.network.shape().arcs(from.state)[from.next_arc];
        let weight = self.network.weights(from.state).get(from.next_arc).copied();
        let step = Step {
            state: arc.target,
            settings: match &mut self.flags {
                Some(flags) => flags.follow(from.settings, from.state, arc)?,
                None => NEUTRAL,
            },
            weight: from.weight + weight.unwrap_or_default(),
            next_arc: 0,
        };
        Some(((arc.upper, arc.lower), step))
    }

    /// Gives `visit` each path that is in no state more than `cycles + 1` times, depth first, for
    /// as long as it asks for more.
    fn each(
        &mut self,
        cycles: usize,
        mut visit: impl FnMut(&[Label], Weight) -> io::Result<bool>,
    ) -> io::Result<()> {
        let shape = self.network.shape();
        let mut visits = vec![0; shape.state_count()];
        let (mut steps, mut labels) = (Vec::new(), Vec::new());
        let mut entering = Some(Walk::START);
        loop {
            if let Some(step) = entering.take() {
                visits[step.state.index()] += 1;
                steps.push(step);
                if let Some(weight) = self.network.final_weight(step.state)
                    && !visit(&labels, step.weight + weight)?
                {
                    return Ok(());
                }
            }
            let Some(step) = steps.last_mut() else {
                return Ok(());
            };
            if step.next_arc == shape.arcs(step.state).len() {
                visits[step.state.index()] -= 1;
                steps.pop();
                labels.pop();
                continue;
            }
            if let Some((label, next)) = self
                .follow(*step)
                .filter(|(_, next)| visits[next.state.index()] <= cycles)
            {
                labels.push(label);
                entering = Some(next);
            }
            step.next_arc += 1;
        }
    }

    /// One path, chosen arc by arc, unless a flag ends it.
    fn random(&mut self, random: &mut fastrand::Rng) -> Option<WeightedPath> {
        let (mut step, mut labels) = (Walk::START, Vec::new());
        loop {
            let (arcs, end) = (
                self.network.shape().arcs(step.state).len(),
                self.network.final_weight(step.state),
            );
            step.next_arc = random.choice(0..arcs + usize::from(end.is_some()))?;
            if step.next_arc == arcs {
                let weight = step.weight + end?;
                return Some(WeightedPath { labels, weight });
            }
            let (label, next) = self.follow(step)?;
            labels.push(label);
            step = next;
        }
    }

    fn sample(&mut self, count: usize) -> Vec<WeightedPath> {
        let mut random = fastrand::Rng::new();
        let mut seen = rustc_hash::FxHashSet::default();
        let walks =
            (0..count.saturating_mul(WALKS_PER_PATH)).filter_map(|_| self.random(&mut random));
        walks
            .filter(|path| seen.insert(path.labels.clone()))
            .take(count)
            .collect()
    }
}

/// Which paths of a network are printed.
enum Selection {
    These(Vec<WeightedPath>),
    All {
        most: usize,
        cycles: usize,
        heaviest: Option<Weight>,
    },
}

fn select(job: &Job, walk: &mut Walk) -> Result<Selection> {
    let (given, network) = (&job.given, walk.network);
    let obeys_flags = walk.flags.is_some();
    let best = |count| match obeys_flags {
        true => network
            .eliminate_flags(job.symbols(), None)
            .to_weighted()
            .best_paths(count),
        false => network.to_weighted().best_paths(count),
    };
    let beam: Option<Weight> = given.number("beam")?;
    let heaviest = beam.and_then(|beam| Some(best(1).first()?.weight + beam));
    let (most, cycles) = (given.number("max-strings")?, given.number("cycles")?);
    let is_endless = cycles.is_none() && !network.shape().is_acyclic();
    let mut paths = match (given.number("random")?, given.number("nbest")?, most) {
        (Some(count), _, _) => walk.sample(count),
        (_, Some(count), _) => best(count),
        (_, _, Some(count)) if is_endless => best(count),
        _ if is_endless => {
            return Err(misuse(
                "the network has infinitely many paths; give -n, -N, -r or -c",
            ));
        }
        _ => {
            let (most, cycles) = (most.unwrap_or(usize::MAX), cycles.unwrap_or(0));
            return Ok(Selection::All {
                most,
                cycles,
                heaviest,
            });
        }
    };
    paths.retain(|path| heaviest.is_none_or(|heaviest| path.weight <= heaviest));
    Ok(Selection::These(paths))
}

fn list(job: &mut Job) -> Result<()> {
    let variables = job.given.choices("xfst", &VARIABLES)?;
    let epsilon = job.given.text("epsilon-format")?.unwrap_or_default();
    let networks = job
        .read_input()?
        .into_iter()
        .map(|entry| filtered(job, entry.saved.network));
    let networks = networks.collect::<Result<Vec<_>>>()?;
    let mut listings = Vec::new();
    for network in &networks {
        let flags = variables
            .contains(&Variable::ObeyFlags)
            .then(|| FlagWalker::new(network.shape(), job.symbols()));
        let mut walk = Walk {
            network,
            flags: flags.flatten(),
        };
        listings.push((select(job, &mut walk)?, walk));
    }
    job.print(|out| {
        for (place, (selection, mut walk)) in listings.into_iter().enumerate() {
            if place > 0 && job.given.has("print-separator") {
                writeln!(out, "--")?;
            }
            let mut spelling = Spelling {
                symbols: job.symbols(),
                variables: &variables,
                epsilon,
                hidden: flags_of(walk.network.shape(), job.symbols()),
                has_weights: job.given.has("print-weights"),
            };
            spelling
                .hidden
                .retain(|_| !variables.contains(&Variable::PrintFlags));
            match selection {
                Selection::These(paths) => paths
                    .iter()
                    .try_for_each(|path| spelling.print(&path.labels, path.weight, out))?,
                Selection::All { most: 0, .. } => {}
                Selection::All {
                    mut most,
                    cycles,
                    heaviest,
                } => walk.each(cycles, |labels, weight| {
                    if heaviest.is_none_or(|heaviest| weight <= heaviest) {
                        spelling.print(labels, weight, out)?;
                        most -= 1;
                    }
                    Ok(most > 0)
                })?,
            }
        }
        Ok(())
    })
}
