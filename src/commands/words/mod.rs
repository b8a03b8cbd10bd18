//! Commands that list the strings of a network.

mod view;

use std::io::{self, Write};

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use view::{Speller, View, visible};

use super::files::write_to;
use crate::automaton::analysis::{self, Path, RandomPaths, Word};
use crate::automaton::{Network, Symbol, Symbols, limits};
use crate::eval::{Command, Help, Result, Session};
use crate::syntax::statement::Parameter::{Optional, Redirection};
use crate::syntax::statement::{Arguments, Kind};
use crate::syntax::{Code, Diagnostic, counted};

const LISTED_BY_DEFAULT: usize = 100;
const DRAWN_BY_DEFAULT: usize = 15;

/// Commands that list the strings of a network.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["(pr[int]) words"],
        parameters: &[Optional(Kind::Number), Redirection],
        help: Help {
            usage: "print words [N] [> FILE]",
            summary: "Lists the paths of the top network: in alphabetical order, or the shortest first if it is cyclic. It stops after N, by default 100; a file gets them all.",
            example: "regex {cat} (s) | m o:i u:0 s:c e ;\nprint words",
        },
        run: |session, arguments| list(session, arguments, View::Labels),
    },
    Command {
        spellings: &["(pr[int]) upp[er-words]"],
        parameters: &[Optional(Kind::Number), Redirection],
        help: Help {
            usage: "print upper-words [N] [> FILE]",
            summary: "Lists the strings on the upper side, as `print words` lists paths.",
            example: "regex a+ .x. b ;\nprint upper-words 3",
        },
        run: |session, arguments| list(session, arguments, View::Upper),
    },
    Command {
        spellings: &["(pr[int]) low[er-words]"],
        parameters: &[Optional(Kind::Number), Redirection],
        help: Help {
            usage: "print lower-words [N] [> FILE]",
            summary: "Lists the strings on the lower side, as `print words` lists paths.",
            example: "regex {go}:{went} | {be}:{was} ;\nprint lower-words",
        },
        run: |session, arguments| list(session, arguments, View::Lower),
    },
    Command {
        spellings: &["(pr[int]) pairs"],
        parameters: &[Optional(Kind::Number), Redirection],
        help: Help {
            usage: "print pairs [N] [> FILE]",
            summary: "Lists each upper string with each of its lower strings, with a tab between them.",
            example: "regex {go}:{went} | {be}:{was} ;\nprint pairs",
        },
        run: |session, arguments| list(session, arguments, View::Pairs),
    },
    Command {
        spellings: &["(pr[int]) random-w[ords]"],
        parameters: &[Optional(Kind::Number), Redirection],
        help: Help {
            usage: "print random-words [N]",
            summary: "Draws N paths at random, by default 15, and lists each with the number of times that it was drawn.",
            example: "regex a b:c ;\nprint random-words 5",
        },
        run: |session, arguments| sample(session, arguments, View::Labels),
    },
    Command {
        spellings: &["(pr[int]) random-u[pper]"],
        parameters: &[Optional(Kind::Number), Redirection],
        help: Help {
            usage: "print random-upper [N]",
            summary: "Does the same as `print random-words` for upper strings.",
            example: "regex a:[b | c] ;\nprint random-upper",
        },
        run: |session, arguments| sample(session, arguments, View::Upper),
    },
    Command {
        spellings: &["(pr[int]) random-l[ower]"],
        parameters: &[Optional(Kind::Number), Redirection],
        help: Help {
            usage: "print random-lower [N]",
            summary: "Does the same as `print random-words` for lower strings.",
            example: "regex [a | b]:c ;\nprint random-lower",
        },
        run: |session, arguments| sample(session, arguments, View::Lower),
    },
    Command {
        spellings: &["(pr[int]) random-p[airs]"],
        parameters: &[Optional(Kind::Number), Redirection],
        help: Help {
            usage: "print random-pairs [N]",
            summary: "Draws N pairs of strings at random, by default 15, and lists the distinct ones.",
            example: "regex a b:c ;\nprint random-pairs",
        },
        run: |session, arguments| sample(session, arguments, View::Pairs),
    },
    Command {
        spellings: &["(pr[int]) shortest-string", "pss"],
        parameters: &[],
        help: Help {
            usage: "print shortest-string",
            summary: "Gives a shortest string of the top network, or of each side of a transducer.",
            example: "regex a+ b | c c c ;\nprint shortest-string",
        },
        run: shortest_string,
    },
    Command {
        spellings: &["(pr[int]) shortest-string-size", "psz"],
        parameters: &[],
        help: Help {
            usage: "print shortest-string-size",
            summary: "Gives the number of symbols in that string.",
            example: "regex a+ b | c c c ;\nprint shortest-string-size",
        },
        run: shortest_length,
    },
];

fn list(session: &mut Session, arguments: &Arguments, view: View) -> Result<()> {
    let file = arguments.output();
    let asked = arguments.number();
    let mut network = visible(session, &session.stack.network()?).minimize();
    if view == View::Lower {
        network = network.invert();
    }
    let is_one_side = matches!(view, View::Upper | View::Lower);
    if is_one_side && asked.is_none() && file.is_some() && !network.is_acyclic() {
        // The cycles may all be on the other side.
        network = network.upper();
    }
    let is_finite = network.is_acyclic();
    let limit = match (asked, &file) {
        (Some(limit), _) => limit,
        (None, None) => LISTED_BY_DEFAULT,
        (None, Some(_)) if is_finite => usize::MAX,
        (None, Some(_)) => {
            return Err(Diagnostic::error(
                Code::Unsuitable,
                "there are infinitely many, so they cannot all be written",
            )
            .note("say how many, as in `print words 1000 > FILE`"));
        }
    };
    let speller = Speller::new(session, &network, view);
    // Different paths look alike if they differ only in alignment, or in where symbols end.
    let mut seen = FxHashSet::default();
    let paths: Box<dyn Iterator<Item = Path>> = match is_one_side {
        true => Box::new(analysis::upper_words(&network, &session.symbols).map(copying)),
        false => Box::new(analysis::paths(&network, &session.symbols)),
    };
    let mut lines = paths
        .map(|path| speller.spell(&path))
        .filter(|line| seen.insert(line.clone()));
    write_to(session, file, ["Writing to ", "."], |out, _| {
        Ok(write_lines(out, lines.by_ref().take(limit))?)
    })?;
    if asked.is_none() && lines.next().is_some() {
        let advice = match is_finite {
            true => "add a number to list more, or `> FILE` to write them all",
            false => "the network is cyclic; add a number to list more",
        };
        session.notice(format!(
            "the list was cut after {}: {advice}",
            counted(limit, "line")
        ));
    }
    Ok(())
}

fn sample(session: &mut Session, arguments: &Arguments, view: View) -> Result<()> {
    let file = arguments.output();
    let draws = arguments.number().unwrap_or(DRAWN_BY_DEFAULT);
    let network = visible(session, &session.stack.network()?);
    let (speller, paths) = (
        Speller::new(session, &network, view),
        RandomPaths::new(&network),
    );
    let mut random = fastrand::Rng::new();
    let mut drawn: IndexMap<String, usize> = IndexMap::new();
    for path in std::iter::from_fn(|| paths.sample(&mut random)).take(draws) {
        limits::checkpoint();
        *drawn.entry(speller.spell(&path)).or_default() += 1;
    }
    let lines = drawn.into_iter().map(|(line, times)| {
        if view == View::Pairs {
            line
        } else {
            format!("[{times}] {line}")
        }
    });
    write_to(session, file, ["Writing to ", "."], |out, _| {
        Ok(write_lines(out, lines)?)
    })
}

/// The path that maps a word to itself.
fn copying(word: Word) -> Path {
    let copied = |symbol: Symbol| {
        if symbol.is_open() {
            Symbol::IDENTITY
        } else {
            symbol
        }
    };
    word.into_iter()
        .map(copied)
        .map(|symbol| (symbol, symbol))
        .collect()
}

fn write_lines(out: &mut dyn Write, mut lines: impl Iterator<Item = String>) -> io::Result<()> {
    lines.try_for_each(|line| writeln!(out, "{line}"))
}

fn shortest_string(session: &mut Session, _: &Arguments) -> Result<()> {
    let network = visible(session, &session.stack.network()?);
    let speller = Speller::new(session, &network, View::Upper);
    for (word, heading) in shortest_words(&network, &session.symbols, ["", "Upper: ", "Lower: "]) {
        writeln!(session.out(), "{heading}{}", speller.spell(&copying(word)))?;
    }
    Ok(())
}

fn shortest_length(session: &mut Session, _: &Arguments) -> Result<()> {
    let network = visible(session, &session.stack.network()?);
    for (word, side) in shortest_words(&network, &session.symbols, ["", "upper ", "lower "]) {
        writeln!(
            session.out(),
            "Shortest acyclic {side}path length: {}",
            word.len()
        )?;
    }
    Ok(())
}

/// A shortest word of a language, or of each side of a relation, with the heading for that case.
fn shortest_words<'h>(
    network: &Network,
    symbols: &Symbols,
    [only, upper, lower]: [&'h str; 3],
) -> Vec<(Word, &'h str)> {
    let sides = match network.is_acceptor() {
        true => vec![(network.clone(), only)],
        false => vec![(network.clone(), upper), (network.invert(), lower)],
    };
    let shortest = |(side, heading)| Some((analysis::shortest_word(&side, symbols)?, heading));
    sides.into_iter().filter_map(shortest).collect()
}
