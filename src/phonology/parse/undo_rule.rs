//! Unapplies a rewrite rule (Maxwell §3.3 and §3.7).
//!
//! Each stretch of the form that a centre can have written is a possible application, which widens
//! cells, makes them optional or refills gaps. A context on the rule's input must be tested on the
//! form that is being made. Maxwell unapplies a self-opaquing rule until nothing more is added,
//! which misses applications that each destroy the other's context. So this starts from all of them
//! and drops those whose contexts cannot hold, until nothing more is dropped.

use std::iter::once;

use smallvec::SmallVec;

use super::applications::{Edge, SubruleUndoer, View};
use super::edit::Effect;
use super::form::{Cell, Form};
use super::sounds::{Sounds, Universe};
use crate::phonology::Matrix;
use crate::phonology::rule::{Mode, Rule};

/// A subrule and its possible applications.
type Graph<'a> = (&'a SubruleUndoer, Vec<Edge<'a>>);

#[derive(Debug)]
pub struct RuleUndoer {
    subrules: Vec<SubruleUndoer>,
    mode: Mode,
    /// The most sounds that the rule is taken to have deleted in a row.
    quota: usize,
    /// Whether it can have deleted more than that.
    repeats: bool,
}

impl RuleUndoer {
    /// `unnamed` holds the unnamed bundles that can reach the rule.
    pub fn new(
        rule: &Rule,
        universe: &Universe,
        unnamed: Option<&Matrix>,
        depth: usize,
    ) -> RuleUndoer {
        let subrules = rule
            .subrules
            .iter()
            .map(|subrule| SubruleUndoer::new(rule, subrule, universe, unnamed));
        let subrules: Vec<SubruleUndoer> = subrules.collect();
        let mut deleted = Sounds::default();
        let longest = subrules
            .iter()
            .map(|subrule| subrule.add_deletions(&mut deleted))
            .max()
            .unwrap_or(0);
        let loops = rule
            .subrules
            .iter()
            .any(|subrule| subrule.target_is_endless);
        let can_follow = |undoer: &SubruleUndoer| {
            rule.manner.mode.reads_output() || undoer.behind.can_begin_with(&deleted)
        };
        let can_precede = |undoer: &SubruleUndoer| undoer.ahead.can_begin_with(&deleted);
        let repeats = loops || subrules.iter().any(can_follow) && subrules.iter().any(can_precede);
        // Each round restores a sound in every gap, and so doubles the gaps: n rounds undo 2^n - 1 deletions.
        let rounds = if repeats { depth } else { depth.min(1) };
        let applications = 2usize.saturating_pow(rounds.try_into().unwrap_or(u32::MAX)) - 1;
        RuleUndoer {
            subrules,
            mode: rule.manner.mode,
            repeats,
            quota: applications.saturating_mul(longest),
        }
    }

    /// What the rule's input may have been; `None` if the rule cannot have changed anything.
    /// Unless `is_bounded`, it may have deleted any number of sounds in a row.
    pub fn undo(&self, after: &Form, universe: &Universe, is_bounded: bool) -> Option<Form> {
        let quota = if is_bounded || !self.repeats {
            self.quota
        } else {
            usize::MAX
        };
        if !self.mode.is_reversed() {
            return self.undo_in_scan_order(after, universe, quota);
        }
        let mut before = self.undo_in_scan_order(&after.reversed(), universe, quota)?;
        before.cells.reverse();
        Some(before)
    }

    fn undo_in_scan_order(&self, after: &Form, universe: &Universe, quota: usize) -> Option<Form> {
        let mut graphs: Vec<Graph> = (self.subrules.iter())
            .map(|subrule| (subrule, subrule.edges(after, quota > 0)))
            .filter(|(_, edges)| edges.iter().any(Edge::has_effect))
            .collect();
        // The cells that no application changes are certain, and alone rule most applications out.
        let changeable: SmallVec<[usize; 8]> = effective(&graphs).map(|edge| edge.cell).collect();
        self.prune(
            &mut graphs,
            after,
            View {
                form: after,
                changeable: &changeable,
            },
        );
        loop {
            effective(&graphs).next()?;
            let mut before = after.clone();
            for edge in effective(&graphs) {
                let cell = &mut before.cells[edge.cell];
                match edge.effect {
                    Effect::Widen(sounds) => cell.sounds.widen(sounds),
                    Effect::Uninstantiate(alteration) => cell
                        .sounds
                        .widen(&alteration.undo(&after.cells[edge.cell].sounds, universe)),
                    Effect::MakeOptional => cell.is_optional = true,
                    Effect::Nothing | Effect::Restore(_) => {}
                }
            }
            let count = effective(&graphs).count();
            let restored = self.restore(&graphs, after, &mut before, quota);
            let behind = if self.mode.reads_output() {
                after
            } else {
                &before
            };
            for (gap, unfilled) in &restored {
                if !has_outer_context(&graphs, *gap, unfilled, behind, &before) {
                    graphs
                        .iter_mut()
                        .for_each(|(_, edges)| edges.retain(|edge| !edge.restores(*gap)));
                }
            }
            self.prune(
                &mut graphs,
                after,
                View {
                    form: &before,
                    changeable: &[],
                },
            );
            if effective(&graphs).count() == count {
                return Some(before);
            }
        }
    }

    /// Drops the applications whose contexts cannot hold between this input and this output.
    fn prune(&self, graphs: &mut [Graph], output: &Form, input: View) {
        let behind = match self.mode.reads_output() {
            false => input,
            true => View {
                form: output,
                changeable: &[],
            },
        };
        for (subrule, edges) in graphs {
            subrule.prune(edges, behind, input);
        }
    }

    /// Refills gaps, and returns each of them as it was just before.
    fn restore(
        &self,
        graphs: &[Graph],
        after: &Form,
        before: &mut Form,
        quota: usize,
    ) -> Vec<(usize, Cell)> {
        let mut restored = Vec::new();
        for edge in effective(graphs) {
            if let Effect::Restore(sounds) = edge.effect {
                let (gap, room) = (&mut before.cells[edge.cell], after.cells[edge.cell].room);
                if !restored.iter().any(|(cell, _)| *cell == edge.cell) {
                    restored.push((edge.cell, gap.clone()));
                }
                gap.sounds.widen(sounds);
                gap.room = room.saturating_add(room.saturating_add(1).saturating_mul(quota));
                gap.is_capped |= self.repeats;
            }
        }
        restored
    }
}

/// The edges that change the form.
fn effective<'a>(graphs: &'a [Graph]) -> impl Iterator<Item = &'a Edge<'a>> {
    let edges = graphs.iter().flat_map(|(_, edges)| edges);
    edges.filter(|edge| edge.has_effect())
}

/// Whether the deletions restored in a gap have a context beside each other. The first of them must
/// have its left context outside the restored sounds, and the last its right context.
fn has_outer_context(
    graphs: &[Graph],
    gap: usize,
    unfilled: &Cell,
    behind: &Form,
    ahead: &Form,
) -> bool {
    let restoring = graphs
        .iter()
        .filter(|(_, edges)| edges.iter().any(|edge| edge.restores(gap)));
    let subrules = || restoring.clone().map(|(subrule, _)| subrule);
    let passed = || {
        once(unfilled)
            .chain(behind.cells[..gap].iter().rev())
            .map(Some)
    };
    let coming = || once(unfilled).chain(&ahead.cells[gap + 1..]).map(Some);
    subrules().any(|subrule| !subrule.only_deletes || subrule.behind.can_hold(passed()))
        && subrules().any(|subrule| !subrule.only_deletes || subrule.ahead.can_hold(coming()))
}
