//! Writes learned rules in the notation of `rule` and `search`.

use std::cell::{Cell, RefCell};

use fixedbitset::FixedBitSet;
use unicode_normalization::UnicodeNormalization;

use super::alphabet::{Alphabet, EDGE, Sound, UNNAMED, UNSEEN};
use super::change::{Change, MOST_VARIABLES, Mapping, Side};
use super::class::{Base, Class};
use super::feature::{FeatureValue, UNSET};
use super::rule::{Context, Rule};
use crate::phonology::rule::Mode;

const VARIABLES: [char; MOST_VARIABLES] = ['α', 'β', 'γ', 'δ', 'ζ', 'η'];

pub struct Writer<'a> {
    pub alphabet: &'a Alphabet<'a>,
    /// Whether a word would be read as something other than a symbol.
    pub is_defined: &'a dyn Fn(&str) -> bool,
    /// The name for the guessed vowels.
    pub vowels: &'a str,
    /// The sounds that the next rule can meet.
    pub present: FixedBitSet,
    /// Whether a matrix stands for few enough segments to be a numbered term, which is compiled
    /// for each of them.
    pub has_few_segments: bool,
    pub usage: Usage,
}

/// What has been written so far.
#[derive(Default)]
pub struct Usage {
    /// The number of symbols, feature values and names of classes.
    pub size: Cell<usize>,
    pub sounds: RefCell<FixedBitSet>,
    pub has_vowels: Cell<bool>,
}

impl Writer<'_> {
    /// The statement that defines `name` as this rule.
    pub fn statement(&self, name: &str, rule: &Rule) -> String {
        if let Some(clauses) = self.search(rule) {
            return format!("search {name} {clauses} ;");
        }
        let has_context = |side: Side| !rule.contexts[side as usize].terms.is_empty();
        let is_needed = |side| has_context(side) || rule.targets_may_overlap();
        let mode = match rule.mode {
            Mode::LeftToRight if is_needed(Side::Left) => " left-to-right",
            Mode::RightToLeft => " right-to-left",
            _ => "",
        };
        let [left, right] = [Side::Left, Side::Right].map(|side| self.context(rule, side));
        let environment = match left.is_empty() && right.is_empty() {
            true => String::new(),
            false => format!(" / {}", [left, vec!["_".into()], right].concat().join(" ")),
        };
        let [from, to] = self.change(rule);
        format!("rule {name}{mode}: {from} -> {to}{environment} ;")
    }

    fn count(&self, terms: usize) {
        self.usage.size.set(self.usage.size.get() + terms);
    }

    /// A symbol, in quotes unless it is plainly letters of a transcription.
    fn symbol(&self, name: &str) -> String {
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

    fn sound(&self, sound: Sound) -> String {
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

    fn string(&self, sounds: &[Sound]) -> String {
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

    fn values(&self, values: impl IntoIterator<Item = FeatureValue>) -> String {
        let entry = |(feature, value): FeatureValue| {
            self.count(1);
            self.alphabet.features[feature].spell(value)
        };
        Vec::from_iter(values.into_iter().map(entry)).join(" ")
    }

    /// The values that define a class, if it is just a matrix.
    fn matrix_of(&self, class: &Class) -> Option<Vec<FeatureValue>> {
        let is_plain = class.added.is_empty() && class.removed.is_empty();
        self.base_values(class).filter(|_| is_plain)
    }

    fn base_values(&self, class: &Class) -> Option<Vec<FeatureValue>> {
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

    fn class(&self, class: &Class) -> String {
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
    fn met(&self, class: &Class) -> impl Iterator<Item = Sound> {
        let is_met = |&sound: &Sound| self.present[sound as usize] || class.added.contains(&sound);
        class.sounds().filter(is_met).filter(|&sound| sound != EDGE)
    }

    /// A class whose members a rule copies, and so must know by name.
    /// Those that it `skips` are left out, since to name a boundary is to stop skipping it.
    fn closed_class(&self, class: &Class, skips: impl Fn(Sound) -> bool) -> String {
        match class.base {
            Base::Matrix(_) if self.has_few_segments && !class.has(EDGE) => self.class(class),
            Base::Vowels if !class.has(EDGE) => self.class(class),
            _ => self.list(self.met(class).filter(|&sound| !skips(sound))),
        }
    }

    /// What stands before the arrow and after it.
    fn change(&self, rule: &Rule) -> [String; 2] {
        let target = || rule.target.first().map_or("0".into(), |c| self.class(c));
        let numbered = |place: usize| {
            format!(
                "{}:{}",
                place + 1,
                self.closed_class(&rule.target[place], |_| false)
            )
        };
        match rule.change() {
            Change::Replace { from, to } => [self.string(from), self.string(to)],
            Change::Neutralize(to) => [target(), self.string(to)],
            Change::Map(Mapping::Features(values)) if rule.target[0].base != Base::Nothing => [
                target(),
                format!("[{}]", self.values(values.iter().copied())),
            ],
            Change::Degeminate(Mapping::Identity) => [numbered(0) + " 1", "1".into()],
            Change::Degeminate(Mapping::Features(values)) => [
                numbered(0) + " 1",
                format!("1:[{}]", self.values(values.iter().copied())),
            ],
            Change::Map(mapping) | Change::Degeminate(mapping) => self.pairs(rule, mapping),
            Change::Separate(to) => [numbered(0) + " 1", format!("1 {} 1", self.string(to))],
            Change::Rearrange(order) => [
                Vec::from_iter((0..rule.target.len()).map(numbered)).join(" "),
                Vec::from_iter(order.iter().map(|place| (place + 1).to_string())).join(" "),
            ],
            Change::Copy { .. } => [target(), "1".into()],
            Change::Agree {
                features, opposite, ..
            } => [
                target(),
                format!("[{}]", self.variables(features, *opposite)),
            ],
        }
    }

    /// The sounds that a mapping changes and their images, as corresponding lists.
    fn pairs(&self, rule: &Rule, mapping: &Mapping) -> [String; 2] {
        let (alphabet, width) = (self.alphabet, rule.operation.width);
        let pair = |sound: Sound| {
            let image = match (rule.operation.image(sound)?, mapping) {
                (UNSEEN, Mapping::Mark(mark)) => {
                    let name = format!("{}{mark}", alphabet.name(sound));
                    match alphabet.composes(mark) {
                        true => self.symbol(&name.nfc().collect::<String>()),
                        false => self.symbol(&name),
                    }
                }
                (UNSEEN, Mapping::Features(values)) => {
                    format!("[{}]", self.values(values.iter().copied()))
                }
                (image, _) if image == UNNAMED || (image == sound && width == 1) => return None,
                (image, _) => self.sound(image),
            };
            Some((self.string(&vec![sound; width]), image))
        };
        let (from, to): (Vec<_>, Vec<_>) = self.met(&rule.target[0]).filter_map(pair).unzip();
        [from, to].map(|list| match &list[..] {
            [only] => only.clone(),
            _ => format!("{{{}}}", list.join(", ")),
        })
    }

    fn variables(&self, features: &[usize], opposite: bool) -> String {
        let sign = if opposite { "-" } else { "" };
        let entry = |(letter, &feature): (char, &usize)| {
            self.count(1);
            format!("{sign}{letter}{}", self.alphabet.features[feature].name)
        };
        Vec::from_iter(VARIABLES.into_iter().zip(features).map(entry)).join(" ")
    }

    /// The terms of a context, from left to right.
    fn context(&self, rule: &Rule, side: Side) -> Vec<String> {
        let context = &rule.contexts[side as usize];
        let source = rule.change().source().filter(|source| source.side == side);
        let skips = |sound| self.alphabet.boundaries.contains(&sound) && !context.names(sound);
        let mut terms = Vec::new();
        for distance in 0..context.terms.len() {
            let class = self.on_tier(context, distance);
            let is_source = source.is_some_and(|source| source.distance == distance);
            if let Some(tier) = &context.tier {
                let is_all = class.members == tier.members && context.terms.len() == 1;
                terms.push(match is_all && !is_source {
                    true => "?*".to_owned(),
                    false => self.off_tier(tier) + "*",
                });
            }
            terms.push(match rule.change() {
                Change::Agree { features, .. } if is_source => self.agreeing(&class, features),
                _ if is_source => format!("1:{}", self.closed_class(&class, skips)),
                _ => self.class(&class),
            });
        }
        if side == Side::Left {
            terms.reverse();
        }
        terms
    }

    /// The sounds that a term can match, given the tier.
    fn on_tier(&self, context: &Context, distance: usize) -> Class {
        match (&context.terms[distance], context.tier.as_deref()) {
            (None, None) => Class::plain(Base::Anything, self.alphabet),
            (None, Some(tier)) | (Some(tier), None) => tier.clone(),
            (Some(term), Some(tier)) => term.within(tier, self.alphabet),
        }
    }

    /// The sounds that are not on a tier: `[-syl]` for `[+syl]`, if no sound lacks a value.
    fn off_tier(&self, tier: &Class) -> String {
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

    fn agreeing(&self, class: &Class, features: &[usize]) -> String {
        let variables = self.variables(features, false);
        match self.matrix_of(class) {
            Some(values) if values.iter().all(|value| !features.contains(&value.0)) => {
                format!("[{} {variables}]", self.values(values))
            }
            _ if self.has_all_with(class, features) => format!("[{variables}]"),
            _ => format!("[[{variables}] & {}]", self.class(class)),
        }
    }

    /// Whether a class has every segment with values for these features.
    fn has_all_with(&self, class: &Class, features: &[usize]) -> bool {
        let mut sounds = self.alphabet.sounds();
        sounds.all(|sound| class.has(sound) || !self.has_values(sound, features))
    }

    fn has_values(&self, sound: Sound, features: &[usize]) -> bool {
        self.alphabet
            .agreeing_values(sound, features, false)
            .is_some()
    }

    /// The clauses of a `search`, if the rule changes features by the nearest segment on a tier.
    fn search(&self, rule: &Rule) -> Option<String> {
        let (side, context) = match &rule.contexts {
            [context, other] if other.terms.is_empty() => ("left", context),
            [other, context] if other.terms.is_empty() => ("right", context),
            _ => return None,
        };
        let tier = context.tier.as_ref()?;
        if rule.mode != Mode::Simultaneous || context.terms.len() != 1 {
            return None;
        }
        let (initiator, terminator) =
            (self.matrix_of(rule.target.first()?)?, self.matrix_of(tier)?);
        let trigger = self.on_tier(context, 0);
        let mut condition = self.matrix_of(&trigger)?;
        condition.retain(|value| !terminator.contains(value));
        // `unify` can neither take a value away nor replace one of many.
        let is_binary = |&feature: &usize| self.alphabet.features[feature].is_binary();
        let given = match rule.change() {
            Change::Map(Mapping::Features(values))
                if values.iter().all(|v| v.1 != UNSET && is_binary(&v.0)) =>
            {
                format!("{{{}}}", self.values(values.iter().copied()))
            }
            Change::Agree {
                features,
                opposite: false,
                ..
            } if features.iter().all(is_binary) => {
                // A search would pass on some of the values from a segment that lacks the others.
                let is_full = |sound| self.has_values(sound, features);
                (features.len() == 1 || trigger.sounds().all(is_full)).then_some(())?;
                self.count(features.len());
                let names = features
                    .iter()
                    .map(|&f| self.alphabet.features[f].name.as_str());
                format!("project(TRM, {})", Vec::from_iter(names).join(" "))
            }
            _ => return None,
        };
        let (initiator, terminator) = (self.values(initiator), self.values(terminator));
        let mut clauses =
            format!("inr [{initiator}] trm [{terminator}] dir {side} out unify({given}, INR)");
        if !condition.is_empty() {
            clauses += &format!(" cnd [{}]", self.values(condition));
        }
        Some(clauses)
    }
}

fn union(mut members: Vec<String>) -> String {
    match members.len() {
        1 => members.remove(0),
        _ => format!("[{}]", members.join("|")),
    }
}
