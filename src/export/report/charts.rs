//! The SVG charts. Plotters escapes their text.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::series::DashedLineSeries;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::model::Axis;
use crate::numbers::{harmless, magnitude, significant};

pub type Point = (f64, f64);
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

const SMALL: (u32, u32) = (320, 240);
const COURSE: (u32, u32) = (480, 260);
const FONT: (&str, u32) = ("sans-serif", 15);
const GRID: RGBColor = RGBColor(230, 233, 238);
const AXIS: RGBColor = RGBColor(120, 128, 140);
const INK: RGBColor = RGBColor(29, 36, 48);
const CLOUD: RGBColor = RGBColor(178, 186, 198);
/// A line keeps the lowest and highest point of each of this many stretches, so no peak is lost.
const STRETCHES: usize = 300;
/// Longer names are cut in a chart; its caption or table has them whole.
const LONGEST_LABEL: usize = 26;

/// What one plan, or one part of a plan, puts on a chart.
pub struct Series {
    pub colour: RGBColor,
    pub is_chosen: bool,
    /// Written beside it, so that colour is not the only key.
    pub mark: String,
    pub points: Vec<Point>,
}

/// One line a plan across some criteria or scenarios. Points are (position, value of the quantity), or without one
/// (position, score).
pub fn across(names: &[&str], plans: &[Series], quantity: Option<&str>) -> String {
    let longest = names.iter().map(|name| label(name).chars().count() as u32).max().unwrap_or(0);
    render((COURSE.0.max(80 + (16 + 7 * longest) * names.len() as u32), COURSE.1), |area| {
        let ends = [0.0, 100.0].into_iter().filter(|_| quantity.is_none());
        let up = span(plans.iter().flat_map(|plan| &plan.points).map(|point| point.1).chain(ends));
        let (name, tick) = ticks(quantity.unwrap_or_default(), &up);
        let mut chart = ChartBuilder::on(area)
            .margin(10)
            .margin_bottom(34)
            .y_label_area_size(if quantity.is_some() { 34 + 7 * widest(&tick, &up) } else { 56 })
            .build_cartesian_2d(-0.4..names.len() as f64 - 0.6, up)?;
        let mut mesh = chart.configure_mesh();
        mesh.disable_x_mesh().y_labels(7).max_light_lines(0).bold_line_style(GRID).axis_style(AXIS).label_style(FONT);
        mesh.y_label_formatter(&|y| if quantity.is_some() { tick(y) } else { score_label(*y) }).y_desc(name).draw()?;
        for (position, name) in names.iter().enumerate() {
            let (x, bottom) = chart.backend_coord(&(position as f64, chart.y_range().start));
            area.draw_text(&label(name), &anchored(&INK, HPos::Center), (x, bottom + 16))?;
        }
        let mut taken = Vec::new();
        for plan in plans.iter().rev() {
            // A line breaks where the plan has no value.
            for stretch in plan.points.chunk_by(|a, b| b.0 - a.0 == 1.0) {
                chart.draw_series(LineSeries::new(stretch.iter().copied(), stroke(plan).filled()).point_size(3))?;
            }
            plan.points.last().map_or(Ok(()), |end| number(area, plan, chart.backend_coord(end), &mut taken))?;
        }
        Ok(())
    })
}

/// A view of the front from two criteria.
pub struct Pair<'a> {
    pub criteria: [usize; 2],
    pub names: [&'a str; 2],
    pub cloud: Vec<Point>,
    pub outline: Vec<Point>,
    pub rfp: Option<Point>,
    pub plans: Vec<Series>,
}

/// It has a hidden ring for the script to move, whose attributes say where two values of each criterion lie.
pub fn pair(pair: &Pair) -> String {
    let mut ring = String::new();
    let svg = render(SMALL, |area| {
        let all = pair.cloud.iter().chain(pair.plans.iter().flat_map(|plan| &plan.points)).copied();
        let across = span(all.clone().map(|point| point.0));
        let up = span(all.map(|point| point.1));
        let mut chart = axes(area, across.clone(), up.clone(), pair.names, None)?;
        let [low, high] = [(across.start, up.start), (across.end, up.end)].map(|corner| chart.backend_coord(&corner));
        let [x, y] =
            [(0, &across, low.0, high.0), (1, &up, low.1, high.1)].map(|(axis, Range { start, end }, from, to)| {
                format!("[{},{start:e},{end:e},{from},{to}]", pair.criteria[axis])
            });
        ring = format!("<circle class=\"ring\" r=\"9\" visibility=\"hidden\" data-x=\"{x}\" data-y=\"{y}\"/>\n</svg>");
        // Thousands of points fall on a few hundred places.
        let mut places: Vec<_> =
            pair.cloud.iter().map(|point| chart.backend_coord(point)).map(|(x, y)| (x & !1, y & !1)).collect();
        places.sort_unstable();
        places.dedup();
        places.into_iter().try_for_each(|(x, y)| area.draw(&Circle::new((x + 1, y + 1), 2, CLOUD.filled())))?;
        chart.draw_series(LineSeries::new(pair.outline.iter().copied(), AXIS.stroke_width(2)))?;
        let rfp = pair.rfp.filter(|(x, y)| across.contains(x) && up.contains(y));
        chart.draw_series(rfp.map(|rfp| Cross::new(rfp, 4, INK.stroke_width(2))))?;
        let mut taken = Vec::new();
        for (plan, point) in pair.plans.iter().rev().flat_map(|plan| plan.points.iter().map(move |point| (plan, point)))
        {
            let size = if plan.is_chosen { 6 } else { 4 };
            chart.plotting_area().draw(&Circle::new(*point, size, plan.colour.filled()))?;
            number(area, plan, chart.backend_coord(point), &mut taken)?;
        }
        Ok(())
    });
    svg.replace("</svg>", &ring)
}

/// Points are (period, value), or without an axis (rank, value).
pub fn trajectory(plans: &[Series], reference: &[Point], axis: Option<&Axis>) -> String {
    render(COURSE, |area| {
        let all = plans.iter().flat_map(|plan| &plan.points).chain(reference);
        let (first, last) = extremes(all.clone().map(|point| point.0));
        let mut chart = axes(
            area,
            first..last.max(first + 1.0),
            span(all.map(|point| point.1)),
            [if axis.is_some() { "period" } else { "periods" }, ""],
            axis,
        )?;
        let mut taken = Vec::new();
        chart.draw_series(DashedLineSeries::new(thinned(reference), 5, 4, INK.stroke_width(1)))?;
        for plan in plans.iter().rev() {
            let dots = if plan.points.len() <= 12 { 2 } else { 0 };
            chart.draw_series(LineSeries::new(thinned(&plan.points), stroke(plan).filled()).point_size(dots))?;
            plan.points.last().map_or(Ok(()), |end| number(area, plan, chart.backend_coord(end), &mut taken))?;
        }
        Ok(())
    })
}

/// The parts on top of each other, the negative ones downwards. A long series shows the means of its stretches.
pub fn stack(parts: &[Series], axis: &Axis, in_steps: bool) -> String {
    let means = |part: &Series| {
        let mean =
            |stretch: &[Point]| (stretch[0].0, stretch.iter().map(|point| point.1).sum::<f64>() / stretch.len() as f64);
        part.points.chunks(part.points.len().div_ceil(STRETCHES / 2).max(1)).map(mean).collect::<Vec<_>>()
    };
    // A unit is on or off until halfway to the next period.
    let outline_of = |part: &Series| {
        let points = means(part);
        let step = |pair: &[Point]| [pair[0].1, pair[1].1].map(|level| (pair[0].0.midpoint(pair[1].0), level));
        let steps = points.windows(2).flat_map(step);
        if in_steps {
            points.first().copied().into_iter().chain(steps).chain(points.last().copied()).collect()
        } else {
            points
        }
    };
    let mut levels: Vec<[f64; 2]> = Vec::new();
    let mut areas = Vec::new();
    for (part, points) in parts.iter().map(|part| (part, outline_of(part))) {
        levels.resize(points.len(), [0.0; 2]);
        for (side, clip) in [f64::max, f64::min]
            .into_iter()
            .enumerate()
            .filter(|(_, clip)| points.iter().any(|point| clip(point.1, 0.0) != 0.0))
        {
            let mut outline: Vec<_> =
                points.iter().zip(&levels).map(|(point, level)| (point.0, level[side])).rev().collect();
            for (point, level) in points.iter().zip(&mut levels) {
                level[side] += clip(point.1, 0.0);
                outline.push((point.0, level[side]));
            }
            areas.push(Polygon::new(outline, part.colour.filled()));
        }
    }
    render(COURSE, |area| {
        let (first, last) = extremes(parts.iter().flat_map(|part| &part.points).map(|point| point.0));
        let up = span(levels.iter().flatten().copied());
        axes(area, first..last.max(first + 1.0), up, ["period", ""], Some(axis))?.draw_series(areas).map(drop)
    })
}

type Plane = Cartesian2d<plotters::coord::types::RangedCoordf64, plotters::coord::types::RangedCoordf64>;

fn axes<'a, 'b>(
    area: &'a DrawingArea<SVGBackend<'b>, Shift>,
    across: Range<f64>,
    up: Range<f64>,
    [x_name, y_name]: [&str; 2],
    time: Option<&Axis>,
) -> Result<ChartContext<'a, SVGBackend<'b>, Plane>, DrawingAreaErrorKind<std::io::Error>> {
    let (x_name, x_label) = ticks(x_name, &across);
    let (y_name, y_label) = ticks(y_name, &up);
    let left = 14 + 7 * widest(&y_label, &up) + if y_name.is_empty() { 0 } else { 18 };
    let x_count = if widest(&x_label, &across) > 6 || time.is_some_and(|axis| !axis.is_numbered()) { 3 } else { 5 };
    let mut chart = ChartBuilder::on(area)
        .margin(6)
        .margin_right(24)
        .x_label_area_size(38)
        .y_label_area_size(left)
        .build_cartesian_2d(across, up)?;
    let x_label = |x: &f64| match time {
        Some(axis) if x.fract() == 0.0 && axis.periods.binary_search(&(*x as u32)).is_ok() => {
            short_date(axis, *x as u32)
        }
        Some(_) => String::new(),
        None => x_label(x),
    };
    let mut mesh = chart.configure_mesh();
    mesh.x_labels(x_count).y_labels(6).max_light_lines(0).bold_line_style(GRID).axis_style(AXIS).label_style(FONT);
    mesh.x_label_formatter(&x_label).y_label_formatter(&y_label).x_desc(x_name).y_desc(y_name).draw()?;
    Ok(chart)
}

/// A period in at most eleven characters, so that the labels stay apart: a date loses its year or its time.
fn short_date(axis: &Axis, period: u32) -> String {
    let text = axis.show(period);
    let is_within_month =
        axis.stamps.first().zip(axis.stamps.last()).map(|(first, last)| first.fields[..2] == last.fields[..2]);
    match is_within_month {
        Some(true) if text.len() > 10 => text[5..16].into(),
        Some(_) => text[..10].into(),
        None => harmless(&text).chars().take(11).collect(),
    }
}

/// Drawing into memory has no failure but a fault of layout, and then the page does without this chart.
fn render(size: (u32, u32), draw: impl FnOnce(&DrawingArea<SVGBackend, Shift>) -> Drawn) -> String {
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    let drawn = draw(&area).and_then(|()| area.present());
    drop(area);
    drawn.map_or_else(|_| "<p class=\"aside\">This chart could not be drawn.</p>\n".into(), |()| svg)
}

/// Writes a plan's number beside a point, and above any number that is there already.
fn number(
    area: &DrawingArea<SVGBackend, Shift>,
    plan: &Series,
    (x, mut y): (i32, i32),
    taken: &mut Vec<(i32, i32)>,
) -> Drawn {
    if plan.mark.is_empty() {
        return Ok(());
    }
    let step = if y < 70 { 7 } else { -7 };
    while taken.iter().any(|other| (other.0 - x).abs() < 18 && (other.1 - y).abs() < 14) {
        y += step;
    }
    taken.push((x, y));
    area.draw_text(&plan.mark, &anchored(&plan.colour, HPos::Left), (x + 8, y))
}

fn anchored(colour: &RGBColor, side: HPos) -> TextStyle<'_> {
    TextStyle::from(FONT).color(colour).pos(Pos::new(side, VPos::Center))
}

fn stroke(plan: &Series) -> ShapeStyle {
    plan.colour.stroke_width(if plan.is_chosen { 3 } else { 2 })
}

fn label(name: &str) -> String {
    let name = harmless(name);
    match name.char_indices().nth(LONGEST_LABEL) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name.into(),
    }
}

fn score_label(score: f64) -> String {
    match score {
        0.0 => "worst".into(),
        100.0 => "best".into(),
        _ => format!("{score:.0}%"),
    }
}

fn widest(label: &dyn Fn(&f64) -> String, range: &Range<f64>) -> u32 {
    label(&range.start).len().max(label(&range.end).len()) as u32
}

/// An axis's name, which says if it counts in millions, and labels with just the digits that tell its ticks apart.
fn ticks(name: &str, range: &Range<f64>) -> (String, impl Fn(&f64) -> String + use<>) {
    let width = range.end - range.start;
    let size = range.start.abs().max(range.end.abs());
    let digits = (size / width).log10().ceil().max(0.0) as usize + 2;
    let (unit, word) = magnitude(size);
    let name = if word.is_empty() { label(name) } else { format!("{} in {word}s", label(name)) };
    (name, move |&tick: &f64| significant(if tick.abs() < 1e-6 * width { 0.0 } else { tick / unit }, digits))
}

fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default()
}

/// The values' range with a margin. A range that is only the solver's noise is drawn as a flat line.
fn span(values: impl Iterator<Item = f64>) -> Range<f64> {
    let (low, high) = extremes(values);
    let size = low.abs().max(high.abs());
    let margin = match high - low {
        _ if size < 1e-9 => 1.0,
        width if width < 1e-7 * size => 0.1 * size,
        width => 0.05 * width,
    };
    low - margin..high + margin
}

fn thinned(points: &[Point]) -> Vec<Point> {
    let keep = |stretch: &[Point]| {
        let by_value = |a: &&Point, b: &&Point| a.1.total_cmp(&b.1);
        let mut pair = [stretch.iter().min_by(by_value), stretch.iter().max_by(by_value)].map(|point| point.copied());
        pair.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        pair.into_iter().flatten()
    };
    if points.len() <= 2 * STRETCHES {
        return points.to_vec();
    }
    points.chunks(points.len().div_ceil(STRETCHES)).flat_map(keep).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_a_single_peak_and_trough() {
        let level = |t: u32| {
            if t == 4321 {
                9.0
            } else if t == 77 {
                -3.0
            } else {
                1.0
            }
        };
        let points: Vec<_> = (0..8760).map(|t| (f64::from(t), level(t))).collect();
        let kept = thinned(&points);
        assert!(kept.len() <= 2 * STRETCHES && kept.contains(&(4321.0, 9.0)) && kept.contains(&(77.0, -3.0)));
        assert!(kept.is_sorted_by(|a, b| a.0 <= b.0));
    }

    #[test]
    fn flat_tiny_and_huge_trajectories_are_drawn() {
        for (first, second) in [(0.0, 0.0), (5.0, 5.0), (1e-7, 3e-7), (1e12, 1e12 + 1e6), (-1e25, 1e25)] {
            let loaded = crate::formats::load_texts("t", "min\nst\n s_1 - s_2 = 0\nend", "", "").unwrap();
            let axis = loaded.instance.periods.axes[0].clone();
            let svg = trajectory(
                &[Series { colour: INK, is_chosen: true, mark: "1".into(), points: vec![(1.0, first), (2.0, second)] }],
                &[],
                Some(&axis),
            );
            assert!(svg.starts_with("<svg") && !svg.contains("NaN"), "{first} to {second}: {svg}");
        }
    }
}
