//! Numbers the distinct labels of a network in the order in which lookup tries them.
//!
//! Labels that read nothing (epsilons and flags) come first, and the others are grouped by what
//! they read. Within a group the order is by name, so results do not depend on symbol numbers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::{Direction, Style};
use crate::automaton::flags::{Action, FlagTable};
use crate::automaton::{LabelMap, Network, StateId, Symbol, Symbols, Transition};

/// A set of what may come next in a word. Symbols may share a bit.
pub(super) type Lookahead = u32;

/// The bit for the end of the word.
pub(super) const END: Lookahead = 1;

/// A bit that no symbol gets, which a state uses to say that it is a junction.
pub(super) const JUNCTION: Lookahead = 2;

/// Text up to this long is copied as one block, which needs no call and no branch.
const PADDED: usize = 16;

/// What following an arc does.
#[derive(Debug)]
pub(super) struct Label {
    /// What is written.
    pub text: Box<str>,
    /// The start of `text`, padded with zeros.
    padded: [u8; PADDED],
    /// Whether the symbol just read is copied before `text`.
    pub echoes: bool,
    /// The flag to obey.
    pub action: Option<Action>,
    /// The bit of the symbol that is read, or 0 if there is none.
    pub reads: Lookahead,
}

impl Label {
    /// Appends the text.
    #[inline]
    pub fn write(&self, output: &mut Vec<u8>) {
        if self.text.len() <= PADDED {
            let end = output.len() + self.text.len();
            output.extend_from_slice(&self.padded);
            output.truncate(end);
        } else {
            output.extend_from_slice(self.text.as_bytes());
        }
    }
}

/// The labels that read one symbol.
#[derive(Clone, Debug, Default)]
pub(super) struct Input {
    pub labels: Range<u32>,
    pub bit: Lookahead,
}

/// The labels of one network, for one direction and style.
#[derive(Debug)]
pub(super) struct Labels {
    pub all: Vec<Label>,
    /// Labels below this number read nothing.
    pub free: u32,
    /// The number of features that flags speak of.
    pub features: usize,
    /// Indexed by symbol; [`Symbol::UNKNOWN`] stands for both open symbols.
    inputs: Vec<Input>,
}

impl Labels {
    /// The labels, and the number of each.
    pub fn new(
        network: &Network,
        symbols: &Symbols,
        direction: Direction,
        style: Style,
    ) -> (Self, LabelMap<u32>) {
        let flags = FlagTable::new(network.sigma(), symbols);
        let reads = |arc: &Transition| match direction.sides(arc).0 {
            Symbol::IDENTITY => Symbol::UNKNOWN,
            symbol if flags.action(symbol).is_some() => Symbol::EPSILON,
            symbol => symbol,
        };
        let distinct = distinct_labels(network);
        let mut order: Vec<usize> = (0..distinct.len()).collect();
        order.sort_by_cached_key(|&index| {
            let arc = &distinct[index].0;
            let (input, output) = direction.sides(arc);
            let name = |symbol| (symbol != Symbol::EPSILON).then(|| symbols.name(symbol));
            (name(reads(arc)), name(output), name(input))
        });

        let symbol_count = network.sigma().last().map_or(0, |last| last.index()) + 2;
        let mut inputs = vec![Input::default(); symbol_count];
        let mut uses: Vec<(Symbol, usize)> = Vec::new();
        let mut numbers = LabelMap::default();
        for (number, &index) in (0..).zip(&order) {
            let (arc, count) = &distinct[index];
            *numbers.entry(arc) = number;
            let labels = &mut inputs[reads(arc).index()].labels;
            match uses.last_mut() {
                Some((symbol, total)) if *symbol == reads(arc) => *total += count,
                _ => {
                    uses.push((reads(arc), *count));
                    labels.start = number;
                }
            }
            labels.end = number + 1;
        }
        assign_bits(uses, &mut inputs);

        let label = |&index: &usize| {
            let arc = &distinct[index].0;
            let text = spell(arc, direction, style, &flags, symbols);
            Label {
                padded: std::array::from_fn(|at| text.as_bytes().get(at).copied().unwrap_or(0)),
                text: text.into(),
                echoes: arc.upper == Symbol::IDENTITY,
                action: flags
                    .action(direction.sides(arc).0)
                    .filter(|_| style.obey_flags),
                reads: inputs[reads(arc).index()].bit,
            }
        };
        let all = order.iter().map(label).collect();
        let free = inputs[Symbol::EPSILON.index()].labels.end;
        (
            Labels {
                all,
                free,
                features: flags.feature_count(),
                inputs,
            },
            numbers,
        )
    }

    /// The labels that read a symbol of the network, or [`Symbol::UNKNOWN`].
    pub fn reading(&self, symbol: Symbol) -> Input {
        self.inputs[symbol.index()].clone()
    }
}

/// One arc for each label, with the label's frequency.
fn distinct_labels(network: &Network) -> Vec<(Transition, usize)> {
    let mut counts = LabelMap::default();
    for arc in network.all_arcs() {
        *counts.entry(arc) += 1;
    }
    let arc = |((upper, lower), count)| (Transition::new(upper, lower, StateId::START), count);
    let mut distinct: Vec<_> = counts
        .iter()
        .filter(|&(_, count)| count > 0)
        .map(arc)
        .collect();
    distinct.sort_unstable();
    distinct
}

/// Each symbol, the commonest first, gets the bit that has been used least so far.
fn assign_bits(mut uses: Vec<(Symbol, usize)>, inputs: &mut [Input]) {
    let bits = (0..Lookahead::BITS).map(|place| 1 << place);
    let free = bits.filter(|bit| bit & (END | JUNCTION) == 0);
    let mut loads: BinaryHeap<_> = free.map(|bit| Reverse((0, bit))).collect();
    uses.retain(|&(symbol, _)| symbol != Symbol::EPSILON);
    uses.sort_by_key(|&(_, count)| Reverse(count));
    for (symbol, count) in uses {
        if let Some(mut least) = loads.peek_mut() {
            let Reverse((load, bit)) = &mut *least;
            *load += count;
            inputs[symbol.index()].bit = *bit;
        }
    }
}

fn spell(
    arc: &Transition,
    direction: Direction,
    style: Style,
    flags: &FlagTable,
    symbols: &Symbols,
) -> String {
    let side = |symbol| match symbol {
        Symbol::EPSILON => None,
        Symbol::IDENTITY => Some(String::new()),
        Symbol::UNKNOWN => Some("?".to_owned()),
        _ if !style.show_flags && flags.action(symbol).is_some() => None,
        _ => Some(symbols.name(symbol).to_string()),
    };
    let text = match (side(arc.upper), side(arc.lower)) {
        (upper, lower) if style.print_pairs && upper != lower => {
            let (upper, lower) = (upper.as_deref(), lower.as_deref());
            Some(format!(
                "<{}:{}>",
                upper.unwrap_or("0"),
                lower.unwrap_or("0")
            ))
        }
        (upper, _) if direction == Direction::Up => upper,
        (_, lower) => lower,
    };
    text.map_or_else(String::new, |text| {
        if style.print_space { text + " " } else { text }
    })
}
