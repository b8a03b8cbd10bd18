//! Commands that arrange the stack, or combine the networks on it.

use crate::automaton::weighted::AnyNetwork;
use crate::eval::{Command, Help, Result, Session};
use crate::plan::Plan;
use crate::syntax::statement::Parameter::{Filler, One, Phrase};
use crate::syntax::statement::{Arguments, Kind};
use crate::syntax::{Code, Diagnostic, Difference, counted};

/// Commands that arrange the stack, or combine the networks on it.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["pu[sh]"],
        parameters: &[Filler("de[fined]"), One(Kind::Name)],
        help: Help {
            usage: "push [defined] NAME",
            summary: "Puts a definition on the stack.",
            example: "define Pet {cat} | {dog} ;\npush Pet\nassert up dog -> dog",
        },
        run: push,
    },
    Command {
        spellings: &["po[p] (st[ack])"],
        parameters: &[],
        help: Help {
            usage: "pop stack",
            summary: "Removes the top network.",
            example: "regex a ;\nregex b ;\npop stack\nassert up a -> a",
        },
        run: |session, _| match session.stack.entries.pop() {
            Some(_) => Ok(()),
            None => session.warn(Diagnostic::warning(
                Code::NoEffect,
                "the stack is already empty",
            )),
        },
    },
    Command {
        spellings: &["cle[ar] (st[ack])"],
        parameters: &[],
        help: Help {
            usage: "clear stack",
            summary: "Removes every network from the stack. Definitions stay.",
            example: "regex a ;\nclear stack\nassert-stack 0",
        },
        run: |session, _| {
            session.stack.entries.clear();
            Ok(())
        },
    },
    Command {
        spellings: &["tu[rn] (st[ack])"],
        parameters: &[],
        help: Help {
            usage: "turn stack",
            summary: "Reverses the order of the stack.",
            example: "regex a ;\nregex b ;\nregex c ;\nturn stack\nconcatenate net\nassert up abc -> abc",
        },
        run: |session, _| {
            if session.variables.dialect.has(Difference::TurnExchanges) {
                return exchange_ends(session);
            }
            session.stack.entries.reverse();
            Ok(())
        },
    },
    Command {
        spellings: &["rot[ate] (st[ack])"],
        parameters: &[],
        help: Help {
            usage: "rotate stack",
            summary: "Exchanges the top network and the bottom one.",
            example: "regex a ;\nregex b ;\nrotate stack\nassert up a -> a",
        },
        run: |session, _| exchange_ends(session),
    },
    Command {
        spellings: &["assert-stack"],
        parameters: &[One(Kind::Number)],
        help: Help {
            usage: "assert-stack N",
            summary: "Stops with an error unless the stack holds N networks.",
            example: "regex a ;\nassert-stack 1",
        },
        run: assert_depth,
    },
    Command {
        spellings: &["na[me] (net)"],
        parameters: &[Phrase(Kind::Text)],
        help: Help {
            usage: "name net NAME",
            summary: "Gives the top network a name, which is saved with it.",
            example: "regex a ;\nname net First\nprint name",
        },
        run: |session, arguments| {
            let Some(name) = arguments.get(Kind::Text) else {
                return super::print::name(session);
            };
            session.stack.top_mut()?.name = Some(name.text.clone());
            session.status(&name.text)
        },
    },
    Command {
        spellings: &["compo[se] (n[et])"],
        parameters: &[],
        help: Help {
            usage: "compose net",
            summary: "Composes all the networks on the stack, with the top one uppermost.",
            example: "regex b:c ;\nregex a:b ;\ncompose net\nassert down a -> c",
        },
        run: |session, _| {
            let composition = session.composition();
            combine_all(session, |members| Plan::compose(members, composition))
        },
    },
    Command {
        spellings: &["conc[atenate] (n[et])"],
        parameters: &[],
        help: Help {
            usage: "concatenate net",
            summary: "Concatenates all the networks on the stack, with the top one first.",
            example: "regex b ;\nregex a ;\nconcatenate net\nassert up ab -> ab",
        },
        run: |session, _| combine_all(session, Plan::concat),
    },
    Command {
        spellings: &["uni[on] (n[et])"],
        parameters: &[],
        help: Help {
            usage: "union net",
            summary: "Unites all the networks on the stack.",
            example: "regex a ;\nregex b ;\nunion net\nassert up a -> a\nassert up b -> b",
        },
        run: |session, _| combine_all(session, Plan::union),
    },
    Command {
        spellings: &["int[ersect] (n[et])"],
        parameters: &[],
        help: Help {
            usage: "intersect net",
            summary: "Intersects all the networks on the stack.",
            example: "regex a | b ;\nregex b | c ;\nintersect net\nassert up b -> b\nassert up c -> ???",
        },
        run: |session, _| combine_all(session, |plans| fold(plans, AnyNetwork::intersect)),
    },
    Command {
        spellings: &["shu[ffle] (n[et])"],
        parameters: &[],
        help: Help {
            usage: "shuffle net",
            summary: "Interleaves all the networks on the stack, as `<>` does.",
            example: "regex a ;\nregex b ;\nshuffle net\nassert up ab -> ab\nassert up ba -> ba",
        },
        run: |session, _| combine_all(session, |plans| fold(plans, AnyNetwork::shuffle)),
    },
    Command {
        spellings: &["cross[product] (n[et])"],
        parameters: &[],
        help: Help {
            usage: "crossproduct net",
            summary: "Maps each string of the top network to each string of the second.",
            example: "regex {went} ;\nregex {go} ;\ncrossproduct net\nassert down go -> went",
        },
        run: |session, _| combine_two(session, AnyNetwork::cross),
    },
    Command {
        spellings: &["ign[ore] (n[et])"],
        parameters: &[],
        help: Help {
            usage: "ignore net",
            summary: "Lets the strings of the second network occur anywhere in those of the top one, as `/` does.",
            example: "regex x ;\nregex a b ;\nignore net\nassert up axb -> axb",
        },
        run: |session, _| combine_two(session, AnyNetwork::ignore),
    },
];

type Operator = fn(&AnyNetwork, &AnyNetwork) -> AnyNetwork;

fn exchange_ends(session: &mut Session) -> Result<()> {
    if let [bottom, .., top] = &mut session.stack.entries[..] {
        std::mem::swap(bottom, top);
    }
    Ok(())
}

fn push(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let plan = session.definition(arguments.one(Kind::Name))?;
    if session.variables.verbose {
        return session.push(plan);
    }
    // With no size to report, a deferred cascade can go on waiting for its lexicon.
    session.stack.entries.push(plan.into());
    Ok(())
}

fn assert_depth(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let (expected, depth) = (
        arguments.number().unwrap_or_default(),
        session.stack.entries.len(),
    );
    if depth == expected {
        return Ok(());
    }
    Err(Diagnostic::error(
        Code::Stack,
        format!(
            "the stack holds {}, not {expected}",
            counted(depth, "network")
        ),
    ))
}

/// Replaces the whole stack by what `combine` makes of it, given the top network first.
fn combine_all(session: &mut Session, combine: impl FnOnce(Vec<Plan>) -> Plan) -> Result<()> {
    let count = session.stack.entries.len();
    if count == 1 {
        return session.warn(Diagnostic::warning(
            Code::NoEffect,
            "there is only one network on the stack, so nothing was done",
        ));
    }
    let plan = combine(top_first(session, count.max(2))?);
    session.replace(count, plan)
}

fn combine_two(session: &mut Session, operator: Operator) -> Result<()> {
    let plan = fold(top_first(session, 2)?, operator);
    session.replace(2, plan)
}

fn top_first(session: &Session, count: usize) -> Result<Vec<Plan>> {
    Ok(session
        .stack
        .require(count)?
        .iter()
        .rev()
        .map(|entry| entry.plan.clone())
        .collect())
}

fn fold(plans: Vec<Plan>, operator: Operator) -> Plan {
    Plan::derived_any(plans, move |networks| {
        networks[1..]
            .iter()
            .fold(networks[0].clone(), |result, next| operator(&result, next))
    })
}
