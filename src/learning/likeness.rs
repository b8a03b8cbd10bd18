//! Kinds of like segments that a language keeps apart.
//!
//! Epenthesis between equal consonants (McCarthy 1986) commonly extends to those that differ in a
//! feature or two (Baković 2005). Two segments that it has parted show which features may differ.
//! If no output has neighbours of that kind, one example is no accident.

use std::collections::BTreeMap;

use super::alphabet::{Alphabet, Sound, Word};
use super::feature::UNSET;

/// Two segments of one natural class that agree in some features.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Likeness {
    pub class: usize,
    pub features: Vec<usize>,
}

/// A rule with more variables is hard to read.
const MOST_FEATURES: usize = 4;
/// Like segments differ in at most one of so many features.
const FEATURES_PER_DIFFERENCE: usize = 5;
/// The outputs may have one such pair of neighbours among so many, in compounds and loans.
const NEIGHBOURS_PER_STRAY: usize = 500;
/// Likenesses are sought for no more pairs of segments than this, which bounds the time.
const MOST_PAIRS: usize = 64;

impl Likeness {
    /// Whether two sounds are alike in this way. A variable stands for no `0`.
    pub fn holds(&self, one: Sound, other: Sound, alphabet: &Alphabet) -> bool {
        let members = &alphabet.natural_classes[self.class].members;
        let (Some(first), Some(second)) = (alphabet.values(one), alphabet.values(other)) else {
            return false;
        };
        let agrees =
            |&feature: &usize| first[feature] == second[feature] && first[feature] != UNSET;
        members[one as usize] && members[other as usize] && self.features.iter().all(agrees)
    }

    /// About the least likeness of all the segments that differ in just these features: their
    /// smallest class, and the fewest features that tell its members apart in other ways.
    fn apart_from(different: &[usize], alphabet: &Alphabet) -> Option<Likeness> {
        let pairs =
            || (alphabet.sounds()).flat_map(|one| alphabet.sounds().map(move |other| [one, other]));
        let values = |pair: [Sound; 2]| alphabet.values(pair[0]).zip(alphabet.values(pair[1]));
        let differs = |pair, feature: usize| {
            values(pair).is_some_and(|(one, other)| one[feature] != other[feature])
        };
        let features = 0..alphabet.features.len();
        let is_minimal = |&pair: &[Sound; 2]| {
            features
                .clone()
                .all(|f| differs(pair, f) == different.contains(&f))
        };
        let contrasting = Vec::from_iter(pairs().filter(is_minimal).map(|pair| pair[0] as usize));
        let (class, natural) = (alphabet.natural_classes.iter().enumerate())
            .filter(|(_, natural)| contrasting.iter().all(|&sound| natural.members[sound]))
            .min_by_key(|(_, natural)| natural.members.count_ones(..))?;
        let mut confused = Vec::from_iter(
            pairs().filter(|pair| pair.iter().all(|&s| natural.members[s as usize])),
        );
        let is_variable = |&feature: &usize| {
            let has = |&sound: &usize| {
                alphabet
                    .agreeing_values(sound as Sound, &[feature], false)
                    .is_some()
            };
            !different.contains(&feature)
                && alphabet.features[feature].is_binary()
                && contrasting.iter().all(has)
        };
        let variables = Vec::from_iter(features.filter(is_variable));
        let mut features = Vec::new();
        while features.len() < MOST_FEATURES {
            let told = |&feature: &usize| {
                confused
                    .iter()
                    .filter(|&&pair| differs(pair, feature))
                    .count()
            };
            let Some(best) = variables
                .iter()
                .copied()
                .rev()
                .max_by_key(told)
                .filter(|f| told(f) > 0)
            else {
                break;
            };
            confused.retain(|&pair| !differs(pair, best));
            features.push(best);
        }
        features.sort_unstable();
        Some(Likeness { class, features })
    }
}

/// What the outputs lack.
pub struct Gaps {
    /// How often each two sounds are neighbours in them.
    neighbours: BTreeMap<[Sound; 2], usize>,
    known: BTreeMap<[Sound; 2], Option<Likeness>>,
}

impl Gaps {
    pub fn new<'w>(words: impl Iterator<Item = &'w Word>, alphabet: &Alphabet) -> Gaps {
        let mut neighbours = BTreeMap::new();
        for word in words.filter(|_| !alphabet.features.is_empty()) {
            let sounds = word.iter().filter(|s| !alphabet.boundaries.contains(s));
            for (&one, &other) in sounds.clone().zip(sounds.skip(1)) {
                *neighbours.entry([one, other]).or_default() += 1;
            }
        }
        Gaps {
            neighbours,
            known: BTreeMap::new(),
        }
    }

    /// The gaps that these neighbours would fall in: their own, and those found for others.
    pub fn of(&mut self, pair: [Sound; 2], alphabet: &Alphabet) -> Vec<Likeness> {
        if self.known.len() < MOST_PAIRS
            && !self.known.contains_key(&pair)
            && let Some(different) = few_differences(pair, alphabet)
        {
            let likeness = Likeness::apart_from(&different, alphabet);
            self.known.insert(
                pair,
                likeness.filter(|likeness| self.lack(likeness, alphabet)),
            );
        }
        let mut gaps = Vec::new();
        for gap in self.known.values().flatten() {
            if gap.holds(pair[0], pair[1], alphabet) && !gaps.contains(gap) {
                gaps.push(gap.clone());
            }
        }
        gaps
    }

    fn lack(&self, likeness: &Likeness, alphabet: &Alphabet) -> bool {
        let alike =
            (self.neighbours.iter()).filter(|(pair, _)| likeness.holds(pair[0], pair[1], alphabet));
        let strays: usize = alike.map(|(_, count)| count).sum();
        strays * NEIGHBOURS_PER_STRAY <= self.neighbours.values().sum()
    }
}

/// The features in which two like segments differ. Two equal ones stand for the segment and the
/// nearest other one.
fn few_differences([one, other]: [Sound; 2], alphabet: &Alphabet) -> Option<Vec<usize>> {
    let others = alphabet
        .sounds()
        .filter(|&sound| sound == other || one == other);
    let different = (others.filter_map(|other| alphabet.difference(one, other)))
        .filter(|different| !different.is_empty())
        .min_by_key(Vec::len)?;
    (different.len() * FEATURES_PER_DIFFERENCE <= alphabet.features.len())
        .then(|| different.into_iter().map(|(feature, _)| feature).collect())
}
