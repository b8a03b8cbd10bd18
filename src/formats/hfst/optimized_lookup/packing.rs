//! Interleaves sparse rows in one table, each at the first place where it fits (Tarjan & Yao 1979).

const WORD: usize = u64::BITS as usize;

/// How far behind the latest row a place is looked for. The gaps further back are too small for
/// most rows, and trying them all would make packing quadratic.
const LOOKBACK: usize = 16 * WORD;

/// The slots that are taken.
#[derive(Default)]
pub(super) struct Packing {
    taken: Vec<u64>,
    furthest: usize,
}

impl Packing {
    /// Takes the slots at these offsets from some place, and gives that place.
    pub(super) fn place(&mut self, offsets: &[usize]) -> usize {
        let mut first = self.furthest.saturating_sub(LOOKBACK);
        let place = loop {
            // Tries a word's worth of places at once.
            let mut blocked = 0;
            for &offset in offsets {
                blocked |= self.window(first + offset);
                if blocked == u64::MAX {
                    break;
                }
            }
            if blocked != u64::MAX {
                break first + blocked.trailing_ones() as usize;
            }
            first += WORD;
        };
        for slot in offsets.iter().map(|offset| place + offset) {
            if self.taken.len() <= slot / WORD {
                self.taken.resize(slot / WORD + 1, 0);
            }
            self.taken[slot / WORD] |= 1 << (slot % WORD);
        }
        self.furthest = self.furthest.max(place);
        place
    }

    /// The greatest place that was given.
    pub(super) fn furthest(&self) -> usize {
        self.furthest
    }

    /// One bit for each slot from `first` on.
    #[inline]
    fn window(&self, first: usize) -> u64 {
        let word = |index: usize| u128::from(self.taken.get(index).copied().unwrap_or(0));
        ((word(first / WORD + 1) << WORD | word(first / WORD)) >> (first % WORD)) as u64
    }
}
