//! The value-path chart: a line for each compared solution across the criteria, with better always up.

use ratatui::layout::Rect;

use super::explore::bar;
use super::history;
use crate::study::Solution;
use crate::tui::keymap::Action;
use crate::tui::state::{ActionResult, Pane, Shell, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::plot::{Extent, Plot, Series, Stroke};
use crate::tui::widgets::text::shorten;

pub struct PathsPane;

impl Pane for PathsPane {
    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        history::act(workspace, shell, action)
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let inside = canvas.frame(area, "Value paths");
        canvas.footer(inside, "0 is the nadir, 100 the utopia");
        let criteria = workspace.session.criteria();
        let criteria_table = workspace.session.criteria_table();
        let path = |(index, solution): (usize, &Solution)| {
            let level = |position: usize| {
                let value = workspace.session.value_in(solution, position).unwrap_or(f64::NAN);
                bar::extent(&criteria_table[position]).map_or(1.0, |extent| extent.share(value)) * 100.0
            };
            let points = (0..criteria.len()).map(|position| (position as f64, level(position))).collect();
            Series { points, stroke: Stroke::Lettered(history::letter(index)), style: theme::series(index) }
        };
        let mut plot = Plot::new(history::compared(workspace).into_iter().enumerate().map(path).collect());
        plot.y = Extent { low: plot.y.low.min(0.0), high: plot.y.high.max(100.0) };
        plot.x = Extent { low: -0.15, high: criteria.len() as f64 - 0.85 };
        let room = (usize::from(inside.width).saturating_sub(7) / criteria.len().max(1)).max(3);
        let label = |position: usize| (position as f64, shorten(&criteria[position].name, room).into());
        plot.categories = (0..criteria.len()).map(label).collect();
        plot.draw(canvas, Rect { width: inside.width.saturating_sub(1), ..inside });
    }
}
