//! Writes symbols, strings and classes.

use super::Writer;
use crate::learning::alphabet::{EDGE, FIRST, Sound, UNSEEN};
use crate::learning::class::{Base, Class};
use crate::learning::feature::FeatureValue;

impl Writer<'_> {
    /// A symbol, in quotes unless it is plainly letters of a transcription.
    pub(super) fn symbol(&self, name: &str) -> String {
        self.count(1);
        let is_plain = |letter: char| matches!(letter, 'a'..='z' | 'ß'..='ö' | 'ø'..='\u{34e}' | '\u{350}'..='\u{36f}');
        let letters = name.chars().filter(char::is_ascii).count();
        if name.chars().all(is_plain) && letters <= 1 && !(self.is_defined)(name) {
            return name.to_owned();
        }
        let mut quoted = String::from('"');
        for letter in name.chars() {
            let is_unsafe = matches!(letter, '"' | '\\' | '\u{200b}'..='\u{200f}' | '“' | '”')
                || matches!(
                    letter,
                    '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{feff}' | '‘' | '’'
                )
                || letter.is_control()
                || letter.is_whitespace();
            match is_unsafe {
                true => quoted += &format!("\\u{:04X}", u32::from(letter)),
                false => quoted.push(letter),
            }
        }
        quoted + "\""
    }

    pub(super) fn sound(&self, sound: Sound) -> String {
        if sound == EDGE {
            self.count(1);
            return ".#.".to_owned();
        }
        self.usage
            .sounds
            .borrow_mut()
            .grow_and_insert(sound as usize);
        self.symbol(self.alphabet.name(sound))
    }

    pub(super) fn string(&self, sounds: &[Sound]) -> String {
        match sounds {
            [] => "0".to_owned(),
            _ => Vec::from_iter(sounds.iter().map(|&sound| self.sound(sound))).join(" "),
        }
    }

    pub fn list(&self, sounds: impl IntoIterator<Item = Sound>) -> String {
        let mut sounds = Vec::from_iter(sounds);
        sounds.sort_by_key(|&sound| (sound == EDGE, sound));
        union(sounds.into_iter().map(|sound| self.sound(sound)).collect())
    }

    pub(super) fn values(&self, values: impl IntoIterator<Item = FeatureValue>) -> String {
        let entry = |(feature, value): FeatureValue| {
            self.count(1);
            self.alphabet.features[feature].spell(value)
        };
        Vec::from_iter(values.into_iter().map(entry)).join(" ")
    }

    /// The values that define a class, if it is just a matrix.
    pub(super) fn matrix_of(&self, class: &Class) -> Option<Vec<FeatureValue>> {
        let is_plain = class.added.is_empty() && class.removed.is_empty();
        self.base_values(class).filter(|_| is_plain)
    }

    pub(super) fn base_values(&self, class: &Class) -> Option<Vec<FeatureValue>> {
        let Base::Matrix(classes) = &class.base else {
            return None;
        };
        let value = |&class: &usize| self.alphabet.natural_classes[class].value;
        Some(classes.iter().map(value).collect())
    }

    /// The members that have names, and the edge. A boundary is one only if the class lists it.
    fn members(&self, class: &Class) -> Vec<Sound> {
        let is_listed = |sound: &Sound| {
            class.added.contains(sound)
                || (self.alphabet.sounds().contains(sound)
                    && !self.alphabet.boundaries.contains(sound))
        };
        class.sounds().filter(is_listed).collect()
    }

    pub(super) fn class(&self, class: &Class) -> String {
        let mut added = class.added.clone();
        let base = match self.base_values(class) {
            Some(values) if class.removed.is_empty() => format!("[{}]", self.values(values)),
            Some(values) => {
                let removed = self.list(class.removed.iter().copied());
                format!("[[{}] - {removed}]", self.values(values))
            }
            None if class.base == Base::Vowels || class.base == Base::Consonants => {
                let (is_vowels, name) = (class.base == Base::Vowels, self.vowels.to_owned());
                self.count(1);
                self.usage.has_vowels.set(true);
                let removed = class.removed.iter().map(|&sound| self.sound(sound));
                match (is_vowels, class.removed.is_empty()) {
                    (true, true) => name,
                    (true, false) => format!("[{name} - {}]", union(removed.collect())),
                    (false, _) => {
                        format!("\\{}", union([name].into_iter().chain(removed).collect()))
                    }
                }
            }
            None if class.has(UNSEEN) => {
                added.retain(|&sound| sound == EDGE);
                let others = self.alphabet.sounds().filter(|&sound| !class.has(sound));
                match Vec::from_iter(others) {
                    others if others.is_empty() => "?".to_owned(),
                    others => format!("\\{}", self.list(others)),
                }
            }
            None => return self.list(self.members(class)),
        };
        added.sort_by_key(|&sound| sound == EDGE);
        let added = added.into_iter().map(|sound| self.sound(sound));
        union([base].into_iter().chain(added).collect())
    }

    /// The members that are worth listing: those that the rule can meet.
    pub(super) fn met(&self, class: &Class) -> impl Iterator<Item = Sound> {
        let is_met = |&sound: &Sound| self.present[sound as usize] || class.added.contains(&sound);
        class
            .sounds()
            .filter(is_met)
            .filter(|&sound| sound >= FIRST)
    }

    /// A class whose members a rule copies, and so must know by name.
    /// Those that it `skips` are left out, since to name a boundary is to stop skipping it.
    pub(super) fn closed_class(&self, class: &Class, skips: impl Fn(Sound) -> bool) -> String {
        match class.base {
            Base::Matrix(_) if self.has_few_segments && !class.has(EDGE) => self.class(class),
            Base::Vowels if !class.has(EDGE) => self.class(class),
            _ => self.list(self.met(class).filter(|&sound| !skips(sound))),
        }
    }

    /// The sounds that are not on a tier: `[-syl]` for `[+syl]`, if no sound lacks a value.
    pub(super) fn off_tier(&self, tier: &Class) -> String {
        let alphabet = self.alphabet;
        let is_seen = |sound: &Sound| !alphabet.boundaries.contains(sound) || tier.has(*sound);
        let others = || alphabet.sounds().filter(|&sound| !tier.has(sound));
        if let Some(&[(feature, value)]) = self.matrix_of(tier).as_deref()
            && let Some(opposite) = alphabet.features[feature].opposite(value)
        {
            let has = |sound| {
                alphabet
                    .values(sound)
                    .is_some_and(|v| v[feature] == opposite)
            };
            if others().filter(is_seen).all(has) {
                return format!("[{}]", self.values([(feature, opposite)]));
            }
        }
        match tier.base {
            Base::Specified(lacking) => {
                let value = alphabet.natural_classes[lacking].value;
                let is_other = |sound: &Sound| alphabet.values(*sound).is_none() && is_seen(sound);
                let others = others().filter(is_other).map(|sound| self.sound(sound));
                union(
                    [format!("[{}]", self.values([value]))]
                        .into_iter()
                        .chain(others)
                        .collect(),
                )
            }
            Base::Consonants => self.class(&tier.vowels_outside(alphabet)),
            _ if tier.has(UNSEEN) => self.list(others()),
            _ => format!("\\{}", self.class(tier)),
        }
    }
}

fn union(mut members: Vec<String>) -> String {
    match members.len() {
        1 => members.remove(0),
        _ => format!("[{}]", members.join("|")),
    }
}
