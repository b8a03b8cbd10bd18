//! The sounds of a sample, numbered densely, and what is known about them.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::cost::{self, Cost};
use super::feature::{Feature, FeatureValue, UNSET, Value};
use super::vowels;

/// A symbol of the sample, or one of the four values below.
pub type Sound = u32;
pub type Word = Vec<Sound>;

/// What a context finds just outside the word.
pub const EDGE: Sound = 0;
/// What it finds farther out. No class has it.
pub const BEYOND: Sound = 1;
/// Any symbol that the alphabet lacks.
pub const UNSEEN: Sound = 2;
/// A bundle of features that no segment has.
pub const UNNAMED: Sound = 3;
/// The sound of the first [`Letter`].
pub const FIRST: Sound = 4;

/// A set of sounds in which those whose numbers differ by 128 are confused.
pub type Signature = u128;

pub fn signature(sounds: impl IntoIterator<Item = Sound>) -> Signature {
    let bit = |sound: Sound| 1 << (sound % Signature::BITS);
    sounds.into_iter().fold(0, |set, sound| set | bit(sound))
}

/// What a segment becomes when these values are imposed on it.
pub type Alter<'a> = dyn Fn(Sound, &[FeatureValue]) -> Sound + 'a;

/// What is declared about a symbol.
pub struct Letter {
    pub name: String,
    /// The value of each feature, if it is a segment.
    pub values: Option<Vec<Value>>,
    pub is_boundary: bool,
}

/// The segments that have one feature value.
pub struct NaturalClass {
    pub value: FeatureValue,
    pub members: FixedBitSet,
    pub cost: Cost,
}

pub struct Alphabet<'a> {
    letters: Vec<Letter>,
    pub features: Vec<Feature>,
    pub alter: &'a Alter<'a>,
    /// No two have the same members.
    pub natural_classes: Vec<NaturalClass>,
    /// For each sound, the natural classes that have it.
    pub classes_of: Vec<Vec<usize>>,
    /// The sounds that are taken for vowels.
    pub vowels: FixedBitSet,
    /// The natural class that those sounds nearly are, if there is one.
    pub vowel_class: Option<usize>,
    pub boundaries: Vec<Sound>,
    /// For each sound, whether its name has no letter or digit.
    pub is_punctuation: Vec<bool>,
    /// The length of naming one symbol.
    pub symbol_cost: Cost,
    decomposed: Vec<String>,
    by_decomposed: FxHashMap<String, Sound>,
}

/// The share of the segments in running text on which a feature must agree with the guessed
/// vowels to take their place. The guess is often wrong about glides and a consonant or two.
const VOWEL_AGREEMENT: f64 = 0.85;

impl<'a> Alphabet<'a> {
    /// The alphabet in which `words` are written. The letters are numbered from [`FIRST`].
    pub fn new<'w>(
        letters: Vec<Letter>,
        features: Vec<Feature>,
        alter: &'a Alter<'a>,
        words: impl Iterator<Item = &'w Word> + Clone,
    ) -> Alphabet<'a> {
        let size = letters.len() + FIRST as usize;
        let decomposed: Vec<String> = (letters.iter())
            .map(|letter| letter.name.nfd().collect())
            .collect();
        let mut alphabet = Alphabet {
            boundaries: (FIRST..)
                .zip(&letters)
                .filter_map(|(sound, letter)| letter.is_boundary.then_some(sound))
                .collect(),
            is_punctuation: std::iter::repeat_n(false, FIRST as usize)
                .chain(
                    letters
                        .iter()
                        .map(|l| !l.name.contains(char::is_alphanumeric)),
                )
                .collect(),
            letters,
            features,
            alter,
            natural_classes: Vec::new(),
            classes_of: vec![Vec::new(); size],
            vowels: FixedBitSet::with_capacity(size),
            vowel_class: None,
            symbol_cost: cost::from_bits((size as f64).log2()),
            by_decomposed: decomposed.iter().cloned().zip(FIRST..).collect(),
            decomposed,
        };
        alphabet.find_natural_classes();
        alphabet.find_vowels(words);
        alphabet
    }

    /// One more than the last sound.
    pub fn size(&self) -> usize {
        self.classes_of.len()
    }

    /// The sounds that have names.
    pub fn sounds(&self) -> std::ops::Range<Sound> {
        FIRST..self.size() as Sound
    }

    /// The name of a sound, or `?` if it has none.
    pub fn name(&self, sound: Sound) -> &str {
        self.letter(sound).map_or("?", |letter| &letter.name)
    }

    /// Whether its name is one letter, with any combining marks.
    pub fn is_letter(&self, sound: Sound) -> bool {
        self.name(sound).chars().skip(1).all(is_combining_mark)
    }

    /// The value of each feature, if the sound is a segment.
    pub fn values(&self, sound: Sound) -> Option<&[Value]> {
        self.letter(sound)?.values.as_deref()
    }

    /// The values of `to` that `from` lacks, if both are segments.
    pub fn difference(&self, from: Sound, to: Sound) -> Option<Vec<FeatureValue>> {
        let (old, new) = (self.values(from)?, self.values(to)?);
        let values = new.iter().copied().enumerate();
        Some(values.filter(|&(at, value)| old[at] != value).collect())
    }

    /// The values that a source passes on, or their opposites. A variable stands for no `0`.
    pub fn agreeing_values(
        &self,
        source: Sound,
        features: &[usize],
        opposite: bool,
    ) -> Option<Vec<FeatureValue>> {
        let values = self.values(source)?;
        let passed = |&feature: &usize| match values[feature] {
            UNSET => None,
            value if opposite => Some((feature, self.features[feature].opposite(value)?)),
            value => Some((feature, value)),
        };
        features.iter().map(passed).collect()
    }

    /// The diacritics that `marked` has after the name of `plain`.
    pub fn mark(&self, plain: Sound, marked: Sound) -> Option<&str> {
        let mark = (self.decomposed(marked)?).strip_prefix(self.decomposed(plain)?)?;
        (!mark.is_empty()).then_some(mark)
    }

    /// Whether some name has these diacritics precomposed with their letter.
    pub fn composes(&self, mark: &str) -> bool {
        let mut names = self.letters.iter().zip(&self.decomposed);
        names.any(|(letter, decomposed)| decomposed.ends_with(mark) && !letter.name.ends_with(mark))
    }

    /// The name of a sound in Unicode's decomposed form.
    pub fn decomposed(&self, sound: Sound) -> Option<&str> {
        Some(&self.decomposed[sound.checked_sub(FIRST)? as usize])
    }

    /// The sound with this decomposed name.
    pub fn find(&self, decomposed: &str) -> Option<Sound> {
        self.by_decomposed.get(decomposed).copied()
    }

    fn letter(&self, sound: Sound) -> Option<&Letter> {
        self.letters.get(sound.checked_sub(FIRST)? as usize)
    }

    /// Of two features that divide the sounds alike, the one declared first is kept.
    fn find_natural_classes(&mut self) {
        let values = |(number, feature): (usize, &Feature)| {
            feature.all_values().map(move |value| (number, value))
        };
        let mut values: Vec<FeatureValue> =
            self.features.iter().enumerate().flat_map(values).collect();
        values.sort_by_key(|&(_, value)| value == UNSET);
        for (feature, value) in values {
            let has = |&sound: &Sound| self.values(sound).is_some_and(|v| v[feature] == value);
            let mut members = FixedBitSet::with_capacity(self.size());
            members.extend(self.sounds().filter(has).map(|sound| sound as usize));
            let is_known = |class: &NaturalClass| class.members == members;
            if members.is_clear() || self.natural_classes.iter().any(is_known) {
                continue;
            }
            for sound in members.ones() {
                self.classes_of[sound].push(self.natural_classes.len());
            }
            let surcharge = if value == UNSET { cost::BIT } else { 0 };
            // The share of the alphabet breaks ties in favour of the smaller class.
            let share = (members.count_ones(..) * 20 / self.size()) as Cost;
            self.natural_classes.push(NaturalClass {
                value: (feature, value),
                members,
                cost: cost::FEATURE + surcharge + share,
            });
        }
    }

    /// Guesses the vowels, and looks for a feature that says the same.
    fn find_vowels<'w>(&mut self, words: impl Iterator<Item = &'w Word> + Clone) {
        let mut counts = vec![0_usize; self.size()];
        (words.clone().flatten()).for_each(|&sound| counts[sound as usize] += 1);
        self.vowels = vowels::guess(self, words);
        let segments = || (self.sounds().filter(|&s| self.values(s).is_some())).map(|s| s as usize);
        let agreement = |class: &NaturalClass| -> usize {
            let agreeing = segments().filter(|&sound| class.members[sound] == self.vowels[sound]);
            agreeing.map(|sound| counts[sound]).sum()
        };
        let total: usize = segments().map(|sound| counts[sound]).sum();
        let covers_the_text = 2 * total > counts.iter().sum();
        self.vowel_class = (0..self.natural_classes.len())
            .rev()
            .max_by_key(|&class| agreement(&self.natural_classes[class]))
            .filter(|&class| {
                let agreed = agreement(&self.natural_classes[class]);
                covers_the_text && agreed as f64 >= VOWEL_AGREEMENT * total as f64
            });
    }
}
