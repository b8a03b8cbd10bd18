//! The programs that change each network of one input.

use super::options::{ENCODE_WEIGHTS, Inputs, flag, misuse, valued};
use super::{Job, Program};
use crate::automaton::weighted::{AnyNetwork, Weighted};
use crate::eval::Result;
use crate::syntax::script::MAX_REPEAT;

pub const PROGRAMS: &[Program] = &[
    Program {
        names: &["hfst-minimize", "hfst-minimise"],
        about: "Minimizes each network",
        inputs: Inputs::One,
        switches: &[ENCODE_WEIGHTS],
        run: |job| job.map(|network| network.minimize()),
    },
    Program {
        names: &["hfst-determinize", "hfst-determinise"],
        about: "Determinizes each network",
        inputs: Inputs::One,
        switches: &[ENCODE_WEIGHTS],
        run: |job| job.map(|network| network.determinize()),
    },
    Program {
        names: &["hfst-remove-epsilons"],
        about: "Removes the 0:0 arcs of each network",
        inputs: Inputs::One,
        switches: &[],
        run: |job| job.map(|network| network.remove_epsilons()),
    },
    Program {
        names: &["hfst-invert"],
        about: "Swaps the two sides of each network",
        inputs: Inputs::One,
        switches: &[],
        run: |job| job.map(|network| network.invert()),
    },
    Program {
        names: &["hfst-reverse"],
        about: "Reverses each network",
        inputs: Inputs::One,
        switches: &[],
        // Not determinized: for a cascade of rules that can take minutes, and composing needs none.
        run: |job| job.map(|network| network.to_weighted().reverse().into()),
    },
    Program {
        names: &["hfst-project"],
        about: "Keeps one side of each network",
        inputs: Inputs::One,
        switches: &[valued(
            'p',
            "project",
            "SIDE",
            "Keep the upper (input) or the lower (output) side",
        )],
        run: project,
    },
    Program {
        names: &["hfst-repeat"],
        about: "Repeats each network",
        inputs: Inputs::One,
        switches: &[
            valued('f', "from", "N", "At least N times [default: 0]"),
            valued('t', "to", "N", "At most N times [default: inf]"),
        ],
        run: repeat,
    },
    Program {
        names: &["hfst-prune-alphabet"],
        about: "Drops the symbols that are on no arc",
        inputs: Inputs::One,
        switches: &[
            flag('f', "force", "Also where that makes ? cover them"),
            flag('S', "safe", "Only in networks without ? (the default)"),
        ],
        run: prune_alphabet,
    },
    Program {
        names: &["hfst-push-weights"],
        about: "Moves the weights of each network along its paths",
        inputs: Inputs::One,
        switches: &[valued(
            'p',
            "push",
            "DIRECTION",
            "To the start (initial) or to the end (final)",
        )],
        run: push_weights,
    },
    Program {
        names: &["hfst-eliminate-flags"],
        about: "Gives each network the same words without flag diacritics",
        inputs: Inputs::One,
        switches: &[valued(
            'F',
            "flag",
            "FEATURE",
            "Only the flags of this feature",
        )],
        run: |job| {
            let feature = job.given.text("flag")?;
            job.map(|network| network.eliminate_flags(job.symbols(), feature))
        },
    },
];

type Change<T> = fn(&T) -> T;

fn project(job: &mut Job) -> Result<()> {
    let sides: [(_, Change<AnyNetwork>); 2] = [
        ("upper input first analysis", AnyNetwork::upper),
        ("lower output second generation", AnyNetwork::lower),
    ];
    let side = job
        .given
        .choice("project", &sides)?
        .unwrap_or(AnyNetwork::lower);
    job.map(|network| side(&network))
}

fn repeat(job: &mut Job) -> Result<()> {
    let count = |long| match job.given.number::<f64>(long)? {
        None | Some(f64::INFINITY) => Ok(None),
        Some(count) if count.fract() == 0.0 && (0.0..=MAX_REPEAT as f64).contains(&count) => {
            Ok(Some(count as usize))
        }
        Some(_) => Err(misuse(format!(
            "--{long} must be a whole number from 0 to {MAX_REPEAT}"
        ))),
    };
    let (least, most) = (count("from")?.unwrap_or(0), count("to")?);
    if most.is_some_and(|most| most < least) {
        return Err(misuse("--from is greater than --to"));
    }
    job.map(|network| network.repeat(least, most))
}

fn prune_alphabet(job: &mut Job) -> Result<()> {
    let is_forced = job.given.has("force");
    job.map(|network| {
        let shape = network.shape();
        if shape.is_open() && !is_forced {
            return network;
        }
        let used = shape.used_symbols();
        let mut unused = shape.sigma().to_vec();
        unused.retain(|symbol| used.binary_search(symbol).is_err());
        network.without_symbols(&unused)
    })
}

fn push_weights(job: &mut Job) -> Result<()> {
    let directions: [(_, Change<Weighted>); 2] = [
        ("initial start begin", Weighted::push_to_start),
        ("final end", Weighted::push_to_end),
    ];
    let push = job
        .given
        .choice("push", &directions)?
        .unwrap_or(Weighted::push_to_end);
    job.map(|network| match network {
        AnyNetwork::Weighted(network) => push(&network).into(),
        unweighted => unweighted,
    })
}
