//! Builds a cascade: adds the rule that shortens the description most, at whatever stage, until
//! none does, as in transformation-based learning (Brill 1995). Then takes rules out and learns
//! their work again, since an early rule was chosen without knowledge of the later ones.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::align::EDIT;
use super::cascade::{Cascade, LEAST_SUPPORT, Scratch};
use super::change::{Change, Mapping, Operation};
use super::class::Class;
use super::cost::{self, Cost};
use super::defaults::defaults;
use super::fit::{Fit, Fitter};
use super::likeness::Gaps;
use super::propose::{Proposal, propose};
use super::rule::Rule;
use super::sites::Trials;
use crate::phonology::rule::Mode;

/// The work, as [`Scratch::work`] counts it, after which no new attempt at a shorter grammar is
/// begun. It is two or three seconds' worth.
const EFFORT: usize = 900_000_000;
/// A sample of more pairs than this gets effort in proportion.
const USUAL_PAIRS: usize = 10_000;
/// In a cascade of up to so many rules, every stage and every two rules are tried.
const SMALL: usize = 8;
/// A change that saves less is searched for less thoroughly, since there may be hundreds such.
const RARE: usize = 10 * EDIT;
/// With more left to explain, a rare change is tried only in the words that proposed it.
const MANY_EDITS: usize = 50 * EDIT;
/// How many tiers are remembered as places to look for sources.
const MOST_TIERS: usize = 4;

/// The cascade, and whether changes went untried because the effort was spent.
pub fn induce(mut empty: Cascade) -> (Cascade, bool) {
    let mut learner = Learner {
        effort: (EFFORT / USUAL_PAIRS).saturating_mul(empty.pairs.len().max(USUAL_PAIRS)),
        is_cut_short: false,
        scratch: Scratch::default(),
        operations: FxHashMap::default(),
        tiers: vec![Rc::new(Class::vowels(empty.alphabet))],
        gaps: Gaps::new(empty.pairs.iter().map(|pair| &pair.output), empty.alphabet),
    };
    learner.spell_out(&mut empty);
    let mut best = learner.attempt(empty.clone(), Style::Thrifty);
    let is_cut_short = learner.is_cut_short;
    if learner.scratch.work < learner.effort / 2 {
        let other = learner.attempt(empty, Style::Cautious);
        if other.cost() < best.cost() {
            best = other;
        }
    }
    learner.forget_memorized(&mut best);
    (best, is_cut_short)
}

/// How the next rule is chosen. Each way can lead to a shorter grammar than the others.
#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// By its gain.
    Greedy,
    /// By its gain for its length, so that simple rules come before a long one that does half the
    /// work of each.
    Thrifty,
    /// Likewise, and it must be right where it applies. This avoids a default that is wrong half
    /// of the time, which makes the true rules look like exceptions.
    Cautious,
}

impl Style {
    /// No more than the merit.
    fn rank(self, fit: &Fit) -> Cost {
        /// The length of a short rule with a context.
        const SHORT_RULE: Cost = 20 * cost::BIT;
        match self {
            Style::Greedy => fit.merit,
            _ => (fit.merit * SHORT_RULE / fit.rule.cost.max(SHORT_RULE)).max(1),
        }
    }
}

struct Learner {
    effort: usize,
    is_cut_short: bool,
    scratch: Scratch,
    operations: FxHashMap<Change, Rc<Operation>>,
    /// The vowels, and the tiers of the latest rules.
    tiers: Vec<Rc<Class>>,
    gaps: Gaps,
}

/// What the last search for a change found.
struct Memory {
    votes: usize,
    merit: Cost,
}

impl Learner {
    fn attempt<'a>(&mut self, mut cascade: Cascade<'a>, style: Style) -> Cascade<'a> {
        self.grow(&mut cascade, None, style);
        loop {
            self.grow(&mut cascade, None, Style::Thrifty);
            let before = cascade.cost();
            self.tidy(&mut cascade);
            self.merge_tables(&mut cascade);
            self.rebuild(&mut cascade);
            if cascade.cost() == before || self.is_tired() {
                return cascade;
            }
        }
    }

    /// Adds the rule that gives each of many symbols its usual spelling, if that pays.
    fn spell_out(&mut self, cascade: &mut Cascade) {
        let alphabet = cascade.alphabet;
        let change = Change::Spell(defaults(cascade.pairs, alphabet.size()));
        let operation = Rc::new(Operation::new(change, alphabet));
        let rule = Rule::new(
            operation,
            Vec::new(),
            Default::default(),
            Mode::Simultaneous,
            alphabet,
        );
        if (cascade.gain(&rule, 0, &mut self.scratch)).is_some_and(|gain| gain > 0) {
            cascade.insert(0, Rc::new(rule), &mut self.scratch);
        }
    }

    fn is_tired(&self) -> bool {
        self.scratch.work > self.effort
    }

    /// What a change must promise to be searched for. It is nothing until half as much again as the
    /// effort is spent, and then rises steeply, so that the long tail of a hard sample stays unexplained.
    fn least_promise(&self) -> Cost {
        let excess = self
            .scratch
            .work
            .saturating_sub(self.effort + self.effort / 2);
        (cost::RULE << (16 * excess / self.effort).min(32)) * Cost::from(excess > 0)
    }

    /// Adds rules while one pays. With `before`, only words that are worse than there propose them.
    fn grow(&mut self, cascade: &mut Cascade, before: Option<&Cascade>, style: Style) {
        let mut memories: FxHashMap<Change, Memory> = FxHashMap::default();
        loop {
            let allowed = |pair: usize| before.map_or(0, |old| old.derivations[pair].distance);
            let voters: Vec<usize> = (0..cascade.pairs.len())
                .filter(|&pair| cascade.derivations[pair].distance > allowed(pair))
                .collect();
            let proposals = propose(
                cascade,
                &voters,
                &self.tiers,
                &mut self.gaps,
                &mut self.scratch,
            );
            let Some(fit) = self.choose(cascade, &proposals, &mut memories, style) else {
                return;
            };
            memories.remove(&kind(fit.rule.change()));
            self.add(cascade, fit);
        }
    }

    /// The best rule for any proposal. Proposals are tried in the order of what they may gain, until
    /// one has gained more than the rest may.
    fn choose(
        &mut self,
        cascade: &Cascade,
        proposals: &[Proposal],
        memories: &mut FxHashMap<Change, Memory>,
        style: Style,
    ) -> Option<Fit> {
        let (is_cautious, rank) = (style == Style::Cautious, |fit: &Fit| style.rank(fit));
        let promise = |proposal: &Proposal| {
            let Proposal { change, votes, .. } = proposal;
            // A source may itself need the change, and then its target has not voted.
            let votes = votes + change.source().map_or(0, |_| votes / 2);
            let ceiling = cascade.saving(votes) - cost::RULE - change.cost(cascade.alphabet);
            match memories.get(&kind(change)) {
                Some(old) if proposal.votes <= old.votes + old.votes / 4 => ceiling.min(old.merit),
                _ => ceiling,
            }
        };
        let mut queue: Vec<(Cost, &Proposal)> = proposals.iter().map(|p| (promise(p), p)).collect();
        queue.sort_by_key(|&(promise, _)| -promise);
        let mut best: Option<Fit> = None;
        for (promise, proposal) in queue {
            let least = best.as_ref().map_or(0, rank);
            if promise <= least {
                break;
            }
            if promise <= self.least_promise() {
                self.is_cut_short = true;
                break;
            }
            let mut fitter = self.fitter(cascade, &proposal.change, proposal.votes);
            fitter.is_cautious = is_cautious;
            let is_rare = proposal.votes < RARE;
            let is_costly = proposal.change.applies_anywhere() || proposal.change.is_table();
            let (trials, pairs) = match (is_rare || is_costly) && cascade.edits > MANY_EDITS {
                true => (Trials::Only(&proposal.voters), proposal.polled),
                _ => (Trials::Wrong, cascade.pairs.len()),
            };
            // The stages differ in what earlier rules have done to the contexts.
            let mut stages = proposal.stages.clone();
            let tries_first = cascade.rules.len() <= SMALL || !is_rare;
            stages.drain(usize::from(tries_first).min(stages.len() - 1)..stages.len() - 1);
            stages
                .into_iter()
                .rev()
                .for_each(|stage| fitter.search(stage, trials, pairs));
            let merit = fitter.best.as_ref().map_or(0, rank);
            let votes = proposal.votes;
            memories.insert(kind(&proposal.change), Memory { votes, merit });
            if merit > least {
                best = fitter.best;
            }
        }
        let best = best?;
        let votes = memories[&kind(best.rule.change())].votes;
        let mut fitter = self.fitter(cascade, best.rule.change(), votes);
        (fitter.is_cautious, fitter.best) = (is_cautious, Some(best.clone()));
        fitter.refine(&best.rule, best.stage);
        fitter.polish(some_stages(cascade));
        fitter.best
    }

    fn fitter<'a, 'b>(
        &'b mut self,
        cascade: &'b Cascade<'a>,
        change: &Change,
        votes: usize,
    ) -> Fitter<'a, 'b> {
        let operation = (self.operations.entry(change.clone()))
            .or_insert_with(|| Rc::new(Operation::new(change.clone(), cascade.alphabet)));
        Fitter {
            cascade,
            operation: operation.clone(),
            votes,
            is_cautious: false,
            scratch: &mut self.scratch,
            best: None,
        }
    }

    fn add(&mut self, cascade: &mut Cascade, fit: Fit) {
        for tier in fit.rule.contexts.iter().filter_map(|c| c.tier.as_ref()) {
            if !self.tiers.iter().any(|known| known.members == tier.members) {
                self.tiers.insert(1, tier.clone());
                self.tiers.truncate(MOST_TIERS);
            }
        }
        cascade.insert(fit.stage, fit.rule, &mut self.scratch);
    }

    /// Drops each rule that no longer pays, and fits each other one to the rest of the cascade.
    fn tidy(&mut self, cascade: &mut Cascade) {
        for number in (0..cascade.rules.len()).rev() {
            if cascade.rules[number].is_default() {
                continue;
            }
            let (rule, mut rest) = (
                &cascade.rules[number],
                cascade.without(number, &mut self.scratch),
            );
            if self.least_promise() == 0 {
                self.replace(&mut rest, rule, number, cascade.edits);
            }
            if rest.cost() < cascade.cost() {
                *cascade = rest;
            }
        }
    }

    /// Drops each rule whose context singles out a few words, without getting even two right.
    fn forget_memorized(&mut self, cascade: &mut Cascade) {
        for number in (0..cascade.rules.len()).rev() {
            let changed = cascade.derivations.iter().filter(|word| word.uses(number));
            let right = changed.clone().filter(|word| word.distance == 0).count();
            if right < LEAST_SUPPORT
                && !(right > 0 && cascade.rules[number].is_natural())
                && changed.count() < 2 * LEAST_SUPPORT
                && cascade.rules[number].has_context()
            {
                *cascade = cascade.without(number, &mut self.scratch);
            }
        }
    }

    /// Adds the best rule like `rule`, if one pays. With that rule the cascade had left `edits`.
    fn replace(&mut self, rest: &mut Cascade, rule: &Rule, stage: usize, edits: usize) {
        let mut fitter = self.fitter(rest, rule.change(), rest.edits.saturating_sub(edits));
        fitter.consider(rule.clone(), stage, Cost::MAX);
        fitter.refine(rule, stage);
        fitter.polish(some_stages(rest));
        if let Some(fit) = fitter.best {
            self.add(rest, fit);
        }
    }

    /// Joins rules that change single sounds in one environment, where their order allows it.
    fn merge_tables(&mut self, cascade: &mut Cascade) {
        for later in (1..cascade.rules.len()).rev() {
            let rule = cascade.rules[later].clone();
            let joined = |earlier: usize| {
                Some((
                    earlier,
                    rule.joined(&cascade.rules[earlier], cascade.alphabet)?,
                ))
            };
            if let Some((earlier, joint)) = (0..later).rev().find_map(joined) {
                let mut rest = cascade
                    .without(later, &mut self.scratch)
                    .without(earlier, &mut self.scratch);
                rest.insert(earlier, Rc::new(joint), &mut self.scratch);
                if rest.cost() < cascade.cost() {
                    *cascade = rest;
                }
            }
        }
    }

    /// Takes out each rule, and each two that may be one, and keeps what is learned in their place
    /// if it is shorter.
    fn rebuild(&mut self, cascade: &mut Cascade) {
        let mut rules = cascade.rules.clone();
        rules.retain(|rule| !rule.is_default());
        let mut groups: Vec<Vec<&Rc<Rule>>> = Vec::new();
        for (place, rule) in rules.iter().enumerate() {
            let partners = rules[..place].iter();
            let partners = partners.filter(|other| rules.len() <= SMALL || are_akin(rule, other));
            groups.extend(partners.map(|other| vec![rule, other]));
        }
        groups.splice(0..0, rules.iter().map(|rule| vec![rule]));
        for group in groups {
            let place = |rule| cascade.rules.iter().position(|r| Rc::ptr_eq(r, rule));
            let places: Option<Vec<usize>> = group.into_iter().map(place).collect();
            let Some(places) = places.filter(|_| !self.is_tired()) else {
                continue;
            };
            let mut rest = cascade.without(places[0], &mut self.scratch);
            if let Some(&earlier) = places.get(1) {
                rest = rest.without(earlier, &mut self.scratch);
            }
            self.grow(&mut rest, Some(cascade), Style::Greedy);
            if rest.cost() < cascade.cost() {
                *cascade = rest;
            }
        }
    }
}

/// What a change is remembered as. Each round proposes one table, a little unlike the last.
fn kind(change: &Change) -> Change {
    match change {
        Change::Map(Mapping::Table(_)) => Change::Map(Mapping::Table(Vec::new())),
        _ => change.clone(),
    }
}

/// All stages of a small cascade, or some spread over a large one, the last first.
fn some_stages(cascade: &Cascade) -> impl Iterator<Item = usize> + use<> {
    let count = cascade.rules.len();
    (0..=count).rev().step_by(count.div_ceil(SMALL).max(1))
}

/// Whether one rule might do the work of both.
fn are_akin(one: &Rule, other: &Rule) -> bool {
    one.change() == other.change() || (one.contexts == other.contexts && one.has_context())
}
