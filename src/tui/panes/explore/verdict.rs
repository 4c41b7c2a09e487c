//! Stands in for the plots when there is no plan: the conflict and its remedy, or the variables that run away.

use std::borrow::Cow;

use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};

use crate::model::Place;
use crate::numbers::{figure, significant};
use crate::session::Session;
use crate::solver::Status;
use crate::study::{Edit, Solution};
use crate::tui::dialogs::picker::{Item, Picker};
use crate::tui::keymap::Action;
use crate::tui::panes::model::{listing, modifications};
use crate::tui::state::{ActionResult, Pane, Refusal, Shell, Slot, Slots, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::{Canvas, cut_bottom};
use crate::tui::widgets::scroll::Scroll;
use crate::tui::widgets::text::{shorten, wrap};

pub const VERDICT: Slot<Position> = Slot::NEW;

#[derive(Default)]
pub struct Position(Scroll);

/// Only a conflict of the present inputs can be mended.
fn remedy(workspace: &Workspace) -> Option<Edit> {
    workspace.session.current()?.explanation.as_ref()?.remedy()
}

/// What the remedy changes, item by item.
fn relaxations(workspace: &Workspace) -> Vec<String> {
    let (session, instance) = (&workspace.session, workspace.session.instance());
    let Some(explanation) = session.current().and_then(|solution| solution.explanation.as_ref()) else {
        return Vec::new();
    };
    let model = explanation.relaxation.iter().map(|&change| modifications::describe(change, instance));
    let model = model.map(|(place, text)| format!("{} {text}", place.name(instance)));
    let limits = explanation
        .relaxed_limits
        .iter()
        .map(|&(k, limit)| format!("limit of {} {}", session.criteria()[k].name, figure(limit)));
    let levels =
        explanation.relaxed_requirements.iter().map(|(name, level)| format!("level of {name} {}", figure(*level)));
    model.chain(limits).chain(levels).collect()
}

/// Such as `cap rhs 8; stock upper 3; and 2 more`.
fn summary(items: &[String], most: usize) -> String {
    let more = (items.len() > most).then(|| format!("and {} more", items.len() - most));
    items.iter().take(most).cloned().chain(more).collect::<Vec<_>>().join("; ")
}

/// Names a range that penalties have blown up, and the requirement that would mend it.
pub fn trap_offer(workspace: &Workspace) -> Option<String> {
    let trap = workspace.session.traps().first().filter(|_| !workspace.lacks_plan())?;
    let (name, times) = (&workspace.session.criteria().get(trap.criterion)?.name, significant(trap.times, 3));
    let culprits: Vec<_> = trap.culprits.to_string().split(" + ").map(|term| shorten(term, 50).into_owned()).collect();
    Some(format!(
        "The range of {name} is {times} times its utopia, through {}. If that is a penalty, A requires it to be 0.",
        summary(&culprits, 2)
    ))
}

/// Applies the relaxation of a conflict, or else the requirement that mends a trap.
pub fn relax(workspace: &mut Workspace, shell: &mut Shell) -> ActionResult {
    let session = &workspace.session;
    let (edit, text) = match (remedy(workspace), session.traps().first()) {
        (Some(edit), _) => {
            let list = if session.inputs().problem.is_unchanged() {
                "Q lists the changes"
            } else {
                "Each is listed by Q or in the table of changes"
            };
            (edit, format!("Now {}. {list}", summary(&relaxations(workspace), 4)))
        }
        (None, Some(trap)) => {
            let requirement = trap.requirement(&session.inputs().problem.requirements);
            let text = format!("Required {}: {}. Q lists the requirements", requirement.name, requirement.condition);
            (Edit::Require(requirement), text)
        }
        (None, None) => return Err("no relaxation is known for the present inputs".into()),
    };
    workspace.steer(edit)?;
    shell.tell(format!("{text}; u undoes this."));
    Ok(())
}

fn culprit_picker(workspace: &Workspace) -> Result<Picker, Refusal> {
    let solution = workspace.solution().ok_or("there is no verdict yet")?;
    let mut culprits: Vec<_> =
        solution.answer.ray.iter().map(|&(column, _)| (Place::Column(column), "runs away")).collect();
    if let Some(explanation) = &solution.explanation {
        culprits.extend(explanation.rows.iter().map(|&row| (Place::Row(row), "row in the conflict")));
        culprits.extend(explanation.bounds.iter().map(|&column| (Place::Column(column), "bound in the conflict")));
    }
    culprits.retain(|(place, _)| place.exists(workspace.session.instance()));
    if culprits.is_empty() {
        return Err("this verdict names no row or column".into());
    }
    let items =
        culprits.iter().map(|&(place, role)| Item::new(place.name(workspace.session.instance()), role)).collect();
    Ok(Picker::new("Go to", "verdict", items, move |app, index| {
        app.parts().map(|(workspace, _)| listing::show(workspace, culprits[index].0))
    }))
}

fn lines(workspace: &Workspace, room: usize) -> Vec<Line<'static>> {
    let Some(solution) = workspace.solution() else { return Vec::new() };
    let (text, style) = match (&solution.explanation, solution.answer.status) {
        (Some(explanation), _) => return wrap(&explanation.text, theme::PLAIN, room),
        (None, Status::Infeasible | Status::Unbounded) if workspace.session.is_busy() => {
            ("Looking for the cause … Esc cancels.".into(), theme::WARNING)
        }
        (None, Status::Infeasible | Status::Unbounded) => ("F5 looks for the cause.".into(), theme::PLAIN),
        (None, _) => (residuals(solution), theme::PLAIN),
    };
    let verdict = solution.verdict(workspace.session.instance().sense).join(" ");
    [wrap(&verdict, theme::STRONG, room), wrap(&text, style, room)].concat()
}

fn residuals(solution: &Solution) -> String {
    let answer = &solution.answer;
    let short = |residual| significant(residual, 2);
    let primal = short(answer.residuals.primal);
    let dual = short(answer.residuals.dual);
    let gap = short(answer.residuals.gap);
    format!("After {} iterations the residuals were: primal {primal}, dual {dual}, gap {gap}.", answer.iterations)
}

pub struct VerdictPane;

impl Pane for VerdictPane {
    fn open(&self, _: &Session, slots: &mut Slots) {
        slots.insert(Position::default());
    }

    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        match action {
            Action::Move(motion) => {
                let len = lines(workspace, shell.drawn.page.width.into()).len();
                workspace.panes[VERDICT].0.step(motion, len, shell.page());
            }
            Action::Find => shell.ask(culprit_picker(workspace)?),
            _ => {}
        }
        Ok(())
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let status = workspace.solution().map_or("", |solution| solution.answer.status.word());
        let mut inside =
            canvas.frame(area, &format!("No plan: {status}{}", workspace.provenance())).inner(Margin::new(1, 0));
        if remedy(workspace).is_some() {
            let offer = format!("▸ A applies the smallest relaxation: {}", summary(&relaxations(workspace), 1));
            let offer = Span::styled(offer, theme::GOOD.bold());
            canvas.line(cut_bottom(&mut inside, 1), offer);
        }
        let lines = lines(workspace, inside.width.into());
        if lines.len() > inside.height.into() {
            let hint = if canvas.focused { "↓ reads on · z zooms" } else { "Tab, then ↓ reads on" };
            canvas.footer(area.inner(Margin::new(1, 1)), hint);
        }
        workspace.panes[VERDICT].0.draw(canvas, inside, lines);
    }

    fn page(&self, workspace: &Workspace) -> Option<Cow<'static, str>> {
        match workspace.solution()?.answer.status {
            Status::Infeasible => Some("infeasible".into()),
            Status::Unbounded => Some("unbounded".into()),
            _ => None,
        }
    }
}
