//! The programs with two inputs.

use super::options::{Inputs, Switch, flag, misuse, valued};
use super::{Job, Program};
use crate::automaton::flags::{self, flags_of};
use crate::automaton::weighted::{AnyNetwork, Comparison};
use crate::automaton::{ComposeOptions, Network, Symbol};
use crate::eval::Result;
use crate::formats::hfst::{Entry, Payload};
use crate::rules::two_level::rule_file;
use crate::syntax::{Code, Diagnostic, counted};

const DO_NOT_HARMONIZE: Switch = flag(
    'H',
    "do-not-harmonize",
    "? does not cover the symbols that only the other operand has",
);
const HARMONIZE_FLAGS: Switch = flag(
    'F',
    "harmonize-flags",
    "The flags of each operand pass the other unseen; if both have flags, their features are renamed apart",
);
pub const XEROX_COMPOSITION: Switch = valued(
    'x',
    "xerox-composition",
    "BOOL",
    "Whether ? covers flags in a composition",
);
pub const FLAG_IS_EPSILON: Switch = valued(
    'X',
    "xfst",
    "VARIABLE",
    "flag-is-epsilon: flags pass through a composition unseen",
);

pub const PROGRAMS: &[Program] = &[
    Program {
        names: &["hfst-compose"],
        about: "Composes two networks",
        inputs: Inputs::Two,
        switches: &[
            HARMONIZE_FLAGS,
            DO_NOT_HARMONIZE,
            XEROX_COMPOSITION,
            FLAG_IS_EPSILON,
        ],
        run: compose,
    },
    Program {
        names: &["hfst-compose-intersect"],
        about: "Composes a lexicon with the intersection of rules, without building that",
        inputs: Inputs::Two,
        switches: &[
            flag('I', "invert", "Compose the rules with the lexicon"),
            flag('f', "fast", "No effect"),
            flag('e', "encode-weights", "No effect"),
            flag(
                'a',
                "harmonize",
                "No effect: ? in a rule always covers the symbols of the lexicon",
            ),
        ],
        run: compose_intersect,
    },
    Program {
        names: &["hfst-disjunct", "hfst-union"],
        about: "Makes the union of two networks",
        inputs: Inputs::Two,
        switches: &[DO_NOT_HARMONIZE],
        run: |job| combine(job, |_, [first, second]| first.union(&second)),
    },
    Program {
        names: &["hfst-conjunct", "hfst-intersect"],
        about: "Intersects two networks",
        inputs: Inputs::Two,
        switches: &[HARMONIZE_FLAGS, DO_NOT_HARMONIZE],
        run: |job| combine(job, conjunct),
    },
    Program {
        names: &["hfst-subtract", "hfst-minus"],
        about: "Takes the paths of the second network out of the first",
        inputs: Inputs::Two,
        switches: &[DO_NOT_HARMONIZE],
        run: |job| combine(job, |_, [first, second]| first.minus(&second.unweighted())),
    },
    Program {
        names: &["hfst-concatenate"],
        about: "Concatenates two networks",
        inputs: Inputs::Two,
        switches: &[HARMONIZE_FLAGS, DO_NOT_HARMONIZE],
        run: |job| combine(job, |_, [first, second]| first.concat(&second)),
    },
    Program {
        names: &["hfst-compare"],
        about: "Tells whether two networks have the same paths and weights",
        inputs: Inputs::Two,
        switches: &[
            DO_NOT_HARMONIZE,
            flag('e', "eliminate-flags", "Eliminate the flags first"),
        ],
        run: compare,
    },
];

fn read_both(job: &Job) -> Result<[Vec<Entry>; 2]> {
    let [first, second] = job.given.inputs(["input1", "input2"])?;
    let both = [job.read(&first)?, job.read(&second)?];
    if job.given.has("do-not-convert") && both[0][0].payload != both[1][0].payload {
        return Err(misuse(format!(
            "`{first}` and `{second}` have different formats"
        )));
    }
    Ok(both)
}

/// The networks of the two inputs, in pairs. A single second network goes with every first one.
fn read_pairs(job: &Job) -> Result<Vec<[Entry; 2]>> {
    let [firsts, seconds] = read_both(job)?;
    if seconds.len() != 1 && seconds.len() != firsts.len() {
        let counts = [&firsts, &seconds].map(|entries| counted(entries.len(), "network"));
        let message = format!(
            "the first input has {} and the second has {}",
            counts[0], counts[1]
        );
        return Err(misuse(message).note("the second must have as many, or one"));
    }
    Ok(firsts
        .into_iter()
        .zip(seconds.into_iter().cycle())
        .map(Into::into)
        .collect())
}

/// The format of a result: that of its operands, or else the one that loses nothing.
fn joint_payload(first: Payload, second: Payload) -> Payload {
    if first == second {
        first
    } else {
        Payload::Tropical
    }
}

/// The operands, with the symbols that `?` is not to cover put in both alphabets. In HFST it
/// covers the other operand's flags only in some compositions.
fn harmonized(job: &Job, entries: [Entry; 2], covers_flags: bool) -> [AnyNetwork; 2] {
    let mut operands = entries.map(|entry| entry.saved.network);
    let flags = |network: &AnyNetwork| flags_of(network.shape(), job.symbols());
    if job.given.has("harmonize-flags") && operands.iter().all(|one| !flags(one).is_empty()) {
        for (operand, suffix) in operands.iter_mut().zip(["_1", "_2"]) {
            *operand = with_features_renamed(job, operand, suffix);
        }
    }
    let hidden = operands
        .iter()
        .flat_map(|operand| match job.given.has("do-not-harmonize") {
            true => operand.shape().sigma().to_vec(),
            false if covers_flags => Vec::new(),
            false => flags(operand),
        });
    let hidden: Vec<Symbol> = hidden.collect();
    operands.map(|operand| operand.excluding_symbols(&hidden))
}

fn with_features_renamed(job: &Job, network: &AnyNetwork, suffix: &str) -> AnyNetwork {
    let old = flags_of(network.shape(), job.symbols());
    let rename = |&flag: &Symbol| {
        let name = job.symbols().name(flag);
        let feature = flags::Flag::parse(&name).map_or("", |flag| flag.feature);
        let (start, rest) = name.split_at("@P.".len() + feature.len());
        job.symbols().intern(&format!("{start}{suffix}{rest}"))
    };
    let new: Vec<Symbol> = old.iter().map(rename).collect();
    let renamed = |symbol| {
        old.binary_search(&symbol)
            .map_or(symbol, |place| new[place])
    };
    let mut gone = old.clone();
    gone.retain(|flag| !new.contains(flag));
    network
        .relabel(|upper, lower| Some((renamed(upper), renamed(lower))))
        .without_symbols(&gone)
}

fn combine(job: &Job, operation: fn(&Job, [AnyNetwork; 2]) -> AnyNetwork) -> Result<()> {
    let combined = |pair: [Entry; 2]| {
        let (name, payload) = (
            pair[0].saved.name.clone(),
            joint_payload(pair[0].payload, pair[1].payload),
        );
        Entry::new(name, operation(job, harmonized(job, pair, false)), payload)
    };
    job.write(
        read_pairs(job)?
            .into_iter()
            .map(combined)
            .collect::<Vec<_>>(),
    )
}

fn used_flags(job: &Job, network: &AnyNetwork) -> Vec<Symbol> {
    let mut used = network.shape().used_symbols();
    used.retain(|&symbol| flags::is_flag(&job.symbols().name(symbol)));
    used
}

fn conjunct(job: &Job, [first, second]: [AnyNetwork; 2]) -> AnyNetwork {
    if !job.given.has("harmonize-flags") {
        return first.intersect(&second);
    }
    let flags = |network| AnyNetwork::from(Network::any_of(used_flags(job, network)));
    first
        .ignore(&flags(&second))
        .intersect(&second.ignore(&flags(&first)))
}

/// Whether `-X flag-is-epsilon` was given.
pub fn flag_is_epsilon(job: &Job) -> Result<bool> {
    Ok(job
        .given
        .choice("xfst", &[("flag-is-epsilon", ())])?
        .is_some())
}

fn compose(job: &mut Job) -> Result<()> {
    let flags_pass = flag_is_epsilon(job)? || job.given.has("harmonize-flags");
    let is_xerox = job.given.truth("xerox-composition")?.unwrap_or(false);
    let mut results = Vec::new();
    for pair in read_pairs(job)? {
        let (name, payload) = (
            pair[0].saved.name.clone(),
            joint_payload(pair[0].payload, pair[1].payload),
        );
        let covers_flags = is_xerox || payload == Payload::Foma;
        let [first, second] = harmonized(job, pair, covers_flags);
        let mut flags = [&first, &second]
            .map(|one| flags_of(one.shape(), job.symbols()))
            .concat();
        flags.sort_unstable();
        flags.dedup();
        if !flags_pass && !covers_flags && !flags.is_empty() {
            let message =
                "a path with a flag is lost unless the other operand has the same flag there";
            let warning = Diagnostic::warning(Code::OneSidedFlags, message);
            job.session
                .warn(warning.note("with -F, flags pass unseen"))?;
        }
        let options = ComposeOptions {
            transparent: if flags_pass { flags } else { Vec::new() },
            ..ComposeOptions::default()
        };
        results.push(Entry::new(
            name,
            first.compose_with(&second, &options),
            payload,
        ));
    }
    job.write(results)
}

fn compose_intersect(job: &mut Job) -> Result<()> {
    let [lexicons, rules] = read_both(job)?;
    let payload = joint_payload(lexicons[0].payload, rules[0].payload);
    let is_inverted = job.given.has("invert");
    let turned = |network: AnyNetwork| {
        if is_inverted {
            network.invert()
        } else {
            network
        }
    };
    let rules = rules.into_iter().map(|entry| turned(entry.saved.network));
    let rules = rule_file::Rules::new(rules.collect(), job.symbols());
    let composed = lexicons.into_iter().map(|Entry { saved, .. }| {
        let network = turned(rules.compose_after(turned(saved.network)));
        Entry::new(saved.name, network, payload)
    });
    job.write(composed.collect::<Vec<_>>())
}

fn compare(job: &mut Job) -> Result<()> {
    let mut lines = Vec::new();
    for pair in read_pairs(job)? {
        let names = pair.each_ref().map(|entry| entry.saved.name.clone());
        let mut networks = harmonized(job, pair, false);
        if job.given.has("eliminate-flags") {
            networks = networks.map(|network| network.eliminate_flags(job.symbols(), None));
        }
        let is_same = match networks[0].compare(&networks[1]) {
            Comparison::Same => true,
            Comparison::Different { .. } => false,
            Comparison::Undecided => {
                let message = "no difference was found, but the search for one did not end";
                return Err(Diagnostic::error(Code::Limit, message));
            }
        };
        job.succeeded &= is_same;
        lines.push(names.join(if is_same { " == " } else { " != " }));
    }
    if job.given.is_quiet() {
        return Ok(());
    }
    job.print(|out| Ok(lines.iter().try_for_each(|line| writeln!(out, "{line}"))?))
}
