//! Applying edits, and taking them back.

use std::mem;
use std::sync::Arc;

use super::editor::Editor;
use crate::model::scenarios::{BASE, JOINT};
use crate::study::state::specs;
use crate::study::{Edit, Error, Inputs, Solution, SolutionId, Study, Work};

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

/// What takes an edit back, and after that makes it again.
#[derive(Debug, Clone)]
pub struct Reversal(Vec<Swap>);

impl Study {
    /// Checks and applies an edit; `None` if it changes nothing. After an error nothing has changed.
    pub fn edit(&mut self, edit: Edit) -> Result<Option<Reversal>, Error> {
        let mut reversal = Reversal(Vec::new());
        self.apply(edit, &mut reversal.0).inspect_err(|_| self.reverse(&mut reversal))?;
        self.refresh();
        Ok((!reversal.0.is_empty()).then_some(reversal))
    }

    /// Asks a question under an edit, and then leaves the inputs as they were.
    pub fn under<T>(&mut self, edit: Edit, question: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        let reversal = self.edit(edit)?;
        let answer = question(self);
        reversal.into_iter().for_each(|mut reversal| self.reverse(&mut reversal));
        answer
    }

    pub fn reverse(&mut self, Reversal(swaps): &mut Reversal) {
        swaps.reverse();
        self.amend(|work| swaps.iter_mut().for_each(|swap| swap.swap(work)));
    }

    fn apply(&mut self, edit: Edit, swaps: &mut Vec<Swap>) -> Result<(), Error> {
        let mut swap = match edit {
            Edit::Several(edits) => return edits.into_iter().try_for_each(|edit| self.apply(edit, swaps)),
            Edit::Restore(id) => {
                Swap::Inputs(self.restored(&self.work.history[self.work.position(id)?].inputs), Some(id))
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

    /// A solution's inputs, with the present labels, and the present scenarios wherever its answer holds among those too.
    fn restored(&self, past: &Inputs) -> Inputs {
        let present = &self.work.inputs.problem;
        let mut past = past.clone();
        if past.problem.labels != present.labels {
            Arc::make_mut(&mut past.problem).labels = present.labels.clone();
        }
        let mut inputs = past.clone();
        if past.problem.edition == present.edition && past.problem.scenarios == present.scenarios {
            return inputs;
        }
        let problem = Arc::make_mut(&mut inputs.problem);
        problem.scenarios = present.scenarios.clone();
        // The wishes of a solution from before a reload are put to the model as it is now.
        if problem.edition != present.edition {
            (problem.edition, problem.changes, problem.chosen) =
                (present.edition, present.changes.clone(), present.chosen.clone());
            return inputs;
        }
        let own = past.problem.scenario_name().unwrap_or(BASE);
        let is_default = own == if present.scenarios.are_joined() { JOINT } else { BASE };
        problem.chosen = (!is_default).then(|| own.into());
        let holds = problem.chosen.iter().all(|name| problem.scenarios.position(name).is_ok())
            && self.instance().check_scenarios(problem).is_ok();
        if holds && inputs.same_question(&past) { inputs } else { past }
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
            Edit::Rescale if self.payoff().is_none_or(|payoff| payoff.estimates.is_empty()) => {
                Err(Error::Refused("no utopia is an estimate, so the scales would stay as they are".into()))
            }
            Edit::Rescale => {
                let used = self.history().iter().map(|past| &past.inputs).chain([self.inputs()]);
                editor.problem().rescalings =
                    used.map(|own| own.problem.rescalings.saturating_add(1)).fold(1, u32::max);
                Ok(())
            }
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
            Edit::PutChange(id, change) => editor.put_change(id, change),
            Edit::NudgeChange(id, steps, step) => editor.nudge_change(id, steps, step),
            Edit::MakeScenario(name) => editor.make_scenario(&name),
            Edit::RenameScenario(position, name) => editor.rename_scenario(position, &name),
            Edit::Scenarios(scenarios) => editor.set_scenarios(scenarios),
            Edit::Enter(name) => editor.enter(name),
            // A change would alter a modification's number again.
            Edit::Relax(found) if self.inputs().problem.is_unchanged() => editor.modify(found.relaxation.clone()),
            Edit::Relax(_) if !self.is_laid_out() => {
                Err(Error::Refused("that relaxation is of another scenario".into()))
            }
            Edit::Relax(found) => editor.relax(&found.relaxed_bounds),
            Edit::Label(text, shown) => {
                Arc::make_mut(&mut editor.problem().labels).set(&text, &shown);
                Ok(())
            }
            Edit::Centre(centre) => editor.centre(centre),
            Edit::Statement(statement) => editor.statement(&statement),
            Edit::Specs(text) => specs::adopt(editor.inputs, &text, editor.instance),
            Edit::Several(_) | Edit::Restore(_) | Edit::Annotate(..) | Edit::Delete(_) => Ok(()),
        }?;
        Ok(inputs)
    }
}
