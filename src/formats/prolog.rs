//! The Prolog clauses of xfst, foma and HFST: `network`, `symbol`, `arc` and `final`.

use std::io::Write;

use super::draft::{Draft, WeightField};
use super::listing::Listing;
use super::{Error, Saved};
use crate::automaton::weighted::AnyNetwork;
use crate::automaton::{Symbol, Symbols};

/// What is escaped between quotation marks. Any other backslash is itself, as foma writes it.
const ESCAPES: [(char, &str); 4] = [
    ('\\', r"\\"),
    ('"', r#"\""#),
    ('\n', r"\xA\"),
    ('\r', r"\xD\"),
];

/// Reads the networks of a file, just as they are written.
pub fn read(text: &str, symbols: &Symbols) -> Result<Vec<Saved<AnyNetwork>>, Error> {
    let mut drafts: Vec<(&str, Draft)> = Vec::new();
    for (number, line) in (1..).zip(text.lines().map(str::trim)) {
        if !line.is_empty() && !line.starts_with(['#', '%']) {
            read_clause(line, symbols, &mut drafts)
                .map_err(|message| Error::at(number, message))?;
        }
    }
    if drafts.is_empty() {
        return Err(Error::File("there is no `network(NAME).` clause".into()));
    }
    let finish = |(name, draft): (&str, Draft)| Saved {
        name: name.to_owned(),
        network: draft.finish(),
        costs: None,
    };
    Ok(drafts.into_iter().map(finish).collect())
}

fn read_clause<'t>(
    line: &'t str,
    symbols: &Symbols,
    drafts: &mut Vec<(&'t str, Draft)>,
) -> Result<(), String> {
    const EXPECTED: &str = "expected `network(...).`, `symbol(...).`, `arc(...).` or `final(...).`";
    let (kind, arguments) = line
        .strip_suffix(").")
        .and_then(|clause| clause.split_once('('))
        .ok_or(EXPECTED)?;
    if kind == "network" {
        drafts.push((arguments.trim(), Draft::starting_at_zero()));
        return Ok(());
    }
    let (_, draft) = drafts.last_mut().ok_or("expected `network(NAME).` first")?;
    let (_, arguments) = arguments.split_once(',').ok_or(EXPECTED)?;
    match kind {
        "final" => {
            let (state, weight) = arguments.split_once(',').unwrap_or((arguments, "0"));
            draft.set_final(state, Some(weight))
        }
        "symbol" => {
            let (name, _, _) = read_label(arguments)?;
            // Epsilon and unknown are never declared, so here these are the characters.
            let literal = matches!(&*name, "0" | "?");
            draft.declare(if literal {
                symbols.intern(&name)
            } else {
                symbol(&name, symbols)
            });
            Ok(())
        }
        "arc" => {
            let [source, target, label] = arguments.splitn(3, ',').collect::<Vec<_>>()[..] else {
                return Err("expected `arc(NAME, SOURCE, TARGET, LABEL).`".into());
            };
            let (upper, lower, weight) = read_label(label)?;
            let (upper, lower) = match (upper, lower) {
                (both, None) if both == "?" => (Symbol::IDENTITY, Symbol::IDENTITY),
                (both, None) => (symbol(&both, symbols), symbol(&both, symbols)),
                (upper, Some(lower)) => (symbol(&upper, symbols), symbol(&lower, symbols)),
            };
            draft.add_arc(source, target, upper, lower, weight)
        }
        _ => Err(EXPECTED.into()),
    }
}

/// Reads `"a"` or `"a":"b"`, and any weight after it.
fn read_label(text: &str) -> Result<(String, Option<String>, Option<&str>), String> {
    const EXPECTED: &str = r#"expected a label such as "a" or "a":"b""#;
    let (inner, after) = text
        .trim()
        .strip_prefix('"')
        .and_then(|rest| rest.rsplit_once('"'))
        .ok_or(EXPECTED)?;
    let weight = match after.trim() {
        "" => None,
        rest => Some(rest.strip_prefix(',').ok_or(EXPECTED)?),
    };
    let is_escaped = |at: usize| {
        inner[..at]
            .bytes()
            .rev()
            .take_while(|&byte| byte == b'\\')
            .count()
            % 2
            == 1
    };
    let mut colons = (1..inner.len()).filter(|&at| inner.as_bytes()[at..].starts_with(b"\":\""));
    // foma does not escape a backslash, so one before the only `":"` ends the upper symbol.
    let (upper, lower) = match colons
        .clone()
        .find(|&at| !is_escaped(at))
        .or_else(|| colons.next())
    {
        Some(at) => (&inner[..at], Some(&inner[at + 3..])),
        None => (inner, None),
    };
    if upper.is_empty() || lower == Some("") {
        return Err(r#"a symbol cannot be empty; epsilon is "0""#.into());
    }
    Ok((unescape(upper), lower.map(unescape), weight))
}

fn unescape(mut text: &str) -> String {
    let mut name = String::new();
    while let Some(first) = text.chars().next() {
        let escape = ESCAPES.iter().find(|(_, escape)| text.starts_with(escape));
        let (letter, length) = escape.map_or((first, first.len_utf8()), |&(plain, escape)| {
            (plain, escape.len())
        });
        name.push(letter);
        text = &text[length..];
    }
    name
}

/// Whether a name is `0` or `?` after any number of `%`, and so is written with one `%` more.
fn looks_special(name: &str) -> bool {
    matches!(name.trim_start_matches('%'), "0" | "?")
}

fn symbol(name: &str, symbols: &Symbols) -> Symbol {
    match name {
        "0" => Symbol::EPSILON,
        "?" => Symbol::UNKNOWN,
        _ if looks_special(name) => symbols.intern(&name[1..]),
        _ => symbols.intern(name),
    }
}

fn quote(name: &str) -> String {
    let escape = |text: String, &(plain, escape): &(char, &str)| text.replace(plain, escape);
    let percent = if looks_special(name) { "%" } else { "" };
    format!(
        "\"{percent}{}\"",
        ESCAPES.iter().fold(name.to_owned(), escape)
    )
}

/// Writes one network under a name.
pub fn write(
    out: &mut dyn Write,
    network: &AnyNetwork,
    name: &str,
    symbols: &Symbols,
) -> Result<(), Error> {
    let listing = Listing::new(network.shape(), symbols);
    let field = WeightField::new(network, ", ", None);
    let name = name.replace(|letter: char| !letter.is_alphanumeric(), "_");
    let spell = |(symbol, name): &(Symbol, std::sync::Arc<str>)| match *symbol {
        Symbol::EPSILON => r#""0""#.to_owned(),
        Symbol::UNKNOWN | Symbol::IDENTITY => r#""?""#.to_owned(),
        _ => quote(name),
    };
    let quoted: Vec<String> = listing.alphabet.iter().map(spell).collect();
    writeln!(out, "network({name}).")?;
    for unused in listing.unused() {
        writeln!(out, "symbol({name}, {}).", quote(unused))?;
    }
    let mut buffer = Vec::new();
    for state in listing.states() {
        for &(arc, weight) in listing.weighted_arcs(network, state, &mut buffer) {
            write!(
                out,
                "arc({name}, {state}, {}, {}",
                arc.target, quoted[arc.upper]
            )?;
            if arc.upper != arc.lower || listing.alphabet[arc.upper].0 == Symbol::UNKNOWN {
                write!(out, ":{}", quoted[arc.lower])?;
            }
            field.write(out, weight, ").\n")?;
        }
    }
    for state in listing.states() {
        if let Some(weight) = network.final_weight(listing.state(state)) {
            write!(out, "final({name}, {state}")?;
            field.write(out, weight, ").\n")?;
        }
    }
    Ok(())
}
