//! The statements of the language itself.

mod assert;
mod define;
mod load;
#[cfg(test)]
mod tests;

use crate::eval::{Arguments, Command, Help, Result, Session, phonology};
use crate::lookup::Direction;
use crate::syntax::script;

/// The statements of the language itself.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["re[gex]", "rea[d] re[gex]"],
        help: Help {
            usage: "regex EXPRESSION ;",
            summary: "Builds a regular expression and pushes its network. It may run over several lines.",
            example: "regex {cat} | {dog} ;",
        },
        run: regex,
    },
    Command {
        spellings: &["de[fine]"],
        help: Help {
            usage: "define NAME [EXPRESSION ;]",
            summary: "Gives a name to an expression, or with none to the top network, which it pops. `define NAME(X, Y) EXPRESSION ;` defines a function.",
            example: "define Vowel a | e | i ;\ndefine Twice(X) X X ;\nregex Twice(Vowel) ;",
        },
        run: define::define,
    },
    Command {
        spellings: &["und[efine]"],
        help: Help {
            usage: "undefine NAME...",
            summary: "Forgets the network of each name, or else its functions. Expressions that have already used them do not change.",
            example: "define V a | e ;\nundefine V\nassert V == \"V\" ;",
        },
        run: define::undefine,
    },
    Command {
        spellings: &["sou[rce]"],
        help: Help {
            usage: "source FILE",
            summary: "Runs a script, which shares the stack and the definitions.",
            example: "source english.fom",
        },
        run: load::source,
    },
    Command {
        spellings: &["use"],
        help: Help {
            usage: "use MODULE",
            summary: "Makes the definitions of a library module available: `boolean`, `kaplan-kay`, `mixmatch` or `ot`.",
            example: "use boolean\nassert and(true, not(false)) ;",
        },
        run: load::use_module,
    },
    Command {
        spellings: &["echo"],
        help: Help {
            usage: "echo TEXT",
            summary: "Prints the rest of the line.",
            example: "echo Building the lexicon",
        },
        run: echo,
    },
    Command {
        spellings: &["assert"],
        help: Help {
            usage: "assert EXPRESSION [== EXPRESSION] ;",
            summary: "Checks that an expression is true, or that two are the same language or relation.",
            example: "assert a a* == a+ ;\nassert isfunctional(a -> b) ;",
        },
        run: assert::claim,
    },
    Command {
        spellings: &["assert down"],
        help: Help {
            usage: "assert down WORD -> RESULT...",
            summary: "Checks that the top network maps a word down to exactly these results; `???` stands for none.",
            example: "regex a (->) b ;\nassert down ca -> ca cb",
        },
        run: |session, arguments| assert::lookup(session, arguments, Direction::Down),
    },
    Command {
        spellings: &["assert up"],
        help: Help {
            usage: "assert up WORD -> RESULT...",
            summary: "Checks that the top network maps a word up to exactly these results; `???` stands for none.",
            example: "regex a -> b ;\nassert up b -> a b\nassert up a -> ???",
        },
        run: |session, arguments| assert::lookup(session, arguments, Direction::Up),
    },
    Command {
        spellings: &["assert parse"],
        help: Help {
            usage: "assert parse WORD -> RESULT...",
            summary: "Checks that `parse` gives exactly these results; `???` stands for none.",
            example: "rule Devoice: d -> t / _ .#. ;\nregex {bad} .o. Devoice ;\nassert parse bat -> bad",
        },
        run: assert::parse,
    },
    Command {
        spellings: &["assert pairs"],
        help: Help {
            usage: "assert pairs FILE",
            summary: "Checks the (upper, lower) rows of a CSV or TSV file: each upper word must map down to exactly its lower ones.",
            example: "regex {cats}:{cat} ;\nprint pairs > pairs.tsv\nassert pairs pairs.tsv",
        },
        run: assert::pairs,
    },
    Command {
        spellings: &["segment"],
        help: Help {
            usage: "segment NAME... [FEATURES] ;",
            summary: "Declares symbols as segments with a bundle of features.",
            example: "segment a [+syl -high] ;\nsegment p t k [-syl] ;\nassert [-syl] == p | t | k ;",
        },
        run: |session, arguments| {
            let segment = arguments.statement(session, script::parse_segment)?;
            phonology::declare_segment(session, &segment)
        },
    },
    Command {
        spellings: &["boundary"],
        help: Help {
            usage: "boundary SYMBOL... ;",
            summary: "Declares morpheme boundaries, which the contexts of a `rule` skip unless they name them.",
            example: "boundary \"+\" ;\nrule Nasal: n -> m / _ p ;\nregex Nasal ;\nassert down in+put -> im+put",
        },
        run: |session, arguments| {
            let names = arguments.statement(session, script::parse_boundary)?;
            phonology::declare_boundaries(session, &names)
        },
    },
    Command {
        spellings: &["rule"],
        help: Help {
            usage: "rule NAME [optional] [left-to-right|right-to-left|simultaneous] : TARGET -> CHANGE [/ LEFT _ RIGHT] ;",
            summary: "Defines a rewrite rule over symbols and feature matrices. `,,` joins subrules into a batch, and `else` orders them.",
            example: "rule Nasal: N -> m / _ p else N -> n ;\nregex Nasal ;\nassert down iNput -> imput",
        },
        run: define::rule,
    },
    Command {
        spellings: &["search"],
        help: Help {
            usage: "search NAME inr CLASS trm CLASS dir left|right out OUT [cnd CLASS] ;",
            summary: "Defines a Search & Change rule: each initiator looks for the nearest terminator, and becomes OUT.",
            example: "segment d [-son +voice] ;\nsegment t [-son -voice] ;\nsegment D [-son] ;\nsearch Fill inr [-son] trm [] dir right out unify(INR, project(TRM, voice)) ;\nregex Fill ;\nassert down Dt -> tt",
        },
        run: define::search,
    },
];

fn regex(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let plan = if arguments.accept("<") {
        session.within_file(&arguments.file()?, |session, source| {
            session.evaluate_span(session.sources.whole(source))
        })?
    } else {
        let expr = arguments.statement(session, script::parse_statement)?;
        session.evaluate(&expr)?
    };
    session.check_inputs(&plan)?;
    if define::names_top_next(arguments.following()) {
        return session.place(0, plan.into(), true);
    }
    session.push(plan)
}

fn echo(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let line = arguments.following().lines().next().unwrap_or_default();
    Ok(writeln!(
        session.out(),
        "{}",
        line.strip_prefix([' ', '\t']).unwrap_or(line)
    )?)
}
