//! The coefficients of a MIN or MAX criterion.

use ratatui::text::Span;

use super::form::{Form, number};
use super::picker::Picker;
use crate::model::Definition;
use crate::numbers::{count, maybe_figure, show_exact};
use crate::study::Edit;
use crate::tui::keymap::{Action, Mode};
use crate::tui::state::{App, Dialog, Flow, Refusal, Workspace};
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::table::{Fit, Table};

pub struct Terms {
    criterion: usize,
    cursor: Cursor,
}

impl Terms {
    pub fn new(criterion: usize) -> Self {
        Self { criterion, cursor: Cursor::default() }
    }

    fn terms<'a>(&self, workspace: &'a Workspace) -> &'a [(usize, f64)] {
        match workspace.session.criteria().get(self.criterion).map(|criterion| &criterion.definition) {
            Some(Definition::Terms(terms)) => terms,
            _ => &[],
        }
    }
}

fn term_form(workspace: &Workspace, criterion: usize, (column, value): (usize, f64)) -> Form {
    let accept = move |app: &mut App, texts: &[&str]| {
        app.parts()?.0.edit(Edit::Term { criterion, column, value: number(texts[0])? })
    };
    let title = format!("Coefficient of {}", workspace.session.instance().original().columns[column]);
    Form::new(title, "terms", accept).field("Coefficient", show_exact(value)).hint("Zero removes the term.")
}

impl Dialog for Terms {
    fn mode(&self) -> Mode {
        Mode::Terms
    }

    fn act(&mut self, app: &mut App, action: Action) -> Result<Flow, Refusal> {
        let (workspace, shell) = app.parts()?;
        let criterion = self.criterion;
        let terms = self.terms(workspace);
        match (action, self.cursor.pick(terms)) {
            (Action::Move(motion), _) => self.cursor.step(motion, terms.len(), shell.page()),
            (Action::Enter, Some(&term)) => shell.ask(term_form(workspace, criterion, term)),
            (Action::Remove, Some(&(column, _))) => workspace.edit(Edit::Term { criterion, column, value: 0.0 })?,
            (Action::Search, _) => {
                let names = &workspace.session.instance().original().columns;
                shell.ask(Picker::search_of(terms.iter().map(|term| names[term.0].to_string()).collect())?);
            }
            (Action::Insert, _) => {
                let picker = Picker::new("Add which column?", "terms", Vec::new(), move |app, column| {
                    let (workspace, shell) = app.parts()?;
                    shell.ask(term_form(workspace, criterion, (column, 1.0)));
                    Ok(())
                });
                shell.ask(picker.and_names(&workspace.session.instance().original().columns, ""));
            }
            _ => {}
        }
        Ok(Flow::Stay)
    }

    fn draw(&self, app: &App, canvas: &mut Canvas) {
        let Some(workspace) = &app.workspace else { return };
        let (terms, Some(criterion)) = (self.terms(workspace), workspace.session.criteria().get(self.criterion)) else {
            return;
        };
        let title = format!("{}: {} of the sum of", criterion.name, criterion.kind.word());
        let area = canvas.dialog(&title, 64, terms.len().max(4) + 1);
        canvas.footer(area, &count(terms.len(), "term"));
        let columns = [("COLUMN", Fit::Name(28)), ("COEFFICIENT", Fit::Number(11)), ("VALUE", Fit::Number(9))];
        Table::new(&columns, terms.len(), self.cursor).draw(canvas, area, |index| {
            let (column, coefficient) = terms[index];
            let name = &*workspace.session.instance().original().columns[column];
            vec![
                Span::raw(name),
                show_exact(coefficient).into(),
                maybe_figure(workspace.column_value(column).filter(|_| workspace.shows_main_model())).into(),
            ]
        });
    }
}
