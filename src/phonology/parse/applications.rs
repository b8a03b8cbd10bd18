//! The applications of one subrule that can have written a stretch of an ambiguous form.
//!
//! They are the paths of a graph whose vertices pair a gap with a state of the centre, so there is
//! no need to list them.

use super::context::{PossibleContext, States};
use super::edit::{Edit, Effect};
use super::form::{Cell, Form};
use super::sounds::{Sounds, Universe};
use crate::phonology::Matrix;
use crate::phonology::rule::{Move, Rule, Subrule};

#[derive(Debug)]
pub struct SubruleUndoer {
    starts: Vec<usize>,
    finals: Vec<bool>,
    edits: Vec<Vec<(Edit, usize)>>,
    /// What the first move of an application can write, and whether it must write something.
    first_written: Sounds,
    writes_at_once: bool,
    pub behind: PossibleContext,
    pub ahead: PossibleContext,
    pub only_deletes: bool,
}

/// A gap, by its position among the cells, and a state of the centre.
type Vertex = (usize, usize);

/// One move of a possible application.
pub struct Edge<'a> {
    from: Vertex,
    to: Vertex,
    pub cell: usize,
    pub effect: Effect<'a>,
}

impl Edge<'_> {
    pub fn has_effect(&self) -> bool {
        !matches!(self.effect, Effect::Nothing)
    }

    pub fn restores(&self, gap: usize) -> bool {
        self.cell == gap && matches!(self.effect, Effect::Restore(_))
    }
}

/// A form in which some cells may hold anything.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub form: &'a Form,
    pub changeable: &'a [usize],
}

impl<'a> View<'a> {
    fn cell(self, position: usize) -> Option<&'a Cell> {
        (!self.changeable.contains(&position)).then(|| &self.form.cells[position])
    }
}

impl SubruleUndoer {
    pub fn new(
        rule: &Rule,
        subrule: &Subrule,
        universe: &Universe,
        unnamed: Option<&Matrix>,
    ) -> SubruleUndoer {
        let row = |moves: &Vec<Move>| -> Vec<(Edit, usize)> {
            let edits = |step: &Move| {
                Edit::of(step, rule, subrule, universe, unnamed).zip(std::iter::repeat(step.next))
            };
            moves.iter().flat_map(edits).collect()
        };
        let edits: Vec<Vec<(Edit, usize)>> = subrule.centre.moves.iter().map(row).collect();
        let mut first_written = Sounds::default();
        let mut writes_at_once = true;
        for (edit, _) in subrule
            .centre
            .starts
            .iter()
            .flat_map(|&start| &edits[start])
        {
            edit.written()
                .for_each(|sounds| first_written.widen(sounds));
            writes_at_once &= edit.written().next().is_some();
        }
        SubruleUndoer {
            first_written,
            writes_at_once,
            starts: subrule.centre.starts.clone(),
            finals: subrule.centre.finals.clone(),
            only_deletes: (edits.iter().flatten())
                .all(|(edit, _)| matches!(edit, Edit::Silent | Edit::Delete(_))),
            edits,
            behind: PossibleContext::new(&subrule.behind, universe),
            ahead: PossibleContext::new(&subrule.ahead, universe),
        }
    }

    /// Adds the sounds that the subrule can delete, and returns the most that one application
    /// deletes without going round a loop.
    pub fn add_deletions(&self, deleted: &mut Sounds) -> usize {
        let mut deleting_states = 0;
        for row in &self.edits {
            let mut deletes = false;
            for (edit, _) in row {
                if let Edit::Delete(sounds) = edit {
                    deleted.widen(sounds);
                    deletes = true;
                }
            }
            deleting_states += usize::from(deletes);
        }
        deleting_states
    }

    /// The moves that the centre can make over the form from any gap, whatever the contexts.
    pub fn edges(&self, form: &Form, may_restore: bool) -> Vec<Edge<'_>> {
        let mut edges: Vec<Edge> = Vec::new();
        let mut beyond = States::new();
        for gap in (0..form.cells.len()).step_by(2) {
            let may_write = |cell: &Cell| self.first_written.overlaps(&cell.sounds);
            if beyond.is_empty()
                && self.writes_at_once
                && !form.cells[gap..].iter().take(2).any(may_write)
            {
                continue;
            }
            let mut here = std::mem::take(&mut beyond);
            self.starts.iter().for_each(|&start| add(&mut here, start));
            let mut index = 0;
            while let Some(&state) = here.get(index) {
                let mut follow = |cell: usize, next: usize, effect| {
                    let stays = cell == gap;
                    add(if stays { &mut here } else { &mut beyond }, next);
                    let to = (if stays { gap } else { gap + 2 }, next);
                    edges.push(Edge {
                        from: (gap, state),
                        to,
                        cell,
                        effect,
                    });
                };
                let cells = (gap..)
                    .zip(&form.cells[gap..])
                    .take(2)
                    .filter(|(_, cell)| cell.room > 0);
                for (edit, next) in &self.edits[state] {
                    match edit {
                        Edit::Silent => follow(gap, *next, Effect::Nothing),
                        Edit::Delete(sounds) if may_restore => {
                            follow(gap, *next, Effect::Restore(sounds))
                        }
                        _ => {
                            for (position, cell) in cells.clone() {
                                if let Some(effect) = edit.undo(&cell.sounds) {
                                    follow(position, *next, effect);
                                }
                            }
                        }
                    }
                }
                if form.cells.get(gap + 1).is_some_and(|cell| cell.is_optional) {
                    follow(gap + 1, state, Effect::Nothing);
                }
                index += 1;
            }
        }
        edges
    }

    /// Keeps the edges on a path whose ends can meet the contexts, each in its own form.
    pub fn prune(&self, edges: &mut Vec<Edge>, behind: View, ahead: View) {
        let can_end = |&(gap, state): &Vertex| {
            self.finals[state]
                && self
                    .ahead
                    .can_hold((gap..ahead.form.cells.len()).map(|cell| ahead.cell(cell)))
        };
        keep_connected(edges, |edge| (edge.to, edge.from), can_end);
        let can_start = |&(gap, state): &Vertex| {
            self.starts.contains(&state)
                && self
                    .behind
                    .can_hold((0..=gap).rev().map(|cell| behind.cell(cell)))
        };
        keep_connected(edges, |edge| (edge.from, edge.to), can_start);
    }
}

fn add(states: &mut States, state: usize) {
    if !states.contains(&state) {
        states.push(state);
    }
}

/// Keeps the edges that can be reached from a root, where `ends` gives an edge's tail and head.
fn keep_connected(
    edges: &mut Vec<Edge>,
    ends: impl Fn(&Edge) -> (Vertex, Vertex),
    is_root: impl Fn(&Vertex) -> bool,
) {
    let mut kept = 0;
    for index in 0..edges.len() {
        if is_root(&ends(&edges[index]).0) {
            edges.swap(kept, index);
            kept += 1;
        }
    }
    let mut followed = 0;
    while followed < kept {
        let head = ends(&edges[followed]).1;
        let first_unreached = kept;
        for index in first_unreached..edges.len() {
            if ends(&edges[index]).0 == head {
                edges.swap(kept, index);
                kept += 1;
            }
        }
        followed += 1;
    }
    edges.truncate(kept);
}
