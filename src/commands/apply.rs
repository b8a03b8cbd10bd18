//! Commands that look words up.

use std::io::Write;
use std::sync::Arc;

use super::files::{write_file_on, write_to};
use crate::automaton::{Network, limits};
use crate::eval::reading::parse;
use crate::eval::{Command, Help, Result, Session};
use crate::formats::{self, costs::Costs, text::Blocks};
use crate::lookup::{Answers, Direction, Search};
use crate::syntax::statement::Parameter::{Input, OptionalOutput, Words};
use crate::syntax::statement::{Arguments, Content, Kind};
use crate::syntax::{Code, Diagnostic, Word, cannot_read};

/// What is printed for a word without results.
pub const NO_RESULT: &str = "???\n";

/// The bytes of a file of words that are read at a time.
const BLOCK: usize = 1 << 16;

/// Looking for the reason costs more than a lookup, so only this many failures get one.
const EXPLAINED_FAILURES: usize = 200;

/// Commands that look words up.
pub const COMMANDS: &[Command] = &[
    Command {
        spellings: &["(app[ly]) down"],
        parameters: &[Words],
        help: Help {
            usage: "apply down [WORD | < FILE [> FILE]]",
            summary: "Prints the lower strings that the top network pairs with a word, or with \
                      each line of a file. Alone, it takes each following line as a word, up to `END;`.",
            example: "regex {cat} \"+Pl\":s ;\napply down cat+Pl",
        },
        run: |session, arguments| {
            apply(session, arguments, |session, word| {
                transduce(session, word, Direction::Down)
            })
        },
    },
    Command {
        spellings: &["(app[ly]) up"],
        parameters: &[Words],
        help: Help {
            usage: "apply up [WORD | < FILE [> FILE]]",
            summary: "Prints the upper strings that the top network pairs with a word, or with \
                      each line of a file. Alone, it takes each following line as a word, up to `END;`.",
            example: "regex {cat} \"+Pl\":s ;\napply up cats",
        },
        run: |session, arguments| {
            apply(session, arguments, |session, word| {
                transduce(session, word, Direction::Up)
            })
        },
    },
    Command {
        spellings: &["(app[ly]) med"],
        parameters: &[Words],
        help: Help {
            usage: "apply med [WORD | < FILE [> FILE]]",
            summary: "Prints the words of the top network's upper side that are nearest to a word \
                      by edit distance: at most `med-limit` of them, costing at most `med-cutoff`. A word's weight is added to the cost of its edits.",
            example: "regex {cat} | {cart} | {dog} ;\napply med caat",
        },
        run: |session, arguments| apply(session, arguments, correct),
    },
    Command {
        spellings: &["rea[d] cm[atrix]"],
        parameters: &[Input(Content::Data)],
        help: Help {
            usage: "read cmatrix FILE",
            summary: "Gives the top network the edit costs that `apply med` uses.",
            example: "regex {cat} | {kit} ;\nread cmatrix spelling.cmatrix\napply med kat",
        },
        run: read_costs,
    },
    Command {
        spellings: &["pr[int] cm[atrix]"],
        parameters: &[OptionalOutput],
        help: Help {
            usage: "print cmatrix [> FILE]",
            summary: "Prints the top network's edit costs, with a row for each of its symbols and \
                      a column for each typed one.",
            example: "regex {cat} | {kit} ;\nread cmatrix spelling.cmatrix\nprint cmatrix",
        },
        run: |session, arguments| write_costs(session, arguments, Costs::write_table),
    },
    Command {
        spellings: &["exp[ort] cm[atrix]"],
        parameters: &[OptionalOutput],
        help: Help {
            usage: "export cmatrix [> FILE]",
            summary: "Writes the top network's edit costs as a weighted transducer in AT&T text.",
            example: "regex {cat} | {kit} ;\nread cmatrix spelling.cmatrix\nexport cmatrix",
        },
        run: |session, arguments| write_costs(session, arguments, Costs::write_att),
    },
];

/// Makes the lines that answer one word.
pub type Responder = fn(&mut Session, &str) -> Result<String>;

/// Answers a word or the lines of `< FILE`. With neither, the words of the following lines come
/// here one by one.
pub fn apply(session: &mut Session, arguments: &Arguments, respond: Responder) -> Result<()> {
    session.stack.require(1)?;
    if let Some(file) = arguments.inputs().next() {
        return apply_file(session, file, arguments.output(), respond);
    }
    if let Some(word) = arguments.get(Kind::Word) {
        let lines = respond(session, &word.text)?;
        session.out().write_all(lines.as_bytes())?;
    }
    Ok(())
}

fn apply_file(
    session: &mut Session,
    file: &Word,
    target: Option<&Word>,
    respond: Responder,
) -> Result<()> {
    let unreadable = |error| cannot_read(&file.text, error).at(file.span);
    let words = session
        .host
        .open(&session.resolve(file))
        .map_err(unreadable)?;
    let mut blocks = Blocks::new(words, BLOCK);
    let mut answer_all = |session: &mut Session, mut out: Option<&mut dyn Write>| -> Result<()> {
        while let Some(block) = blocks.next_block().map_err(unreadable)? {
            if let Some(notice) = block.notice {
                session.notice(format!("{}: {notice}", file.text));
            }
            for word in block.text.lines() {
                limits::checkpoint();
                let lines = respond(session, word)?;
                match &mut out {
                    Some(out) => write!(out, "\n{word}\n{lines}")?,
                    None => write!(session.out(), "\n{word}\n{lines}")?,
                }
            }
        }
        Ok(())
    };
    let Some(target) = target else {
        return answer_all(session, None);
    };
    let (host, mut answered) = (Arc::clone(&session.host), Ok(()));
    let saved = write_file_on(&*host, target, |out| {
        answered = answer_all(session, Some(out));
        // Any error keeps the earlier file; the one that is reported is in `answered`.
        answered
            .as_ref()
            .map_err(|_| formats::Error::File(String::new()))
            .copied()
    });
    answered.and(saved)?;
    session.status(&format!("Writing output to file {}.", target.text))
}

/// Says so if a word has no result only because lookup takes the longest symbol at each place.
fn explain_no_result(session: &mut Session, word: &str, direction: Direction) -> Result<()> {
    if session.lookups.failures >= EXPLAINED_FAILURES {
        return Ok(());
    }
    session.lookups.failures += 1;
    let (network, machine) = (
        session.stack.any_network()?,
        session.machine(direction, session.style())?,
    );
    let Some(symbol) = machine.hiding_symbol(word, network.shape(), &session.symbols, direction)
    else {
        return Ok(());
    };
    let message = format!("`{word}` has no result because its `{symbol}` is read as one symbol");
    session.warn(Diagnostic::hint(Code::HiddenWord, message).note(format!(
        "the network has this word with `{symbol}` in separate letters; spell it in one way throughout, as `{{{symbol}}}` or as \"{symbol}\""
    )))
}

fn transduce(session: &mut Session, word: &str, direction: Direction) -> Result<String> {
    let Answers {
        results,
        weights,
        cut,
    } = session
        .machine_for(word, direction, session.style())?
        .apply(word);
    if let Some(cut) = cut {
        session.notice(cut.notice(word));
    }
    super::phonology::check_symbols(session, &results)?;
    Ok(if results.is_empty() {
        explain_no_result(session, word, direction)?;
        NO_RESULT.to_owned()
    } else {
        let weighted = results.iter().zip(weights);
        weighted
            .map(|(result, weight)| session.result_format().line(result, weight))
            .collect()
    })
}

fn correct(session: &mut Session, word: &str) -> Result<String> {
    let speller = session.speller()?;
    let levenshtein = Costs::default();
    let costs = session.stack.top()?.costs.as_ref().unwrap_or(&levenshtein);
    let search = Search {
        cost: &|intended, typed| costs.of(intended, typed),
        obey_flags: session.variables.obey_flags,
        limit: session.variables.med_limit,
        cutoff: session.variables.med_cutoff as u64,
    };
    let matches = speller.nearest(word, &search);
    let lines = matches.iter().map(|found| {
        format!(
            "{}\n{}\nCost[f]: {}\n\n",
            found.intended,
            found.typed,
            found.total.spelled(session.variables.precision)
        )
    });
    Ok(if matches.is_empty() {
        NO_RESULT.to_owned()
    } else {
        lines.collect()
    })
}

fn read_costs(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let file = arguments.input();
    let network = session.stack.any_network()?.shape().clone();
    let (costs, strangers) = parse(session, file, |text, symbols| {
        Costs::parse(text, &network, symbols)
    })?;
    if let Some((line, name)) = strangers.first() {
        let message = format!(
            "line {line} of `{}` gives a cost for `{name}`, which the network does not know",
            file.text
        );
        let note = format!(
            "{} ignored for this reason",
            crate::syntax::counted(strangers.len(), "symbol")
        );
        session.warn(
            Diagnostic::warning(Code::UnusedCost, message)
                .at(file.span)
                .note(note),
        )?;
    }
    session.stack.top_mut()?.costs = Some(costs);
    session.status(&format!(
        "Reading confusion matrix from file '{}'",
        file.text
    ))
}

fn write_costs(
    session: &mut Session,
    arguments: &Arguments,
    write: fn(&Costs, &mut dyn Write, &Network, &crate::automaton::Symbols) -> std::io::Result<()>,
) -> Result<()> {
    let file = arguments.output();
    let network = session.stack.any_network()?.shape().clone();
    let Some(costs) = session.stack.top()?.costs.clone() else {
        return Ok(writeln!(session.out(), "No confusion matrix defined.")?);
    };
    let status = ["Writing confusion matrix to file '", "'."];
    write_to(session, file, status, |out, symbols| {
        Ok(write(&costs, out, &network, symbols)?)
    })
}
