//! The rules that can be learned. They apply as `rule` statements do, but to numbered sounds and
//! without being compiled, since the search tries thousands.

use std::rc::Rc;

use super::alphabet::{Alphabet, BEYOND, EDGE, Signature, Sound, Word, signature};
use super::change::{Change, Mapping, Operation, Side};
use super::class::{Base, Class};
use super::cost::{self, Cost};
use super::sieve::Sieve;
use crate::phonology::rule::Mode;

/// One side of an environment, read outward from the target.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Context {
    /// If there is one, the sounds outside it are passed over.
    pub tier: Option<Rc<Class>>,
    /// `None` is any sound.
    pub terms: Vec<Option<Class>>,
}

impl Context {
    /// Whether one of its classes lists the sound.
    pub fn names(&self, sound: Sound) -> bool {
        let mut classes = self.terms.iter().flatten().chain(self.tier.as_deref());
        classes.any(|class| class.added.contains(&sound))
    }

    pub fn cost(&self) -> Cost {
        let terms = (self.terms.iter().enumerate())
            .filter_map(|(distance, term)| Some(cost::term(distance) + term.as_ref()?.cost));
        let tier = self.tier.iter().map(|tier| cost::TIER + tier.cost);
        terms.chain(tier).sum()
    }
}

/// What the terms of a context are matched against: the sounds on the tier, then the edge.
#[inline]
pub fn project<'a>(
    outward: impl Iterator<Item = &'a Sound>,
    tier: Option<&Class>,
    skipped: &[Sound],
) -> impl Iterator<Item = Sound> {
    let is_seen = move |sound: &Sound| {
        !skipped.iter().any(|other| other == sound) && tier.is_none_or(|tier| tier.has(*sound))
    };
    outward.copied().filter(is_seen).chain([EDGE])
}

/// The nearest sound on each side that is not skipped.
pub fn neighbours(before: &[Sound], after: &[Sound], skipped: &[Sound]) -> [Option<Sound>; 2] {
    [
        project(before.iter().rev(), None, skipped).next(),
        project(after.iter(), None, skipped).next(),
    ]
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub operation: Rc<Operation>,
    /// As many classes as [`Change::class_count`] says.
    pub target: Vec<Class>,
    /// Indexed by [`Side`].
    pub contexts: [Context; 2],
    pub mode: Mode,
    pub cost: Cost,
    /// The boundaries that each context passes over.
    skipped: [Vec<Sound>; 2],
    /// A word must have a sound from each of these for the rule to apply.
    needs: Vec<Signature>,
    /// The target and the terms that lie at a fixed distance from it.
    sieve: Sieve,
}

impl Rule {
    pub fn new(
        operation: Rc<Operation>,
        target: Vec<Class>,
        mut contexts: [Context; 2],
        mut mode: Mode,
        alphabet: &Alphabet,
    ) -> Rule {
        let change = &operation.change;
        for (context, side) in contexts.iter_mut().zip([Side::Left, Side::Right]) {
            let source = change.source().filter(|source| source.side == side);
            let used = context.terms.iter().rposition(Option::is_some);
            let last = used.max(source.map(|source| source.distance));
            let last = last.max(change.likeness().map(|_| 0));
            context.terms.resize(last.map_or(0, |last| last + 1), None);
            context
                .tier
                .take_if(|_| last.is_none() || change.likeness().is_some());
        }
        let cost = cost::RULE
            + change.cost(alphabet)
            + target.iter().map(|class| class.cost).sum::<Cost>()
            + contexts.iter().map(Context::cost).sum::<Cost>()
            + cost::DIRECTION * Cost::from(mode != Mode::Simultaneous);
        // Applied simultaneously, targets that overlap would give several outputs.
        if mode == Mode::Simultaneous && may_overlap(change, &target) {
            mode = Mode::LeftToRight;
        }
        // A network that guesses the source of each target long before it can check the guess has
        // a state for each set of guesses. So the scan starts on the side of such a source.
        let is_long = |&side: &Side| {
            let context = &contexts[side as usize];
            context.terms.len() > 1 || context.tier.is_some()
        };
        match change.rich_source().filter(is_long) {
            Some(Side::Right) => mode = Mode::RightToLeft,
            Some(Side::Left) if mode == Mode::RightToLeft => mode = Mode::LeftToRight,
            _ => {}
        }
        let terms = contexts.iter().flat_map(|c| c.terms.iter().flatten());
        let classes = target.iter().chain(terms).filter(|class| !class.has(EDGE));
        let mut needs: Vec<Signature> = classes.map(|class| signature(class.sounds())).collect();
        if let Change::Replace { from, .. } = change {
            needs.extend(from.iter().map(|&sound| signature([sound])));
        }
        needs.sort_by_key(|need| need.count_ones());
        let skipped = contexts.each_ref().map(|context| {
            let boundaries = alphabet.boundaries.iter().copied();
            boundaries.filter(|&sound| !context.names(sound)).collect()
        });
        Rule {
            sieve: sieve(&operation, &target, &contexts, &skipped),
            operation,
            target,
            contexts,
            mode,
            cost,
            skipped,
            needs,
        }
    }

    pub fn change(&self) -> &Change {
        &self.operation.change
    }

    /// Whether it gives many symbols their usual spellings, which the other rules only amend.
    pub fn is_default(&self) -> bool {
        matches!(self.change(), Change::Spell(_))
    }

    pub fn has_context(&self) -> bool {
        self.contexts
            .iter()
            .any(|context| !context.terms.is_empty())
    }

    /// Whether it does no more than part like segments, or give a natural class a feature of its
    /// neighbour. Few typing errors look like that, so one example can stand for such a rule.
    pub fn is_natural(&self) -> bool {
        let terms = Vec::from_iter(self.contexts.iter().flat_map(|context| &context.terms));
        let is_local = self.contexts.iter().all(|context| context.tier.is_none());
        match (self.change().values(), &terms[..]) {
            ([_], [Some(trigger)]) => {
                is_local && trigger.cost == cost::ASSIMILATION && self.target[0].is_one_feature()
            }
            _ => self.change().likeness().is_some() && terms.iter().all(|term| term.is_none()),
        }
    }

    pub fn with_mode(&self, mode: Mode, alphabet: &Alphabet) -> Rule {
        let (target, contexts) = (self.target.clone(), self.contexts.clone());
        Rule::new(self.operation.clone(), target, contexts, mode, alphabet)
    }

    /// The table that does the work of two rules, if both list single sounds and have one environment.
    pub fn joined(&self, other: &Rule, alphabet: &Alphabet) -> Option<Rule> {
        if self.contexts != other.contexts || self.mode != other.mode {
            return None;
        }
        let mut pairs = [other.pairs()?, self.pairs()?].concat();
        pairs.sort_by_key(|&(from, _)| from);
        pairs.dedup_by_key(|&mut (from, _)| from);
        let target = Class::of_pairs(pairs.iter().map(|&(from, _)| from), alphabet);
        let operation = Operation::new(Change::Map(Mapping::Table(pairs)), alphabet);
        let contexts = self.contexts.clone();
        Some(Rule::new(
            Rc::new(operation),
            vec![target],
            contexts,
            self.mode,
            alphabet,
        ))
    }

    fn pairs(&self) -> Option<Vec<(Sound, Sound)>> {
        match self.change() {
            Change::Replace { from, to } if from.len() == 1 && to.len() == 1 => {
                Some(vec![(from[0], to[0])])
            }
            Change::Map(Mapping::Table(pairs)) => Some(
                pairs
                    .iter()
                    .copied()
                    .filter(|&(from, _)| self.target[0].has(from))
                    .collect(),
            ),
            _ => None,
        }
    }

    pub fn targets_may_overlap(&self) -> bool {
        may_overlap(self.change(), &self.target)
    }

    /// A quick test that is true of every word that the rule changes.
    #[inline]
    pub fn may_apply(&self, word: Signature) -> bool {
        self.needs.iter().all(|need| need & word != 0)
    }

    /// Whether the rule changes `word`. If so, `output` is the result.
    pub fn apply(&self, word: &[Sound], output: &mut Word) -> bool {
        let (width, backward) = (self.operation.width, self.mode == Mode::RightToLeft);
        // Up to its first change, a rule of any mode sees only the word as it is.
        if !self.sieve.passes(word) {
            return false;
        }
        output.clear();
        // A right-to-left rule builds its output in reverse.
        let mut done = 0;
        while done + width <= word.len() {
            let start = if backward {
                word.len() - done - width
            } else {
                done
            };
            let written = output.len();
            let applies = self.matches_target(&word[start..start + width])
                && self.rewrite(word, start, output).is_some();
            if applies && backward {
                output[written..].reverse();
            }
            if applies && width > 0 {
                done += width;
                continue;
            }
            if done < word.len() {
                output.push(
                    word[if backward {
                        word.len() - 1 - done
                    } else {
                        done
                    }],
                );
            }
            done += 1;
        }
        let rest = word.len().saturating_sub(done);
        if backward {
            output.extend(word[..rest].iter().rev());
            output.reverse();
        } else {
            output.extend(&word[word.len() - rest..]);
        }
        output != word
    }

    #[inline]
    fn matches_target(&self, target: &[Sound]) -> bool {
        let mut classes = self.target.iter().zip(target);
        classes.all(|(class, &sound)| class.has(sound)) && self.operation.accepts(target)
    }

    /// Adds what the target at `start` becomes to `output`, if the contexts hold.
    fn rewrite(&self, word: &[Sound], start: usize, output: &mut Word) -> Option<()> {
        let end = start + self.operation.width;
        let (before, after) = (&word[..start], &word[end..]);
        // Boundaries that both contexts skip leave one gap, on the side that the scan meets first.
        let passed = match self.mode {
            Mode::RightToLeft => after.first(),
            _ => before.last(),
        };
        let is_skipped = |sound| self.skipped.iter().all(|skipped| skipped.contains(sound));
        if start == end && passed.is_some_and(is_skipped) {
            return None;
        }
        let nearest = |side: Side| {
            let skipped = &self.skipped[side as usize];
            match (side, self.mode) {
                (Side::Left, Mode::LeftToRight) | (Side::Right, Mode::RightToLeft) => {
                    project(output.iter().rev(), None, skipped).next()
                }
                (Side::Left, _) => project(before.iter().rev(), None, skipped).next(),
                (Side::Right, _) => project(after.iter(), None, skipped).next(),
            }
        };
        (self
            .operation
            .fits_between(|| [Side::Left, Side::Right].map(nearest)))
        .then_some(())?;
        let left = match self.mode {
            Mode::LeftToRight => self.source_in(Side::Left, output.iter().rev()),
            _ => self.source_in(Side::Left, before.iter().rev()),
        }?;
        let right = match self.mode {
            Mode::RightToLeft => self.source_in(Side::Right, output.iter().rev()),
            _ => self.source_in(Side::Right, after.iter()),
        }?;
        let source = if left == BEYOND { right } else { left };
        self.operation.write(&word[start..end], source, output)
    }

    /// If a context holds: the source in it, or [`BEYOND`] if it has none.
    #[inline]
    fn source_in<'a>(&self, side: Side, outward: impl Iterator<Item = &'a Sound>) -> Option<Sound> {
        let (context, skipped) = (&self.contexts[side as usize], &self.skipped[side as usize]);
        let wanted = self.change().source().filter(|source| source.side == side);
        let mut sounds = project(outward, context.tier.as_deref(), skipped);
        let mut source = BEYOND;
        for (distance, term) in context.terms.iter().enumerate() {
            let sound = sounds.next()?;
            if !term
                .as_ref()
                .map_or(sound != EDGE, |class| class.has(sound))
            {
                return None;
            }
            if wanted.is_some_and(|source| source.distance == distance) {
                source = sound;
            }
        }
        Some(source)
    }
}

/// Whether two targets can share a sound in some word.
fn may_overlap(change: &Change, target: &[Class]) -> bool {
    let are_disjoint = |one: &Class, other: &Class| {
        [one, other].iter().any(|class| class.base == Base::Nothing)
            && one.members.is_disjoint(&other.members)
    };
    (1..change.width()).any(|shift| match change {
        Change::Replace { from, .. } => from.starts_with(&from[shift..]),
        Change::Rearrange(_) => {
            let mut pairs = target.iter().zip(&target[shift..]);
            !pairs.any(|(one, other)| are_disjoint(one, other))
        }
        _ => true,
    })
}

fn sieve(
    operation: &Operation,
    target: &[Class],
    contexts: &[Context; 2],
    skipped: &[Vec<Sound>; 2],
) -> Sieve {
    let sounds = |class: Option<&Class>| class.map_or(Signature::MAX, |it| signature(it.sounds()));
    let terms = |side: Side| {
        let Context { tier, terms } = &contexts[side as usize];
        let is_fixed = tier.is_none() && skipped[side as usize].is_empty();
        let last = terms.iter().rposition(Option::is_some).filter(|_| is_fixed);
        let terms = &terms[..last.map_or(0, |last| last + 1)];
        terms.iter().map(move |term| sounds(term.as_ref()))
    };
    let centre = (0..operation.width).map(|place| match &operation.change {
        Change::Replace { from, .. } => signature([from[place]]),
        _ => sounds(target.get(place)),
    });
    Sieve::new((terms(Side::Left).rev().chain(centre)).chain(terms(Side::Right)))
}
