//! Builds a network breadth first, with the work on its frontier shared among threads.
//!
//! Each round takes a batch of states that have a number but no arcs yet. Threads work out their
//! arcs and look the targets up in the construction's tables, which nobody changes meanwhile. One
//! thread then numbers the targets that were new, in the order of the arcs. So the numbers are
//! those of a plain breadth-first search, however many threads there are.

use std::ops::Range;

use super::{Rows, StateId, Transition, limits, threads};

/// The work for one task, in arcs read or written. Its output stays in the processor's cache.
const TASK_WORK: usize = 1 << 14;
/// With less work than this in a task, handing it to another thread costs more than it saves.
const LEAST_SHARED_WORK: usize = 1 << 10;
/// Several tasks for each thread even out their unequal costs.
const TASKS_OF_THREAD: usize = 4;
/// Smaller constructions stay on the calling thread, so that they start no threads.
const SERIAL_WORK: usize = 1 << 16;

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
    /// The number of each key, or `NONE` while it has none.
    numbers: Vec<StateId>,
    work: usize,
}

struct DraftState {
    end: usize,
    is_final: bool,
    /// Whether two arcs share a label, so that their order depends on the final numbers.
    has_ties: bool,
}

impl<K> Draft<K> {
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
}

struct Task<C: Construction> {
    draft: Draft<C::Key>,
    scratch: C::Scratch,
}

impl<C: Construction> Task<C> {
    fn new(construction: &C) -> Self {
        Task {
            draft: Draft {
                arcs: Vec::new(),
                states: Vec::new(),
                first_new: 0,
                keys: Vec::new(),
                numbers: Vec::new(),
                work: 0,
            },
            scratch: construction.scratch(),
        }
    }

    fn expand(&mut self, construction: &C, states: Range<usize>) {
        let Task { draft, scratch } = self;
        C::reset(scratch);
        draft.arcs.clear();
        draft.states.clear();
        draft.keys.clear();
        (draft.first_new, draft.work) = (construction.state_count(), 0);
        for state in states.map(StateId::new) {
            let (start, work_before) = (draft.arcs.len(), draft.work);
            let is_final = construction.expand(state, scratch, draft);
            let arcs = &mut draft.arcs[start..];
            let is_strict = |arcs: &[Transition]| arcs.is_sorted_by(|a, b| a.label() < b.label());
            let has_ties = !is_strict(arcs) && {
                // The sort is stable, so the order of ties does not depend on provisional numbers.
                arcs.sort_by_key(Transition::label);
                !is_strict(arcs)
            };
            draft.work += 1 + arcs.len();
            limits::spend(draft.work - work_before);
            draft.states.push(DraftState {
                end: draft.arcs.len(),
                is_final,
                has_ties,
            });
        }
        std::hint::black_box(
            (draft.keys.iter()).fold(0, |any, &key| any ^ construction.touch(key)),
        );
        let find = |&key| construction.find(key, scratch).unwrap_or(StateId::NONE);
        draft.numbers.clear();
        draft.numbers.extend(draft.keys.iter().map(find));
    }

    /// Gives the new targets their numbers, and appends the states to `rows`.
    fn commit(&mut self, construction: &mut C, rows: &mut Rows) {
        let Task { draft, scratch } = self;
        let numbers = &mut draft.numbers;
        for arc in &mut draft.arcs {
            if let Some(index) = arc.target.index().checked_sub(draft.first_new) {
                if numbers[index] == StateId::NONE {
                    numbers[index] = construction.number(draft.keys[index], scratch);
                }
                arc.target = numbers[index];
            }
        }
        let mut start = 0;
        for state in &draft.states {
            rows.extend_from_slice(&draft.arcs[start..state.end]);
            start = state.end;
            if state.has_ties {
                rows.end_state(state.is_final);
            } else {
                rows.end_sorted_state(state.is_final);
            }
        }
    }
}

/// A construction under way, which can be paused and resumed.
pub(super) struct Frontier<C: Construction> {
    pub(super) construction: C,
    rows: Rows,
    tasks: Vec<Task<C>>,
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

    /// The arcs read and written so far.
    pub(super) fn work(&self) -> usize {
        self.work
    }

    pub(super) fn is_finished(&self) -> bool {
        self.rows.state_count() == self.construction.state_count()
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
        }
    }

    fn round(&mut self, most_tasks: usize) {
        let first = self.rows.state_count();
        let waiting = self.construction.state_count() - first;
        // A round at most doubles the work, so a caller's bound is not overrun by much.
        let task_work = TASK_WORK.min(self.work / most_tasks + 1);
        let count = waiting.min(most_tasks * task_work.div_ceil(self.work_of_state));
        let shares =
            (count * self.work_of_state / LEAST_SHARED_WORK).clamp(1, most_tasks.min(count));
        while self.tasks.len() < shares {
            self.tasks.push(Task::new(&self.construction));
        }
        let (construction, tasks) = (&self.construction, &mut self.tasks[..shares]);
        if let [only] = tasks {
            only.expand(construction, first..first + count);
        } else {
            let bound = |share: usize| first + count * share / shares;
            threads::map(tasks.iter_mut().enumerate(), |(share, task)| {
                task.expand(construction, bound(share)..bound(share + 1));
            });
        }
        let mut work = 0;
        for task in tasks {
            task.commit(&mut self.construction, &mut self.rows);
            work += task.draft.work;
        }
        self.work += work;
        self.work_of_state = work.div_ceil(count);
    }
}
