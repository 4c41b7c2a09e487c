//! The model's rows and columns, with their values in the solution on show.

use std::sync::Arc;

use ratatui::layout::Rect;
use ratatui::text::Span;

use super::listing::{BROWSER, Browser, Filter, Matches, Side, denoised, go_back, kind_letter, selected};
use super::{entries, modifications};
use crate::analysis::ranging::Subject;
use crate::model::{Key, Place, Sense};
use crate::numbers::{figure, maybe_figure, significant};
use crate::session::Session;
use crate::study::Shown;
use crate::tui::keymap::{Action, Mode, PaneId};
use crate::tui::state::{ActionResult, Pane, Selected, Shell, Slots, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::{Canvas, cut_left, cut_top};
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::fuzzy;
use crate::tui::widgets::input::{Input, Typed};
use crate::tui::widgets::table::{Fit, Table};

/// Such as `maximise profit = 12.5`.
pub fn objective(workspace: &Workspace) -> String {
    let instance = workspace.session.instance();
    let verb = if instance.sense == Sense::Maximise { "maximise" } else { "minimise" };
    let row = instance.objective_row.map_or("nothing", |row| &instance.rows[row]);
    let weight = workspace.session.inputs().problem.settings.real(Key::Qcf);
    let sign = if instance.sense == Sense::Maximise { '−' } else { '+' };
    let quadratic = if weight > 0.0 {
        format!(" {sign} {}·‖x−centre‖²", significant(weight / 2.0, 4))
    } else {
        String::new()
    };
    let value = workspace.solution().and_then(|solution| solution.answer.objective);
    format!(
        "{verb} {row}{quadratic}{}",
        value.map(|value| format!(" = {}", significant(value, 10))).unwrap_or_default()
    )
}

/// The criterion in whose units the duals are shown, and the factor for that.
fn dual_unit(workspace: &Workspace) -> Option<(&str, f64)> {
    let index = workspace.panes[BROWSER].dual_unit?;
    let solution = workspace.solution()?;
    let criterion = solution.inputs.criteria().get(index)?;
    Some((&criterion.name, solution.answer.dual_factor(index, criterion.kind.sign())?))
}

fn subject(place: Place) -> Subject {
    match place {
        Place::Row(row) => Subject::Row(row),
        Place::Column(column) => Subject::Column(column),
    }
}

/// What ranging has found for the selected row or column.
fn ranging_line(workspace: &Workspace) -> Option<String> {
    let wanted = subject(selected(workspace)?);
    let ranging = workspace.session.ranging().iter().find(|ranging| ranging.subject == wanted)?;
    let span = |(low, high): (f64, f64)| format!("{} to {}", figure(low), figure(high));
    let bound = ranging.bound.map_or("On no bound".into(), |range| format!("The dual holds from {}", span(range)));
    let cost = ranging.cost.map(|range| format!("; the plan for costs of {}", span(range)));
    Some(format!(" {bound}{}", cost.unwrap_or_default()))
}

fn row(workspace: &Workspace, place: Place) -> Vec<Span<'_>> {
    let instance = workspace.session.instance();
    let (lower, upper) = place.bounds(instance);
    let result = place.result(workspace);
    let slack = place.slack(workspace);
    let kind = if let Place::Row(row) = place { kind_letter(instance.row_kinds[row]) } else { "" };
    let bound = |bound: f64| Span::styled(figure(bound), if bound.is_finite() { theme::PLAIN } else { theme::FAINT });
    vec![
        Span::raw(place.name(instance)),
        Span::styled(kind, theme::FAINT),
        Span::styled(maybe_figure(result.map(|result| denoised(result.0))), theme::ACCENT),
        Span::styled(
            maybe_figure(slack),
            if slack.is_some_and(|slack| slack <= 0.0) { theme::WARNING } else { theme::PLAIN },
        ),
        bound(lower),
        bound(upper),
        Span::raw(maybe_figure(
            result.map(|result| denoised(result.1) * dual_unit(workspace).map_or(1.0, |unit| unit.1)),
        )),
    ]
}

pub struct BrowserPane;

impl Pane for BrowserPane {
    fn open(&self, _: &Session, slots: &mut Slots) {
        slots.insert(Browser::default());
    }

    fn selected(&self, workspace: &Workspace) -> Option<Selected> {
        selected(workspace).map(|place| Selected::of(place, workspace.session.instance()))
    }

    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        let place = selected(workspace);
        let len = workspace.panes[BROWSER].len(workspace.session.instance());
        let pane = &mut workspace.panes[BROWSER];
        match (action, place) {
            (Action::Move(motion), _) => pane.cursors[pane.side as usize].step(motion, len, shell.page()),
            (Action::Enter, _) if pane.searching => pane.searching = false,
            (Action::Cancel, _) => (pane.searching, pane.query) = (false, Input::default()),
            (Action::Find, _) => (pane.searching, pane.query) = (true, Input::proposing(pane.query.text())),
            (Action::Left, _) => pane.side = Side::Rows,
            (Action::Right, _) => pane.side = Side::Columns,
            (Action::Filter, _) => {
                pane.filter = [Filter::Binding, Filter::Inequalities, Filter::All][pane.filter as usize];
            }
            (Action::Ranging, Some(place)) => workspace.session.request_ranging(vec![subject(place)])?,
            (Action::DualUnit, _) => {
                let first = pane.dual_unit.map_or(0, |criterion| criterion + 1);
                let attained = workspace.solution().map_or(&[][..], |solution| &solution.answer.criteria);
                let next = (first..attained.len()).find(|&criterion| attained[criterion].price > 0.0);
                workspace.panes[BROWSER].dual_unit = next;
            }
            (Action::Back, _) => go_back(workspace)?,
            (Action::Enter, Some(_)) => _ = workspace.go_to(PaneId::Entries),
            (Action::Change, Some(place)) => modifications::ask(workspace, shell, place)?,
            (Action::Insert, Some(place)) => shell.ask(entries::new_entry_picker(workspace, place)?),
            _ => {}
        }
        Ok(())
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let pane = &workspace.panes[BROWSER];
        let instance = workspace.session.instance();
        let list = if pane.side == Side::Rows { "Rows" } else { "Columns" };
        let goal = if workspace.is_multi() { String::new() } else { format!(" · {}", objective(workspace)) };
        let stale = if matches!(workspace.session.shown(), Shown::Stale(_)) { " · stale" } else { "" };
        let unit = dual_unit(workspace).map(|(name, _)| format!(" · duals in {name}")).unwrap_or_default();
        let mut inside = canvas.frame(area, &format!("{list}{goal}{unit}{stale}"));
        let filter = ["", " binding", " binding inequalities"][pane.filter as usize];
        let other = if pane.side == Side::Rows { "→ columns" } else { "← rows" };
        let fixed = workspace.duals_remark();
        canvas
            .footer(inside, &format!("{}{filter} of {}{fixed} · {other}", pane.len(instance), pane.side.len(instance)));
        if pane.searching || !pane.query.text().is_empty() {
            let mut line = cut_top(&mut inside, 1);
            canvas.line(cut_left(&mut line, 3), Span::styled(" /", theme::KEY));
            match pane.searching {
                true => canvas.input(line, &pane.query),
                false => canvas.line(line, pane.query.text()),
            }
        }
        if let Some(line) = ranging_line(workspace) {
            canvas.line(cut_top(&mut inside, 1), Span::styled(line, theme::ACCENT));
        }
        let name = ("NAME", Fit::Name(usize::from(inside.width).saturating_sub(57).max(8)));
        let numbers = ["VALUE", "SLACK", "LOWER", "UPPER", "DUAL"].map(|title| (title, Fit::Number(9)));
        let columns = [&[name, ("", Fit::Name(1))], &numbers[..]].concat();
        Table::new(&columns, pane.len(instance), pane.cursors[pane.side as usize])
            .draw(canvas, inside, |line| row(workspace, pane.place(line)));
    }

    /// Searches again if the question, the model or the solution has changed. The selection stays where it can.
    fn refresh(&self, workspace: &mut Workspace) {
        let pane = &workspace.panes[BROWSER];
        let instance = workspace.session.instance().clone();
        let question = (pane.side, pane.filter, pane.query.text().trim().to_owned());
        let answer = workspace.solution().map(|solution| solution.answer.clone());
        let unfiltered = pane.filter == Filter::All && question.2.is_empty();
        let fresh = pane.matches.as_ref().map_or(unfiltered, |known| {
            let same_answer = known.answer.as_ref().map(Arc::as_ptr) == answer.as_ref().map(Arc::as_ptr);
            known.question == question && Arc::ptr_eq(&known.instance, &instance) && same_answer
        });
        if fresh {
            return;
        }
        let passes = |&index: &usize| {
            let place = pane.side.place(index);
            let (lower, upper) = place.bounds(&instance);
            let binds = || place.slack(workspace) == Some(0.0) && (pane.filter == Filter::Binding || lower < upper);
            fuzzy::contains(place.name(&instance), &question.2) && (pane.filter == Filter::All || binds())
        };
        let indices: Vec<_> = (0..pane.side.len(&instance)).filter(passes).collect();
        let same_side = pane.matches.as_ref().is_none_or(|known| known.question.0 == pane.side);
        let line = match selected(workspace).filter(|_| same_side) {
            Some(Place::Row(index) | Place::Column(index)) => indices.binary_search(&index).unwrap_or(0),
            None => 0,
        };
        let pane = &mut workspace.panes[BROWSER];
        pane.cursors[pane.side as usize] = Cursor::at(line);
        pane.matches = (!unfiltered).then_some(Matches { indices, question, instance, answer });
    }

    fn take(&self, workspace: &mut Workspace, typed: Typed) {
        if workspace.panes[BROWSER].searching {
            workspace.panes[BROWSER].query.take(typed);
        }
    }

    fn mode(&self, workspace: &Workspace) -> Option<Mode> {
        workspace.panes[BROWSER].searching.then_some(Mode::Search)
    }

    fn finish_typing(&self, workspace: &mut Workspace) -> ActionResult {
        workspace.panes[BROWSER].searching = false;
        Ok(())
    }
}
