//! The commands and functions that are about weights.

use crate::automaton::flags::flags_of;
use crate::automaton::weighted::{AnyNetwork, Weight, WeightedWords};
use crate::automaton::{StateId, Symbol};
use crate::eval::reading::parse;
use crate::eval::{Call, Command, Function, Help, Result, Session, Value};
use crate::formats::table::{Numbers, read_word_weights};
use crate::formats::words::letter_symbols;
use crate::syntax::statement::Parameter::Input;
use crate::syntax::statement::{Arguments, Content};

/// Commands that read weighted word lists.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["rea[d] weights"],
        parameters: &[Input(Content::Data)],
        help: Help {
            usage: "read weights FILE",
            summary: "Pushes the words of a file that has a word and its weight on each line.",
            example: "regex {cat}::1.5 | {dog}::2 ;\nset print-weight ON\nprint words > pets.tsv\nread weights pets.tsv\nassert up cat -> cat::1.5",
        },
        run: |session, arguments| read_list(session, arguments, Numbers::Weights),
    },
    Command {
        spellings: &["rea[d] counts"],
        parameters: &[Input(Content::Data)],
        help: Help {
            usage: "read counts FILE",
            summary: "Pushes the words of a frequency list, each with the weight -ln(count / total).",
            example: "read counts speller-counts.tsv\nprint words 3",
        },
        run: |session, arguments| read_list(session, arguments, Numbers::Counts),
    },
];

/// The functions of weighted networks.
pub const FUNCTIONS: &[Function] = &[
    Function {
        name: "best",
        arity: 2..=2,
        help: Help {
            usage: "best(A, N)",
            summary: "The N lightest pairs of A. Of those that weigh the same, it takes the shortest.",
            example: "assert best(a::3 | b::1 | c::2, 2) == b::1 | c::2 ;",
        },
        run: |call| {
            let count = call.number(1)?;
            select(call, move |network| network.best(count))
        },
    },
    Function {
        name: "prune",
        arity: 2..=2,
        help: Help {
            usage: "prune(A, W)",
            summary: "A without the arcs that are on no path within W of its lightest. A fraction is quoted, as in `\"2.5\"`.",
            example: "assert prune(a::3 | b::1 | c::2, \"1.5\") == b::1 | c::2 ;",
        },
        run: |call| {
            let beam = beam(call, 1)?;
            select(call, move |network| network.prune(beam))
        },
    },
    Function {
        name: "unweighted",
        arity: 1..=1,
        help: Help {
            usage: "unweighted(A)",
            summary: "A without its weights.",
            example: "assert unweighted(a::3 | b::1) == a | b ;",
        },
        run: |call| Ok(call.plan(0).unweighted().into()),
    },
];

fn read_list(session: &mut Session, arguments: &Arguments, numbers: Numbers) -> Result<()> {
    let file = arguments.input();
    let mut words = WeightedWords::default();
    let notices = parse(session, file, |text, symbols| {
        let mut symbol = letter_symbols(symbols);
        read_word_weights(text, numbers, |word, weight| {
            words.add_path(word.chars().map(&mut symbol).map(|one| (one, one)), weight)
        })
    })?;
    for notice in notices {
        session.notice(format!("{}: {notice}", file.text));
    }
    session.push(AnyNetwork::from(words.finish()))
}

/// Chooses among the paths of the first argument. One that its flags block must not win.
fn select(
    call: &Call,
    choose: impl Fn(&AnyNetwork) -> AnyNetwork + Send + Sync + 'static,
) -> Result<Value> {
    let symbols = call
        .session
        .variables
        .obey_flags
        .then(|| call.session.symbols.clone());
    let chosen = call.plan(0).map_any(move |network| match &symbols {
        Some(symbols) if !flags_of(network.shape(), symbols).is_empty() => {
            choose(&network.eliminate_flags(symbols, None))
        }
        _ => choose(network),
    });
    Ok(chosen.into())
}

/// An argument that must spell a weight of zero or more.
fn beam(call: &Call, index: usize) -> Result<Weight> {
    let network = call.network(index);
    let weight = match network.all_arcs() {
        [] if network.is_final(StateId::START) => Some(Weight::ZERO),
        [arc] if arc.upper != Symbol::EPSILON => call.session.symbols.name(arc.upper).parse().ok(),
        _ => None,
    };
    let weight = weight.filter(|&weight| weight >= Weight::ZERO);
    weight.ok_or_else(|| call.wrong(index, "a weight of 0 or more, such as `2` or `\"2.5\"`"))
}
