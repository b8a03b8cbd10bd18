//! Underscore functions that work on the states and arcs of a network.

use crate::automaton::transform::{self, Loops};
use crate::automaton::{Network, StateId, Symbol};
use crate::eval::{Call, Function, Help, Result, Value};

pub const FUNCTIONS: &[Function] = &[
    Function {
        name: "_lm",
        arity: 1..=1,
        help: Help {
            usage: "_lm(T)",
            summary: "The letter machine of T: every symbol is split into its characters.",
            example: "assert _lm(cat \"+Pl\":s) == {cat} {+Pl}:s ;",
        },
        run: |call| Ok(transform::letter_machine(&call.network(0), &call.session.symbols).into()),
    },
    Function {
        name: "_flatten",
        arity: 2..=2,
        help: Help {
            usage: "_flatten(T, ZERO)",
            summary: "The language in which each pair of T is written as its upper symbol and then \
                      its lower one, with the symbol ZERO for epsilon.",
            example: "assert _flatten(a:b c:0, x) == a b c x ;",
        },
        run: |call| Ok(transform::flatten_pairs(&call.network(0), symbol(call, 1)?).into()),
    },
    Function {
        name: "_sublabel",
        arity: 3..=3,
        help: Help {
            usage: "_sublabel(T, SYMBOL, A)",
            summary: "T with the network A in the place of each arc that carries SYMBOL.",
            example: "assert _sublabel(a b, a, x y) == x y b ;",
        },
        run: |call| {
            Ok(call
                .network(0)
                .substitute_network(symbol(call, 1)?, &call.network(2))
                .into())
        },
    },
    Function {
        name: "_loweruniq",
        arity: 1..=1,
        help: Help {
            usage: "_loweruniq(T)",
            summary: "T with new lower symbols, distinct within each state, so that each lower \
                      string names one path.",
            example: "assert isfunctional(_loweruniq(a:c | b:c).i) ;",
        },
        run: distinct_lower,
    },
    Function {
        name: "_loweruniqeps",
        arity: 1..=1,
        help: Help {
            usage: "_loweruniqeps(T)",
            summary: "The same as `_loweruniq`.",
            example: "assert _loweruniqeps(a:c | b:c).u == a | b ;",
        },
        run: distinct_lower,
    },
    Function {
        name: "_allfinal",
        arity: 1..=1,
        help: Help {
            usage: "_allfinal(T)",
            summary: "T with every state final: the prefixes of its paths.",
            example: "assert _allfinal(a b) == (a (b)) ;",
        },
        run: |call| Ok(call.plan(0).map(transform::all_final).into()),
    },
    Function {
        name: "_addsink",
        arity: 1..=1,
        help: Help {
            usage: "_addsink(T)",
            summary: "T with every state final, and a sink that copies the rest of the input from \
                      wherever T cannot read on.",
            example: "assert _addsink(a:b) == a -> b || .#. _ ;",
        },
        run: |call| Ok(call.plan(0).map(transform::add_sink).into()),
    },
    Function {
        name: "_leftrewr",
        arity: 2..=2,
        help: Help {
            usage: "_leftrewr(CONTEXT, a:b)",
            summary: "Rewrites a as b wherever all the input before it is in CONTEXT.",
            example: "assert _leftrewr(?* c, a:b) == a -> b || c _ ;",
        },
        run: |call| with_marks(call, transform::rewrite_after),
    },
    Function {
        name: "_marktail",
        arity: 2..=2,
        help: Help {
            usage: "_marktail(A, MARK)",
            summary: "The prefixes of A, with MARK after each part that is itself in A.",
            example: "assert _marktail(a b*, x) == (a x [b x]*) ;",
        },
        run: |call| with_marks(call, transform::mark_tails),
    },
    Function {
        name: "_addloop",
        arity: 2..=2,
        help: Help {
            usage: "_addloop(T, MARK)",
            summary: "T with a loop at every state for each label in MARK.",
            example: "assert _addloop(a, x) == x* a x* ;",
        },
        run: |call| add_loops(call, Loops::Everywhere),
    },
    Function {
        name: "_addfinalloop",
        arity: 2..=2,
        help: Help {
            usage: "_addfinalloop(T, MARK)",
            summary: "As `_addloop`, at the final states.",
            example: "assert _addfinalloop(a, x) == a x* ;",
        },
        run: |call| add_loops(call, Loops::Final),
    },
    Function {
        name: "_addnonfinalloop",
        arity: 2..=2,
        help: Help {
            usage: "_addnonfinalloop(T, MARK)",
            summary: "As `_addloop`, at the states that are not final.",
            example: "assert _addnonfinalloop(a, x) == x* a ;",
        },
        run: |call| add_loops(call, Loops::NonFinal),
    },
];

/// An argument that must be one named symbol.
fn symbol(call: &Call, index: usize) -> Result<Symbol> {
    let network = call.network(index);
    match network.arcs(StateId::START) {
        [arc] if arc.upper.is_concrete() && network.same_paths(&Network::symbol(arc.upper)) => {
            Ok(arc.upper)
        }
        _ => Err(call.wrong(index, "a single symbol")),
    }
}

fn distinct_lower(call: &mut Call) -> Result<Value> {
    Ok(transform::distinct_lower(&call.network(0), &call.session.symbols).into())
}

fn with_marks(call: &Call, operation: impl Fn(&Network, &Network) -> Network) -> Result<Value> {
    Ok(operation(&call.network(0), &call.network(1)).into())
}

fn add_loops(call: &Call, place: Loops) -> Result<Value> {
    with_marks(call, |network, marks| {
        transform::add_loops(network, marks, place)
    })
}
