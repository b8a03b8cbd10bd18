//! Finds the target and the contexts that best separate the sites at which a change helps from
//! those at which it does harm.
//!
//! A *slot* is a place in the target or near it. The search is hill climbing: each step gives one
//! slot the class that is best given the others. Harm counts for little at first, so that the
//! classes begin as the least that cover the helpful sites, as in minimal generalization (Albright
//! & Hayes 2003); then it counts in full, and the contexts grow only as far as exceptions force
//! them to, as in PLP (Belth 2023).

use std::rc::Rc;

use super::align::EDIT;
use super::alphabet::{Alphabet, BEYOND, FIRST, Sound, UNNAMED};
use super::change::{Change, Operation, Side};
use super::class::{Base, Class};
use super::cost::{self, Cost};
use super::rule::{Context, Rule, project};
use super::sites::{Site, Sites};
use crate::automaton::limits;
use crate::phonology::rule::Mode;

/// The most terms in one context.
const REACH: usize = 4;
/// The most in a [crowded](super::cascade::Cascade::is_crowded) cascade.
const SHORT_REACH: usize = 2;
/// How many single sounds are tried as starting points. They find one environment of several.
const SEEDS: usize = 4;
/// While harm counts for little, this many harmful sites for each helpful one stand for all.
const NEGATIVES_PER_POSITIVE: usize = 4;
const LEAST_NEGATIVES: usize = 400;
/// More than any exception costs: keeps a target from having a sound whose result has no name.
const UNNAMED_PENALTY: Cost = 30 * cost::BIT;
/// The share of its own length that an environment must tell about which targets change. It is
/// less than all of it so that two or three examples can suffice.
const LEAST_INFORMATION: f64 = 0.7;
/// How many right applications a cautious search gives up to avoid a wrong one.
const CAUTION: i32 = 3;
const BLOCK: usize = u64::BITS as usize;

/// What the terms of each context are matched against.
#[derive(Clone, Default, PartialEq)]
pub struct View {
    pub tiers: [Option<Rc<Class>>; 2],
    pub sees_boundaries: [bool; 2],
}

/// What a unit of distance is worth. A cautious search counts every site that is not helpful as
/// very harmful, even if the word was wrong there anyway.
#[derive(Clone, Copy)]
pub struct Stakes {
    pub edit: Cost,
    pub is_cautious: bool,
}

impl Stakes {
    pub fn saved(self, site: &Site) -> i32 {
        site.weight
            * match site.saved {
                ..=0 if self.is_cautious => site.saved.min(-(EDIT as i32)) * CAUTION,
                saved => saved,
            }
    }
}

/// A class for each slot, or `None` for no condition.
type Conditions = Vec<Option<Class>>;

/// The sites as rows, the helpful ones first, and the slots as columns: those of the target, then
/// those of each context outward.
pub struct Grid<'a> {
    alphabet: &'a Alphabet<'a>,
    operation: &'a Rc<Operation>,
    view: &'a View,
    edit: Cost,
    columns: Vec<Vec<Sound>>,
    saved: Vec<i32>,
    positives: usize,
    targets: usize,
    /// The neighbours that would make the change an assimilation.
    triggers: Vec<Class>,
    /// Whether no term may be added beyond [`SHORT_REACH`].
    pub is_short: bool,
    /// Counts as [`Scratch::work`](super::cascade::Scratch::work) does.
    pub work: usize,
}

/// The state of one climb, over the first so many rows.
struct Climb {
    conditions: Conditions,
    rows: usize,
    /// For each slot with a condition, the rows that meet it.
    masks: Vec<Option<Vec<u64>>>,
    /// What an edit's worth of harm costs.
    harm: f64,
}

impl<'a> Grid<'a> {
    pub fn new(
        sites: &Sites,
        operation: &'a Rc<Operation>,
        view: &'a View,
        stakes: Stakes,
        alphabet: &'a Alphabet,
    ) -> Grid<'a> {
        let targets = operation.change.class_count();
        let harmful = sites.negative.iter().filter(|site| stakes.saved(site) < 0);
        let rows: Vec<&Site> = sites.positive.iter().chain(harmful).collect();
        let mut columns = vec![vec![BEYOND; rows.len()]; targets + 2 * REACH];
        for (row, site) in rows.iter().enumerate() {
            for (column, &sound) in columns[..targets].iter_mut().zip(sites.target(site)) {
                column[row] = sound;
            }
            for side in [Side::Left, Side::Right] {
                let at = side as usize;
                let skipped = (!view.sees_boundaries[at]).then_some(&alphabet.boundaries[..]);
                let (outward, tier) = (sites.outward(site, side), view.tiers[at].as_deref());
                let sounds = project(outward, tier, skipped.unwrap_or_default());
                for (column, sound) in columns[targets + at * REACH..][..REACH]
                    .iter_mut()
                    .zip(sounds)
                {
                    column[row] = sound;
                }
            }
        }
        Grid {
            alphabet,
            operation,
            view,
            edit: stakes.edit,
            work: 2 * rows.len() * columns.len(),
            columns,
            saved: rows.iter().map(|site| stakes.saved(site)).collect(),
            positives: sites.positive.len(),
            targets,
            is_short: false,
            triggers: (operation.change.values().iter())
                .filter_map(|&value| Class::spreading(value, alphabet))
                .collect(),
        }
    }

    /// The best rule that the search finds, and what the sites say it gains.
    pub fn search(&mut self, mode: Mode) -> (Rule, Cost) {
        let mut best = self.anneal(self.no_conditions(), None);
        // A rule that explains nearly everything at the price of one term cannot be bettered.
        let ceiling = self.ceiling() - cost::term(0) - cost::EDGE;
        if best.1 < ceiling {
            for (slot, sound) in self.seeds() {
                let mut conditions = self.no_conditions();
                conditions[slot] = Some(self.list(slot, sound));
                best = better(best, self.anneal(conditions, Some(slot)));
            }
            // A term that came early may be standing in for a better one.
            for slot in self.removable(&best.0) {
                if best.0[slot].is_some() && best.1 > 0 {
                    let mut conditions = best.0.clone();
                    conditions[slot] = None;
                    best = better(best, self.anneal(conditions, Some(slot)));
                }
            }
        }
        while self.may_be_chance(&best.0) {
            let shorter = (self.removable(&best.0).into_iter()).map(|slot| {
                let mut conditions = best.0.clone();
                conditions[slot] = None;
                let climb = self.start(conditions, self.saved.len());
                let score = self.score(&climb);
                (climb.conditions, score)
            });
            match shorter.reduce(better) {
                Some(shorter) => best = shorter,
                None => break,
            }
        }
        self.rule(best, mode)
    }

    /// The slots whose conditions a rule could do without.
    fn removable(&self, conditions: &Conditions) -> Vec<usize> {
        let is_removable =
            |&slot: &usize| conditions[slot].is_some() && Some(slot) != self.copied_slot();
        (self.targets..conditions.len())
            .filter(is_removable)
            .collect()
    }

    /// Whether the contexts tell too little about which targets change, for their length. Where a
    /// change is frequent but unpredictable, some environment will always pick out a few sites.
    fn may_be_chance(&mut self, conditions: &Conditions) -> bool {
        let contexts = self.removable(conditions).into_iter();
        let mut length: Cost = contexts.map(|slot| self.length(slot, conditions)).sum();
        let source = self
            .operation
            .change
            .source()
            .map(|source| source.side as usize);
        for (side, tier) in self.view.tiers.iter().enumerate() {
            length += tier
                .as_ref()
                .filter(|_| source != Some(side))
                .map_or(0, |tier| tier.cost);
        }
        let mut climb = self.start(conditions.clone(), self.saved.len());
        let inside = self.totals(&climb);
        climb.masks[self.targets..].fill(None);
        let all = self.totals(&climb);
        let [inside, all] = [inside, all].map(|sums| sums.map(|sum| sum as f64 / EDIT as f64));
        cost::from_bits(cost::information(inside, all) / LEAST_INFORMATION) < length
    }

    /// The best rule near `rule`, whose contexts are read as this grid's are.
    pub fn refine(&mut self, rule: &Rule, mode: Mode) -> (Rule, Cost) {
        let mut conditions = self.no_conditions();
        for (condition, class) in conditions.iter_mut().zip(&rule.target) {
            *condition = Some(class.clone());
        }
        for (slots, context) in conditions[self.targets..]
            .chunks_mut(REACH)
            .zip(&rule.contexts)
        {
            slots[..context.terms.len()].clone_from_slice(&context.terms);
        }
        let found = self.finish(conditions);
        self.rule(found, mode)
    }

    fn ceiling(&self) -> Cost {
        let saved = self.saved[..self.positives].iter();
        saved.map(|&saved| Cost::from(saved)).sum::<Cost>() * self.edit
    }

    /// For each sound in a slot, the numbers of helpful and of harmful sites.
    fn counts(&self, slot: usize) -> Vec<[f64; 2]> {
        let mut counts = vec![[0.0; 2]; self.alphabet.size()];
        for (row, &sound) in self.columns[slot].iter().enumerate() {
            let saved = self.saved[row];
            counts[sound as usize][usize::from(saved < 0)] += f64::from(saved.abs()) / EDIT as f64;
        }
        counts
    }

    /// The single conditions with the greatest information gain, as in FOIL (Quinlan 1990).
    fn seeds(&mut self) -> Vec<(usize, Sound)> {
        let all: f64 = self.saved.iter().map(|saved| f64::from(saved.abs())).sum();
        let prior = ((self.ceiling() / self.edit.max(1)) as f64 / all).log2();
        let mut seeds = Vec::new();
        for slot in (0..self.columns.len()).filter(|&slot| self.is_open(slot)) {
            for (sound, [p, n]) in (0..).zip(self.counts(slot)) {
                let gain = if p > 1.0 {
                    p * ((p / (p + n)).log2() - prior)
                } else {
                    0.0
                };
                if gain > 0.0 {
                    seeds.push((self.overhead(slot) - cost::from_bits(gain), slot, sound));
                }
            }
        }
        self.work += self.saved.len() * self.columns.len();
        seeds.retain(|&(.., sound)| sound < BEYOND || self.alphabet.sounds().contains(&sound));
        seeds.sort_unstable();
        let best = seeds.into_iter().take(SEEDS);
        best.map(|(_, slot, sound)| (slot, sound)).collect()
    }

    /// Whether a slot may be given a condition.
    fn is_open(&self, slot: usize) -> bool {
        !self.is_short || slot.saturating_sub(self.targets) % REACH < SHORT_REACH
    }

    fn lists_pairs(&self, slot: usize) -> bool {
        slot < self.targets && self.operation.change.is_table()
    }

    fn list(&self, slot: usize, sound: Sound) -> Class {
        match self.lists_pairs(slot) {
            true => Class::of_pairs([sound].into_iter(), self.alphabet),
            false => Class::list([sound], self.alphabet),
        }
    }

    fn no_conditions(&self) -> Conditions {
        let mut conditions = vec![None; self.columns.len()];
        for (slot, condition) in conditions[..self.targets].iter_mut().enumerate() {
            *condition = Some(match self.lists_pairs(slot) {
                true => {
                    let changed = |&sound: &Sound| self.operation.image(sound).is_some();
                    let sounds = self.alphabet.sounds().filter(changed);
                    Class::of_pairs(sounds, self.alphabet)
                }
                false => Class::plain(Base::Anything, self.alphabet),
            });
        }
        if let Some(slot) = self.copied_slot() {
            conditions[slot] = Some(Class::plain(Base::Anything, self.alphabet));
        }
        conditions
    }

    /// The slot whose sound the change copies. It always has a class, which is written out.
    fn copied_slot(&self) -> Option<usize> {
        let Change::Copy { source, .. } = &self.operation.change else {
            return None;
        };
        Some(self.targets + source.side as usize * REACH + source.distance)
    }

    /// The length of saying that a slot has a condition.
    fn overhead(&self, slot: usize) -> Cost {
        (slot.checked_sub(self.targets)).map_or(0, |place| cost::term(place % REACH))
    }

    /// Climbs while harm counts for more and more. The slot `fixed` is left alone until the end.
    fn anneal(&mut self, mut conditions: Conditions, fixed: Option<usize>) -> (Conditions, Cost) {
        let negatives = self.saved.len() - self.positives;
        let enough = LEAST_NEGATIVES.max(self.positives * NEGATIVES_PER_POSITIVE);
        let mut balance = None;
        for (phase, sampled) in [enough, 4 * enough].into_iter().enumerate() {
            let sampled = sampled.min(negatives);
            let scale = negatives as f64 / sampled.max(1) as f64;
            let mut climb = self.start(conditions, self.positives + sampled);
            // The weight at which the harm that the start does would equal its help.
            let balance = *balance.get_or_insert_with(|| {
                let [helped, harmed] = self.totals(&climb);
                helped as f64 / (harmed as f64 * scale).max(1.0)
            });
            if balance < 1.0 {
                let weight = if phase == 0 { balance } else { balance.sqrt() };
                climb.harm *= weight * scale;
                self.climb(&mut climb, fixed);
            }
            conditions = climb.conditions;
        }
        self.finish(conditions)
    }

    /// Climbs over all rows, and gives the gain less the length of the conditions.
    fn finish(&mut self, conditions: Conditions) -> (Conditions, Cost) {
        let mut climb = self.start(conditions, self.saved.len());
        self.climb(&mut climb, None);
        let score = self.score(&climb);
        (climb.conditions, score)
    }

    fn score(&self, climb: &Climb) -> Cost {
        let [helped, harmed] = self.totals(climb);
        (helped - harmed) * self.edit - self.total_length(&climb.conditions)
    }

    fn length(&self, slot: usize, conditions: &Conditions) -> Cost {
        conditions[slot]
            .as_ref()
            .map_or(0, |class| class.cost + self.overhead(slot))
    }

    fn total_length(&self, conditions: &Conditions) -> Cost {
        (0..conditions.len())
            .map(|slot| self.length(slot, conditions))
            .sum()
    }

    fn start(&mut self, conditions: Conditions, rows: usize) -> Climb {
        let masks = (conditions.iter().enumerate())
            .map(|(slot, class)| Some(self.mask(slot, class.as_ref()?, rows)))
            .collect();
        Climb {
            conditions,
            rows,
            masks,
            harm: self.edit as f64,
        }
    }

    fn mask(&mut self, slot: usize, class: &Class, rows: usize) -> Vec<u64> {
        self.work += rows / 2;
        let has: Vec<bool> = (0..self.alphabet.size())
            .map(|s| class.members[s])
            .collect();
        let block = |sounds: &[Sound]| {
            let bits = sounds.iter().map(|&sound| u64::from(has[sound as usize]));
            bits.rfold(0, |mask, bit| mask << 1 | bit)
        };
        self.columns[slot][..rows]
            .chunks(BLOCK)
            .map(block)
            .collect()
    }

    /// The rows that meet the conditions of every slot but `ignored`.
    fn matching(&self, climb: &Climb, ignored: Option<usize>) -> Vec<u32> {
        let masks: Vec<&Vec<u64>> = (climb.masks.iter().enumerate())
            .filter_map(|(slot, mask)| mask.as_ref().filter(|_| Some(slot) != ignored))
            .collect();
        if masks.is_empty() {
            return (0..climb.rows as u32).collect();
        }
        let mut rows = Vec::new();
        for block in 0..climb.rows.div_ceil(BLOCK) {
            let mut bits = masks.iter().fold(!0, |bits, mask| bits & mask[block]);
            while bits != 0 {
                rows.push((block * BLOCK) as u32 + bits.trailing_zeros());
                bits &= bits - 1;
            }
        }
        rows
    }

    /// The edits that the matching rows save, and those that they add.
    fn totals(&self, climb: &Climb) -> [Cost; 2] {
        let mut totals = [0; 2];
        for row in self.matching(climb, None) {
            let saved = Cost::from(self.saved[row as usize]);
            totals[usize::from(saved < 0)] += saved.abs();
        }
        totals
    }

    fn climb(&mut self, climb: &mut Climb, fixed: Option<usize>) {
        let mut last = None;
        loop {
            limits::checkpoint();
            let matching = self.matching(climb, None);
            let mut best: (Cost, Option<(usize, Option<Class>)>) = (0, None);
            for slot in (0..self.columns.len()).filter(|&s| ![fixed, last].contains(&Some(s))) {
                let present = climb.conditions[slot].as_ref();
                if present.is_none() && !self.is_open(slot) {
                    continue;
                }
                let own = present.map(|_| self.matching(climb, Some(slot)));
                let gains = self.gains(slot, own.as_ref().unwrap_or(&matching), climb.harm);
                if let Some((rise, class)) = self.improve(slot, present, &gains, best.0) {
                    best = (rise, Some((slot, class)));
                }
            }
            let Some((slot, class)) = best.1 else { return };
            climb.masks[slot] = class.as_ref().map(|c| self.mask(slot, c, climb.rows));
            climb.conditions[slot] = class;
            last = Some(slot);
        }
    }

    /// What admitting each sound in a slot would gain among `rows`.
    fn gains(&mut self, slot: usize, rows: &[u32], harm: f64) -> Vec<(Sound, Cost)> {
        /// Choosing a class takes about as long as looking at so many sites.
        const CHOICE_WORK: usize = 1_000;
        self.work += rows.len() + CHOICE_WORK + self.alphabet.size();
        let mut sums = vec![[0_i32; 2]; self.alphabet.size()];
        let column = &self.columns[slot];
        for &row in rows {
            let saved = self.saved[row as usize];
            sums[column[row as usize] as usize][usize::from(saved < 0)] += saved;
        }
        let gain = |(sound, [helped, harmed]): (Sound, [i32; 2])| {
            let is_unnamed = slot < self.targets && self.operation.image(sound) == Some(UNNAMED);
            let gain = Cost::from(helped) * self.edit + (f64::from(harmed) * harm) as Cost;
            (sound, gain - UNNAMED_PENALTY * Cost::from(is_unnamed))
        };
        (0..).zip(sums).map(gain).filter(|g| g.1 != 0).collect()
    }

    /// A condition for a slot that raises the score by more than `least`, and the rise.
    fn improve(
        &self,
        slot: usize,
        present: Option<&Class>,
        gains: &[(Sound, Cost)],
        least: Cost,
    ) -> Option<(Cost, Option<Class>)> {
        let overhead = self.overhead(slot);
        let unconditional: Cost = gains.iter().map(|&(_, gain)| gain).sum();
        let now = present.map_or(unconditional, |class| class.worth(gains) - overhead);
        let mut best = (slot >= self.targets
            && Some(slot) != self.copied_slot()
            && unconditional - now > least)
            .then_some((unconditional - now, None));
        let floor = now + overhead + best.as_ref().map_or(least, |best| best.0);
        if gains.iter().map(|&(_, gain)| gain.max(0)).sum::<Cost>() > floor {
            let class = match self.lists_pairs(slot) {
                true => Some(Class::best_of_pairs(gains, self.alphabet))
                    .filter(|class| class.worth(gains) > floor),
                false => Class::best(gains, floor, self.alphabet),
            };
            let rise = |class: Class| (class.worth(gains) - overhead - now, Some(class));
            let is_adjacent = slot >= self.targets && (slot - self.targets).is_multiple_of(REACH);
            let triggers =
                (self.triggers.iter()).filter(|class| is_adjacent && class.worth(gains) > floor);
            let class = (triggers.cloned().chain(class)).max_by_key(|class| class.worth(gains));
            best = class.map(rise).or(best);
        }
        best
    }

    /// Where a few targets take a feature value, so do all that can, unless the sites object. Of
    /// the classes of one feature that fit alike, this takes the largest.
    fn widen_target(&mut self, conditions: &mut Conditions) {
        let has_values = !self.operation.change.values().is_empty();
        let narrow = conditions.first().cloned().flatten();
        let Some(narrow) = narrow.filter(|class| has_values && class.is_one_feature()) else {
            return;
        };
        let alphabet = self.alphabet;
        let is_named = |sound| {
            self.operation
                .image(sound)
                .is_some_and(|image| image >= FIRST)
        };
        let mut wider: Vec<Class> = (0..alphabet.natural_classes.len())
            .map(|class| Class::plain(Base::Matrix(vec![class]), alphabet))
            .filter(|class| {
                class.members.is_superset(&narrow.members) && class.sounds().all(is_named)
            })
            .collect();
        wider.sort_by_key(|class| class.members.count_ones(..));
        let mut climb = self.start(conditions.clone(), self.saved.len());
        let totals = self.totals(&climb);
        for class in wider {
            climb.masks[0] = Some(self.mask(0, &class, climb.rows));
            if self.totals(&climb) == totals {
                let cost = narrow.cost;
                conditions[0] = Some(Class { cost, ..class });
            }
        }
    }

    fn rule(&mut self, (mut conditions, score): (Conditions, Cost), mode: Mode) -> (Rule, Cost) {
        self.widen_target(&mut conditions);
        let gained = score + self.total_length(&conditions);
        let right = conditions.split_off(self.targets + REACH);
        let left = conditions.split_off(self.targets);
        let [left_tier, right_tier] = self.view.tiers.clone();
        let contexts =
            [(left_tier, left), (right_tier, right)].map(|(tier, terms)| Context { tier, terms });
        let target = conditions.into_iter().flatten().collect();
        let rule = Rule::new(
            self.operation.clone(),
            target,
            contexts,
            mode,
            self.alphabet,
        );
        let gain = gained - rule.cost;
        (rule, gain)
    }
}

/// The one with the higher score, or the first.
pub fn better<T>(one: (T, Cost), other: (T, Cost)) -> (T, Cost) {
    if other.1 > one.1 { other } else { one }
}
