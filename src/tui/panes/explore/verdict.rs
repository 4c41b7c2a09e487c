//! Stands in for the plots when there is no plan: the conflict and its remedy, or the variables that run away.

use std::borrow::Cow;

use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};

use crate::numbers::significant;
use crate::session::{Edit, Session, Solution};
use crate::solver::Status;
use crate::tui::dialogs::picker::{Item, Picker};
use crate::tui::keymap::{Action, PaneId, View};
use crate::tui::panes::model::listing;
use crate::tui::panes::model::listing::Place;
use crate::tui::state::{ActionResult, Pane, Refusal, Shell, Slot, Slots, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::{Canvas, cut_bottom};
use crate::tui::widgets::scroll::Scroll;
use crate::tui::widgets::text::wrap;

pub const VERDICT: Slot<Position> = Slot::NEW;

#[derive(Default)]
pub struct Position(Scroll);

/// Only a conflict of the present inputs can be mended.
fn remedy(workspace: &Workspace) -> Option<Edit> {
    workspace.session.current()?.explanation.as_ref()?.remedy()
}

pub fn relax(workspace: &mut Workspace, shell: &mut Shell) -> ActionResult {
    workspace.steer(remedy(workspace).ok_or("no relaxation is known for the present inputs")?)?;
    shell.tell("Applied the relaxation. m lists changes of the model; u undoes it.");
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
    let verdict = solution.in_words(workspace.session.instance().sense).join(" ");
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
    fn id(&self) -> PaneId {
        PaneId::Verdict
    }

    fn is_in(&self, view: View, workspace: &Workspace) -> bool {
        view == View::Explore && workspace.lacks_plan()
    }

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
            let offer = Span::styled("▸ Press A to apply the smallest relaxation and solve.", theme::GOOD.bold());
            canvas.line(cut_bottom(&mut inside, 1), offer);
        }
        workspace.panes[VERDICT].0.draw(canvas, inside, lines(workspace, inside.width.into()));
    }

    fn page(&self, workspace: &Workspace) -> Option<Cow<'static, str>> {
        match workspace.solution()?.answer.status {
            Status::Infeasible => Some("infeasible".into()),
            Status::Unbounded => Some("unbounded".into()),
            _ => None,
        }
    }
}
