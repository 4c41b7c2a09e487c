//! Applying edits, and taking them back.

use std::collections::VecDeque;
use std::mem;
use std::sync::Arc;

use super::editor::Editor;
use crate::session::state::specs;
use crate::session::{Edit, Error, Inputs, Session, Solution, SolutionId, Work};

/// Enough for a day's work, and a bound on the memory that deleted solutions hold.
const DEPTH: usize = 1000;

/// A solution that is replaced sooner than this has not been read.
const GLANCE: jiff::SignedDuration = jiff::SignedDuration::from_millis(600);

/// A piece of the work as it was, or will be again. Swapping it in leaves its opposite.
#[derive(Debug, Clone)]
enum Swap {
    Inputs(Inputs, Option<SolutionId>),
    Note(SolutionId, String),
    Entry(SolutionId, Option<Arc<Solution>>),
}

impl Swap {
    fn swap(&mut self, work: &mut Work) {
        match self {
            Self::Inputs(inputs, shown) => {
                mem::swap(inputs, &mut work.inputs);
                mem::swap(shown, &mut work.shown);
            }
            Self::Note(id, note) => {
                if let Ok(position) = work.position(*id) {
                    mem::swap(note, &mut Arc::make_mut(&mut work.history[position]).note);
                }
            }
            Self::Entry(id, entry) => *entry = work.exchange(*id, entry.take()),
        }
    }
}

#[derive(Debug, Clone)]
struct Step {
    label: &'static str,
    swaps: Vec<Swap>,
}

impl Step {
    fn reverse(&mut self, work: &mut Work) {
        self.swaps.reverse();
        self.swaps.iter_mut().for_each(|swap| swap.swap(work));
    }
}

#[derive(Debug, Clone, Default)]
pub struct Steps {
    done: VecDeque<Step>,
    undone: Vec<Step>,
    gesture: Option<(usize, i32)>,
    /// The last solution that the running gesture has reached.
    passing: Option<SolutionId>,
}

impl Session {
    /// Checks and applies an edit. After an error nothing has changed.
    pub fn edit(&mut self, edit: Edit) -> Result<(), Error> {
        let mut step = Step { label: edit.label(), swaps: Vec::new() };
        let gesture = edit.gesture();
        if let Err(error) = self.apply(edit, &mut step.swaps) {
            step.reverse(&mut self.work);
            return Err(error);
        }
        if step.swaps.is_empty() {
            return Ok(());
        }
        if gesture.is_none() || gesture != self.steps.gesture {
            if self.steps.done.len() == DEPTH {
                self.steps.done.pop_front();
            }
            self.steps.done.push_back(step);
            self.steps.passing = None;
        }
        self.steps.undone.clear();
        self.steps.gesture = gesture;
        self.edited();
        Ok(())
    }

    /// Takes back the last edit, and says what it was: "the change of a weight".
    pub fn undo(&mut self) -> Option<&'static str> {
        let step = self.steps.done.pop_back()?;
        let step = self.reversed(step);
        self.steps.undone.push(step);
        self.steps.undone.last().map(|step| step.label)
    }

    pub fn redo(&mut self) -> Option<&'static str> {
        let step = self.steps.undone.pop()?;
        let step = self.reversed(step);
        self.steps.done.push_back(step);
        self.steps.done.back().map(|step| step.label)
    }

    /// A held key passes through many solutions that nobody looks at. Each gives way to the next.
    pub fn drop_passing(&mut self, next: &Solution) {
        let passing = mem::replace(&mut self.steps.passing, self.steps.gesture.and(Some(next.id)));
        let unseen = |past: &&Solution| past.note.is_empty() && next.time.duration_since(past.time) < GLANCE;
        if let Some(past) = self.steps.gesture.and(passing).and_then(|id| self.work.solution(id)).filter(unseen) {
            self.work.exchange(past.id, None);
        }
    }

    fn reversed(&mut self, mut step: Step) -> Step {
        step.reverse(&mut self.work);
        self.steps.gesture = None;
        self.edited();
        step
    }

    fn apply(&mut self, edit: Edit, swaps: &mut Vec<Swap>) -> Result<(), Error> {
        let mut swap = match edit {
            Edit::Several(edits) => return edits.into_iter().try_for_each(|edit| self.apply(edit, swaps)),
            Edit::Restore(id) => {
                let mut inputs = self.work.history[self.work.position(id)?].inputs.clone();
                // The wishes of a solution from before a reload are put to the model as it is now.
                if inputs.problem.edition != self.work.inputs.problem.edition {
                    Arc::make_mut(&mut inputs.problem).edition = self.work.inputs.problem.edition;
                }
                Swap::Inputs(inputs, Some(id))
            }
            Edit::Annotate(id, note) => self.work.position(id).map(|_| Swap::Note(id, note))?,
            Edit::Delete(id) => self.work.position(id).map(|_| Swap::Entry(id, None))?,
            edit => match self.changed_inputs(edit)? {
                inputs if inputs.identical(&self.work.inputs) => return Ok(()),
                inputs => Swap::Inputs(inputs, self.work.shown),
            },
        };
        swap.swap(&mut self.work);
        swaps.push(swap);
        Ok(())
    }

    fn changed_inputs(&self, edit: Edit) -> Result<Inputs, Error> {
        let mut inputs = self.work.inputs.clone();
        let mut editor = Editor { inputs: &mut inputs, instance: self.instance() };
        match edit {
            Edit::Rfp(i, level) => editor.wish(i, |wish| wish.rfp = level),
            Edit::Nudge(i, steps) => editor.nudge(i, steps, self.payoff().map(Arc::as_ref)),
            Edit::Drag(i, level) => editor.wish(i, |wish| wish.rfp = Some(level)),
            Edit::ReferencePoint(point) => editor.reference_point(&point),
            Edit::Weight(i, weight) => editor.wish(i, |wish| wish.weight = weight),
            Edit::Reservation(i, level) => editor.wish(i, |wish| wish.reservation = level),
            Edit::Limit(i, level) => editor.wish(i, |wish| wish.limit = level),
            Edit::Active(i, active) => editor.wish(i, |wish| wish.active = active),
            Edit::Utopia(i) => editor.utopia(i),
            Edit::Meps(meps) => editor.statement(&format!("meps {meps:?}")),
            Edit::AddCriterion(criterion) => editor.add(criterion),
            Edit::RemoveCriterion(i) => editor.remove(i),
            Edit::Redefine(i, criterion) => editor.redefine(i, criterion),
            Edit::Require(requirement) => editor.require(requirement),
            Edit::Unrequire(name) => editor.unrequire(&name),
            Edit::RequiredLevel(name, level) => editor.required_level(&name, level),
            Edit::Term { criterion, column, value } => editor.term(criterion, column, value),
            Edit::ReferenceSpan { criterion, first, last, value } => {
                editor.reference_span(criterion, first, last, value)
            }
            Edit::Reference(i, values) => editor.whole_reference(i, &values),
            Edit::Modify(changes) => editor.modify(changes),
            Edit::Revert(position) => editor.revert(Some(position)),
            Edit::RevertAll => editor.revert(None),

            Edit::Centre(centre) => editor.centre(centre),
            Edit::RhsSet(name) => editor.statement(&format!("rhs {name}")),
            Edit::BoundSet(name) => editor.statement(&format!("bounds {name}")),
            Edit::Statement(statement) => editor.statement(&statement),
            Edit::Specs(text) => specs::adopt(editor.inputs, &text, editor.instance),
            Edit::Several(_) | Edit::Restore(_) | Edit::Annotate(..) | Edit::Delete(_) => Ok(()),
        }?;
        Ok(inputs)
    }
}
