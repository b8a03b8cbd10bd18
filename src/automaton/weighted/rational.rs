//! Union, concatenation, iteration and reversal.

use super::{Weight, Weighted, WeightedBuilder};
use crate::automaton::{StateId, Transition, limits};

impl Weighted {
    /// The union of any number of networks.
    pub fn union_all(networks: &[Weighted]) -> Weighted {
        let mut builder = WeightedBuilder::new();
        let end = builder.add_state();
        builder.set_final(end, Weight::ZERO);
        for network in Weighted::reconcile(networks) {
            builder.splice(StateId::START, &network, end);
        }
        builder.finish()
    }

    /// The concatenation of any number of networks.
    pub fn concat_all(networks: &[Weighted]) -> Weighted {
        chain(Weighted::reconcile(networks).iter(), networks.len())
    }

    /// `A*`.
    pub fn star(&self) -> Weighted {
        let mut builder = WeightedBuilder::new();
        builder.set_final(StateId::START, Weight::ZERO);
        builder.splice(StateId::START, self, StateId::START);
        builder.finish()
    }

    /// From `least` to `most` copies, or any number from `least` on. `most` is not below `least`.
    pub fn repeat(&self, least: usize, most: Option<usize>) -> Weighted {
        let copies = most.unwrap_or(least);
        let size = self.shape().state_count() + self.shape().arc_count();
        let bytes = size * size_of::<(StateId, Transition, Weight)>();
        limits::reserve(copies.saturating_mul(bytes));
        let tail = most.is_none().then(|| self.star());
        let required = least + usize::from(tail.is_some());
        chain(std::iter::repeat_n(self, copies).chain(&tail), required)
    }

    /// `A.r`.
    pub fn reverse(&self) -> Weighted {
        let mut builder = WeightedBuilder::new();
        let shape = self.shape();
        let states: Vec<StateId> = shape.states().map(|_| builder.add_state()).collect();
        builder.set_final(states[StateId::START.index()], Weight::ZERO);
        for (state, &mirror) in shape.states().zip(&states) {
            if let Some(weight) = self.final_weight(state) {
                builder.add_epsilon(StateId::START, mirror, weight);
            }
            for (arc, weight) in self.arcs(state) {
                builder.add_arc(states[arc.target.index()], arc.to(mirror), weight);
            }
        }
        builder.finish().under_sigma(shape.shared_sigma())
    }
}

/// Joins `parts`, which share a sigma, end to end. A path may stop after the first `required`.
fn chain<'a>(parts: impl Iterator<Item = &'a Weighted>, required: usize) -> Weighted {
    let mut builder = WeightedBuilder::new();
    let mut joints = vec![StateId::START];
    for (done, part) in parts.enumerate() {
        joints.push(builder.add_state());
        builder.splice(joints[done], part, joints[done + 1]);
    }
    for &joint in &joints[required..] {
        builder.set_final(joint, Weight::ZERO);
    }
    builder.finish()
}
