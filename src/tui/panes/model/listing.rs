//! Which rows or columns the browser lists, and which of them is selected.

use std::sync::Arc;

use crate::analysis::Answer;
use crate::model::expression::{Expression, Source};
use crate::model::{Instance, Pattern, Place, RowKind};
use crate::tui::keymap::{PaneId, View};
use crate::tui::state::{ActionResult, Slot, Workspace};
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::input::Input;

/// A value this close to a bound, relative to its size, is at the bound as far as the solver can tell.
const AT_BOUND: f64 = 1e-7;

/// Duals of a scaled achievement can be tiny and true, so this is far below any tolerance.
const NOISE: f64 = 1e-16;

pub const BROWSER: Slot<Browser> = Slot::NEW;

impl Place {
    /// The row of a requirement goes when the requirement does.
    pub fn exists(self, instance: &Instance) -> bool {
        match self {
            Self::Row(row) => row < instance.rows.len(),
            Self::Column(column) => column < instance.columns.len(),
        }
    }

    pub fn bounds(self, instance: &Instance) -> (f64, f64) {
        match self {
            Self::Row(row) => instance.lp.rows.get(row),
            Self::Column(column) => instance.lp.columns.get(column),
        }
    }

    /// (value, dual) in the solution on show.
    pub fn result(self, workspace: &Workspace) -> Option<(f64, f64)> {
        let solution = workspace.solution()?;
        let plan = solution.plan()?;
        let has_same_rows = || solution.inputs.problem.requirements == workspace.session.inputs().problem.requirements;
        Some(match self {
            Self::Row(row) if row >= workspace.session.instance().model_rows && !has_same_rows() => return None,
            Self::Row(row) => (*plan.row_values.get(row)?, *plan.row_duals.get(row)?),
            Self::Column(column) => (*plan.column_values.get(column)?, *plan.column_duals.get(column)?),
        })
    }

    /// The distance to the nearer bound: zero at it, and negative where a stale value lies outside.
    pub fn slack(self, workspace: &Workspace) -> Option<f64> {
        let (value, _) = self.result(workspace)?;
        slack(value, self.bounds(workspace.session.instance()))
    }
}

pub fn slack(value: f64, (lower, upper): (f64, f64)) -> Option<f64> {
    let slack = (value - lower).min(upper - value);
    slack.is_finite().then(|| if slack.abs() <= AT_BOUND * (1.0 + value.abs()) { 0.0 } else { slack })
}

/// A value or a dual as a list shows it: what is far below the solver's accuracy is zero.
pub fn denoised(number: f64) -> f64 {
    if number.abs() < NOISE { 0.0 } else { number }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Side {
    #[default]
    Rows,
    Columns,
}

impl Side {
    /// The sum of the rows or columns that match.
    pub fn sum(self, pattern: &str) -> Expression {
        let pattern = Pattern::new(pattern);
        Expression::of(if self == Self::Rows { Source::Rows(pattern) } else { Source::Columns(pattern) })
    }

    pub fn place(self, index: usize) -> Place {
        if self == Self::Rows { Place::Row(index) } else { Place::Column(index) }
    }

    pub fn len(self, instance: &Instance) -> usize {
        if self == Self::Rows { instance.rows.len() } else { instance.columns.len() }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Filter {
    #[default]
    All,
    Binding,
    Inequalities,
}

#[derive(Default)]
pub struct Browser {
    /// The criterion in whose units the duals are given; `None` for the objective or the achievement.
    pub dual_unit: Option<usize>,
    pub side: Side,
    /// For rows and for columns.
    pub cursors: [Cursor; 2],
    pub query: Input,
    pub searching: bool,
    pub filter: Filter,
    /// `None` while all are listed.
    pub matches: Option<Matches>,
    /// The places from which the user jumped.
    pub trail: Vec<Place>,
}

/// The indices that pass the search and the filter, and what they were worked out from.
pub struct Matches {
    pub indices: Vec<usize>,
    pub question: (Side, Filter, String),
    pub instance: Arc<Instance>,
    pub answer: Option<Arc<Answer>>,
}

impl Browser {
    pub fn len(&self, instance: &Instance) -> usize {
        self.matches.as_ref().map_or(self.side.len(instance), |matches| matches.indices.len())
    }

    pub fn place(&self, line: usize) -> Place {
        self.side.place(self.matches.as_ref().map_or(line, |matches| matches.indices[line]))
    }
}

pub fn selected(workspace: &Workspace) -> Option<Place> {
    let pane = &workspace.panes[BROWSER];
    pane.cursors[pane.side as usize]
        .index(pane.len(workspace.session.instance()))
        .map(|line| pane.place(line))
        .filter(|place| place.exists(workspace.session.instance()))
}

/// Opens the model view at a place, in the whole list.
pub fn show(workspace: &mut Workspace, place: Place) {
    let from = selected(workspace);
    workspace.panes[BROWSER].trail.extend(from);
    select(workspace, place);
    workspace.view = View::Model;
    workspace.go_to(PaneId::Browser);
}

/// The same for a place in the main model, by its name.
pub fn show_main(workspace: &mut Workspace, place: Place) {
    let instance = workspace.session.instance();
    let side = if let Place::Row(_) = place { Side::Rows } else { Side::Columns };
    let pattern = Pattern::new(crate::model::without_serial(place.name(instance.original())));
    let found = instance.select(&pattern, side == Side::Rows, side.len(instance)).0;
    found.first().into_iter().for_each(|&index| show(workspace, side.place(index)));
}

pub fn select(workspace: &mut Workspace, place: Place) {
    let (side, index) = match place {
        Place::Row(row) => (Side::Rows, row),
        Place::Column(column) => (Side::Columns, column),
    };
    let pane = &mut workspace.panes[BROWSER];
    pane.side = side;
    pane.query = Input::default();
    pane.filter = Filter::All;
    pane.matches = None;
    pane.cursors[side as usize] = Cursor::at(index);
}

pub fn go_back(workspace: &mut Workspace) -> ActionResult {
    let place = workspace.panes[BROWSER].trail.pop().ok_or("there is no jump to return from")?;
    select(workspace, place);
    Ok(())
}

pub fn kind_letter(kind: RowKind) -> &'static str {
    match kind {
        RowKind::Free => "N",
        RowKind::Equal => "E",
        RowKind::AtMost => "L",
        RowKind::AtLeast => "G",
    }
}
