//! The `test` commands. Each prints foma's 1 or 0, and gives the reason for a 0 as a notice.

use super::xfst;
use crate::automaton::analysis::{self, Comparison, spell};
use crate::automaton::weighted;
use crate::automaton::{Network, Symbols};
use crate::eval::{Command, Help, Result, Session};
use crate::syntax::statement::Arguments;
use crate::syntax::{Code, Diagnostic, Difference};

/// True, or the reason why not.
type Verdict = std::result::Result<(), String>;

/// The `test` commands.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["test equivalent", "equ[ivalent]", "assert test equivalent"],
        parameters: &[],
        help: Help {
            usage: "test equivalent",
            summary: "Tells whether the top two networks have the same paths. To compare relations whatever their alignment, use `assert A == B`.",
            example: "regex a* a ;\nregex a+ ;\ntest equivalent",
        },
        run: equivalent,
    },
    Command {
        spellings: &["test functional", "tfu", "assert test functional"],
        parameters: &[],
        help: Help {
            usage: "test functional",
            summary: "Tells whether the top network gives each upper string at most one lower string.",
            example: "regex a -> b ;\ntest functional",
        },
        run: |session, arguments| {
            decide(session, arguments, |network, symbols| {
                analysis::check_functional(network, symbols)
                    .map_err(|outputs| outputs.describe(symbols))
            })
        },
    },
    Command {
        spellings: &["test unambiguous", "tunam", "assert test unambiguous"],
        parameters: &[],
        help: Help {
            usage: "test unambiguous",
            summary: "Tells whether each upper string has at most one path.",
            example: "regex a:b | a:0 0:b ;\ntest unambiguous",
        },
        run: |session, arguments| {
            decide(session, arguments, |network, symbols| {
                analysis::check_unambiguous(network, symbols)
                    .map_err(|word| format!("{} has more than one path", spell(&word, symbols)))
            })
        },
    },
    Command {
        spellings: &["test identity", "tid", "assert test identity"],
        parameters: &[],
        help: Help {
            usage: "test identity",
            summary: "Tells whether the top network maps every string to itself.",
            example: "regex a:0 0:a ;\ntest identity",
        },
        run: |session, arguments| {
            decide(session, arguments, |network, symbols| {
                analysis::check_identity(network, symbols)
                    .map_err(|pair| format!("it maps {}", pair.describe(symbols)))
            })
        },
    },
    Command {
        spellings: &["test sequential", "tseq", "assert test sequential"],
        parameters: &[],
        help: Help {
            usage: "test sequential",
            summary: "Tells whether the next upper symbol always settles which arc to take.",
            example: "regex a:b | c:d ;\ntest sequential",
        },
        run: |session, arguments| {
            decide(session, arguments, |network, _| {
                analysis::check_sequential(network)
                    .map_err(|_| "some state has a choice of arcs for one input".to_owned())
            })
        },
    },
    Command {
        spellings: &["test null", "tnu", "assert test null"],
        parameters: &[],
        help: Help {
            usage: "test null",
            summary: "Tells whether the top network has no path.",
            example: "regex a & b ;\ntest null",
        },
        run: |session, arguments| {
            decide(session, arguments, |network, symbols| {
                analysis::shortest_pair(network, symbols).map_or(Ok(()), |pair| {
                    Err(format!("it has {}", pair.describe(symbols)))
                })
            })
        },
    },
    Command {
        spellings: &["test non-null", "tnn", "assert test non-null"],
        parameters: &[],
        help: Help {
            usage: "test non-null",
            summary: "Tells whether the top network has a path.",
            example: "regex a | b ;\ntest non-null",
        },
        run: |session, arguments| {
            decide(session, arguments, |network, _| {
                if network.is_empty() {
                    Err("it has no path".to_owned())
                } else {
                    Ok(())
                }
            })
        },
    },
    Command {
        spellings: &[
            "test upper-uni[versal]",
            "tuu",
            "assert test upper-uni[versal]",
        ],
        parameters: &[],
        help: Help {
            usage: "test upper-universal",
            summary: "Tells whether the upper side holds every string.",
            example: "regex a -> b ;\ntest upper-universal",
        },
        run: |session, arguments| {
            decide(session, arguments, |network, symbols| {
                universal(&network.upper(), symbols)
            })
        },
    },
    Command {
        spellings: &[
            "test lower-uni[versal]",
            "tlu",
            "assert test lower-uni[versal]",
        ],
        parameters: &[],
        help: Help {
            usage: "test lower-universal",
            summary: "Tells whether the lower side holds every string.",
            example: "regex a -> b ;\ntest lower-universal",
        },
        run: |session, arguments| {
            decide(session, arguments, |network, symbols| {
                universal(&network.lower(), symbols)
            })
        },
    },
    Command {
        spellings: &["test sublanguage", "assert test sublanguage"],
        parameters: &[],
        help: Help {
            usage: "test sublanguage",
            summary: "Tells whether each network on the stack has only paths that the one below it has.",
            example: "regex a | b ;\nregex a ;\ntest sublanguage",
        },
        run: xfst::test_sublanguage,
    },
    Command {
        spellings: &["test overlap", "assert test overlap"],
        parameters: &[],
        help: Help {
            usage: "test overlap",
            summary: "Tells whether some path is in every network on the stack.",
            example: "regex a | b ;\nregex b | c ;\ntest overlap",
        },
        run: xfst::test_overlap,
    },
];

fn decide(
    session: &mut Session,
    arguments: &Arguments,
    test: impl FnOnce(&Network, &Symbols) -> Verdict,
) -> Result<()> {
    let verdict = test(&session.stack.any_network()?.unweighted(), &session.symbols);
    answer(session, arguments, verdict)
}

/// Prints 1 or 0. After `assert`, a 0 is also a failed assertion.
pub(super) fn answer(session: &mut Session, arguments: &Arguments, verdict: Verdict) -> Result<()> {
    let has_comma = session.variables.dialect.has(Difference::CommaAfterVerdict);
    let comma = if has_comma { "," } else { "" };
    writeln!(
        session.out(),
        "{}{comma} (1 = TRUE, 0 = FALSE)",
        u8::from(verdict.is_ok())
    )?;
    if session.sources.slice(arguments.span).starts_with("assert") {
        let failure =
            |reason| Diagnostic::error(Code::Assertion, format!("assertion failed: {reason}"));
        session.conclude(arguments.span, verdict.err().map(failure));
    } else if let Err(reason) = verdict
        && session.variables.verbose
    {
        session.notice(reason);
    }
    Ok(())
}

fn equivalent(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let second = session.stack.require(2)?[0].plan.build_any();
    let top = session.stack.any_network()?;
    if top.is_weighted() || second.is_weighted() {
        let verdict = match top.compare(&second) {
            weighted::Comparison::Same => Ok(()),
            weighted::Comparison::Different(witness) => {
                Err(witness.describe(["the top network", "the second"], &session.symbols))
            }
            weighted::Comparison::Undecided => {
                let message = "it is undecided whether the weights are equal: the networks cannot be determinized, and no difference was found";
                return Err(Diagnostic::error(Code::Unsuitable, message));
            }
        };
        return decide(session, arguments, |_, _| verdict);
    }
    let second = second.unweighted();
    let explain = session.variables.verbose;
    decide(session, arguments, |top, symbols| {
        if top.same_paths(&second) {
            return Ok(());
        }
        // Comparing relations can cost far more than comparing paths.
        Err(
            match explain.then(|| analysis::equal(top, &second, symbols)) {
                Some(Comparison::Fails(example)) => {
                    format!("counting from the top, {}", example.describe(symbols))
                }
                Some(Comparison::Holds) => {
                    "the relations are equal, but their symbols are aligned differently".to_owned()
                }
                Some(Comparison::Undecided) | None => "the paths differ".to_owned(),
            },
        )
    })
}

fn universal(language: &Network, symbols: &Symbols) -> Verdict {
    match analysis::shortest_pair(&language.complement(), symbols) {
        Some(missing) => Err(format!("it lacks {}", missing.describe(symbols))),
        None => Ok(()),
    }
}
