//! How inventories, rules and words are written in a script.

use std::cmp::Ordering;

use crate::model::{
    EDGE, Inventory, MANY_VALUED, Matrix, Mode, Notation, Output, Pattern, Process, Sound, Subrule,
    Value, Word, Written,
};

const FEATURES: [&str; 4] = ["f", "g", "h", "m"];

fn joined<T>(
    items: impl IntoIterator<Item = T>,
    separator: &str,
    text: impl Fn(T) -> String,
) -> String {
    items
        .into_iter()
        .map(text)
        .collect::<Vec<_>>()
        .join(separator)
}

fn values(matrix: &Matrix) -> String {
    joined(matrix, " ", |&(feature, value)| {
        let sign = match value {
            Value::Group => return "ζ both".to_owned(),
            Value::Named => "ω",
            Value::Fixed(value @ 1..) if feature == MANY_VALUED => return format!("m={value}"),
            Value::Fixed(value) => ["-", "0", "+"][(value + 1) as usize],
            Value::Variable(number, sign) => {
                [["-α", "α"], ["-β", "β"]][number][usize::from(sign > 0)]
            }
        };
        format!("{sign}{}", FEATURES[feature])
    })
}

fn fixed_values(bundle: &[i8], shows_unset: bool) -> String {
    let shown = bundle
        .iter()
        .enumerate()
        .filter(|&(_, &value)| shows_unset || value != 0);
    values(
        &shown
            .map(|(feature, &value)| (feature, Value::Fixed(value)))
            .collect(),
    )
}

/// A word in quotation marks.
pub fn quoted(word: &Word) -> String {
    let sound = |sound: &Sound| match sound {
        Sound::Named(name) => name.to_string(),
        Sound::Unnamed(bundle) => format!("{{{}}}", fixed_values(bundle, false)),
    };
    format!("\"{}\"", joined(word, "", sound))
}

/// The declarations. `padding` unused features come first, so that the others cross a machine word.
pub fn declarations(inventory: &Inventory, padding: usize) -> String {
    let unused = joined(0..padding, "", |number| format!("0unused{number} "));
    let segment = |(name, bundle): &(char, Vec<i8>)| {
        // Each named value is declared, even if no segment has it.
        let own = bundle.get(MANY_VALUED).copied();
        let named = joined(own.iter().flat_map(|_| 1..=3), "", |value| {
            format!(" {}m={value}", if own == Some(value) { "" } else { "-" })
        });
        format!(
            "segment {name} [{unused}{}{named}] ;\n",
            fixed_values(&bundle[..MANY_VALUED], true)
        )
    };
    let nearest = if inventory.takes_nearest {
        "set nearest-segment ON\n"
    } else {
        ""
    };
    joined(&inventory.segments, "", segment) + "boundary \"+\" ;\ngroup both f g ;\n" + nearest
}

fn pattern(written: &Pattern) -> String {
    match written {
        Pattern::Symbol(EDGE) => ".#.".to_owned(),
        Pattern::Symbol(symbol) => format!("\"{symbol}\""),
        Pattern::Matrix(matrix) => format!("[{}]", values(matrix)),
        Pattern::Any => "?".to_owned(),
        Pattern::Except(part) => format!("[\\{}]", pattern(part)),
        Pattern::Sequence(parts) if parts.is_empty() => "0".to_owned(),
        Pattern::Sequence(parts) => joined(parts, " ", pattern),
        Pattern::Either(first, second) => format!("[{} | {}]", pattern(first), pattern(second)),
        Pattern::Optional(part) => format!("({})", pattern(part)),
        Pattern::Repeated(part) => format!("{}*", pattern(part)),
        Pattern::List(first, second) => format!("{{{}, {}}}", pattern(first), pattern(second)),
        Pattern::Counted(part, least, most) => {
            let most = most.map_or("", |most| ["⁰", "¹", "²"][most]);
            format!("{}{}{most}", pattern(part), ["₀", "₁"][*least])
        }
        Pattern::Numbered(term, part) => format!("{}:{}", term + 1, pattern(part)),
        Pattern::Term(term) => (term + 1).to_string(),
    }
}

fn window(positions: &[Pattern]) -> String {
    joined(positions, " ", |position| match position {
        Pattern::Either(first, second) => format!("{} | {}", pattern(first), pattern(second)),
        _ => pattern(position),
    })
}

fn batch(subrules: &[Subrule], notation: Notation) -> String {
    let written = |written: &Written| match written {
        Written::Symbol(symbol) => format!("\"{symbol}\""),
        Written::Features(matrix) => format!("[{}]", values(matrix)),
        Written::Term(term, matrix) if matrix.is_empty() => (term + 1).to_string(),
        Written::Term(term, matrix) => format!("{}:[{}]", term + 1, values(matrix)),
    };
    let change = |change: &Vec<Written>| {
        if change.is_empty() {
            "0".to_owned()
        } else {
            joined(change, " ", written)
        }
    };
    let target = |subrule: &Subrule| pattern(&subrule.target);
    let changes = |subrule: &Subrule| joined(&subrule.change, " | ", change);
    let context =
        |subrule: &Subrule| format!("{} _ {}", pattern(&subrule.left), pattern(&subrule.right));
    let first = &subrules[0];
    match notation {
        Notation::Batch => joined(subrules, " ,, ", |each| {
            format!("{} -> {} / {}", target(each), changes(each), context(each))
        }),
        Notation::Lists => {
            let (targets, changes) = (
                joined(subrules, ", ", target),
                joined(subrules, ", ", changes),
            );
            format!("{{{targets}}} → {{{changes}}} / {}", context(first))
        }
        Notation::Contexts => format!(
            "{} -> {} / {}",
            target(first),
            changes(first),
            joined(subrules, " , ", context)
        ),
    }
}

fn output(written: &Output) -> String {
    match written {
        Output::Initiator(index) => format!("INR[{}]", index + 1),
        Output::Terminator(0) => "TRM[1]".to_owned(),
        Output::Terminator(index) => format!("TRM[{0}:{0}]", index + 1),
        Output::Segment(name) => name.to_string(),
        Output::Constant(bundle) => format!("{{{}}}", values(bundle)),
        Output::Unify(first, second) => format!("unify({}, {})", output(first), output(second)),
        Output::Subtract(first, second) => {
            format!("subtract({}, {})", output(first), output(second))
        }
        Output::Project(part, features) => {
            format!(
                "project({}, {})",
                output(part),
                joined(features, " ", |&feature| FEATURES[feature].to_owned())
            )
        }
    }
}

pub fn definition(name: &str, process: &Process) -> String {
    match process {
        Process::Rule(rule) => {
            let mode = match rule.mode {
                Mode::LeftToRight => "left-to-right",
                Mode::RightToLeft => "right-to-left",
                Mode::Simultaneous => "simultaneous",
            };
            let optional = if rule.optional { "optional " } else { "" };
            let body = joined(&rule.ranks, " else ", |subrules| {
                batch(subrules, rule.notation)
            });
            let preference = match rule.preference {
                Some(Ordering::Greater) => " longest",
                Some(_) => " shortest",
                None => "",
            };
            let (declaration, exception) = match rule.exception {
                Some(is_required) => (
                    "exception \"+\" ;\n",
                    if is_required {
                        " if \"+\""
                    } else {
                        " unless \"+\""
                    },
                ),
                None => ("", ""),
            };
            format!("{declaration}rule {name} {optional}{mode}{preference}{exception}: {body} ;\n")
        }
        Process::Windows(search) => {
            let clauses = [
                ("inr", &search.initiator),
                ("trm", &search.terminator),
                ("cnd", &search.condition),
            ];
            let written = clauses
                .into_iter()
                .filter(|(_, positions)| !positions.is_empty());
            let clauses = joined(written, " ", |(keyword, positions)| {
                format!("{keyword} {}", window(positions))
            });
            let direction = if search.looks_left { "left" } else { "right" };
            let out = joined(&search.output, " ", output);
            format!("search {name} out 0 {out} {clauses} dir {direction} ;\n")
        }
        Process::Search(search) => {
            let [inr, trm, cnd] =
                [&search.initiators, &search.terminators, &search.condition].map(values);
            let direction = if search.looks_left { "left" } else { "right" };
            let out = output(&search.output);
            format!(
                "search {name} inr [{inr}] trm [{trm}] dir {direction} cnd [{cnd}] out {out} ;\n"
            )
        }
    }
}
