//! Keeps a long history within bounded memory. Older plans are packed, and the oldest move to a file.
//!
//! The I/O thread moves one plan at a time, and brings it back when it comes into sight, so drawing never reads a file.

use std::sync::Arc;

use super::{IoTask, Job, Session, unique};
use crate::study::{Error, Solution, SolutionId};

/// The newest plans, which previews and comparisons use, stay as they are.
const UNPACKED_PLANS: usize = 16;

#[derive(Debug)]
pub struct Shelf {
    pub most_packed_bytes: usize,
    in_sight: Vec<SolutionId>,
    /// The ticket and the solution of the move that is under way.
    moving: Option<(u64, SolutionId)>,
    /// After a failure to write, plans stay in memory. One that could not be read is not tried again.
    is_full: bool,
    lost: Vec<SolutionId>,
}

impl Default for Shelf {
    fn default() -> Self {
        Self { most_packed_bytes: 128 << 20, in_sight: Vec::new(), moving: None, is_full: false, lost: Vec::new() }
    }
}

impl Session {
    /// Names the solutions whose plans the screen needs, beside the one on show.
    pub fn keep_in_memory(&mut self, in_sight: Vec<SolutionId>) {
        self.shelf.in_sight = in_sight;
    }

    /// Packs a few of the plans that are not among the newest, so that no single update takes long.
    pub(super) fn pack_old_plans(&mut self) {
        self.study.amend(|work| {
            let old = work.history.iter_mut().rev().skip(UNPACKED_PLANS);
            for (plan, solution) in old.filter_map(|solution| Some((solution.plan()?.packed()?, solution))).take(2) {
                Arc::make_mut(&mut Arc::make_mut(solution).answer).plan = Some(plan);
            }
        });
    }

    fn is_in_sight(&self, id: SolutionId) -> bool {
        self.work().shown == Some(id) || self.shelf.in_sight.contains(&id)
    }

    fn can_measure(&self) -> bool {
        self.instance_is_current() && self.measures().len() == self.criteria().len()
    }

    /// The next move: back for a plan in sight, out for one beyond the bound, or back for one that the present criteria
    /// have yet to measure.
    pub(super) fn shelf_job(&mut self) -> Option<Job> {
        self.shelf.moving.is_none().then_some(())?;
        let newest_first = || self.history().iter().rev();
        let absent = || {
            newest_first()
                .filter(|past| past.shelved.is_some() && past.plan().is_none() && !self.shelf.lost.contains(&past.id))
        };
        let mut total = 0;
        let is_excess = |past: &&Arc<Solution>| {
            let size: usize = past.plan().iter().flat_map(|plan| plan.parts()).map(|part| part.packed_size()).sum();
            total += size;
            size > 0 && total > self.shelf.most_packed_bytes && !self.is_in_sight(past.id) && !self.shelf.is_full
        };
        let is_unmeasured = |past: &&Arc<Solution>| {
            self.derived().is_some_and(|derived| !derived.shelved_values.contains_key(&past.id))
                && !past.inputs.same_criteria(self.inputs())
        };
        let solution = (absent().find(|past| self.is_in_sight(past.id)))
            .or_else(|| newest_first().find(is_excess))
            .or_else(|| absent().find(is_unmeasured).filter(|_| self.can_measure()))?
            .clone();
        let ticket = self.shelf.moving.insert((unique(), solution.id)).0;
        Some(Job::Io(IoTask::MovePlan { ticket, solution }))
    }

    /// Takes a solution whose plan has been moved.
    pub(super) fn moved(&mut self, ticket: u64, moved: &Result<Box<Solution>, Error>) {
        let Some((_, id)) = self.shelf.moving.take_if(|moving| moving.0 == ticket) else { return };
        let Some(present) = self.work().solution(id).cloned() else { return };
        let Ok(moved) = moved else {
            return if present.plan().is_some() { self.shelf.is_full = true } else { self.shelf.lost.push(id) };
        };
        let is_due = moved.plan().is_none() && self.can_measure();
        let values = is_due.then(|| (0..self.criteria().len().max(1)).map(|k| self.measure_in(&present, k)).collect());
        let solution = Solution { answer: moved.answer.clone(), shelved: moved.shelved.clone(), ..present };
        self.study.amend(|work| {
            work.derived_mut().shelved_values.extend(values.map(|values| (id, values)));
            work.exchange(id, Some(Arc::new(solution)))
        });
    }
}
