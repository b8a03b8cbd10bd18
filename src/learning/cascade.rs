//! Ordered rules, with the derivation that they give for each pair of the sample.
//!
//! A *stage* is a place between rules: stage `n` comes after the first `n`.

use std::rc::Rc;

use super::align::{Aligner, EDIT};
use super::alphabet::{Alphabet, Signature, Sound, Word, signature};
use super::cost::{self, Cost};
use super::rule::Rule;
use crate::automaton::limits;

/// An input and the output that it should have.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pair {
    pub input: Word,
    pub output: Word,
}

/// A form, and the first stage at which the word has it.
#[derive(Clone)]
pub struct Form {
    pub stage: usize,
    pub sounds: Rc<[Sound]>,
    pub signature: Signature,
}

impl Form {
    fn new(stage: usize, sounds: &[Sound]) -> Form {
        Form {
            stage,
            sounds: sounds.into(),
            signature: signature(sounds.iter().copied()),
        }
    }
}

#[derive(Clone)]
pub struct Derivation {
    /// The input, and the result of each rule that changes the word.
    pub forms: Vec<Form>,
    /// The edit distance from the last form to the right output.
    pub distance: usize,
}

impl Derivation {
    pub fn at(&self, stage: usize) -> &Form {
        &self.forms[self.forms.partition_point(|form| form.stage <= stage) - 1]
    }

    pub fn last(&self) -> &Form {
        &self.forms[self.forms.len() - 1]
    }

    /// Whether the rule with this number changes the word.
    pub fn uses(&self, rule: usize) -> bool {
        self.at(rule + 1).stage == rule + 1
    }
}

/// Buffers for trying out edits.
#[derive(Default)]
pub struct Scratch {
    /// The form that [`Cascade::distance_from`] goes on from.
    pub form: Word,
    next: Word,
    pub aligner: Aligner,
    /// Counts the steps taken, so that effort can be bounded without a clock.
    pub work: usize,
}

#[derive(Clone)]
pub struct Cascade<'a> {
    pub alphabet: &'a Alphabet<'a>,
    pub pairs: &'a [Pair],
    pub rules: Vec<Rc<Rule>>,
    pub derivations: Vec<Derivation>,
    /// The sum of the distances.
    pub edits: usize,
    /// The number of places at which an edit could be.
    places: usize,
}

/// A rule that mends fewer words than this has only memorized them.
pub const LEAST_SUPPORT: usize = 2;
/// So many rules of any shape still compose into a network of a usual size.
const CROWD: usize = 12;
/// What a derivation counts for in [`Scratch::work`], where looking at a site or a rule is 1.
const DERIVATION_WORK: usize = 100;

impl<'a> Cascade<'a> {
    /// The cascade without rules, which copies every input.
    pub fn new(alphabet: &'a Alphabet<'a>, pairs: &'a [Pair]) -> Cascade<'a> {
        let mut aligner = Aligner::default();
        let derive = |pair: &Pair| Derivation {
            forms: vec![Form::new(0, &pair.input)],
            distance: aligner.distance(&pair.input, &pair.output),
        };
        let derivations: Vec<Derivation> = pairs.iter().map(derive).collect();
        Cascade {
            alphabet,
            pairs,
            rules: Vec::new(),
            edits: derivations.iter().map(|word| word.distance).sum(),
            derivations,
            places: pairs.iter().map(|pair| pair.input.len() + 1).sum(),
        }
    }

    /// Whether further rules must have short contexts and no tiers. What each rule remembers or
    /// awaits multiplies the states of the whole, and by now the main processes have been found.
    pub fn is_crowded(&self) -> bool {
        self.rules.len() >= CROWD
    }

    /// The description length of the rules and of the edits that they leave.
    pub fn cost(&self) -> Cost {
        self.rules.iter().map(|rule| rule.cost).sum::<Cost>() + self.edits_cost(self.edits)
    }

    /// How much shorter the description gets if so many edits are no longer needed.
    pub fn saving(&self, mended: usize) -> Cost {
        self.edits_cost(self.edits) - self.edits_cost(self.edits.saturating_sub(mended))
    }

    fn edits_cost(&self, count: usize) -> Cost {
        cost::edits(
            count as f64 / EDIT as f64,
            self.places,
            self.alphabet.symbol_cost,
        )
    }

    /// How far from its output a pair would end if it had the form in `scratch` at `stage`.
    pub fn distance_from(&self, pair: usize, stage: usize, scratch: &mut Scratch) -> usize {
        self.run(stage, scratch, |_, _| {});
        (scratch.aligner).distance(&scratch.form, &self.pairs[pair].output)
    }

    /// How much shorter the description would get with `rule` at `stage`. `None` if the rule would
    /// mend too few words.
    pub fn gain(&self, rule: &Rule, stage: usize, scratch: &mut Scratch) -> Option<Cost> {
        let (mut edits, mut support, mut spoiled) = (self.edits, 0, 0);
        scratch.work += 5 * self.pairs.len();
        for (pair, derivation) in self.derivations.iter().enumerate() {
            let form = derivation.at(stage);
            if rule.may_apply(form.signature) && rule.apply(&form.sounds, &mut scratch.form) {
                let distance = self.distance_from(pair, stage, scratch);
                edits = edits + distance - derivation.distance;
                support += usize::from(distance < derivation.distance);
                spoiled += usize::from(distance >= derivation.distance);
            }
        }
        let gain = self.edits_cost(self.edits) - self.edits_cost(edits) - rule.cost;
        // One example cannot show that a rule has exceptions.
        (support >= LEAST_SUPPORT || (support == 1 && spoiled == 0 && rule.is_natural()))
            .then_some(gain)
    }

    pub fn insert(&mut self, stage: usize, rule: Rc<Rule>, scratch: &mut Scratch) {
        self.rules.insert(stage, rule.clone());
        for pair in 0..self.pairs.len() {
            let forms = self.derivations[pair].forms.iter_mut();
            forms.for_each(|form| form.stage += usize::from(form.stage > stage));
            let form = self.derivations[pair].at(stage);
            if rule.may_apply(form.signature) && rule.apply(&form.sounds, &mut scratch.form) {
                self.derive_again(pair, stage, scratch);
            }
        }
    }

    /// The cascade without the rule that has this number.
    pub fn without(&self, rule: usize, scratch: &mut Scratch) -> Cascade<'a> {
        let mut rest = self.clone();
        rest.rules.remove(rule);
        scratch.work += 20 * self.pairs.len();
        for (pair, derivation) in self.derivations.iter().enumerate() {
            if derivation.uses(rule) {
                rest.derive_again(pair, rule, scratch);
            } else {
                let forms = rest.derivations[pair].forms.iter_mut();
                forms.for_each(|form| form.stage -= usize::from(form.stage > rule));
            }
        }
        rest
    }

    fn derive_again(&mut self, pair: usize, stage: usize, scratch: &mut Scratch) {
        let mut forms = std::mem::take(&mut self.derivations[pair].forms);
        forms.retain(|form| form.stage <= stage);
        scratch.form.clear();
        scratch.form.extend(&forms[forms.len() - 1].sounds[..]);
        self.run(stage, scratch, |at, form| forms.push(Form::new(at, form)));
        let distance = (scratch.aligner).distance(&scratch.form, &self.pairs[pair].output);
        self.edits = self.edits + distance - self.derivations[pair].distance;
        self.derivations[pair] = Derivation { forms, distance };
    }

    /// Applies the rules after `stage` to the form in `scratch`, and reports each new form.
    fn run(&self, stage: usize, scratch: &mut Scratch, mut report: impl FnMut(usize, &[Sound])) {
        limits::checkpoint();
        scratch.work += DERIVATION_WORK + self.rules.len().saturating_sub(stage);
        let mut present = signature(scratch.form.iter().copied());
        for (number, rule) in self.rules.iter().enumerate().skip(stage) {
            if rule.may_apply(present) && rule.apply(&scratch.form, &mut scratch.next) {
                std::mem::swap(&mut scratch.form, &mut scratch.next);
                present = signature(scratch.form.iter().copied());
                report(number + 1, &scratch.form);
            }
        }
    }
}
