//! The two ways of pairing the symbols of `upper:lower`.

use crate::automaton::{Symbol, limits, padded_pairs};

type Label = (Symbol, Symbol);

/// Pairs symbols from the left, and pads the shorter side at its end.
pub(super) fn from_left<'a>(
    upper: &'a [Symbol],
    lower: &'a [Symbol],
) -> impl Iterator<Item = Label> + 'a {
    padded_pairs(upper, lower).map(|(upper, lower)| label(upper, lower))
}

/// Pairs a longest common subsequence with itself and the rest with epsilon, as foma's
/// `lexc-align` does: insertions come before deletions, and matches as late as they can.
pub(super) fn by_common_symbols(upper: &[Symbol], lower: &[Symbol]) -> Vec<Label> {
    let width = lower.len() + 1;
    limits::reserve(
        (upper.len() + 1)
            .saturating_mul(width)
            .saturating_mul(size_of::<u32>()),
    );
    let mut common = vec![0u32; (upper.len() + 1) * width];
    for (i, above) in upper.iter().enumerate() {
        for (j, below) in lower.iter().enumerate() {
            let here = (i + 1) * width + j + 1;
            common[here] = if above == below {
                common[here - width - 1] + 1
            } else {
                common[here - width].max(common[here - 1])
            };
        }
    }
    let mut labels = Vec::new();
    let (mut i, mut j) = (upper.len(), lower.len());
    while i > 0 || j > 0 {
        let matches = i > 0 && j > 0 && upper[i - 1] == lower[j - 1];
        let deletes = !matches && i > 0 && common[i * width + j] == common[(i - 1) * width + j];
        let take = |side: &[Symbol], at: &mut usize, taken: bool| {
            *at -= usize::from(taken);
            if taken { side[*at] } else { Symbol::EPSILON }
        };
        labels.push(label(
            take(upper, &mut i, matches || deletes),
            take(lower, &mut j, !deletes),
        ));
    }
    labels.reverse();
    labels
}

/// A lexicon may declare the name of the identity symbol, which can only be paired with itself.
fn label(upper: Symbol, lower: Symbol) -> Label {
    let one_sided = |symbol| {
        if symbol == Symbol::IDENTITY && upper != lower {
            Symbol::UNKNOWN
        } else {
            symbol
        }
    };
    (one_sided(upper), one_sided(lower))
}
