//! Proposes changes. Each edit that would bring a word nearer to its output, at any stage of its
//! derivation, is a vote for every change that makes that edit.

use std::ops::{Range, RangeInclusive};
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::align::{Difference, run_distance};
use super::alphabet::{Alphabet, FIRST, Sound, Word};
use super::cascade::{Cascade, Scratch};
use super::change::{Change, MOST_VARIABLES, Mapping, Side, Source};
use super::class::Class;
use super::feature::FeatureValue;
use super::likeness::Gaps;
use super::rule::{neighbours, project};
use super::sources::Sources;

/// The longest string that a rule replaces, and the longest that it writes.
pub const LONGEST: [usize; 2] = [3, 8];
/// Once so many edits have been tried, the remaining words are assumed to vote as the others did.
const MOST_TRIALS: usize = 60_000;
/// Likewise once so many have won votes.
const MOST_VOTES: usize = 6_000;
/// How many of the commonest feature changes are also proposed two at a time.
const COMBINED: usize = 6;

pub struct Proposal {
    pub change: Change,
    /// About how many edits it could save.
    pub votes: usize,
    /// The stages at which it could save most, in order.
    pub stages: Vec<usize>,
    /// The pairs that voted for it, in order.
    pub voters: Vec<usize>,
    /// How many pairs, from the first, had the chance to.
    pub polled: usize,
}

#[derive(Clone, Default)]
struct Tally {
    /// The stages at which an edit can be made, and how many edits it saves.
    ballots: Vec<(RangeInclusive<usize>, usize)>,
    voters: Vec<usize>,
}

impl Tally {
    fn absorb(&mut self, other: &Tally) {
        self.ballots.extend_from_slice(&other.ballots);
        self.voters.extend(&other.voters);
        self.voters.sort_unstable();
        self.voters.dedup();
    }
}

type Tallies = IndexMap<Change, Tally, FxBuildHasher>;

/// The changes that several of `voters` ask for, most votes first. Sources are sought on `tiers`.
pub fn propose(
    cascade: &Cascade,
    voters: &[usize],
    tiers: &[Rc<Class>],
    gaps: &mut Gaps,
    scratch: &mut Scratch,
) -> Vec<Proposal> {
    let mut sources = Sources::new(tiers, cascade.alphabet);
    let mut tallies = Tallies::default();
    let (mut trials, mut votes, mut polled) = (0, 0, 0);
    for &pair in voters {
        if trials > MOST_TRIALS || votes > MOST_VOTES {
            break;
        }
        polled += 1;
        let (derivation, goal) = (&cascade.derivations[pair], &cascade.pairs[pair].output);
        for (step, form) in derivation.forms.iter().enumerate() {
            let next = derivation.forms.get(step + 1);
            let stages = form.stage..=next.map_or(cascade.rules.len(), |next| next.stage - 1);
            let form = &form.sounds[..];
            let differences = scratch.aligner.differences(form, goal);
            for (from, to) in differences.iter().flat_map(|d| edits(d, form, goal)) {
                trials += 1;
                let edit = Edit {
                    before: &form[..from.start],
                    from: &form[from.clone()],
                    to: &goal[to],
                    after: &form[from.end..],
                };
                scratch.form.clear();
                (scratch.form).extend([edit.before, edit.to, edit.after].into_iter().flatten());
                let distance = cascade.distance_from(pair, *stages.end(), scratch);
                if distance >= derivation.distance {
                    continue;
                }
                votes += 1;
                let saved = derivation.distance - distance;
                let is_whole = saved >= run_distance(edit.from.len(), edit.to.len());
                let mut changes = edit.changes(&mut sources, cascade.alphabet);
                changes.extend(edit.partings(gaps, cascade.alphabet));
                for change in changes {
                    // A change that could apply anywhere gets half-way with many edits by chance.
                    let counts = is_whole || !change.applies_anywhere();
                    let tally = tallies.entry(change).or_default();
                    tally
                        .ballots
                        .extend(counts.then(|| (stages.clone(), saved)));
                    if tally.voters.last() != Some(&pair) {
                        tally.voters.push(pair);
                    }
                }
            }
        }
    }
    if cascade.is_crowded() {
        tallies.retain(|change, _| change.source().is_none_or(|source| source.tier.is_none()));
    }
    drop_needless_classes(&mut tallies);
    add_table(&mut tallies);
    add_combinations(&mut tallies);
    let supported = tallies
        .into_iter()
        .filter(|t| t.1.voters.len() >= t.0.least_support());
    let mut proposals: Vec<Proposal> = supported
        .map(|(change, tally)| {
            let mut by_stage = vec![0; cascade.rules.len() + 1];
            for (stages, saved) in tally.ballots {
                by_stage[stages].iter_mut().for_each(|sum| *sum += saved);
            }
            let most = by_stage.iter().copied().max().unwrap_or(0);
            let is_near_most = |&stage: &usize| 10 * by_stage[stage] >= 9 * most;
            Proposal {
                change,
                voters: tally.voters,
                polled: voters.get(polled).copied().unwrap_or(cascade.pairs.len()),
                votes: most * voters.len() / polled,
                stages: (0..by_stage.len()).filter(is_near_most).collect(),
            }
        })
        .collect();
    proposals.sort_by_key(|proposal| std::cmp::Reverse(proposal.votes));
    proposals
}

/// The parts of a difference that one rule might account for: its beginnings, its ends and its
/// single sounds. Several rules may have a hand in one difference.
fn edits(whole: &Difference, form: &[Sound], goal: &[Sound]) -> Vec<(Range<usize>, Range<usize>)> {
    let Difference {
        form: from,
        goal: to,
    } = whole;
    let mut edits = Vec::new();
    let mut add = |i: usize, read: usize, j: usize, written: usize| {
        let edit = (i..i + read, j..j + written);
        if read + written > 0 && !edits.contains(&edit) {
            edits.push(edit);
        }
    };
    for read in 0..=from.len().min(LONGEST[0]) {
        for written in 0..=to.len().min(LONGEST[1]) {
            add(from.start, read, to.start, written);
            add(from.end - read, read, to.end - written, written);
        }
    }
    for offset in 1..from.len().min(to.len()).min(LONGEST[1]) {
        add(from.start + offset, 1, to.start + offset, 1);
        add(from.end - 1 - offset, 1, to.end - 1 - offset, 1);
    }
    // Metathesis across a sound that stays aligns as two differences.
    if let (&[a, b, c, ..], &[x, y, z, ..]) = (&form[from.start..], &goal[to.start..])
        && [a, b, c] == [z, y, x]
    {
        add(from.start, 3, to.start, 3);
    }
    edits
}

/// One string of a form replaced by another.
struct Edit<'a> {
    before: &'a [Sound],
    from: &'a [Sound],
    to: &'a [Sound],
    after: &'a [Sound],
}

impl Edit<'_> {
    /// The changes that can make this edit.
    fn changes(&self, sources: &mut Sources, alphabet: &Alphabet) -> Vec<Change> {
        let (from, to) = (self.from, self.to);
        if from.iter().any(|&sound| sound < FIRST) {
            return Vec::new();
        }
        let mut changes = vec![Change::Replace {
            from: from.to_vec(),
            to: to.to_vec(),
        }];
        let neighbours = [self.before.last(), self.after.first()];
        match (from, to) {
            ([], _) => {
                if to.len() <= LONGEST[0]
                    && (self.before.ends_with(to) || self.after.starts_with(to))
                {
                    changes.push(Change::Rearrange(
                        (0..to.len()).chain(0..to.len()).collect(),
                    ));
                }
                if neighbours[0].is_some() && neighbours[0] == neighbours[1] {
                    changes.push(Change::Separate(to.to_vec()));
                }
            }
            ([old], []) if neighbours.contains(&Some(old)) => {
                changes.push(Change::Degeminate(Mapping::Identity));
            }
            (&[old], &[new]) if old != new => {
                changes.extend(mappings(old, new, alphabet).map(Change::Map))
            }
            (&[old, same], &[new]) if old == same => {
                changes.extend(mappings(old, new, alphabet).map(Change::Degeminate));
            }
            _ if from.len() > 1 && from.iter().rev().eq(to) => {
                changes.push(Change::Rearrange((0..from.len()).rev().collect()));
            }
            _ => {}
        }
        if from.len() == 1 && to.len() <= 2 {
            changes.push(Change::Neutralize(to.to_vec()));
        }
        if let ([] | [_], &[new]) = (from, to)
            && from != to
        {
            for source in sources.of(from.first().copied(), new).iter() {
                changes.extend(self.changes_from(source, new, alphabet));
            }
        }
        changes
    }

    /// The changes that make this edit to keep like segments apart.
    fn partings(&self, gaps: &mut Gaps, alphabet: &Alphabet) -> Vec<Change> {
        let ([], [_], [Some(left), Some(right)]) = (
            self.from,
            self.to,
            neighbours(self.before, self.after, &alphabet.boundaries),
        ) else {
            return Vec::new();
        };
        let part = |likeness| Change::Part {
            between: self.to.to_vec(),
            likeness,
        };
        gaps.of([left, right], alphabet)
            .into_iter()
            .map(part)
            .collect()
    }

    /// The changes that get the sound `new` from a source.
    fn changes_from(&self, source: &Source, new: Sound, alphabet: &Alphabet) -> Vec<Change> {
        let (tier, skipped) = (source.tier.as_deref(), &alphabet.boundaries);
        let found = match source.side {
            Side::Left => project(self.before.iter().rev(), tier, skipped).nth(source.distance),
            Side::Right => project(self.after.iter(), tier, skipped).nth(source.distance),
        };
        let mut changes = Vec::new();
        let inserts = self.from.is_empty();
        let is_gemination = inserts && source.distance == 0 && tier.is_none();
        if found == Some(new) && !is_gemination {
            let source = source.clone();
            changes.push(Change::Copy { source, inserts });
        }
        if let Some(found) = found
            && let Some(changed) =
                (self.from.first()).and_then(|&old| alphabet.difference(old, new))
            && (1..=MOST_VARIABLES).contains(&changed.len())
        {
            let features: Vec<usize> = changed.iter().map(|&(feature, _)| feature).collect();
            let fits = |&opposite: &bool| {
                alphabet
                    .agreeing_values(found, &features, opposite)
                    .is_some_and(|given| given == changed)
            };
            changes.extend([false, true].into_iter().find(fits).map(|opposite| {
                let source = source.clone();
                Change::Agree {
                    source,
                    features: features.clone(),
                    opposite,
                }
            }));
        }
        changes
    }
}

/// The regular mappings that take `old` to `new`.
fn mappings(old: Sound, new: Sound, alphabet: &Alphabet) -> impl Iterator<Item = Mapping> {
    let values = alphabet.difference(old, new).filter(|v| !v.is_empty());
    let added = alphabet.mark(old, new).map(str::to_owned);
    let removed = alphabet.mark(new, old).map(str::to_owned);
    let marks = [added.map(Mapping::Mark), removed.map(Mapping::Unmark)];
    (values.map(Mapping::Features).into_iter()).chain(marks.into_iter().flatten())
}

/// A class of targets is not worth seeking for a result that one sound nearly alone is to have.
fn drop_needless_classes(tallies: &mut Tallies) {
    let mut most: FxHashMap<Word, usize> = FxHashMap::default();
    for (change, tally) in tallies.iter() {
        if let Change::Replace { from, to } = change
            && from.len() == 1
        {
            let most = most.entry(to.clone()).or_default();
            *most = tally.voters.len().max(*most);
        }
    }
    tallies.retain(|change, tally| match change {
        Change::Neutralize(to) => 10 * most[to] < 9 * tally.voters.len(),
        _ => true,
    });
}

/// Proposes that each sound become the one that it is most often asked to. The search for a context
/// then keeps the pairs that belong together.
fn add_table(tallies: &mut Tallies) {
    let mut pairs: Vec<(Sound, Sound, &Tally)> = Vec::new();
    for (change, tally) in tallies.iter() {
        if let Change::Replace { from, to } = change
            && let (&[old], &[new]) = (&from[..], &to[..])
        {
            pairs.push((old, new, tally));
        }
    }
    pairs.sort_by_key(|&(old, new, tally)| (old, std::cmp::Reverse(tally.voters.len()), new));
    pairs.dedup_by_key(|&mut (old, ..)| old);
    if pairs.len() > 1 {
        let mut sum = Tally::default();
        pairs.iter().for_each(|(.., tally)| sum.absorb(tally));
        let table = pairs.iter().map(|&(old, new, _)| (old, new)).collect();
        tallies.insert(Change::Map(Mapping::Table(table)), sum);
    }
}

/// One rule changes different features in different sounds, since some have a value already. So
/// the commonest changes of features are combined, and a change gets the votes of its parts.
fn add_combinations(tallies: &mut Tallies) {
    let has_features = |change: &Change| combine(change, change).is_some();
    let mut parts: Vec<(Change, Tally)> = (tallies.iter())
        .filter(|(change, _)| has_features(change))
        .map(|(change, tally)| (change.clone(), tally.clone()))
        .collect();
    parts.sort_by_key(|(_, tally)| std::cmp::Reverse(tally.voters.len()));
    for agrees in [false, true] {
        let of_kind = || parts.iter().filter(|p| p.0.source().is_some() == agrees);
        for (place, (one, _)) in of_kind().take(COMBINED).enumerate() {
            let others = of_kind().take(place);
            for whole in others.filter_map(|(other, _)| combine(one, other)) {
                let mut sum = Tally::default();
                let within = of_kind().filter(|p| combine(&whole, &p.0).as_ref() == Some(&whole));
                within.for_each(|(_, tally)| sum.absorb(tally));
                tallies.insert(whole, sum);
            }
        }
    }
}

/// The change that sets the features of both, if they are of one kind and do not conflict.
fn combine(one: &Change, other: &Change) -> Option<Change> {
    match (one, other) {
        (Change::Map(Mapping::Features(one)), Change::Map(Mapping::Features(other))) => {
            let mut values: Vec<FeatureValue> = [&one[..], other].concat();
            values.sort_by_key(|&(feature, _)| feature);
            values.dedup();
            let is_consistent = values.windows(2).all(|pair| pair[0].0 != pair[1].0);
            is_consistent.then_some(Change::Map(Mapping::Features(values)))
        }
        (
            Change::Agree {
                source,
                features,
                opposite: false,
            },
            Change::Agree {
                features: more,
                opposite: false,
                ..
            },
        ) if other.source() == Some(source) => {
            let mut features = [&features[..], more].concat();
            features.sort_unstable();
            features.dedup();
            (features.len() <= MOST_VARIABLES).then(|| Change::Agree {
                source: source.clone(),
                features,
                opposite: false,
            })
        }
        _ => None,
    }
}
