//! Tells quickly that a rule matches nowhere in a word, by the Shift-And algorithm (Baeza-Yates &
//! Gonnet 1992). Most of the learner's time would otherwise go to rules that do not apply.

use super::alphabet::{EDGE, Signature, Sound};

/// A bit for each position of a pattern.
type Positions = u16;

/// A sequence of sets of sounds, to be found in a word that stands between two edges.
#[derive(Clone, Debug)]
pub struct Sieve {
    /// The positions that each bit of a [`Signature`] may stand at.
    positions: [Positions; Signature::BITS as usize],
    last: Positions,
}

impl Sieve {
    /// A pattern that is too long is cut short, which only lets more words pass.
    pub fn new(pattern: impl IntoIterator<Item = Signature>) -> Sieve {
        let mut sieve = Sieve {
            positions: [0; Signature::BITS as usize],
            last: 0,
        };
        for (position, sounds) in (0..Positions::BITS).zip(pattern) {
            for (bit, positions) in sieve.positions.iter_mut().enumerate() {
                *positions |= ((sounds >> bit) as Positions & 1) << position;
            }
            sieve.last = 1 << position;
        }
        sieve
    }

    /// False only if the pattern is not in the word.
    #[inline]
    pub fn passes(&self, word: &[Sound]) -> bool {
        let step = |(matched, ever): (Positions, Positions), sound: &Sound| {
            let matched = (matched << 1 | 1) & self.positions[(sound % Signature::BITS) as usize];
            (matched, ever | matched)
        };
        let (_, ever) = step(word.iter().fold(step((0, 0), &EDGE), step), &EDGE);
        ever & self.last == self.last
    }
}

#[cfg(test)]
mod tests {
    use super::super::alphabet::{FIRST, signature};
    use super::*;

    #[test]
    fn passes_just_the_words_with_the_pattern() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2_000 {
            let [pattern_length, word_length] = [random.usize(..4), random.usize(..6)];
            let word = Vec::from_iter((0..word_length).map(|_| FIRST + random.u32(..3)));
            let mut sound = || [EDGE, FIRST, FIRST + 1, FIRST + 2][random.usize(..4)];
            let pattern = Vec::from_iter((0..pattern_length).map(|_| [sound(), sound()]));
            let framed = [&[EDGE], &word[..], &[EDGE]].concat();
            let fits = |part: &[Sound]| part.iter().zip(&pattern).all(|(it, set)| set.contains(it));
            let expected = pattern.is_empty() || framed.windows(pattern.len()).any(fits);
            let sieve = Sieve::new(pattern.iter().map(|&set| signature(set)));
            assert_eq!(sieve.passes(&word), expected, "{pattern:?} in {word:?}");
        }
    }
}
