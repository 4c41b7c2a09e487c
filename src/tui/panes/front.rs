//! The Pareto front for any pair of criteria, with the solution, the reference point and the history.

use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};

use crate::analysis::front::{Front, check_count, pair_outline};
use crate::model::number::show_exact;
use crate::numbers::significant;
use crate::session::{Edit, Inputs, Task};
use crate::solver::Status;
use crate::tui::app::{App, Outcome, Shell};
use crate::tui::canvas::{Canvas, Target, cut_bottom, cut_top};
use crate::tui::desk::Desk;
use crate::tui::dialogs::form::{Form, number};
use crate::tui::keymap::Action;
use crate::tui::theme;
use crate::tui::widgets::cursor::Motion;
use crate::tui::widgets::plot::{Plot, Point, Series, Stroke};
use crate::tui::widgets::text::{count, figure, shorten, wrap};

/// The pointer may miss a point by this share of the plot and still select it.
const REACH: f64 = 0.15;

pub struct FrontView {
    /// The criteria across and up.
    axes: (usize, usize),
    /// All values of the selected point, which outlive the growing list of points.
    selected: Option<Vec<f64>>,
    /// The inputs for which the front was last started.
    started: Option<Inputs>,
}

impl Default for FrontView {
    fn default() -> Self {
        Self { axes: (0, 1), selected: None, started: None }
    }
}

/// The front's size grows steeply with the number of criteria.
fn first_tolerance(desk: &Desk) -> f64 {
    if desk.session.criteria().len() > 3 { 1e-2 } else { 1e-3 }
}

/// The first look at the front of a model starts its computation.
pub fn settle(desk: &mut Desk, shell: &mut Shell) {
    let (inputs, count) = (desk.session.inputs(), desk.session.criteria().len());
    let pane = &mut desk.panes.front;
    if pane.axes.0.max(pane.axes.1) >= count {
        pane.axes = (0, 1);
    }
    if pane.started.as_ref().is_none_or(|started| !started.same_criteria(inputs)) && desk.session.payoff().is_some() {
        (pane.started, pane.selected) = (Some(inputs.clone()), None);
        if desk.session.front().is_none() && check_count(count).is_ok() {
            shell.submit(desk.session.start(Task::Front { tolerance: first_tolerance(desk), exact_nadir: false }));
        }
    }
}

pub fn act(desk: &mut Desk, shell: &mut Shell, action: Action) -> Outcome {
    let (count, (x, y)) = (desk.session.criteria().len(), desk.panes.front.axes);
    check_count(count)?;
    // The next criterion for one axis; with only two, the axes swap.
    let next = |own: usize, other: usize| (1..count).map(|step| (own + step) % count).find(|&next| next != other);
    match action {
        Action::NextX => desk.panes.front.axes = next(x, y).map_or((y, x), |x| (x, y)),
        Action::NextY => desk.panes.front.axes = next(y, x).map_or((y, x), |y| (x, y)),
        Action::Refine => shell.ask(tolerance_form(desk)),
        Action::Enter => pick(desk, shell)?,
        Action::Left => walk(desk, x, Motion::Up),
        Action::Right => walk(desk, x, Motion::Down),
        Action::Move(Motion::Up) => walk(desk, y, Motion::Down),
        Action::Move(Motion::Down) => walk(desk, y, Motion::Up),
        Action::Move(motion) => walk(desk, x, motion),
        Action::Point(across, up) => {
            let (plot, before) = (plot(desk), desk.panes.front.selected.clone());
            let distance = |point: &Vec<f64>| (plot.x.share(point[x]) - across).hypot(plot.y.share(point[y]) - up);
            let nearest = points(desk).iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
            desk.panes.front.selected = nearest.filter(|point| distance(point) < REACH).cloned();
            if before.is_some() && before == desk.panes.front.selected {
                pick(desk, shell)?;
            }
        }
        _ => {}
    }
    Ok(())
}

fn points(desk: &Desk) -> &[Vec<f64>] {
    desk.session.front().map_or(&[], |front| &front.points)
}

fn selected(desk: &Desk) -> Option<&Vec<f64>> {
    desk.panes.front.selected.as_ref().filter(|point| point.len() == desk.session.criteria().len())
}

/// Moves through the points in the order of one criterion, at first from the solution on show.
fn walk(desk: &mut Desk, criterion: usize, motion: Motion) {
    let mut ordered: Vec<_> = points(desk).iter().collect();
    ordered.sort_by(|a, b| a[criterion].total_cmp(&b[criterion]));
    let level = selected(desk).map(|point| point[criterion]).or(desk.criterion_value(criterion)).unwrap_or(0.0);
    let from = ordered.iter().position(|&point| Some(point) == selected(desk));
    let nearby =
        ordered.partition_point(|point| point[criterion] < level).saturating_sub((motion == Motion::Down).into());
    let to = motion.apply(from.unwrap_or(nearby), ordered.len(), ordered.len() / 10 + 1);
    desk.panes.front.selected = ordered.get(to).map(|&point| point.clone());
}

fn pick(desk: &mut Desk, shell: &mut Shell) -> Outcome {
    let point = selected(desk).ok_or("select a point first, with the arrows or the mouse")?.clone();
    desk.steer(Edit::ReferencePoint(point), shell)
}

fn tolerance_form(desk: &Desk) -> Form {
    let accept = |app: &mut App, texts: &[&str]| {
        let tolerance = Some(number(texts[0])?).filter(|share| (0.0..=1.0).contains(share));
        let tolerance = tolerance.ok_or("the tolerance is a share from 0 to 1")?;
        let (desk, shell) = app.parts()?;
        shell.submit(desk.session.start(Task::Front { tolerance, exact_nadir: true }));
        Ok(())
    };
    let hint = "A share of each range; 0 lists every vertex. The search goes on until the nadir is proved, or Esc.";
    Form::new("Compute the front", "front", accept)
        .field("Tolerance", show_exact(first_tolerance(desk) / 10.0))
        .hint(hint)
}

fn plot(desk: &Desk) -> Plot {
    let ((x, y), criteria, standings) = (desk.panes.front.axes, desk.session.criteria(), desk.session.standings());
    let mark = |points: Vec<Point>, mark, style| Series { points, stroke: Stroke::Marks(mark), style };
    let past = desk.session.history().iter().filter(|solution| solution.inputs.same_criteria(desk.session.inputs()));
    let past = past.filter_map(|solution| solution.value_of(&criteria[x]).zip(solution.value_of(&criteria[y])));
    let outline = pair_outline(points(desk), (x, criteria[x].kind.sign()), (y, criteria[y].kind.sign()));
    Plot::new(vec![
        mark(Vec::from_iter(desk.criterion_value(x).zip(desk.criterion_value(y))), '●', theme::ACCENT),
        mark(Vec::from_iter(selected(desk).map(|point| (point[x], point[y]))), '╋', theme::WARNING),
        mark(Vec::from_iter(standings[x].rfp.zip(standings[y].rfp)), '◆', theme::REFERENCE),
        mark(past.collect(), '○', theme::PLAIN),
        Series { points: outline, stroke: Stroke::Line, style: theme::GOOD },
        Series {
            points: points(desk).iter().map(|point| (point[x], point[y])).collect(),
            stroke: Stroke::Dots,
            style: theme::FAINT,
        },
    ])
}

fn progress(desk: &Desk, front: Option<&Front>) -> String {
    let running = if desk.session.front_activity().is_some() { " · computing, Esc stops" } else { "" };
    let state = match front {
        None if running.is_empty() => "not computed; c computes it".into(),
        None => "no point yet".into(),
        Some(front) if front.points.is_empty() && front.status != Status::Limit => {
            format!("none: {}", front.status.word())
        }
        Some(front) => {
            let accuracy = match front.error {
                Some(0.0) => "all the vertices".into(),
                Some(error) => format!("within {}% of the true front", significant(100.0 * error, 2)),
                None => "no bound yet".into(),
            };
            let endless = if front.directions.is_empty() { "" } else { ", and it goes on without end" };
            format!("{}, {accuracy}{endless}", count(front.points.len(), "point"))
        }
    };
    format!("Front · {state}{running}")
}

pub fn draw(desk: &Desk, canvas: &mut Canvas, area: Rect) {
    let criteria = desk.session.criteria();
    if let Err(error) = check_count(criteria.len()) {
        let inside = canvas.frame(area, "Front").inner(Margin::new(1, 1));
        return canvas
            .lines(inside, wrap(&format!("No plot: {error}. a adds a criterion."), theme::PLAIN, inside.width.into()));
    }
    let mut inside =
        canvas.frame(area, &progress(desk, desk.session.front().map(|front| &**front))).inner(Margin::new(1, 0));
    canvas.footer(inside, "● solution  ◆ RFP  ○ history  ╋ selected  ⠤ best of the pair");
    let (x, y) = desk.panes.front.axes;
    let axis = |position: usize, arrow| {
        let criterion = &criteria[position];
        Span::styled(format!("{arrow} {} ({})", shorten(&criterion.name, 24), criterion.kind.word()), theme::STRONG)
    };
    let mut top = cut_top(&mut inside, 1);
    top = canvas.right(top, axis(x, '→'));
    canvas.line(top, axis(y, '↑'));
    canvas.line(cut_bottom(&mut inside, 1), readout(desk));
    let field = plot(desk).draw(canvas, inside);
    canvas.target(field, Target::Field);
}

fn readout(desk: &Desk) -> Line<'static> {
    let Some(point) = selected(desk) else {
        return Span::styled("The arrows or a click select a point; Enter makes it the reference point.", theme::FAINT)
            .into();
    };
    let values = desk
        .session
        .criteria()
        .iter()
        .zip(point)
        .map(|(criterion, &value)| format!("{} {}", criterion.name, figure(value)));
    Span::styled(format!("╋ {}", values.collect::<Vec<_>>().join("  ")), theme::WARNING).into()
}
