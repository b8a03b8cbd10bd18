//! Applies a rule to one word, target first, without compiling it (Maxwell §3.5).

use std::borrow::Cow;

use smallvec::SmallVec;

use super::{Length, Manner, Move, Rule, Subrule};
use crate::automaton::limits;
use crate::phonology::{Cause, Miss, Sound};

/// One way to apply a subrule at a place.
#[derive(PartialEq)]
struct Application {
    rank: usize,
    end: usize,
    written: SmallVec<[Sound; 2]>,
}

/// A derivation that has reached a place.
#[derive(Clone)]
struct Scan {
    position: usize,
    is_past_gap: bool,
    output: Vec<Sound>,
    /// Where the first of the targets ends that a simultaneous rule has passed over since it last
    /// applied. Another application must overlap it.
    deadline: usize,
    /// Where the last of the targets ends that an optional `longest` or `shortest` rule has passed
    /// over. No application may start inside it.
    passed_until: usize,
}

impl Rule {
    /// The results for a word, perhaps with repeats. At each choice, only the alternatives are
    /// followed whose output so far, in the order of the scan, `is_viable`.
    pub(in crate::phonology) fn results(
        &self,
        word: &[Sound],
        mut is_viable: impl FnMut(&[Sound]) -> bool,
        most: usize,
    ) -> Vec<Vec<Sound>> {
        if self.manner.obstacle(word).is_some() {
            return vec![word.to_vec()];
        }
        let word = &*self.in_scan_order(word);
        let mut results = Vec::new();
        let mut choices = Vec::new();
        let mut next = Some(Scan {
            position: 0,
            is_past_gap: false,
            output: Vec::with_capacity(word.len()),
            deadline: usize::MAX,
            passed_until: 0,
        });
        while let Some(scan) = next {
            limits::checkpoint();
            results.extend(self.finish(scan, word, &mut choices));
            let mut open = std::iter::from_fn(|| choices.pop().filter(|_| results.len() < most));
            next = open.find(|scan| is_viable(&scan.output));
        }
        if self.manner.mode.is_reversed() {
            results.iter_mut().for_each(|result| result.reverse());
        }
        results
    }

    /// Follows a scan to the end of the word, or to a place whose alternatives it adds to `choices`.
    fn finish(
        &self,
        mut scan: Scan,
        word: &[Sound],
        choices: &mut Vec<Scan>,
    ) -> Option<Vec<Sound>> {
        let Manner {
            mode,
            optional,
            length,
            ..
        } = self.manner;
        let mut found = Vec::new();
        while scan.position < scan.deadline {
            if scan.is_past_gap && scan.position == word.len() {
                return Some(scan.output);
            }
            let passed = match mode.reads_output() {
                true => &scan.output,
                false => &word[..scan.position],
            };
            for subrule in &self.subrules {
                if subrule.inserts != scan.is_past_gap && subrule.can_start(word.get(scan.position))
                {
                    self.find(subrule, word, scan.position, passed, &mut found);
                }
            }
            let Some(first_end) = found.iter().map(|application| application.end).min() else {
                scan.pass(word);
                continue;
            };
            if scan.is_past_gap && length != Length::Any || scan.position < scan.passed_until {
                let was_passed_over = scan.position < scan.passed_until;
                let ends = found.iter().map(|application| application.end);
                scan.passed_until = ends.fold(scan.passed_until, usize::max);
                if was_passed_over {
                    found.clear();
                    scan.pass(word);
                    continue;
                }
            }
            keep_best(&mut found, length);
            let may_wait =
                !mode.reads_output() && length == Length::Any && first_end > scan.position + 1;
            if !(optional || may_wait || found.len() > 1) {
                found
                    .drain(..)
                    .for_each(|application| scan.take(application));
                continue;
            }
            if optional || may_wait {
                let mut passing = scan.clone();
                passing.pass(word);
                if !optional {
                    passing.deadline = passing.deadline.min(first_end);
                }
                choices.push(passing);
            }
            for application in found {
                let mut taking = scan.clone();
                taking.take(application);
                choices.push(taking);
            }
            break;
        }
        None
    }

    /// Whether the rule matches nowhere in a word, as most rules do in most words.
    pub(in crate::phonology) fn is_idle(&self, word: &[Sound]) -> bool {
        if self.manner.obstacle(word).is_some() {
            return true;
        }
        let mut found = Vec::new();
        let word = self.in_scan_order(word);
        for subrule in &self.subrules {
            for position in
                (0..=word.len()).filter(|&position| subrule.can_start(word.get(position)))
            {
                self.find(subrule, &word, position, &word[..position], &mut found);
                if !found.is_empty() {
                    return false;
                }
            }
        }
        true
    }

    fn in_scan_order<'a>(&self, word: &'a [Sound]) -> Cow<'a, [Sound]> {
        match self.manner.mode.is_reversed() {
            true => word.iter().rev().cloned().collect(),
            false => word.into(),
        }
    }

    /// Adds the applications of a subrule that start at `position`, with `passed` behind them.
    fn find(
        &self,
        subrule: &Subrule,
        word: &[Sound],
        position: usize,
        passed: &[Sound],
        found: &mut Vec<Application>,
    ) {
        if !subrule.behind.holds(passed.iter().rev()) {
            return;
        }
        subrule.for_each_path(word, position, |end, trail| {
            if subrule.ahead.holds(word[end..].iter()) {
                let mut target = word[position..end].iter();
                let written = trail.iter().filter_map(|step| {
                    self.written(&step.write, step.reads.and_then(|_| target.next()))
                });
                found.push(Application {
                    rank: subrule.rank,
                    end,
                    written: written.collect(),
                });
            }
        });
    }

    /// Each target in a word, with the context that fails there; `Disagreement` if none does.
    pub(in crate::phonology) fn targets(&self, word: &[Sound]) -> Vec<Miss> {
        let is_reversed = self.manner.mode.is_reversed();
        let word = self.in_scan_order(word);
        let mut misses = Vec::new();
        for subrule in &self.subrules {
            for start in (0..=word.len()).filter(|&start| subrule.can_start(word.get(start))) {
                let behind = subrule.behind.holds(word[..start].iter().rev());
                subrule.for_each_path(&word, start, |end, _| {
                    let ahead = subrule.ahead.holds(word[end..].iter());
                    let (target, sides) = match is_reversed {
                        true => (word.len() - end..word.len() - start, (ahead, behind)),
                        false => (start..end, (behind, ahead)),
                    };
                    let cause = match sides {
                        (true, true) => Cause::Disagreement,
                        (false, true) => Cause::LeftContext,
                        (true, false) => Cause::RightContext,
                        (false, false) => Cause::BothContexts,
                    };
                    misses.push(Miss { target, cause });
                });
            }
        }
        misses
    }
}

impl Subrule {
    /// Calls `found` with the end and the moves of each path of the centre from `position`.
    fn for_each_path(
        &self,
        word: &[Sound],
        position: usize,
        mut found: impl FnMut(usize, &[&Move]),
    ) {
        let centre = &self.centre;
        let mut trail: SmallVec<[&Move; 4]> = SmallVec::new();
        let mut pending: SmallVec<[_; 4]> = SmallVec::new();
        pending.extend(
            centre
                .starts
                .iter()
                .map(|&start| (None, 0, start, position)),
        );
        while let Some((last, depth, state, end)) = pending.pop() {
            trail.truncate(depth);
            trail.extend(last);
            let column = word.get(end).map(|sound| self.target.column(sound));
            for step in centre.moves[state]
                .iter()
                .filter(|step| step.reads.is_none() || step.reads == column)
            {
                limits::checkpoint();
                pending.push((
                    Some(step),
                    trail.len(),
                    step.next,
                    end + usize::from(step.reads.is_some()),
                ));
            }
            if centre.finals[state] {
                found(end, &trail);
            }
        }
    }

    /// Whether an application can start before this sound, or at the end of the word.
    #[inline]
    fn can_start(&self, sound: Option<&Sound>) -> bool {
        self.inserts || sound.is_some_and(|sound| self.first_columns[self.target.column(sound)])
    }
}

impl Scan {
    /// Moves to the next place without applying anything.
    fn pass(&mut self, word: &[Sound]) {
        if self.is_past_gap {
            self.output.push(word[self.position].clone());
            self.position += 1;
        }
        self.is_past_gap = !self.is_past_gap;
    }

    fn take(&mut self, application: Application) {
        self.output.extend(application.written);
        self.position = application.end;
        self.is_past_gap = !self.is_past_gap;
        self.deadline = usize::MAX;
        self.passed_until = 0;
    }
}

/// Keeps the applications of the first rank and the preferred length, each once.
fn keep_best(found: &mut Vec<Application>, length: Length) {
    let rank = found[0].rank;
    found.retain(|application| application.rank == rank);
    let ends = found.iter().map(|application| application.end);
    let best = match length {
        Length::Longest => ends.max(),
        Length::Shortest => ends.min(),
        Length::Any => None,
    };
    found.retain(|application| best.is_none_or(|end| application.end == end));
    found.dedup();
}
