//! The plan of a static model: each column's value, as a bar.

use ratatui::layout::Rect;
use ratatui::text::Span;

use super::browser::{self, Place};
use super::provenance;
use crate::tui::app::{Outcome, Shell};
use crate::tui::canvas::Canvas;
use crate::tui::desk::Desk;
use crate::tui::keymap::Action;
use crate::tui::theme;
use crate::tui::widgets::table::{Fit, Table};
use crate::tui::widgets::text::maybe_figure;

const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

pub fn act(desk: &mut Desk, shell: &mut Shell, action: Action) -> Outcome {
    let count = desk.session.instance().columns.len();
    match (action, desk.panes.plan.index(count)) {
        (Action::Move(motion), _) => desk.panes.plan.step(motion, count, shell.page()),
        (Action::Enter, Some(column)) => browser::show(desk, Place::Column(column)),
        _ => {}
    }
    Ok(())
}

pub fn draw(desk: &Desk, canvas: &mut Canvas, area: Rect) {
    let inside = canvas.frame(area, &format!("Plan{}", provenance(desk)));
    let names = &desk.session.instance().columns;
    let columns = [("COLUMN", Fit::Name(18)), ("VALUE", Fit::Number(9)), ("", Fit::Rest(4))];
    let table = Table { quiet: true, ..Table::new(&columns, names.len(), desk.panes.plan) };
    let grid = table.draw(canvas, inside, |column| {
        vec![Span::raw(&*names[column]), Span::raw(maybe_figure(desk.column_value(column)))]
    });
    let size = |column| desk.column_value(column).map_or(0.0, f64::abs);
    let largest = grid.rows.iter().map(|row| size(row.0)).fold(f64::MIN_POSITIVE, f64::max);
    for &(column, _) in &grid.rows {
        let Some(cell) = grid.cell(column, 2) else { continue };
        let eighths = (size(column) / largest * f64::from(8 * cell.width)) as usize;
        canvas.clear(cell);
        canvas.line(cell, Span::styled("█".repeat(eighths / 8) + EIGHTHS[eighths % 8], theme::ACCENT));
    }
}
