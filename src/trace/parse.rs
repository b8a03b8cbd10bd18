//! Maxwell's parser over the rules of a cascade, and the table of what it did.

use std::sync::Arc;

use super::layout::Table;
use super::{Effect, Format, Result, Row, Stratum, step_label, strata};
use crate::automaton::{Network, Symbol};
use crate::lookup::Tokenizer;
use crate::phonology::{Analyses, Inventory, Options, Parser, Process, Sound, Trace};
use crate::plan::Plan;
use crate::syntax::{Code, Diagnostic, Sources};

/// A parser, kept for as long as the same cascade is on top of the stack.
pub struct Prepared {
    members: Option<Arc<[Plan]>>,
    options: Options,
    parser: Parser,
    tokenizer: Tokenizer,
    inventory: Arc<Inventory>,
    /// What the rules are called.
    labels: Vec<String>,
    /// The stratum of each rule.
    strata: Vec<Option<String>>,
}

fn interpretable(step: &Plan, label: &str) -> Result<Arc<Process>> {
    let refuse = |reason: &str| {
        let error = Diagnostic::error(
            Code::Untraceable,
            format!("`parse` cannot interpret the step `{label}`: {reason}"),
        );
        let error = step
            .span()
            .into_iter()
            .fold(error, |error, span| error.also("the step is", span));
        error.note("`apply up` and `trace up` work with any cascade")
    };
    let Some(process) = step.process() else {
        return Err(refuse("it was not defined by `rule` or `search`").note(
            "to make it part of the lexicon, bracket the two: `[Lexicon .o. Step] .o. Rule`",
        ));
    };
    match process.writes_without_end() {
        true => Err(refuse("its change has infinitely many strings")),
        false => Ok(process),
    }
}

impl Prepared {
    /// A parser for the cascade `top`.
    pub fn new(
        top: &Plan,
        options: Options,
        inventory: Arc<Inventory>,
        sources: &Sources,
        marked: &[Stratum],
    ) -> Result<Prepared> {
        let (lexicon, steps) = top.lexicon_and_rules();
        let first = usize::from(lexicon.is_some());
        let labels: Vec<String> = (first..)
            .zip(&steps)
            .map(|(number, step)| step_label(sources, step, number))
            .collect();
        let processes = steps
            .iter()
            .zip(&labels)
            .map(|(step, label)| interpretable(step, label));
        let processes: Vec<Arc<Process>> = processes.collect::<Result<_>>()?;
        let lexicon = lexicon.map_or_else(Network::universal, |plan| plan.build());
        let parser = Parser::new(&lexicon, &processes, &inventory, options);
        Ok(Prepared {
            members: top.members().map(|(members, _)| members),
            options,
            tokenizer: Tokenizer::of(
                parser.surface_symbols().iter().copied(),
                inventory.symbols(),
            ),
            parser,
            inventory,
            labels,
            strata: strata::of_steps(top, &steps, marked),
        })
    }

    /// Whether this is the parser that [`Prepared::new`] would give for `top` and `options`.
    pub fn serves(&self, top: &Plan, options: Options) -> bool {
        let both = self.members.as_ref().zip(top.members());
        self.options == options && both.is_some_and(|(old, (new, _))| Arc::ptr_eq(old, &new))
    }

    /// The analyses of a word.
    pub fn parse(&self, word: &str) -> Analyses {
        self.parser.parse(&self.sounds(word))
    }

    /// Each unapplication, the entries that are looked up, and why each is kept or rejected.
    pub fn trace(&self, word: &str, format: Format) -> String {
        let Trace { forms, tests } = self.parser.trace(&self.sounds(word));
        let undone = (0..self.labels.len()).rev().map(|step| Row {
            weight: Default::default(),
            label: format!("undo {}", self.labels[step]),
            ..self.row(step, &forms[step + 1], &forms[step], false)
        });
        let mut table = Table::default();
        table.row("word", word);
        table.steps(word, &undone.collect::<Vec<_>>());
        table.row("look up", &forms[0]);
        let mut text = table.render(format, "");
        if tests.is_empty() {
            text += "\nNo entry of the lexicon fits.\n";
        }
        for test in tests {
            let (underlying, derived) = (&test.derivation[0], &test.derivation[1..]);
            let steps = test.derivation.windows(2).zip(&test.matched).enumerate();
            let rows =
                steps.map(|(step, (pair, &matched))| self.row(step, &pair[0], &pair[1], matched));
            let mut table = Table::default();
            table.row("entry", underlying);
            table.steps(underlying, &rows.collect::<Vec<_>>());
            let verdict = match test.is_kept {
                true => format!("kept, as it gives {word}"),
                false => format!(
                    "rejected, as it gives {}, not {word}",
                    derived.last().unwrap_or(underlying)
                ),
            };
            let gloss = if test.analysis == *underlying {
                String::new()
            } else {
                format!(" ({})", test.analysis)
            };
            let heading = format.prose(&format!("{underlying}{gloss}: {verdict}\n"));
            let gap = if format == Format::Text { "" } else { "\n" };
            text += &format!(
                "\n{}{gap}{}",
                heading.trim_start_matches('\n'),
                table.render(format, "  ")
            );
        }
        text
    }

    fn row(&self, step: usize, before: &str, after: &str, has_matched: bool) -> Row {
        Row {
            weight: Default::default(),
            label: self.labels[step].clone(),
            stratum: self.strata[step].clone(),
            form: after.to_owned(),
            effect: Effect::between(before, after, || has_matched),
        }
    }

    fn sounds(&self, word: &str) -> Vec<Sound> {
        sounds(&self.tokenizer, &self.inventory, word)
    }
}

/// Splits a word as `apply` does, but knows every unnamed bundle.
pub(super) fn sounds(tokenizer: &Tokenizer, inventory: &Inventory, word: &str) -> Vec<Sound> {
    let word = tokenizer.respell(word).unwrap_or_else(|| word.to_owned());
    let mut sounds = Vec::new();
    let mut push_plain =
        |text: &str, unnamed: Option<Sound>| {
            sounds.extend(tokenizer.split(text).into_iter().map(
                |(symbol, spelling)| match symbol {
                    Symbol::UNKNOWN => Sound::Named(inventory.symbols().intern(spelling)),
                    _ => Sound::Named(symbol),
                },
            ));
            sounds.extend(unnamed);
        };
    for piece in word.split_inclusive('}') {
        let unnamed = piece
            .rfind('{')
            .and_then(|start| Some((start, inventory.read_unnamed(&piece[start..])?)));
        match unnamed {
            Some((start, sound)) => push_plain(&piece[..start], Some(sound)),
            None => push_plain(piece, None),
        }
    }
    sounds
}
