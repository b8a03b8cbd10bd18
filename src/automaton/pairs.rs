//! Numbers the pairs of states that a product construction meets.

use super::numbering::Numbering;
use super::{Network, StateId, limits};

/// Modes are below this.
const MODES: usize = 3;
/// A full table replaces the hash table once it has at most this many cells for each pair. It then
/// takes about as much memory, and the pairs of one state lie together.
const CELLS_OF_PAIR: usize = 16;

/// A state of each operand, and whatever else the construction must remember.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Pair {
    pub(super) driver: StateId,
    /// May be [`StateId::NONE`].
    pub(super) other: StateId,
    pub(super) mode: u8,
}

impl Pair {
    pub(super) const START: Pair = Pair::new(StateId::START, StateId::START, 0);

    #[inline]
    pub(super) const fn new(driver: StateId, other: StateId, mode: u8) -> Pair {
        Pair {
            driver,
            other,
            mode,
        }
    }

    #[inline]
    fn key(self) -> u64 {
        (self.driver.index() as u64) << u32::BITS | self.other.index() as u64
    }
}

/// The pairs met so far, numbered in that order.
pub(super) struct Pairs {
    list: Vec<Pair>,
    /// The states of the driver, and one more than those of the other operand.
    shape: (usize, usize),
    numbers: Numbers,
}

/// Tables hold one more than the number of a pair, so that new memory needs no filling.
enum Numbers {
    Sparse {
        /// For each driver state, the first state that it met in mode zero, and that pair. In a
        /// lexicon most states meet just one, and need no hashing.
        first: Vec<(u32, u32)>,
        rest: [Numbering; MODES],
    },
    /// For each mode that is in use, a cell for every pair.
    Dense([Vec<u32>; MODES]),
}

impl Pairs {
    /// Holds [`Pair::START`].
    pub(super) fn new(driver: &Network, other: &Network) -> Pairs {
        let mut pairs = Pairs {
            list: Vec::new(),
            shape: (driver.state_count(), other.state_count() + 1),
            numbers: Numbers::Sparse {
                first: limits::table((0, 0), driver.state_count()),
                rest: Default::default(),
            },
        };
        pairs.number(Pair::START);
        pairs
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.list.len()
    }

    #[inline]
    pub(super) fn get(&self, number: StateId) -> Pair {
        self.list[number.index()]
    }

    /// Reads a word from where the pair is likely to be found.
    #[inline]
    pub(super) fn touch(&self, pair: Pair) -> u32 {
        match &self.numbers {
            Numbers::Sparse { rest, .. } => rest[usize::from(pair.mode)].touch(pair.key()),
            Numbers::Dense(_) => 0,
        }
    }

    #[inline]
    pub(super) fn find(&self, pair: Pair) -> Option<StateId> {
        let stored = match &self.numbers {
            Numbers::Dense(tables) => {
                *tables[usize::from(pair.mode)].get(cell(self.shape, pair))?
            }
            Numbers::Sparse { first, rest } => match first[pair.driver.index()] {
                (other, stored)
                    if pair.mode == 0 && (stored == 0 || other as usize == pair.other.index()) =>
                {
                    stored
                }
                _ => return rest[usize::from(pair.mode)].find(pair.key()),
            },
        };
        (stored as usize).checked_sub(1).map(StateId::new)
    }

    /// The number of a pair, which gets the next one if it is new.
    #[inline]
    pub(super) fn number(&mut self, pair: Pair) -> StateId {
        let fresh = StateId::new(self.list.len());
        let number = self.enter(pair, fresh);
        if number == fresh {
            self.list.push(pair);
        }
        number
    }

    #[inline]
    fn enter(&mut self, pair: Pair, fresh: StateId) -> StateId {
        let cells = self.shape.0.saturating_mul(self.shape.1);
        let stored = match &mut self.numbers {
            Numbers::Dense(tables) => {
                let table = &mut tables[usize::from(pair.mode)];
                if table.is_empty() {
                    *table = limits::table(0, cells);
                }
                &mut table[cell(self.shape, pair)]
            }
            Numbers::Sparse { first, rest } => {
                let rest = &mut rest[usize::from(pair.mode)];
                let (other, stored) = &mut first[pair.driver.index()];
                if pair.mode == 0 && (*stored == 0 || *other as usize == pair.other.index()) {
                    *other = pair.other.index() as u32;
                    stored
                } else if rest.is_full() && cells / CELLS_OF_PAIR <= rest.len() {
                    return self.enter_densely(pair, fresh);
                } else {
                    return rest.enter(pair.key(), fresh);
                }
            }
        };
        if *stored == 0 {
            *stored = fresh.index() as u32 + 1;
        }
        StateId::new(*stored as usize - 1)
    }

    #[cold]
    fn enter_densely(&mut self, pair: Pair, fresh: StateId) -> StateId {
        self.numbers = Numbers::Dense(Default::default());
        for number in 0..self.list.len() {
            self.enter(self.list[number], StateId::new(number));
        }
        self.enter(pair, fresh)
    }
}

/// The cells of the larger operand's state lie together. `NONE` takes the other's last number.
#[inline]
fn cell((drivers, others): (usize, usize), pair: Pair) -> usize {
    let (driver, other) = (pair.driver.index(), pair.other.index().min(others - 1));
    if drivers >= others {
        driver * others + other
    } else {
        other * drivers + driver
    }
}
