//! An open problem: its session, the state of its panes, and the focus.

use std::borrow::Cow;

use super::slots::Slots;
use super::{ActionResult, Listed, Pane};
use crate::model::Scenarios;
use crate::session::Session;
use crate::study::{Edit, Inputs, Shown, Solution};
use crate::tui::keymap::{Context, PaneId, View};

const MOST_LISTED: usize = 300;

pub struct Workspace {
    pub session: Session,
    pub panes: Slots,
    /// All panes, in the order of Tab.
    pub registry: &'static [Listed],
    pub view: View,
    /// The place of the focus among [`Workspace::shown_panes`].
    pub slot: usize,
    pub maximised: bool,
    pub tutorial: Option<Tutorial>,
}

/// How far the guided tutorial has come.
pub struct Tutorial {
    pub step: usize,
    /// The inputs at the start of that step.
    pub before: Inputs,
}

impl Workspace {
    pub fn new(session: Session, registry: &'static [Listed]) -> Self {
        let mut panes = Slots::default();
        registry.iter().for_each(|Listed(_, pane, _)| pane.open(&session, &mut panes));
        Self { session, panes, registry, view: View::Explore, slot: 0, maximised: false, tutorial: None }
    }

    pub fn is_multi(&self) -> bool {
        !self.session.criteria().is_empty()
    }

    pub fn scenarios(&self) -> &Scenarios {
        self.session.inputs().problem.scenarios_in_effect()
    }

    /// Whether the instance's rows and columns are the main model's, by which modifications and the criteria of 1988 go.
    pub fn shows_main_model(&self) -> bool {
        let instance = self.session.instance();
        instance.layout.agrees(&instance.original().layout)
    }

    /// The solution on show, stale or not.
    pub fn solution(&self) -> Option<&Solution> {
        self.session.shown().solution()
    }

    /// A criterion's value in the preview, or else in the solution on show.
    pub fn criterion_value(&self, criterion: usize) -> Option<f64> {
        self.session.preview().map_or(self.session.criteria_table().get(criterion)?.value, |preview| {
            preview.values.get(criterion).copied()
        })
    }

    /// A column's value in the preview, or else in the solution on show.
    pub fn column_value(&self, column: usize) -> Option<f64> {
        match self.session.preview() {
            Some(preview) => Some(preview.column(column)),
            None => self.solution()?.plan()?.column_values.get(column).copied(),
        }
    }

    pub fn is_dynamic(&self) -> bool {
        !self.session.instance().periods.trajectories.is_empty()
    }

    /// Whether the columns are too many to be read as a list.
    pub fn is_large(&self) -> bool {
        self.session.instance().columns.len() > MOST_LISTED
    }

    /// Whether a verdict without a plan is on show.
    pub fn lacks_plan(&self) -> bool {
        self.solution().is_some_and(|solution| !solution.has_plan()) && self.session.preview().is_none()
    }

    /// A title's remark on where a pane's numbers come from, unless that is the solution of the present inputs.
    pub fn provenance(&self) -> &'static str {
        match self.session.shown() {
            _ if self.session.preview().is_some() => " · preview",
            Shown::Stale(_) => " · stale",
            _ => "",
        }
    }

    /// For a pane that shows duals or ranging.
    pub fn duals_remark(&self) -> &'static str {
        let is_searched = self.solution().is_some_and(|solution| solution.answer.is_searched());
        if is_searched { " · duals with the integers fixed" } else { "" }
    }

    pub fn shown_panes(&self) -> Vec<PaneId> {
        self.registry.iter().filter(|Listed(.., is_in)| is_in(self.view, self)).map(|&Listed(id, ..)| id).collect()
    }

    pub fn pane(&self, id: PaneId) -> &'static dyn Pane {
        self.registry.iter().find(|listed| listed.0 == id).expect("every pane is listed").1
    }

    pub fn focused(&self) -> &'static dyn Pane {
        self.pane(self.focus())
    }

    pub fn focus(&self) -> PaneId {
        let panes = self.shown_panes();
        panes[self.slot.min(panes.len() - 1)]
    }

    /// Moves the focus to a pane, in this view if it has it. `false` if no view has it now.
    pub fn go_to(&mut self, id: PaneId) -> bool {
        let here = self.view;
        for &view in [here].iter().chain(View::ALL) {
            self.view = view;
            if let Some(slot) = self.shown_panes().iter().position(|&shown| shown == id) {
                self.slot = slot;
                return true;
            }
        }
        self.view = here;
        false
    }

    pub fn context(&self) -> Context {
        self.focused().mode(self).map_or(Context::Pane(self.focus()), Context::Mode)
    }

    /// The help page for the cell, keyword or column in focus.
    pub fn page(&self) -> Cow<'static, str> {
        self.focused().page(self).unwrap_or(self.context().page().into())
    }

    pub fn edit(&mut self, edit: Edit) -> ActionResult {
        Ok(self.session.edit(edit)?)
    }

    /// An edit whose answer follows by itself.
    pub fn steer(&mut self, edit: Edit) -> ActionResult {
        Ok(self.session.steer(edit)?)
    }

    pub fn finish_typing(&mut self) -> ActionResult {
        self.registry.iter().try_for_each(|Listed(_, pane, _)| pane.finish_typing(self))
    }

    /// Brings the panes in sight up to date. Called after every event.
    pub fn refresh(&mut self) {
        let panes = self.shown_panes();
        self.slot = self.slot.min(panes.len() - 1);
        panes.iter().for_each(|&id| self.pane(id).refresh(self));
    }
}
