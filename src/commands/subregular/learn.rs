//! The `learn` commands.

use super::pair_files;
use crate::automaton::analysis::{Word as Symbolic, spell};
use crate::automaton::{Symbol, Symbols};
use crate::commands::files::write_to;
use crate::eval::{Entry, Result, Session, phonology};
use crate::formats::table::Pairs;
use crate::learning::{self, Grammar, LONGEST_FORM};
use crate::subregular::{Failure, Machine, Sample, learn_isl, learn_osl, learn_ostia};
use crate::syntax::statement::Arguments;
use crate::syntax::{Code, Diagnostic, Word, cannot_read, counted};

/// The pairs to learn from, as they are spelled.
pub struct Rows<'a> {
    /// The input and the output of each. There is at least one, and less than 4 GB of them.
    pub cells: Vec<[&'a str; 2]>,
    /// The file and the line of each, if they are from one.
    pub source: Option<(&'a Word, Vec<usize>)>,
}

/// A learner that gives a network alone.
#[derive(Clone, Copy)]
pub enum Learner {
    /// ISLFLA, with its k.
    Isl(usize),
    /// OSLFIA, with its k.
    Osl(usize),
    /// OSTIA.
    Ostia,
}

/// What `learn rules` finds.
pub struct LearnedRules {
    /// The rules, their counts and their exceptions.
    pub grammar: Grammar,
    /// The same as a script.
    pub script: String,
    /// What that script pushes.
    pub cascade: Entry,
}

impl<'a> Rows<'a> {
    pub(super) fn of_table(table: &'a Pairs, file: &'a Word) -> Rows<'a> {
        Rows {
            cells: table.iter().map(|pair| [pair.upper, pair.lower]).collect(),
            ..Rows::places_in(table, file)
        }
    }

    /// The rows without their cells, which is all that messages need.
    fn places_in(table: &Pairs, file: &'a Word) -> Rows<'a> {
        Rows {
            cells: Vec::new(),
            source: Some((file, table.iter().map(|pair| pair.line).collect())),
        }
    }

    pub(super) fn sample(&self, symbols: &Symbols) -> Sample {
        pair_files::read(&self.cells, symbols)
    }

    /// `line 7`, or `pair 7` if there is no file.
    fn place(&self, pair: usize) -> String {
        match &self.source {
            Some((_, lines)) => format!("line {}", lines[pair]),
            None => format!("pair {}", pair + 1),
        }
    }

    /// What messages call the whole.
    fn name(&self) -> &str {
        self.source
            .as_ref()
            .map_or("the sample", |(file, _)| &file.text)
    }

    fn error(&self, message: String) -> Diagnostic {
        let error = Diagnostic::error(Code::Unsuitable, message);
        match &self.source {
            Some((file, _)) => error.at(file.span),
            None => error,
        }
    }
}

pub(super) fn read_table(session: &mut Session, file: &Word) -> Result<Pairs> {
    let text = session.read_text(file)?;
    if text.len() >= u32::MAX as usize {
        return Err(cannot_read(&file.text, "it is larger than the limit of 4 GB").at(file.span));
    }
    let table =
        Pairs::parse(&text).map_err(|error| cannot_read(&file.text, error).at(file.span))?;
    if let Some(notice) = table.notice() {
        session.notice(format!("{}: {notice}", file.text));
    }
    Ok(table)
}

pub(super) fn function(
    session: &mut Session,
    arguments: &Arguments,
    learner: Learner,
) -> Result<()> {
    let table = read_table(session, arguments.input())?;
    let sample = Rows::of_table(&table, arguments.input()).sample(&session.symbols);
    let places = Rows::places_in(&table, arguments.input());
    // Learning takes the most memory, and has no more use for the text.
    drop(table);
    let machine = learn_from(session, learner, &sample, &places)?;
    session.push(machine.to_network())
}

pub(super) fn rules(session: &mut Session, arguments: &Arguments) -> Result<()> {
    let table = read_table(session, arguments.input())?;
    let learned = learn_rules(session, &Rows::of_table(&table, arguments.input()))?;
    let status = format!("{} Written to ", learned.grammar.summary());
    write_to(session, arguments.output(), [&status, "."], |out, _| {
        Ok(out.write_all(learned.script.as_bytes())?)
    })?;
    session.push(learned.cascade)
}

/// Learns a subsequential function that fits every pair. A notice says if it is partial.
pub fn learn_function(session: &mut Session, learner: Learner, rows: &Rows) -> Result<Machine> {
    learn_from(session, learner, &rows.sample(&session.symbols), rows)
}

fn learn_from(
    session: &mut Session,
    learner: Learner,
    sample: &Sample,
    rows: &Rows,
) -> Result<Machine> {
    let symbols = session.symbols.clone();
    let (learned, k) = match learner {
        Learner::Isl(k) => (learn_isl(sample, k, &symbols), k),
        Learner::Osl(k) => (learn_osl(sample, k, &symbols), k),
        Learner::Ostia => (learn_ostia(sample, &symbols), 0),
    };
    let machine = learned.map_err(|failure| explain(&failure, k, sample, rows, &symbols))?;
    let gap = match learner {
        Learner::Isl(_) => format!("{} in a row", counted(k, "symbol")),
        Learner::Osl(_) => format!("a symbol after {} of output", counted(k - 1, "symbol")),
        Learner::Ostia => return Ok(machine),
    };
    if !machine.is_total(sample.input_alphabet(&symbols).len()) {
        session.notice(format!(
            "the function is partial: it rejects every input with {gap}, or a beginning or an end, that `{}` lacks",
            rows.name()
        ));
    }
    Ok(machine)
}

/// Learns ordered rules over the session's segments. Nothing is defined or pushed.
pub fn learn_rules(session: &mut Session, rows: &Rows) -> Result<LearnedRules> {
    let inventory = phonology::inventory(session);
    let learning::Spelled { sample, is_spaced } = learning::read(&rows.cells, &inventory);
    for pair in 0..sample.count() {
        check_forms(&sample, pair, rows, &session.symbols)?;
    }
    let has_space =
        |pair: &[&str; 2]| (0..2).any(|side| !is_spaced[side] && pair[side].contains(' '));
    if let Some(pair) = rows.cells.iter().position(has_space) {
        let (name, place) = (rows.name(), rows.place(pair));
        session.notice(format!(
            "{name}: {place} has a space, which is taken for a symbol since most cells have none"
        ));
    }
    let inputs = sample.input_alphabet(&session.symbols);
    let is_word = |&&symbol: &&Symbol| session.symbols.name(symbol).chars().count() > 2;
    if is_spaced[0] && 2 * inputs.iter().filter(is_word).count() > sample.count().max(LEAST_SUSPECT)
    {
        session.notice(format!(
            "{}: spaces separate symbols, so the inputs have {} different ones; write `w a l k +Past`, not `walk +Past`",
            rows.name(),
            inputs.len()
        ));
    }
    let is_defined = |name: &str| session.definitions.network(name).is_some();
    let grammar = learning::learn_rules(&sample, &inventory, &is_defined);
    let script = grammar.script(|pair| rows.place(pair));
    let cascade = session.value_of_script("<learned rules>", &script)?;
    Ok(LearnedRules {
        grammar,
        script,
        cascade,
    })
}

/// Inputs with fewer than half this many long symbols raise no suspicion that those are whole words.
const LEAST_SUSPECT: usize = 20;

fn check_forms(sample: &Sample, pair: usize, rows: &Rows, symbols: &Symbols) -> Result<()> {
    let refuse = |problem: String| {
        Err(rows.error(format!("{}, {}: {problem}", rows.name(), rows.place(pair))))
    };
    for form in [sample.input(pair), sample.output(pair)] {
        if form.len() > LONGEST_FORM {
            return refuse(format!(
                "a form has {} symbols, but the limit is {LONGEST_FORM}",
                form.len()
            ));
        }
        let is_reserved = |symbol: &&Symbol| !symbol.is_concrete() || **symbol == Symbol::BOUNDARY;
        if let Some(&symbol) = form.iter().find(is_reserved) {
            return refuse(format!(
                "`{}` is notation, and cannot be a symbol of a word",
                symbols.name(symbol)
            ));
        }
    }
    Ok(())
}

/// Says why a learner with the window `k` gave up.
pub(super) fn explain(
    failure: &Failure,
    k: usize,
    sample: &Sample,
    rows: &Rows,
    symbols: &Symbols,
) -> Diagnostic {
    let row = |pair: usize| {
        let [input, output] =
            [sample.input(pair), sample.output(pair)].map(|word| spell(word, symbols));
        format!("{}, {}: {input} -> {output}", rows.name(), rows.place(pair))
    };
    let lacking = |class: &str, missing: &[Symbolic]| {
        let spelled: Vec<String> = missing.iter().map(|input| spell(input, symbols)).collect();
        rows.error(match spelled.is_empty() {
            true => format!("the pairs are not those of a {k}-{class} function, or longer inputs are missing"),
            false => format!("insufficient data: the learner needs short inputs that the sample lacks, such as {}", spelled.join(", ")),
        })
    };
    let error = match failure {
        Failure::Contradiction(pairs) => {
            let input = spell(sample.input(pairs[0]), symbols);
            let error = rows.error(format!(
                "the pairs are not a function: {input} has two outputs"
            ));
            return error
                .note(row(pairs[0].min(pairs[1])))
                .note(row(pairs[0].max(pairs[1])));
        }
        Failure::Insufficient { pairs, suffix } => {
            let merged = match &suffix[..] {
                [] => "all prefixes".to_owned(),
                suffix => format!("the prefixes that end in {}", spell(suffix, symbols)),
            };
            let mut missing = sample.missing_short_inputs(k, symbols);
            missing.retain(|input| !input.is_empty());
            if missing.is_empty() {
                missing = sample.missing_short_inputs(k.saturating_add(1), symbols);
            }
            let [one, other] =
                [pairs[0].min(pairs[1]), pairs[0].max(pairs[1])].map(|pair| rows.place(pair));
            let places = if one == other {
                one
            } else {
                format!("{one} and {other}")
            };
            lacking("ISL", &missing).note(format!(
                "these pairs do not show what is written at which symbol, so {merged} cannot be merged ({places})"
            ))
        }
        Failure::Misfit { pair, missing } => lacking("OSL", missing).note(format!(
            "what the shortest inputs show does not fit {}",
            row(*pair)
        )),
    };
    error
        .note(
            "`write sample` shows what is enough for a rule; if nothing is missing, try a larger K",
        )
        .note("for natural words use `learn rules`, which needs no particular inputs")
}
