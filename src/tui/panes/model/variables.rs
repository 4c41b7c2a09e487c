//! The model as its variables and its constraints, each of which can be broken down by its indices.

use std::sync::Arc;

use ratatui::layout::Rect;
use ratatui::text::Span;

use super::breakdown::{Answers, Breakdown, Line, Pivot, Slice, VARIABLES};
use super::listing::{self, Side, denoised};
use super::{browser, ranges};
use crate::model::chart::Chart;
use crate::model::scenarios::SHARED;
use crate::model::{Across, Instance, Pattern, Variable, without_serial};
use crate::numbers::{count, difference, figure, show_exact};
use crate::session::Session;
use crate::study::{Edit, Solution};
use crate::tui::dialogs::expression::ExpressionEditor;
use crate::tui::dialogs::form::Form;
use crate::tui::keymap::{Action, Motion, PaneId, View};
use crate::tui::panes::time::gallery::{self, Exhibit};
use crate::tui::panes::time::{figure as plots, layers};
use crate::tui::state::{ActionResult, App, Pane, Selected, Shell, Slots, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::{Canvas, cut_bottom};
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::table::{Fit, Table};
use crate::tui::widgets::text::{shorten, width};

/// From this height on, the selection is plotted under the list.
const TALL: u16 = 30;

/// The most columns of a pivot table that a screen can hold.
const MOST_ACROSS: usize = 24;

fn answers(workspace: &Workspace) -> Answers {
    let shown = workspace.solution().filter(|solution| solution.plan().is_some());
    let earlier = shown.and_then(|shown| workspace.session.work().last_plan_before(Some(shown.id)));
    let earlier = earlier.filter(|earlier| earlier.fits(workspace.session.instance()));
    [shown, earlier].map(|solution| Some(solution?.answer.clone()))
}

/// The item after `now` in a list that goes round.
fn next(items: &[usize], now: Option<usize>, step: isize) -> Option<usize> {
    let place = items.iter().position(|&item| Some(item) == now).map_or(0, |place| place as isize + step);
    items.get(place.checked_rem_euclid(items.len() as isize)? as usize).copied()
}

/// Sets the next index that is left across the table.
fn pivot(pane: &mut Breakdown, instance: &Instance) -> ActionResult {
    let slice = pane.slice().ok_or("a table needs a variable with two indices")?;
    let mut others = pane.families(instance)[slice.variable].open_indices(&slice.chosen);
    others.retain(|&position| Some(position) != slice.by);
    let across = next(&others, pane.pivot.as_ref().map(|pivot| pivot.across), 1);
    pane.pivot =
        Some(Pivot { across: across.ok_or("a table needs two indices that vary")?, first: 0, columns: Vec::new() });
    Ok(())
}

/// Moves through the list and its levels.
fn navigate(pane: &mut Breakdown, instance: &Instance, action: Action) -> ActionResult {
    let place = pane.cursor.index(pane.lines.len()).unwrap_or(0);
    let selected = pane.lines.get(place).map(|line| pane.narrowed(line, instance));
    let step = if action == Action::Left { -1 } else { 1 };
    let families = pane.families(instance);
    match (action, &mut pane.pivot, pane.path.last_mut()) {
        (Action::Back | Action::Tabulate, Some(_), _) => pane.pivot = None,
        (Action::Left | Action::Right, Some(pivot), _) => {
            pivot.first = pivot.first.saturating_add_signed(step).min(pivot.columns.len().saturating_sub(1));
        }
        (Action::Enter, ..) | (Action::Tabulate | Action::NextX, _, None) => {
            let Some(slice) = selected.filter(|slice| slice.by.is_some()) else {
                return Err("this has no index that varies".into());
            };
            pane.path.push((slice, place));
            (pane.cursor, pane.pivot) = Default::default();
            return if action == Action::Enter { Ok(()) } else { pivot(pane, instance) };
        }
        (Action::Tabulate | Action::NextX, ..) => return pivot(pane, instance),
        (Action::Back, ..) => pane.cursor = Cursor::at(pane.path.pop().map_or(place, |step| step.1)),
        (Action::Left | Action::Right, _, Some((slice, _))) => {
            slice.by = next(&families[slice.variable].open_indices(&slice.chosen), slice.by, step);
            pane.cursor = Cursor::default();
        }
        (Action::Left | Action::Right, _, None) => {
            *pane = Breakdown::new(if pane.side == Side::Rows { Side::Columns } else { Side::Rows });
        }
        (Action::Filter, ..) => (pane.is_sorted, pane.cursor) = (!pane.is_sorted, Cursor::default()),
        _ => {}
    }
    Ok(())
}

/// Such as `24 periods × 3 (coal…)`, or without the labels where that is wider than `room`.
fn indices(variable: &Variable, room: usize) -> String {
    let index = |position: usize, has_labels: bool| match &variable.indices[position] {
        labels if variable.is_time(position) => count(labels.len(), "period"),
        labels if variable.scenario_index == Some(position) => format!("@{}", labels.len()),
        labels if !has_labels => labels.len().to_string(),
        labels if labels.len() == 1 => labels[0].to_string(),
        labels => format!("{} ({}…)", labels.len(), labels[0].chars().take(14).collect::<String>()),
    };
    let all = |has_labels| (0..variable.indices.len()).map(|at| index(at, has_labels)).collect::<Vec<_>>().join(" × ");
    let short = all(false).replace(" periods", "t").replace(" × ", "×");
    [all(true), all(false)].into_iter().find(|text| width(text) <= room).unwrap_or(short)
}

/// The figures of a line.
fn numbers(pane: &Breakdown, line: &Line, factor: f64, has_plan: bool) -> [Span<'static>; 4] {
    let dual = |dual: f64| figure(denoised(dual) * factor);
    let share =
        (line.cost != 0.0 && pane.objective != 0.0).then(|| format!("{:.1}%", 100.0 * line.cost / pane.objective));
    let [first, second, third] = match pane.side {
        _ if !has_plan => Default::default(),
        Side::Rows => [line.binding.to_string(), dual(line.dual_sum / line.count as f64), dual(line.top_dual)],
        Side::Columns => [
            figure(denoised(line.total)),
            difference(line.total, line.before).replace('=', ""),
            share.unwrap_or_default(),
        ],
    };
    [
        Span::styled(line.count.to_string(), theme::FAINT),
        Span::styled(first, theme::ACCENT),
        second.into(),
        third.into(),
    ]
}

/// A label as people read it: the user's name for it, or a date for one of time.
fn label(session: &Session, variable: &Variable, position: usize, key: usize) -> String {
    let label = &variable.indices[position][key];
    if let Some(shown) = session.inputs().problem.labels.get(without_serial(label)) {
        return shown.into();
    }
    let time = variable.time.as_ref().filter(|time| time.position == position);
    let axis = time.and_then(|time| session.instance().periods.axes.get(time.axis));
    axis.map_or_else(|| without_serial(label).into(), |axis| axis.show_label(label))
}

/// Asks what to show for a line's variable, or for its label.
fn label_form(session: &Session, variable: &Variable, slice: &Slice) -> Form {
    let last = slice.chosen.last().map(|&(position, label)| &*variable.indices[position][label]);
    let text = without_serial(last.unwrap_or(&variable.name)).to_string();
    let known = session.inputs().problem.labels.get(&text).unwrap_or_default().to_string();
    let hint = format!("Screens and reports show this for {text}. Patterns and result files keep the model's names.");
    let title = format!("A readable name for {text}");
    let accept = move |app: &mut App, texts: &[&str]| app.parts()?.0.edit(Edit::Label(text.clone(), texts[0].into()));
    Form::new(title, "labels", accept).field("Shown as", known).hint(hint)
}

fn draw_pivot(pane: &Breakdown, session: &Session, factor: f64, canvas: &mut Canvas, area: Rect) -> Option<()> {
    let (instance, _) = pane.source.as_ref()?;
    let (slice, pivot) = pane.slice().zip(pane.pivot.as_ref())?;
    let (variable, by) = (&pane.families(instance)[slice.variable], slice.by?);
    let across: Vec<_> = pivot.columns.iter().skip(pivot.first).take(MOST_ACROSS).collect();
    let heading = |key: usize| shorten(&label(session, variable, pivot.across, key), 16).into_owned();
    let headings: Vec<_> = across.iter().map(|column| heading(column.0)).collect();
    let mut columns = vec![("", Fit::Name(usize::from(area.width) / 3))];
    columns.extend(headings.iter().map(|heading| (&**heading, Fit::Number(8))));
    Table::new(&columns, pane.lines.len(), pane.cursor).draw(canvas, area, |place| {
        let key = pane.lines[place].key;
        let cells = across.iter().map(|column| match column.1.get(&key).copied().map(denoised) {
            None => Span::default(),
            Some(sum) => Span::styled(figure(sum * factor), if sum == 0.0 { theme::FAINT } else { theme::PLAIN }),
        });
        [Span::raw(label(session, variable, by, key))].into_iter().chain(cells).collect()
    });
    Some(())
}

/// The plot of the selected line, if it has more than one column.
fn preview(workspace: &Workspace) -> Option<Exhibit> {
    let (pane, instance) = (&workspace.panes[VARIABLES], workspace.session.instance());
    let line = pane.cursor.pick(&pane.lines)?;
    let slice = if line.count > 1 { pane.narrowed(line, instance) } else { pane.slice()?.clone() };
    let variable = &pane.families(instance)[slice.variable];
    Exhibit::new(workspace, Chart::of(gallery::subject_of(instance, pane.side == Side::Rows, variable, &slice.chosen)))
}

/// The number of the variable that the cursor is on or in, if this pane has the focus.
pub fn selected(workspace: &Workspace) -> Option<usize> {
    let pane = &workspace.panes[VARIABLES];
    (workspace.focus() == PaneId::Variables && pane.side == Side::Columns).then_some(())?;
    pane.slice().map(|slice| slice.variable).or_else(|| Some(pane.cursor.pick(&pane.lines)?.key))
}

/// The pattern of the members with each (index, label), and apart from it the scenario among those labels.
fn without_scenario<'v>(variable: &'v Variable, chosen: &[(usize, usize)]) -> (String, Option<&'v str>) {
    let (scenario, others): (Vec<_>, Vec<_>) =
        chosen.iter().partition(|choice| Some(choice.0) == variable.scenario_index);
    let scenario = scenario.first().map(|&(position, label)| &*variable.indices[position][label]);
    (variable.pattern_with(&others), scenario.filter(|&name| name != SHARED))
}

pub struct VariablesPane;

impl Pane for VariablesPane {
    fn open(&self, _: &Session, slots: &mut Slots) {
        slots.insert(Breakdown::new(Side::Columns));
    }

    fn lines(&self, workspace: &Workspace) -> Vec<String> {
        let (pane, instance) = (&workspace.panes[VARIABLES], workspace.session.instance());
        let families = pane.families(instance);
        let name = |line: &Line| match pane.slice().and_then(|slice| Some((slice.variable, slice.by?))) {
            Some((variable, by)) => label(&workspace.session, &families[variable], by, line.key),
            None => workspace.session.labelled(&families[line.key].pattern).into(),
        };
        pane.lines.iter().map(name).collect()
    }

    fn selected(&self, workspace: &Workspace) -> Option<Selected> {
        let (pane, instance) = (&workspace.panes[VARIABLES], workspace.session.instance());
        let slice = pane.narrowed(pane.cursor.pick(&pane.lines)?, instance);
        let (pattern, _) = without_scenario(&pane.families(instance)[slice.variable], &slice.chosen);
        Some(Selected { of_rows: pane.side == Side::Rows, pattern: Pattern::new(&pattern) })
    }

    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        self.refresh(workspace);
        let instance = workspace.session.instance().clone();
        let pane = &mut workspace.panes[VARIABLES];
        let Some(&line) = pane.cursor.pick(&pane.lines) else { return navigate(pane, &instance, action) };
        let (side, slice) = (pane.side, pane.narrowed(&line, &instance));
        let variable = &pane.families(&instance)[slice.variable];
        let (pattern, scenario) = without_scenario(variable, &slice.chosen);
        let sum = side.sum(&pattern);
        let across = scenario.map_or(Across::Mean, |name| Across::In(name.into())).words();
        match action {
            Action::Move(motion) => pane.cursor.step(motion, pane.lines.len(), shell.page()),
            Action::Enter if line.count == 1 || slice.by.is_none() => listing::show(workspace, side.place(line.last)),
            Action::Change => shell.ask(ExpressionEditor::proposing(workspace, format!("min {across}{sum}"))),
            Action::Insert => {
                shell.ask(ExpressionEditor::proposing(workspace, format!("{sum} <= {}", show_exact(line.total))))
            }
            Action::Toggle => {
                gallery::show(workspace, gallery::subject_of(&instance, side == Side::Rows, variable, &slice.chosen));
                gallery::set_pinned(workspace, true);
                workspace.view = View::Explore;
                workspace.go_to(PaneId::Trajectories);
            }
            Action::Ranging => {
                let marks = pane.marks.clone();
                shell.ask(ranges::form(workspace, side, &slice, &marks)?);
            }
            Action::Mark => {
                if pane.marks.extract_if(.., |mark| *mark == slice).count() == 0 {
                    pane.marks.push(slice);
                }
                pane.cursor.step(Motion::Down, pane.lines.len(), 1);
            }
            Action::Rename => shell.ask(label_form(&workspace.session, variable, &slice)),
            _ => {
                pane.source = None;
                navigate(pane, &instance, action)?;
            }
        }
        Ok(())
    }

    fn refresh(&self, workspace: &mut Workspace) {
        let instance = workspace.session.instance().clone();
        let answers = answers(workspace);
        let scenarios = workspace.session.inputs().problem.scenarios_in_effect();
        let pane = &mut workspace.panes[VARIABLES];
        let addresses = |answers: &Answers| answers.each_ref().map(|answer| answer.as_ref().map(Arc::as_ptr));
        match &pane.source {
            Some((known, _)) if !Arc::ptr_eq(known, &instance) && pane.families(known) != pane.families(&instance) => {
                *pane = Breakdown::new(pane.side);
            }
            Some((known, old))
                if Arc::ptr_eq(known, &instance)
                    && addresses(old) == addresses(&answers)
                    && pane.shared == scenarios.shared =>
            {
                return;
            }
            _ => {}
        }
        pane.add_up(&instance, &answers, scenarios);
        pane.source = Some((instance, answers));
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let pane = &workspace.panes[VARIABLES];
        let Some((instance, [now, before])) = &pane.source else { return };
        let session = &workspace.session;
        let families = pane.families(instance);
        let open = pane.slice().and_then(|slice| Some((&families[slice.variable], slice, slice.by?)));
        let (list, noun, other, headings) = match pane.side {
            Side::Rows => ("Constraints", "constraint", "variables", ["ROWS", "BINDING", "MEAN DUAL", "TOP DUAL"]),
            Side::Columns => ("Variables", "variable", "constraints", ["COLUMNS", "TOTAL", "CHANGE", "OBJECTIVE"]),
        };
        let name = open.map(|(variable, slice, _)| variable.pattern_with(&slice.chosen)).unwrap_or_default();
        let name = session.labelled(&name);
        let title = match (open, &pane.pivot) {
            (Some((.., by)), Some(Pivot { across, .. })) => {
                let sums = if pane.side == Side::Rows { "duals of " } else { "" };
                format!("{sums}{name} by index {} and {}", by + 1, across + 1)
            }
            (Some((variable, _, by)), None) if variable.scenario_index == Some(by) => format!("{name} by scenario"),
            (Some((variable, _, by)), None) => {
                let index = instance.dimension(variable, pane.side == Side::Rows, by).map(String::from);
                format!("{name} by {}", index.unwrap_or(format!("index {}", by + 1)))
            }
            (None, _) if workspace.is_multi() => list.into(),
            (None, _) => format!("{list} · {}", browser::objective(workspace)),
        };
        let (unit, factor) =
            workspace.solution().filter(|_| pane.side == Side::Rows).map_or((None, 1.0), Solution::price_unit);
        let unit = unit.map(|name| format!(" · duals in {name}")).unwrap_or_default();
        let mut inside = canvas.frame(area, &(title + &unit));
        let order = if pane.is_sorted { " · largest first" } else { "" };
        let footer = match (open, &pane.pivot) {
            (_, Some(pivot)) => format!("from column {} of {} · X other index", pivot.first + 1, pivot.columns.len()),
            (Some((variable, slice, _)), _) if variable.open_indices(&slice.chosen).len() > 1 => {
                format!("{} · → next index · v table", count(pane.lines.len(), "label"))
            }
            (Some(_), _) => count(pane.lines.len(), "label"),
            (None, _) => format!("{} · → {other}", count(pane.lines.len(), noun)),
        };
        let is_mean = open.map_or(instance.is_joint(), |(variable, slice, by)| {
            variable.spans_scenarios(slice.chosen.iter().map(|choice| choice.0).chain([by]))
        });
        let mean = if is_mean && pane.side == Side::Columns { " · means of the scenarios" } else { "" };
        let fixed = if pane.side == Side::Rows { workspace.duals_remark() } else { "" };
        let has_shared = pane.lines.iter().any(|line| line.shared > 0);
        let marked = if pane.marks.is_empty() { String::new() } else { format!(" · {} marked *", pane.marks.len()) };
        canvas.footer(
            inside,
            &[&*footer, &marked, order, mean, fixed, if has_shared { " · ◆ shared" } else { "" }].concat(),
        );
        if draw_pivot(pane, session, factor, canvas, inside).is_some() {
            return;
        }
        if let Some(exhibit) = (inside.height >= TALL).then(|| preview(workspace)).flatten() {
            let rows = usize::from(inside.height).saturating_sub(pane.lines.len() + 2).clamp(14, 24);
            let plot = cut_bottom(&mut inside, rows);
            cut_bottom(&mut inside, 1);
            plots::draw(workspace, canvas, plot, &exhibit, &layers::own_sources(workspace));
        }
        // A first plan has no change.
        let shown = if pane.side == Side::Columns && before.is_none() { &[0, 1, 3][..] } else { &[0, 1, 2, 3] };
        let room = usize::from(inside.width).saturating_sub(10 * shown.len() - 1).max(8);
        let longest =
            families.iter().take(1000).map(|family| width(&session.labelled(&family.pattern))).max().unwrap_or(0);
        let longest = longest + if pane.marks.is_empty() { 0 } else { 2 };
        let names = if open.is_some() { room } else { longest.min(room * 2 / 3).max(4) };
        let mut columns = vec![("NAME", Fit::Name(names))];
        let room = room.saturating_sub(names + 1);
        columns.extend(open.is_none().then_some(("INDICES", Fit::Name(room))));
        columns.extend(shown.iter().map(|&at| (headings[at], Fit::Number([7, 8, 9, 9][at]))));
        Table::new(&columns, pane.lines.len(), pane.cursor).draw(canvas, inside, |place| {
            let line = &pane.lines[place];
            let marked =
                |name: &str| match !pane.marks.is_empty() && pane.marks.contains(&pane.narrowed(line, instance)) {
                    true => Span::styled(format!("* {name}"), theme::REFERENCE),
                    false => Span::raw(name.to_string()),
                };
            let names = match open {
                Some((variable, _, by)) => vec![marked(&label(session, variable, by, line.key))],
                None => {
                    let variable = &families[line.key];
                    let is_whole = pane.side == Side::Columns && instance.is_whole(variable.columns[0]);
                    let kind = if is_whole { "integer " } else { "" };
                    let indices = kind.to_string() + &indices(variable, room.saturating_sub(kind.len()));
                    vec![marked(&session.labelled(&variable.pattern)), Span::styled(indices, theme::FAINT)]
                }
            };
            let mut numbers = numbers(pane, line, factor, now.is_some());
            if line.shared > 0 {
                let part = if line.shared < line.count { format!("{}/", line.shared) } else { String::new() };
                numbers[0] = Span::styled(format!("◆ {part}{}", line.count), theme::REFERENCE);
            }
            names.into_iter().chain(shown.iter().map(|&at| numbers[at].clone())).collect()
        });
    }
}
