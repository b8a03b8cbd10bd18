//! AT&T text, as foma and HFST read and write it.

use std::io::Write;

use smallvec::SmallVec;

use super::Error;
use super::draft::{Draft, WeightField};
use super::listing::Listing;
use crate::automaton::weighted::AnyNetwork;
use crate::automaton::{Network, StateId, Symbol, Symbols, limits};

/// The usual spelling of epsilon. It is read as such whatever other one is chosen.
pub const EPSILON: &str = "@0@";

/// Characters that cannot stand in a field.
const ESCAPES: [(&str, &str); 4] = [
    (" ", "@_SPACE_@"),
    ("\t", "@_TAB_@"),
    ("\n", "@_NEWLINE_@"),
    ("\r", "@_RETURN_@"),
];

/// What OpenFst's symbol tables and lt-print call epsilon.
const OTHER_EPSILONS: [&str; 3] = ["<eps>", "<epsilon>", "ε"];

/// Reads the networks of a file, which are separated by `--` lines, just as they are written.
pub fn read(text: &str, epsilon: &str, symbols: &Symbols) -> Result<Vec<AnyNetwork>, Error> {
    let mut networks = Vec::new();
    let mut draft = Draft::default();
    for (number, line) in (1..).zip(text.lines()) {
        limits::checkpoint();
        match line.trim() {
            "" => {}
            "--" => networks.push(std::mem::take(&mut draft).finish()),
            _ => read_line(line, epsilon, symbols, &mut draft)
                .map_err(|message| Error::at(number, message))?,
        }
    }
    networks.push(draft.finish());
    Ok(networks)
}

/// Signs that `text`, whose networks have the symbols `sigma`, follows another tool's conventions.
pub fn doubts(text: &str, epsilon: &str, sigma: &[Symbol], symbols: &Symbols) -> Vec<String> {
    let start = doubtful_start(text).map(|state| {
        format!(
            "the first line leaves state {state}, which OpenFst takes for the start; the start was \
             taken to be state 0, as in foma, unless some states cannot be reached from there; \
             to start at {state} in any case, exchange the numbers 0 and {state}"
        )
    });
    let names: Vec<_> = sigma.iter().map(|&symbol| symbols.name(symbol)).collect();
    let has = |wanted: &str| names.iter().any(|name| **name == *wanted);
    let is_numbered = names.iter().all(|name| name.parse::<u32>().is_ok())
        && names.iter().any(|name| name.len() > 1);
    let other_epsilon = OTHER_EPSILONS
        .into_iter()
        .filter(|&name| name != "ε" || !has("α"))
        .chain(is_numbered.then_some("0"))
        .find(|name| has(name))
        .filter(|_| !text.contains(epsilon))
        .map(|name| {
            format!("`{name}` was read as an ordinary symbol; if it is the empty string, `set att-epsilon {name}` first")
        });
    let is_fraction = |name: &str| name.contains('.') && name.parse::<f64>().is_ok();
    let weight = names.iter().find(|name| is_fraction(name)).map(|name| {
        format!("`{name}` was read as a symbol; if it is the weight of an acceptor's arc, give the arc both of its symbols, as `fstprint` does without `--acceptor`")
    });
    start
        .into_iter()
        .chain(other_epsilon)
        .chain(weight)
        .collect()
}

/// The state of the first line, if it is not 0 although there is a state 0.
fn doubtful_start(text: &str) -> Option<&str> {
    let first = text.split_ascii_whitespace().next()?;
    let leaves_zero = |line: &str| line.split_ascii_whitespace().next() == Some("0");
    (first != "0" && text.lines().any(leaves_zero)).then_some(first)
}

fn read_line(
    line: &str,
    epsilon: &str,
    symbols: &Symbols,
    draft: &mut Draft,
) -> Result<(), String> {
    // Between tabs, foma writes a space as itself.
    let separator = if line.trim().contains('\t') {
        '\t'
    } else {
        ' '
    };
    let fields = line
        .split(separator)
        .map(|field| match field.trim_matches([' ', '\t']) {
            "" if separator == '\t' => field,
            trimmed => trimmed,
        });
    let mut fields: SmallVec<[&str; 5]> = fields.filter(|field| !field.is_empty()).collect();
    // HFST allows a mixture of separators. A symbol with a space in it is written on both sides.
    if let [source, target, rest] = fields[..]
        && rest.trim().contains(' ')
    {
        fields = [source, target]
            .into_iter()
            .chain(rest.split_ascii_whitespace())
            .collect();
    }
    let symbol = |field: &str| {
        if field == epsilon || field == EPSILON {
            Symbol::EPSILON
        } else if field.contains("@_") {
            let unescape =
                |name: String, &(plain, escape): &(&str, &str)| name.replace(escape, plain);
            symbols.intern(
                &ESCAPES
                    .iter()
                    .fold(field.replace("@_COLON_@", ":"), unescape),
            )
        } else {
            symbols.intern(field)
        }
    };
    match fields[..] {
        [state] => draft.set_final(state, None),
        // OpenFst lists a state that is not final and has no arcs in this way.
        [state, weight] if is_infinite(weight) => draft.mention(state),
        [_, _, _, _, weight] if is_infinite(weight) => Ok(()),
        [state, weight] => draft.set_final(state, Some(weight)),
        [source, target, both] => draft.add_arc(source, target, symbol(both), symbol(both), None),
        [source, target, upper, lower] | [source, target, upper, lower, _] => draft.add_arc(
            source,
            target,
            symbol(upper),
            symbol(lower),
            fields.get(4).copied(),
        ),
        [_, ..] => Err("expected at most five fields: source, target, upper, lower, weight".into()),
        [] => Ok(()),
    }
}

fn is_infinite(weight: &str) -> bool {
    weight.parse() == Ok(f64::INFINITY)
}

pub(super) fn escape(name: &str) -> String {
    ESCAPES
        .iter()
        .fold(name.to_owned(), |name, (plain, escape)| {
            name.replace(plain, escape)
        })
}

/// Writes the arcs and then the final states. A weighted network gets a last column.
pub fn write(
    out: &mut dyn Write,
    network: &AnyNetwork,
    epsilon: &str,
    symbols: &Symbols,
) -> Result<(), Error> {
    write_rounded(out, network, epsilon, None, symbols)
}

/// As [`write`]. With `places`, every line has a weight with that many decimal places.
pub fn write_rounded(
    out: &mut dyn Write,
    weighted: &AnyNetwork,
    epsilon: &str,
    places: Option<usize>,
    symbols: &Symbols,
) -> Result<(), Error> {
    let network = weighted.shape();
    if network.arcs(StateId::START).is_empty() && !network.is_final(StateId::START) {
        // With no line for the start, a reader would take another state for it.
        return Ok(());
    }
    let listing = Listing::new(network, symbols);
    let mut names = Vec::new();
    for (symbol, name) in &listing.alphabet {
        names.push(match *symbol {
            Symbol::EPSILON => epsilon.to_owned(),
            _ if **name == *epsilon || **name == *EPSILON => {
                return Err(Error::File(format!(
                    "the symbol `{name}` would be read back as epsilon"
                )));
            }
            _ => escape(name),
        });
    }
    let field = WeightField::new(weighted, "\t", places);
    let write_if_final = |out: &mut dyn Write, state: usize| {
        weighted
            .final_weight(listing.state(state))
            .map_or(Ok(()), |weight| {
                write!(out, "{state}").and_then(|()| field.write(out, weight, "\n"))
            })
    };
    // The first line must name the start.
    let early_finals = usize::from(network.arcs(StateId::START).is_empty());
    (0..early_finals).try_for_each(|state| write_if_final(out, state))?;
    let mut buffer = Vec::new();
    for state in listing.states() {
        for &(arc, weight) in listing.weighted_arcs(weighted, state, &mut buffer) {
            write!(
                out,
                "{state}\t{}\t{}\t{}",
                arc.target, names[arc.upper], names[arc.lower]
            )?;
            field.write(out, weight, "\n")?;
        }
    }
    Ok(listing
        .states()
        .skip(early_finals)
        .try_for_each(|state| write_if_final(out, state))?)
}

/// The symbols that `?` excludes in this network, but would cover once it is written and read
/// back, because the format has no place for a symbol that is on no arc.
pub fn lost_symbols(network: &Network, symbols: &Symbols) -> Vec<String> {
    if !network.is_open() {
        return Vec::new();
    }
    let boundary = symbols.name(Symbol::BOUNDARY);
    Listing::new(network, symbols)
        .unused()
        .filter(|&name| name != &*boundary)
        .map(str::to_owned)
        .collect()
}
