//! Maxwell's parser over the rules of a cascade, and the table of what it did.

use std::sync::Arc;

use super::layout::Table;
use super::{Result, step_label};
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
    match &*process {
        Process::Rule(rule) if rule.writes_without_end() => {
            Err(refuse("its change has infinitely many strings"))
        }
        _ => Ok(process),
    }
}

impl Prepared {
    /// A parser for the cascade `top`.
    pub fn new(
        top: &Plan,
        options: Options,
        inventory: Arc<Inventory>,
        sources: &Sources,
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
    pub fn trace(&self, word: &str) -> String {
        let Trace { forms, tests } = self.parser.trace(&self.sounds(word));
        let mut table = Table::default();
        table.row("word", word);
        for (label, form) in self.labels.iter().zip(&forms).rev() {
            table.step(&format!("undo {label}"), form);
        }
        table.row("look up", &forms[0]);
        let mut text = table.render("");
        if tests.is_empty() {
            text += "\nNo entry of the lexicon fits.\n";
        }
        for test in tests {
            let (underlying, derived) = (&test.derivation[0], &test.derivation[1..]);
            let mut table = Table::default();
            table.row("entry", underlying);
            for (label, form) in self.labels.iter().zip(derived) {
                table.step(label, form);
            }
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
            text += &format!("\n{underlying}{gloss}: {verdict}\n{}", table.render("  "));
        }
        text
    }

    /// Splits a word as `apply up` does, but knows every unnamed bundle.
    fn sounds(&self, word: &str) -> Vec<Sound> {
        let word = self
            .tokenizer
            .respell(word)
            .unwrap_or_else(|| word.to_owned());
        let mut sounds = Vec::new();
        let mut push_plain = |text: &str, unnamed: Option<Sound>| {
            sounds.extend(
                self.tokenizer
                    .split(text)
                    .into_iter()
                    .map(|(symbol, spelling)| match symbol {
                        Symbol::UNKNOWN => Sound::Named(self.inventory.symbols().intern(spelling)),
                        _ => Sound::Named(symbol),
                    }),
            );
            sounds.extend(unnamed);
        };
        for piece in word.split_inclusive('}') {
            let unnamed = piece
                .rfind('{')
                .and_then(|start| Some((start, self.inventory.read_unnamed(&piece[start..])?)));
            match unnamed {
                Some((start, sound)) => push_plain(&piece[..start], Some(sound)),
                None => push_plain(piece, None),
            }
        }
        sounds
    }
}
