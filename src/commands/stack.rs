//! Commands that arrange the stack, or combine the networks on it.

use crate::automaton::Network;
use crate::eval::{Arguments, Command, Help, Result, Session};
use crate::plan::Plan;
use crate::syntax::{Code, Diagnostic, counted};

/// Commands that arrange the stack, or combine the networks on it.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["pu[sh]"],
        help: Help {
            usage: "push [defined] NAME",
            summary: "Puts a definition on the stack.",
            example: "define Pet {cat} | {dog} ;\npush Pet\nassert up dog -> dog",
        },
        run: push,
    },
    Command {
        spellings: &["po[p] (st[ack])"],
        help: Help {
            usage: "pop stack",
            summary: "Removes the top network.",
            example: "regex a ;\nregex b ;\npop stack\nassert up a -> a",
        },
        run: |session, arguments| {
            arguments.finish()?;
            match session.stack.entries.pop() {
                Some(_) => Ok(()),
                None => session.warn(Diagnostic::warning(
                    Code::NoEffect,
                    "the stack is already empty",
                )),
            }
        },
    },
    Command {
        spellings: &["cle[ar] (st[ack])"],
        help: Help {
            usage: "clear stack",
            summary: "Removes every network from the stack. Definitions stay.",
            example: "regex a ;\nclear stack\nassert-stack 0",
        },
        run: |session, arguments| arguments.finish().map(|()| session.stack.entries.clear()),
    },
    Command {
        spellings: &["tu[rn] (st[ack])"],
        help: Help {
            usage: "turn stack",
            summary: "Reverses the order of the stack.",
            example: "regex a ;\nregex b ;\nregex c ;\nturn stack\nconcatenate net\nassert up abc -> abc",
        },
        run: |session, arguments| arguments.finish().map(|()| session.stack.entries.reverse()),
    },
    Command {
        spellings: &["rot[ate] (st[ack])"],
        help: Help {
            usage: "rotate stack",
            summary: "Exchanges the top network and the bottom one.",
            example: "regex a ;\nregex b ;\nrotate stack\nassert up a -> a",
        },
        run: |session, arguments| {
            arguments.finish()?;
            if let [bottom, .., top] = &mut session.stack.entries[..] {
                std::mem::swap(bottom, top);
            }
            Ok(())
        },
    },
    Command {
        spellings: &["assert-stack"],
        help: Help {
            usage: "assert-stack N",
            summary: "Stops with an error unless the stack holds N networks.",
            example: "regex a ;\nassert-stack 1",
        },
        run: assert_depth,
    },
    Command {
        spellings: &["na[me] (net)"],
        help: Help {
            usage: "name net NAME",
            summary: "Gives the top network a name, which is saved with it.",
            example: "regex a ;\nname net First\nprint name",
        },
        run: |session, arguments| {
            if arguments.is_empty() {
                return super::print::name(session);
            }
            let name = arguments.raw().text;
            session.stack.top_mut()?.name = Some(name.clone());
            session.status(&name)
        },
    },
    Command {
        spellings: &["compo[se] (n[et])"],
        help: Help {
            usage: "compose net",
            summary: "Composes all the networks on the stack, with the top one uppermost.",
            example: "regex b:c ;\nregex a:b ;\ncompose net\nassert down a -> c",
        },
        run: |session, arguments| {
            let composition = session.composition();
            combine_all(session, arguments, |members| {
                Plan::compose(members, composition)
            })
        },
    },
    Command {
        spellings: &["conc[atenate] (n[et])"],
        help: Help {
            usage: "concatenate net",
            summary: "Concatenates all the networks on the stack, with the top one first.",
            example: "regex b ;\nregex a ;\nconcatenate net\nassert up ab -> ab",
        },
        run: |session, arguments| combine_all(session, arguments, Plan::concat),
    },
    Command {
        spellings: &["uni[on] (n[et])"],
        help: Help {
            usage: "union net",
            summary: "Unites all the networks on the stack.",
            example: "regex a ;\nregex b ;\nunion net\nassert up a -> a\nassert up b -> b",
        },
        run: |session, arguments| combine_all(session, arguments, Plan::union),
    },
    Command {
        spellings: &["int[ersect] (n[et])"],
        help: Help {
            usage: "intersect net",
            summary: "Intersects all the networks on the stack.",
            example: "regex a | b ;\nregex b | c ;\nintersect net\nassert up b -> b\nassert up c -> ???",
        },
        run: |session, arguments| {
            combine_all(session, arguments, |plans| fold(plans, Network::intersect))
        },
    },
    Command {
        spellings: &["shu[ffle] (n[et])"],
        help: Help {
            usage: "shuffle net",
            summary: "Interleaves all the networks on the stack, as `<>` does.",
            example: "regex a ;\nregex b ;\nshuffle net\nassert up ab -> ab\nassert up ba -> ba",
        },
        run: |session, arguments| {
            combine_all(session, arguments, |plans| fold(plans, Network::shuffle))
        },
    },
    Command {
        spellings: &["cross[product] (n[et])"],
        help: Help {
            usage: "crossproduct net",
            summary: "Maps each string of the top network to each string of the second.",
            example: "regex {went} ;\nregex {go} ;\ncrossproduct net\nassert down go -> went",
        },
        run: |session, arguments| combine_two(session, arguments, Network::cross),
    },
    Command {
        spellings: &["ign[ore] (n[et])"],
        help: Help {
            usage: "ignore net",
            summary: "Lets the strings of the second network occur anywhere in those of the top one, as `/` does.",
            example: "regex x ;\nregex a b ;\nignore net\nassert up axb -> axb",
        },
        run: |session, arguments| combine_two(session, arguments, Network::ignore),
    },
];

type Operator = fn(&Network, &Network) -> Network;

fn push(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let mut name = arguments.expect_word("the name of a definition")?;
    // `defined` is read here and not as a keyword, since a definition may be called `def`.
    if name.text.len() >= 2 && "defined".starts_with(&name.text) && !arguments.is_empty() {
        name = arguments.expect_word("the name of a definition")?;
    }
    arguments.finish()?;
    let plan = session.definition(&name)?;
    if session.variables.verbose {
        return session.push(plan);
    }
    // With no size to report, a deferred cascade can go on waiting for its lexicon.
    session.stack.entries.push(plan.into());
    Ok(())
}

fn assert_depth(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let number = arguments.expect_word("a number")?;
    arguments.finish()?;
    let (expected, depth) = (super::whole_number(&number)?, session.stack.entries.len());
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
fn combine_all(
    session: &mut Session,
    arguments: &mut Arguments,
    combine: impl FnOnce(Vec<Plan>) -> Plan,
) -> Result<()> {
    arguments.finish()?;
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

fn combine_two(session: &mut Session, arguments: &mut Arguments, operator: Operator) -> Result<()> {
    arguments.finish()?;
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
    Plan::derived(plans, move |networks| {
        networks[1..]
            .iter()
            .fold(networks[0].clone(), |result, next| operator(&result, next))
    })
}
