//! Maxwell's generate and test: parses with ordered rules without composing them.
//!
//! 1. The rules are unapplied in reverse order to one ambiguous [`Form`], ignoring the boundaries
//!    that they erase.
//! 2. The lexicon is walked with that form.
//! 3. The rules are applied to each entry found, which is kept if they give the word.
//!
//! The first two steps may find too much but never too little, within the bound on deletions.

mod applications;
mod context;
mod edit;
mod form;
mod lexicon;
mod reach;
mod sounds;
mod undo_rule;
mod undo_search;

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use form::Form;
use lexicon::{Coverage, Entry, Foreign, Lexicon};
use reach::Reach;
use sounds::Universe;
use undo_rule::RuleUndoer;
use undo_search::SearchUndoer;

use super::rule::Rule;
use super::{Inventory, Matrix, Process, Search, Sound};
use crate::automaton::flags::is_flag;
use crate::automaton::{Network, Symbol};

/// What a [`Parser`] depends on beside its grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    /// How many times a deletion is unapplied: `n` times undo up to `2^n - 1` deletions in a row.
    pub depth: usize,
    /// Whether the lexicon's flags can reject an entry.
    pub obey_flags: bool,
    /// Whether flags stand between the segments that the rules read.
    pub rules_see_flags: bool,
    /// Whether a derived word is compared with the word by its features, and not by its symbols.
    pub by_features: bool,
}

/// A process, with what unapplies it. A schema has become the rule for the sounds that reach it.
#[derive(Debug)]
enum Undoable {
    Rule(Arc<Rule>, RuleUndoer),
    Search(Arc<Search>, Option<Box<SearchUndoer>>),
}

/// A lexicon and a cascade, ready to parse words.
#[derive(Debug)]
pub struct Parser {
    inventory: Arc<Inventory>,
    surface_symbols: Vec<Symbol>,
    universe: Universe,
    lexicon: Lexicon,
    steps: Vec<Undoable>,
    by_features: bool,
    /// Whether a rule can replace a symbol that the grammar does not know.
    targets_unknown: bool,
}

/// The analyses of a word.
#[derive(Debug)]
pub struct Analyses {
    /// The upper sides of the entries that were kept, sorted and distinct.
    pub results: Vec<String>,
    /// False if the lexicon has a loop that may add to an analysis without adding a sound.
    pub is_complete: bool,
    /// What the bound on undoing deletions has cost.
    pub depth_loss: DepthLoss,
}

/// The analyses that need more deletions undone than [`Options::depth`] allows.
#[derive(Debug, PartialEq, Eq)]
pub enum DepthLoss {
    /// These; usually none.
    Exactly(Vec<String>),
    /// There may be some, but the lexicon is infinite, so they cannot be looked for.
    Unknown,
}

/// How a word was parsed.
#[derive(Debug)]
pub struct Trace {
    /// The ambiguous form before each rule, and then the word.
    pub forms: Vec<String>,
    /// The entries that were looked up, in order of their analyses.
    pub tests: Vec<Test>,
}

/// The forward test of one entry.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Test {
    /// The entry's upper side.
    pub analysis: String,
    /// Its lower side, and then the form after each rule. Of several derivations, this is one
    /// that gives the word if there is any.
    pub derivation: Vec<String>,
    /// For each rule, whether it is obligatory and matched, perhaps vacuously.
    pub matched: Vec<bool>,
    /// Whether it gives the word.
    pub is_kept: bool,
}

/// A form of a derivation, and the number of the one that it came from.
type Stage = Vec<(Vec<Sound>, usize)>;

impl Parser {
    /// A parser for `lexicon .o. processes`. No rule may write infinitely many strings in one place.
    pub fn new(
        lexicon: &Network,
        processes: &[Arc<Process>],
        inventory: &Arc<Inventory>,
        options: Options,
    ) -> Parser {
        let mut symbols: Vec<Symbol> = processes
            .iter()
            .flat_map(|process| process.sigma())
            .collect();
        symbols.extend(lexicon.sigma());
        let mut seen = FxHashSet::default();
        symbols.retain(|&symbol| {
            seen.insert(symbol) && inventory.sound(symbol) == Sound::Named(symbol)
        });
        let lexicon = Lexicon::new(lexicon, &symbols, inventory, options);
        let mut reach = Reach::new(&lexicon.lower_symbols(), inventory);
        // Each process without its schema, and the unnamed bundles that can reach it.
        let mut grounded = Vec::new();
        let is_schema = |process: &Arc<Process>| matches!(**process, Process::Schema(_));
        for (number, process) in processes.iter().enumerate() {
            let process = process.for_alphabet(reach.alphabet());
            let unnamed = reach.unnamed();
            reach.pass(&process, !processes[number + 1..].iter().any(is_schema));
            grounded.push((process, unnamed));
        }
        let rules = || {
            grounded.iter().filter_map(|(process, _)| match process {
                Process::Rule(rule) => Some(rule),
                _ => None,
            })
        };
        let is_silent = |&symbol: &Symbol| {
            let is_erased = inventory.boundaries().contains(&symbol)
                && rules().any(|rule| rule.can_delete(symbol));
            is_erased || is_flag(&inventory.symbols().name(symbol))
        };
        let (silent, audible): (Vec<Symbol>, Vec<Symbol>) =
            symbols.into_iter().partition(is_silent);
        let universe = Universe::new(audible, silent);
        let step = |(process, unnamed): &(Process, Option<Matrix>)| match process {
            Process::Rule(rule) => Some(Undoable::Rule(
                Arc::clone(rule),
                RuleUndoer::new(rule, &universe, unnamed.as_ref(), options.depth),
            )),
            Process::Search(search) => Some(Undoable::Search(
                Arc::clone(search),
                SearchUndoer::new(search, &universe, unnamed.as_ref()).map(Box::new),
            )),
            Process::Schema(_) => None,
        };
        let any_alphabet = inventory.declared().filter(|_| options.by_features);
        Parser {
            inventory: Arc::clone(inventory),
            surface_symbols: reach.named().chain(any_alphabet).collect(),
            steps: grounded.iter().filter_map(step).collect(),
            by_features: options.by_features,
            targets_unknown: rules().any(|rule| rule.targets_unknown()),
            universe,
            lexicon,
        }
    }

    /// The symbols that words are split into. As in a network, one that cannot occur in a word is
    /// left out, so that it does not hide a word spelled with its letters.
    pub fn surface_symbols(&self) -> &[Symbol] {
        &self.surface_symbols
    }

    /// The analyses of a word.
    pub fn parse(&self, word: &[Sound]) -> Analyses {
        let (results, coverage) = self.analyses(word, true);
        let depth_loss = match coverage.reached_cap {
            false => DepthLoss::Exactly(Vec::new()),
            true if self.lexicon.is_finite() => {
                let (mut all, _) = self.analyses(word, false);
                all.retain(|analysis| results.binary_search(analysis).is_err());
                DepthLoss::Exactly(all)
            }
            true => DepthLoss::Unknown,
        };
        Analyses {
            results,
            is_complete: coverage.is_complete,
            depth_loss,
        }
    }

    fn analyses(&self, word: &[Sound], is_bounded: bool) -> (Vec<String>, Coverage) {
        let forms = self.unapply(word, is_bounded);
        let mut results = Vec::new();
        let coverage = self.look_up(word, &forms[0], |entry| {
            if self
                .derive(entry.underlying, &forms, word, |_| {})
                .is_some()
            {
                results.push(self.spell_symbols(&entry.analysis));
            }
        });
        results.sort_unstable();
        results.dedup();
        (results, coverage)
    }

    /// Every step of parsing a word.
    pub fn trace(&self, word: &[Sound]) -> Trace {
        let forms = self.unapply(word, true);
        let mut tests = Vec::new();
        self.look_up(word, &forms[0], |entry| {
            tests.push(self.test(entry, &forms, word))
        });
        tests.sort_unstable();
        tests.dedup();
        let audible: Vec<Sound> = self.audible(word).cloned().collect();
        let spell = |form: &Rc<Form>| form.spell(&audible, &self.universe, &self.inventory);
        Trace {
            forms: forms.iter().map(spell).collect(),
            tests,
        }
    }

    fn audible<'a>(&self, word: &'a [Sound]) -> impl Iterator<Item = &'a Sound> {
        word.iter().filter(|sound| !self.universe.is_silent(sound))
    }

    /// The ambiguous form before each rule, and then that of the word.
    fn unapply(&self, word: &[Sound], is_bounded: bool) -> Vec<Rc<Form>> {
        let universe = &self.universe;
        let heard = self.audible(word).map(|sound| match self.by_features {
            true => universe.alike(sound, &self.inventory),
            false => universe.only(sound, &self.inventory),
        });
        let mut form = Rc::new(Form::new(heard));
        let mut forms = vec![Rc::clone(&form)];
        for step in self.steps.iter().rev() {
            let before = match step {
                Undoable::Rule(_, undoer) => undoer.undo(&form, universe, is_bounded),
                Undoable::Search(_, undoer) => {
                    undoer.as_ref().map(|undoer| undoer.undo(&form, universe))
                }
            };
            form = before.map_or(form, Rc::new);
            forms.push(Rc::clone(&form));
        }
        forms.reverse();
        forms
    }

    fn look_up(&self, word: &[Sound], form: &Form, found: impl FnMut(Entry)) -> Coverage {
        let unknown = word.iter().filter_map(|sound| match sound {
            Sound::Named(symbol) if self.universe.number(*symbol) == Some(0) => Some(*symbol),
            _ => None,
        });
        let foreign = Foreign {
            in_word: unknown.collect(),
            may_vanish: self.targets_unknown,
        };
        self.lexicon.look_up(form, &foreign, &self.universe, found)
    }

    /// Applies the rules, showing each stage to `watch`, and finds the word in the last.
    fn derive(
        &self,
        underlying: Vec<Sound>,
        forms: &[Rc<Form>],
        word: &[Sound],
        mut watch: impl FnMut(&Stage),
    ) -> Option<usize> {
        let mut stage: Stage = vec![(underlying, 0)];
        let mut next = Stage::new();
        watch(&stage);
        for (step, form) in self.steps.iter().zip(&forms[1..]) {
            for (origin, (sounds, _)) in stage.drain(..).enumerate() {
                match step {
                    Undoable::Search(search, _) => next.push((search.apply(&sounds), origin)),
                    Undoable::Rule(rule, _) if rule.is_idle(&sounds) => next.push((sounds, origin)),
                    Undoable::Rule(rule, _) => {
                        let results = self.fitting_results(rule, &sounds, form);
                        next.extend(results.into_iter().map(|result| (result, origin)));
                    }
                }
            }
            if next.len() > 1 {
                let mut seen = FxHashSet::default();
                next.retain(|(sounds, _)| seen.insert(sounds.clone()));
            }
            std::mem::swap(&mut stage, &mut next);
            watch(&stage);
        }
        stage
            .iter()
            .position(|(sounds, _)| self.corresponds(sounds, word))
    }

    /// Maxwell's comparison of a derived form with the word (§3.6).
    fn corresponds(&self, derived: &[Sound], word: &[Sound]) -> bool {
        let mut derived = self.pronounced(derived);
        let is_alike = |own: &Sound, other: &Sound| {
            let features = self
                .by_features
                .then(|| self.inventory.bundle(own))
                .flatten();
            own == other || features.is_some() && features == self.inventory.bundle(other)
        };
        (word.iter()).all(|sound| derived.next().is_some_and(|own| is_alike(own, sound)))
            && derived.next().is_none()
    }

    /// Where a rule has a choice, follows only what fits the ambiguous form of its output.
    fn fitting_results(&self, rule: &Rule, sounds: &[Sound], form: &Form) -> Vec<Vec<Sound>> {
        let mut reversed = None;
        let is_viable = |prefix: &[Sound]| {
            let form = match rule.manner.mode.is_reversed() {
                true => reversed.get_or_insert_with(|| form.reversed()),
                false => form,
            };
            !form.read(prefix, &self.universe).is_empty()
        };
        rule.results(sounds, is_viable, usize::MAX)
    }

    fn test(&self, entry: Entry, forms: &[Rc<Form>], word: &[Sound]) -> Test {
        let mut stages = Vec::new();
        let found = self.derive(entry.underlying.clone(), forms, word, |stage| {
            stages.push(stage.clone())
        });
        let mut derivation = Vec::new();
        if let Some(mut index) = found {
            for stage in stages.iter().rev() {
                derivation.insert(0, stage[index].0.clone());
                index = stage[index].1;
            }
        } else {
            let mut sounds = entry.underlying;
            derivation.push(sounds.clone());
            for step in &self.steps {
                sounds = match step {
                    Undoable::Search(search, _) => search.apply(&sounds),
                    Undoable::Rule(rule, _) => {
                        rule.results(&sounds, |_| true, 1).pop().unwrap_or_default()
                    }
                };
                derivation.push(sounds.clone());
            }
        }
        let has_matched = |(step, sounds): (&Undoable, &Vec<Sound>)| match step {
            Undoable::Rule(rule, _) => !rule.manner.optional && !rule.is_idle(sounds),
            Undoable::Search(search, _) => search.misses(sounds).is_none(),
        };
        Test {
            matched: self
                .steps
                .iter()
                .zip(&derivation)
                .map(has_matched)
                .collect(),
            analysis: self.spell_symbols(&entry.analysis),
            derivation: derivation.iter().map(|sounds| self.spell(sounds)).collect(),
            is_kept: found.is_some(),
        }
    }

    /// The sounds of a form, without its flags.
    fn pronounced<'a>(&self, sounds: &'a [Sound]) -> impl Iterator<Item = &'a Sound> {
        let is_flag =
            |sound: &Sound| matches!(sound, Sound::Named(symbol) if self.lexicon.is_flag(*symbol));
        sounds.iter().filter(move |sound| !is_flag(sound))
    }

    fn spell(&self, sounds: &[Sound]) -> String {
        self.pronounced(sounds)
            .map(|sound| self.inventory.spell(sound))
            .collect()
    }

    fn spell_symbols(&self, symbols: &[Symbol]) -> String {
        symbols
            .iter()
            .map(|&symbol| self.inventory.spell(&Sound::Named(symbol)))
            .collect()
    }
}
