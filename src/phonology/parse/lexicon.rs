//! Lexical lookup: walks the lexicon's network with the ambiguous form.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Options;
use super::form::{Cursor, Form};
use super::sounds::Universe;
use crate::automaton::flags::{FlagTable, NEUTRAL, Settings, SettingsId};
use crate::automaton::{Network, StateId, Symbol, Transition, limits};
use crate::phonology::{Inventory, Sound};

#[derive(Debug)]
pub struct Lexicon {
    network: Network,
    flags: FlagTable,
    /// The symbols that spell unnamed bundles.
    unnamed: FxHashMap<Symbol, Sound>,
    options: Options,
}

/// A path of the lexicon whose lower side fits the form.
pub struct Entry {
    pub analysis: Vec<Symbol>,
    pub underlying: Vec<Sound>,
}

/// What a walk of the lexicon may have missed.
pub struct Coverage {
    /// False if the lexicon has a loop that reads nothing.
    pub is_complete: bool,
    /// Whether some path filled a gap up to the bound on undoing deletions.
    pub reached_cap: bool,
}

/// The symbols that a `?` in the lexicon can stand for. The ambiguous form does not tell unknown symbols
/// apart, but no rule can make or reorder them, so an entry has them in the order of the word.
pub struct Foreign {
    /// The unknown symbols of the word, in order.
    pub in_word: Vec<Symbol>,
    /// Whether an entry may have others, which a rule replaced.
    pub may_vanish: bool,
}

/// The end of a path that may become an entry.
struct Visit {
    arc: Transition,
    length: usize,
    cursor: Cursor,
    settings: SettingsId,
    /// How many arcs in a row have read nothing audible.
    silent_run: usize,
    /// How many of [`Foreign::in_word`] have been read.
    foreign_read: usize,
}

impl Lexicon {
    pub fn new(
        network: &Network,
        known: &[Symbol],
        inventory: &Inventory,
        options: Options,
    ) -> Lexicon {
        let mut known = known.to_vec();
        known.sort_unstable();
        let sounds = network
            .sigma()
            .iter()
            .map(|&symbol| (symbol, inventory.sound(symbol)));
        Lexicon {
            network: network.minimize().with_symbols(&known),
            flags: FlagTable::new(&known, inventory.symbols()),
            unnamed: sounds
                .filter(|(_, sound)| matches!(sound, Sound::Unnamed(_)))
                .collect(),
            options,
        }
    }

    /// The symbols that entries are spelled with.
    pub fn lower_symbols(&self) -> Vec<Symbol> {
        let lower: FxHashSet<Symbol> = self
            .network
            .all_arcs()
            .iter()
            .map(|arc| arc.lower)
            .collect();
        let sigma = self.network.sigma().iter().copied();
        sigma.filter(|symbol| lower.contains(symbol)).collect()
    }

    pub fn is_flag(&self, symbol: Symbol) -> bool {
        self.flags.action(symbol).is_some()
    }

    fn sound(&self, symbol: Symbol) -> Sound {
        self.unnamed
            .get(&symbol)
            .cloned()
            .unwrap_or(Sound::Named(symbol))
    }

    /// Whether it has finitely many entries.
    pub fn is_finite(&self) -> bool {
        self.network.is_acyclic()
    }

    /// Calls `found` with each entry that fits.
    pub fn look_up(
        &self,
        form: &Form,
        foreign: &Foreign,
        universe: &Universe,
        mut found: impl FnMut(Entry),
    ) -> Coverage {
        let (mut is_complete, mut reached_cap) = (true, false);
        let has_cap = form.cells.iter().any(|cell| cell.is_capped);
        let mut table = Settings::new(self.flags.feature_count());
        let mut path: Vec<Visit> = Vec::new();
        let mut pending = vec![Visit {
            arc: Transition::new(Symbol::EPSILON, Symbol::EPSILON, StateId::START),
            length: 0,
            cursor: form.start(),
            settings: NEUTRAL,
            silent_run: 0,
            foreign_read: 0,
        }];
        while let Some(visit) = pending.pop() {
            limits::checkpoint();
            path.truncate(visit.length);
            let state = visit.arc.target;
            let run = &path[visit.length - visit.silent_run..];
            let same =
                |earlier: &Visit| earlier.arc.target == state && earlier.settings == visit.settings;
            if let Some(start) = run.iter().position(same) {
                let mut cycle = run[start + 1..]
                    .iter()
                    .chain([&visit])
                    .map(|visit| visit.arc.upper);
                is_complete &= cycle.all(|upper| upper == Symbol::EPSILON || self.is_flag(upper));
                continue;
            }
            let expected = form.expected(&visit.cursor);
            for &arc in self.network.arcs(state).iter().rev() {
                if !arc.lower.is_open() {
                    // Number 0 covers epsilon and the unnamed bundles, which `follow` tells apart.
                    if universe
                        .number(arc.lower)
                        .is_none_or(|number| number == 0 || expected.has(number))
                    {
                        reached_cap |= has_cap
                            && form.reaches_cap(&visit.cursor, &self.sound(arc.lower), universe);
                        pending.extend(self.follow(&visit, arc, form, universe, &mut table));
                    }
                    continue;
                }
                let next = foreign.in_word.get(visit.foreign_read).copied();
                for lower in next
                    .into_iter()
                    .chain(foreign.may_vanish.then_some(Symbol::UNKNOWN))
                {
                    let upper = if arc.upper == Symbol::IDENTITY {
                        lower
                    } else {
                        arc.upper
                    };
                    let arc = Transition::new(upper, lower, arc.target);
                    if let Some(mut onward) = self.follow(&visit, arc, form, universe, &mut table) {
                        onward.foreign_read += usize::from(lower != Symbol::UNKNOWN);
                        pending.push(onward);
                    }
                }
            }
            let is_entry = self.network.is_final(state) && form.may_end(&visit.cursor);
            path.push(visit);
            if is_entry {
                found(self.entry(&path));
            }
        }
        Coverage {
            is_complete,
            reached_cap,
        }
    }

    #[inline]
    fn follow(
        &self,
        visit: &Visit,
        arc: Transition,
        form: &Form,
        universe: &Universe,
        table: &mut Settings,
    ) -> Option<Visit> {
        let is_silent = arc.lower == Symbol::EPSILON || universe.number(arc.lower).is_none();
        let cursor = match is_silent {
            true => visit.cursor.clone(),
            false => form.advance(&visit.cursor, &self.sound(arc.lower), universe),
        };
        if cursor.is_empty() {
            return None;
        }
        let mut settings = visit.settings;
        if let Some(action) = self
            .flags
            .action(arc.lower)
            .filter(|_| self.options.obey_flags)
        {
            settings = table.after(settings, &action)?;
        }
        Some(Visit {
            arc,
            length: visit.length + 1,
            cursor,
            settings,
            silent_run: if is_silent { visit.silent_run + 1 } else { 0 },
            foreign_read: visit.foreign_read,
        })
    }

    fn entry(&self, path: &[Visit]) -> Entry {
        let is_kept = |symbol: Symbol, keeps_flags: bool| {
            symbol != Symbol::EPSILON && (keeps_flags || !self.is_flag(symbol))
        };
        let uppers = path.iter().map(|visit| visit.arc.upper);
        let lowers = path.iter().map(|visit| visit.arc.lower);
        Entry {
            analysis: uppers.filter(|&upper| is_kept(upper, false)).collect(),
            underlying: lowers
                .filter(|&lower| is_kept(lower, self.options.rules_see_flags))
                .map(|lower| self.sound(lower))
                .collect(),
        }
    }
}
