//! The plan of a static model: each column's value, as a bar.

use ratatui::layout::Rect;
use ratatui::text::Span;

use crate::model::Place;
use crate::numbers::maybe_figure;
use crate::session::Session;
use crate::tui::keymap::Action;
use crate::tui::panes::model::listing;
use crate::tui::state::{ActionResult, Pane, Selected, Shell, Slot, Slots, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::table::{Fit, Table};
use crate::tui::widgets::text::bar;

pub const PLAN: Slot<Selection> = Slot::NEW;

#[derive(Default)]
pub struct Selection(Cursor);

pub struct PlanPane;

impl Pane for PlanPane {
    fn open(&self, _: &Session, slots: &mut Slots) {
        slots.insert(Selection::default());
    }

    fn lines(&self, workspace: &Workspace) -> Vec<String> {
        workspace.session.instance().columns.iter().map(|name| workspace.session.labelled(name).into()).collect()
    }

    fn selected(&self, workspace: &Workspace) -> Option<Selected> {
        let instance = workspace.session.instance();
        workspace.panes[PLAN]
            .0
            .index(instance.columns.len())
            .map(|column| Selected::of(Place::Column(column), instance))
    }

    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        let count = workspace.session.instance().columns.len();
        match (action, workspace.panes[PLAN].0.index(count)) {
            (Action::Move(motion), _) => workspace.panes[PLAN].0.step(motion, count, shell.page()),
            (Action::Enter, Some(column)) => listing::show(workspace, Place::Column(column)),
            _ => {}
        }
        Ok(())
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let inside = canvas.frame(area, &format!("Plan{}", workspace.provenance()));
        let names = &workspace.session.instance().columns;
        let columns = [("COLUMN", Fit::Name(18)), ("VALUE", Fit::Number(9)), ("", Fit::Rest(4))];
        let table = Table { quiet: true, ..Table::new(&columns, names.len(), workspace.panes[PLAN].0) };
        // A stale plan may be a relaxation.
        let is_switch = |column| {
            workspace.session.instance().is_switch(column) && matches!(workspace.column_value(column), Some(0.0 | 1.0))
        };
        let grid = table.draw(canvas, inside, |column| {
            let value = match workspace.column_value(column) {
                Some(value) if is_switch(column) => if value == 0.0 { "off" } else { "on" }.into(),
                value => maybe_figure(value),
            };
            vec![Span::raw(workspace.session.labelled(&names[column])), Span::raw(value)]
        });
        let size = |column| workspace.column_value(column).map_or(0.0, f64::abs);
        let largest = grid.rows.iter().map(|row| size(row.0)).fold(f64::MIN_POSITIVE, f64::max);
        for &(column, _) in &grid.rows {
            let Some(cell) = grid.cell(column, 2) else { continue };
            canvas.clear(cell);
            let share = if is_switch(column) { size(column) } else { size(column) / largest };
            canvas.line(cell, Span::styled(bar(share, cell.width), theme::ACCENT));
        }
    }
}
