//! `hfst-reweight`.

use rustc_hash::FxHashMap;

use super::job::{bad_line, rows};
use super::options::{Inputs, flag, misuse, valued};
use super::{Job, Program};
use crate::automaton::Symbol;
use crate::automaton::weighted::{AnyNetwork, BadWeight, Weight};
use crate::eval::Result;
use crate::syntax::{Code, Diagnostic};

pub const PROGRAMS: &[Program] = &[Program {
    names: &["hfst-reweight"],
    about: "Turns each weight w of the arcs and final states into B * FUNCTION(w) + A",
    inputs: Inputs::One,
    switches: &[
        valued('a', "addition", "A", "[default: 0]"),
        valued('b', "multiplier", "B", "[default: 1]"),
        valued(
            'F',
            "function",
            "FUNCTION",
            "One of C's, such as log or sqrt",
        ),
        valued(
            'l',
            "lower-bound",
            "WEIGHT",
            "Only weights from this one up [default: 0]",
        ),
        valued('u', "upper-bound", "WEIGHT", "Only weights up to this one"),
        valued(
            'I',
            "input-symbol",
            "SYMBOL",
            "Of the arcs, only those with this upper symbol",
        ),
        valued(
            'O',
            "output-symbol",
            "SYMBOL",
            "Of the arcs, only those with this lower symbol",
        ),
        valued(
            'S',
            "symbol",
            "SYMBOL",
            "Of the arcs, only those with this symbol on either side",
        ),
        flag('e', "end-states-only", "No arcs"),
        flag('A', "arcs-only", "No final states"),
        valued(
            'T',
            "tsv-file",
            "FILE",
            "A table with a symbol and either +A or B on each line",
        ),
    ],
    run: reweight,
}];

type Function = fn(f64) -> f64;

const FUNCTIONS: [(&str, Function); 16] = [
    ("abs", f64::abs),
    ("acos", f64::acos),
    ("asin", f64::asin),
    ("atan", f64::atan),
    ("ceil", f64::ceil),
    ("cos", f64::cos),
    ("cosh", f64::cosh),
    ("exp", f64::exp),
    ("floor", f64::floor),
    ("log", f64::ln),
    ("log10", f64::log10),
    ("sin", f64::sin),
    ("sinh", f64::sinh),
    ("sqrt", f64::sqrt),
    ("tan", f64::tan),
    ("tanh", f64::tanh),
];

#[derive(Clone, Copy)]
struct Rule {
    addition: f64,
    multiplier: f64,
    function: Function,
    bounds: [f64; 2],
    upper: Option<Symbol>,
    lower: Option<Symbol>,
    either: Option<Symbol>,
}

impl Rule {
    fn given(job: &Job) -> Result<Rule> {
        let number =
            |long, default| Ok::<_, Diagnostic>(job.given.number(long)?.unwrap_or(default));
        let symbol = |long| Ok::<_, Diagnostic>(job.given.text(long)?.map(|name| job.symbol(name)));
        Ok(Rule {
            addition: number("addition", 0.0)?,
            multiplier: number("multiplier", 1.0)?,
            function: job
                .given
                .choice("function", &FUNCTIONS)?
                .unwrap_or(|weight| weight),
            bounds: [
                number("lower-bound", 0.0)?,
                number("upper-bound", f64::INFINITY)?,
            ],
            upper: symbol("input-symbol")?,
            lower: symbol("output-symbol")?,
            either: symbol("symbol")?,
        })
    }

    /// The new weight of an arc with this label, or of a final state.
    fn apply(&self, label: Option<(Symbol, Symbol)>, weight: f64) -> f64 {
        let fits = |(upper, lower)| {
            self.upper.is_none_or(|wanted| wanted == upper)
                && self.lower.is_none_or(|wanted| wanted == lower)
                && self
                    .either
                    .is_none_or(|wanted| wanted == upper || wanted == lower)
        };
        if label.is_none_or(fits) && (self.bounds[0]..=self.bounds[1]).contains(&weight) {
            self.multiplier * (self.function)(weight) + self.addition
        } else {
            weight
        }
    }
}

fn rules(job: &mut Job) -> Result<Vec<Rule>> {
    let given = Rule::given(job)?;
    let Some(file) = job.given.file("tsv-file") else {
        return Ok(vec![given]);
    };
    let text = job.read_text(&file)?;
    let rule = |row: Result<(usize, &str, &str)>| {
        let (line, symbol, amount) = row?;
        let wrong = |_| bad_line(&file, line, format!("expected a number, found `{amount}`"));
        let (number, either) = (
            amount.trim().parse().map_err(wrong)?,
            Some(job.symbol(symbol)),
        );
        Ok(match amount.starts_with('+') {
            true => Rule {
                addition: number,
                either,
                ..given
            },
            false => Rule {
                multiplier: number,
                either,
                ..given
            },
        })
    };
    rows(&file, &text).map(rule).collect()
}

fn reweighted(
    job: &Job,
    network: &AnyNetwork,
    rules: &[Rule],
) -> std::result::Result<AnyNetwork, BadWeight> {
    let (changes_arcs, changes_ends) = (
        !job.given.has("end-states-only"),
        !job.given.has("arcs-only"),
    );
    let changed = |label, weight: Weight| {
        Weight::from_f64(
            rules
                .iter()
                .fold(weight.to_f64(), |weight, rule| rule.apply(label, weight)),
        )
    };
    // A table has hundreds of rules, and a network few different labels and weights.
    let mut known = FxHashMap::default();
    let (mut arc_fault, mut end_fault) = (Ok(()), Ok(()));
    let keep = |fault: &mut std::result::Result<(), _>, error| {
        *fault = Err(error);
        Weight::ZERO
    };
    let result = network.to_weighted().reweight(
        |_, arc, weight| match changes_arcs {
            true => *known.entry((arc.label(), weight)).or_insert_with(|| {
                changed(Some((arc.upper, arc.lower)), weight)
                    .unwrap_or_else(|error| keep(&mut arc_fault, error))
            }),
            false => weight,
        },
        |_, weight| match changes_ends {
            true => changed(None, weight).unwrap_or_else(|error| keep(&mut end_fault, error)),
            false => weight,
        },
    );
    arc_fault.and(end_fault).map(|()| result.into())
}

fn reweight(job: &mut Job) -> Result<()> {
    if job.given.has("end-states-only") && job.given.has("arcs-only") {
        return Err(misuse(
            "--end-states-only and --arcs-only together leave nothing to change",
        ));
    }
    let rules = rules(job)?;
    let mut entries = job.read_input()?;
    for entry in &mut entries {
        let unfit = |error| {
            Diagnostic::error(
                Code::Unsuitable,
                format!("a new weight is not usable: {error}"),
            )
        };
        entry.saved.network = reweighted(job, &entry.saved.network, &rules).map_err(unfit)?;
    }
    job.write(entries)
}
