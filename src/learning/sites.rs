//! The places at which a change could apply, each with what applying it there would save.

use std::ops::Range;

use super::align::{EDIT, run_distance};
use super::alphabet::{Alphabet, BEYOND, EDGE, Sound, Word};
use super::cascade::{Cascade, Scratch};
use super::change::{Operation, Side};
use super::rule::{neighbours, project};
use crate::phonology::rule::Mode;

#[derive(Clone)]
pub struct Site {
    /// Its form and its target, as parts of [`Sites::text`].
    form: Range<u32>,
    target: Range<u32>,
    /// How much nearer to its output the change brings the word; negative if it does harm.
    pub saved: i32,
    /// How many sites it stands for.
    pub weight: i32,
}

impl Site {
    fn new(offset: u32, form: &[Sound], start: usize, width: usize) -> Site {
        Site {
            form: offset..offset + form.len() as u32,
            target: offset + start as u32..offset + (start + width) as u32,
            saved: 0,
            weight: 1,
        }
    }
}

/// How to go through the sample.
#[derive(Clone, Copy)]
pub struct Survey<'a> {
    pub stage: usize,
    /// A directional rule sees the context behind it as already changed.
    pub mode: Mode,
    /// Of two neighbouring sites that would give one form, the first met counts as the right one.
    pub backward: bool,
    /// Only so many pairs are looked at. They are in random order.
    pub pairs: usize,
    pub trials: Trials<'a>,
}

/// The words in which a change is tried out. It is assumed to spoil the others.
#[derive(Clone, Copy)]
pub enum Trials<'a> {
    /// These, which are sorted.
    Only(&'a [usize]),
    Wrong,
    /// Also those that later rules change, since those may make up for it.
    Thorough,
}

/// So many harmful sites that are unlike every helpful one stand for all such.
const DISTANT_SITES: usize = 600;
/// Likewise for those whose target and neighbours each occur in a helpful site.
const NEAR_SITES: usize = 3_000;

#[derive(Default)]
pub struct Sites {
    text: Word,
    /// The sites at which the change helps, and the others.
    pub positive: Vec<Site>,
    pub negative: Vec<Site>,
    /// Whether a backward survey would choose other sites.
    pub is_ambiguous: bool,
    /// How many words have a site that could be affected by a change before it.
    pub interacting: usize,
}

impl Sites {
    pub fn new(
        cascade: &Cascade,
        operation: &Operation,
        survey: Survey,
        scratch: &mut Scratch,
    ) -> Sites {
        let mut sites = Sites::default();
        let mut buffers = Default::default();
        let mut others = Vec::new();
        for (pair, derivation) in cascade.derivations[..survey.pairs].iter().enumerate() {
            let is_tried = match survey.trials {
                Trials::Only(pairs) => pairs.binary_search(&pair).is_ok(),
                Trials::Wrong => derivation.distance > 0,
                Trials::Thorough => {
                    derivation.distance > 0 || derivation.last().stage > survey.stage
                }
            };
            let form = derivation.at(survey.stage);
            if form.signature & operation.needs == 0 && operation.width > 0 {
                continue;
            }
            match is_tried {
                true => sites.add_word(cascade, pair, operation, survey, &mut buffers, scratch),
                false => others.push(&form.sounds[..]),
            }
        }
        if !sites.positive.is_empty() {
            sites.add_harm(&others, operation, survey, cascade.alphabet);
        }
        scratch.work += 5 * survey.pairs + 10 * others.len() + 10 * sites.negative.len();
        // The search takes the first so many for a fair sample.
        fastrand::Rng::with_seed(0).shuffle(&mut sites.negative);
        sites
    }

    /// Adds the sites of words that the change is assumed to spoil. Where there are many, it adds
    /// a sample, with more of those that a rule could mistake for helpful ones.
    fn add_harm(
        &mut self,
        words: &[&[Sound]],
        operation: &Operation,
        survey: Survey,
        alphabet: &Alphabet,
    ) {
        let width = operation.width;
        let keys = |word: &[Sound], start: usize| {
            let places = [
                start.wrapping_sub(1),
                if width > 0 { start } else { usize::MAX },
                start + width,
            ];
            places.map(|place| *word.get(place).unwrap_or(&EDGE) as usize)
        };
        let mut is_known = vec![[false; 3]; alphabet.size()];
        for Site { form, target, .. } in &self.positive {
            let word = &self.text[form.start as usize..form.end as usize];
            let keys = keys(word, (target.start - form.start) as usize);
            (0..3).for_each(|key| is_known[keys[key]][key] = true);
        }
        let mut found = [Vec::new(), Vec::new()];
        for &word in words {
            for start in 0..(word.len() + 1).saturating_sub(width) {
                if operation.accepts(&word[start..start + width]) {
                    let keys = keys(word, start);
                    let is_near = (0..3).all(|key| is_known[keys[key]][key]);
                    found[usize::from(is_near)].push((word, start));
                }
            }
        }
        let mut written = Word::new();
        for (found, most) in found.iter().zip([DISTANT_SITES, NEAR_SITES]) {
            let weight = match survey.trials {
                Trials::Thorough => 1,
                _ => found.len().div_ceil(most).max(1),
            };
            for &(word, start) in found.iter().step_by(weight) {
                if rewrites(operation, word, start, alphabet, &mut written) {
                    let offset = self.store(word);
                    let mut site = Site::new(offset, word, start, width);
                    site.saved = -(run_distance(width, written.len()).min(EDIT) as i32);
                    site.weight = weight as i32;
                    self.negative.push(site);
                }
            }
        }
    }

    fn store(&mut self, form: &[Sound]) -> u32 {
        self.text.extend(form);
        (self.text.len() - form.len()) as u32
    }

    pub fn target(&self, site: &Site) -> &[Sound] {
        &self.text[site.target.start as usize..site.target.end as usize]
    }

    /// The sounds on one side of a site, the nearest first.
    pub fn outward(&self, site: &Site, side: Side) -> impl Iterator<Item = &Sound> {
        let Site { form, target, .. } = site;
        let (left, right) = match side {
            Side::Left => (form.start as usize..target.start as usize, 0..0),
            Side::Right => (0..0, target.end as usize..form.end as usize),
        };
        self.text[left].iter().rev().chain(&self.text[right])
    }

    /// Scans one word, and makes the change wherever it helps before it goes on.
    fn add_word(
        &mut self,
        cascade: &Cascade,
        pair: usize,
        operation: &Operation,
        survey: Survey,
        [changed, written]: &mut [Word; 2],
        scratch: &mut Scratch,
    ) {
        let derivation = &cascade.derivations[pair];
        let (word, width) = (&derivation.at(survey.stage).sounds[..], operation.width);
        let mut distance = derivation.distance;
        let (mut stored, mut last_help, mut interacts) = (None, None, false);
        changed.clear();
        changed.extend(word);
        let mut next = 0;
        while next + width <= word.len() {
            let done = next;
            next += 1;
            let start_in = |form: &[Sound]| match survey.backward {
                true => word.len() - done - width,
                false => form.len() + done - word.len(),
            };
            let target = &word[start_in(word)..][..width];
            if !operation.accepts(target) {
                continue;
            }
            let is_directional = survey.mode != Mode::Simultaneous;
            let seen = if is_directional { &changed[..] } else { word };
            let start = start_in(seen);
            if !rewrites(operation, seen, start, cascade.alphabet, written) {
                interacts |= last_help.is_some() && operation.change.source().is_some();
                continue;
            }
            let offset = *stored.get_or_insert_with(|| self.store(seen));
            let mut site = Site::new(offset, seen, start, width);
            let following = seen.get(start + width);
            let has_equal = following.is_some()
                && written.len() != width
                && following == target.first().or(written.first());
            let start = start_in(changed);
            let parts = [&changed[..start], written, &changed[start + width..]];
            scratch.form.clear();
            parts.iter().for_each(|part| scratch.form.extend(*part));
            let after = cascade.distance_from(pair, survey.stage, scratch);
            site.saved = distance as i32 - after as i32;
            if site.saved <= 0 {
                interacts |= last_help.is_some_and(|last| done - last <= INTERACTION_REACH);
                self.negative.push(site);
                continue;
            }
            distance -= site.saved as usize;
            changed.splice(start..start + width, written.iter().copied());
            stored = stored.filter(|_| !is_directional);
            interacts |= last_help.replace(done).is_some();
            next = done + width.max(1);
            self.is_ambiguous |= has_equal;
            self.positive.push(site);
        }
        self.interacting += usize::from(interacts);
    }
}

/// A change may have kept the rule from applying again this near to it.
const INTERACTION_REACH: usize = 2;

/// Whether the operation changes the target at `start`, which it accepts. If so, into `written`.
fn rewrites(
    operation: &Operation,
    form: &[Sound],
    start: usize,
    alphabet: &Alphabet,
    written: &mut Word,
) -> bool {
    let (target, skipped) = (&form[start..start + operation.width], &alphabet.boundaries);
    let (before, after) = (&form[..start], &form[start + operation.width..]);
    if !operation.fits_between(|| neighbours(before, after, skipped)) {
        return false;
    }
    let found = operation.change.source().and_then(|source| {
        let (tier, distance) = (source.tier.as_deref(), source.distance);
        match source.side {
            Side::Left => project(before.iter().rev(), tier, skipped).nth(distance),
            Side::Right => project(after.iter(), tier, skipped).nth(distance),
        }
    });
    written.clear();
    operation
        .write(target, found.unwrap_or(BEYOND), written)
        .is_some()
        && !written.iter().eq(target)
}
