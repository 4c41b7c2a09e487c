//! Draws one plot: lines, a stack or a duration curve over time, and bars where there is no time.

use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};

use super::gallery::Exhibit;
use super::layers::{Layer, Source, layers};
use super::strips;
use super::window::{is_on_clock, span, window};
use crate::model::chart::{Form, Subject};
use crate::model::{Axis, Criterion};
use crate::numbers::{maybe_figure, significant};
use crate::tui::panes::selection::SELECTION;
use crate::tui::state::Workspace;
use crate::tui::theme;
use crate::tui::widgets::canvas::{Canvas, Target, cut_left, cut_top};
use crate::tui::widgets::plot::{Extent, Plot, Point, Run, Series, Stroke, runs};
use crate::tui::widgets::text::{bar, shorten, width};

/// The digits of a value that is read off.
pub const DIGITS: usize = 8;

/// The cells that the vertical axis may take.
const AXIS_CELLS: usize = 10;

pub fn draw(workspace: &Workspace, canvas: &mut Canvas, area: Rect, exhibit: &Exhibit, sources: &[Source]) {
    let criterion = match &exhibit.chart.subject {
        Subject::Criterion(name) => workspace.session.criteria().iter().find(|criterion| criterion.name == *name),
        _ => None,
    };
    let title = criterion.map_or(exhibit.curves.title.clone(), Criterion::name_with_unit);
    let is_count = exhibit.curves.are_switches && exhibit.curves.axis.is_none();
    let title = title
        + if is_count { ": which are on" } else { "" }
        + &exhibit.curves.caveat(sources.len() > 1 && exhibit.curves.axis.is_some());
    let pin = if exhibit.is_pinned { " (pinned)" } else { "" };
    let name = format!("{}{pin}", shorten(&title, (usize::from(area.width) * 2 / 3).max(24)));
    match exhibit.curves.axis.and_then(|axis| workspace.session.instance().periods.axes.get(axis)) {
        _ if area.width < 2 => {}
        Some(axis) if exhibit.curves.are_switches && exhibit.chart.form == Form::Stack && sources.len() == 1 => {
            strips::draw(workspace, canvas, area, (name, axis), &exhibit.curves, &sources[0])
        }
        Some(axis) => over_time(workspace, canvas, area, (name, axis), exhibit, layers(workspace, exhibit, sources)),
        None => bars(canvas, area.inner(Margin::new(1, 0)), name, exhibit, sources),
    }
}

/// A bar for each part and plan, the largest first.
fn bars(canvas: &mut Canvas, mut area: Rect, name: String, exhibit: &Exhibit, sources: &[Source]) {
    canvas.line(cut_top(&mut area, 1), Span::styled(name, theme::STRONG));
    let mut parts = exhibit.curves.parts(&sources.iter().map(|source| &*source.value).collect::<Vec<_>>());
    let size = |values: &[Vec<f64>]| values.iter().flatten().fold(0.0, |size, value| value.abs().max(size));
    parts.sort_by(|a, b| size(&b.1).total_cmp(&size(&a.1)));
    let largest = parts.first().map_or(0.0, |part| size(&part.1));
    let names = parts.iter().map(|part| width(&part.0)).max().unwrap_or(0).min(usize::from(area.width) / 2);
    for (label, values) in &parts {
        for (index, (source, value)) in sources.iter().zip(values).enumerate() {
            let value = value.first().copied().filter(|value| value.is_finite());
            let mut line = cut_top(&mut area, 1);
            canvas.line(cut_left(&mut line, names + 1), shorten(if index == 0 { label } else { "" }, names).as_ref());
            canvas.line(
                cut_left(&mut line, if sources.len() > 1 { 5 } else { 0 }),
                Span::styled(&source.label, source.style),
            );
            canvas.right(cut_left(&mut line, 9), maybe_figure(value));
            cut_left(&mut line, 1);
            canvas.line(line, Span::styled(bar(value.unwrap_or(0.0).abs() / largest, line.width), source.style));
        }
    }
}

fn over_time(
    workspace: &Workspace,
    canvas: &mut Canvas,
    mut area: Rect,
    (name, axis): (String, &Axis),
    Exhibit { chart, curves, .. }: &Exhibit,
    layers: Vec<Layer>,
) {
    let is_on_clock = is_on_clock(workspace, curves);
    let is_sorted = chart.form == Form::Duration;
    let window = if is_on_clock { window(workspace) } else { span(&curves.periods) };
    let from = curves.periods.partition_point(|period| period < window.start());
    let to = curves.periods.partition_point(|period| period <= window.end());
    let cells = usize::from(area.width).saturating_sub(AXIS_CELLS).max(1);
    let runs_of = |layer: &Layer| {
        let values = &layer.values[from..to];
        let points: Vec<Point> = match is_sorted {
            true => duration_curve(values),
            false => curves.periods[from..to].iter().zip(values).map(|(&x, &y)| (x.into(), y)).collect(),
        };
        let is_plain = points.len() <= 2 * cells && !matches!(layer.stroke, Stroke::Fill(_));
        runs(&points, if is_plain { points.len() } else { cells })
    };
    let mut drawn: Vec<_> = layers.iter().map(|layer| (layer, runs_of(layer))).collect();
    let is_averaged = drawn.first().is_some_and(|(_, runs)| runs.len() < to - from) && !is_sorted;
    let mut series = series(&drawn);
    let lines =
        layers.iter().filter(|layer| layer.stroke == Stroke::Line || matches!(layer.stroke, Stroke::Lettered(_)));
    let has_band = is_averaged && lines.count() == 1;
    let band = drawn.iter().take(has_band.into()).flat_map(|(_, runs)| runs);
    let band: Vec<_> = band.flat_map(|run| [(run.x, run.low), (run.x, run.high)]).collect();
    let levels = |bounds: bool| {
        let own = series.iter().zip(&layers).filter(move |(_, layer)| layer.is_bound == bounds);
        own.flat_map(|(series, _)| &series.points).chain(&band).map(|point| point.1)
    };
    let core = Extent::of(levels(false));
    let y = Extent::of(levels(false).chain(levels(true).filter(|&bound| (-1.0..=2.0).contains(&core.share(bound)))));
    drawn.retain(|(layer, runs)| !layer.is_bound || runs.iter().any(|run| (0.0..=1.0).contains(&y.share(run.mean))));
    series.push(Series { points: band, stroke: Stroke::Band, style: theme::FAINT });
    let cursor =
        workspace.panes[SELECTION].period.filter(|period| window.contains(period) && is_on_clock && !is_sorted);
    let remark = match () {
        () if is_sorted => "sorted, by % of the periods",
        () if has_band => "mean, ░ range",
        () if is_averaged => "means",
        () => "",
    };
    let heading = match cursor {
        Some(period) => {
            readout(format!("{name} in {}:", axis.show(period)), &layers, curves.periods.binary_search(&period).ok())
        }
        None => legend(name, drawn.iter().map(|(layer, _)| *layer), remark, usize::from(area.width) / 3),
    };
    let lines = flow(heading, usize::from(area.width) - 1, (usize::from(area.height) / 4).clamp(1, 3));
    canvas.lines(cut_top(&mut area, lines.len()).inner(Margin::new(1, 0)), lines);
    let ends = if is_sorted { [0, 100] } else { [*window.start(), *window.end()] };
    let ticks = if is_sorted { Vec::new() } else { axis.ticks(window, usize::from(area.width) / 16) };
    let categories = ticks.into_iter().map(|(period, label)| (period.into(), label)).collect();
    let x = Extent::of(ends.into_iter().map(f64::from));
    let plot = Plot { series, x, y, periods: true, categories, rule: cursor.map(f64::from) };
    let field = plot.draw(canvas, Rect { width: area.width - 1, ..area });
    if is_on_clock && !is_sorted {
        canvas.target(field, Target::Field);
    }
}

/// The values in descending order, over the share of the periods in per cent.
fn duration_curve(values: &[f64]) -> Vec<Point> {
    let mut values = values.to_vec();
    values.sort_by(|a, b| b.total_cmp(a));
    let step = 100.0 / (values.len().max(2) - 1) as f64;
    values.into_iter().enumerate().map(|(rank, value)| (rank as f64 * step, value)).collect()
}

/// One for each layer. Filled ones lie on top of each other, and their negative values hang below zero.
fn series(drawn: &[(&Layer, Vec<Run>)]) -> Vec<Series> {
    let mut edges = vec![[0.0; 2]; drawn.first().map_or(0, |(_, runs)| runs.len())];
    let mut stacked = |runs: &[Run]| {
        let slab = |(run, edges): (&Run, &mut [f64; 2])| {
            let edge = &mut edges[usize::from(run.mean < 0.0)];
            let start = std::mem::replace(edge, *edge + run.mean);
            [(run.x, start.min(*edge)), (run.x, start.max(*edge))]
        };
        runs.iter().zip(&mut edges).flat_map(slab).collect()
    };
    let one = |(layer, runs): &(&Layer, Vec<Run>)| {
        let points = match layer.stroke {
            Stroke::Fill(_) => stacked(runs),
            _ => runs.iter().map(|run| (run.x, run.mean)).collect(),
        };
        Series { points, stroke: layer.stroke, style: layer.style }
    };
    drawn.iter().map(one).collect()
}

fn legend<'a>(
    name: String,
    layers: impl Iterator<Item = &'a Layer>,
    remark: &'static str,
    room: usize,
) -> Vec<Span<'static>> {
    let key =
        |layer: &'a Layer| (layer.stroke.sample(), if layer.is_bound { "bound" } else { &layer.label }, layer.style);
    let mut keys: Vec<_> = layers.map(key).collect();
    keys.dedup();
    let keys = keys
        .into_iter()
        .map(|(sample, label, style)| Span::styled(format!("{sample} {}", shorten(label, room)), style));
    let remark = (!remark.is_empty()).then(|| Span::styled(remark, theme::FAINT));
    [Span::styled(name, theme::STRONG)].into_iter().chain(keys).chain(remark).collect()
}

fn readout(heading: String, layers: &[Layer], place: Option<usize>) -> Vec<Span<'static>> {
    let values = layers.iter().filter_map(|layer| {
        let value = Some(layer.values[place?]).filter(|value| value.is_finite())?;
        let digits = if layers.len() > 4 { DIGITS / 2 } else { DIGITS };
        Some(Span::styled(format!("{} {}", layer.label, significant(value, digits)), layer.style))
    });
    [Span::styled(heading, theme::STRONG)].into_iter().chain(values).collect()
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
