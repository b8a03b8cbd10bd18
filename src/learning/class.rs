//! Classes of sounds, and the search for the one that is worth most.

use fixedbitset::FixedBitSet;

use super::alphabet::{Alphabet, EDGE, Sound, UNSEEN};
use super::cost::{self, Cost};
use super::feature::FeatureValue;

/// What a class has before sounds are added or removed. None has the edge of the word.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Base {
    Nothing,
    Anything,
    /// The guessed vowels, where no feature describes them.
    Vowels,
    /// All but those.
    Consonants,
    /// All but this natural class, which has no value for some feature. Only tiers are such.
    Specified(usize),
    /// The intersection of these natural classes.
    Matrix(Vec<usize>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Class {
    pub base: Base,
    pub added: Vec<Sound>,
    pub removed: Vec<Sound>,
    pub members: FixedBitSet,
    pub cost: Cost,
}

/// How many matrices of each length are extended by one more feature.
const BEAM: usize = 4;
/// Longer matrices are no easier to read than lists.
const MOST_FEATURES: usize = 4;

impl Base {
    fn has(&self, sound: Sound, alphabet: &Alphabet) -> bool {
        let index = sound as usize;
        match self {
            Base::Nothing => false,
            Base::Anything => sound >= UNSEEN,
            Base::Vowels => alphabet.vowels[index],
            Base::Consonants => sound >= UNSEEN && !alphabet.vowels[index],
            Base::Specified(class) => {
                alphabet.values(sound).is_some() && !alphabet.natural_classes[*class].members[index]
            }
            Base::Matrix(classes) => {
                (classes.iter()).all(|&class| alphabet.natural_classes[class].members[index])
            }
        }
    }

    fn cost(&self, alphabet: &Alphabet) -> Cost {
        match self {
            Base::Nothing => 0,
            Base::Anything => cost::FEATURE + cost::BIT / 2,
            Base::Specified(_) => cost::FEATURE,
            Base::Vowels | Base::Consonants => cost::FEATURE,
            Base::Matrix(classes) => (classes.iter())
                .map(|&class| alphabet.natural_classes[class].cost)
                .sum(),
        }
    }

    /// The length of adding or removing a sound, where naming a symbol has the length `symbol`.
    fn exception_cost(&self, sound: Sound, symbol: Cost, alphabet: &Alphabet) -> Cost {
        match self {
            _ if sound == EDGE => cost::EDGE,
            Base::Nothing if alphabet.is_punctuation[sound as usize] => {
                symbol - alphabet.symbol_cost + cost::PUNCTUATION
            }
            Base::Nothing => symbol,
            Base::Anything | Base::Vowels | Base::Consonants => symbol + cost::EXCEPTION / 2,
            Base::Specified(_) | Base::Matrix(_) => symbol + cost::EXCEPTION,
        }
    }
}

impl Class {
    fn new(
        base: Base,
        exceptions: impl Iterator<Item = Sound>,
        symbol: Cost,
        alphabet: &Alphabet,
    ) -> Class {
        let mut members = FixedBitSet::with_capacity(alphabet.size());
        if base != Base::Nothing {
            members.extend((0..alphabet.size()).filter(|&s| base.has(s as Sound, alphabet)));
        }
        let (mut added, mut removed, mut cost) = (Vec::new(), Vec::new(), base.cost(alphabet));
        for sound in exceptions {
            match members[sound as usize] {
                true => removed.push(sound),
                false => added.push(sound),
            }
            members.toggle(sound as usize);
            cost += base.exception_cost(sound, symbol, alphabet);
        }
        Class {
            base,
            added,
            removed,
            members,
            cost,
        }
    }

    /// A class without exceptions.
    pub fn plain(base: Base, alphabet: &Alphabet) -> Class {
        Class::new(base, std::iter::empty(), 0, alphabet)
    }

    /// The class of these sounds, which are distinct.
    pub fn list(sounds: impl IntoIterator<Item = Sound>, alphabet: &Alphabet) -> Class {
        let symbol = alphabet.symbol_cost;
        Class::new(Base::Nothing, sounds.into_iter(), symbol, alphabet)
    }

    /// The vowels, by a feature if there is one for them.
    pub fn vowels(alphabet: &Alphabet) -> Class {
        let matrix = alphabet.vowel_class.map(|class| Base::Matrix(vec![class]));
        Class::plain(matrix.unwrap_or(Base::Vowels), alphabet)
    }

    /// The segments that have a value, as the trigger of a change to that value.
    pub fn spreading(value: FeatureValue, alphabet: &Alphabet) -> Option<Class> {
        let class = (alphabet.natural_classes.iter()).position(|class| class.value == value)?;
        Some(Class {
            cost: cost::ASSIMILATION,
            ..Class::plain(Base::Matrix(vec![class]), alphabet)
        })
    }

    pub fn is_one_feature(&self) -> bool {
        let is_plain = self.added.is_empty() && self.removed.is_empty();
        is_plain && matches!(&self.base, Base::Matrix(classes) if classes.len() == 1)
    }

    /// What a class that is based on the consonants lacks.
    pub fn vowels_outside(&self, alphabet: &Alphabet) -> Class {
        let exceptions = self.added.iter().chain(&self.removed).copied();
        Class::new(Base::Vowels, exceptions, alphabet.symbol_cost, alphabet)
    }

    /// The members that are also on a tier, and the edge if it is a member.
    pub fn within(&self, tier: &Class, alphabet: &Alphabet) -> Class {
        let is_kept = |sound: Sound| self.has(sound) && (sound == EDGE || tier.has(sound));
        let base = match (&self.base, &tier.base) {
            _ if self.sounds().all(is_kept) => return self.clone(),
            (Base::Matrix(own), Base::Matrix(other)) => {
                let further = own.iter().filter(|class| !other.contains(class));
                Base::Matrix(other.iter().chain(further).copied().collect())
            }
            (Base::Anything, base) => base.clone(),
            _ => Base::Nothing,
        };
        let differs = |&sound: &Sound| is_kept(sound) != base.has(sound, alphabet);
        let exceptions = Vec::from_iter(alphabet.sounds().chain([EDGE]).filter(differs));
        Class::new(base, exceptions.into_iter(), alphabet.symbol_cost, alphabet)
    }

    #[inline]
    pub fn has(&self, sound: Sound) -> bool {
        self.members.contains(sound as usize)
    }

    pub fn sounds(&self) -> impl Iterator<Item = Sound> {
        self.members.ones().map(|sound| sound as Sound)
    }

    /// The gains of the members, less the cost of the class.
    pub fn worth(&self, gains: &[(Sound, Cost)]) -> Cost {
        let gained = gains.iter().filter(|&&(sound, _)| self.has(sound));
        gained.map(|&(_, gain)| gain).sum::<Cost>() - self.cost
    }

    /// The target of a table. Each member also pays for its image.
    pub fn of_pairs(sounds: impl Iterator<Item = Sound>, alphabet: &Alphabet) -> Class {
        Class::new(Base::Nothing, sounds, 2 * alphabet.symbol_cost, alphabet)
    }

    /// The target of a table that is worth most.
    pub fn best_of_pairs(gains: &[(Sound, Cost)], alphabet: &Alphabet) -> Class {
        let members = exceptions(&Base::Nothing, gains, 2 * alphabet.symbol_cost, alphabet);
        Class::of_pairs(members.map(|(sound, _)| sound), alphabet)
    }

    /// The class that is worth most, as far as a beam search finds, if it is worth over `floor`.
    /// `gains` says what each sound would bring as a member.
    pub fn best(gains: &[(Sound, Cost)], floor: Cost, alphabet: &Alphabet) -> Option<Class> {
        let symbol = alphabet.symbol_cost;
        let mut bases = vec![Base::Nothing, Base::Anything];
        if alphabet.vowel_class.is_none() {
            bases.extend([Base::Vowels, Base::Consonants]);
        }
        let ceiling: Cost = gains.iter().map(|&(_, gain)| gain.max(0)).sum();
        if ceiling - cost::FEATURE > floor {
            bases.extend(best_matrix(gains, alphabet));
        }
        let worth = |base: &Base| {
            let inside = gains.iter().filter(|(sound, _)| base.has(*sound, alphabet));
            let mended = exceptions(base, gains, symbol, alphabet).map(|(_, saved)| saved);
            inside.map(|&(_, gain)| gain).chain(mended).sum::<Cost>() - base.cost(alphabet)
        };
        let (worth, base) = (bases.into_iter().rev())
            .map(|base| (worth(&base), base))
            .max_by_key(|&(worth, _)| worth)?;
        (worth > floor).then(|| {
            let exceptions = exceptions(&base, gains, symbol, alphabet).map(|(sound, _)| sound);
            Class::new(base.clone(), exceptions, symbol, alphabet)
        })
    }
}

/// The sounds that it pays to add to `base` or to remove from it, and what each saves.
fn exceptions(
    base: &Base,
    gains: &[(Sound, Cost)],
    symbol: Cost,
    alphabet: &Alphabet,
) -> impl Iterator<Item = (Sound, Cost)> {
    gains.iter().filter_map(move |&(sound, gain)| {
        let is_inside = base.has(sound, alphabet);
        let saved =
            if is_inside { -gain } else { gain } - base.exception_cost(sound, symbol, alphabet);
        // To remove a boundary would name it, and a context skips only those that it does not name.
        let is_nameable = (sound == EDGE || alphabet.sounds().contains(&sound))
            && !(is_inside && alphabet.boundaries.contains(&sound));
        (saved > 0 && is_nameable).then_some((sound, saved))
    })
}

/// A matrix on the way to the best one.
struct Partial {
    classes: Vec<usize>,
    members: Vec<(Sound, Cost)>,
    cost: Cost,
}

fn best_matrix(gains: &[(Sound, Cost)], alphabet: &Alphabet) -> Option<Base> {
    // A sound on the wrong side of the matrix can be made an exception, which bounds the loss.
    let bound = alphabet.symbol_cost + cost::EXCEPTION;
    let segments = gains.iter().filter(|g| alphabet.values(g.0).is_some());
    let members = segments.map(|&(sound, gain)| (sound, gain.clamp(-bound, bound)));
    let mut beam = vec![Partial {
        classes: Vec::new(),
        members: members.collect(),
        cost: 0,
    }];
    let mut best: (Cost, Option<Vec<usize>>) = (Cost::MIN, None);
    let mut sums = vec![[0; 2]; alphabet.natural_classes.len()];
    for _ in 0..MOST_FEATURES {
        let mut extensions = Vec::new();
        for (parent, partial) in beam.iter().enumerate() {
            sums.fill([0; 2]);
            let mut all_losses = 0;
            for &(sound, gain) in &partial.members {
                all_losses += gain.min(0);
                for &class in &alphabet.classes_of[sound as usize] {
                    sums[class][usize::from(gain < 0)] += gain;
                }
            }
            for (class, &[gained, lost]) in sums.iter().enumerate() {
                let cost = partial.cost + alphabet.natural_classes[class].cost;
                if gained == 0 || (lost == all_losses && !partial.classes.is_empty()) {
                    continue;
                }
                if gained + lost - cost > best.0 {
                    let classes = [&partial.classes[..], &[class]].concat();
                    best = (gained + lost - cost, Some(classes));
                }
                // Further features can shed the losses but not win back gains: losses count half.
                extensions.push((cost - gained - lost / 2, parent, class, gained, cost));
            }
        }
        extensions.retain(|&(.., gained, cost)| gained - cost - cost::FEATURE > best.0);
        extensions.sort_unstable();
        extensions.dedup_by_key(|&mut (rank, _, _, gained, _)| (rank, gained));
        let extend = |&(_, parent, class, _, cost): &(Cost, usize, usize, Cost, Cost)| {
            let Partial {
                classes, members, ..
            } = &beam[parent];
            let has = |g: &(Sound, Cost)| alphabet.natural_classes[class].members[g.0 as usize];
            Partial {
                classes: [&classes[..], &[class]].concat(),
                members: members.iter().copied().filter(has).collect(),
                cost,
            }
        };
        beam = extensions.iter().take(BEAM).map(extend).collect();
    }
    let mut classes = best.1?;
    classes.sort_by_key(|&class| alphabet.natural_classes[class].value.0);
    Some(Base::Matrix(classes))
}
