//! Numbers the pairs of states that a product construction meets.

use super::numbering::Numbering;
use super::{Network, StateId, limits};

/// Modes are below this.
const MODES: usize = 3;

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
}

/// The pairs met so far, numbered in that order.
pub(super) struct Pairs {
    list: Vec<Pair>,
    /// The states of the driver, and one more than those of the other operand.
    shape: (u64, u64),
    /// For each driver state, the first state that it met in mode zero, and one more than the number
    /// of that pair. In a lexicon most states meet just one, and need no hashing. Empty once the
    /// other pairs of that mode need none either.
    first: Vec<(u32, u32)>,
    rest: [Numbering; MODES],
}

impl Pairs {
    /// Holds [`Pair::START`].
    pub(super) fn new(driver: &Network, other: &Network) -> Pairs {
        let shape = (driver.state_count() as u64, other.state_count() as u64 + 1);
        let mut pairs = Pairs {
            list: Vec::new(),
            shape,
            first: limits::table((0, 0), driver.state_count()),
            rest: [(); MODES].map(|()| Numbering::up_to(shape.0 * shape.1)),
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

    /// The keys of the larger operand's state lie together. `NONE` takes the other's last number.
    #[inline]
    fn key(&self, pair: Pair) -> u64 {
        let (drivers, others) = self.shape;
        let driver = pair.driver.index() as u64;
        let other = (pair.other.index() as u64).min(others - 1);
        if drivers >= others {
            driver * others + other
        } else {
            other * drivers + driver
        }
    }

    /// The entry of `first` that the pair has or would get.
    #[inline]
    fn first_entry(&self, pair: Pair) -> Option<u32> {
        let &(other, stored) = self.first.get(pair.driver.index())?;
        (pair.mode == 0 && (stored == 0 || other as usize == pair.other.index())).then_some(stored)
    }

    /// Reads from where the pair may be found.
    #[inline]
    pub(super) fn touch(&self, pair: Pair) -> u32 {
        let first = self.first.get(pair.driver.index());
        first.map_or(0, |first| first.1) ^ self.rest[usize::from(pair.mode)].touch(self.key(pair))
    }

    #[inline]
    pub(super) fn find(&self, pair: Pair) -> Option<StateId> {
        match self.first_entry(pair) {
            Some(stored) => (stored as usize).checked_sub(1).map(StateId::new),
            None => self.rest[usize::from(pair.mode)].find(self.key(pair)),
        }
    }

    /// The number of a pair, which gets the next one if it is new.
    #[inline]
    pub(super) fn number(&mut self, pair: Pair) -> StateId {
        let fresh = StateId::new(self.list.len());
        let number = match self.first_entry(pair) {
            Some(0) => {
                let entry = (pair.other.index() as u32, fresh.index() as u32 + 1);
                self.first[pair.driver.index()] = entry;
                fresh
            }
            Some(stored) => StateId::new(stored as usize - 1),
            None => self.enter_with_the_rest(pair, fresh),
        };
        if number == fresh {
            self.list.push(pair);
        }
        number
    }

    #[inline]
    fn enter_with_the_rest(&mut self, pair: Pair, fresh: StateId) -> StateId {
        let key = self.key(pair);
        let number = self.rest[usize::from(pair.mode)].enter(key, fresh);
        if !self.first.is_empty() && self.rest[0].is_dense() {
            self.give_up_first();
        }
        number
    }

    #[cold]
    fn give_up_first(&mut self) {
        for (driver, (other, stored)) in std::mem::take(&mut self.first).into_iter().enumerate() {
            if let Some(number) = (stored as usize).checked_sub(1) {
                let pair = Pair::new(StateId::new(driver), StateId::new(other as usize), 0);
                self.enter_with_the_rest(pair, StateId::new(number));
            }
        }
    }
}
