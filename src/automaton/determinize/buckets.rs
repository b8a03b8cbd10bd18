//! Groups many arcs by their labels.

use rustc_hash::FxHashMap;

use crate::automaton::Transition;

/// A counting sort by label, which sorts only the distinct labels.
#[derive(Default)]
pub(super) struct Buckets {
    slots: FxHashMap<u64, u32>,
    /// Each distinct label with its slot.
    labels: Vec<(u64, u32)>,
    positions: Vec<u32>,
    slot_of_arc: Vec<u32>,
    unsorted: Vec<Transition>,
}

impl Buckets {
    pub(super) fn group_by_label(&mut self, arcs: &mut [Transition]) {
        self.slot_of_arc.clear();
        self.labels.clear();
        for arc in arcs.iter() {
            let fresh = self.slots.len() as u32;
            let slot = *self.slots.entry(arc.label()).or_insert(fresh);
            if slot == fresh {
                self.positions.push(0);
            }
            if self.positions[slot as usize] == 0 {
                self.labels.push((arc.label(), slot));
            }
            self.positions[slot as usize] += 1;
            self.slot_of_arc.push(slot);
        }
        self.labels.sort_unstable();
        let mut start = 0;
        for &(_, slot) in &self.labels {
            start += std::mem::replace(&mut self.positions[slot as usize], start);
        }
        arcs.clone_into(&mut self.unsorted);
        for (arc, &slot) in self.unsorted.iter().zip(&self.slot_of_arc) {
            arcs[self.positions[slot as usize] as usize] = *arc;
            self.positions[slot as usize] += 1;
        }
        for &(_, slot) in &self.labels {
            self.positions[slot as usize] = 0;
        }
    }
}
