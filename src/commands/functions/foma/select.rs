//! Underscore functions that pick out some of a network's inputs or paths.

use crate::automaton::transform::{self, UnboundedCopies};
use crate::eval::{Call, Function, Help, Result, Value};
use crate::syntax::{Code, Diagnostic};

pub const FUNCTIONS: &[Function] = &[
    Function {
        name: "_eq",
        arity: 3..=3,
        help: Help {
            usage: "_eq(T, LEFT, RIGHT)",
            summary: "Keeps the paths of T on whose lower side all the substrings between LEFT and \
                      RIGHT are equal, as in reduplication. Paths whose delimiters do not pair up \
                      are kept too.",
            example: "assert _eq([%< [a | b] %>]^2, %<, %>) == {<a><a>} | {<b><b>} ;",
        },
        run: equal_substrings,
    },
    Function {
        name: "_notid",
        arity: 1..=1,
        help: Help {
            usage: "_notid(T)",
            summary: "The inputs to which T gives an output other than themselves. If a cycle lets \
                      one side run ahead of the other, a path on which it leads by more than three \
                      symbols counts as a change.",
            example: "assert _notid(a -> b) == $a ;",
        },
        run: |call| Ok(call.plan(0).map(transform::changed_inputs).into()),
    },
    Function {
        name: "_ambdom",
        arity: 1..=1,
        help: Help {
            usage: "_ambdom(T)",
            summary: "The inputs that have more than one path in T.",
            example: "assert _ambdom(a:b | a:c | d) == a ;",
        },
        run: |call| Ok(call.plan(0).map(transform::ambiguous_domain).into()),
    },
    Function {
        name: "_ambpart",
        arity: 1..=1,
        help: Help {
            usage: "_ambpart(T)",
            summary: "The paths of T whose input has another path.",
            example: "assert _ambpart(a:b | a:c | d) == a:b | a:c ;",
        },
        run: |call| Ok(call.plan(0).map(transform::ambiguous_part).into()),
    },
    Function {
        name: "_unambpart",
        arity: 1..=1,
        help: Help {
            usage: "_unambpart(T)",
            summary: "The paths of T whose input has no other path.",
            example: "assert _unambpart(a:b | a:c | d) == d ;",
        },
        run: |call| Ok(call.plan(0).map(transform::unambiguous_part).into()),
    },
    Function {
        name: "_close",
        arity: 1..=1,
        help: Help {
            usage: "_close(T)",
            summary: "The paths of T that use only symbols of its alphabet.",
            example: "assert _close(a ?) == a a ;",
        },
        run: |call| Ok(call.plan(0).map(transform::close).into()),
    },
    Function {
        name: "_closeu",
        arity: 1..=1,
        help: Help {
            usage: "_closeu(T)",
            summary: "As `_close`, but symbols outside the alphabet may still be copied.",
            example: "assert _closeu(? | a:?) == ? ;",
        },
        run: |call| Ok(call.plan(0).map(transform::close_unknown).into()),
    },
];

fn equal_substrings(call: &mut Call) -> Result<Value> {
    let [network, left, right] = [0, 1, 2].map(|index| call.network(index));
    let copies = transform::equal_substrings(&network, &left, &right, &call.session.symbols)
        .map_err(|UnboundedCopies| {
            Diagnostic::error(
                Code::Argument,
                "`_eq` would have to copy infinitely many strings, which no network can",
            )
            .at(call.span)
            .note("limit the length of what stands between the delimiters")
        })?;
    if copies.met_unknowns {
        call.session.warn(
            Diagnostic::warning(
                Code::OpenEquality,
                "`_eq` cannot compare unknown symbols, so the result is wrong for them",
            )
            .at(call.span)
            .note("between the delimiters, write the symbols that can occur instead of `?`"),
        )?;
    }
    Ok(copies.network.into())
}
