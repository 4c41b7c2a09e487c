//! The criteria table, edited in place, and the solution in words below it.

use std::borrow::Cow;
use std::sync::Arc;

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};

use super::{bar, definition};
use crate::analysis::Payoff;
use crate::analysis::explain::degenerate_criteria;
use crate::numbers::{figure, maybe_figure, show_exact, significant};
use crate::session::{Preview, Session};
use crate::study::{CriterionRow, Edit, Shown, Solution};
use crate::tui::dialogs::expression::{ExpressionEditor, Replaced};
use crate::tui::dialogs::form::{Form, number, optional_number};
use crate::tui::keymap::{Action, Mode};
use crate::tui::panes::selection::{SELECTION, Selection};
use crate::tui::panes::time::gallery;
use crate::tui::state::{ActionResult, App, Pane, Refusal, Shell, Slot, Slots, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::{Canvas, Target, cut_top};
use crate::tui::widgets::input::{Input, Typed};
use crate::tui::widgets::table::{Fit, Table, select_column};
use crate::tui::widgets::text::wrap;

/// A computed level below this share of the criterion's size is the solver's noise around zero.
const NOISE: f64 = 1e-9;

pub const CRITERIA: Slot<Criteria> = Slot::NEW;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Column {
    Name,
    Type,
    Active,
    Weight,
    #[default]
    Rfp,
    Value,
    Utopia,
    Nadir,
    Bar,
    Reservation,
    Limit,
    Worst,
    Best,
}

/// In the order of [`Column`]: heading, width and help page.
pub const COLUMNS: [(Column, &str, Fit, &str); 13] = [
    (Column::Name, "NAME", Fit::Name(9), "criteria"),
    (Column::Type, "TYPE", Fit::Name(4), "types"),
    (Column::Active, "ON", Fit::Number(3), "active"),
    (Column::Weight, "WEIGHT", Fit::Number(6), "weight"),
    (Column::Rfp, "RFP", Fit::Number(8), "rfp"),
    (Column::Value, "VALUE", Fit::Number(8), "value"),
    (Column::Utopia, "UTOPIA", Fit::Number(8), "utopia"),
    (Column::Nadir, "NADIR", Fit::Number(8), "nadir"),
    (Column::Bar, "", Fit::Rest(8), "bar"),
    (Column::Reservation, "RESERVATION", Fit::Number(8), "reservation"),
    (Column::Limit, "LIMIT", Fit::Number(8), "limit"),
    (Column::Worst, "WORST", Fit::Number(8), "extremes"),
    (Column::Best, "BEST", Fit::Number(8), "extremes"),
];

#[derive(Default)]
pub struct Criteria {
    column: Column,
    /// The number being typed for the selected criterion, and its column.
    pub typing: Option<(Column, Input)>,
    /// Sentences on criteria that are constant, never in conflict or unbounded, and the table that shows it.
    oddities: (Vec<String>, Option<Arc<Payoff>>),
}

impl Criteria {
    /// The column being typed in, or else the selected one.
    fn focus(&self) -> Column {
        self.typing.as_ref().map_or(self.column, |typing| typing.0)
    }
}

pub fn selected(workspace: &Workspace) -> Result<usize, Refusal> {
    let index = workspace.panes[SELECTION].criterion.index(workspace.session.criteria().len());
    index.ok_or_else(|| "this problem has a single objective; a adds criteria".into())
}

/// The column that takes a number typed in `column`.
fn editable(column: Column) -> Column {
    if matches!(column, Column::Weight | Column::Reservation | Column::Limit) { column } else { Column::Rfp }
}

/// `None` is the cell's default.
fn edit(index: usize, column: Column, level: Option<f64>) -> Edit {
    match column {
        Column::Weight => Edit::Weight(index, level.unwrap_or(1.0)),
        Column::Reservation => Edit::Reservation(index, level),
        Column::Limit => Edit::Limit(index, level),
        _ => Edit::Rfp(index, level),
    }
}

fn begin(workspace: &mut Workspace, index: usize, column: Column) {
    let wish = workspace.session.criteria_table()[index].wish;
    let level = match column {
        Column::Weight => Some(wish.weight),
        Column::Reservation => wish.reservation,
        Column::Limit => wish.limit,
        _ => wish.rfp,
    };
    workspace.panes[CRITERIA].typing =
        Some((editable(column), Input::proposing(level.map(show_exact).unwrap_or_default())));
}

fn accept(workspace: &mut Workspace) -> ActionResult {
    if let Some((column, input)) = &workspace.panes[CRITERIA].typing {
        workspace.edit(edit(selected(workspace)?, *column, optional_number(input.text())?))?;
        workspace.panes[CRITERIA].typing = None;
    }
    Ok(())
}

fn toggle_utopia(workspace: &mut Workspace, shell: &mut Shell, index: usize) -> ActionResult {
    let criteria_table = workspace.session.criteria_table();
    if criteria_table.iter().enumerate().all(|(other, row)| row.wish.active == (other == index)) {
        let all_on = (0..criteria_table.len()).map(|other| Edit::Active(other, true)).collect();
        return workspace.steer(Edit::Several(all_on));
    }
    let text =
        format!("Only {} counts now. b switches the others on again; u undoes this.", criteria_table[index].name);
    workspace.steer(Edit::Utopia(index))?;
    shell.tell(text);
    Ok(())
}

/// Puts the RFP at `share` of the way along its bar.
pub fn drag(workspace: &mut Workspace, index: usize, share: f64) -> ActionResult {
    let Some(level) = workspace.session.criteria_table().get(index).and_then(|row| bar::level(row, share)) else {
        return Ok(());
    };
    workspace.steer(Edit::Drag(index, level))
}

pub fn meps_form(workspace: &Workspace) -> Result<Form, Refusal> {
    selected(workspace)?;
    let accept = |app: &mut App, texts: &[&str]| app.parts()?.0.edit(Edit::Meps(number(texts[0])?));
    let hint = "The achievement is the largest miss plus MEPS times the sum of all misses. The default is 0.01.";
    Ok(Form::new("MEPS", "meps", accept)
        .field("MEPS", show_exact(workspace.session.inputs().preferences.meps))
        .hint(hint))
}

/// The rows that the pane would like, in a view of this size.
pub fn height(workspace: &Workspace, body: Rect) -> usize {
    let words = match body.height {
        _ if workspace.lacks_plan() && workspace.session.current().is_some() => 0,
        ..19 if workspace.tutorial.is_some() => 2,
        ..19 => 1,
        19..30 => 3,
        _ => 4,
    };
    workspace.session.criteria().len() + 3 + words
}

/// The marks of the table. Those of the selected criterion's levels come with their values, whose columns may be hidden.
fn legend(workspace: &Workspace, selected: usize) -> String {
    let (preferences, Some(row)) =
        (&workspace.session.inputs().preferences, workspace.session.criteria_table().get(selected))
    else {
        return String::new();
    };
    let levels = [("○ reservation", row.wish.reservation), ("┃ limit", row.wish.limit)];
    let mut keys: Vec<_> =
        levels.iter().filter_map(|&(key, level)| Some(format!("{key} {}", significant(level?, 5)))).collect();
    if keys.is_empty() {
        keys.push("● value  ◆ RFP  * binds".into());
    }
    keys.push(if row.nadir_exact { "true nadir" } else { "~ estimated" }.into());
    keys.push(format!(
        "MEPS {}{}",
        significant(preferences.meps, 4),
        if preferences.relative { "" } else { " ABSOLUTE" }
    ));
    keys.join("  ")
}

fn cell(workspace: &Workspace, index: usize, column: Column) -> Span<'static> {
    let row: &CriterionRow = &workspace.session.criteria_table()[index];
    let wish = row.wish;
    let tabled = workspace.session.payoff().is_some();
    let size = row.utopia.into_iter().chain(row.nadir).fold(0.0, |size, level| level.abs().max(size));
    let clean = |level: Option<f64>| level.map(|level| if level.abs() < NOISE * size { 0.0 } else { level });
    let extreme = |level: Option<f64>| clean(level).map_or_else(|| if tabled { "no end" } else { "?" }.into(), figure);
    let (text, style) = match column {
        Column::Name => (workspace.session.criteria()[index].name_with_unit(), theme::STRONG),
        Column::Type => (row.kind.word().into(), theme::PLAIN),
        Column::Active => (if wish.active { "yes" } else { "no" }.into(), theme::PLAIN),
        Column::Weight => (significant(wish.weight, 4), theme::PLAIN),
        Column::Rfp => (
            maybe_figure(wish.rfp.or(clean(row.rfp))),
            if wish.rfp.is_some() { theme::REFERENCE.bold() } else { theme::REFERENCE },
        ),
        Column::Value => {
            let (mark, style) = match workspace.session.shown() {
                _ if workspace.session.preview().is_some() => ("≈", theme::WARNING.bold()),
                Shown::Stale(_) => ("", theme::FAINT.italic()),
                _ => (if row.binding { "*" } else { "" }, theme::KEY),
            };
            (format!("{mark}{}", maybe_figure(clean(workspace.criterion_value(index)))), style)
        }
        Column::Utopia if row.utopia.is_some() && !row.utopia_exact => {
            (format!("~{}", extreme(row.utopia)), theme::PLAIN)
        }
        Column::Utopia => (extreme(row.utopia), theme::PLAIN),
        Column::Nadir if row.nadir.is_some() && !row.nadir_exact => (format!("~{}", extreme(row.nadir)), theme::PLAIN),
        Column::Nadir => (extreme(row.nadir), theme::PLAIN),
        Column::Bar => (String::new(), theme::PLAIN),
        Column::Reservation => (maybe_figure(wish.reservation), theme::PLAIN),
        Column::Limit => (maybe_figure(wish.limit), theme::PLAIN),
        Column::Worst => (maybe_figure(clean(row.worst)), theme::PLAIN),
        Column::Best => (maybe_figure(clean(row.best)), theme::PLAIN),
    };
    Span::styled(text, if wish.active { style } else { theme::FAINT })
}

/// The sentences under the table.
fn words(workspace: &Workspace, selected: usize, area: Rect) -> Vec<Line<'static>> {
    let (text, style) = match (
        workspace.session.preview(),
        workspace.session.failure(),
        workspace.session.shown(),
        workspace.session.activity(),
    ) {
        (Some(&Preview { best_for: Some(criterion), .. }), ..) => {
            let name = &workspace.session.criteria()[criterion].name;
            (format!("Preview: the best plan for {name} alone. The compromise follows; Esc cancels."), theme::WARNING)
        }
        (Some(preview), ..) => {
            let bound = match preview.gap {
                Some(gap) => format!("at most {} from the best achievement", significant(gap, 2)),
                None => "not yet with a bound on its distance from the best".into(),
            };
            let is_whole = !workspace.session.instance().whole_columns().is_empty();
            let next = if is_whole { "The search goes on." } else { "The exact solution follows." };
            (format!("Preview: a feasible plan, {bound}. {next}"), theme::WARNING)
        }
        (_, Some(failure), ..) => (format!("No solution: {failure}."), theme::ERROR),
        (_, _, Shown::Current(solution), _) => (verdict(workspace, solution, selected, area), theme::PLAIN),
        (.., Some(activity)) => {
            let stage = if activity.stage.is_empty() { "solving" } else { &activity.stage };
            (format!("Working: {stage} … Esc cancels."), theme::WARNING)
        }
        (_, _, Shown::Stale(_), _) => {
            ("These values are stale: they answer earlier inputs. F5 solves.".into(), theme::WARNING)
        }
        (_, _, Shown::Nothing, _) => ("No solution yet. F5 solves.".into(), theme::WARNING),
    };
    if area.height == 1 { vec![Span::styled(text, style).into()] } else { wrap(&text, style, area.width.into()) }
}

/// The solution in as many sentences as fit. That on the binding criteria goes first, since the table marks them too.
fn verdict(workspace: &Workspace, solution: &Solution, selected: usize, area: Rect) -> String {
    let general = solution.verdict(workspace.session.instance().sense);
    let own = solution.trade_offs(selected, workspace.session.criteria());
    let trade_offs = if own.is_empty() { general.get(2..).unwrap_or_default() } else { &own };
    let earlier = workspace.session.history().iter().rfind(|past| past.id < solution.id);
    let moved = earlier.and_then(|earlier| solution.move_from(earlier));
    let urgent = moved.as_ref().or(general.first()).into_iter().chain(&workspace.panes[CRITERIA].oddities.0);
    let text = |binding: usize, rates: usize| {
        let sentences = urgent.clone().chain(general.iter().skip(1).take(binding)).chain(trade_offs.iter().take(rates));
        sentences.map(String::as_str).collect::<Vec<_>>().join(" ")
    };
    let fits = |text: &String| wrap(text, theme::PLAIN, area.width.into()).len() <= area.height.into();
    [text(1, 1), text(0, 1), text(1, 0)].into_iter().find(fits).unwrap_or_else(|| text(0, 0))
}

pub struct CriteriaPane;

impl Pane for CriteriaPane {
    fn open(&self, _: &Session, slots: &mut Slots) {
        slots.insert(Criteria::default());
        slots.insert(Selection::default());
    }

    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        if workspace.panes[CRITERIA].typing.is_some() {
            match action {
                Action::Cancel => workspace.panes[CRITERIA].typing = None,
                _ => accept(workspace)?,
            }
            if action == Action::Enter {
                return Ok(());
            }
        }
        let index = selected(workspace)?;
        let count = workspace.session.criteria().len();
        let pane = &mut workspace.panes[CRITERIA];
        match (action, pane.column) {
            (Action::Move(motion), _) => workspace.panes[SELECTION].criterion.step(motion, count, shell.page()),
            (Action::Toggle, _) | (Action::Enter, Column::Active) => {
                workspace.edit(Edit::Active(index, !workspace.session.criteria_table()[index].wish.active))?;
            }
            (Action::Rename, _) | (Action::Enter, Column::Name) => shell.ask(definition::rename_form(workspace, index)),
            (Action::Redefine, _) | (Action::Enter, Column::Type) => {
                shell.ask(ExpressionEditor::new(workspace, Replaced::Criterion(index)))
            }
            (Action::Change, _) => definition::change(workspace, shell, index),
            (Action::Enter, column) => begin(workspace, index, column),
            (Action::Weight, _) => begin(workspace, index, Column::Weight),
            (Action::Reservation, _) => begin(workspace, index, Column::Reservation),
            (Action::Limit, _) => begin(workspace, index, Column::Limit),
            (Action::Back, column) => workspace.edit(edit(index, column, None))?,
            (Action::Utopia, _) => toggle_utopia(workspace, shell, index)?,
            (Action::Remove, _) => {
                let name = workspace.session.criteria()[index].name.clone();
                workspace.edit(Edit::RemoveCriterion(index))?;
                shell.tell(format!("Removed {name}; u brings it back."));
            }
            (Action::Find, _) => shell.ask(gallery::picker(workspace)?),
            (_, column) => {
                let mut position = column as usize;
                select_column(&mut position, action, COLUMNS.len());
                pane.column = COLUMNS[position].0;
            }
        }
        Ok(())
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let pane = &workspace.panes[CRITERIA];
        let criteria_table = workspace.session.criteria_table();
        let required: Vec<_> =
            workspace.session.inputs().problem.requirements_in_effect().map(|one| &*one.name).collect();
        let required =
            if required.is_empty() { String::new() } else { format!(" · required: {}", required.join(", ")) };
        let mut inside = canvas.frame(area, &format!("Criteria{}{required}", workspace.provenance()));
        let selected = workspace.panes[SELECTION].criterion.index(criteria_table.len()).unwrap_or(0);
        canvas.footer(inside, &legend(workspace, selected));
        let table_area = cut_top(&mut inside, criteria_table.len() + 1);
        let mut columns = COLUMNS.map(|(_, title, fit, _)| (title, fit));
        columns[0].1 = Fit::Name(13 + usize::from(area.width).saturating_sub(80) / 3);
        let table = Table {
            column: Some(pane.focus() as usize),
            ..Table::new(&columns, criteria_table.len(), workspace.panes[SELECTION].criterion)
        };
        let grid =
            table.draw(canvas, table_area, |index| COLUMNS.map(|column| cell(workspace, index, column.0)).into());
        for &(index, _) in &grid.rows {
            let Some(area) = grid.cell(index, Column::Bar as usize) else { continue };
            bar::draw(canvas, area, &criteria_table[index], workspace.criterion_value(index));
            bar::heading(canvas, Rect { y: table_area.y, ..area }, canvas.focused && pane.column == Column::Bar);
            canvas.target(area, Target::Bar(index));
        }
        if let Some(((_, input), area)) = pane.typing.as_ref().zip(grid.cell(selected, pane.focus() as usize)) {
            canvas.input(area, input);
        }
        let mut inside = inside.inner(Margin::new(1, 0));
        let description = workspace.session.criteria().get(selected).map_or("", |own| &own.caption.description);
        if inside.height > 3 || (inside.height == 3 && !description.is_empty()) {
            canvas.line(cut_top(&mut inside, 1), Span::styled(description, theme::FAINT.italic()));
        }
        canvas.lines(inside, words(workspace, selected, inside));
    }

    fn refresh(&self, workspace: &mut Workspace) {
        let session = &workspace.session;
        let oddities = &mut workspace.panes[CRITERIA].oddities;
        if oddities.1.as_ref().map(Arc::as_ptr) != session.payoff().map(Arc::as_ptr) {
            let sentences =
                session.payoff().map(|payoff| degenerate_criteria(session.instance(), session.criteria(), payoff));
            *oddities = (sentences.unwrap_or_default(), session.payoff().cloned());
        }
    }

    fn take(&self, workspace: &mut Workspace, typed: Typed) {
        let starts_number =
            matches!(typed, Typed::Paste(_) | Typed::Key(KeyEvent { code: KeyCode::Char('0'..='9' | '.'), .. }));
        let pane = &mut workspace.panes[CRITERIA];
        if pane.typing.is_none() && starts_number {
            pane.typing = Some((editable(pane.column), Input::default()));
        }
        pane.typing.iter_mut().for_each(|(_, input)| input.take(typed));
    }

    fn page(&self, workspace: &Workspace) -> Option<Cow<'static, str>> {
        Some(COLUMNS[workspace.panes[CRITERIA].focus() as usize].3.into())
    }

    fn mode(&self, workspace: &Workspace) -> Option<Mode> {
        workspace.panes[CRITERIA].typing.as_ref().map(|_| Mode::Cell)
    }

    fn finish_typing(&self, workspace: &mut Workspace) -> ActionResult {
        accept(workspace)
    }
}
