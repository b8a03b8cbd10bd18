//! Two-level rules as functions.

use crate::automaton::{Network, StateId, Symbol};
use crate::eval::{Call, Function, Help, Result, Value};
use crate::rules::Context;
use crate::rules::two_level::{Feasible, outer_relation};
use crate::syntax::{Code, Diagnostic};

/// The name of the hard zero, which is written `%0`.
const ZERO: &str = "0";

/// Two-level rules as functions.
pub const FUNCTIONS: &[Function] = &[
    Function {
        name: "Restrict",
        arity: 4..=usize::MAX,
        help: Help {
            usage: "Restrict(Pi, T, L, R, ...)",
            summary: "The two-level rule `T => L _ R; ...`: the strings of the feasible pairs Pi in which T occurs only in these contexts.",
            example: "regex Restrict(a | c | a:b, a:b, c, 0) ;\nassert down aca -> aca acb",
        },
        run: |call| {
            rule(call, |pi, centre, contexts| {
                pi.restrict(centre, &pi.places(contexts))
            })
        },
    },
    Function {
        name: "Coerce",
        arity: 4..=usize::MAX,
        help: Help {
            usage: "Coerce(Pi, T, L, R, ...)",
            summary: "The two-level rule `T <= L _ R; ...`: in these contexts, the upper side of T is realized only as T says.",
            example: "regex Coerce(a | c | a:b, a:b, c, 0) ;\nassert down aca -> acb bcb",
        },
        run: |call| {
            rule(call, |pi, centre, contexts| {
                pi.coerce(centre, contexts, &pi.places(contexts))
            })
        },
    },
    Function {
        name: "Prohibit",
        arity: 4..=usize::MAX,
        help: Help {
            usage: "Prohibit(Pi, T, L, R, ...)",
            summary: "The two-level rule `T /<= L _ R; ...`: T never occurs in these contexts.",
            example: "regex Prohibit(a | c | a:b, a:b, c, 0) ;\nassert down aca -> aca bca",
        },
        run: |call| {
            rule(call, |pi, centre, contexts| {
                pi.prohibit(centre, &pi.places(contexts))
            })
        },
    },
    Function {
        name: "TwoLevel",
        arity: 1..=1,
        help: Help {
            usage: "TwoLevel(Rules)",
            summary: "The relation that two-level rules define: each hard zero `%0` becomes the empty string.",
            example: "regex TwoLevel(Coerce(a | a:%0 | b, a:%0, b, 0)) ;\nassert down ba -> b",
        },
        run: |call| {
            Ok(outer_relation(&pair_strings(call, 0)?, call.session.symbols.intern(ZERO)).into())
        },
    },
];

/// An argument that must be made of pairs, none of which has an empty side.
fn pair_strings(call: &Call, index: usize) -> Result<Network> {
    let network = call.network(index).minimize();
    let Some(arc) = network
        .all_arcs()
        .iter()
        .find(|arc| arc.upper == Symbol::EPSILON || arc.lower == Symbol::EPSILON)
    else {
        return Ok(network);
    };
    let pair = |zero: &str| {
        let side = |symbol: Symbol| match symbol {
            Symbol::EPSILON => zero.to_owned(),
            Symbol::UNKNOWN => "?".to_owned(),
            _ => call.session.symbols.name(symbol).to_string(),
        };
        format!("`{}:{}`", side(arc.upper), side(arc.lower))
    };
    let error = call.wrong(
        index,
        &format!("a same-length relation, and it has the pair {}", pair("0")),
    );
    Err(error.note(format!(
        "two-level rules write a hard zero, as in {}; `SameLength` realigns a same-length relation",
        pair("%0")
    )))
}

/// Checks the arguments `Pi, T, L, R, ...` and compiles them.
fn rule(call: &mut Call, compile: fn(&Feasible, &Network, &[Context]) -> Network) -> Result<Value> {
    if !call.count().is_multiple_of(2) {
        let error = Diagnostic::error(Code::Argument, "this left context has no right context")
            .at(call.span_of(call.count() - 1));
        return Err(error.note("contexts come in twos; write `0` for a side that does not matter"));
    }
    let arguments = (0..call.count())
        .map(|index| pair_strings(call, index))
        .collect::<Result<Vec<_>>>()?;
    let (pairs, centre) = (&arguments[0], &arguments[1]);
    let is_last = |state: StateId| pairs.arcs(state).is_empty();
    if pairs.is_final(StateId::START)
        || pairs.is_empty()
        || !pairs
            .arcs(StateId::START)
            .iter()
            .all(|arc| is_last(arc.target))
    {
        return Err(call.wrong(
            0,
            "the feasible pairs: a union of single pairs, such as `a | b | a:b`",
        ));
    }
    if centre.intersect(&pairs.star()).is_empty() {
        return Err(call.wrong(1, "made of the feasible pairs that argument 1 lists"));
    }
    let contexts: Vec<Context> = arguments[2..]
        .chunks(2)
        .map(|sides| Context {
            left: sides[0].clone(),
            right: sides[1].clone(),
        })
        .collect();
    let feasible = Feasible::new(pairs, call.session.symbols.intern(ZERO));
    Ok(compile(&feasible, &centre.intersect(&pairs.star()), &contexts).into())
}
