//! Builds a network breadth first, with the work on its frontier shared among threads.
//!
//! Each round takes a batch of states that have a number but no arcs yet. Threads work out their
//! arcs and look the targets up in the construction's tables, which nobody changes meanwhile. One
//! thread then numbers the targets that were new, in the order of the arcs. So the numbers are
//! those of a plain breadth-first search, however many threads there are. The finished arcs are
//! stored during the next round, beside its other work.

use std::hint::black_box;
use std::ops::Range;

use super::builder::PREFETCHED;
use super::{Rows, StateId, Transition, limits, threads};

/// The work for one task, in arcs read or written. Its output stays in the processor's cache.
const TASK_WORK: usize = 1 << 14;
/// With less work than this in a task, handing it to another thread costs more than it saves.
const LEAST_SHARED_WORK: usize = 1 << 10;
/// Several tasks for each thread even out their unequal costs.
const TASKS_OF_THREAD: usize = 4;
/// Smaller constructions fit in one core's cache, and are slower if two cores pass them back and
/// forth. Tests have a low bound, so that they pass it.
const SERIAL_WORK: usize = if cfg!(test) { 1 << 14 } else { 1 << 19 };
/// Stands for the number of a new key that is already waiting for one.
const WAITING: StateId = StateId::new(StateId::NONE.index() - 1);

/// A machine whose states are numbered as they are met, beginning with its start.
pub(super) trait Construction: Send + Sync {
    /// Describes a target whose number is still to be found.
    type Key: Copy + Send;
    /// The working memory of one task. What keys refer to must last until [`Construction::reset`].
    type Scratch: Send;

    fn scratch(&self) -> Self::Scratch;

    /// Readies `scratch` for another task.
    fn reset(_scratch: &mut Self::Scratch) {}

    /// How many states have a number.
    fn state_count(&self) -> usize;

    /// Brings into the cache what [`Construction::expand`] will read about these states.
    fn prefetch(&self, _states: Range<usize>) {}

    /// Writes the arcs of `state` in any order, and says whether it is final.
    fn expand(
        &self,
        state: StateId,
        scratch: &mut Self::Scratch,
        out: &mut Draft<Self::Key>,
    ) -> bool;

    /// Reads any word from where [`Construction::find`] will look. A loop of these has no branch to
    /// mispredict, so the processor fetches many at once.
    fn touch(&self, _key: Self::Key) -> u32 {
        0
    }

    /// The number of the state for `key`, if it has one. A task asks this for all its keys in one
    /// loop, in which the cache misses overlap, so `expand` may leave its look-ups to that.
    fn find(&self, key: Self::Key, scratch: &Self::Scratch) -> Option<StateId>;

    /// The number of the state for `key`, which gets the next one if it is new.
    fn number(&mut self, key: Self::Key, scratch: &Self::Scratch) -> StateId;
}

/// The arcs of some states, with provisional numbers for the targets that were given as keys.
pub(super) struct Draft<K> {
    arcs: Vec<Transition>,
    states: Vec<DraftState>,
    /// The provisional number of the first key.
    first_new: usize,
    keys: Vec<K>,
    /// The number of each key, once it is known.
    numbers: Vec<StateId>,
    /// The keys that were not found, in the order of their first arcs.
    waiting: Vec<u32>,
    work: usize,
}

struct DraftState {
    end: u32,
    is_final: bool,
    /// Whether two arcs share a label, so that their order depends on the final numbers.
    has_ties: bool,
}

impl<K> Draft<K> {
    fn new() -> Self {
        Draft {
            arcs: Vec::new(),
            states: Vec::new(),
            first_new: 0,
            keys: Vec::new(),
            numbers: Vec::new(),
            waiting: Vec::new(),
            work: 0,
        }
    }

    /// Adds an arc to the state being expanded.
    #[inline]
    pub(super) fn push(&mut self, arc: Transition) {
        self.arcs.push(arc);
    }

    /// A provisional number, valid in this draft, for the target that `key` describes.
    #[inline]
    pub(super) fn new_target(&mut self, key: K) -> StateId {
        self.keys.push(key);
        StateId::new(limits::fit_u32(self.first_new + self.keys.len() - 1) as usize)
    }

    /// As [`Draft::new_target`], for keys that are often the same as the one before.
    #[inline]
    pub(super) fn shared_target(&mut self, key: K) -> StateId
    where
        K: PartialEq,
    {
        if self.keys.last() == Some(&key) {
            return StateId::new(self.first_new + self.keys.len() - 1);
        }
        self.new_target(key)
    }

    /// Counts work that left no arc.
    #[inline]
    pub(super) fn spend(&mut self, steps: usize) {
        self.work += steps;
    }

    /// Lists the keys without a number. Unless `was_sorted`, they are in the order of their arcs.
    fn list_waiting(&mut self, was_sorted: bool) {
        self.waiting.clear();
        if !was_sorted {
            let is_new = |&key: &u32| self.numbers[key as usize] == StateId::NONE;
            return (self.waiting).extend((0..self.keys.len() as u32).filter(is_new));
        }
        for arc in &self.arcs {
            let key = arc.target.index().wrapping_sub(self.first_new);
            if self.numbers.get(key) == Some(&StateId::NONE) {
                self.numbers[key] = WAITING;
                self.waiting.push(key as u32);
            }
        }
    }

    /// Moves the states to `rows`. Every key must have its number.
    fn store(&mut self, rows: &mut Rows) {
        for arc in &mut self.arcs {
            let key = arc.target.index().wrapping_sub(self.first_new);
            arc.target = *self.numbers.get(key).unwrap_or(&arc.target);
        }
        let mut start = 0;
        for run in self.states.split_inclusive(|state| state.has_ties) {
            let (sorted, tied) = match run {
                [sorted @ .., last] if last.has_ties => (sorted, Some(last)),
                _ => (run, None),
            };
            let end = sorted.last().map_or(start, |state| state.end);
            let ends = sorted
                .iter()
                .map(|state| (state.end - start, state.is_final));
            rows.append_sorted(&self.arcs[start as usize..end as usize], ends);
            start = end;
            if let Some(state) = tied {
                rows.extend_from_slice(&self.arcs[start as usize..state.end as usize]);
                rows.end_state(state.is_final);
                start = state.end;
            }
        }
        self.arcs.clear();
        self.states.clear();
        self.keys.clear();
    }
}

struct Task<C: Construction> {
    draft: Draft<C::Key>,
    scratch: C::Scratch,
}

impl<C: Construction> Task<C> {
    /// The draft must be empty.
    fn expand(&mut self, construction: &C, states: Range<usize>) {
        let Task { draft, scratch } = self;
        C::reset(scratch);
        (draft.first_new, draft.work) = (construction.state_count(), 0);
        let mut was_sorted = false;
        for first in states.clone().step_by(PREFETCHED) {
            let batch = first..states.end.min(first + PREFETCHED);
            construction.prefetch(batch.clone());
            for state in batch.map(StateId::new) {
                let (start, work_before) = (draft.arcs.len(), draft.work);
                let is_final = construction.expand(state, scratch, draft);
                let arcs = &mut draft.arcs[start..];
                let is_strict =
                    |arcs: &[Transition]| arcs.is_sorted_by(|a, b| a.label() < b.label());
                let has_ties = !is_strict(arcs) && {
                    // A stable sort keeps the order of ties from depending on provisional numbers.
                    arcs.sort_by_key(Transition::label);
                    was_sorted = true;
                    !is_strict(arcs)
                };
                draft.work += 1 + arcs.len();
                limits::spend(draft.work - work_before);
                draft.states.push(DraftState {
                    end: limits::fit_u32(draft.arcs.len()),
                    is_final,
                    has_ties,
                });
            }
        }
        draft.numbers.clear();
        for keys in draft.keys.chunks(PREFETCHED) {
            touch_all(construction, keys.iter().copied());
            let find = |&key| construction.find(key, scratch).unwrap_or(StateId::NONE);
            draft.numbers.extend(keys.iter().map(find));
        }
        draft.list_waiting(was_sorted);
    }

    /// Gives the new targets their numbers. `is_cached` tells that this thread has just looked
    /// for them.
    fn number(&mut self, construction: &mut C, is_cached: bool) {
        let Task { draft, scratch } = self;
        for keys in draft.waiting.chunks(PREFETCHED) {
            if !is_cached {
                touch_all(
                    construction,
                    keys.iter().map(|&key| draft.keys[key as usize]),
                );
            }
            for key in keys.iter().map(|&key| key as usize) {
                draft.numbers[key] = construction.number(draft.keys[key], scratch);
            }
        }
    }
}

#[inline]
fn touch_all<C: Construction>(construction: &C, keys: impl Iterator<Item = C::Key>) {
    black_box(keys.fold(0, |any, key| any ^ construction.touch(key)));
}

/// A construction under way, which can be paused and resumed.
pub(super) struct Frontier<C: Construction> {
    pub(super) construction: C,
    rows: Rows,
    tasks: Vec<Task<C>>,
    /// The drafts of the last round, which are not yet in `rows`.
    numbered: Vec<Draft<C::Key>>,
    /// How many states have their arcs, in `rows` or in `numbered`.
    expanded: usize,
    work: usize,
    /// The average in the last round, which sizes the next one.
    work_of_state: usize,
}

impl<C: Construction> Frontier<C> {
    /// `construction` must have numbered its start state.
    pub(super) fn new(construction: C) -> Self {
        Frontier {
            construction,
            rows: Rows::default(),
            tasks: Vec::new(),
            numbered: Vec::new(),
            expanded: 0,
            work: 0,
            work_of_state: 1,
        }
    }

    /// All the states of `construction`, or `None` if they have more than `most_arcs` arcs.
    pub(super) fn build(construction: C, most_arcs: usize) -> Option<Rows> {
        let mut frontier = Frontier::new(construction);
        frontier.run_while(|frontier| frontier.arc_count() <= most_arcs);
        (frontier.arc_count() <= most_arcs).then_some(frontier.rows)
    }

    /// The arcs written so far.
    pub(super) fn arc_count(&self) -> usize {
        self.rows.all_arcs().len()
    }

    /// How many states have their arcs.
    pub(super) fn expanded(&self) -> usize {
        self.expanded
    }

    /// The arcs read and written so far.
    pub(super) fn work(&self) -> usize {
        self.work
    }

    pub(super) fn is_finished(&self) -> bool {
        self.expanded == self.construction.state_count()
    }

    pub(super) fn into_rows(self) -> Rows {
        debug_assert!(self.is_finished());
        self.rows
    }

    /// Goes on for as long as there are states left and `proceed` holds between rounds.
    pub(super) fn run_while(&mut self, proceed: impl Fn(&Self) -> bool + Sync) {
        let goes_on = |frontier: &Self| !frontier.is_finished() && proceed(frontier);
        while self.work < SERIAL_WORK && goes_on(self) {
            self.round(1);
        }
        if goes_on(self) {
            let tasks = match threads::count() {
                1 => 1,
                count => count * TASKS_OF_THREAD,
            };
            threads::on_worker(|| {
                while goes_on(self) {
                    self.round(tasks);
                }
            });
            store_all(&mut self.numbered, &mut self.rows);
        }
    }

    fn round(&mut self, most_tasks: usize) {
        let first = self.expanded;
        let waiting = self.construction.state_count() - first;
        // A round at most doubles the work, so a caller's bound is not overrun by much.
        let task_work = TASK_WORK.min(self.work / most_tasks + 1);
        let count = waiting.min(most_tasks * task_work.div_ceil(self.work_of_state));
        let shares =
            (count * self.work_of_state / LEAST_SHARED_WORK).clamp(1, most_tasks.min(count));
        while self.tasks.len() < shares {
            let (draft, scratch) = (Draft::new(), self.construction.scratch());
            self.tasks.push(Task { draft, scratch });
        }
        let (construction, tasks) = (&self.construction, &mut self.tasks[..shares]);
        let mut store = || store_all(&mut self.numbered, &mut self.rows);
        if let [only] = tasks {
            store();
            only.expand(construction, first..first + count);
        } else {
            let bound = |share: usize| first + count * share / shares;
            threads::join(store, || {
                threads::map(tasks.iter_mut().enumerate(), |(share, task)| {
                    task.expand(construction, bound(share)..bound(share + 1));
                })
            });
        }
        let work: usize = tasks.iter().map(|task| task.draft.work).sum();
        for task in tasks.iter_mut() {
            task.number(&mut self.construction, shares == 1);
        }
        if let [only] = tasks {
            only.draft.store(&mut self.rows);
        } else {
            let drafts = self.numbered.len().max(shares);
            self.numbered.resize_with(drafts, Draft::new);
            for (task, stored) in tasks.iter_mut().zip(&mut self.numbered) {
                std::mem::swap(&mut task.draft, stored);
            }
        }
        self.expanded += count;
        self.work += work;
        self.work_of_state = work.div_ceil(count);
    }
}

fn store_all<K>(drafts: &mut [Draft<K>], rows: &mut Rows) {
    drafts.iter_mut().for_each(|draft| draft.store(rows));
}
