//! The scenarios' fronts in one plot, for any pair of criteria.

use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};

use crate::numbers::count;
use crate::study::scenarios::Scenario;
use crate::tui::keymap::Action;
use crate::tui::panes::front::{self, FRONT};
use crate::tui::panes::history::letter;
use crate::tui::state::{ActionResult, Pane, Shell, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::{Canvas, cut_bottom};
use crate::tui::widgets::plot::{Plot, Series, Stroke};
use crate::tui::widgets::text::shorten;

/// As many as there are letters and colours.
const MOST_SHOWN: usize = 10;

pub struct FrontsPane;

impl Pane for FrontsPane {
    fn act(&self, workspace: &mut Workspace, _: &mut Shell, action: Action) -> ActionResult {
        front::turn_axes(workspace, action);
        Ok(())
    }

    fn refresh(&self, workspace: &mut Workspace) {
        front::keep_axes(workspace);
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let session = &workspace.session;
        let scenarios = session.scenario_table().map_or(&[][..], |table| &table.scenarios);
        let known = scenarios.iter().filter(|own| own.front.is_some()).count();
        let state = match (known == scenarios.len(), session.is_busy()) {
            (true, _) => String::new(),
            (false, true) => format!(" · {known} of {}, Esc stops", scenarios.len()),
            (false, false) if session.scenario_obstacle().is_none() => " · Tab to this pane computes them".into(),
            (false, false) => format!(" · {known} of {}", scenarios.len()),
        };
        let mut inside = canvas.frame(area, &format!("Fronts{state}")).inner(Margin::new(1, 0));
        let more = scenarios.len().saturating_sub(MOST_SHOWN);
        let more = if more > 0 { format!(" · {} as dots", count(more, "other")) } else { String::new() };
        canvas.footer(inside, &format!("capitals mark each one's own plan{more}"));
        let (x, y) = workspace.panes[FRONT].axes;
        front::name_axes(workspace, canvas, &mut inside);
        let mark = |position: usize| letter(position).to_ascii_lowercase();
        let key = |(position, own): (usize, &Scenario)| {
            Span::styled(format!("{} {}  ", mark(position), shorten(&own.name, 12)), theme::series(position))
        };
        canvas
            .line(cut_bottom(&mut inside, 1), Line::from_iter(scenarios.iter().take(MOST_SHOWN).enumerate().map(key)));
        let mut series = Vec::new();
        for (position, own) in scenarios.iter().enumerate() {
            let is_named = position < MOST_SHOWN;
            let style = if is_named { theme::series(position) } else { theme::FAINT };
            let plan =
                own.solution.as_ref().filter(|_| is_named).and_then(|own| own.answer.value(x).zip(own.answer.value(y)));
            series.push(Series {
                points: Vec::from_iter(plan),
                stroke: Stroke::Marks(letter(position)),
                style: style.bold(),
            });
            let Some(front) = &own.front else { continue };
            let stroke = match (is_named, front.is_discrete) {
                (true, true) => Stroke::Marks(mark(position)),
                (true, false) => Stroke::Lettered(mark(position)),
                (false, _) => Stroke::Dots,
            };
            let points = front.outline((x, session.measure_sign(x)), (y, session.measure_sign(y)));
            series.push(Series { points, stroke, style });
        }
        Plot::new(series).draw(canvas, inside);
    }
}
