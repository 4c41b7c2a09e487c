//! An open problem: its session, the state of its panes, and when to ask the worker for what.
//!
//! Steering solves by itself. A typed edit leaves the result stale until F5, though a change of the model or the
//! criteria has utopia and nadir computed again at once.

use std::borrow::Cow;

use super::app::{Effect, Outcome, Shell};
use super::keymap::{Context, Mode, Pane, View};
use super::panes::{self, Panes};
use super::tutorial::Tutorial;
use crate::session::steering::Preview;
use crate::session::{Edit, Ending, Error, Inputs, Session, Solution, Task};
use crate::solver::Status;

pub struct Desk {
    pub session: Session,
    pub panes: Panes,
    pub view: View,
    /// The place of the focus among [`Desk::shown_panes`].
    pub slot: usize,
    pub maximised: bool,
    pub tutorial: Option<Tutorial>,
    /// Why the last task gave no answer.
    pub failure: Option<String>,
    /// The inputs of the last task.
    asked: Inputs,
    /// The inputs that the user wants solved, until they are.
    wanted: Option<Inputs>,
}

impl Desk {
    /// Starts the first solve, unless the session came with results.
    pub fn new(session: Session, shell: &mut Shell) -> Self {
        let mut desk = Self {
            panes: Panes::new(&session),
            asked: session.inputs().clone(),
            session,
            view: View::Explore,
            slot: 0,
            maximised: false,
            tutorial: None,
            failure: None,
            wanted: None,
        };
        if desk.session.history().is_empty() {
            desk.solve(shell);
        } else if desk.session.payoff().is_some() {
            // This solves nothing, and lets the previews start from the stored plans.
            desk.start(Task::Payoff, shell);
        }
        desk
    }

    pub fn is_multi(&self) -> bool {
        !self.session.criteria().is_empty()
    }

    pub fn is_busy(&self) -> bool {
        self.session.activity().is_some() || self.session.front_activity().is_some()
    }

    /// The solution on show, stale or not.
    pub fn solution(&self) -> Option<&Solution> {
        self.session.shown().solution()
    }

    /// Stands in for the solution while that is being computed.
    pub fn preview(&self) -> Option<&Preview> {
        let awaited = |wanted: &Inputs| wanted.same_question(self.session.inputs());
        self.session.preview().filter(|_| self.wanted.as_ref().is_some_and(awaited))
    }

    /// A criterion's value in the preview, or else in the solution on show.
    pub fn criterion_value(&self, criterion: usize) -> Option<f64> {
        self.preview()
            .map_or(self.session.standings().get(criterion)?.value, |preview| preview.values.get(criterion).copied())
    }

    /// A column's value in the preview, or else in the solution on show.
    pub fn column_value(&self, column: usize) -> Option<f64> {
        match self.preview() {
            Some(preview) => Some(preview.column(column)),
            None => self.solution()?.plan()?.column_values.get(column).copied(),
        }
    }

    /// The panes of the view, in the order of Tab.
    pub fn shown_panes(&self) -> Vec<Pane> {
        let head = if self.is_multi() { Pane::Criteria } else { Pane::Browser };
        let dynamic = !self.session.instance().periods.trajectories.is_empty();
        let result = match self.solution() {
            Some(solution) if solution.plan().is_none() && self.preview().is_none() => Pane::Verdict,
            _ if !dynamic => Pane::Plan,
            _ if self.panes.trajectories.tabulated => Pane::Values,
            _ => Pane::Trajectories,
        };
        match self.view {
            View::Explore => vec![head, result, Pane::Specs, Pane::Log],
            View::Model => vec![Pane::Browser, Pane::Entries, Pane::Changes],
            View::History => {
                let charts = [self.is_multi().then_some(Pane::Paths), dynamic.then_some(Pane::Overlay)];
                [Pane::Solutions, Pane::Comparison].into_iter().chain(charts.into_iter().flatten()).collect()
            }
            View::Front if self.is_multi() => vec![Pane::Front, Pane::Criteria],
            View::Front => vec![Pane::Front],
            View::Diagnostics => vec![Pane::Findings, Pane::Statistics],
        }
    }

    pub fn focus(&self) -> Pane {
        let panes = self.shown_panes();
        panes[self.slot.min(panes.len() - 1)]
    }

    /// Moves the focus to a pane, in this view if it has it. `false` if no view has it now.
    pub fn go_to(&mut self, pane: Pane) -> bool {
        let here = self.view;
        for &view in [here].iter().chain(View::ALL) {
            self.view = view;
            if let Some(slot) = self.shown_panes().iter().position(|&shown| shown == pane) {
                self.slot = slot;
                return true;
            }
        }
        self.view = here;
        false
    }

    pub fn context(&self) -> Context {
        match self.focus() {
            Pane::Criteria if self.panes.criteria.typing.is_some() => Context::Mode(Mode::Cell),
            Pane::Specs if self.panes.specs.draft.is_some() => Context::Mode(Mode::SpecsText),
            Pane::Browser if self.panes.browser.searching => Context::Mode(Mode::Search),
            pane => Context::Pane(pane),
        }
    }

    /// The help page for the cell, keyword or column in focus.
    pub fn page(&self) -> Cow<'static, str> {
        panes::page(self).unwrap_or(self.context().page().into())
    }

    pub fn edit(&mut self, edit: Edit) -> Outcome {
        self.session.edit(edit)?;
        self.failure = None;
        Ok(())
    }

    /// An edit whose answer follows by itself.
    pub fn steer(&mut self, edit: Edit, shell: &mut Shell) -> Outcome {
        self.edit(edit)?;
        if self.session.current().is_none() {
            self.solve(shell);
        }
        Ok(())
    }

    pub fn solve(&mut self, shell: &mut Shell) {
        let inputs = self.session.inputs().clone();
        let running = self.session.activity().map(|activity| activity.task);
        let under_way = running == Some(Task::Solve) && self.asked.same_question(&inputs);
        // A payoff table in the making is needed anyway, so the request waits for it.
        let must_wait = running.is_some() && self.session.payoff().is_none() && self.asked.same_criteria(&inputs);
        if !(under_way || must_wait && self.is_multi()) {
            self.start(Task::Solve, shell);
        }
        self.wanted = Some(inputs);
    }

    pub fn cancel(&mut self, shell: &mut Shell) {
        self.wanted = None;
        shell.effects.push(Effect::Cancel);
    }

    fn start(&mut self, task: Task, shell: &mut Shell) {
        (self.asked, self.failure) = (self.session.inputs().clone(), None);
        shell.submit(self.session.start(task));
    }

    /// The last task has ended. Returns an error that needs more than a line.
    pub fn finished(&mut self, task: Task, ending: Ending, shell: &mut Shell) -> Option<Error> {
        let unexplained = self.session.current().is_some_and(|solution| {
            matches!(solution.answer.status, Status::Infeasible | Status::Unbounded) && solution.explanation.is_none()
        });
        let wanted = self.wanted.take().filter(|wanted| wanted.same_question(self.session.inputs()));
        let waiting = wanted.is_some() && !(task == Task::Solve && self.asked.same_question(self.session.inputs()));
        match ending {
            Ending::Done if waiting || unexplained && task != Task::Solve => self.solve(shell),
            Ending::Done => {}
            Ending::Cancelled => shell.tell("Cancelled. F5 solves again."),
            Ending::Failed(error) => {
                self.failure = error.to_string().lines().next().map(String::from);
                return Some(error).filter(|error| !matches!(error, Error::Wish(_)));
            }
        }
        None
    }

    /// Brings all that follows from the session up to date. Called after every event.
    pub fn settle(&mut self, shell: &mut Shell) {
        if !self.asked.same_criteria(self.session.inputs()) {
            self.start(Task::Payoff, shell);
        }
        self.slot = self.slot.min(self.shown_panes().len() - 1);
        panes::settle(self, shell);
        Tutorial::watch(self);
        self.session.autosave_job().into_iter().for_each(|job| shell.submit(job));
    }
}
