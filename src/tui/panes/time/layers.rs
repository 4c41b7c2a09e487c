//! The quantities in a plot: its parts, or its total in several plans, and a trajectory's reference and bounds.

use ratatui::style::Style;

use super::gallery::{Exhibit, GALLERY};
use super::reference;
use crate::model::Trajectory;
use crate::model::chart::{Form, Subject};
use crate::study::Solution;
use crate::tui::panes::history;
use crate::tui::state::Workspace;
use crate::tui::theme;
use crate::tui::widgets::plot::Stroke;

/// They tell the parts of a stack apart without colour.
const FILLS: [char; 7] = ['█', '▒', '▓', '░', '#', '+', ':'];

/// A plan, and how its line looks.
pub struct Source<'a> {
    pub label: String,
    stroke: Stroke,
    pub style: Style,
    pub value: Box<dyn Fn(usize) -> f64 + 'a>,
}

pub struct Layer {
    pub label: String,
    pub stroke: Stroke,
    pub style: Style,
    /// A bound shows only where it is near the values, so that it cannot flatten them.
    pub is_bound: bool,
    /// One for each of the plot's periods; NaN where there is none.
    pub values: Vec<f64>,
}

impl<'a> Source<'a> {
    fn of(
        workspace: &'a Workspace,
        solution: Option<&'a Solution>,
        label: String,
        stroke: Stroke,
        style: Style,
    ) -> Self {
        let quantities = solution.map(|solution| solution.quantities(workspace.session.instance()));
        let value = Box::new(move |number| quantities.as_ref().map_or(f64::NAN, |quantities| quantities(number)));
        Self { label, stroke, style, value }
    }
}

/// The solution on show, and earlier ones if they are wanted.
pub fn own_sources(workspace: &Workspace) -> Vec<Source<'_>> {
    let mut sources = vec![match workspace.session.preview() {
        Some(preview) => {
            // A preview has no duals.
            let columns = workspace.session.instance().columns.len();
            let value = Box::new(move |number| if number < columns { preview.column(number) } else { f64::NAN });
            Source { label: "preview".into(), stroke: Stroke::Line, style: theme::WARNING, value }
        }
        None => Source::of(workspace, workspace.solution(), "plan".into(), Stroke::Line, theme::ACCENT),
    }];
    if workspace.panes[GALLERY].with_earlier {
        sources.extend(history::earlier(workspace).into_iter().enumerate().map(|(index, solution)| {
            let stroke = Stroke::Trace(history::letter(index).to_ascii_lowercase());
            Source::of(workspace, Some(solution), format!("#{}", solution.id), stroke, theme::series(index + 1))
        }));
    }
    sources
}

pub fn compared_sources<'a>(workspace: &'a Workspace) -> Vec<Source<'a>> {
    let source = |(index, solution): (usize, &'a Solution)| {
        let label = format!("#{}", solution.id);
        Source::of(workspace, Some(solution), label, Stroke::Lettered(history::letter(index)), theme::series(index))
    };
    history::compared(workspace).into_iter().enumerate().map(source).collect()
}

/// One plan is shown in parts, and several by their totals.
pub fn layers(workspace: &Workspace, Exhibit { chart, curves, .. }: &Exhibit, sources: &[Source]) -> Vec<Layer> {
    let part = |(index, (label, mut values)): (usize, (String, Vec<Vec<f64>>))| {
        let stroke = match curves.form(chart.form) {
            Form::Stack => Stroke::Fill(FILLS[index % FILLS.len()]),
            _ => Stroke::Lettered(history::letter(index).to_ascii_lowercase()),
        };
        Layer { label, stroke, style: theme::series(index), is_bound: false, values: values.swap_remove(0) }
    };
    let total = |Source { label, stroke, style, value }: &Source| Layer {
        label: label.clone(),
        stroke: *stroke,
        style: *style,
        is_bound: false,
        values: curves.total(value),
    };
    let mut layers: Vec<_> = match sources {
        [only] if curves.has_parts() => curves.parts(&[&only.value]).into_iter().enumerate().map(part).collect(),
        _ => sources.iter().map(total).collect(),
    };
    if let (Subject::Trajectory(name), Form::Stack | Form::Lines) = (&chart.subject, chart.form) {
        layers.extend(background(workspace, name));
    }
    layers
}

/// The reference and the bounds.
fn background(workspace: &Workspace, name: &str) -> Vec<Layer> {
    let instance = workspace.session.instance();
    let Some(Trajectory { axis, points, .. }) = instance.periods.trajectory(name) else { return Vec::new() };
    let axis = &instance.periods.axes[*axis];
    let layer = |label: &str, stroke, style, value: &dyn Fn(u32, usize) -> f64| {
        let value = |&(period, column)| {
            Some(value(period, column)).filter(|level| level.is_finite() && !axis.is_initial(period))
        };
        let values = points.iter().map(|point| value(point).unwrap_or(f64::NAN)).collect();
        Layer { label: label.into(), stroke, style, is_bound: false, values }
    };
    let mut layers = Vec::new();
    if let Some((_, reference)) = reference::of(workspace, name) {
        let reference = axis.values_of(reference);
        let (stroke, style) = match reference.is_empty() {
            true => (Stroke::Trace('·'), theme::FAINT),
            false => (Stroke::Woven('•'), theme::REFERENCE),
        };
        layers.push(layer("reference", stroke, style, &|period, _| reference.get(&period).copied().unwrap_or(0.0)));
    }
    for (label, side) in [("lower", &instance.lp.columns.lower), ("upper", &instance.lp.columns.upper)] {
        let bound =
            Layer { is_bound: true, ..layer(label, Stroke::Trace('╌'), theme::FAINT, &|_, column| side[column]) };
        if !workspace.panes[GALLERY].without_bounds && bound.values.iter().any(|level| level.is_finite()) {
            layers.push(bound);
        }
    }
    layers
}
