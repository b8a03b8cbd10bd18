//! `learn isl`, `learn ostia` and `write sample`.

use super::classify::{least_k, require_subsequential};
use super::pair_files::{self, SampleFile};
use crate::automaton::analysis::spell;
use crate::automaton::{Symbols, transform};
use crate::commands::files::write_to;
use crate::eval::{Result, Session, cannot_read};
use crate::formats::table::Pairs;
use crate::subregular::{Failure, Tape, characteristic_sample, learn_isl, learn_ostia};
use crate::syntax::statement::Arguments;
use crate::syntax::{Code, Diagnostic, Word, counted};

pub fn isl(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let (k, file) = (arguments.window(), arguments.input());
    let data = read(session, file)?;
    let symbols = session.symbols.clone();
    let machine = learn_isl(&data.sample, k, &symbols)
        .map_err(|failure| explain(&failure, &data, file, &symbols))?;
    if !machine.is_total(data.sample.input_alphabet(&symbols).len()) {
        session.notice(format!(
            "the function is partial: it rejects every input with {} in a row, or a beginning or an end, that `{}` lacks",
            counted(k, "symbol"),
            file.text
        ));
    }
    session.push(machine.to_network())
}

pub fn ostia(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let file = arguments.input();
    let data = read(session, file)?;
    let symbols = &session.symbols;
    let machine = learn_ostia(&data.sample, symbols)
        .map_err(|failure| explain(&failure, &data, file, symbols))?;
    session.push(machine.to_network())
}

pub fn write_sample(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let (k, file) = (arguments.window(), arguments.output());
    let (network, symbols) = (session.stack.network()?, session.symbols.clone());
    let (_, machine) = require_subsequential(&transform::close(&network), &symbols)?;
    least_k(&machine, Tape::Input, Some(k), &symbols).map_err(|reason| {
        Diagnostic::error(Code::Unsuitable, format!("the network is {reason}"))
    })?;
    let sample = characteristic_sample(&machine, k, &symbols);
    if sample.count() == 0 {
        return Err(Diagnostic::error(
            Code::Unsuitable,
            "the network has no pair over its own alphabet",
        ));
    }
    if network.is_open() {
        session
            .notice("the sample has only the symbols of the network's alphabet, and none for `?`");
    }
    let is_csv = file.is_some_and(|file| file.text.to_lowercase().ends_with(".csv"));
    let status = format!("Wrote {} to ", counted(sample.count(), "pair"));
    write_to(session, file, [&status, "."], |out, symbols| {
        pair_files::write(out, &sample, if is_csv { b',' } else { b'\t' }, symbols)
    })
}

fn read(session: &mut Session, file: &Word) -> Result<SampleFile> {
    let text = session.read_text(file)?;
    if text.len() >= u32::MAX as usize {
        return Err(cannot_read(&file.text, "it is larger than the limit of 4 GB").at(file.span));
    }
    let table =
        Pairs::parse(&text).map_err(|error| cannot_read(&file.text, error).at(file.span))?;
    if let Some(notice) = table.notice() {
        session.notice(format!("{}: {notice}", file.text));
    }
    Ok(pair_files::read(&table, &session.symbols))
}

fn explain(failure: &Failure, data: &SampleFile, file: &Word, symbols: &Symbols) -> Diagnostic {
    let with_rows = |message: String, mut pairs: [usize; 2]| {
        pairs.sort_unstable();
        pairs.into_iter().fold(
            Diagnostic::error(Code::Unsuitable, message).at(file.span),
            |error, pair| {
                let [input, output] = [data.sample.input(pair), data.sample.output(pair)]
                    .map(|word| spell(word, symbols));
                error.note(format!(
                    "{}, line {}: {input} -> {output}",
                    file.text, data.lines[pair]
                ))
            },
        )
    };
    match failure {
        Failure::Contradiction(pairs) => {
            let input = spell(data.sample.input(pairs[0]), symbols);
            with_rows(
                format!("the pairs are not a function: {input} has two outputs"),
                *pairs,
            )
        }
        Failure::Insufficient { pairs, suffix } => {
            let merged = match &suffix[..] {
                [] => "all prefixes".to_owned(),
                suffix => format!("the prefixes that end in {}", spell(suffix, symbols)),
            };
            with_rows(format!("insufficient data: two pairs conflict when {merged} are merged"), *pairs)
                .note("add the short inputs that are missing, or try a larger K; `write sample` shows what is enough for a rule")
        }
    }
}
