//! Stands in for the plots when there is no plan: the conflict and its remedy, or the variables that run away.

use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};

use super::browser::{self, Place};
use super::provenance;
use crate::numbers::significant;
use crate::session::{Edit, Solution};
use crate::solver::Status;
use crate::tui::app::{Outcome, Refusal, Shell};
use crate::tui::canvas::{Canvas, cut_bottom};
use crate::tui::desk::Desk;
use crate::tui::dialogs::picker::{Item, Picker};
use crate::tui::keymap::Action;
use crate::tui::theme;
use crate::tui::widgets::text::wrap;

pub fn page(desk: &Desk) -> Option<&'static str> {
    match desk.solution()?.answer.status {
        Status::Infeasible => Some("infeasible"),
        Status::Unbounded => Some("unbounded"),
        _ => None,
    }
}

/// Only a conflict of the present inputs can be mended.
fn remedy(desk: &Desk) -> Option<Edit> {
    desk.session.current()?.explanation.as_ref()?.remedy()
}

pub fn relax(desk: &mut Desk, shell: &mut Shell) -> Outcome {
    desk.steer(remedy(desk).ok_or("no relaxation is known for the present inputs")?, shell)?;
    shell.tell("Applied the relaxation. m lists changes of the model; u undoes it.");
    Ok(())
}

pub fn act(desk: &mut Desk, shell: &mut Shell, action: Action) -> Outcome {
    match action {
        Action::Move(motion) => {
            let len = lines(desk, shell.drawn.page.width.into()).len();
            desk.panes.verdict.step(motion, len, shell.page());
        }
        Action::Find => shell.ask(culprit_picker(desk)?),
        _ => {}
    }
    Ok(())
}

fn culprit_picker(desk: &Desk) -> Result<Picker, Refusal> {
    let solution = desk.solution().ok_or("there is no verdict yet")?;
    let mut culprits: Vec<_> =
        solution.answer.ray.iter().map(|&(column, _)| (Place::Column(column), "runs away")).collect();
    if let Some(explanation) = &solution.explanation {
        culprits.extend(explanation.rows.iter().map(|&row| (Place::Row(row), "row in the conflict")));
        culprits.extend(explanation.bounds.iter().map(|&column| (Place::Column(column), "bound in the conflict")));
    }
    culprits.retain(|(place, _)| place.exists(desk.session.instance()));
    if culprits.is_empty() {
        return Err("this verdict names no row or column".into());
    }
    let items = culprits.iter().map(|&(place, role)| Item::new(place.name(desk.session.instance()), role)).collect();
    Ok(Picker::new("Go to", "verdict", items, move |app, index| {
        app.parts().map(|(desk, _)| browser::show(desk, culprits[index].0))
    }))
}

fn lines(desk: &Desk, room: usize) -> Vec<Line<'static>> {
    let Some(solution) = desk.solution() else { return Vec::new() };
    let (text, style) = match (&solution.explanation, solution.answer.status) {
        (Some(explanation), _) => return wrap(&explanation.text, theme::PLAIN, room),
        (None, Status::Infeasible | Status::Unbounded) if desk.is_busy() => {
            ("Looking for the cause … Esc cancels.".into(), theme::WARNING)
        }
        (None, Status::Infeasible | Status::Unbounded) => ("F5 looks for the cause.".into(), theme::PLAIN),
        (None, _) => (residuals(solution), theme::PLAIN),
    };
    let verdict = solution.in_words(desk.session.instance().sense).join(" ");
    [wrap(&verdict, theme::STRONG, room), wrap(&text, style, room)].concat()
}

fn residuals(solution: &Solution) -> String {
    let (answer, short) = (&solution.answer, |residual| significant(residual, 2));
    let (primal, dual, gap) =
        (short(answer.residuals.primal), short(answer.residuals.dual), short(answer.residuals.gap));
    format!("After {} iterations the residuals were: primal {primal}, dual {dual}, gap {gap}.", answer.iterations)
}

pub fn draw(desk: &Desk, canvas: &mut Canvas, area: Rect) {
    let status = desk.solution().map_or("", |solution| solution.answer.status.word());
    let mut inside = canvas.frame(area, &format!("No plan: {status}{}", provenance(desk))).inner(Margin::new(1, 0));
    if remedy(desk).is_some() {
        let offer = Span::styled("▸ Press A to apply the smallest relaxation and solve.", theme::GOOD.bold());
        canvas.line(cut_bottom(&mut inside, 1), offer);
    }
    desk.panes.verdict.draw(canvas, inside, lines(desk, inside.width.into()));
}
