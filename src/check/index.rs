//! Where each name of a project is defined and used.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::Span;

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    /// A network that `define`, `rule`, `search` or lexc's `Definitions` names.
    Network,
    /// A function.
    Function,
    /// A parameter of a function, or a variable of a two-level rule.
    Parameter,
    /// A lexicon.
    Lexicon,
    /// A member of `Multichar_Symbols`, or a quoted symbol.
    Tag,
    /// A set or a definition in twolc.
    Set,
    /// A two-level rule.
    Rule,
    /// A phonological feature.
    Feature,
    /// A segment.
    Segment,
}

/// One definition of a name.
#[derive(Debug)]
pub struct Item {
    /// What it is.
    pub meaning: Meaning,
    /// Its name, without escapes.
    pub name: String,
    /// Where the name is written. For what a table declares, the name of the table.
    pub place: Span,
    /// The whole definition.
    pub extent: Span,
    /// The features of a segment.
    pub detail: String,
    /// Whether a table declares it, so that its name is written nowhere in `place`.
    pub is_from_table: bool,
    /// Whether anything uses it; for a lexicon, whether a word can reach it.
    pub(super) is_needed: bool,
}

/// An item's position in the [`Index`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ItemId(u32);

/// The items of a project, and their uses.
#[derive(Default)]
pub struct Index {
    items: Vec<Item>,
    by_place: FxHashMap<(Span, Meaning, String), ItemId>,
    /// In no order, and perhaps with repeats.
    uses: Vec<(Span, ItemId)>,
    /// The words that stand for themselves. A definition of that name would change their meaning.
    bare_symbols: FxHashSet<String>,
}

impl std::ops::Index<ItemId> for Index {
    type Output = Item;

    fn index(&self, item: ItemId) -> &Item {
        &self.items[item.0 as usize]
    }
}

impl Index {
    /// The item defined at `place`, which is made only once however often its file is read.
    pub(super) fn define(
        &mut self,
        meaning: Meaning,
        name: &str,
        place: Span,
        extent: Span,
    ) -> ItemId {
        *self
            .by_place
            .entry((place, meaning, name.to_owned()))
            .or_insert_with(|| {
                let name = name.to_owned();
                self.items.push(Item {
                    meaning,
                    name,
                    place,
                    extent,
                    detail: String::new(),
                    is_from_table: false,
                    is_needed: false,
                });
                ItemId(self.items.len() as u32 - 1)
            })
    }

    pub(super) fn get_mut(&mut self, item: ItemId) -> &mut Item {
        &mut self.items[item.0 as usize]
    }

    /// Records a mention that does not by itself make the item needed.
    pub(super) fn mention(&mut self, place: Span, item: ItemId) {
        self.uses.push((place, item));
    }

    pub(super) fn add_use(&mut self, place: Span, item: ItemId) {
        self.mention(place, item);
        self.get_mut(item).is_needed = true;
    }

    pub(super) fn add_bare_symbol(&mut self, name: &str) {
        if !self.bare_symbols.contains(name) {
            self.bare_symbols.insert(name.to_owned());
        }
    }

    /// Whether some expression has this word as a symbol, without quotes.
    pub fn is_bare_symbol(&self, name: &str) -> bool {
        self.bare_symbols.contains(name)
    }

    /// Every item, in the order in which they were met.
    pub fn items(&self) -> impl Iterator<Item = &Item> {
        self.items.iter()
    }

    /// Each place where a name is written: the uses, and then the definitions.
    pub fn occurrences(&self) -> impl Iterator<Item = (Span, ItemId)> {
        let definitions = (0..)
            .zip(&self.items)
            .filter(|(_, item)| !item.is_from_table)
            .map(|(id, item)| (item.place, ItemId(id)));
        self.uses.iter().copied().chain(definitions)
    }

    /// The places that must be renamed together with an item. A word in a function, or in a file
    /// that several scripts read, can stand for several items, and so ties them to one another.
    pub fn places_tied_to(&self, item: ItemId) -> (FxHashSet<ItemId>, Vec<Span>) {
        let mut items = FxHashSet::from_iter([item]);
        loop {
            let named = self.occurrences().filter(|(_, item)| items.contains(item));
            let places: FxHashSet<Span> = named.map(|(place, _)| place).collect();
            let tied = self.occurrences().filter(|(place, other)| {
                places.contains(place) && self[*other].name == self[item].name
            });
            let tied: FxHashSet<ItemId> = tied.map(|(_, item)| item).collect();
            if tied.len() <= items.len() {
                let mut places = Vec::from_iter(places);
                places.sort_unstable();
                return (items, places);
            }
            items = tied;
        }
    }
}
