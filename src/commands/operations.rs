//! Commands that change the top network.

use super::replace_top;
use crate::automaton::flags::{Flag, FlagTable, Operation};
use crate::automaton::weighted::AnyNetwork;
use crate::automaton::{Network, Symbol, Symbols, transform};
use crate::eval::{Command, Help, Result, Session};
use crate::syntax::statement::Parameter::One;
use crate::syntax::statement::{Arguments, Kind};
use crate::syntax::{Code, Diagnostic, Difference};

/// Commands that change the top network.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["inv[ert] (n[et])"],
        parameters: &[],
        help: Help {
            usage: "invert net",
            summary: "Exchanges the two sides of the top network.",
            example: "regex a:b ;\ninvert net\nassert down b -> a",
        },
        run: |session, _| change_any(session, AnyNetwork::invert),
    },
    Command {
        spellings: &["rev[erse] (n[et])"],
        parameters: &[],
        help: Help {
            usage: "reverse net",
            summary: "Makes the top network read from right to left.",
            example: "regex {stop} ;\nreverse net\nassert up pots -> pots",
        },
        run: |session, _| change_any(session, AnyNetwork::reverse),
    },
    Command {
        spellings: &["upper-s[ide] (n[et])"],
        parameters: &[],
        help: Help {
            usage: "upper-side net",
            summary: "Keeps the upper side of the top network.",
            example: "regex a:b ;\nupper-side net\nassert down a -> a",
        },
        run: |session, _| change_any(session, AnyNetwork::upper),
    },
    Command {
        spellings: &["lower-s[ide] (n[et])"],
        parameters: &[],
        help: Help {
            usage: "lower-side net",
            summary: "Keeps the lower side of the top network.",
            example: "regex a:b ;\nlower-side net\nassert down b -> b",
        },
        run: |session, _| change_any(session, AnyNetwork::lower),
    },
    Command {
        spellings: &["neg[ate] (n[et])"],
        parameters: &[],
        help: Help {
            usage: "negate net",
            summary: "Replaces the top network by its complement.",
            example: "regex a ;\nnegate net\nassert up a -> ???\nassert up ab -> ab",
        },
        run: |session, _| change(session, Network::complement),
    },
    Command {
        spellings: &["on[e-plus] (n[et])"],
        parameters: &[],
        help: Help {
            usage: "one-plus net",
            summary: "Repeats the top network one or more times.",
            example: "regex a ;\none-plus net\nassert up aaa -> aaa",
        },
        run: |session, _| change_any(session, AnyNetwork::plus),
    },
    Command {
        spellings: &["ze[ro-plus] (n[et])"],
        parameters: &[],
        help: Help {
            usage: "zero-plus net",
            summary: "Repeats the top network any number of times.",
            example: "regex a ;\nzero-plus net\nassert up \"\" -> \"\"",
        },
        run: |session, _| change_any(session, AnyNetwork::star),
    },
    Command {
        spellings: &["det[erminize] (n[et])"],
        parameters: &[],
        help: Help {
            usage: "determinize net",
            summary: "Makes the top network deterministic over pairs of symbols. Only one read from a file can need it.",
            example: "regex a b | a c ;\ndeterminize net",
        },
        run: |session, _| tidy(session, AnyNetwork::determinize),
    },
    Command {
        spellings: &["min[imize] (n[et])"],
        parameters: &[],
        help: Help {
            usage: "minimize net",
            summary: "Makes the top network minimal. The value of an expression already is.",
            example: "regex a b | a c ;\nminimize net",
        },
        run: |session, _| tidy(session, AnyNetwork::minimize),
    },
    Command {
        spellings: &["pru[ne] (n[et])"],
        parameters: &[],
        help: Help {
            usage: "prune net",
            summary: "Removes the states of the top network that are on no path.",
            example: "regex a ;\ncomplete net\nprune net",
        },
        run: |session, _| tidy(session, AnyNetwork::trim),
    },
    Command {
        spellings: &["sor[t] (n[et])", "sor[t] in[put]", "sor[t] out[put]"],
        parameters: &[],
        help: Help {
            usage: "sort net | in | out",
            summary: "Accepted for foma's sake: arcs are always sorted.",
            example: "regex b | a ;\nsort net",
        },
        run: |session, _| tidy(session, AnyNetwork::clone),
    },
    Command {
        spellings: &["compa[ct] sig[ma]"],
        parameters: &[],
        help: Help {
            usage: "compact sigma",
            summary: "Drops the symbols that behave like unknown ones from the alphabet of the top network.",
            example: "regex [? | a] b ;\ncompact sigma\nprint sigma",
        },
        run: |session, _| change_any(session, AnyNetwork::compact_sigma),
    },
    Command {
        spellings: &["sigma net"],
        parameters: &[],
        help: Help {
            usage: "sigma net",
            summary: "Replaces the top network by the language of the single symbols on its arcs.",
            example: "regex a:b c ;\nsigma net\nassert up b -> b",
        },
        run: |session, _| {
            let is_closed = session.variables.dialect.has(Difference::SigmaNetIsClosed);
            change_any(session, |network| {
                transform::symbols_on_arcs(network.shape(), is_closed).into()
            })
        },
    },
    Command {
        spellings: &["label net"],
        parameters: &[],
        help: Help {
            usage: "label net",
            summary: "Replaces the top network by the relation of the single labels on its arcs.",
            example: "regex a:b c ;\nlabel net\nassert down a -> b",
        },
        run: |session, _| {
            change_any(session, |network| {
                transform::labels_on_arcs(network.shape()).into()
            })
        },
    },
    Command {
        spellings: &["eliminate flags"],
        parameters: &[],
        help: Help {
            usage: "eliminate flags",
            summary: "Removes all flag diacritics from the top network, and the paths that they forbid.",
            example: "regex \"@P.N.sg@\" [a \"@R.N.sg@\" | b \"@R.N.pl@\"] ;\neliminate flags\nset obey-flags OFF\nassert up b -> ???",
        },
        run: |session, _| eliminate(session, None),
    },
    Command {
        spellings: &["eliminate flag"],
        parameters: &[One(Kind::FlagFeature)],
        help: Help {
            usage: "eliminate flag FEATURE",
            summary: "Does the same as `eliminate flags` for one feature.",
            example: "regex \"@P.N.sg@\" a \"@R.N.sg@\" \"@P.C.acc@\" ;\neliminate flag N\nprint sigma",
        },
        run: eliminate_feature,
    },
    Command {
        spellings: &["twosided flag[-diacritics]", "tfd"],
        parameters: &[],
        help: Help {
            usage: "twosided flag-diacritics",
            summary: "Gives each flag of the top network an arc of its own, with the flag on both sides.",
            example: "regex \"@P.N.sg@\":a ;\ntwosided flag-diacritics\nprint net",
        },
        run: |session, _| {
            let symbols = session.symbols.clone();
            change_any(session, |network| network.two_sided_flags(&symbols))
        },
    },
    Command {
        spellings: &["compl[ete] (n[et])"],
        parameters: &[],
        help: Help {
            usage: "complete net",
            summary: "Adds a dead state to the top network, and arcs to it for whatever a state cannot read.",
            example: "regex a b ;\ncomplete net\nprint net",
        },
        run: |session, _| change(session, transform::complete),
    },
    Command {
        spellings: &["clo[se] (si[gma])"],
        parameters: &[],
        help: Help {
            usage: "close sigma",
            summary: "Removes the arcs of the top network that stand for symbols outside its alphabet.",
            example: "regex a -> b ;\nclose sigma\nassert down ab -> bb\nassert down ac -> ???",
        },
        run: |session, _| change_any(session, close),
    },
    Command {
        spellings: &["letter mach[ine]"],
        parameters: &[],
        help: Help {
            usage: "letter machine",
            summary: "Splits every symbol of the top network into its characters.",
            example: "regex \"+Pl\":s ;\nletter machine\nprint sigma",
        },
        run: |session, _| change_by_name(session, transform::letter_machine),
    },
    Command {
        spellings: &["ambiguous (upper)"],
        parameters: &[],
        help: Help {
            usage: "ambiguous upper",
            summary: "Replaces the top network by the upper strings that have more than one path.",
            example: "regex a:b | a:c | d:e ;\nambiguous upper\nprint words",
        },
        run: |session, _| change(session, transform::ambiguous_domain),
    },
    Command {
        spellings: &["extract amb[iguous]", "examb"],
        parameters: &[],
        help: Help {
            usage: "extract ambiguous",
            summary: "Keeps the paths of the top network whose upper string has another path.",
            example: "regex a:b | a:c | d:e ;\nextract ambiguous\nassert down d -> ???",
        },
        run: |session, _| change(session, transform::ambiguous_part),
    },
    Command {
        spellings: &["extract unamb[iguous]", "exunamb"],
        parameters: &[],
        help: Help {
            usage: "extract unambiguous",
            summary: "Keeps the paths of the top network whose upper string has no other path.",
            example: "regex a:b | a:c | d:e ;\nextract unambiguous\nassert down a -> ???",
        },
        run: |session, _| change(session, transform::unambiguous_part),
    },
];

fn change(session: &mut Session, operation: impl FnOnce(&Network) -> Network) -> Result<()> {
    let network = operation(&session.stack.network()?);
    replace_top(session, network)
}

/// For operations that know weights.
fn change_any(
    session: &mut Session,
    operation: impl FnOnce(&AnyNetwork) -> AnyNetwork,
) -> Result<()> {
    let network = operation(&session.stack.any_network()?);
    replace_top(session, network)
}

fn close(network: &AnyNetwork) -> AnyNetwork {
    match network.as_unweighted() {
        Some(network) => transform::close(network).into(),
        None => network.relabel(|upper, lower| {
            (!upper.is_open() && !lower.is_open()).then_some((upper, lower))
        }),
    }
}

/// For operations that look at the names of symbols.
fn change_by_name(
    session: &mut Session,
    operation: fn(&Network, &Symbols) -> Network,
) -> Result<()> {
    let symbols = session.symbols.clone();
    change(session, |network| operation(network, &symbols))
}

/// For operations that leave a minimal network as it is, and so need not forget its cascade.
fn tidy(session: &mut Session, operation: fn(&AnyNetwork) -> AnyNetwork) -> Result<()> {
    let network = session.stack.any_network()?;
    let mut entry = session.stack.top()?.clone();
    if !network.is_minimal() {
        entry.plan = operation(&network).into();
    }
    session.replace(1, entry)
}

fn eliminate_feature(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let feature = arguments.one(Kind::FlagFeature);
    let symbols = session.symbols.clone();
    if FlagTable::new(session.stack.any_network()?.shape().sigma(), &symbols)
        .feature(&feature.text)
        .is_none()
    {
        let message = format!("no flag in the network has the feature `{}`", feature.text);
        session.warn(Diagnostic::warning(Code::NoEffect, message).at(feature.span))?;
    }
    eliminate(session, Some(&feature.text))
}

fn eliminate(session: &mut Session, feature: Option<&str>) -> Result<()> {
    let symbols = session.symbols.clone();
    let sigma = session.stack.any_network()?.shape().sigma().to_vec();
    let names: Vec<_> = sigma.iter().map(|&symbol| symbols.name(symbol)).collect();
    let flags = || {
        names
            .iter()
            .zip(&sigma)
            .filter_map(|(name, &symbol)| Some((Flag::parse(name)?, symbol)))
    };
    let mut ignored = Vec::new();
    for (flag, symbol) in flags().filter(|(flag, _)| flag.operation == Operation::Equal) {
        if feature.is_some_and(|feature| feature != flag.feature) {
            continue;
        }
        let other = flag.value.unwrap_or_default();
        if flags().all(|(flag, _)| flag.feature != other) {
            let message = format!(
                "`{}` compares two features, but `{other}` is none",
                symbols.name(symbol)
            );
            let advice = format!("to require a value, write `@R.{}.{other}@`", flag.feature);
            session.warn(Diagnostic::warning(Code::EqualityFlag, message).note(advice))?;
        }
        if session
            .variables
            .dialect
            .has(Difference::EliminationIgnoresEquality)
        {
            ignored.push(symbol);
        }
    }
    change_any(session, |network| {
        let erase = |network: AnyNetwork, &flag| network.substitute_symbol(flag, Symbol::EPSILON);
        ignored
            .iter()
            .fold(network.clone(), erase)
            .eliminate_flags(&symbols, feature)
    })
}
