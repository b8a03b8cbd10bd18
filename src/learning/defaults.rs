//! Finds what each symbol that no output has is usually spelled as: the letters of another script,
//! or tags. They may be hundreds, which is too many to find one rule at a time.
//!
//! Each input symbol is taken to write a string, whatever its neighbours. Expectation maximization
//! over all alignments gives the likeliest strings (Jiampojamarn, Kondrak & Sherif 2007).

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::alphabet::{Sound, Word};
use super::cascade::{LEAST_SUPPORT, Pair};
use super::propose::LONGEST;
use crate::automaton::limits;

/// Fewer such symbols are left to the search for rules.
const LEAST_SYMBOLS: usize = 20;
/// A symbol is still taken to be rewritten if it is this many times rarer in the outputs.
const STRAY: usize = 20;
/// The first pairs stand for all, once their alignments have so many steps.
const MOST_STEPS: usize = 6_000_000;
const ROUNDS: usize = 8;
/// Each symbol more or less than one makes a string so much less likely. Without this, a few
/// symbols come to write whole words, and the others nothing.
const LENGTH_BIAS: f64 = 0.3;
/// How much likelier than any other string a symbol that may be copied is at first to write itself.
const COPY_BIAS: f64 = 1_000.0;

/// One symbol writing one string: an edge between two cells of a pair's table of alignments.
struct Step {
    from: u32,
    to: u32,
    spelling: u32,
}

/// The strings for the symbols that must be rewritten, sorted; nothing if those are few.
pub fn defaults(pairs: &[Pair], alphabet_size: usize) -> Vec<(Sound, Word)> {
    let mut counts = vec![[0; 2]; alphabet_size];
    for pair in pairs {
        for (side, word) in [&pair.input, &pair.output].into_iter().enumerate() {
            word.iter()
                .for_each(|&sound| counts[sound as usize][side] += 1);
        }
    }
    let is_rewritten = Vec::from_iter(counts.iter().map(|&[read, written]| read > STRAY * written));
    if is_rewritten.iter().filter(|&&is| is).count() < LEAST_SYMBOLS {
        return Vec::new();
    }
    let mut spellings = IndexSet::default();
    let (mut lattices, mut size) = (Vec::new(), 0);
    for pair in pairs {
        if size < MOST_STEPS {
            lattices.push(steps(pair, &is_rewritten, &mut spellings));
            size += lattices[lattices.len() - 1].len();
        }
    }
    let bias = |string: &[Sound]| LENGTH_BIAS.powi(string.len().abs_diff(1) as i32);
    let mut weights =
        Vec::from_iter(
            spellings
                .iter()
                .map(|&(sound, string)| match string == [sound] {
                    true => COPY_BIAS,
                    false => bias(string),
                }),
        );
    let mut uses = Vec::new();
    for _ in 0..ROUNDS {
        uses = vec![0.0; spellings.len()];
        (lattices.iter()).for_each(|steps| add_expected_uses(steps, &weights, &mut uses));
        let mut totals = vec![f64::MIN_POSITIVE; alphabet_size];
        (spellings.iter().zip(&uses))
            .for_each(|(&(sound, _), uses)| totals[sound as usize] += uses);
        for (number, &(sound, string)) in spellings.iter().enumerate() {
            weights[number] = bias(string) * uses[number] / totals[sound as usize];
        }
    }
    let mut best: Vec<Option<(f64, &[Sound])>> = vec![None; alphabet_size];
    for (&(sound, string), &uses) in spellings.iter().zip(&uses) {
        let least = best[sound as usize].map_or(LEAST_SUPPORT as f64 - 0.5, |best| best.0);
        if is_rewritten[sound as usize] && uses > least {
            best[sound as usize] = Some((uses, string));
        }
    }
    let found = (0..).zip(best);
    Vec::from_iter(found.filter_map(|(sound, best)| Some((sound, best?.1.to_vec()))))
}

/// The steps of a pair's alignments, each after all that lead to it. The last one ends them all.
fn steps<'a>(
    Pair { input, output }: &'a Pair,
    is_rewritten: &[bool],
    spellings: &mut IndexSet<(Sound, &'a [Sound]), FxBuildHasher>,
) -> Vec<Step> {
    /// A symbol that may be copied takes only a short string along.
    const SHORT: usize = 3;
    limits::checkpoint();
    let longest = |&sound: &Sound| match is_rewritten[sound as usize] {
        true => LONGEST[1],
        false => SHORT,
    };
    let cell = |read: usize, written: usize| (read * (output.len() + 1) + written) as u32;
    let (mut before, mut after) = (0, input.iter().map(longest).sum::<usize>());
    let mut steps = Vec::new();
    for (read, sound) in input.iter().enumerate() {
        after -= longest(sound);
        for start in 0..=output.len().min(before) {
            let least_end = start.max(output.len().saturating_sub(after));
            for end in least_end..=output.len().min(start + longest(sound)) {
                steps.push(Step {
                    from: cell(read, start),
                    to: cell(read + 1, end),
                    spelling: spellings.insert_full((*sound, &output[start..end])).0 as u32,
                });
            }
        }
        before += longest(sound);
    }
    steps
}

/// The forward-backward algorithm.
fn add_expected_uses(steps: &[Step], weights: &[f64], uses: &mut [f64]) {
    limits::checkpoint();
    let Some(end) = steps.last().map(|step| step.to as usize) else {
        return;
    };
    let (mut forward, mut backward) = (vec![0.0_f64; end + 1], vec![0.0; end + 1]);
    forward[0] = 1.0;
    for step in steps {
        forward[step.to as usize] += forward[step.from as usize] * weights[step.spelling as usize];
    }
    // The weights of a very long pair may leave the range of numbers.
    if !forward[end].is_normal() {
        return;
    }
    backward[end] = 1.0 / forward[end];
    for step in steps.iter().rev() {
        let onward = weights[step.spelling as usize] * backward[step.to as usize];
        backward[step.from as usize] += onward;
        uses[step.spelling as usize] += forward[step.from as usize] * onward;
    }
}
