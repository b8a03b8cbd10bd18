//! Guesses which symbols are vowels. Without features this is the only natural class that the
//! learner knows, and it lets a rule reach sounds that the sample never shows in its context.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::alphabet::{Alphabet, Sound, Word};

/// The vowel letters of the International Phonetic Alphabet, but for `y`, which is often a glide.
const VOWEL_LETTERS: &str = "aeiouæøœɐɑɒɔɘəɚɛɜɝɞɤɨɪɯɵɶʉʊʌʏı";

/// Whether a symbol is a vowel, if its name says so. Capitals, which may be archiphonemes or the
/// letters of another code, and other scripts do not.
fn by_name(name: &str) -> Option<bool> {
    match name.chars().next()? {
        letter if VOWEL_LETTERS.contains(letter) => Some(true),
        'y' => None,
        'a'..='z' | 'ɐ'..='ʯ' | 'ð' | 'ħ' | 'ŋ' | 'ß' => Some(false),
        letter if !letter.is_alphanumeric() => Some(false),
        _ if name.contains([';', '+', '.', '=']) => Some(false),
        _ => None,
    }
}

/// Symbols whose names say nothing are decided by Sukhotin's (1962) algorithm: while some sound
/// stands next to consonants more often than next to vowels, the one that does so most is a vowel.
pub fn guess<'w>(alphabet: &Alphabet, words: impl Iterator<Item = &'w Word>) -> FixedBitSet {
    let mut neighbours = vec![FxHashMap::<Sound, i64>::default(); alphabet.size()];
    let is_counted = |pair: &&[Sound]| {
        pair[0] != pair[1] && !pair.iter().any(|&s| alphabet.is_punctuation[s as usize])
    };
    for pair in words.flat_map(|word| word.windows(2)).filter(is_counted) {
        *neighbours[pair[0] as usize].entry(pair[1]).or_default() += 1;
        *neighbours[pair[1] as usize].entry(pair[0]).or_default() += 1;
    }
    let mut vowels = FixedBitSet::with_capacity(alphabet.size());
    let mut undecided = Vec::new();
    for sound in alphabet.sounds() {
        match alphabet.decomposed(sound).and_then(by_name) {
            Some(is_vowel) => vowels.set(sound as usize, is_vowel),
            None => undecided.push(sound as usize),
        }
    }
    // How many more of its neighbours are of a sound's own kind than of the other.
    let excess = |sound: usize| -> i64 {
        let signed =
            |(&other, &count): (&Sound, &i64)| match vowels[other as usize] == vowels[sound] {
                true => count,
                false => -count,
            };
        neighbours[sound].iter().map(signed).sum()
    };
    let mut excess: Vec<i64> = (0..alphabet.size()).map(excess).collect();
    // A sound may also move back, which mends an early mistake. Each move adds to the number of
    // neighbours that differ in kind, so this ends.
    while let Some(&sound) = (undecided.iter())
        .filter(|&&sound| excess[sound] > 0)
        .max_by_key(|&&sound| excess[sound])
    {
        vowels.toggle(sound);
        excess[sound] = -excess[sound];
        for (&other, &count) in &neighbours[sound] {
            let is_alike = vowels[other as usize] == vowels[sound];
            excess[other as usize] += if is_alike { 2 * count } else { -2 * count };
        }
    }
    vowels
}
