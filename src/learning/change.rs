//! What a rule does to its target.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::alphabet::{Alphabet, Signature, Sound, UNSEEN, Word, signature};
use super::cascade::LEAST_SUPPORT;
use super::class::Class;
use super::cost::{self, BIT, Cost};
use super::feature::FeatureValue;
use super::likeness::Likeness;

/// The most features that agree in one rule. Each doubles the work of compiling it.
pub const MOST_VARIABLES: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub fn opposite(self) -> Side {
        [Side::Right, Side::Left][self as usize]
    }
}

/// The term of a context from which a change takes a sound or its features.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Source {
    pub side: Side,
    /// How many terms lie between it and the target.
    pub distance: usize,
    /// The tier on which that context is read.
    pub tier: Option<Rc<Class>>,
}

/// A function from sounds to sounds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Mapping {
    Identity,
    Features(Vec<FeatureValue>),
    /// Puts these diacritics after the name, for results that have no features.
    Mark(String),
    /// Takes them off.
    Unmark(String),
    /// Any pairs, sorted.
    Table(Vec<(Sound, Sound)>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Change {
    /// One string becomes another. Either may be empty.
    Replace { from: Word, to: Word },
    /// Every sound of a class becomes this string.
    Neutralize(Word),
    /// Each sound of a class becomes its image.
    Map(Mapping),
    /// Two equal sounds become the image of one.
    Degeminate(Mapping),
    /// This string goes between two equal sounds.
    Separate(Word),
    /// This string is inserted between two segments that are alike.
    Part { between: Word, likeness: Likeness },
    /// Each of these sounds, which are sorted, becomes its string.
    Spell(Vec<(Sound, Word)>),
    /// The sounds of the target come in this order: metathesis, gemination or reduplication.
    Rearrange(Vec<usize>),
    /// The source is inserted, or takes the place of a sound.
    Copy { source: Source, inserts: bool },
    /// A sound takes the source's values of these features, or the opposite ones.
    Agree {
        source: Source,
        features: Vec<usize>,
        opposite: bool,
    },
}

impl Change {
    /// The number of sounds in the target.
    pub fn width(&self) -> usize {
        match self {
            Change::Replace { from, .. } => from.len(),
            Change::Neutralize(_) | Change::Map(_) | Change::Agree { .. } => 1,
            Change::Spell(_) => 1,
            Change::Part { .. } => 0,
            Change::Degeminate(_) | Change::Separate(_) => 2,
            Change::Rearrange(order) => order.iter().max().map_or(0, |last| last + 1),
            Change::Copy { inserts, .. } => usize::from(!inserts),
        }
    }

    /// How many sounds of the target, from the first, are given by a class.
    pub fn class_count(&self) -> usize {
        match self {
            Change::Replace { .. } | Change::Spell(_) => 0,
            Change::Degeminate(_) | Change::Separate(_) => 1,
            _ => self.width(),
        }
    }

    pub fn source(&self) -> Option<&Source> {
        match self {
            Change::Copy { source, .. } | Change::Agree { source, .. } => Some(source),
            _ => None,
        }
    }

    pub fn likeness(&self) -> Option<&Likeness> {
        match self {
            Change::Part { likeness, .. } => Some(likeness),
            _ => None,
        }
    }

    /// Whether it keeps like neighbours apart.
    pub fn separates(&self) -> bool {
        matches!(self, Change::Separate(_) | Change::Part { .. })
    }

    /// The values that it gives to its target, whatever the context.
    pub fn values(&self) -> &[FeatureValue] {
        match self {
            Change::Map(Mapping::Features(values)) => values,
            _ => &[],
        }
    }

    /// How many words must ask for it. One is enough if its rule [may be natural](super::rule::Rule::is_natural).
    pub fn least_support(&self) -> usize {
        match self.likeness().is_some() || self.values().len() == 1 {
            true => 1,
            false => LEAST_SUPPORT,
        }
    }

    /// The side of the source, if that can give more than a few different results.
    pub fn rich_source(&self) -> Option<Side> {
        let has_few = matches!(self, Change::Agree { features, .. } if features.len() <= 2);
        self.source().filter(|_| !has_few).map(|source| source.side)
    }

    pub fn mapping(&self) -> Option<&Mapping> {
        match self {
            Change::Map(mapping) | Change::Degeminate(mapping) => Some(mapping),
            _ => None,
        }
    }

    /// Whether nearly every place in a word is a site for it.
    pub fn applies_anywhere(&self) -> bool {
        self.width() == 0 || matches!(self, Change::Neutralize(_) | Change::Copy { .. })
    }

    /// Whether it lists pairs. They are paid for as members of the target's class.
    pub fn is_table(&self) -> bool {
        matches!(self.mapping(), Some(Mapping::Table(_)))
    }

    /// Its length, without the classes of its target.
    pub fn cost(&self, alphabet: &Alphabet) -> Cost {
        let string = |word: &Word| word.len() as Cost * alphabet.symbol_cost;
        // Features that change together are seldom independent, so those after the first cost half.
        let features = |count: usize| (count as Cost + 1) * cost::FEATURE / 2;
        let mapping = |mapping: &Mapping| match mapping {
            Mapping::Identity => 0,
            Mapping::Features(values) => features(values.len()),
            Mapping::Mark(_) | Mapping::Unmark(_) => alphabet.symbol_cost + BIT,
            Mapping::Table(_) => 2 * BIT,
        };
        match self {
            Change::Replace { from, to } => string(from) + string(to),
            Change::Neutralize(to) => BIT / 2 + string(to),
            Change::Map(image) => BIT / 2 + mapping(image),
            Change::Degeminate(image) => 3 * BIT + mapping(image),
            Change::Separate(between) => 4 * BIT + string(between),
            // The outputs give the likeness, so it need not be described.
            Change::Part { between, .. } => BIT + string(between),
            Change::Spell(pairs) => {
                let pair = |(_, to): &(Sound, Word)| alphabet.symbol_cost + string(to);
                pairs.iter().map(pair).sum()
            }
            Change::Rearrange(order) => (2 + order.len() as Cost) * BIT,
            Change::Copy { .. } => 2 * BIT,
            Change::Agree {
                source,
                features: agreeing,
                ..
            } => BIT + features(agreeing.len()) + cost::term(source.distance),
        }
    }
}

impl Mapping {
    fn image(&self, sound: Sound, alphabet: &Alphabet) -> Option<Sound> {
        let name = alphabet.decomposed(sound)?;
        match self {
            Mapping::Identity => Some(sound),
            Mapping::Features(values) => Some((alphabet.alter)(sound, values)),
            Mapping::Mark(mark) => (!name.ends_with(mark))
                .then(|| alphabet.find(&format!("{name}{mark}")).unwrap_or(UNSEEN)),
            Mapping::Unmark(mark) => alphabet.find(name.strip_suffix(mark)?),
            Mapping::Table(pairs) => {
                let place = pairs.binary_search_by_key(&sound, |pair| pair.0).ok()?;
                Some(pairs[place].1)
            }
        }
    }

    fn images(&self, alphabet: &Alphabet) -> Images {
        let sounds = 0..alphabet.size() as Sound;
        sounds.map(|sound| self.image(sound, alphabet)).collect()
    }
}

fn spelling(pairs: &[(Sound, Word)], sound: Sound) -> Option<&Word> {
    let place = pairs.binary_search_by_key(&sound, |pair| pair.0).ok()?;
    Some(&pairs[place].1)
}

/// What each sound becomes, if the change is defined on it.
type Images = Rc<[Option<Sound>]>;

/// A change with its results worked out.
#[derive(Debug)]
pub struct Operation {
    pub change: Change,
    pub width: usize,
    /// The sounds that a target can begin with.
    pub needs: Signature,
    /// Those of a mapping; or for agreement, those that each source gives.
    images: Vec<Option<Images>>,
    /// For a change between like segments: for each sound, the first that is like it.
    kinds: Vec<Option<Sound>>,
}

impl Operation {
    pub fn new(change: Change, alphabet: &Alphabet) -> Operation {
        let mut images = Vec::from_iter(change.mapping().map(|m| Some(m.images(alphabet))));
        if let Change::Agree {
            features, opposite, ..
        } = &change
        {
            let mut known: FxHashMap<Mapping, Images> = FxHashMap::default();
            images.extend((0..alphabet.size() as Sound).map(|source| {
                let values = alphabet.agreeing_values(source, features, *opposite)?;
                let entry = known.entry(Mapping::Features(values));
                Some(entry.or_insert_with_key(|m| m.images(alphabet)).clone())
            }));
        }
        let needs = match (&change, images.first()) {
            (Change::Replace { from, .. }, _) => signature(from.first().copied()),
            (Change::Spell(pairs), _) => signature(pairs.iter().map(|pair| pair.0)),
            (_, Some(Some(images))) if change.mapping().is_some() => signature(
                (0..)
                    .zip(&images[..])
                    .filter_map(|(sound, image)| image.and(Some(sound))),
            ),
            _ => Signature::MAX,
        };
        let kinds = change.likeness().map_or(Vec::new(), |likeness| {
            let kind =
                |sound| (alphabet.sounds()).find(|&first| likeness.holds(first, sound, alphabet));
            (0..alphabet.size() as Sound).map(kind).collect()
        });
        Operation {
            kinds,
            needs,
            width: change.width(),
            change,
            images,
        }
    }

    /// What its mapping makes of a sound.
    pub fn image(&self, sound: Sound) -> Option<Sound> {
        self.images.first()?.as_ref()?[sound as usize]
    }

    /// Whether the change may be made between these sounds, which are only asked for if they matter.
    #[inline]
    pub fn fits_between(&self, neighbours: impl FnOnce() -> [Option<Sound>; 2]) -> bool {
        self.kinds.is_empty() || {
            let [left, right] = neighbours().map(|sound| self.kinds[sound? as usize]);
            left.is_some() && left == right
        }
    }

    /// Whether the change is defined on a target, given a fit source.
    #[inline]
    pub fn accepts(&self, target: &[Sound]) -> bool {
        match &self.change {
            Change::Replace { from, .. } => target.iter().eq(from),
            Change::Map(_) => self.image(target[0]).is_some(),
            Change::Degeminate(_) => target[0] == target[1] && self.image(target[0]).is_some(),
            Change::Separate(_) => target[0] == target[1],
            Change::Spell(pairs) => spelling(pairs, target[0]).is_some(),
            _ => true,
        }
    }

    /// Adds what a target that it accepts becomes to `output`, unless the source is unfit.
    pub fn write(&self, target: &[Sound], source: Sound, output: &mut Word) -> Option<()> {
        match &self.change {
            Change::Replace { to, .. } | Change::Neutralize(to) => output.extend(to),
            Change::Map(_) | Change::Degeminate(_) => output.push(self.image(target[0])?),
            Change::Separate(between) => {
                output.extend([&target[..1], between, &target[1..]].into_iter().flatten());
            }
            Change::Part { between, .. } => output.extend(between),
            Change::Spell(pairs) => output.extend(spelling(pairs, target[0])?),
            Change::Rearrange(order) => output.extend(order.iter().map(|&place| target[place])),
            Change::Copy { .. } => output.push(Some(source).filter(|&sound| sound >= UNSEEN)?),
            Change::Agree { .. } => {
                output.push(self.images[source as usize].as_ref()?[target[0] as usize]?);
            }
        }
        Some(())
    }
}
