//! `hfst-strings2fst`: networks from strings and pairs of strings, one to a line.

use super::job::bad_line;
use super::options::{FORMAT, Inputs, flag, valued};
use super::{Job, Program};
use crate::automaton::weighted::{Weight, WeightedWords};
use crate::automaton::{Symbol, SymbolTrie, Symbols, padded_pairs};
use crate::eval::Result;
use crate::formats::hfst::Entry;

pub const PROGRAMS: &[Program] = &[Program {
    names: &["hfst-strings2fst"],
    about: "Compiles lines such as cat or cat:dog, each perhaps with a tab and a weight",
    inputs: Inputs::One,
    switches: &[
        FORMAT,
        flag(
            'j',
            "disjunct-strings",
            "Write their union, not a network for each",
        ),
        flag(
            'p',
            "pairstrings",
            "A colon joins two symbols, as in c:da:ot:g",
        ),
        flag('S', "has-spaces", "Spaces separate the symbols"),
        valued(
            'e',
            "epsilon",
            "TEXT",
            "How epsilon is written [default: @0@]",
        ),
        valued(
            'm',
            "multichar-symbols",
            "FILE",
            "The symbols of several characters, one to a line",
        ),
        flag(' ', "norm", "Divide each weight by the sum of all"),
        flag(
            ' ',
            "log",
            "Then take the negative natural logarithm of each weight",
        ),
        flag(' ', "log10", "Likewise to the base 10"),
    ],
    run: compile,
}];

type Path = Vec<(Symbol, Symbol)>;

/// A symbol, or `None` for a colon that is not escaped.
type Token = Option<Symbol>;

struct Notation {
    symbols: Symbols,
    long_symbols: SymbolTrie,
    has_spaces: bool,
    has_pairs: bool,
}

impl Notation {
    fn of(job: &mut Job) -> Result<Notation> {
        let symbols = job.symbols().clone();
        let mut long_symbols = SymbolTrie::default();
        if let Some(file) = job.given.file("multichar-symbols") {
            for name in job
                .read_text(&file)?
                .lines()
                .filter(|name| !name.is_empty())
            {
                long_symbols.insert(name, symbols.intern(name));
            }
        }
        for (name, character) in [("@_SPACE_@", " "), ("@_TAB_@", "\t"), ("@_COLON_@", ":")] {
            long_symbols.insert(name, symbols.intern(character));
        }
        for name in [
            "@_EPSILON_SYMBOL_@",
            job.given.text("epsilon")?.unwrap_or("@0@"),
        ] {
            long_symbols.insert(name, Symbol::EPSILON);
        }
        Ok(Notation {
            symbols,
            long_symbols,
            has_spaces: job.given.has("has-spaces"),
            has_pairs: job.given.has("pairstrings"),
        })
    }

    /// The symbol that `text` starts with, and the rest.
    fn first_symbol<'a>(&self, text: &'a str) -> (Symbol, &'a str) {
        let ends = |rest: &str| rest.is_empty() || !self.has_spaces || rest.starts_with([' ', ':']);
        if let Some(found) = self
            .long_symbols
            .longest_by(text, unescaped)
            .filter(|(_, rest)| ends(rest))
        {
            return found;
        }
        let (mut name, mut rest) = (String::new(), text);
        while let Some((character, after)) =
            unescaped(rest).filter(|_| name.is_empty() || !ends(rest))
        {
            name.push(character);
            rest = after;
        }
        (self.symbols.intern(&name), rest)
    }

    fn tokens(&self, mut text: &str) -> Vec<Token> {
        let mut tokens = Vec::new();
        while let Some(first) = text.chars().next() {
            if first == ':' || (first == ' ' && self.has_spaces) {
                tokens.extend((first == ':').then_some(None));
                text = &text[1..];
            } else {
                let (symbol, rest) = self.first_symbol(text);
                tokens.push(Some(symbol));
                text = rest;
            }
        }
        tokens
    }

    fn path(&self, text: &str) -> std::result::Result<Path, &'static str> {
        let tokens = self.tokens(text);
        let path = if self.has_pairs {
            pair_string(&tokens)
        } else {
            string_pair(&tokens)
        };
        let path = path.ok_or("a colon is out of place; write \\: for the character")?;
        match path
            .iter()
            .all(|&(upper, lower)| (upper == Symbol::IDENTITY) == (lower == Symbol::IDENTITY))
        {
            true => Ok(path),
            false => Err("@_IDENTITY_SYMBOL_@ must be on both sides of a pair"),
        }
    }
}

/// The first character, which a backslash may escape, and the rest.
fn unescaped(text: &str) -> Option<(char, &str)> {
    let mut characters = text
        .strip_prefix('\\')
        .filter(|rest| !rest.is_empty())
        .unwrap_or(text)
        .chars();
    Some((characters.next()?, characters.as_str()))
}

/// `cat` or `cat:dog`.
fn string_pair(tokens: &[Token]) -> Option<Path> {
    let side = |tokens: &[Token]| tokens.iter().flatten().copied().collect::<Vec<_>>();
    let sides: Vec<_> = tokens.split(Option::is_none).map(side).collect();
    (sides.len() <= 2).then(|| padded_pairs(&sides[0], &sides[sides.len() - 1]).collect())
}

/// `c:da:ot`.
fn pair_string(mut tokens: &[Token]) -> Option<Path> {
    let mut path = Vec::new();
    loop {
        let (pair, rest) = match tokens {
            [] => return Some(path),
            [Some(upper), None, Some(lower), rest @ ..] => ((*upper, *lower), rest),
            [Some(symbol), rest @ ..] => ((*symbol, *symbol), rest),
            [None, ..] => return None,
        };
        path.push(pair);
        tokens = rest;
    }
}

/// The string of a line, and the number after its last tab that is not escaped.
fn split_weight(line: &str) -> std::result::Result<(&str, Option<f64>), String> {
    match line
        .rsplit_once('\t')
        .filter(|(string, _)| !string.ends_with('\\'))
    {
        Some((string, number)) => match number.trim().parse() {
            Ok(weight) => Ok((string, Some(weight))),
            Err(_) => Err(format!("expected a weight after the tab, found `{number}`")),
        },
        None => Ok((line, None)),
    }
}

fn compile(job: &mut Job) -> Result<()> {
    let (payload, file) = (job.given.format()?, job.input()?);
    let notation = Notation::of(job)?;
    let text = job.read_text(&file)?;
    let numbers = text.lines().filter_map(|line| split_weight(line).ok()?.1);
    let total = if job.given.has("norm") {
        numbers.sum()
    } else {
        1.0
    };
    let scale: fn(f64) -> f64 = match (job.given.has("log"), job.given.has("log10")) {
        (true, _) => |weight| -weight.ln(),
        (_, true) => |weight| -weight.log10(),
        _ => |weight| weight,
    };
    let is_union = job.given.has("disjunct-strings");
    let (mut words, mut networks) = (WeightedWords::default(), Vec::new());
    for (number, line) in (1..).zip(text.lines()) {
        let (string, weight) =
            split_weight(line).map_err(|message| bad_line(&file, number, message))?;
        let path = notation
            .path(string)
            .map_err(|message| bad_line(&file, number, message))?;
        let weight = Weight::from_f64(weight.map_or(0.0, |weight| scale(weight / total)));
        words.add_path(
            path,
            weight.map_err(|error| bad_line(&file, number, error))?,
        );
        if !is_union {
            networks.push(std::mem::take(&mut words).finish());
        }
    }
    networks.extend(is_union.then(|| words.finish()));
    job.write(
        networks
            .into_iter()
            .map(|network| Entry::new("string", network.into(), payload)),
    )
}
