//! Line and scatter plots with labelled axes, in Braille dots.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::symbols::braille::BRAILLE;
use ratatui::text::Span;

use super::canvas::Canvas;
use super::text::width;
use crate::numbers::scientific;
use crate::tui::theme;

/// Cells for the labels of the vertical axis, at least; stacked plots then line up.
const LABEL_WIDTH: usize = 5;

/// Cells between the letters on a line.
const LETTER_SPACING: usize = 21;

/// Cells between the places where a woven line is in front.
const WEAVE: usize = 3;

pub type Point = (f64, f64);

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Stroke {
    Line,
    /// A line with this letter on it here and there.
    Lettered(char),
    Dots,
    /// A line of this character, behind the Braille lines.
    Trace(char),
    /// A trace that comes to the front every few cells, so that nothing hides it.
    Woven(char),
    /// This character at each point, in front of all else.
    Marks(char),
    /// An area of this character. The points come in pairs: the lower and the upper edge at one place.
    Fill(char),
    /// Like a fill, and it touches every cell that the area reaches, so that no peak is lost.
    Band,
}

impl Stroke {
    /// How it looks in a legend.
    pub fn sample(self) -> char {
        match self {
            Self::Line => '⠤',
            Self::Dots => '⠢',
            Self::Band => '░',
            Self::Fill(mark) | Self::Lettered(mark) | Self::Trace(mark) | Self::Woven(mark) | Self::Marks(mark) => mark,
        }
    }
}

pub struct Series {
    pub points: Vec<Point>,
    pub stroke: Stroke,
    pub style: Style,
}

/// Neighbouring points, summed up.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Run {
    pub x: f64,
    pub mean: f64,
    pub low: f64,
    pub high: f64,
}

/// The points in at most so many runs. A run without a finite value has NaN.
pub fn runs(points: &[Point], most: usize) -> Vec<Run> {
    let count = most.min(points.len());
    let run = |index: usize| {
        let points = &points[index * points.len() / count..(index + 1) * points.len() / count];
        let values = || points.iter().map(|point| point.1).filter(|value| value.is_finite());
        Run {
            x: points[0].0.midpoint(points[points.len() - 1].0),
            mean: values().sum::<f64>() / values().count() as f64,
            low: values().fold(f64::NAN, f64::min),
            high: values().fold(f64::NAN, f64::max),
        }
    };
    (0..count).map(run).collect()
}

/// The values along one axis.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Extent {
    pub low: f64,
    pub high: f64,
}

impl Extent {
    /// Spans the finite values. A spread that is only the solver's noise is widened, and so plots as flat.
    pub fn of(values: impl Iterator<Item = f64>) -> Self {
        let finite = values.filter(|value| value.is_finite());
        let (low, high) = finite.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let size = low.abs().max(high.abs());
        match high - low {
            spread if spread < 0.0 || size < 1e-12 => Self { low: 0.0, high: 1.0 },
            spread if spread <= 1e-7 * size => Self { low: low - 0.1 * size, high: high + 0.1 * size },
            _ => Self { low, high },
        }
    }

    pub fn share(self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    pub fn at(self, share: f64) -> f64 {
        self.low + share * (self.high - self.low)
    }

    /// At most about `most` round values, no closer than `least_step`, with their labels.
    pub fn ticks(self, most: usize, least_step: f64) -> Vec<(f64, String)> {
        let rough = ((self.high - self.low) / most.max(1) as f64).max(least_step);
        let power = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0].map(|digit| digit * power).into_iter().find(|&step| step >= rough);
        let step = step.unwrap_or(10.0 * power);
        let size = self.low.abs().max(self.high.abs());
        let label = |value: f64| match (1e-3..1e6).contains(&size) {
            true => format!("{:.*}", (-step.log10().floor()).max(0.0) as usize, value + 0.0),
            false if value == 0.0 => "0".into(),
            false => scientific(value, (size / step).log10().ceil().clamp(0.0, 9.0) as usize + 1),
        };
        let first = (self.low / step - 1e-9).ceil();
        let values = (0..=most).map(|index| (first + index as f64) * step);
        values.take_while(|&value| value <= self.high + 1e-9 * step).map(|value| (value, label(value))).collect()
    }
}

pub struct Plot {
    pub series: Vec<Series>,
    pub x: Extent,
    pub y: Extent,
    /// Whether the horizontal axis counts whole periods.
    pub periods: bool,
    /// Labels for the horizontal axis, in place of round numbers.
    pub categories: Vec<(f64, String)>,
    /// Where a vertical rule stands.
    pub rule: Option<f64>,
}

impl Plot {
    /// A plot that shows all of `series`.
    pub fn new(series: Vec<Series>) -> Self {
        let points = || series.iter().flat_map(|series| &series.points);
        let (x, y) = (Extent::of(points().map(|point| point.0)), Extent::of(points().map(|point| point.1)));
        Self { series, x, y, periods: false, categories: Vec::new(), rule: None }
    }

    /// Returns the area inside the axes.
    pub fn draw(&self, canvas: &mut Canvas, area: Rect) -> Rect {
        let height = area.height.saturating_sub(2);
        let levels = self.y.ticks(usize::from(height * 2 / 3).clamp(4, 8), 0.0);
        let margin = levels.iter().map(|(_, label)| width(label)).fold(LABEL_WIDTH, usize::max) as u16 + 1;
        if height == 0 || area.width < margin + 4 {
            return Rect::default();
        }
        let field = Rect::new(area.x + margin, area.y, area.width - margin, height);
        let mut raster = Raster { plot: self, field, dots: vec![(0, theme::PLAIN); field.area() as usize] };
        raster.axes(canvas, area, &levels);
        for series in self.series.iter().rev() {
            match series.stroke {
                Stroke::Fill(_) | Stroke::Band => raster.fill(canvas, series),
                _ => raster.stroke(canvas, series),
            }
        }
        for (&(dots, style), cell) in raster.dots.iter().zip(field.positions()).filter(|((dots, _), _)| *dots != 0) {
            canvas.mark(cell.x, cell.y, BRAILLE[usize::from(dots)], style);
        }
        for (position, series) in self.series.iter().enumerate().rev() {
            for (x, y) in raster.marked_cells(series, position) {
                canvas.mark(field.x + x, field.y + y, series.stroke.sample(), series.style);
            }
        }
        field
    }
}

/// The dots of a plot: two across and four down in each cell.
struct Raster<'a> {
    plot: &'a Plot,
    field: Rect,
    dots: Vec<(u8, Style)>,
}

impl Raster<'_> {
    /// `None` outside the axes.
    fn dot(&self, (x, y): Point) -> Option<(u16, u16)> {
        let place = |share: f64, dots: u16| {
            (-1e-6..=1.0 + 1e-6).contains(&share).then(|| (share * f64::from(dots - 1) + 0.5) as u16)
        };
        place(self.plot.x.share(x), 2 * self.field.width).zip(place(1.0 - self.plot.y.share(y), 4 * self.field.height))
    }

    fn axes(&self, canvas: &mut Canvas, area: Rect, levels: &[(f64, String)]) {
        let plot = self.plot;
        let field = self.field;
        let rule = plot.rule.and_then(|x| self.dot((x, plot.y.low))).map(|(x, _)| field.x + x / 2);
        for y in field.top()..field.bottom() {
            canvas.mark(field.x - 1, y, '│', theme::FAINT);
            rule.into_iter().for_each(|x| canvas.mark(x, y, '┊', theme::FAINT));
        }
        let axis = format!("└{}", "─".repeat(field.width.into()));
        canvas.put(field.x - 1, field.bottom(), area.right(), &Span::styled(axis, theme::FAINT));
        let room = usize::from(field.x - 1 - area.x);
        for (value, label) in levels {
            if let Some((_, y)) = self.dot((plot.x.low, *value)) {
                canvas.put(area.x, field.y + y / 4, field.x, &Span::styled(format!("{label:>room$}┤"), theme::FAINT));
            }
        }
        let round = plot.x.ticks(usize::from(field.width / 8).max(3), if plot.periods { 1.0 } else { 0.0 });
        let mut free = area.x;
        for (value, label) in if plot.categories.is_empty() { &round } else { &plot.categories } {
            let Some(x) = self.dot((*value, plot.y.low)).map(|(x, _)| field.x + x / 2) else { continue };
            let cells = width(label) as u16;
            let start = x.saturating_sub(cells / 2).min(area.right().saturating_sub(cells)).max(area.x);
            if start >= free {
                canvas.mark(x, field.bottom(), '┬', theme::FAINT);
                free = canvas.put(start, field.bottom() + 1, area.right(), &Span::styled(label, theme::FAINT)) + 1;
            }
        }
        rule.into_iter().for_each(|x| canvas.mark(x, field.bottom(), '▲', theme::STRONG));
    }

    /// Where a series shows its character. The letters of different lines are staggered, so that all stay in sight.
    fn marked_cells(&self, series: &Series, position: usize) -> Vec<(u16, u16)> {
        let dots = || series.points.iter().filter_map(|&point| self.dot(point));
        let cell = |(x, y): (u16, u16)| (x / 2, y / 4);
        let spacing = match series.stroke {
            Stroke::Line | Stroke::Dots | Stroke::Trace(_) | Stroke::Fill(_) | Stroke::Band => return Vec::new(),
            Stroke::Lettered(_) if series.points.len() > 1 => LETTER_SPACING,
            Stroke::Woven(_) => WEAVE,
            Stroke::Marks(_) | Stroke::Lettered(_) => return dots().map(cell).collect(),
        };
        let line = dots().zip(dots().skip(1)).flat_map(|(from, to)| segment(from, to)).map(cell);
        let mut cells: Vec<_> =
            line.filter(|cell| usize::from(cell.0) % spacing == (2 * position + 1) % spacing).collect();
        cells.dedup_by_key(|cell| cell.0);
        cells
    }

    /// Each column of cells shows the nearest pair of points. The rule stays in front.
    fn fill(&self, canvas: &mut Canvas, series: &Series) {
        let (pairs, _) = series.points.as_chunks::<2>();
        let (field, plot) = (self.field, self.plot);
        let rule = plot.rule.and_then(|x| self.dot((x, plot.y.low))).map(|(x, _)| x / 2);
        let reach = if series.stroke == Stroke::Band { 0.5 } else { 0.0 };
        for column in (0..field.width).filter(|&column| Some(column) != rule) {
            let x = plot.x.at((f64::from(column) + 0.5) / f64::from(field.width));
            let nearest = pairs.iter().min_by(|a, b| (a[0].0 - x).abs().total_cmp(&(b[0].0 - x).abs()));
            let Some([low, high]) = nearest.map(|pair| pair.map(|edge| plot.y.share(edge.1) * f64::from(field.height)))
            else {
                return;
            };
            for row in (0..field.height).filter(|&row| (low - reach..high + reach).contains(&(f64::from(row) + 0.5))) {
                canvas.mark(field.x + column, field.bottom() - 1 - row, series.stroke.sample(), series.style);
            }
        }
    }

    fn stroke(&mut self, canvas: &mut Canvas, series: &Series) {
        let mut previous = None;
        for &point in &series.points {
            let dot = self.dot(point);
            let from = std::mem::replace(&mut previous, dot);
            let Some(to) = dot.filter(|_| from != dot) else { continue };
            for (x, y) in segment(from.filter(|_| series.stroke != Stroke::Dots).unwrap_or(to), to) {
                match series.stroke {
                    Stroke::Line | Stroke::Lettered(_) | Stroke::Dots => {
                        let cell =
                            &mut self.dots[usize::from(y / 4) * usize::from(self.field.width) + usize::from(x / 2)];
                        *cell = (cell.0 | 1 << (y % 4 * 2 + x % 2), series.style);
                    }
                    Stroke::Trace(mark) | Stroke::Woven(mark) => {
                        canvas.mark(self.field.x + x / 2, self.field.y + y / 4, mark, series.style)
                    }
                    Stroke::Marks(_) | Stroke::Fill(_) | Stroke::Band => return,
                }
            }
        }
    }
}

/// The dots of a straight line, with both ends.
fn segment(from: (u16, u16), to: (u16, u16)) -> impl Iterator<Item = (u16, u16)> {
    let steps = from.0.abs_diff(to.0).max(from.1.abs_diff(to.1)).max(1);
    (0..=steps).map(move |step| {
        let share = f32::from(step) / f32::from(steps);
        let between = |from: u16, to: u16| (f32::from(from) + share * (f32::from(to) - f32::from(from)) + 0.5) as u16;
        (between(from.0, to.0), between(from.1, to.1))
    })
}

#[cfg(test)]
mod tests {
    use ratatui::buffer::Buffer;

    use super::*;

    #[test]
    fn one_high_hour_in_a_year_reaches_the_top() {
        let year = (1..=8760).map(|hour| (f64::from(hour), if hour == 5003 { 9.0 } else { 1.0 }));
        let runs = runs(&year.collect::<Vec<_>>(), 30);
        assert!(runs.len() == 30 && runs.iter().all(|run| run.mean < 1.1));
        let points = runs.iter().flat_map(|run| [(run.x, run.low), (run.x, run.high)]).collect();
        let mut buffer = Buffer::empty(Rect::new(0, 0, 40, 10));
        let plot = Plot::new(vec![Series { points, stroke: Stroke::Band, style: theme::PLAIN }]);
        let field = plot.draw(&mut Canvas::new(&mut buffer), Rect::new(0, 0, 40, 10));
        let top: Vec<_> = (field.x..field.right()).filter(|&x| buffer[(x, 0)].symbol() != " ").collect();
        assert!(!top.is_empty() && top.iter().all(|x| x.abs_diff(field.x + 19) <= 1), "{top:?}");
    }

    #[test]
    fn ticks_are_round_at_every_size() {
        let labels = |low, high| Extent { low, high }.ticks(4, 0.0).into_iter().map(|tick| tick.1).collect::<Vec<_>>();
        assert_eq!(labels(0.0, 0.78), ["0.0", "0.2", "0.4", "0.6"]);
        assert_eq!(labels(1e12, 2e12), ["1e12", "1.5e12", "2e12"]);
        assert_eq!(labels(-1e-7, 1e-7), ["-1e-7", "-5e-8", "0", "5e-8", "1e-7"]);
    }
}
