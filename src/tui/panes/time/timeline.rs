//! Trajectories on the screen: stacked plots, the table of values, and compared solutions overlaid.

use std::ops::RangeInclusive;

use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::reference;
use super::trajectories::{self, TRAJECTORIES, Trajectories, all, axis, clock, shown, window};
use crate::model::Trajectory;
use crate::numbers::significant;
use crate::session::{Session, Solution};
use crate::tui::keymap::{Action, PaneId, View};
use crate::tui::panes::history;
use crate::tui::panes::selection::SELECTION;
use crate::tui::state::{ActionResult, Pane, Shell, Slots, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::{Canvas, Target, cut_top};
use crate::tui::widgets::plot::{Extent, Plot, Point, Series, Stroke, thinned};
use crate::tui::widgets::table::{Fit, Table};
use crate::tui::widgets::text::{shorten, width};

/// The rows that a plot needs at least, and the rows from which another is added unasked.
const LEAST_ROWS: usize = 5;
const AMPLE_ROWS: usize = 12;

/// The digits of a value that is read off.
const DIGITS: usize = 8;

/// A quantity over time, from the period and the trajectory's column in it.
struct Layer<'a> {
    label: String,
    stroke: Stroke,
    style: Style,
    /// A bound shows only where it is near the values, so that it cannot flatten them.
    is_bound: bool,
    value: Box<dyn Fn(u32, usize) -> Option<f64> + 'a>,
}

impl<'a> Layer<'a> {
    fn new(label: &str, stroke: Stroke, style: Style, value: impl Fn(u32, usize) -> Option<f64> + 'a) -> Self {
        Self { label: label.into(), stroke, style, is_bound: false, value: Box::new(value) }
    }

    fn of_solution(solution: &'a Solution, label: &str, stroke: Stroke, style: Style) -> Self {
        Self::new(label, stroke, style, |_, column| solution.plan()?.column_values.get(column).copied())
    }

    fn at(&self, trajectory: &Trajectory, period: u32) -> Option<f64> {
        let position = trajectory.points.binary_search_by_key(&period, |point| point.0).ok()?;
        (self.value)(period, trajectory.points[position].1)
    }

    /// A missing value is NaN, which breaks the line.
    fn points(&self, trajectory: &Trajectory, window: &RangeInclusive<u32>, columns: u16) -> Vec<Point> {
        let from = trajectory.points.partition_point(|point| point.0 < *window.start());
        let to = trajectory.points.partition_point(|point| point.0 <= *window.end());
        let point =
            |&(period, column): &(u32, usize)| (period.into(), (self.value)(period, column).unwrap_or(f64::NAN));
        thinned(trajectory.points[from..to].iter().map(point).collect(), columns)
    }
}

/// The solution on show, and earlier ones if they are wanted.
fn own_layers(workspace: &Workspace) -> Vec<Layer<'_>> {
    let mut layers = vec![match (workspace.session.preview(), workspace.solution()) {
        (Some(preview), _) => {
            Layer::new("preview", Stroke::Line, theme::WARNING, |_, column| Some(preview.column(column)))
        }
        (None, Some(solution)) => Layer::of_solution(solution, "plan", Stroke::Line, theme::ACCENT),
        (None, None) => Layer::new("plan", Stroke::Line, theme::ACCENT, |_, _| None),
    }];
    if workspace.panes[TRAJECTORIES].with_earlier {
        layers.extend(history::earlier(workspace).into_iter().enumerate().map(|(index, solution)| {
            let stroke = Stroke::Trace(history::letter(index).to_ascii_lowercase());
            Layer::of_solution(solution, &format!("#{}", solution.id), stroke, theme::series(index + 1))
        }));
    }
    layers
}

/// The reference and the bounds.
fn background<'a>(workspace: &'a Workspace, trajectory: &Trajectory) -> Vec<Layer<'a>> {
    let mut layers = Vec::new();
    if let Some((_, reference)) = reference::of(workspace, &trajectory.name) {
        let value = |period, _| (period > 0).then(|| reference.get(&period).copied().unwrap_or(0.0));
        layers.push(Layer::new("reference", Stroke::Woven('•'), theme::REFERENCE, value));
    }
    let bounds = &workspace.session.instance().lp.columns;
    for (label, side) in [("lower", &bounds.lower), ("upper", &bounds.upper)] {
        let value = move |period, column: usize| Some(side[column]).filter(|bound| bound.is_finite() && period > 0);
        if !workspace.panes[TRAJECTORIES].without_bounds
            && trajectory.points.iter().any(|point| value(point.0, point.1).is_some())
        {
            layers.push(Layer { is_bound: true, ..Layer::new(label, Stroke::Trace('╌'), theme::FAINT, value) });
        }
    }
    layers
}

fn stack(workspace: &Workspace, canvas: &mut Canvas, mut area: Rect, layers: &dyn Fn(&Workspace) -> Vec<Layer>) {
    let height = usize::from(area.height);
    let (first, last) = window(workspace).into_inner();
    let mut shown = shown(workspace, height / AMPLE_ROWS);
    let hidden = shown.len().saturating_sub((height / LEAST_ROWS).max(1));
    shown.truncate(shown.len() - hidden);
    let place = shown.first().map(|index| format!("{} of {}", index + 1, all(workspace).len())).unwrap_or_default();
    let more = if hidden > 0 { format!(" · z shows {hidden} more") } else { String::new() };
    let span = match axis(workspace) {
        dated if !dated.stamps.is_empty() => format!("{} to {}", dated.show(first), dated.show(last)),
        _ => format!("periods {first}-{last}"),
    };
    canvas.footer(area, &format!("{span} · {place}{more}"));
    for (position, &index) in shown.iter().enumerate() {
        let rows = usize::from(area.height) / (shown.len() - position);
        let mut layers = layers(workspace);
        layers.extend(background(workspace, &all(workspace)[index]));
        plot(workspace, canvas, cut_top(&mut area, rows), index, layers);
    }
}

fn plot(workspace: &Workspace, canvas: &mut Canvas, mut area: Rect, index: usize, layers: Vec<Layer>) {
    let trajectory = &all(workspace)[index];
    let window = window(workspace);
    let pane = &workspace.panes[TRAJECTORIES];
    let mut drawn: Vec<_> = layers.iter().map(|layer| (layer, layer.points(trajectory, &window, area.width))).collect();
    let levels = |bounds: bool| {
        drawn
            .iter()
            .filter(move |(layer, _)| layer.is_bound == bounds)
            .flat_map(|(_, points)| points)
            .map(|point| point.1)
    };
    let core = Extent::of(levels(false));
    let y = Extent::of(levels(false).chain(levels(true).filter(|&bound| (-1.0..=2.0).contains(&core.share(bound)))));
    drawn.retain(|(layer, points)| {
        !layer.is_bound || points.iter().any(|point| (0.0..=1.0).contains(&y.share(point.1)))
    });
    let cursor = workspace.panes[SELECTION].period.filter(|period| window.contains(period));
    let name = format!(
        "{}{}",
        shorten(&trajectory.name, (usize::from(area.width) / 2).max(24)),
        if pane.pinned.contains(&index) { " (pinned)" } else { "" }
    );
    let heading = match cursor {
        Some(period) => readout(&format!("{name} in {}:", axis(workspace).show(period)), &layers, trajectory, period),
        None => legend(name, drawn.iter().map(|(layer, _)| *layer)),
    };
    let lines = flow(heading, usize::from(area.width) - 1, if area.height > 7 { 2 } else { 1 });
    canvas.lines(cut_top(&mut area, lines.len()).inner(Margin::new(1, 0)), lines);
    let series = drawn.into_iter().map(|(layer, points)| Series { points, stroke: layer.stroke, style: layer.style });
    let x = Extent::of([window.start(), window.end()].into_iter().map(|&period| period.into()));
    let ticks = axis(workspace).ticks(window, usize::from(area.width) / 16);
    let categories = ticks.into_iter().map(|(period, label)| (period.into(), label)).collect();
    let plot = Plot { series: series.collect(), x, y, periods: true, categories, rule: cursor.map(f64::from) };
    let field = plot.draw(canvas, Rect { width: area.width - 1, ..area });
    canvas.target(field, Target::Field);
}

fn legend<'a>(name: String, layers: impl Iterator<Item = &'a Layer<'a>>) -> Vec<Span<'static>> {
    let mut keys: Vec<_> = layers
        .map(|layer| (layer.stroke.sample(), if layer.is_bound { "bound" } else { &layer.label }, layer.style))
        .collect();
    keys.dedup();
    let keys = keys.into_iter().map(|(sample, label, style)| Span::styled(format!("{sample} {label}"), style));
    [Span::styled(name, theme::STRONG)].into_iter().chain(keys).collect()
}

fn readout(heading: &str, layers: &[Layer], trajectory: &Trajectory, period: u32) -> Vec<Span<'static>> {
    let values = layers.iter().filter_map(|layer| {
        Some(Span::styled(
            format!("{} {}", layer.label, significant(layer.at(trajectory, period)?, DIGITS)),
            layer.style,
        ))
    });
    [Span::styled(heading.to_string(), theme::STRONG)].into_iter().chain(values).collect()
}

/// Sets phrases side by side, on up to `most` lines.
fn flow(phrases: Vec<Span<'static>>, room: usize, most: usize) -> Vec<Line<'static>> {
    let mut lines: Vec<Line> = Vec::new();
    for phrase in phrases {
        let full = lines.len() == most;
        match lines.last_mut() {
            Some(line) if full || line.width() + 2 + width(&phrase.content) < room => {
                line.extend([Span::raw("  "), phrase])
            }
            _ => lines.push(phrase.into()),
        }
    }
    lines
}

pub struct TrajectoriesPane;

impl Pane for TrajectoriesPane {
    fn id(&self) -> PaneId {
        PaneId::Trajectories
    }

    fn is_in(&self, view: View, workspace: &Workspace) -> bool {
        view == View::Explore
            && !workspace.lacks_plan()
            && workspace.is_dynamic()
            && !workspace.panes[TRAJECTORIES].tabulated
    }

    fn open(&self, session: &Session, slots: &mut Slots) {
        slots.insert(Trajectories::new(session));
    }

    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        trajectories::act(workspace, shell, action)
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let inside = canvas.frame(area, &format!("Trajectories{}", workspace.provenance()));
        stack(workspace, canvas, inside, &own_layers);
    }
}

pub struct ValuesPane;

impl Pane for ValuesPane {
    fn id(&self) -> PaneId {
        PaneId::Values
    }

    fn is_in(&self, view: View, workspace: &Workspace) -> bool {
        view == View::Explore
            && !workspace.lacks_plan()
            && workspace.is_dynamic()
            && workspace.panes[TRAJECTORIES].tabulated
    }

    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        trajectories::act(workspace, shell, action)
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let inside = canvas.frame(area, &format!("Values{}", workspace.provenance()));
        let mut columns: Vec<(&Trajectory, Layer)> = Vec::new();
        let shown = shown(workspace, 0);
        for trajectory in shown.iter().map(|&index| &all(workspace)[index]) {
            let mut layers = own_layers(workspace);
            layers[0].label = shorten(&trajectory.name, 20).into();
            layers.extend(
                background(workspace, trajectory).into_iter().filter(|layer| !layer.is_bound || shown.len() == 1),
            );
            columns.extend(layers.into_iter().map(|layer| (trajectory, layer)));
        }
        let headings = columns.iter().map(|(_, layer)| (layer.label.as_str(), Fit::Number(9)));
        let headings: Vec<_> = [("PERIOD", Fit::Number(6))].into_iter().chain(headings).collect();
        let clock = clock(workspace);
        Table::new(&headings, clock.len(), workspace.panes[TRAJECTORIES].rows).draw(canvas, inside, |row| {
            let period = clock[row].0;
            let cell = |(trajectory, layer): &(&Trajectory, Layer)| {
                Span::styled(
                    layer.at(trajectory, period).map_or("–".into(), |value| significant(value, DIGITS)),
                    layer.style,
                )
            };
            [Span::raw(axis(workspace).show(period))].into_iter().chain(columns.iter().map(cell)).collect()
        });
    }
}

pub struct OverlayPane;

impl Pane for OverlayPane {
    fn id(&self) -> PaneId {
        PaneId::Overlay
    }

    fn is_in(&self, view: View, workspace: &Workspace) -> bool {
        view == View::History && workspace.is_dynamic()
    }

    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        trajectories::act(workspace, shell, action)
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let inside = canvas.frame(area, "Trajectories compared");
        stack(workspace, canvas, inside, &|workspace| {
            let layer = |(index, solution): (usize, _)| {
                let stroke = Stroke::Lettered(history::letter(index));
                Layer::of_solution(solution, &format!("#{}", solution.id), stroke, theme::series(index))
            };
            history::compared(workspace).into_iter().enumerate().map(layer).collect()
        });
    }
}
