//! The solutions so far, and a table of those that are compared.

use ratatui::layout::{Margin, Rect};
use ratatui::text::Span;

use crate::model::{Criterion, Wish};
use crate::numbers::significant;
use crate::session::{Edit, Solution, SolutionId};
use crate::tui::app::{App, Outcome, Shell};
use crate::tui::canvas::Canvas;
use crate::tui::desk::Desk;
use crate::tui::dialogs::form::Form;
use crate::tui::keymap::Action;
use crate::tui::theme;
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::table::{Fit, Table, select_column};
use crate::tui::widgets::text::{count, difference, maybe_figure, shorten};

const MOST_COMPARED: usize = 10;

#[derive(Default)]
pub struct History {
    /// With the solution that was on show when it last moved; it returns to the one on show when that changes.
    cursor: (Cursor, Option<SolutionId>),
    /// In the order of marking; the first is the base of the differences.
    marked: Vec<SolutionId>,
    comparison: Cursor,
    column: usize,
}

fn cursor(desk: &Desk) -> Cursor {
    let ((cursor, seen), shown) = (desk.panes.history.cursor, desk.session.work().shown);
    let position = || desk.session.history().iter().position(|solution| Some(solution.id) == shown);
    if seen == shown { cursor } else { Cursor::at(position().unwrap_or(0)) }
}

fn marked(desk: &Desk) -> Vec<&Solution> {
    desk.panes.history.marked.iter().filter_map(|&id| desk.session.work().solution(id)).collect()
}

/// The marked solutions. With fewer than two, the marked or else the first one, and the selected one.
pub fn compared(desk: &Desk) -> Vec<&Solution> {
    let (history, mut compared) = (desk.session.history(), marked(desk));
    if compared.is_empty() {
        compared.extend(history.first().map(|first| &**first));
    }
    if let [base] = compared[..] {
        compared
            .extend(cursor(desk).pick(history).map(|selected| &**selected).filter(|selected| selected.id != base.id));
    }
    compared
}

/// What the plots show beside the solution on show: the marked ones, or else the one before it.
pub fn earlier(desk: &Desk) -> Vec<&Solution> {
    let shown = desk.session.work().shown.filter(|_| desk.preview().is_none());
    let mut earlier = marked(desk);
    earlier.retain(|solution| Some(solution.id) != shown);
    if earlier.is_empty() {
        let before = |solution: &&Solution| shown.is_none_or(|id| solution.id < id) && solution.plan().is_some();
        earlier.extend(desk.session.history().iter().map(|solution| &**solution).rfind(before));
    }
    earlier
}

/// The mark of the `index`-th compared solution, in tables and plots.
pub fn letter(index: usize) -> char {
    char::from(b'A' + (index % MOST_COMPARED) as u8)
}

pub fn act(desk: &mut Desk, shell: &mut Shell, action: Action) -> Outcome {
    let (mut cursor, history) = (cursor(desk), desk.session.history());
    let Some((id, note)) = cursor.pick(history).map(|solution| (solution.id, solution.note.clone())) else {
        return Ok(());
    };
    match action {
        Action::Move(motion) => cursor.step(motion, history.len(), shell.page()),
        Action::Toggle => toggle(desk, id)?,
        Action::Back => desk.panes.history.marked.clear(),
        Action::Enter => {
            desk.edit(Edit::Restore(id))?;
            shell.tell(format!("Restored solution {id} with its inputs; e shows it, u undoes this."));
        }
        Action::Remove => {
            desk.edit(Edit::Delete(id))?;
            shell.tell(format!("Deleted solution {id}; u brings it back."));
        }
        Action::Annotate => {
            let accept = move |app: &mut App, texts: &[&str]| app.parts()?.0.edit(Edit::Annotate(id, texts[0].into()));
            shell.ask(Form::new(format!("Note on solution {id}"), "history", accept).field("Note", note));
        }
        _ => {}
    }
    desk.panes.history.cursor = (cursor, desk.session.work().shown);
    Ok(())
}

fn toggle(desk: &mut Desk, id: SolutionId) -> Outcome {
    let mut ids: Vec<_> = marked(desk).iter().map(|solution| solution.id).collect();
    match ids.iter().position(|&other| other == id) {
        Some(position) => drop(ids.remove(position)),
        None if ids.len() == MOST_COMPARED => {
            return Err(format!("{MOST_COMPARED} solutions are marked already; unmark one first").into());
        }
        None => ids.push(id),
    }
    desk.panes.history.marked = ids;
    Ok(())
}

pub fn act_in_comparison(desk: &mut Desk, shell: &mut Shell, action: Action) -> Outcome {
    let (rows, columns) = (2 * measures(desk).len(), compared(desk).len() + 1);
    let pane = &mut desk.panes.history;
    if let Action::Move(motion) = action {
        pane.comparison.step(motion, rows, shell.page());
    }
    select_column(&mut pane.column, action, columns);
    Ok(())
}

/// The present criteria; `None` is the objective of a single-criterion problem.
fn measures(desk: &Desk) -> Vec<Option<&Criterion>> {
    if desk.is_multi() { desk.session.criteria().iter().map(Some).collect() } else { vec![None] }
}

fn name(measure: Option<&Criterion>) -> &str {
    measure.map_or("objective", |criterion| &criterion.name)
}

fn value(solution: &Solution, measure: Option<&Criterion>) -> Option<f64> {
    let objective = solution.answer.objective.filter(|_| solution.answer.criteria.is_empty());
    measure.map_or(objective, |criterion| solution.value_of(criterion))
}

pub fn draw(desk: &Desk, canvas: &mut Canvas, area: Rect) {
    let (history, compared) = (desk.session.history(), compared(desk));
    let inside = canvas.frame(area, "History");
    canvas.footer(inside, &format!("{} · ● on show · ✓ marked", count(history.len(), "solution")));
    let mut measures = measures(desk);
    measures.truncate((usize::from(inside.width).saturating_sub(32) / 10).max(1));
    let names: Vec<_> = measures.iter().map(|&measure| shorten(name(measure), 9)).collect();
    let mut columns = vec![("#", Fit::Number(4)), ("", Fit::Name(3)), ("TIME", Fit::Name(5))];
    columns.extend(names.iter().map(|name| (&**name, Fit::Number(9))));
    columns.push(("NOTE", Fit::Rest(8)));
    Table::new(&columns, history.len(), cursor(desk)).draw(canvas, inside, |index| {
        let solution = &history[index];
        let shown = if desk.session.work().shown == Some(solution.id) { "● " } else { "" };
        let ticked = if desk.panes.history.marked.contains(&solution.id) { '✓' } else { ' ' };
        let mark = compared.iter().position(|other| other.id == solution.id);
        let mark = mark.map(|index| Span::styled(format!("{}{ticked}", letter(index)), theme::series(index).bold()));
        let time = solution.time.to_zoned_datetime(jiff::tz::TimeZone::system()).strftime("%H:%M").to_string();
        let mut cells = vec![
            Span::raw(format!("{shown}{}", solution.id)),
            mark.unwrap_or("  ".into()),
            Span::styled(time, theme::FAINT),
        ];
        cells.extend(measures.iter().map(|&measure| Span::raw(maybe_figure(value(solution, measure)))));
        cells.push(remark(desk, solution));
        cells
    });
}

/// The note, after a word on a missing plan or on another model; without one, the wishes that gave the solution.
fn remark(desk: &Desk, solution: &Solution) -> Span<'static> {
    let (warning, style) = match solution.plan() {
        None => (format!("({}) ", solution.answer.status.word()), theme::WARNING),
        Some(_) if solution.inputs.same_instance(desk.session.inputs()) => (String::new(), theme::PLAIN),
        Some(_) => ("(other model) ".into(), theme::PLAIN),
    };
    match solution.note.as_str() {
        "" => Span::styled(warning + &wishes(solution), theme::FAINT.patch(style)),
        note => Span::styled(warning + note, style),
    }
}

/// Those that differ from the defaults, such as `cons RFP 2.5; traj off`.
fn wishes(solution: &Solution) -> String {
    let describe = |(criterion, wish): (&Criterion, &Wish)| {
        let weight = Some(wish.weight).filter(|&weight| weight != 1.0);
        let levels = [("RFP", wish.rfp), ("weight", weight), ("reservation", wish.reservation), ("limit", wish.limit)];
        let levels =
            levels.into_iter().filter_map(|(label, level)| Some(format!(" {label} {}", significant(level?, 5))));
        let text: String = levels.chain((!wish.active).then(|| " off".into())).collect();
        (!text.is_empty()).then(|| format!("{}{text}", criterion.name))
    };
    let pairs = solution.inputs.criteria().iter().zip(&solution.inputs.preferences.wishes);
    pairs.filter_map(describe).collect::<Vec<_>>().join("; ")
}

pub fn comparison_height(desk: &Desk) -> usize {
    2 * measures(desk).len() + 3
}

/// Each measure has a line of values and a line of differences from the first solution.
pub fn draw_comparison(desk: &Desk, canvas: &mut Canvas, area: Rect) {
    let (pane, compared, measures) = (&desk.panes.history, compared(desk), measures(desk));
    let inside = canvas.frame(area, "Comparison");
    let Some(base) = compared.first() else {
        return canvas.line(inside.inner(Margin::new(1, 0)), Span::styled("No solution yet.", theme::FAINT));
    };
    canvas.footer(inside, if compared.len() > 1 { "▲ better, ▼ worse than A" } else { "select or mark another" });
    let headings: Vec<_> =
        compared.iter().enumerate().map(|(index, solution)| format!("{} #{}", letter(index), solution.id)).collect();
    let columns: Vec<_> =
        [("", Fit::Name(10))].into_iter().chain(headings.iter().map(|heading| (&**heading, Fit::Number(9)))).collect();
    let column = canvas.focused.then_some(pane.column.min(compared.len()));
    Table { column, quiet: true, ..Table::new(&columns, 2 * measures.len(), pane.comparison) }.draw(
        canvas,
        inside,
        |row| {
            let measure = measures[row / 2];
            let sign = measure.map_or(desk.session.instance().sense.sign(), |criterion| criterion.kind.sign());
            let cell = |(index, solution): (usize, &&Solution)| match (value(solution, measure), value(base, measure)) {
                (value, _) if row % 2 == 0 => Span::raw(maybe_figure(value)),
                (Some(value), Some(base)) if index > 0 => match difference(value, base) {
                    same if same == "=" => Span::styled(same, theme::FAINT),
                    gain if sign * value < sign * base => Span::styled(format!("▲{gain}"), theme::GOOD),
                    loss => Span::styled(format!("▼{loss}"), theme::WARNING),
                },
                _ => Span::default(),
            };
            let label = Span::styled(if row % 2 == 0 { name(measure) } else { "" }, theme::STRONG);
            [label].into_iter().chain(compared.iter().enumerate().map(cell)).collect()
        },
    );
}
