//! Remembers how the lines below a node end, where they are few.
//!
//! A lexicon reaches the same inflections from each of its stems. Copying their text is several
//! times as fast as walking their arcs again.

use std::ops::Range;

use super::unfolding::NodeId;

/// A node with more lines than this is walked each time. Those below it are remembered instead.
const MOST_LINES: usize = if cfg!(test) { 3 } else { 256 };

/// Nothing more is remembered once the endings fill this many bytes.
const MOST_BYTES: usize = 4 << 20;

#[derive(Clone, Default)]
enum Known {
    #[default]
    Nothing,
    /// Most nodes are visited once, so only the second visit is recorded.
    Visited,
    TooMany,
    Lines(Range<u32>),
}

/// The walk below a node that is being recorded.
struct Recording {
    node: NodeId,
    first_line: usize,
    /// The lengths of the tapes at the node.
    spelled: [usize; 2],
}

#[derive(Default)]
pub(super) struct Endings {
    by_node: Vec<Known>,
    /// For each line, where its ending starts, passes to the second tape, and stops in `text`.
    lines: Vec<[u32; 3]>,
    text: Vec<u8>,
    recording: Option<Recording>,
    /// The lines that are still to be replayed, and the lengths of the tapes before their endings.
    replay: (Range<u32>, [usize; 2]),
}

impl Endings {
    /// Says that the walk has come to a node whose lines do not depend on the way there. Returns
    /// whether they are known, so that [`Endings::replay_line`] gives them.
    #[inline]
    pub fn enter(&mut self, node: NodeId, spelled: [usize; 2]) -> bool {
        if self.by_node.len() <= node as usize {
            self.by_node.resize(node as usize + 1, Known::Nothing);
        }
        let has_room = self.text.len() + size_of_val(&self.lines[..]) < MOST_BYTES;
        match &mut self.by_node[node as usize] {
            Known::Lines(lines) => {
                self.replay = (lines.clone(), spelled);
                return true;
            }
            known @ Known::Nothing => *known = Known::Visited,
            Known::Visited if self.recording.is_none() && has_room => {
                self.recording = Some(Recording {
                    node,
                    first_line: self.lines.len(),
                    spelled,
                });
            }
            Known::Visited | Known::TooMany => {}
        }
        false
    }

    /// Says that the walk has found all the lines below a node.
    #[inline]
    pub fn leave(&mut self, node: NodeId) {
        if let Some(Recording { first_line, .. }) =
            self.recording.take_if(|recording| recording.node == node)
        {
            self.by_node[node as usize] = Known::Lines(first_line as u32..self.lines.len() as u32);
        }
    }

    /// Hears of each line of the list.
    #[inline]
    pub fn record(&mut self, tapes: &[Vec<u8>; 2]) {
        let Some(Recording {
            node,
            first_line,
            spelled,
        }) = self.recording
        else {
            return;
        };
        let mut bounds = [self.text.len() as u32; 3];
        for side in 0..2 {
            self.text.extend_from_slice(&tapes[side][spelled[side]..]);
            bounds[side + 1] = self.text.len() as u32;
        }
        self.lines.push(bounds);
        if self.lines.len() - first_line > MOST_LINES || self.text.len() > MOST_BYTES {
            self.text.truncate(self.lines[first_line][0] as usize);
            self.lines.truncate(first_line);
            (self.by_node[node as usize], self.recording) = (Known::TooMany, None);
        }
    }

    /// Puts the next remembered line on the tapes, if one is due.
    #[inline]
    pub fn replay_line(&mut self, tapes: &mut [Vec<u8>; 2]) -> bool {
        let (lines, spelled) = &mut self.replay;
        let Some(line) = lines.next() else {
            return false;
        };
        let [start, middle, end] = self.lines[line as usize].map(|bound| bound as usize);
        tapes[0].truncate(spelled[0]);
        tapes[0].extend_from_slice(&self.text[start..middle]);
        tapes[1].truncate(spelled[1]);
        if middle < end {
            tapes[1].extend_from_slice(&self.text[middle..end]);
        }
        true
    }
}
