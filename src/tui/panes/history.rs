//! The solutions so far, and a table of those that are compared.

use ratatui::layout::{Margin, Rect};
use ratatui::text::Span;

use crate::model::scenarios::BASE;
use crate::model::{Change, Criterion, Wish};
use crate::numbers::{count, difference, maybe_figure, significant};
use crate::session::{Event, Response, Session};
use crate::study::{Edit, Solution, SolutionId};
use crate::tui::dialogs::form::Form;
use crate::tui::dialogs::output;
use crate::tui::keymap::{Action, View};
use crate::tui::state::{ActionResult, App, Pane, Shell, Slot, Slots, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::table::{Fit, Table, select_column};
use crate::tui::widgets::text::shorten;

const MOST_COMPARED: usize = 10;

pub const HISTORY: Slot<History> = Slot::NEW;

#[derive(Default)]
pub struct History {
    /// With the solution that was on show when it last moved; it returns to the one on show when that changes.
    cursor: (Cursor, Option<SolutionId>),
    /// In the order of marking; the first is the base of the differences.
    marked: Vec<SolutionId>,
    comparison: Cursor,
    column: usize,
}

fn cursor(workspace: &Workspace) -> Cursor {
    let (cursor, seen) = workspace.panes[HISTORY].cursor;
    let shown = workspace.session.work().shown;
    let position = || workspace.session.history().iter().position(|solution| Some(solution.id) == shown);
    if seen == shown { cursor } else { Cursor::at(position().unwrap_or(0)) }
}

pub fn marked(workspace: &Workspace) -> Vec<&Solution> {
    workspace.panes[HISTORY].marked.iter().filter_map(|&id| workspace.session.work().solution(id)).collect()
}

/// The marked solutions. With fewer than two, the marked or else the first one, and the selected one.
pub fn compared(workspace: &Workspace) -> Vec<&Solution> {
    let history = workspace.session.history();
    let mut compared = marked(workspace);
    if compared.is_empty() {
        compared.extend(history.first().map(|first| &**first));
    }
    if let [base] = compared[..] {
        compared.extend(
            cursor(workspace).pick(history).map(|selected| &**selected).filter(|selected| selected.id != base.id),
        );
    }
    compared
}

/// What the plots show beside the solution on show: the marked ones, or else the one before it.
pub fn earlier(workspace: &Workspace) -> Vec<&Solution> {
    let shown = workspace.session.work().shown.filter(|_| workspace.session.preview().is_none());
    let mut earlier = marked(workspace);
    earlier.retain(|solution| Some(solution.id) != shown);
    if earlier.is_empty() {
        earlier.extend(workspace.session.work().last_plan_before(shown));
    }
    earlier
}

/// The solutions whose plans some pane may show beside the one on show.
pub fn in_sight(workspace: &Workspace) -> Vec<SolutionId> {
    let previous = workspace.session.work().last_plan_before(workspace.session.work().shown);
    compared(workspace).into_iter().chain(earlier(workspace)).chain(previous).map(|solution| solution.id).collect()
}

/// The mark of the `index`-th compared solution, in tables and plots.
pub fn letter(index: usize) -> char {
    char::from(b'A' + (index % MOST_COMPARED) as u8)
}

pub fn act(workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
    let mut cursor = cursor(workspace);
    let history = workspace.session.history();
    let Some((id, note)) = cursor.pick(history).map(|solution| (solution.id, solution.note.clone())) else {
        return Ok(());
    };
    match action {
        Action::Move(motion) => cursor.step(motion, history.len(), shell.page()),
        Action::Toggle => toggle(workspace, id)?,
        Action::Tabulate => shell.ask(output::table_form(workspace, "history", workspace.session.history_csv())),
        Action::Back => workspace.panes[HISTORY].marked.clear(),
        Action::Enter => {
            let scenarios = workspace.session.inputs().problem.scenarios.clone();
            workspace.edit(Edit::Restore(id))?;
            shell.tell(match workspace.session.current().is_some_and(|current| current.id == id) {
                true if scenarios != workspace.session.inputs().problem.scenarios => {
                    format!("Restored solution {id}, with the scenarios as they were then. u brings back the later ones.")
                }
                true => format!("Restored solution {id} with its inputs; e shows it, u undoes this."),
                false => format!(
                    "Solution {id} is of the model before a reload, so only its criteria and wishes are back. F5 solves."
                ),
            });
        }
        Action::Remove => {
            workspace.edit(Edit::Delete(id))?;
            shell.tell(format!("Deleted solution {id}; u brings it back."));
        }
        Action::Annotate => {
            let accept = move |app: &mut App, texts: &[&str]| app.parts()?.0.edit(Edit::Annotate(id, texts[0].into()));
            shell.ask(Form::new(format!("Note on solution {id}"), "history", accept).field("Note", note));
        }
        _ => {}
    }
    workspace.panes[HISTORY].cursor = (cursor, workspace.session.work().shown);
    Ok(())
}

fn toggle(workspace: &mut Workspace, id: SolutionId) -> ActionResult {
    let mut ids: Vec<_> = marked(workspace).iter().map(|solution| solution.id).collect();
    match ids.iter().position(|&other| other == id) {
        Some(position) => drop(ids.remove(position)),
        None if ids.len() == MOST_COMPARED => {
            return Err(format!("{MOST_COMPARED} solutions are marked already; unmark one first").into());
        }
        None => ids.push(id),
    }
    workspace.panes[HISTORY].marked = ids;
    Ok(())
}

/// The note, after a word on a missing plan or on another model; without one, the wishes that gave the solution.
fn remark(workspace: &Workspace, solution: &Solution) -> Span<'static> {
    let (warning, style) = match solution.has_plan() {
        false => (format!("({}) ", solution.answer.status.word()), theme::WARNING),
        true if solution.answer.caveat().is_some() => {
            (if solution.answer.is_searched() { "(unproved) " } else { "(relaxed) " }.into(), theme::WARNING)
        }
        true if solution.inputs.same_instance(workspace.session.inputs()) => (String::new(), theme::PLAIN),
        true if has_other_assumptions(workspace, solution) => (String::new(), theme::PLAIN),
        true => ("(other model) ".into(), theme::PLAIN),
    };
    let lead = match solution.assumptions() {
        assumptions if assumptions.is_empty() => warning,
        assumptions => format!("{warning}[{assumptions}] "),
    };
    match solution.note.as_str() {
        "" => Span::styled(lead + &wishes(solution), theme::FAINT.patch(style)),
        note => Span::styled(lead + note, style),
    }
}

/// Whether its scenario and changes, which the history names, are all that sets its model apart.
fn has_other_assumptions(workspace: &Workspace, solution: &Solution) -> bool {
    let (present, own) = (workspace.session.inputs(), &solution.inputs.problem);
    let mut same = present.clone();
    let problem = std::sync::Arc::make_mut(&mut same.problem);
    (problem.changes, problem.chosen) = (own.changes.clone(), own.chosen.clone());
    if own.scenario_name() != present.problem.scenario_name() || own.scenario_name().is_none() {
        problem.scenarios = own.scenarios.clone();
    }
    same.same_instance(&solution.inputs)
}

/// The scenario and each change in which the compared solutions differ, with what each has of it.
fn assumptions(compared: &[&Solution]) -> Vec<(String, Vec<String>)> {
    let problems = || compared.iter().map(|solution| &solution.inputs.problem);
    let is_one_scenario = problems().all(|own| own.scenario_name() == compared[0].inputs.problem.scenario_name());
    let mut rows: indexmap::IndexMap<String, Vec<String>> = indexmap::IndexMap::new();
    for (place, problem) in problems().enumerate() {
        let mut set = |label: String, text: String| {
            rows.entry(label).or_insert_with(|| vec!["off".into(); compared.len()])[place] = text
        };
        let amount = |change: &Change| if change.rule.has_amount() { change.rule.operation() } else { "on".into() };
        set("scenario".into(), problem.scenario_name().unwrap_or(BASE).into());
        problem.changes_in_force().for_each(|change| set(change.name.clone(), amount(change)));
        for (scenario, _) in problem.members().into_iter().filter(|_| is_one_scenario) {
            let own = scenario.changes.iter().filter(|change| change.is_on);
            own.for_each(|change| set(format!("@{} {}", scenario.name, change.rule.target), amount(change)));
        }
    }
    rows.into_iter().filter(|(_, texts)| texts.iter().any(|text| *text != texts[0])).collect()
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

pub fn comparison_height(workspace: &Workspace) -> usize {
    workspace.session.measure_names().len() + assumptions(&compared(workspace)).len() + 3
}

pub struct SolutionsPane;

impl Pane for SolutionsPane {
    fn open(&self, _: &Session, slots: &mut Slots) {
        slots.insert(History::default());
    }

    /// The plan at a range's end is selected when it comes, though it is not on show.
    fn notify(&self, workspace: &mut Workspace, event: &Event) {
        let (Event::Response(inputs, Response::Solution(_)), session) = (event, &workspace.session) else { return };
        let place = session.history().iter().rposition(|past| past.inputs.same_question(inputs));
        if let Some(place) = place.filter(|_| workspace.view == View::History) {
            workspace.panes[HISTORY].cursor = (Cursor::at(place), session.work().shown);
        }
    }

    fn lines(&self, workspace: &Workspace) -> Vec<String> {
        workspace.session.history().iter().map(|own| format!("{} {}", own.id, remark(workspace, own).content)).collect()
    }

    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        act(workspace, shell, action)
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let history = workspace.session.history();
        let compared = compared(workspace);
        let inside = canvas.frame(area, "History");
        canvas.footer(inside, &format!("{} · ● on show · ✓ marked", count(history.len(), "solution")));
        let mut measures = workspace.session.measure_names();
        measures.truncate((usize::from(inside.width).saturating_sub(32) / 10).max(1));
        let names: Vec<_> = measures.iter().map(|name| shorten(name, 9)).collect();
        let mut columns = vec![("#", Fit::Number(4)), ("", Fit::Name(3)), ("TIME", Fit::Name(5))];
        columns.extend(names.iter().map(|name| (&**name, Fit::Number(9))));
        columns.push(("NOTE", Fit::Rest(8)));
        Table::new(&columns, history.len(), cursor(workspace)).draw(canvas, inside, |index| {
            let solution = &history[index];
            let shown = if workspace.session.work().shown == Some(solution.id) { "● " } else { "" };
            let ticked = if workspace.panes[HISTORY].marked.contains(&solution.id) { '✓' } else { ' ' };
            let mark = compared.iter().position(|other| other.id == solution.id);
            let mark =
                mark.map(|index| Span::styled(format!("{}{ticked}", letter(index)), theme::series(index).bold()));
            let time = solution.time.to_zoned_datetime(jiff::tz::TimeZone::system()).strftime("%H:%M").to_string();
            let mut cells = vec![
                Span::raw(format!("{shown}{}", solution.id)),
                mark.unwrap_or("  ".into()),
                Span::styled(time, theme::FAINT),
            ];
            cells.extend((0..names.len()).map(|k| Span::raw(maybe_figure(workspace.session.measure_in(solution, k)))));
            cells.push(remark(workspace, solution));
            cells
        });
    }
}

pub struct ComparisonPane;

impl Pane for ComparisonPane {
    fn lines(&self, workspace: &Workspace) -> Vec<String> {
        workspace.session.measure_names()
    }

    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        let (rows, columns) = (comparison_height(workspace) - 3, 2 * compared(workspace).len());
        let pane = &mut workspace.panes[HISTORY];
        if let Action::Move(motion) = action {
            pane.comparison.step(motion, rows, shell.page());
        }
        select_column(&mut pane.column, action, columns);
        if action == Action::Tabulate { export_comparison(workspace, shell) } else { Ok(()) }
    }

    /// Each solution after the first has a column of values and one of differences from the first.
    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let (session, pane) = (&workspace.session, &workspace.panes[HISTORY]);
        let compared = compared(workspace);
        let inside = canvas.frame(area, "Comparison");
        let Some(base) = compared.first() else {
            return canvas.line(inside.inner(Margin::new(1, 0)), Span::styled("No solution yet.", theme::FAINT));
        };
        canvas.footer(inside, if compared.len() > 1 { "" } else { "select or mark another" });
        let mut headings = Vec::new();
        for (index, solution) in compared.iter().enumerate() {
            headings.push((format!("{} #{}", letter(index), solution.id), Fit::Number(7)));
            headings.extend((index > 0).then(|| (format!("{} - A", letter(index)), Fit::Number(7))));
        }
        let columns = headings.iter().map(|(heading, fit)| (&**heading, *fit));
        let columns: Vec<_> =
            [("", Fit::Name(if inside.width > 60 { 24 } else { 10 }))].into_iter().chain(columns).collect();
        let column = canvas.focused.then_some(pane.column.min(headings.len()));
        let names = session.measure_names();
        let assumptions = assumptions(&compared);
        Table { column, quiet: true, ..Table::new(&columns, names.len() + assumptions.len(), pane.comparison) }.draw(
            canvas,
            inside,
            |row| {
                if let Some((label, texts)) = row.checked_sub(names.len()).map(|place| &assumptions[place]) {
                    let cells = texts
                        .iter()
                        .enumerate()
                        .flat_map(|(index, text)| [&**text, ""].into_iter().take(1 + index.min(1)));
                    return [&**label]
                        .into_iter()
                        .chain(cells)
                        .map(|text| Span::styled(text, theme::REFERENCE))
                        .collect();
                }
                let criterion = session.criteria().get(row);
                let sign = session.measure_sign(row);
                let name = criterion.map_or(names[row].clone(), Criterion::name_with_unit);
                let mut cells = vec![Span::styled(name, theme::STRONG)];
                for (index, solution) in compared.iter().enumerate() {
                    let value = session.measure_in(solution, row);
                    cells.push(Span::raw(maybe_figure(value)));
                    let pair = value.zip(session.measure_in(base, row));
                    cells.extend(
                        (index > 0).then(|| pair.map_or(Span::default(), |(value, base)| verdict(value, base, sign))),
                    );
                }
                cells
            },
        );
    }
}

fn verdict(value: f64, base: f64, sign: f64) -> Span<'static> {
    match difference(value, base) {
        same if same == "=" => Span::styled("same", theme::FAINT),
        gain if sign * value < sign * base => Span::styled(format!("{gain} better"), theme::GOOD),
        loss => Span::styled(format!("{loss}  worse"), theme::WARNING),
    }
}

/// The two solutions whose plans are set side by side: the first and the last of those compared.
pub fn pair(workspace: &Workspace) -> Option<[&Solution; 2]> {
    match compared(workspace)[..] {
        [first, .., last] => Some([first, last]),
        _ => None,
    }
}

pub fn export_comparison(workspace: &Workspace, shell: &mut Shell) -> ActionResult {
    let pair = pair(workspace).ok_or("select or mark a second solution first")?;
    shell.ask(output::table_form(workspace, "comparison", workspace.session.comparison_csv(pair)));
    Ok(())
}
