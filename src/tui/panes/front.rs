//! The Pareto front for any pair of criteria, with the solution, the reference point and the history.

use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};

use crate::analysis::front::{Front, check_count, rough_tolerance};
use crate::numbers::{count, figure, show_exact, significant};
use crate::session::Session;
use crate::solver::Status;
use crate::study::Edit;
use crate::tui::dialogs::form::{Form, number};
use crate::tui::keymap::{Action, Motion};
use crate::tui::state::{ActionResult, App, Pane, Shell, Slot, Slots, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::{Canvas, Target, cut_bottom, cut_top};
use crate::tui::widgets::plot::{Plot, Point, Series, Stroke};
use crate::tui::widgets::text::{shorten, wrap};

/// The pointer may miss a point by this share of the plot and still select it.
const REACH: f64 = 0.15;

pub const FRONT: Slot<FrontView> = Slot::NEW;

pub struct FrontView {
    /// The criteria across and up.
    pub axes: (usize, usize),
    /// All values of the selected point, which outlive the growing list of points.
    selected: Option<Vec<f64>>,
}

impl Default for FrontView {
    fn default() -> Self {
        Self { axes: (0, 1), selected: None }
    }
}

fn points(workspace: &Workspace) -> &[Vec<f64>] {
    workspace.session.front().map_or(&[], |front| &front.points)
}

fn selected(workspace: &Workspace) -> Option<&Vec<f64>> {
    workspace.panes[FRONT].selected.as_ref().filter(|point| point.len() == workspace.session.criteria().len())
}

/// Moves through the points in the order of one criterion, at first from the solution on show.
fn walk(workspace: &mut Workspace, criterion: usize, motion: Motion) {
    let mut ordered: Vec<_> = points(workspace).iter().collect();
    ordered.sort_by(|a, b| a[criterion].total_cmp(&b[criterion]));
    let level =
        selected(workspace).map(|point| point[criterion]).or(workspace.criterion_value(criterion)).unwrap_or(0.0);
    let from = ordered.iter().position(|&point| Some(point) == selected(workspace));
    let nearby =
        ordered.partition_point(|point| point[criterion] < level).saturating_sub((motion == Motion::Down).into());
    let to = motion.apply(from.unwrap_or(nearby), ordered.len(), ordered.len() / 10 + 1);
    workspace.panes[FRONT].selected = ordered.get(to).map(|&point| point.clone());
}

fn pick(workspace: &mut Workspace) -> ActionResult {
    let point = selected(workspace).ok_or("select a point first, with the arrows or the mouse")?.clone();
    workspace.steer(Edit::ReferencePoint(point))
}

fn tolerance_form(workspace: &Workspace) -> Form {
    let accept = |app: &mut App, texts: &[&str]| {
        let tolerance = Some(number(texts[0])?).filter(|share| (0.0..=1.0).contains(share));
        let tolerance = tolerance.ok_or("the tolerance is a share from 0 to 1")?;
        let workspace = app.parts()?.0;
        workspace.session.request_front(tolerance);
        Ok(())
    };
    let hint = match workspace.session.instance().whole_columns() {
        [] => "A share of each range; 0 lists every vertex. The search goes on until the nadir is proved, or Esc.",
        _ => "A share of each range; 0 lists every point, and so proves the nadir. Esc stops the search.",
    };
    Form::new("Compute the front", "front", accept)
        .field("Tolerance", show_exact(rough_tolerance(workspace.session.criteria().len()) / 10.0))
        .hint(hint)
}

/// No line joins integer plans, since there may be none between them.
fn outline_stroke(workspace: &Workspace) -> Stroke {
    if workspace.session.front().is_some_and(|front| front.is_discrete) { Stroke::Marks('•') } else { Stroke::Line }
}

fn plot(workspace: &Workspace) -> Plot {
    let (x, y) = workspace.panes[FRONT].axes;
    let criteria = workspace.session.criteria();
    let criteria_table = workspace.session.criteria_table();
    let mark = |points: Vec<Point>, mark, style| Series { points, stroke: Stroke::Marks(mark), style };
    let past =
        workspace.session.history().iter().filter(|solution| solution.inputs.same_criteria(workspace.session.inputs()));
    let past = past
        .filter_map(|solution| workspace.session.value_in(solution, x).zip(workspace.session.value_in(solution, y)));
    let front = workspace.session.front();
    let outline = front.map(|front| front.outline((x, criteria[x].kind.sign()), (y, criteria[y].kind.sign())));
    Plot::new(vec![
        mark(Vec::from_iter(workspace.criterion_value(x).zip(workspace.criterion_value(y))), '●', theme::ACCENT),
        mark(Vec::from_iter(selected(workspace).map(|point| (point[x], point[y]))), '╋', theme::WARNING),
        mark(Vec::from_iter(criteria_table[x].rfp.zip(criteria_table[y].rfp)), '◆', theme::REFERENCE),
        mark(past.collect(), '○', theme::PLAIN),
        Series { points: outline.unwrap_or_default(), stroke: outline_stroke(workspace), style: theme::GOOD },
        Series {
            points: points(workspace).iter().map(|point| (point[x], point[y])).collect(),
            stroke: Stroke::Dots,
            style: theme::FAINT,
        },
    ])
}

fn progress(workspace: &Workspace, front: Option<&Front>) -> String {
    let running = if workspace.session.front_activity().is_some() { " · computing, Esc stops" } else { "" };
    let state = match front {
        None if running.is_empty() => "not computed; c computes it".into(),
        None => "no point yet".into(),
        Some(front) if front.points.is_empty() && front.status != Status::Limit => {
            format!("none: {}", front.status.word())
        }
        Some(front) => {
            let accuracy = match front.error {
                Some(0.0) => front.entirety().into(),
                Some(error) => format!("within {}% of the true front", significant(100.0 * error, 2)),
                None => "no bound yet".into(),
            };
            let endless = if front.directions.is_empty() { "" } else { ", and it goes on without end" };
            format!("{}, {accuracy}{endless}", count(front.points.len(), "point"))
        }
    };
    format!("Front · {state}{running}")
}

fn readout(workspace: &Workspace) -> Line<'static> {
    let Some(point) = selected(workspace) else {
        return Span::styled("The arrows or a click select a point; Enter makes it the reference point.", theme::FAINT)
            .into();
    };
    let values = workspace
        .session
        .criteria()
        .iter()
        .zip(point)
        .map(|(criterion, &value)| format!("{} {}", criterion.name, figure(value)));
    Span::styled(format!("╋ {}", values.collect::<Vec<_>>().join("  ")), theme::WARNING).into()
}

/// Puts the next criterion on an axis, if that is what the action asks. With only two, the axes swap.
pub fn turn_axes(workspace: &mut Workspace, action: Action) {
    let count = workspace.session.criteria().len();
    let axes = &mut workspace.panes[FRONT].axes;
    let (x, y) = *axes;
    let next = |own: usize, other: usize| (1..count).map(|step| (own + step) % count).find(|&next| next != other);
    match action {
        Action::NextX => *axes = next(x, y).map_or((y, x), |x| (x, y)),
        Action::NextY => *axes = next(y, x).map_or((y, x), |y| (x, y)),
        _ => {}
    }
}

/// Returns to the first two criteria once one on an axis is gone.
pub fn keep_axes(workspace: &mut Workspace) {
    let axes = &mut workspace.panes[FRONT].axes;
    if axes.0.max(axes.1) >= workspace.session.criteria().len() {
        *axes = (0, 1);
    }
}

/// Takes the top line of `area`.
pub fn name_axes(workspace: &Workspace, canvas: &mut Canvas, area: &mut Rect) {
    let (x, y) = workspace.panes[FRONT].axes;
    let axis = |position: usize, arrow| {
        let criterion = &workspace.session.criteria()[position];
        Span::styled(format!("{arrow} {} ({})", shorten(&criterion.name, 24), criterion.kind.word()), theme::STRONG)
    };
    let top = canvas.right(cut_top(area, 1), axis(x, '→'));
    canvas.line(top, axis(y, '↑'));
}

pub struct FrontPane;

impl Pane for FrontPane {
    fn open(&self, _: &Session, slots: &mut Slots) {
        slots.insert(FrontView::default());
    }

    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        let count = workspace.session.criteria().len();
        let (x, y) = workspace.panes[FRONT].axes;
        check_count(count)?;
        turn_axes(workspace, action);
        match action {
            Action::Refine => shell.ask(tolerance_form(workspace)),
            Action::Enter => pick(workspace)?,
            Action::Left => walk(workspace, x, Motion::Up),
            Action::Right => walk(workspace, x, Motion::Down),
            Action::Move(Motion::Up) => walk(workspace, y, Motion::Down),
            Action::Move(Motion::Down) => walk(workspace, y, Motion::Up),
            Action::Move(motion) => walk(workspace, x, motion),
            Action::Point(across, up) => {
                let plot = plot(workspace);
                let before = workspace.panes[FRONT].selected.clone();
                let distance = |point: &Vec<f64>| (plot.x.share(point[x]) - across).hypot(plot.y.share(point[y]) - up);
                let nearest = points(workspace).iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
                workspace.panes[FRONT].selected = nearest.filter(|point| distance(point) < REACH).cloned();
                if before.is_some() && before == workspace.panes[FRONT].selected {
                    pick(workspace)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let criteria = workspace.session.criteria();
        if let Err(error) = check_count(criteria.len()) {
            let inside = canvas.frame(area, "Front").inner(Margin::new(1, 1));
            return canvas.lines(
                inside,
                wrap(&format!("No plot: {error}. a adds a criterion."), theme::PLAIN, inside.width.into()),
            );
        }
        let mut inside = canvas
            .frame(area, &progress(workspace, workspace.session.front().map(|front| &**front)))
            .inner(Margin::new(1, 0));
        let outline = outline_stroke(workspace).sample();
        canvas.footer(inside, &format!("● solution  ◆ RFP  ○ history  ╋ selected  {outline} best of the pair"));
        name_axes(workspace, canvas, &mut inside);
        canvas.line(cut_bottom(&mut inside, 1), readout(workspace));
        let field = plot(workspace).draw(canvas, inside);
        canvas.target(field, Target::Field);
    }

    fn refresh(&self, workspace: &mut Workspace) {
        workspace.session.look_at_front();
        let count = workspace.session.criteria().len();
        keep_axes(workspace);
        let pane = &mut workspace.panes[FRONT];
        pane.selected.take_if(|point| point.len() != count || workspace.session.front().is_none());
    }
}
