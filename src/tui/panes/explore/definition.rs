//! Renaming a criterion, and opening its definition.

use crate::model::{Caption, Criterion, Definition, Kind, Place};
use crate::study::Edit;
use crate::tui::dialogs::expression::{ExpressionEditor, Replaced};
use crate::tui::dialogs::form::Form;
use crate::tui::dialogs::terms::Terms;
use crate::tui::keymap::PaneId;
use crate::tui::panes::model::listing;
use crate::tui::panes::time::reference;
use crate::tui::state::{App, Shell, Workspace};

pub fn rename_form(workspace: &Workspace, position: usize) -> Form {
    let criterion = workspace.session.criteria()[position].clone();
    let (name, Caption { unit, description }) = (criterion.name.clone(), criterion.caption.clone());
    let accept = move |app: &mut App, texts: &[&str]| {
        let caption = Caption { unit: texts[1].into(), description: texts[2].into() };
        app.parts()?.0.edit(Edit::Redefine(position, Criterion { name: texts[0].into(), caption, ..criterion.clone() }))
    };
    let form = Form::new("Name the criterion", "expression", accept);
    form.field("Name", name).field("Unit", unit).field("Description", description)
}

/// Opens whatever holds the criterion's numbers.
pub fn change(workspace: &mut Workspace, shell: &mut Shell, position: usize) {
    let Criterion { kind, definition, .. } = &workspace.session.criteria()[position];
    match *definition {
        Definition::Terms(_) => shell.ask(Terms::new(position)),
        Definition::Expression { .. } if *kind == Kind::Fol => shell.ask(reference::span_form(workspace, position)),
        Definition::Trajectory { .. } if *kind != Kind::Der => shell.ask(reference::span_form(workspace, position)),
        Definition::Trajectory { .. } | Definition::Expression { .. } => {
            shell.ask(ExpressionEditor::new(workspace, Replaced::Criterion(position)));
        }
        Definition::Row(row) => {
            listing::show_main(workspace, Place::Row(row));
            workspace.go_to(PaneId::Entries);
            shell.tell("This criterion is an N row of the model. c changes a coefficient, n adds one, e returns.");
        }
    }
}
