//! The payoff table: what each criterion's best value costs the others.

use ratatui::text::Span;

use super::criteria;
use crate::numbers::maybe_figure;
use crate::study::Edit;
use crate::tui::keymap::{Action, Mode};
use crate::tui::state::{App, Dialog, Flow, Refusal, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::{Canvas, cut_bottom};
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::table::{Fit, Table, select_column};
use crate::tui::widgets::text::{shorten, wrap};

pub struct PayoffTable {
    cursor: Cursor,
    column: usize,
}

impl PayoffTable {
    pub fn new(workspace: &Workspace) -> Result<Self, Refusal> {
        let selected = criteria::selected(workspace)?;
        workspace.session.payoff().ok_or("the payoff table is not known yet")?;
        Ok(Self { cursor: Cursor::at(selected), column: 0 })
    }
}

/// A row for each criterion's optimum, then utopia and nadir.
fn rows(workspace: &Workspace) -> Vec<(String, Vec<Option<f64>>)> {
    let (criteria_table, Some(payoff)) = (workspace.session.criteria_table(), workspace.session.payoff()) else {
        return Vec::new();
    };
    let optima = criteria_table.iter().zip(&payoff.rows).map(|(criterion, row)| {
        let values = (0..criteria_table.len()).map(|column| row.as_ref().map(|row| row[column]));
        (format!("best {}", criterion.name), values.collect())
    });
    let mut rows: Vec<_> = optima.collect();
    let utopia = if payoff.estimates.is_empty() { "utopia" } else { "utopia, estimated" };
    rows.extend([(utopia.into(), payoff.utopia.clone()), ("nadir, estimated".into(), payoff.nadir.clone())]);
    if criteria_table.iter().any(|row| row.nadir_exact) {
        rows.push(("nadir, true".into(), criteria_table.iter().map(|row| row.nadir).collect()));
    }
    rows
}

impl Dialog for PayoffTable {
    fn mode(&self) -> Mode {
        Mode::Payoff
    }

    fn act(&mut self, app: &mut App, action: Action) -> Result<Flow, Refusal> {
        let (workspace, shell) = app.parts()?;
        let rows = rows(workspace);
        match (action, self.cursor.pick(&rows)) {
            (Action::Move(motion), _) => self.cursor.step(motion, rows.len(), shell.page()),
            (Action::Enter, Some((_, values))) => {
                let point = values.iter().copied().collect::<Option<_>>().ok_or("that row is unbounded")?;
                return workspace.steer(Edit::ReferencePoint(point)).map(|()| Flow::Close);
            }
            _ => select_column(&mut self.column, action, workspace.session.criteria().len() + 1),
        }
        Ok(Flow::Stay)
    }

    fn draw(&self, app: &App, canvas: &mut Canvas) {
        let Some(workspace) = &app.workspace else { return };
        let rows = rows(workspace);
        let names: Vec<_> = workspace.session.criteria().iter().map(|criterion| shorten(&criterion.name, 14)).collect();
        let columns: Vec<_> =
            [("", Fit::Name(20))].into_iter().chain(names.iter().map(|name| (&**name, Fit::Number(9)))).collect();
        let mut area = canvas.dialog("Payoff table", (26 + 12 * names.len().clamp(3, 20)) as u16, rows.len() + 4);
        let note = "Each row is a plan that is best for one criterion. Down a column, the best value is the utopia.";
        canvas.lines(cut_bottom(&mut area, 2), wrap(note, theme::FAINT, area.width.into()));
        Table { column: Some(self.column), ..Table::new(&columns, rows.len(), self.cursor) }.draw(
            canvas,
            area,
            |row| {
                let style = |column| if column == row || row >= names.len() { theme::STRONG } else { theme::PLAIN };
                let values = rows[row]
                    .1
                    .iter()
                    .enumerate()
                    .map(|(column, &value)| Span::styled(maybe_figure(value), style(column)));
                [Span::raw(&rows[row].0)].into_iter().chain(values).collect()
            },
        );
    }
}
