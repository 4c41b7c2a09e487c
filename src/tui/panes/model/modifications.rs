//! Modifications of single numbers: making them, listing them with the requirements, and taking them back.

use ratatui::layout::{Margin, Rect};
use ratatui::text::Span;

use super::listing::{self, kind_letter};
use crate::model::{BoundEntry, BoundKind, Instance, Key, Modification, Place, Requirement, RowKind};
use crate::numbers::{show, show_exact};
use crate::session::Session;
use crate::study::Edit;
use crate::tui::dialogs::change::ChangeEditor;
use crate::tui::dialogs::expression::{ExpressionEditor, Replaced};
use crate::tui::dialogs::form::{Form, optional_number};
use crate::tui::dialogs::picker::{Item, Picker};
use crate::tui::keymap::Action;
use crate::tui::state::{ActionResult, App, Pane, Refusal, Selected, Shell, Slot, Slots, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::table::{Fit, Table};
use crate::tui::widgets::text::wrap;

const KINDS: [RowKind; 4] = [RowKind::Free, RowKind::Equal, RowKind::AtMost, RowKind::AtLeast];

pub const REQUIREMENTS: Slot<Selection> = Slot::NEW;

#[derive(Default)]
pub struct Selection(Cursor);

fn changes(workspace: &Workspace) -> &[Modification] {
    &workspace.session.inputs().problem.modifications
}

fn requirements(workspace: &Workspace) -> Vec<&Requirement> {
    workspace.session.inputs().problem.requirements_in_effect().collect()
}

/// Whether a modification gives the number that is typed. Changes come after it, so with them it takes another change.
pub fn apply(workspace: &Workspace) -> bool {
    workspace.session.inputs().problem.is_unchanged() && workspace.shows_main_model()
}

/// Opens the requirement that a row stands for, or else the form.
pub fn ask(workspace: &Workspace, shell: &mut Shell, place: Place) -> ActionResult {
    let instance = workspace.session.instance();
    match if let Place::Row(row) = place { instance.requirement_of(row) } else { None } {
        Some(position) => {
            shell
                .ask(ExpressionEditor::new(workspace, Replaced::Requirement(instance.required[position].name.clone())));
        }
        None if apply(workspace) => shell.ask(form(workspace, place)),
        None => shell.ask(ChangeEditor::adding(workspace, Some(Selected::of(place, instance)), "")?),
    }
    Ok(())
}

/// The form for a row's limits or a column's bounds. Only the fields that were altered become changes.
fn form(workspace: &Workspace, place: Place) -> Form {
    let instance = workspace.session.instance();
    let (lower, upper) = place.bounds(instance);
    let text = |value: f64| if value.is_finite() { show_exact(value) } else { String::new() };
    let (fields, hint) = match place {
        Place::Row(row) => {
            let rhs = instance.rhs[row];
            let kind = instance.row_kinds[row];
            let range = if kind == RowKind::Equal && lower < rhs { lower - upper } else { upper - lower };
            let range = if range == 0.0 || !range.is_finite() { String::new() } else { show(range) };
            let fields = vec![("Right-hand side", text(rhs)), ("Range", range), ("Type", kind_letter(kind).into())];
            (fields, "Types: L at most, G at least, E equal, N free. An empty range is none.")
        }
        Place::Column(column) => {
            let mut fields = vec![("Lower bound", text(lower)), ("Upper bound", text(upper))];
            let problem = &workspace.session.inputs().problem;
            if problem.settings.real(Key::Qcf) > 0.0 {
                let centre = problem.centre.iter().find(|entry| entry.0 == column).map_or(0.0, |entry| entry.1);
                fields.push(("Centre for QCF", text(centre)));
            }
            (fields, "An empty bound is none.")
        }
    };
    let before: Vec<_> = fields.iter().map(|field| field.1.clone()).collect();
    let accept = move |app: &mut App, texts: &[&str]| {
        let workspace = app.parts()?.0;
        let altered = texts.iter().enumerate().filter(|&(field, text)| *text != before[field]);
        let edits = altered.map(|(field, text)| change(workspace, place, field, text)).collect::<Result<_, _>>()?;
        workspace.edit(Edit::Several(edits))
    };
    let form = Form::new(format!("Change {}", place.name(instance)), "modifications", accept).hint(hint);
    fields.into_iter().fold(form, |form, (label, proposal)| form.field(label, proposal))
}

/// The change that a field of [`form`] asks for. An absent bound is infinite, since `MI` and `PL` depend on `MIZERO`.
fn change(workspace: &Workspace, place: Place, field: usize, text: &str) -> Result<Edit, Refusal> {
    let number = |absent: f64| optional_number(text).map(|value| value.unwrap_or(absent));
    let bound = |column, kind| Modification::Bound(BoundEntry { column, kind });
    Ok(Edit::Modify(vec![match (place, field) {
        (Place::Row(row), 0) => Modification::Rhs { row, value: number(0.0)? },
        (Place::Row(row), 1) => Modification::Range { row, value: number(0.0)? },
        (Place::Row(row), _) => {
            let kind = KINDS.into_iter().find(|&kind| kind_letter(kind).eq_ignore_ascii_case(text));
            Modification::RowKind { row, kind: kind.ok_or("the type is one of L, G, E and N")? }
        }
        (Place::Column(column), 0) => bound(column, BoundKind::Lower(number(f64::NEG_INFINITY)?)),
        (Place::Column(column), 1) => bound(column, BoundKind::Upper(number(f64::INFINITY)?)),
        (Place::Column(column), _) => {
            let others = workspace.session.inputs().problem.centre.iter().copied().filter(|entry| entry.0 != column);
            return Ok(Edit::Centre(others.chain([(column, number(0.0)?)]).collect()));
        }
    }]))
}

pub fn set_picker(workspace: &Workspace) -> Result<Picker, Refusal> {
    let problem = &workspace.session.inputs().problem;
    let rhs: Vec<_> = problem.model.rhs_sets.iter().map(|set| &set.name).collect();
    let bounds: Vec<_> = problem.model.bound_sets.iter().map(|set| &set.name).collect();
    if rhs.len() < 2 && bounds.len() < 2 {
        return Err("the model has no other set of right-hand sides or bounds".into());
    }
    let mut items = Vec::new();
    let mut edits = Vec::new();
    for (names, key, what) in [(rhs, Key::Rhs, "right-hand sides"), (bounds, Key::Bounds, "bounds")] {
        let used = problem.settings.name(key).or(names.first().map(|name| name.as_str()));
        for name in names.iter().filter(|name| !name.is_empty()) {
            let state = if used == Some(name) { ", in use" } else { "" };
            items.push(Item::new(*name, format!("{what}{state}")));
            edits.push(Edit::Statement(format!("{} {name}", key.statement().keywords[0])));
        }
    }
    Ok(Picker::new("Switch to which set?", "sets", items, move |app, index| {
        app.parts().and_then(|(workspace, _)| workspace.steer(edits[index].clone()))
    }))
}

/// Where a change applies, and what it does there.
pub fn describe(change: Modification, instance: &Instance) -> (Place, String) {
    match change {
        Modification::Coefficient { row, column, value } => {
            (Place::Row(row), format!("{} × {}", show(value), instance.columns[column]))
        }
        Modification::Rhs { row, value } => (Place::Row(row), format!("RHS {}", show(value))),
        Modification::Range { row, value: 0.0 } => (Place::Row(row), "no range".into()),
        Modification::Range { row, value } => (Place::Row(row), format!("range {}", show(value))),
        Modification::RowKind { row, kind } => (Place::Row(row), format!("type {}", kind_letter(kind))),
        Modification::Bound(BoundEntry { column, kind }) => {
            let text = match kind {
                BoundKind::Lower(value) if value.is_finite() => format!("≥ {}", show(value)),
                BoundKind::Upper(value) if value.is_finite() => format!("≤ {}", show(value)),
                BoundKind::Fixed(value) => format!("= {}", show(value)),
                BoundKind::Free => "free".into(),
                BoundKind::NoLower | BoundKind::Lower(_) => "no lower bound".into(),
                BoundKind::NoUpper | BoundKind::Upper(_) => "no upper bound".into(),
            };
            (Place::Column(column), text)
        }
    }
}

pub struct RequirementsPane;

impl Pane for RequirementsPane {
    fn open(&self, _: &Session, slots: &mut Slots) {
        slots.insert(Selection::default());
    }

    fn lines(&self, workspace: &Workspace) -> Vec<String> {
        let instance = workspace.session.instance().original();
        let required = requirements(workspace).into_iter().map(|own| format!("{}: {}", own.name, own.condition));
        let changed = changes(workspace).iter().map(|&change| describe(change, instance));
        required.chain(changed.map(|(place, text)| format!("{} {text}", place.name(instance)))).collect()
    }

    /// The requirements come first in the list.
    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        let required = requirements(workspace).len();
        let len = required + changes(workspace).len();
        let line = workspace.panes[REQUIREMENTS].0.index(len);
        let requirement = line.and_then(|line| Some(requirements(workspace).get(line)?.name.clone()));
        match (action, requirement, line) {
            (Action::Move(motion), ..) => workspace.panes[REQUIREMENTS].0.step(motion, len, shell.page()),
            (Action::RevertAll, ..) => workspace.edit(Edit::RevertAll)?,
            (Action::Remove, Some(name), _) => workspace.edit(Edit::Unrequire(name))?,
            (Action::Enter, Some(name), _) => shell.ask(ExpressionEditor::new(workspace, Replaced::Requirement(name))),
            (Action::Remove, _, Some(line)) => workspace.edit(Edit::Revert(line - required))?,
            (Action::Enter, _, Some(line)) => listing::show_main(
                workspace,
                describe(changes(workspace)[line - required], workspace.session.instance().original()).0,
            ),
            _ => {}
        }
        Ok(())
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let changes = changes(workspace);
        let instance = workspace.session.instance().original();
        let inside = canvas.frame(area, "Requirements and modifications");
        let requirements = requirements(workspace);
        let settings = &workspace.session.inputs().problem.settings;
        let sets =
            [Key::Rhs, Key::Bounds].into_iter().filter(|&key| settings.is_given(key)).map(|key| settings.line(key));
        canvas.footer(inside, &sets.collect::<Vec<_>>().join(" · "));
        if changes.is_empty() && requirements.is_empty() {
            let inside = inside.inner(Margin::new(1, 0));
            let text =
                "None. a adds a requirement; c changes the selected row, column or coefficient; B switches sets.";
            return canvas.lines(inside, wrap(text, theme::FAINT, inside.width.into()));
        }
        let columns = [("", Fit::Name(usize::from(inside.width) / 2)), ("", Fit::Rest(6))];
        Table::new(&columns, requirements.len() + changes.len(), workspace.panes[REQUIREMENTS].0).draw(
            canvas,
            inside,
            |index| {
                if let Some(Requirement { name, condition, .. }) = requirements.get(index) {
                    return vec![Span::raw(name), Span::styled(condition.to_string(), theme::WARNING)];
                }
                let (place, text) = describe(changes[index - requirements.len()], instance);
                vec![Span::raw(place.name(instance)), Span::styled(text, theme::WARNING)]
            },
        );
    }
}
