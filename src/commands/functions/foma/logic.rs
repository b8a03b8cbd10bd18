//! Functions whose value is true or false. Each passes on the evidence that an assertion shows.

use crate::automaton::analysis::{self, Comparison, spell};
use crate::automaton::{Network, Symbols};
use crate::eval::{Call, Function, Help, Result, Value};
use crate::syntax::{Code, Diagnostic};

pub const FUNCTIONS: &[Function] = &[
    Function {
        name: "and",
        arity: 2..=usize::MAX,
        help: Help {
            usage: "and(P, Q, ...)",
            summary: "True if all its arguments are.",
            example: "assert and(subset(a, ?), empty(a & b)) ;",
        },
        run: and,
    },
    Function {
        name: "or",
        arity: 2..=usize::MAX,
        help: Help {
            usage: "or(P, Q, ...)",
            summary: "True if one of its arguments is.",
            example: "assert or(empty(a), empty(a & b)) ;",
        },
        run: or,
    },
    Function {
        name: "not",
        arity: 1..=1,
        help: Help {
            usage: "not(P)",
            summary: "True if P is false.",
            example: "assert not(empty(a)) ;",
        },
        run: |call| Ok(Value::truth(!call.truth(0)?, Some(finding(call, 0)?))),
    },
    Function {
        name: "empty",
        arity: 1..=1,
        help: Help {
            usage: "empty(A)",
            summary: "True if A has no strings. A failed assertion shows a shortest one.",
            example: "assert empty(a+ & b+) ;",
        },
        run: |call| {
            let symbols = &call.session.symbols;
            let member = analysis::shortest_pair(&call.network(0), symbols);
            Ok(unless(member.map(|pair| {
                format!("it contains {}", pair.describe(symbols))
            })))
        },
    },
    Function {
        name: "subset",
        arity: 2..=2,
        help: Help {
            usage: "subset(A, B)",
            summary: "True if every string or pair of A is in B, however its epsilons are aligned. \
                      It is an error if that cannot be decided.",
            example: "assert subset(a:0 0:b, [a:b]*) ;",
        },
        run: |call| compare(call, analysis::subset),
    },
    Function {
        name: "equal",
        arity: 2..=2,
        help: Help {
            usage: "equal(A, B)",
            summary: "True if A and B are the same language or relation, as for `assert A == B`. \
                      It is an error if that cannot be decided.",
            example: "assert equal([a b]* a, a [b a]*) ;",
        },
        run: |call| compare(call, analysis::equal),
    },
    Function {
        name: "isfunctional",
        arity: 1..=1,
        help: Help {
            usage: "isfunctional(T)",
            summary: "True if no input of T has two outputs. A failed assertion shows one that has.",
            example: "assert isfunctional(a -> b) ;",
        },
        run: is_functional,
    },
    Function {
        name: "_isfunctional",
        arity: 1..=1,
        help: Help {
            usage: "_isfunctional(T)",
            summary: "The same as `isfunctional`.",
            example: "assert not(_isfunctional(a (->) b)) ;",
        },
        run: is_functional,
    },
    Function {
        name: "isidentity",
        arity: 1..=1,
        help: Help {
            usage: "isidentity(T)",
            summary: "True if every output of T equals its input. A failed assertion shows one \
                      that does not.",
            example: "assert isidentity(a:0 0:a) ;",
        },
        run: is_identity,
    },
    Function {
        name: "_isidentity",
        arity: 1..=1,
        help: Help {
            usage: "_isidentity(T)",
            summary: "The same as `isidentity`.",
            example: "assert not(_isidentity(a -> b)) ;",
        },
        run: is_identity,
    },
    Function {
        name: "_isunambiguous",
        arity: 1..=1,
        help: Help {
            usage: "_isunambiguous(T)",
            summary: "True if no input of T has two paths, even two with the same output.",
            example: "assert not(_isunambiguous(a:b | a:0 0:b)) ;",
        },
        run: |call| {
            let symbols = &call.session.symbols;
            let input = analysis::check_unambiguous(&call.network(0), symbols).err();
            Ok(unless(input.map(|word| {
                format!("{} has more than one path", spell(&word, symbols))
            })))
        },
    },
];

/// True, unless there is evidence against it.
fn unless(evidence: Option<String>) -> Value {
    Value::truth(evidence.is_none(), evidence)
}

/// Says which truth value an argument has, and why.
fn finding(call: &Call, index: usize) -> Result<String> {
    let words: Vec<&str> = call
        .session
        .sources
        .slice(call.span_of(index))
        .split_whitespace()
        .collect();
    let verdict = format!("`{}` is {}", words.join(" "), call.truth(index)?);
    Ok(match &call.value(index).reason {
        // The reason for a connective already names the part that decides it.
        Some(reason) if reason.starts_with('`') => reason.clone(),
        Some(reason) => format!("{verdict}: {reason}"),
        None => verdict,
    })
}

/// The value is `decisive` if some argument is, for that argument's reason; or else the opposite,
/// for all their reasons.
fn connect(call: &Call, decisive: bool) -> Result<Value> {
    let truths = (0..call.count())
        .map(|index| call.truth(index))
        .collect::<Result<Vec<_>>>()?;
    if let Some(index) = truths.iter().position(|&truth| truth == decisive) {
        return Ok(Value::truth(decisive, Some(finding(call, index)?)));
    }
    let findings = (0..call.count())
        .map(|index| finding(call, index))
        .collect::<Result<Vec<_>>>()?;
    Ok(Value::truth(!decisive, Some(findings.join("; "))))
}

fn and(call: &mut Call) -> Result<Value> {
    connect(call, false)
}

fn or(call: &mut Call) -> Result<Value> {
    connect(call, true)
}

fn compare(call: &Call, relation: fn(&Network, &Network, &Symbols) -> Comparison) -> Result<Value> {
    let symbols = &call.session.symbols;
    match relation(&call.network(0), &call.network(1), symbols) {
        Comparison::Holds => Ok(unless(None)),
        Comparison::Fails(counterexample) => Ok(unless(Some(counterexample.describe(symbols)))),
        // Calling it false would make `not(...)` true.
        Comparison::Undecided => Err(Diagnostic::error(
            Code::Unsuitable,
            "undecided: these relations differ in their paths, but no counterexample was found",
        )
        .at(call.span)
        .note("the comparison is exact for functions and for same-length relations")),
    }
}

fn is_functional(call: &mut Call) -> Result<Value> {
    let symbols = &call.session.symbols;
    let witness = analysis::check_functional(&call.network(0), symbols).err();
    Ok(unless(witness.map(|witness| witness.describe(symbols))))
}

fn is_identity(call: &mut Call) -> Result<Value> {
    let symbols = &call.session.symbols;
    let changed = analysis::check_identity(&call.network(0), symbols).err();
    Ok(unless(
        changed.map(|pair| format!("it maps {}", pair.describe(symbols))),
    ))
}
