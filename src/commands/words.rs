//! Commands that list the strings of a network.

use std::io::{self, Write};

use indexmap::IndexMap;

use super::files::write_to;
use crate::automaton::listing::{Lister, Order, RankedLister, Sampler, Style, View};
use crate::automaton::weighted::{AnyNetwork, Weight};
use crate::eval::{Command, Help, Result, Session};
use crate::lookup::ResultFormat;
use crate::syntax::statement::Parameter::{Optional, Redirection};
use crate::syntax::statement::{Arguments, Kind};
use crate::syntax::{Code, Diagnostic, Difference, counted};

const LISTED_BY_DEFAULT: usize = 100;
const DRAWN_BY_DEFAULT: usize = 15;
/// Wrappers of foma count on this many lines from `print random-pairs`.
const PAIRS_DRAWN_BY_FOMA: usize = 100;

/// Commands that list the strings of a network.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["(pr[int]) words"],
        parameters: &[Optional(Kind::Number), Redirection],
        help: Help {
            usage: "print words [N] [> FILE]",
            summary: "Lists the paths of the top network: in alphabetical order, or the shortest first if it is cyclic, or the lightest first if it has weights. It stops after N, by default 100; a file gets them all.",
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

fn style(session: &Session, view: View) -> Style {
    Style {
        view,
        obey_flags: session.variables.obey_flags,
        show_flags: session.variables.show_flags,
        print_space: session.variables.print_space,
    }
}

/// The lines of a network of either kind.
enum Lines {
    Plain(Box<Lister>),
    Ranked(Box<RankedLister>),
}

impl Lines {
    fn is_finite(&mut self) -> bool {
        match self {
            Lines::Plain(lines) => lines.is_finite(),
            Lines::Ranked(lines) => lines.is_finite(),
        }
    }

    /// Writes up to `limit` lines, and says whether there are more.
    fn write(
        &mut self,
        limit: usize,
        format: ResultFormat,
        out: &mut dyn Write,
    ) -> io::Result<bool> {
        let mut write = |line: &str, weight| out.write_all(format.line(line, weight).as_bytes());
        match self {
            Lines::Ranked(lister) => {
                let lines = lister.lines(limit.saturating_add(1));
                lines
                    .iter()
                    .take(limit)
                    .try_for_each(|(line, weight)| write(line, *weight))?;
                Ok(lines.len() > limit)
            }
            Lines::Plain(lines) => {
                match format.shows_weight {
                    true => lines
                        .take(limit)
                        .try_for_each(|line| write(&line, Weight::ZERO))?,
                    false => lines.write(limit, out)?,
                }
                Ok(lines.next().is_some())
            }
        }
    }
}

fn list(session: &mut Session, arguments: &Arguments, view: View) -> Result<()> {
    let (file, asked) = (arguments.output(), arguments.number());
    let wants_all = file.is_some() && asked.is_none();
    let dialect = session.variables.dialect;
    let order = match wants_all {
        _ if dialect.has(Difference::LineForEachPath) => Order::EachPath,
        true => Order::Alphabetical,
        false => Order::Natural,
    };
    let mut lines = match session.stack.any_network()? {
        AnyNetwork::Unweighted(network) => Lines::Plain(Box::new(Lister::new(
            &network,
            &session.symbols,
            style(session, view),
            order,
        ))),
        AnyNetwork::Weighted(network) => Lines::Ranked(Box::new(RankedLister::new(
            &network,
            &session.symbols,
            style(session, view),
        ))),
    };
    if wants_all && !lines.is_finite() {
        let advice = "say how many, as in `print words 1000 > FILE`";
        if dialect.has(Difference::CyclicListSkipped) {
            let message = "the network is cyclic, so nothing was written";
            return session.warn(Diagnostic::warning(Code::NoEffect, message).note(advice));
        }
        let message = "there are infinitely many, so they cannot all be written";
        return Err(Diagnostic::error(Code::Unsuitable, message).note(advice));
    }
    let limit = asked.unwrap_or(if wants_all {
        usize::MAX
    } else {
        LISTED_BY_DEFAULT
    });
    let (format, mut has_more) = (session.result_format(), false);
    write_to(session, file, ["Writing to ", "."], |out, _| {
        has_more = lines.write(limit, format, out)?;
        Ok(())
    })?;
    if asked.is_none() && has_more {
        let advice = match lines.is_finite() {
            true => "add a number to list more, or `> FILE` to write them all",
            false => "the network is cyclic; add a number to list more",
        };
        session.notice(format!(
            "the list was cut after {}: {advice}",
            counted(limit, "line")
        ));
    } else if order == Order::EachPath && matches!(lines, Lines::Plain(_)) && !lines.is_finite() {
        session.notice("the network is cyclic; as in foma, the list takes no loop twice");
    }
    Ok(())
}

fn sample(session: &mut Session, arguments: &Arguments, view: View) -> Result<()> {
    let repeats = view == View::Pairs
        && session
            .variables
            .dialect
            .has(Difference::RepeatedRandomPairs);
    let draws = arguments.number().unwrap_or(if repeats {
        PAIRS_DRAWN_BY_FOMA
    } else {
        DRAWN_BY_DEFAULT
    });
    let (network, random) = (
        session.stack.any_network()?.unweighted(),
        fastrand::Rng::new(),
    );
    let mut lines =
        Sampler::new(&network, &session.symbols, style(session, view), random).take(draws);
    write_to(
        session,
        arguments.output(),
        ["Writing to ", "."],
        |out, _| {
            if repeats {
                return Ok(lines.try_for_each(|line| writeln!(out, "{line}"))?);
            }
            let mut drawn: IndexMap<String, usize> = IndexMap::new();
            lines.for_each(|line| *drawn.entry(line).or_default() += 1);
            Ok(drawn.iter().try_for_each(|(line, times)| match view {
                View::Pairs => writeln!(out, "{line}"),
                _ => writeln!(out, "[{times}] {line}"),
            })?)
        },
    )
}

fn shortest_string(session: &mut Session, _: &Arguments) -> Result<()> {
    for (word, _, heading) in shortest_words(session, ["", "Upper: ", "Lower: "])? {
        writeln!(session.out(), "{heading}{word}")?;
    }
    Ok(())
}

fn shortest_length(session: &mut Session, _: &Arguments) -> Result<()> {
    for (_, length, side) in shortest_words(session, ["", "upper ", "lower "])? {
        writeln!(
            session.out(),
            "Shortest acyclic {side}path length: {length}"
        )?;
    }
    Ok(())
}

/// A shortest word of a language, or of each side of a relation, with its number of symbols and
/// the heading for that case.
fn shortest_words<'h>(
    session: &Session,
    [only, upper, lower]: [&'h str; 3],
) -> Result<Vec<(String, usize, &'h str)>> {
    let network = session.stack.any_network()?.unweighted();
    let sides = match network.is_acceptor() {
        true => vec![(View::Upper, only)],
        false => vec![(View::Upper, upper), (View::Lower, lower)],
    };
    let shortest = |(view, heading)| {
        let mut lines = Lister::new(
            &network,
            &session.symbols,
            style(session, view),
            Order::ShortestFirst,
        );
        Some((lines.next()?, lines.length()?, heading))
    };
    Ok(sides.into_iter().filter_map(shortest).collect())
}
