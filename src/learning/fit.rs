//! Fits a rule to a proposed change: its stage, its direction, its tiers and its environment.

use std::rc::Rc;

use super::align::EDIT;
use super::cascade::{Cascade, Scratch};
use super::change::{Operation, Side};
use super::class::Class;
use super::cost::{self, Cost};
use super::environment::{Grid, Stakes, View};
use super::rule::Rule;
use super::sites::{Sites, Survey, Trials};
use super::tier::TierSearch;
use crate::phonology::rule::Mode;

/// An environment is sought among as many pairs as give about this many helpful sites.
const ENOUGH_SITES: usize = 300 * EDIT;
/// A tier is not sought for fewer helpful sites: some tier would fit them by chance.
const LEAST_FOR_A_TIER: usize = 4;
/// How many of the tiers found on each side are tried.
const TIERS_TRIED: usize = 2;
/// A rule whose environment costs no more than this, and which misses no site, is good enough.
const SHORT_ENVIRONMENT: Cost = 14 * cost::BIT;

/// A rule, the stage at which it would go, and what that would gain.
#[derive(Clone)]
pub struct Fit {
    pub rule: Rc<Rule>,
    pub stage: usize,
    /// How much shorter the description would get.
    pub gain: Cost,
    /// What fits are compared by: the gain, or less if the search is cautious.
    pub merit: Cost,
}

/// The search for one change's rule.
pub struct Fitter<'a, 'b> {
    pub cascade: &'b Cascade<'a>,
    pub operation: Rc<Operation>,
    /// About how many edits the change could save.
    pub votes: usize,
    pub is_cautious: bool,
    pub scratch: &'b mut Scratch,
    pub best: Option<Fit>,
}

impl Fitter<'_, '_> {
    /// Tries to better the best fit by a rule at `stage`, from at most so many pairs.
    pub fn search(&mut self, stage: usize, trials: Trials, pairs: usize) {
        let total = self.cascade.pairs.len();
        let mut survey = Survey {
            stage,
            mode: Mode::Simultaneous,
            backward: false,
            pairs: pairs.min((total * ENOUGH_SITES).div_ceil(self.votes.max(1))),
            trials,
        };
        let sites = Sites::new(self.cascade, &self.operation, survey, self.scratch);
        self.search_among(&sites, survey);
        survey.backward = true;
        let mut others = Vec::from_iter(sites.is_ambiguous.then_some(survey));
        if sites.interacting >= 2.max(sites.positive.len() / 20) {
            let source = self.operation.change.source().map(|source| source.side);
            for (mode, ahead) in [
                (Mode::LeftToRight, Side::Right),
                (Mode::RightToLeft, Side::Left),
            ] {
                (survey.mode, survey.backward) = (mode, mode == Mode::RightToLeft);
                others.extend((source != Some(ahead)).then_some(survey));
            }
        }
        let may_gain = self.operation.change.source().is_some() || self.has_room(&sites, survey);
        for survey in others.into_iter().filter(|_| may_gain) {
            let sites = Sites::new(self.cascade, &self.operation, survey, self.scratch);
            self.search_among(&sites, survey);
        }
    }

    /// Tries to better the best fit by a rule at `stage` that is like `rule`, using every pair.
    pub fn refine(&mut self, rule: &Rule, stage: usize) {
        let alphabet = self.cascade.alphabet;
        let survey = Survey {
            stage,
            mode: rule.mode,
            backward: rule.mode == Mode::RightToLeft,
            pairs: self.cascade.pairs.len(),
            trials: Trials::Thorough,
        };
        let sees = |side: usize| {
            alphabet
                .boundaries
                .iter()
                .any(|&b| rule.contexts[side].names(b))
        };
        let mut view = View {
            tiers: [0, 1].map(|side| rule.contexts[side].tier.clone()),
            sees_boundaries: [0, 1].map(sees),
        };
        if let Some(source) = self.operation.change.source() {
            view.tiers[source.side as usize] = source.tier.clone();
        }
        let sites = Sites::new(self.cascade, &self.operation, survey, self.scratch);
        let stakes = self.stakes(survey);
        let mut grid = Grid::new(&sites, &self.operation, &view, stakes, alphabet);
        grid.is_short = self.cascade.is_crowded();
        let (refined, estimate) = grid.refine(rule, rule.mode);
        self.scratch.work += grid.work;
        self.consider(refined, stage, estimate);
    }

    /// Tries the best rule in the other modes, and at other stages.
    pub fn polish(&mut self, stages: impl Iterator<Item = usize>) {
        let Some(Fit { rule, stage, .. }) = self.best.clone() else {
            return;
        };
        for mode in [Mode::Simultaneous, Mode::LeftToRight, Mode::RightToLeft] {
            let variant = rule.with_mode(mode, self.cascade.alphabet);
            self.consider(variant, stage, Cost::MAX);
        }
        let rule = self.best.as_ref().map_or(rule, |best| best.rule.clone());
        stages.for_each(|stage| self.consider((*rule).clone(), stage, Cost::MAX));
    }

    /// Keeps a rule if it is the best so far. The sites only estimate its gain, since applications
    /// in one word can affect each other, so this runs it.
    pub fn consider(&mut self, rule: Rule, stage: usize, estimate: Cost) {
        let least = self.best.as_ref().map_or(0, |best| best.merit);
        if estimate <= least - least / 8 {
            return;
        }
        let Some(gain) = self.cascade.gain(&rule, stage, self.scratch) else {
            return;
        };
        let merit = match (self.is_cautious, &self.best) {
            (false, _) => gain,
            (true, Some(best)) if estimate == Cost::MAX => best.merit + gain - best.gain,
            (true, _) => gain.min(estimate),
        };
        // Of two orders that fit alike, the transparent one is likelier (Kiparsky 1971): neighbours
        // are parted before they can affect each other.
        let bleeds = |best: &Fit| rule.change().separates() && stage < best.stage;
        if merit > least || (merit == least && self.best.as_ref().is_some_and(bleeds)) {
            self.best = Some(Fit {
                rule: Rc::new(rule),
                stage,
                gain,
                merit,
            });
        }
    }

    fn stakes(&self, survey: Survey) -> Stakes {
        let votes = self.votes.clamp(1, self.cascade.edits.max(1));
        let edit = self.cascade.saving(votes) / votes as Cost;
        Stakes {
            edit: edit * self.cascade.pairs.len() as Cost / survey.pairs as Cost,
            is_cautious: self.is_cautious,
        }
    }

    /// Whether the best rule so far falls short of all that these sites offer.
    fn has_room(&self, sites: &Sites, survey: Survey) -> bool {
        let saved: Cost = sites.positive.iter().map(|s| Cost::from(s.saved)).sum();
        let length = cost::RULE + self.operation.change.cost(self.cascade.alphabet);
        let ceiling = saved * self.stakes(survey).edit - length - SHORT_ENVIRONMENT;
        ceiling > self.best.as_ref().map_or(0, |best| best.merit)
    }

    fn search_among(&mut self, sites: &Sites, survey: Survey) {
        if sites.positive.is_empty() {
            return;
        }
        let alphabet = self.cascade.alphabet;
        let source = self.operation.change.source().cloned();
        let mut local = View::default();
        if let Some(source) = &source {
            local.tiers[source.side as usize] = source.tier.clone();
        }
        self.search_in(sites, survey, &local);
        let mut views = Vec::new();
        if !alphabet.boundaries.is_empty() {
            let seeing = [[true, false], [false, true], [true, true]];
            views.extend(seeing.map(|sees_boundaries| View {
                sees_boundaries,
                ..local.clone()
            }));
        }
        for side in [Side::Left, Side::Right] {
            let is_free = source.as_ref().is_none_or(|source| source.side != side)
                && self.operation.change.likeness().is_none()
                && !self.cascade.is_crowded();
            if is_free && sites.positive.len() >= LEAST_FOR_A_TIER && self.has_room(sites, survey) {
                let mut search = TierSearch::new(sites, side, self.stakes(survey), alphabet);
                let tiers = search.tiers();
                self.scratch.work += search.work;
                views.extend(tiers.into_iter().take(TIERS_TRIED).map(|tier: Class| {
                    let mut view = local.clone();
                    view.tiers[side as usize] = Some(Rc::new(tier));
                    view
                }));
            }
        }
        for view in views {
            self.search_in(sites, survey, &view);
        }
    }

    fn search_in(&mut self, sites: &Sites, survey: Survey, view: &View) {
        let (stakes, alphabet) = (self.stakes(survey), self.cascade.alphabet);
        let mut grid = Grid::new(sites, &self.operation, view, stakes, alphabet);
        grid.is_short = self.cascade.is_crowded();
        let (rule, estimate) = grid.search(survey.mode);
        self.scratch.work += grid.work;
        self.consider(rule, survey.stage, estimate);
    }
}
