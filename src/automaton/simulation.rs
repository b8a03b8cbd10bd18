//! The simulation preorder, worked out only for the pairs of states that are asked about.
//!
//! A state *simulates* another if it is final whenever the other is, and answers each of the
//! other's arcs with one that has the same label and leads to a state that simulates its target. It
//! then accepts all that the other accepts. The relation is a greatest fixed point, solved locally
//! (Liu & Smolka 1998): a pair is assumed to hold until one of its arcs has no answer left.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::register::mix;
use super::{Network, StateId, Transition, limits};

/// Ends a list of [`Dependent`]s.
const END: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    /// Nothing rests on it, so it is not examined.
    Idle,
    Queued,
    /// Each arc has an answer, so far.
    Answered,
    Refuted,
}

/// That `large` simulates `small`.
#[derive(Clone, Copy)]
struct Claim {
    small: StateId,
    large: StateId,
    status: Status,
    /// The first of the arcs whose answer rests on this claim.
    dependents: u32,
}

/// An arc of the small state of a claim.
#[derive(Clone, Copy)]
struct Dependent {
    claim: u32,
    arc: u32,
    next: u32,
}

/// What is known about the states of one network, which must have no `0:0` arcs.
pub struct Simulation {
    network: Network,
    /// For each state, a bit for being final and a hashed bit for each label.
    summaries: Vec<u64>,
    numbers: FxHashMap<(StateId, StateId), u32>,
    claims: Vec<Claim>,
    dependents: Vec<Dependent>,
    queue: VecDeque<u32>,
    /// Refuted claims whose dependents need other answers.
    refuted: Vec<u32>,
    work: usize,
}

impl Simulation {
    /// Nothing is known yet.
    pub fn new(network: &Network) -> Simulation {
        let bit = |arc: &Transition| 2 << (mix(arc.label(), 0) % u64::from(u64::BITS - 1));
        let summary = |state| {
            let is_final = u64::from(network.is_final(state));
            (network.arcs(state).iter()).fold(is_final, |all, arc| all | bit(arc))
        };
        Simulation {
            network: network.clone(),
            summaries: network.states().map(summary).collect(),
            numbers: FxHashMap::default(),
            claims: Vec::new(),
            dependents: Vec::new(),
            queue: VecDeque::new(),
            refuted: Vec::new(),
            work: 0,
        }
    }

    /// The pairs and arcs looked at so far.
    pub fn work(&self) -> usize {
        self.work
    }

    /// Drops each of the sorted `states` that another one simulates; of equivalent ones the first
    /// stays. Gives `None`, with only some dropped, once [`Simulation::work`] passes `most_work`.
    pub fn keep_maximal(&mut self, states: &mut Vec<StateId>, most_work: usize) -> Option<()> {
        let mut index = states.len();
        while index > 0 {
            index -= 1;
            self.work += states.len() / SUMMARIES_OF_STEP;
            for other in 0..states.len() {
                if other != index && self.simulates(states[other], states[index], most_work)? {
                    states.remove(index);
                    break;
                }
            }
        }
        Some(())
    }

    /// Whether `large` simulates `small`; `None` if finding out takes more work than is allowed.
    #[inline]
    pub fn simulates(&mut self, large: StateId, small: StateId, most_work: usize) -> Option<bool> {
        if !self.is_plausible(small, large) {
            return Some(false);
        }
        let asked = self.claim(small, large);
        while self.claims[asked as usize].status != Status::Refuted {
            if let Some(refuted) = self.refuted.pop() {
                self.answer_again(refuted);
            } else if self.work > most_work {
                return None;
            } else if let Some(next) = self.next_in_queue() {
                if next == asked || self.is_needed(next) {
                    self.examine(next);
                } else {
                    self.claims[next as usize].status = Status::Idle;
                }
            } else {
                return Some(true);
            }
        }
        Some(false)
    }

    #[inline]
    fn is_plausible(&self, small: StateId, large: StateId) -> bool {
        self.summaries[small.index()] & !self.summaries[large.index()] == 0
    }

    /// The number of a claim, which will be examined.
    #[inline]
    fn claim(&mut self, small: StateId, large: StateId) -> u32 {
        self.work += 1;
        if self.numbers.len() == self.numbers.capacity() {
            limits::reserve(2 * self.numbers.len() * size_of::<Claim>());
        }
        let number = match self.numbers.entry((small, large)) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(slot) => {
                self.claims.push(Claim {
                    small,
                    large,
                    status: Status::Idle,
                    dependents: END,
                });
                *slot.insert(limits::fit_u32(self.claims.len() - 1))
            }
        };
        let status = &mut self.claims[number as usize].status;
        if *status == Status::Idle {
            *status = Status::Queued;
            self.queue.push_back(number);
        }
        number
    }

    fn next_in_queue(&mut self) -> Option<u32> {
        self.queue.pop_front()
    }

    /// Whether some claim that is not refuted rests on this one.
    fn is_needed(&self, number: u32) -> bool {
        let at = |position: u32| self.dependents.get(position as usize);
        let first = at(self.claims[number as usize].dependents);
        std::iter::successors(first, |dependent| at(dependent.next))
            .any(|dependent| self.claims[dependent.claim as usize].status != Status::Refuted)
    }

    /// Looks for an answer to each arc of a new claim.
    fn examine(&mut self, number: u32) {
        let Claim { small, large, .. } = self.claims[number as usize];
        self.claims[number as usize].status = Status::Answered;
        let network = self.network.clone();
        let (arcs, others) = (network.arcs(small), network.arcs(large));
        self.work += arcs.len();
        limits::spend(arcs.len() + others.len());
        // Most claims fail within one arc, and should not give rise to further claims first.
        let may_answer = |(arc, answers): (&Transition, &[Transition])| {
            (answers.iter()).any(|answer| self.is_plausible(arc.target, answer.target))
        };
        let mut arcs_in_turn = (0..).zip(with_answers(arcs, others));
        let holds = with_answers(arcs, others).all(may_answer)
            && arcs_in_turn.all(|(index, (arc, answers))| self.answer(number, index, arc, answers));
        if !holds {
            self.refute(number);
        }
    }

    /// Finds other answers for the arcs that rested on a refuted claim.
    fn answer_again(&mut self, refuted: u32) {
        let network = self.network.clone();
        let mut next = self.claims[refuted as usize].dependents;
        while next != END {
            let dependent = self.dependents[next as usize];
            next = dependent.next;
            let claim = self.claims[dependent.claim as usize];
            if claim.status != Status::Refuted {
                let arc = &network.arcs(claim.small)[dependent.arc as usize];
                let others = network.arcs(claim.large);
                let others = &others[others.partition_point(|other| other.label() < arc.label())..];
                if !self.answer(dependent.claim, dependent.arc, arc, with_label(others, arc)) {
                    self.refute(dependent.claim);
                }
            }
        }
    }

    /// Lets `arc`, the one at `index` in a claim, rest on one of `answers` that is not refuted.
    #[inline]
    fn answer(&mut self, claim: u32, index: u32, arc: &Transition, answers: &[Transition]) -> bool {
        if answers.iter().any(|answer| answer.target == arc.target) {
            return true;
        }
        for answer in answers {
            if self.is_plausible(arc.target, answer.target) {
                let support = self.claim(arc.target, answer.target) as usize;
                let support = &mut self.claims[support];
                if support.status != Status::Refuted {
                    let position = limits::fit_u32(self.dependents.len());
                    self.dependents.push(Dependent {
                        claim,
                        arc: index,
                        next: std::mem::replace(&mut support.dependents, position),
                    });
                    return true;
                }
            }
        }
        false
    }

    fn refute(&mut self, claim: u32) {
        self.claims[claim as usize].status = Status::Refuted;
        self.refuted.push(claim);
    }
}

/// Comparing this many summaries costs about as much as one look-up.
const SUMMARIES_OF_STEP: usize = 8;

/// The first of `others` that have the label of `arc`.
#[inline]
fn with_label<'a>(others: &'a [Transition], arc: &Transition) -> &'a [Transition] {
    let same = others
        .iter()
        .take_while(|other| other.label() == arc.label());
    &others[..same.count()]
}

/// Each of `arcs` with those of `others` that have its label.
#[inline]
fn with_answers<'a>(
    arcs: &'a [Transition],
    mut others: &'a [Transition],
) -> impl Iterator<Item = (&'a Transition, &'a [Transition])> {
    arcs.iter().map(move |arc| {
        others = super::boolean::skip_to(others, arc.label());
        (arc, with_label(others, arc))
    })
}
