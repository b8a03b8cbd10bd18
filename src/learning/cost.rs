//! Description lengths (Rissanen 1978). The learner looks for the rules that make the sum of their
//! own length and that of the edits that they leave undone as small as it can.
//!
//! Lengths are whole numbers, so that ties fall the same way on every run.

/// A description length, in hundredths of a bit.
pub type Cost = i64;

pub const BIT: Cost = 100;
/// Says that there is one more rule, and where in the cascade.
pub const RULE: Cost = 6 * BIT;
/// One valued feature. It is a little less than a symbol of a usual alphabet, so that a natural
/// class is preferred to its only attested member.
pub const FEATURE: Cost = 4 * BIT;
/// The word edge, which conditions more processes than any one symbol does.
pub const EDGE: Cost = 2 * BIT;
/// A boundary, or another symbol that is no letter. These too condition many processes.
pub const PUNCTUATION: Cost = 3 * BIT;
/// The surcharge on a symbol that is added to a natural class or taken out of it.
pub const EXCEPTION: Cost = 2 * BIT;
/// A neighbour that has the value which a rule gives. No condition is commoner.
pub const ASSIMILATION: Cost = BIT / 2;
/// A direction of application, so that rules are simultaneous unless the data object.
pub const DIRECTION: Cost = BIT;
/// Says that a context is read on a tier.
pub const TIER: Cost = 2 * BIT;

/// In bits: says that an edit is a substitution, and not an insertion, a deletion or a swap.
const KIND_OF_EDIT: f64 = 2.0;

/// Says that a context has a term, so many places from the target. Near ones are likelier.
pub fn term(distance: usize) -> Cost {
    2 * BIT + distance as Cost * 3 * BIT
}

pub fn from_bits(bits: f64) -> Cost {
    (bits * BIT as f64).round() as Cost
}

/// Lists `count` substitutions among `places`: where each is, and the symbol that it writes.
pub fn edits(count: f64, places: usize, symbol: Cost) -> Cost {
    let place = (1.0 + places as f64 / count.max(1.0)).log2() + std::f64::consts::LOG2_E;
    from_bits(count * (place + KIND_OF_EDIT)) + (count * symbol as f64) as Cost
}

/// How many bits shorter it gets to say which sites are helpful and which harmful, once a condition
/// has set `inside` of them apart. Both arguments count the helpful ones and then the harmful ones.
pub fn information(inside: [f64; 2], totals: [f64; 2]) -> f64 {
    let entropy = |counts: [f64; 2]| -> f64 {
        let present = counts.into_iter().filter(|&count| count > 1e-6);
        let length = |count: f64| count * ((counts[0] + counts[1]) / count).log2();
        present.map(length).sum()
    };
    entropy(totals) - entropy(inside) - entropy([totals[0] - inside[0], totals[1] - inside[1]])
}
