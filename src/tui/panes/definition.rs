//! Renaming a criterion, and opening its definition.

use super::browser::{self, Place};
use super::reference;
use crate::model::{Criterion, Definition, Kind};
use crate::session::Edit;
use crate::tui::app::{App, Shell};
use crate::tui::desk::Desk;
use crate::tui::dialogs::expression::{ExpressionEditor, Replaced};
use crate::tui::dialogs::form::Form;
use crate::tui::dialogs::terms::Terms;
use crate::tui::keymap::Pane;

pub fn rename_form(desk: &Desk, position: usize) -> Form {
    let criterion = desk.session.criteria()[position].clone();
    let proposal = criterion.name.clone();
    let accept = move |app: &mut App, texts: &[&str]| {
        app.parts()?.0.edit(Edit::Redefine(position, Criterion { name: texts[0].into(), ..criterion.clone() }))
    };
    Form::new("Name the criterion", "expression", accept).field("Name", proposal)
}

/// Opens whatever holds the criterion's numbers.
pub fn change(desk: &mut Desk, shell: &mut Shell, position: usize) {
    let Criterion { kind, definition, .. } = &desk.session.criteria()[position];
    match *definition {
        Definition::Terms(_) => shell.ask(Terms::new(position)),
        Definition::Expression { .. } if *kind == Kind::Fol => shell.ask(reference::span_form(desk, position)),
        Definition::Trajectory { .. } if *kind != Kind::Der => shell.ask(reference::span_form(desk, position)),
        Definition::Trajectory { .. } | Definition::Expression { .. } => {
            shell.ask(ExpressionEditor::new(desk, Replaced::Criterion(position)));
        }
        Definition::Row(row) => {
            browser::show(desk, Place::Row(row));
            desk.go_to(Pane::Entries);
            shell.tell("This criterion is an N row of the model. c changes a coefficient, n adds one, e returns.");
        }
    }
}
