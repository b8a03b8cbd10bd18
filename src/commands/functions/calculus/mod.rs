//! The operators of Kaplan and Kay, and of Gerdemann, and the modules that are written with them.

#[cfg(test)]
mod tests;

use crate::automaton::{Network, analysis};
use crate::eval::{Call, Function, Help, Result, Value};
use crate::rules::{Context, Flat, calculus};
use crate::syntax::{Code, Diagnostic};

/// The operators of Kaplan and Kay, and of Gerdemann.
pub const FUNCTIONS: &[Function] = &[
    Function {
        name: "Intro",
        arity: 1..=1,
        help: Help {
            usage: "Intro(S)",
            summary: "Inserts the symbols S anywhere in a string that has none: `[\\S | 0:S]*`. Its inverse deletes every S.",
            example: "assert [{xaxxb} .o. Intro(x).i].l == {ab} ;",
        },
        run: |call| Ok(calculus::intro(&call.language(0)?).into()),
    },
    Function {
        name: "Ignore",
        arity: 2..=2,
        help: Help {
            usage: "Ignore(L, S)",
            summary: "The strings of L with any number of S put in anywhere: `L/S`.",
            example: "assert Ignore(a b, x) == x* a x* b x* ;",
        },
        run: |call| of_languages(call, Network::ignore),
    },
    Function {
        name: "IfPThenS",
        arity: 2..=2,
        help: Help {
            usage: "IfPThenS(P, S)",
            summary: "The strings in which whatever follows a prefix in P is in S: `~[P ~S]`.",
            example: "assert IfPThenS(?* q, u ?*) == [q => _ u] ;",
        },
        run: |call| of_languages(call, calculus::if_prefix_then_suffix),
    },
    Function {
        name: "IfSThenP",
        arity: 2..=2,
        help: Help {
            usage: "IfSThenP(P, S)",
            summary: "The strings in which whatever precedes a suffix in S is in P: `~[~P S]`.",
            example: "assert IfSThenP(?* q, u ?*) == [u => q _] ;",
        },
        run: |call| of_languages(call, calculus::if_suffix_then_prefix),
    },
    Function {
        name: "PIffS",
        arity: 2..=2,
        help: Help {
            usage: "PIffS(P, S)",
            summary: "The strings in which, at every cut, the prefix is in P just when the suffix is in S.",
            example: "assert PIffS(?* q, u ?*) & [q | u]* == [q u]* ;",
        },
        run: |call| of_languages(call, calculus::prefix_iff_suffix),
    },
    Function {
        name: "Replace",
        arity: 2..=4,
        help: Help {
            usage: "Replace(A, B [, L, R])",
            summary: "Replaces any number of A by B. With contexts, replaces every A between L and R, from left to right, matching L on the output.",
            example: "regex Replace(a, b, b, 0) ;\nassert down baaca -> bbbca",
        },
        run: replace,
    },
    Function {
        name: "SameLength",
        arity: 1..=1,
        help: Help {
            usage: "SameLength(T)",
            summary: "The relation T with no epsilon on any arc, so that `&` and `-` are exact. Both strings of each pair must have one length.",
            example: "assert SameLength(a:0 0:b) & a:b == a:b ;",
        },
        run: same_length,
    },
    Function {
        name: "flatten",
        arity: 1..=1,
        help: Help {
            usage: "flatten(T)",
            summary: "The transducer T as a language, in which each symbol is followed by its type: <in>, <out>, <id> or <mark>.",
            example: "assert flatten(a:b c) == a \"<in>\" b \"<out>\" c \"<id>\" ;",
        },
        run: |call| {
            Ok(Flat::new(&call.session.symbols)
                .flatten(&call.network(0))
                .into())
        },
    },
    Function {
        name: "unflatten",
        arity: 1..=1,
        help: Help {
            usage: "unflatten(A)",
            summary: "The transducer that the flat language A stands for. Markers are dropped.",
            example: "assert unflatten(flatten(a -> b)) == [a -> b] ;",
        },
        run: unflatten,
    },
    Function {
        name: "worsen",
        arity: 2..=3,
        help: Help {
            usage: "worsen(G, W [, N])",
            summary: "All that the transducer W makes of the candidates G: `[G .o. W].l`. With N, W is applied N times.",
            example: "assert worsen(a, ?* [0:b]+) == a b+ ;\nassert worsen(a, ?* 0:b, 3) == a b b b ;",
        },
        run: |call| {
            let rounds = if call.count() > 2 { call.number(2)? } else { 1 };
            let (mut worse, worsener) = (call.network(0).lower(), call.network(1));
            for _ in 0..rounds {
                let next = calculus::worsen(&worse, &worsener);
                if std::mem::replace(&mut worse, next).same_paths(&worse) {
                    break;
                }
            }
            Ok(worse.into())
        },
    },
    Function {
        name: "optimize",
        arity: 2..=2,
        help: Help {
            usage: "optimize(G, W)",
            summary: "The candidates G that W does not make from another candidate: `G - worsen(G, W)`.",
            example: "assert optimize(a b*, ?* [0:b]+) == a ;",
        },
        run: |call| Ok(calculus::optimize(&call.language(0)?, &call.network(1)).into()),
    },
];

fn of_languages(call: &Call, operator: fn(&Network, &Network) -> Network) -> Result<Value> {
    Ok(operator(&call.language(0)?, &call.language(1)?).into())
}

fn replace(call: &mut Call) -> Result<Value> {
    match call.count() {
        2 => of_languages(call, calculus::replace_freely),
        3 => Err(Diagnostic::error(
            Code::Argument,
            "`Replace` takes 2 or 4 arguments, and this is a third without a fourth",
        )
        .at(call.span_of(2))
        .note("write both contexts, with `0` for one that does not matter")),
        _ => {
            let (target, replacement) = (call.language(0)?, call.language(1)?);
            let context = Context {
                left: call.language(2)?,
                right: call.language(3)?,
            };
            Ok(calculus::replace_in_context(target, replacement, context).into())
        }
    }
}

fn same_length(call: &mut Call) -> Result<Value> {
    let symbols = &call.session.symbols;
    match analysis::synchronize(&call.network(0), symbols) {
        Ok(network) => Ok(network.into()),
        Err(reason) => Err(call
            .wrong(0, "a same-length relation")
            .note(reason.describe(symbols))),
    }
}

fn unflatten(call: &mut Call) -> Result<Value> {
    let symbols = &call.session.symbols;
    let (flat, network) = (Flat::new(symbols), call.language(0)?);
    flat.unflatten(&network).map(Value::from).ok_or_else(|| {
        let stray =
            analysis::shortest_word(&network.minus(&flat.universe()), symbols).unwrap_or_default();
        call.wrong(0, "a flat language, as `flatten` gives")
            .note(format!(
                "in {}, not every symbol is followed by <in>, <out>, <id> or <mark>",
                analysis::spell(&stray, symbols)
            ))
    })
}
