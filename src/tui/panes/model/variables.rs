//! The model as its variables, each of which can be broken down by its indices.

use std::sync::Arc;

use ratatui::layout::Rect;
use ratatui::text::Span;

use super::listing::{self, Place};
use crate::analysis::Answer;
use crate::model::expression::quoted;
use crate::model::{Instance, Variable};
use crate::numbers::{count, figure};
use crate::session::Session;
use crate::tui::dialogs::expression::ExpressionEditor;
use crate::tui::keymap::{Action, PaneId, View};
use crate::tui::state::{ActionResult, Pane, Shell, Slot, Slots, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::table::{Fit, Table};

const VARIABLES: Slot<Breakdown> = Slot::NEW;

/// A total that differs by less than this share has not changed.
const NOISE: f64 = 1e-9;

/// The answer on show, and the last one before it that has a plan.
type Answers = [Option<Arc<Answer>>; 2];

/// Some columns of one variable.
#[derive(Clone, PartialEq)]
struct Slice {
    variable: usize,
    /// The (index, label) that they share.
    chosen: Vec<(usize, usize)>,
    /// The index by which they are broken down; `None` if every index is chosen.
    by: Option<usize>,
}

/// A variable, or a label of the open slice.
#[derive(Clone, Copy, Default)]
struct Line {
    key: usize,
    count: usize,
    last_column: usize,
    total: f64,
    before: f64,
    cost: f64,
}

#[derive(Default)]
struct Breakdown {
    /// The open slices, each with the line that led to it. With none, the variables are listed.
    path: Vec<(Slice, usize)>,
    cursor: Cursor,
    is_by_change: bool,
    lines: Vec<Line>,
    objective: f64,
    /// What the lines were worked out from: the model, the plan on show and the one before it.
    source: Option<(Arc<Instance>, Answers)>,
}

impl Slice {
    /// The indices that are not chosen yet: those with several labels first, and of these time last.
    fn open_indices(&self, variable: &Variable) -> Vec<usize> {
        let is_open = |position: &usize| self.chosen.iter().all(|choice| choice.0 != *position);
        let mut open: Vec<_> = (0..variable.indices.len()).filter(is_open).collect();
        open.retain(|&position| variable.indices[position].len() > 1);
        open.sort_by_key(|&position| variable.time.is_some_and(|time| time.position == position));
        open
    }
}

impl Breakdown {
    fn slice(&self) -> Option<&Slice> {
        self.path.last().map(|step| &step.0)
    }

    /// The slice that a line stands for.
    fn narrowed(&self, line: &Line, instance: &Instance) -> Slice {
        let mut slice = self.slice().cloned().unwrap_or(Slice { variable: line.key, chosen: Vec::new(), by: None });
        slice.chosen.extend(slice.by.map(|position| (position, line.key)));
        slice.by = slice.open_indices(&instance.variables[slice.variable]).first().copied();
        slice
    }

    fn add_up(&mut self, instance: &Instance, answers: &Answers) {
        let [now, before] = [0, 1].map(|k| Some(&*answers[k].as_ref()?.plan.as_ref()?.column_values));
        let value = |plan: Option<&[f64]>, j: usize| plan.and_then(|plan| plan.get(j)).copied().unwrap_or(0.0);
        let mut lines = Vec::new();
        let mut add = |key: usize, j: usize| {
            lines.resize(lines.len().max(key + 1), Line::default());
            let line = &mut lines[key];
            line.key = key;
            line.count += 1;
            line.last_column = j;
            line.total += value(now, j);
            line.before += value(before.or(now), j);
            line.cost += instance.lp.cost[j] * value(now, j);
        };
        match self.slice() {
            Some(Slice { variable, chosen, by: Some(by) }) => {
                let variable = &instance.variables[*variable];
                let is_chosen =
                    |&member: &usize| chosen.iter().all(|&(position, label)| variable.cell(member, position) == label);
                (0..variable.columns.len())
                    .filter(is_chosen)
                    .for_each(|member| add(variable.cell(member, *by), variable.columns[member]));
            }
            _ => instance
                .variables
                .iter()
                .enumerate()
                .for_each(|(key, variable)| variable.columns.iter().for_each(|&j| add(key, j))),
        }
        lines.retain(|line| line.count > 0);
        if self.is_by_change {
            lines.sort_by(|a, b| (b.total - b.before).abs().total_cmp(&(a.total - a.before).abs()));
        }
        self.objective = instance.lp.cost.iter().enumerate().map(|(j, cost)| cost * value(now, j)).sum();
        self.lines = lines;
    }
}

fn answers(workspace: &Workspace) -> Answers {
    let shown = workspace.solution().filter(|solution| solution.plan().is_some());
    let earlier = |id| workspace.session.history().iter().rfind(|past| past.id < id && past.plan().is_some());
    [shown.map(|shown| shown.answer.clone()), shown.and_then(|shown| earlier(shown.id)).map(|past| past.answer.clone())]
}

pub struct VariablesPane;

impl Pane for VariablesPane {
    fn id(&self) -> PaneId {
        PaneId::Variables
    }

    fn is_in(&self, view: View, _: &Workspace) -> bool {
        view == View::Model
    }

    fn open(&self, _: &Session, slots: &mut Slots) {
        slots.insert(Breakdown::default());
    }

    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        self.refresh(workspace);
        let instance = workspace.session.instance().clone();
        let pane = &mut workspace.panes[VARIABLES];
        let place = pane.cursor.index(pane.lines.len()).unwrap_or(0);
        let selected = pane.lines.get(place).map(|line| (*line, pane.narrowed(line, &instance)));
        match (action, selected) {
            (Action::Move(motion), _) => {
                pane.cursor.step(motion, pane.lines.len(), shell.page());
                return Ok(());
            }
            (Action::Enter, Some((line, slice))) if line.count == 1 || slice.by.is_none() => {
                listing::show(workspace, Place::Column(line.last_column));
            }
            (Action::Enter, Some((_, slice))) => {
                pane.path.push((slice, place));
                pane.cursor = Cursor::default();
            }
            (Action::Back, _) => pane.cursor = Cursor::at(pane.path.pop().map_or(place, |step| step.1)),
            (Action::Left | Action::Right, _) => {
                let Some((slice, _)) = pane.path.last_mut() else { return Ok(()) };
                let open = slice.open_indices(&instance.variables[slice.variable]);
                let now = open.iter().position(|&position| Some(position) == slice.by).unwrap_or(0);
                let step = if action == Action::Right { 1 } else { open.len() - 1 };
                slice.by = Some(open[(now + step) % open.len()]);
                pane.cursor = Cursor::default();
            }
            (Action::Filter, _) => {
                pane.is_by_change = !pane.is_by_change;
                pane.cursor = Cursor::default();
            }
            (Action::Change | Action::Insert, Some((line, slice))) => {
                let pattern = quoted(&instance.variables[slice.variable].pattern_with(&slice.chosen));
                let text = if action == Action::Change {
                    format!("min {pattern}")
                } else {
                    format!("{pattern} <= {}", crate::numbers::show_exact(line.total))
                };
                shell.ask(ExpressionEditor::proposing(workspace, text));
            }
            _ => {}
        }
        workspace.panes[VARIABLES].source = None;
        Ok(())
    }

    fn refresh(&self, workspace: &mut Workspace) {
        let instance = workspace.session.instance().clone();
        let answers = answers(workspace);
        let pane = &mut workspace.panes[VARIABLES];
        let addresses = |answers: &Answers| answers.each_ref().map(|answer| answer.as_ref().map(Arc::as_ptr));
        match &pane.source {
            Some((known, _)) if !Arc::ptr_eq(known, &instance) && known.variables != instance.variables => {
                pane.path.clear()
            }
            Some((known, old)) if Arc::ptr_eq(known, &instance) && addresses(old) == addresses(&answers) => return,
            _ => {}
        }
        pane.add_up(&instance, &answers);
        pane.source = Some((instance, answers));
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let pane = &workspace.panes[VARIABLES];
        let Some((instance, [now, before])) = &pane.source else { return };
        let open = pane.slice().map(|slice| (&instance.variables[slice.variable], slice));
        let title = open.map_or("Variables".into(), |(variable, slice)| {
            format!("{} by index {}", variable.pattern_with(&slice.chosen), slice.by.map_or(0, |by| by + 1))
        });
        let inside = canvas.frame(area, &title);
        let order = if pane.is_by_change { " · largest change first" } else { "" };
        canvas.footer(
            inside,
            &format!("{}{order}", count(pane.lines.len(), if open.is_some() { "label" } else { "variable" })),
        );
        let name = ("NAME", Fit::Name(usize::from(inside.width).saturating_sub(44).max(8)));
        let numbers = ["COLUMNS", "TOTAL", "CHANGE", "OBJECTIVE"].map(|title| (title, Fit::Number(9)));
        Table::new(&[&[name], &numbers[..]].concat(), pane.lines.len(), pane.cursor).draw(canvas, inside, |place| {
            let line = pane.lines[place];
            let name = match open {
                Some((variable, Slice { by: Some(by), .. })) => &*variable.indices[*by][line.key],
                _ => &instance.variables[line.key].pattern,
            };
            let change = line.total - line.before;
            let has_changed = before.is_some() && change.abs() > NOISE * line.total.abs().max(line.before.abs());
            let change = has_changed.then(|| format!("{}{}", if change > 0.0 { "+" } else { "" }, figure(change)));
            let share = (line.cost != 0.0 && pane.objective != 0.0)
                .then(|| format!("{:.1}%", 100.0 * line.cost / pane.objective));
            vec![
                Span::raw(name),
                Span::styled(line.count.to_string(), theme::FAINT),
                Span::styled(now.as_ref().map(|_| figure(line.total)).unwrap_or_default(), theme::ACCENT),
                Span::raw(change.unwrap_or_default()),
                Span::raw(share.unwrap_or_default()),
            ]
        });
    }
}
