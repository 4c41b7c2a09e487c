//! Trajectories on the screen: stacked plots, the table of values, and compared solutions overlaid.

use std::ops::RangeInclusive;

use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::trajectories::{all, axis, clock, shown, window};
use super::{history, provenance, reference};
use crate::model::Trajectory;
use crate::numbers::significant;
use crate::session::Solution;
use crate::tui::canvas::{Canvas, Target, cut_top};
use crate::tui::desk::Desk;
use crate::tui::theme;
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
fn own_layers(desk: &Desk) -> Vec<Layer<'_>> {
    let mut layers = vec![match (desk.preview(), desk.solution()) {
        (Some(preview), _) => {
            Layer::new("preview", Stroke::Line, theme::WARNING, |_, column| Some(preview.column(column)))
        }
        (None, Some(solution)) => Layer::of_solution(solution, "plan", Stroke::Line, theme::ACCENT),
        (None, None) => Layer::new("plan", Stroke::Line, theme::ACCENT, |_, _| None),
    }];
    if desk.panes.trajectories.with_earlier {
        layers.extend(history::earlier(desk).into_iter().enumerate().map(|(index, solution)| {
            let stroke = Stroke::Trace(history::letter(index).to_ascii_lowercase());
            Layer::of_solution(solution, &format!("#{}", solution.id), stroke, theme::series(index + 1))
        }));
    }
    layers
}

/// The reference and the bounds.
fn background<'a>(desk: &'a Desk, trajectory: &Trajectory) -> Vec<Layer<'a>> {
    let mut layers = Vec::new();
    if let Some((_, reference)) = reference::of(desk, &trajectory.name) {
        let value = |period, _| (period > 0).then(|| reference.get(&period).copied().unwrap_or(0.0));
        layers.push(Layer::new("reference", Stroke::Woven('•'), theme::REFERENCE, value));
    }
    let bounds = &desk.session.instance().lp.columns;
    for (label, side) in [("lower", &bounds.lower), ("upper", &bounds.upper)] {
        let value = move |period, column: usize| Some(side[column]).filter(|bound| bound.is_finite() && period > 0);
        if !desk.panes.trajectories.without_bounds
            && trajectory.points.iter().any(|point| value(point.0, point.1).is_some())
        {
            layers.push(Layer { is_bound: true, ..Layer::new(label, Stroke::Trace('╌'), theme::FAINT, value) });
        }
    }
    layers
}

pub fn draw_plots(desk: &Desk, canvas: &mut Canvas, area: Rect) {
    let inside = canvas.frame(area, &format!("Trajectories{}", provenance(desk)));
    stack(desk, canvas, inside, &own_layers);
}

pub fn draw_overlay(desk: &Desk, canvas: &mut Canvas, area: Rect) {
    let inside = canvas.frame(area, "Trajectories compared");
    stack(desk, canvas, inside, &|desk| {
        let layer = |(index, solution): (usize, _)| {
            let stroke = Stroke::Lettered(history::letter(index));
            Layer::of_solution(solution, &format!("#{}", solution.id), stroke, theme::series(index))
        };
        history::compared(desk).into_iter().enumerate().map(layer).collect()
    });
}

fn stack(desk: &Desk, canvas: &mut Canvas, mut area: Rect, layers: &dyn Fn(&Desk) -> Vec<Layer>) {
    let (height, (first, last)) = (usize::from(area.height), window(desk).into_inner());
    let mut shown = shown(desk, height / AMPLE_ROWS);
    let hidden = shown.len().saturating_sub((height / LEAST_ROWS).max(1));
    shown.truncate(shown.len() - hidden);
    let place = shown.first().map(|index| format!("{} of {}", index + 1, all(desk).len())).unwrap_or_default();
    let more = if hidden > 0 { format!(" · z shows {hidden} more") } else { String::new() };
    let span = match axis(desk) {
        dated if !dated.stamps.is_empty() => format!("{} to {}", dated.show(first), dated.show(last)),
        _ => format!("periods {first}-{last}"),
    };
    canvas.footer(area, &format!("{span} · {place}{more}"));
    for (position, &index) in shown.iter().enumerate() {
        let rows = usize::from(area.height) / (shown.len() - position);
        let mut layers = layers(desk);
        layers.extend(background(desk, &all(desk)[index]));
        plot(desk, canvas, cut_top(&mut area, rows), index, layers);
    }
}

fn plot(desk: &Desk, canvas: &mut Canvas, mut area: Rect, index: usize, layers: Vec<Layer>) {
    let (trajectory, window, pane) = (&all(desk)[index], window(desk), &desk.panes.trajectories);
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
    let cursor = pane.cursor.filter(|period| window.contains(period));
    let name = format!(
        "{}{}",
        shorten(&trajectory.name, (usize::from(area.width) / 2).max(24)),
        if pane.pinned.contains(&index) { " (pinned)" } else { "" }
    );
    let heading = match cursor {
        Some(period) => readout(&format!("{name} in {}:", axis(desk).show(period)), &layers, trajectory, period),
        None => legend(name, drawn.iter().map(|(layer, _)| *layer)),
    };
    let lines = flow(heading, usize::from(area.width) - 1, if area.height > 7 { 2 } else { 1 });
    canvas.lines(cut_top(&mut area, lines.len()).inner(Margin::new(1, 0)), lines);
    let series = drawn.into_iter().map(|(layer, points)| Series { points, stroke: layer.stroke, style: layer.style });
    let x = Extent::of([window.start(), window.end()].into_iter().map(|&period| period.into()));
    let ticks = axis(desk).ticks(window, usize::from(area.width) / 16);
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

pub fn draw_values(desk: &Desk, canvas: &mut Canvas, area: Rect) {
    let inside = canvas.frame(area, &format!("Values{}", provenance(desk)));
    let mut columns: Vec<(&Trajectory, Layer)> = Vec::new();
    let shown = shown(desk, 0);
    for trajectory in shown.iter().map(|&index| &all(desk)[index]) {
        let mut layers = own_layers(desk);
        layers[0].label = shorten(&trajectory.name, 20).into();
        layers.extend(background(desk, trajectory).into_iter().filter(|layer| !layer.is_bound || shown.len() == 1));
        columns.extend(layers.into_iter().map(|layer| (trajectory, layer)));
    }
    let headings = columns.iter().map(|(_, layer)| (layer.label.as_str(), Fit::Number(9)));
    let headings: Vec<_> = [("PERIOD", Fit::Number(6))].into_iter().chain(headings).collect();
    let clock = clock(desk);
    Table::new(&headings, clock.len(), desk.panes.trajectories.rows).draw(canvas, inside, |row| {
        let period = clock[row].0;
        let cell = |(trajectory, layer): &(&Trajectory, Layer)| {
            Span::styled(
                layer.at(trajectory, period).map_or("–".into(), |value| significant(value, DIGITS)),
                layer.style,
            )
        };
        [Span::raw(axis(desk).show(period))].into_iter().chain(columns.iter().map(cell)).collect()
    });
}
