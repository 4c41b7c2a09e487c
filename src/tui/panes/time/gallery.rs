//! Which plots there are, and which are shown. [`timeline`](super::timeline) draws them.

use std::sync::Arc;

use super::reference;
use crate::model::chart::{Chart, Curves, Form, Subject};
use crate::model::{Criterion, Definition, Instance, Variable};
use crate::numbers::count;
use crate::study::{Inputs, SolutionId};
use crate::tui::dialogs::picker::{Item, Picker};
use crate::tui::panes::selection::SELECTION;
use crate::tui::state::{ActionResult, Refusal, Slot, Workspace};
use crate::tui::widgets::cursor::Cursor;

/// The most plots that are shown unasked.
const MOST_FOLLOWING: usize = 4;

/// The most plots that are looked at for those that are not all zero.
const MOST_TRIED: usize = 12;

pub const GALLERY: Slot<Gallery> = Slot::NEW;

type Sought = (usize, Option<SolutionId>);

#[derive(Default)]
pub struct Gallery {
    /// The criteria's plots, the variables' with the integer ones first, each trajectory's, and any other that is pinned.
    pub charts: Vec<Chart>,
    pub current: usize,
    /// Until the user picks a plot, it is that of the selected criterion, or the next that is not all zero.
    is_chosen: bool,
    /// The plots that show something, and the place and the solution that they were sought for.
    telling: Option<(Sought, Vec<usize>)>,
    /// The current plot, the pinned ones, and a few that follow.
    pub shown: Vec<Exhibit>,
    /// What the list was made from, and how many criteria had been measured.
    source: Option<(Arc<Instance>, Inputs, usize)>,
    /// The first period in sight and how many follow it; `None` shows all.
    pub zoom: Option<(u32, u32)>,
    /// The table's place.
    pub rows: Cursor,
    pub tabulated: bool,
    pub without_bounds: bool,
    pub with_earlier: bool,
}

/// A plot that is ready to draw.
#[derive(Clone)]
pub struct Exhibit {
    pub chart: Chart,
    pub curves: Arc<Curves>,
    pub is_pinned: bool,
}

impl Exhibit {
    pub fn new(workspace: &Workspace, chart: Chart) -> Option<Self> {
        let session = &workspace.session;
        let Gallery { shown, source, .. } = &workspace.panes[GALLERY];
        let is_fresh = source.as_ref().is_some_and(|source| Arc::ptr_eq(&source.0, session.instance()));
        let known = shown.iter().find(|known| is_fresh && known.chart.subject == chart.subject);
        let fresh = || {
            let curves = chart.subject.curves(session.instance(), session.criteria(), session.measures())?;
            Some(Arc::new(curves.labelled(&chart.subject, &session.inputs().problem.labels, session.instance())))
        };
        let curves = known.map(|known| known.curves.clone()).or_else(fresh)?;
        Some(Self { is_pinned: pin_of(workspace, &chart.subject).is_some(), chart, curves })
    }
}

/// Whether the plan is better shown by plots than by a list of its columns.
pub fn has_plots(workspace: &Workspace) -> bool {
    workspace.is_dynamic() || workspace.is_large() || !workspace.session.work().dashboard.is_empty()
}

fn pin_of(workspace: &Workspace, subject: &Subject) -> Option<usize> {
    workspace.session.work().dashboard.iter().position(|pinned| pinned.subject == *subject)
}

/// The indices by which a slice can be parted.
fn parting_indices<Label>(variable: &Variable, chosen: &[(usize, Label)]) -> impl Iterator<Item = usize> {
    variable.open_indices(chosen).into_iter().filter(|&by| !variable.is_time(by))
}

/// The plot of the columns that have each (index, label), in parts by the most telling index that is left.
pub fn subject_of(instance: &Instance, of_rows: bool, variable: &Variable, chosen: &[(usize, usize)]) -> Subject {
    Subject::of_slice(of_rows, variable, chosen, instance.telling_index(variable, parting_indices(variable, chosen)))
}

/// A small model's criteria that name rows or single trajectories are plain from the trajectories.
fn subject_behind(workspace: &Workspace, criterion: &Criterion) -> Option<Subject> {
    match &criterion.definition {
        Definition::Trajectory { .. } => None,
        Definition::Row(_) | Definition::Terms(_) if !workspace.is_large() => None,
        _ => Some(Subject::Criterion(criterion.name.clone())),
    }
}

fn list(workspace: &Workspace) -> Vec<Chart> {
    let (session, instance) = (&workspace.session, workspace.session.instance());
    let criteria = session.criteria().iter().filter_map(|criterion| subject_behind(workspace, criterion));
    let has_objective = workspace.is_large() && !workspace.is_multi() && instance.objective_row.is_some();
    let mut variables: Vec<_> =
        instance.variables.iter().filter(|variable| parting_indices::<usize>(variable, &[]).next().is_some()).collect();
    variables.sort_by_key(|variable| !instance.is_whole(variable.columns[0]));
    let trajectories = instance.periods.trajectories.iter().map(|known| Subject::Trajectory(known.name.clone()));
    let subjects = criteria.chain(has_objective.then_some(Subject::Objective));
    let subjects = subjects
        .chain(variables.into_iter().map(|variable| subject_of(instance, false, variable, &[])))
        .chain(trajectories);
    let mut charts: Vec<_> = subjects.map(Chart::of).collect();
    session.work().dashboard.iter().for_each(|pinned| _ = place(&mut charts, pinned.clone()));
    charts
}

/// Puts a chart in the place of the one with its subject, or else at the end.
fn place(charts: &mut Vec<Chart>, chart: Chart) -> usize {
    let index = charts.iter().position(|known| known.subject == chart.subject).unwrap_or(charts.len());
    charts.splice(index..charts.len().min(index + 1), [chart]);
    index
}

/// The first pinned plot, the selected criterion's, or the first trajectory that a criterion follows.
fn first_subject(workspace: &Workspace) -> Option<Subject> {
    let session = &workspace.session;
    let pinned = session.work().dashboard.first().map(|pinned| pinned.subject.clone());
    let selected = || subject_behind(workspace, workspace.panes[SELECTION].criterion.pick(session.criteria())?);
    let followed = || {
        let name = session.criteria().iter().find_map(|criterion| criterion.definition.generic_name())?;
        Some(Subject::Trajectory(session.instance().periods.trajectory(name)?.name.clone()))
    };
    pinned.or_else(selected).or_else(followed)
}

/// The first of the plots from this place on that are not all zero in the plan on show.
fn telling_places(workspace: &mut Workspace, first: usize) -> Vec<usize> {
    let Gallery { charts, telling, .. } = &workspace.panes[GALLERY];
    let solution = workspace.solution().filter(|solution| solution.plan().is_some());
    let key = (first, solution.map(|solution| solution.id));
    if let Some(known) = telling.as_ref().filter(|known| known.0 == key) {
        return known.1.clone();
    }
    let value = solution.map(|solution| solution.quantities(workspace.session.instance()));
    let tells = |&place: &usize| {
        let is_blank = |value: &dyn Fn(usize) -> f64| {
            Exhibit::new(workspace, charts[place].clone())
                .is_none_or(|own| !own.is_pinned && own.curves.is_blank(value))
        };
        !value.as_ref().is_some_and(|value| is_blank(value))
    };
    let places = (0..charts.len().min(MOST_TRIED)).map(|step| (first + step) % charts.len());
    let places: Vec<_> = places.filter(tells).take(MOST_FOLLOWING).collect();
    drop(value);
    workspace.panes[GALLERY].telling = Some((key, places.clone()));
    places
}

/// Brings the list and the plots in sight up to date.
pub fn refresh(workspace: &mut Workspace) {
    let session = &workspace.session;
    let source = (session.instance().clone(), session.inputs().clone(), session.measures().len());
    let is_same = |known: &(Arc<Instance>, Inputs, usize)| {
        Arc::ptr_eq(&known.0, &source.0)
            && known.1.criteria() == source.1.criteria()
            && known.1.problem.labels == source.1.problem.labels
            && known.2 == source.2
    };
    if !workspace.panes[GALLERY].source.as_ref().is_some_and(is_same) {
        let mut charts = list(workspace);
        let pane = &mut workspace.panes[GALLERY];
        let kept = pane.shown.first().filter(|_| pane.is_chosen).map(|shown| shown.chart.clone());
        pane.current = kept.map_or(0, |kept| place(&mut charts, kept));
        (pane.charts, pane.source) = (charts, Some(source));
        pane.shown.clear();
        pane.telling = None;
    }
    let Gallery { charts, current, is_chosen, .. } = &workspace.panes[GALLERY];
    let own = || first_subject(workspace).and_then(|first| charts.iter().position(|chart| chart.subject == first));
    let first = if *is_chosen { *current } else { own().unwrap_or(0) };
    let places = telling_places(workspace, first);
    let pane = &mut workspace.panes[GALLERY];
    pane.current = places.first().copied().filter(|_| !pane.is_chosen).unwrap_or(first);
    let Gallery { charts, current, .. } = &workspace.panes[GALLERY];
    let pinned = &workspace.session.work().dashboard;
    let following = places.iter().filter(|&place| place != current).filter_map(|&place| charts.get(place));
    let following =
        following.filter(|chart| !pinned.contains(chart)).take(MOST_FOLLOWING.saturating_sub(pinned.len() + 1));
    let others = pinned.iter().filter(|&chart| Some(chart) != charts.get(*current)).chain(following);
    let wanted = charts.get(*current).into_iter().chain(others);
    workspace.panes[GALLERY].shown = wanted.filter_map(|chart| Exhibit::new(workspace, chart.clone())).collect();
}

/// The current plot and the pinned ones; then, up to `wanted`, those that follow the current one.
pub fn shown(workspace: &Workspace, wanted: usize) -> &[Exhibit] {
    let shown = &workspace.panes[GALLERY].shown;
    let asked = 1 + shown.iter().skip(1).filter(|exhibit| exhibit.is_pinned).count();
    &shown[..asked.max(wanted).min(shown.len())]
}

pub fn select(workspace: &mut Workspace, index: usize) {
    let pane = &mut workspace.panes[GALLERY];
    (pane.current, pane.is_chosen) = (index, true);
    refresh(workspace);
}

/// Makes the plot of a subject the current one.
pub fn show(workspace: &mut Workspace, subject: Subject) {
    refresh(workspace);
    let charts = &mut workspace.panes[GALLERY].charts;
    let known = charts.iter().position(|chart| chart.subject == subject);
    let index = known.unwrap_or_else(|| place(charts, Chart::of(subject)));
    select(workspace, index);
}

/// Pins the current plot, or unpins it.
pub fn set_pinned(workspace: &mut Workspace, is_pinned: bool) {
    let pane = &mut workspace.panes[GALLERY];
    let Some(chart) = pane.charts.get(pane.current).cloned() else { return };
    pane.is_chosen = true;
    let mut dashboard = workspace.session.work().dashboard.clone();
    match is_pinned {
        true => _ = place(&mut dashboard, chart),
        false => dashboard.retain(|pinned| pinned.subject != chart.subject),
    }
    workspace.session.set_dashboard(dashboard);
}

/// Changes the current plot, also on the dashboard.
fn replace(workspace: &mut Workspace, old: &Chart, new: Chart) {
    if let Some(position) = pin_of(workspace, &old.subject) {
        let mut dashboard = workspace.session.work().dashboard.clone();
        dashboard[position] = new.clone();
        workspace.session.set_dashboard(dashboard);
    }
    let pane = &mut workspace.panes[GALLERY];
    pane.is_chosen = true;
    pane.charts[pane.current] = new;
}

pub fn next_form(workspace: &mut Workspace, Exhibit { chart, curves, .. }: &Exhibit) -> ActionResult {
    curves.axis.ok_or("this plot has no periods, so bars are its only form")?;
    let form = match curves.form(chart.form) {
        Form::Stack if curves.has_parts() || curves.are_switches => Form::Lines,
        Form::Stack | Form::Lines => Form::Duration,
        Form::Duration => Chart::of(chart.subject.clone()).form,
    };
    replace(workspace, chart, Chart { form, ..chart.clone() });
    Ok(())
}

/// Parts the current plot by its next index, after the last by none, and then by the first.
pub fn next_parting(workspace: &mut Workspace, chart: &Chart) -> ActionResult {
    let refusal = "only a variable's plot can be parted by another index; V lists the variables";
    let Subject::Slice { of_rows, pattern, chosen, by } = chart.subject.clone() else { return Err(refusal.into()) };
    let variable =
        workspace.session.instance().families(of_rows).iter().find(|known| known.pattern == pattern).ok_or(refusal)?;
    let by = parting_indices(variable, &chosen).find(|&next| Some(next) > by);
    replace(workspace, chart, Chart { subject: Subject::Slice { of_rows, pattern, chosen, by }, form: chart.form });
    Ok(())
}

pub fn picker(workspace: &mut Workspace) -> Result<Picker, Refusal> {
    if !has_plots(workspace) {
        return Err("this model is static: its names show no periods".into());
    }
    refresh(workspace);
    let item = |chart: &Chart| match &chart.subject {
        Subject::Criterion(name) => Item::new(name, "criterion"),
        Subject::Objective => Item::new("objective", "by variable"),
        Subject::Slice { of_rows, pattern, chosen, .. } => {
            let sort = if *of_rows { "duals" } else { "variable" };
            Item::new(
                workspace.session.labelled(pattern),
                chosen.iter().fold(sort.to_string(), |text, choice| text + ", " + &choice.1),
            )
        }
        Subject::Trajectory(name) => match reference::of(workspace, name) {
            Some((position, _)) => {
                Item::new(name, format!("criterion {}", workspace.session.criteria()[position].name))
            }
            None => Item::new(workspace.session.labelled(name), "trajectory"),
        },
    };
    let charts = workspace.panes[GALLERY].charts.clone();
    let title = format!("Which of {}?", count(charts.len(), "plot"));
    Ok(Picker::new(title, "trajectories", charts.iter().map(item).collect(), move |app, index| {
        app.parts().map(|(workspace, _)| show(workspace, charts[index].subject.clone()))
    }))
}
