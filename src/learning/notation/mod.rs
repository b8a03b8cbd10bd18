//! Writes learned rules in the notation of `rule` and `search`.

mod classes;
mod search;

use std::cell::{Cell, RefCell};

use fixedbitset::FixedBitSet;
use unicode_normalization::UnicodeNormalization;

use super::alphabet::{Alphabet, Sound, UNNAMED, UNSEEN, Word};
use super::change::{Change, MOST_VARIABLES, Mapping, Side};
use super::class::{Base, Class};
use super::likeness::Likeness;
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
            Change::Part { between, .. } => [target(), self.string(between)],
            Change::Spell(pairs) => {
                let pair = |(from, to): &(Sound, Word)| (self.sound(*from), self.string(to));
                corresponding(pairs.iter().map(pair))
            }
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
        corresponding(self.met(&rule.target[0]).filter_map(pair))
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
                Change::Part { likeness, .. } if distance == 0 => self.alike(&class, likeness),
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

    /// The members of a class that are like the segment on the other side.
    fn alike(&self, class: &Class, likeness: &Likeness) -> String {
        let natural = &self.alphabet.natural_classes[likeness.class];
        let entries = [
            self.values([natural.value]),
            self.variables(&likeness.features, false),
        ];
        let matrix = format!("[{}]", entries.join(" ").trim_end());
        match natural.members.is_subset(&class.members) && class.added.is_empty() {
            true => matrix,
            false => format!("[{matrix} & {}]", self.class(class)),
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
}

/// The two sides of these pairs, as lists that correspond.
fn corresponding(pairs: impl Iterator<Item = (String, String)>) -> [String; 2] {
    let (from, to): (Vec<_>, Vec<_>) = pairs.unzip();
    [from, to].map(|list| match &list[..] {
        [only] => only.clone(),
        _ => format!("{{{}}}", list.join(", ")),
    })
}
