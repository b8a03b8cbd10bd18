//! Where a sound, or its features, may have come from.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::alphabet::{Alphabet, Sound};
use super::change::{Side, Source};
use super::class::{Base, Class};
use super::feature::UNSET;

pub struct Sources<'a> {
    alphabet: &'a Alphabet<'a>,
    /// On each side: the two nearest sounds, and the nearest on each known tier.
    usual: Rc<[Source]>,
    by_substitution: FxHashMap<(Sound, Sound), Rc<[Source]>>,
}

fn both_sides(distance: usize, tier: Option<Rc<Class>>) -> [Source; 2] {
    [Side::Left, Side::Right].map(|side| Source {
        side,
        distance,
        tier: tier.clone(),
    })
}

impl<'a> Sources<'a> {
    pub fn new(tiers: &[Rc<Class>], alphabet: &'a Alphabet) -> Sources<'a> {
        let near = [0, 1]
            .into_iter()
            .flat_map(|distance| both_sides(distance, None));
        let on_tiers = tiers
            .iter()
            .flat_map(|tier| both_sides(0, Some(tier.clone())));
        Sources {
            alphabet,
            usual: near.chain(on_tiers).collect(),
            by_substitution: FxHashMap::default(),
        }
    }

    /// The sources for `new`, where it replaces `old` or is inserted.
    pub fn of(&mut self, old: Option<Sound>, new: Sound) -> Rc<[Source]> {
        let Some(old) = old else {
            return self.usual.clone();
        };
        let sources = self.by_substitution.entry((old, new)).or_insert_with(|| {
            let mut sources = self.usual.to_vec();
            for tier in tiers_of(old, new, self.alphabet) {
                let mut known = sources.iter().filter_map(|source| source.tier.as_ref());
                if known.all(|known| known.members != tier.members) {
                    sources.extend(both_sides(0, Some(Rc::new(tier))));
                }
            }
            sources.into()
        });
        sources.clone()
    }
}

/// Sounds agree at a distance with those that are like them (Rose & Walker 2004). So the likely
/// tiers are: the segments with a value for a feature that changes, the smallest natural class with
/// both sounds, and the two sounds alone.
fn tiers_of(old: Sound, new: Sound, alphabet: &Alphabet) -> Vec<Class> {
    let classes = &alphabet.natural_classes;
    let changed = alphabet.difference(old, new).unwrap_or_default();
    let lacks_changed = |&class: &usize| {
        let (feature, value) = classes[class].value;
        value == UNSET
            && changed
                .iter()
                .any(|&(other, given)| other == feature && given != UNSET)
    };
    let specified = (0..classes.len())
        .filter(lacks_changed)
        .map(Base::Specified);
    let shared = alphabet.classes_of[old as usize].iter().copied();
    let smallest = shared
        .filter(|&class| classes[class].members[new as usize])
        .min_by_key(|&class| classes[class].members.count_ones(..));
    let bases = specified.chain(smallest.map(|class| Base::Matrix(vec![class])));
    let pair = Class::list([old.min(new), old.max(new)], alphabet);
    bases
        .map(|base| Class::plain(base, alphabet))
        .chain([pair])
        .collect()
}
