//! The coefficients of the browser's row or column. Each leads to the column or row at its other end.

use std::sync::Arc;

use ratatui::layout::Rect;
use ratatui::text::Span;

use super::listing::{self};
use super::modifications;
use crate::model::Rule;
use crate::model::scenarios::Target;
use crate::model::{Instance, Modification, Place};
use crate::numbers::{count, maybe_figure, show, show_exact};
use crate::session::Session;
use crate::study::Edit;
use crate::tui::dialogs::change::ChangeEditor;
use crate::tui::dialogs::form::{Form, number};
use crate::tui::dialogs::picker::Picker;
use crate::tui::keymap::{Action, PaneId};
use crate::tui::state::{ActionResult, App, Pane, Refusal, Selected, Shell, Slot, Slots, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::table::{Fit, Table};

pub const ENTRIES: Slot<Entries> = Slot::NEW;

#[derive(Default)]
pub struct Entries {
    /// Whose they are. Finding a row's takes a pass over the matrix, so they are kept.
    owner: Option<(Place, Arc<Instance>)>,
    entries: Vec<(Place, f64)>,
    cursor: Cursor,
}

/// `ends` are a row and a column, in any order.
fn coefficient_form(workspace: &Workspace, ends: [Place; 2], value: f64) -> Form {
    let (mut row, mut column) = (0, 0);
    for end in ends {
        match end {
            Place::Row(index) => row = index,
            Place::Column(index) => column = index,
        }
    }
    let accept = move |app: &mut App, texts: &[&str]| {
        app.parts()?.0.edit(Edit::Modify(vec![Modification::Coefficient { row, column, value: number(texts[0])? }]))
    };
    let instance = workspace.session.instance();
    let title = format!("{} in {}", instance.columns[column], instance.rows[row]);
    Form::new(title, "modifications", accept).field("Coefficient", show_exact(value))
}

pub fn new_entry_picker(workspace: &Workspace, owner: Place) -> Result<Picker, Refusal> {
    if !workspace.shows_main_model() {
        return Err("a new entry goes into the main model; go into the scenario base first, with S".into());
    }
    let instance = workspace.session.instance();
    let (title, names, place): (_, _, fn(usize) -> Place) = match owner {
        Place::Row(_) => ("In which column?", &instance.columns, Place::Column),
        Place::Column(_) => ("In which row?", &instance.rows, Place::Row),
    };
    let choose = move |app: &mut App, index| {
        let (workspace, shell) = app.parts()?;
        shell.ask(coefficient_form(workspace, [owner, place(index)], 1.0));
        Ok(())
    };
    Ok(Picker::new(title, "entries", Vec::new(), choose).and_names(names, ""))
}

pub struct EntriesPane;

impl Pane for EntriesPane {
    fn open(&self, _: &Session, slots: &mut Slots) {
        slots.insert(Entries::default());
    }

    fn lines(&self, workspace: &Workspace) -> Vec<String> {
        let instance = workspace.session.instance();
        workspace.panes[ENTRIES].entries.iter().map(|entry| entry.0.name(instance).into()).collect()
    }

    fn selected(&self, workspace: &Workspace) -> Option<Selected> {
        let pane = &workspace.panes[ENTRIES];
        pane.cursor.pick(&pane.entries).map(|entry| Selected::of(entry.0, workspace.session.instance()))
    }

    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        let pane = &mut workspace.panes[ENTRIES];
        let Some(owner) = pane.owner.as_ref().map(|owner| owner.0) else { return Ok(()) };
        match (action, pane.cursor.pick(&pane.entries).copied()) {
            (Action::Move(motion), _) => pane.cursor.step(motion, pane.entries.len(), shell.page()),
            (Action::Enter, Some((other, _))) => {
                listing::show(workspace, other);
                workspace.go_to(PaneId::Entries);
            }
            (Action::Change, Some((other, value))) if !modifications::apply(workspace) => {
                let mut ends = [owner, other].map(|place| Selected::of(place, workspace.session.instance()));
                ends.sort_by_key(|end| !end.of_rows);
                let [rows, columns] = ends.map(|end| end.pattern);
                let rule = Rule::setting(Target::Entry(rows, columns), value);
                shell.ask(ChangeEditor::adding(workspace, None, &rule.to_string())?);
            }
            (Action::Change, Some((other, value))) => shell.ask(coefficient_form(workspace, [owner, other], value)),
            (Action::Insert, _) => shell.ask(new_entry_picker(workspace, owner)?),
            (Action::Back, _) => listing::go_back(workspace)?,
            _ => {}
        }
        Ok(())
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let pane = &workspace.panes[ENTRIES];
        let instance = workspace.session.instance();
        let owner = pane.owner.as_ref().map(|owner| owner.0);
        let inside =
            canvas.frame(area, &owner.map_or("Entries".into(), |owner| format!("Entries of {}", owner.name(instance))));
        canvas.footer(inside, &count(pane.entries.len(), "coefficient"));
        let heading = if matches!(owner, Some(Place::Column(_))) { "ROW" } else { "COLUMN" };
        let name = Fit::Name(usize::from(inside.width).saturating_sub(24).max(8));
        let columns = [(heading, name), ("COEFFICIENT", Fit::Number(11)), ("VALUE", Fit::Number(9))];
        Table::new(&columns, pane.entries.len(), pane.cursor).draw(canvas, inside, |index| {
            let (place, coefficient) = pane.entries[index];
            let value = maybe_figure(place.result(workspace).map(|result| result.0));
            vec![Span::raw(place.name(instance)), Span::raw(show(coefficient)), Span::styled(value, theme::ACCENT)]
        });
    }

    fn refresh(&self, workspace: &mut Workspace) {
        let place = listing::selected(workspace);
        let instance = workspace.session.instance();
        let pane = &mut workspace.panes[ENTRIES];
        let before = pane.owner.as_ref().map(|owner| owner.0);
        if before == place && pane.owner.as_ref().is_none_or(|owner| Arc::ptr_eq(&owner.1, instance)) {
            return;
        }
        pane.entries = match place {
            None => Vec::new(),
            Some(Place::Column(column)) => {
                instance.lp.column(column).map(|(row, value)| (Place::Row(row), value)).collect()
            }
            Some(Place::Row(row)) => {
                let (starts, rows, values) = instance.lp.matrix.csc_data();
                let own = rows.iter().enumerate().filter(|&(_, &other)| other == row);
                own.map(|(at, _)| (Place::Column(starts.partition_point(|&start| start <= at) - 1), values[at]))
                    .collect()
            }
        };
        if before != place {
            // After a jump, the way back is selected.
            pane.cursor = Cursor::at(pane.entries.iter().position(|entry| Some(entry.0) == before).unwrap_or(0));
        }
        pane.owner = place.map(|place| (place, instance.clone()));
    }
}
