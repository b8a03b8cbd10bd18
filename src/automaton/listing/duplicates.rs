//! Finds the paths that spell a line which another path lists first.
//!
//! Paths look alike if they differ only in alignment, or in where their symbols end. A set of the
//! lines so far would grow with the list. Instead, the walk carries the *rivals* of its path: those
//! that branched off it and have spelled nothing different yet.

use rustc_hash::FxHashSet;

use super::unfolding::{EdgeId, NodeId, Unfolding, agree};
use crate::automaton::limits;

/// A rival that is about to take an edge.
#[derive(Clone, Copy)]
pub(super) struct Rival {
    pub edge: EdgeId,
    /// How much of each tape it has spelled.
    pub spelled: [usize; 2],
    pub rank: Rank,
}

/// Of the paths for one line, the least is listed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Rank {
    /// The number of labels, with the edge being taken, if the shortest come first.
    pub length: Option<usize>,
    /// Whether it does not come before the walk's path in alphabetical order.
    pub is_later: bool,
}

/// What the rivals say of the walk's path.
#[derive(PartialEq, Eq)]
pub(super) enum Verdict {
    /// If it ends here, its line is new.
    New,
    /// A better path ends with the same line.
    Duplicate,
    /// A better path has the same text at the same node, so no line from here is new.
    Dominated,
}

/// The rivals at each depth of the walk, one after another.
#[derive(Default)]
pub(super) struct Rivals {
    pub kept: Vec<Rival>,
    /// Those that are yet to be compared with the tapes.
    pub pending: Vec<Rival>,
    seen: FxHashSet<(NodeId, [usize; 2], Rank)>,
}

impl Rivals {
    /// Moves the pending rivals as far as the tapes go, and keeps those that still agree with them.
    /// The walk has got to `node` with this rank.
    pub fn advance(
        &mut self,
        unfolding: &mut Unfolding,
        tapes: &[Vec<u8>; 2],
        node: NodeId,
        own: Rank,
    ) -> Verdict {
        self.seen.clear();
        let mut verdict = Verdict::New;
        let ends = tapes.each_ref().map(Vec::len);
        while let Some(rival) = self.pending.pop() {
            limits::spend(1);
            let edge = &unfolding.edges[rival.edge as usize];
            let texts = edge.texts.map(|text| unfolding.spelling.bytes(text));
            if ![0, 1]
                .iter()
                .all(|&tape| agree(texts[tape], &tapes[tape][rival.spelled[tape]..]))
            {
                continue;
            }
            let (target, spelled) = (
                edge.target,
                [0, 1].map(|tape| rival.spelled[tape] + texts[tape].len()),
            );
            if spelled[0] > ends[0] || spelled[1] > ends[1] {
                self.kept.push(rival);
                continue;
            }
            let is_better = spelled == ends && rival.rank < own;
            if target == node && spelled == ends {
                if is_better {
                    self.pending.clear();
                    return Verdict::Dominated;
                }
            } else if self.seen.insert((target, spelled, rival.rank)) {
                let reached = unfolding.expanded(target);
                if is_better && reached.is_final {
                    verdict = Verdict::Duplicate;
                }
                let rank = Rank {
                    length: rival.rank.length.map(|length| length + 1),
                    ..rival.rank
                };
                self.pending.extend(reached.edges.clone().map(|edge| Rival {
                    edge,
                    spelled,
                    rank,
                }));
            }
        }
        verdict
    }
}
